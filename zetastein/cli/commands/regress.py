"""`zetastein regress`."""

from argparse import ArgumentParser
from typing import Any

import zetastein as zs
from zetastein.cli import flags
from zetastein.cli.command import Command, Output
from zetastein.cli.output import file_record, file_text
from zetastein.exceptions import InputError, warn


class Regress(Command):
    name, place, purpose = "regress", 28, "ask whether the exponent depends on other columns"
    examples = (
        "regress breaches.csv --column people --on year,kind",
        "regress events.csv --column deaths --on year --clusters country --plot trend.png",
    )

    @classmethod
    def add_flags(cls, parser: ArgumentParser) -> None:
        parser.add_argument("files", nargs=1, metavar="FILE", help="a table; - is standard input")
        add = parser.add_argument_group("model").add_argument
        add("--column", required=True, help="the counts: a name, or a position from 1")
        columns: dict[str, Any] = {
            "type": _columns,
            "action": "extend",
            "metavar": "COLUMN[,COLUMN...]",
        }
        add("--on", required=True, help="the covariates: numbers, dates or categories", **columns)
        add("--categorical", default=[], help="those whose numbers stand for categories", **columns)
        add(
            "--model",
            choices=("tail", "zeta"),
            default="tail",
            help="tail (the default) tells a change of scale from one of the exponent",
        )
        add("--xmin", type=int, metavar="N", help="default: chosen for the tail, and 1 for zeta")
        add("--weights", metavar="COLUMN", help="how often each row occurs")
        add("--clusters", metavar="COLUMN", help="rows with one label here may be alike")
        flags.add_format(parser.add_argument_group("reading the file").add_argument)
        parser.set_defaults(jobs=1)

    def run(self) -> Output:
        from zetastein.cli.regression_table import read_table
        from zetastein.cli.samples import reading_of
        from zetastein.regression.design import NamedColumns

        options = self.options
        if options.column == "all":
            raise InputError("--column must name the one column of counts.")
        table = read_table(options.files[0], reading_of(options), options.on, options.categorical)
        warn(*table.warnings)
        regressor = zs.TailRegressor() if options.model == "tail" else zs.ZetaRegressor()
        if options.xmin is not None:
            regressor.set_params(xmin=options.xmin)
        regressor.fit(NamedColumns(table.columns), table.y, table.weights, table.groups)
        summary, of_file = regressor.summary(), file_record(table)
        text = f"{file_text(table, None)}\n\n{summary.as_text(in_flags=True)}"
        rows = [row | {"file": table.source} for row in summary.as_rows()]
        return Output(text, of_file | summary.as_record(), rows, regressor.plot)


def _columns(text: str) -> list[str]:
    return [name.strip() for name in text.split(",")]


COMMAND = Regress
