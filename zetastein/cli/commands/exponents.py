"""`zetastein exponents`."""

from argparse import ArgumentParser
from typing import TYPE_CHECKING

import zetastein as zs
from zetastein.cli import flags
from zetastein.cli.command import Command, Output
from zetastein.cli.many import tell_of_many
from zetastein.cli.output import file_record, file_text
from zetastein.exceptions import InputError, warn
from zetastein.wording.notices import placed
from zetastein.wording.text import printable

if TYPE_CHECKING:
    from zetastein.io.samples import Data


_CSV_COLUMNS = (
    *("sample", "n", "n_excluded", "xmin", "xmax", "s", "s_low", "s_high", "file", "read_as"),
    *("n_missing", "pooled_s", "statistic", "pvalue", "reject", "design_effect", "n_unread"),
)


class Exponents(Command):
    name, place, purpose = "exponents", 30, "test whether samples share an exponent"
    examples = (
        "exponents before.txt after.txt --tail",
        "exponents a.csv b.csv c.csv --top 200 --json",
    )

    @classmethod
    def add_flags(cls, parser: ArgumentParser) -> None:
        parser.add_argument(
            "--method",
            choices=("auto", "bootstrap", "chi-square"),
            default="auto",
            help="default: chi-square for large samples, and otherwise the bootstrap",
        )
        parser.add_argument(
            "--tail",
            action="store_true",
            help="compare the tails, each with its own threshold and scale",
        )
        flags.add_level(parser)
        flags.add_model(parser, only_support=True)
        flags.add_reading(parser)
        flags.add_resampling(parser, "for the bootstrap (default: 9999)")

    def run(self) -> Output:
        from zetastein.cli import build
        from zetastein.io.sources.source import name_of

        options = self.options
        if options.tail and (options.xmin, options.top, options.xmax) != (1, None, None):
            raise InputError(
                "--tail chooses each threshold itself. Leave out --xmin, --top and --xmax."
            )
        estimator = zs.TailExponent() if options.tail else build.estimator(options)
        named = self._samples()
        tell_of_many([data.n for data in named.values()])
        result = zs.compare_exponents(
            named,
            estimator=estimator,
            significance=options.significance,
            method=options.method,
            **build.bootstrap(options).get_params(),
        )
        record, rows, samples = (
            result.as_record(),
            result.as_rows(),
            [named[name] for name in result.estimators],
        )
        for own, row, data in zip(record["samples"], rows, samples, strict=True):
            own |= file_record(data)
            row |= file_record(data)
        seed = options.seed if result.n_resamples else None
        if len(options.files) == 1:
            files = [file_text(samples[0], seed, name_of(options.files[0]))]
        else:
            files = [
                *(file_text(data, None) for data in samples[:-1]),
                file_text(samples[-1], seed),
            ]
        text = "\n".join([*files, "", result.as_text(in_flags=True)])
        return Output(
            text, record, [{key: row[key] for key in _CSV_COLUMNS} for row in rows], result.plot
        )

    def _samples(self) -> "dict[str, Data]":
        from zetastein.cli.samples import reading_of
        from zetastein.io import reader
        from zetastein.io.sources.source import name_of

        files, reading = self.options.files, reading_of(self.options)
        if len(set(files)) < max(len(files), 1 if reading.has_samples else 2):
            raise InputError("Give two or more different files, each once; or one table and --by.")
        named = {}
        for file in files:
            samples, notices = reader.read(file, reading)
            warn(*(placed(each, name_of(file)) for each in notices))
            for label, data in samples.items():
                named[printable(label if len(files) == 1 else data.source)] = data
        if len(named) < 2:
            raise InputError("The table holds one sample. Give --by a column with several labels.")
        return named


COMMAND = Exponents
