"""The families beside Lerch's, against scipy's distributions and plain sums."""

import pickle
import re

import mpmath
import numpy as np
import pytest
from scipy import stats

import zetastein as zs
from tests.support import IDEAL_ZETA, OTHER_FAMILIES, ideal, reference
from zetastein.families.pareto import GeneralisedPareto

SAMPLE = reference("families")[0]
SUPPORTS = [(1, None), (3, None), (2, 20)]


def fitted(family, xmin, xmax):
    if family == "negative_binomial":  # The reference sample would put it on an edge.
        return zs.MLE(family, xmin, xmax).fit(stats.nbinom(3, 0.4, 1).rvs(300, random_state=0))
    return zs.MLE(family, xmin, xmax).fit(SAMPLE["values"], sample_weight=SAMPLE["counts"])


def reaching(family, params, k, xmin):
    """P(X ≥ k) before the distribution is truncated to a support."""
    p = list(params.values())
    return {
        "lognormal": lambda: stats.norm.sf(np.log(k - 0.5), *p),
        "weibull": lambda: np.exp(-(((k - 1) / p[1]) ** p[0])),
        "generalised_pareto": lambda: stats.genpareto.sf(k - xmin, p[1], scale=p[0]),
        "geometric": lambda: p[0] ** k,
        "poisson": lambda: stats.poisson.sf(k - 1, *p),
        "yule_simon": lambda: stats.yulesimon.sf(k - 1, *p),
        "negative_binomial": lambda: stats.nbinom.sf(k - 1, p[0], p[0] / (p[0] + p[1])),
        "logseries": lambda: stats.logser.pmf(np.arange(5000, 0, -1), *p).cumsum()[-k],
    }[family]()


@pytest.mark.parametrize("support", SUPPORTS, ids=str)
@pytest.mark.parametrize("family", OTHER_FAMILIES)
def test_probabilities_and_draws_are_those_of_the_cut_distribution(family, support):
    (xmin, xmax), fit = support, fitted(family, *support)
    distribution, k = fit.distribution_, np.arange(xmin, 22)
    tails = reaching(family, fit.params_, k, support[0])
    tails = tails - (tails[-1] if xmax else 0)
    tails = tails / tails[0]
    np.testing.assert_allclose(distribution.sf(k - 1), tails, rtol=1e-9, atol=1e-15)
    np.testing.assert_allclose(distribution.pmf(k[:-1]), -np.diff(tails), rtol=1e-9)
    draws = distribution.rvs(40_000, random_state=0)
    shares = (draws[:, None] >= k).mean(axis=0)
    assert np.abs(shares - tails).max() < 2.2 / 200  # 1 in 10,000 by Kolmogorov's distribution
    assert pickle.loads(pickle.dumps(distribution)).pmf(5) == distribution.pmf(5)


@pytest.mark.parametrize("family", OTHER_FAMILIES)
def test_moments_and_entropy_are_plain_sums(family):
    distribution = fitted(family, 2, 5000).distribution_
    k = np.arange(2, 5001)
    plain = stats.rv_discrete(values=(k, distribution.pmf(k)))
    np.testing.assert_allclose(distribution.stats("mvsk"), plain.stats(moments="mvsk"), rtol=1e-7)
    assert distribution.entropy() == pytest.approx(plain.entropy(), rel=1e-9)
    assert distribution.median() == plain.median()


def test_the_tails_of_a_poisson_distribution_with_a_mean_of_a_million():
    fit = zs.MLE("poisson").fit([999_000, 1_001_000])
    assert fit.params_["mean"] == pytest.approx(1e6, rel=1e-9)
    for k in (1_000_500, 1_006_000, 1_020_000):
        with mpmath.workdps(120):
            exact = 1 - mpmath.gammainc(k + 1, fit.params_["mean"], regularized=True)
        assert fit.distribution_.sf(k) == pytest.approx(float(exact), rel=1e-8, abs=0)


@pytest.mark.parametrize(("mu", "sigma", "xmin"), [(1, 2, 1), (9, 0.02, 1), (0, 3, 500)])
def test_a_condensed_lognormal_sample_has_the_same_mean_terms(mu, sigma, xmin):
    x = np.rint(np.random.default_rng(0).lognormal(mu, sigma, 30_000))
    fits = zs.MLE("lognormal", max(xmin, x[x > 0].min())).fit(x[x > 0]).get_fit().as_batch
    plain = fits.batch.mean(fits.distributions.log_terms(fits.batch.values, fits.batch.row))
    assert fits.distributions.mean_terms_on(fits.batch)(fits.distributions) == pytest.approx(
        plain, abs=2e-9
    )


@pytest.mark.parametrize("rate", [1e-2, 1e-4, 1e-7])
@pytest.mark.parametrize(("s", "v"), [(0, 0), (1, 0), (1.5, -0.5), (4, 900), (30, 0)])
def test_interpolated_tails_of_a_cutoff_distribution_are_its_sums(s, v, rate):
    distribution, x = zs.Lerch(s, v=v, rate=rate), np.unique(np.geomspace(1, 3e4, 300).round())
    distributions, rows = distribution.as_batch(), np.zeros(x.size, dtype=int)
    np.testing.assert_allclose(
        distributions.reaching(x, rows, distribution.pmf(x)), distribution.sf(x - 1), rtol=1e-10
    )


@pytest.mark.parametrize(
    ("x", "support"),
    [
        (ideal(zs.Lerch(2.5, v=-4, xmin=5), 500), {"xmin": 5}),
        (ideal(zs.Zeta(-0.5, xmin=20, xmax=60), 500), {"xmin": 20, "xmax": 60}),
    ],
)
def test_the_exponent_of_a_weibull_limit_is_the_slope_of_its_tail(x, support):
    fitted = zs.MLE("weibull", **support).fit(x)
    k = support.get("xmax", 10**6)
    # A value takes the mass just below it.
    slope = np.diff(fitted.distribution_.logpmf([k - 1, k])) / np.diff(np.log([k - 1.5, k - 0.5]))
    fixed = re.search(r"exponent (-?\d+\.\d+)", fitted.boundary_)[1]
    assert float(fixed) == pytest.approx(-slope[0], abs=1e-4)


@pytest.mark.parametrize("xi", [0.25, 2])
def test_the_moments_of_a_generalised_pareto_distribution_end_at_one_over_xi(xi):
    one, zero = np.ones(1), np.zeros(1)
    distributions = GeneralisedPareto(one, np.inf * one, zero, xi * one, zero, one, one)
    far_out = np.array([1e12, 1e13])
    slope = np.diff(np.log10(distributions.sf(far_out, np.zeros(2, int))))
    assert distributions.tail_index == pytest.approx(-slope)


def test_a_fitted_distribution_shows_its_parameters_and_support():
    distribution = zs.MLE("geometric", xmin=2, xmax=9).fit(IDEAL_ZETA).distribution_
    assert repr(distribution) == f"geometric(z={distribution.params['z']!r}, xmin=2, xmax=9)"
