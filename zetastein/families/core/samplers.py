"""Whole frequency tables drawn at once, at a cost that follows their distinct values.

The crowded values around the mode take one multinomial draw. The sparse ones on either side
are drawn singly.
"""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from zetastein._typing import Array
from zetastein.families.core.distributions import Distributions
from zetastein.memory import keep_freed_pages
from zetastein.sample.table import Batch

# Distances from the mode, four to a doubling, at which to look for the end of the crowded values.
_PROBES = np.unique(np.floor(2 ** np.arange(0, 53, 0.25)))

# Values and counts, both (tables, cells). A count of 0 marks padding.
Padded = tuple[Array, Array]

# A binomial draw for a cell costs as much as this many single draws.
_FULL = 5
# Then at most one slot in 16 holds an edge between cells, and needs a search.
_SLOTS_A_CELL = 16


@dataclass(frozen=True, eq=False)
class TableSampler:
    """Draws tables of about `n[r]` observations from row r of `distributions`."""

    distributions: Distributions
    n: Array

    @cached_property
    def _regular(self) -> "TableSampler":
        """For the distributions that are no point mass."""
        rows = np.flatnonzero(~self.distributions.degenerate)
        return TableSampler(self.distributions.take(rows), self.n[rows])

    @cached_property
    def _crowd(self) -> tuple[Array, Array]:
        """The first and the last crowded value of each distribution."""
        distributions = self.distributions
        rows, mode = distributions.all_rows[:, None], distributions.mode[:, None]
        least = np.log(distributions.CROWDED / self.n)[:, None]
        probes = _PROBES[: np.searchsorted(_PROBES, self.n.max() / distributions.CROWDED) + 1]
        if distributions.mode is distributions.lower:
            points = np.minimum(mode + probes, distributions.upper[:, None])
        else:
            points = mode + np.append(-probes, probes)
            points = np.clip(points, distributions.lower[:, None], distributions.upper[:, None])
        crowded = np.where(distributions.logpmf(points, rows) >= least, points, mode)
        return np.minimum(crowded.min(axis=1), distributions.mode), crowded.max(axis=1)

    @cached_property
    def _sparse_masses(self) -> tuple[Array, Array]:
        """The probability below and above the crowded values."""
        distributions, (first, last) = self.distributions, self._crowd
        below = np.zeros(len(distributions))
        rows = np.flatnonzero(first > distributions.lower)
        if rows.size:
            below[rows] = np.exp(
                distributions.log_mass(distributions.lower[rows], first[rows] - 1, rows)
            )
        return below, distributions.sf(last, distributions.all_rows)

    @cached_property
    def _cells(self) -> Padded:
        distributions, (first, last) = self.distributions, self._crowd
        values = first[:, None] + np.arange(int((last - first).max()) + 1)
        inside = np.minimum(values, last[:, None])
        probabilities = np.exp(distributions.logpmf(inside, distributions.all_rows[:, None])) * (
            values == inside
        )
        return values, np.column_stack([probabilities, *self._sparse_masses])

    @cached_property
    def width(self) -> float:
        """About how many cells and single draws the widest table takes."""
        if self.distributions.degenerate.any():
            return self._regular.width if len(self._regular.distributions) else 1.0
        first, last = self._crowd
        return float((last - first + 1 + self.n * np.add(*self._sparse_masses)).max())

    def draw(self, rows: Array, n: Array, rng: np.random.Generator) -> list[Padded]:
        """One table of n[i] observations from distribution rows[i] (sorted), as blocks side by
        side."""
        keep_freed_pages()
        if self.distributions.degenerate.any():
            return self._draw_with_atoms(rows, n, rng)
        distributions, (first, last), (values, probabilities) = (
            self.distributions,
            self._crowd,
            self._cells,
        )
        shared = rows[:1] if len(distributions) == 1 else rows
        counts = multinomial(n, probabilities[shared], rng)
        blocks = [(values[shared], counts[:, :-2])]
        for position, sizes, start, stop in (
            (0, counts[:, -2], distributions.lower, first - 1),
            (2, counts[:, -1], last + 1, distributions.upper),
        ):
            if sizes.any():
                draws = distributions.draw_between(start, stop, np.repeat(rows, sizes), rng)
                blocks.insert(position, tally(draws, sizes))
        return blocks

    def _draw_with_atoms(self, rows: Array, n: Array, rng: np.random.Generator) -> list[Padded]:
        regular = ~self.distributions.degenerate[rows]
        blocks = [(self.distributions.atom[rows, None], np.where(regular, 0, n)[:, None])]
        if regular.any():
            own_rows = np.cumsum(~self.distributions.degenerate)[rows[regular]] - 1
            for values, counts in self._regular.draw(own_rows, n[regular], rng):
                block = (
                    np.ones((rows.size, counts.shape[1])),
                    np.zeros((rows.size, counts.shape[1]), int),
                )
                block[0][regular], block[1][regular] = values, counts
                blocks.append(block)
        return blocks

    def draw_batch(self, size: int, rng: np.random.Generator) -> Batch:
        """`size` tables from the first distribution."""
        rows = np.zeros(size, dtype=np.intp)
        return Batch.from_padded(self.draw(rows, self.n[rows], rng))


@dataclass(frozen=True, eq=False)
class BinSampler:
    """As `TableSampler` for one distribution, counted in bins: a table is one multinomial draw."""

    distributions: Distributions
    n: Array
    bins: Array

    @cached_property
    def _cells(self) -> Padded:
        starts, ends = self.bins, np.append(self.bins[1:] - 1, np.inf)
        inside = (starts >= self.distributions.lower) & (starts <= self.distributions.upper)
        starts, ends = starts[inside], ends[inside]
        if self.distributions.degenerate[0]:
            return starts, (
                (starts <= self.distributions.atom) & (self.distributions.atom <= ends)
            ).astype(float)
        return starts, np.exp(self.distributions.log_mass(starts, ends, np.zeros(starts.size, int)))

    @property
    def width(self) -> float:
        return self._cells[0].size

    def draw(self, rows: Array, n: Array, rng: np.random.Generator) -> list[Padded]:
        starts, probabilities = self._cells
        return [(starts, multinomial(n, probabilities[None, :], rng))]

    def draw_batch(self, size: int, rng: np.random.Generator) -> Batch:
        rows = np.zeros(size, dtype=np.intp)
        return Batch.from_padded(self.draw(rows, self.n[rows], rng), self.bins)


@dataclass(frozen=True, eq=False)
class EmpiricalSampler:
    """Draws `n` of one sample's observations, with replacement."""

    sample: Batch
    n: int

    @property
    def width(self) -> float:
        return self.sample.values.size

    def draw_batch(self, size: int, rng: np.random.Generator) -> Batch:
        counts = multinomial(np.full(size, self.n), self.sample.counts[None, :], rng)
        return Batch.from_padded([(self.sample.values, counts)], self.sample.bins)


Sampler = TableSampler | BinSampler


def sampler_like(batch: Batch, distributions: Distributions) -> Sampler:
    """Draws tables of the batch's sizes, and in its bins if it has any."""
    if batch.bins is None:
        return TableSampler(distributions, batch.n)
    return BinSampler(distributions, batch.n, batch.bins)


def task_sizes(total: int, step: int) -> list[int]:
    """`total` in pieces of `step`, and what is left."""
    return [min(step, total - done) for done in range(0, total, step)]


def tally(draws: Array, sizes: Array) -> Padded:
    """Split `draws` into rows of the given sizes; sort each and count its equal values."""
    present = np.arange(sizes.max()) < sizes[:, None]
    values = np.full(present.shape, np.inf)
    values[present] = draws
    values.sort(axis=1)
    ends_run = present.copy()
    ends_run[:, :-1] &= values[:, :-1] != values[:, 1:]
    counts = np.zeros(present.shape, dtype=np.int64)
    counts[ends_run] = np.diff(np.flatnonzero(ends_run[present]), prepend=-1)
    return values, counts


def multinomial(n: Array, probabilities: Array, rng: np.random.Generator) -> Array:
    """A row of counts for each n, from as many rows of probabilities or from one for all."""
    # numpy gives the last cell whatever rounding leaves over, so that must be the likeliest.
    order = np.argsort(probabilities, axis=1, kind="stable")
    rising = np.take_along_axis(probabilities, order, axis=1) / probabilities.sum(axis=1)[:, None]
    if len(rising) > 1:
        return np.take_along_axis(rng.multinomial(n, rising), np.argsort(order, axis=1), axis=1)

    # The nearly empty cells share one draw, which is then dealt out among them.
    few = min(int(rising[0].searchsorted(_FULL / n.max(initial=1))), rising.size - 1)
    totals = np.cumsum(np.append(0, rising[0, :few]))
    full = rng.multinomial(n, np.append(totals[-1], rising[0, few:]))
    counts = np.hstack([_one_by_one(full[:, 0], totals[1:], rng), full[:, 1:]])
    return counts.take(order[0].argsort(), axis=1)


def _one_by_one(n: Array, totals: Array, rng: np.random.Generator) -> Array:
    """By inversion of the running `totals`. Most draws need only a look into a table of slots."""
    if not n.any():
        return np.zeros((n.size, totals.size), dtype=np.int64)
    slots = _SLOTS_A_CELL * totals.size
    edges = totals[:-1] / totals[-1] * slots
    points = rng.random(n.sum()) * slots
    # The cell in which each slot begins: the number of edges up to there.
    first = np.bincount(np.ceil(edges).astype(np.intp), minlength=slots + 1).cumsum()
    cell_of_slot = np.where(first[1:] == first[:-1], first[:-1], -1)
    cells = cell_of_slot.take(points.astype(np.intp), mode="clip")
    split = np.flatnonzero(cells < 0)
    cells[split] = edges.searchsorted(points[split], "right")
    cells += np.repeat(totals.size * np.arange(n.size), n)
    return np.bincount(cells, minlength=n.size * totals.size).reshape(n.size, -1)
