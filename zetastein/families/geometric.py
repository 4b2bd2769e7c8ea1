"""The geometric distribution."""

from dataclasses import dataclass
from functools import cached_property
from typing import Self

import numpy as np

from zetastein._typing import Array
from zetastein.families.core.parametric import ParametricDistributions, mean_offset
from zetastein.numerics import floats
from zetastein.sample.table import Batch


@dataclass(frozen=True, eq=False)
class Geometric(ParametricDistributions):
    """p(k) ∝ e^(-rate k). With an upper end the distribution may rise, and z exceeds 1."""

    rate: Array

    NAME, TITLE, FORMULA = "geometric", "geometric distribution", "p(k) proportional to z^k"
    LEAST, ON_LOWER, ON_UPPER = (-np.inf,), (np.inf,), (-np.inf,)
    FROM_ZERO = True

    @classmethod
    def starts(cls, batch: Batch, lower: Array, upper: Array) -> list[Self]:
        rates = np.log1p(1 / mean_offset(batch, lower)), -np.log1p(1 / mean_offset(batch, upper))
        return [cls(lower, upper, rate) for rate in rates]

    @property
    def scales(self) -> Array:
        """The distribution spreads over about 1 / scale values, by its rate or by its support."""
        return np.array([np.minimum(np.abs(self.rate) + 1 / (self.upper - self.lower + 1), 1)])

    @property
    def parameters(self) -> dict[str, Array]:
        return {"z": np.exp(-self.rate)}

    def possible(self, name: str) -> tuple[float, float]:
        return 0.0, np.inf if self.bounded else 1.0

    @cached_property
    def mode(self) -> Array:
        return np.where((self.rate < 0) & self.bounded, self.upper, self.lower)

    def log_terms(self, x: Array, rows: Array) -> Array:
        return -self.rate[rows] * (x - self.mode[rows])

    def log_step(self, x: Array, rows: Array) -> Array:
        return self.rate[rows] + 0 * x

    def log_sum(self, start: Array, stop: Array, rows: Array) -> Array:
        rate = np.maximum(np.abs(self.rate[rows]), floats.ALL_BUT_ZERO)
        largest = self.log_terms(np.where(self.rate[rows] < 0, stop, start), rows)
        return largest + np.log(np.expm1(-rate * (stop - start + 1)) / np.expm1(-rate))
