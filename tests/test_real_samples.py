"""Published samples, against figures from plfit, poweRlaw, powerlaw and direct summation."""

import json

import numpy as np
import pytest
from scipy import stats

import zetastein as zs
from tests.support import bootstrap, unwarned
from zetastein.cli import main

FROM_ONE = [
    ("words.txt", 18_855, 1.774810, 1.9672),
    ("terrorism.txt", 9101, 1.897458, 2.5006),
    ("weblinks.hist", 241_428_853, 1.727100, 61424),
    ("celegans-totaldegree.dat", 297, 1.336454, 0.0012707),
    ("karate-commented_dos.dat", 30, 1.545396, 0.30861),
    ("discrete_data.txt", 10_000, 1.966161, 72.97),
    ("route-views-degrees.csv", 3015, 1.981871, 22.168),
    ("glass-sizes.csv", 47, 2.075498, 0.10291),
]
SEARCHED = [
    ("words.txt", 7, 1.952728, 0.0082530),
    ("terrorism.txt", 12, 2.369947, 0.0176856),
    ("celegans-totaldegree.dat", 18, 3.29266, 0.0475996),
    ("karate-commented_dos.dat", 4, 2.76999, 0.101771),
    ("discrete_data.txt", 2, 2.58330, 0.0043295),
    ("route-views-degrees.csv", 4, 2.21359, 0.0108781),
]
SEARCH = zs.MLE(xmin="auto")


@pytest.fixture
def read(data_folder):
    with unwarned():
        yield lambda name, **options: zs.read_counts(data_folder / name, **options)


@pytest.mark.parametrize(("name", "n", "s", "statistic"), FROM_ONE)
def test_the_command_line_reads_and_fits_each_file(data_folder, capsys, name, n, s, statistic):
    assert main(["test", str(data_folder / name), "--test=stein", "--resamples=1", "--json"]) == 0
    record = json.loads(capsys.readouterr().out)
    assert (record["n"], round(record["s"], 6)) == (n, s)
    assert record["statistic"] == pytest.approx(statistic, rel=1e-4)


def test_the_workbook(read):
    data = read("glass-groups.xlsx", column="p", weights="count", shift=1)
    assert (data.values.tolist(), data.counts.tolist()) == ([1, 2, 3], [98, 1, 1])


@pytest.mark.parametrize(("name", "xmin", "s", "distance"), SEARCHED)
def test_thresholds(read, name, xmin, s, distance):
    test = zs.KSTest(estimator=SEARCH, resampler=bootstrap(1)).fit(read(name))
    assert (test.estimator_.xmin_, test.s_) == (xmin, pytest.approx(s, abs=1e-5))
    assert test.statistic_ == pytest.approx(distance, rel=2e-5)


@pytest.mark.parametrize(
    ("name", "test", "pvalue", "error"),
    [
        ("glass-sizes.csv", zs.SteinZetaTest(), 0.12, 0.02),
        # 0.757 ± 0.003 from 20,000 resamples by numpy's own sampler and a plain quadrature.
        ("celegans-totaldegree.dat", zs.SteinZetaTest(), 0.757, 0.02),
        ("words.txt", zs.SteinZetaTest(), 1 / 5001, 0),
        ("terrorism.txt", zs.SteinZetaTest(), 1 / 5001, 0),
        ("words.txt", zs.KSTest(estimator=SEARCH), 0.69, 0.03),
        ("terrorism.txt", zs.KSTest(estimator=SEARCH), 0.68, 0.03),
        ("celegans-totaldegree.dat", zs.OmnibusZetaTest(), 0, 0.001),
    ],
)
def test_pvalues(read, name, test, pvalue, error):
    assert abs(test.set_params(resampler=bootstrap(5000)).fit(read(name)).pvalue_ - pvalue) <= error


@pytest.mark.parametrize(
    ("name", "rival", "statistic", "error", "pvalue"),
    [
        ("words.txt", "geometric", 9.1, 0.05, 0),
        ("words.txt", "poisson", 4.45, 0.005, 9e-6),
        ("words.txt", "cutoff", -0.9064, 5e-5, 0.178),
        ("terrorism.txt", "lognormal", -0.278, 5e-4, 0.78),
        ("terrorism.txt", "geometric", 2.456, 2e-3, 0.014),
        ("terrorism.txt", "poisson", 1.81, 0.005, 0.070),
        ("terrorism.txt", "cutoff", -0.0770, 5e-5, 0.695),
    ],
)
def test_comparisons(read, name, rival, statistic, error, pvalue):
    result = zs.compare(read(name), rival, estimator=SEARCH)[rival]
    assert result.statistic == pytest.approx(statistic, abs=error)
    assert result.pvalue == pytest.approx(pvalue, rel=0.06, abs=1e-10)


def test_the_lognormal_of_words_climbs_past_where_powerlaw_packages_stop(read):
    """Their z of 0.40 ± 0.05 belongs to a less likely point on the same ridge."""
    data = read("words.txt")
    result = zs.compare(data, "lognormal", estimator=SEARCH)
    tail = np.repeat(data.values, data.counts)
    tail = tail[tail >= 7]
    log_sf = stats.norm(-236.58, 15.91).logsf  # poweRlaw 0.70.6
    below, above = log_sf(np.log(tail - 0.5)), log_sf(np.log(tail + 0.5))
    theirs = below + np.log(-np.expm1(above - below)) - log_sf(np.log(6.5))
    gaps = result.estimator.score_samples(tail) - theirs
    assert gaps.mean() / stats.sem(gaps) == pytest.approx(0.40, abs=0.05)
    assert result["lognormal"].log_likelihood > theirs.sum() and result["lognormal"].at_limit
    assert result["lognormal"].verdict == "neither is favoured"


def test_lerch_fits_of_words(read):
    data = read("words.txt")
    cutoff, shifted = zs.MLE("cutoff", xmin=7).fit(data), zs.MLE("mandelbrot").fit(data)
    assert (cutoff.s_, -np.log(cutoff.z_)) == pytest.approx((1.94398, 3.469e-5), rel=2e-4)
    assert (shifted.s_, shifted.v_) == pytest.approx((1.950743, 0.386356), abs=2e-6)
    assert shifted.score(data) == pytest.approx(-40081.477, abs=5e-4)
