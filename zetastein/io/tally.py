"""What the rows of a file add up to, sample by sample."""

from collections import Counter
from dataclasses import dataclass, field
from typing import NamedTuple

from zetastein._typing import Array
from zetastein.io.bins import Bin


class Key(NamedTuple):
    """A row's labels, in the order of `options.LABELS`. Those that were not asked for are empty."""

    sample: str = ""
    item: str = ""
    cluster: str = ""


@dataclass
class Tally:
    """A row with an item goes into that item's sum. All else counts how often a value occurs.

    By sample, `order` has the first values or all, `missing` the empty cells, and `unread` the
    observations that were left out with them.
    """

    totals: Counter[tuple[Key, int | Bin]] = field(default_factory=Counter)
    sums: Counter[Key] = field(default_factory=Counter)
    order: dict[str, Array] = field(default_factory=dict)
    missing: Counter[str] = field(default_factory=Counter)
    unread: Counter[str] = field(default_factory=Counter)
    samples: dict[str, None] = field(default_factory=dict)
    ranked: bool = False

    @classmethod
    def of(cls, values: Counter[int]) -> "Tally":
        return cls(Counter({(Key(), value): count for value, count in values.items()}))
