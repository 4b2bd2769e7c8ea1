"""Advice is a promise: each remedy that a sample file provokes is run.

`predict` runs them, since it answers for a sample of any size.
"""

import contextlib
import io
from pathlib import Path

import pytest

from zetastein import cli
from zetastein.cli import many, output, runner
from zetastein.wording.notices import Notice

FILES = sorted((Path(__file__).parents[1] / "io" / "files").iterdir())


@pytest.fixture
def run(monkeypatch):
    """Gives the exit status, and the messages as data."""
    told = []
    for module in (cli, runner, many):
        monkeypatch.setattr(module, "tell", lambda kind, message: told.append(message))

    def run(*words):
        told.clear()
        with contextlib.redirect_stdout(io.StringIO()):
            return cli.main([*words, "--jobs", "1"]), [*told]

    return run


def complaint(message):
    return (message.key, message.figures) if isinstance(message, Notice) else message


@pytest.mark.parametrize("file", FILES, ids=lambda file: file.name)
def test_every_remedy_succeeds_and_ends_its_complaint(file, run):
    assert_remedies_work(run, "predict", str(file), {})


@pytest.mark.parametrize(
    ("name", "given"),
    [("user_item.csv", {"--degrees": "total"}), ("individuals.csv", {"--sum-by": "species"})],
)
def test_a_remedy_may_replace_an_option(name, given, run):
    assert assert_remedies_work(run, "predict", str(FILES[0].with_name(name)), given)


def assert_remedies_work(run, command, file, given):
    status, messages = run(command, file, *(word for pair in given.items() for word in pair))
    assert status in (0, output.BAD_INPUT)
    offers = [(each, remedy) for each in messages for remedy in getattr(each, "remedies", ())]
    for message, remedy in offers:
        kept = (word for pair in given.items() if pair[0] not in remedy.without for word in pair)
        status, again = run(command, file, *kept, *remedy.options)
        assert status == 0, (remedy, again)
        assert complaint(message) not in map(complaint, again), remedy
    return offers


def test_a_cap_has_one_warning_whose_remedy_report_takes(run):
    file = str(FILES[0].with_name("capped_table.csv"))
    assert [each.code for each in run("report", file)[1]] == ["open-end"]
    (_, remedy), _ = assert_remedies_work(run, "report", file, {})
    assert remedy.options == ("--top-coded", "20")


def test_a_remedy_of_another_command_comes_with_that_command(save, capsys):
    values = [*range(520, 2000)] + [1000 * k for k in range(1, 10)] * 200
    cli.main(["report", str(save("\n".join(map(str, sorted(values))))), "--jobs", "1"])
    errors = capsys.readouterr().err
    assert "--round-digits 1 with --xmin 550. For --xmin, run zetastein test." in errors
