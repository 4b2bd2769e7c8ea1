"""Many small minimisations at once, by Newton's method with bounds.

Each *row* is a problem of its own in a few unknowns, the *fields*. Every row takes its own steps,
so its answer does not depend on the other rows.

One step:

1. Central differences give the gradient and the Hessian, so the caller writes no derivatives.
2. The Hessian's eigenvalues are replaced by their absolute values. The quadratic model then has a
   least value, and the way to it leads downhill.
3. That least value is found inside the bounds, by trying each set of fields that could rest on one.
4. The step is halved until the loss falls.

The loss falls at every step and is bounded below, so the steps end. Near a proper minimum the model
is accurate, whole steps are taken, and the error is squared each time.
"""

from collections.abc import Callable
from functools import partial
from itertools import combinations, product
from typing import TypeAlias

import numpy as np

from zetastein._typing import Array

# From points (fields, rows) to losses (rows,).
Loss: TypeAlias = Callable[[Array], Array]

# Most fits take under ten steps. One that crawls along a ridge is given up after these.
_MOST_STEPS = 200
# By then a step has shrunk to a billionth, and rounding decides whether it helps.
_MOST_HALVINGS = 30
# In units of a field's scale. The first is about the fourth root of the rounding error, which
# balances that against the error of a second difference. It widens where the loss is flat.
_DIFFERENCE, _NARROWEST, _WIDEST = 1e-4, 1e-5, 1e-2
# Derivatives count only if their differences were at least this share of the width that was wanted.
_WIDE_ENOUGH = 1 / 30
# A row that cannot move tries again if its differences are to grow by this factor.
_MUCH_WIDER = 3
# In scales. No quadratic model holds further away than this.
_LONGEST_STEP = 8.0
# The least eigenvalue, as a share of the largest, so that a flat direction gives a finite step.
_FLATTEST = 1e-10
# The rounding error of a loss, as a share of its size.
_NOISE = 1e-13
# A row is done when its mean loss, and the sum of its n terms, can gain less than these.
_GAIN_OF_THE_MEAN, _GAIN_OF_THE_SUM = 1e-9, 1e-7
# One that rounding has stopped has still converged if the sum can gain less than this,
_GAIN_FORGONE = 1e-4
# or the mean less than so many times its noise.
_NOISES_FORGONE = 100
# A floor under the curvature, where the loss is flat in every direction.
_NO_CURVATURE = 1e-15


def minimise_rows(
    loss_of: Callable[[Array], Loss],
    scales_of: Callable[[Array, Array], Array],
    starts: Array,
    least: Array,
    n: Array,
    together: bool = False,
) -> tuple[Array, Array]:
    """Each row's best point (fields, rows), and whether its search converged (rows,).

    Parameters
    ----------
    loss_of : callable
        Takes some rows' numbers, and gives their `Loss`: a mean of `n` terms, or infinity.
    scales_of : callable
        Takes rows' numbers and points, and gives for each field a change that matters plainly.
    starts : ndarray of shape (starts, fields, rows)
        Each row begins at its best.
    least : ndarray of shape (fields, 1)
        The lower bounds, which may be minus infinity.
    n : ndarray of shape (rows,)
    together : bool
        Ask for the losses at several points in one call, with rows that repeat. That is faster
        where a call costs more than its arithmetic.
    """

    def losses_at(rows: Array, points: Array) -> Array:
        """From (k, fields, rows) to (k, rows)."""
        if not together:
            return np.array([loss_of(rows)(each) for each in points])
        return loss_of(np.tile(rows, len(points)))(np.hstack([*points])).reshape(len(points), -1)

    every = np.arange(n.size)
    starts = np.maximum(starts, least)
    losses = losses_at(every, starts)  # (starts, rows)
    point, loss = starts[losses.argmin(axis=0), :, every].T.copy(), losses.min(axis=0)
    differences = np.full(point.shape, _DIFFERENCE)
    converged, rows = np.zeros(n.size, dtype=bool), every

    for _ in range(_MOST_STEPS):
        here, used = point[:, rows], differences[:, rows]
        # A large loss has large rounding errors, so its differences must be wider.
        size = np.maximum(loss[rows], 1)
        unit = scales_of(rows, here) * np.sqrt(size)
        gradient, hessian = _derivatives(
            partial(losses_at, rows), here, loss[rows], unit, used, least
        )
        step = _newton_step(gradient / size, hessian / size, (least - here) / unit)
        gain = -(gradient * step).sum(axis=0)

        bends = np.sqrt(np.abs(np.diagonal(hessian).T) / size + _NO_CURVATURE**2)
        differences[:, rows] = wanted = np.clip(_DIFFERENCE / bends, _NARROWEST, _WIDEST)
        done = gain < np.minimum(_GAIN_OF_THE_MEAN, _GAIN_OF_THE_SUM / n[rows]) + _NOISE / 10 * size
        done &= (used > _WIDE_ENOUGH * wanted).all(axis=0)

        # The last step, which squares the error, is too small for the loss to judge.
        slack = np.where(done, _NOISE * size, 0)
        moved = _descend(loss_of, point, loss, rows, step * unit, least, slack)
        is_close = gain < _GAIN_FORGONE / n[rows] + _NOISES_FORGONE * _NOISE * size
        converged[rows] = done | (~moved & is_close)
        rows = rows[~done & (moved | (wanted > _MUCH_WIDER * used).any(axis=0))]
        if not rows.size:
            break

    # A bound that lies ever so far along a flat slope is as good as where the search stopped.
    for field in np.flatnonzero(np.isfinite(least)):
        edge = point.copy()
        edge[field] = least[field]
        on_edge = loss_of(every)(edge) <= loss + _NOISE * np.maximum(loss, 1)
        point[:, on_edge] = edge[:, on_edge]
    return point, converged


def _derivatives(
    losses_at: Callable[[Array], Array],
    point: Array,
    loss: Array,
    unit: Array,
    differences: Array,
    least: Array,
) -> tuple[Array, Array]:
    """The gradient (fields, rows) and the Hessian (fields, fields, rows), in the given units.

    Near a bound they are taken beside it, and the gradient is carried back by the Hessian.
    """
    n_fields = len(point)
    centre = np.maximum(point, least + unit * differences)
    identity = np.eye(n_fields)[:, :, None]
    axes = identity * unit * differences  # (fields, fields, rows): a small move along each field
    pairs = list(combinations(range(n_fields), 2))
    moves = np.array([*axes, *(axes[i] + axes[j] for i, j in pairs)])
    unmoved = [] if (centre == point).all() else [np.zeros_like(point)]
    losses = losses_at(np.maximum(centre + np.array([*moves, *-moves, *unmoved]), least))
    middle = losses[-1] if unmoved else loss
    up, down = losses[: len(moves)], losses[len(moves) : 2 * len(moves)]
    with np.errstate(invalid="ignore"):
        bends = up + down - 2 * middle
        hessian = identity * bends[:n_fields]
        for both, (i, j) in zip(bends[n_fields:], pairs, strict=True):
            # The bend along a diagonal is that along both axes, and twice the mixed one.
            hessian[i, j] = hessian[j, i] = (both - bends[i] - bends[j]) / 2
        hessian /= differences * differences[:, None]
        gradient = (up - down)[:n_fields] / (2 * differences) + (
            hessian * (point - centre) / unit
        ).sum(axis=1)
    # A row with no derivatives goes nowhere, and is reported as not converged.
    known = np.isfinite(gradient).all(axis=0)
    return np.where(known, gradient, np.nan), np.where(known, hessian, 1)


def _newton_step(gradient: Array, hessian: Array, room: Array) -> Array:
    """The step (fields, rows) to the model's least value. No field falls by more than -room."""
    sizes, directions = np.linalg.eigh(hessian.T)
    sizes = np.abs(sizes)
    sizes = np.maximum(sizes, _FLATTEST * sizes.max(axis=1, keepdims=True) + _NO_CURVATURE)
    convex = (directions * sizes[:, None, :]) @ directions.transpose(0, 2, 1)
    slope, room = np.nan_to_num(gradient.T), room.T  # (rows, fields)

    best = np.linalg.solve(convex, -slope[:, :, None])[:, :, 0]
    # The model is convex, so only a step that would cross a bound needs another.
    if (crossing := ~(best >= room).all(axis=1)).any():
        best[crossing] = _step_to_a_bound(convex[crossing], slope[crossing], room[crossing])
    return best.T / np.maximum(np.abs(best).max(axis=1) / _LONGEST_STEP, 1)


def _step_to_a_bound(convex: Array, slope: Array, room: Array) -> Array:
    """The best step (rows, fields) among those in which some fields rest on their bounds."""
    best, lowest = np.zeros_like(slope), np.zeros(len(slope))
    may_rest = [(False, True) if bounded else (False,) for bounded in np.isfinite(room[0])]
    for resting in filter(any, product(*may_rest)):
        # A field that rests on its bound gets the equation step = room.
        matrix = np.where(np.array(resting)[:, None], np.eye(len(resting)), convex)
        step = np.linalg.solve(matrix, np.where(resting, room, -slope)[:, :, None])[:, :, 0]
        step = np.where(resting, room, step)
        model = (step * (slope + (convex * step[:, None, :]).sum(axis=2) / 2)).sum(axis=1)
        better = (step >= room).all(axis=1) & (model < lowest)
        best[better], lowest[better] = step[better], model[better]
    return best


def _descend(
    loss_of: Callable[[Array], Loss],
    point: Array,
    loss: Array,
    rows: Array,
    step: Array,
    least: Array,
    slack: Array,
) -> Array:
    """Move `point` and `loss` in place, halving each step until it helps. Says which rows moved.

    A row with `slack` may rise by that much, and gets one try.
    """
    moved, trying = np.zeros(rows.size, dtype=bool), np.arange(rows.size)
    for halvings in range(_MOST_HALVINGS):
        at = rows[trying]
        trial = np.maximum(point[:, at] + step[:, trying] / 2**halvings, least)
        reached = loss_of(at)(trial)
        helps = reached < loss[at] + slack[trying]
        point[:, at[helps]], loss[at[helps]] = trial[:, helps], reached[helps]
        moved[trying[helps]] = True
        trying = trying[~helps & (slack[trying] == 0)]
        if not trying.size:
            break
    return moved
