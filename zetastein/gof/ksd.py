"""The kernel Stein discrepancy test."""

from zetastein._typing import Seed
from zetastein.estimators.base import Estimator
from zetastein.gof.base import GoodnessOfFitTest
from zetastein.resampling.base import Resampler
from zetastein.sample.parameters import check_real
from zetastein.statistics.fits import Fits, Statistic
from zetastein.statistics.ksd import KernelSteinDiscrepancy


class KSDTest(GoodnessOfFitTest):
    """The kernel Stein discrepancy of Yang and others, with a Gaussian kernel.

    The statistic may be negative, and is dominated by the largest observation.

    Parameters
    ----------
    bandwidth : float, default=1.0
        The kernel's standard deviation. The cost grows in proportion to it.
    estimator, resampler, significance, random_state
        As for `GoodnessOfFitTest`.

    Examples
    --------
    >>> import zetastein as zs
    >>> round(zs.KSDTest().statistic([1, 2, 3, 7], sample_weight=[3, 2, 1, 1]), 4)
    -5.9367
    """

    def __init__(
        self,
        bandwidth: float = 1.0,
        *,
        estimator: Estimator | None = None,
        resampler: Resampler | None = None,
        significance: float = 0.05,
        random_state: Seed = None,
    ) -> None:
        self._store(estimator, resampler, significance, random_state)
        self.bandwidth = bandwidth

    def _statistic(self) -> Statistic:
        return KernelSteinDiscrepancy(check_real("bandwidth", self.bandwidth, above=0))

    def _title(self) -> str:
        return f"Kernel Stein discrepancy test (bandwidth = {self.bandwidth:g})"

    def _objection(self, fits: Fits) -> str:
        return "the largest value is too small or too common"
