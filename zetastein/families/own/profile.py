"""Profile-likelihood intervals for a user's family, in which each parameter has its own position.

A *goal* is one side of one parameter. Its position is held at a grid of distances from the fit,
and the other parameters are fitted again. The first node at which the likelihood ratio is too large
and the node before it bracket the limit, and the next grid is laid between them.
"""

import numpy as np

from zetastein._typing import Array
from zetastein.families.core.distributions import FittedBatch
from zetastein.families.core.likelihood_fit import Limits, mean_loss
from zetastein.families.own.coordinates import EDGE, LAST_START
from zetastein.families.own.distributions import OwnDistributions
from zetastein.numerics.newton import Loss, minimise_rows

# Shares of the way to the bound. After three even grids a bracket is 1 / 500 of its distance.
_FIRST_GRID = 2.0 ** np.arange(-25, 1)
_EVEN_GRIDS = [np.linspace(0, 1, 9)[1:]] * 3


def profile_limits(fits: FittedBatch[OwnDistributions], critical: float) -> Limits:
    distributions = fits.distributions
    limits = np.array(
        [
            [_limit(fits, critical, field, bound) for bound in (-EDGE, EDGE)]
            for field in range(len(distributions.position))
        ]
    )
    known = distributions.take(np.zeros(2, dtype=int)).at(limits.reshape(-1, 2)).parameters
    return {name: (float(low), float(high)) for name, (low, high) in known.items()}


def _limit(fits: FittedBatch[OwnDistributions], critical: float, field: int, bound: float) -> float:
    """The position at which one parameter leaves the interval, on its way to a bound."""
    inside, below = fits.distributions.position[:, 0], 0.0  # a point, and the root of its ratio
    outside, beyond = bound, np.inf
    for grid in (_FIRST_GRID, *_EVEN_GRIDS):
        held = inside[field] + grid * (outside - inside[field])
        points, ratios = _best_with(fits, field, held, inside)
        roots = np.sqrt(np.maximum(ratios, 0) / critical)
        if (roots <= 1).all():
            return float(outside)
        first = int((roots > 1).argmax())
        outside, beyond = held[first], roots[first]
        if first:
            inside, below = points[:, first - 1], roots[first - 1]
    return float(inside[field] + (outside - inside[field]) * (1 - below) / (beyond - below))


def _best_with(
    fits: FittedBatch[OwnDistributions], field: int, held: Array, near: Array
) -> tuple[Array, Array]:
    """The best points (parameters, nodes) with one position `held`, and their likelihood ratios."""
    batch, distributions = fits.batch, fits.distributions

    def loss_of(nodes: Array) -> Loss:
        first = np.zeros(nodes.size, dtype=int)
        copies, samples = distributions.take(first), batch.gather(first)
        return lambda rest: mean_loss(copies.at(np.insert(rest, field, held[nodes], 0)), samples)

    others = np.delete(near, field)[:, None].repeat(held.size, axis=1)
    if others.size:
        starts, n = others.clip(-LAST_START, LAST_START)[None], batch.n.repeat(held.size)
        others, _ = minimise_rows(
            loss_of, lambda _, at: np.ones_like(at), starts, distributions.least[1:], n
        )
    losses = loss_of(np.arange(held.size))(others) - mean_loss(distributions, batch)
    return np.insert(others, field, held, 0), 2 * batch.n[0] * losses
