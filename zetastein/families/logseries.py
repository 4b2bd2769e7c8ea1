"""Fisher's log-series: a cutoff distribution with the exponent 1."""

from dataclasses import dataclass
from functools import cached_property
from typing import Self

import numpy as np

from zetastein._typing import Array
from zetastein.families.core.parametric import ParametricDistributions, mean_offset
from zetastein.families.lerch.distributions import LerchDistributions
from zetastein.families.lerch.series import LEAST_RATE
from zetastein.sample.table import Batch


@dataclass(frozen=True, eq=False)
class LogSeries(ParametricDistributions):
    """p(k) ∝ z^k / k, with z = exp(-exp(log_rate))."""

    log_rate: Array

    NAME, TITLE, FORMULA = "logseries", "log-series distribution", "p(k) proportional to z^k / k"
    LEAST, ON_LOWER = (np.log(LEAST_RATE),), (np.inf,)

    @classmethod
    def starts(cls, batch: Batch, lower: Array, upper: Array) -> list[Self]:
        offset = mean_offset(batch, lower)
        geometric = np.log(np.log1p(1 / offset))
        return [cls(lower, upper, geometric - np.log1p(np.log1p(offset / lower)))]

    @cached_property
    def _lerch(self) -> LerchDistributions:
        ones = np.ones(len(self))
        return LerchDistributions(self.lower, self.upper, ones, np.exp(self.log_rate), 0 * ones)

    @property
    def parameters(self) -> dict[str, Array]:
        return {"z": np.exp(-np.exp(self.log_rate))}

    def possible(self, name: str) -> tuple[float, float]:
        return 0.0, 1.0

    @property
    def limit(self) -> str:
        return "the limit z = 1, a distribution proportional to 1 / k"

    def fisher_alpha(self, n: int) -> float:
        """The α for which α z^k / k of n species are expected to have k individuals."""
        with np.errstate(over="ignore"):
            log_first = np.inf if self.degenerate[0] else self._lerch.rate[0] * self.lower[0]
            log_total = 0 if self.degenerate[0] else self.log_total[0]
            return float(n * self.lower[0] * np.exp(log_first - log_total))

    @property
    def mode(self) -> Array:
        return self.lower

    def log_terms(self, x: Array, rows: Array) -> Array:
        return self._lerch.log_terms(x, rows)

    def log_sum(self, start: Array, stop: Array, rows: Array) -> Array:
        return self._lerch.log_sum(start, stop, rows)

    def reaching(self, x: Array, rows: Array, pmf: Array) -> Array:
        return self._lerch.reaching(x, rows, pmf)

    def bin_starts_by_mass(self, steps: int, fall: float, end: Array) -> Array:
        return self._lerch.bin_starts_by_mass(steps, fall, end)

    def draw_between(
        self, start: Array, stop: Array, rows: Array, rng: np.random.Generator
    ) -> Array:
        return self._lerch.draw_between(start, stop, rows, rng)
