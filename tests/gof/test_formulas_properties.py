import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from sklearn.base import clone

import zetastein as zs
from tests.support import ESTIMATORS, TESTS, bootstrap, unwarned
from zetastein.families.core.samplers import TableSampler
from zetastein.gof.statistic import Scorer

values = st.one_of(st.integers(1, 5), st.integers(1, 1000), st.integers(1, 2**63 - 1))
samples = st.lists(values, min_size=2, max_size=40)


@given(samples, st.sampled_from(TESTS), st.randoms(use_true_random=False))
def test_order_and_tabulation_do_not_matter(x, test, random):
    expected = test.statistic(x)
    assert test.statistic(random.sample(x, len(x))) == expected
    assert test.statistic(*np.unique(x, return_counts=True)) == expected


@settings(max_examples=60)
@given(
    samples,
    st.sampled_from(ESTIMATORS),
    st.sampled_from([1, "auto"]),
    st.sampled_from([None, "auto"]),
)
def test_results_are_finite(x, estimator, xmin, xmax):
    chosen = clone(estimator).set_params(xmin=xmin, xmax=xmax)
    test = zs.OmnibusZetaTest(TESTS, estimator=chosen, resampler=bootstrap(9))
    with unwarned():
        test.fit([1, *x])
    for part in test.tests_:
        assert np.isfinite([part.statistic_, *part.null_distribution_]).all()
        assert 0 < part.pvalue_ <= 1


@pytest.mark.parametrize(("s", "n", "xmax"), [(1.3, 300, None), (2.5, 30, None), (0.5, 50, 200)])
def test_a_batch_scores_as_its_samples_do_singly(s, n, xmax):
    sampler = TableSampler(zs.Zeta(s, xmax=xmax).as_batch(), np.array([n]))
    batch = sampler.draw_batch(400, np.random.default_rng(0))
    tests = [clone(test).set_params(estimator__xmax=xmax) for test in TESTS]
    together = Scorer([test.make_statistic().singles[0] for test in tests])(batch, np.ones(400))
    rows = [row for row in range(0, 400, 40) if batch.values[batch.last[row]] < 2**53]
    singly = [[test.statistic(*batch.table(row)) for test in tests] for row in rows]
    assert len(rows) > 5
    np.testing.assert_allclose(together[rows], singly, rtol=1e-7, atol=1e-14)
