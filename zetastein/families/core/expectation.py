"""The mean of a user's own function, which need not be smooth, under one distribution."""

from collections.abc import Callable, Iterator

import numpy as np
from numpy.typing import ArrayLike

from zetastein._typing import Array
from zetastein.exceptions import warn
from zetastein.wording.notices import notice

_ONE_BY_ONE = 2.0**17
_STRETCHES = 1024
_FURTHEST = 1e150
# The sum is complete when a stage adds, and leaves, no more than rounding error.
_NEGLIGIBLE = 1e-15


def expectation(
    logpmf: Callable[[Array], Array],
    sf: Callable[[float], float],
    function: Callable[[Array], ArrayLike],
    first: float,
    last: float,
) -> tuple[float, float]:
    """Σ function(k) p(k) and Σ p(k) from `first` to `last`."""
    total = size = mass = 0.0
    for points, weights in _stages(first, min(last, _FURTHEST)):
        masses = np.exp(logpmf(points) + np.log(weights))
        terms = masses[masses > 0] * np.asarray(function(points[masses > 0]), dtype=float)
        added = np.abs(terms).sum()
        total, size, mass = total + terms.sum(), size + added, mass + masses.sum()
        if added <= _NEGLIGIBLE * size and sf(points.max()) <= _NEGLIGIBLE * mass:
            return float(total), float(mass)
    if first <= _FURTHEST < last:
        warn(notice("unsettled-sum", reach=_FURTHEST))
    return float(total), float(mass)


def _stages(first: float, last: float) -> Iterator[tuple[Array, Array]]:
    """Points and weights. Each stage reaches twice as far as the one before."""
    reach, size = _ONE_BY_ONE, last - first + 1
    if size > 0:
        points = first + np.arange(min(reach, size))
        yield points, np.ones(points.size)
    while reach < size:
        edges = np.unique(np.minimum(np.linspace(reach, 2 * reach, _STRETCHES + 1), size))
        widths = np.diff(edges)
        # Gauss's two points for a sum, rounded alike so that they stay symmetric.
        inset = np.rint((widths - 1) / 2 - np.sqrt((widths**2 - 1) / 12))
        yield first + np.append(edges[:-1] + inset, edges[1:] - 1 - inset), np.tile(widths / 2, 2)
        reach *= 2
