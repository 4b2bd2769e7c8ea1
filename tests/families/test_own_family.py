"""A user's own family, against scipy's fit, the built-in families and plain sums."""

import pickle

import numpy as np
import pytest
from scipy import optimize, special, stats
from sklearn.base import clone
from sklearn.model_selection import GridSearchCV

import zetastein as zs
from tests.support import TESTS, bootstrap, unwarned


class Waring(stats.rv_discrete):
    """Its differences of gammaln are noise far out, where its tail still has mass."""

    def _logpmf(self, k, a, rho):
        g = special.gammaln
        return np.log(rho) + g(a + rho) - g(a) + g(a + k) - g(a + rho + k + 1)


class PlainPoisson(stats.rv_discrete):
    """NaN from k = 171 on."""

    def _pmf(self, k, mu):
        return np.exp(-mu) * mu**k / special.factorial(k)


class PoissonLognormal(stats.rv_discrete):
    """Its mu may be negative, and it is 0 between whole numbers."""

    def _pmf(self, k, mu, sigma):
        nodes, weights = special.roots_hermitenorm(40)
        means = np.exp(mu[..., None] + sigma[..., None] * nodes)
        return stats.poisson.pmf(k[..., None], means) @ weights / weights.sum()


class Mixture(stats.rv_discrete):
    def _pmf(self, k, share, low, high):
        return share * stats.poisson.pmf(k, low) + (1 - share) * stats.poisson.pmf(k, high)


NBINOM = zs.Family(stats.nbinom, {"n": (0, 1000)})
RNG = np.random.default_rng(5)
EGGS = RNG.negative_binomial(1.7, 0.3, 500)
HEAVY = stats.yulesimon(1.3).rvs(500, random_state=RNG)
TWINS = {
    "negative_binomial": (NBINOM, EGGS + 1),
    "lognormal": (zs.Family(stats.lognorm, {"s": (0, 20), "scale": (0, 1e4)}), EGGS + 1),
    "poisson": (zs.Family(PlainPoisson, [(0, 50)]), RNG.poisson(5, 300) + 1),
    "geometric": (zs.Family(stats.geom, None), EGGS + 1),
    "yule_simon": (zs.Family(Waring, {"a": (1, 1), "rho": (0, 20), "loc": (1, 1)}), HEAVY),
    "zeta": (zs.Family(stats.zipf, {"a": (1, 10)}), HEAVY),
}
BINS = [1, 2, 3, 5, 9, 17], [1, 2, 4, 8, 16, None]


def in_bins(x):
    return zs.Grouped(*BINS, np.histogram(x, [*BINS[0], np.inf])[0])


@pytest.mark.parametrize(
    ("xmin", "xmax", "form"),
    [(1, None, np.array), (3, None, np.array), (2, 16, np.array), (2, None, in_bins)],
)
@pytest.mark.parametrize("name", TWINS)
def test_it_fits_as_the_built_in_family_does(name, xmin, xmax, form):
    family, x = TWINS[name]
    own, built_in = (zs.MLE(each, xmin, xmax).fit(form(x)) for each in (family, name))
    k = np.array([3, 4, 10, 16, 40, 300, 5000])
    for method in ("pmf", "sf"):
        found, expected = (getattr(fit.distribution_, method)(k) for fit in (own, built_in))
        np.testing.assert_allclose(found, expected, rtol=3e-4, atol=1e-100)
    with unwarned():
        assert own.score(form(x)) == pytest.approx(built_in.score(form(x)), abs=1e-6)


@pytest.mark.parametrize("test", TESTS, ids=repr)
@pytest.mark.parametrize("name", ["negative_binomial", "lognormal", "yule_simon"])
def test_every_statistic_is_that_of_the_built_in_family(name, test):
    family, x = TWINS[name]
    with unwarned():
        own, built_in = (
            clone(test).set_params(estimator=zs.MLE(each)).statistic(x) for each in (family, name)
        )
    assert own == pytest.approx(built_in, rel=2e-3, abs=1e-9)


def test_errors_and_intervals_are_those_of_the_built_in_family():
    own, built_in = (zs.MLE(each, xmin=0).fit(EGGS) for each in (NBINOM, "negative_binomial"))
    assert own.params_["n"] == pytest.approx(built_in.params_["size"], rel=1e-6)
    assert own.standard_errors_["n"] == pytest.approx(built_in.standard_errors_["size"], rel=1e-4)
    expected = built_in.confidence_interval(0.9, "size")
    assert own.confidence_interval(0.9, "n") == pytest.approx(expected, rel=1e-4)


@pytest.mark.parametrize(
    ("distribution", "truth", "bounds"),
    [
        (stats.poisson, [3e4], {"mu": (0, 1e6)}),
        (stats.betabinom, [12, 2, 5], {"n": (12, 12), "a": (0, 50), "b": (0, 50)}),
        (stats.binom, [20, 0.3], [(20, 20), (0, 1)]),
        (stats.logser, [0.97, 4], {"loc": (4, 4)}),
        (stats.zipfian, [0.7, 900], {"a": (0, 3), "n": (900, 900)}),
    ],
    ids=lambda each: getattr(each, "name", ""),
)
def test_it_agrees_with_scipys_fit(distribution, truth, bounds):
    x = distribution.rvs(*truth, size=400, random_state=0)

    def optimizer(*args, **kwargs):
        return optimize.differential_evolution(*args, seed=0, tol=1e-10, **kwargs)

    expected = stats.fit(distribution, x, bounds, optimizer=optimizer).params._asdict()
    with unwarned():
        found = zs.MLE(zs.Family(distribution, bounds), xmin=0).fit(x).params_
    assert found == pytest.approx({name: expected[name] for name in found}, rel=1e-4)


@pytest.mark.parametrize(
    ("family", "x", "truth"),
    [
        (
            zs.Family(PoissonLognormal, {"mu": (-5, 5), "sigma": (0, 3)}),
            RNG.poisson(RNG.lognormal(-0.7, 1.2, 2000)),
            [-0.7, 1.2],
        ),
        (
            zs.Family(Mixture, [(0, 1), (0, 50), (50, 1000)]),
            RNG.poisson(RNG.choice([2, 400], 600, p=[0.3, 0.7])),
            [0.3, 2, 400],
        ),
        (
            zs.Family(stats.norm, {"loc": (0, 1e6), "scale": (0, 1e4)}),
            np.rint(RNG.normal(7e4, 30, 600)),
            [7e4, 30],
        ),
    ],
    ids=["poisson-lognormal", "two peaks", "a narrow peak"],
)
def test_awkward_distributions_are_fitted_and_drawn_from(family, x, truth):
    with unwarned():
        fit = zs.MLE(family, xmin=0).fit(x)
    for (name, value), true in zip(fit.params_.items(), truth, strict=True):
        assert abs(value - true) < 4 * fit.standard_errors_[name] < abs(true)
    k = np.unique(x)
    distribution = family.law
    with np.errstate(all="ignore"):
        fine = np.arange(k[-1] + 1)
        expected = (
            distribution._pmf(fine, *(np.array(p) for p in fit.params_.values())).cumsum()[k]
            if family.name != "norm"
            else distribution.cdf(k + 0.5, **fit.params_)
        )
    shares = (fit.sample(10_000, random_state=0) <= k).mean(axis=0)
    assert np.abs(shares - expected).max() < 2.2 / 100  # 1 in 10,000


def test_a_heavy_tail_has_its_moments_and_its_far_draws():
    distribution = (
        zs.MLE(zs.Family(Waring, {"a": (1, 1), "rho": (0.3, 0.3)}), xmin=0)
        .fit(HEAVY - 1)
        .distribution_
    )
    assert distribution.sf(1e12) == pytest.approx(special.gamma(1.3) * 1e12**-0.3, rel=1e-3)
    assert distribution.mean() == np.inf
    far = np.mean(distribution.rvs(20_000, random_state=0) > 1e6)
    assert far == pytest.approx(special.gamma(1.3) * 1e6**-0.3, rel=0.25)  # four standard errors
    light = zs.MLE(zs.Family(Waring, [(2, 2), (3, 3)]), xmin=0).fit(HEAVY - 1).distribution_
    assert light.mean() == pytest.approx(1, rel=1e-6)


def test_it_survives_clones_pickles_and_workers():
    family = zs.Family(Waring, {"a": (0, 50), "rho": (0, 20)})
    test = zs.OmnibusZetaTest(estimator=zs.MLE(family, xmin=0), resampler=bootstrap(39))
    alone = clone(test).fit(HEAVY - 1)
    assert clone(test).set_params(resampler__n_jobs=2).fit(HEAVY - 1).pvalue_ == alone.pvalue_
    assert str(pickle.loads(pickle.dumps(alone)).summary()) == str(alone.summary())
    assert alone.summary().to_dict()["family"] == "Waring" and "family Waring" in str(
        alone.summary()
    )
    assert pickle.loads(pickle.dumps(NBINOM)) == NBINOM


def test_it_is_a_rival_and_a_point_of_a_grid():
    poisson, fixed = zs.Family(stats.poisson, [(0, 50)]), zs.Family(stats.poisson, [(4, 4)])
    x = EGGS + 1
    found = zs.compare(
        x, [NBINOM, "negative_binomial", "poisson", poisson, fixed], test=zs.KSTest()
    )
    assert [*found] == ["nbinom", "negative_binomial", "poisson", "own_poisson", "own_poisson_2"]
    assert found["nbinom"].aic == pytest.approx(found["negative_binomial"].aic)
    assert found["nbinom"].statistic == pytest.approx(
        found["negative_binomial"].statistic, rel=1e-5
    )
    assert found["own_poisson_2"].aic == pytest.approx(-2 * found["own_poisson_2"].log_likelihood)
    assert found["own_poisson"].fit_pvalue < 0.01 and "least AIC" in str(found)
    assert "nbinom" in [line.get_label() for line in found.plot().axes[0].lines]
    search = GridSearchCV(zs.MLE(), {"family": ["zeta", poisson, NBINOM]}).fit(x)
    assert search.best_params_ == {"family": NBINOM}


def test_a_power_study_holds_its_level():
    tests = [zs.KSTest(estimator=zs.MLE(each, xmin=0)) for each in (NBINOM, "negative_binomial")]
    distributions = {"null": stats.nbinom(1.7, 0.3), "other": stats.yulesimon(1.5, loc=-1)}
    power = zs.power_study(
        dict(enumerate(tests)), distributions, n=200, n_replications=600, random_state=0
    ).power
    assert 0.01 < power[0, 0] < 0.1 and power[1, 0] == pytest.approx(power[1, 1], abs=0.1)


def test_a_sample_on_one_value_is_no_exact_fit():
    estimator = zs.MLE(zs.Family(stats.poisson, [(5, 10)]), xmin=0)
    with pytest.warns(zs.ZetasteinWarning, match="bound mu = 5"):
        assert zs.KSTest(estimator=estimator, resampler=bootstrap(99)).fit([0] * 30).pvalue_ == 0.01


def test_a_fit_on_a_bound_warns():
    x = stats.binom(10, 0.4).rvs(500, random_state=0)
    with pytest.warns(zs.ZetasteinWarning, match=r"bound n = 1000\..*Widen"):
        fit = zs.MLE(NBINOM, xmin=0).fit(x)
    low, high = fit.confidence_interval(parameter="n")
    gain = [stats.nbinom.logpmf(x, n, n / (n + x.mean())).sum() for n in (high, low)]
    assert high == 1000 and 2 * (gain[0] - gain[1]) == pytest.approx(3.8415, rel=1e-3)


def test_a_shape_called_s_is_no_exponent():
    family, x = TWINS["lognormal"]
    summary = zs.KSTest(estimator=zs.MLE(family), resampler=bootstrap(19)).fit(x).summary()
    assert summary.to_dict()["s"] is None and "TailExponent" not in str(summary)


class Halved(stats.rv_discrete):
    def _pmf(self, k, mu):
        return stats.poisson.pmf(k, mu) / 2


class Holed(stats.rv_discrete):
    def _pmf(self, k, mu):
        return np.where(k == 7, np.nan, stats.poisson.pmf(k, mu))


class Unnormalised(stats.rv_discrete):
    def _pmf(self, k, a):
        return (k + 1.0) ** -a


@pytest.mark.parametrize(
    ("distribution", "bounds", "message"),
    [
        (Halved, [(0, 20)], "Halved with mu = .* sums to 0.5,"),
        (Unnormalised, [(1, 5)], "Unnormalised .* sums to"),
        (Holed, [(0, 20)], "Holed .* NaN at 7"),
        (stats.binom, [(5, 5), (0, 1)], "binom .* observation 6 a probability of 0"),
        (stats.zipf, [(1, 5)], "zipf .* observation 0 a probability of 0"),
        (stats.binom, [(1, 30), (0, 1)], "only whole numbers for n.*'n': \\(30, 30\\)"),
        (stats.poisson, {"mu": (0, 9), "loc": (0, 3)}, "only whole numbers for loc"),
        (stats.nbinom, {"p": (0, 1)}, "n of nbinom needs finite bounds"),
        (stats.nbinom, {"size": (0, 1)}, "parameters of nbinom are n, p, loc"),
        (stats.poisson, [(3, 2)], "needs finite bounds"),
        (stats.poisson(3), None, "parameters filled in"),
        ("nbinom", None, "must be a scipy distribution"),
    ],
)
def test_what_is_no_distribution_of_the_sample_is_named(distribution, bounds, message):
    with pytest.raises(ValueError, match=message):
        zs.MLE(zs.Family(distribution, bounds), xmin=0).fit(EGGS)


def test_a_bare_distribution_and_a_bad_start_name_the_remedy():
    with pytest.raises(ValueError, match=r"Family\(scipy"):
        zs.MLE(stats.nbinom).fit(EGGS)
    with pytest.raises(ValueError, match="start of n"):
        zs.Family(stats.nbinom, {"n": (0, 10)}, start={"n": 20, "p": 0.5})


def test_a_start_finds_what_the_grid_cannot():
    x = np.random.default_rng(0).poisson(5e5, 50)

    class Underflowing(stats.rv_discrete):
        def _pmf(self, k, mu):
            return stats.poisson.pmf(k, mu)

    with unwarned():
        fit = zs.MLE(zs.Family(Underflowing, [(0, 1e9)], start=[5e5]), xmin=0).fit(x)
    assert fit.params_["mu"] == pytest.approx(x.mean(), rel=1e-6)


def test_a_family_with_every_parameter_fixed():
    family = zs.Family(stats.geom, {"p": (0.4, 0.4)})
    test = zs.KSTest(estimator=zs.MLE(family), resampler=bootstrap(19)).fit([1, 1, 2, 5])
    assert test.statistic_ == pytest.approx(stats.geom(0.4).cdf(4) - 0.75)
    assert "every parameter is fixed" in str(test.summary())
