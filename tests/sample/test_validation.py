from collections import Counter

import networkx as nx
import numpy as np
import pandas as pd
import polars as pl
import pytest
from sklearn.pipeline import make_pipeline

import zetastein as zs
from zetastein.sample.doubts import resembles_histogram

X = [1, 1, 1, 2, 2, 3, 7]
S = 1.933918885920503


@pytest.mark.parametrize(
    "data",
    [
        X,
        tuple(X),
        *(np.array(X, dtype) for dtype in ("int8", "uint8", "uint64", "float16", "float32", "O")),
        np.array(X)[:, None],
        pd.Series(X),
        pd.Series(X, dtype="Int64"),
        pd.DataFrame({"x": X}),
        pl.Series(X),
        pl.DataFrame({"x": X}),
        dict(enumerate(X)).values(),
    ],
    ids=lambda data: type(data).__name__,
)
def test_containers(data):
    assert zs.MLE().fit(data).s_ == pytest.approx(S, rel=1e-12)


@pytest.mark.parametrize(
    ("data", "weights", "message"),
    [
        ([1, -2, 3], None, "1 negative value; the first is -2 at position 1"),
        ([1, 2.5], None, "fractional"),
        ([1, np.nan], None, "missing"),
        ([1, None], None, "missing"),
        (pd.Series([1, None], dtype="Int64"), None, "missing"),
        (np.ma.array([1, 2], mask=[0, 1]), None, "missing"),
        ([1, np.inf], None, "infinite"),
        ([1, 2**63], None, "too large"),
        (np.array([1, 2.0**63]), None, "too large"),
        (["1", "2"], None, "non-numeric"),
        ([[1, 2], [3, 4]], None, "one column"),
        ({1, 2, 3}, None, "set"),
        (Counter(X), None, r"sample_weight=list\(d.values\(\)\).*fit\(list\(d.values\(\)\)\)"),
        ([], None, "At least two"),
        ([0, 0, 5], None, "At least two"),
        ([1, 2], [1], "1 entries but X has 2"),
        ([1, 2], [1, 0.5], "sample_weight has 1 fractional"),
        ([1, 2], [1, -1], "sample_weight has 1 negative"),
        ([1, 2], [0, 0], "zero"),
        ([1, 2], [2**62, 2**62], "2\\*\\*53"),
    ],
)
def test_bad_data(data, weights, message):
    with pytest.raises(ValueError, match=message):
        zs.KSTest().fit(data, sample_weight=weights)


@pytest.mark.parametrize(
    "settings",
    [
        {"beta": -1},
        {"gamma": np.nan},
        {"weight": 3},
        {"significance": 5},
        {"random_state": -1},
        {"estimator": "mle"},
        {"resampler": zs.ParametricBootstrap},
        {"estimator__xmin": 0},
        {"estimator__xmin": "best"},
        {"estimator__xmax": 2.5},
        {"estimator__family": "pareto"},
        {"resampler__n_resamples": 0},
        {"resampler__n_jobs": 0},
        {"resampler__progress": "yes"},
    ],
    ids=str,
)
def test_bad_parameters_are_named(settings):
    with pytest.raises(ValueError, match=next(iter(settings)).split("__")[-1]):
        zs.SteinZetaTest().set_params(**settings).fit(X)


def test_zeros_are_counted_and_the_data_stay_as_they_were():
    data = np.array([7, 0, *X[:-1], 0])
    before = data.copy()
    with pytest.warns(zs.ZetasteinWarning, match="2 zeros"):
        fitted = zs.MLE().fit(data)
    assert (fitted.n_samples_, fitted.n_excluded_, fitted.s_) == (7, 2, pytest.approx(S))
    np.testing.assert_array_equal(data, before)


def test_counts_given_as_y_draw_a_warning_but_a_pipelines_y_does_not():
    values, counts = np.array([[1], [2], [3], [9]]), [700, 160, 70, 1]
    for fitted in (zs.MLE(), zs.KSTest(resampler=zs.ParametricBootstrap(9)), zs.ZetaRange()):
        with pytest.warns(zs.ZetasteinWarning, match="y, which is ignored.*sample_weight=counts"):
            fitted.fit(values, counts)
        make_pipeline(fitted).fit(values, counts)
        fitted.fit(values, [0, 1, 1, 0])
        fitted.fit(values, ["a", "b", "a", "b"])


@pytest.mark.parametrize(
    "graph", [nx.karate_club_graph(), *(nx.barabasi_albert_graph(n, 2, 0) for n in (100, 5000))]
)
def test_a_degree_histogram_gets_advice_that_gives_the_right_fit(graph):
    h = nx.degree_histogram(graph)
    with pytest.warns(zs.ZetasteinWarning, match=r"fit\(range\(len\(h\)\), sample_weight=h\)"):
        zs.MLE().fit(h)
    degrees = sorted(degree for _, degree in graph.degree)
    fitted = zs.MLE(xmin=degrees[0])
    assert fitted.fit(range(len(h)), sample_weight=h).s_ == fitted.fit(degrees).s_


def test_lists_with_zeros_are_no_histograms():
    for x in zs.Zeta(1.7).rvs((300, 60), random_state=0) - 1:
        assert not resembles_histogram(x) and not resembles_histogram(np.sort(x)[::-1])


def test_ranks_as_values_draw_a_warning():
    frequencies = np.sort(zs.Zeta(2).rvs(500, random_state=0))[::-1]
    with pytest.warns(zs.ZetasteinWarning, match="look like ranks"):
        zs.MLE().fit(range(1, 501), sample_weight=frequencies)
    huge = np.random.default_rng(0).multinomial(10**9, zs.Zeta(2, xmax=50).pmf(range(1, 51)))
    assert zs.MLE(xmax=50).fit(range(1, 51), sample_weight=huge).s_ == pytest.approx(2, abs=1e-3)
