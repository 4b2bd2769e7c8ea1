"""Sums from a distribution function, wherever that keeps its digits."""

from abc import abstractmethod
from dataclasses import dataclass

import numpy as np

from zetastein._typing import Array
from zetastein.families.core.parametric import ParametricDistributions

# A difference below this share of its terms has lost too many digits.
CANCELS = 1e-5
# Functions such as betainc lose their digits a little before they underflow.
_UNDERFLOWS = 1e-250


@dataclass(frozen=True, eq=False)
class DistributionsWithTails(ParametricDistributions):
    """`log_terms` must be the log-probabilities of the uncut distribution, as `above` and `at_most`
    are."""

    @abstractmethod
    def above(self, x: Array, rows: Array) -> Array:
        """P(X > x) at finite x, or NaN where it is not known. Both are 1-D."""

    @abstractmethod
    def at_most(self, x: Array, rows: Array) -> Array:
        """P(X ≤ x), likewise."""

    def mass_between(self, start: Array, stop: Array, rows: Array, least: float = CANCELS) -> Array:
        """A difference of the two smaller tails. NaN where it is under `least` of them."""
        whole, rest = self.above(start - 1, rows), np.zeros(rows.size)
        ends = np.flatnonzero(np.isfinite(stop))
        rest[ends] = self.above(stop[ends], rows[ends])
        left = np.flatnonzero(rest > 0.5)
        whole[left] = self.at_most(stop[left], rows[left])
        rest[left] = self.at_most(start[left] - 1, rows[left])
        mass = whole - rest
        return np.where(mass > np.maximum(least * whole, _UNDERFLOWS), mass, np.nan)

    def log_sum(self, start: Array, stop: Array, rows: Array) -> Array:
        sums, several = np.full(rows.size, np.nan), start < stop
        sums[~several] = self.log_terms(start[~several], rows[~several])
        sums[several] = np.log(self.mass_between(start[several], stop[several], rows[several]))
        rest = np.flatnonzero(np.isnan(sums) & several)
        sums[rest] = super().log_sum(start[rest], stop[rest], rows[rest])
        return sums
