"""The negative binomial distribution."""

from dataclasses import dataclass
from functools import cached_property
from typing import Self

import numpy as np
from scipy import special

from zetastein._typing import Array
from zetastein.families.core.parametric import NUDGE, mean_and_variance
from zetastein.families.core.tails import DistributionsWithTails
from zetastein.numerics.stirling import bend, stirling_error
from zetastein.sample.table import Batch

# A field of 0 is computed as this, which no sample could tell from it.
_NEARLY_0 = 1e-15

# From here on z has fewer digits than 1 - z.
_NEAR_ONE = 0.99


@dataclass(frozen=True, eq=False)
class NegativeBinomial(DistributionsWithTails):
    """p(k + 1) / p(k) = (a + z k) / (k + 1), where a = size z and z = mean / (size + mean).

    The fields are log(1 + a) and log(variance / mean) = -log(1 - z). With the second at 0 this is
    the Poisson distribution, and with the first at 0 the log-series, which size and mean reach only
    at ∞ or 0.
    """

    height: Array
    dispersion: Array

    NAME, TITLE = "negative_binomial", "negative binomial distribution"
    FORMULA = "variance = mean + mean^2 / size"
    LEAST, ON_LOWER, ON_UPPER = (0, 0), (-np.inf, 1), (np.inf, 1)
    FROM_ZERO = True

    @classmethod
    def starts(cls, batch: Batch, lower: Array, upper: Array) -> list[Self]:
        # By the moments of the uncut distribution, and as a distribution that falls from `lower`
        # on.
        mean, variance = mean_and_variance(batch)
        ratio, offset = np.maximum(variance / mean, 1), np.maximum(mean - lower, NUDGE / batch.n)
        return [
            cls(lower, upper, np.log1p(mean / ratio), np.log(ratio)),
            cls(lower, upper, np.log1p(offset / (1 + offset)), np.log1p(offset)),
        ]

    @property
    def scales(self) -> Array:
        """In a hump, a standard deviation. From 0, a small a matters in proportion to itself."""
        a = np.maximum(np.expm1(self.height), _NEARLY_0)
        return np.array([np.minimum(a + self.lower, (1 + a) ** -0.5), (1 + a) ** -0.5])

    @property
    def parameters(self) -> dict[str, Array]:
        a = np.maximum(np.expm1(self.height), 0)
        with np.errstate(divide="ignore", invalid="ignore"):
            size = np.where(self.dispersion == 0, np.inf, a / -np.expm1(-self.dispersion))
        return {"size": size, "mean": a * np.exp(self.dispersion)}

    @property
    def limit(self) -> str:
        if self.dispersion[0] == 0:
            return "the limit of an infinite size, the Poisson distribution"
        return f"the limit size = 0, the log-series distribution with z = {self._z[0]:.6g}"

    @cached_property
    def _z(self) -> Array:
        return -np.expm1(-self._dispersion)

    @cached_property
    def _dispersion(self) -> Array:
        return np.maximum(self.dispersion, _NEARLY_0)

    @cached_property
    def _size(self) -> Array:
        return np.maximum(np.expm1(self.height) / self._z, _NEARLY_0)

    @cached_property
    def mode(self) -> Array:
        peak = np.floor((self._size - 1) * np.expm1(self._dispersion))
        return np.clip(peak, self.lower, self.upper)

    def log_terms(self, x: Array, rows: Array) -> Array:
        """Loader's (2000) saddle-point form, in which nothing large cancels."""
        size, z, dispersion = self._size[rows], self._z[rows], self._dispersion[rows]
        k = np.where(x > 0, x, 1)
        trials = size + k
        deviance = k * bend(np.log(k / trials / z)) + size * bend(dispersion - np.log1p(k / size))
        stirling = stirling_error(trials) - stirling_error(k) - stirling_error(self._size)[rows]
        logs = stirling - deviance - np.log(2 * np.pi * k * trials / size) / 2
        return np.where(x > 0, logs, -size * dispersion)

    def above(self, x: Array, rows: Array) -> Array:
        return self._beta(special.betainc, special.betaincc, x, rows, below_0=1)

    def at_most(self, x: Array, rows: Array) -> Array:
        return self._beta(special.betaincc, special.betainc, x, rows, below_0=0)

    def _beta(
        self, of_z: np.ufunc, of_rest: np.ufunc, x: Array, rows: Array, below_0: int
    ) -> Array:
        """The incomplete beta function, at whichever of z and 1 - z is small and so has its
        digits."""
        tails, size, z = np.full(x.size, float(below_0)), self._size[rows], self._z[rows]
        of_z(x + 1, size, z, out=tails, where=(x >= 0) & (z < _NEAR_ONE))
        of_rest(
            size,
            x + 1,
            np.exp(-self._dispersion[rows]),
            out=tails,
            where=(x >= 0) & (z >= _NEAR_ONE),
        )
        return tails
