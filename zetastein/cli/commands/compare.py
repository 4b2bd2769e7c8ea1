"""`zetastein compare`."""

from argparse import ArgumentParser, Namespace
from collections.abc import Callable
from typing import TYPE_CHECKING, Any

import zetastein as zs
from zetastein.cli import flags
from zetastein.cli.command import SampleCommand
from zetastein.result import Record, Result
from zetastein.wording.numbers import figure

if TYPE_CHECKING:
    from zetastein.io.samples import Data


class Compare(SampleCommand):
    name, place, purpose = "compare", 45, "compare the Zeta distribution with alternatives"
    examples = (
        "compare counts.txt --top 10%",
        "compare counts.txt --rival lognormal --rival cutoff --test",
    )
    csv_columns = (
        *("rival", "statistic", "pvalue", "verdict", "test", "reference", "log_likelihood"),
        *("log_likelihood_ratio", "aic", "parameters", "at_limit", "fit_pvalue"),
    )

    @classmethod
    def add_flags(cls, parser: ArgumentParser) -> None:
        parser.add_argument(
            "--rival",
            action="append",
            help=f"{', '.join(flags.FAMILIES[1:])}; may be repeated (default: all but the last "
            f"three)",
        )
        parser.add_argument(
            "--test",
            nargs="?",
            const="omnibus",
            choices=flags.TESTS,
            help="also test the fit of each distribution (by omnibus, unless you name a test)",
        )
        flags.add_resampling(
            parser, "for --test: exactly N (default: up to 999, until it is settled)"
        )
        flags.add_level(parser)
        flags.add_model(parser, only_support=True)
        super().add_flags(parser)

    def __init__(self, options: Namespace) -> None:
        from zetastein.cli import build

        super().__init__(options)
        self.estimator, self.test = (
            build.estimator(options),
            build.test_of_each_distribution(options),
        )
        self.headings = {"n": 11, "xmin": 5, "s": 7, "fit better than Zeta": 20}

    @property
    def seed_used(self) -> int | None:
        return self.options.seed if self.test else None

    def analyse(self, data: "Data", n_samples: int) -> tuple[Result, Callable[[], Any]]:
        from zetastein.cli import build
        from zetastein.studies.comparison.compare import DEFAULT_RIVALS

        result = zs.compare(
            data,
            self.options.rival or DEFAULT_RIVALS,
            estimator=self.estimator,
            significance=self.options.significance,
            test=build.alone_on_its_worker(self.test, n_samples) if self.test else False,
        )
        return result, result.plot

    def cells(self, record: Record) -> list[str]:
        better = [
            name
            for name, rival in record["rivals"].items()
            if rival["statistic"] < 0 and rival["pvalue"] <= self.options.significance
        ]
        return [
            f"{record['n']:,}",
            f"{record['xmin']:,}",
            figure(record["s"]),
            ", ".join(better) or "none",
        ]

    def legend(self, records: list[Record]) -> str:
        return (
            f"Each alternative is judged at the {100 * self.options.significance:g}% level, for "
            f"each sample alone. To fit better is not to fit well."
        )


COMMAND = Compare
