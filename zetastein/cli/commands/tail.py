"""`zetastein tail`."""

from argparse import ArgumentParser, Namespace
from collections.abc import Callable
from dataclasses import dataclass
from functools import partial
from typing import TYPE_CHECKING, Any

import zetastein as zs
from zetastein.cli import flags
from zetastein.cli.command import SampleCommand
from zetastein.exceptions import InputError
from zetastein.result import Record, Result

if TYPE_CHECKING:
    from zetastein.io.samples import Data


_OF_THE_EXPONENT = ("s", "low", "high", "xmin", "n", "verdict")


class Tail(SampleCommand):
    name, place, purpose = (
        "tail",
        15,
        "estimate the tail exponent, and find how far down an exact Zeta tail can reach",
    )
    examples = "tail counts.txt", "tail counts.txt --test ks --plot profile.png"

    @classmethod
    def add_flags(cls, parser: ArgumentParser) -> None:
        parser.add_argument("--all-rows", action="store_true", help="print every threshold")
        flags.add_ranks(parser)
        flags.add_test(parser, most=499)
        super().add_flags(parser)

    def __init__(self, options: Namespace) -> None:
        from zetastein.cli import build
        from zetastein.sample.checks import check_probability
        from zetastein.studies.tails.profile import resamples_for

        super().__init__(options)
        if options.xmin == "auto":
            raise InputError(
                "tail chooses its own thresholds. Leave out --xmin, or give the least one."
            )
        self.test = build.one_test(
            options, resamples_for(check_probability("significance", options.significance))
        )
        fitted = (
            name + end for name in build.family(options).leading for end in ("", "_low", "_high")
        )
        self.csv_columns = (
            *("xmin", "n_tail", *fitted, "statistic", "pvalue", "reject", "n_resamples"),
            *("pvalue_is_bound", "design_effect", *(f"tail_{key}" for key in _OF_THE_EXPONENT)),
        )
        self.headings = {"tail": 9, "xmin": 7, "s": 6, "95% CI": 14, "verdict": 10}

    @property
    def seed_used(self) -> int | None:
        return None if self.options.asymptotic else self.options.seed

    def analyse(self, data: "Data", n_samples: int) -> tuple[Result, Callable[[], Any]]:
        from zetastein.cli import build

        pass
        from zetastein.studies.tails.profile import draw_profile

        exponent = zs.TailExponent().fit(data)
        profile = zs.TailProfile(build.alone_on_its_worker(self.test, n_samples)).fit(data)
        result = _BothClaims(
            exponent.summary(self.options.ranks), profile.summary(self.options.all_rows)
        )
        return result, partial(draw_profile, profile, exponent.draw_exponent)

    def cells(self, record: Record) -> list[str]:
        tail = record["tail_exponent"]
        if tail["cutoff_model"]:
            tail = tail["cutoff_model"] | {"verdict": "cutoff"}
        sizes = f"{tail['n']:,}", f"{tail['xmin']:,}"
        if tail["verdict"] not in ("compatible", "cutoff"):
            return [*sizes, "", "", tail["verdict"]]
        return [
            *sizes,
            f"{tail['s']:.2f}",
            f"{tail['low']:.2f} to {tail['high']:.2f}",
            tail["verdict"],
        ]

    def legend(self, records: list[Record]) -> str:
        return (
            "Only a tail that is compatible with a power law, with or without a cutoff, has an "
            "exponent to report. --csv and --json add the profile."
        )


@dataclass(frozen=True, repr=False)
class _BothClaims(Result):
    """The exponent to report, which takes the whole sample, above the profile that the flags
    shape."""

    exponent: Result
    profile: Result

    def _figures(self) -> Record:
        return self.profile.as_record() | {"tail_exponent": self.exponent.as_record()}

    def as_rows(self) -> list[Record]:
        own = {f"tail_{key}": getattr(self.exponent, key) for key in _OF_THE_EXPONENT}
        return [row | own for row in self.profile.as_rows()]

    def as_text(self, in_flags: bool = False) -> str:
        return "\n\n".join(result.as_text(in_flags) for result in (self.exponent, self.profile))


COMMAND = Tail
