"""Where a file's data begin, and what its columns hold."""

import re
from collections import Counter
from dataclasses import dataclass, field
from functools import cached_property

from zetastein.io import cells
from zetastein.io.bins import Bin, is_date, parse_bin
from zetastein.io.errors import ReadError
from zetastein.io.guess import names
from zetastein.io.guess.names import Role
from zetastein.io.sources.rows import HEAD_ROWS, Row
from zetastein.wording.text import say

MOST_COLUMNS = 20_000
# A mistyped number, such as 1O or 12x, which must not pass for a header.
_SLIP = re.compile(
    r"[-+]?\.?\d[\W\d]*[^\W\d]?[\W\d]*|[-+]?inf(inity)?|#\S+[!?]|\0.*", re.IGNORECASE
)
_MOST_TITLE_ROWS = 5
_LEAST_MATRIX = 3
# A header whose names were given may stand below more titles than one that must be guessed.
_DEEPEST_HEADER = 4 * _MOST_TITLE_ROWS
# About so many cells show that a column of text holds labels, and no bins.
_CELLS_SAMPLED = 8
# A number of four digits may be a year, and so a name. A shorter one is a position.
_DIGITS_OF_A_YEAR, _FIRST_YEAR = 4, 1000
# More words make a title of a cell, and no name.
_WORDS_IN_A_NAME = 3
# A wide table is judged on so many cells, but on no fewer rows than this.
_CELLS_JUDGED, _LEAST_ROWS_JUDGED = 200_000, 5


@dataclass(frozen=True)
class Shape:
    """`body` is the first rows of data. `names` has a name for each column, or is empty.

    `labels` has a column, or None, for each of `options.LABELS`. Those hold no values, nor
    do the `ignored` ones.
    """

    titles: list[Row]
    header: Row | None
    body: list[Row]
    labels: tuple[int | None, ...] = ()
    ignored: frozenset[int] = frozenset()
    _numbers: dict[int, list[float]] = field(default_factory=dict, init=False, compare=False)

    @cached_property
    def label_columns(self) -> set[int]:
        return {position for position in self.labels if position is not None}

    @cached_property
    def usual_width(self) -> int:
        return usual_width(self.body)

    @cached_property
    def width(self) -> int:
        return max(self.usual_width, len(self.header.cells) if self.header else 0)

    @cached_property
    def names(self) -> list[str]:
        if self.header is None:
            return []
        absent = [""] * (self.width - len(self.header.cells))
        return absent + self.header.cells if self.lacks_index_name else self.header.cells + absent

    @cached_property
    def lacks_index_name(self) -> bool:
        """As R's write.table leaves a header. One that ends in a delimiter lacks its last name."""
        header = self.header
        return header is not None and len(header.cells) == self.width - 1 >= header.width

    @cached_property
    def numeric(self) -> list[int]:
        numeric = numeric_columns(self.body, min(self.width, MOST_COLUMNS))
        return [
            position
            for position in numeric
            if position not in (self.bin_column, *self.labels, *self.ignored)
        ]

    @cached_property
    def bin_column(self) -> int | None:
        """The column of bins such as 1-4 and 5+, among which may be single values and dates.

        A few odd labels do not make it a column of labels. They get an error when they are read.
        """
        for position in range(min(self.width, _MOST_TITLE_ROWS)):
            if position in self.labels or position in self.ignored:
                continue
            found = {row.cell(position) for row in self.body}
            others = sorted(
                cell
                for cell in found
                if not (
                    cell.isdigit()
                    or cells.is_missing(cell)
                    or names.hints_total(cell)
                    or names.may_mean_missing(cell)
                )
            )
            # Most columns of text are labels, which a few cells show.
            if not any(
                parse_bin(cell) or is_date(cell)
                for cell in others[:: len(others) // _CELLS_SAMPLED + 1]
            ):
                continue
            undated = [cell for cell in others if not is_date(cell)]
            parsed = [each for each in map(parse_bin, undated) if each]
            mostly = len(parsed) == len(undated) or len(parsed) >= max(len(undated) / 2, 2)
            if mostly and (parsed or any(map(str.isdigit, found))) and not _are_periods(parsed):
                return position
        return None

    @cached_property
    def textual(self) -> list[int]:
        others = sorted(set(range(self.width)) - {*self.numeric, self.bin_column, *self.ignored})
        return [
            i
            for i in others
            if i in self.labels or any(cells.is_text(row.cell(i)) for row in self.body)
        ]

    @property
    def is_named(self) -> bool:
        """Whether any column has a name that we know."""
        return any(names.role_of(name) is not Role.UNKNOWN for name in self.names)

    @cached_property
    def first_line(self) -> int:
        """Whatever has cells above this line is a title or the header."""
        return max((row.line for row in (*self.titles, self.header) if row), default=0) + 1

    @cached_property
    def matrix_start(self) -> int:
        """The first column that holds no labels or numbers of rows."""
        if self.header and (
            names.is_blank(self.names[0]) or _heads_a_matrix(self.header, self.body)
        ):
            return 1
        if len(self.body) >= _LEAST_MATRIX < self.width and self.first_of_run(0) is not None:
            return 1
        return int(0 not in self.numeric and self.body[0].cell(0).casefold() not in cells.TRUTH)

    @cached_property
    def column_numberings(self) -> list[list[str]]:
        """What a header of numbers would be, above a matrix of three columns or more."""
        return [[*map(str, range(at, at + self.width))] for at in (0, 1) if self.width > 2]

    def kind_of(self, row: Row) -> str:
        """One of `report.KINDS`, by the row's place. A total takes a look at its cells."""
        if self.header and row.line == self.header.line:
            return "header"
        if not row.cells:
            return row.kind or "blank"
        return "title" if row.line < self.first_line else "data"

    def name(self, position: int) -> str:
        return self.names[position] if self.names else ""

    def numbers(self, position: int) -> list[float]:
        if position not in self._numbers:
            self._numbers[position] = column_numbers(self.body, position)
        return self._numbers[position]

    def first_of_run(self, position: int) -> float | None:
        """The first number of a column that counts its rows from 0 or 1."""
        numbers = self.numbers(position)
        runs = len(numbers) > 1 and all(x - numbers[0] == i for i, x in enumerate(numbers))
        return numbers[0] if runs and numbers[0] in (0, 1) else None


def find_shape(
    head: list[Row], wanted: set[str], header: bool | None, of_nodes: bool = False
) -> Shape:
    """`wanted` is the normal form of the column names that the user gave.

    In a table `of_nodes` the data need no numbers, and a name may happen to be one.
    """
    rows = [row for row in head if row.cells]
    if header is False:
        return Shape([], None, rows)
    for position, row in enumerate(rows[:_DEEPEST_HEADER]):
        if _has_names(row, wanted, rows[position + 1 :]):
            return Shape(rows[:position], row, rows[position + 1 :])
    if rows and _heads_a_matrix(rows[0], rows[1:]):
        return Shape([], rows[0], rows[1:])
    numbered = [row for row in rows if any(map(cells.is_number, row.cells))]
    numbered = numbered or [row for row in rows if parse_bin(row.cells[0])]
    if of_nodes and rows:
        throughout = (
            2 * len(numbered) >= len(rows)
            and numbered[-len(rows) // 2 :] == rows[-len(rows) // 2 :]
        )
        if header or not throughout:
            return _shape_of_names(head, rows, header)
    if header or not numbered:
        return Shape([], rows[0], rows[1:]) if header and rows else Shape([], None, rows)
    width = usual_width(numbered)
    numeric = numeric_columns(numbered, min(width, MOST_COLUMNS)) or [0]
    start = next((i for i, row in enumerate(rows) if _is_data(row, numeric, width)), 0)
    # An empty cell between a title and the header is no first row.
    for position, row in enumerate(rows[start : start + _MOST_TITLE_ROWS], start):
        if not all(map(cells.is_missing, row.cells)):
            if position > start > 0 and width == 1 and _is_named(row):
                return Shape(rows[:position], row, rows[position + 1 :])
            break
    if not any(map(_is_named, rows[:start])):
        for position, row in enumerate(rows[start : start + _MOST_TITLE_ROWS], start):
            # Pandas's ",0" looks like data, and so does a title such as "Survey,2024".
            known = all(names.role_of(cell) is not Role.UNKNOWN for cell in row.cells)
            if (row.cells[0] == "" and _numbers_columns(row.cells[1:], width - 1)) or (
                known and len(row.cells) == width > 1
            ):
                return Shape(rows[:position], row, rows[position + 1 :])
            if not any(map(cells.is_text, row.cells)):
                break
    shape = _with_header(head, rows[:start], rows[start:], numeric)
    if shape.header is None and not shape.titles:
        _ask_if_header(shape)
    return shape


def _heads_a_matrix(first: Row, below: list[Row]) -> bool:
    """Whether a row names the same things, numbers or not, as begin the rows below it."""
    labels = [row.cells[0] for row in below]
    if len(set(labels)) < max(len(labels), _LEAST_MATRIX):
        return False
    # R leaves out the corner's cell. Of a large matrix only the first rows are known.
    columns = first.cells if len(first.cells) == usual_width(below) - 1 else first.cells[1:]
    is_cut = len(below) >= HEAD_ROWS // 2
    is_full = max(len(row.cells) for row in below) == len(columns) + 1
    return is_full and (columns[: len(labels)] if is_cut else columns) == labels


def _shape_of_names(head: list[Row], rows: list[Row], header: bool | None) -> Shape:
    """With no numbers to go by, a title or a header shows by words that recur nowhere."""
    width, start = usual_width(rows), 0
    while start < min(_MOST_TITLE_ROWS, len(rows) - 1) and is_apart(rows[start], rows[start + 1 :]):
        if len(rows[start].cells) == width or (len(rows[start].cells) > 1 and header):
            break
        start += 1
    first, rest = rows[start], rows[start + 1 :]
    if header or (is_apart(first, rest) and (start or names.edge_columns(first.cells))):
        return Shape(rows[:start], first, rest)
    return (
        _with_header(head, [], rows[start:], [])
        if not start
        else Shape(rows[:start], None, rows[start:])
    )


def is_apart(row: Row, others: list[Row]) -> bool:
    """Whether a row begins with words that begin no other."""
    seen = {cell for other in others for cell in other.cells[:2]}
    return cells.is_text(row.cells[0]) and seen.isdisjoint(row.cells[:2])


def _ask_if_header(shape: Shape) -> None:
    """A header of numbers, as in pandas's 0,1 or in word,2019, has the shape of the data."""
    first, *rest = shape.body
    numbered = _numbers_columns(first.cells, shape.width) and (shape.width > 2 or shape.textual)
    years = [cell for cell in first.cells[1:] if re.fullmatch(r"(19|20)\d\d", cell)]
    dated = years and years == first.cells[1:] and names.role_of(first.cells[0]) is Role.ITEM
    if rest and shape.width > 1 and (numbered or dated) and 0 not in Shape([], None, rest).numeric:
        more = " or more" if len(shape.body) >= HEAD_ROWS else ""
        raise ReadError(
            say(
                "{:quoted} may be a header (n = {:,}{}) or data (n = {:,}{}). Choose with "
                "`header=True` or `header=False`.",
                " | ".join(first.cells),
                len(rest),
                more,
                len(shape.body),
                more,
            ),
            first.line,
        )


def _numbers_columns(found: list[str], width: int) -> bool:
    """As pandas names columns that have no names."""
    return width > 0 and found == list(map(str, range(width)))


def _are_periods(parsed: list[Bin]) -> bool:
    """Months and seasons, such as 2019-20, are labels."""
    return bool(parsed) and all(
        each.dashed and _FIRST_YEAR <= (each.lower or 0) > (each.upper or 0) for each in parsed
    )


def _with_header(head: list[Row], above: list[Row], body: list[Row], numeric: list[int]) -> Shape:
    """The header is the last plain one. Failing that a comment, and then any row that fits."""
    plain = Shape(above, None, body)
    fitting = [row for row in above if _can_head(row, plain)]
    plainest = [row for row in fitting if _is_named(row)] or [
        row for row in fitting if not any(cells.is_number(row.cell(j)) for j in numeric)
    ]
    candidates = plainest or _commented_header(head, plain) or fitting
    if not candidates:
        return plain
    # What follows the header is data, even if it is bad, and is not skipped as a title.
    header = candidates[-1]
    titles = [row for row in above if row.line < header.line]
    return Shape(titles, header, [row for row in above if row.line > header.line] + body)


def _commented_header(head: list[Row], plain: Shape) -> list[Row]:
    """The last comment above the data, if it names their columns."""
    comments = [row for row in head if row.comment and row.line < plain.body[0].line]
    for row in comments[-1:]:
        written = row.comment or []
        # The mark may begin a commented header, or itself name a column of row numbers.
        for words in ([word for cell in written if (word := cell.lstrip("#% "))], written):
            header = Row(row.line, words, kind="comment")
            if len(words) == plain.width > 1 and (_is_named(header) or names.edge_columns(words)):
                return [header]
    return []


def _can_head(row: Row, plain: Shape) -> bool:
    if all(cell and not cell.strip("-") for cell in row.cells):  # dashes, as for no units
        return False
    if len(row.cells) != plain.width - 1:
        return len(row.cells) >= plain.width
    if row.quoted and plain.body[0].quoted:
        return True
    unnamed = 0 if row.width < plain.width else plain.width - 1
    return len(row.cells) > 1 and 1 in (plain.first_of_run(0), plain.first_of_run(unnamed))


def _has_names(row: Row, wanted: set[str], below: list[Row]) -> bool:
    """Whether this is the header that has the wanted names, and not a title or data with them."""
    found = {names.normal(cell) for cell in row.cells[:MOST_COLUMNS]}
    if not wanted or not wanted <= found or not any(map(cells.is_text, row.cells)):
        return False
    numbers_only = all(map(cells.is_number, wanted))
    if numbers_only and any(len(name) < _DIGITS_OF_A_YEAR for name in wanted):
        return False
    return not below or len(row.cells) > 1 or usual_width(below) == 1 or row.quoted


def _is_named(row: Row) -> bool:
    return not any(map(cells.is_number, row.cells[:MOST_COLUMNS])) and any(
        names.role_of(cell) is not Role.UNKNOWN and len(cell.split()) <= _WORDS_IN_A_NAME
        for cell in row.cells[:MOST_COLUMNS]
    )


def _is_data(row: Row, numeric: list[int], width: int) -> bool:
    own = [cell for i in numeric if not cells.is_missing(cell := row.cell(i))]
    if any(map(names.says_total, row.cells)) and any(map(cells.is_number, row.cells)):
        return True
    if not own:
        return len(row.cells) == width and not cells.is_text(row.cells[-1])
    return all(
        cells.is_number(cell) or _SLIP.fullmatch(cells.unwrap(cell)[:100]) or parse_bin(cell)
        for cell in own
    )


def usual_width(rows: list[Row]) -> int:
    widths = Counter(len(row.cells) for row in rows)
    return max(widths, key=lambda width: (widths[width], width), default=0)


def numeric_columns(rows: list[Row], width: int) -> list[int]:
    """The columns in which numbers are no rarer than text."""
    rows = rows[: max(_CELLS_JUDGED // max(width, 1), _LEAST_ROWS_JUDGED)]
    numeric = []
    for position in range(width):
        filled = [cell for row in rows if not cells.is_missing(cell := row.cell(position))]
        if filled and 2 * sum(map(cells.is_number, filled)) >= len(filled):
            numeric.append(position)
    return numeric


def column_numbers(rows: list[Row], position: int) -> list[float]:
    written = [row.cell(position) for row in rows]
    parsed = {cell: cells.parse(cells.unwrap(cell)) for cell in set(written)}
    return [float(number.value) for cell in written if (number := parsed[cell])]


def check_width(shape: Shape) -> None:
    if shape.width > MOST_COLUMNS:
        raise ReadError(
            say(
                "The table has {:,} columns, and the limit is {:,}. Keep the ones you need; if "
                "every cell is a value, use `column='all'`.",
                shape.width,
                MOST_COLUMNS,
            )
        )
