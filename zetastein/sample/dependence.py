"""How much more a sum over a series or over clusters varies than one of independent terms."""

import math
from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple, Self

import numpy as np
from scipy import special

from zetastein._typing import Array
from zetastein.exceptions import InputError
from zetastein.sample.seasons import lagged_products, season_of
from zetastein.wording.text import say

# A longer series is added up in this many blocks, which leaves the variance of its sums as it is.
_MOST_BLOCKS = 1 << 14
# Blocks cost a series with no season some degrees of freedom, and no validity.
_FALSE_SEASONS = 1e-3
# The log of the chance below which a sorted order is taken for the work of sorting.
_SORTED_BY_CHANCE = math.log(1e-6)
# A function that keeps less than this share of its sum of squares when centred is a constant.
_ROUNDING = 1e-20
# Centring is taken to leave at least this share of a variance. A series that short is warned of.
_LEAST_LEFT = 0.25


class Effect(NamedTuple):
    """A design effect, and the degrees of freedom of its estimate."""

    size: float = 1.0
    freedom: float = np.inf

    def at(self, level: float) -> float:
        """The size that makes a normal test at this two-sided level Student's."""
        if np.isinf(self.freedom):
            return self.size
        ratio = special.stdtrit(self.freedom, level / 2) / special.ndtri(level / 2)
        return float(self.size * ratio**2)

    def pvalue(self, chi_square: float, degrees: int = 1) -> float:
        """For a statistic that would be χ² if the observations were independent."""
        if np.isinf(self.freedom):
            return float(special.chdtrc(degrees, chi_square / self.size))
        return float(special.fdtrc(degrees, self.freedom, chi_square / self.size / degrees))


@dataclass(frozen=True, eq=False)
class Dependence:
    """`counts[i]` observations of `values[entries[i]]` lie in the cluster or block `units[i]`."""

    values: Array
    entries: Array
    units: Array
    counts: Array
    ordered: bool

    @classmethod
    def of(cls, observations: Array, values: Array, clusters: Array | None) -> Self:
        """`values` are the distinct observations. With no `clusters` they are a series."""
        n = observations.size
        if clusters is None:
            check_not_sorted(observations)
        units = np.arange(n) // _block_length(observations) if clusters is None else clusters
        cells, counts = np.unique(
            units * values.size + values.searchsorted(observations), return_counts=True
        )
        return cls(values, cells % values.size, cells // values.size, counts, clusters is None)

    @property
    def n_units(self) -> int:
        return int(self.units[-1]) + 1

    @cached_property
    def memory(self) -> int:
        """The pairs of lags over which a series' ranks are alike. A sparse tail hides that."""
        counts = np.bincount(self.entries, self.counts)
        ranks = counts.cumsum() - (counts + counts.sum()) / 2
        return _initial_sequence(_lagged_products(self.totals(self.values, ranks))[1]).size

    def independent_stretches(self, values: Array) -> float:
        """How often a series outlasts its memory, or how many equal clusters the values fill."""
        if self.ordered:
            return self.n_units / _window(self.memory)
        sizes = self.totals(values, np.ones(values.size))
        return float(sizes.sum() ** 2 / (sizes @ sizes))

    def bursts(self, least: int) -> tuple[int, float]:
        """The observations of `least` or more, and how many independent visits they make."""
        counts, high = np.bincount(self.entries, self.counts), self.values >= least
        n = int(counts @ high)
        return n, n / self.effect(self.values, counts, 1.0 * high).size

    def totals(self, values: Array, f: Array) -> Array:
        """Each unit's sum of a function that is f at the given values, and 0 at all others."""
        whole = np.zeros(self.values.size)
        whole[self.values.searchsorted(values)] = f
        return np.bincount(self.units, self.counts * whole[self.entries])

    def effect(self, values: Array, counts: Array, f: Array) -> Effect:
        """That of f, centred on the given part of the table. It is at least 1."""
        centred = f - counts @ f / counts.sum()
        if not (independent := float(counts @ centred**2)) > _ROUNDING * (counts @ f**2):
            return Effect()
        totals = self.totals(values, centred)
        if self.ordered:
            variance, freedom = _of_series(totals, self.memory)
        else:
            shares = self.totals(values, np.ones(values.size)) / counts.sum()
            # Centring shrinks a large cluster's total most. For equal ones this is G / (G - 1).
            variance = totals**2 @ (1 / (1 - shares)) if shares.max() < 1 else np.inf
            freedom = self.independent_stretches(values) - 1
        return Effect(float(np.clip(variance / independent, 1, counts.sum())), max(freedom, 1))


def _block_length(series: Array) -> int:
    """Whole seasons: what was alike a season apart is then alike in neighbouring blocks, where
    Geyer's sequence sees it."""
    season = season_of(series, _FALSE_SEASONS)
    return season * math.ceil(series.size / season / _MOST_BLOCKS)


def check_not_sorted(series: Array) -> None:
    """A few values, or nearly equal ones, may be in order by chance."""
    if not ((series[1:] >= series[:-1]).all() or (series[1:] <= series[:-1]).all()):
        return
    counts = np.unique(series, return_counts=True)[1]
    if special.gammaln(counts + 1).sum() - special.gammaln(series.size + 1) < _SORTED_BY_CHANCE:
        raise InputError(
            say(
                "This series is sorted, so its order of observation is lost. As a series it would "
                "count as a few observations, and almost any distribution would pass. Give the "
                "values in the order in which they occurred, or as a plain list, without "
                "`Ordered(values)`."
            )
        )


def _of_series(totals: Array, memory: int) -> tuple[float, float]:
    """By Geyer's sequence or over the whole memory, with the share that centring takes put back."""
    square, pairs = _lagged_products(totals)
    initial = _initial_sequence(pairs)
    window = _window(max(initial.size, memory))
    variance = 2 * max(initial.sum(), pairs[:memory].sum()) - square
    return variance / max(1 - window / totals.size, _LEAST_LEFT), totals.size / window


def _lagged_products(totals: Array) -> tuple[float, Array]:
    """Their sum at lag 0, and at the lags 0 and 1, 2 and 3, and so on."""
    products = lagged_products(totals, totals.size + totals.size % 2)
    return products[0], products[::2] + products[1::2]


def _initial_sequence(pairs: Array) -> Array:
    falling = np.minimum.accumulate(pairs)
    return falling[falling > 0]


def _window(pairs: int) -> int:
    """The lags on both sides."""
    return max(4 * pairs - 1, 1)
