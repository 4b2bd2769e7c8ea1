"""A test for too many of the smallest values."""

from zetastein._typing import Array
from zetastein.families.core.distributions import FittedBatch, Term
from zetastein.gof.base import GoodnessOfFitTest
from zetastein.gof.discrepancy import AT_ODDS, departure_between
from zetastein.gof.statistic import Statistic
from zetastein.wording.findings import Finding, finding


class HeavyHeadTest(GoodnessOfFitTest):
    """Sees mixtures, excess ones and outliers. A component of `OmnibusZetaTest`.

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
    The statistic is the mean of (x / xmin)^-2 that log x does not explain, in standard errors: the
    one-sided score for one more term k^-2 in log p(k). The choice of that term is ours.

    References
    ----------
    Rao (1948), Large sample tests of statistical hypotheses concerning several parameters with
    applications to problems of estimation.

    Examples
    --------
    >>> import zetastein as zs
    >>> test = zs.HeavyHeadTest(random_state=0)
    >>> test.fit([1, 2, 40, 900], sample_weight=[90, 3, 4, 3]).reject_
    True
    """

    def _statistic(self) -> Statistic:
        return Statistic("Heavy-head test", heavy_head, heavy_start)


def heavy_head(fits: FittedBatch) -> Array:
    """g = (k / xmin)^-2. Large when the smallest values are too common for the rest."""
    return fits.score_statistic(Term(power=-2, order=0))


def heavy_start(fits: FittedBatch) -> Finding:
    first = departure_between(fits, fits.distributions.lower[0], fits.distributions.lower[0])
    if first.evidence >= AT_ODDS and first.observed > first.expected:
        return finding("heavy head")
    return finding("long tail")
