"""The Poisson distribution."""

from dataclasses import dataclass
from functools import cached_property
from typing import Self

import numpy as np
from scipy import special

from zetastein._typing import Array
from zetastein.families.core.parametric import ParametricDistributions, mean_offset
from zetastein.numerics import far, floats
from zetastein.numerics.stirling import bend, stirling_error
from zetastein.sample.table import Batch

# Beyond this, scipy's incomplete gamma function loses digits in the tails.
_LARGE = 2e4
# Gauss–Laguerre nodes for a tail's integral. The last eight carry no weight that matters.
_NODES, _WEIGHTS = np.polynomial.laguerre.laggauss(32)
_NODES, _WEIGHTS = _NODES[:24], (_WEIGHTS * np.exp(_NODES))[:24]
# Below this the incomplete gamma function nears underflow, and an integral takes over.
_LEAST_TAIL = 1e-280
# The integral's unit is 1 over so many times its slope, plus so many times its deviation.
_SLOPES, _DEVIATIONS = 1.3, 5


@dataclass(frozen=True, eq=False)
class Poisson(ParametricDistributions):
    """p(k) ∝ mean^k / k!. The mean is that of the distribution before it is truncated to the
    support."""

    mean: Array

    NAME, TITLE, FORMULA = "poisson", "Poisson distribution", "p(k) proportional to mean^k / k!"
    LEAST, ON_LOWER, ON_UPPER = (-np.inf,), (0,), (np.inf,)
    FROM_ZERO = True

    @classmethod
    def starts(cls, batch: Batch, lower: Array, upper: Array) -> list[Self]:
        # Far from the mean, either side of the distribution is nearly geometric.
        above, below = mean_offset(batch, lower), mean_offset(batch, upper)
        means = [lower + above, (lower + 1) * above / (1 + above), upper * (1 + 1 / below)]
        return [cls(lower, upper, mean) for mean in means if np.isfinite(mean).all()]

    @property
    def scales(self) -> Array:
        """A standard deviation inside the support, and more where the support cuts the distribution
        steeply."""
        fall = np.abs(np.log(self.mean / self._reference)) + self.mean**-0.5
        return np.array([self.mean * np.minimum(fall + 1 / (self.upper - self.lower + 1), 1)])

    @cached_property
    def mode(self) -> Array:
        return np.clip(np.floor(self.mean), self.lower, self.upper)

    @cached_property
    def _reference(self) -> Array:
        """The value whose term is 1. Stirling's formula does not reach 0."""
        return np.maximum(self.mode, 1)

    def log_terms(self, x: Array, rows: Array) -> Array:
        reference, tilt = self._reference[rows], far.log_ratio(self.mean, self._reference)[rows]
        k = np.where(x > 0, x, 1)
        logs = far.log_ratio(k, reference)
        stirling = stirling_error(self._reference)[rows] - stirling_error(k) - logs / 2
        down_to_zero = (x == 0) * np.log(self.mean)[rows]  # p(0) = p(1) / mean
        return (k - reference) * tilt - k * bend(logs) + stirling - down_to_zero

    def log_step(self, x: Array, rows: Array) -> Array:
        return far.log_ratio(x + 1, self.mean[rows])

    def log_sum(self, start: Array, stop: Array, rows: Array) -> Array:
        """Each side of the mean is a difference of two of its own tails."""
        sums, middle = np.full(rows.size, -np.inf), np.floor(self.mean[rows]) + 1
        for side, near, distant in (
            (1, np.maximum(start, middle), stop + 1),
            (-1, np.minimum(stop + 1, middle), start),
        ):
            at = np.flatnonzero((side * (distant - near) > 0) & (start < stop))
            whole, rest = (self._log_tail(side, x[at], rows[at]) for x in (near, distant))
            share = -np.expm1(np.minimum(rest - whole, -floats.TINY))
            sums[at] = np.logaddexp(sums[at], whole + np.log(share))
        at = np.isinf(sums)
        sums[at] = self.log_terms(start[at], rows[at])
        return sums

    def _log_tail(self, side: int, x: Array, rows: Array) -> Array:
        """The sum of the terms from x on (side 1), or below x (side -1)."""
        tails, small = np.zeros(x.size), x < _LARGE
        gamma = special.gammainc if side > 0 else special.gammaincc
        tails[small] = gamma(x[small], self.mean[rows[small]])
        is_empty = np.isinf(x) | ((x == 0) & (side < 0))
        logs = np.where(
            is_empty, -np.inf, np.log(tails + floats.LEAST_POSITIVE) - self._log_peak[rows]
        )
        rest = np.flatnonzero((tails < _LEAST_TAIL) & ~is_empty)
        if rest.size:
            logs[rest] = self._by_integral(side, x[rest], rows[rest])
        return logs

    @cached_property
    def _log_peak(self) -> Array:
        """The probability of the reference value, before the distribution is cut."""
        mode = self._reference
        spread = np.log(2 * np.pi * mode) / 2 + stirling_error(mode)
        return -mode * bend(far.log_ratio(mode, self.mean)) - spread

    def _by_integral(self, side: int, x: Array, rows: Array) -> Array:
        """term(x) x ∫ exp(-side (x - mean) v - mean (e^(-side v) - 1 + side v)) dv over v > 0."""
        mean = self.mean[rows]
        fall = side * (x - mean)
        # In this unit the integrand falls a little more slowly than e^-v, as the nodes expect.
        unit = 1 / (_SLOPES * np.abs(fall) + _DEVIATIONS * np.sqrt(mean))
        v = unit[:, None] * _NODES
        heights = floats.decay(fall[:, None] * v + mean[:, None] * bend(side * v))
        return self.log_terms(x, rows) + np.log(x * unit * (heights * _WEIGHTS).sum(axis=1))
