"""Which columns hold the values and their counts: only what the file makes plain, or ask."""

from itertools import pairwise
from typing import NamedTuple, TypeAlias

import scipy

from zetastein.io import cells, names
from zetastein.io.errors import COUNT_OCCURRENCES, ReadError, option, quote
from zetastein.io.names import Role
from zetastein.io.shape import Shape, check_width

Column: TypeAlias = str | int | None

# A block of numbers this wide, with columns that are alike, is a list that was wrapped.
_WRAPPED_WIDTH = 5
_SHORT_TABLE = 30
_LISTED = 12


class Columns(NamedTuple):
    """Positions from 0. With no `values`, every cell is a value."""

    values: int | None
    weights: int | None = None


def choose_columns(shape: Shape, column: Column, weights: Column) -> Columns:
    if column == "all" and "all" not in map(names.normal, shape.names):
        if weights is not None:
            raise ReadError("weights needs one column of values, not all of them.")
        return Columns(None)
    if column is None and weights is None and _is_list(shape):
        return Columns(None)
    check_width(shape)
    values, counts = locate(shape, column), locate(shape, weights)
    if values is not None and values == counts:
        raise ReadError(f"column and weights both name {label(shape, values)}. Name two columns.")
    if values is not None:
        return Columns(values, counts)
    if shape.width == 1 and counts is None:
        return Columns(0)
    candidates = [i for i in shape.numeric if i != counts and not _names_items(shape, i)]
    if counts is None:
        return _guess(shape, candidates)
    others = candidates or [i for i in shape.numeric if i != counts]
    if len(others) != 1:
        raise _undecided(shape, others)
    return Columns(others[0], counts)


def locate(shape: Shape, column: Column) -> int | None:
    """A name in any letter case, or else a position from 1."""
    if column is None:
        return None
    if isinstance(column, str):
        found = [i for i, name in enumerate(shape.names) if name == column] or [
            i for i, name in enumerate(shape.names) if names.normal(name) == names.normal(column)
        ]
        if len(found) > 1:
            positions = " and ".join(str(i + 1) for i in found)
            raise ReadError(f"Columns {positions} are both {column!r}. Give a position instead.")
        # Pandas names columns 0, 1, …, which must not be mixed up with their positions.
        if found and not (column.isdecimal() and 1 <= int(column) <= shape.width):
            return found[0]
    if str(column).isdecimal() and 1 <= int(column) <= shape.width:
        return int(column) - 1
    known = f"a name ({_listing(shape, range(shape.width))}) or " if shape.names else ""
    raise ReadError(
        f"There is no column {column!r}. Give {known}a position from 1 to {shape.width}."
    )


def label(shape: Shape, position: int) -> str:
    name = shape.name(position)
    return f"column {position + 1}" + (f" ({quote(name)})" if name else "")


def ignored_frequencies(shape: Shape, columns: Columns) -> int | None:
    """The column that looks like the counts of the chosen values, if none was chosen."""
    if columns.values is None or columns.weights is not None or shape.textual:
        return None
    others = [i for i in shape.numeric if i != columns.values and not _names_items(shape, i)]
    looks_like_values = _role(shape, columns.values) in (Role.VALUE, Role.UNKNOWN)
    if len(others) == 1 and looks_like_values and _is_distinct(shape, columns.values):
        return others[0] if _role(shape, others[0]) is Role.FREQUENCY else None
    return None


def _guess(shape: Shape, candidates: list[int]) -> Columns:
    values = [i for i in range(len(shape.names)) if _role(shape, i) is Role.VALUE]
    counts = [i for i in candidates if _role(shape, i) is Role.FREQUENCY] or [
        i for i in candidates if _role(shape, i) is Role.NUMBER and values and i > values[0]
    ]
    filled = {*shape.numeric, *shape.textual}
    for position in range(len(shape.names)):
        if position not in filled and _role(shape, position) in (Role.VALUE, Role.FREQUENCY):
            raise ReadError(
                f"The first rows have nothing in {label(shape, position)}. Fill it, or name the "
                f"column to read, as in {option('column', '1')}."
            )
    if len(values) == len(counts) == 1:
        # With a column that names items, these are two measurements of each. Notes come last.
        named = any(_role(shape, i) is Role.ITEM for i in filled)
        labelled = named or any(i < values[0] for i in shape.textual)
        if not labelled and _is_distinct(shape, values[0]):
            return Columns(values[0], counts[0])
    elif len(candidates) == 1:
        numbers_rows = len(shape.body) > 4 and shape.first_of_run(candidates[0]) is not None
        if shape.names or not numbers_rows:
            return Columns(candidates[0])
    raise _undecided(shape, candidates or shape.numeric)


def _role(shape: Shape, position: int) -> Role:
    return names.role_of(shape.name(position))


def _is_distinct(shape: Shape, position: int) -> bool:
    numbers = shape.numbers(position)
    return len(set(numbers)) == len(numbers)


def _names_items(shape: Shape, position: int) -> bool:
    if _role(shape, position) is Role.ITEM:
        return True
    if position or shape.header is None or not names.is_blank(shape.names[0]):
        return False
    # A tabulation by pandas or R also leaves its first column, the values, without a name.
    may_be_values = shape.width == 2 and (
        _role(shape, 1) in (Role.FREQUENCY, Role.NUMBER) or shape.names[1] == "0"
    )
    if not may_be_values:
        return True
    numbers = shape.numbers(1)
    falls = len(numbers) < _SHORT_TABLE and all(a >= b for a, b in pairwise(numbers))
    return shape.first_of_run(0) == (1 if shape.header.quoted else 0) and not falls


def _is_list(shape: Shape) -> bool:
    """Whether these are values written several to a line, and not the rows of a table."""
    rows = shape.body
    if shape.header is not None or any(cells.is_text(row.cells[0]) for row in rows):
        return False
    if len(rows) == 1:
        return len(rows[0].cells) > 1
    widths = {len(row.cells) for row in rows}
    ragged = len(widths) > 1 and max(widths) > 2 and not (shape.width == 2 and len(rows) > 3)
    if not (ragged or shape.width >= _WRAPPED_WIDTH) or shape.first_of_run(0) is not None:
        return False
    columns = [shape.numbers(i) for i in range(min(shape.width, 50))]
    if any(cells.is_text(row.cell(i)) for row in rows[:3] for i in range(len(columns))):
        return False
    filled = [column for column in columns if column]
    alike = len(filled) < 2 or len({x for column in filled for x in column}) == 1
    return alike or scipy.stats.kruskal(*filled).pvalue > 1e-3


def _listing(shape: Shape, positions: "list[int] | range") -> str:
    shown = [_spelling(shape, i) for i in positions[:_LISTED]]
    return ", ".join(map(quote, shown)) + ", ..." * (len(positions) > _LISTED)


def _spelling(shape: Shape, position: int) -> str:
    name = shape.name(position)
    return name if name and not name.isdecimal() and len(name) < 60 else str(position + 1)


def _undecided(shape: Shape, candidates: list[int]) -> ReadError:
    if not candidates:
        return ReadError(f"No column holds numbers. {COUNT_OCCURRENCES}")
    first, last = _spelling(shape, candidates[0]), _spelling(shape, candidates[-1])
    ways = [
        f"If each row is one item, name the column of its value, as in {option('column', last)}."
    ]
    if len(candidates) > 1:
        ways.append(
            "If it is a frequency table, name the values and how often each occurs, as in "
            f"{option('column', first)} with {option('weights', last)}."
        )
    if not shape.names:
        ways.append(
            f"If every cell is a value, use {option('column', 'all')}; if each line is one number "
            f"with separated thousands, {option('delimiter', '')}."
        )
    return ReadError(
        f"The file does not make plain how to read its columns ({_listing(shape, candidates)}). "
        + " ".join(ways)
    )
