"""A test for a bend in the log–log plot."""

from dataclasses import dataclass

import numpy as np

from zetastein._typing import Array, Seed
from zetastein.estimators.estimator import Estimator
from zetastein.families.core.distributions import LOG, SQUARED_LOG, FittedBatch
from zetastein.gof.base import GoodnessOfFitTest
from zetastein.gof.statistic import Statistic
from zetastein.resampling.bootstrap import Resampler
from zetastein.sample.checks import check_choice
from zetastein.wording.findings import Finding, finding


class CurvatureTest(GoodnessOfFitTest):
    """The score test for a bend in the log–log plot. A component of `OmnibusZetaTest`.

    Parameters
    ----------
    direction : {"either", "up", "down"}, default="either"
        The bend to look for: "up" is a tail too heavy for the head.
    estimator, resampler, significance, random_state
        As for `GoodnessOfFitTest`.

    Attributes
    ----------
    statistic_, pvalue_ : float
        The other attributes are those of `GoodnessOfFitTest`.

    Notes
    -----
    The statistic is the mean of (log x)² that log x does not explain, in standard errors: the score
    for one more term (log k)² in log p(k). For a family beside Lerch's, its own scores take the
    place of log x. The choice of that term is ours.

    References
    ----------
    Rao (1948), Large sample tests of statistical hypotheses concerning several parameters with
    applications to problems of estimation.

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
        direction = check_choice("direction", self.direction, ("either", "up", "down"))
        title = f"Curvature test (direction = {direction})"
        return Statistic(title, Curvature(direction), _bend, focus="curvature")


def _bend(fits: FittedBatch) -> Finding:
    # Only a distribution that is straight on log–log axes can be said to bend there.
    if fits.distributions.HOLDS != (LOG,):
        return finding("spread")
    return finding("bends up" if curvature_score(fits)[0] > 0 else "bends down")


def curvature_score(fits: FittedBatch) -> Array:
    """g = (log k)². Positive when the log–log plot bends up, negative when it bends down."""
    if "curvature" not in fits.shared:
        fits.shared["curvature"] = fits.score_statistic(SQUARED_LOG)
    return fits.shared["curvature"]


@dataclass(frozen=True)
class Curvature:
    """The score, turned so that large values mean a bend in the given direction."""

    direction: str

    def __call__(self, fits: FittedBatch) -> Array:
        score = curvature_score(fits)
        return {"up": score, "down": -score, "either": np.abs(score)}[self.direction]
