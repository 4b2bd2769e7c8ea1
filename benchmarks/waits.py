"""Seconds for the slowest ordinary calls. Set PYTHONPATH to time another checkout.

weblinks.hist is found through ZETASTEIN_DATA.
"""

import os
from functools import partial
from pathlib import Path

import numpy as np
from common import median_seconds, print_table
from scipy import stats

import zetastein as zs

FIRMS = zs.Grouped([1, 5, 10, 20, 50, 100], [4, 9, 19, 49, 99, None], [8650, 710, 330, 190, 60, 60])
RESAMPLER = zs.ParametricBootstrap(999, random_state=0, progress=False)


def lognormal(sigma: float) -> np.ndarray:
    x = np.rint(np.random.default_rng(0).lognormal(1, sigma, 40_000))
    return x[x > 0][:20_000]


SAMPLES = [
    ("lognormal", "20,000 of log-normal(1, 2)", lognormal(2)),
    ("lognormal", "20,000 of log-normal(1, 1.5)", lognormal(1.5)),
    ("cutoff", "5,000 of Lerch(1.5, 0.999)", zs.Lerch(1.5, 0.999).rvs(5000, random_state=0)),
    ("cutoff", "5,000 of Lerch(1.5, 0.99)", zs.Lerch(1.5, 0.99).rvs(5000, random_state=0)),
    ("mandelbrot", "1,000 of Zeta(2)", zs.Zeta(2).rvs(1000, random_state=0)),
    ("lerch", "1,000 of Zeta(2)", zs.Zeta(2).rvs(1000, random_state=0)),
]

if __name__ == "__main__":
    seconds = {"`compare`, six bins": median_seconds(partial(zs.compare, FIRMS), 5)}
    for family, name, x in SAMPLES:
        test = zs.OmnibusZetaTest(estimator=zs.MLE(family), resampler=RESAMPLER)
        seconds[f"omnibus, `{family}`, {name}"] = median_seconds(partial(test.fit, x), 5)
    if hasattr(zs, "Family"):
        x, bounds = stats.nbinom(1.7, 0.3).rvs(500, random_state=0), {"n": (0, 1000)}
        own = zs.KSTest(estimator=zs.MLE(zs.Family(stats.nbinom, bounds), 0), resampler=RESAMPLER)
        seconds["KS, `Family(nbinom)`, 500"] = median_seconds(partial(own.fit, x), 5)
        one = median_seconds(partial(stats.fit, stats.nbinom, x, bounds), 21)
        seconds["`scipy.stats.fit`, scaled to 1,000 fits"] = 1000 * one
    print_table(["work", "seconds"], [[name, f"{each:.2f}"] for name, each in seconds.items()])
    if "ZETASTEIN_DATA" in os.environ:
        links = zs.read_counts(Path(os.environ["ZETASTEIN_DATA"], "weblinks.hist"))
        fit = partial(zs.OmnibusZetaTest(random_state=0).fit, links)
        print(f"The omnibus test of weblinks.hist: {median_seconds(fit, 1):.1f} s")
