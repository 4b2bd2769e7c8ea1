"""The least and the largest values that functions take on a region around a minimum.

The region is where an `excess` stays below 1. Its edge is found along rays from the centre, in
coordinates that make it roughly a sphere. For each function and each side, a compass search then
turns the best ray: it moves while that gains, and shortens its stride when it does not. The stride
only shrinks, so the search ends. Every point that it reports lies in the region.
"""

from collections.abc import Callable
from dataclasses import dataclass
from itertools import product

import numpy as np

from zetastein._typing import Array

# In radians. Near a smooth extreme, the error is half the square of the last stride.
_FIRST_STRIDE, _LAST_STRIDE = 0.4, 0.005
# Each turn of a quick search tries these shares of its stride at once.
_STRIDES = np.array([1, 1 / 2, 1 / 4, 1 / 8])
_MOST_TURNS = 60
# A ray that is still inside at this many times the expected radius never leaves.
_ENDLESS = 1e4
_TOLERANCE = 1e-5
# So many rays cover a circle and a sphere to within this share of the radius.
_RAYS, _ROUGHLY = {2: 64, 3: 200}, 1e-2
_MOST_STEPS = 60
# Until a ray has left the region it has no bracket, and grows by this factor.
_GROWTH = 8


@dataclass(frozen=True)
class Region:
    """`excess` takes points (fields, k), and gives k numbers. It is 0 at the `centre` (fields, 1).

    Near there it is about |u|² at centre + `axes` @ u. No field falls below `least` (fields, 1).
    """

    excess: Callable[[Array], Array]
    centre: Array
    axes: Array
    least: Array
    quick: bool = False

    def extremes(self, functions: Callable[[Array], Array]) -> Array:
        """(functions, 2), where `functions` gives (functions, k). An endless side is infinite."""
        n_fields = len(self.centre)
        corners = np.array([each for each in product((-1, 0, 1), repeat=n_fields) if any(each)]).T
        rays = corners / np.linalg.norm(corners, axis=0)
        radii = self._edge(rays, np.ones(rays.shape[1]))
        found = self._heights(functions, rays, radii)
        # A *goal* is one side of one function, turned so that higher is better.
        goals, best = np.arange(len(found)), found.argmax(axis=1)
        ray, radius, height = rays[:, best], radii[best], found[goals, best]

        stride = np.full(goals.size, _FIRST_STRIDE if n_fields > 1 else 0)
        shares, axes = _STRIDES if self.quick else _STRIDES[:1], np.eye(n_fields)
        compass = np.kron(shares, np.hstack([axes, -axes]))  # (fields, moves)
        lengths = np.abs(compass).sum(axis=0)
        n_moves = compass.shape[1]
        for _ in range(_MOST_TURNS):
            live = np.flatnonzero((stride > _LAST_STRIDE) & np.isfinite(height))
            if not live.size:
                break
            own = live.repeat(n_moves)
            rays = ray[:, own] + stride[own] * np.tile(compass, live.size)
            rays /= np.linalg.norm(rays, axis=0)
            radii = self._edge(rays, radius[own])
            tried = self._heights(functions, rays, radii)[own, np.arange(own.size)]
            best = n_moves * np.arange(live.size) + tried.reshape(-1, n_moves).argmax(axis=1)
            # A move that hardly turns the ray can gain by rounding alone.
            taken = stride[live] * lengths[best % n_moves]
            turned = np.linalg.norm(rays[:, best] - ray[:, live], axis=0) > taken / 2
            gains = tried[best] > height[live]
            won, by = live[gains], best[gains]
            ray[:, won], radius[won], height[won] = rays[:, by], radii[by], tried[by]
            # A shorter move that beats a longer one has passed the extreme, or come near it.
            following = np.where(turned & (taken == stride[live]), taken, taken / 2)
            stride[live] = np.where(gains, following, stride[live] * shares[-1] / 2)
        low, high = np.split(height, 2)
        return np.column_stack([-low, high])

    def edge(self) -> Array:
        """Points (fields, k) all over the edge of a region in two or three fields."""
        rays = _even_rays(len(self.centre))
        return self._points(rays, self._edge(rays, np.ones(rays.shape[1]), _ROUGHLY))

    def _points(self, rays: Array, radii: Array) -> Array:
        """A ray that meets a bound slides along it."""
        return np.maximum(self.centre + self.axes @ (rays * radii), self.least)

    def _heights(self, functions: Callable[[Array], Array], rays: Array, radii: Array) -> Array:
        """(goals, k). What still rises at the end of an endless ray is infinite."""
        values, halfway = (functions(self._points(rays, each)) for each in (radii, radii / 2))
        heights, before = np.vstack([-values, values]), np.vstack([-halfway, halfway])
        heights[(radii >= _ENDLESS) & (heights > before)] = np.inf
        return np.where(np.isnan(heights), -np.inf, heights)

    def _edge(self, rays: Array, guess: Array, tolerance: float = _TOLERANCE) -> Array:
        """The radius at which each ray leaves, by the secant method inside a bracket.

        The root of the excess is nearly proportional to the radius, so few steps are needed.
        """
        radii, live = guess.copy(), np.arange(guess.size)
        inside, outside = np.zeros(guess.size), np.full(guess.size, np.inf)
        last_radius, last_root = np.zeros(guess.size), np.zeros(guess.size)
        for _ in range(_MOST_STEPS):
            now = radii[live]
            root = np.sqrt(np.maximum(self.excess(self._points(rays[:, live], now)), 0))
            inside[live] = low = np.where(root <= 1, now, inside[live])
            outside[live] = high = np.where(root <= 1, outside[live], now)
            with np.errstate(all="ignore"):
                secant = now + (1 - root) * (now - last_radius[live]) / (root - last_root[live])
            fallback = np.minimum((low + high) / 2, _GROWTH * now)
            following = np.where((low < secant) & (secant < high), secant, fallback)
            last_radius[live], last_root[live] = now, root

            on_edge = np.abs(root - 1) < tolerance
            # At a cliff, such as the end of the parameter space, only the bracket closes.
            closed = (high - low < tolerance * low) | (low >= _ENDLESS)
            radii[live] = np.where(
                on_edge, now, np.where(closed, low, np.minimum(following, _ENDLESS))
            )
            live = live[~(on_edge | closed)]
            if not live.size:
                break
        radii[live] = inside[live]
        return radii


def _even_rays(n_fields: int) -> Array:
    """Unit vectors (fields, k): evenly round a circle, or on Fibonacci's spiral over a sphere."""
    turn = (np.arange(_RAYS[n_fields]) + 0.5) / _RAYS[n_fields]
    if n_fields == 2:
        return np.array([np.cos(2 * np.pi * turn), np.sin(2 * np.pi * turn)])
    height, angle = 2 * turn - 1, np.pi * (1 + np.sqrt(5)) * np.arange(turn.size)
    return np.array([*(np.sqrt(1 - height**2) * [np.cos(angle), np.sin(angle)]), height])
