import pickle

import numpy as np
import pytest
from scipy import integrate
from sklearn.pipeline import make_pipeline
from sklearn.preprocessing import StandardScaler

import zetastein as zs
from tests.support import bootstrap

X = np.random.default_rng(0).uniform(-1, 1, (600, 1))


def zeta(eta, seed=1):
    return np.random.default_rng(seed).zipf(1 + np.exp(eta))


def test_the_stein_statistic_is_its_literal_integral():
    y = np.minimum(zeta(0.5 + X[:60, 0] / 2), 30)
    test = zs.RegressionTest(resampler=bootstrap(19)).fit(X[:60], y)
    s = test.estimator_.predict_exponent(X[:60])

    def integrand(t):
        h = (1 - t) * t ** (y - 1) * ((y > 1) * (y / np.maximum(y - 1, 1)) ** s - t)
        return h.sum() ** 2 / y.size * (1 - t)

    statistic = test.summary().components[0]["statistic"]
    assert statistic == pytest.approx(integrate.quad(integrand, 0, 1)[0], rel=1e-5)


def test_true_models_give_uniform_pvalues():
    tests = (
        zs.RegressionTest(resampler=zs.ParametricBootstrap(39, random_state=i)) for i in range(150)
    )
    pvalues = [
        test.fit(X[:100], zeta(X[:100, 0] / 2, 1000 + i)).pvalue_ for i, test in enumerate(tests)
    ]
    assert np.mean(np.less_equal(pvalues, 0.1)) < 0.1 + 3 * 0.0245
    assert np.mean(pvalues) == pytest.approx(0.5125, abs=3 * 0.0236)


@pytest.mark.parametrize(
    ("y", "fault", "advice"),
    [
        # A missing term also spreads the counts, so the distribution may be blamed beside it.
        (zeta(1.5 * X[:, 0] ** 2), "predictor both", "not linear along 'x0'"),
        (np.random.default_rng(1).geometric(0.4, len(X)), "distribution", "Use TailRegressor"),
    ],
)
def test_it_says_what_is_at_fault_as_the_last_step_of_a_pipeline(y, fault, advice):
    pipeline = make_pipeline(StandardScaler(), zs.RegressionTest(random_state=0)).fit(X, y)
    test = pickle.loads(pickle.dumps(pipeline))[-1]
    assert test.reject_
    assert test.fault_ in fault.split()
    assert advice in test.summary().conclusion
    assert "rejected at the 5% level" in test.summary().conclusion
    null = test.null_distribution_
    assert test.pvalue_ == (1 + (null >= test.statistic_).sum()) / (1 + null.size)
    assert test.plot().axes[0].get_xlabel() == "x0"


def test_following_the_advice_mends_the_model():
    y = zeta(1.5 * X[:, 0] ** 2)
    assert zs.RegressionTest(random_state=0).fit(np.hstack([X, X**2]), y).pvalue_ > 0.01


def test_workers_change_no_figure():
    one, two = (
        zs.RegressionTest(resampler=zs.ParametricBootstrap(199, n_jobs=jobs, random_state=0))
        .fit(X, zeta(X[:, 0] / 2))
        .null_distribution_
        for jobs in (1, 2)
    )
    assert one.tolist() == two.tolist()


@pytest.mark.parametrize(
    ("arguments", "words"),
    [({"resampler": zs.AsymptoticNull()}, "no limit"), ({"estimator": zs.MLE()}, "ZetaRegressor")],
)
def test_refusals(arguments, words):
    with pytest.raises(zs.InputError, match=words):
        zs.RegressionTest(**arguments).fit(X, zeta(X[:, 0]))
