"""`zetastein power`."""

from argparse import ArgumentParser, Namespace
from dataclasses import replace
from functools import partial

import zetastein as zs
from zetastein.cli import flags
from zetastein.cli.command import Command, Output
from zetastein.exceptions import InputError, errors_placed
from zetastein.result import Record
from zetastein.wording.tables import text_table


class Power(Command):
    name, place, purpose = "power", 60, "simulate the power of tests"
    examples = (
        "power 'Geom(3)' 'Zipf(2,10)' --test stein --test ks --n 200",
        "power 'Zigzag(2,0.1)' --test stein --target 0.8",
    )

    @classmethod
    def add_flags(cls, parser: ArgumentParser) -> None:
        add = parser.add_argument
        add(
            "alternatives",
            nargs="*",
            default=["Zeta(2)", "Geom(3)", "Zipf(2,10)", "Zigzag(2,0.5)"],
            metavar="ALTERNATIVE",
            help="Zeta(s), Lerch(s,z,v), Geom(s), Zipf(s,N), ZG(s,N,q), GZ(s,N) or "
            "Zigzag(s,epsilon)",
        )
        add(
            "--test",
            choices=flags.TESTS,
            action="append",
            help="may be repeated (default: omnibus, stein)",
        )
        add("--n", "-n", type=int, default=100, help="the size of each sample (default: 100)")
        add("--target", type=float, metavar="POWER", help="find the n that reaches this power")
        add(
            "--replications",
            type=int,
            metavar="N",
            help="default: 10000, or 1000 with the bootstrap",
        )
        add(
            "--method",
            choices=("warp-speed", "bootstrap"),
            help="default: warp-speed where it is sound",
        )
        flags.add_level(parser)
        flags.add_statistic(parser)
        flags.add_model(parser, only_support=False)
        flags.add_resampling(parser, "for each sample, under --method bootstrap (default: 499)")

    def __init__(self, options: Namespace) -> None:
        from zetastein.cli import build
        from zetastein.studies.power.study import sound_settings

        super().__init__(options)
        self.tests = build.tests(options, ["omnibus", "stein"])
        self.alternatives = {text: build.alternative(text) for text in options.alternatives}
        self.settings = sound_settings(
            self.tests.values(), options.method, options.replications
        ) | {
            "significance": options.significance,
            "n_resamples": options.resamples,
            "n_jobs": options.jobs,
            "random_state": options.seed,
        }
        if options.resamples is not None and self.settings["method"] == "warp-speed":
            raise InputError("Warp-speed draws one resample a sample. Add --method bootstrap.")
        if options.target is not None and options.plot:
            raise InputError("--target gives nothing to plot. Leave out one of the two.")

    def run(self) -> Output:
        rows = [
            {"alternative": distribution, "test": test}
            for distribution in self.alternatives
            for test in self.tests
        ]
        output = self._powers(rows) if self.options.target is None else self._sample_sizes(rows)
        shown = {key: self.settings[key] for key in ("method", "n_replications", "significance")}
        return replace(output, record=shown | output.record | {"results": rows}, rows=rows)

    def _powers(self, rows: list[Record]) -> Output:
        study = zs.power_study(self.tests, self.alternatives, n=self.options.n, **self.settings)
        rows[:] = study.as_rows()
        draw = partial(zs.plotting.plot_power, study)
        return Output(f"{study} Seed {self.options.seed}.", {"n": study.n}, draw=draw)

    def _sample_sizes(self, rows: list[Record]) -> Output:
        target = self.options.target
        for row in rows:
            pair = self.tests[row["test"]], self.alternatives[row["alternative"]]
            with errors_placed(f"{row['test']} against {row['alternative']}"):
                row["n"] = zs.required_sample_size(*pair, target, **self.settings)
        table = text_table([list(rows[0]), *([*map(str, row.values())] for row in rows)], (0, 1))
        title = f"Sample sizes for a power of {target:g}, seed {self.options.seed}"
        return Output(f"{title}\n{table}", {"target": target})


COMMAND = Power
