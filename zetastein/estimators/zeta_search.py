"""The Zeta fits of all candidates for xmin at once, and bounds that spare most distances."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from zetastein._typing import Array
from zetastein.estimators.ks_distance import ks_sides
from zetastein.families.lerch.distributions import LerchDistributions
from zetastein.families.lerch.exponent_fit import solve_exponent
from zetastein.numerics import far
from zetastein.sample.checks import LARGEST_EXACT
from zetastein.sample.table import Batch, bounds_of, ranges

# So many stay in the processor's cache.
_POINTS_AT_ONCE = 1 << 15
# Each round probes so many times as many points, so all rounds cost little more than the last.
_GROWTH = 4


@dataclass(frozen=True, eq=False)
class Candidates:
    """Every candidate of every row, in order, with the Zeta distribution fitted to its tail.

    The tail of candidate i is the entries of `batch` from `start[i]` to the end of their row.
    """

    batch: Batch
    start: Array
    distributions: LerchDistributions

    @classmethod
    def of(cls, batch: Batch, upper: Array, given: Array | None) -> "Candidates":
        start, thresholds = candidate_entries(batch, upper, given)
        values, row = batch.values, batch.row[start]
        climbs = far.log_ratio(np.roll(values, -1), values) * (batch.at_least - batch.counts)
        sizes = batch.at_least[start]
        above_lower = batch.suffix_sum(climbs)[start] / sizes
        above_lower += far.log_ratio(values[start], thresholds)
        below_upper = None
        if np.isfinite(upper[0]):
            descents = batch.counts * far.log_ratio(batch.spread(upper), values)
            below_upper = batch.suffix_sum(descents)[start] / sizes
        s = solve_exponent(thresholds, upper[row] - thresholds, above_lower, below_upper)
        return cls(batch, start, LerchDistributions.zeta(s, thresholds, upper[row]))

    @cached_property
    def row(self) -> Array:
        return self.batch.row[self.start]

    @cached_property
    def sizes(self) -> Array:
        return self.batch.at_least[self.start]

    @cached_property
    def lengths(self) -> Array:
        return self.batch.last[self.row] - self.start + 1

    def distances(self, which: Array) -> Array:
        """The KS distance of the given candidates."""
        if not which.size:
            return np.empty(0)
        lengths = self.lengths[which]
        piece = np.cumsum(lengths) // _POINTS_AT_ONCE
        distances = np.empty(which.size)
        for part in np.split(np.arange(which.size), np.flatnonzero(np.diff(piece)) + 1):
            entries = ranges(self.start[which[part]], lengths[part])
            gaps = self._gaps(np.repeat(which[part], lengths[part]), entries)
            distances[part] = np.maximum.reduceat(gaps, bounds_of(lengths[part])[:-1])
        return distances

    def lower_bounds(self, which: Array, probes: int) -> Array:
        """The largest gap at a few quantiles of each tail: a lower bound of its KS distance."""
        start = self.start[which]
        last = start + self.lengths[which] - 1
        running, sizes, bounds = self._running, self.sizes[which], np.zeros(which.size)
        top = running[last]
        for share in (np.arange(probes) + 0.5) / probes:
            entries = np.minimum(np.maximum(running.searchsorted(top - share * sizes), start), last)
            np.maximum(bounds, self._gaps(which, entries), out=bounds)
        return bounds

    @cached_property
    def _running(self) -> Array:
        return np.cumsum(self.batch.counts, dtype=float)

    def best_distances(self) -> Array:
        """The KS distances, with infinity for candidates that cannot be their row's best.

        A candidate is dropped only when a lower bound of its distance exceeds a distance that
        another has achieved, so the winner is that of an exhaustive search.
        """
        row, lengths, noise = self.row, self.lengths, 0.5 / np.sqrt(self.sizes)
        distances, bounds = np.full(row.size, np.inf), np.zeros(row.size)
        best = np.full(len(self.batch), np.inf)
        alive, probes = np.arange(row.size), 1
        while alive.size:
            bounds[alive] = np.maximum(bounds[alive], self.lower_bounds(alive, probes))
            alive = alive[bounds[alive] <= best[row[alive]]]
            probes *= _GROWTH
            # Measure in full each row's likeliest winner, and tails too short to be worth probing.
            chosen = (
                lengths[alive] <= probes if probes > _GROWTH else np.zeros(alive.size, dtype=bool)
            )
            chosen[least_of_each_row(row[alive], (bounds + noise)[alive])] = True
            measured, alive = alive[chosen], alive[~chosen]
            distances[measured] = self.distances(measured)
            np.minimum.at(best, row[measured], distances[measured])
            alive = alive[bounds[alive] <= best[row[alive]]]
        return distances

    def _gaps(self, which: Array, entries: Array) -> Array:
        batch = self.batch
        x, counts, sizes = (
            batch.values[entries],
            batch.counts[entries],
            self.sizes[which],
        )
        pmf = np.exp(self.distributions.logpmf(x, which))
        sf = self.distributions.reaching(x, which, pmf) - pmf
        empirical_sf = (batch.at_least[entries] - counts) / sizes
        return np.maximum(*ks_sides(counts / sizes, empirical_sf, pmf, sf))


def candidate_entries(batch: Batch, upper: Array, given: Array | None) -> tuple[Array, Array]:
    """The first entry and the threshold of every candidate whose tail has two distinct values."""
    start, thresholds = np.arange(batch.values.size), batch.values
    if given is not None:
        through = np.searchsorted(given, batch.values, side="right")
        before = np.roll(through, 1)
        before[batch.first] = 0
        start = np.repeat(start, through - before)
        thresholds = given[ranges(before, through - before)]
    row = batch.row[start]
    # A support of two values is always fitted exactly, and would win every search.
    usable = (start < batch.last[row]) & (thresholds <= np.minimum(upper[row] - 2, LARGEST_EXACT))
    return start[usable], thresholds[usable]


def least_of_each_row(row: Array, scores: Array) -> Array:
    """The position of each row's least score; the first on a tie."""
    least = np.full(row.max(initial=0) + 1, np.inf)
    np.minimum.at(least, row, scores)
    ties = np.flatnonzero(scores == least[row])
    return ties[np.diff(row[ties], prepend=-1) > 0]
