"""A test for a wave, a bump or a hole anywhere in the tail."""

import numpy as np

from zetastein._typing import Array
from zetastein.families.core.distributions import FittedBatch
from zetastein.gof.base import GoodnessOfFitTest
from zetastein.gof.discrepancy import bin_starts, deviance, largest_departure
from zetastein.gof.statistic import Statistic
from zetastein.wording.findings import Finding

# Runs of so many bins cover a half, one and two halvings of the tail.
_RUNS = (1, 2, 4)


class ScanTest(GoodnessOfFitTest):
    """Looks along the whole tail for a stretch of values that is too common or too rare.

    Parameters
    ----------
    estimator, resampler, significance, random_state
        As for `GoodnessOfFitTest`.

    Attributes
    ----------
    statistic_, pvalue_ : float
        The other attributes are those of `GoodnessOfFitTest`.

    Notes
    -----
    The support is cut into bins such that the fitted tail mass falls by about √2 from each to
    the next; grouped data keep their own. For every run of 1, 2 or 4 bins, and every upper tail,
    a count c is set against its expectation e by the binomial deviance 2 [c log(c / e) + (n - c)
    log((n - c) / (n - e))]. The statistic is the largest. This test is ours.

    References
    ----------
    Kulldorff (1997), A spatial scan statistic, for the idea of a scan by likelihood ratios.

    Examples
    --------
    >>> import zetastein as zs
    >>> x = [*zs.Zeta(2.2, xmin=50).rvs(400, random_state=0), *range(110, 135), *range(110, 135)]
    >>> test = zs.ScanTest(estimator=zs.MLE(xmin=50), random_state=0).fit(x)
    >>> print(test.summary().objection)
    values from 1... to 13... are 2... times as common as the fit expects (...)
    """

    def _statistic(self) -> Statistic:
        return Statistic(
            "Scan test", scan, strongest_place, needs_exact_values=False, grows_with_largest=True
        )


def scan(fits: FittedBatch) -> Array:
    """Over every run of 1, 2 or 4 bins, and every upper tail: the largest value's too."""
    batch, distributions = fits.batch, fits.distributions
    starts = bin_starts(fits)  # (bins, rows)
    bins = len(starts)
    if batch.bins is None:
        starts = np.vstack([starts, batch.values[batch.last]])
    observed = batch.count_from(starts.T).T.astype(float, order="C")
    n = batch.n.astype(float)
    rows = np.broadcast_to(distributions.all_rows, starts.shape)
    expected = n * distributions.reaching(
        starts, rows, np.exp(distributions.logpmf(starts, distributions.all_rows))
    )
    observed, expected = (
        np.vstack([tails[1:], *(tails[: max(bins - run, 0)] - tails[run:bins] for run in _RUNS)])
        for tails in (observed, expected)
    )
    return deviance(observed, expected, n).max(axis=0, initial=0)


def strongest_place(fits: FittedBatch) -> Finding:
    return largest_departure(fits).finding
