"""The test of Betsch, Ebner and Nestmann."""

from zetastein.gof.base import GoodnessOfFitTest
from zetastein.statistics.ben import ben
from zetastein.statistics.fits import Fits, Statistic


class BENTest(GoodnessOfFitTest):
    """The distance between the observed shares and those that a Stein identity implies.

    Its theory needs s > 2. Below that it is a heuristic that the bootstrap calibrates.

    The parameters are those of `GoodnessOfFitTest`.

    Examples
    --------
    >>> import zetastein as zs
    >>> round(zs.BENTest().statistic([1, 2, 3, 7], sample_weight=[3, 2, 1, 1]), 4)
    0.0378
    """

    def _statistic(self) -> Statistic:
        return ben

    def _title(self) -> str:
        return "Betsch-Ebner-Nestmann test"

    def _objection(self, fits: Fits) -> str:
        return "neighbouring values are out of proportion"
