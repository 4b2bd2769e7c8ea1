"""The size of the omnibus and KS tests with each family, and their power against the others."""

import numpy as np
from common import print_table, simulation

import zetastein as zs

FAMILIES = [
    "zeta",
    "lognormal",
    "weibull",
    "geometric",
    "poisson",
    "yule_simon",
    "logseries",
    "negative_binomial",
]
# Each family's distribution is its fit to this one sample, so that the distributions are as alike
# as they can be.
SAMPLE = np.ceil(np.random.default_rng(0).lognormal(0.7, 1, 2000)).astype(int)
DISTRIBUTIONS = {family: zs.MLE(family).fit(SAMPLE).distribution_ for family in FAMILIES}


def rejections(family: str, distributions: list[str], n: int, settings: dict) -> list[str]:
    tests = {
        kind.__name__: kind(estimator=zs.MLE(family)) for kind in (zs.OmnibusZetaTest, zs.KSTest)
    }
    study = zs.power_study(
        tests, {name: DISTRIBUTIONS[name] for name in distributions}, n=n, **settings
    )
    digits = int(distributions == [family])
    return [" / ".join(f"{100 * cell:.{digits}f}" for cell in row) for row in study.power]


if __name__ == "__main__":
    with simulation(__doc__, replications=2000, resamples=39) as settings:
        sizes = [
            [name, *(rejections(name, [name], n, settings)[0] for n in (100, 2000))]
            for name in FAMILIES[1:]
        ]
        print_table(["size: omnibus / KS", "n = 100", "n = 2,000"], sizes)
        fewer = settings | {"n_replications": settings["n_replications"] // 20}
        rows = [[name, *rejections(name, FAMILIES, 100, fewer)] for name in FAMILIES]
        print_table(["tested; drawn from", *FAMILIES], rows)
