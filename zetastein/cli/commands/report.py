"""`zetastein report`."""

from argparse import ArgumentParser, Namespace
from collections.abc import Callable
from typing import TYPE_CHECKING, Any

import zetastein as zs
from zetastein.cli import flags
from zetastein.cli.command import SampleCommand
from zetastein.exceptions import InputError
from zetastein.result import Record, Result
from zetastein.wording.tables import paragraph

if TYPE_CHECKING:
    from zetastein.io.samples import Data


class WriteReport(SampleCommand):
    name, place = "report", 0
    purpose = "say whether counts follow a power law, where, and with which exponent"
    examples = (
        "report counts.txt",
        "report book.txt --occurrences words --html book.html --paragraph",
        "report networks/*.txt --degrees total --csv",
    )

    @classmethod
    def add_flags(cls, parser: ArgumentParser) -> None:
        add = parser.add_argument
        add("--html", metavar="FILE", help="also save one page, with pictures")
        add("--paragraph", action="store_true", help="also print methods and results for a paper")
        flags.add_ranks(parser)
        add("--seed", type=int, default=0, help="default: 0, so that a file has one report")
        flags.add_workers(add)
        super().add_flags(parser)

    def __init__(self, options: Namespace) -> None:
        from zetastein.cli.samples import reading_of
        from zetastein.studies.report.result import CSV_COLUMNS

        super().__init__(options)
        self.csv_columns = ("file", *CSV_COLUMNS, "read_as", "error", "warnings")
        self.headings = {"n": 11, "from": 6, "s": 6, "95% CI": 14, "answer": 26}
        many = len(options.files) > 1 or reading_of(options).has_samples
        if many and (options.html or options.paragraph):
            raise InputError(
                "--html and --paragraph serve one sample. Give one, or use --json, which has "
                "each one's paragraph."
            )

    def analyse(self, data: "Data", n_samples: int) -> tuple[Result, Callable[[], Any]]:
        options = self.options
        found = zs.report(
            data,
            ranks=options.ranks,
            random_state=options.seed,
            n_jobs=options.jobs if n_samples == 1 else 1,
        )
        return found, found.plot

    def result_text(self, result: Result, data: "Data") -> str:
        text = result.as_text(in_flags=True)
        return (
            f"{text}\n\n{paragraph(result.as_record()['paragraph'])}"
            if self.options.paragraph
            else text
        )

    def result_html(self, result: Any) -> str:
        return result.as_html(in_flags=True)

    def cells(self, record: Record) -> list[str]:
        figures, exponent = ["", "", ""], record["exponent"]
        if exponent:
            limits = (
                ""
                if exponent["low"] is None
                else f"{exponent['low']:.2f} to {exponent['high']:.2f}"
            )
            figures = [f"{exponent['xmin']:,}", f"{exponent['s']:.2f}", limits]
        return [
            f"{record['n']:,}",
            *figures,
            _LEADS[exponent["source"] if exponent else record["lead"]],
        ]

    def legend(self, records: list[Record]) -> str:
        return (
            "Each claim has its own 95% confidence, for each sample alone. Run one sample "
            "for its whole report."
        )


_LEADS = {
    "exact": "exact power law passes",
    "tail": "power-law tail passes",
    "range": "close to one over a range",
    "cutoff": "power law with a cutoff",
    "bends": "the tail bends",
    "light": "the tail is light",
    "undecided": "cannot tell",
}
COMMAND = WriteReport
