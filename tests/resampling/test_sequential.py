import numpy as np
import pytest
from scipy import stats

import zetastein as zs
from tests.gof.test_grouped import FIRMS
from tests.support import bootstrap, ideal
from zetastein import parallel
from zetastein.gof.early import is_settled, stages
from zetastein.resampling.pvalues import benjamini_hochberg

X, FLAT = zs.Zeta(2).rvs(200, random_state=0), np.arange(1, 51)
IDEAL = ideal(zs.Zeta(2), 200)


def sequential(**settings):
    return zs.SequentialBootstrap(random_state=0, **settings)


@pytest.mark.parametrize("level", [0.05, 0.01])
def test_the_exact_chance_of_another_verdict_is_under_one_in_a_thousand(level):
    """Summed over the looks, for the two full runs that lie nearest the level."""
    total, criterion = 9999, zs.KSTest().make_statistic()
    most = round(level * 10_000) - 1
    risks = np.zeros(2)
    for drawn in stages(total)[:-1]:
        counts = np.arange(min(drawn, 700))
        pools = (np.r_[0.5, np.arange(drawn) < count][:, None] for count in counts)
        stops = np.array([is_settled(criterion, pooled, total, level) for pooled in pools])
        rejects = (counts + 1) / (drawn + 1) <= level
        risks[0] += stats.hypergeom.pmf(counts, total, most, drawn) @ (stops & ~rejects)
        risks[1] += stats.hypergeom.pmf(counts, total, most + 1, drawn) @ (stops & rejects)
    assert (risks > 1e-5).all() and (risks < 1e-3).all()


@pytest.mark.parametrize(
    ("test", "x"),
    [
        (zs.KSTest(), IDEAL),
        (zs.OmnibusZetaTest(), IDEAL),
        (zs.OmnibusZetaTest(), FLAT[:20]),
        (zs.OmnibusZetaTest(), FIRMS),
        (zs.OmnibusZetaTest([zs.KSTest(), zs.OmnibusZetaTest()]), FLAT),
        (zs.GridSearchTest(zs.SteinZetaTest(), {"gamma": [0, 2]}), FLAT),
    ],
)
def test_it_stops_early_on_the_first_resamples_of_the_full_run(test, x):
    def first_column(fitted):
        inner = getattr(fitted, "tests_", None) or [getattr(fitted, "best_test_", fitted)]
        return inner[0].null_distribution_

    verdict, full = test.set_params(resampler=bootstrap(9999)).fit(x).reject_, first_column(test)
    drawn = first_column(test.set_params(resampler=sequential()).fit(x))
    assert test.reject_ == verdict and drawn.size < 3000
    np.testing.assert_allclose(drawn, full[: drawn.size], rtol=1e-8)
    text = " ".join(str(test.summary()).split())
    assert f"after {drawn.size:,} of at most 9,999 resamples" in text and "Bootstrap(9999)" in text


@pytest.mark.parametrize("test", [zs.SteinZetaTest(), zs.OmnibusZetaTest()], ids=repr)
def test_a_true_distribution_takes_few_resamples(test):
    rng = np.random.default_rng(0)
    test.set_params(resampler=zs.SequentialBootstrap(random_state=rng))
    drawn = [test.fit(x).null_distribution_.size for x in zs.Zeta(2).rvs((150, 100), rng)]
    assert np.median(drawn) < 200 and np.mean(drawn) < 1000 + 2 * stats.sem(drawn)


def test_a_verdict_on_the_edge_takes_them_all():
    level = zs.KSTest(resampler=bootstrap(9999)).fit(X).pvalue_
    test = zs.KSTest(resampler=sequential(), significance=level).fit(X)
    assert test.pvalue_ == level and "stopped" not in str(test.summary())


def test_it_stops_by_the_adjusted_level():
    columns = np.column_stack([FLAT, *[np.ones(50)] * 19])
    check = zs.ModelCheck(zs.KSTest(resampler=sequential()), on_reject="ignore").fit(columns)
    assert zs.KSTest(resampler=sequential()).fit(FLAT).pvalue_ > 0.05 / 20
    assert check.reject_.tolist() == [True] + [False] * 19
    assert check.tests_[1].null_distribution_.size == 99


def test_any_number_of_workers_gives_one_result(monkeypatch):
    monkeypatch.setattr(parallel, "_TRIAL", -1)
    monkeypatch.setattr(parallel, "_START_UP", 0)
    x = zs.Zeta(1.5, xmax=5000).rvs(20_000, random_state=0)
    parts = [zs.OmnibusZetaTest(), zs.KSTest()]  # which no bound settles
    one, two = (zs.OmnibusZetaTest(parts, resampler=sequential(n_jobs=n)).fit(x) for n in (1, 2))
    assert one.null_distribution_.size > 299
    np.testing.assert_array_equal(one.null_distribution_, two.null_distribution_)


def test_benjamini_and_hochberg():
    pvalues = np.random.default_rng(0).random(30) ** 3
    np.testing.assert_allclose(benjamini_hochberg(pvalues), stats.false_discovery_control(pvalues))
