"""The rows of data, held to the layout and without their totals."""

import re
from collections.abc import Iterable, Iterator
from dataclasses import dataclass, field

from zetastein._text import plural
from zetastein.io import cells, names
from zetastein.io.columns import Columns
from zetastein.io.errors import ReadError, option, quote
from zetastein.io.names import Role
from zetastein.io.rows import Row
from zetastein.io.shape import Shape

_TOTAL_WITH_NUMBER = re.compile(r"(.*?)[\s:=,;]+[\d.,' ]+")
_MOST_LINES_NAMED = 5


@dataclass
class Body:
    """`spaced` cells have no delimiter to hold an empty one's place."""

    shape: Shape
    columns: Columns
    spaced: bool
    asks_about_comments: bool
    empty_rows: int = 0
    totals: list[int] = field(default_factory=list)
    kept_totals: list[int] = field(default_factory=list)

    def rows(self, rows: Iterable[Row]) -> Iterator[Row]:
        checked = self._checked(rows)
        return self._without_sums(checked) if self._is_table and self.shape.textual else checked

    @property
    def notes(self) -> list[str]:
        notes = [f"skipped {plural(self.empty_rows, 'empty row')}"] * bool(self.empty_rows)
        if self.totals:
            notes.append(f"skipped the total on {_lines(self.totals)}")
        if self.kept_totals:
            notes.append(f"kept {_lines(self.kept_totals)} as an item, since it is no total")
        return notes

    @property
    def _is_table(self) -> bool:
        return self.columns.values is not None and self.shape.width > 1

    def _checked(self, rows: Iterable[Row]) -> Iterator[Row]:
        width, labels = self.shape.width, set(self.shape.textual if self._is_table else ())
        least, values = width if self.spaced else 1, self.columns.values or 0
        for row in rows:
            if not row.cells:
                self._check_comment(row)
                self.empty_rows += 0 if row.comment else row.times
            elif not (row.cells[0] + row.cell(values)).isdigit() and self._is_total(row, labels):
                self.totals.append(row.line)
            elif self.columns.values is None or least <= len(row.cells) <= width:
                yield row
            else:
                raise ReadError(
                    f"The row {quote(' | '.join(row.cells))} has {plural(len(row.cells), 'cell')} "
                    f"where the table has {width}. Correct it, or put quotes around a cell that "
                    "holds the delimiter. If every cell is a value, use "
                    f"{option('column', 'all')}.",
                    row.line,
                )

    def _is_total(self, row: Row, labels: set[int]) -> bool:
        """A total whose word stands where a number or nothing belongs."""
        if len(row.cells) == 1:
            match = _TOTAL_WITH_NUMBER.fullmatch(row.cells[0][:100])
            return match is not None and names.hints_total(match[1])
        short = self.spaced and len(row.cells) != self.shape.width
        first = ((i, cell) for i, cell in enumerate(row.cells[:3]) if not cell.isdigit())
        return any((short or i not in labels) and names.hints_total(cell) for i, cell in first)

    def _check_comment(self, row: Row) -> None:
        found, position = row.comment, self.columns.values
        if not (found and position and self.asks_about_comments and 0 in self.shape.textual):
            return
        fits = len(found) == self.shape.width and cells.is_number(found[position])
        if fits and not found[0].startswith(("# ", "##")):
            raise ReadError(
                f"{quote(found[0])} may begin a comment, or be a label such as a hashtag. Choose "
                f"with {option('comments', True)} or {option('comments', False)}.",
                row.line,
            )

    def _without_sums(self, rows: Iterator[Row]) -> Iterator[Row]:
        """Among labels, "total" may be a word like any other. Its number or its place tells."""
        whole = part = 0.0
        seen, following = 0, next(rows, None)
        while (row := following) is not None:
            following = next(rows, None)
            labels = [row.cell(i) for i in self.shape.textual]
            words = [label for label in labels if names.says_total(label)]
            number = self._amount(row)
            adds_up = seen > 1 and number > 0 and number in (whole, part)
            if words:
                at_an_end = not seen or following is None
                exceeds = following is None and seen > 1 and number >= whole
                is_total = (adds_up or at_an_end) if words[0][0].isupper() else exceeds
            else:
                hinted = adds_up and (self._is_nameless(row) or any(map(names.hints_total, labels)))
                is_total = following is None and hinted
            if is_total:
                self.totals.append(row.line)
                part = 0.0
                continue
            self.kept_totals += [row.line] * bool(words)
            whole, part, seen = whole + number, part + number, seen + 1
            yield row

    def _is_nameless(self, row: Row) -> bool:
        """Whether nothing says what the row is of: no label, no item's number, no table's value."""
        values, weights = self.columns
        items = [i for i, name in enumerate(self.shape.names) if names.role_of(name) is Role.ITEM]
        keys = {*self.shape.textual, *items} - {values, weights}
        if values is not None and weights is not None:
            keys.add(values)
        return not any(map(row.cell, keys))

    def _amount(self, row: Row) -> float:
        values, weights = self.columns
        cell = cells.unwrap(row.cell((values or 0) if weights is None else weights))
        if cell.isdecimal():
            return float(cell)
        number = cells.parse(cell)
        return float(number.value) if number else 0.0


def _lines(numbers: list[int]) -> str:
    shown = ", ".join(map(str, numbers[:_MOST_LINES_NAMED]))
    more = len(numbers) - _MOST_LINES_NAMED
    return f"line{'s' * (len(numbers) > 1)} {shown}" + f" and {more:,} more" * (more > 0)
