import numpy as np
import pytest
from scipy import stats
from scipy.special import zeta

import zetastein as zs
from zetastein.families.alternatives import GZ, ZG, Geom, Zigzag, Zipf

K = np.arange(1.0, 31)
GEOMETRIC = stats.geom(zeta(2.5) / zeta(1.5))
CASES = [
    (Geom(2.5), GEOMETRIC.pmf(K)),
    (Zipf(1.5, 10), stats.zipfian(1.5, 10).pmf(K)),
    (
        ZG(2, 5, 0.2),
        np.where(K <= 5, K**-2 / zeta(2), zeta(2, 6) / zeta(2) * stats.geom(0.2).pmf(K - 5)),
    ),
    (GZ(2.5, 5), np.where(K <= 5, GEOMETRIC.pmf(K), GEOMETRIC.sf(5) * stats.zipf(2.5).pmf(K - 5))),
    (Zigzag(2, 0.5), K**-2 * (1 + 0.5 * (-1) ** K) / (np.pi**2 / 6 - 0.5 * np.pi**2 / 12)),
]


@pytest.mark.parametrize(
    ("distribution", "pmf"), CASES, ids=[repr(distribution) for distribution, _ in CASES]
)
def test_probabilities_and_draws(distribution, pmf):
    np.testing.assert_allclose(distribution.pmf(K), pmf, rtol=1e-10)
    np.testing.assert_allclose(distribution.sf(K), 1 - pmf.cumsum(), atol=1e-12)
    n = 200_000
    observed = np.bincount(np.minimum(distribution.rvs(n, random_state=0), 10))[1:]
    assert stats.chisquare(observed, n * np.append(pmf[:9], 1 - pmf[:9].sum())).pvalue > 1e-4


@pytest.mark.parametrize(
    "distribution", [zs.alternatives.ZG(2, 5, 0.8), zs.alternatives.GZ(2.5, 4)]
)
def test_the_log_tail_of_a_spliced_distribution(distribution):
    k = np.arange(1, 12)
    np.testing.assert_allclose(
        distribution.logsf(k), np.log(1 - distribution.pmf(k).cumsum()), rtol=1e-9
    )
