"""Frequency tables: the one form in which a sample travels, alone or in a batch of many.

A *cell* is a single value or, in grouped data, a bin. It is known by its least value.
"""

import math
from collections.abc import Sequence
from dataclasses import dataclass, field, replace
from functools import cached_property
from typing import NamedTuple

import numpy as np

from zetastein._typing import Array
from zetastein.numerics import far
from zetastein.sample.checks import LARGEST_EXACT
from zetastein.sample.dependence import Dependence, Effect
from zetastein.storage import Stored


class Provenance(NamedTuple):
    """`doubts` are notices about the input. `n_unread` is what a file's reader left out, for lack
    of a number.

    `ranked` says that the values are the frequencies of a table of ranks, and `counted` that the
    reader counted "degrees", "words" or "labels".
    """

    doubts: tuple[str, ...] = ()
    n_unread: int = 0
    ranked: bool = False
    counted: str | None = None
    # What the reader warned of. A report repeats it.
    of_file: tuple[str, ...] = ()


class Cells(NamedTuple):
    """How finely a sample was recorded. Code that asks these questions serves either kind."""

    # The starts of all bins, empty ones too; the last is open. None for single values.
    bins: Array | None

    @property
    def grouped(self) -> bool:
        return self.bins is not None

    @property
    def starts(self) -> Array:
        if self.bins is None:
            raise TypeError("Single values are in no bins.")
        return self.bins

    def end_of(self, starts: Array) -> Array:
        """The largest value of each of these cells: infinite for an open bin."""
        if self.bins is None:
            return starts
        return np.append(self.bins - 1, np.inf)[self.bins.searchsorted(starts, "right")]

    def start_from(self, value: int) -> float:
        """The first cell that starts at this value or later: infinite if there is none."""
        if self.bins is None:
            return value
        later = self.bins[self.bins >= value]
        return int(later[0]) if later.size else math.inf

    def starts_among(self, values: Array) -> Array:
        return values if self.bins is None else np.intersect1d(values, self.bins)

    def n_bins(self, lower: Array, upper: Array) -> Array:
        """How many bins each support holds. Single values count as infinitely many."""
        if self.bins is None:
            return np.full(np.shape(lower), np.inf)
        return self.bins.searchsorted(upper, "right") - self.bins.searchsorted(lower)


@dataclass(frozen=True, eq=False)
class FrequencyTable(Stored):
    """Distinct values in rising order, and how often each occurs. Both are int64 arrays.

    In grouped data `bins` has the start of every bin, empty or not, and the last is open.
    `values` are then the starts of the occupied ones.
    """

    values: Array
    counts: Array
    bins: Array | None = field(default=None, kw_only=True)
    dependence: Dependence | None = field(default=None, kw_only=True)
    provenance: Provenance = field(default=Provenance(), kw_only=True)

    @property
    def n(self) -> int:
        """The number of observations."""
        return int(self.counts.sum())

    @property
    def cells(self) -> Cells:
        return Cells(self.bins)

    @property
    def grouped(self) -> bool:
        return self.cells.grouped

    def between(self, lower: int, upper: int | None = None) -> "FrequencyTable":
        """The part of the table from `lower` to `upper`, both included."""
        inside = self.values >= lower
        if upper is not None:
            inside &= self.values <= upper
        values, counts = self.values[inside], self.counts[inside]
        return FrequencyTable(values, counts, bins=self.bins, dependence=self.dependence)

    def without_largest(self, n: int) -> "FrequencyTable":
        """The table less its n largest observations."""
        above = self.counts[::-1].cumsum()[::-1] - self.counts
        counts = np.clip(self.counts + above - n, 0, self.counts)
        return replace(self.between(0), values=self.values[counts > 0], counts=counts[counts > 0])

    def effect(self, f: Array) -> Effect:
        """The design effect of a function, given at each value."""
        return self.dependence.effect(self.values, self.counts, f) if self.dependence else Effect()

    @property
    def kind_of_dependence(self) -> str | None:
        if self.dependence is None:
            return None
        return "series" if self.dependence.ordered else "clusters"

    @property
    def largest(self) -> int | None:
        """The largest value, or the end of the last occupied bin: None if that is open."""
        following = self.cells.start_from(int(self.values[-1]) + 1)
        return None if following == math.inf else int(following) - 1

    def bin_starts(self, lower: int, upper: int | None) -> Array:
        """The starts of the bins from `lower` to `upper`."""
        starts = self.cells.starts
        return starts[(starts >= lower) & (starts <= (upper or np.inf))]


def bin_label(start: int, end: int | None) -> str:
    if end is None:
        return f"{start}+"
    return f"{start}" if start == end else f"{start}-{end}"


def tabulate(values: Array, counts: Array | None = None) -> FrequencyTable:
    """Merge equal values. Values whose count is 0 do not occur, and get no entry."""
    if counts is None:
        distinct, totals = np.unique(values, return_counts=True)
        return FrequencyTable(distinct, totals.astype(np.int64))
    distinct, position = np.unique(values, return_inverse=True)
    totals = np.zeros(distinct.size, dtype=np.int64)
    np.add.at(totals, position, counts)
    return FrequencyTable(distinct[totals > 0], totals[totals > 0])


@dataclass(frozen=True, eq=False)
class Batch:
    """Row r is the table `values[bounds[r]:bounds[r + 1]]`, with the same slice of `counts`.

    An *entry* is one distinct value of one row. Rows are sorted and not empty. `values` are
    floats in the stored form of `far`; `exact` has an observed sample's own integers. In
    grouped data the values stand for the bins that start there, as in `FrequencyTable`.
    """

    values: Array
    counts: Array
    bounds: Array
    exact: Array | None = None
    bins: Array | None = None

    @classmethod
    def of(cls, table: FrequencyTable) -> "Batch":
        bounds = np.array([0, table.values.size])
        bins = None if table.bins is None else table.bins.astype(float)
        return cls(table.values.astype(float), table.counts, bounds, table.values, bins)

    @classmethod
    def from_padded(
        cls, blocks: Sequence[tuple[Array, Array]], bins: Array | None = None
    ) -> "Batch":
        """From (values, counts) matrices side by side, where a count of 0 marks padding."""
        counts = np.hstack([counts for _, counts in blocks])
        values = np.hstack([np.broadcast_to(values, c.shape) for values, c in blocks])
        used = np.flatnonzero(counts > 0)
        bounds = np.searchsorted(used, counts.shape[1] * np.arange(len(counts) + 1))
        return cls(values.take(used), counts.take(used), bounds, bins=bins)

    @classmethod
    def join(cls, batches: Sequence["Batch"]) -> "Batch":
        return cls(
            np.concatenate([batch.values for batch in batches]),
            np.concatenate([batch.counts for batch in batches]),
            bounds_of(np.concatenate([batch.lengths for batch in batches])),
            bins=batches[0].bins,
        )

    def __len__(self) -> int:
        return self.bounds.size - 1

    @property
    def cells(self) -> Cells:
        return Cells(self.bins)

    @cached_property
    def lengths(self) -> Array:
        return self.bounds[1:] - self.bounds[:-1]

    @cached_property
    def row(self) -> Array:
        """The row of each entry."""
        return self.spread(np.arange(len(self)))

    @property
    def first(self) -> Array:
        """The entry of each row's least value."""
        return self.bounds[:-1]

    @property
    def last(self) -> Array:
        """The entry of each row's largest value."""
        return self.bounds[1:] - 1

    @cached_property
    def n(self) -> Array:
        """The number of observations in each row."""
        return self.sum(self.counts)

    @cached_property
    def at_least(self) -> Array:
        """For each entry, the number of its row's observations that are as large or larger."""
        running = np.cumsum(self.counts)
        return self.spread(running[self.last]) - running + self.counts

    @cached_property
    def ends(self) -> Array:
        """The largest value that each entry stands for: infinite in an open bin."""
        return self.cells.end_of(self.values)

    def count_from(self, points: Array) -> Array:
        """How many observations reach each of a matrix of points, which has a row for each row."""
        rows, span = np.arange(len(self))[:, None], self.values.max() + 2
        # One search serves all rows, by keys that sort by the row first. Complex ones always do.
        if span * len(self) < LARGEST_EXACT / 2:
            keys, wanted = self.row * span + self.values, rows * span + np.minimum(points, span - 1)
        else:
            keys, wanted = (
                self.row + 1j * self.values,
                rows + 1j * np.minimum(points, np.finfo(float).max),
            )
        entries = keys.searchsorted(wanted)
        return np.append(self.at_least, 0)[entries] * (entries < self.bounds[1:, None])

    def in_bins(self, bins: Array) -> "Batch":
        """The same observations, counted in the bins that start at these values."""
        reaching = self.count_from(np.broadcast_to(bins, (len(self), bins.size)))
        return Batch.from_padded([(bins, -np.diff(reaching, append=0))], bins)

    def with_empty_bins(self, lower: Array, upper: Array) -> "Batch":
        """Grouped rows with an entry for every bin of their supports, even if its count is 0."""
        starts = self.cells.starts
        first, lengths = starts.searchsorted(lower), self.cells.n_bins(lower, upper)
        bounds, counts = bounds_of(lengths), np.zeros(lengths.sum(), dtype=np.int64)
        counts[self.spread(bounds[:-1] - first) + starts.searchsorted(self.values)] = self.counts
        return Batch(starts[ranges(first, lengths)], counts, bounds, bins=starts)

    def tails(self, starts: Array) -> "Batch":
        """A row for each of the given entries, from there to the end of its own row."""
        lengths = self.last[self.row[starts]] - starts + 1
        return self._select(ranges(starts, lengths), lengths)

    def spread(self, per_row: Array) -> Array:
        return per_row.repeat(self.lengths)

    def sum(self, per_entry: Array) -> Array:
        return np.add.reduceat(per_entry, self.first)

    def max(self, per_entry: Array) -> Array:
        return np.maximum.reduceat(per_entry, self.first)

    def mean(self, per_entry: Array) -> Array:
        """The mean over each row's observations."""
        return self.sum(self.counts * per_entry) / self.n

    def suffix_sum(self, per_entry: Array) -> Array:
        """Sums from each entry to the end of its row.

        Taken row by row: one running sum over the batch would drown a far tail's tiny terms.
        """
        width = self.lengths.max()
        places = self.spread(self.last + width * np.arange(len(self))) - np.arange(self.values.size)
        padded = np.zeros(len(self) * width)
        padded[places] = per_entry
        return np.cumsum(padded.reshape(-1, width), axis=1).take(places)

    def take(self, rows: Array) -> "Batch":
        """The given rows, which must be in rising order and not repeat."""
        return self if rows.size == len(self) else self.gather(rows)

    def gather(self, rows: Array) -> "Batch":
        """Any rows, with repeats."""
        return self._select(ranges(self.first[rows], self.lengths[rows]), self.lengths[rows])

    def keep(self, entries: Array) -> "Batch":
        """The entries where a mask is true. Rows that it empties disappear."""
        if entries.all():
            return self
        lengths = self.sum(entries.astype(np.intp))
        return self._select(entries, lengths[lengths > 0])

    def _select(self, entries: Array, lengths: Array) -> "Batch":
        exact = None if self.exact is None else self.exact[entries]
        return Batch(
            self.values[entries], self.counts[entries], bounds_of(lengths), exact, self.bins
        )

    def table(self, row: int) -> tuple[Array, Array]:
        """One row's values, as ordinary floats, and its counts: copies, for users' own code."""
        entries = slice(self.bounds[row], self.bounds[row + 1])
        return far.to_float(self.values[entries]), self.counts[entries].copy()


def bounds_of(lengths: Array) -> Array:
    return np.concatenate([[0], np.cumsum(lengths)])


def ranges(starts: Array, lengths: Array) -> Array:
    """The ranges start, …, start + length - 1, one after another."""
    bounds = bounds_of(lengths)
    return np.repeat(starts - bounds[:-1], lengths) + np.arange(bounds[-1])
