"""No output destroys anything."""

import errno
import subprocess
import sys
from pathlib import Path

import pytest

from zetastein.cli import main

DATA = "size,count\n1,610\n2,150\n3,70\n4,35\n5,25\n9,6\n40,1\n"


@pytest.fixture(autouse=True)
def folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    for name in ("d1.csv", "d2.csv", "data.png", "data.html"):
        Path(name).write_text(DATA)


def contents():
    return {path.name: path.read_bytes() for path in Path().iterdir()}


@pytest.mark.parametrize(
    ("command", "words"),
    [
        ("report --html d1.csv d2.csv", "not known to be HTML"),
        ("report --html data.html d2.csv", "not known to be HTML"),
        ("report --html d2.csv d2.csv", "overwrite the data"),
        ("range --plot data.png d2.csv", "not known to be PNG"),
        ("power --plot data.png", "not known to be PNG"),
        ("report d1.csv --html out.svg --plot ./out.svg", "both name"),
        ("report d1.csv --html .", "is a folder"),
    ],
)
def test_an_output_that_would_destroy_something_is_refused(command, words, capsys):
    before = contents()
    assert main(command.split()) == 2 and words in capsys.readouterr().err
    assert contents() == before


@pytest.mark.parametrize("kind", ["png", "pdf", "svg"])
def test_an_earlier_output_is_replaced_and_keeps_its_mode(kind):
    outputs = ["--html", "page", "--plot", f"picture.{kind}"]
    assert main(["report", "d1.csv", *outputs]) == 0
    Path("page").chmod(0o640)
    assert main(["report", "d2.csv", *outputs]) == 0
    assert "d2.csv" in Path("page").read_text("utf-8")
    assert Path("page").stat().st_mode & 0o777 == 0o640


def test_a_full_disk_leaves_the_old_page_and_still_prints_the_text(monkeypatch, capsys):
    Path("old.html").write_text("<!DOCTYPE html><p>old")
    before, write = contents(), Path.write_bytes

    def half(path, content):
        write(path, content[:100])
        raise OSError(errno.ENOSPC, "No space left on device")

    monkeypatch.setattr(Path, "write_bytes", half)
    assert main(["report", "d1.csv", "--html", "old.html"]) == 2
    out, err = capsys.readouterr()
    assert "897 counts" in out and "--html old.html was not written: No space" in err
    assert contents() == before


def test_the_page_and_the_text_may_not_share_a_file():
    command = [sys.executable, "-m", "zetastein", "report", "d1.csv", "--html", "both.html"]
    with Path("both.html").open("w") as both:
        done = subprocess.run(command, stdout=both, stderr=subprocess.PIPE, text=True)
    assert done.returncode == 2 and "both go to" in done.stderr
