"""A sample from a file."""

import lzma
import zipfile
import zlib
from collections import Counter
from collections.abc import Iterator, Sequence
from contextlib import ExitStack, contextmanager
from typing import Any

from zetastein.exceptions import InputError, message_of, warn
from zetastein.io.counts import Counts, GroupedCounts
from zetastein.io.errors import ReadError
from zetastein.io.matrix_market import tally_matrix
from zetastein.io.networks.degrees import Network
from zetastein.io.networks.edges import read_rows
from zetastein.io.networks.formats import MATRIX_MARKET, format_of, read_network, text_of_network
from zetastein.io.options import Column, Options
from zetastein.io.report import ReadingReport
from zetastein.io.samples import Data, samples_of, shifted
from zetastein.io.sources.records import kind_of_json
from zetastein.io.sources.source import Input, Source, name_of
from zetastein.io.table import Table
from zetastein.io.tally import Key, Tally
from zetastein.io.words import count_words
from zetastein.wording.notices import Notice
from zetastein.wording.text import join

# How each format of references begins, with its name and the tag of an author.
_TAGGED = {"TY  - ": ("RIS", "AU  - "), "PMID- ": ("MEDLINE", "AU  - "), "%0 ": ("EndNote", "%A ")}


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
    degrees: str | None = None,
    quotes: bool | None = None,
    closed: str | None = None,
    ordered: bool = False,
    clusters: Column = None,
    sum_by: Column = None,
    network: str | None = None,
    ignore: Column | Sequence[str | int] = (),
    totals: str | None = None,
    split: str | None = None,
    top_coded: int | None = None,
    round_digits: int | None = None,
    round_multiple: int | None = None,
    missing: str | float | Sequence[str | float] = (),
) -> Counts | GroupedCounts:
    """Read a sample from a list, a table, a network, a workbook or an array, packed or not.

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
    degrees : {"total", "in", "out"}, optional
        Take the file as a network, and count each node's edges.
    quotes : bool, optional
        Whether quotation marks enclose cells. False makes them ordinary characters.
    closed : {"left", "right"}, optional
        Where bins share their ends, as 1-5 and 5-10 do, the end that belongs to each.
    ordered : bool, default=False
        The rows are a series, as for `Ordered`.
    clusters : str or int, optional
        The column that names each row's cluster, as for `Clustered`.
    sum_by : str or int, optional
        The column that names the items. The rows of each are added up.
    network : {"edges", "changes", "lists", "matrix", "sif"}, optional
        With `degrees`, what a row is where that is in doubt: an edge, an edge that is added or
        (with -1) removed, a node and its neighbours, a row of a matrix, or Cytoscape's node,
        relation and neighbours.
    ignore : str, int or sequence of them, default=()
        Columns that hold no data, such as a year beside the counts.
    totals : {"rows", "columns"}, optional
        In a table or a Matrix Market file of counts, take the total of each as the sample.
    split : str, optional
        With `occurrences="labels"`, what parts several labels in one cell.
    top_coded : int, optional
        The value that stands for itself or more, where counts were capped.
    round_digits, round_multiple : int, optional
        The counts were rounded, as for `Grouped.from_rounded`.
    missing : str, number or sequence of them, default=()
        Codes that stand for a missing value, such as -99 or "?", beside NA and the empty cell.

    Returns
    -------
    Counts or Grouped
        `Grouped` if the file has bins. Either has a `report` of how it was read, and `fit`
        accepts it.

    Raises
    ------
    InputError
        At a bad cell, or where two readings are plausible. It names the arguments that settle it.

    Notes
    -----
    Every line counts as data, header, title, comment, total or blank, and the report adds them up.
    One that has the shape of the data is not dropped, cut or joined to another without a warning.
    The report also gives every column's role. These rules are ours.

    References
    ----------
    Shafranovich (2005), Common format and MIME type for comma-separated values (CSV) files.

    Examples
    --------
    >>> import io
    >>> import zetastein as zs
    >>> data = zs.read_counts(io.StringIO("degree;frequency\\n1;70\\n2;20\\nTotal;90\\n"))
    >>> data.values, data.counts
    (array([1, 2]), array([70, 20]))
    """
    options = Options(**{name: value for name, value in locals().items() if name != "source"})
    return _warning(*read(source, options))[""]


def read_samples(
    source: Source, *, by: str | int | None = None, each: str | None = None, **options: Any
) -> dict[str, Data]:
    """Read a sample for each site, year or language in a table.

    Parameters
    ----------
    source : path, open file, or "-" for standard input
    by : str or int, optional
        The column that names each row's sample.
    each : {"row", "column"}, optional
        Instead of `by`: in a table of counts, every row or every column is a sample.
    **options
        Those of `read_counts`. With `column="all"` every other cell of a row is a value.

    Returns
    -------
    dict
        What `read_counts` returns, by each label as it is written, in the order of the file.

    Notes
    -----
    The layout is decided once, for all samples. `compare_exponents` takes the dictionary as it is.

    References
    ----------
    Shafranovich (2005), Common format and MIME type for comma-separated values (CSV) files.

    Examples
    --------
    >>> import io
    >>> import zetastein as zs
    >>> text = "site,species,count\\nnorth,ash,31\\nnorth,elm,4\\nsouth,ash,9\\n"
    >>> {site: each.n for site, each in zs.read_samples(io.StringIO(text), by="site").items()}
    {'north': 2, 'south': 1}
    """
    if by is None and each is None:
        raise InputError(
            "by must name the column of the samples, or each be 'row' or 'column'. For one sample, "
            "use read_counts."
        )
    return _warning(*read(source, Options(by=by, each=each, **options)))


def _warning(samples: dict[str, Data], messages: list[Notice]) -> dict[str, Data]:
    warn(*messages)
    return samples


def read(source: Source, options: Options) -> tuple[dict[str, Data], list[Notice]]:
    """The samples by their labels, leaving the warnings to the caller."""
    report = ReadingReport()
    with opening(source, options) as (opened, stack):
        tally = _count(opened, options, report, stack)
        report.notes[:0] = opened.formats
        return samples_of(tally, name_of(source), options, report), report.warnings


@contextmanager
def opening(source: Source, options: Options) -> Iterator[tuple[Input, ExitStack]]:
    """Every error that arises meanwhile names the file."""
    name = name_of(source)
    try:
        with ExitStack() as stack:
            yield Input(source, options.encoding, stack), stack
    except ReadError as error:
        place = name if error.line is None else f"{name}, line {error.line}"
        raise InputError(join(": ", [place, message_of(error)])) from None
    except (EOFError, OSError, zlib.error, lzma.LZMAError, zipfile.BadZipFile) as error:
        if getattr(error, "errno", None):  # the system's, and no decompressor's
            raise
        raise InputError(f"{name}: The file is damaged or cut short ({error}).") from None


def _count(opened: Input, options: Options, report: ReadingReport, stack: ExitStack) -> Tally:
    prose = options.column is None and options.by is None and opened.kind == "text"
    if options.occurrences == "words" and prose:
        options.refuse(
            "header delimiter quotes comments sheet ignore missing", "the words of a whole text"
        )
        report.notes.append("the occurrences of each word")
        return Tally.of(Counter(count_words(_prose(opened, report)).values()))
    for mark, (name, author) in _TAGGED.items():
        if next(filter(None, opened.first_lines()), "").startswith(mark):
            raise ReadError(
                f"These are records in the {name} format, with a tag on every line. For the papers "
                f"of each author, run: grep '^{author}' FILE | zetastein report - --occurrences "
                "labels --delimiter none"
            )
    # Where whole lines are the labels, they may spell anything.
    if not (options.occurrences and options.column is None):
        opened.kind = kind_of_json(opened.first_lines()) or opened.kind
    own_format = None if options.occurrences else format_of(opened, options)
    if own_format is MATRIX_MARKET and (options.totals or options.each):
        return tally_matrix(text_of_network(own_format, opened, options, report), options, report)
    if own_format or options.degrees:
        network = Network(stack)
        if own_format:
            read_network(own_format, opened, options, network, report)
        else:
            read_rows(Table(opened, options, report, stack), network)
        tally = Tally()
        for sample, degrees in network.degrees(str(options.degrees), report).items():
            tally.samples[sample] = None
            tally.totals.update(
                {(Key(sample), shifted(k, options.shift)): n for k, n in degrees.items()}
            )
        return tally
    table = Table(opened, options, report, stack)
    return table.occurrences(options.occurrences[:-1]) if options.occurrences else table.numbers()


def _prose(opened: Input, report: ReadingReport) -> Iterator[str]:
    for _, lines in opened.blocks():
        report.lines["data"] += len(lines)
        yield "\n".join(lines)
