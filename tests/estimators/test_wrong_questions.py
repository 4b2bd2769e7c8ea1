import warnings

import numpy as np
import pytest
from sklearn.model_selection import GridSearchCV

import zetastein as zs
from tests.support import bootstrap

X = zs.Zeta(2).rvs(500, random_state=0)


@pytest.mark.parametrize("least", [2, 10])
def test_a_list_that_was_cut_at_a_least_count(least):
    x = zs.Zeta(2.5, xmin=least).rvs(200, random_state=0)
    for fittable in (zs.MLE(), zs.KSTest(resampler=bootstrap())):
        with pytest.warns(
            zs.ZetasteinWarning, match=f"starts at {least}.*set xmin={least}"
        ) as caught:
            fittable.fit(x)
    assert f"expects {200 * zs.Zeta(fittable.s_).cdf(least - 1):.0f} obs" in str(caught[0].message)
    zs.MLE(xmin=least).fit(x)


@pytest.mark.parametrize(("divisor", "xmin"), [(2, 1), (10, 10), (1000, zs.Top(0.3))])
def test_values_that_share_a_divisor(divisor, xmin):
    with pytest.warns(zs.ZetasteinWarning, match=f"divide them by {divisor} "):
        zs.MLE(xmin=xmin).fit(divisor * X)


@pytest.mark.parametrize(
    "distribution", [zs.Zeta(1.2), zs.Zeta(6, 2), zs.Zeta(2, 1000), zs.Zeta(-1, 1, 12)], ids=repr
)
def test_true_samples_hardly_ever_draw_these_warnings(distribution):
    rng = np.random.default_rng(0)
    with warnings.catch_warnings(record=True, action="always") as caught:
        for n in (2, 3, 5, 10, 30):
            for x in distribution.rvs((200, n), rng):
                zs.MLE(xmin=distribution.xmin, xmax=distribution.xmax).fit(np.minimum(x, 2.0**62))
    assert len(caught) < 10


def test_the_limit_of_the_cutoff_fit_is_named():
    x = 1 + np.random.default_rng(0).poisson(400, 500)
    with pytest.warns(zs.ZetasteinWarning) as caught:
        assert "ridge" not in zs.MLE("cutoff").fit(x).boundary_
    assert "stopped at s = -100, the least exponent" in str(caught[0].message)


def test_score_warns_when_it_leaves_observations_out():
    with pytest.warns(zs.ZetasteinWarning, match=f"left out {np.sum(X < 5)} observations.*Top"):
        zs.MLE(xmin=5).fit(X).score(X)
    with pytest.warns(zs.ZetasteinWarning, match="cannot choose xmin"):
        GridSearchCV(zs.MLE(), {"xmin": [1, 5]}, cv=2).fit(X)


def test_bootstrap_intervals_have_the_level_asked_for():
    for level in (0.95, 0.8):
        found = zs.bootstrap_intervals(X, zs.MLE(), confidence_level=level, random_state=0)
        replicates, (low, high) = found.replicates["s"], found.s
        for share in (np.mean(replicates < low), np.mean(replicates > high)):
            assert share == pytest.approx((1 - level) / 2, abs=0.002)
        assert f"{100 * level:g}% low" in repr(found) and f"{low:.6g}" in repr(found)


@pytest.mark.parametrize(("of_ranks", "of_frequencies"), [(1, 2), (0.8, 2.25)])
def test_a_rank_exponent_is_turned_into_the_one_to_state(of_ranks, of_frequencies):
    with pytest.raises(ValueError, match=f"rank.*for a = {of_ranks} state {of_frequencies}.$"):
        zs.FixedExponent(of_ranks).fit([1, 2, 3])
    assert zs.FixedExponent(of_ranks, xmax=9).fit([1, 2, 3, 1]).s_ == of_ranks


def test_measurements_are_sent_to_a_unit_or_to_a_continuous_distribution(save):
    for read in (lambda: zs.MLE().fit([1.5, 2.25]), lambda: zs.read_counts(save("1.5\n2.25\n"))):
        with pytest.raises(ValueError, match=r"is for counts.*Pareto.*powerlaw") as error:
            read()
        assert "in the unit to which they were written" in str(error.value)


@pytest.mark.parametrize(("x", "support"), [([2, 4] * 20, {}), ([10, 15] * 20, {"xmin": 7})])
def test_two_values_suffice_to_show_a_divisor(x, support):
    with pytest.warns(zs.ZetasteinWarning, match="multiple of"):
        zs.MLE(**support).fit(x)


def test_a_searched_start_is_never_called_late():
    x = np.sort(np.append([1] * 300, zs.Zeta(2.5, 40).rvs(300, random_state=0)))
    assert zs.MLE(xmin=zs.Top(300)).fit(x).xmin_ == 2


def test_bins_that_start_at_multiples_have_no_common_divisor():
    even = zs.Grouped([2, 4, 8, 16, 32], [3, 7, 15, 31, None], [520, 250, 120, 60, 50])
    assert zs.MLE(xmin=2).fit(even).n_samples_ == 1000  # A warning would be an error here.
