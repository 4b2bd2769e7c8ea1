"""The tally of a file's cells, which settles doubtful spellings once it has seen them all."""

from collections import Counter
from typing import TypeAlias

from zetastein.io import cells
from zetastein.io.errors import ReadError, option, quote

# A count, a doubtful spelling such as "1,000", or None for a missing cell.
Cell: TypeAlias = int | str | None

_REMEMBERED = 100_000


class NumberTally:
    """`comma_groups` says whether 1,234 among plain numbers may be taken for 1234."""

    def __init__(self, shift: int, decimal_mark: str | None, comma_groups: bool) -> None:
        self._shift, self._given, self._comma_groups = shift, decimal_mark, comma_groups
        self._totals: Counter[int] = Counter()
        self._waiting: Counter[tuple[int | str, int | str]] = Counter()
        self._known: dict[int, dict[str, Cell]] = {0: {}, shift: {}}
        self._doubtful: dict[str, int] = {}
        self._marks: set[str] = set()
        self._saw_plain = False
        self.missing = self.without_value = 0
        self.notes: list[str] = []

    def add(self, line: int, value: str, weight: str | None, times: int = 1) -> None:
        number = self._read(value, line, self._shift)
        count = times if weight is None else self._read(weight, line, 0)
        if number is None or count is None:
            self.missing += times
            self.without_value += count if weight is not None and isinstance(count, int) else 0
        elif isinstance(number, int) and isinstance(count, int):
            self._totals[number] += count
        else:
            self._waiting[number, count] += 1

    def totals(self) -> Counter[int]:
        """How often each shifted value occurs."""
        mark = self._decimal_mark() if self._doubtful else None
        totals = self._totals.copy()
        for (value, count), times in self._waiting.items():
            if isinstance(value, str):
                value = self._count(value, self._doubtful[value], self._shift, mark)
            if isinstance(count, str):
                count = self._count(count, self._doubtful[count], 0, mark)
            totals[value] += count * times
        return totals

    def _read(self, cell: str, line: int, shift: int) -> Cell:
        known = self._known[shift]
        if cell not in known:
            if len(known) > _REMEMBERED:
                known.clear()
            text = cells.unwrap(cell)
            if cells.is_missing(text):
                known[cell] = None
            elif cells.doubtful_mark(text):
                known[cell] = text
                self._doubtful.setdefault(text, line)
            else:
                known[cell] = self._count(text, line, shift, None)
                self._saw_plain = True
        return known[cell]

    def _count(self, text: str, line: int, shift: int, decimal_mark: str | None) -> int:
        number = cells.parse(text, decimal_mark)
        if number is None:
            raise ReadError(
                f"{quote(text)} is not a number. Correct it, or put # before the line. If each "
                f"line holds several values, use {option('column', 'all')}; to count labels, "
                f"{option('occurrences', 'labels')}.",
                line,
            )
        if fault := cells.fault(number.value, shift):
            raise ReadError(f"{quote(text)} {fault}.", line)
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
                f"{quote(example)} is ambiguous: {own!r} may separate thousands, or be a decimal "
                "mark, and counts are whole numbers. For thousands, name the other mark with "
                f"{option('decimal', cells.OTHER_MARK[own])}; for decimals, this one.",
                line,
            )
        self.notes.append(f"{example} taken as {self._count(example, line, 0, mark)}")
        return mark
