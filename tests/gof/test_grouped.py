"""Bins, a fixed exponent and equal exponents, against a 40-digit calculation and scipy."""

import math
import re

import numpy as np
import pytest
from scipy import optimize, stats
from scipy.special import zeta

import zetastein as zs
from tests.support import FOUR_BINS, TESTS, bootstrap, ideal, in_one_line, reference, unwarned

REFERENCE = reference("grouped")
STARTS = [1, 2, 3, 5, 10, 20, 50, 100]
FIRMS = zs.Grouped([1, 5, 10, 20, 50, 100], [4, 9, 19, 49, 99, None], [8650, 710, 330, 190, 60, 60])


def grouped(x, starts=STARTS):
    counts = np.histogram(x, [*starts, np.inf])[0]
    return zs.Grouped(starts, [*(start - 1 for start in starts[1:]), None], counts)


def bin_probabilities(distribution, data):
    return -np.diff(distribution.sf(data.lower - 1), append=0)


@pytest.mark.parametrize("case", REFERENCE["grouped"], ids=lambda case: case["name"])
def test_the_reference_tables(case):
    data, estimator = (
        zs.Grouped(case["lower"], case["upper"], case["counts"]),
        zs.MLE(xmin=case["xmin"]),
    )
    ks = zs.KSTest(estimator=estimator).statistic(data)
    found = estimator.fit(data).s_, estimator.standard_error_, estimator.score(data), ks
    expected = [case[key] for key in ("s", "standard_error", "log_likelihood", "ks")]
    assert found == pytest.approx(expected, rel=1e-7)


@pytest.mark.parametrize(
    ("lower", "upper", "counts", "message"),
    [
        ([1, 4], [4, 9], [1, 1], "1-4 and 4-9 overlap"),
        ([1, 5], [None, 9], [1, 1], "only the last may be open"),
        ([1, 7], [4, 9], [1, 1], "gap.*5-6"),
        ([4, 5], [1, 9], [1, 1], "reversed"),
        ([1, 5], [4], [1, 1], "one entry for every bin"),
        ([1, 5], [4.5, 9], [1, 1], "upper.*fractional"),
        ([1, 5], [4, 9], [1, -1], "counts.*negative"),
    ],
)
def test_bad_bins(lower, upper, counts, message):
    with pytest.raises(ValueError, match=message):
        zs.Grouped(lower, upper, counts)


@pytest.mark.parametrize(
    ("fittable", "data", "message"),
    [
        (zs.MLE(xmin=3), FIRMS, "start of a bin.*1, 5, 10"),
        (zs.MLE(xmin=[3, 4]), FIRMS, "start of a bin"),
        (zs.MLE(xmax=30), FIRMS, "end of a bin"),
        (zs.MLE(xmax="auto"), FIRMS, "open last bin"),
        (zs.MLE(xmin=100), FIRMS, "Too few bins"),
        (zs.KSTest(estimator=zs.MLE(xmin=50)), FIRMS, "Too few bins for a test"),
        (zs.KSTest(estimator=zs.MLE("cutoff", 20)), FIRMS, "at least 4"),
        (zs.MLE(), zs.Grouped([1, 5], [4, None], [0, 9]), "open last bin"),
        (zs.SteinZetaTest(), FIRMS, "needs exact values.*KSTest"),
        (zs.OmnibusZetaTest([zs.BENTest()]), FIRMS, "needs exact values"),
        (zs.SteinMoments(), FIRMS, "needs exact values.*MLE"),
        (zs.MinimumDistance(distance="stein"), FIRMS, "needs exact values"),
    ],
)
def test_what_bins_cannot_answer(fittable, data, message):
    with pytest.raises(ValueError, match=message):
        fittable.fit(data)


def test_bins_of_width_one_give_the_ungrouped_estimate_in_the_limit():
    x = zs.Zeta(2.5).rvs(2000, random_state=0)
    exact = zs.MLE().fit(x)
    ends = (5, 30, x.max() + 1)
    gaps = [abs(zs.MLE().fit(grouped(x, list(range(1, end + 1)))).s_ - exact.s_) for end in ends]
    assert gaps[0] > 1e-4 and gaps[-1] < 1e-10
    fine = zs.MLE().fit(grouped(x, list(range(1, 20_000))))
    assert fine.standard_error_ == pytest.approx(exact.standard_error_, rel=1e-5)


@pytest.mark.parametrize(
    ("family", "xmax"),
    [("cutoff", None), ("mandelbrot", None), ("lerch", None), ("zeta", 49), ("cutoff", 99)],
)
def test_grouped_fits_match_a_general_optimiser_and_its_information(family, xmax):
    x = zs.Lerch(1.6, 0.98, 1.5, xmax=xmax).rvs(20_000, random_state=0)
    data, free = (
        grouped(x),
        [0] + [1] * (family in ("cutoff", "lerch")) + [2] * (family in ("mandelbrot", "lerch")),
    )
    inside = data.lower <= (xmax or np.inf)

    def probabilities(point):
        s, rate, v = np.bincount(free, point, 3)
        return bin_probabilities(zs.Lerch(s, v=v, xmax=xmax, rate=abs(rate)), data)[inside]

    def loss(point):
        return -data.counts[inside] @ np.log(probabilities(point))

    best = optimize.minimize(loss, np.array([1.8, 0.02, 1])[free], method="Nelder-Mead", tol=1e-8)
    fitted = zs.MLE(family, xmax=xmax).fit(data)
    assert fitted.score(data) == pytest.approx(-best.fun, abs=1e-5)
    slopes = (
        np.array(
            [
                probabilities(best.x + h) - probabilities(best.x - h)
                for h in 1e-6 * np.eye(len(free))
            ]
        )
        / 2e-6
    )
    information = data.n * (slopes / probabilities(best.x)) @ slopes.T
    assert fitted.standard_error_ == pytest.approx(
        np.linalg.inv(information)[0, 0] ** 0.5, rel=1e-3
    )


def test_statistics_look_at_bin_ends_and_minimum_distance_minimises_them():
    data = grouped(zs.Lerch(2, v=1).rvs(300, random_state=0))

    def gaps(s):
        return np.cumsum(data.counts / data.n - bin_probabilities(zs.Zeta(s), data))

    s = zs.MLE().fit(data).s_
    p = bin_probabilities(zs.Zeta(s), data)
    assert zs.HenzeCvMTest().statistic(data) == pytest.approx(data.counts @ gaps(s) ** 2)
    assert zs.HenzeCvMTest("model").statistic(data) == pytest.approx(data.n * p @ gaps(s) ** 2)
    runs = [slice(i, i + k) for i in range(p.size) for k in (1, 2, 4, p.size) if i or k < p.size]
    counts, shares = (np.array([column[run].sum() for run in runs]) for column in (data.counts, p))
    deviances = stats.binom.logpmf(counts, data.n, counts / data.n) - stats.binom.logpmf(
        counts, data.n, shares
    )
    assert zs.ScanTest().statistic(data) == pytest.approx(2 * deviances.max())
    for distance, measure in (
        ("cvm", lambda s: data.counts @ gaps(s) ** 2),
        ("ks", lambda s: np.abs(gaps(s)).max()),
    ):
        found = zs.MinimumDistance(distance=distance).fit(data).s_
        assert measure(found) <= min(map(measure, np.linspace(1.2, 3, 300)))


def test_resamples_of_bins_match_binned_draws_and_billions_are_cheap():
    class Plain(zs.Resampler):
        def resample(self, distribution, n, rng):
            return stats.zipf(distribution.s).rvs(n, random_state=rng)

    data = grouped(zs.Zeta(2).rvs(200, random_state=0))
    nulls = [
        zs.KSTest(resampler=r).fit(data).null_distribution_
        for r in (bootstrap(3000), Plain(800, random_state=0))
    ]
    assert stats.ks_2samp(*nulls).pvalue > 1e-3
    counts = np.rint(1e12 * bin_probabilities(zs.Zeta(1.1), data))
    test = zs.OmnibusZetaTest(resampler=bootstrap()).fit(zs.Grouped(data.lower, data.upper, counts))
    assert test.s_ == pytest.approx(1.1) and test.pvalue_ > 0.99


def test_the_summary_shows_the_bins_and_the_parts_that_apply():
    summary = zs.OmnibusZetaTest(resampler=bootstrap()).fit(FIRMS).summary()
    expected = FIRMS.n * bin_probabilities(zs.Zeta(summary.fit.s), FIRMS)
    assert f"5-9: 710, expected {expected[1]:.1f}" in str(summary) and "100+: 60" in str(summary)
    assert [c["expected"] for c in summary.to_dict()["classes"]] == pytest.approx(expected)
    assert (
        len(summary.parts) == 2
        and "Cramer-von Mises" in summary.notes[0]
        and "Scan" in summary.notes[0]
    )


def test_thresholds_are_the_starts_of_bins():
    x = np.append(np.full(3000, 3), zs.Zeta(2, xmin=10).rvs(2000, random_state=0))
    data = grouped(x, [1, 5, 10, 20, 50, 100, 200, 500])
    searched = zs.KSTest(estimator=zs.MLE(xmin="auto"), resampler=bootstrap()).fit(data).estimator_
    distances = {
        a: zs.KSTest(estimator=zs.MLE(xmin=a)).statistic(data) for a in (1, 10, 20, 50, 100)
    }
    assert dict(
        zip(searched.scan_["xmin"], searched.scan_["distance"], strict=True)
    ) == pytest.approx(distances)
    assert searched.xmin_ == min(distances, key=distances.get)
    assert zs.MLE(xmin=zs.Top(1500)).fit(data).xmin_ == 20
    profile = zs.TailProfile(random_state=0).fit(data)
    assert set(profile.results_["xmin"]) <= set(data.lower) and profile.lowest_xmin_ == 10


@pytest.mark.parametrize("name", ["geometric", "poisson", "yule_simon", "lognormal", "weibull"])
def test_rivals_of_bins_match_a_literal_fit(name):
    from tests.comparison.test_compare import SURVIVAL, X

    (sf, start), data = SURVIVAL[name], grouped(X, [1, 3, 5, 8, 14])

    def logs(point):
        reaching = sf(data.lower - 1, point)
        return np.log(-np.diff(reaching, append=0) / reaching[0])

    best = optimize.minimize(
        lambda p: -data.counts @ logs(p), start, method="Nelder-Mead", tol=1e-8
    )
    assert zs.compare(data, name)[name].log_likelihood == pytest.approx(-best.fun, abs=1e-4)


@pytest.mark.parametrize("case", REFERENCE["stated"])
def test_a_fixed_exponent(case):
    data, fixed = (case["values"], None, case["counts"]), zs.FixedExponent(case["s"])
    ks = zs.KSTest(estimator=fixed).statistic(case["values"], case["counts"])
    test = zs.OmnibusZetaTest(estimator=fixed, resampler=bootstrap()).fit(*data)
    assert (ks, test.tests_[-1].statistic_) == pytest.approx(
        (case["ks"], case["likelihood_ratio"]), rel=1e-7
    )
    free, record = zs.MLE().fit(*data), test.summary().to_dict()
    assert (record["s"], record["s_stated"], record["standard_error"]) == (2, True, 0)
    assert (record["fitted_s"], record["fitted_interval"]) == (
        free.s_,
        list(free.confidence_interval()),
    )
    assert "s = 2, fixed" in str(test.summary()) and f"s = {free.s_:.6g} (95%" in str(
        test.summary()
    )


@pytest.mark.parametrize(
    ("distribution", "fault", "words"),
    [
        (zs.Zeta(1.7), "exponent", "The exponent is wrong"),
        (zs.Zeta(2, xmax=20), "shape", "The shape is wrong"),
        (zs.Zeta(2), None, "does not reject a Zeta distribution with s = 2"),
    ],
)
@pytest.mark.parametrize("bins", [False, True])
def test_a_wrong_exponent_is_told_from_a_wrong_shape(distribution, fault, words, bins):
    x = ideal(distribution, 1000)
    test = zs.OmnibusZetaTest(estimator=zs.FixedExponent(2), resampler=bootstrap())
    summary = test.fit(grouped(x) if bins else x).summary()
    assert summary.fault == fault and words in summary.conclusion


def test_nothing_is_refitted_under_a_fixed_exponent():
    tests = {
        i: test.__class__(**test.get_params() | {"estimator": zs.FixedExponent(2.5)})
        for i, test in enumerate(TESTS)
    }
    with unwarned():
        study = zs.power_study(
            tests, {"true": zs.Zeta(2.5)}, n=200, n_replications=4000, random_state=0
        )
        ones = zs.KSTest(estimator=zs.FixedExponent(2), resampler=bootstrap()).fit([1] * 50)
    assert (np.abs(study.power - 0.05) < 0.02).all()
    assert ones.reject_ and ones.statistic_ == pytest.approx(1 - 1 / zeta(2))


def test_the_limit_distribution_of_a_fixed_exponent_has_no_correction():
    x, fixed = zs.Zeta(2).rvs(3000, random_state=0), zs.FixedExponent(2)
    distribution = (
        zs.SteinZetaTest(estimator=fixed, resampler=zs.AsymptoticNull()).fit(x).null_distribution_
    )
    simulated = (
        zs.SteinZetaTest(estimator=fixed, resampler=bootstrap(2000)).fit(x).null_distribution_
    )
    assert stats.kstest(simulated[:300], distribution.cdf).pvalue > 1e-3
    assert (
        distribution.mean == pytest.approx(simulated.mean(), rel=0.1)
        and distribution.mean > zs.SteinLimitLaw(2).mean
    )


def test_a_fixed_exponent_on_two_bins_is_tested_alone():
    two = zs.Grouped([1, 2], [1, None], [900, 100])
    with unwarned():
        test = zs.KSTest(estimator=zs.FixedExponent(2), resampler=bootstrap()).fit(two)
    assert test.statistic_ == pytest.approx(0.9 - 6 / math.pi**2)
    assert test.summary().fault == "unclear"
    assert "too few bins to tell a wrong exponent" in test.summary().conclusion


def test_a_fit_to_one_bin_scores_no_other():
    one = zs.Grouped([1, 2, 5], [1, 4, None], [9, 0, 0])
    fitted = zs.MLE().fit(one)
    assert (fitted.score(one), fitted.score(FOUR_BINS)) == (0, -math.inf)
    assert zs.KSTest(resampler=bootstrap(19)).fit(one).pvalue_ == 1


def test_bins_that_are_not_listed_are_counted():
    table = zs.Grouped(range(1, 41), [*range(1, 40), None], 5000 // np.arange(1, 41) ** 2)
    shown = in_one_line(zs.KSTest(resampler=bootstrap(19)).fit(table).summary())
    assert shown.count(", expected ") + int(re.search(r"and (\d+) more", shown)[1]) == 40


@pytest.mark.parametrize(
    ("first", "family", "remedy"),
    [(0, "zeta", "add 1"), (0, "poisson", "xmin be 0"), (2, "zeta", None)],
)
def test_a_split_bin_names_the_remedy_for_zeros(first, family, remedy):
    bins = zs.Grouped([first, 5, 9, 20], [4, 8, 19, None], [50, 20, 10, 5])
    with pytest.raises(ValueError, match="start of a bin") as caught:
        zs.MLE(family).fit(bins)
    assert remedy in str(caught.value) if remedy else "at 0" not in str(caught.value)
