"""What `read_counts` returns."""

from collections.abc import Mapping
from dataclasses import dataclass, field

import numpy as np

from zetastein.io.errors import ReadError
from zetastein.sample.checks import LARGEST_EXACT
from zetastein.sample.grouped import Grouped
from zetastein.sample.table import FrequencyTable, Provenance


@dataclass(frozen=True, eq=False, repr=False)
class Counts(FrequencyTable):
    """A sample from a file, which every `fit` accepts.

    Attributes
    ----------
    values, counts : ndarray
        The distinct values, and how often each occurs.
    n : int
    source, report : str
        The file, and how it was read.
    n_missing : int
        The empty or NA cells that were skipped.
    lines : dict or None
        How many of the file's lines were "data", "header", "title", "comment", "total" and "blank".
    """

    source: str
    report: str
    n_missing: int = 0
    lines: dict[str, int] | None = field(default=None)

    @classmethod
    def of(
        cls,
        totals: Mapping[int, int],
        source: str,
        report: str,
        missing: int = 0,
        lines: dict[str, int] | None = None,
    ) -> "Counts":
        check_size(sum(totals.values()), report)
        entries = sorted(entry for entry in totals.items() if entry[1])
        values, counts = np.array(entries, dtype=np.int64).T.copy()
        return cls(values, counts, source, report, missing, lines)

    def __repr__(self) -> str:
        return f"<{self.n:,} observations from {self.source}: {self.report}>"


class GroupedCounts(Grouped):
    """A `Grouped` from a file, with the `source`, `report`, `n_missing` and `lines` of `Counts`."""

    def __init__(
        self,
        bins: list[tuple[int, int | None, int]],
        source: str,
        report: str,
        missing: int,
        lines: dict[str, int],
        provenance: Provenance,
    ) -> None:
        self.provenance = provenance
        check_size(sum(count for *_, count in bins), report)
        try:
            super().__init__(*map(list, zip(*bins, strict=True)))
        except ValueError as error:
            raise ReadError(str(error)) from error
        self.source, self.report, self.n_missing, self.lines = source, report, missing, lines

    def __repr__(self) -> str:
        return f"<{self.n:,} observations in bins from {self.source}: {self.report}>"


def check_size(n: int, report: str) -> None:
    if not n:
        raise ReadError(f"There are no observations. It was read as: {report}.")
    if n > LARGEST_EXACT:
        raise ReadError(
            f"The counts add up to {n:.3g} observations, and at most 2**53 can be counted "
            f"exactly. Check that they are numbers of occurrences. It was read as: {report}."
        )
