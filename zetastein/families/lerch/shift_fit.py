"""The shift v of the Zipf–Mandelbrot and Lerch distributions, by its profile likelihood.

The profile follows ridges that defeat a joint search. A fit costs much the same for one row as
for hundreds, so several shifts of each sample are fitted as the rows of one batch.
"""

from collections.abc import Callable

import numpy as np

from zetastein._typing import Array
from zetastein.families.core.distributions import FittedBatch
from zetastein.families.lerch.distributions import LerchDistributions
from zetastein.families.lerch.exponent_fit import better_of, mean_log_likelihood
from zetastein.numerics import far, floats
from zetastein.sample.table import Batch

# Takes the batch, its support, the shifts, and distributions to start from, if any.
FixedShiftFit = Callable[
    [Batch, Array, Array, Array, LerchDistributions | None], LerchDistributions
]

# Shares of the way from the grid's centre to either end, closer together near the centre.
_GRID = np.array([0.07, 0.17, 0.33, 0.6, 1])
# Central differences in log(xmin + v), wide enough to stand clear of each fit's own error.
_STENCIL = np.array([-1e-3, 0, 1e-3])
_TOLERANCE = 1e-6
# Bisection alone would reach the tolerance in half as many.
_MOST_STEPS = 60
# Larger batches leave the processor's cache, so their shifts are fitted one after another.
_ENTRIES_AT_ONCE = 1 << 19
# The rounding error of a loss, as a share of it.
_NOISE = 1e-14
# The peak is a true one if its log-likelihood is this far above both ends of the grid.
_ABOVE_THE_ENDS = 1e-6
# The least base xmin + v, and the least share of xmin that the sum can still resolve.
_LEAST_BASE, _LEAST_SHARE = 1e-6, 1e-12
# In logarithms: the grid's centre leaves this room below it, and stays among 64-bit values.
_ROOM, _FURTHEST_CENTRE = 3, 40
# The grid reaches so many times the typical distance, and at least so many times xmin.
_TIMES_TYPICAL, _TIMES_XMIN = 1e6, 100


def fit_shift(
    batch: Batch, lower: Array, upper: Array, fit: FixedShiftFit
) -> tuple[LerchDistributions, Array]:
    """Search log(xmin + v) for `fit`. Also says which rows' searches converged.

    A grid brackets the best shift. Newton's method, with bisection as its fallback, narrows that. A
    row whose best lies at an end of the grid is on a ridge, and has not converged.
    """

    def fit_at(
        points: Array, rows: Array, near: LerchDistributions | None
    ) -> tuple[Array, LerchDistributions]:
        """The losses at a row of points for each of `rows`, and each row's best distribution."""
        width, every = points.shape[1], np.arange(rows.size)
        if width > 1 and width * batch.lengths[rows].sum() > _ENTRIES_AT_ONCE:
            found = [fit_at(column[:, None], rows, near) for column in points.T]
            losses, distributions = np.hstack([each[0] for each in found]), found[0][1]
            for column, (_, other) in enumerate(found):
                at = np.flatnonzero(losses.argmin(axis=1) == column)
                distributions = distributions.put(at, other.take(at))
            return losses, distributions
        part, low = batch.gather(rows.repeat(width)), lower[rows].repeat(width)
        start = None if near is None else near.take(every.repeat(width))
        distributions = fit(
            part, low, upper[rows].repeat(width), np.exp(points.ravel()) - low, start
        )
        losses = -mean_log_likelihood(FittedBatch(part, distributions)).reshape(points.shape)
        return losses, distributions.take(every * width + losses.argmin(axis=1))

    grid, every = _grid(batch, lower), np.arange(len(batch))
    losses, distributions = fit_at(grid, every, None)
    best, least = losses.argmin(axis=1), losses.min(axis=1)
    rows = np.flatnonzero((best > 0) & (best < grid.shape[1] - 1))
    low, point, high = (grid[rows, best[rows] + side] for side in (-1, 0, 1))
    for _ in range(_MOST_STEPS):
        if not rows.size:
            break
        around, found = fit_at(point[:, None] + _STENCIL, rows, distributions.take(rows))
        better = np.flatnonzero(around.min(axis=1) < least[rows])
        distributions = distributions.put(rows[better], found.take(better))
        least[rows] = np.minimum(least[rows], around.min(axis=1))
        low, following, high, gain = _newton_step(low, point, high, around)
        moves = np.abs(following - point) > _TOLERANCE
        going = moves & (gain > _NOISE * least[rows])
        rows, low, point, high = (each[going] for each in (rows, low, following, high))
    converged = losses[:, [0, -1]].min(axis=1) > least + _ABOVE_THE_ENDS / batch.n
    return better_of(batch, distributions, fit(batch, lower, upper, 0.0 * lower, None)), converged


def _grid(batch: Batch, lower: Array) -> Array:
    """Points (rows, 11) around the sample's typical distance from xmin.

    They reach from a base xmin + v that is all but 0 to a million times that distance, where the
    distribution is geometric on every observed value.
    """
    least = np.log(np.maximum(_LEAST_BASE, _LEAST_SHARE * lower))[:, None]
    typical = batch.mean(far.log(batch.values - batch.spread(lower) + 1))[:, None]
    centre = np.clip(typical, least + _ROOM, _FURTHEST_CENTRE)
    largest = np.maximum(centre + np.log(_TIMES_TYPICAL), np.log(_TIMES_XMIN * lower)[:, None])
    below, above = centre - (centre - least) * _GRID[::-1], centre + (largest - centre) * _GRID
    return np.hstack([below, centre, above])


def _newton_step(low: Array, point: Array, high: Array, losses: Array) -> tuple[Array, ...]:
    """The bracket with the next point inside it, and a rough bound on what is left to gain."""
    down, middle, up = losses.T
    slope, bend = (up - down) / (2 * _STENCIL[2]), (up + down - 2 * middle) / _STENCIL[2] ** 2
    low, high = np.where(slope < 0, point, low), np.where(slope < 0, high, point)
    following = point - slope / np.maximum(bend, floats.ALL_BUT_ZERO)
    following = np.where((low <= following) & (following <= high), following, (low + high) / 2)
    return low, following, high, np.abs(slope * (following - point))
