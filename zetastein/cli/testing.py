"""`zetastein test`, on one file or many."""

import os
from argparse import Namespace
from dataclasses import dataclass, field
from typing import Any

import numpy as np
from sklearn.base import clone

from zetastein._text import paragraph, text_table
from zetastein.cli import build
from zetastein.cli.fitting import file_record, file_text, named_errors
from zetastein.cli.output import (
    BAD_INPUT,
    REJECTED,
    USER_ERRORS,
    Report,
    collected_warnings,
    explain,
    printable,
    tell,
)
from zetastein.gof.base import GoodnessOfFitTest
from zetastein.io.counts import Counts
from zetastein.resampling.parallel import run_tasks
from zetastein.resampling.ranks import holm, resolution_warning

Record = dict[str, Any]

_FIGURES = ("n", "xmin", "xmax", "s", "statistic", "pvalue", "adjusted_pvalue", "reject")
_CSV_COLUMNS = ("file", *_FIGURES, "seed", "read_as", "error")


def test(options: Namespace) -> Report:
    (chosen,) = build.tests(options, ["omnibus"]).values()
    chosen.resampler = chosen.resampler or build.bootstrap(options)
    if len(options.files) > 1:
        return _many(options, chosen)
    data = build.read(options, options.files[0])
    with named_errors(data):
        summary = chosen.fit(data).summary()
    record = file_record(data) | summary.to_dict() | {"adjusted_pvalue": summary.pvalue}
    text = f"{file_text(data, None if options.asymptotic else options.seed)}\n\n{summary}"
    status = REJECTED if options.fail_on_reject and summary.reject else 0
    return Report(text, record, [_row(record, options)], chosen, status)


def _many(options: Namespace, chosen: GoodnessOfFitTest) -> Report:
    if options.plot:
        raise ValueError("--plot draws one file's result. Give one file, or leave it out.")
    task = _TestEach(chosen, [_try_to_read(options, file) for file in options.files])
    records = list(run_tasks(task, [1] * len(options.files), options.jobs, "auto", "files"))
    for record in records:
        for message in record.pop("warnings"):
            tell("warning", f"{record['file']}: {message}")
        if record["error"]:
            tell("error", record["error"])
    tested = [record for record in records if not record["error"]]
    for record, adjusted in zip(tested, holm(np.array([r["pvalue"] for r in tested])), strict=True):
        # The verdict allows for the number of files; "conclusion" would speak of one alone.
        reject = bool(adjusted <= options.significance)
        record |= {"adjusted_pvalue": float(adjusted), "reject": reject}
        del record["conclusion"]
    if tested and not options.asymptotic:
        for message in resolution_warning(len(tested), tested[0]["n_resamples"], chosen._level()):
            tell("warning", message)
    status = REJECTED if options.fail_on_reject and any(r["reject"] for r in tested) else 0
    rows = [_row(record, options) for record in records]
    text = _table(records, chosen, options)
    return Report(text, records, rows, status=BAD_INPUT if len(tested) < len(records) else status)


def _try_to_read(options: Namespace, file: str) -> tuple[Counts | None, Record]:
    data, record = None, Record(file=file, error=None)
    with collected_warnings() as record["warnings"]:
        try:
            data = build.read(options, file)
            record |= file_record(data)
        except USER_ERRORS as error:
            record["error"] = explain(error)
    return data, record


@dataclass(frozen=True)
class _TestEach:
    """Every file gets the same seed, so that its row is what a run on it alone would give."""

    test: GoodnessOfFitTest
    files: list[tuple[Counts | None, Record]]
    home: int = field(default_factory=os.getpid)

    def __call__(self, number: int) -> Record:
        data, record = self.files[number]
        if data is None:
            return record
        test: Any = clone(self.test)
        test.resampler.progress = False
        if os.getpid() != self.home:
            test.resampler.n_jobs = 1
        with collected_warnings() as messages:
            try:
                with named_errors(data):
                    record = record | test.fit(data).summary().to_dict()
            except USER_ERRORS as error:
                record = record | {"error": explain(error)}
        return record | {"warnings": record["warnings"] + messages}


def _row(record: Record, options: Namespace) -> Record:
    return {key: record.get(key) for key in _CSV_COLUMNS} | {"seed": options.seed}


def _table(records: list[Record], chosen: GoodnessOfFitTest, options: Namespace) -> str:
    rows = [["file", "n", "xmin", "s", "statistic", "p-value", "adjusted", "verdict", "read as"]]
    for record in records:
        if record["error"]:
            cells = [*[""] * 6, "error"]
        else:
            cells = [f"{record[key]:,}" for key in ("n", "xmin")]
            cells += [
                f"{record[key]:.4g}" for key in ("s", "statistic", "pvalue", "adjusted_pvalue")
            ]
            cells.append("rejected" if record["reject"] else "not rejected")
        rows.append([printable(record["file"]), *cells, printable(record.get("read_as", ""))])
    legend = (
        f"{chosen._title()} with {chosen.estimator!r}, seed {options.seed}. Verdicts are at the "
        f"{100 * options.significance:g}% level for all files together (Holm). Not to reject "
        "does not show that the law holds."
    )
    return f"{text_table(rows, left=(0, 7, 8))}\n\n{paragraph(legend)}"
