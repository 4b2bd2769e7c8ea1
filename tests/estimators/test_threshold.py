import numpy as np
import pytest
from scipy import optimize
from scipy.special import zeta

import zetastein as zs
from tests.support import IDEAL_ZETA, bootstrap, unwarned
from zetastein.estimators import threshold


def exhaustive(x):
    """Each candidate's exponent and KS distance, with scipy alone."""
    found = {}
    for a in np.unique(x)[:-1]:
        tail = np.sort(x[x >= a])

        def loss(s, a=a, tail=tail):
            return s * np.log(tail).mean() + np.log(zeta(s, a))

        s = optimize.minimize_scalar(loss, bounds=(1.001, 80), options={"xatol": 1e-9}).x
        k = np.union1d(tail, tail[tail > a] - 1)
        empirical = np.searchsorted(tail, k, side="right") / tail.size
        found[a] = s, np.abs(1 - zeta(s, k + 1) / zeta(s, a) - empirical).max()
    return found


@pytest.mark.parametrize("seed", range(12))
def test_the_search_equals_an_exhaustive_one(seed):
    rng = np.random.default_rng(seed)
    x = np.append(1 + rng.poisson(3, 200), np.ceil(rng.lognormal(1, 1.3, 30 * (seed + 1))))
    found = exhaustive(x)
    with unwarned():
        fitted = zs.MLE(xmin="auto").fit(x)
    assert fitted.xmin_ == min(found, key=lambda a: found[a][1])
    assert fitted.scan_["xmin"].tolist() == list(found)
    scanned = np.column_stack([fitted.scan_["s"], fitted.scan_["distance"]])
    reachable = fitted.scan_["s"] < 70
    np.testing.assert_allclose(
        scanned[reachable], np.array([*found.values()])[reachable], rtol=1e-4
    )


def test_candidates_fallback_and_short_tails():
    x = np.sort(np.append(np.full(300, 2), zs.Zeta(2.5, xmin=6).rvs(1000, random_state=0)))
    assert zs.MLE(xmin=[1, 2, 6]).fit(x).xmin_ == 6
    with pytest.warns(zs.ZetasteinWarning, match="only 20 observations"):
        assert zs.MLE(xmin="auto").fit([7] * 20).xmin_ == 7


def test_intervals_include_the_search():
    x = zs.Lerch(2.5, v=3).rvs(3000, random_state=0)
    searched = zs.bootstrap_intervals(x, n_resamples=299, random_state=0)
    fixed = zs.MLE(xmin=searched.estimates["xmin"])
    given = zs.bootstrap_intervals(x, fixed, n_resamples=999, random_state=0)
    assert searched.xmin.low < searched.xmin.high and given.xmin.low == given.xmin.high
    assert np.ptp(searched.s) > np.ptp(given.s)
    assert np.ptp(given.s) == pytest.approx(np.ptp(fixed.fit(x).confidence_interval()), rel=0.2)


def test_a_lerch_family_searches_by_its_own_fit():
    rng = np.random.default_rng(0)
    samples = [zs.Lerch(s=1.5, z=0.99).rvs(20_000, rng) for _ in range(10)]
    fits = [zs.MLE("cutoff", "auto").fit(x) for x in samples]
    assert all(fit.xmin_ < 10 and abs(fit.s_ - 1.5) < 0.15 for fit in fits)
    scan = fits[0].scan_
    own = [zs.KSTest(estimator=zs.MLE("cutoff", a)).statistic(samples[0]) for a in scan["xmin"]]
    np.testing.assert_allclose(scan["distance"], own, rtol=1e-5)
    assert fits[0].xmin_ == scan["xmin"][np.argmin(own)] and scan["n_tail"][-1] < 60


def test_candidates_are_kept_to():
    x = zs.Zeta(2, xmax=400).rvs(2000, random_state=0)
    with pytest.raises(ValueError, match="500 upward, from the least candidate"):
        zs.MLE(xmin=range(500, 600)).fit(x)
    with unwarned():
        assert zs.MLE(xmin=[500, 550]).fit([*x, 700, 700]).xmin_ == 500
    with pytest.warns(zs.ZetasteinWarning, match=r"range\(5, 51\)"):
        assert zs.MLE(xmin=(5, 50)).fit(x).xmin_ == 5


def test_a_candidate_leaves_three_values_below_xmax():
    with unwarned():
        fitted = zs.MLE(xmin="auto", xmax=6).fit(np.repeat(range(1, 7), [9, 30, 5, 20, 7, 3]))
    assert fitted.scan_["xmin"].tolist() == [1, 2, 3, 4] and fitted.xmin_ <= 4


def test_a_search_in_halves_finds_the_same_thresholds(monkeypatch):
    def null():
        estimator = zs.MLE(xmin=range(1, 6))
        return (
            zs.KSTest(estimator=estimator, resampler=bootstrap(19))
            .fit(IDEAL_ZETA)
            .null_distribution_
        )

    whole = null()
    monkeypatch.setattr(threshold, "_CANDIDATES_AT_ONCE", 20)
    np.testing.assert_allclose(null(), whole)
