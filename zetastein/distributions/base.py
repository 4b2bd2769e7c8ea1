"""What every distribution of counts offers, under scipy's names."""

from abc import ABC, abstractmethod
from collections.abc import Callable
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from zetastein._typing import Array, Seed
from zetastein.exceptions import warn
from zetastein.sample import far
from zetastein.sample.parameters import generator

Size = int | tuple[int, ...] | None


class CountDistribution(ABC):
    """A distribution on the whole numbers from `xmin` to `xmax` (None for no end).

    The private methods get and give 1-D arrays of support points in the stored form of
    `zetastein.sample.far`.
    """

    xmin: int = 1
    xmax: int | None = None

    @abstractmethod
    def _logpmf(self, k: Array) -> Array: ...

    @abstractmethod
    def _sf(self, k: Array) -> Array: ...

    @abstractmethod
    def _draw(self, size: int, rng: np.random.Generator) -> Array: ...

    def _cdf(self, k: Array) -> Array:
        return 1 - self._sf(k)

    def support(self) -> tuple[int, float]:
        """The least and the largest possible value."""
        return self.xmin, np.inf if self.xmax is None else self.xmax

    def logpmf(self, k: ArrayLike) -> Any:
        """log P(X = k)."""
        points = np.asarray(k, dtype=float)
        whole = np.where(np.floor(points) < points, self.xmin - 1, points)
        return self._evaluate(self._logpmf, whole, -np.inf, -np.inf)

    def pmf(self, k: ArrayLike) -> Any:
        """P(X = k)."""
        return np.exp(self.logpmf(k))

    def cdf(self, k: ArrayLike) -> Any:
        """P(X ≤ k)."""
        return np.clip(self._evaluate(self._cdf, np.floor(np.asarray(k, float)), 0, 1), 0, 1)

    def sf(self, k: ArrayLike) -> Any:
        """P(X > k), with full relative accuracy far into the tail."""
        return np.clip(self._evaluate(self._sf, np.floor(np.asarray(k, float)), 1, 0), 0, 1)

    def ppf(self, q: ArrayLike) -> Any:
        """The least k with cdf(k) ≥ q, as a float."""
        levels = np.asarray(q, dtype=float)
        lower, upper = self.support()
        low = np.full(levels.shape, lower - 1.0)
        high = np.full(levels.shape, min(float(upper), np.finfo(float).max))
        beyond = (levels == 1) | (self.cdf(high) < levels)
        while True:
            wide = high / 4 > low + 1
            middle = np.floor(np.where(wide, np.sqrt(low + 1) * np.sqrt(high), low / 2 + high / 2))
            undecided = (low < middle) & (middle < high)
            if not undecided.any():
                break
            reached = self.cdf(middle) >= levels
            high = np.where(undecided & reached, middle, high)
            low = np.where(undecided & ~reached, middle, low)
        quantiles = np.where(beyond, upper, np.where(levels == 0, lower - 1, high))
        return np.where((levels >= 0) & (levels <= 1), quantiles, np.nan)[()]

    def rvs(self, size: Size = None, random_state: Seed = None) -> Any:
        """Exact draws, with no limit on their size.

        They are int64 if all fit, and floats otherwise. A draw above 1.8e308 comes as infinity,
        with a warning; `log_rvs` has no such limit.
        """
        draws = far.to_float(self._draw_shaped(size, random_state))
        if np.isinf(draws).any():
            warn(
                f"{np.isinf(draws).sum():,} draws are too large for a float and are returned as "
                "infinity. log_rvs gives their logarithms."
            )
        return (draws.astype(np.int64) if np.all(draws < 2.0**63) else draws)[()]

    def log_rvs(self, size: Size = None, random_state: Seed = None) -> Any:
        """The logarithms of exact draws, for exponents so near 1 that the draws overflow."""
        return far.log(self._draw_shaped(size, random_state))[()]

    def _draw_shaped(self, size: Size, random_state: Seed) -> Array:
        shape = np.empty(() if size is None else size, dtype=bool).shape
        return self._draw(int(np.prod(shape)), generator(random_state)).reshape(shape)

    def _evaluate(
        self, method: Callable[[Array], Array], points: Array, before: float, after: float
    ) -> Any:
        lower, upper = self.support()
        result = np.where(np.isnan(points), np.nan, np.where(points < lower, before, after))
        inside = (points >= lower) & (points <= float(upper)) & np.isfinite(points)
        if inside.any():
            result[inside] = method(far.from_float(points[inside]))
        return result[()]
