"""Every test, and all that is built on tests, with the families beside Lerch's."""

import numpy as np
import pytest
from matplotlib import pyplot as plt

import zetastein as zs
from tests.support import OTHER_FAMILIES, TESTS, bootstrap, reference, unwarned

X = np.repeat(*(reference("families")[0][key] for key in ("values", "counts")))
HUMP = np.random.default_rng(0).poisson(12, 400) + 1


class Mean(zs.GoodnessOfFitTest):
    def sample_statistic(self, values, counts, distribution):
        return abs(np.average(values <= 3, weights=counts) - distribution.cdf(3))


@pytest.mark.parametrize("family", OTHER_FAMILIES)
def test_statistics_are_their_literal_formulas(family):
    estimator = zs.MLE(family, xmax=60)
    k, n = np.arange(1, 61), X.size
    p, shares = estimator.fit(X).distribution_.pmf(k), np.bincount(X, minlength=61)[1:] / n
    gaps = (shares - p).cumsum()
    implied = (shares * (1 - np.append(p[1:] / p[:-1], 0)))[::-1].cumsum()[::-1]
    t = (np.arange(20_000)[:, None] + 0.5) / 20_000
    h = (1 - t) * t ** (k - 1) * (np.append(0, p[:-1] / p[1:]) - (k < 60) * t)
    literal = [
        (zs.HenzeCvMTest(), n * shares @ gaps**2),
        (zs.HenzeCvMTest("model"), n * p @ gaps**2),
        (zs.BENTest(), ((implied - shares)[: X.max()] ** 2).sum()),
        (zs.EarlyEndTest(), -n * np.log1p(-p[X.max() :].sum())),
        (zs.SteinZetaTest(), n * np.mean((h @ shares) ** 2 * (1 - t[:, 0]))),
        (Mean(), abs(gaps[2])),
    ]
    for test, expected in literal:
        found = test.set_params(estimator=estimator).statistic(X)
        assert found == pytest.approx(expected, rel=1e-5, abs=0), test


def test_a_score_is_what_the_familys_own_scores_leave_unexplained():
    k, estimator = np.arange(1, 400), zs.MLE("geometric")
    p, term = estimator.fit(X).distribution_.pmf(k), np.log(k) ** 2
    left = term - np.polyval(np.polyfit(k, term, 1, w=np.sqrt(p)), k)
    expected = left[X - 1].mean() * np.sqrt(X.size / (p @ left**2))
    assert zs.CurvatureTest("up", estimator=estimator).statistic(X) == pytest.approx(expected)


@pytest.mark.parametrize("family", OTHER_FAMILIES)
def test_all_tests_pass_the_familys_own_sample_and_reject_a_heap(family):
    own = zs.MLE(family).fit(X).distribution_.rvs(300, random_state=0)
    test = zs.OmnibusZetaTest([*TESTS, Mean()], estimator=zs.MLE(family), resampler=bootstrap(99))
    with unwarned():
        assert test.fit(own).pvalue_ > 0.01
        assert test.fit(np.append(own, [2] * 150)).pvalue_ <= 0.02


def test_the_omnibus_test_names_the_distribution_and_the_parts_left_out():
    test = zs.OmnibusZetaTest(estimator=zs.MLE("lognormal"), resampler=bootstrap(49)).fit(X)
    summary = test.summary()
    assert "log-normal distribution" in summary.conclusion and "Zeta" not in str(summary)
    assert len(test.tests_) == 6 and "fits a bend by itself" in summary.notes[0]
    low, high = test.estimator_.confidence_interval(parameter="mu")
    assert (
        f"mu = {test.params_['mu']:.6g} (95% confidence interval {low:.6g} to {high:.6g})"
        in str(summary)
    )
    titles = " ".join(text.get_text() for text in test.plot().findobj(plt.Text))
    plt.close("all")
    assert "log-normal" in titles and "Zeta" not in titles


def test_intervals_profiles_and_checks_serve_another_family():
    estimator = zs.MLE("poisson")
    low, high = zs.bootstrap_intervals(HUMP, estimator, random_state=0)["mean"]
    assert high - low == pytest.approx(2 * 1.96 * HUMP.std() / 20, rel=0.12)
    test = zs.KSTest(estimator=estimator, resampler=bootstrap(99))
    profile = zs.TailProfile(test).fit(HUMP)
    assert profile.results_["mean"][0] == pytest.approx(HUMP.mean(), rel=1e-4)
    assert "Poisson distribution" in profile.summary().conclusion
    with pytest.warns(zs.ZetasteinWarning, match="Poisson distribution"):
        check = zs.ModelCheck(test).fit(np.column_stack([HUMP[:300], X]))
    assert check.reject_.tolist() == [False, True]


def test_resamples_of_bins_reach_the_last_bin_of_a_searched_end():
    table = zs.Grouped([1, 5, 10, 20, 50], [4, 9, 19, 49, 99], [60, 30, 20, 5, 0])
    parts = [zs.ScanTest(), zs.HenzeCvMTest("model")]
    searched, given = (
        zs.OmnibusZetaTest(parts, estimator=zs.MLE(xmax=xmax), resampler=bootstrap(999)).fit(table)
        for xmax in ("auto", 49)
    )
    # The last bin is all but sure to be reached, so the condition changes next to nothing.
    for one, other in zip(searched.tests_, given.tests_, strict=True):
        assert one.null_distribution_.mean() == pytest.approx(other.null_distribution_.mean(), 0.15)
