"""Meintanis's test."""

from dataclasses import dataclass

import numpy as np

from zetastein._typing import Array, Seed
from zetastein.estimators.estimator import Estimator
from zetastein.families.core.distributions import LARGEST_LOG_RATIO, FittedBatch
from zetastein.gof.base import GoodnessOfFitTest
from zetastein.gof.discrepancy import widest_gap
from zetastein.gof.kernel_sums import kernel_sums
from zetastein.gof.statistic import Statistic
from zetastein.numerics import far, floats
from zetastein.resampling.bootstrap import Resampler
from zetastein.sample.checks import check_real

# The integrand is analytic, so the trapezoid rule's error falls as exp(-c / step).
_STEP = 0.25
# Nodes for logarithms up to this are the same in every batch.
_USUAL_LOG = 16.0
# The nodes reach from where t is under 1e-4 of its scale to where the weight has fallen to e^-40.
_FIRST_NODE, _DECAYED = -2, 40


class MeintanisTest(GoodnessOfFitTest):
    """The weighted distance between the empirical and the fitted Mellin transform.

    Parameters
    ----------
    beta : float, default=1.0
        The rate of the weight e^(-βt); above 0.
    estimator, resampler, significance, random_state
        As for `GoodnessOfFitTest`.

    Attributes
    ----------
    statistic_, pvalue_ : float
        The other attributes are those of `GoodnessOfFitTest`.

    Notes
    -----
    The statistic is n / p(xmin)² times the integral over t > 0 of (M_n(t) - M(t))² e^(-βt), where
    M_n(t) is the sample's mean of (x / xmin)^-t and M(t) the fit's. Other supports and families are
    ours.

    References
    ----------
    Meintanis (2009), A unified approach of testing for discrete and continuous Pareto laws.

    Examples
    --------
    >>> import zetastein as zs
    >>> round(zs.MeintanisTest().statistic([1, 2, 3, 7], sample_weight=[3, 2, 1, 1]), 4)
    0.1066
    """

    def __init__(
        self,
        beta: float = 1.0,
        *,
        estimator: Estimator | None = None,
        resampler: Resampler | None = None,
        significance: float = 0.05,
        random_state: Seed = None,
    ) -> None:
        self._store(estimator, resampler, significance, random_state)
        self.beta = beta

    def _statistic(self) -> Statistic:
        beta = check_real("beta", self.beta, above=0)
        return Statistic(f"Meintanis test (beta = {beta:g})", Meintanis(beta), widest_gap)


@dataclass(frozen=True)
class Meintanis:
    """n / p(a)² ∫ (M_n(t) - M(t))² e^(-βt) dt, where M(t) = E (X/a)^-t."""

    beta: float

    def __call__(self, fits: FittedBatch) -> Array:
        batch, distributions = fits.batch, fits.distributions
        logs = far.log_above(batch.values, batch.spread(distributions.lower))
        pole = 1 / distributions.tail_index.min()
        t, weights = self._nodes(max(_USUAL_LOG, logs.max(), 2 * pole))
        if np.ptp(distributions.lower) == 0:
            sums = kernel_sums(batch, fits.offsets)
            logs = far.log_above(distributions.lower[0] + sums.points, distributions.lower[:1])
            empirical = sums.sum(fits.shares, floats.decay(logs[:, None] * t))
        else:
            empirical = np.column_stack([batch.mean(floats.decay(logs * node)) for node in t])
        integral = ((empirical - distributions.mellin(t)) ** 2 * weights).sum(axis=1)
        log_odds = np.minimum(
            -distributions.logpmf(distributions.lower, distributions.all_rows), LARGEST_LOG_RATIO
        )
        return batch.n * np.exp(2 * log_odds) * integral

    def _nodes(self, largest_log: float) -> tuple[Array, Array]:
        """The trapezoid rule in y, with t = scale · exp(y - e^-y) to thin the nodes near 0."""
        scale = 1 / (self.beta + 2 * largest_log)
        y = np.arange(_FIRST_NODE, np.log(_DECAYED / (self.beta * scale)), _STEP)
        t = scale * np.exp(y - np.exp(-y))
        return t, _STEP * t * (1 + np.exp(-y)) * np.exp(-self.beta * t)
