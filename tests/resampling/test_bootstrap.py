import tracemalloc

import numpy as np
import pytest
from scipy import stats

import zetastein as zs
from tests.support import DRAWN_ZETA, TESTS, bootstrap, unwarned
from zetastein import parallel
from zetastein.resampling.pvalues import holm

X = zs.Zeta(2.2).rvs(150, random_state=1)


class Spy(zs.GoodnessOfFitTest):
    """Gives any function of (values, counts, fit) as its statistic."""

    def __init__(self, function, estimator=None, resampler=None):
        super().__init__(estimator=estimator, resampler=resampler)
        self.function = function

    def sample_statistic(self, values, counts, distribution):
        return self.function(values, counts, distribution)


def test_the_null_agrees_with_scipys_own_simulation():
    test = zs.KSTest(resampler=bootstrap(3000)).fit(X)
    draws = stats.zipf(test.s_).rvs((600, X.size), random_state=0)
    plain = [zs.KSTest().statistic(sample) for sample in draws]
    assert stats.ks_2samp(test.null_distribution_, plain).pvalue > 1e-3


def test_pvalue_and_critical_value_follow_their_definitions_with_ties():
    test = zs.SteinZetaTest(resampler=bootstrap(1000)).fit([1] * 40 + [2] * 2)
    null = test.null_distribution_
    ties = np.isclose(null, test.statistic_, rtol=1e-9, atol=0)
    assert ties.sum() > 100 and (null == 0).sum() > 50
    assert test.pvalue_ == (1 + (ties | (null > test.statistic_)).sum()) / 1001
    assert test.critical_value_ == np.sort(null)[949]


def test_one_seed_gives_one_result_on_any_number_of_workers(monkeypatch):
    monkeypatch.setattr(parallel, "_TRIAL", -1)
    monkeypatch.setattr(parallel, "_START_UP", 0)
    started = []
    original = parallel.Parallel
    monkeypatch.setattr(
        parallel, "Parallel", lambda *a, **k: started.append(a) or original(*a, **k)
    )
    nulls, studies = [], []
    for n_jobs in (1, 2):
        nulls.append(zs.OmnibusZetaTest(resampler=bootstrap(9999, n_jobs=n_jobs)).fit(X))
        distributions = {s: zs.Zeta(s) for s in (1.5, 2, 3)}
        studies.append(
            zs.power_study({"T": TESTS[0]}, distributions, n_jobs=n_jobs, random_state=0)
        )
    assert started == [(2,), (2,)]
    np.testing.assert_array_equal(*(test.null_distribution_ for test in nulls))
    np.testing.assert_array_equal(*(study.power for study in studies))


def test_a_short_job_starts_no_workers(monkeypatch):
    monkeypatch.setattr(parallel, "Parallel", None)
    assert zs.KSTest(resampler=bootstrap(999, n_jobs=2)).fit(X).null_distribution_.size == 999


def test_the_resamplers_own_seed_comes_first():
    def null(own, fallback):
        resampler = zs.ParametricBootstrap(50, random_state=own)
        return (
            zs.KSTest(resampler=resampler, random_state=fallback).fit(X).null_distribution_.tolist()
        )

    assert null(1, 2) == null(None, 1) != null(None, 2)


def test_a_searched_support_is_searched_in_every_resample():
    def ends(estimator, which):
        with unwarned():
            spy = Spy(lambda v, c, fit: getattr(fit, which), estimator, bootstrap(60))
            return set(spy.fit(zs.Lerch(2, v=3).rvs(500, random_state=0)).null_distribution_)

    assert ends(zs.MLE(xmin=3), "xmin") == {3}
    assert len(ends(zs.MLE(xmin="auto"), "xmin")) > 3
    assert len(ends(zs.MLE(xmax="auto"), "xmax")) > 3


def test_conditioned_resamples_match_plain_ones_that_reach_the_end():
    x = np.repeat([1, 2, 3, 6], [12, 4, 3, 1])
    free = zs.BENTest(estimator=zs.MLE(xmax="auto"), resampler=bootstrap(5000)).fit(x)
    draws = free.estimator_.distribution_.rvs((2500, x.size), random_state=0)
    plain = [free.statistic(sample) for sample in draws if sample.max() == 6]
    assert stats.ks_2samp(free.null_distribution_.round(9), np.round(plain, 9)).pvalue > 1e-3


@pytest.mark.parametrize(
    ("test", "distribution"),
    [
        (zs.SteinZetaTest(), zs.Zeta(1.03)),
        (zs.OmnibusZetaTest(), zs.Zeta(2)),
        (zs.OmnibusZetaTest(estimator=zs.MLE(xmax="auto")), zs.Zeta(1.5, xmax=1000)),
        (zs.KSTest(estimator=zs.MinimumDistance(distance="hellinger")), zs.Zeta(1.5)),
        (zs.HenzeCvMTest(estimator=zs.MinimumDistance(distance="stein")), zs.Zeta(1.3)),
    ],
    ids=["near one", "omnibus", "searched xmax", "hellinger", "minimum stein"],
)
def test_the_level_holds(test, distribution):
    settings = {"method": "bootstrap", "n_resamples": 19, "n_replications": 500}
    size = zs.power_study(
        {"test": test}, {"distribution": distribution}, n=40, random_state=0, **settings
    ).power
    # The size table in the docs shows that tests with the Hellinger estimator are conservative.
    side = "greater" if "hellinger" in repr(test) else "two-sided"
    assert stats.binomtest(round(500 * size.item()), 500, 0.05, alternative=side).pvalue > 1e-3


def test_memory_does_not_grow_with_the_resamples():
    def peak(total):
        tracemalloc.start()
        zs.KSTest(resampler=bootstrap(total)).fit([1, 2, 9], sample_weight=[6000, 3000, 1000])
        used = tracemalloc.get_traced_memory()[1]
        tracemalloc.stop()
        return used

    peak(10)
    assert peak(20_000) < 1.2 * peak(4000)


def test_a_request_beyond_memory_is_refused_with_advice():
    with pytest.raises(ValueError, match=r"GiB.*Raise xmin"):
        zs.KSTest().fit([1, 10**15], sample_weight=[10**14, 10**14])
    with pytest.raises(MemoryError, match="fewer resamples"):
        zs.KSTest(resampler=bootstrap(10**14)).fit(X)


def test_progress_goes_to_standard_error_when_asked_for(capsys):
    zs.KSTest(resampler=bootstrap()).fit(X)
    assert capsys.readouterr() == ("", "")
    zs.KSTest(resampler=bootstrap(progress=True)).fit(X)
    assert "199/199" in capsys.readouterr().err


def test_holm():
    np.testing.assert_allclose(holm(np.array([0.04, 0.01, 0.03, 0.6])), [0.09, 0.04, 0.09, 0.6])


def test_bootstrap_intervals_of_a_cutoff():
    x = zs.Lerch(1.5, z=0.9).rvs(3000, random_state=0)
    low, high = zs.bootstrap_intervals(x, zs.MLE("cutoff"), n_resamples=99, random_state=0)["z"]
    assert 0.85 < low < zs.MLE("cutoff").fit(x).z_ < high < 0.95


def test_adjusted_pvalues_end_at_one():
    columns = np.column_stack([DRAWN_ZETA] * 8)
    check = zs.ModelCheck(zs.KSTest(resampler=bootstrap())).fit(columns)
    assert 8 * check.pvalues_.min() > 1 and check.adjusted_pvalues_.tolist() == [1] * 8
