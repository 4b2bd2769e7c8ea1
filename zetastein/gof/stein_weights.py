"""Quadrature over t for the Stein statistic's weight.

The variable is y = log(-log t). There a value x acts near y = -log x with the same shape
whatever its size. Nodes come in blocks, from t near 0 towards t near 1, so that a statistic
takes only as many as its sample needs.
"""

import math
from collections.abc import Callable
from dataclasses import dataclass, field
from itertools import pairwise

import numpy as np
from scipy import integrate

from zetastein._typing import Array
from zetastein.exceptions import InputError
from zetastein.numerics import floats

# The first node is t = 2e-9, which is near enough to 0 for any β up to this.
_TOP = 3.0
LARGEST_BETA = 1000
_PANEL_NODES = np.polynomial.legendre.leggauss(16)[0]
_MOMENTS_TO_WEIGHTS = np.linalg.inv(np.polynomial.chebyshev.chebvander(_PANEL_NODES, 15).T)
_NODES = 16
# The trapezoid rule's step in y, for β up to the second. A larger β narrows the peak as 1 / √β.
_STEP, _MODERATE_BETA = 0.22, 10
# A user's weight must be positive at one of these.
_CHECKED_AT = np.linspace(0.0005, 0.9995, 1000)
# Polynomials in t stop oscillating once 1 - t is below e^-9.
_SMOOTH_BELOW = -9
# The relative error asked of a panel's integral, and the splits allowed for it.
_TOLERANCE, _MOST_SPLITS = 1e-11, 200
# 1 - t has the error 1e-15, which is most of it from y = -32 on.
_ERROR_OF_T, _NO_DIGITS = 1e-15, 32


@dataclass(frozen=True)
class PowerWeight:
    """w(t) = (1 - t)^β, by the trapezoid rule, whose error here is about 1e-10."""

    beta: float

    def __str__(self) -> str:
        return f"beta = {self.beta:g}"

    @property
    def vanishing(self) -> float:
        """The power of 1 - t that bounds the weight near t = 1."""
        return self.beta

    @property
    def grid(self) -> float:
        """The step. Weights with the same grid have the same nodes."""
        return _STEP / math.ceil(math.sqrt(max(self.beta, 1) / _MODERATE_BETA))

    def nodes(self, block: int) -> Array:
        return _TOP - self.grid * np.arange(_NODES * block, _NODES * (block + 1))

    def blocks_to(self, y: Array) -> Array:
        """How many blocks it takes to pass each y."""
        return np.floor(((_TOP - y) / self.grid + 1) / _NODES).astype(int) + 1

    def weights(self, block: int) -> Array:
        """ω with ∫ f w dt ≈ Σ ω f |dt/dy| over the nodes of all blocks."""
        return self.grid * self._at(self.nodes(block))

    def fine_rule(self, lowest: float, subdivisions: int) -> tuple[Array, Array]:
        """Nodes and weights down to `lowest`, closer together, for integrands that oscillate."""
        step = self.grid / (2 * subdivisions)
        y = np.arange(_TOP + 1, lowest, -step)
        return y, step * self._at(y)

    def _at(self, y: Array) -> Array:
        return (-np.expm1(-np.exp(y))) ** self.beta


@dataclass(frozen=True, eq=False)
class FunctionWeight:
    """Any integrable w(t), with jumps and poles allowed.

    The smooth factor is interpolated on panels, and w is integrated against each interpolating
    polynomial adaptively.
    """

    function: Callable[..., float | Array]
    _blocks: dict[int, Array] = field(default_factory=dict, repr=False)
    vanishing = -0.9
    grid = "panels"

    def __post_init__(self) -> None:
        if not callable(self.function):
            raise InputError(f"weight must be a function of t, or None; got {self.function!r}.")
        if not max(self._value(t) for t in _CHECKED_AT):
            raise InputError("weight is 0 on (0, 1). Give a function that is positive there.")

    def __str__(self) -> str:
        return f"weight = {getattr(self.function, '__name__', self.function)}"

    def nodes(self, block: int) -> Array:
        return _panel_nodes(_block_edges(block))

    def blocks_to(self, y: Array) -> Array:
        return np.floor(_TOP - y).astype(int) + 1

    def weights(self, block: int) -> Array:
        if block not in self._blocks:
            self._blocks[block] = self._weights(_block_edges(block))
        return self._blocks[block]

    def fine_rule(self, lowest: float, subdivisions: int) -> tuple[Array, Array]:
        fine = np.arange(_TOP + 1, _SMOOTH_BELOW, -0.5 / subdivisions)
        edges = np.concatenate([fine, np.arange(_SMOOTH_BELOW, lowest - 1, -1)])
        return _panel_nodes(edges), self._weights(edges)

    def _weights(self, edges: Array) -> Array:
        return np.concatenate([self._panel(top, bottom) for top, bottom in pairwise(edges)])

    def _value(self, t: float) -> float:
        value = float(self.function(np.float64(min(t, floats.BELOW_ONE))))
        if not 0 <= value < math.inf:
            raise InputError(
                f"weight({t:.6g}) is {value}. Give a function that is finite and not negative "
                "for 0 < t < 1."
            )
        return value

    def _panel(self, top: float, bottom: float) -> Array:
        middle, half = (top + bottom) / 2, (top - bottom) / 2

        def moments(position: float) -> Array:
            weight = self._value(math.exp(-math.exp(middle - half * position)))
            return weight * np.cos(np.arange(_PANEL_NODES.size) * math.acos(position))

        # Near t = 1 the argument of w has few digits left, and more work would gain nothing.
        tolerance = max(_TOLERANCE, _ERROR_OF_T * math.exp(min(-middle, _NO_DIGITS)))
        integrals = integrate.quad_vec(moments, -1, 1, epsrel=tolerance, limit=_MOST_SPLITS)[0]
        return half * (_MOMENTS_TO_WEIGHTS * integrals).sum(axis=1)


def _block_edges(block: int) -> Array:
    return _TOP - np.arange(block, block + 2)


def _panel_nodes(edges: Array) -> Array:
    return (edges[:-1, None] + np.diff(edges)[:, None] * (1 + _PANEL_NODES) / 2).ravel()
