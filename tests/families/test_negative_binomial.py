"""The negative binomial distribution, against scipy's and against its two edges."""

import numpy as np
import pytest
from scipy import optimize, special, stats

import zetastein as zs
from zetastein.families.core.parametric import ParametricDistributions
from zetastein.families.negative_binomial import NegativeBinomial


def fitted(x, xmin=0):
    return zs.MLE("negative_binomial", xmin).fit(x)


@pytest.mark.parametrize(("size", "mean"), [(0.1, 0.8), (2.5, 4), (0.7, 3e4), (400, 1e6), (9, 0.5)])
def test_the_fit_solves_the_textbook_equations(size, mean):
    x = stats.nbinom(size, size / (size + mean)).rvs(20_000, random_state=0)

    def score(r):
        return np.mean(special.digamma(x + r)) - special.digamma(r) - np.log1p(x.mean() / r)

    best, fit = optimize.brentq(score, size / 3, 9 * size), fitted(x)
    assert fit.params_ == pytest.approx({"size": best, "mean": x.mean()}, rel=1e-5)
    error = np.sqrt((x.mean() + x.mean() ** 2 / best) / x.size)
    assert fit.standard_errors_["mean"] == pytest.approx(error, rel=1e-4)
    r, m = fit.params_.values()
    distribution = stats.nbinom(r, r / (r + m))
    k = np.append(distribution.ppf([1e-9, 0.5]), distribution.isf(1e-12))
    for method in ("pmf", "sf", "cdf"):
        ours, theirs = (getattr(each, method)(k) for each in (fit.distribution_, distribution))
        np.testing.assert_allclose(ours, theirs, rtol=1e-7)


def test_too_little_variance_gives_the_poisson_distribution():
    x = stats.binom(10, 0.4).rvs(500, random_state=0)
    fit = fitted(x)
    assert fit.params_ == pytest.approx({"size": np.inf, "mean": x.mean()})
    assert "Poisson" in fit.boundary_
    assert fit.score(x) == pytest.approx(stats.poisson(x.mean()).logpmf(x).sum(), rel=1e-10)


def test_a_heavy_tail_from_1_gives_the_log_series():
    x = zs.Zeta(2.2).rvs(500, random_state=0)
    fit, series = fitted(x, xmin=1), zs.MLE("logseries").fit(x)
    assert fit.params_ == {"size": 0, "mean": 0}
    assert f"log-series distribution with z = {series.params_['z']:.6g}" in fit.boundary_
    assert fit.score(x) == pytest.approx(series.score(x), rel=1e-10)


def test_its_tail_functions_only_make_it_faster(monkeypatch):
    """As the guide for contributors says."""
    x = stats.nbinom(0.8, 0.01).rvs(300, random_state=0)
    test = zs.HenzeCvMTest(estimator=zs.MLE("negative_binomial", 2))
    with_tails = test.statistic(x)
    monkeypatch.setattr(NegativeBinomial, "log_sum", ParametricDistributions.log_sum)
    assert test.statistic(x) == pytest.approx(with_tails, rel=1e-5)
