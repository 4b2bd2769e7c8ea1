import numpy as np
import pytest
from scipy import stats

import zetastein as zs
from tests.support import bootstrap, reference
from zetastein.resampling.quadratic_form import QuadraticForm


@pytest.mark.parametrize("case", reference("limit_law"), ids=lambda c: f"{c['s']}-{c['beta']}")
def test_reference_figures(case):
    distribution = zs.SteinLimitLaw(case["s"], case["beta"])
    assert distribution.mean == pytest.approx(case["mean"], rel=1e-6)
    np.testing.assert_allclose(distribution.eigenvalues[:2], case["eigenvalues"][:2], rtol=1e-6)
    for level, critical in case["critical_value"].items():
        assert distribution.critical_value(float(level)) == pytest.approx(critical, rel=1e-6)


@pytest.mark.parametrize("level", [0.9, 0.05, 1e-6, 1e-12, 1e-40])
def test_tails_keep_their_relative_accuracy(level):
    assert QuadraticForm(np.full(3, 0.5)).sf(stats.chi2.isf(level, 3) / 2) == pytest.approx(
        level, rel=1e-7, abs=0
    )
    # Two pairs of equal weights are a sum of two exponentials.
    x = -2 * np.log(level)
    exact = (np.exp(-x / 2) - 0.1 * np.exp(-x / 0.2)) / 0.9
    assert QuadraticForm(np.array([1, 1, 0.1, 0.1])).sf(x) == pytest.approx(exact, rel=1e-7, abs=0)


def test_the_kernel_matches_its_definition():
    s, k = 1.3, np.arange(2.0, 51)
    p = k**-s / (k**-s).sum()

    def h(t, s=s):
        return (1 - t) * t ** (k - 2) * ((k > 2) * (k / (k - 1)) ** s - (k < 50) * t)

    def slope(t):
        return p @ (h(t, s + 1e-5) - h(t, s - 1e-5)) / 2e-5

    information = p @ np.log(k) ** 2 - (p @ np.log(k)) ** 2
    expected = p @ (h(0.3) * h(0.8)) - slope(0.3) * slope(0.8) / information
    assert zs.SteinLimitLaw(s, xmin=2, xmax=50).covariance(0.3, 0.8) == pytest.approx(expected)


@pytest.mark.parametrize(
    ("distribution", "settings"),
    [
        (zs.Zeta(2), {}),
        (zs.Zeta(2.5, xmin=3), {"gamma": 2, "beta": 0}),
        (zs.Zeta(0.7, xmax=30), {}),
        (zs.Zeta(2.5), {"weight": np.exp}),
    ],
    ids=str,
)
def test_the_limit_agrees_with_the_bootstrap_at_large_n(distribution, settings):
    x = distribution.rvs(20_000, random_state=0)
    test = zs.SteinZetaTest(
        estimator=zs.MLE(xmin=distribution.xmin, xmax=distribution.xmax), **settings
    )
    null = test.set_params(resampler=bootstrap(4000)).fit(x).null_distribution_
    test.set_params(resampler=zs.AsymptoticNull()).fit(x)
    levels = np.array([0.8, 0.5, 0.2, 0.05, 0.01])
    edges = [test.null_distribution_.critical_value(level) for level in levels]
    observed = np.bincount(np.searchsorted(edges, null))
    assert stats.chisquare(observed, -null.size * np.diff([1, *levels, 0])).pvalue > 1e-3
    assert test.pvalue_ == pytest.approx(np.mean(null >= test.statistic_), abs=0.03)


@pytest.mark.parametrize(
    "test",
    [
        zs.KSTest(),
        zs.OmnibusZetaTest(),
        zs.SteinZetaTest(gamma=3.5),
        zs.SteinZetaTest(estimator=zs.SteinMoments()),
        zs.SteinZetaTest(estimator=zs.MinimumDistance(distance="stein")),
        zs.SteinZetaTest(estimator=zs.MLE("cutoff")),
        zs.SteinZetaTest(estimator=zs.MLE(xmin="auto")),
        zs.SteinZetaTest(estimator=zs.MLE(xmax="auto")),
    ],
    ids=repr,
)
def test_what_the_theory_does_not_cover_is_refused(test):
    with pytest.raises(ValueError, match="ParametricBootstrap"):
        test.set_params(resampler=zs.AsymptoticNull()).fit(zs.Zeta(2).rvs(500, random_state=0))


def test_small_steep_samples_draw_a_warning():
    with pytest.warns(zs.ZetasteinWarning, match="limit distribution is unreliable"):
        zs.SteinZetaTest(resampler=zs.AsymptoticNull()).fit([1, 2, 3], sample_weight=[25, 4, 1])
