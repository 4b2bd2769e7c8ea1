"""Every way in which a file's columns could sensibly be read. `choice` picks among them."""

from itertools import pairwise, permutations
from typing import NamedTuple

import numpy as np
import scipy

from zetastein.io import cells
from zetastein.io.guess import names
from zetastein.io.guess.names import Role
from zetastein.io.guess.shape import Shape
from zetastein.io.sources.rows import HEAD_ROWS, Row
from zetastein.sample.doubts import resembles_table

# A block of numbers this wide, with columns that are alike, is a list that was wrapped.
_WRAPPED_WIDTH = 5
_MOST_COMPARED = 6
_SHORT_TABLE = 30
# The order of so few rows shows nothing.
_SHORT_LIST = 7
# Counts are smooth if neighbours differ by this share of what any two do, in mean square.
_SMOOTH = 0.3
_MEASURED = (Role.VALUE, Role.FREQUENCY, Role.NUMBER)
# So many rows, or columns, show what kind of cells a table has.
_GLANCE = 50
# Fewer numbers may rise or fall in a row by chance.
_LEAST_RUN, _LEAST_RANKING = 5, 6
# Every whole number of so many digits fits into 64 bits.
_MOST_DIGITS = 18
# A second column holds identifiers if this share of it lies within the range of the first, and its
# median is above this quantile of the first. Counts crowd lower down. It takes some rows to tell.
_AMONG, _LOW_QUANTILE, _LEAST_IDENTIFIERS = 0.9, 0.15, 10
# Columns differ if Kruskal and Wallis's test says so at this level.
_COLUMNS_DIFFER = 1e-3


class Reading(NamedTuple):
    """Positions from 0. With no `values`, every cell is a value; with `upper`, they begin bins.

    Two that are `plausible` mean a question. One that is not is only offered as advice or, if
    there is some `evidence` for it, warned of.
    """

    values: int | None
    weights: int | None = None
    upper: int | None = None
    edges: bool = False
    plausible: bool = True
    evidence: str = ""

    @property
    def counted(self) -> int | None:
        """The column that a total would add up."""
        return self.values if self.weights is None else self.weights


def propose(shape: Shape) -> list[Reading]:
    """One plausible reading settles the matter. Several, or none, mean a question."""
    if is_matrix(shape, oblong=False):
        return [Reading(None, edges=True)]
    if shape.bin_column is None and not shape.label_columns and _is_wrapped_list(shape):
        return [Reading(None)]
    if shape.width == 1 and not shape.ignored:
        return [Reading(0)]
    counted = [i for i in shape.numeric if not holds_shares(shape, i)]
    candidates = [i for i in counted if not _names_items(shape, i)]
    if stated := _stated_table(shape, counted, candidates):
        return [stated]
    if shape.bin_column is not None:
        return [Reading(shape.bin_column, i) for i in candidates] or [Reading(shape.bin_column)]

    tables = _tables_by_their_numbers(shape, counted) or _tables_by_their_layout(shape, counted)
    lists = [Reading(i, plausible=_may_be_values(shape, i, counted)) for i in candidates]
    ends = names.edge_columns(shape.names)
    identifiers = (
        ends == (0, 1) or bool({*(ends or ())} & {*candidates}) or _pairs_identifiers(shape)
    )
    is_edges = identifiers or (not tables and _may_be_edges(shape))
    edges = [Reading(0, edges=True, plausible=identifiers)] if is_edges else []
    distinct = [i for i in candidates if _is_distinct(shape, i)]
    if not tables and len(candidates) > 1 and (distinct or not is_edges):
        values = (distinct or candidates)[0]
        tables = [Reading(values, [i for i in candidates if i != values][-1], plausible=False)]
    lists = lists or [Reading(i, plausible=False) for i in counted]
    # A column with the name of a value or a count is the likeliest, and otherwise the last.
    lists.sort(
        key=lambda each: (_role(shape, each.values or 0) not in _MEASURED, -(each.values or 0))
    )
    return [*tables, *lists, *edges]


def values_beside(shape: Shape, weights: int) -> list[int]:
    """The columns that could hold the values, when the user has named the counts."""
    if shape.bin_column is not None:
        return [shape.bin_column]
    others = [i for i in shape.numeric if i != weights]
    whole = [i for i in others if not holds_shares(shape, i)] or others
    return [i for i in whole if not _names_items(shape, i)] or whole


def upper_bounds(shape: Shape, lower: int) -> int | None:
    """The next column, if the two hold the ends of bins."""
    upper = lower + 1
    if upper >= shape.width - 1 or lower not in shape.numeric:
        return None
    if names.name_bounds(shape.name(lower), shape.name(upper)):
        return upper
    starts, ends = shape.numbers(lower), shape.numbers(upper)
    steps = {start - end for start, end in zip(starts[1:], ends, strict=False)}
    wide = any(end > start + 1 for start, end in zip(starts, ends, strict=False))
    rising = all(a < b for a, b in pairwise(starts))
    return upper if len(starts) > 2 and steps in ({0}, {1}) and wide and rising else None


def unused_frequencies(shape: Shape, reading: Reading) -> int | None:
    """The column that looks like the counts of the chosen values, if none was chosen."""
    if reading.values is None or reading.weights is not None or shape.textual:
        return None
    tables = [each for each in propose(shape) if each.plausible and each.values == reading.values]
    others = [i for i in shape.numeric if i != reading.values and not _names_items(shape, i)]
    named = len(others) == 1 and _role(shape, others[0]) is Role.FREQUENCY
    if named and _role(shape, reading.values) in (Role.VALUE, Role.UNKNOWN):
        return others[0] if _is_distinct(shape, reading.values) else None
    return next((each.weights for each in tables if each.weights is not None), None)


def stands_beside_ranks(shape: Shape, reading: Reading) -> bool:
    """Whether the values are the frequencies of a table of ranks."""
    if reading.values is None or reading.weights is not None or unused_frequencies(shape, reading):
        return False
    if any(names.is_rank(shape.name(i)) for i in shape.numeric):
        return not names.is_rank(shape.name(reading.values))
    numbered = reading.values > 0 and 0 in shape.numeric and shape.first_of_run(0) == 1
    numbers = shape.numbers(reading.values)
    return numbered and len(numbers) >= _LEAST_RANKING and numbers == sorted(numbers, reverse=True)


def holds_shares(shape: Shape, position: int) -> bool:
    """A column of proportions is never the counts."""
    if names.is_share(shape.name(position)):
        return True
    written = [cells.unwrap(row.cell(position)) for row in shape.body[:_GLANCE]]
    numbers = [number.value for text in written if (number := cells.parse(text))]
    fractions = sum(number % 1 != 0 for number in numbers if number < 10**_MOST_DIGITS)
    return any(text.endswith("%") for text in written) or 2 * fractions > len(numbers)


def turned_table(rows: list[Row]) -> list[Row] | None:
    """A table with its values along one line and their counts under them, as R prints it.

    It comes back as a row of (value, count) for each column.
    """
    if len(rows) % 2 or len(rows) >= HEAD_ROWS or not rows:
        return None
    lines = [row.cells[cells.is_text(row.cells[0]) :] for row in rows]
    if not all(cell.isdecimal() and len(cell) <= _MOST_DIGITS for line in lines for cell in line):
        return None
    if len(lines[0]) < 3 or any(
        len(a) != len(b) for a, b in zip(lines[::2], lines[1::2], strict=True)
    ):
        return None
    pairs = [
        Row(row.line, list(pair))
        for row, values, counts in zip(rows[::2], lines[::2], lines[1::2], strict=True)
        for pair in zip(values, counts, strict=True)
    ]
    values, counts = np.array([row.cells for row in pairs], dtype=float).T
    in_order = (np.diff(values) > 0).all() or (np.diff(counts) <= 0).all()
    # A sorted list that was wrapped goes on rising from one line to the next.
    apart = (
        len(values) >= _LEAST_RUN and (np.diff(values) > 0).all() and counts.min() < values[0] + 1
    )
    return pairs if in_order and (resembles_table(values, counts) or apart) else None


def _stated_table(shape: Shape, counted: list[int], candidates: list[int]) -> Reading | None:
    """A table whose header, or whose bins, leave no doubt."""
    for lower in counted[:2]:
        upper = upper_bounds(shape, lower)
        beyond = [i for i in counted if upper is not None and i > upper]
        if len(beyond) == 1:
            return Reading(lower, beyond[0], upper)
    if shape.bin_column is not None and len(candidates) == 1:
        return Reading(shape.bin_column, candidates[0])
    values = [i for i in range(len(shape.names)) if _role(shape, i) is Role.VALUE]
    counts = [i for i in candidates if _role(shape, i) is Role.FREQUENCY] or [
        i for i in candidates if _role(shape, i) is Role.NUMBER and values and i > values[0]
    ]
    if len(counts) != 1:
        return None
    if shape.bin_column is not None:
        return Reading(shape.bin_column, counts[0])
    # Stata, SPSS and SAS print the values, their frequency and then its percentage.
    tabulated = counts[0] + 1 < shape.width and "percent" in names.normal(shape.name(counts[0] + 1))
    if tabulated and counts[0] - 1 in candidates:
        values = [counts[0] - 1]
    if len(values) != 1:
        return None
    # With a column that names items, these are two measurements of each. Notes come last.
    named = any(_role(shape, i) is Role.ITEM for i in {*shape.numeric, *shape.textual})
    labelled = named or any(i < values[0] for i in shape.textual)
    return None if labelled or not _is_distinct(shape, values[0]) else Reading(values[0], counts[0])


def _tables_by_their_numbers(shape: Shape, counted: list[int]) -> list[Reading]:
    """Distinct small values beside counts that mostly fall, whatever they are called."""
    found: list[Reading] = []
    for values, counts in permutations(counted[:_MOST_COMPARED], 2):
        keys, numbers = np.array(shape.numbers(values)), np.array(shape.numbers(counts))
        labelled = any(i < max(values, counts) for i in shape.textual)
        if keys.size != numbers.size or labelled or _numbers_rows(shape, values, numbers):
            continue
        # Counts that happen to be distinct fall as the values rise too, but seldom stand first.
        backward = values > counts and (found or _names_items(shape, counts))
        backward = backward or names.is_rank(shape.name(counts))
        if not backward and resembles_table(keys, numbers):
            found.append(
                Reading(
                    values, counts, evidence="distinct values stand beside counts that mostly fall"
                )
            )
    # Of row numbers and values that agree, the values stand nearer to the counts.
    return sorted(found, key=lambda each: abs((each.weights or 0) - (each.values or 0)))[:1]


def _tables_by_their_layout(shape: Shape, counted: list[int]) -> list[Reading]:
    """Rising values beside counts of any shape, where no name says that the first number the rows.

    Beside row numbers the values of a sample jump about, or are sorted. Counts change smoothly.
    """
    if len(counted) != 2 or shape.textual or _role(shape, counted[0]) is Role.ITEM:
        return []
    keys, counts = (np.array(shape.numbers(position)) for position in counted)
    if not _SHORT_LIST < keys.size == counts.size or (np.diff(keys) <= 0).any():
        return []
    rises = np.diff(counts)
    if (rises <= 0).all():
        is_ranking = _ends_in_ties(counts) or _numbers_rows(shape, counted[0], counts)
        falls = Reading(
            counted[0],
            counted[1],
            plausible=False,
            evidence="its second column falls as its first rises",
        )
        return [] if is_ranking else [falls]
    # In a sample, neighbours differ as much as any two values do.
    logs = np.log1p(np.abs(counts))
    smooth = np.mean(np.diff(logs) ** 2) < _SMOOTH * 2 * np.var(logs) and (rises < 0).any()
    return (
        [Reading(counted[0], counted[1], evidence="its counts change smoothly from row to row")]
        if smooth
        else []
    )


def _numbers_rows(shape: Shape, position: int, beside: np.ndarray) -> bool:
    """Whether a column is plainly a rank or an index, and so not the values of a table."""
    name, start = names.normal(shape.name(position)), shape.first_of_run(position)
    ranked = bool((np.diff(beside) <= 0).all())
    if names.is_rank(name) or (start is not None and name in ("#", "no.", "nr.")):
        return True
    if start is None or not _names_items(shape, position):
        return False
    if not (names.is_blank(name) or name in ("index", "idx")):
        return True
    # Tabulations by pandas and R leave their values such a name too. Those seldom end in ties.
    counts_follow = _role(shape, position + 1) in (Role.FREQUENCY, Role.NUMBER)
    if start == 0:
        return not (ranked and counts_follow and beside.size < _SHORT_TABLE)
    return ranked and beside.size >= _LEAST_RANKING and _ends_in_ties(beside)


def _ends_in_ties(falling: np.ndarray) -> bool:
    """As a ranking of counts does: its last three are equal."""
    return bool(falling[-3] == falling[-1])


def _may_be_values(shape: Shape, position: int, counted: list[int]) -> bool:
    """Whether a column by itself could be the sample."""
    if not _is_distinct(shape, position):
        return True
    is_run = len(shape.body) >= _LEAST_RUN and shape.first_of_run(position) is not None
    if shape.textual:
        return not (is_run and position == 0 and len(counted) > 1 and not shape.names)
    beside_shares = len(counted) == 1 < len(shape.numeric)
    return not (beside_shares or (is_run and not shape.names))


def is_matrix(shape: Shape, oblong: bool = True) -> bool:
    """Only 0 and 1, or a square of numbers with the same names on both sides or an empty
    diagonal."""
    start, body = (
        shape.matrix_start,
        [r for r in shape.body if r.cells not in shape.column_numberings],
    )
    rows, size = [row.cells[start:] for row in body], shape.width - start
    if size < 3 or not rows or shape.label_columns:
        return False
    if start and sorted(shape.names[1:]) == sorted(row.cells[0] for row in shape.body):
        return True
    # The first rows of a large one are all that is known.
    square = len(rows) == size or HEAD_ROWS // 2 < len(rows) < size
    entries = {cell.casefold() for row in rows[:_GLANCE] for cell in set(row)}
    if entries <= {"0", "1", "0.0", "1.0", "", *cells.TRUTH}:
        return square or oblong
    return (
        square
        and size > 3
        and all(row[i : i + 1] in (["0"], ["0.0"]) for i, row in enumerate(rows))
    )


def _pairs_identifiers(shape: Shape) -> bool:
    """Whether a column under no name of a value or a count may number things, as the one before."""
    first = int(shape.width > 2 and bool(shape.names) and names.is_blank(shape.names[0]))
    if not {first, first + 1} <= {*shape.numeric} or holds_shares(shape, first + 1):
        return False
    if _role(shape, first + 1) not in (Role.UNKNOWN, Role.ITEM):
        return False
    if (
        shape.name(first)
        and not names.is_blank(shape.name(first))
        and not names.identifies(shape.name(first))
    ):
        return False
    ids, others = (np.array(shape.numbers(i)) for i in (first, first + 1))
    among = ((ids.min() <= others) & (others <= ids.max())).mean() > _AMONG
    is_high = np.median(others) > np.quantile(ids, _LOW_QUANTILE)
    spread = among and is_high and ids.size >= _LEAST_IDENTIFIERS
    return bool(spread) or not _is_distinct(shape, first)


def _may_be_edges(shape: Shape) -> bool:
    """Two columns of the same things, some of which recur."""
    first, second = ([row.cell(i) for row in shape.body] for i in (0, 1))
    alike = (0 in shape.numeric) == (1 in shape.numeric) and all(first + second)
    alike &= not (shape.names and names.is_blank(shape.names[0]))
    return alike and (
        len(set(first)) < len(first) or len(set(first) & set(second)) > len(first) / 2
    )


def _role(shape: Shape, position: int) -> Role:
    return names.role_of(shape.name(position)) if position < shape.width else Role.UNKNOWN


def _is_distinct(shape: Shape, position: int) -> bool:
    numbers = shape.numbers(position)
    return len(set(numbers)) == len(numbers)


def _names_items(shape: Shape, position: int) -> bool:
    if _role(shape, position) is Role.ITEM or shape.name(position) == "#":
        return True
    return position == 0 and shape.header is not None and names.is_blank(shape.names[0])


def _is_wrapped_list(shape: Shape) -> bool:
    """Whether these are values written several to a line, and not the rows of a table."""
    rows = shape.body
    if shape.header is not None or any(
        cells.is_text(cell) for row in rows for cell in row.cells[:3]
    ):
        return False
    if len(rows) == 1:
        return len(rows[0].cells) > 1 and all(rows[0].cells[:2])
    widths = {len(row.cells) for row in rows}
    ragged = len(widths) > 1 and max(widths) > 2 and not (shape.width == 2 and len(rows) > 3)
    if not (ragged or shape.width >= _WRAPPED_WIDTH) or shape.first_of_run(0) is not None:
        return False
    columns = [shape.numbers(i) for i in range(min(shape.width, _GLANCE))]
    if any(cells.is_text(row.cell(i)) for row in rows[:3] for i in range(len(columns))):
        return False
    filled = [column for column in columns if column]
    alike = len(filled) < 2 or len({x for column in filled for x in column}) == 1
    return alike or scipy.stats.kruskal(*filled).pvalue > _COLUMNS_DIFFER
