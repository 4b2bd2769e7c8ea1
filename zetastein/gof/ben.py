"""The test of Betsch, Ebner and Nestmann."""

import numpy as np

from zetastein._typing import Array
from zetastein.families.core.distributions import LARGEST_LOG_RATIO, FittedBatch
from zetastein.gof.base import GoodnessOfFitTest
from zetastein.gof.discrepancy import out_of_proportion
from zetastein.gof.statistic import Statistic


class BENTest(GoodnessOfFitTest):
    """The distance between the observed shares and those that a Stein identity implies.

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
    S = Σ (e(k) - c_k / n)² over k from xmin to the largest value, where e(k) adds up c_x (1 - p(x +
    1) / p(x)) / n over x ≥ k. Its theory needs s > 2; below that it is a heuristic that the
    bootstrap calibrates. Other supports and families are ours.

    References
    ----------
    Betsch, Ebner and Nestmann (2022), Characterizations of non-normalized discrete probability
    distributions and their application in statistics.

    Examples
    --------
    >>> import zetastein as zs
    >>> round(zs.BENTest().statistic([1, 2, 3, 7], sample_weight=[3, 2, 1, 1]), 4)
    0.0378
    """

    def _statistic(self) -> Statistic:
        title = "Betsch-Ebner-Nestmann test"
        return Statistic(title, ben, out_of_proportion, grows_with_largest=True)


def ben(fits: FittedBatch) -> Array:
    """Σ (e(k) - c_k / n)² from xmin to the largest value; e is constant between observed values."""
    batch, distributions = fits.batch, fits.distributions
    drop = -np.expm1(
        np.minimum(-distributions.log_step(batch.values, batch.row), LARGEST_LOG_RATIO)
    )
    drop[batch.values == batch.spread(distributions.upper)] = 1
    implied = batch.suffix_sum(fits.shares * drop)
    unobserved = np.diff(batch.values, prepend=0) - 1
    unobserved[batch.first] = fits.offsets[batch.first]
    return batch.sum(np.maximum(unobserved, 0) * implied**2 + (implied - fits.shares) ** 2)
