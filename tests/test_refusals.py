"""Bad arguments and files each get an error that names the cause and the remedy."""

import io

import numpy as np
import pytest
from scipy import stats

import zetastein as zs
from tests.support import bootstrap, ideal, unwarned
from zetastein.cli import main

X = ideal(zs.Zeta(2), 200)
TWO_BINS = zs.Grouped([1, 5], [4, None], [865, 71])
TOTAL = {"degrees": "total"}


class Flat(zs.Estimator):
    def estimate(self, values, counts, xmin, xmax):
        return 1.0


class Zeros(zs.Resampler):
    def resample(self, distribution, n, rng):
        return np.zeros(n)


class Undefined(zs.GoodnessOfFitTest):
    def sample_statistic(self, values, counts, distribution):
        return np.nan


class OneAtATime(stats.rv_discrete):
    def _pmf(self, k, z):
        return (1 - z) * z ** float(k)


CALLS = {
    "has no exponent s": lambda: zs.MLE("poisson").estimate([1, 2], [3, 1], 1, None),
    "returned 1.0.*above 1": lambda: Flat().fit(X),
    "function must be a function": lambda: zs.SteinMoments(function=2).fit(X),
    "is not finite": lambda: zs.SteinMoments(function=lambda x: x * np.inf).fit(X),
    "lists 0 candidates": lambda: zs.MLE(xmin=[]).fit(X),
    "larger unit": lambda: zs.MLE(xmin="auto").fit([2**60, 2**61]),
    "confidence must lie from 0 to 1": lambda: zs.Zeta(2).interval(1.01),
    "letters m, v, s and k": lambda: zs.Zeta(2).stats("mx"),
    "not both": lambda: zs.Lerch(2, 0.5, rate=1),
    r"within 0 to 1, such as \{'p': \(0, 1\)\}": lambda: zs.MLE(
        zs.Family(stats.geom, {"p": (2, 3)})
    ).fit(X),
    "loc of geom must be a whole": lambda: zs.MLE(
        zs.Family(stats.geom, {"p": (0, 1), "loc": (0.5, 0.5)})
    ).fit(X),
    "must take arrays": lambda: zs.MLE(zs.Family(OneAtATime, {"z": (0, 1)})).fit(X),
    "param_grid is empty": lambda: zs.GridSearchTest(zs.KSTest(), []).fit(X),
    "tests must be a list": lambda: zs.OmnibusZetaTest([]).fit(X),
    "sequence of labels": lambda: zs.OccurrenceCounter().transform("a text"),
    "2 missing labels": lambda: zs.OccurrenceCounter().transform(["a", None, None]),
    "no scan to plot": lambda: zs.plotting.plot_scan(zs.MLE().fit(X)),
    "no Stein process": lambda: zs.plotting.plot_process(zs.KSTest(resampler=bootstrap(9)).fit(X)),
    "result of power_study": lambda: zs.plotting.plot_power({}),
    "Give a fitted test": lambda: zs.plotting.plot_fit(X),
    "in the support of": lambda: zs.KSTest(resampler=Zeros(9)).fit(X),
    "came out as NaN": lambda: Undefined(resampler=bootstrap(9)).fit(X),
    "use read_counts": lambda: zs.MLE().fit("counts.txt"),
    "rows of unequal length": lambda: zs.MLE().fit([[1], [2, 3]]),
    "below 2\\*\\*53": lambda: zs.Grouped([1, 2**60], [2**60 - 1, None], [5, 1]),
    "leave out sample_weight": lambda: zs.MLE().fit(TWO_BINS, sample_weight=[1, 1]),
    "weight is 0": lambda: zs.SteinZetaTest(weight=lambda t: 0).fit(X),
    "not negative": lambda: zs.SteinZetaTest(weight=lambda t: t - 0.5).fit(X),
    "no estimator of its own": lambda: zs.compare(X, test=zs.KSTest(estimator=zs.MLE())),
    "rivals is empty": lambda: zs.compare(X, []),
    "Too few bins to compare.*holds 2": lambda: zs.compare(TWO_BINS),
    "support of one value": lambda: zs.compare_exponents([X, X], estimator=zs.MLE(xmax=1)),
    "tests must map names": lambda: zs.power_study([zs.KSTest()], {"Zeta": zs.Zeta(2)}),
    "needs a method rvs": lambda: zs.power_study({"KS": zs.KSTest()}, {"Zeta": 2}),
    "Too few bins for a test": lambda: zs.TailProfile().fit(TWO_BINS),
    "Pass values that are in memory": lambda: zs.read_counts([1, 2]),
    "by must name the column": lambda: zs.read_samples(io.StringIO("1\n")),
}


@pytest.mark.parametrize("words", CALLS)
def test_a_bad_call(words):
    with unwarned(), pytest.raises(zs.InputError, match=words):
        CALLS[words]()


@pytest.mark.parametrize(
    ("content", "options", "words"),
    [
        ("1,2\n", {"column": "all", "weights": 2}, "one column of values"),
        ("a,b\n1,2\n", {"column": "b", "weights": 2}, r"both name column 2 \('b'\)"),
        ("x,Size,size \n1,2,3\n", {"column": "SIZE"}, "Columns 2 and 3 are both"),
        ("a,b\n1,2\n", {"column": True}, "a column's name or its position"),
        ("1\n", {"delimiter": ", "}, "one character"),
        ("1\n", {"header": "yes"}, "True, False or None"),
        ("1 2\n", {"network": "edges"}, "Add degrees='total'"),
        ("1\n", {"sheet": "one"}, "not a workbook"),
        ("a,b\nc,d\n", {"occurrences": "labels", "delimiter": ","}, "Name the column"),
        ("site,size\na,1-4\nb,5+\n", {"sum_by": "site"}, "cannot be added up"),
        ("site,oak\na,1\n", {"totals": "rows", "ignore": "oak"}, "No column of counts is left"),
        ("a,b\n1,2\n3,4\n5,6,7\n", {"totals": "rows"}, "line 4.*3 cells"),
        ("0 1 1\n1 0 1\n1 1 0 1\n", {"network": "matrix", **TOTAL}, "line 3.*4 entries.*has 3"),
        ("a b {'weight': 1}\n", {"network": "lists", **TOTAL}, "attributes in braces"),
        ("a pp b\nc pp\n", {"network": "sif", **TOTAL}, "no second node"),
        ("*Vertices 2\n*Hyperedges\n1\n", TOTAL, r"section \*hyperedges"),
        ("*Vertices 2\n*Edges\n1 2\n", {"network": "lists", **TOTAL}, "network= plays no part"),
        ('{"a": 1, "b": [2]}', {}, "no one table"),
        (b"1\n\xff\n", {"encoding": "utf-8"}, "cannot be decoded"),
    ],
)
def test_a_bad_file_or_option(content, options, words):
    stream = io.BytesIO(content if isinstance(content, bytes) else content.encode())
    with unwarned(), pytest.raises(zs.InputError, match=words):
        zs.read_counts(stream, **options)


def test_a_row_with_no_network_is_named():
    with pytest.raises(zs.InputError, match=r"line 3: The row has no label in column 3 \('year'\)"):
        zs.read_samples(io.StringIO("from,to,year\na,b,1\na,c,\nb,c,1\n"), by="year", **TOTAL)


def test_the_limit_of_a_file_that_is_loaded_whole(monkeypatch):
    monkeypatch.setattr("zetastein.io.sources.source.LARGEST_PACKED", 1 << 20)
    with pytest.raises(zs.InputError, match="limit of 1 MiB"):
        zs.read_counts(io.StringIO("[" + '{"size": 1},\n' * 100_000 + '{"size": 2}]'))


@pytest.mark.parametrize(
    ("command", "words"),
    [
        ("test FILE --asymptotic --resamples 9", "Leave out --resamples"),
        ("compare FILE --resamples 9", "Add --test"),
        ("power Geom(1)", "Geom(1): "),
        ("power Geom(3) --test ks --resamples 9 --method warp-speed", "Add --method bootstrap"),
        ("power Geom(3) --target 0.5 --plot a.png", "nothing to plot"),
        ("exponents FILE --by site", "holds one sample"),
        ("report FILE FILE --paragraph", "serve one sample"),
        ("report FILE --html nowhere/a.html", "Make it first"),
        ("tail FILE --xmin auto", "chooses its own thresholds"),
        ("fit FILE FILE --plot a.png", "Give one sample"),
        ("fit FILE --xmin low", "a whole number or 'auto'"),
        ("fit FILE --top half", "--top"),
    ],
)
def test_a_bad_command(command, words, save, capsys):
    file = str(save("site,size\na,1\na,1\na,3\n"))
    try:
        status = main([file if word == "FILE" else word for word in command.split()])
    except SystemExit as leaving:
        status = leaving.code
    assert status == 2 and words in capsys.readouterr().err.splitlines()[-1]
