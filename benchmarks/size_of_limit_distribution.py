"""The size of the Stein test (γ = 0 / γ = 2) under AsymptoticNull; a star where it warns.

A limit distribution for every sample would be slow, so critical values are interpolated in s.
"""

import numpy as np
from common import print_table, simulation
from scipy.interpolate import CubicSpline

import zetastein as zs
from zetastein.gof.cautions import small_sample_warning
from zetastein.gof.statistic import Scorer
from zetastein.studies.power.samples import draw_samples

SIZES = (20, 30, 100, 300, 1000)
DISTRIBUTIONS = (zs.Zeta(1.5), zs.Zeta(2), zs.Zeta(3), zs.Zeta(4), zs.Zeta(2.5, xmin=10))


def size(distribution: zs.Zeta, n: int, gamma: float, replications: int, seed: int) -> float:
    estimator = zs.MLE(xmin=distribution.xmin)
    criterion = zs.SteinZetaTest(gamma=gamma, estimator=estimator).make_statistic()
    samples = draw_samples(
        "distribution", distribution, n, replications, np.random.default_rng(seed)
    )
    statistics, fits = Scorer(criterion.singles).observe(samples, criterion.estimator)
    finite = np.isfinite(fits.distributions.s)
    s = fits.distributions.s[finite]
    nodes = 1 + np.geomspace(s.min() - 1, s.max() - 1, 10)
    limits = [zs.SteinLimitLaw(node, gamma=gamma, xmin=distribution.xmin) for node in nodes]
    spline = CubicSpline(np.log(nodes - 1), np.log([each.critical_value(0.05) for each in limits]))
    return np.sum(statistics[finite, 0] > np.exp(spline(np.log(s - 1)))) / replications


if __name__ == "__main__":
    with simulation(__doc__, replications=20_000) as settings:
        effort = settings["n_replications"], settings["random_state"]

        def cell(distribution: zs.Zeta, n: int) -> str:
            sizes = " / ".join(
                f"{100 * size(distribution, n, gamma, *effort):.1f}" for gamma in (0, 2)
            )
            return rf"{sizes} \*" if small_sample_warning(distribution, n) else sizes

        rows = [
            [f"`{distribution!r}`", *(cell(distribution, n) for n in SIZES)]
            for distribution in DISTRIBUTIONS
        ]
        print_table(["distribution", *(f"n = {n}" for n in SIZES)], rows)
