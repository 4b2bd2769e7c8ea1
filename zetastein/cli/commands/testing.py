"""`zetastein test`."""

from argparse import ArgumentParser, Namespace
from collections.abc import Callable, Iterable, Iterator
from typing import TYPE_CHECKING, Any

from zetastein.cli import flags
from zetastein.cli.command import Output, SampleCommand
from zetastein.cli.output import REJECTED
from zetastein.exceptions import warn
from zetastein.result import Record, Result
from zetastein.wording.notices import notice
from zetastein.wording.numbers import figure, pvalue_text

if TYPE_CHECKING:
    from zetastein.io.samples import Data


_ADJUSTED = {
    "holm": "for all samples together (Holm)",
    "bh": "for the share of false rejections (Benjamini and Hochberg)",
    "none": "for each sample alone",
}


class RunTest(SampleCommand):
    name, place, purpose = "test", 10, "test whether counts follow a Zeta distribution"
    examples = (
        "test counts.txt",
        "test degrees.csv --column degree --top 10% --plot degrees.png",
        "test survey.xlsx --column p --weights count --shift 1 --test stein",
        "test plots.csv --column count --by site",
        "test words.txt --top 10% --exponent 2",
        "test networks/*.txt --degrees total --adjust none --seed 1 --csv",
    )
    csv_columns = (
        *("file", "n", "xmin", "xmax", "s", "statistic", "pvalue", "adjusted_pvalue", "reject"),
        *("seed", "read_as", "error", "confirmed", "warnings", "family", "params"),
        *("pvalue_is_bound", "range_lower", "range_upper", "range_s", "design_effect"),
    )

    @classmethod
    def add_flags(cls, parser: ArgumentParser) -> None:
        flags.add_test(parser)
        parser.add_argument(
            "--adjust",
            choices=tuple(_ADJUSTED),
            default="holm",
            help="for many files: bound any false rejection (holm, the default), their share (bh), "
            "or judge each file alone",
        )
        parser.add_argument(
            "--fail-on-reject", action="store_true", help="exit 1 if the distribution is rejected"
        )
        super().add_flags(parser)

    def __init__(self, options: Namespace) -> None:
        from zetastein.cli import build

        super().__init__(options)
        self.test, self.family = build.one_test(options), build.family(options)
        self.streams = options.adjust == "none"
        self.headings = {
            **{"n": 9, "xmin": 5, **dict.fromkeys(self.family.leading, 7), "statistic": 9},
            **{"p-value": 9, "adjusted": 9, "verdict": 23 if options.xmin == "auto" else 12},
        }

    @property
    def seed_used(self) -> int | None:
        return None if self.options.asymptotic else self.options.seed

    def analyse(self, data: "Data", n_samples: int) -> tuple[Result, Callable[[], Any]]:
        """Every sample gets the same seed, so that it sees the resamples of a run on it alone."""
        from zetastein.cli import build

        pass
        from zetastein.sample.validation import as_table

        test, options = build.alone_on_its_worker(self.test, n_samples), self.options
        warn(*test.fit_table(as_table(data), 1 if self.streams else n_samples).warnings)
        # The interval that counts a search takes a bootstrap, and no table has a column for it.
        count_search = options.json or (n_samples == 1 and not options.csv)
        return test.make_summary(count_search), test.plot

    def finish(self, outputs: Iterable[Output], many: bool) -> Iterator[Output]:
        if many and not self.streams:
            outputs = list(outputs)
            self._adjust([each for each in outputs if not each.record["error"]])
        for output in outputs:
            record = output.record
            if not record.get("error"):
                record.setdefault("adjusted_pvalue", record["pvalue"])
                if many:  # the verdict allows for the number of samples, and these speak of one
                    del record["conclusion"], record["next_step"]
                if self.options.fail_on_reject and record["reject"]:
                    output.status = REJECTED
            yield output

    def _adjust(self, tested: list[Output]) -> None:
        import numpy as np

        from zetastein.resampling import pvalues

        options, level = self.options, self.options.significance
        method = pvalues.holm if options.adjust == "holm" else pvalues.benjamini_hochberg
        adjusted = method(np.array([each.record["pvalue"] for each in tested]))
        for output, pvalue in zip(tested, adjusted.tolist(), strict=True):
            verdict = {"adjusted_pvalue": pvalue, "reject": pvalue <= level}
            verdict["confirmed"] = output.record["confirmed"] and verdict["reject"]
            output.record |= verdict
            output.rows[0] |= verdict
        simulated = [each.record for each in tested if not each.record["pvalue_is_bound"]]
        if simulated and not options.asymptotic and options.adjust == "holm":
            most = simulated[0]["most_resamples"]
            for each in pvalues.resolution_warning(len(simulated), most, level):
                warn(
                    notice(
                        "few-resamples.files",
                        **each.figures,
                        lenient="--adjust bh or --adjust none",
                    )
                )

    def cells(self, record: Record) -> list[str]:
        bound, verdict = (
            record["pvalue_is_bound"],
            "rejected" if record["reject"] else "not rejected",
        )
        if record["reject"] and record["xmin_searched"]:
            verdict += ", confirmed" if record["confirmed"] else ", not confirmed"
        return [
            *(f"{record[key]:,}" for key in ("n", "xmin")),
            *(figure(record["params"][name]) for name in self.family.leading),
            f"{record['statistic']:.4g}",
            *(pvalue_text(record[key], 4, bound) for key in ("pvalue", "adjusted_pvalue")),
            verdict,
        ]

    def legend(self, records: list[Record]) -> str:
        from zetastein.cli import build

        pass

        options = self.options
        legend = (
            f"{self.test.make_statistic().title} of a {self.family.title} with "
            f"{build.model_in_flags(options)}, seed {options.seed}. Verdicts are at the "
            f"{100 * options.significance:g}% level {_ADJUSTED[options.adjust]}. Not to reject "
            "does not show that the distribution holds."
        )
        if options.xmin == "auto":
            legend += (
                " A rejection is confirmed if the top 70% of the tail, or less where values tie, "
                "is rejected too."
            )
        if any((r.get("n_resamples") or 0) < (r.get("most_resamples") or 0) for r in records):
            legend += (
                " Resampling stopped once a verdict was settled; --resamples N draws exactly N."
            )
        return legend


COMMAND = RunTest
