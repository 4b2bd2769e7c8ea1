"""How often a claimed range is wrong, and how many decades are claimed, at the factor 1.25."""

from functools import partial

import numpy as np
from common import print_table, replicate, simulation
from scipy import stats

import zetastein as zs

EDGES = 2.0 ** np.arange(41)
SIZES = [300, 3000, 10**5, 10**7]


def totals(sf) -> np.ndarray:
    chances = -np.diff(sf(EDGES - 1))
    return chances / chances.sum()


def power_sums(s: float) -> np.ndarray:
    return -np.diff(zs.Zeta(s, xmax=2**40).sf(EDGES - 1))


ALTERNATING = power_sums(1.5) * 1.26 ** (-1.0) ** np.arange(40)
DISTRIBUTIONS = {
    "Zeta(2)": totals(zs.Zeta(2).sf),
    "Zeta(1.3)": totals(zs.Zeta(1.3).sf),
    "Zeta(3)": totals(zs.Zeta(3).sf),
    "k^−1.5 × 0.99^k": totals(zs.Lerch(1.5, 0.99).sf),
    "(k + 3)^−2.5": totals(zs.Lerch(2.5, v=3).sf),
    "log-normal(0, 3)": totals(stats.lognorm(3).sf),
    "Weibull, shape 0.3": totals(stats.weibull_min(0.3).sf),
    "Yule–Simon(1.5)": totals(stats.yulesimon(1.5).sf),
    "geometric, mean 20": totals(stats.geom(0.05).sf),
    "Zeta(1.5), bins off by 1.26 in turn": ALTERNATING / ALTERNATING.sum(),
}


def claim(chances: np.ndarray, n: int, rng: np.random.Generator) -> tuple[bool, float]:
    """Whether the claim is wrong for its own s, and its decades."""
    found = zs.ZetaRange().fit(EDGES[:-1], sample_weight=rng.multinomial(n, chances))
    if found.s_ is None:
        return False, 0
    run = slice(found.lower_.bit_length() - 1, found.upper_.bit_length())
    ratios = chances[run] / power_sums(found.s_)[run]
    return ratios.max() / ratios.min() > 1.25**2, found.summary().found["decades"]


if __name__ == "__main__":
    with simulation(__doc__, replications=100) as settings:
        rows = []
        for name, chances in DISTRIBUTIONS.items():
            runs = [replicate(partial(claim, chances, n), settings).T for n in SIZES]
            rows.append([name, *(f"{np.median(d):.1f} ({100 * w.mean():.0f})" for w, d in runs)])
        print_table(["median decades (wrong claims)", *(f"n = {n:,}" for n in SIZES)], rows)
