"""From a path or a stream to lines of text, a block at a time."""

import codecs
import gzip
import io
import os
import re
import sys
from collections.abc import Iterator
from contextlib import ExitStack
from typing import IO, Any, TypeAlias

from zetastein.io.errors import ReadError, option

Source: TypeAlias = str | os.PathLike[str] | IO[Any]

LONGEST_LINE = 1 << 25
_BLOCK = 1 << 18
_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)
_OTHER_FORMATS = {
    b"\xd0\xcf\x11\xe0": "an old Excel (.xls) or encrypted workbook",
    b"%PDF": "a PDF",
    b"PAR1": "a Parquet file",
    b"\x93NUMPY": "a numpy array",
    b"\xfd7zXZ": "compressed with xz",
    b"BZh9": "compressed with bzip2",
}
# Bytes that are not UTF-8 arrive as lone surrogates.
_AS_WINDOWS = {
    0xDC00 + byte: bytes([byte]).decode("cp1252", "ignore") or chr(byte) for byte in range(128, 256)
}
_UNDECODED = re.compile("[\udc80-\udcff]")
_RARE_LINE_ENDS = re.compile("[\x85\u2028\u2029]")


class Input:
    """An opened and unpacked source. It is a workbook in `binary`, or else has `blocks`."""

    def __init__(self, source: Source, encoding: str | None, stack: ExitStack) -> None:
        self.formats: list[str] = []
        self.binary: IO[bytes] | None = None
        stream = _open(source, stack)
        if isinstance(stream.read(0), str):
            self._text = stream
            return
        start, stream = _peek(stream)
        if start.startswith(b"\x1f\x8b"):
            self.formats.append("gzip")
            start, stream = _peek(gzip.GzipFile(fileobj=stream))
        if start.startswith(b"PK\x03\x04"):
            self.binary = stream
            return
        for mark, kind in _OTHER_FORMATS.items():
            if start.startswith(mark):
                raise ReadError(f"This is {kind}. Save the counts as CSV, text or xlsx.")
        codec = encoding or _detect(start)
        try:
            errors = "strict" if codec else "surrogateescape"
            self._text = io.TextIOWrapper(stream, codec or "utf-8", errors, newline="")
        except LookupError as error:
            raise ReadError(f"There is no text encoding called {encoding!r}.") from error
        self.formats += [codec] if codec else []

    def blocks(self) -> Iterator[tuple[int, list[str]]]:
        """Lines without their ends, each block with the number of its first."""
        newlines = io.IncrementalNewlineDecoder(None, translate=True)
        number, unfinished = 1, ""
        while True:
            read = self._read(number)
            text = newlines.decode(read, final=not read)
            if "\0" in text:
                raise ReadError(
                    "This is not a text file: it has NUL characters. Save the counts as CSV, "
                    f"text or xlsx, or name the encoding, as in {option('encoding', 'utf-16')}.",
                    number + text.count("\n", 0, text.index("\0")),
                )
            lines = self._clean(text).split("\n")
            lines[0] = unfinished + lines[0]
            if len(lines[0]) > LONGEST_LINE:
                raise ReadError(
                    f"The line exceeds the limit of {LONGEST_LINE:,} characters. Put one value "
                    "on each line.",
                    number,
                )
            unfinished = lines.pop() if read or not lines[-1] else ""
            yield number, lines
            number += len(lines)
            if not read:
                return

    def _read(self, line: int) -> str:
        try:
            return self._text.read(_BLOCK)
        except UnicodeError as error:
            raise ReadError(
                f"The text from here on cannot be decoded ({error}). Name the right encoding, "
                f"as in {option('encoding', 'cp1252')}.",
                line,
            ) from error

    def _clean(self, text: str) -> str:
        text = text.replace("\x1a", "")  # the end mark of DOS
        if text.isascii():
            return text
        if _UNDECODED.search(text):
            text = text.translate(_AS_WINDOWS)
            note = "not UTF-8, so decoded as Windows-1252"
            self.formats += [note] * (note not in self.formats)
        return _RARE_LINE_ENDS.sub("\n", text.replace("\ufeff", ""))


def name_of(source: Source) -> str:
    if isinstance(source, str | os.PathLike):
        return "standard input" if source == "-" else os.fsdecode(source)
    return str(getattr(source, "name", "the stream"))


def _open(source: Source, stack: ExitStack) -> IO[Any]:
    if isinstance(source, str) and source == "-":
        return getattr(sys.stdin, "buffer", sys.stdin)
    if isinstance(source, str | os.PathLike):
        return stack.enter_context(open(os.path.expanduser(source), "rb"))
    if not hasattr(source, "read"):
        raise ValueError(
            f"source must be a path, an open file, or '-' for standard input; got a "
            f"{type(source).__name__}. Pass values that are in memory straight to fit."
        )
    return source


def _detect(start: bytes) -> str | None:
    """A wide encoding, by its mark or by the zero bytes of its ASCII characters."""
    for mark, codec in _MARKS:
        if start.startswith(mark):
            return codec
    even, odd = start[::2].count(0), start[1::2].count(0)
    if max(even, odd) > len(start) / 4 and min(even, odd) < len(start) / 20:
        return "utf-16-le" if odd > even else "utf-16-be"
    return None


def _peek(stream: Any) -> tuple[bytes, IO[bytes]]:
    """The first bytes, and a stream that still has them. A pipe cannot be rewound."""
    start = b""
    while len(start) < 1024 and (more := stream.read(1024)):
        start += more
    return start, io.BufferedReader(_Rejoined(start, stream))


class _Rejoined(io.RawIOBase):
    """Closing it leaves the stream behind it open, since that may be the caller's."""

    def __init__(self, start: bytes, rest: IO[bytes]) -> None:
        self._start, self._rest = io.BytesIO(start), rest

    def readable(self) -> bool:
        return True

    def readinto(self, buffer: Any) -> int:
        data = self._start.read(len(buffer)) or self._rest.read(len(buffer))
        buffer[: len(data)] = data
        return len(data)
