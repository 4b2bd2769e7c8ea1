"""The Kolmogorov–Smirnov test."""

from zetastein.estimators.ks_distance import ks
from zetastein.gof.base import GoodnessOfFitTest
from zetastein.gof.discrepancy import widest_gap
from zetastein.gof.statistic import Statistic


class KSTest(GoodnessOfFitTest):
    """The largest gap between the empirical and the fitted distribution function.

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
    The statistic is the largest absolute value of F_n(k) - F(k) over all integers, or over the ends
    of bins. With `MLE(xmin="auto")` this is the test of Clauset, Shalizi and Newman.

    References
    ----------
    Clauset, Shalizi and Newman (2009), Power-law distributions in empirical data.

    Examples
    --------
    >>> import zetastein as zs
    >>> round(zs.KSTest().statistic([1, 2, 3, 7], sample_weight=[3, 2, 1, 1]), 4)
    0.1557
    """

    def _statistic(self) -> Statistic:
        return Statistic("Kolmogorov-Smirnov test", ks, widest_gap, needs_exact_values=False)
