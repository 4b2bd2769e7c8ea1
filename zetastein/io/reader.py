"""A sample from a file."""

import csv
import gzip
import zlib
from collections import Counter
from collections.abc import Iterator
from contextlib import ExitStack
from dataclasses import dataclass, field
from itertools import chain
from numbers import Integral

from zetastein._text import plural
from zetastein.exceptions import warn
from zetastein.io import cells, delimiters, names
from zetastein.io.body import Body
from zetastein.io.columns import Column, Columns, choose_columns, ignored_frequencies, label
from zetastein.io.counts import Counts
from zetastein.io.errors import COUNT_OCCURRENCES, ReadError, option, quote
from zetastein.io.numbers import NumberTally
from zetastein.io.rows import Row, take_head
from zetastein.io.shape import Shape, find_shape
from zetastein.io.source import Input, Source, name_of
from zetastein.io.text import TextRows
from zetastein.io.words import count_words
from zetastein.io.workbook import SheetRows
from zetastein.sample.parameters import LARGEST_EXACT, check_choice, check_whole


def read_counts(
    source: Source,
    *,
    column: Column = None,
    weights: Column = None,
    shift: int = 0,
    occurrences: str | None = None,
    header: bool | None = None,
    delimiter: str | None = None,
    decimal: str | None = None,
    comments: bool | None = None,
    encoding: str | None = None,
    sheet: str | None = None,
) -> Counts:
    """Read a sample from a list of values, a table or an xlsx workbook, gzipped or not.

    The layout is worked out where the file makes it plain. Otherwise, and at any bad cell, a
    `ValueError` gives the line and names the arguments that settle it.

    Parameters
    ----------
    source : path, open file, or "-" for standard input
    column : str or int, optional
        The values: a name in any letter case, a position counted from 1, or "all" for every cell.
    weights : str or int, optional
        The column that says how often each value occurs.
    shift : int, default=0
        Added to every value, for counts that start at 0.
    occurrences : {"labels", "words"}, optional
        Count how often each label (a line, or a cell of `column`) or each word occurs.
    header : bool, optional
        Whether the first row is a header.
    delimiter : str, optional
        One character. " " is any run of blanks, and "" keeps each line whole.
    decimal : {".", ","}, optional
        The decimal mark, which settles whether 1.000 is one or a thousand.
    comments : bool, optional
        Whether # begins a comment.
    encoding : str, optional
    sheet : str, optional

    Returns
    -------
    Counts
        With `values` and `counts`, and a `report` of how the file was read. `fit` accepts it.

    Examples
    --------
    >>> import io
    >>> import zetastein as zs
    >>> data = zs.read_counts(io.StringIO("degree;frequency\\n1;70\\n2;20\\n5;NA\\nTotal;90\\n"))
    >>> data.values, data.counts, data.n_missing
    (array([1, 2]), array([70, 20]), 1)
    """
    for name, value in (("column", column), ("weights", weights)):
        if isinstance(value, bool) or not isinstance(value, str | Integral | None):
            raise ValueError(f"{name} must be a column's name or its position; got {value!r}.")
    if delimiter is not None and (not isinstance(delimiter, str) or len(delimiter) > 1):
        raise ValueError(f"delimiter must be one character; got {delimiter!r}.")
    if decimal is not None:
        check_choice("decimal", decimal, (".", ","))
    shift = check_whole("shift", shift, at_least=-LARGEST_EXACT, at_most=LARGEST_EXACT)
    if occurrences is not None:
        check_choice("occurrences", occurrences, ("labels", "words"))
        if weights is not None or shift:
            raise ValueError("Occurrences are counted from 1, row by row: drop weights and shift.")
    name = name_of(source)
    reading = _Reading(column, weights, shift, header, delimiter, decimal, comments, sheet)
    try:
        with ExitStack() as stack:
            opened = Input(source, encoding, stack)
            count = {None: reading.numbers, "labels": reading.labels, "words": reading.words}
            totals = count[occurrences](opened, stack)
        return Counts.of(totals, name, "; ".join(opened.formats + reading.notes), reading.missing)
    except ReadError as error:
        place = name if error.line is None else f"{name}, line {error.line}"
        raise ValueError(f"{place}: {error}") from None
    except (EOFError, gzip.BadGzipFile, zlib.error, csv.Error) as error:
        raise ValueError(f"{name}: The file is damaged or cut short ({error}).") from None


@dataclass
class _Reading:
    """One pass over a file, which leaves `notes` on how it was read."""

    column: Column
    weights: Column
    shift: int
    header: bool | None
    delimiter: str | None
    decimal: str | None
    comments: bool | None
    sheet: str | None
    notes: list[str] = field(default_factory=list)
    missing: int = 0

    def numbers(self, opened: Input, stack: ExitStack) -> Counter[int]:
        body, rows = self._table(opened, stack, self.comments is not False)
        (values, weights), shape = body.columns, body.shape
        tally = NumberTally(self.shift, self.decimal, comma_groups=self.delimiter != ";")
        if values is None:
            self.notes.append(f"every cell is a value{_under_header(shape)}")
            for row in rows:
                for cell, times in Counter(row.cells).items():
                    tally.add(row.line, cell, None, times * row.times)
        else:
            self.notes.append(_layout(shape, values, weights))
            for row in rows:
                weight = None if weights is None else row.cell(weights)
                tally.add(row.line, row.cell(values), weight, row.times)
        totals = tally.totals()
        self.notes += tally.notes + [f"{self.shift} added to every value"] * bool(self.shift)
        self._finish(body, tally.missing)
        if tally.without_value:
            self.notes.append(f"left out {plural(tally.without_value, 'observation')} of no value")
        if (unused := ignored_frequencies(shape, body.columns)) is not None:
            warn(
                f"Each row counts once, and {label(shape, unused)} is not used. If it says how "
                f"often each value occurs, add {option('weights', shape.names[unused])}."
            )
        return totals

    def labels(self, opened: Input, stack: ExitStack) -> Counter[int]:
        occurrences: Counter[str] = Counter()
        for text, times in self._texts(opened, stack, "label"):
            occurrences[text.strip('"')] += times
        # Other spellings of a missing number, such as "null" and "none", are words.
        self._note_missing(occurrences.pop("", 0) + occurrences.pop("NA", 0))
        return Counter(occurrences.values())

    def words(self, opened: Input, stack: ExitStack) -> Counter[int]:
        if self.column is None and opened.binary is None:
            self.notes.append("the occurrences of each word")
            texts = ("\n".join(lines) for _, lines in opened.blocks())
        else:
            found = self._texts(opened, stack, "word")
            texts = (text for text, times in found for _ in range(times))
        return Counter(count_words(texts).values())

    def _texts(self, opened: Input, stack: ExitStack, noun: str) -> Iterator[tuple[str, int]]:
        if self.column is None:
            # Nothing tells a header from a label.
            self.header, self.delimiter = bool(self.header), self.delimiter or ""
        body, rows = self._table(opened, stack, bool(self.comments), labels=True)
        position = body.columns.values
        where = "" if position is None else f" in {label(body.shape, position)}"
        header = "" if body.shape.header else ", with no header"
        self.notes.append(f"the occurrences of each {noun}{where}{header}")
        for row in rows:
            for text in row.cells if position is None else [row.cell(position)]:
                yield text, row.times
        self._finish(body, 0)

    def _table(
        self,
        opened: Input,
        stack: ExitStack,
        comments: bool,
        labels: bool = False,
    ) -> tuple[Body, Iterator[Row]]:
        source: TextRows | SheetRows
        if opened.binary is not None:
            source = SheetRows(opened.binary, self.sheet, comments, stack)
            self.notes.append(f"sheet {quote(source.name)}")
        elif self.sheet is not None:
            raise ReadError("This is text and not a workbook, so leave out the sheet.")
        else:
            source = TextRows(opened.blocks(), self.delimiter, comments, labels)
            if found := source.delimiter:
                self.notes.append(f"separated by {delimiters.NAMES.get(found, repr(found))}")
            self.delimiter = found
        rest = iter(source)
        head = take_head(rest)
        given = {names.normal(c) for c in (self.column, self.weights) if isinstance(c, str)}
        shape = find_shape(head, given, self.header)
        columns = self._columns(shape, labels)
        if isinstance(source, TextRows):
            source.merge_equal = True
        if shape.titles:
            title = quote(" ".join(shape.titles[0].cells))
            self.notes.append(f"skipped {plural(len(shape.titles), 'title line')} from {title}")
        start = (
            shape.header.line if shape.header else max((r.line for r in shape.titles), default=0)
        )
        body = Body(shape, columns, self.delimiter == " ", self.comments is None)
        return body, body.rows(chain((row for row in head if row.line > start), rest))

    def _columns(self, shape: Shape, labels: bool) -> Columns:
        if not shape.body:
            raise ReadError(
                "There are no rows of data. If lines that begin with # are data, use "
                f"{option('comments', False)}."
            )
        if labels and self.column is None and shape.width > 1:
            raise ReadError(f"Name the column to count, as in {option('column', '1')}.")
        if not labels and all(cells.is_text(cell) for row in shape.body for cell in row.cells):
            first = shape.body[0]
            raise ReadError(
                f"{quote(first.cells[0])} is not a number, and no numbers follow. "
                + COUNT_OCCURRENCES,
                first.line,
            )
        return choose_columns(shape, self.column, self.weights)

    def _finish(self, body: Body, missing: int) -> None:
        self.notes += body.notes
        self._note_missing(missing)

    def _note_missing(self, missing: int) -> None:
        self.missing += missing
        self.notes += [f"skipped {plural(missing, 'empty or NA cell')}"] * bool(missing)


def _layout(shape: Shape, values: int, weights: int | None) -> str:
    if weights is not None:
        return (
            f"a frequency table of {label(shape, values)}, with counts in {label(shape, weights)}"
        )
    if shape.width > 1:
        return f"one value a row, from {label(shape, values)}"
    return f"one value a line{_under_header(shape)}"


def _under_header(shape: Shape) -> str:
    return f", under the header {quote(' '.join(shape.names))}" if shape.names else ""
