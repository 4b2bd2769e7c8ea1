"""P-values and critical values from simulated statistics."""

import math

import numpy as np

from zetastein._typing import Array

# Small samples often repeat exactly, and a numerical search may then return statistics that
# differ by this much. They are ties.
_TIE = 1e-6


def tie_floor(statistics: Array) -> Array:
    """The least value that counts as reaching each statistic."""
    return statistics * (1 - _TIE * np.sign(statistics))


def share_reaching(pooled: Array, statistics: Array) -> Array:
    """The share of `pooled` that is at least as large as each statistic, ties included."""
    return (pooled.size - np.searchsorted(np.sort(pooled), tie_floor(statistics))) / pooled.size


def own_pvalues(pooled: Array) -> Array:
    """`share_reaching` for every one of `pooled`, which is several times faster in order."""
    order, shares = np.argsort(pooled), np.empty(pooled.size)
    shares[order] = share_reaching(pooled[order], pooled[order])
    return shares


def critical_value(null: Array, significance: float) -> float:
    """The ⌈B (1 - α)⌉-th smallest of B simulated statistics."""
    rank = max(math.ceil(null.size * (1 - significance) - 1e-9), 1)
    return float(np.partition(null, rank - 1)[rank - 1])


def holm(pvalues: Array) -> Array:
    """Holm's adjusted p-values, which bound the chance of any false rejection."""
    order = np.argsort(pvalues)
    adjusted = np.empty(pvalues.size)
    adjusted[order] = np.maximum.accumulate(pvalues[order] * np.arange(pvalues.size, 0, -1))
    return np.minimum(adjusted, 1)


def resolution_warning(pvalues: int, resamples: int, significance: float) -> list[str]:
    """Whether even the least possible p-value is too large once it is adjusted."""
    if pvalues / (resamples + 1) <= significance:
        return []
    return [
        f"With {pvalues:,} p-values and {resamples:,} resamples, no adjusted p-value can reach "
        f"{significance:g}. Use at least {math.ceil(pvalues / significance):,} resamples."
    ]
