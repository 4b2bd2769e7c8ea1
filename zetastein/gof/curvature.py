"""A test for a bend in the log–log plot."""

from zetastein._typing import Seed
from zetastein.estimators.base import Estimator
from zetastein.gof.base import GoodnessOfFitTest
from zetastein.resampling.base import Resampler
from zetastein.sample.parameters import check_choice
from zetastein.statistics.fits import Fits, Statistic
from zetastein.statistics.scores import Curvature, curvature_score


class CurvatureTest(GoodnessOfFitTest):
    """The score test for a (log k)² term in the log-probabilities. A part of `OmnibusZetaTest`.

    Parameters
    ----------
    direction : {"either", "up", "down"}, default="either"
        The bend to look for: "up" is a tail too heavy for the head.
    estimator, resampler, significance, random_state
        As for `GoodnessOfFitTest`.

    Examples
    --------
    >>> import zetastein as zs
    >>> round(zs.CurvatureTest().statistic([1, 2, 3, 7], sample_weight=[3, 2, 1, 1]), 4)
    0.7332
    """

    def __init__(
        self,
        direction: str = "either",
        *,
        estimator: Estimator | None = None,
        resampler: Resampler | None = None,
        significance: float = 0.05,
        random_state: Seed = None,
    ) -> None:
        self._store(estimator, resampler, significance, random_state)
        self.direction = direction

    def _statistic(self) -> Statistic:
        return Curvature(check_choice("direction", self.direction, ("either", "up", "down")))

    def _title(self) -> str:
        return f"Curvature test (direction = {self.direction})"

    def _objection(self, fits: Fits) -> str:
        if curvature_score(fits)[0] > 0:
            return "the log-log plot bends up (the tail is too heavy for the head)"
        return "the log-log plot bends down (the tail is too light for the head)"
