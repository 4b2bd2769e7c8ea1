import numpy as np
import pytest
from scipy import stats

from zetastein.families.core.samplers import multinomial

WEIGHTS = np.append(np.arange(1, 200) ** -1.5, [0, 0.3, 0, 0.01, 0.01])


@pytest.mark.parametrize("n", [1, 30, 3000, 10**9])
def test_every_cell_has_its_binomial_mean_and_variance(n):
    rows, shares, used = 20_000, WEIGHTS / WEIGHTS.sum(), WEIGHTS > 0
    counts = multinomial(np.full(rows, n), WEIGHTS[None, :], np.random.default_rng(0))
    assert (counts.sum(axis=1) == n).all() and not counts[:, ~used].any()
    assert stats.chisquare(counts.sum(axis=0)[used], rows * n * shares[used]).pvalue > 1e-3
    distribution = stats.binom(n, shares[used])
    errors = np.sqrt((distribution.stats("k") + 2) / rows)
    assert np.abs((counts[:, used].var(axis=0) / distribution.var() - 1) / errors).max() < 5


def test_rows_keep_their_own_sizes():
    n = np.array([0, 7, 1, 500])
    for weights in (WEIGHTS[None, :], np.tile(WEIGHTS, (4, 1)), np.ones((1, 1))):
        assert (multinomial(n, weights, np.random.default_rng(0)).sum(axis=1) == n).all()
