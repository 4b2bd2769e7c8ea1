"""A text's lines as rows of cells. No line is joined or cut here without good cause."""

import re
from collections import Counter, deque
from collections.abc import Iterator
from itertools import chain

import numpy as np

from zetastein.io import cells
from zetastein.io.bins import LEADING_BIN
from zetastein.io.errors import ReadError
from zetastein.io.options import Options
from zetastein.io.report import ReadingReport
from zetastein.io.sources import delimiters, pasted
from zetastein.io.sources.quotes import quoting
from zetastein.io.sources.rows import (
    HEAD_ROWS,
    Row,
    RowSource,
    is_comment,
    is_enough,
    merged,
    trimmed,
)
from zetastein.wording.text import say

Blocks = Iterator[tuple[int, list[str]]]
Line = tuple[int, str]

_NOTE_AFTER_NUMBER = re.compile(r"(?:(?:^|[\s,;|])[-+\"']?[\d.eE+]*\d\.?[\"']?|\bNA)[\s,;|]*(#)")
_THOUSANDS_IN_PROSE = re.compile(r"[^\W\d] [$€£]?\d{1,3},\d{3}\b")
_LONGEST_CELL = 1 << 22
# So many characters show what a line or a note is, however long it goes on.
_GLANCE = 200


class TextRows(RowSource):
    """The dialect is decided on the first lines."""

    def __init__(
        self, blocks: Blocks, options: Options, comments: bool, report: ReadingReport
    ) -> None:
        self._blocks, self._options, self._comments, self._report = (
            blocks,
            options,
            comments,
            report,
        )
        self._counts = not (options.occurrences or options.degrees)
        head, self._more = self._preview()
        self._inside_a_cell = False
        # Excel names the delimiter in a first line of its own.
        self._named = re.fullmatch(r'"?sep=(.)"?\1*', head[0]) if head else None
        # KONECT begins its files with % comments.
        self._percent_lines = next((i for i, text in enumerate(head) if text[:1] != "%"), len(head))
        self._in_columns = bool(options.degrees or options.column) or options.by is not None
        self._ruled = (
            pasted.is_ruled(head) if self._counts else self._in_columns and pasted.is_barred(head)
        )
        # A label may spell a rule, or even a fence, unless the file begins with one.
        self._fenced = pasted.is_fence(next(filter(str.strip, head), ""))
        lines = [t for n, t in enumerate(head, 1) if t.strip(",; \t") and not self._kind(n, t)]
        lines = lines[:HEAD_ROWS]
        self.printout = None
        if options.delimiter is None and self._counts:
            self.printout = pasted.recognise(lines, self._ruled)
        elif options.delimiter is None and self._ruled:
            self.printout = pasted.BARRED
        self._has_bins = self._counts and any(map(_hides_a_delimiter, lines))
        self.delimiter = self._find_delimiter(lines)
        quotes = self.delimiter and options.quotes is not False
        self._quoting = quoting(self.delimiter) if quotes else None
        self._around_label: tuple[int, int] | None = None
        plain = [row for text in lines if "#" not in text and (row := self._strict_cells(text))]
        if self.delimiter == " " and self._counts:
            self._around_label = delimiters.numbers_around_label(
                [self._cells(self._cut(text)) for text in lines]
            )
        numbered = [row for row in plain if any(map(cells.is_number, row))] or plain
        widths = Counter(map(len, numbered))
        self._width = min(widths, key=lambda width: (-widths[width], width), default=0)
        if self._around_label:
            self._width = sum(self._around_label) + 1
        self._is_quoted = any(map(self._needs_its_quotes, lines))
        self._joins = self._quoting is not None
        # One quotation mark out of place shows that the file as a whole is not quoted that way.
        deque(self._records(enumerate(head, 1), trial=True), maxlen=0)

    def __iter__(self) -> Iterator[Row]:
        blocks = ((start, block) for start, block in self._blocks if not self._diverted(block))
        if self.delimiter or self.printout:
            lines = (line for start, block in blocks for line in enumerate(block, start))
            for number, text, span in self._records(lines):
                yield self._row(number, text, span)
            return
        for start, block in blocks:
            single = 0
            while single < len(block) and not self.merge_equal:
                yield self._row(start + single, block[single], 1)
                single += 1
            for number, text, times in merged(start + single, block[single:]):
                yield self._row(number, text, 1)._replace(times=times)

    def _diverted(self, block: list[str]) -> bool:
        if not self._bulk or self._inside_a_cell or self._ruled or self._fenced or self.printout:
            return False
        (width, take), mark = self._bulk, self.delimiter
        if not mark:
            return take([block])
        # NUL is in no text, so it can show where each line ends.
        text = f"{mark}\0{mark}".join(block)
        if "#" in text or "%" in text:
            return False
        if '"' in text and self._quoting:
            if not _are_whole_cells_quoted(text, mark):
                return False
            text = text.replace('"', "")
        found = text.split(None if mark == " " else mark)
        if mark != " " and re.search(r"[^\S\t]" if mark == "\t" else r"\s", text):
            found = list(map(str.strip, found))
        even = len(found) == (width + 1) * len(block) - 1
        even = even and found[width :: width + 1].count("\0") == len(block) - 1
        return even and take([found[i :: width + 1] for i in range(width)])

    def _preview(self) -> tuple[list[str], bool]:
        """The first lines, and whether more may follow."""
        seen, head, useful, size, more = [], [], 0, 0, False
        for start, block in self._blocks:
            seen.append((start, block))
            for text in block:
                head.append(text)
                useful += bool(text.strip(",; \t")) and not (self._comments and is_comment(text))
                size += len(text) + 1
                if more := is_enough(useful, size):
                    break
            if more:
                break
        self._blocks = chain(seen, self._blocks)
        return head, more

    def _find_delimiter(self, lines: list[str]) -> str:
        options = self._options
        if options.delimiter is not None or self.printout:
            return options.delimiter or ""
        if self._named:
            return self._named[1]
        if options.degrees or options.occurrences:
            # A position beyond the first says that the lines have several cells.
            later = str(options.column).isdecimal() and int(str(options.column)) > 1
            several = bool(options.degrees) or options.column == "all" or later
            return (
                delimiters.among_labels(lines, several, options.split) if self._in_columns else ""
            )
        if self._has_bins:
            lines = [
                LEADING_BIN.sub("x", text, 1) if LEADING_BIN.match(text) else text for text in lines
            ]
        # Lines with no # show best whether the others are cut there.
        certain = [text for text in lines if "#" not in text]
        numbered = sum(any(map(str.isdigit, text[:_GLANCE])) for text in certain)
        found = delimiters.sniff(certain if numbered > 1 else list(map(self._cut, lines)))
        if not found and (labelled := delimiters.among_empty_labels(certain)):
            if labelled == certain[:1]:
                self._report.warn("first-row.label", text=certain[0])
            return " "
        return found

    def _kind(self, number: int, text: str) -> str | None:
        """What a line is, if it is plainly no row."""
        percent = number <= self._percent_lines or (
            self._options.degrees and text[:2].strip() == "%"
        )
        if self._comments and (percent or is_comment(text)):
            return "comment"
        is_frame = (self._ruled and pasted.is_rule(text)) or (
            self._fenced and pasted.is_fence(text)
        )
        if is_frame or (self._named and number == 1):
            return "title"
        has_footer = self._counts or self._ruled
        return "total" if has_footer and pasted.is_footer(text) else None

    def _row(self, number: int, text: str, span: int) -> Row:
        # Most lines are plain rows, and are spared the closer look.
        marked = "#" in text or "%" in text[:1] or ")" in text[-2:] or "dtype" in text
        unusual = marked or self._ruled or self._fenced or number == 1
        if unusual and (kind := self._kind(number, text)):
            return Row(
                number, [], trimmed(self._cells(text)) if kind == "comment" else None, kind=kind
            )
        found = self._cells(text)
        if "#" in text and (cut := self._cut(text)) != text:
            found = self._without_note(number, self._cells(cut), found)
        elif "#" in text and self._comments and not self._counts and self.delimiter != " ":
            found = self._without_note_on_a_name(number, text, found)
        return Row(number, trimmed(found), None, text[:1] == '"', 1, span, len(found))

    def _cells(self, text: str) -> list[str]:
        if self.printout:
            return self.printout.split(text)
        if self._has_bins and (match := LEADING_BIN.match(text)):
            rest = self._cells("x" + text[match.end() :])
            return [match[1] + rest[0][1:], *rest[1:]]
        found = self._quoting.split(text) if '"' in text and self._quoting else None
        found = found or delimiters.split_literally(text, self.delimiter)
        return delimiters.join_label(found, *self._around_label) if self._around_label else found

    def _strict_cells(self, text: str) -> list[str] | None:
        out_of_place = '"' in text and self._quoting and self._quoting.split(text) is None
        return None if out_of_place or self.printout else self._cells(text)

    def _needs_its_quotes(self, text: str) -> bool:
        """Whether a quoted cell holds the delimiter, which shows a writer that quotes."""
        found = self._quoting.split(text) if '"' in text and self._quoting else None
        return found is not None and self.delimiter != " " and self.delimiter in "".join(found)

    def _cut(self, text: str) -> str:
        """The line without a comment that follows a number."""
        match = _NOTE_AFTER_NUMBER.search(text) if self._comments and "#" in text else None
        if (
            not match
            or text.count('"', 0, match.start(1)) % 2
            or not is_comment(text[match.start(1) :])
        ):
            return text
        # In 7,#tag,12 the mark begins a label.
        note = text[match.start(1) :][:_GLANCE]
        in_label = re.search(r"#(?! ).*[,;|\t]\s*\"?\d[\d.]*\"?\s*$", note)
        return text if in_label else text[: match.start(1)]

    def _without_note(self, number: int, cut: list[str], whole: list[str]) -> list[str]:
        """# is part of the row unless the row is complete without it."""
        if len(trimmed(cut)) < self._width:
            return whole if len(whole) <= self._width else cut
        if self._around_label and self._around_label[1] and cells.is_number(whole[-1]):
            self._report.doubt("skipped-line.rest", number)
        return trimmed(cut)

    def _without_note_on_a_name(self, number: int, text: str, whole: list[str]) -> list[str]:
        """A name may hold a # between blanks, so that begins a comment only on request."""
        before, mark, _ = text.partition(" # ")
        if not mark or before.count('"') % 2:
            return whole
        if self._options.comments:
            return self._cells(before)
        self._report.doubt("other-reading.note", number)
        return whole

    def _records(
        self, lines: Iterator[Line], trial: bool = False
    ) -> Iterator[tuple[int, str, int]]:
        """(first line, text, lines spanned). Only a cell closed by the rules spans several."""
        put_back: deque[Line] = deque()

        def upcoming() -> Iterator[Line]:
            while line := put_back.popleft() if put_back else next(lines, None):
                yield line

        for number, text in upcoming():
            if '"' not in text or not self._joins or not self._is_unclosed(number, text):
                yield number, text, 1
                continue
            self._inside_a_cell = True
            rest, closed = self._rest_of_record(text, upcoming())
            self._inside_a_cell = False
            record = [text, *(more for _, more in rest)]
            if not closed and self._options.quotes and not trial:
                raise ReadError(
                    say(
                        "{:quoted} opens a quote that is not closed. Close it, or use "
                        "`quotes=False`.",
                        text,
                    ),
                    number,
                )
            if closed and (trial or self._may_join(number, record)):
                yield number, " ".join(record), len(record)
                continue
            # The first lines may end inside a cell, which proves nothing.
            self._joins = bool(self._options.quotes) or (trial and self._more and closed is None)
            put_back.extendleft(reversed(rest))
            yield number, text, 1

    def _is_unclosed(self, number: int, text: str) -> bool:
        assert self._quoting
        return not self._quoting.is_closed(self._cut(text)) and not self._kind(number, text)

    def _rest_of_record(self, text: str, lines: Iterator[Line]) -> tuple[list[Line], bool | None]:
        """The lines that were needed to tell whether the record closes: None if they ran out."""
        assert self._quoting
        taken: list[Line] = []
        size, is_open = 0, self._quoting.leaves_open(text)
        while is_open and size < _LONGEST_CELL:
            if (line := next(lines, None)) is None:
                return taken, None
            taken.append(line)
            size += len(line[1]) + 1
            if '"' in line[1] and not (is_open := self._quoting.leaves_open(f'"x{line[1]}')):
                return taken, self._quoting.split(f'"x{line[1]}') is not None
        return taken, False

    def _may_join(self, number: int, record: list[str]) -> bool:
        """Where rows would be swallowed, commas and semicolons go by the rules of CSV."""
        if self._options.quotes:
            return True
        if sum(map(self._could_be_row, record)) < 2:
            return True
        is_csv = self.delimiter in ",;" or self._is_quoted
        if is_csv or self.delimiter != " ":
            self._report.doubt("quotes.joined" if is_csv else "quotes.not-joined", number)
        return is_csv

    def _could_be_row(self, text: str) -> bool:
        found = delimiters.split_literally(text, self.delimiter)
        if self.delimiter == " ":
            return not self._counts or cells.is_number(found[0]) or cells.is_number(found[-1])
        if self.delimiter == "," and _THOUSANDS_IN_PROSE.search(text):
            return False
        numbered = not self._counts or any(map(cells.is_number, found))
        if self._width <= 2 < len(found):
            return cells.is_number(found[0]) or cells.is_number(found[-1])
        return numbered and len(found) == (self._width or 2)


def _are_whole_cells_quoted(text: str, mark: str) -> bool:
    """Whether each pair of quotation marks encloses one whole cell, and no delimiter."""
    if not mark.isascii():
        return False
    codes = np.frombuffer(f"{mark}{text}{mark}".encode(errors="replace"), np.uint8)
    quotes, marks = np.flatnonzero(codes == ord('"')), np.flatnonzero(codes == ord(mark))
    if quotes.size % 2:
        return False
    following = marks.searchsorted(quotes[::2])
    opens, closes = marks[following - 1] + 1, marks[following] - 1
    return np.array_equal(opens, quotes[::2]) and np.array_equal(closes, quotes[1::2])


def _hides_a_delimiter(text: str) -> bool:
    """Whether a line begins with a bin such as [1,5) or 1 to 4."""
    match = LEADING_BIN.match(text)
    return match is not None and re.search(r"[,; ]", match[1]) is not None
