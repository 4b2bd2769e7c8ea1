import pickle

import numpy as np
import pytest
from scipy import optimize, stats

import zetastein as zs
from tests.support import unwarned


def lomax(scale, s, seed, n=5000):
    return np.ceil(scale * np.random.default_rng(seed).pareto(s - 1, n))


SCALED = {"small": lomax(4, 2.3, 0), "large": lomax(16, 2.3, 1)}


def best_likelihood(x, xmin, s):
    excess = x[x >= xmin] - xmin

    def loss(log_scale):
        tail = stats.genpareto(1 / (s - 1), 0, np.exp(log_scale))
        return -np.log(tail.sf(excess) - tail.sf(excess + 1)).sum()

    return -optimize.minimize_scalar(loss, bounds=(0, 8), options={"xatol": 1e-8}).fun


def test_it_is_the_likelihood_ratio_with_a_scale_for_each():
    result = pickle.loads(pickle.dumps(zs.compare_exponents(SCALED, estimator=zs.TailExponent())))

    def both(exponents):
        fits = zip(SCALED.values(), result.estimators.values(), exponents, strict=True)
        return sum(best_likelihood(x, tail.xmin_, s) for x, tail, s in fits)

    shared = optimize.minimize_scalar(lambda s: -both([s, s]), bounds=(1.5, 4))
    assert result.pooled_s == pytest.approx(shared.x, abs=1e-3)
    assert result.statistic == pytest.approx(2 * (both(result.s.values()) + shared.fun), abs=1e-3)
    assert result.pvalue == pytest.approx(stats.chi2.sf(result.statistic, 1))
    # As a single tail's does, the interval allows for a bias of 0.75 standard errors.
    critical = stats.ncx2.ppf(0.95, 1, 0.75**2)
    for bound in result.pooled_interval:
        assert 2 * (-shared.fun - both([bound, bound])) == pytest.approx(critical, abs=0.02)
    assert not result.reject


def test_the_zeta_comparison_warns_of_the_same_samples_and_points_to_tails():
    with pytest.warns(zs.ValidityWarning, match=r"TailExponent\(\)"):
        assert zs.compare_exponents(SCALED).reject


def test_different_tails_are_told_apart():
    assert zs.compare_exponents(
        [lomax(8, 2, 0), lomax(8, 3, 1)], estimator=zs.TailExponent()
    ).reject


@pytest.mark.parametrize("estimator", [zs.MLE(xmin=2), zs.TailExponent()])
def test_a_sample_that_is_too_small_is_left_out(estimator):
    samples = {name: zs.Zeta(2).rvs(2000, random_state=name) for name in (0, 1)}
    with pytest.warns(zs.DataWarning, match="'tiny'"):
        result = zs.compare_exponents(samples | {"tiny": [1, 1]}, estimator=estimator)
    assert result.to_dict()["left_out"] == ["tiny"]
    assert result.pvalue == zs.compare_exponents(samples, estimator=estimator).pvalue


def test_tails_are_cut_at_one_depth():
    rng = np.random.default_rng(0)
    samples = [np.ceil(rng.lognormal(3, 2.5, 4000)), lomax(8, 2, 0, n=4000)]
    with unwarned():
        own = [zs.TailExponent().fit(x).n_tail_ for x in samples]
        compared = zs.compare_exponents(samples, estimator=zs.TailExponent()).to_frame()
    assert max(own) > 1.5 * min(own)
    assert compared["n"].tolist() == pytest.approx([min(own)] * 2, rel=0.1)
