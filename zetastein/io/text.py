"""A text's lines as rows, without their comments."""

import csv
import re
from collections import Counter
from collections.abc import Iterator
from itertools import chain, islice

from zetastein.io import delimiters
from zetastein.io.errors import ReadError, quote
from zetastein.io.rows import HEAD_ROWS, Row, is_comment, is_enough, trimmed

Blocks = Iterator[tuple[int, list[str]]]

_NOTE_AFTER_NUMBER = re.compile(r"(?:\d[.\"']?|\bNA)[\s,;|]*(#)")
_MOST_LINES_A_ROW = 200
_MOST_MARKS_TRIED = 20


class TextRows:
    """Set `merge_equal` once the order of lines is of no use: it is far faster."""

    def __init__(self, blocks: Blocks, delimiter: str | None, comments: bool, labels: bool) -> None:
        self._comments, self._blocks = comments, blocks
        self.merge_equal = False
        if delimiter is None:
            delimiter = (delimiters.among_labels if labels else delimiters.sniff)(self._preview())
        self.delimiter = delimiter

    def __iter__(self) -> Iterator[Row]:
        unclosed: list[str] = []
        number = 0
        for start, lines in self._blocks:
            if self.merge_equal and not self.delimiter:
                first = dict(zip(lines[::-1], range(start + len(lines) - 1, 0, -1), strict=False))
                for text, times in Counter(lines).items():
                    yield self._row(first[text], text)._replace(times=times)
                continue
            for line, text in enumerate(lines, start):
                if not unclosed and not ('"' in text and self.delimiter):
                    yield self._row(line, text)
                    continue
                number = line - len(unclosed)
                unclosed.append(text)
                if not self._is_open(number, unclosed):
                    yield self._row(number, " ".join(unclosed))
                    unclosed = []
        if unclosed:
            raise _stray_quote(number, unclosed)

    def _preview(self) -> list[str]:
        seen, useful, size = [], [], 0
        for start, lines in self._blocks:
            seen.append((start, lines))
            kept = (self._cut(text) for text in lines if not (self._comments and is_comment(text)))
            useful += [text for text in kept if text.strip(",; \t")]
            size += sum(map(len, lines)) + len(lines)
            if is_enough(len(useful), size):
                break
        self._blocks = chain(seen, self._blocks)
        return useful[:HEAD_ROWS]

    def _row(self, line: int, text: str) -> Row:
        if "#" in text and self._comments and is_comment(text):
            return Row(line, [], trimmed(delimiters.split(text.replace('"', ""), self.delimiter)))
        cells = trimmed(delimiters.split(self._cut(text), self.delimiter))
        return Row(line, cells, None, text.startswith('"'))

    def _cut(self, text: str) -> str:
        """The line without a comment that follows a number."""
        if "#" not in text or not self._comments:
            return text
        for match in islice(_NOTE_AFTER_NUMBER.finditer(text), _MOST_MARKS_TRIED):
            before, note = text[: match.start(1)], text[match.start(1) :]
            # In 7,#tag,12 the mark begins a label, and in R2#4,12 it lies inside one.
            in_label = re.match(r"#\S", note) and re.search(r"[,;|\t]\s*\"?\d[\d.]*\"?\s*$", note)
            if not (in_label or before.count('"') % 2 or not is_comment(note)):
                return before
        return text

    def _is_open(self, number: int, lines: list[str]) -> bool:
        """Whether a quoted cell goes on in the next line."""
        paired = lines[0].count('"') % 2 == 0
        if len(lines) == 1 and (paired or (self._comments and is_comment(lines[0]))):
            return False
        # A quote that is only a character would swallow the rows after it.
        mark = re.escape(self.delimiter)
        whole_row = len(lines) > 1 and re.search(rf"{mark}\s*\d+\s*$|^\d+{mark}", lines[-2])
        swallows = whole_row and (len(lines) > 2 or re.search(rf"\"[^\"]*{mark}\d+$", lines[0]))
        if swallows or len(lines) > _MOST_LINES_A_ROW:
            raise _stray_quote(number, lines)
        try:
            reader = delimiters.reader([self._cut(" ".join(lines)), "x"], self.delimiter)
            next(reader)
        except csv.Error as error:
            raise _stray_quote(number, lines) from error
        return reader.line_num > 1


def _stray_quote(number: int, lines: list[str]) -> ReadError:
    return ReadError(
        f"{quote(lines[0])} opens a quote that is not closed in its row. Close it, or write a "
        'quote that belongs to a label twice, inside quotes: """".',
        number,
    )
