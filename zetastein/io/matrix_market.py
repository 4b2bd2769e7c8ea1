"""A Matrix Market file, which is never made dense."""

import io
import re
from collections import Counter
from typing import Any

import numpy as np
import scipy

from zetastein.io.errors import ReadError, damage_reported
from zetastein.io.options import Options
from zetastein.io.report import ReadingReport
from zetastein.io.samples import shifted
from zetastein.io.tally import Key, Tally
from zetastein.sample.checks import as_counts, check_total

# What a file may declare, since each takes memory whether or not it has an entry.
MOST_NODES = 10_000_000


def check_declared(size: int) -> None:
    if size > MOST_NODES:
        raise ReadError(
            f"It claims {size:,} nodes, rows or columns, and the limit is {MOST_NODES:,}. Save it "
            f"as a plain list, which has no limit."
        )


def load_matrix(text: str) -> tuple[Any, bool]:
    """The entries that are not 0, as a `coo_array`, and whether the file calls them symmetric."""
    # The Network Repository writes one % where there should be two.
    content = re.sub(r"\A%+\w+", "%%MatrixMarket", text).encode()
    rows, columns, entries, _layout, _field, symmetry = scipy.io.mminfo(io.BytesIO(content))
    if entries > 2 * len(content):
        raise ValueError(f"it claims {entries:,} entries, and is too short for them")
    check_declared(max(rows, columns))
    matrix = scipy.sparse.coo_array(scipy.io.mmread(io.BytesIO(content), spmatrix=False))
    matrix.eliminate_zeros()
    return matrix, symmetry != "general"


def tally_matrix(text: str, options: Options, report: ReadingReport) -> Tally:
    """The totals of its rows or columns, or a sample for each, named by its number from 1."""
    with damage_reported("Matrix Market file", "Correct it"):
        matrix = load_matrix(text)[0]
        matrix.sum_duplicates()
        counts = as_counts(matrix.data, "The matrix")
        check_total(counts, "The matrix")
    along = int((options.totals or options.each) in ("columns", "column"))
    places, size = matrix.coords[along], matrix.shape[along]
    rows, columns = matrix.shape
    report.notes.append(
        f"counts in {rows:,} rows and {columns:,} columns, with {options.use_of_table}"
    )
    if options.totals:
        totals = np.bincount(places, counts, size).astype(np.int64)
        return Tally.of(Counter(shifted(total, options.shift) for total in totals.tolist()))

    tally = Tally(samples=dict.fromkeys(str(place + 1) for place in range(size)))
    pairs, times = np.unique([places, counts], axis=1, return_counts=True)
    zeros = matrix.shape[1 - along] - np.bincount(places, minlength=size)
    cells = [
        *zip(*pairs.tolist(), times.tolist(), strict=True),
        *((at, 0, n) for at, n in enumerate(zeros.tolist()) if n),
    ]
    for place, value, n in cells:
        tally.totals[Key(str(place + 1)), shifted(value, options.shift)] = n
    return tally
