import json

import numpy as np
import pytest
from sklearn.base import clone

import zetastein as zs
from tests.support import ESTIMATORS, TESTS, bootstrap, unwarned

AWKWARD = {
    "all ones": ([1], [30]),
    "two twos": ([1, 2], [40, 2]),
    "one repeated value": ([7], [25]),
    "mostly one larger value": ([1, 9, 10], [1, 20, 1]),
    "values up to 1e15": ([1, 2, 5, 10**15], [20, 5, 2, 1]),
    "s near 1.03": ([1, 3, 10**9, 10**14, 10**16, 10**17, 10**18], [1, 1, 1, 2, 2, 4, 8]),
    "billions": ([1, 2, 3, 4, 9], [3 * 10**9, 10**8, 10**7, 10**6, 5]),
}
MODELS = [
    *ESTIMATORS,
    *(zs.MLE(family) for family in ("cutoff", "mandelbrot", "lerch")),
    zs.MLE(xmin="auto"),
    zs.MLE(xmax="auto"),
    zs.MLE(xmin="auto", xmax="auto"),
]


@pytest.mark.parametrize("estimator", MODELS, ids=repr)
@pytest.mark.parametrize("name", AWKWARD)
def test_awkward_samples_get_a_pvalue_from_every_test(name, estimator):
    values, counts = AWKWARD[name]
    test = zs.OmnibusZetaTest(TESTS, estimator=estimator, resampler=bootstrap(19))
    with unwarned():
        test.fit(values, sample_weight=counts)
    assert all(np.isfinite(part.statistic_) and 0 < part.pvalue_ <= 1 for part in test.tests_)


@pytest.mark.parametrize("test", [*TESTS, zs.OmnibusZetaTest()], ids=repr)
def test_all_ones_fit_exactly(test):
    fitted = clone(test).set_params(resampler=bootstrap()).fit([1] * 30)
    assert (fitted.s_, fitted.statistic_, fitted.pvalue_) == (np.inf, 0, 1)


def test_users_parts_combine_with_each_other_and_with_ours():
    class Gap(zs.GoodnessOfFitTest):
        def sample_statistic(self, values, counts, distribution):
            k = np.arange(distribution.xmin, values[-1] + 1)
            empirical = np.array([counts[values <= each].sum() for each in k]) / counts.sum()
            return np.abs(empirical - distribution.cdf(k)).max()

    class Likelihood(zs.Estimator):
        def estimate(self, values, counts, xmin, xmax):
            return zs.MLE(xmin=xmin, xmax=xmax).fit(values, sample_weight=counts).s_

    class Plain(zs.Resampler):
        def resample(self, distribution, n, rng):
            return distribution.rvs(n, rng)

    x = zs.Zeta(1.5, xmax=30).rvs(100, random_state=0)
    for resampler in (bootstrap(30), Plain(30, random_state=0)):
        theirs = Gap(estimator=Likelihood(xmax=30), resampler=resampler).fit(x)
        ours = zs.KSTest(estimator=zs.MLE(xmax=30), resampler=resampler).fit(x)
        np.testing.assert_allclose(theirs.null_distribution_, ours.null_distribution_)
        assert theirs.pvalue_ == ours.pvalue_


def test_the_summary_has_the_facts_and_claims_no_proof():
    x = [0, 1, 1, 900, *zs.Zeta(2.5, 2, 500).rvs(200, random_state=0)]
    with unwarned():
        test = zs.KSTest(estimator=zs.MLE(xmin=2, xmax=500), resampler=bootstrap(999)).fit(x)
        test.set_params(significance=test.pvalue_ / 2).fit(x)
    summary = test.summary()
    text, record = " ".join(str(summary).split()), json.loads(json.dumps(summary.to_dict()))
    for part in ("200 observations", "1 zero, 2 below xmin, 1 above xmax", "does not show that"):
        assert part in text and part in summary._repr_html_()
    assert record["pvalue_error"] == pytest.approx(np.sqrt(test.pvalue_ * (1 - test.pvalue_) / 999))
    assert record["confidence_interval"] == list(test.estimator_.confidence_interval())
