"""Supports that start at 0."""

import numpy as np
import pytest
from scipy import optimize, stats

import zetastein as zs
from tests.support import TESTS, bootstrap, unwarned
from zetastein.cli import main

X = np.random.default_rng(0).negative_binomial(2, 0.5, 400)
FROM_ZERO = ["poisson", "geometric", "lognormal", "negative_binomial"]


def test_the_poisson_mean_is_the_mean_of_all_counts():
    fit = zs.MLE("poisson", xmin=0).fit(X)
    assert fit.params_["mean"] == pytest.approx(X.mean(), rel=1e-7)
    assert fit.standard_errors_["mean"] == pytest.approx((X.mean() / 400) ** 0.5, rel=1e-6)
    distribution, k = stats.poisson(X.mean()), np.arange(12)
    np.testing.assert_allclose(fit.distribution_.cdf(k), distribution.cdf(k), rtol=1e-6)
    np.testing.assert_allclose(
        fit.distribution_.stats("mvsk"), distribution.stats("mvsk"), rtol=1e-6
    )
    assert (fit.n_samples_, fit.n_excluded_, fit.distribution_.ppf(0.01)) == (400, 0, 0)


def test_the_lognormal_distribution_has_at_0_what_rounds_to_0():
    def loss(p):
        edges = np.log([np.maximum(X - 0.5, 1e-300), X + 0.5])
        return -np.log(np.diff(stats.norm.cdf(edges, *p), axis=0)).sum()

    best = optimize.minimize(loss, [0, 1], method="Nelder-Mead", tol=1e-10).x
    fit = zs.MLE("lognormal", xmin=0).fit(X)
    np.testing.assert_allclose(list(fit.params_.values()), best, rtol=1e-5)


@pytest.mark.parametrize("xmax", [None, 6])
@pytest.mark.parametrize("family", FROM_ZERO)
def test_draws_follow_the_distribution(family, xmax):
    distribution, k = zs.MLE(family, 0, xmax).fit(X).distribution_, np.arange(15)
    shares = (distribution.rvs(40_000, random_state=0)[:, None] <= k).mean(axis=0)
    assert np.abs(shares - distribution.pmf(k).cumsum()).max() < 2.2 / 200  # 1 in 10,000


@pytest.mark.parametrize("test", [*TESTS, zs.SteinZetaTest(gamma=1)], ids=repr)
def test_each_statistic_is_that_of_the_same_distribution_counted_from_1(test):
    """The geometric distribution is the same from any start."""
    with unwarned():
        at_0, at_1 = (
            type(test)(**test.get_params(deep=False) | {"estimator": zs.MLE("geometric", start)})
            .set_params(resampler=bootstrap(39))
            .fit(X + start)
            for start in (0, 1)
        )
    assert at_0.statistic_ == pytest.approx(at_1.statistic_, rel=1e-6)
    assert at_0.pvalue_ == at_1.pvalue_


@pytest.mark.parametrize("family", FROM_ZERO)
@pytest.mark.parametrize(
    "sample",
    [
        X,
        [0] * 30,
        [0] * 29 + [1],
        zs.Ordered(X),
        zs.Grouped([0, 1, 2, 4, 8], [0, 1, 3, 7, None], [90, 99, 99, 60, 9]),
    ],
    ids=["values", "all 0", "one 1", "series", "bins"],
)
def test_a_test_from_0_leaves_nothing_out(family, sample):
    with unwarned():
        test = zs.OmnibusZetaTest(estimator=zs.MLE(family, 0), resampler=bootstrap(19)).fit(sample)
    record = test.summary().to_dict()
    assert (record["n_zeros"], record["n_excluded"], record["smallest"]) == (0, 0, 0)
    assert 0 < test.pvalue_ <= 1 and "nan" not in str(test.summary())


def test_the_plot_counts_zeros_in_its_shares():
    fit = zs.MLE("geometric", xmin=0).fit(X)
    data, distribution = zs.plotting.plot_fit(fit).lines[:2]
    assert (data.get_xdata()[0], data.get_ydata()[0]) == (1, np.mean(X > 0))
    assert distribution.get_ydata()[0] == pytest.approx(fit.params_["z"])
    assert zs.plotting.plot_counts(fit).patches[0].get_height() == np.sum(X == 0)


def test_0_may_be_a_candidate():
    x = np.random.default_rng(1).poisson(2, 2000)
    distances = [zs.KSTest(estimator=zs.MLE("poisson", k)).statistic(x[x >= k]) for k in range(3)]
    np.testing.assert_allclose(zs.MLE("poisson", [0, 1, 2]).fit(x).scan_["distance"], distances)


def test_the_advice_on_zeros_suits_the_family():
    with pytest.warns(zs.DataWarning, match="use xmin=0") as heard:
        zs.MLE("poisson").fit(X)
    assert "add 1" not in str(heard[0].message)
    with pytest.warns(zs.DataWarning, match="add 1"):
        zs.MLE("yule_simon").fit(X)


@pytest.mark.parametrize("family", ["zeta", "cutoff", "weibull", "yule_simon", "logseries"])
def test_a_distribution_with_no_mass_at_0_cannot_start_there(family):
    with pytest.raises(ValueError, match="no mass at 0"):
        zs.MLE(family, xmin=0).fit(X)


def test_a_power_study_from_0_keeps_its_zeros():
    test = zs.KSTest(estimator=zs.MLE("poisson", 0))
    distributions = {"null": stats.poisson(1), "wider": stats.nbinom(1, 0.5)}
    study = zs.power_study({"ks": test}, distributions, n=200, n_replications=400, random_state=0)
    assert study.power[0, 0] < 0.1 and study.power[1, 0] > 0.9


def test_the_command_takes_xmin_0(tmp_path, capsys):
    np.savetxt(tmp_path / "eggs.txt", X, fmt="%d")
    assert main(["fit", str(tmp_path / "eggs.txt"), "--family", "poisson", "--xmin", "0"]) == 0
    assert f"mean = {X.mean():.6g}" in capsys.readouterr().out
