"""A test for too many of the smallest values."""

from zetastein.gof.base import GoodnessOfFitTest
from zetastein.statistics.fits import Fits, Statistic
from zetastein.statistics.scores import heavy_head


class HeavyHeadTest(GoodnessOfFitTest):
    """The one-sided score test for a k^-2 term in the log-probabilities.

    It sees mixtures, excess ones and outliers, and is a part of `OmnibusZetaTest`. The
    parameters are those of `GoodnessOfFitTest`.

    Examples
    --------
    >>> import zetastein as zs
    >>> test = zs.HeavyHeadTest(random_state=0)
    >>> test.fit([1, 2, 40, 900], sample_weight=[90, 3, 4, 3]).reject_
    True
    """

    def _statistic(self) -> Statistic:
        return heavy_head

    def _title(self) -> str:
        return "Heavy-head test"

    def _objection(self, fits: Fits) -> str:
        return "the smallest values are too common for so long a tail"
