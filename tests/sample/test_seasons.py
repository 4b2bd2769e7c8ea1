"""Series that repeat after a season, and series that were sorted."""

import numpy as np
import pytest
from scipy import signal, stats

import zetastein as zs
from tests.support import unwarned
from zetastein.sample.seasons import season_of

DISTRIBUTION = zs.Zeta(2)
TAILS = DISTRIBUTION.sf(np.arange(1, 100_000))


def seasonal(lag, n, seed, rho=0.85):
    noise = np.random.default_rng(seed).normal(size=(n // lag + 100, lag))
    z = signal.lfilter([(1 - rho**2) ** 0.5], [1, -rho], noise, axis=0).ravel()[-n:]
    return 1 + np.searchsorted(-TAILS, -stats.norm.cdf(z))


@pytest.mark.parametrize("lag", [7, 12])
def test_the_interval_covers_with_a_season(lag):
    with unwarned():
        fits = [zs.MLE().fit(zs.Ordered(seasonal(lag, 2000, seed))) for seed in range(200)]
    assert np.mean([low < 2 < high for low, high in (f.confidence_interval() for f in fits)]) >= 0.9


@pytest.mark.parametrize("lag", [3, 24, 365])
def test_the_design_effect_is_that_of_the_same_chains_end_to_end(lag):
    x = seasonal(lag, 400 * 365 * 3 // lag * lag, 0, rho=0.6)
    assert season_of(x, 1e-3) == lag
    with_season, end_to_end = (
        zs.MLE().fit(zs.Ordered(each)).design_effect_ for each in (x, x.reshape(-1, lag).T.ravel())
    )
    assert with_season == pytest.approx(end_to_end, rel=0.3)


def test_a_plain_list_with_a_season_warns():
    with pytest.warns(zs.ValidityWarning, match="Values 12 places apart.*Ordered"):
        zs.MLE().fit(seasonal(12, 2000, 0))


def test_the_same_list_warns_from_a_file(tmp_path):
    np.savetxt(tmp_path / "months.txt", seasonal(12, 2000, 0), fmt="%d")
    with pytest.warns(zs.ValidityWarning, match="Values 12 places apart.*ordered=True"):
        zs.MLE().fit(zs.read_counts(tmp_path / "months.txt"))


@pytest.mark.parametrize(("s", "rho"), [(2, 0), (2, 0.9), (6, 0)])
def test_other_series_have_no_season(s, rho):
    rng = np.random.default_rng(0)
    series = (seasonal(1, 1000, seed, rho) if rho else rng.zipf(s, 1000) for seed in range(400))
    assert sum(season_of(x, 1e-3) > 1 for x in series) <= 3


@pytest.mark.parametrize("step", [1, -1])
def test_a_sorted_series_is_refused(step, tmp_path):
    x = np.sort(DISTRIBUTION.rvs(500, random_state=0))[::step]
    with pytest.raises(zs.InputError, match=r"sorted.*plain list"):
        zs.Ordered(x)
    np.savetxt(tmp_path / "sorted.txt", x, fmt="%d")
    with pytest.raises(zs.InputError, match="sorted"):
        zs.read_counts(tmp_path / "sorted.txt", ordered=True)


@pytest.mark.parametrize("x", [[1, 2, 3], [4] * 50, [1] * 50 + [2]])
def test_an_order_that_chance_gives_is_not(x):
    assert zs.Ordered(x).n == len(x)


def test_a_short_series_may_err_both_ways():
    with pytest.warns(zs.ValidityWarning, match="a false one may pass"):
        zs.MLE().fit(zs.Ordered(seasonal(1, 300, 0, rho=0.98)))
