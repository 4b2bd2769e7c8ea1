import csv
import json
import os
import signal
import subprocess
import sys
import time

import numpy as np
import pytest
from scipy import stats

import zetastein as zs
from tests.support import IDEAL_ZETA, ideal, unwarned
from zetastein import parallel
from zetastein.cli import arguments, flags, main
from zetastein.cli import samples as each_sample
from zetastein.families.registry import FAMILIES
from zetastein.io import reader

X = zs.Zeta(2).rvs(300, random_state=0)
FLAT = "\n".join(map(str, range(1, 51)))
PROGRAM = [sys.executable, "-m", "zetastein"]


@pytest.fixture
def file(save):
    return save("\n".join(map(str, X)))


@pytest.fixture
def run(capsys):
    def run(*arguments, status=0):
        assert main(list(map(str, arguments))) == status
        out, err = capsys.readouterr()
        return json.loads(out, parse_constant=pytest.fail) if "--json" in arguments else (out, err)

    return run


@pytest.mark.parametrize(
    ("options", "test"),
    [
        ("", zs.OmnibusZetaTest()),
        ("--beta 2 --gamma 1", zs.SteinZetaTest(2, 1)),
        (
            "--test cvm-model --estimator moments",
            zs.HenzeCvMTest("model", estimator=zs.SteinMoments()),
        ),
        ("--test scan --top 30%", zs.ScanTest(estimator=zs.MLE(xmin=zs.Top(0.3)))),
        (
            "--exponent 2.2 --top 100",
            zs.OmnibusZetaTest(estimator=zs.FixedExponent(2.2, zs.Top(100))),
        ),
        ("--test ks --xmin auto", zs.KSTest(estimator=zs.MLE(xmin="auto"))),
        ("--test ben --family cutoff --xmax 90", zs.BENTest(estimator=zs.MLE("cutoff", xmax=90))),
    ],
)
def test_json_repeats_the_library_from_the_recorded_seed(run, file, options, test):
    record = run("test", file, "--json", "--resamples", 99, *options.split())
    test.set_params(resampler=zs.ParametricBootstrap(99, random_state=record["seed"]))
    with unwarned():
        test.fit(X)
    expected = [test.statistic_, test.pvalue_, test.s_, test.estimator_.xmin_, test.n_samples_]
    assert [record[key] for key in ("statistic", "pvalue", "s", "xmin", "n")] == expected
    assert record["version"] == zs.__version__


def test_an_infinite_exponent_is_valid_json(run, save):
    record = run("test", save("1\n1\n1\n"), "--json")
    assert record["s"] is None and record["pvalue"] == 1 and "s = inf" in record["boundary"]


def test_streams_and_exit_statuses(run, save):
    out, err = run("test", save("0\n" + FLAT), "--resamples", 99)
    assert "one value a line" in out and "rejected" in out and "warning: Left out 1 zero" in err
    run("test", save(FLAT), "--resamples", 99, "--fail-on-reject", status=1)
    run("test", save("1\n1\n"), "--fail-on-reject", status=0)


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ("--xmin 100000", "At least two"),
        ("--xmin 0", "xmin must be"),
        ("--test ks --beta 1", "Use --test stein or meintanis"),
        ("--estimator ks --family cutoff", "cannot fit"),
        ("--exponent 1", "above 1"),
        ("--exponent 2 --family cutoff", "estimates nothing"),
        ("--degrees in --column 1", "drop --column"),
        ("--resamples 0", "--resamples must be"),
        ("--seed -1", "--seed must be"),
        ("--jobs 0", "--jobs must be"),
        ("--significance 5", "significance must be"),
        ("--plot picture.doc", ".png"),
        ("--column size", "no column 'size'"),
        ("--encoding none", "no text encoding"),
        ("--test ks --asymptotic", "Leave out --asymptotic"),
    ],
)
def test_bad_input_exits_2_with_its_cause(run, file, options, message):
    out, err = run("test", file, *options.split(), status=2)
    assert not out and message in err


def test_many_files(run, file, save, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    save(FLAT, "=1+1"), save("1\nx\n2\n", "bad")
    arguments = ["test", file, "bad", "=1+1", "absent", "--seed", 3, "--resamples", 199]
    first, bad, flat, absent = run(*arguments, "--json", status=2)
    assert "bad, line 2: 'x'" in bad["error"] and "No such file" in absent["error"]
    assert first["pvalue"] == run("test", file, *arguments[-4:], "--json")["pvalue"]
    assert flat["adjusted_pvalue"] == 2 * flat["pvalue"] and flat["reject"]
    rows = list(csv.DictReader(run(*arguments, "--csv", status=2)[0].splitlines()))
    assert rows[2]["file"] == "'=1+1" and float(rows[2]["pvalue"]) == flat["pvalue"]
    out, err = run(*arguments, status=2)
    assert out.count("error") == err.count("error") == 2


def test_the_default_stops_early_and_resamples_are_exact(run, file):
    default, exact = (
        run("test", file, "--json", "--seed", 0, *more) for more in ([], ["--resamples", 777])
    )
    assert (
        default["resampler"] == "SequentialBootstrap"
        and default["n_resamples"] < default["most_resamples"] == 9999
    )
    assert exact["n_resamples"] == 777 and exact["search_interval"] is None


@pytest.mark.parametrize("adjust", ["holm", "bh", "none"])
def test_adjustments_and_warnings_of_many_files(run, save, adjust):
    samples = [X, [0, *X[:100]], range(1, 51), zs.Zeta(1.6, xmax=40).rvs(60, random_state=0)]
    files = [save("\n".join(map(str, x)), f"{i}.txt") for i, x in enumerate(samples)]
    arguments = ["test", *files, "--seed", 1, "--adjust", adjust]
    records = run(*arguments, "--json")
    pvalues = np.array([record["pvalue"] for record in records])
    ranks = stats.rankdata(pvalues, method="min")
    holm = [min(1, max(pvalues[pvalues <= p] * (5 - ranks[pvalues <= p]))) for p in pvalues]
    expected = {"holm": holm, "bh": stats.false_discovery_control(pvalues), "none": pvalues}[adjust]
    assert [record["adjusted_pvalue"] for record in records] == pytest.approx(expected)
    assert [record["reject"] for record in records] == [p <= 0.05 for p in expected] and records[2][
        "confirmed"
    ]
    rows = list(csv.DictReader(run(*arguments, "--csv")[0].splitlines()))
    assert records[0]["warnings"] == [] and rows[1]["warnings"] == records[1]["warnings"][0]
    assert "Left out 1 zero" in rows[1]["warnings"]


def test_the_table_tells_a_confirmed_rejection_from_another(run, save):
    cut = ideal(zs.Zeta(1.8, xmax=200), 1000)
    files = [
        save("\n".join(map(str, x)), f"{i}") for i, x in enumerate([cut, [1] * 80 + [3] * 60 + [9]])
    ]
    first, second = run("test", *files, "--xmin", "auto", "--seed", 0)[0].splitlines()[1:3]
    assert "rejected, confirmed" in first and "rejected, not confirmed" in second


def test_workers_read_their_own_files_and_any_fault_stays_with_its_file(run, save, monkeypatch):
    from zetastein.io import reader

    files = [save("\n".join(map(str, X[i:])), f"{i}") for i in range(8)]
    arguments, read = ["test", *files, "--seed", 0, "--resamples", 19, "--json"], reader.read
    alone = run(*arguments, "--jobs", 1)
    monkeypatch.setattr(parallel, "_TRIAL", -1)
    monkeypatch.setattr(parallel, "_FORK", 0)
    monkeypatch.setattr(
        reader, "read", lambda file, options: 1 / 0 if file.endswith("0") else read(file, options)
    )
    first, *rest = run(*arguments, "--jobs", 2, status=4)
    assert "ZeroDivisionError" in first["error"]
    assert [record["parts"] for record in rest] == [record["parts"] for record in alone[1:]]


def test_tail_and_exponents(run, file, save, tmp_path):
    record = run("tail", file, "--json", "--seed", 2, "--plot", tmp_path / "tail.png")
    assert record["results"] == zs.TailProfile(random_state=2).fit(X).summary().results
    assert (tmp_path / "tail.png").exists() and "95% CI" in run("tail", file)[0]
    assert run("tail", file, "--csv")[0].startswith("xmin,n_tail,s,")
    bins = save("size,count\n1-4,865\n5-9,71\n10+,64\n", "classes.csv")
    record = run("exponents", file, bins, "--json", "--seed", 2, "--plot", tmp_path / "s.png")
    expected = zs.compare_exponents([X, zs.read_counts(bins)], random_state=2)
    assert (record["pvalue"], record["pooled_s"]) == (expected.pvalue, expected.pooled_s)
    assert record["samples"][1]["file"] == str(bins) and (tmp_path / "s.png").exists()
    assert "two or more" in run("exponents", file, status=2)[1]
    for command in ("test", "tail", "fit", "compare"):
        assert "3 bins" in run(command, bins)[0]


def test_fit_compare_and_power(run, file, tmp_path):
    fit = run("fit", file, "--json", "--resamples", 99, "--plot", tmp_path / "fit.png")
    low, high = fit["bootstrap_intervals"]["s"]
    assert low < fit["s"] == zs.MLE().fit(X).s_ < high
    assert (tmp_path / "fit.png").read_bytes().startswith(b"\x89PNG")
    rivals = run("compare", file, "--rival", "poisson", "--json")["rivals"]
    assert rivals["poisson"]["pvalue"] == zs.compare(X, "poisson")["poisson"].pvalue
    geometric = {"Geom": zs.alternatives.Geom(3)}
    study = zs.power_study({"KS": zs.KSTest()}, geometric, random_state=1)
    options = ["power", "Geom(3)", "--test", "ks", "--seed", 1, "--json"]
    assert run(*options)["results"][0]["power"] == study.power.item()
    assert run(*options, "--target", 0.9)["results"][0]["n"] > 100
    assert "no alternative" in run("power", "exit()", status=2)[1]


def test_the_demo_fits_one_screen(run):
    out, _ = run("demo", "--seed", 0)
    assert len(out.splitlines()) <= 26 and "rejected" in out and "lognormal" in out


def test_help_loads_nothing_heavy():
    done = subprocess.run(
        [sys.executable, "-X", "importtime", *PROGRAM[1:], "test", "--help"], capture_output=True
    )
    assert b"examples:" in done.stdout and b"numpy" not in done.stderr


def test_standard_input_and_a_closed_pipe_end_quietly():
    pipes = {"stdin": subprocess.PIPE, "stdout": subprocess.PIPE, "stderr": subprocess.PIPE}
    with subprocess.Popen([*PROGRAM, "fit", "-"], **pipes) as process:
        process.stdout.close()
        process.stdin.write(FLAT.encode())
        process.stdin.close()
        assert process.stderr.read() == b"" and process.wait() == 141


@pytest.mark.skipif(os.name != "posix", reason="Sends Ctrl-C to a process group.")
@pytest.mark.parametrize("delay", [0.8, 5])
def test_ctrl_c_ends_quietly_while_workers_start_and_while_they_run(delay):
    command = [*PROGRAM, "test", "-", "--resamples", "20000000", "--jobs", "2"]
    pipes = {"stdin": subprocess.PIPE, "stderr": subprocess.PIPE}
    with subprocess.Popen(command, start_new_session=True, **pipes) as process:
        # More than a pipe holds, so the write returns only once the program is reading.
        process.stdin.write(f"{FLAT}\n".encode() * 2000)
        process.stdin.close()
        time.sleep(delay)
        os.killpg(process.pid, signal.SIGINT)
        try:
            process.wait(30)
        except subprocess.TimeoutExpired:  # it fell in the instant when workers are launched
            os.killpg(process.pid, signal.SIGINT)
        assert process.stderr.read() == b"" and process.wait() == 130


def test_every_family_is_offered_and_named(run, file):
    assert set(flags.FAMILIES) == set(FAMILIES)
    record = run("test", file, "--family", "yule_simon", "--resamples", 19, "--json")
    assert record["params"] == zs.MLE("yule_simon").fit(X).params_ and record["s"] is None
    assert "Yule-Simon distribution" in record["conclusion"]
    _, err = run("test", file, "--family", "poisson", "--exponent", 2, status=2)
    assert "Leave out --family" in err


def test_compare_tests_each_distribution_on_request(run, file):
    options = ["--rival", "geometric", "--resamples", 39, "--seed", 0, "--json"]
    record = run("compare", "--test", file, *options)
    alone = zs.OmnibusZetaTest(resampler=zs.ParametricBootstrap(39, random_state=0)).fit(X)
    assert record["fit_pvalue"] == alone.pvalue_
    alone.set_params(estimator=zs.MLE("geometric")).fit(X)
    assert record["rivals"]["geometric"]["fit_pvalue"] == alone.pvalue_ <= 0.05


def test_range_in_every_form(run, save, file, tmp_path):
    x = zs.Lerch(1.5, z=0.99).rvs(20_000, random_state=0)
    large, found = (
        save("\n".join(map(str, x)), "large.txt"),
        zs.ZetaRange(1.5, confidence=0.9).fit(x),
    )
    options, ends = ["--factor", 1.5, "--confidence", 0.9], (found.lower_, found.upper_, found.s_)
    record = run("range", large, *options, "--json", "--plot", tmp_path / "range.svg")
    assert (record["lower"], record["upper"], record["s"]) == ends
    assert (tmp_path / "range.svg").stat().st_size > 10_000
    out, _ = run("range", large, file, "absent", *options, "--csv", status=2)
    first, second, third = csv.DictReader(out.splitlines())
    assert (int(first["lower"]), int(first["upper"]), float(first["s"])) == ends
    assert second["verdict"] == "too small to tell" and "Check the path" in third["error"]
    assert f"1 to {found.upper_}" in run("range", large, file, *options)[0].splitlines()[1]
    assert "above 1" in run("range", "absent", "--factor", 0.25, status=2)[1]
    (row,) = csv.DictReader(run("test", large, "--csv")[0].splitlines())
    assert (
        int(row["range_upper"]) == zs.ZetaRange().fit(x).upper_ and row["pvalue_is_bound"] == "True"
    )


@pytest.mark.skipif(sys.platform != "linux", reason="Only forked workers inherit the patch.")
@pytest.mark.parametrize("jobs", [1, 2])
def test_a_file_that_kills_its_worker_costs_the_others_nothing(run, save, monkeypatch, jobs):
    files = [save(FLAT, f"{number}.txt") for number in range(40)]
    read = reader.read

    def deadly(source, options):
        if os.path.basename(source) in ("0.txt", "17.txt"):
            os.kill(os.getpid(), signal.SIGKILL)
        return read(source, options)

    monkeypatch.setattr(reader, "read", deadly)
    records = run("test", *files, "--test=ks", "--resamples=19", "--jobs", jobs, "--json", status=3)
    assert [record["file"] for record in records] == list(map(str, files))
    assert [i for i, record in enumerate(records) if record["error"]] == [0, 17]
    assert "killed" in records[17]["error"] and records[18]["pvalue"] == 0.05


def test_rows_that_need_no_adjustment_are_printed_as_they_come(monkeypatch, capsys, file):
    outcomes_of, seen = each_sample.outcomes_of, []

    def watched(*arguments, **settings):
        for record in outcomes_of(*arguments, **settings):
            yield record
            seen.append(capsys.readouterr().out.count("sample.txt"))

    monkeypatch.setattr(each_sample, "outcomes_of", watched)
    main(["test", str(file), str(file), "--adjust=none", "--resamples=19", "--csv"])
    assert seen == [1, 1]


def test_the_samples_of_one_table_act_as_many_files(run, save):
    samples = {"north": X, "south": zs.Zeta(1.5, xmax=30).rvs(400, random_state=0), "none": [0, 0]}
    rows = "".join(f"{site},{x}\n" for site, values in samples.items() for x in values)
    table = save(f"site,size\n{rows}", "long.csv")
    files = [save("\n".join(map(str, values)), site) for site, values in samples.items()]
    for command, keys in (
        (["test", "--seed", 0, "--resamples", 99], ("pvalue", "adjusted_pvalue", "reject", "s")),
        (["range", "--factor", 2], ("lower", "upper", "n")),
    ):
        by, apart = (
            run(*command, *given, "--json", status=2) for given in ([table, "--by", "site"], files)
        )
        assert [each["sample"] for each in by] == list(samples) and by[2]["error"]
        assert [[each.get(k) for k in keys] for each in by] == [
            [each.get(k) for k in keys] for each in apart
        ]
    lines = run("test", table, "--by", "site", "--seed", 0, status=2)[0].splitlines()
    assert [line.split()[0] for line in lines[:4]] == ["sample", *samples]
    assert (
        run("test", table, "--by", "site", "--csv", status=2)[0].splitlines()[1].endswith(",north")
    )
    two = save(table.read_text().replace("none,0\n", ""), "two.csv")
    by, apart = (
        run("exponents", *given, "--json", "--seed", 0) for given in ([two, "--by", 1], files[:2])
    )
    assert by["statistic"] == apart["statistic"] and by["samples"][1]["sample"] == "south"


def test_series_and_clusters_from_files(run, save):
    path = save("".join(f"{day},{x}\n" for day, x in enumerate(X) for _ in range(3)))
    arguments = "test", path, "--column", 2, "--seed", 0, "--json"
    assert "--ordered" in " ".join(run(*arguments)["warnings"])
    for given in (["--ordered"], ["--clusters", 1]):
        record = run(*arguments, *given)
        assert record["estimate_design_effect"] == pytest.approx(3, rel=0.3)
        assert "Neighbours" not in " ".join(record["warnings"])


@pytest.mark.parametrize(
    ("words", "warning"),
    [
        ("fit - --xmin 2 --xmin=3", "--xmin is given 2 times, and only the last counts: 3."),
        ("fit - --header --no-header", "--header is given 2 times"),
        ("power -n 20 --target 0.8", "--n plays no part"),
        ("power --test ks --test stein --n 20", ""),
        ("compare - --rival cutoff --rival poisson", ""),
    ],
)
def test_no_flag_is_dropped_in_silence(capsys, words, warning):
    arguments.parse(words.split())
    err = capsys.readouterr().err
    assert warning in err and bool(warning) == bool(err)


@pytest.mark.parametrize("terminal", [True, False])
def test_long_work_shows_its_progress_on_a_terminal_only(run, file, monkeypatch, terminal):
    monkeypatch.setattr("zetastein.progress._PATIENCE", 0)
    monkeypatch.setattr(sys.stderr, "isatty", lambda: terminal)
    _, err = run("compare", file, "--rival", "poisson", "--test", "--resamples", 19)
    assert [unit in err for unit in ("lines read", "rivals", "distributions tested")] == [
        terminal
    ] * 3


def test_no_p_value_is_zero(run, save):
    steep, flat = (
        save(f"size,count\n1,{ones}\n2,5000000\n3,90000\n9,7000\n", name=f"{ones}.csv")
        for ones in (90_000_000, 3_000_000)
    )
    assert run("test", flat, "--asymptotic", "--json")["pvalue"] == 1e-300
    assert run("exponents", steep, flat, "--json")["pvalue"] == 1e-300
    assert run("compare", flat, "--json")["rivals"]["poisson"]["pvalue"] == 1e-300


def test_the_program_collects_garbage_again_after_its_imports(save):
    program = "import gc, zetastein.cli as cli; cli.main(); print(gc.isenabled())"
    command = [sys.executable, "-c", program, "fit", save("1\n1\n2\n5\n")]
    printed = subprocess.run(command, capture_output=True, text=True, check=True).stdout
    assert "estimate" in printed
    assert printed.endswith("True\n")


def test_files_get_the_same_results_on_workers(save, capsys):
    files = [
        str(save("\n".join(map(str, IDEAL_ZETA[::step])), f"{step}.txt")) for step in (1, 2, 3)
    ]

    def pvalues(jobs):
        main(["test", *files, "--resamples=99", "--seed=0", "--json", f"--jobs={jobs}"])
        return [each["pvalue"] for each in json.loads(capsys.readouterr().out)]

    assert pvalues(1) == pvalues(2)
