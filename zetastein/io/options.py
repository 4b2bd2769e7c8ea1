"""The arguments of `read_counts`, checked."""

from collections.abc import Iterable
from dataclasses import dataclass, fields
from numbers import Integral
from typing import Any, TypeAlias

from zetastein.exceptions import InputError
from zetastein.io.errors import ReadError
from zetastein.sample.checks import LARGEST_EXACT, check_choice, check_whole
from zetastein.wording.text import join, keyword, say

Column: TypeAlias = str | int | None

# The arguments that name a column of labels: of a row's sample, its item and its cluster.
LABELS = ("by", "sum_by", "clusters")
# What each argument does, and those that cannot go with it.
_EXCLUDES = {
    "occurrences": (
        "counts labels from 1, row by row",
        "weights shift sum_by clusters ordered totals each",
    ),
    "degrees": (
        "counts a network's edges",
        "column weights occurrences sum_by clusters ordered totals each split closed missing",
    ),
    "ordered": (
        "needs the observations one by one, as one series",
        "weights sum_by clusters totals",
    ),
    "top_coded": ("makes bins", "ordered clusters round_digits round_multiple"),
    "round_digits": ("makes bins", "ordered clusters shift round_multiple"),
    "round_multiple": ("makes bins", "ordered clusters shift"),
    "sum_by": ("adds up one column", "weights totals each"),
    "totals": ("adds up a table of counts", "weights clusters each"),
    "each": ("makes a sample of every row or column", "by weights clusters"),
}
_CHOICES = {
    "occurrences": ("labels", "words"),
    "decimal": (".", ","),
    "degrees": ("total", "in", "out"),
    "network": ("edges", "changes", "lists", "matrix", "sif"),
    "totals": ("rows", "columns"),
    "each": ("row", "column"),
    "closed": ("left", "right"),
}


@dataclass(frozen=True)
class Options:
    column: Column = None
    weights: Column = None
    shift: int = 0
    occurrences: str | None = None
    header: bool | None = None
    delimiter: str | None = None
    decimal: str | None = None
    comments: bool | None = None
    encoding: str | None = None
    sheet: str | None = None
    degrees: str | None = None
    quotes: bool | None = None
    closed: str | None = None
    ordered: bool = False
    clusters: Column = None
    sum_by: Column = None
    by: Column = None
    network: str | None = None
    ignore: Any = ()
    totals: str | None = None
    split: str | None = None
    each: str | None = None
    missing: Any = ()
    top_coded: int | None = None
    round_digits: int | None = None
    round_multiple: int | None = None

    def __post_init__(self) -> None:
        ignored = _several(self.ignore)
        object.__setattr__(self, "ignore", ignored)
        object.__setattr__(self, "missing", tuple(map(str, _several(self.missing))))
        columns = [(name, getattr(self, name)) for name in ("column", "weights", *LABELS)]
        for name, value in [*columns, *(("ignore", each) for each in ignored)]:
            if isinstance(value, bool) or not isinstance(value, str | Integral | None):
                raise InputError(f"{name} must be a column's name or its position; got {value!r}.")
        delimiter = self.delimiter
        if delimiter is not None and (not isinstance(delimiter, str) or len(delimiter) > 1):
            raise InputError(f"delimiter must be one character; got {delimiter!r}.")
        for name, choices in _CHOICES.items():
            if getattr(self, name) is not None:
                check_choice(name, getattr(self, name), choices)
        for name in ("header", "comments", "quotes", "ordered"):
            if getattr(self, name) not in (None, True, False):
                raise InputError(
                    f"{name} must be True, False or None; got {getattr(self, name)!r}."
                )
        object.__setattr__(self, "ordered", bool(self.ordered))
        shift = check_whole("shift", self.shift, at_least=-LARGEST_EXACT, at_most=LARGEST_EXACT)
        object.__setattr__(self, "shift", shift)
        for name in ("top_coded", "round_digits", "round_multiple"):
            if getattr(self, name) is not None:
                object.__setattr__(self, name, check_whole(name, getattr(self, name)))
        if self.network and not self.degrees:
            raise InputError(
                say("`network=` says how to read edges. Add `degrees='total'`, 'in' or 'out'.")
            )
        if self.split is not None and not (
            isinstance(self.split, str) and self.split and self.occurrences == "labels"
        ):
            raise InputError(
                say(
                    "`split=` takes what parts the labels in a cell, such as ';', and needs "
                    "`occurrences='labels'`."
                )
            )
        if (self.totals or self.each) and self.column not in (None, "all"):
            raise InputError(
                say(
                    "`totals=` and `each=` take every column of counts. Drop `column=`, and name "
                    "the others with `ignore=`."
                )
            )
        given = {each.name for each in fields(self) if getattr(self, each.name) != each.default}
        for name, (purpose, others) in _EXCLUDES.items():
            if name in given and (clash := [each for each in others.split() if each in given]):
                own, rest = keyword(name), join(" and ", map(keyword, clash))
                raise InputError(say("{} {}: drop {}, or drop {}.", own, purpose, rest, own))

    @property
    def labels(self) -> list[Column]:
        return [getattr(self, name) for name in LABELS]

    def refuse(self, names: str, what: str) -> None:
        """These arguments could change nothing in such a file. False, which asks for nothing, may
        stay."""
        for name in names.split():
            if (value := getattr(self, name)) not in (None, ()) and value is not False:
                raise ReadError(say("{} plays no part in {}. Leave it out.", keyword(name), what))

    @property
    def counted(self) -> str | None:
        """What the reader counts, if anything: "degrees", "words" or "labels"."""
        return "degrees" if self.degrees else self.occurrences

    @property
    def use_of_table(self) -> str:
        """What `totals` or `each` takes from a table of counts, in words."""
        if self.totals:
            return f"the totals of its {self.totals}"
        return f"a sample for each {self.each}"

    @property
    def has_samples(self) -> bool:
        """Whether one file holds several."""
        return self.by is not None or self.each is not None

    @property
    def names_columns(self) -> bool:
        return self.column is not None or self.weights is not None


def _several(given: Any) -> tuple[Any, ...]:
    if isinstance(given, Iterable) and not isinstance(given, str):
        return tuple(given)
    return () if given is None else (given,)
