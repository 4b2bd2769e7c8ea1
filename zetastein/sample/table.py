"""The frequency table: the one form in which a sample travels."""

from dataclasses import dataclass

import numpy as np

from zetastein._typing import Array


@dataclass(frozen=True, eq=False)
class FrequencyTable:
    """Distinct values in rising order, and how often each occurs. Both are int64 arrays."""

    values: Array
    counts: Array

    @property
    def n(self) -> int:
        """The number of observations."""
        return int(self.counts.sum())

    def between(self, lower: int, upper: int | None = None) -> "FrequencyTable":
        """The part of the table from `lower` to `upper`, both included."""
        inside = self.values >= lower
        if upper is not None:
            inside &= self.values <= upper
        return FrequencyTable(self.values[inside], self.counts[inside])


def tabulate(values: Array, counts: Array | None = None) -> FrequencyTable:
    """Merge equal values. Values whose count is 0 do not occur, and get no entry."""
    if counts is None:
        distinct, totals = np.unique(values, return_counts=True)
        return FrequencyTable(distinct, totals.astype(np.int64))
    distinct, position = np.unique(values, return_inverse=True)
    totals = np.zeros(distinct.size, dtype=np.int64)
    np.add.at(totals, position, counts)
    return FrequencyTable(distinct[totals > 0], totals[totals > 0])
