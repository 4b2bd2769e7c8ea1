"""What `read_counts` returns."""

from collections.abc import Mapping
from dataclasses import dataclass

import numpy as np

from zetastein.io.errors import ReadError
from zetastein.sample.parameters import LARGEST_EXACT
from zetastein.sample.table import FrequencyTable


@dataclass(frozen=True, eq=False, repr=False)
class Counts(FrequencyTable):
    """A sample as distinct `values` and their `counts`, which every `fit` accepts.

    `report` says how `source` was read, and `n_missing` how many empty or NA cells were skipped.
    """

    source: str
    report: str
    n_missing: int = 0

    @classmethod
    def of(cls, totals: Mapping[int, int], source: str, report: str, missing: int = 0) -> "Counts":
        n = sum(totals.values())
        if not n:
            raise ReadError(f"There are no observations. It was read as: {report}.")
        if n > LARGEST_EXACT:
            raise ReadError(
                f"The counts add up to {n:.3g} observations, and at most 2**53 can be counted "
                f"exactly. Check that they are numbers of occurrences. It was read as: {report}."
            )
        entries = sorted(entry for entry in totals.items() if entry[1])
        values, counts = np.array(entries, dtype=np.int64).T.copy()
        return cls(values, counts, source, report, missing)

    def __repr__(self) -> str:
        return f"<{self.n:,} observations from {self.source}: {self.report}>"
