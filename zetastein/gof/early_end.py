"""A test for a tail that stops too soon."""

from zetastein.gof.base import GoodnessOfFitTest
from zetastein.statistics.early_end import early_end
from zetastein.statistics.fits import Fits, Statistic


class EarlyEndTest(GoodnessOfFitTest):
    """Rejects when the largest observation is improbably small: -n log F(largest).

    It is a part of `OmnibusZetaTest`, and sees nothing when xmax is searched.

    The parameters are those of `GoodnessOfFitTest`.

    Examples
    --------
    >>> import zetastein as zs
    >>> round(zs.EarlyEndTest().statistic([1, 2, 3, 7], sample_weight=[3, 2, 1, 1]), 4)
    0.7
    """

    def _statistic(self) -> Statistic:
        return early_end

    def _title(self) -> str:
        return "Early-end test"

    def _objection(self, fits: Fits) -> str:
        return "the tail ends too early"
