"""Each statistic against its definition, written out slowly, for every family."""

import numpy as np
import pytest
from scipy import integrate

import zetastein as zs

X = np.repeat([2, 3, 4, 6, 9, 10, 17, 40], [25, 14, 8, 5, 3, 2, 2, 1])
CASES = [
    zs.Zeta(4, xmin=2),
    zs.Zeta(0.4, 1, 40),
    zs.Lerch(1.2, 0.95, xmin=2),
    zs.Lerch(5, v=3, xmin=2),
    zs.Lerch(1, 0.9, 0.5, 2, 60),
]


def statistic(test, distribution):
    return test.sample_statistic(*np.unique(X, return_counts=True), distribution)


def process(t, distribution, gamma):
    a, p = distribution.xmin, distribution.pmf
    birth = (X / a) ** gamma * (distribution.support()[1] > X)
    death = ((X - 1) / a) ** gamma * p(X - 1) / p(X)
    return ((1 - t) * t ** (X - a) * (death - birth * t)).sum() / np.sqrt(X.size)


@pytest.fixture(params=CASES, ids=repr)
def distribution(request):
    return request.param


@pytest.fixture
def support(distribution):
    k = np.arange(distribution.xmin, min(distribution.support()[1], 200_000) + 1)
    return k, distribution.pmf(k), np.searchsorted(X, k, side="right") / X.size


@pytest.mark.parametrize(
    ("test", "weight"),
    [
        (zs.SteinZetaTest(2.5), lambda t: (1 - t) ** 2.5),
        (zs.SteinZetaTest(0, 2), lambda t: 1),
        (zs.SteinZetaTest(gamma=1, weight=np.sqrt), np.sqrt),
    ],
)
def test_stein(distribution, test, weight):
    def integrand(t):
        return process(t, distribution, test.gamma) ** 2 * weight(t)

    expected = integrate.quad(integrand, 0, 1, epsabs=0, epsrel=1e-9)[0]
    assert statistic(test, distribution) == pytest.approx(expected, rel=1e-7)


def test_process_and_effect_size():
    test = zs.SteinZetaTest(gamma=1, estimator=zs.MLE(xmin=2), random_state=0).fit(X)
    t = np.array([0.1, 0.5, 0.99])
    expected = [process(point, test.estimator_.distribution_, 1) for point in t]
    np.testing.assert_allclose(test.process(t), expected, rtol=1e-9)
    assert test.effect_size_ == test.statistic_ / X.size
    with pytest.raises(ValueError, match="0 ≤ t ≤ 1"):
        test.process([0.5, 1.01])


def test_meintanis(distribution, support):
    k, p, _ = support

    def integrand(t):
        gap = np.mean((X / distribution.xmin) ** -t) - p @ (k / distribution.xmin) ** -t
        return gap**2 * np.exp(-2 * t)

    expected = X.size / p[0] ** 2 * integrate.quad(integrand, 0, 20, epsabs=0, epsrel=1e-9)[0]
    assert statistic(zs.MeintanisTest(2), distribution) == pytest.approx(expected, rel=1e-7)


def test_distribution_function_statistics(distribution, support):
    k, p, empirical = support
    gaps = empirical - p.cumsum()
    assert statistic(zs.KSTest(), distribution) == pytest.approx(np.abs(gaps).max())
    assert statistic(zs.HenzeCvMTest(), distribution) == pytest.approx((gaps[X - k[0]] ** 2).sum())
    assert statistic(zs.HenzeCvMTest("model"), distribution) == pytest.approx(X.size * p @ gaps**2)
    reaching = -X.size * np.log(p[k <= X.max()].sum())
    assert statistic(zs.EarlyEndTest(), distribution) == pytest.approx(reaching, abs=1e-10)


def test_ben(distribution):
    drop = 1 - distribution.pmf(X + 1) / distribution.pmf(X)
    gaps = [
        np.mean(drop * (k <= X)) - np.mean(k == X) for k in range(distribution.xmin, X.max() + 1)
    ]
    assert statistic(zs.BENTest(), distribution) == pytest.approx(np.square(gaps).sum())


@pytest.mark.parametrize("bandwidth", [1, 6])
def test_kernel_stein_discrepancy(distribution, bandwidth):
    def kernel(x, y):
        return np.exp(-((x[:, None] - y) ** 2) / (2 * bandwidth**2))

    r = distribution.pmf(np.where(X.max() == X, distribution.xmin, X + 1)) / distribution.pmf(X)
    back = np.where(distribution.xmin == X, X.max(), X - 1)
    kappa = np.outer(r, r) * kernel(X, X) - r[:, None] * kernel(X, back)
    kappa += kernel(back, back) - r * kernel(back, X)
    expected = kappa[~np.eye(X.size, dtype=bool)].mean()
    assert statistic(zs.KSDTest(bandwidth), distribution) == pytest.approx(expected)


@pytest.mark.parametrize(
    ("test", "term"),
    [(zs.CurvatureTest("up"), lambda k: np.log(k) ** 2), (zs.HeavyHeadTest(), lambda k: k**-2.0)],
)
def test_scores(distribution, support, test, term):
    k, p = support[0] + distribution.v, support[1]
    line = np.polyfit(np.log(k), term(k), 1, w=np.sqrt(p))

    def residual(x):
        return term(x) - np.polyval(line, np.log(x))

    expected = residual(X + distribution.v).mean() * np.sqrt(X.size / (p @ residual(k) ** 2))
    assert statistic(test, distribution) == pytest.approx(expected)


@pytest.mark.parametrize("test", [zs.SteinZetaTest(0, 2), zs.MeintanisTest()], ids=repr)
def test_a_wide_table_is_interpolated_with_no_loss(test, monkeypatch):
    x = zs.Zeta(1.3, xmax=10**9).rvs(20_000, random_state=0)
    interpolated = test.statistic(x)
    for limit in ("_WIDE", "_WIDE_IF_FAR"):
        monkeypatch.setattr(f"zetastein.gof.kernel_sums.{limit}", np.inf)
    assert np.unique(x).size > 1000 and interpolated == pytest.approx(test.statistic(x), rel=1e-9)


@pytest.mark.parametrize(("beta", "gamma"), [(0, 0), (1, 1), (0, 2), (3, 2.5), (0, 3)])
@pytest.mark.parametrize("ends_there", [False, True])
@pytest.mark.parametrize("largest", [300, 10**5, 10**10])
def test_stein_with_a_far_value(largest, ends_there, beta, gamma):
    """Its part lies near t = 1 - 1 / largest, so the integral is taken in log(-log t)."""
    values, counts, s = np.array([1, 2, 7, largest]), np.array([40, 9, 2, 1]), 1.8
    birth = values ** float(gamma) * (1 - ends_there * (values == largest))
    with np.errstate(divide="ignore"):
        # death / x^gamma - 1, without the cancellation
        excess = np.where(values > 1, np.expm1((gamma - s) * np.log1p(-1 / values)), -1)
    drift = values ** float(gamma) * (excess + ends_there * (values == largest))
    y = np.arange(-60, 4, 0.02)
    u = np.exp(y)[:, None]
    gap = -np.expm1(-u)
    z = gap * np.exp(-u * (values - 1)) * (drift + birth * gap) @ counts / np.sqrt(counts.sum())
    expected = integrate.trapezoid(z**2 * (gap**beta * u * np.exp(-u))[:, 0], y)
    distribution = zs.Zeta(s, xmax=largest if ends_there else None)
    found = zs.SteinZetaTest(beta, gamma).sample_statistic(values, counts, distribution)
    assert found == pytest.approx(expected, rel=1e-8)
