"""Maximum likelihood for the families beside Lerch's."""

import re

import numpy as np
import pandas as pd
import pytest
from scipy import optimize, stats
from sklearn.model_selection import GridSearchCV

import zetastein as zs
from tests.support import IN_THE_REFERENCE, OTHER_FAMILIES, reference, unwarned
from zetastein.families.lerch import shift_fit

REFERENCE = reference("families")
X = np.repeat(REFERENCE[0]["values"], REFERENCE[0]["counts"])


def yule_simon_error(fit):
    """The reference has none for an endless support. The information is a sum over the tails."""
    rho, k = fit.params_["rho"], np.arange(fit.xmin_, 10**6)
    tails = stats.yulesimon.sf(k - 1, rho)
    information = rho**-2 - (tails / tails[0] / (k + rho) ** 2).sum()
    return {"rho": (fit.n_samples_ * information) ** -0.5}


@pytest.mark.parametrize("case", REFERENCE, ids=lambda case: f"{case['xmin']}-{case['xmax']}")
@pytest.mark.parametrize("family", IN_THE_REFERENCE)
def test_fits_agree_with_the_reference(family, case):
    x, expected = np.repeat(case["values"], case["counts"]), case["fits"][family]
    fit = zs.MLE(family, case["xmin"], case["xmax"]).fit(x)
    assert fit.params_ == pytest.approx(expected["parameters"], rel=1e-6)
    errors = expected.get("standard_errors") or yule_simon_error(fit)
    assert fit.standard_errors_ == pytest.approx(errors, rel=1e-5)
    with unwarned():
        assert fit.score(x) == pytest.approx(expected["log_likelihood"], rel=1e-12)
    assert zs.KSTest(estimator=fit).statistic(x) == pytest.approx(expected["ks"], rel=1e-5)
    name, value = next(iter(expected["parameters"].items()))
    low = value - stats.norm.isf(0.05) * errors[name]
    assert fit.confidence_interval(0.9, name, "normal").low == pytest.approx(low, rel=1e-5)


def test_a_fit_to_bins_and_its_standard_errors():
    starts, counts = np.array([1, 3, 5, 9, 17]), np.array([98, 101, 79, 12, 10])

    def chances(p):
        tails = stats.norm.sf(np.log(starts - 0.5), *p)
        return -np.diff(tails, append=0) / tails[0]

    best = optimize.minimize(lambda p: -counts @ np.log(chances(p)), [1, 1], tol=1e-10).x
    slopes = optimize.approx_fprime(best, chances, 1e-7)
    errors = np.sqrt(np.diag(np.linalg.inv(300 * (slopes.T / chances(best)) @ slopes)))
    fit = zs.MLE("lognormal").fit(zs.Grouped(starts, [2, 4, 8, 16, None], counts))
    np.testing.assert_allclose(list(fit.params_.values()), best, rtol=1e-5)
    np.testing.assert_allclose(list(fit.standard_errors_.values()), errors, rtol=1e-4)


@pytest.mark.parametrize("family", ["cutoff", "mandelbrot", "lerch"])
def test_the_lerch_families_have_an_error_for_each_parameter(family):
    fit = zs.MLE(family, xmax=300).fit(zs.Lerch(1.5, 0.98, 2, xmax=300).rvs(5000, random_state=0))
    k = np.arange(1, 301)

    def pmf(point):
        p = {"z": 1, "v": 0} | dict(zip(fit.params_, point, strict=True))
        terms = p["z"] ** k * (k + p["v"]) ** -p["s"]
        return terms / terms.sum()

    point = list(fit.params_.values())
    slopes = optimize.approx_fprime(point, pmf, 1e-8)
    errors = np.sqrt(np.diag(np.linalg.inv(5000 * (slopes.T / pmf(point)) @ slopes)))
    np.testing.assert_allclose(list(fit.standard_errors_.values()), errors, rtol=1e-4)


def test_fishers_alpha_of_the_trees_of_barro_colorado(data_folder):
    plots = pd.read_csv(data_folder / "bci-plots.csv").select_dtypes("number").iloc[:, -225:]
    samples = plots.sum(), plots.iloc[0], plots.iloc[1]
    for sample, alpha in zip(samples, (35.054767, 35.67297, 30.99091), strict=True):
        x = sample[sample > 0].to_numpy()
        test = zs.KSTest(estimator=zs.MLE("logseries"), resampler=zs.ParametricBootstrap(19))
        assert test.fit(x).summary().to_dict()["fisher_alpha"] == pytest.approx(alpha, rel=1e-6)


def test_the_lognormal_distribution_reaches_its_power_law_limit(data_folder):
    x = np.loadtxt(data_folder / "words.txt")
    fit, tail = zs.MLE("lognormal", xmin=7).fit(x), x[x >= 7]

    def loss(a):
        return -np.log((6.5 / (tail - 0.5)) ** a - (6.5 / (tail + 0.5)) ** a).sum()

    best = optimize.minimize_scalar(loss, bounds=(0.5, 2), options={"xatol": 1e-9})
    assert fit.params_ == {"mu": -np.inf, "sigma": np.inf}
    assert f"a power law with the exponent {best.x + 1:.6g}" in fit.boundary_
    assert fit.score(tail) == pytest.approx(-best.fun, rel=1e-12)
    assert np.median(fit.sample(20_001, random_state=0)) == fit.distribution_.median()


@pytest.mark.parametrize(
    "x",
    [
        [1] * 5 + [2] * 3,
        [3] * 5 + [900] * 3,
        [1, 1, 2, 5, 2**63 - 1],
        [999_000, 1_000_000, 10**6 + 7],
    ],
    ids=["neighbours", "two values", "huge", "a million"],
)
@pytest.mark.parametrize("family", OTHER_FAMILIES)
def test_fits_at_the_edges_are_distributions_with_no_nan(family, x):
    with unwarned():
        fit = zs.MLE(family).fit(x)
    assert not np.isnan([*fit.params_.values(), *fit.standard_errors_.values()]).any()
    assert -np.inf < fit.score(x) <= 0 and "stopped" not in (fit.boundary_ or "")
    if family == "geometric":
        assert fit.distribution_.mean() == pytest.approx(np.mean(np.array(x, float)), rel=1e-6)


def test_a_search_that_stops_early_says_so(monkeypatch):
    monkeypatch.setattr("zetastein.numerics.newton._MOST_STEPS", 1)
    with pytest.warns(zs.ZetasteinWarning, match="stopped before it found the maximum"):
        assert zs.MLE("weibull").fit(X).standard_errors_["shape"] == np.inf


@pytest.mark.parametrize("family", OTHER_FAMILIES)
def test_a_searched_threshold_is_the_candidate_of_least_distance(family):
    distances = [zs.KSTest(estimator=zs.MLE(family, k)).statistic(X) for k in (1, 2, 3, 4)]
    assert zs.MLE(family, [1, 2, 3, 4]).fit(X).xmin_ == 1 + np.argmin(distances)


def test_cross_validation_picks_the_family():
    x = np.random.default_rng(0).geometric(0.1, 600)
    grid = {"family": ["zeta", "poisson", "geometric", "logseries"]}
    assert GridSearchCV(zs.MLE(), grid).fit(x).best_params_ == {"family": "geometric"}


def test_what_a_family_cannot_do_names_what_to_use():
    fit = zs.MLE().fit(X).set_params(family="lognormal").fit(X)
    with pytest.raises(
        AttributeError, match=r"log-normal distribution has no parameter s\. Use params_"
    ):
        _ = fit.s_
    with pytest.raises(AttributeError, match="Use standard_errors_, which has 'mu' and 'sigma'"):
        _ = fit.standard_error_
    with pytest.raises(ValueError, match=r"Use MLE\(family='poisson'\)"):
        zs.SteinMoments("poisson").fit(X)
    with pytest.raises(ValueError, match="Use ParametricBootstrap"):
        zs.SteinZetaTest(estimator=fit, resampler=zs.AsymptoticNull()).fit(X)


@pytest.mark.parametrize("family", ["mandelbrot", "lerch"])
def test_a_wide_sample_tries_its_shifts_one_by_one_and_finds_the_same(family, monkeypatch):
    x = zs.Lerch(1.7, 0.99, 1).rvs(1000, random_state=0)
    together = zs.MLE(family).fit(x).params_
    monkeypatch.setattr(shift_fit, "_ENTRIES_AT_ONCE", 0)
    assert zs.MLE(family).fit(x).params_ == pytest.approx(together, rel=1e-6)


def test_a_shift_far_beyond_the_typical_value_is_found():
    k = np.arange(1, 10**4)
    counts = np.rint(1e12 * zs.Lerch(12, v=1000).pmf(k))
    with unwarned():  # So regular a table looks like ranks.
        fit = zs.MLE("mandelbrot").fit(k, sample_weight=counts)
    assert fit.params_ == pytest.approx({"s": 12, "v": 1000}, rel=1e-4) and not fit.boundary_


def test_the_weibull_distribution_reaches_its_power_law_limit():
    x = np.repeat([2, 3, 5, 40, 5000], [60, 12, 3, 2, 1])

    def loss(a):
        return -np.log((x - 1.0) ** -a - x**-a).sum()

    best = optimize.minimize_scalar(loss, bounds=(0.5, 4), options={"xatol": 1e-9})
    fit = zs.MLE("weibull", xmin=2).fit(x)
    assert f"a shape of 0, a power law with the exponent {best.x + 1:.6g}" in fit.boundary_


def test_a_narrow_interval_gets_the_digits_that_show_it():
    x = np.random.default_rng(0).poisson(10**9, 10_000)
    test = zs.KSTest(estimator=zs.MLE("poisson"), resampler=zs.ParametricBootstrap(1)).fit(x)
    shown = re.search(
        r"mean = (\S+) \(95% confidence interval (\S+) to\s+(\S+)\)", str(test.summary())
    )
    expected = x.mean() + np.array([0, -1.96, 1.96]) * np.sqrt(x.mean() / x.size)
    # The width, about 1,200, shows with two digits.
    assert list(map(float, shown.groups())) == [float(f"{each:.8g}") for each in expected]
