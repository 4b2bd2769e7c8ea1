import mpmath
import numpy as np
import pytest
from scipy import stats

import zetastein as zs
from zetastein.families.core.samplers import TableSampler

DISTRIBUTIONS = [
    zs.Zeta(1.05),
    zs.Zeta(2),
    zs.Zeta(6),
    zs.Zeta(160, xmin=485),
    zs.Zeta(1, xmax=10_000),
    zs.Zeta(-2.5, 3, 400),
    zs.Lerch(1.5, 0.999),
    zs.Lerch(-3, 0.9, 2.5),
    zs.Lerch(2.2, v=-0.9),
    zs.Lerch(0.5, 0.99, 4, 2, 300),
]


def exact_sf(distribution, k):
    def tail(start):
        if distribution.xmax is not None:
            terms = (z**j * (j + v) ** -s for j in range(start, distribution.xmax + 1))
            return mpmath.fsum(terms)
        return z**start * mpmath.lerchphi(z, s, start + v) if z < 1 else mpmath.zeta(s, start + v)

    with mpmath.workdps(500 if distribution.s > 100 else 25):
        s, z, v = map(mpmath.mpf, (distribution.s, distribution.z, distribution.v))
        return float(mpmath.re(tail(k + 1) / tail(distribution.xmin)))


@pytest.mark.parametrize("distribution", DISTRIBUTIONS, ids=repr)
def test_probabilities_match_mpmath(distribution):
    for k in distribution.xmin + np.array([0, 15, 250]):
        above = exact_sf(distribution, int(k))
        assert distribution.sf(k) == pytest.approx(above, rel=1e-9, abs=0)
        assert distribution.cdf(k) == pytest.approx(1 - above, rel=1e-7)
        assert distribution.pmf(np.arange(k + 1)).sum() == pytest.approx(1 - above, rel=1e-7)


@pytest.mark.parametrize("distribution", DISTRIBUTIONS, ids=repr)
def test_quantiles_invert_the_distribution_function(distribution):
    levels = np.array([0.01, 0.3, 0.7])
    k = distribution.ppf(levels)
    assert (distribution.cdf(k) >= levels).all() and (distribution.cdf(k - 1) < levels).all()


@pytest.mark.parametrize("distribution", DISTRIBUTIONS, ids=repr)
@pytest.mark.parametrize("as_tables", [False, True])
def test_draws_follow_the_distribution_in_head_and_tail(distribution, as_tables):
    n = 200_000
    if as_tables:
        sampler = TableSampler(distribution.as_batch(), np.array([100]))
        batch = sampler.draw_batch(n // 100, np.random.default_rng(0))
        assert (batch.n == 100).all()
        values, counts = batch.values, batch.counts
    else:
        values, counts = distribution.rvs(n, random_state=0), None
    ends = np.unique(distribution.ppf([0.001, *np.linspace(0.05, 0.95, 19), 0.99, 0.999, 0.9999]))
    ends = ends[ends < min(distribution.support()[1], 1e99)]
    observed = np.bincount(np.searchsorted(ends, values), counts, ends.size + 1)
    expected = n * np.diff([0, *distribution.cdf(ends), 1])
    assert stats.chisquare(observed, expected).pvalue > 1e-4


def test_draws_near_one_are_not_cut_at_any_size():
    s, n = 1.001, 100_000
    logs = zs.Zeta(s).log_rvs(n, random_state=0)
    for log_k in (44, 710, 3000):
        chance = float(mpmath.exp((1 - s) * log_k) / (s - 1) / mpmath.zeta(s))
        assert stats.binomtest(int((logs > log_k).sum()), n, chance).pvalue > 1e-4
    with pytest.warns(zs.ZetasteinWarning, match="log_rvs"):
        zs.Zeta(s).rvs(100, random_state=0)


def test_far_beyond_a_cutoff_nothing_is_left():
    assert zs.Lerch(1.5, 0.999).sf([1e19, 1e60, 1e300]).tolist() == [0, 0, 0]
    assert zs.Lerch(0, rate=1e-20).sf(1e21) == pytest.approx(np.exp(-10))


def test_extreme_steepness_gives_a_point_mass():
    assert zs.Zeta(1e40, xmax=2000).pmf([1, 2]).tolist() == [1, 0]
    assert zs.Zeta(-1e40, xmax=2000).pmf([1999, 2000]).tolist() == [0, 1]


@pytest.mark.parametrize("arguments", [(1,), (2, 1.5), (2, 1, -1), (2, 1, 0, 5, 4), (np.nan,)])
def test_impossible_distributions_are_refused(arguments):
    with pytest.raises(ValueError, match="must be"):
        zs.Lerch(*arguments)
