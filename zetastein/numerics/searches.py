"""One-dimensional searches for every row of a batch: bracket on a grid, then refine."""

from collections.abc import Callable
from typing import TypeAlias

import numpy as np
from scipy import optimize
from scipy.optimize import elementwise

from zetastein._typing import Array

# Takes one position for each of the given rows, which are in rising order.
RowFunction: TypeAlias = Callable[[Array, Array], Array]

# Heights that agree to this share differ only by rounding, and so do roots to this one.
_EQUAL_HEIGHTS, _EQUAL_ROOTS = 1e-13, 1e-12
# A huge peak is placed to this share of itself, since floats no longer tell its neighbours apart.
_PEAK_TOLERANCE = 1e-9
# So many probes cut a bracket to a quarter in each round.
_PROBES = 9
# The search for all rows at once has an overhead that so few do not repay.
_FEW_ROWS = 2


def minimise(function: RowFunction, grid: Array, tolerance: float) -> tuple[Array, Array]:
    """Each row's minimiser, and whether it beats both ends of its `grid` (rows, points).

    The best grid point and its neighbours bracket a minimum, which Chandrupatla's method then
    narrows.
    """
    rows = np.arange(len(grid))
    heights = _on_grid(function, grid)
    best = heights.argmin(axis=1)
    position, least = grid[rows, best], heights[rows, best]
    inner = rows[(best > 0) & (best < grid.shape[1] - 1)]
    if inner.size:
        found = elementwise.find_minimum(
            function,
            tuple(grid[inner, best[inner] + side] for side in (-1, 0, 1)),
            args=(inner,),
            tolerances={"xatol": tolerance, "xrtol": tolerance, "frtol": _EQUAL_HEIGHTS},
        )
        better = found.f_x < least[inner]
        position[inner[better]], least[inner[better]] = found.x[better], found.f_x[better]
    return position, heights[:, [0, -1]].min(axis=1) > least


def find_root(function: RowFunction, grid: Array) -> tuple[Array, Array]:
    """Each row's root nearest the middle of its grid, and whether it has one.

    A row with no root gets the grid point where the function is nearest 0.
    """
    rows = np.arange(len(grid))
    heights = _on_grid(function, grid)
    crosses = np.sign(heights[:, :-1]) * np.sign(heights[:, 1:]) <= 0
    off_centre = np.abs(np.arange(crosses.shape[1]) - (crosses.shape[1] - 1) / 2)
    cell = np.where(crosses, off_centre, np.inf).argmin(axis=1)
    position = grid[rows, np.abs(heights).argmin(axis=1)]
    bracketed = rows[crosses.any(axis=1)]
    if bracketed.size <= _FEW_ROWS:
        for row in bracketed:
            ends = grid[row, cell[row] : cell[row] + 2], heights[row, cell[row] : cell[row] + 2]
            position[row] = _root_of_one(function, row, dict(zip(*ends, strict=True)))
    else:
        found = elementwise.find_root(
            function,
            tuple(grid[bracketed, cell[bracketed] + side] for side in (0, 1)),
            args=(bracketed,),
            tolerances={"xatol": _EQUAL_ROOTS, "xrtol": _EQUAL_ROOTS},
        )
        position[bracketed[found.success]] = found.x[found.success]
    return position, np.isin(rows, bracketed)


def _root_of_one(function: RowFunction, row: int, ends: dict[float, float]) -> float:
    """By Brent's method. `ends` has the bracket's two positions with their heights."""

    def height(x: float) -> float:
        return ends[x] if x in ends else function(np.array([x]), np.array([row]))[0]

    return optimize.brentq(height, *ends, xtol=_EQUAL_ROOTS, rtol=_EQUAL_ROOTS, disp=False)


def _on_grid(function: RowFunction, grid: Array) -> Array:
    return np.column_stack([function(column, np.arange(len(grid))) for column in grid.T])


def highest_whole(function: Callable[[Array], Array], probes: Array) -> Array:
    """For each row of rising whole `probes`, the whole number between them at which a function
    with one peak is highest.

    The best probe's neighbours bracket the peak. Each round shrinks that bracket fourfold.
    """
    rows, last = np.arange(len(probes)), probes.shape[1] - 1
    while True:
        best = function(probes).argmax(axis=1)
        peak = probes[rows, best]
        low = probes[rows, np.maximum(best - 1, 0)]
        high = probes[rows, np.minimum((probes <= peak[:, None]).sum(axis=1), last)]
        if (np.maximum(high - peak, peak - low) <= np.maximum(1, _PEAK_TOLERANCE * peak)).all():
            return peak
        inner = np.rint(np.linspace(low, high, _PROBES, axis=1))
        probes, last = np.sort(np.column_stack([inner, peak]), axis=1), inner.shape[1]
