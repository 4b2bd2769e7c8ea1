"""The scan, and that an objection's place and figures are the sample's own."""

import re

import numpy as np
import pytest
from scipy import stats

import zetastein as zs
from tests.support import TESTS, bootstrap, ideal, unwarned
from zetastein.gof.discrepancy import Departure, bin_starts


def said(summary):
    return "; ".join(part["objection"] for part in summary.parts if part["objects"])


def objection(x, test=None, **support):
    test = (test or zs.OmnibusZetaTest()).set_params(
        estimator=zs.MLE(**support), resampler=bootstrap(499)
    )
    with unwarned():
        summary = test.fit(x).summary()
    assert f"level: {summary.objection}" in summary.conclusion
    return summary


@pytest.mark.parametrize(
    "estimator",
    [zs.MLE(), zs.MLE(xmin=20), zs.MLE(xmax=300), zs.MLE("cutoff"), zs.MLE("mandelbrot")],
    ids=repr,
)
def test_the_scan_is_the_largest_deviance_over_its_bins(estimator):
    x = zs.Lerch(1.6, 0.998, 1).rvs(2000, random_state=0)
    fits, distribution = estimator.fit(x).get_fit().as_batch, estimator.distribution_
    x, starts = x[distribution.pmf(x) > 0], np.unique(bin_starts(fits))
    falls = distribution.sf(starts[:-1] - 1) / distribution.sf(starts[1:] - 1)
    wide = (np.diff(starts) > 5) & (x.size * distribution.sf(starts[1:]) > 3)
    assert wide.sum() > 4 and np.median(falls[wide]) == pytest.approx(2**0.5, rel=0.08)
    runs = [(a, b) for k in (1, 2, 4) for a, b in zip(starts, starts[k:], strict=False)]
    runs += [(a, np.inf) for a in (*starts[1:], x.max())]
    counts = np.array([np.sum((x >= a) & (x < b)) for a, b in runs])
    shares = np.array([distribution.sf(a - 1) - distribution.sf(b - 1) for a, b in runs])
    gains = stats.binom.logpmf(counts, x.size, counts / x.size) - stats.binom.logpmf(
        counts, x.size, shares
    )
    assert zs.ScanTest(estimator=estimator).statistic(
        zs.Lerch(1.6, 0.998, 1).rvs(2000, random_state=0)
    ) == pytest.approx(2 * gains.max())


@pytest.mark.parametrize("extra", [3, -1])
def test_a_bump_or_a_hole_is_placed_and_measured(extra):
    x = ideal(zs.Zeta(2.2, xmin=50), 1000)
    inside = (x >= 110) & (x <= 135)
    x = (
        np.append(x, np.repeat(x[inside], extra))
        if extra > 0
        else np.append(x[~inside], x[inside][::5])
    )
    summary = objection(x, xmin=50)
    pattern = r"values from (\d+) to (\d+) are ([\d.]+) times as common as the fit expects "
    pattern += r"\((\d+) against (\d+)\)"
    start, end, ratio, count, expected = map(
        float, re.fullmatch(pattern, summary.objection).groups()
    )
    mean = x.size * zs.Zeta(summary.fit.s, 50).pmf(np.arange(start, end + 1)).sum()
    assert (
        abs(start - 110) < 6 and abs(end - 135) < 6 and count == np.sum((x >= start) & (x <= end))
    )
    assert expected == round(mean) and ratio == pytest.approx(count / mean, rel=0.05)


@pytest.mark.parametrize(
    "test", [zs.OmnibusZetaTest(), zs.BENTest(), zs.KSTest(), TESTS[1]], ids=repr
)
def test_fours_turned_into_fives_are_found_there_and_nowhere_else(test):
    x = ideal(zs.Zeta(2), 12_000)
    x[np.flatnonzero(x == 4)[:400]] = 5
    summary = objection(
        x, test.__class__(**test.get_params(deep=False)), xmin=2 if test is TESTS[1] else 1
    )
    assert re.match("the value [45] is", summary.objection)
    for text in (summary.conclusion, said(summary)):  # A single test has no parts.
        assert not re.search("smallest values|[23] is too|ends too early", text)


def test_other_places_in_words():
    x = ideal(zs.Zeta(3, xmin=20), 400)
    assert objection(np.append(x, 17_880), xmin=20).objection.startswith(
        "values of 17,880 or more are"
    )
    cut = objection(ideal(zs.Zeta(1.5, xmax=100), 500))
    missing = 500 * zs.Zeta(cut.fit.s).sf(cut.fit.largest)
    assert f"or more never occur, where the fit expects {missing:.0f}" in cut.objection
    assert f"ends too early (at {cut.fit.largest}, with {missing:.0f} more expected)" in said(cut)
    ones = said(objection(np.append(ideal(zs.Zeta(1.5), 200), np.ones(300))))
    assert "the smallest values are too common" in ones and "bends up" in ones
    assert "bends down" in said(objection(ideal(zs.Lerch(2.3, v=2), 1000)))


@pytest.mark.parametrize(
    ("factor", "many", "common"), [(3, "many", "common"), (0.2, "few", "rare")]
)
def test_too_many_is_told_from_too_few(factor, many, common):
    values = np.arange(1, 2000)
    counts = np.rint(5000 * zs.Zeta(2).pmf(values) * np.where(values == 2, factor, 1))
    parts = [zs.KSTest(), zs.SteinZetaTest()]
    test = zs.OmnibusZetaTest(parts, estimator=zs.FixedExponent(2), resampler=bootstrap())
    with unwarned():  # So regular a table looks like ranks.
        test.fit(values, sample_weight=counts)
    ks, stein = (part["objection"] for part in test.summary().parts)
    gaps = np.cumsum(counts) / counts.sum() - zs.Zeta(2).cdf(values)
    end = np.abs(gaps).argmax()
    side = "many" if gaps[end] > 0 else "few"
    assert side != many and end == 0
    assert ks.startswith(f"too {side} values equal 1 ({counts[0]:,.0f} against")
    assert f"(2 is too {common})" in stein


def test_a_widest_gap_beyond_the_least_value_counts_all_up_to_it():
    x, distribution = np.sort(np.append(ideal(zs.Zeta(2), 2000), [2] * 200 + [1] * 300)), zs.Zeta(2)
    values = np.arange(1, 100)
    end = values[
        np.abs(np.searchsorted(x, values, "right") / x.size - distribution.cdf(values)).argmax()
    ]
    test = zs.OmnibusZetaTest([zs.KSTest()], estimator=zs.FixedExponent(2), resampler=bootstrap())
    figures = f"({np.sum(x <= end):,} against {x.size * distribution.cdf(end):,.0f})"
    assert end > 1
    assert said(test.fit(x).summary()) == f"too many values are {end} or less {figures}"


def test_weights_share_the_level():
    x, parts = zs.Lerch(2, v=0.3).rvs(300, random_state=0), [zs.KSTest(), zs.EarlyEndTest()]
    test = zs.OmnibusZetaTest(parts, weights=[3, 1], resampler=bootstrap(999)).fit(x)
    pooled = np.array([[part.statistic_, *part.null_distribution_] for part in test.tests_])
    least = (stats.rankdata(-pooled, method="max", axis=1) / [[3], [1]]).min(axis=0)
    assert np.mean(least < least[0]) < test.pvalue_ <= np.mean(least <= least[0])
    assert (
        zs.OmnibusZetaTest(parts, weights=[30, 10], resampler=bootstrap(999)).fit(x).pvalue_
        == test.pvalue_
    )
    for weights in ([1], [1, 0], [1, np.nan], 2):
        with pytest.raises(ValueError, match="weights"):
            zs.OmnibusZetaTest(parts, weights=weights).fit(x)


def test_the_scan_keeps_its_level_with_a_searched_end():
    test, distribution = zs.ScanTest(estimator=zs.MLE(xmax="auto")), zs.Zeta(2.5, xmax=1000)
    settings = {"method": "bootstrap", "n_resamples": 59, "n_replications": 500, "random_state": 0}
    with unwarned():
        size = zs.power_study(
            {"scan": test}, {"distribution": distribution}, n=30, **settings
        ).power.item()
    assert size < 0.05 + 3 * (0.05 * 0.95 / 500) ** 0.5


def test_a_misfit_of_the_least_value_is_named_there_and_not_as_all_the_rest():
    x = np.append(ideal(zs.Zeta(3), 2000), np.ones(900))
    test = zs.KSTest(estimator=zs.FixedExponent(3), resampler=bootstrap())
    assert test.fit(np.sort(x)).summary().objection.startswith("the value 1 is 1.06 times")


@pytest.mark.parametrize(
    ("observed", "expected", "words"),
    [
        (230, 100, "2.3 times as common as the fit expects (230 against 100)"),
        (3, 9.44, "0.32 times as common as the fit expects (3 against 9.4)"),
        (1_002_345, 1e6, "1.002 times as common as the fit expects (1,002,345 against 1,000,000)"),
        (12, 0.01, "1,200 times as common as the fit expects (12 against 0.01)"),
    ],
)
def test_a_ratio_has_the_digits_that_show_it(observed, expected, words):
    assert Departure(5, 9, observed, expected, 20).finding == f"values from 5 to 9 are {words}"
