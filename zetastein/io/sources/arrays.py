"""Files that store columns, and no lines, as rows."""

import io
from collections.abc import Iterator
from itertools import count, islice

import numpy as np

from zetastein.exceptions import import_extra
from zetastein.io import cells
from zetastein.io.errors import ReadError, damage_reported
from zetastein.io.sources.records import Piece, read_json, read_json_lines
from zetastein.io.sources.rows import Row, RowSource, merged, trimmed
from zetastein.io.sources.source import Input, check_unpacked_size

_ROWS_AT_ONCE = 1 << 14


class ArrayRows(RowSource):
    """Its `names`, if it has any, are line 1."""

    def __init__(self, opened: Input) -> None:
        self.names, self._pieces = _READERS[opened.kind](opened)
        # Text counts its own lines as they are read, and there a record's number is its line's.
        self._advance = opened.advance if opened.binary else lambda _: None
        self._header_line = 0 if opened.kind == "JSON Lines" else 1

    def __iter__(self) -> Iterator[Row]:
        if self.names:
            yield Row(self._header_line, self.names)
        start = self._header_line + bool(self.names)
        for piece in self._pieces:
            columns = [list(map(cells.written, column)) for column in piece]
            if not (self._bulk and self._bulk[1](columns)):
                rows = list(zip(*columns, strict=True))
                singly = ((line, row, 1) for line, row in enumerate(rows, start))
                equal = self.merge_equal and len(columns) == 1
                for line, row, times in merged(start, rows) if equal else singly:
                    # A null is a missing value, and no blank line.
                    yield Row(line, trimmed(row) or ["NA"], times=times, width=len(row))
            start += len(columns[0])
            self._advance(len(columns[0]))


def _npy(opened: Input) -> tuple[list[str], Iterator[Piece]]:
    with damage_reported(
        "array", "Save plain numbers with numpy.save; objects are never unpickled"
    ):
        try:
            array = np.atleast_1d(np.load(io.BytesIO(opened.binary), allow_pickle=False))
        except MemoryError as error:  # the whole file is in memory already
            raise ValueError("its header claims more numbers than it holds") from error
    check_unpacked_size(array.size)
    names = list(array.dtype.names or ())
    if array.ndim > (1 if names else 2):
        raise ReadError(f"The array has the shape {array.shape}. Save one column, or a table.")
    columns = [array[name] for name in names] or (array.T if array.ndim == 2 else [array])
    starts = range(0, len(array) if array.size else 0, _ROWS_AT_ONCE)
    return names, ([each[at : at + _ROWS_AT_ONCE].tolist() for each in columns] for at in starts)


def _parquet(opened: Input) -> tuple[list[str], Iterator[Piece]]:
    parquet = import_extra("pyarrow.parquet", "parquet")
    with damage_reported("Parquet file"):
        file = parquet.ParquetFile(io.BytesIO(opened.binary))
        groups = map(file.metadata.row_group, range(file.num_row_groups))
        # A run of equal values takes no room until it is read.
        size = sum(max(g.total_byte_size, g.num_rows * g.num_columns) for g in groups)
    check_unpacked_size(size)

    # pandas stores an evenly spaced index as a note. From 0 and with no name, it only numbers rows.
    noted = (file.schema_arrow.pandas_metadata or {}).get("index_columns", [])
    ranges = [each for each in noted if isinstance(each, dict) and (each["name"] or each["start"])]
    indices = [count(each["start"], each["step"]) for each in ranges]

    def pieces() -> Iterator[Piece]:
        with damage_reported("Parquet file"):
            for batch in file.iter_batches(_ROWS_AT_ONCE):
                stored = [column.to_pylist() for column in batch.columns]
                yield stored + [[*islice(each, len(batch))] for each in indices]

    names = [*file.schema_arrow.names, *(str(each["name"] or "index") for each in ranges)]
    return ["index" if name.startswith("__index_level") else name for name in names], pieces()


def _stata(opened: Input) -> tuple[list[str], Iterator[Piece]]:
    """A value with a label, such as 99 for "refused", comes as that label and so as no count."""
    pandas = import_extra("pandas", "stata")
    with damage_reported("Stata file"):
        with pandas.read_stata(io.BytesIO(opened.binary), iterator=True) as file:
            frame, tables = file.read(convert_categoricals=False), file.value_labels().values()
        # pandas refuses a column in which two values share a label. Such values stay apart here.
        shared = {v: f"{t[v]} ({v})" for t in tables if len({*t.values()}) < len(t) for v in t}
        for name in frame if tables else ():
            try:
                frame[name] = pandas.read_stata(io.BytesIO(opened.binary), columns=[name])[name]
            except ValueError:
                frame[name] = frame[name].map(lambda value: shared.get(value, value))
    frame = frame.astype(object).where(frame.notna(), None)
    pieces = (frame.iloc[at : at + _ROWS_AT_ONCE] for at in range(0, len(frame), _ROWS_AT_ONCE))
    return [*map(str, frame.columns)], (each.to_numpy().T.tolist() for each in pieces)


_READERS = {
    "npy": _npy,
    "Parquet": _parquet,
    "Stata": _stata,
    "JSON": read_json,
    "JSON Lines": read_json_lines,
}
