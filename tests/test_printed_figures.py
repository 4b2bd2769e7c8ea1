"""Figures and words in summaries that no other test holds to an independent value."""

import re

import numpy as np
import pytest
from scipy import stats

import zetastein as zs
from tests.support import bootstrap, unwarned
from zetastein.gof.discrepancy import Departure

X = zs.Zeta(2).rvs(500, random_state=0)
BENT = zs.Lerch(2.3, v=2).rvs(1000, random_state=1)


def text(result):
    return " ".join(str(result).split())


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


def test_the_pvalue_line():
    limit = zs.SteinZetaTest(resampler=zs.AsymptoticNull()).fit(X)
    assert f"p-value: {limit.pvalue_:.4g} (limit law)" in text(limit.summary())
    least, usual = (zs.KSTest(resampler=bootstrap()).fit(x) for x in (BENT, X))
    assert "0.005 (Monte Carlo error 0.005; 199 resamples" in text(least.summary())
    assert "the least possible" in text(least.summary())
    assert "the least possible" not in text(usual.summary())


@pytest.mark.parametrize("family", ["zeta", "cutoff", "mandelbrot", "lerch"])
def test_the_estimate_line_has_the_familys_parameters(family):
    with unwarned():
        test = zs.KSTest(estimator=zs.MLE(family), resampler=bootstrap(1)).fit(BENT)
    shown, fitted = text(test.summary()), test.estimator_
    assert (f"z = {fitted.z_:.6g} (" in shown) == (family in ("cutoff", "lerch"))
    assert (f"v = {fitted.v_:.6g} by" in shown) == (family in ("mandelbrot", "lerch"))
    assert "given the support" not in shown


@pytest.mark.parametrize("support", [{"xmin": "auto"}, {"xmax": "auto"}])
def test_an_interval_on_a_searched_support_says_so(support):
    with unwarned():
        test = zs.KSTest(estimator=zs.MLE(**support), resampler=bootstrap(19)).fit(X)
    shown = text(test.summary())
    assert "counting the search" in shown and shown.count("95% interval") == 1


def test_classes_that_are_not_listed_are_counted():
    table = zs.Grouped(range(1, 41), [*range(1, 40), None], 5000 // np.arange(1, 41) ** 2)
    shown = text(zs.KSTest(resampler=bootstrap(19)).fit(table).summary())
    assert shown.count(", expected ") + int(re.search(r"and (\d+) more", shown)[1]) == 40


def test_a_wrong_exponent_is_told_from_an_unclear_fault():
    def fault(x, s):
        test = zs.OmnibusZetaTest(estimator=zs.FixedExponent(s), resampler=bootstrap(499))
        return test.fit(x).summary().fault

    assert (fault(X, 1.7), fault(X, 2.4), fault(BENT, 2)) == ("exponent", "exponent", "shape")


@pytest.mark.parametrize("x", [X, BENT], ids=["none rejected", "a body"])
def test_the_profiles_estimate_keeps_clear_of_the_first_tail_that_passes(x):
    summary = zs.TailProfile(zs.KSTest(), random_state=0).fit(x).summary()
    xmin, passed = summary.estimate["xmin"], next(r for r in summary.results if not r["reject"])
    assert xmin > passed["xmin"] and summary.estimate["s"] == zs.MLE(xmin=xmin).fit(x).s_
    n = np.sum(x >= xmin)
    assert f"{n} observations of {xmin} or more, the top {n / passed['n_tail']:.0%}" in text(
        summary
    )


def test_the_record_of_equal_exponents():
    samples = {"a": X, 7: X[:200], ("b", 1): X[200:]}
    record = zs.compare_exponents(samples, n_resamples=9).to_dict()
    assert record["degrees_of_freedom"] == 2
    assert [row["sample"] for row in record["samples"]] == ["a", 7, "('b', 1)"]


def test_the_zeta_laws_aic_in_a_comparison():
    result = zs.compare(X, "geometric")
    aic = 2 - 2 * stats.zipf(result.estimator.s_).logpmf(X).sum()
    assert result.aic == pytest.approx(aic) and f"{aic:.2f}" in text(result)


def test_bootstrap_intervals_of_a_cutoff():
    x = zs.Lerch(1.5, z=0.9).rvs(3000, random_state=0)
    low, high = zs.bootstrap_intervals(x, zs.MLE("cutoff"), n_resamples=99, random_state=0)["z"]
    assert 0.85 < low < zs.MLE("cutoff").fit(x).z_ < high < 0.95


def test_adjusted_pvalues_end_at_one():
    columns = np.column_stack([X] * 8)
    check = zs.ModelCheck(zs.KSTest(resampler=bootstrap())).fit(columns)
    assert 8 * check.pvalues_.min() > 1 and check.adjusted_pvalues_.tolist() == [1] * 8


@pytest.mark.parametrize(("x", "support"), [([2, 4] * 20, {}), ([10, 15] * 20, {"xmin": 7})])
def test_two_values_suffice_to_show_a_divisor(x, support):
    with pytest.warns(zs.ZetasteinWarning, match="multiple of"):
        zs.MLE(**support).fit(x)


def test_a_searched_start_is_never_called_late():
    x = np.sort(np.append([1] * 300, zs.Zeta(2.5, 40).rvs(300, random_state=0)))
    assert zs.MLE(xmin=zs.Top(300)).fit(x).xmin_ == 2


def test_only_an_unconfirmed_rejection_is_called_so():
    x = np.sort(
        np.append(np.repeat([1, 2, 3], [900, 100, 500]), zs.Zeta(2, 4).rvs(500, random_state=0))
    )
    with pytest.warns(zs.ZetasteinWarning, match="This rejection is not confirmed"):
        test = zs.KSTest(estimator=zs.MLE(xmin=[1, 3]), resampler=bootstrap()).fit(x)
    assert test.reject_ and not test.confirmed_


def test_the_standard_error_of_a_power():
    tests, laws = {"KS": zs.KSTest()}, {"geometric": zs.alternatives.Geom(3)}
    full = zs.power_study(
        tests, laws, n=50, n_replications=200, method="bootstrap", n_resamples=19, random_state=0
    )
    (power,), (error,) = full.power.flat, full.standard_error.flat
    assert 0.1 < power < 0.9 and error == pytest.approx((power * (1 - power) / 200) ** 0.5)
    with unwarned():
        quick = [
            zs.power_study(tests, laws, n_replications=500, random_state=seed) for seed in range(60)
        ]
    spread = np.std([study.power for study in quick], ddof=1)
    assert np.mean([study.standard_error for study in quick]) == pytest.approx(spread, rel=0.35)


def test_a_table_has_headings_for_its_first_row_and_column_alone():
    page = zs.ZetaRange().fit(X).summary()._repr_html_()
    rows = [re.findall("<(t[hd]) ", row) for row in re.findall("<tr>.*</tr>", page)]
    assert rows[:2] == [["th"] * 5, ["th", *["td"] * 4]] and rows[-1] == ["th", "td"]


def test_the_range_plot_shows_each_class_against_the_law():
    k = np.arange(1, 512)
    counts = np.rint(1e8 * k**-2.0 * np.select([k < 64, k < 128, k < 256], [1, 1e3, 1e-3], 1))
    above, below = zs.ZetaRange().fit(k, sample_weight=counts).plot().axes
    totals = np.add.reduceat(counts, 2 ** np.arange(9) - 1) / counts.sum()
    (x, shown), (_, ratios) = (ax.lines[0].get_data() for ax in (above, below))
    np.testing.assert_allclose(shown, totals[:6] / 2 ** np.arange(6))
    np.testing.assert_allclose(x, np.sqrt(2.0 ** np.arange(6) * (2 ** np.arange(1, 7) - 1)))
    np.testing.assert_allclose(ratios, 1, rtol=0.2)
    beyond = {
        (line.get_marker(), *line.get_xydata()[0])
        for line in below.lines
        if len(line.get_xdata()) and line.get_marker() in "^v"
    }
    low, high = below.get_ylim()
    assert sorted(beyond) == [("^", (64 * 127) ** 0.5, high), ("v", (128 * 255) ** 0.5, low)]


def test_classes_that_start_at_multiples_have_no_common_divisor():
    even = zs.Grouped([2, 4, 8, 16, 32], [3, 7, 15, 31, None], [520, 250, 120, 60, 50])
    assert zs.MLE(xmin=2).fit(even).n_samples_ == 1000  # A warning would be an error here.


@pytest.mark.parametrize(
    ("first", "family", "remedy"),
    [(0, "zeta", "add 1"), (0, "poisson", "xmin be 0"), (2, "zeta", None)],
)
def test_a_split_class_names_the_remedy_for_zeros(first, family, remedy):
    classes = zs.Grouped([first, 5, 9, 20], [4, 8, 19, None], [50, 20, 10, 5])
    with pytest.raises(ValueError, match="start of a class") as caught:
        zs.MLE(family).fit(classes)
    assert remedy in str(caught.value) if remedy else "at 0" not in str(caught.value)
