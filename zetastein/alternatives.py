"""The alternatives of Ebner and Hlubinka's power study, with exact samplers and uncut tails.

Each has the methods of `Zeta`: pmf, logpmf, cdf, sf, ppf and rvs.

Examples
--------
>>> from zetastein.alternatives import ZG
>>> ZG(2, 5, 0.8).pmf([1, 6, 7]).round(4)
array([0.6079, 0.0882, 0.0176])
"""

import math

import numpy as np
from scipy import special

from zetastein._typing import Array
from zetastein.distributions.base import CountDistribution
from zetastein.distributions.lerch import Lerch, Zeta
from zetastein.sample.parameters import LARGEST_EXACT, check_probability, check_real, check_whole

__all__ = ["GZ", "ZG", "Geom", "Zigzag", "Zipf"]


class Geom(CountDistribution):
    """The geometric law on 1, 2, … with the mean of Zeta(s), for s > 2."""

    def __init__(self, s: float) -> None:
        self.s = check_real("Zeta(s) has a mean to match only for s > 2, so s", s, above=2)
        # log(1 - p) for p = ζ(s) / ζ(s - 1), from the sums without their first term.
        failure = (special.zetac(s - 1) - special.zetac(s)) / special.zeta(s - 1)
        self._rate = -math.log(max(failure, 1e-300))

    def __repr__(self) -> str:
        return f"Geom({self.s:g})"

    def _logpmf(self, k: Array) -> Array:
        return math.log(-math.expm1(-self._rate)) - self._rate * (k - 1)

    def _sf(self, k: Array) -> Array:
        return np.exp(-self._rate * k)

    def _draw(self, size: int, rng: np.random.Generator) -> Array:
        return 1 + np.floor(rng.standard_exponential(size) / self._rate)


class Zipf(Zeta):
    """Probabilities ∝ k^-s on 1 … N."""

    def __init__(self, s: float, N: int) -> None:
        self.N = check_whole("N", N)
        super().__init__(s, xmax=N)

    def __repr__(self) -> str:
        return f"Zipf({self.s:g}, {self.N})"


class _Splice(CountDistribution):
    """Exactly `head` on 1 … N; what remains is spread as N + a draw from `tail`."""

    def __init__(self, head: CountDistribution, N: int, tail: CountDistribution) -> None:
        self.N = check_whole("N", N, at_most=LARGEST_EXACT)
        self._head, self._tail, self._rest = head, tail, float(head.sf(N))

    def _logpmf(self, k: Array) -> Array:
        log_rest = math.log(self._rest) if self._rest else -math.inf
        beyond = log_rest + self._tail._logpmf(np.maximum(k - self.N, 1))
        return np.where(k <= self.N, self._head._logpmf(k), beyond)

    def _sf(self, k: Array) -> Array:
        beyond = self._rest * self._tail._sf(np.maximum(k - self.N, 1))
        return np.where(k <= self.N, self._head._sf(k), beyond)

    def _draw(self, size: int, rng: np.random.Generator) -> Array:
        draws = self._head._draw(size, rng)
        beyond = draws > self.N
        draws[beyond] = self.N + self._tail._draw(int(beyond.sum()), rng)
        return draws


class ZG(_Splice):
    """Exactly Zeta(s) on 1 … N, then a geometric tail ∝ q (1 - q)^(k - N - 1)."""

    def __init__(self, s: float, N: int, q: float) -> None:
        self.s, self.q = s, check_probability("q", q)
        super().__init__(Zeta(s), N, Lerch(0, rate=-math.log1p(-q)))

    def __repr__(self) -> str:
        return f"ZG({self.s:g}, {self.N}, {self.q:g})"


class GZ(_Splice):
    """Exactly Geom(s) on 1 … N, then a tail ∝ (k - N)^-s."""

    def __init__(self, s: float, N: int) -> None:
        self.s = s
        super().__init__(Geom(s), N, Zeta(s))

    def __repr__(self) -> str:
        return f"GZ({self.s:g}, {self.N})"


class Zigzag(CountDistribution):
    """Probabilities ∝ k^-s (1 + ε (-1)^k), for -1 < ε < 1."""

    def __init__(self, s: float, epsilon: float) -> None:
        self.s = check_real("s", s, above=1)
        self.epsilon = check_real("epsilon", epsilon, above=-1, below=1)
        self._zeta = Zeta(s)
        # The even values hold 2^-s of Zeta(s), and their halves are Zeta(s) again.
        self._even = 2.0**-self.s
        self._total = 1 + self.epsilon * (2 * self._even - 1)

    def __repr__(self) -> str:
        return f"Zigzag({self.s:g}, {self.epsilon:g})"

    def _tilt(self, k: Array) -> Array:
        # Floats beyond 2**53 are all even, but stand for both kinds alike.
        return 1 + self.epsilon * (1 - 2 * (k % 2)) * (k <= LARGEST_EXACT)

    def _logpmf(self, k: Array) -> Array:
        return self._zeta._logpmf(k) + np.log(self._tilt(k) / self._total)

    def _sf(self, k: Array) -> Array:
        above = self._zeta._sf(k)
        halves = self._zeta.sf(np.minimum(k, LARGEST_EXACT) // 2)
        even = np.where(k <= LARGEST_EXACT, self._even * halves, above / 2)
        return (above + self.epsilon * (2 * even - above)) / self._total

    def _draw(self, size: int, rng: np.random.Generator) -> Array:
        draws, pending = np.empty(size), np.arange(size)
        while pending.size:
            draws[pending] = self._zeta._draw(pending.size, rng)
            heights = rng.random(pending.size) * (1 + abs(self.epsilon))
            pending = pending[heights > self._tilt(draws[pending])]
        return draws
