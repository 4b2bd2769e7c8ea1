"""The outputs for many samples, printed as they come."""

from collections import Counter
from collections.abc import Iterable, Iterator, Sequence
from statistics import median_low

from zetastein.cli.command import Output, SampleCommand
from zetastein.cli.output import as_csv, tell
from zetastein.result import Record
from zetastein.wording.notices import notice, placed
from zetastein.wording.tables import aligned, paragraph
from zetastein.wording.text import join, printable, spelled

# So many warnings of one code are printed.
_REPEATS = 3
# So many samples take minutes.
_MANY = 1000


def tell_of_many(sizes: Sequence[int]) -> None:
    """Before the run starts: --by on a column of ids makes a sample of every row."""
    if len(sizes) >= _MANY:
        tell("warning", notice("many-samples", n=len(sizes), median=median_low(sizes)))


def announced(outputs: Iterable[Output]) -> Iterator[Output]:
    """The same, with their warnings and errors told on standard error."""
    seen: Counter[str] = Counter()
    for output in outputs:
        for each in output.record["warnings"]:
            seen[each.code] += 1
            if seen[each.code] <= _REPEATS:
                tell("warning", placed(each, output.record["file"]))
        if output.record["error"]:
            tell("error", output.record["error"])
        yield output
    if more := sum(max(times - _REPEATS, 0) for times in seen.values()):
        tell("warning", f"And {more:,} more of these kinds. --csv and --json have each sample's.")


def csv_rows(command: SampleCommand, output: Output, columns: Sequence[str]) -> list[Record]:
    """A sample that failed still has a row, for its error."""
    own = {"seed": command.seed_used, "warnings": join(" | ", output.record["warnings"])}
    rows = (output.record | own | row for row in output.rows or [{}])
    return [{column: row.get(column) for column in columns} for row in rows]


def printed(
    command: SampleCommand,
    names: list[tuple[str, str]],
    outputs: Iterable[Output],
    labelled: bool,
) -> Output:
    """`names` has each sample's source and label. What is left to print is the legend, or JSON."""
    options = command.options
    # The samples of one table were all read alike, which the legend says once.
    one_table = labelled and len(options.files) == 1
    shown = [printable(label if one_table and label else source) for source, label in names]
    header = (
        ["sample", *command.headings, ""] if one_table else ["file", *command.headings, "read as"]
    )
    widths = [max(map(len, [header[0], *shown])), *command.headings.values(), 0]
    left = 0, len(header) - 2, len(header) - 1
    columns = [*command.csv_columns, "file", "error", "warnings", *(["sample"] if labelled else [])]

    if not (options.json or options.csv):
        print(aligned(header, widths, left))
    records: list[Record] = []
    status = 0
    for output, name in zip(outputs, shown, strict=True):
        record = output.record
        if options.csv:
            print(as_csv(csv_rows(command, output, columns), header=not records), flush=True)
        elif not options.json:
            failed = [*[""] * (len(command.headings) - 1), "error"]
            cells = failed if record["error"] else command.cells(record)
            how = "" if one_table else printable(record.get("read_as", ""))
            print(aligned([name, *cells, how], widths, left), flush=True)
        records.append(record)
        status = max(status, output.status)

    read_as = records[0].get("read_as") if one_table else None
    legend = join(" ", [command.legend(records), read_as and f"Read as: {printable(read_as)}."])
    return Output(f"\n{paragraph(spelled(legend, True))}", records, status=status)
