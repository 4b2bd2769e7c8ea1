"""One distribution of counts, with the methods of a frozen scipy distribution."""

import math
from abc import ABC, abstractmethod
from collections.abc import Callable
from functools import cached_property
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from zetastein._typing import Array, Seed
from zetastein.exceptions import InputError, warn
from zetastein.families.core.distributions import Distributions
from zetastein.families.core.expectation import expectation
from zetastein.numerics import far, floats
from zetastein.sample.checks import LARGEST_VALUE, check_whole, generator
from zetastein.storage import Stored
from zetastein.wording.notices import notice

Size = int | tuple[int, ...] | None

# Below this, one less the tail has lost the digits of a probability.
_SMALL_HEAD = 1e-3
# Below this logarithm a tail is about to underflow, and is summed in logarithms.
_LOG_OF_A_TINY_TAIL = -600


class CountDistribution(Stored, ABC):
    """A distribution on the whole numbers from `xmin` to `xmax` (None for no end).

    The private methods get and give 1-D arrays of support points in the stored form of
    `zetastein.numerics.far`.
    """

    xmin: int = 1
    xmax: int | None = None

    @abstractmethod
    def _logpmf(self, k: Array) -> Array: ...

    @abstractmethod
    def _sf(self, k: Array) -> Array: ...

    @abstractmethod
    def _draw(self, size: int, rng: np.random.Generator) -> Array: ...

    @abstractmethod
    def _moment(self, order: int, centre: float) -> float:
        """E (X - centre)^order, for an order of 1 or more."""

    def _cdf(self, k: Array) -> Array:
        return 1 - self._sf(k)

    def _logsf(self, k: Array) -> Array:
        return np.log(self._sf(k))

    def _logcdf(self, k: Array) -> Array:
        return np.log1p(-self._sf(k))

    def support(self) -> tuple[int, float]:
        """The least and the largest possible value.

        Returns
        -------
        tuple of int and float
        """
        return self.xmin, np.inf if self.xmax is None else self.xmax

    def logpmf(self, k: ArrayLike) -> Any:
        """log P(X = k).

        Parameters
        ----------
        k : array_like

        Returns
        -------
        float or ndarray
        """
        points = np.asarray(k, dtype=float)
        whole = np.where(np.floor(points) < points, self.xmin - 1, points)
        return self._evaluate(self._logpmf, whole, -np.inf, -np.inf)

    def pmf(self, k: ArrayLike) -> Any:
        """P(X = k).

        Parameters
        ----------
        k : array_like

        Returns
        -------
        float or ndarray
        """
        return np.exp(self.logpmf(k))

    def cdf(self, k: ArrayLike) -> Any:
        """P(X ≤ k).

        Parameters
        ----------
        k : array_like

        Returns
        -------
        float or ndarray
        """
        return np.clip(self._evaluate(self._cdf, np.floor(np.asarray(k, float)), 0, 1), 0, 1)

    def sf(self, k: ArrayLike) -> Any:
        """P(X > k), with full relative accuracy far into the tail.

        Parameters
        ----------
        k : array_like

        Returns
        -------
        float or ndarray
        """
        return np.clip(self._evaluate(self._sf, np.floor(np.asarray(k, float)), 1, 0), 0, 1)

    def logcdf(self, k: ArrayLike) -> Any:
        """log P(X ≤ k).

        Parameters
        ----------
        k : array_like

        Returns
        -------
        float or ndarray
        """
        with np.errstate(divide="ignore"):
            return self._evaluate(self._logcdf, np.floor(np.asarray(k, float)), -np.inf, 0)

    def logsf(self, k: ArrayLike) -> Any:
        """log P(X > k).

        Parameters
        ----------
        k : array_like

        Returns
        -------
        float or ndarray
        """
        with np.errstate(divide="ignore"):
            return self._evaluate(self._logsf, np.floor(np.asarray(k, float)), 0, -np.inf)

    def ppf(self, q: ArrayLike) -> Any:
        """The least k with cdf(k) ≥ q.

        Parameters
        ----------
        q : array_like

        Returns
        -------
        float or ndarray
        """
        levels = np.asarray(q, dtype=float)
        return self._quantiles(lambda k: self.cdf(k) >= levels, levels, top=1)

    def isf(self, q: ArrayLike) -> Any:
        """The least k with sf(k) ≤ q, accurate for tiny q too.

        Parameters
        ----------
        q : array_like

        Returns
        -------
        float or ndarray
        """
        levels = np.asarray(q, dtype=float)
        return self._quantiles(lambda k: self.sf(k) <= levels, levels, top=0)

    def median(self) -> float:
        """The least k with cdf(k) ≥ 0.5.

        Returns
        -------
        float
        """
        return float(self.ppf(0.5))

    def interval(self, confidence: ArrayLike) -> tuple[Any, Any]:
        """The range that leaves equal probabilities on either side.

        Parameters
        ----------
        confidence : array_like
            The probability inside, from 0 to 1.

        Returns
        -------
        low, high : float or ndarray
        """
        inside = np.asarray(confidence, dtype=float)
        if ((inside < 0) | (inside > 1)).any():
            raise InputError(f"confidence must lie from 0 to 1; got {confidence!r}.")
        return self.ppf((1 - inside) / 2), self.ppf((1 + inside) / 2)

    def moment(self, order: int) -> float:
        """E X^order.

        Parameters
        ----------
        order : int

        Returns
        -------
        float
            Infinite where the tail is too heavy.
        """
        order = check_whole("order", order, at_least=0)
        return self._moment(order, 0.0) if order else 1.0

    def mean(self) -> float:
        """E X.

        Returns
        -------
        float
            Infinite for Zeta(s) with s ≤ 2.
        """
        return self.moment(1)

    def var(self) -> float:
        """The variance.

        Returns
        -------
        float
            Infinite for Zeta(s) with s ≤ 3.
        """
        mean = self.mean()
        return self._moment(2, mean) if math.isfinite(mean) else math.inf

    def std(self) -> float:
        """The standard deviation.

        Returns
        -------
        float
        """
        return math.sqrt(self.var())

    def stats(self, moments: str = "mv") -> Any:
        """The mean, the variance, the skewness and the excess kurtosis.

        Parameters
        ----------
        moments : str, default="mv"
            Any of the letters m, v, s and k.

        Returns
        -------
        float or tuple of float
            In the order above. Skewness and kurtosis are NaN unless 0 < variance < ∞.
        """
        if not moments or set(moments) - set("mvsk"):
            raise InputError(f"moments takes the letters m, v, s and k; got {moments!r}.")
        mean, variance = self.mean(), self.var()
        found = {"m": mean, "v": variance}
        for letter, order, normal in (("s", 3, 0), ("k", 4, 3)):
            found[letter] = math.nan
            if letter in moments and 0 < variance < math.inf:
                found[letter] = (
                    self._moment(order, mean) / variance / variance ** (order / 2 - 1) - normal
                )
        wanted = tuple(value for letter, value in found.items() if letter in moments)
        return wanted[0] if len(wanted) == 1 else wanted

    def entropy(self) -> float:
        """-E log p(X), in nats.

        Returns
        -------
        float
        """
        return self.expect(lambda k: -self.logpmf(k))

    def expect(
        self,
        func: Callable[[Array], ArrayLike] | None = None,
        lb: float | None = None,
        ub: float | None = None,
        conditional: bool = False,
    ) -> float:
        """E func(X), over the values from `lb` to `ub`.

        The first 131,072 values that have any chance are added one by one. Beyond them one even
        and one odd value stand for each stretch of 0.1%, so there `func` must vary slowly. It warns
        if the sum does not settle.

        Parameters
        ----------
        func : callable, optional
            Takes and returns an array of floats. None means X itself.
        lb, ub : float, optional
            Both belong to the range. None means the end of the support.
        conditional : bool, default=False
            Whether to divide by the probability of the range.

        Returns
        -------
        float
        """
        if func is None and lb is None and ub is None:
            return self.mean()
        lower, upper = self.support()
        first = max(lower, -np.inf if lb is None else np.ceil(lb))
        last = min(upper, np.inf if ub is None else np.floor(ub))
        if (start := float(self.ppf(floats.TINY))) <= last:
            first = max(first, start)
        total, mass = expectation(self.logpmf, self.sf, func or (lambda k: k), first, last)
        if conditional and not mass:
            raise InputError(f"The values from {lb} to {ub} have no probability. Widen the range.")
        return total / mass if conditional else total

    def rvs(self, size: Size = None, random_state: Seed = None) -> Any:
        """Exact draws, with no limit on their size.

        They are int64 if all fit, and floats otherwise. A draw above 1.8e308 comes as infinity,
        with a warning; `log_rvs` has no such limit.

        Parameters
        ----------
        size : int or tuple of int, optional
        random_state : int, Generator, RandomState or SeedSequence, optional

        Returns
        -------
        number or ndarray
        """
        draws = far.to_float(self._draw_shaped(size, random_state))
        if np.isinf(draws).any():
            warn(notice("huge-draws", n=int(np.isinf(draws).sum())))
        return (draws.astype(np.int64) if np.all(draws < float(LARGEST_VALUE)) else draws)[()]

    def log_rvs(self, size: Size = None, random_state: Seed = None) -> Any:
        """The logarithms of exact draws, for exponents so near 1 that the draws overflow.

        Parameters
        ----------
        size, random_state
            As for `rvs`.

        Returns
        -------
        float or ndarray
        """
        return far.log(self._draw_shaped(size, random_state))[()]

    def draw_stored(self, size: int, rng: np.random.Generator) -> Array:
        """Draws in the stored form of `zetastein.numerics.far`, which cannot overflow."""
        return self._draw(size, rng)

    def _quantiles(self, reached: Callable[[Array], Array], levels: Array, top: int) -> Any:
        """The least k that has `reached` each level, by bisection. `top` is that of the far end."""
        lower, upper = self.support()
        low = np.full(levels.shape, lower - 1.0)
        high = np.full(levels.shape, min(float(upper), np.finfo(float).max))
        beyond = (levels == top) | ~reached(high)
        while True:
            # A wide bracket is halved in the logarithm, or it would take a thousand steps.
            wide = high / 4 > low + 1
            middle = np.floor(np.where(wide, np.sqrt(low + 1) * np.sqrt(high), low / 2 + high / 2))
            undecided = (low < middle) & (middle < high)
            if not undecided.any():
                break
            enough = reached(middle)
            high = np.where(undecided & enough, middle, high)
            low = np.where(undecided & ~enough, middle, low)
        quantiles = np.where(beyond, upper, np.where(levels == 1 - top, lower - 1, high))
        return np.where((levels >= 0) & (levels <= 1), quantiles, np.nan)[()]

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


class FrozenDistribution(CountDistribution):
    """A batch of one distribution, behind the methods of a frozen scipy distribution."""

    _NOT_STORED = ("_distributions",)

    @cached_property
    @abstractmethod
    def _distributions(self) -> Distributions: ...

    @property
    def params(self) -> dict[str, float]:
        """The parameters by name."""
        return {name: float(value[0]) for name, value in self._distributions.parameters.items()}

    def as_batch(self) -> Distributions:
        """The same, as a batch of one for the formulas."""
        return self._distributions

    @property
    def _atom(self) -> float | None:
        """The one value of a point mass."""
        return float(self._distributions.atom[0]) if self._distributions.degenerate[0] else None

    def entropy(self) -> float:
        if self._atom is not None:
            return 0.0
        (points,), (probabilities,) = self._distributions.rule()
        used = probabilities != 0
        return float(-probabilities[used] @ self._logpmf(points[used]))

    def _support_repr(self) -> str:
        return f"xmin={self.xmin}" + ("" if self.xmax is None else f", xmax={self.xmax}")

    def _logpmf(self, k: Array) -> Array:
        if self._atom is not None:
            return np.where(k == self._atom, 0, -np.inf)
        return self._distributions.logpmf(k, self._distributions.all_rows)

    def _sf(self, k: Array) -> Array:
        if self._atom is not None:
            return (k < self._atom).astype(float)
        return self._distributions.sf(k, self._distributions.all_rows)

    def _cdf(self, k: Array) -> Array:
        cdf = 1 - self._sf(k)
        small = cdf < _SMALL_HEAD
        if small.any() and self._atom is None:
            cdf[small] = np.exp(self._log_head(k[small]))
        return cdf

    def _logsf(self, k: Array) -> Array:
        distributions, logs = self._distributions, super()._logsf(k)
        tiny = (logs < _LOG_OF_A_TINY_TAIL) & (k < distributions.upper)
        if tiny.any() and self._atom is None:
            logs[tiny] = distributions.log_mass(
                k[tiny] + 1, distributions.upper, distributions.all_rows
            )
        return logs

    def _logcdf(self, k: Array) -> Array:
        sf = np.minimum(self._sf(k), 1)
        logs, small = np.log1p(-sf), sf > 0.5
        if small.any() and self._atom is None:
            logs[small] = self._log_head(k[small])
        return logs

    def _log_head(self, k: Array) -> Array:
        return self._distributions.log_mass(
            self._distributions.lower, k, self._distributions.all_rows
        )

    def _moment(self, order: int, centre: float) -> float:
        if self._atom is not None:
            return (self._atom - centre) ** order
        if order >= self._distributions.tail_index[0]:
            return math.inf
        return float(self._distributions.moment(order, centre)[0])

    def _draw(self, size: int, rng: np.random.Generator) -> Array:
        distributions = self._distributions
        if self._atom is not None:
            return np.full(size, self._atom)
        # The first value is decided apart: a spike there would spoil a rejection sampler.
        draws = np.repeat(distributions.lower, size)
        later = rng.random(size) < self._sf(distributions.lower)
        rows = np.zeros(np.count_nonzero(later), dtype=np.intp)
        draws[later] = distributions.draw_between(
            distributions.lower + 1, distributions.upper, rows, rng
        )
        return draws
