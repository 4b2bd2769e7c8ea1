"""An opened file as rows, and the sample that they hold."""

import functools
import math
from collections import Counter
from collections.abc import Callable, Container, Iterable, Iterator, Sequence
from contextlib import ExitStack
from dataclasses import replace
from itertools import chain

from zetastein.io import cells
from zetastein.io.body import Body
from zetastein.io.errors import COUNT_DEGREES, COUNT_OCCURRENCES, ReadError
from zetastein.io.guess import names
from zetastein.io.guess.choice import (
    arguments_for,
    choose,
    counting,
    cumulative,
    ignoring,
    label,
    locate,
    occurrences_of,
    spelling,
)
from zetastein.io.guess.columns import looks_like
from zetastein.io.guess.readings import (
    Reading,
    stands_beside_ranks,
    turned_table,
    unused_frequencies,
)
from zetastein.io.guess.shape import Shape, find_shape
from zetastein.io.labels import (
    keyed,
    warn_of_lists,
    warn_of_missing_labels,
    watch_for_repeats,
    watch_the_last_label,
)
from zetastein.io.numbers import NumberTally
from zetastein.io.options import Options
from zetastein.io.report import ReadingReport
from zetastein.io.sources import delimiters
from zetastein.io.sources.arrays import ArrayRows
from zetastein.io.sources.rows import Columns, Row, RowSource, take_head
from zetastein.io.sources.source import Input
from zetastein.io.sources.text import TextRows
from zetastein.io.sources.workbook import SheetRows
from zetastein.io.tally import Key, Tally
from zetastein.io.wide import WideTable, columns_text
from zetastein.io.words import warn_of_unseen_twins, words_of
from zetastein.sample.seasons import CHECKED
from zetastein.wording.numbers import plural
from zetastein.wording.text import join, option, quote, say

_PURPOSES = ("a sample for each label in", "rows added up by", "clusters from")

# Among so few, one zero may well stand first by chance.
_FEW_ROWS = 10
_REMEMBERED = 10_000


class Table:
    """The layout is decided on `head`, the first rows. `rows` gives them all, once."""

    def __init__(
        self, opened: Input, options: Options, report: ReadingReport, stack: ExitStack
    ) -> None:
        self.options, self.report, self.text = options, report, None
        # A label may begin with anything, so labels have comments only on request.
        comments = bool(options.comments) if options.occurrences else options.comments is not False
        self.source: RowSource
        if opened.kind != "text":
            options.refuse(
                "delimiter quotes" + (" encoding" if opened.binary else ""), f"a {opened.kind} file"
            )
        if opened.kind == "xlsx":
            self.source = sheet = SheetRows(opened, options.sheet, comments, stack)
            report.notes.append(f"sheet {quote(sheet.name)}")
        elif options.sheet is not None:
            raise ReadError(f"This is {opened.kind} and not a workbook, so leave out the sheet.")
        elif opened.kind != "text":
            options.refuse("comments", f"a {opened.kind} file")
            self.source = arrays = ArrayRows(opened)
            report.notes.append(opened.kind)
            if options.header is None:
                self.options = replace(options, header=bool(arrays.names))
        else:
            self.source = self.text = text = TextRows(opened.blocks(), options, comments, report)
            if text.printout:
                report.notes.append(text.printout.name)
            elif found := text.delimiter:
                report.notes.append(f"separated by {delimiters.NAMES.get(found, repr(found))}")
        self.delimiter, rest = self.text.delimiter if self.text else None, iter(self.source)
        self.head = take_head(rest)
        self.rows = chain(self.head, rest)
        self._other_sizes: dict[Reading, int] = {}

    def numbers(self) -> Tally:
        options, report = self.options, self.report
        shape, reading, rows = self._turned() or self.data(options.header)
        values, weights, upper, *_ = reading
        has_bins = upper is not None or (
            shape.bin_column is not None and shape.bin_column == values
        )
        listed = weights is None and not has_bins
        if options.ordered and not listed:
            raise ReadError(
                say(
                    "A series needs the observations one by one, and a frequency table or bins "
                    "have lost their order. List them as they were observed, or leave out "
                    "`ordered=True`."
                )
            )
        adds_up = options.sum_by is not None or options.totals is not None
        plain = listed and not adds_up and options.clusters is None and options.each is None
        room = math.inf if options.ordered else CHECKED * plain
        shift = 0 if adds_up else options.shift
        tally = NumberTally(shift, options.decimal, self.delimiter != ";", has_bins, room)
        samples: dict[str, None] = {}
        labelled = keyed(rows, shape, samples)
        if plain and values is not None and shape.width > 1 and not options.ordered:
            labelled = watch_for_repeats(labelled, shape, values, report)
            labelled = watch_the_last_label(labelled, shape, values, report)
        if options.ordered and shape.width == 1 and not (options.each or options.missing):
            self.divert(1, lambda columns: tally.add_in_order(columns[0]))
        if values is None:
            WideTable(shape, options, report).add(labelled, tally, samples, self.source)
        else:
            for key, row in labelled:
                value = row.cell(values) if upper is None else _between(row, values, upper)
                weight = None if weights is None else row.cell(weights)
                tally.add(key, row.line, value, weight, row.times)
                self.source.merge_equal = not tally.room
        found_in_all = replace(tally.settled(), samples=samples)
        found_in_all.ranked = plain and stands_beside_ranks(shape, reading)
        report.notes += tally.notes
        if tally.unknown_label:
            report.warn("unknown-class", n=found_in_all.unread.total(), label=tally.unknown_label)
        if options.sum_by is not None:
            warn_of_missing_labels(_by_item(found_in_all), True, report)
        if tally.without_value:
            report.notes.append(
                f"left out {plural(tally.without_value, 'observation')} of no value"
            )
        if tally.uncounted.count:
            report.warn("no-count", lines=str(tally.uncounted))
        if has_bins and weights is None and set(found_in_all.totals.values()) == {1}:
            report.warn("no-count.classes", n=len(found_in_all.totals))
        self._check_choice(shape, reading)
        return found_in_all

    def occurrences(self, noun: str) -> Tally:
        """Of each "label" or "word"."""
        options, tally = self.options, Tally()
        # Without a column's name, nothing tells a header from a label.
        named = options.column not in (None, "all") or options.by is not None
        shape, reading, rows = self.data(options.header if named else bool(options.header))
        where = "" if reading.values is None else f" in {label(shape, reading.values)}"
        header = "" if shape.header else ", with no header"
        self.report.notes.append(f"the occurrences of each {noun}{where}{header}")
        self.source.merge_equal, aside = True, shape.label_columns | shape.ignored
        for key, row in keyed(rows, shape, tally.samples):
            every = range(len(row.cells)) if reading.values is None else [reading.values]
            for text in (row.cell(i) for i in every if i not in aside):
                if noun == "word":
                    for word in words_of(text):
                        tally.sums[Key(key.sample, word)] += row.times
                    continue
                quoted = (
                    options.quotes is not False and len(text) > 1 and text[0] == text[-1] == '"'
                )
                # Other spellings of a missing number, such as "null" and "none", are words.
                if (text := text[1:-1] if quoted else text) in ("", "NA"):
                    tally.missing[key.sample] += row.times
                    continue
                for part in (
                    filter(None, map(str.strip, text.split(options.split)))
                    if options.split
                    else [text]
                ):
                    tally.sums[Key(key.sample, part)] += row.times
        if noun == "label":
            counts = _by_item(tally)
            warn_of_missing_labels(counts, shape.width > 1, self.report)
            warn_of_unseen_twins(counts, self.report)
            if options.split:
                self.report.notes.append(f"cells parted at {quote(options.split)}")
            else:
                warn_of_lists(counts, self.report)
        tally.unread = tally.missing
        return tally

    def _check_choice(self, shape: Shape, reading: Reading) -> None:
        """Warn of what speaks against the reading, once its alternatives' sizes are known."""
        if reading.values is None:
            return
        column, own = label(shape, reading.values), arguments_for(shape, reading)
        for other, n in self._other_sizes.items():
            figures = {"evidence": other.evidence, "n": n, "other": arguments_for(shape, other)}
            self.report.warn("other-reading", column=column, own=own, **figures)
        # Without a shift the fit leaves that zero out, and says so.
        first, *rest = (row.cells for row in shape.body)
        lone_zero = (
            first == ["0"] and first not in rest and len(rest) > _FEW_ROWS and not shape.header
        )
        if lone_zero and self.options.shift and self.options.header is None:
            self.report.warn("first-row.zero")
        if found := cumulative(shape, [] if reading.weights is None else [reading.weights]):
            self.report.warn(found.key, **found.figures)
        if names.is_rank(shape.name(reading.values)):
            self.report.warn("ranks")
        elif self.options.names_columns:
            if (unused := unused_frequencies(shape, reading)) is not None:
                setting = option("weights", spelling(shape, unused))
                self.report.warn("unused-counts", column=label(shape, unused), setting=setting)
        elif reading.weights is None and (looks := looks_like(shape, reading.values)):
            settings = {"setting": own, "counted": occurrences_of(shape, reading.values)}
            self.report.warn("odd-column.only", column=column, looks=looks, **settings)

    def data(
        self, header: bool | None, covariates: Sequence[str] = ()
    ) -> tuple[Shape, Reading, Iterator[Row]]:
        """The layout, the columns to read, and the rows of data."""
        options, notes = self.options, self.report.notes
        columns = options.column, options.weights, *options.labels, *options.ignore, *covariates
        given = {names.normal(c) for c in columns if isinstance(c, str)}
        shape = find_shape([*self._without_codes(self.head)], given - {"all"} or given, header)
        listing = self.text and self.text.printout and self.text.printout.listing
        self._check_data(shape)
        if any(column is not None for column in options.labels):
            shape = replace(shape, labels=tuple(locate(shape, each) for each in options.labels))
        if options.ignore:
            shape = ignoring(shape, options.ignore)
        later = (row for row in self.rows if row.cells and row.line >= shape.first_line)
        reading, others = (Reading(None), []) if listing else choose(shape, options, later)
        if not options.occurrences:
            notes.append(_layout(shape, reading, options))
        for at, purpose in zip(shape.labels, _PURPOSES, strict=False):
            notes += [] if at is None else [f"{purpose} {label(shape, at)}"]
        body = Body(shape, reading, self.delimiter == " ", options, self.report)
        beside = (locate(shape, each) for each in covariates)
        used = [i for i in (*reading[:3], *shape.labels, *beside) if i is not None]
        notes += _other_columns(shape, None if reading.values is None else used)
        # A frequency or a label may equal a code by chance.
        rows = body.rows(self._without_codes(self.rows, {reading.weights, *shape.labels}))
        rows = self.without_errors(rows, None if reading.values is None else used)
        self._other_sizes = dict.fromkeys(others, 0)
        return shape, reading, counting(rows, self._other_sizes) if others else rows

    def _without_codes(
        self, rows: Iterable[Row], spared: Container[int | None] = ()
    ) -> Iterable[Row]:
        """With NA in the place of each of the user's `missing` codes, such as -99 or -99.0."""
        meaning = functools.lru_cache(_REMEMBERED)(cells.meaning)
        codes = {*map(meaning, self.options.missing)}

        def decoded(row: Row) -> Row:
            pairs = enumerate(row.cells)
            return row._replace(
                cells=["NA" if meaning(c) in codes and at not in spared else c for at, c in pairs]
            )

        return map(decoded, rows) if codes else rows

    def divert(self, width: int, take: Callable[[Columns], bool]) -> None:
        """As a `RowSource` does. What is taken counts as lines of data."""

        def counted(columns: Columns) -> bool:
            taken = take(columns)
            self.report.lines["data"] += taken * len(columns[0])
            return taken

        self.source.divert(width, counted)

    def without_errors(self, rows: Iterator[Row], used: Sequence[int] | None) -> Iterator[Row]:
        """A workbook's error is a bad cell in any column that is used. None means all."""

        def checked(row: Row) -> Row:
            for cell in row.cells if used is None else map(row.cell, used):
                if cell.startswith(cells.ERROR):
                    raise ReadError(
                        f"A cell holds the error {cell[1:]}. Correct or clear it.", row.line
                    )
            return row

        return map(checked, rows) if isinstance(self.source, SheetRows) else rows

    def begin(self, shape: Shape) -> None:
        """Report what stands above the data, of which there must be some."""
        if not shape.body:
            advice = say("If lines that begin with # are data, use `comments=False`.")
            skipped = any(row.comment for row in self.head)
            raise ReadError(
                "There are no rows of data. " + (advice if skipped else "Check the export.")
            )
        if shape.titles:
            title = quote(" ".join(shape.titles[0].cells))
            self.report.notes.append(
                f"skipped {plural(len(shape.titles), 'title line')} from {title}"
            )

    def _check_data(self, shape: Shape) -> None:
        self.begin(shape)
        if self.options.occurrences:
            if self.options.column is None and shape.width > 1:
                raise ReadError(say("Name the column to count, as in `column='1'`."))
        elif shape.bin_column is None and all(
            cells.is_text(c) for row in shape.body for c in row.cells
        ):
            first, pairs = (
                shape.body[0],
                {len(" ".join(r.cells).replace(",", " ").split()) for r in shape.body},
            )
            advice = ([COUNT_DEGREES] if pairs == {2} and len(shape.body) > 1 else []) + [
                COUNT_OCCURRENCES
            ]
            problem = f"{quote(first.cells[0])} is not a number, and no numbers follow."
            raise ReadError(join(" ", [problem, *advice]), first.line)

    def _turned(self) -> tuple[Shape, Reading, Iterator[Row]] | None:
        """A table with its values across. One title may stand above it, but no header."""
        filled = [row for row in self.head if row.cells]
        titles = filled[:1] if len(filled) % 2 and len(filled[0].cells) < 3 else []
        options = self.options
        chosen = options.names_columns or any(
            [*options.labels, options.ignore, options.totals, options.each]
        )
        pairs = None if chosen else turned_table(filled[len(titles) :])
        if not pairs or self.options.header or (self.text and self.text.printout):
            return None
        for row in self.rows:
            kind = "title" if row in titles else "data" if row.cells else row.kind or "blank"
            self.report.count(kind, row)
        self.report.notes.append(
            "a frequency table with its values along a line, above their counts"
        )
        if self.delimiter != " ":
            self.report.warn("turned-table", line=pairs[0].line)
        return Shape([], None, pairs), Reading(0, 1), iter(pairs)


def _by_item(tally: Tally) -> Counter[str]:
    counts: Counter[str] = Counter()
    for key, n in tally.sums.items():
        counts[key.item] += n
    return counts


def _between(row: Row, lower: int, upper: int) -> str:
    """Two cells of bounds, written as one bin."""
    start, end = (cells.unwrap(row.cell(i)).removesuffix(".0") for i in (lower, upper))
    is_open = cells.is_missing(end) or end.casefold() in ("inf", "infinity", "∞", "+", "-", "more")
    return (
        start
        if start == end or cells.is_missing(start)
        else f"{start}+"
        if is_open
        else f"{start}-{end}"
    )


def _other_columns(shape: Shape, used: list[int] | None) -> list[str]:
    """Notes that account for the columns which hold no data. With no `used`, all others do."""
    rest = (
        [] if used is None else [i for i in range(shape.width) if i not in (*used, *shape.ignored)]
    )
    kinds = {
        "labels in": [i for i in rest if i in shape.textual],
        "did not use": [
            i for i in rest if i not in shape.textual and (i in shape.numeric or shape.name(i))
        ],
        "ignored": sorted(shape.ignored),
    }
    return [f"{kind} {columns_text(shape, some)}" for kind, some in kinds.items() if some]


def _layout(shape: Shape, reading: Reading, options: Options) -> str:
    values, weights, upper, *_ = reading
    header = f", under the header {quote(' '.join(shape.names))}" if shape.names else ""
    if options.totals or options.each:
        return f"a table of counts, with {options.use_of_table}"
    if values is None:
        return f"every cell is a value{header}"
    if weights is not None:
        ends = "" if upper is None else f" to {label(shape, upper)}"
        counts = label(shape, weights)
        return f"a frequency table of {label(shape, values)}{ends}, with counts in {counts}"
    return (
        f"one value a row, from {label(shape, values)}"
        if shape.width > 1
        else f"one value a line{header}"
    )
