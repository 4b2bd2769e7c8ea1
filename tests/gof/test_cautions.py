import warnings

import numpy as np
import pytest

import zetastein as zs
from tests.support import IDEAL_ZETA, bootstrap, ideal, notice_codes

TAIL = zs.Zeta(2).rvs(400, random_state=0)


def test_the_blind_spot_is_flagged_and_seen_by_the_named_tests():
    x = 1 + np.random.default_rng(0).poisson(10, 100)
    with pytest.warns(zs.ZetasteinWarning, match="Blind spot.*OmnibusZetaTest"):
        blind = zs.SteinZetaTest(resampler=bootstrap()).fit(x)
    assert not blind.reject_ and "Blind spot" in str(blind.summary())
    for test in (zs.OmnibusZetaTest(), zs.KSTest(), zs.SteinZetaTest(gamma=2)):
        assert test.set_params(resampler=bootstrap()).fit(x).reject_


def test_the_blind_spot_is_rarely_flagged_under_the_null():
    with warnings.catch_warnings(record=True) as caught:
        warnings.simplefilter("always")
        for s in (1.5, 2, 3.5):
            for x in zs.Zeta(s).rvs((100, 100), random_state=0):
                zs.SteinZetaTest(resampler=bootstrap(1)).fit(x)
    assert len(caught) <= 1


@pytest.mark.parametrize(
    ("test", "message"),
    [
        (zs.SteinZetaTest(estimator=zs.MLE(xmin="auto"), significance=1e-9), "little power"),
        (zs.KSDTest(estimator=zs.MLE(xmax="auto"), significance=1e-9), "almost no power"),
    ],
)
def test_weak_or_liberal_pairings_warn(test, message):
    with pytest.warns(zs.ZetasteinWarning, match=message):
        test.set_params(resampler=bootstrap()).fit(TAIL)


def test_a_marginal_rejection_under_a_searched_xmax_warns():
    test = zs.KSTest(estimator=zs.MLE(xmax="auto"))
    test.set_params(resampler=bootstrap(), significance=1e-9)
    with pytest.warns(zs.ZetasteinWarning, match="marginal"):
        test.set_params(significance=test.fit(TAIL).pvalue_).fit(TAIL)


def test_the_summary_says_when_resamples_are_not_plain():
    hellinger = zs.MinimumDistance(distance="hellinger")
    test = zs.KSTest(estimator=hellinger, resampler=bootstrap(19)).fit(TAIL)
    assert test.s_ == hellinger.fit(TAIL).s_
    assert f"s = {zs.MLE().fit(TAIL).s_:.6g}" in test.summary().notes[0]
    test = zs.BENTest(estimator=zs.MLE(xmax="auto"), resampler=bootstrap(19)).fit(TAIL)
    assert "conditioned on the largest" in test.summary().notes[0]


def test_a_test_that_cannot_see_a_wrong_fixed_exponent_says_so():
    x, settings = ideal(zs.Zeta(2), 2000), {"resampler": bootstrap()}
    low, high = zs.MLE().fit(x).confidence_interval(0.99)
    with pytest.warns(zs.ZetasteinWarning, match=f"not see.*99%.* {low:.4g} to {high:.4g}. Use"):
        blind = zs.CurvatureTest(estimator=zs.FixedExponent(1.9), **settings).fit(x)
    assert not blind.reject_ and blind.summary().conclusion.endswith("before you rely on this.")
    assert zs.OmnibusZetaTest(estimator=zs.FixedExponent(1.9), **settings).fit(x).reject_
    assert not zs.CurvatureTest(estimator=zs.FixedExponent(low + 1e-3), **settings).fit(x).reject_


def test_a_support_of_two_values_cannot_be_tested():
    test = zs.KSTest(estimator=zs.MLE(xmax=2), resampler=bootstrap(99)).fit(IDEAL_ZETA)
    assert test.pvalue_ == 1 and notice_codes(test.summary()) == ["two-values"]


def test_a_bend_cannot_be_seen_in_a_family_that_fits_one():
    with pytest.warns(zs.ValidityWarning) as caught:
        zs.CurvatureTest(estimator=zs.MLE("lognormal"), resampler=bootstrap(99)).fit(
            ideal(zs.Lerch(2.3, v=2), 300)
        )
    assert [each.message.code for each in caught] == ["little-power"]


def test_only_an_unconfirmed_rejection_is_called_so():
    x = np.sort(
        np.append(np.repeat([1, 2, 3], [900, 100, 500]), zs.Zeta(2, 4).rvs(500, random_state=0))
    )
    with pytest.warns(zs.ZetasteinWarning, match="This rejection is not confirmed"):
        test = zs.KSTest(estimator=zs.MLE(xmin=[1, 3]), resampler=bootstrap()).fit(x)
    assert test.reject_ and not test.confirmed_
