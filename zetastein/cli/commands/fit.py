"""`zetastein fit`."""

from argparse import ArgumentParser, Namespace
from collections.abc import Callable
from functools import partial
from typing import TYPE_CHECKING, Any

import zetastein as zs
from zetastein.cli import flags
from zetastein.cli.command import SampleCommand
from zetastein.result import Record, Result
from zetastein.wording.numbers import figure

if TYPE_CHECKING:
    from zetastein.io.samples import Data


class FitCommand(SampleCommand):
    name, place, purpose = "fit", 40, "fit a distribution, with no test"
    examples = "fit counts.txt --xmin auto --resamples 999", "fit counts.txt --family cutoff --json"

    @classmethod
    def add_flags(cls, parser: ArgumentParser) -> None:
        flags.add_model(parser, only_support=False)
        flags.add_resampling(parser, "add bootstrap intervals, which allow for a searched xmin")
        super().add_flags(parser)

    def __init__(self, options: Namespace) -> None:
        from zetastein.cli import build

        super().__init__(options)
        self.estimator, self.family = build.estimator(options), build.family(options)
        self.headings = {
            "n": 11,
            "xmin": 5,
            **dict.fromkeys(self.family.leading, 7),
            "95% CI": 16,
        }
        limits = (name + end for name in self.family.parameters for end in ("", "_low", "_high"))
        self.csv_columns = (
            *("file", "n", "xmin", "xmax", "family", *limits, "log_likelihood", "boundary"),
            *("design_effect", "read_as", "error", "warnings"),
        )

    @property
    def seed_used(self) -> int | None:
        return self.options.seed if self.options.resamples else None

    def analyse(self, data: "Data", n_samples: int) -> tuple[Result, Callable[[], Any]]:
        from sklearn.base import clone

        pass
        from zetastein.estimators.description import describe
        from zetastein.estimators.fit_summary import FitSummary

        options, estimator = self.options, clone(self.estimator).fit(data)
        intervals = None
        if options.resamples:
            workers = options.jobs if n_samples == 1 else 1
            intervals = zs.bootstrap_intervals(
                data,
                estimator,
                n_resamples=options.resamples,
                n_jobs=workers,
                random_state=options.seed,
            )
        summary = FitSummary(describe(estimator), estimator.get_fit().log_likelihood, intervals)
        return summary, partial(zs.plotting.plot_panel, estimator)

    def cells(self, record: Record) -> list[str]:
        names, intervals = self.family.leading, record["search_intervals"] or record["intervals"]
        return [
            *(f"{record[key]:,}" for key in ("n", "xmin")),
            *(figure(record["params"][name]) for name in names),
            "; ".join(" to ".join(map(figure, intervals[name])) for name in names),
        ]

    def legend(self, records: list[Record]) -> str:
        return (
            f"Each assumes that its sample follows a {self.family.title}, which zetastein "
            f"test checks."
        )


COMMAND = FitCommand
