import numpy as np
import pytest
from scipy import optimize, special, stats
from scipy.special import zeta
from sklearn.base import clone

import zetastein as zs
from tests.support import ESTIMATORS, bootstrap
from zetastein.families.lerch import exponent_fit
from zetastein.numerics.searches import minimise

VALUES, COUNTS = np.array([1, 2, 3, 4, 6, 11, 35]), np.array([55, 19, 9, 6, 4, 2, 1])


@pytest.mark.parametrize("estimator", ESTIMATORS, ids=repr)
@pytest.mark.parametrize(
    "distribution", [zs.Zeta(2.5), zs.Zeta(3, xmin=4), zs.Zeta(-0.5, 2, 30)], ids=repr
)
def test_estimates_and_standard_errors(estimator, distribution):
    estimator = clone(estimator).set_params(xmin=distribution.xmin, xmax=distribution.xmax)
    rng = np.random.default_rng(0)
    fits = [clone(estimator).fit(distribution.rvs(20_000, rng)) for _ in range(12)]
    errors, claimed = np.array([fit.s_ for fit in fits]) - distribution.s, fits[0].standard_error_
    assert 1e-3 < stats.chi2.cdf(errors.var() * 12 / claimed**2, 11) < 1 - 1e-3
    intervals = [fit.confidence_interval(0.999) for fit in fits[:2]]
    assert all(low < distribution.s < high for low, high in intervals)


def hellinger(distribution):
    return -np.sqrt(COUNTS * distribution.pmf(VALUES)).sum()


@pytest.mark.parametrize(
    ("name", "test"),
    [
        ("cvm", zs.HenzeCvMTest()),
        ("ks", zs.KSTest()),
        ("stein", zs.SteinZetaTest()),
        ("hellinger", 0),
    ],
)
def test_minimum_distance_is_the_least_on_a_fine_grid(name, test):
    def distance(s):
        return test.sample_statistic(VALUES, COUNTS, zs.Zeta(s)) if test else hellinger(zs.Zeta(s))

    s = zs.MinimumDistance(distance=name).fit(VALUES, sample_weight=COUNTS).s_
    assert distance(s) <= min(map(distance, [*np.linspace(1.05, 5, 150), s - 1e-4, s + 1e-4]))


def test_stein_moments_solve_their_equation():
    def balance(s):
        death = np.where(VALUES > 1, (VALUES / np.maximum(VALUES - 1, 1)) ** s, 0)
        return COUNTS @ (np.sqrt(VALUES) - death * np.sqrt(VALUES - 1))

    fitted = zs.SteinMoments(function=np.sqrt).fit(VALUES, sample_weight=COUNTS)
    assert fitted.s_ == pytest.approx(optimize.brentq(balance, 1.01, 9), rel=1e-9)


@pytest.mark.parametrize("family", ["cutoff", "mandelbrot", "lerch"])
def test_lerch_fits_are_as_likely_as_a_general_optimiser_finds(family):
    x = zs.Lerch(1.6, 0.99, 1.5).rvs(3000, random_state=0)
    values, counts = np.unique(x, return_counts=True)
    k = np.arange(1, 20_001)

    def loss(point):
        s, rate, v = point[0], np.exp(point[1]) * (family != "mandelbrot"), point[2]
        v *= family != "cutoff"
        if v <= -1 or (not rate and s <= 1):
            return np.inf
        total = ((k + v) ** -s * np.exp(-rate * k)).sum() if rate else zeta(s, 1 + v)
        return counts @ (s * np.log(values + v) + rate * values) + x.size * np.log(total)

    best = optimize.minimize(loss, [1.6, -4.5, 1], method="Nelder-Mead", tol=1e-9)
    assert zs.MLE(family).fit(x).score(x) == pytest.approx(-best.fun, abs=1e-5)


def test_boundaries_and_ridges_are_reported():
    heavy = zs.MLE("cutoff").fit([1, 2, 10**6], sample_weight=[90, 5, 5])
    assert heavy.z_ == 1 and "z = 1" in heavy.boundary_
    geometric = zs.MLE("mandelbrot").fit([1, 2, 3, 4], sample_weight=[30, 30, 20, 10])
    assert "ridge" in geometric.boundary_ and geometric.standard_error_ == np.inf


def test_a_sample_on_one_end_has_an_exact_one_sided_interval():
    fitted = zs.MLE().fit([1] * 30)
    low, high = fitted.confidence_interval()
    assert fitted.s_ == high == np.inf
    assert zeta(low) ** -30 == pytest.approx(0.025)
    low, high = zs.MLE(xmax=2000).fit([2000] * 5).confidence_interval()
    assert low == -np.inf and zs.Zeta(high, xmax=2000).pmf(2000) ** 5 == pytest.approx(0.025)


def test_only_likelihood_fits_the_lerch_families():
    with pytest.raises(ValueError, match=r"Use MLE\(family='cutoff'\)"):
        zs.MinimumDistance("cutoff").fit(VALUES)


def test_a_truncated_sample_is_rejected_and_then_recovered():
    x = zs.Zeta(1.5, xmax=100).rvs(10_000, random_state=0)
    assert zs.OmnibusZetaTest(resampler=bootstrap()).fit(x).reject_
    for xmax in (100, "auto"):
        fitted = zs.MLE(xmax=xmax).fit(x)
        assert fitted.xmax_ == 100 and abs(fitted.s_ - 1.5) < 4 * fitted.standard_error_


@pytest.mark.parametrize("estimator", ESTIMATORS, ids=repr)
def test_estimate_gives_what_fit_gives(estimator):
    x = zs.Zeta(1.8, xmin=2, xmax=90).rvs(300, random_state=0)
    fitted = clone(estimator).set_params(xmin=2, xmax=90).fit(x)
    assert estimator.estimate(*np.unique(x, return_counts=True), 2, 90) == fitted.s_


def test_a_search_that_ends_on_its_grid_has_not_converged():
    centres, grid = np.array([0.3, -9, 9]), np.tile(np.linspace(-2, 2, 5), (3, 1))
    found, converged = minimise(lambda x, rows: (x - centres[rows]) ** 2, grid, 1e-8)
    assert found == pytest.approx([0.3, -2, 2]) and converged.tolist() == [True, False, False]


def test_the_table_of_exponents_solves_the_likelihood_equation():
    exponent_fit._solutions_from_one.cache_clear()
    s, step = np.array([1.02, 1.5, 2, 4, 12]), 1e-6
    mean_log = (np.log1p(special.zetac(s - step)) - np.log1p(special.zetac(s + step))) / (2 * step)
    tabulated = 1 + np.exp(exponent_fit._solutions_from_one()(np.log(mean_log)))
    np.testing.assert_allclose(tabulated, s, rtol=1e-8)
