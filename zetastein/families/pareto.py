"""The discrete generalised Pareto distribution, on which the tail exponent rests."""

from dataclasses import dataclass
from functools import cached_property
from typing import ClassVar, Self

import numpy as np

from zetastein._typing import Array
from zetastein.families.core.parametric import ParametricDistributions, log_moments, mean_offset
from zetastein.numerics import far, floats
from zetastein.sample.table import Batch

# At this ξ the formulas give the geometric distribution to rounding error, for any scale.
_LEAST_XI = 1e-150


@dataclass(frozen=True, eq=False)
class GeneralisedPareto(ParametricDistributions):
    """P(X ≥ origin + j) = (1 + ξ j / σ)^(-1/ξ), so that p(k) falls as k^-s with s = 1 + 1/ξ.

    At ξ = 0 it is the geometric distribution, which also stands for every tail that is lighter
    still. A shift of the values only changes σ, so it does not matter how they were rounded.
    """

    log_scale: Array
    xi: Array
    # Only the tempered forms have a cut other than 0.
    cut: Array
    origin: Array
    reach: Array

    NAME, TITLE = "generalised_pareto", "generalised Pareto distribution"
    FORMULA = "P(X >= xmin + j) = (1 + xi j / sigma)^(-1 / xi)"
    LEAST: ClassVar[tuple[float, ...]] = (-np.inf, 0)
    ON_LOWER = (-np.inf, 0, 0, 1, 1)

    @classmethod
    def starts(cls, batch: Batch, lower: Array, upper: Array) -> list[Self]:
        """The geometric distribution with the sample's mean, and two heavy tails with its typical
        value."""
        geometric = -np.log(np.log1p(1 / mean_offset(batch, lower)))
        typical = np.log(np.maximum(log_moments(batch)[0] - lower, 0) + 0.5)
        guesses = (geometric, 0.0), (typical, 0.5), (typical, 2.0)
        zeros, reach = np.zeros(len(batch)), batch.values[batch.last] - lower + 1
        return [cls(lower, upper, scale, zeros + xi, zeros, lower, reach) for scale, xi in guesses]

    @property
    def parameters(self) -> dict[str, Array]:
        return {"sigma": np.exp(self.log_scale), "xi": self.xi}

    @property
    def limit(self) -> str:
        return "the limit xi = 0, a geometric distribution"

    @property
    def tail_index(self) -> Array:
        with np.errstate(divide="ignore"):
            return np.where(self.bounded, np.inf, 1 / self.xi)

    @property
    def mode(self) -> Array:
        return self.lower

    @cached_property
    def log_total(self) -> Array:
        if not self.bounded and (self.lower == self.origin).all():
            return np.zeros(len(self))
        return self.log_sum(self.lower, self.upper, self.all_rows)

    def log_terms(self, x: Array, rows: Array) -> Array:
        return self.log_sum(x, x, rows) - far.log_excess(x)

    def log_sum(self, start: Array, stop: Array, rows: Array) -> Array:
        offset = start - self.origin[rows]
        before = self.hazard(0.0, offset, rows) + far.log_excess(start) / self._xi(rows)
        # The width comes apart, since far out the two ends round to one float.
        return np.log(-np.expm1(-self.hazard(offset, stop - start + 1, rows))) - before

    def hazard(self, offset: Array | float, width: Array, rows: Array) -> Array:
        """-log of the chance to pass `width` more values, for one that has reached `offset`."""
        xi = self._xi(rows)
        return np.log1p(xi * width / (np.exp(self.log_scale[rows]) + xi * offset)) / xi

    def _xi(self, rows: Array) -> Array:
        return np.maximum(self.xi[rows], _LEAST_XI)


class TemperedPareto(GeneralisedPareto):
    """The same with a cutoff, which takes the factor e^-cut from the tail over `reach` values.

    It serves to ask whether a tail bends, and how far it may.
    """

    LEAST = (-np.inf, 0, 0)

    def hazard(self, offset: Array | float, width: Array, rows: Array) -> Array:
        # An open bin is infinitely wide, and 0 × ∞ would be NaN.
        rate = np.maximum(self.cut[rows] / self.reach[rows], floats.TINY)
        return super().hazard(offset, width, rows) + rate * width


class SteeplyTemperedPareto(GeneralisedPareto):
    """The same with a cutoff like the normal distribution's, e^(-cut (j / reach)²).

    With ξ = 0 its tail is lighter than a geometric one, as Poisson's is.
    """

    LEAST = (-np.inf, 0, 0)

    def hazard(self, offset: Array | float, width: Array, rows: Array) -> Array:
        rate = np.maximum(self.cut[rows] / self.reach[rows] ** 2, floats.TINY)
        return super().hazard(offset, width, rows) + rate * width * (2 * offset + width)


class ParetoOfGivenShape(GeneralisedPareto):
    """Only the scale is fitted, which gives the profile likelihood of ξ."""

    LEAST = (-np.inf,)
