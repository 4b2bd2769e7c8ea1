"""The intervals of the families beside Lerch's, against a profile that is written out."""

import numpy as np
import pytest
from scipy import optimize, stats

import zetastein as zs
from tests.support import bootstrap

RNG = np.random.default_rng(3)
X = np.rint(RNG.lognormal(1, 2, 6000)).astype(int)
EGGS = RNG.negative_binomial(1.5, 0.3, 80)


def lognormal_tail(mu, sigma):
    x = X[X >= 10]
    cells = -np.diff(stats.norm.sf(np.log([x - 0.5, x + 0.5]), mu, sigma), axis=0)
    return np.log(cells / stats.norm.sf(np.log(9.5), mu, sigma)).sum()


def eggs(size, mean):
    return stats.nbinom.logpmf(EGGS, size, size / (size + mean)).sum()


def profile(log_likelihood, position, value, others):
    """The best log-likelihood with one of two parameters held at a value."""

    def loss(other):
        return -log_likelihood(*np.roll([value, other], position))

    return -optimize.minimize_scalar(loss, bounds=others, options={"xatol": 1e-9}).fun


@pytest.mark.parametrize("level", [0.8, 0.95])
@pytest.mark.parametrize(
    ("estimator", "x", "log_likelihood", "ranges"),
    [
        (zs.MLE("lognormal", 10), X[X >= 10], lognormal_tail, [(-9, 4), (1, 5)]),
        (zs.MLE("negative_binomial", 0), EGGS, eggs, [(0.2, 9), (1, 9)]),
    ],
)
def test_at_each_limit_the_ratio_is_critical(estimator, x, log_likelihood, ranges, level):
    fit = estimator.fit(x)
    best = log_likelihood(*fit.params_.values())
    for position, name in enumerate(fit.params_):
        low, high = fit.confidence_interval(level, name)
        assert low < fit.params_[name] < high
        for end in (low, high):
            ratio = 2 * (best - profile(log_likelihood, position, end, ranges[1 - position]))
            assert ratio == pytest.approx(stats.chi2.ppf(level, 1), rel=2e-3)


def test_the_summary_prints_them():
    test = zs.KSTest(estimator=zs.MLE("lognormal", 10), resampler=bootstrap(19)).fit(X[X > 0])
    low, high = test.estimator_.confidence_interval(parameter="mu")
    assert test.summary().to_dict()["intervals"]["mu"] == [low, high]
    assert f"{low:.6g} to {high:.6g}" in " ".join(str(test.summary()).split())
    assert low < test.estimator_.confidence_interval(parameter="mu", method="normal").low


def test_a_fit_on_an_edge_has_one_finite_limit():
    x = stats.poisson(4).ppf((np.arange(200) + 0.5) / 200).clip(max=8)
    fit = zs.MLE("negative_binomial", 0).fit(x)
    low, high = fit.confidence_interval(parameter="size")
    gain = stats.poisson.logpmf(x, x.mean()) - stats.nbinom.logpmf(x, low, low / (low + x.mean()))
    assert high == np.inf and 2 * gain.sum() == pytest.approx(3.8415, rel=2e-3)


def test_copies_in_clusters_leave_the_interval_about_as_wide():
    x = RNG.poisson(3, 300)
    once = zs.MLE("poisson", 0).fit(x).confidence_interval()
    copied = zs.Clustered(x.repeat(5), np.arange(300).repeat(5))
    fivefold = zs.MLE("poisson", 0).fit(copied).confidence_interval()
    assert np.ptp(fivefold) == pytest.approx(np.ptp(once), rel=0.05)


@pytest.mark.parametrize("xmax", [None, 40])
def test_the_zeta_exponent_has_a_profile_likelihood_interval_on_request(xmax):
    x = np.array([1, 1, 1, 1, 2, 2, 3, 9])
    fit = zs.MLE(xmax=xmax).fit(x)
    family = (lambda s: stats.zipfian(s, xmax)) if xmax else stats.zipf
    low, high = fit.confidence_interval(0.9, method="likelihood")
    ratios = [2 * (family(fit.s_).logpmf(x) - family(s).logpmf(x)).sum() for s in (low, high)]
    assert low < fit.s_ < high and ratios == pytest.approx([stats.chi2.ppf(0.9, 1)] * 2)
    with pytest.raises(zs.InputError, match="Zeta family fitted by MLE"):
        zs.SteinMoments().fit(x).confidence_interval(method="likelihood")
