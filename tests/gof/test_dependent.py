"""Whatever states a confidence allows for dependence.

A sample in which each observation stands four times tells just what it tells once.
"""

import pickle

import numpy as np
import pytest
from scipy import stats
from sklearn.model_selection import GridSearchCV

import zetastein as zs
from benchmarks.processes import PROCESSES
from tests.support import ESTIMATORS, OTHER_FAMILIES, TESTS, bootstrap, unwarned
from zetastein.estimators.closeness import BinTotals
from zetastein.sample.validation import as_table

ONCE = zs.Lerch(2, v=0.12).rvs(3000, random_state=0)
COPIES = np.repeat(ONCE, 4)
FOURFOLD = {
    "series": zs.Ordered(COPIES),
    "clusters": zs.Clustered(np.tile(ONCE, 4), np.tile(np.arange(ONCE.size), 4)),
}
CLUSTERS = FOURFOLD["clusters"]
either = pytest.mark.parametrize("x", FOURFOLD.values(), ids=FOURFOLD)


def draw(process, n, seed=0, distribution=None):
    return PROCESSES[process](distribution or zs.Zeta(2), n, np.random.default_rng(seed))


@either
@pytest.mark.parametrize("estimator", [*ESTIMATORS[:3], *map(zs.MLE, ["cutoff", "lognormal"])])
def test_estimates_stay_and_their_errors_are_those_of_one_copy(x, estimator):
    once = estimator.fit(ONCE).standard_errors_
    plain = estimator.fit(np.sort(COPIES)).params_
    assert estimator.fit(x).params_ == plain
    assert estimator.design_effect_ == pytest.approx(4, rel=0.15)
    assert estimator.standard_errors_ == pytest.approx(once, rel=0.12)


def test_an_interval_from_few_clusters_is_students():
    x = draw("clusters of 20", 600)
    fitted = zs.MLE().fit(x)
    margin = stats.t.ppf(0.95, 29) * fitted.standard_error_
    assert fitted.confidence_interval(0.9) == pytest.approx(
        (fitted.s_ - margin, fitted.s_ + margin)
    )


# KSD is a U-statistic, which pairs each copy with the others and so is another statistic.
@pytest.mark.parametrize(
    "test", [*(t for t in TESTS if not isinstance(t, zs.KSDTest)), zs.OmnibusZetaTest()], ids=repr
)
def test_p_values_are_those_of_one_copy(test):
    test = zs.GridSearchTest(test, {}, resampler=bootstrap(999))
    with unwarned():
        once, copied = (test.fit(x).pvalue_ for x in (ONCE, CLUSTERS))
    assert copied == pytest.approx(once, abs=0.07)
    assert test.design_effect_ == pytest.approx(4, rel=0.01)


def test_the_limit_distribution_is_scaled():
    test = zs.SteinZetaTest(resampler=zs.AsymptoticNull())
    once, copied = (test.fit(x).pvalue_ for x in (ONCE, CLUSTERS))
    assert copied == pytest.approx(once, rel=0.01)


@pytest.mark.parametrize("process", ["AR(1), ρ = 0.9", "repeated half the time"])
@pytest.mark.parametrize("estimator", [zs.MLE(), zs.MLE(xmin=zs.Top(0.3)), zs.FixedExponent(2)])
def test_the_level_is_kept_where_a_plain_list_loses_it(process, estimator):
    def rejects(x, seed):
        resampler = zs.ParametricBootstrap(39, random_state=seed)
        return zs.OmnibusZetaTest(estimator=estimator, resampler=resampler).fit(x).reject_

    samples = [draw(process, 2000, seed) for seed in range(80)]
    with unwarned():
        assert sum(map(rejects, samples, range(80))) <= stats.binom.ppf(0.995, 80, 0.05)
        assert sum(rejects(x.values, seed) for seed, x in enumerate(samples[:40])) > 8


@pytest.mark.parametrize(
    "estimator",
    [*map(zs.MLE, OTHER_FAMILIES), zs.MLE(xmin="auto"), zs.MLE(xmax="auto"), *ESTIMATORS[4:]],
    ids=repr,
)
def test_every_estimator_and_a_users_resampler_take_a_series(estimator):
    class ByInversion(zs.Resampler):
        def resample(self, distribution, n, rng):
            sizes.append(n)
            return distribution.rvs(n, rng)

    sizes, x = [], draw("each value thrice", 1500)
    with unwarned():
        test = zs.OmnibusZetaTest(estimator=estimator, resampler=ByInversion(19, random_state=0))
        test.fit(x).summary()
    assert 2.4 < test.design_effect_ < 4
    assert np.mean(sizes[:19]) == pytest.approx(test.n_samples_ / test.design_effect_, rel=0.25)


def test_the_bound_does_not_apply():
    flat = np.random.default_rng(0).integers(1, 50, 5000)
    test = zs.OmnibusZetaTest(resampler=zs.SequentialBootstrap(random_state=0))
    assert test.fit(flat).summary().pvalue_is_bound
    assert test.fit(zs.Ordered(flat)).reject_ and not test.summary().pvalue_is_bound
    assert (
        not zs.TailProfile(random_state=0).fit(zs.Ordered(flat)).results_["pvalue_is_bound"].any()
    )


@either
def test_intervals_and_ranges_are_those_of_one_copy(x):
    def width(sample):
        return np.ptp(zs.bootstrap_intervals(sample, zs.MLE(), random_state=0).s)

    assert width(x) == pytest.approx(width(ONCE), rel=0.15)
    once, copied = (zs.ZetaRange().fit(each).misfit(1, 31) for each in (ONCE, x))
    assert np.log(copied.high) == pytest.approx(np.log(once.high), rel=0.15)


def test_a_marginal_comparison_is_resampled_as_one_copy_is():
    once, copied = (zs.compare(x, "mandelbrot")["mandelbrot"].pvalue for x in (ONCE, CLUSTERS))
    assert 0.001 < once < 0.1 and abs(copied - once) < 3 * np.sqrt(2 * once / 499)


def test_comparisons_are_those_of_one_copy(monkeypatch):
    # Without the resamples that check a marginal p-value, whose error exceeds this tolerance.
    monkeypatch.setattr("zetastein.studies.comparison.compare._MARGINAL", (1, 1))
    once, copied = (
        zs.compare(x, ["geometric", "yule_simon", "mandelbrot"]) for x in (ONCE, CLUSTERS)
    )
    for name in once:
        assert copied[name].pvalue == pytest.approx(once[name].pvalue, rel=0.1, abs=1e-4)
    assert copied["geometric"].statistic == pytest.approx(once["geometric"].statistic, rel=1e-3)
    assert "12,000 observations count as about 3,000" in " ".join(str(copied).split())


@pytest.mark.parametrize("method", ["chi-square", "bootstrap"])
def test_equal_exponents_are_tested_as_on_one_copy(method):
    other = zs.Zeta(1.98).rvs(2000, random_state=1)
    with unwarned():
        once, copied, plain = (
            zs.compare_exponents([x, other], method=method, n_resamples=1999, random_state=0)
            for x in (ONCE, CLUSTERS, np.sort(COPIES))
        )
    assert copied.statistic == pytest.approx(once.statistic, rel=0.1)
    assert copied.pvalue == pytest.approx(once.pvalue, abs=0.04)
    assert copied.pooled_s == plain.pooled_s
    # The pooled s is close to a mean of the two, with the weights 6/7 and 1/7.
    errors = [each.standard_error_ for each in copied.estimators.values()]
    error = np.hypot(6 / 7 * errors[0], errors[1] / 7)
    assert np.ptp(copied.pooled_interval) == pytest.approx(2 * 1.96 * error, rel=0.02)


def test_the_bands_of_plots_are_those_of_one_copy():
    def widths(x):
        fitted = zs.MLE().fit(x)
        band = zs.plotting.plot_fit(fitted).collections[0].get_paths()[0].vertices
        lines = zs.plotting.plot_counts(fitted).collections[0].get_segments()
        paths = zs.plotting.plot_process(zs.SteinZetaTest(resampler=bootstrap(9)).fit(x))
        process = paths.collections[0].get_paths()[0].vertices[:, 1]
        zs.plotting.style.pyplot().close("all")
        n = fitted.n_samples_
        return (
            np.ptp(band[band[:, 0] == 3, 1]),
            np.ptp(lines[0][:, 1]) / n,
            np.ptp(process) / n**0.5,
        )

    assert widths(CLUSTERS) == pytest.approx(widths(ONCE), rel=0.15)


def test_summaries_say_what_the_observations_are_worth_and_survive_a_pickle():
    test = zs.KSTest(resampler=bootstrap()).fit(CLUSTERS)
    test = pickle.loads(pickle.dumps(test))
    said = "12,000 observations count as about 3,000 independent ones for the estimate, and 3,000"
    assert said in " ".join(str(test.summary()).split())
    figures = test.summary().to_dict()
    assert figures["design_effect"] == test.design_effect_
    assert figures["estimate_design_effect"] == test.estimator_.design_effect_
    for fitted in (zs.ZetaRange(), zs.TailProfile(zs.KSTest(resampler=bootstrap(19)))):
        with unwarned():
            assert "count as about 3,000" in " ".join(str(fitted.fit(CLUSTERS).summary()).split())
    assert test.fit(ONCE).design_effect_ == 1 and "dependence" not in str(test.summary())


@pytest.mark.parametrize("fitted", [zs.MLE(), zs.KSTest(resampler=bootstrap(19)), zs.ZetaRange()])
def test_an_unsure_correction_is_warned_of(fitted):
    with pytest.warns(zs.ZetasteinWarning, match="Too few clusters.*weigh as 10.0"):
        fitted.fit(draw("clusters of 20", 200))
    with pytest.warns(zs.ZetasteinWarning, match="weigh as 4.0"):
        fitted.fit(zs.Clustered(ONCE, np.maximum(np.arange(3000), 1499)))
    for x in (draw("slow regimes", 1000), zs.Ordered(np.roll(np.sort(ONCE), 1))):
        with pytest.warns(zs.ZetasteinWarning, match="too short for its memory"):
            fitted.fit(x)


def test_a_tail_that_comes_in_a_few_bursts_is_warned_of():
    x = draw("max-autoregressive, 0.7", 1500, seed=1)
    zs.MLE().fit(x)
    with pytest.warns(
        zs.ZetasteinWarning, match=f"its {(x.values >= 8).sum()} values of 8 or more"
    ):
        zs.MLE(xmin=8).fit(x)
    for seed in range(10):
        with pytest.warns(zs.ZetasteinWarning, match="too short for its memory"):
            zs.MLE().fit(draw("Metropolis, steps of 1", 20_000, seed))


def test_equal_values_claim_no_more_than_their_clusters_show():
    clustered = zs.MLE().fit(zs.Clustered([1] * 3000, np.arange(3000) // 100))
    assert clustered.confidence_interval() == zs.MLE().fit([1] * 30).confidence_interval()


def test_a_pipeline_takes_its_rows_as_a_series():
    check = zs.ModelCheck(zs.KSTest(resampler=bootstrap()), on_reject="ignore")
    with pytest.warns(zs.ZetasteinWarning, match="use ordered=True"):
        check.fit(COPIES[:, None])
    check.set_params(ordered=True).fit(COPIES[:, None])
    assert check.pvalues_[0] == check.test.fit(FOURFOLD["series"]).pvalue_


@either
def test_scikit_learn_splits_a_sample_without_losing_its_dependence(x):
    def effect(fitted, X, y=None):
        return fitted.design_effect_

    search = GridSearchCV(zs.MLE(), {"family": ["zeta"]}, scoring=effect, cv=4).fit(x)
    assert search.best_score_ > 2.5
    assert search.best_estimator_.score_samples(x).shape == (x.n,)


def cluster_effect(f, labels):
    totals, shares = np.bincount(labels, f - f.mean()), np.bincount(labels) / f.size
    return max((totals**2 / (1 - shares)).sum() / (f.size * f.var()), 1)


@pytest.mark.parametrize(
    "x",
    [
        draw("clusters of 20", 4000, distribution=zs.Zeta(1.3)),
        zs.Clustered(np.repeat(zs.Zeta(1.3).rvs(800, random_state=0), 5), np.arange(4000) // 20),
    ],
    ids=["one effect leads", "all are alike"],
)
def test_the_effect_of_a_test_follows_its_definition(x):
    logs, quantiles = np.log(x.values), [0.25, 0.5, 0.75, 0.875, 0.94, 0.97]
    cuts = np.quantile(x.values, quantiles, method="inverted_cdf")
    shapes = [logs**2, *(1.0 * (x.values > cut) for cut in cuts)]
    left = [f - np.polyval(np.polyfit(logs, f, 1), logs) for f in shapes]
    effects = [cluster_effect(f, x.clusters) for f in left]
    expected = max(np.mean(effects), max(effects) / (1 + 1.25 * np.sqrt(2 / 199)))
    test = zs.KSTest(resampler=bootstrap(19)).fit(x)
    assert test.design_effect_ == pytest.approx(expected, rel=1e-9)
    assert test.estimator_.design_effect_ == pytest.approx(cluster_effect(logs, x.clusters))


def test_each_bin_of_a_range_has_its_own_effect():
    x = draw("clusters of 20", 4000, distribution=zs.Zeta(1.3, xmax=7))
    bins = np.log2(x.values).astype(int)
    effects = [cluster_effect(1.0 * (bins == j), x.clusters) for j in range(3)]
    totals = BinTotals(as_table(x), 0.95)
    assert [each.size for each in totals.effects[:3]] == pytest.approx(effects)
