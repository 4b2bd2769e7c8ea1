"""`zetastein range`."""

from argparse import ArgumentParser, Namespace
from collections.abc import Callable
from typing import TYPE_CHECKING, Any

import zetastein as zs
from zetastein.cli import flags
from zetastein.cli.command import SampleCommand
from zetastein.result import Record, Result

if TYPE_CHECKING:
    from zetastein.io.samples import Data


class FindRange(SampleCommand):
    name, place = "range", 20
    purpose = "find over what range the counts are close to a Zeta distribution"
    examples = "range counts.txt --plot range.pdf", "range *.txt --factor 1.5 --csv"
    csv_columns = (
        *("file", "n", "factor", "lower", "upper", "decades", "share", "s", "verdict"),
        *("confidence", "read_as", "error", "warnings"),
    )

    @classmethod
    def add_flags(cls, parser: ArgumentParser) -> None:
        add = parser.add_argument
        add(
            "--factor", type=float, default=1.25, help="how close: above 1 (default: 1.25, or 25%%)"
        )
        add("--confidence", type=float, default=0.95, help="default: 0.95")
        flags.add_workers(add)
        super().add_flags(parser)

    def __init__(self, options: Namespace) -> None:
        pass

        super().__init__(options)
        self.headings = {"n": 11, "range": 14, "decades": 7, "share": 7, "s": 6, "verdict": 17}
        self._finder().check_settings()

    def _finder(self) -> "zs.ZetaRange":
        return zs.ZetaRange(self.options.factor, confidence=self.options.confidence)

    def analyse(self, data: "Data", n_samples: int) -> tuple[Result, Callable[[], Any]]:
        finder = self._finder().fit(data)
        return finder.summary(), finder.plot

    def cells(self, record: Record) -> list[str]:
        from zetastein.studies.tails.range_summary import range_cells

        cells = range_cells(record) if record["lower"] else ["none", "", "", ""]
        return [f"{record['n']:,}", *cells, record["verdict"]]

    def legend(self, records: list[Record]) -> str:
        return (
            f"In each range the total of every bin is within a factor {self.options.factor:g} of "
            f"a Zeta distribution with that s, with {100 * self.options.confidence:g}% confidence "
            f"for each sample alone. The s is not an estimate, and other distributions may be as "
            f"close."
        )


COMMAND = FindRange
