"""The Kolmogorov–Smirnov test."""

from zetastein.gof.base import GoodnessOfFitTest
from zetastein.gof.objections import widest_gap
from zetastein.statistics.fits import Fits, Statistic
from zetastein.statistics.ks import ks


class KSTest(GoodnessOfFitTest):
    """The largest gap between the empirical and the fitted distribution function.

    The parameters are those of `GoodnessOfFitTest`.

    Examples
    --------
    >>> import zetastein as zs
    >>> round(zs.KSTest().statistic([1, 2, 3, 7], sample_weight=[3, 2, 1, 1]), 4)
    0.1557
    """

    def _statistic(self) -> Statistic:
        return ks

    def _title(self) -> str:
        return "Kolmogorov-Smirnov test"

    def _objection(self, fits: Fits) -> str:
        return widest_gap(fits)
