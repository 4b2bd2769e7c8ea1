"""The tally of a file's cells, which settles doubtful spellings once it has seen them all."""

import re
from array import array
from collections import Counter, defaultdict
from functools import partial
from typing import Any, TypeAlias

import numpy as np

from zetastein.io import cells
from zetastein.io.bins import Bin, is_date, parse_bin
from zetastein.io.errors import ReadError
from zetastein.io.guess import names
from zetastein.io.report import Lines
from zetastein.io.tally import Key, Tally
from zetastein.wording.text import Text, join, option, quote, say

# A count, a bin, a doubtful spelling such as "1,000", or None for a missing cell.
Cell: TypeAlias = int | Bin | str | None

_REMEMBERED = 100_000


class NumberTally:
    """`comma_groups` says whether 1,234 among plain numbers may be taken for 1234.

    It keeps the order of as many values as there is `room` for.
    """

    def __init__(
        self,
        shift: int,
        decimal_mark: str | None,
        comma_groups: bool,
        has_bins: bool,
        room: float,
    ) -> None:
        self._has_bins, self.room = has_bins, room
        self._shift, self._given, self._comma_groups = shift, decimal_mark, comma_groups
        self._tally = Tally()
        self._totals = self._tally.totals
        self._waiting: Counter[tuple[Key, int | Bin | str, int | str]] = Counter()
        self._order: defaultdict[str, array[int]] = defaultdict(partial(array, "q"))
        self._known: dict[bool, dict[str, Cell]] = {False: {}, True: {}}
        # Each doubtful spelling with its first line, and with its stand-in within a series.
        self._doubtful: dict[str, int] = {}
        self._stand_ins: dict[str, int] = {}
        self._marks: set[str] = set()
        self._saw_plain = False
        self.without_value = 0
        self.unknown_label: str | None = None
        self.uncounted = Lines()
        self.notes: list[str] = []

    def add(self, key: Key, line: int, value: str, weight: str | None, times: int = 1) -> None:
        number = self._known[True].get(value) or self._read(value, line, is_value=True)
        count = times if weight is None else self._read(weight, line, is_value=False)
        if type(number) is int and type(count) is int and not key.item:
            self._totals[key, number] += count
        elif number is None or count is None:
            self._tally.missing[key.sample] += times
            self._tally.unread[key.sample] += count if isinstance(count, int) else times
            if number is not None:
                self.uncounted.add(line, times)
            self.without_value += count if weight is not None and isinstance(count, int) else 0
            return
        elif isinstance(number, str) or isinstance(count, str):
            assert not isinstance(count, Bin)
            self._waiting[key, number, count] += 1
        else:
            self._put(key, number, count)
        if self.room and not isinstance(number, Bin):
            self.room -= 1
            if isinstance(number, str):
                number = self._stand_ins.setdefault(number, -1 - len(self._stand_ins))
            self._order[key.sample].append(number)

    def add_in_order(self, written: list[str]) -> bool:
        """A stretch of one series at once, unless some cell is no plain count."""
        times = Counter(written)
        if not all(cells.is_number(c) and not cells.doubtful_mark(cells.unwrap(c)) for c in times):
            return False
        try:
            numbers = {
                cell: self._count(cells.unwrap(cell), 0, self._shift, None) for cell in times
            }
        except ReadError:  # row by row, the error will have its line
            return False
        self._saw_plain |= bool(numbers)
        for cell, number in numbers.items():
            self._totals[Key(), number] += times[cell]
        self._order[""].extend(map(numbers.__getitem__, written))
        return True

    def settled(self) -> Tally:
        mark = self._decimal_mark() if self._doubtful else None

        def settle(cell: Any, shift: int) -> Any:
            doubtful = isinstance(cell, str)
            return self._count(cell, self._doubtful[cell], shift, mark) if doubtful else cell

        for (key, value, count), times in self._waiting.items():
            self._put(key, settle(value, self._shift), settle(count, 0) * times)
        meant = np.array([settle(text, self._shift) for text in self._stand_ins], np.int64)
        for sample, values in self._order.items():
            order = self._tally.order[sample] = np.frombuffer(values, np.int64)
            order[order < 0] = meant[-1 - order[order < 0]]
        return self._tally

    def _put(self, key: Key, value: int | Bin, count: Any) -> None:
        if not key.item:
            self._totals[key, value] += count
        elif isinstance(value, Bin):
            raise ReadError(
                say("Bins cannot be added up. Give exact counts, or leave out `sum_by=`.")
            )
        else:
            self._tally.sums[key] += value * count

    def _read(self, cell: str, line: int, is_value: bool) -> Cell:
        known, shift = self._known[is_value], self._shift * is_value
        if cell not in known:
            if len(known) > _REMEMBERED:
                known.clear()
            text = cells.unwrap(cell)
            if cells.is_missing(text):
                known[cell] = None
            elif is_value and self._has_bins and names.may_mean_missing(text):
                known[cell], self.unknown_label = None, text
            elif is_value and not text.isdigit() and (found := self._bin(cell, line)):
                known[cell] = found
            elif cells.doubtful_mark(text):
                known[cell] = text
                self._doubtful.setdefault(text, line)
            else:
                known[cell] = self._count(text, line, shift, None)
                self._saw_plain = True
        return known[cell]

    def _bin(self, cell: str, line: int) -> Bin | None:
        if not self._has_bins:
            # A long table may end in an open bin. Anything else is more likely a slip.
            found = parse_bin(cell)
            found = found if found and found.upper is None else None
        elif is_date(cell) and not cells.is_number(cell):
            raise ReadError(
                f"{quote(cell)} is a date. A spreadsheet has probably turned a bin such as 1-4 "
                "into it. Format that column as text and type the bins again, or write 1 to 4.",
                line,
            )
        elif (found := parse_bin(cell)) is None and cells.is_text(cell):
            raise ReadError(
                say(
                    "{:quoted} is no bin that can be read, though the others are. Write it "
                    "like 5-9 or 10+. If these are labels of items, name the values with "
                    "`column=`.",
                    cell,
                ),
                line,
            )
        if found is None:
            return None
        lower, upper = (end if end is None else end + self._shift for end in found[:2])
        return found._replace(lower=lower, upper=upper)

    def _count(self, text: str, line: int, shift: int, decimal_mark: str | None) -> int:
        number = cells.parse(text, decimal_mark)
        if number is None:
            problem = f"{quote(text)} is not a number. Correct it, or put # before the line."
            several = all(map(cells.is_number, re.split(r"[\s,;]+", text)))
            advice = say("If each line holds several values, use `column='all'`.")
            raise ReadError(join(" ", [problem, advice if several else _as_missing(text)]), line)
        if fault := cells.fault(number.value, shift):
            advice = _as_missing(text) if number.value < 0 else Text("")
            raise ReadError(join(" ", [say("{:quoted} {}.", text, fault), advice]), line)
        if " " in text and not self.notes:
            self.notes.append(f"{text} taken as {int(number.value)}")
        if number.decimal_mark:
            self._marks.add(number.decimal_mark)
        return int(number.value) + shift

    def _decimal_mark(self) -> str:
        used = {cells.doubtful_mark(text) or "" for text in self._doubtful}
        example, line = next(iter(self._doubtful.items()))
        if self._given or len(self._marks) == 1:
            mark = self._given or min(self._marks)
        elif (
            len(used) == 1 and not self._saw_plain and all(t[-3:] == "000" for t in self._doubtful)
        ):
            mark = min(used)
        elif used == {","} and self._comma_groups and not self._marks:
            mark = "."
        else:
            own = cells.doubtful_mark(example) or ""
            raise ReadError(
                say(
                    "{:quoted} is ambiguous: {!r} may separate thousands, or be a decimal mark, "
                    "and counts are whole numbers. For thousands, name the other mark with {}; for "
                    "decimals, this one.",
                    example,
                    own,
                    option("decimal", cells.OTHER_MARK[own]),
                ),
                line,
            )
        self.notes.append(f"{example} taken as {self._count(example, line, 0, mark)}")
        return mark


def _as_missing(text: str) -> Text:
    return say("If it stands for a missing value, use {}.", option("missing", text))
