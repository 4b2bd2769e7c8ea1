import pickle

import pytest
from scipy import stats

import zetastein as zs
from tests.support import bootstrap, unwarned


def test_a_binomial_has_its_exact_estimate_and_can_be_stored_and_tested():
    x = stats.binom.rvs(20, 0.3, size=500, random_state=0)
    estimator = zs.MLE(zs.Family(stats.Binomial, {"n": (20, 20), "p": (0, 1)}), xmin=0)
    test = pickle.loads(
        pickle.dumps(zs.KSTest(estimator=estimator, resampler=bootstrap(19)).fit(x))
    )
    assert test.estimator_.params_["p"] == pytest.approx(x.mean() / 20)
    assert test.estimator.family.law is stats.Binomial


@pytest.mark.parametrize(
    ("classic", "bounds"),
    [(stats.geom, {"p": (0, 1)}), (stats.lomax, {"c": (0.1, 10), "scale": (0.1, 50)})],
)
def test_a_made_distribution_fits_as_the_one_that_it_was_made_from(classic, bounds):
    x = stats.geom.rvs(0.2, size=300, random_state=0)
    with unwarned():
        old, new = (
            zs.MLE(zs.Family(each, bounds)).fit(x).params_
            for each in (classic, stats.make_distribution(classic))
        )
    assert new == pytest.approx(old, rel=1e-4)


@pytest.mark.parametrize(
    ("given", "words"), [(stats.Binomial, "each parameter's name"), (stats.Normal(), "filled in")]
)
def test_refusals(given, words):
    with pytest.raises(zs.InputError, match=words):
        zs.Family(given, {"q": (0, 1)})


def test_fixed_parameters_have_bootstrap_intervals_of_no_width():
    bounds = {"n": (1, 1), "a": (0.1, 20), "b": (0.1, 50), "loc": (1, 1)}
    x = zs.Zeta(2.5).rvs(200, random_state=0)
    with unwarned():
        estimator = zs.MLE(zs.Family(stats.betanbinom, bounds))
        found = zs.bootstrap_intervals(x, estimator=estimator, n_resamples=19, random_state=0)
    assert found["n"] == (1, 1)
    assert found["a"][0] < found.estimates["a"] < found["a"][1]
