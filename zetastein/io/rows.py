"""Rows of cells, from a text or a workbook alike."""

import re
from collections.abc import Iterable, Iterator
from typing import NamedTuple

HEAD_ROWS = 1000
_HEAD_CHARACTERS = 1 << 22
_FEWEST_ROWS = 3
_SPREADSHEET_ERROR = re.compile(r"#(N/A|NAME\?|(DIV/0|VALUE|REF|NUM|NULL)!)")


class Row(NamedTuple):
    """Trailing empty cells are cut. A comment line has its cells in `comment` instead.

    `quoted` says that the first cell was in quotes, and `times` how many equal lines this is.
    """

    line: int
    cells: list[str]
    comment: list[str] | None = None
    quoted: bool = False
    times: int = 1

    def cell(self, position: int) -> str:
        return self.cells[position] if position < len(self.cells) else ""


def trimmed(row: Iterable[str]) -> list[str]:
    stripped = [cell.strip() for cell in row]
    while stripped and not stripped[-1]:
        stripped.pop()
    return stripped


def is_comment(text: str) -> bool:
    text = text.lstrip(' \t"')
    return text.startswith("#") and not _SPREADSHEET_ERROR.match(text)


def take_head(rows: Iterator[Row]) -> list[Row]:
    """The first rows that are not empty, with the empty ones between them merged."""
    head: list[Row] = []
    filled = size = 0
    for row in rows:
        if head and not (row.cells or row.comment or head[-1].cells or head[-1].comment):
            head[-1] = head[-1]._replace(times=head[-1].times + row.times)
        elif not row.comment or len(head) < 100 * HEAD_ROWS:
            head.append(row)
        filled, size = filled + bool(row.cells), size + sum(map(len, row.cells))
        if is_enough(filled, size):
            break
    return head


def is_enough(rows: int, characters: int) -> bool:
    """The layout is decided on a file's first rows, and every later row is held to it."""
    return rows >= HEAD_ROWS or (characters > _HEAD_CHARACTERS and rows >= _FEWEST_ROWS)
