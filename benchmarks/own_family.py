"""A user's own family: the size of its tests, and the coverage of every family's intervals."""

from collections.abc import Callable
from dataclasses import dataclass
from functools import partial

import numpy as np
from common import percent, print_table, replicate, simulation
from scipy import special, stats

import zetastein as zs


class Waring(stats.rv_discrete):
    def _logpmf(self, k, a, rho):
        return special.betaln(a + k, rho + 1) - special.betaln(a, rho)


NBINOM = zs.Family(stats.nbinom, {"n": (0, 1000)})
WARING = zs.Family(Waring, {"a": (0, 1000), "rho": (0, 100)})
GAMMA = zs.Family(stats.gamma, {"a": (0, 100), "scale": (0, 1000)})


def waring(rng, n):
    return rng.geometric(rng.beta(1.5, 2, n)) - 1


def lognormal_from_10(rng, n):
    above = stats.norm.sf(np.log(9.5), 1, 2) * rng.random(n)
    return np.rint(np.exp(stats.norm.isf(above, 1, 2)))


def eggs(rng, n):
    return rng.negative_binomial(1.5, 0.3, n)


def gamma(rng, n):
    return np.rint(rng.gamma(2, 5, n))


def rounded_lognormal(rng, n):
    return np.rint(rng.lognormal(1, 2, n))


def weibull(rng, n):
    return np.ceil(8 * rng.weibull(0.6, n))


# The estimator, what draws a sample, its size, and the true parameters.
CASES = {
    "log-normal(1, 2), 600 from 10": (zs.MLE("lognormal", 10), lognormal_from_10, 600, [1, 2]),
    "log-normal(1, 2), those of 600 that reach 10": (
        zs.MLE("lognormal", 10),
        rounded_lognormal,
        600,
        [1, 2],
    ),
    "Weibull(0.6, 8), those of 600 that reach 10": (zs.MLE("weibull", 10), weibull, 600, [0.6, 8]),
    "negative binomial(1.5, 3.5), 50": (zs.MLE("negative_binomial", 0), eggs, 50, [1.5, 3.5]),
    "Poisson(0.5), 30": (zs.MLE("poisson", 0), lambda rng, n: rng.poisson(0.5, n), 30, [0.5]),
    "geometric(0.8), 30": (zs.MLE("geometric"), lambda rng, n: rng.geometric(0.2, n), 30, [0.8]),
    "log-series(0.99), 50": (
        zs.MLE("logseries"),
        lambda rng, n: rng.logseries(0.99, n),
        50,
        [0.99],
    ),
    "Yule-Simon(2), 50": (
        zs.MLE("yule_simon"),
        lambda rng, n: rng.geometric(rng.beta(2, 1, n)),
        50,
        [2],
    ),
    "Family(nbinom), 100": (zs.MLE(NBINOM, 0), eggs, 100, [1.5, 0.3]),
}


@dataclass
class Drawn:
    draw: Callable

    def rvs(self, size, random_state):
        return self.draw(random_state, size)


def covers(case, rng):
    """For each parameter: by likelihood, and by the normal distribution."""
    estimator, draw, n, truth = case
    fit = zs.MLE(estimator.family, estimator.xmin).fit(draw(rng, n))
    intervals = (
        (true, fit.confidence_interval(0.95, name, method))
        for method in (None, "normal")
        for name, true in zip(fit.params_, truth, strict=True)
    )
    return [low <= true <= high for true, (low, high) in intervals]


def sizes(family, draw, n, settings):
    estimator = zs.MLE(family, xmin=0)
    tests = {kind.__name__: kind(estimator=estimator) for kind in (zs.OmnibusZetaTest, zs.KSTest)}
    study = zs.power_study(tests, {"null": Drawn(draw)}, n=n, **settings)
    return " / ".join(f"{100 * cell:.1f}" for cell in study.power[0])


if __name__ == "__main__":
    with simulation(__doc__, replications=1000, resamples=39) as settings:
        rows = []
        for name, case in CASES.items():
            likelihood, normal = np.split(replicate(partial(covers, case), settings).T, 2)
            rows.append([name, *(", ".join(map(percent, each)) for each in (likelihood, normal))])
        print_table(["coverage of each parameter", "likelihood", "normal"], rows)
        nulls = [(NBINOM, eggs), (WARING, waring), (GAMMA, gamma)]
        rows = [[f.name, *(sizes(f, draw, n, settings) for n in (100, 500))] for f, draw in nulls]
        print_table(["size: omnibus / KS", "n = 100", "n = 500"], rows)
