"""The omnibus test's power on distributions that played no part in the choice of its parts or
weights.

They were written down before any test was run on them. Keep them out of any later choice.
"""

import numpy as np
from common import print_table, published_tests, simulation
from scipy import special, stats

import zetastein as zs

K = np.arange(1.0, 10**6)


class Tabulated:
    """Proportional to the weights, on 1, 2, … up to a million."""

    def __init__(self, weights: np.ndarray) -> None:
        self.totals = np.cumsum(weights) / weights.sum()

    def rvs(self, size: int, random_state: np.random.Generator) -> np.ndarray:
        return 1 + self.totals.searchsorted(random_state.random(size))


def rounded_up(distribution) -> Tabulated:
    return Tabulated(distribution.sf(K - 1) - distribution.sf(K))


def borel(mean: float) -> Tabulated:
    return Tabulated(np.exp((K - 1) * np.log(mean * K) - mean * K - special.gammaln(K + 1)))


DISTRIBUTIONS = {
    "log-series(0.9)": Tabulated(stats.logser.pmf(K, 0.9)),
    "Borel(0.8)": borel(0.8),
    "negative binomial(0.3, 0.2), no zeros": Tabulated(stats.nbinom.pmf(K, 0.3, 0.2)),
    "Sibuya(0.6)": Tabulated(np.exp(special.gammaln(K - 0.6) - special.gammaln(K + 1))),
    "log-normal(0, 1.5), rounded up": rounded_up(stats.lognorm(1.5)),
    "Weibull(0.4), rounded up": rounded_up(stats.weibull_min(0.4)),
    "half-Cauchy, rounded up": rounded_up(stats.halfcauchy()),
    "inverse Gaussian(3), rounded up": rounded_up(stats.invgauss(3)),
    "k^−1.5, and k^−3 from 6": Tabulated(K**-1.5 * np.minimum(1, (K / 6) ** -1.5)),
    "k^−3, and k^−1.7 from 3": Tabulated(K**-3 * np.maximum(1, (K / 3) ** 1.3)),
    "Zeta(2) with half its ones lost": Tabulated(K**-2 * np.where(K == 1, 0.5, 1)),
    "Zeta(1.8), multiples of 5 thrice as likely": Tabulated(K**-1.8 * np.where(K % 5, 1, 3)),
}

if __name__ == "__main__":
    with simulation(__doc__, replications=1000, resamples=499) as settings:
        tests = {"omnibus": zs.OmnibusZetaTest(), "KS": zs.KSTest(), **published_tests()}
        power = 100 * zs.power_study(tests, DISTRIBUTIONS, **settings).power
        names, means = list(tests), power.mean(axis=0)
        best = 2 + int(means[2:].argmax())
        shown = [0, 1, names.index("T1"), best]
        rows = zip([*DISTRIBUTIONS, "mean"], [*power, means], strict=True)
        header = ["", "omnibus", "KS", "Stein", f"the paper's best here: {names[best]}"]
        print_table(header, [[name, *(f"{x:.0f}" for x in row[shown])] for name, row in rows])
