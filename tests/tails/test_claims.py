"""Top, confirmation, the search interval, and the profile."""

import json

import numpy as np
import pandas as pd
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy import stats
from sklearn.base import clone

import zetastein as zs
from tests.support import (
    DRAWN_BEND,
    DRAWN_ZETA,
    ESTIMATORS,
    IDEAL_ZETA,
    bootstrap,
    ideal,
    in_one_line,
    notice_codes,
    unwarned,
)

TAIL = ideal(zs.Zeta(2.5, xmin=10), 300)
X = np.sort(np.append(np.tile(range(1, 10), 80), TAIL))
SEARCH = zs.MLE(xmin="auto")


def literal_top(x, most):
    if len(x) <= most:
        return 1
    return next(value for value in sorted(x) if np.sum(np.array(x) > value) <= most) + 1


@given(st.lists(st.integers(1, 30), min_size=2, max_size=60), st.integers(2, 70))
def test_top_follows_its_rule(x, most):
    xmin = literal_top(x, most)
    if sum(value >= xmin for value in x) < 2:
        with pytest.raises(ValueError, match="leaves fewer than two"):
            zs.MLE(xmin=zs.Top(most)).fit(x)
    else:
        with unwarned():
            assert zs.MLE(xmin=zs.Top(most)).fit(x).xmin_ == xmin


def test_a_share_counts_positive_observations_exactly():
    with unwarned():
        assert zs.MLE(xmin=zs.Top(0.29)).fit([0] * 50 + list(range(1, 101))).n_samples_ == 29
    for size in (0, 1, 1.0, 2.5, -3, "0.1", True, np.nan):
        with pytest.raises(ValueError, match="Top takes"):
            zs.Top(size)


@pytest.mark.parametrize(
    "estimator", [*ESTIMATORS[:3], zs.MLE("cutoff"), zs.FixedExponent()], ids=repr
)
def test_top_is_a_fixed_support_from_its_threshold(estimator):
    top, fixed = (
        zs.KSTest(estimator=clone(estimator).set_params(xmin=xmin), resampler=bootstrap(49)).fit(X)
        for xmin in (zs.Top(0.2), literal_top(X, 204))
    )
    np.testing.assert_array_equal(top.null_distribution_, fixed.null_distribution_)
    assert top.summary().search_interval is None and "the top 20%" in top.summary().fit.hypothesis


def test_top_in_comparisons_intervals_and_power_studies():
    top = zs.MLE(xmin=zs.Top(200))
    assert zs.compare(X, "geometric", estimator=top).estimator.xmin_ == literal_top(X, 200)
    assert np.ptp(zs.bootstrap_intervals(X, top, n_resamples=99).xmin) == 0
    tests, settings = (
        {"KS": zs.KSTest(estimator=zs.MLE(xmin=zs.Top(0.3)))},
        {"n": 200, "n_replications": 600},
    )
    study = zs.power_study(
        tests,
        {"true": zs.Zeta(1.6)},
        method="bootstrap",
        n_resamples=19,
        random_state=0,
        **settings,
    )
    assert stats.binomtest(round(600 * study.power.item()), 600, 0.05).pvalue > 1e-3


def test_a_rejection_after_a_search_is_tried_again_on_the_top_of_the_tail():
    # The search may not go past 9, and so keeps a value of the body.
    with pytest.warns(zs.ZetasteinWarning, match="not confirmed.*TailProfile"):
        short = zs.KSTest(estimator=zs.MLE(xmin=[8, 9]), resampler=bootstrap()).fit(
            np.sort(np.append(X, [9] * 90))
        )
    again = short.summary().confirmation
    assert short.reject_ and not short.confirmed_ and not short.summary().to_dict()["confirmed"]
    assert again["xmin"] == literal_top([*[9] * 170, *TAIL], 329) and again["n"] == 300
    assert (
        f"not confirmed on the top {300 / 550:.0%} of the tail (p = {again['pvalue']:.2g})"
        in short.summary().conclusion
    )
    cut = zs.OmnibusZetaTest(estimator=zs.MLE(xmin=range(1, 20)), resampler=bootstrap()).fit(
        zs.Zeta(1.3, xmax=200).rvs(3000, random_state=0)
    )
    assert cut.confirmed_ and "The rejection is confirmed" in cut.summary().conclusion


def test_on_a_fixed_support_a_rejection_is_its_own_confirmation():
    for xmin, rejected in ((1, True), (10, False)):
        test = zs.KSTest(estimator=zs.MLE(xmin=xmin), resampler=bootstrap()).fit(X)
        assert (
            test.confirmed_ is test.reject_ is rejected
            and "confirmed" not in test.summary().conclusion
        )


def test_the_summary_leads_with_an_interval_that_counts_the_search(monkeypatch):
    x = zs.Lerch(2.5, v=3).rvs(3000, random_state=0)
    with monkeypatch.context() as patch:
        patch.setattr("zetastein.estimators.uncertainty.refit_resamples", None)
        test = zs.KSTest(estimator=SEARCH, resampler=bootstrap(19)).fit(x)
    low, high = test.summary().to_dict()["search_interval"]
    assert f"(95% confidence interval {low:.6g} to {high:.6g}, counting the search)" in " ".join(
        str(test.summary()).split()
    )
    replicates = zs.bootstrap_intervals(x, n_resamples=3000, random_state=1).replicates["s"]
    assert 0.905 < np.mean((low <= replicates) & (replicates <= high)) < 0.99
    assert high - low > np.ptp(test.estimator_.confidence_interval())


def test_a_small_searched_tail_that_passes_is_said_to_show_little():
    small, large = (
        zs.KSTest(estimator=SEARCH, resampler=bootstrap()).fit(x) for x in (X[X != 10], X)
    )
    assert (
        f"only {small.n_samples_} of the {np.sum(X != 10)} observations, so this shows little"
        in small.summary().conclusion
    )
    assert large.n_samples_ == 300 and "shows little" not in large.summary().conclusion


def test_the_profile_is_a_fixed_sequence_test_on_its_thresholds():
    profile = zs.TailProfile(random_state=0).fit(X)
    frame, ladder = pd.DataFrame(profile.results_), [1]
    while (
        np.sum((xmin := literal_top(X[ladder[-1] <= X], int(0.85 * np.sum(ladder[-1] <= X)))) <= X)
        >= 10
    ):
        ladder.append(xmin)
    assert (
        frame["xmin"].tolist() == ladder
        and frame["reject"].tolist() == (frame["pvalue"] <= 0.05).tolist()
    )
    for row in frame.itertuples():
        fitted = zs.MLE(xmin=row.xmin).fit(X)
        assert (row.n_tail, row.s, (row.s_low, row.s_high)) == (
            fitted.n_samples_,
            fitted.s_,
            fitted.confidence_interval(),
        )
    first = frame.index[~frame["reject"]][0]
    lowest, largest = profile.lowest_xmin_, profile.largest_tail_
    assert 1 < lowest == frame["xmin"][first - 1] + 1 <= 10 and largest == np.sum(lowest <= X)
    summary = profile.summary()
    assert (
        f"With 95% confidence no tail of a Zeta distribution begins below {lowest}, so at most "
        f"{largest} of the 1,020 observations can follow the distribution. This is a bound, not an "
        f"estimate"
    ) in summary.conclusion
    tail = X[frame["xmin"][first] <= X]
    clear = zs.MLE(xmin=literal_top(tail, int(0.7 * tail.size))).fit(X)
    assert summary.estimate["s"] == clear.s_ and f"s = {clear.s_:.4g} (95%" in str(summary)
    record = json.loads(json.dumps(summary.to_dict()))
    assert record["resampler"] == "SequentialBootstrap" and record["lowest_xmin"] == lowest
    assert str(summary).count("rejected\n") >= frame["reject"].sum() > 0


def test_the_profile_says_when_every_tail_is_rejected_or_none():
    none = zs.TailProfile(zs.KSTest(estimator=zs.MLE(xmin=10)), random_state=0).fit(X)
    assert (none.lowest_xmin_, none.largest_tail_) == (10, 300)
    assert none.summary().conclusion.startswith("No tail is rejected: all 300 observations from 10")
    every = zs.TailProfile(zs.KSTest(significance=0.1), random_state=0).fit(
        [1, 50, 900, 999], sample_weight=[500, 400, 300, 200]
    )
    assert every.summary().conclusion.startswith(
        "Every tail is rejected, down to the top 200 observations. With 90%"
    )
    assert (every.lowest_xmin_, every.largest_tail_, every.summary().estimate) == (902, 200, None)


def test_the_profile_refuses_a_search_and_shows_its_progress(capsys):
    with pytest.raises(ValueError, match="chooses its own thresholds"):
        zs.TailProfile(zs.KSTest(estimator=SEARCH)).fit(X)
    profile = zs.TailProfile(random_state=0).set_params(test__resampler__progress=True).fit(X)
    assert isinstance(profile.test.resampler, zs.SequentialBootstrap)
    assert (
        f"{profile.results_['xmin'].size}/{profile.results_['xmin'].size}"
        in capsys.readouterr().err
    )


def test_a_profile_says_exactly_when_its_resamples_cannot_reject():
    def notices(n_resamples):
        with unwarned():
            profile = zs.TailProfile(zs.KSTest(resampler=bootstrap(n_resamples))).fit(IDEAL_ZETA)
        return notice_codes(profile.summary())

    assert (notices(18), notices(19)) == (["few-resamples"], [])


@pytest.mark.parametrize("x", [DRAWN_ZETA, DRAWN_BEND], ids=["none rejected", "a body"])
def test_the_profiles_estimate_keeps_clear_of_the_first_tail_that_passes(x):
    summary = zs.TailProfile(zs.KSTest(), random_state=0).fit(x).summary()
    xmin, passed = summary.estimate["xmin"], next(r for r in summary.results if not r["reject"])
    assert xmin > passed["xmin"] and summary.estimate["s"] == zs.MLE(xmin=xmin).fit(x).s_
    n = np.sum(x >= xmin)
    assert f"{n} observations of {xmin} or more, the top {n / passed['n_tail']:.0%}" in in_one_line(
        summary
    )
