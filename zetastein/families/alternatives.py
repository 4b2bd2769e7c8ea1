"""The alternatives of Ebner and Hlubinka's power study."""

import math
from abc import abstractmethod

import numpy as np
from scipy import special

from zetastein._typing import Array
from zetastein.families.core.frozen import CountDistribution
from zetastein.families.lerch.family import Lerch, Zeta
from zetastein.numerics import floats
from zetastein.sample.checks import LARGEST_EXACT, check_probability, check_real, check_whole


class Geom(CountDistribution):
    """The geometric distribution on 1, 2, … with the mean of Zeta(s).

    Parameters
    ----------
    s : float
        Above 2.

    Attributes
    ----------
    s
        As given.

    Notes
    -----
    p(k) = q (1 - q)^(k - 1), with q = ζ(s) / ζ(s - 1).

    References
    ----------
    Ebner and Hlubinka (2025), A goodness-of-fit test for the Zeta distribution with unknown
    parameter.

    Examples
    --------
    >>> from zetastein import alternatives
    >>> alternatives.Geom(3).pmf([1, 2]).round(4)
    array([0.7308, 0.1967])
    """

    def __init__(self, s: float) -> None:
        self.s = check_real("Zeta(s) has a mean to match only for s > 2, so s", s, above=2)
        # log(1 - p) for p = ζ(s) / ζ(s - 1), from the sums without their first term.
        failure = (special.zetac(s - 1) - special.zetac(s)) / special.zeta(s - 1)
        self._rate = -math.log(max(failure, floats.TINY))

    def __repr__(self) -> str:
        return f"Geom({self.s:g})"

    def _logpmf(self, k: Array) -> Array:
        return math.log(-math.expm1(-self._rate)) - self._rate * (k - 1)

    def _sf(self, k: Array) -> Array:
        return np.exp(-self._rate * k)

    def _logsf(self, k: Array) -> Array:
        return -self._rate * k

    def _moment(self, order: int, centre: float) -> float:
        return Lerch(0, rate=self._rate)._moment(order, centre)

    def _draw(self, size: int, rng: np.random.Generator) -> Array:
        return 1 + np.floor(rng.standard_exponential(size) / self._rate)


class Zipf(Zeta):
    """The Zeta distribution cut off at N.

    Parameters
    ----------
    s : float
    N : int

    Attributes
    ----------
    s, N
        As given.

    Notes
    -----
    p(k) ∝ k^-s on 1 … N.

    References
    ----------
    Ebner and Hlubinka (2025), A goodness-of-fit test for the Zeta distribution with unknown
    parameter.

    Examples
    --------
    >>> from zetastein import alternatives
    >>> alternatives.Zipf(1, 2).pmf([1, 2]).round(4)
    array([0.6667, 0.3333])
    """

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

    def _logsf(self, k: Array) -> Array:
        beyond = np.log(self._rest) + self._tail._logsf(np.maximum(k - self.N, 1))
        return np.where(k <= self.N, self._head._logsf(k), beyond)

    def _moment(self, order: int, centre: float) -> float:
        head = (1 - self._rest) * self._head_alone()._moment(order, centre)
        return head + self._tail._moment(order, centre - self.N) * max(
            self._rest, floats.LEAST_POSITIVE
        )

    @abstractmethod
    def _head_alone(self) -> Lerch:
        """The distribution given that X ≤ N."""

    def _draw(self, size: int, rng: np.random.Generator) -> Array:
        draws = self._head._draw(size, rng)
        beyond = draws > self.N
        draws[beyond] = self.N + self._tail._draw(int(beyond.sum()), rng)
        return draws


class ZG(_Splice):
    """A Zeta head with a geometric tail.

    Parameters
    ----------
    s : float
    N : int
    q : float

    Attributes
    ----------
    s, N, q
        As given.

    Notes
    -----
    Exactly Zeta(s) on 1 … N. The rest is spread as q (1 - q)^(k - N - 1).

    References
    ----------
    Ebner and Hlubinka (2025), A goodness-of-fit test for the Zeta distribution with unknown
    parameter.

    Examples
    --------
    >>> from zetastein import alternatives
    >>> alternatives.ZG(2, 5, 0.8).pmf([1, 6, 7]).round(4)
    array([0.6079, 0.0882, 0.0176])
    """

    def __init__(self, s: float, N: int, q: float) -> None:
        self.s, self.q = s, check_probability("q", q)
        super().__init__(Zeta(s), N, Lerch(0, rate=-math.log1p(-q)))

    def __repr__(self) -> str:
        return f"ZG({self.s:g}, {self.N}, {self.q:g})"

    def _head_alone(self) -> Lerch:
        return Zeta(self.s, xmax=self.N)


class GZ(_Splice):
    """A geometric head with a Zeta tail.

    Parameters
    ----------
    s : float
    N : int

    Attributes
    ----------
    s, N
        As given.

    Notes
    -----
    Exactly Geom(s) on 1 … N. The rest is spread as (k - N)^-s / ζ(s).

    References
    ----------
    Ebner and Hlubinka (2025), A goodness-of-fit test for the Zeta distribution with unknown
    parameter.

    Examples
    --------
    >>> from zetastein import alternatives
    >>> alternatives.GZ(3, 1).pmf([1, 2]).round(4)
    array([0.7308, 0.224 ])
    """

    def __init__(self, s: float, N: int) -> None:
        self.s = s
        super().__init__(Geom(s), N, Zeta(s))

    def __repr__(self) -> str:
        return f"GZ({self.s:g}, {self.N})"

    def _head_alone(self) -> Lerch:
        return Lerch(0, xmax=self.N, rate=Geom(self.s)._rate)


class Zigzag(CountDistribution):
    """The Zeta distribution with even and odd values out of balance.

    Parameters
    ----------
    s : float
    epsilon : float
        Between -1 and 1.

    Attributes
    ----------
    s, epsilon
        As given.

    Notes
    -----
    p(k) ∝ k^-s (1 + ε (-1)^k).

    References
    ----------
    Ebner and Hlubinka (2025), A goodness-of-fit test for the Zeta distribution with unknown
    parameter.

    Examples
    --------
    >>> from zetastein import alternatives
    >>> alternatives.Zigzag(2, 0.5).pmf([1, 2]).round(4)
    array([0.4053, 0.304 ])
    """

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

    def _moment(self, order: int, centre: float) -> float:
        whole = self._zeta._moment(order, centre)
        if math.isinf(whole):
            return whole
        even = self._even * 2**order * self._zeta._moment(order, centre / 2)
        return (whole + self.epsilon * (2 * even - whole)) / self._total

    def _draw(self, size: int, rng: np.random.Generator) -> Array:
        draws, pending = np.empty(size), np.arange(size)
        while pending.size:
            draws[pending] = self._zeta._draw(pending.size, rng)
            heights = rng.random(pending.size) * (1 + abs(self.epsilon))
            pending = pending[heights > self._tilt(draws[pending])]
        return draws
