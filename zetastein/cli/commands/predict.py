"""`zetastein predict`."""

from argparse import ArgumentParser, Namespace
from collections.abc import Callable
from functools import partial
from typing import TYPE_CHECKING, Any

import zetastein as zs
from zetastein.cli import flags
from zetastein.cli.command import SampleCommand
from zetastein.exceptions import InputError, notices_heard, warn
from zetastein.result import Record, Result

if TYPE_CHECKING:
    from zetastein.io.samples import Data


class Predict(SampleCommand):
    name, place, purpose = "predict", 5, "say how likely a large value is"
    examples = (
        "predict counts.txt --at-least 5000 --among 1000",
        "predict counts.txt --once-in 100000 --plot levels.png",
    )
    csv_columns = (
        *("file", "n", "at_least", "among", "once_in", "estimate", "low", "high"),
        *("lognormal", "cutoff", "reach", "verdict", "read_as", "error", "warnings"),
    )

    @classmethod
    def add_flags(cls, parser: ArgumentParser) -> None:
        add = parser.add_argument
        repeated: dict[str, Any] = {"type": float, "action": "append", "default": []}
        add("--at-least", metavar="K", help="the chance of K or more; may be repeated", **repeated)
        add("--among", type=float, metavar="N", help="... in at least one of N new observations")
        add(
            "--once-in",
            metavar="N",
            help="the value that one observation in N reaches; may be repeated "
            "(default: 1, 10 and 100 times the sample)",
            **repeated,
        )
        add("--confidence", type=float, default=0.95, help="default: 0.95")
        flags.add_workers(add)
        super().add_flags(parser)

    def __init__(self, options: Namespace) -> None:
        super().__init__(options)
        if options.among is not None and not options.at_least:
            raise InputError("--among goes with --at-least. Add that, or use --once-in.")
        among = 1 if options.among is None else options.among
        self.questions = options.at_least, among, options.once_in
        # A bad question is reported before a long file is read.
        zs.TailExponent(options.confidence).fit([1]).summarise_predictions(*self.questions)
        self.headings = {"n": 11, "predictions": 40}

    def analyse(self, data: "Data", n_samples: int) -> tuple[Result, Callable[[], Any]]:
        with notices_heard():
            tail = zs.TailExponent(self.options.confidence).fit(data)
        predictions = tail.summarise_predictions(*self.questions)
        warn(*predictions.notes)
        return predictions, partial(zs.plotting.plot_return_levels, tail)

    def cells(self, record: Record) -> list[str]:
        from zetastein.studies.tails.prediction_summary import figure_text, question_text

        each = (
            "{}: {} ({} to {})".format(
                question_text(row), *(figure_text(row, key) for key in ("estimate", "low", "high"))
            )
            for row in record["predictions"]
        )
        return [f"{record['n']:,}", "; ".join(each)]

    def legend(self, records: list[Record]) -> str:
        return (
            f"Each estimate has its own {100 * self.options.confidence:g}% confidence interval. "
            "Beyond the data, report that and not the estimate alone."
        )


COMMAND = Predict
