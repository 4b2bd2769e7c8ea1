"""The support that an estimator's `xmin` and `xmax` ask for: fixed, or found in each sample."""

from collections.abc import Collection
from dataclasses import dataclass
from typing import Any

import numpy as np

from zetastein._text import plural
from zetastein._typing import Array
from zetastein.estimators.threshold import Candidates, search_threshold
from zetastein.sample.batch import Batch
from zetastein.sample.parameters import check_support
from zetastein.sample.table import FrequencyTable

_MOST_CANDIDATES = 1_000_000


@dataclass(frozen=True)
class Support:
    """Values outside `least` … `largest` are left out before any search."""

    least: int
    largest: int | None
    searches_lower: bool
    searches_upper: bool
    candidates: tuple[int, ...] | None

    @classmethod
    def parse(cls, xmin: Any, xmax: Any) -> "Support":
        for name, value in (("xmin", xmin), ("xmax", xmax)):
            if isinstance(value, str) and value != "auto":
                raise ValueError(f"{name} must be a whole number or 'auto'; got {value!r}.")
        searches_upper, searches_lower = isinstance(xmax, str), isinstance(xmin, Collection)
        least, largest = check_support(
            1 if searches_lower else xmin, None if searches_upper else xmax
        )
        candidates = None
        if searches_lower and not isinstance(xmin, str):
            if not 0 < len(xmin) <= _MOST_CANDIDATES:
                raise ValueError(
                    f"xmin lists {len(xmin):,} candidates. Give from 1 to {_MOST_CANDIDATES:,}, "
                    "or 'auto' for every observed value."
                )
            candidates = tuple(sorted({check_support(item, largest)[0] for item in xmin}))
        return cls(least, largest, searches_lower, searches_upper, candidates)

    @property
    def searched(self) -> bool:
        return self.searches_lower or self.searches_upper

    @property
    def arguments(self) -> dict[str, Any]:
        """The `xmin` and `xmax` that give this support."""
        return {
            "xmin": (self.candidates or "auto") if self.searches_lower else self.least,
            "xmax": "auto" if self.searches_upper else self.largest,
        }

    def restrict(self, table: FrequencyTable) -> FrequencyTable:
        inside = table.between(self.least, self.largest)
        if inside.n < 2:
            span = f"{self.least} to {self.largest}" if self.largest else f"{self.least} upward"
            raise ValueError(
                f"At least two observations must lie in the support ({span}), but it holds "
                f"{plural(inside.n, 'sample')} of the {table.n:,} given. Give more data or widen "
                "xmin and xmax; if the counts start at 0, add 1 to them."
            )
        return inside

    def locate(self, batch: Batch) -> tuple[Batch, Array, Array]:
        """Each row's part inside its support, and the two ends of that support."""
        upper = self._upper(batch)
        if not self.searches_lower:
            return batch, np.full(len(batch), float(self.least)), upper
        lower = search_threshold(batch, upper, self._given())
        return batch.keep(batch.values >= batch.spread(lower)), lower, upper

    def scan(self, table: FrequencyTable) -> dict[str, Array]:
        batch = Batch.of(self.restrict(table))
        candidates = Candidates.of(batch, self._upper(batch), self._given())
        every = np.arange(candidates.start.size)
        return {
            "xmin": candidates.laws.lower.astype(np.int64),
            "s": candidates.laws.s,
            "distance": candidates.distances(every) if every.size else np.empty(0),
            "n_tail": candidates.sizes,
        }

    def _upper(self, batch: Batch) -> Array:
        if self.searches_upper:
            return batch.values[batch.last]
        return np.full(len(batch), float(self.largest or np.inf))

    def _given(self) -> Array | None:
        return None if self.candidates is None else np.array(self.candidates, dtype=float)
