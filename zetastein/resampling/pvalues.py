"""P-values and critical values from simulated statistics, and their adjustment for many tests."""

import math
from dataclasses import dataclass
from typing import Protocol

import numpy as np

from zetastein._typing import Array
from zetastein.wording.notices import Notice, notice

# Small samples often repeat exactly, and a numerical search may then return statistics that
# differ by this much. They are ties.
_TIE = 1e-6
# A level times a number of resamples may miss a whole number by rounding error, but not by this.
ROUNDING = 1e-9


class Null(Protocol):
    def sf(self, x: float) -> float: ...

    def critical_value(self, significance: float) -> float: ...


@dataclass(frozen=True, eq=False)
class SimulatedNull:
    """The resamples' statistics, with the two methods that a limit distribution has too."""

    statistics: Array

    def sf(self, x: float) -> float:
        """The Monte Carlo p-value, (1 + #{T* ≥ x}) / (B + 1), ties included."""
        reaching = np.count_nonzero(self.statistics >= tie_floor(np.asarray(x)))
        return float((1 + reaching) / (self.statistics.size + 1))

    def critical_value(self, significance: float) -> float:
        """The ⌈B (1 - α)⌉-th smallest of the B statistics."""
        rank = max(math.ceil(self.statistics.size * (1 - significance) - ROUNDING), 1)
        return float(np.partition(self.statistics, rank - 1)[rank - 1])


def is_least_possible(pvalue: float, n_resamples: int) -> bool:
    """Whether no resample reached the sample, so that more might give a smaller p-value."""
    return round(pvalue * (n_resamples + 1)) == 1


def tie_floor(statistics: Array) -> Array:
    """The least value that counts as reaching each statistic."""
    return statistics * (1 - _TIE * np.sign(statistics))


def sample_pvalue(pooled: Array) -> float:
    """The p-value of the first of `pooled`, whose resamples are the rest."""
    return SimulatedNull(pooled[1:]).sf(pooled[0])


def monte_carlo_pvalues(pooled: Array) -> Array:
    """The p-value of each of `pooled`, with all the others as its resamples."""
    order, pvalues = np.argsort(pooled), np.empty(pooled.size)
    rising = pooled[order]
    pvalues[order] = (pooled.size - rising.searchsorted(tie_floor(rising))) / pooled.size
    return pvalues


def holm(pvalues: Array) -> Array:
    """Holm's adjusted p-values, which bound the chance of any false rejection."""
    order = np.argsort(pvalues)
    adjusted = np.empty(pvalues.size)
    adjusted[order] = np.maximum.accumulate(pvalues[order] * np.arange(pvalues.size, 0, -1))
    return np.minimum(adjusted, 1)


def benjamini_hochberg(pvalues: Array) -> Array:
    """Adjusted p-values that bound the expected share of false ones among the rejections."""
    order = np.argsort(-pvalues)
    adjusted = np.empty(pvalues.size)
    ranks = np.arange(pvalues.size, 0, -1)
    adjusted[order] = np.minimum.accumulate(pvalues[order] * pvalues.size / ranks)
    return adjusted


def resolution_warning(pvalues: int, resamples: int, significance: float) -> list[Notice]:
    """Whether even the least possible p-value is too large once Holm's method has adjusted it."""
    if pvalues / (resamples + 1) <= significance:
        return []
    figures = {"pvalues": pvalues, "resamples": resamples, "level": significance}
    return [notice("few-resamples.adjusted", **figures, wanted=math.ceil(pvalues / significance))]
