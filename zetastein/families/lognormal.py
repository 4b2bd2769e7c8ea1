"""A log-normal variable, rounded to the nearest whole number."""

from collections.abc import Callable
from dataclasses import dataclass
from functools import cached_property
from typing import Self

import numpy as np
from scipy import special

from zetastein._typing import Array
from zetastein.families.core.distributions import LOG, SQUARED_LOG
from zetastein.families.core.parametric import ParametricDistributions, log_moments
from zetastein.numerics import far, floats
from zetastein.sample.checks import LARGEST_EXACT
from zetastein.sample.table import Batch

# Below this, the first term that the series of a cell leaves out is under 1e-13.
_NARROW = 0.01
# With so many values within one spread of a sample, the next term of a cell is about 1e-10.
_CELLS_A_SPREAD = 48
# Stands for the lower edge of the value 0.
_TINY = 1e-100
# The starts give these shares to the exponential distribution of the logarithms, and the rest to
# the normal.
_SHARES_OF_A_POWER_LAW = 0, 0.5, 0.9
# That distribution's edge on a support from 0, and its steepest slope in units of 1 / spread.
_EDGE_AT_ZERO, _STEEPEST = 0.1, 9
# A mode e^50 times the sample's centre lies beyond every value that can be observed.
_FURTHEST_MODE = 50
# Stands for an endless width, which would give ∞ × 0.
_ENDLESS = 1e30


@dataclass(frozen=True, eq=False)
class Lognormal(ParametricDistributions):
    """y = log(x / centre) has a density ∝ exp(-slope y - curvature y² / 2).

    With no curvature that is a power law, which μ and σ reach only at infinity.
    """

    slope: Array
    curvature: Array
    centre: Array

    NAME, TITLE = "lognormal", "log-normal distribution"
    FORMULA = "exp(Normal(mu, sigma)) rounded to a whole number"
    LEAST = (-np.inf, 0)
    # An infinite slope puts all mass on one end, whatever the other fields are.
    ON_LOWER, ON_UPPER = (np.inf, 1, 1), (-np.inf, 1, 1)
    CONCENTRATES = True  # as sigma falls to 0
    FROM_ZERO = True  # what lies below ½ rounds to 0
    HOLDS = (LOG, SQUARED_LOG)

    @classmethod
    def starts(cls, batch: Batch, lower: Array, upper: Array) -> list[Self]:
        centre, spread = log_moments(batch)
        edge = np.maximum(lower - 0.5, _EDGE_AT_ZERO)
        power_law = 1 / np.log1p((centre - edge) / edge).clip(min=spread / _STEEPEST)
        return [
            cls(lower, upper, share * power_law, (1 - share) / spread**2, centre)
            for share in _SHARES_OF_A_POWER_LAW
        ]

    @property
    def scales(self) -> Array:
        """The distribution spreads over about 1 / scale in y, whichever of slope, bend and support
        limits it."""
        width = np.log1p((self.upper - self.lower + 1) / np.maximum(self.lower - 0.5, 0.5))
        scale = np.abs(self.slope) + np.sqrt(self.curvature) + 1 / width
        return np.array([scale, scale**2])

    @property
    def parameters(self) -> dict[str, Array]:
        with np.errstate(divide="ignore"):
            mu = np.log(self.centre) - self.slope / self.curvature
            return {"mu": mu, "sigma": self.curvature**-0.5}

    def possible(self, name: str) -> tuple[float, float]:
        return -np.inf if name == "mu" else 0.0, np.inf

    @property
    def limit(self) -> str:
        return (
            f"the limit of an infinite sigma, a power law with the exponent {self.slope[0] + 1:.6g}"
        )

    @property
    def tail_index(self) -> Array:
        return np.where((self.curvature > 0) | self.bounded, np.inf, self.slope)

    @cached_property
    def mode(self) -> Array:
        y = -(self.slope + 1) / np.maximum(self.curvature, floats.ALL_BUT_ZERO)
        return np.clip(
            np.rint(self.centre * np.exp(np.minimum(y, _FURTHEST_MODE))), self.lower, self.upper
        )

    def log_terms(self, x: Array, rows: Array) -> Array:
        x, rows = np.broadcast_arrays(x, rows)
        return self.log_sum(x, x, rows) - far.log_excess(x)

    def mean_terms_on(self, batch: Batch) -> Callable[[Self], Array]:
        """A narrow cell of half-width h around y has the term
        log 2h - slope y - curvature y² / 2 + h² ((slope + curvature y)² - curvature) / 6,
        so all such cells of a row come down to a few moments."""
        x, shares = batch.values, batch.counts / batch.spread(batch.n)
        spread = np.minimum(log_moments(batch)[1], 1)
        narrow = (x * batch.spread(spread) > _CELLS_A_SPREAD) & (x < far.FAR)
        edge = np.maximum(x, 1) - 0.5
        h = np.log1p(1 / edge) / 2
        y = far.log_ratio(edge, batch.spread(self.centre)) + h
        weights = shares * narrow
        constant, mean, square = (batch.sum(weights * f) for f in (np.log(2 * h), y, y * y))
        weights = weights * h * h / 6
        h0, h1, h2 = (batch.sum(weights * f) for f in (1, y, y * y))
        x, rows, shares = x[~narrow], batch.row[~narrow], shares[~narrow]

        def mean_terms(distributions: Self) -> Array:
            slope, curvature = distributions.slope, distributions.curvature
            bends = (slope**2 - curvature) * h0 + curvature * (2 * slope * h1 + curvature * h2)
            wide = np.bincount(rows, shares * distributions.log_terms(x, rows), len(batch))
            return wide + constant - slope * mean - curvature * square / 2 + bends

        return mean_terms

    def guess_at_level(self, levels: Array, rows: Array) -> Array:
        slope, curvature = self.slope[rows], self.curvature[rows]
        with np.errstate(all="ignore"):
            whole = slope**2 / (2 * curvature) + np.log(2 * np.pi / curvature) / 2
            y = -special.ndtri_exp(levels - whole) / np.sqrt(curvature) - slope / curvature
            y = np.where(curvature > 0, y, -(levels + np.log(slope)) / slope)
            guess = np.floor(self.centre[rows] * np.exp(y) + 0.5)
        return np.where(guess < LARGEST_EXACT, guess, np.nan)

    def log_sum(self, start: Array, stop: Array, rows: Array) -> Array:
        slope, curvature, centre = self.slope[rows], self.curvature[rows], self.centre[rows]
        edge = np.maximum(start - 0.5, _TINY)
        y = far.log_ratio(edge, centre)
        width = np.log1p((stop - start + 1) / edge) + (far.log_excess(stop) - far.log_excess(start))
        if (endless := edge == _TINY).any():
            # These reach down to y = -∞. Their mirror image starts at a finite y.
            y[endless] = -far.log_ratio(np.minimum(stop, far.FAR) + 0.5, centre)[endless]
            width[endless], slope[endless] = np.inf, -slope[endless]
        return _log_integral(
            y, np.minimum(width, _ENDLESS), slope, np.maximum(curvature, floats.ALL_BUT_ZERO)
        )


def _log_integral(y: Array, width: Array, slope: Array, curvature: Array) -> Array:
    """Of exp(-slope y - curvature y² / 2), from y to y + width."""
    fall = slope + curvature * y
    # Over a narrow cell a difference of tails cancels, and Hermite's series is short.
    offset = width / 2
    a, b = ((fall + curvature * offset) * offset) ** 2, curvature * offset**2
    wide = a + 3 * b > _NARROW
    a[wide] = b[wide] = 0
    sixth = a * (a * (a - 15 * b) + 45 * b * b) - 15 * b * b * b
    area = width * (1 + (a - b) / 6 + (a * (a - 6 * b) + 3 * b * b) / 120 + sixth / 5040)
    if wide.any():
        # From the highest point of the cell the density falls to both sides.
        fall, bend, width = fall[wide], curvature[wide], width[wide]
        offset[wide] = to_peak = np.clip(-fall / bend, 0, width)
        fall = fall + bend * to_peak
        area[wide] = _downhill(fall, bend, width - to_peak) + _downhill(-fall, bend, to_peak)
    y = y + offset
    return np.log(area) - y * (slope + curvature * y / 2)


def _downhill(fall: Array, curvature: Array, width: Array) -> Array:
    """∫ exp(-fall u - curvature u² / 2) du from 0 to `width`."""
    areas, some = np.zeros(width.size), width > 0
    fall, curvature, width = np.maximum(fall[some], 0), curvature[some], width[some]
    unit, drop = np.sqrt(2 * curvature), width * (fall + curvature * width / 2)
    beyond = special.erfcx((fall + curvature * width) / unit) * floats.decay(drop)
    areas[some] = (special.erfcx(fall / unit) - beyond) * np.sqrt(np.pi) / unit
    return areas
