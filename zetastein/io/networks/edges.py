"""A network from the rows of a table: a list of edges, or a matrix."""

import re
from collections.abc import Iterator
from itertools import count, islice

import numpy as np

from zetastein.io import cells
from zetastein.io.errors import ReadError
from zetastein.io.guess import names
from zetastein.io.guess.choice import ignoring, label, locate, occurrences_of, spelling
from zetastein.io.guess.columns import looks_like
from zetastein.io.guess.readings import is_matrix
from zetastein.io.guess.shape import Shape, find_shape, is_apart
from zetastein.io.networks.degrees import Network
from zetastein.io.networks.matrix import read_matrix
from zetastein.io.sources.rows import Row
from zetastein.io.table import Table
from zetastein.io.wide import columns_text
from zetastein.wording.text import option, say

_ROWS_AT_ONCE = 1 << 13
_MOST_RELATIONS = 10
_UNDIRECTED = re.compile(r"^% sym\b|^# Undirected", re.IGNORECASE)
_NEGATIVE = {"-1", "-1.0", "-", "remove", "removed", "delete", "deleted", "del", "Remove", "DELETE"}
_UNEVEN = (
    "The rows differ in length. Names with blanks need quotes; or each row may list a node's "
    "neighbours"
)

# What kind of network it is, is said within the first so many lines.
_OPENING_LINES = 20


def read_rows(table: Table, network: Network) -> None:
    options, report = table.options, table.report
    by_name = {names.normal(options.by)} if isinstance(options.by, str) else set()
    shape = find_shape(table.head, by_name, options.header, of_nodes=True)
    table.begin(shape)
    by = locate(shape, options.by)
    shape = ignoring(shape, options.ignore)
    if options.network == "matrix":
        options.refuse("by ignore", "a matrix")
        read_matrix(table.without_errors(_data(table, shape), None), shape, network, report)
        return
    if options.network is None and by is None and not shape.ignored and is_matrix(shape):
        raise _question("The rows may be those of a matrix", "matrix")
    _heed_the_preamble(table, network)
    ends = _ends(shape, by)
    _account_for_columns(table, shape, ends, by)
    if options.network is None and ends == (0, 1) and by is None:
        if _has_relations(shape):
            raise _question("The second column may name relations, as in Cytoscape's format", "sif")
        if _may_list_neighbours(shape):
            raise _question("Each row may list a node's neighbours", "lists")
    _read_edges(table, shape, network, ends, by)


def _heed_the_preamble(table: Table, network: Network) -> None:
    """SNAP and KONECT say in their first comments what kind of network follows."""
    remarks = [" ".join(row.comment) for row in table.head[:_OPENING_LINES] if row.comment]
    konect = remarks[0].split() if remarks and remarks[0][0] == "%" else []
    network.undirected = any(map(_UNDIRECTED.search, remarks))
    network.two_sided = "bip" in konect
    if table.options.network or any("signed" in word for word in konect):
        network.removes = table.options.network == "changes"
    else:
        network.removes = "dynamic" in konect or None


def _account_for_columns(table: Table, shape: Shape, ends: tuple[int, int], by: int | None) -> None:
    """Say what each column is taken for, and where the first rows leave a doubt."""
    report = table.report
    if ends != (0, 1):
        report.notes.append(f"edges from column {ends[0] + 1} to column {ends[1] + 1}")
    if ends[0] == 0 and shape.width > 2 and looks_like(shape, 0) == "row numbers":
        setting = option("ignore", [spelling(shape, 0)])
        report.warn("odd-column", columns=label(shape, 0), looks="row numbers", setting=setting)
    if by is not None:
        report.notes.append(
            f"a network for each label in {label(shape, by)}, all counted together below"
        )
    if unused := [i for i in range(shape.usual_width) if i not in (*ends, by)]:
        report.notes.append(f"did not use {columns_text(shape, unused)}")
    first, second = map(shape.name, ends)
    are_things = (
        names.identifies(first) and names.identifies(second) and not names.edge_columns(shape.names)
    )
    if are_things and {*shape.numbers(ends[0])} & {*shape.numbers(ends[1])}:
        setting = occurrences_of(shape, ends[1], instead_of="degrees")
        report.warn("two-sides", first=first, second=second, setting=setting)
    header_in_doubt = table.options.header is None and not shape.header
    if header_in_doubt and is_apart(shape.body[0], shape.body[1:]):
        report.doubt("first-row.edge", shape.body[0].line)
    for row in shape.titles:
        if len(row.cells) == shape.width:
            report.doubt("skipped-line.title", row.line)


def _read_edges(
    table: Table, shape: Shape, network: Network, ends: tuple[int, int], by: int | None
) -> None:
    """Blocks of plain lines arrive as whole columns. Any other goes row by row, which is slow."""
    needed = [*ends] if by is None else [*ends, by]
    weights = [i for i, name in enumerate(shape.names) if names.normal(name) == "weight"]
    weightless = 0

    def take(columns: list[list[str]]) -> bool:
        """Add these rows, unless one lacks a cell that is needed."""
        nonlocal weightless
        if len(columns) <= max(needed) or not all(all(columns[i]) for i in needed):
            return False
        others = (each for i, each in enumerate(columns) if i not in needed)
        signs = [
            [c in _NEGATIVE for c in each] for each in others if not _NEGATIVE.isdisjoint(each)
        ]
        samples = () if by is None else columns[by]
        network.add(columns[ends[0]], columns[ends[1]], np.any(signs, axis=0), samples)
        weightless += sum(
            columns[i].count(zero) for i in weights if i < len(columns) for zero in ("0", "0.0")
        )
        return True

    table.divert(shape.usual_width, take)
    rows = table.without_errors(_edges(table, shape, ends), needed)
    width = max(shape.width, max(needed) + 1)
    while some := list(islice(rows, _ROWS_AT_ONCE)):
        if not take([[row.cell(i) for row in some] for i in range(width)]):
            line = next(row.line for row in some if not row.cell(needed[-1]))
            raise ReadError(
                f"The row has no label in {label(shape, needed[-1])}. Give it one, or remove it.",
                line,
            )
    if weightless:
        table.report.warn("doubtful-edges.zero", n=weightless)


def _question(doubt: str, layout: str, line: int | None = None) -> ReadError:
    return ReadError(
        say(
            "{}. If so, use {}; if each row is one edge, `network='edges'`.",
            doubt,
            option("network", layout),
        ),
        line,
    )


def _ends(shape: Shape, by: int | None) -> tuple[int, int]:
    """Where the source and the target stand: under their names, or else after any row numbers."""
    if (named := names.edge_columns(shape.names)) and {by, *shape.ignored}.isdisjoint(named):
        return named
    first = names.normal(shape.name(0)) if len(shape.names) > 2 else None
    numbered = first is not None and (names.is_blank(first) or first in ("id", "index"))
    # With no header, row numbers show by standing before two columns of names.
    numbered |= shape.first_of_run(0) is not None and {1, 2} <= {*shape.textual}
    source, target = islice((i for i in count(int(numbered)) if i not in (by, *shape.ignored)), 2)
    return source, target


def _has_relations(shape: Shape) -> bool:
    """Between two columns of the same things stands one of a few words that name none of them."""
    first, middle, last = ({row.cell(i) for row in shape.body} - {""} for i in range(3))
    few = len(middle) <= _MOST_RELATIONS and all(map(cells.is_text, middle))
    alike = first & last or not any(map(cells.is_number, last))
    apart = middle.isdisjoint(first | last) and len(middle) < len(last)
    return bool(few and alike and apart) and not names.edge_columns(shape.names)


def _may_list_neighbours(shape: Shape) -> bool:
    """Each row begins with another node, and goes on with more nodes than one."""
    rows = shape.body
    firsts, more = {row.cells[0] for row in rows}, {c for row in rows for c in row.cells[2:]}
    if len(firsts) < len(rows) or names.edge_columns(shape.names):
        return False
    ragged = (
        len({len(row.cells) for row in rows}) > 1 and bool(more) and not any("{" in c for c in more)
    )
    return ragged or (len(more) > 2 and more <= firsts | {row.cell(1) for row in rows})


def _data(table: Table, shape: Shape) -> Iterator[Row]:
    for row in table.rows:
        kind, ends = shape.kind_of(row), row.comment or []
        table.report.count(kind, row)
        is_hashtag = len(ends) == 2 and ends[0][1:2].isalpha() and ends[0][0] == "#"
        if kind == "data":
            yield row
        elif kind == "comment" and is_hashtag and table.options.comments is None:
            table.report.doubt("skipped-line.comment", row.line)


def _edges(table: Table, shape: Shape, ends: tuple[int, int]) -> Iterator[Row]:
    # Where blanks part the cells, nothing keeps the place of one that is lacking.
    even = table.delimiter == " " and table.options.network is None
    for row in _data(table, shape):
        if not (row.cell(ends[0]) and row.cell(ends[1])):
            raise ReadError(
                say(
                    "{:quoted} is no edge: it needs two nodes. Correct it, put # before the line, "
                    "or name what parts the nodes, as in `delimiter=':'`. If each row lists a "
                    "node's neighbours, use `network='lists'`.",
                    " | ".join(row.cells),
                ),
                row.line,
            )
        if even and len(row.cells) != shape.usual_width and row.cell(2)[:1] != "{":
            raise _question(_UNEVEN, "lists", row.line)
        yield row
