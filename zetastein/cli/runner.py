"""What every command shares: the seed, the cluster, the warnings, and the output."""

import io
import secrets
from argparse import Namespace
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import Any

import joblib
import numpy as np

from zetastein import __version__
from zetastein.cli.command import Output, SampleCommand
from zetastein.cli.commands import every_command
from zetastein.cli.output import BAD_INPUT, as_csv, as_json, tell
from zetastein.cli.samples import run_on_samples
from zetastein.cli.saving import check_outputs, kind_of_output, save
from zetastein.exceptions import InputError, import_extra, notices_heard
from zetastein.parallel import count_workers, own_process
from zetastein.plotting.style import pyplot
from zetastein.sample.checks import check_whole
from zetastein.wording.notices import Notice, as_records, distinct

_SECONDS_TO_CONNECT = 10


def run(options: Namespace) -> int:
    _settle_simulation(options)
    given = {"--html": getattr(options, "html", None), "--plot": options.plot}
    outputs = {flag: Path(path) for flag, path in given.items() if path}
    check_outputs(outputs, getattr(options, "files", []))
    if options.plot:
        _check_picture(outputs["--plot"])
    with notices_heard() as heard:
        try:
            with _cluster(getattr(options, "scheduler", None)), own_process():
                command = every_command()[options.command](options)
                output = (
                    run_on_samples(command) if isinstance(command, SampleCommand) else command.run()
                )
        finally:
            for each in distinct(heard):
                tell("warning", each)
    if options.json:
        print(as_json(_with_settings(output.record, options, heard)))
    elif not options.csv:
        print(output.text)
    elif output.rows:
        print(as_csv(output.rows))
    with notices_heard() as drawing:
        statuses = [_save(flag, path, output) for flag, path in outputs.items()]
    for each in distinct(drawing)[:1]:
        tell("warning", each)
    return max([output.status, *statuses])


def _save(flag: str, path: Path, output: Output) -> int:
    """The exit status. The text is printed by now, and one failure does not stop the other file."""
    try:
        if flag == "--html" and output.html:
            save(path, output.html().encode())
        elif output.draw:
            output.draw()
            picture = io.BytesIO()
            pyplot().savefig(picture, format=kind_of_output(flag, path), dpi=130)
            pyplot().close()
            save(path, picture.getvalue())
    except OSError as error:
        tell("error", f"{flag} {path} was not written: {error.strerror}. Save it elsewhere.")
        return BAD_INPUT
    return 0


def _with_settings(record: Any, options: Namespace, heard: list[Notice]) -> Any:
    """With all that it takes to repeat the run, and the notices that the result does not hold."""
    if isinstance(record, list):
        return [_with_settings(each, options, heard) for each in record]
    settings = {name: value for name, value in vars(options).items() if name != "files"}
    own = [each["text"] for each in record.get("notices", ())]
    return record | {
        "notices": as_records(distinct([*heard, *own])),
        "seed": settings.get("seed"),
        "options": settings,
        "version": __version__,
        "numpy_version": np.__version__,
    }


def _settle_simulation(options: Namespace) -> None:
    if "seed" not in options:
        count_workers(options.jobs)
        return
    if options.seed is None:
        options.seed = secrets.randbits(31)
    check_whole("--seed", options.seed, at_least=0)
    count_workers(options.jobs)
    if getattr(options, "resamples", None) is not None:
        check_whole("--resamples", options.resamples)


@contextmanager
def _cluster(address: str | None) -> Iterator[None]:
    if address is None:
        yield
        return
    distributed = import_extra("distributed", "dask")
    try:
        client = distributed.Client(address, timeout=_SECONDS_TO_CONNECT)
    except (OSError, ValueError) as error:
        raise InputError(
            f"No Dask scheduler answers at {address!r} ({error}). Start one with 'dask scheduler', "
            "and give the address that it prints."
        ) from error
    with client, joblib.parallel_config(backend="dask"):
        yield


def _check_picture(path: Path) -> None:
    """Before the work starts, so that a long run is not wasted."""
    import_extra("matplotlib", "plot").use("agg")
    formats = pyplot().FigureCanvasBase.get_supported_filetypes()
    if path.suffix[1:].lower() not in formats:
        raise InputError(f"--plot {path}: end the name in .png, .pdf or .svg.")
