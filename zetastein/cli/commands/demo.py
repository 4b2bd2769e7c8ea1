"""`zetastein demo`: the whole workflow on one screen."""

from argparse import ArgumentParser
from dataclasses import replace
from typing import TYPE_CHECKING

import zetastein as zs
from zetastein.cli import flags
from zetastein.cli.command import Command, Output
from zetastein.cli.output import file_record
from zetastein.wording.numbers import p_equals
from zetastein.wording.tables import paragraph, text_table

if TYPE_CHECKING:
    from zetastein.gof.summary import Summary


_RESAMPLES = 999
_RIVALS = ("lognormal", "geometric", "cutoff")
_ADVICE = (
    "Fix a tail beforehand, as with --top 0.1, or bound where one can begin with zetastein tail. "
    "zetastein range says how close the distribution is, and where."
)


class Demo(Command):
    name, place, examples, has_rows = "demo", 70, ("demo",), False
    purpose = "show the whole workflow on word counts that ship with Python"

    @classmethod
    def add_flags(cls, parser: ArgumentParser) -> None:
        flags.add_resampling(parser, f"default: {_RESAMPLES}")

    def run(self) -> Output:
        from zetastein.cli import build
        from zetastein.datasets import python_reference_words

        options = self.options
        options.resamples = options.resamples or _RESAMPLES
        data, resampler = python_reference_words(), build.bootstrap(options)
        top = zs.MLE(xmin=zs.Top(0.1))
        stein = zs.SteinZetaTest(resampler=resampler).fit(data).summary()
        whole = zs.OmnibusZetaTest(resampler=resampler).fit(data).summary()
        tail_test = zs.OmnibusZetaTest(estimator=top, resampler=resampler).fit(data)
        tail, comparison = tail_test.summary(), zs.compare(data, _RIVALS, estimator=top)
        rivals = [
            [f"   {name}", p_equals(rival.pvalue), rival.verdict]
            for name, rival in comparison.items()
        ]
        lines = [
            paragraph(f"How often each of {data.n:,} words occurs in {data.source}."),
            "",
            "1. Do all the counts follow a Zeta distribution?      zetastein test FILE",
            _figures(
                whole, f"{stein.test}: statistic {stein.statistic:.4g}, {p_equals(stein.pvalue, 3)}"
            ),
            "",
            "2. Does their tail?                          zetastein test FILE --top 10%",
            _figures(tail),
            "",
            "3. Does another distribution fit that tail better?    zetastein compare FILE --top "
            "10%",
            text_table(rivals, left=(0, 1, 2)),
            "",
            paragraph(_ADVICE),
            f"{options.resamples:,} resamples, seed {options.seed}. --plot FILE saves a picture.",
        ]
        more = {
            "stein": stein.as_record(),
            "tail": tail.as_record(),
            "comparison": comparison.as_record(),
        }
        return Output(
            "\n".join(lines), file_record(data) | whole.as_record() | more, draw=tail_test.plot
        )


def _figures(summary: "Summary", *others: str) -> str:
    fit = summary.fit
    assert fit.confidence_interval
    low, high = fit.confidence_interval
    lines = [
        f"{fit.n:,} words from xmin = {fit.xmin}: s = {fit.s:.3f} "
        f"(95% confidence interval {low:.3f} to {high:.3f})",
        *others,
        f"{summary.test}: {p_equals(summary.pvalue, 3, summary.pvalue_is_bound)}",
        # One reason is enough for one screen, and the next step follows.
        replace(summary, parts=[], next_step=None).conclusion,
    ]
    return "\n".join(paragraph(line, "   ") for line in lines)


COMMAND = Demo
