"""On the command line, messages name flags and commands; in Python, arguments and classes."""

import ast
import contextlib
import csv
import io
import json
import pickle
import re
import shlex
import tempfile
import warnings
from pathlib import Path

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from joblib.externals.loky.process_executor import TerminatedWorkerError

import zetastein as zs
from zetastein.cli import arguments, main
from zetastein.cli.command import SampleCommand
from zetastein.cli.commands import every_command
from zetastein.wording import terms
from zetastein.wording.notices import WORDINGS
from zetastein.wording.text import option, say, spelled

CLASSES = "|".join(name for name in zs.__all__ if re.search("[a-z][A-Z]|^Top|^MLE|^Ordered", name))
PYTHON = re.compile(rf"\b({CLASSES})\b|\w=|\w\(\)|\b(n_\w+|sum_by|max_n)\b")


@pytest.mark.parametrize(
    "words",
    [
        "test zeros",
        "test hump --test stein",
        "test hump --asymptotic --estimator moments",
        "test hump --xmin auto --resamples 9",
        "test hump zeros --top 50% --estimator ks --resamples 19",
        "test hump --family lognormal --estimator moments",
        "test hump --xmin 0",
        "test hump --jobs 0",
        "test bins --test ksd",
        "test bins --xmin 10",
        "fit bins --estimator moments",
        "fit hump --estimator hellinger --xmin 3",
        "fit pairs",
        "fit pairs --occurrences words --weights 2",
        "tail hump",
        "range hump --factor 1",
        "compare hump",
        "exponents hump zeros --xmin auto --resamples 19",
        "power --test ksd --replications 20",
        "demo --resamples 19",
    ],
)
def test_no_command_names_a_class_and_every_flag_that_it_names_exists(
    words, tmp_path, monkeypatch, capsys
):
    monkeypatch.chdir(tmp_path)
    Path("zeros").write_text("0\n" + "\n".join(map(str, zs.Zeta(2).rvs(200, random_state=0))))
    Path("hump").write_text("size,count\n9,20\n10,50\n11,70\n12,40\n14,10\n")
    Path("bins").write_text("size,count\n1-4,865\n5-9,71\n10-19,33\n20+,31\n")
    Path("pairs").write_text("1 2\n1 3\n1 4\n2 3\n")
    main(words.split())
    said = "".join(capsys.readouterr())
    commands = arguments.make_parser()._subparsers._group_actions[0].choices.values()
    flags = {flag for command in commands for flag in command._option_string_actions}
    assert said and not PYTHON.search(said) and set(re.findall(r"--[a-z-]+\b", said)) <= flags


def test_many_samples_do_not_bury_their_table_under_one_warning(save, capsys):
    file = save("site,size\n" + "".join(f"{s},{k}\n" for s in "abcde" for k in (0, 1, 1, 1, 2, 7)))
    main(["range", str(file), "--by", "site", "--csv", "--jobs", "1"])
    out, err = capsys.readouterr()
    assert err.count("Left out 1 zero") == 3 and "And 2 more" in err
    assert out.count("with --shift 1") == 5


@pytest.mark.parametrize(
    ("text", "python", "shell"),
    [
        (say("use `header=False`"), "use header=False", "use --no-header"),
        (say("as with `xmin=Top(0.1)`"), "as with xmin=Top(0.1)", "as with --top 0.1"),
        (option("sum_by", "word"), "sum_by='word'", "--sum-by word"),
        (option("delimiter", ""), "delimiter=''", "--delimiter ''"),
        (option("column", "-x"), "column='-x'", "--column=-x"),
        ("a " + say("{}", "`MLE` {}") + " b", "a `MLE` {} b", "a `MLE` {} b"),
    ],
)
def test_a_text_has_two_spellings_and_its_fields_have_one(text, python, shell):
    assert (spelled(text), spelled(text, in_flags=True)) == (python, shell)
    assert pickle.loads(pickle.dumps(text)).flags == shell


def test_every_template_is_our_own_and_its_terms_are_known():
    """A user's text in a template would be interpreted, so none may be put together at run time."""
    templates = [text for _, *texts in WORDINGS.values() for text in texts]
    for path in Path(zs.__file__).parent.rglob("*.py"):
        for node in ast.walk(ast.parse(path.read_text("utf-8"))):
            is_call = isinstance(node, ast.Call) and getattr(node.func, "id", None) == "say"
            if is_call and path.parent.name != "wording":
                assert isinstance(node.args[0], ast.Constant), (path, node.lineno)
                templates.append(node.args[0].value)
    named = {term for template in templates for term in template.split("`")[1::2]}
    assert len(named) > 40 and all(terms.in_flags(term) for term in named)


def test_the_manual_lists_every_code_under_its_class():
    page = (Path(__file__).parents[2] / "docs" / "notices.md").read_text("utf-8")
    sections = {
        "data": "DataWarning",
        "fit": "FitWarning",
        "validity": "ValidityWarning",
        "note": "Notes",
    }
    for category, heading in sections.items():
        section = page.partition(f"## {heading}")[2].partition("\n## ")[0]
        codes = {key.partition(".")[0] for key, (own, *_) in WORDINGS.items() if own == category}
        assert set(re.findall(r"(?m)^\| `([a-z-]+)`", section)) == codes


# Names made of what the messages themselves are made of.
PIECES = [
    "MLE",
    "xmin=5",
    "TailProfile",
    "by=2",
    "{}",
    "{0}",
    "`MLE`",
    "n_jobs",
    "'",
    "\\",
    " ",
    "é",
    "%s",
    "or more",
    ":",
]
NAMES = st.lists(st.sampled_from(PIECES), min_size=1, max_size=3).map(lambda p: f"q{''.join(p)}z")


def said(*words):
    with (
        contextlib.redirect_stdout(io.StringIO()) as out,
        contextlib.redirect_stderr(io.StringIO()) as err,
    ):
        main([*words, "--jobs", "1"])
    return out.getvalue(), err.getvalue()


@settings(max_examples=25)
@given(name=NAMES, column=NAMES, label=NAMES)
def test_a_users_text_comes_out_of_every_message_as_it_went_in(name, column, label):
    with tempfile.TemporaryDirectory() as folder:
        file = str(Path(folder, name))

        def write(*rows):
            with open(file, "w", newline="", encoding="utf-8") as stream:
                csv.writer(stream).writerows([[column, "size"], *rows])

        write([label, 1], [label, 2], ["b", 3], ["c", label])
        assert all(text in said("fit", file)[1] for text in (f"{file}, line 5", label))
        assert column in said("fit", file, "--column", "absent")[1]
        write([label, 0], [label, 1], [label, 2], ["b", 0])
        repeats = said("fit", file)[1]
        assert (
            label in repeats and column in repeats and f"--sum-by {shlex.quote(column)}" in repeats
        )
        out, err = said("fit", file, "--by", column, "--json")
        first, failed = json.loads(out)
        assert (first["sample"], first["file"]) == (label, f"{file}: {label}")
        assert f"{file}: {label}: Left out 1 zero" in err and failed["error"].startswith(file)
        assert column in failed["error"]
    with pytest.warns(zs.DataWarning) as caught:
        zs.compare_exponents({label: [0, 1, 1, 2], "b": [1, 1, 3]}, n_resamples=9)
    assert label in str(caught[0].message)


def test_the_zeros_can_be_silenced_and_a_blind_spot_still_heard():
    with warnings.catch_warnings(record=True, action="always") as caught:
        warnings.simplefilter("ignore", zs.DataWarning)
        test = zs.SteinZetaTest(random_state=0).fit(sorted([*range(51)] * 2))
    assert [(each.category, each.message.code) for each in caught] == [
        (zs.ValidityWarning, "blind-spot")
    ]
    notices = test.summary().to_dict()["notices"]
    assert [each["code"] for each in notices] == ["zeros", "blind-spot"]
    assert {type(each["text"]) for each in notices} == {str}


@pytest.mark.parametrize(
    ("error", "status", "words"),
    [
        (zs.InputError("Too odd."), 2, "sample.txt: Too odd. (Read as"),
        (MemoryError(), 3, "memory ran out"),
        (ValueError("broken"), 4, "fault in zetastein, not in your data (ValueError: broken)"),
    ],
)
def test_only_bad_input_is_blamed_on_the_file(save, monkeypatch, capsys, error, status, words):
    def fail(*_):
        raise error

    monkeypatch.setattr(zs.MLE, "fit", fail)
    assert main(["fit", str(save("1\n2\n"))]) == status
    err = capsys.readouterr().err
    assert words in err and ("sample.txt" in err) == (status == 2)


@pytest.mark.parametrize(
    "command", [name for name, each in every_command().items() if issubclass(each, SampleCommand)]
)
def test_every_command_on_a_sample_has_every_form(command, save):
    x = zs.Zeta(2).rvs(120, random_state=0)
    table = str(save("site,size\n" + "".join(f"{'ab'[i % 2]},{k}\n" for i, k in enumerate(x))))
    plain = str(save("\n".join(map(str, [0, *x])), "plain.txt"))
    codes = [each["code"] for each in json.loads(said(command, plain, "--json")[0])["notices"]]
    # Zeros are part of the sample that a prediction is for.
    assert codes[:1] == ([] if command == "predict" else ["zeros"])
    records = json.loads(said(command, table, "--by", "site", "--json")[0])
    assert [(each["sample"], each["n"], each["error"]) for each in records] == [
        ("a", 60, None),
        ("b", 60, None),
    ]
    rows = list(csv.DictReader(said(command, table, "--by", "site", "--csv")[0].splitlines()))
    assert {row["sample"] for row in rows} == {"a", "b"}
    rows = list(csv.DictReader(said(command, plain, "absent", "--csv")[0].splitlines()))
    assert rows[0]["file"] == plain and "Check the path" in rows[-1]["error"]
    assert said(command, plain, plain)[0].count("plain.txt") == 2


def test_a_killed_worker_is_no_fault_of_ours(save, monkeypatch, capsys):
    def killed(*_, **__):
        raise TerminatedWorkerError

    monkeypatch.setattr("zetastein.parallel.Workers.map", killed)
    assert main(["test", str(save("1\n1\n2\n9\n")), "--jobs", "2"]) == 3
    assert "A worker was killed" in capsys.readouterr().err


def test_very_many_samples_are_announced_before_the_run(save, monkeypatch, capsys):
    def interrupted(*_):
        raise KeyboardInterrupt

    monkeypatch.setattr("zetastein.cli.samples.outcomes_of", interrupted)
    main(
        ["report", str(save("id,size\n" + "".join(f"a{i},3\n" for i in range(2000)))), "--by", "id"]
    )
    assert "2,000 samples, with a median of 1 observation" in capsys.readouterr().err


def test_labels_that_the_font_lacks_get_one_warning_of_ours(save, tmp_path, capsys):
    x = zs.Zeta(2).rvs(400, random_state=0)
    table = save(
        "site,size\n" + "".join(f"{['東京', '大阪'][i % 2]},{k}\n" for i, k in enumerate(x))
    )
    assert main(["exponents", str(table), "--by", "site", "--plot", str(tmp_path / "a.png")]) == 0
    assert capsys.readouterr().err.count("font cannot draw") == 1


@pytest.mark.parametrize("x", [[2**53, 2**53, 2**53 - 2], [2**63 - 1, 2**63 - 2, 2**62]])
def test_huge_counts_leak_no_warning_and_give_strict_json(x):
    with warnings.catch_warnings(action="ignore", category=zs.ZetasteinWarning):
        text = zs.report(x).to_json()
    assert json.loads(text, parse_constant=pytest.fail)["n"] == 3
