import numpy as np
import pandas as pd
import pytest
from scipy import stats
from sklearn.base import clone

import zetastein as zs
from tests.support import IDEAL_ZETA, bootstrap

X = zs.Lerch(1.8, v=0.4).rvs(400, random_state=0)
GRID = {"beta": [0, 3], "gamma": [0, 2], "estimator": [zs.MLE(), zs.SteinMoments()]}


def test_the_search_is_literal_min_p_on_shared_resamples():
    grid = {"beta": [0, 3], "gamma": [0, 2]}
    search = zs.GridSearchTest(zs.SteinZetaTest(), grid, resampler=bootstrap(499)).fit(X)
    alone = [
        zs.SteinZetaTest(resampler=bootstrap(499), **params).fit(X)
        for params in search.results_["params"]
    ]
    pooled = np.array([[test.statistic_, *test.null_distribution_] for test in alone])
    least = stats.rankdata(-pooled, method="max", axis=1).min(axis=0)
    assert search.pvalue_ == np.mean(least <= least[0])
    assert search.results_["pvalue"].tolist() == [test.pvalue_ for test in alone]


def test_results_of_a_search():
    search = zs.GridSearchTest(zs.SteinZetaTest(), GRID, resampler=bootstrap()).fit(X)
    frame = pd.DataFrame(search.results_)
    assert len(frame) == 8 and frame["s"].nunique() == 2
    assert search.best_test_.pvalue_ == frame["pvalue"].min() <= search.pvalue_
    assert search.pvalue_ == frame["adjusted_pvalue"].min()
    assert frame["rank"].tolist() == stats.rankdata(frame["pvalue"], method="min").tolist()
    assert search.best_test_.beta == search.best_params_["beta"]
    assert not hasattr(GRID["estimator"][0], "s_")


@pytest.mark.parametrize(
    ("grid", "message"),
    [
        ({"estimator__xmin": [1, 2]}, "different hypotheses"),
        ({"estimator__family": ["zeta", "cutoff"]}, "different hypotheses"),
        ({"resampler__n_resamples": [9, 99]}, "cannot search"),
        ({"beta": 1}, "param_grid"),
        ({"alpha": [1]}, "Invalid parameter"),
    ],
)
def test_unsound_grids_are_refused(grid, message):
    with pytest.raises(ValueError, match=message):
        zs.GridSearchTest(zs.SteinZetaTest(), grid).fit(X)


@pytest.mark.parametrize(
    ("x", "words"),
    [
        (zs.Zeta(1.5, xmax=100).rvs(500, random_state=0), "the tail ends too early"),
        (
            np.sort(np.append(np.ones(300), zs.Zeta(1.5).rvs(200, random_state=0))),
            "too common for so long",
        ),
    ],
)
def test_the_omnibus_says_which_part_objected(x, words):
    parts = zs.OmnibusZetaTest(resampler=bootstrap(999)).fit(x).summary().parts
    assert any(part["objects"] and words in part["objection"] for part in parts)


def test_an_omnibus_of_one_test_is_that_test():
    part = zs.KSTest(resampler=bootstrap())
    whole = zs.OmnibusZetaTest([part], resampler=bootstrap()).fit(X)
    assert whole.pvalue_ == clone(part).fit(X).pvalue_


def test_a_pass_that_only_few_resamples_allow_says_so():
    # With this largest value the tail cannot end early, so only the light part objects.
    x = [*zs.alternatives.Zigzag(2, 0.5).rvs(2000, random_state=0), 10**6]
    parts = [zs.EarlyEndTest(), zs.SteinZetaTest()]

    def run(n_resamples):
        resampler = zs.ParametricBootstrap(n_resamples, random_state=0)
        test = zs.OmnibusZetaTest(parts, weights=[10, 1], resampler=resampler).fit(x)
        return test.reject_, [each["code"] for each in test.summary().to_dict()["notices"]]

    assert run(99) == (False, ["few-resamples"])
    assert run(999) == (True, [])


def test_the_statistic_of_a_combination_is_that_of_its_fit():
    test = zs.OmnibusZetaTest(resampler=bootstrap(99))
    assert test.statistic(IDEAL_ZETA) == test.fit(IDEAL_ZETA).statistic_


def test_a_grid_search_resamples_from_the_estimator_that_it_is_given():
    grid = zs.GridSearchTest(
        zs.SteinZetaTest(), {"beta": [0, 1]}, estimator=zs.SteinMoments(), resampler=bootstrap(19)
    )
    assert (
        grid.fit(IDEAL_ZETA).s_
        == zs.SteinMoments().fit(IDEAL_ZETA).s_
        != zs.MLE().fit(IDEAL_ZETA).s_
    )
