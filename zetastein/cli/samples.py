"""One command on one sample or many: an output for each, whatever befalls the others."""

import os
import sys
from argparse import Namespace
from collections.abc import Iterator
from dataclasses import dataclass, fields, replace
from functools import partial
from typing import NamedTuple

from zetastein.cli import many
from zetastein.cli.command import Output, SampleCommand
from zetastein.cli.output import NO_MEMORY, explain, file_record
from zetastein.exceptions import InputError, message_of, notices_heard, warn
from zetastein.io import reader
from zetastein.io.options import Options
from zetastein.io.samples import Data
from zetastein.parallel import Workers
from zetastein.result import Record, Result
from zetastein.wording.notices import Notice, as_records, distinct
from zetastein.wording.text import join, say


class Job(NamedTuple):
    """A file that is still to be read, one sample of a file that was, or what went wrong there."""

    file: str
    label: str = ""
    data: Data | None = None
    notices: tuple[Notice, ...] = ()
    failure: Output | None = None


def reading_of(options: Namespace) -> Options:
    names = {field.name for field in fields(Options)} & vars(options).keys()
    return Options(**{name: getattr(options, name) for name in names})


def run_on_samples(command: SampleCommand) -> Output:
    options = command.options
    reading = reading_of(options)
    if len(options.files) == 1 and not reading.has_samples:
        return _one(command, options.files[0], reading)
    if options.plot:
        raise InputError("--plot draws one sample's result. Give one sample, or leave it out.")
    jobs: list[Job] = []
    for file in options.files:
        # Only its reading tells how many samples a table holds. A cluster's workers have other
        # disks, and no worker has this process's pipes.
        later = os.path.isfile(file) and not options.scheduler and not reading.has_samples
        jobs += [Job(file)] if later else _read(file, reading)
    many.tell_of_many([job.data.n for job in jobs if job.data and job.label])
    names = [(job.data.source if job.data else job.file, job.label) for job in jobs]
    outputs = command.finish(many.announced(outcomes_of(command, jobs, reading)), many=True)
    return many.printed(command, names, outputs, reading.has_samples)


def _one(command: SampleCommand, file: str, reading: Options) -> Output:
    samples, notices = reader.read(file, reading)
    warn(*notices)
    output, result = _analysed(command, samples[""], tuple(notices), n_samples=1)
    warn(*output.record["warnings"])
    (output,) = command.finish([output], many=False)
    text = (
        ""
        if command.options.json or command.options.csv
        else command.result_text(result, samples[""])
    )
    rows = many.csv_rows(command, output, command.csv_columns)
    return replace(output, text=text, rows=rows, html=partial(command.result_html, result))


def _analysed(
    command: SampleCommand, data: Data, of_file: tuple[Notice, ...], n_samples: int
) -> tuple[Output, Result]:
    try:
        with notices_heard() as heard:
            result, draw = command.analyse(data, n_samples)
    except InputError as error:
        # A sample that cannot be fitted may have been read in a way that the user did not expect.
        message = say("{}: {} (Read as: {}.)", data.source, message_of(error), data.report)
        raise InputError(message) from error
    warned = distinct([*of_file, *heard])
    notices = {
        "warnings": warned,
        "notices": as_records(distinct([*warned, *result.get_notices()])),
    }
    record = file_record(data) | result.as_record() | notices
    return Output(record=record, rows=result.as_rows(), draw=draw), result


def outcomes_of(command: SampleCommand, jobs: list[Job], reading: Options) -> Iterator[Output]:
    """Lines that are streamed to a terminal show the progress by themselves."""
    options = command.options
    watched = command.streams and not options.json and sys.stdout.isatty()
    with Workers(options.jobs, False if watched else "auto", len(jobs), "samples") as workers:
        yield from workers.map_apart(_Task(command, reading, len(jobs)), jobs, _lost)


@dataclass(frozen=True)
class _Task:
    command: SampleCommand
    reading: Options
    n_samples: int

    def __call__(self, job: Job) -> Output:
        if job.data is None and job.failure is None:
            (job,) = _read(job.file, self.reading)
        if job.data is None:
            assert job.failure
            return job.failure
        label: Record = {"sample": job.label} if job.label else {}
        try:
            output = _analysed(self.command, job.data, job.notices, self.n_samples)[0]
        except Exception as error:  # one sample's fault, whatever it is, must not end the run
            output = _failed(job.data.source, error)
            output.record |= file_record(job.data) | {"warnings": list(job.notices)}
        return replace(output, record={"error": None} | output.record | label, draw=None)


def _read(file: str, reading: Options) -> list[Job]:
    """The first sample carries the notices about the file."""
    try:
        samples, notices = reader.read(file, reading)
    except Exception as error:
        return [Job(file, failure=_failed(file, error))]
    first, *rest = (Job(file, label, data) for label, data in samples.items())
    return [first._replace(notices=tuple(notices)), *rest]


def _failed(name: str, error: Exception) -> Output:
    message, status = explain(error)
    if not isinstance(error, InputError | OSError):  # those name the file themselves
        message = join(": ", [name, message])
    return Output(record={"file": name, "error": message, "warnings": []}, status=status)


def _lost(job: Job) -> Output:
    name = job.data.source if job.data else job.file
    error = f"{name}: The worker on it was killed, most likely for lack of memory. Run it alone."
    return Output(record={"file": name, "error": error, "warnings": []}, status=NO_MEMORY)
