"""The discrete Weibull distribution of Nakagawa and Osaki."""

from dataclasses import dataclass
from functools import cached_property
from typing import Self

import numpy as np

from zetastein._typing import Array
from zetastein.families.core.parametric import ParametricDistributions, log_moments
from zetastein.numerics import far, floats
from zetastein.sample.table import Batch

# Below this log H, 1 - e^-H equals H to rounding error. Above the next it equals 1.
_FAINTEST, _CERTAIN = -40, 5
# In units of 1 / spread: from a distribution that bends within the sample to one that is nearly a
# power law.
_STARTING_SHAPES = 1, 0.4, 0.05
# A hazard of e^600 leaves no mass, and can still be multiplied by any count.
_LARGEST_LOG_HAZARD = 600


@dataclass(frozen=True, eq=False)
class Weibull(ParametricDistributions):
    """P(X > k) ∝ exp(-H(k)), where dH / d log k = exp(log_hazard) (k / centre)^shape.

    With a shape of 0 that is a power law, which the scale reaches only at 0.
    """

    log_hazard: Array
    shape: Array
    centre: Array

    NAME, TITLE = "weibull", "Weibull distribution"
    FORMULA = "P(X > k) proportional to exp(-(k / scale)^shape)"
    LEAST = (_FAINTEST, 0)
    ON_LOWER = (np.inf, 1, 1)
    CONCENTRATES = True  # as the shape grows without limit

    @classmethod
    def starts(cls, batch: Batch, lower: Array, upper: Array) -> list[Self]:
        centre, spread = log_moments(batch)
        centre, log_hazard = centre - 0.5, -np.log(spread)
        return [cls(lower, upper, log_hazard, shape / spread, centre) for shape in _STARTING_SHAPES]

    @property
    def scales(self) -> Array:
        width = np.log1p((self.upper - self.lower + 1) / self.lower)
        # From 1 the first value takes all the mass as the shape falls to 0.
        room = np.where(
            self.lower > 1, np.exp(np.minimum(self.log_hazard, floats.LARGE_LOG)) + 1 / width, 0
        )
        return np.array([np.ones(len(self)), self.shape + room])

    @property
    def parameters(self) -> dict[str, Array]:
        with np.errstate(divide="ignore", over="ignore"):
            scale = self.centre * np.exp((np.log(self.shape) - self.log_hazard) / self.shape)
        return {"shape": self.shape, "scale": scale}

    @property
    def limit(self) -> str:
        exponent = 1 + np.exp(self.log_hazard[0]) - self.shape[0]
        edge = "an infinite scale" if self.shape[0] else "a shape of 0"
        return f"the limit of {edge}, a power law with the exponent {exponent:.6g}"

    @property
    def tail_index(self) -> Array:
        return np.where((self.shape > 0) | self.bounded, np.inf, np.exp(self.log_hazard))

    @cached_property
    def mode(self) -> Array:
        shape = np.maximum(self.shape, 1)
        y = (np.log(shape - 1 + floats.TINY) - self.log_hazard) / shape
        return np.clip(np.ceil(self.centre * np.exp(y)), self.lower, self.upper)

    def log_terms(self, x: Array, rows: Array) -> Array:
        return self.log_sum(x, x, rows) - far.log_excess(x)

    def log_sum(self, start: Array, stop: Array, rows: Array) -> Array:
        lower = self.lower[rows]
        before = self._log_rise(lower - 1, start - 1, start - lower, rows)
        within = self._log_rise(start - 1, stop, stop - start + 1, rows)
        chance = np.log(-np.expm1(-np.exp(np.clip(within, _FAINTEST, _CERTAIN))))
        chance += np.minimum(within - _FAINTEST, 0)
        return chance - np.exp(np.minimum(before, _LARGEST_LOG_HAZARD))

    def _log_rise(self, low: Array, high: Array, gap: Array, rows: Array) -> Array:
        """log(H(high) - H(low)). The gap comes apart, since the ends may round to one float."""
        shape = np.maximum(self.shape[rows], 1 / far.FAR)
        with np.errstate(divide="ignore", invalid="ignore"):
            width = np.log1p(gap / low) + (far.log_excess(high) - far.log_excess(low))
            share = np.log(-np.expm1(-shape * width) / shape)
            logs = self.log_hazard[rows] + shape * far.log_ratio(high, self.centre[rows]) + share
        return np.where(gap > 0, logs, -np.inf)
