import numpy as np
import pytest
from scipy import optimize, stats

import zetastein as zs
from tests.support import DRAWN_ZETA, FOUR_BINS, in_one_line, unwarned

X = np.round(np.random.default_rng(0).lognormal(1.5, 0.8, 600)).clip(1).astype(int)
SURVIVAL = {
    "geometric": (lambda k, p: stats.geom.sf(k, *p), [0.2]),
    "poisson": (lambda k, p: stats.poisson.sf(k, *p), [6]),
    "yule_simon": (lambda k, p: stats.yulesimon.sf(k, *p), [1.5]),
    "lognormal": (lambda k, p: stats.norm.sf(np.log(k + 0.5), *p), [1, 1]),
    "weibull": (lambda k, p: np.exp(-((k / p[1]) ** p[0])), [1, 5]),
}


@pytest.mark.parametrize("xmax", [None, 20])
@pytest.mark.parametrize("name", SURVIVAL)
def test_rivals_match_a_literal_fit_and_vuongs_formula(name, xmax):
    sf, start = SURVIVAL[name]
    end = xmax or np.inf
    tail = X[(X >= 3) & (end >= X)]

    def logpmf(point):
        return np.log((sf(tail - 1, point) - sf(tail, point)) / (sf(2, point) - sf(end, point)))

    best = optimize.minimize(lambda p: -logpmf(p).sum(), start, method="Nelder-Mead", tol=1e-7)
    result = zs.compare(X, name, estimator=zs.MLE(xmin=3, xmax=xmax))
    gaps = result.estimator.score_samples(tail) - logpmf(best.x)
    assert result[name].log_likelihood == pytest.approx(-best.fun, abs=1e-4)
    assert result[name].aic == pytest.approx(2 * len(start) + 2 * best.fun, abs=1e-3)
    assert result[name].statistic == pytest.approx(gaps.mean() / stats.sem(gaps), abs=1e-3)


def test_nested_rivals_and_the_table():
    result = zs.compare(X)
    for name, degrees in (("cutoff", 1), ("mandelbrot", 1), ("lerch", 2)):
        gain = zs.MLE(name).fit(X).score(X) - zs.MLE().fit(X).score(X)
        assert result[name].pvalue == pytest.approx(
            stats.chi2.sf(2 * gain, degrees), abs=0, rel=1e-6
        )
    assert "boundary" in result["cutoff"].reference and "lognormal fits better" in str(result)
    assert result.to_frame().loc["poisson", "pvalue"] == result["poisson"].pvalue


@pytest.mark.parametrize("xmin", [1, "auto"])
@pytest.mark.parametrize("x", [[1] * 20, [1] * 20 + [2], [9] * 20 + [1, 10], [1, 3], [1, 10**15]])
def test_small_samples_give_no_nan(x, xmin):
    with unwarned():
        result = zs.compare(x, estimator=zs.MLE(xmin=xmin))
    assert len(result) == 8 and all(0 <= rival.pvalue <= 1 for rival in result.values())


def test_a_rival_that_nearly_coincides_with_zeta_does_not_win_on_a_tiny_gain():
    rival = zs.compare([1, 2], "yule_simon", sample_weight=[24, 6])["yule_simon"]
    assert rival.statistic < -1.96 and -2 * rival.log_likelihood_ratio < stats.chi2.ppf(0.95, 1)
    assert rival.pvalue == pytest.approx(stats.chi2.sf(-2 * rival.log_likelihood_ratio, 1))
    assert rival.verdict == "neither is favoured"
    x = stats.yulesimon(1.5).rvs(5000, random_state=0)
    assert zs.compare(x, "yule_simon")["yule_simon"].verdict == "yule_simon fits better"


def test_a_marginal_nested_verdict_is_checked_by_resampling():
    results = (zs.compare(x, "cutoff")["cutoff"] for x in zs.Zeta(2).rvs((80, 100), random_state=0))
    pairs = [(r, stats.chi2.sf(-2 * r.statistic, 1)) for r in results]
    checked = [(r, plain) for r, plain in pairs if "resamples" in r.reference]
    assert checked and all(1e-3 < plain < min(r.pvalue, 0.1) for r, plain in checked)
    assert all(r.pvalue == pytest.approx(plain) for r, plain in pairs if plain > 0.1)


def test_one_table_says_which_distribution_is_best_and_which_are_adequate():
    x = np.random.default_rng(0).geometric(0.2, 500)
    test = zs.KSTest(resampler=zs.ParametricBootstrap(199))
    result = zs.compare(x, ["geometric", "logseries"], test=test, random_state=0)
    alone = test.set_params(estimator=zs.MLE("geometric"), random_state=0).fit(x)
    assert result["geometric"].fit_pvalue == alone.pvalue_
    assert result["geometric"].parameters == pytest.approx({"z": 1 - 1 / x.mean()})
    assert result.fit_pvalue == result["logseries"].fit_pvalue == 1 / 200
    assert result.best == "geometric" and result.conclusion.endswith("them: geometric.")
    assert f"z = {1 - 1 / x.mean():.5g}" in str(result)
    result = zs.compare(x, "poisson", test=True, random_state=0)
    assert "None that was tested is adequate" in result.conclusion


@pytest.mark.parametrize("estimator", [zs.FixedExponent(3, xmin=2), zs.SteinMoments(xmin=2)])
def test_an_estimator_that_lends_only_its_support_is_warned_of(estimator):
    x = zs.Zeta(2).rvs(300, random_state=0)
    with pytest.warns(zs.ZetasteinWarning, match="plays no part|only the support"):
        result = zs.compare(x, "geometric", estimator=estimator)
    assert result.estimator.s_ == zs.MLE(xmin=2).fit(x).s_


def test_a_small_difference_of_aic_names_no_winner():
    x = zs.Zeta(2).rvs(2000, random_state=0)
    close, plain = zs.compare(x, ["geometric", "cutoff"]), zs.compare(x, "geometric")
    assert 0 < abs(close["cutoff"].aic - close.aic) < 2 and "is no better than" in close.conclusion
    assert "geometric" not in close.conclusion and "no better" not in plain.conclusion


def test_a_distribution_with_too_many_parameters_for_the_bins_has_no_pvalue_of_fit():
    with unwarned():
        result = zs.compare(FOUR_BINS, ["lerch", "geometric"], test=zs.KSTest(random_state=0))
    pvalues = {name: each["fit_pvalue"] for name, each in result.to_dict()["rivals"].items()}
    assert pvalues["lerch"] is None and pvalues["geometric"] < 0.01
    assert "too few bins for a test" in result.conclusion


def test_the_zeta_distributions_aic_in_a_comparison():
    result = zs.compare(DRAWN_ZETA, "geometric")
    aic = 2 - 2 * stats.zipf(result.estimator.s_).logpmf(DRAWN_ZETA).sum()
    assert result.aic == pytest.approx(aic) and f"{aic:.2f}" in in_one_line(result)
