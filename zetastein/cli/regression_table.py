"""A file's columns as the counts and covariates of a regression. The reader gives the rows."""

import math
from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass
from datetime import date

import numpy as np

from zetastein._typing import Array
from zetastein.io import cells
from zetastein.io.errors import ReadError
from zetastein.io.guess.choice import label, locate
from zetastein.io.numbers import NumberTally
from zetastein.io.options import Options
from zetastein.io.reader import opening
from zetastein.io.report import KINDS, ReadingReport
from zetastein.io.sources.records import kind_of_json
from zetastein.io.sources.source import name_of
from zetastein.io.table import Table
from zetastein.io.tally import Key
from zetastein.io.words import warn_of_twins
from zetastein.wording.notices import Notice
from zetastein.wording.text import option, quote, say

# Each category takes a coefficient, or two.
_MOST_CATEGORIES = 100
_DAYS_A_YEAR = 365.25


@dataclass(frozen=True, eq=False)
class RegressionTable:
    """`columns` has a covariate for each numeric column, and for each category but a baseline."""

    columns: dict[str, Array]
    y: Array
    weights: Array
    groups: list[str] | None
    source: str
    report: str
    n_missing: int
    lines: dict[str, int]
    warnings: list[Notice]


def read_table(
    file: str, options: Options, on: Sequence[str], categorical: Sequence[str]
) -> RegressionTable:
    """Rows that lack a cell are left out, and counted for its column."""
    report = ReadingReport()
    with opening(file, options) as (opened, stack):
        opened.kind = kind_of_json(opened.first_lines()) or opened.kind
        report.notes += opened.formats
        table = Table(opened, options, report, stack)
        shape, reading, rows = table.data(table.options.header, on)
        places = [locate(shape, each) or 0 for each in on]
        as_categories = {locate(shape, each) for each in categorical}
        if reading.values is None or len({reading.values, *places}) <= len(places):
            raise ReadError(say("`column=` and --on must each name different columns, once."))
        if as_categories - {*places}:
            raise ReadError("--categorical is for the columns of --on. Name it there too.")
        used = [*reading[:2], shape.labels[-1] if shape.labels else None, *places]
        written: dict[int, list[str]] = {at: [] for at in used if at is not None}
        lines, times, lacking = [], [], Counter[int]()
        for row in rows:
            if empty := [at for at in written if cells.is_missing(row.cell(at))]:
                lacking[empty[0]] += row.times
                continue
            lines.append(row.line)
            times.append(row.times)
            for at, column in written.items():
                column.append(row.cell(at))
        for at, n in lacking.items():
            report.warn("missing-cells", column=label(shape, at), n=n)
        if not lines:
            raise ReadError("Every row lacks one of these columns. Name fewer with --on.")

        commas_group = table.delimiter != ";"
        y = _counts(written[reading.values], lines, options.shift, options, commas_group)
        weights = np.array(times)
        if reading.weights is not None:
            weights *= _counts(written[reading.weights], lines, 0, options, commas_group)
        columns: dict[str, Array] = {}
        for at in places:
            name = shape.name(at) or f"column {at + 1}"
            mark = options.decimal or ("." if commas_group else ",")
            numbers = (
                None if at in as_categories else _numbers(name, written[at], lines, mark, report)
            )
            columns |= (
                _indicators(name, written[at], weights, report)
                if numbers is None
                else {name: numbers}
            )
    report.missing = lacking.total()
    report.notes += [f"{options.shift} added to every value"] if options.shift else []
    groups = None if used[2] is None else written[used[2]]
    kinds = {kind: report.lines[kind] for kind in KINDS}
    return RegressionTable(
        columns,
        y,
        weights,
        groups,
        name_of(file),
        str(report),
        report.missing,
        kinds,
        report.warnings,
    )


def _counts(
    written: list[str], lines: list[int], shift: int, options: Options, commas_group: bool
) -> Array:
    tally = NumberTally(shift, options.decimal, commas_group, has_bins=False, room=math.inf)
    for cell, line in zip(written, lines, strict=True):
        tally.add(Key(), line, cell, None)
    counts = tally.settled().order.get("", np.empty(0))
    if counts.size < len(written):
        raise ReadError("A regression needs exact counts, and this column has bins such as 10+.")
    return counts


def _numbers(
    name: str, written: list[str], lines: list[int], mark: str, report: ReadingReport
) -> Array | None:
    """None if the column holds categories. Numbers beside a few words are a slip or a code."""
    distinct = {cell: cells.unwrap(cell).rstrip("% ") for cell in written}
    spelled = (cells.parse(text) for text in distinct.values())
    shown = {each.decimal_mark for each in spelled if each and each.decimal_mark}
    mark = shown.pop() if len(shown) == 1 else mark
    numbers = {
        cell: float(number.value)
        for cell, text in distinct.items()
        if (number := cells.parse(text, mark))
    }
    if not numbers and (numbers := _years(distinct)):
        report.notes.append(f"the dates of {quote(name)} in years")
    if len(numbers) == len(distinct):
        return np.array([numbers[cell] for cell in written])
    if len(numbers) <= len(distinct) / 2:
        return None
    at = next(at for at, cell in enumerate(written) if cell not in numbers)
    raise ReadError(
        say(
            "{:quoted} stands among the numbers of {:quoted}. Correct it. If it means that the "
            "value is missing, use {}; if these are categories, {}.",
            written[at],
            name,
            option("missing", written[at]),
            option("categorical", name),
        ),
        lines[at],
    )


def _years(distinct: dict[str, str]) -> dict[str, float]:
    """Of the cells that begin with a date such as 2020-07-01."""
    years = {}
    for cell, text in distinct.items():
        try:
            day = date.fromisoformat(text[:10])
        except ValueError:
            continue
        years[cell] = day.year + (day.timetuple().tm_yday - 1) / _DAYS_A_YEAR
    return years


def _indicators(
    name: str, written: list[str], weights: Array, report: ReadingReport
) -> dict[str, Array]:
    """The commonest category is the baseline, since the others are then compared most precisely."""
    categories, codes = np.unique(np.array(written, dtype=object), return_inverse=True)
    if not 1 < categories.size <= _MOST_CATEGORIES:
        raise ReadError(
            f"The column {quote(name)} has {categories.size:,} different labels, and a covariate "
            f"needs 2 to {_MOST_CATEGORIES}. Pool them, or leave it out of --on. Rows that are "
            f"only alike, such as one site's, go in --clusters."
        )
    warn_of_twins(categories.tolist(), "category", report)
    baseline = np.bincount(codes, weights).argmax()
    report.notes.append(f"{quote(name)} as categories, beside {quote(categories[baseline])}")
    return {
        f"{name}={each}": (codes == code).astype(float)
        for code, each in enumerate(categories)
        if code != baseline
    }
