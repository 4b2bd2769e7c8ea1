"""The reading that the options name or the file makes plain. Otherwise a question."""

from collections import deque
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import replace

from zetastein.io import cells
from zetastein.io.errors import COUNT_DEGREES, TABLE_OF_COUNTS, ReadError
from zetastein.io.guess import names
from zetastein.io.guess.columns import numbers_groups
from zetastein.io.guess.names import Role
from zetastein.io.guess.readings import (
    Reading,
    holds_shares,
    is_matrix,
    propose,
    upper_bounds,
    values_beside,
)
from zetastein.io.guess.shape import Shape, check_width
from zetastein.io.options import Column, Options
from zetastein.io.sources.rows import Row
from zetastein.wording.notices import Notice, notice
from zetastein.wording.numbers import first_few
from zetastein.wording.text import Text, join, option, quote, say, together

_LISTED = 12
_LISTS_OFFERED = 3
# A longer name is more trouble to type than the column's number.
_LONGEST_NAME = 59
# Only keeps an infinite cell countable. No sample is nearly so large.
_LARGEST_COUNT = 1e30


def choose(shape: Shape, options: Options, rows: Iterable[Row]) -> tuple[Reading, list[Reading]]:
    """The reading to obey, and any others that deserve a warning.

    `rows` are all the rows of data, which are read only to put a question.
    """
    every_cell = options.column == "all" and "all" not in map(names.normal, shape.names)
    if every_cell or options.totals or options.each:
        if options.weights is not None:
            raise ReadError(say("`weights=` needs one column of values, not all of them."))
        return Reading(None), []
    if options.names_columns:
        check_width(shape)
        proposed = _named(shape, options)
    else:
        if shape.header is not None or shape.textual:
            check_width(shape)
        _check_filled(shape)
        if len(shape.numeric) == 2 and (found := cumulative(shape, shape.numeric)):
            raise ReadError(found)
        proposed = propose(shape)
        if options.sum_by is not None:
            proposed = [_unless_groups(shape, reading) for reading in proposed]
    plausible = [reading for reading in proposed if reading.plausible]
    if len(plausible) != 1 or plausible[0].edges:
        raise _question(shape, proposed, rows, options)
    return plausible[0], [each for each in proposed if each.evidence and not each.plausible]


def _unless_groups(shape: Shape, reading: Reading) -> Reading:
    """A table with a row for each individual may have no counts at all, only numbers of groups."""
    doubtful = reading.values is not None and numbers_groups(shape, reading.values)
    return reading._replace(plausible=False) if doubtful else reading


def label(shape: Shape, position: int) -> str:
    name = shape.name(position)
    return f"column {position + 1}" + (f" ({quote(name)})" if name else "")


def spelling(shape: Shape, position: int) -> str:
    """How to name a column in an option."""
    name = shape.name(position)
    usable = (
        name
        and not name.isdecimal()
        and len(name) <= _LONGEST_NAME
        and shape.names.count(name) == 1
    )
    return name if usable else str(position + 1)


def _named(shape: Shape, options: Options) -> list[Reading]:
    values, counts = locate(shape, options.column), locate(shape, options.weights)
    if taken := shape.label_columns & {values, counts}:
        raise ReadError(f"{label(shape, taken.pop())} cannot hold both numbers and their labels.")
    if taken := set(shape.ignored) & {values, counts, *shape.label_columns}:
        raise ReadError(f"{label(shape, taken.pop())} is both ignored and used. Name it once.")
    if values == counts:
        raise ReadError(
            say(
                "`column=` and `weights=` both name {}. Name two columns.",
                label(shape, values or 0),
            )
        )
    if counts is None:
        return [Reading(values)]
    others = values_beside(shape, counts) if values is None else [values]
    if (upper := upper_bounds(shape, others[0]) if others else None) not in (None, counts):
        return [Reading(others[0], counts, upper)]
    return [Reading(position, counts) for position in others]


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
    if shape.width == 1 and any(" " in row.cell(0) for row in shape.body):
        raise ReadError(
            say(
                "There is no column {!r}: each line was taken as one cell. If blanks part the "
                "columns, use `delimiter=' '`.",
                column,
            )
        )
    known = f"a name ({_listing(shape, range(shape.width))}) or " if shape.names else ""
    raise ReadError(
        f"There is no column {column!r}. Give {known}a position from 1 to {shape.width}."
    )


def ignoring(shape: Shape, columns: Iterable[Column]) -> Shape:
    positions = (locate(shape, column) for column in columns)
    return replace(shape, ignored=frozenset(at for at in positions if at is not None))


def cumulative(shape: Shape, positions: Iterable[int]) -> Notice | None:
    """For a column of running totals, known by its name and its order."""
    for at in positions:
        totals = shape.numbers(at) if names.is_cumulative(shape.name(at)) else []
        if max(totals, default=0) > 1 and sorted(totals) in (totals, totals[::-1]):
            return notice("cumulative", column=label(shape, at), n=int(max(totals)))
    return None


def _check_filled(shape: Shape) -> None:
    filled = {*shape.numeric, *shape.textual, shape.bin_column}
    for position, name in enumerate(shape.names if shape.width > 1 else ()):
        if position not in filled and names.role_of(name) in (Role.VALUE, Role.FREQUENCY):
            raise ReadError(
                say(
                    "The first rows have nothing in {}. Fill it, or name the column to read, as in "
                    "`column='1'`.",
                    label(shape, position),
                )
            )


def _listing(shape: Shape, positions: Sequence[int]) -> str:
    return first_few([quote(spelling(shape, i)) for i in positions[: _LISTED + 1]], _LISTED)


def _question(
    shape: Shape, proposed: list[Reading], rows: Iterable[Row], options: Options
) -> ReadError:
    edges = [COUNT_DEGREES] if any(reading.edges for reading in proposed) else []
    if edges and is_matrix(shape):
        matrix = together(option("degrees", "total"), option("network", "matrix"))
        edges = [say("If this is the matrix of a network, use {}.", matrix)]
    kinds = [len({row.cell(i) for row in shape.body}) for i in range(min(shape.width, _LISTED))]
    constant = {i for i, n in enumerate(kinds) if n == 1 < len(shape.body) - 1}
    readings = [each for each in proposed if not each.edges]
    readings = [each for each in readings if constant.isdisjoint(each[:2])] or readings
    recurring = [
        occurrences_of(shape, i)
        for i, n in enumerate(kinds)
        if 1 < n < len(shape.body) and (i in shape.textual or names.identifies(shape.name(i)))
    ]
    events = say(
        "If each row is one event, count those of each label: {}.", join(", or ", recurring)
    )
    if not shape.numeric:
        counts = events if recurring else "Name one with labels that recur, and count those."
        return ReadError(join(" ", ["No column holds numbers.", *edges, counts]))
    tables = [reading for reading in readings if reading.weights is not None][:_LISTS_OFFERED]
    lists = [reading for reading in readings if reading.weights is None][:_LISTS_OFFERED]
    sizes = dict.fromkeys([*lists, *tables], 0)
    deque(counting(rows, sizes), maxlen=0)

    def offer(some: list[Reading]) -> str:
        choices = (say("{} for n = {:,}", arguments_for(shape, each), sizes[each]) for each in some)
        return join(", or ", choices)

    ways: list[str] = []
    if lists:
        ways.append(say("If each row is one item, name its value: {}.", offer(lists)))
    if tables:
        why = f" ({tables[0].evidence})" if tables[0].evidence else ""
        way = say("If it is a frequency table{}, name values and counts: {}.", why, offer(tables))
        ways.insert(0 if tables[0].plausible else len(ways), way)
    elif shares := [i for i in shape.numeric if holds_shares(shape, i)]:
        ways.append(
            say(
                "The numbers in {} are proportions, and no test can be made without the counts. If "
                "this is a frequency table, add those for `weights=`.",
                label(shape, shares[0]),
            )
        )
    if options.sum_by is None and recurring:
        ways.append(events)
    if options.sum_by is not None:
        rows_of = occurrences_of(shape, locate(shape, options.sum_by) or 0, instead_of="sum_by")
        ways.insert(
            0, say("If each row is one individual, drop `sum_by=` and count the rows: {}.", rows_of)
        )
    whole = not any(holds_shares(shape, i) for i in shape.numeric[:_LISTED])
    if whole and shape.names and len(shape.numeric) > _LISTS_OFFERED and shape.matrix_start:
        ways.insert(0, TABLE_OF_COUNTS)
    if not (shape.names or shape.textual):
        ways.append(say("If every cell is a value, use `column='all'`."))
        if all(len(cell) == 3 for row in shape.body for cell in row.cells[1:]):
            ways.append(say("If each line is one number with separated thousands, `delimiter=''`."))
    columns = sorted({i for each in readings for i in each[:2] if i is not None})
    listing = f" ({_listing(shape, columns)})" if columns else ""
    return ReadError(
        join(
            " ", [f"The file does not make plain how to read its columns{listing}.", *edges, *ways]
        )
    )


def arguments_for(shape: Shape, reading: Reading) -> str:
    pairs = zip(("column", "weights"), reading[:2], strict=True)
    return together(*(option(name, spelling(shape, i)) for name, i in pairs if i is not None))


def occurrences_of(shape: Shape, position: int, instead_of: str = "") -> Text:
    column = option("column", spelling(shape, position))
    return together(column, option("occurrences", "labels"), instead_of=instead_of)


def counting(rows: Iterable[Row], sizes: dict[Reading, int]) -> Iterator[Row]:
    """The same rows, while `sizes` gains the n that each of its readings would give."""
    for row in rows:
        for reading in sizes:
            value = row.cell(reading.values or 0)
            if value.isdigit() or not (cells.is_missing(value) or names.hints_total(value)):
                count = 1 if reading.weights is None else cells.amount(row.cell(reading.weights))
                sizes[reading] += int(min(count, _LARGEST_COUNT)) * row.times
        yield row
