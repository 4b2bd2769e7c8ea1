"""Size, coverage and power for bins, a fixed exponent, and equal exponents."""

from functools import partial

import numpy as np
from common import percent, print_table, replicate, simulation

import zetastein as zs

BINS = {
    "1, 2, 3, 4+": [1, 2, 3, 4],
    "1, 2–4, 5–9, 10+": [1, 2, 5, 10],
    "1–4, 5–9, 10–19, 20–49, 50–99, 100+": [1, 5, 10, 20, 50, 100],
}
PAIRS = [
    (2, 30, 30),
    (2, 30, 1000),
    (3, 30, 30, 30),
    (1.5, 100, 100),
    (2, 600, 600),
    (3, 1500, 1500, 1500),
]


def grouped(x: np.ndarray, starts: list[int]) -> zs.Grouped:
    counts = np.histogram(x, [*starts, np.inf])[0]
    return zs.Grouped(starts, [*(start - 1 for start in starts[1:]), None], counts)


def in_bins(s: float, n: int, starts: list[int], resamples: int, rng: np.random.Generator) -> list:
    data, other = (grouped(zs.Zeta(s).rvs(n, rng), starts) for _ in range(2))
    resampler = zs.ParametricBootstrap(resamples, random_state=rng)
    kinds = zs.KSTest(), zs.HenzeCvMTest(), zs.ScanTest()
    omnibus = zs.OmnibusZetaTest(kinds, resampler=resampler).fit(data)
    whole = [
        zs.OmnibusZetaTest(estimator=estimator, resampler=resampler).fit(data).reject_
        for estimator in (zs.MLE(), zs.FixedExponent(s))
    ]
    equal = zs.compare_exponents([data, other], n_resamples=resamples, random_state=rng)
    low, high = omnibus.estimator_.confidence_interval()
    return [*(part.reject_ for part in omnibus.tests_), *whole, equal.reject, low <= s <= high]


def equal(s: float, sizes: list[int], resamples: int, rng: np.random.Generator) -> list:
    samples = [zs.Zeta(s).rvs(n, rng) for n in sizes]
    result = zs.compare_exponents(samples, n_resamples=resamples, random_state=rng)
    warned = any("plainly" in note for note in result.notes)
    return [result.reject, result.chi_square_pvalue <= 0.05, result.n_resamples is None, warned]


if __name__ == "__main__":
    with simulation(__doc__, replications=1000, resamples=199) as settings:
        resamples = settings["n_resamples"]
        rows = [
            [
                name,
                s,
                n,
                *map(percent, replicate(partial(in_bins, s, n, starts, resamples), settings).T),
            ]
            for name, starts in BINS.items()
            for s, n in ((1.5, 30), (2, 30), (2.5, 100), (2, 10_000))
        ]
        header = [
            "KS",
            "Ce",
            "scan",
            "omnibus",
            "omnibus, s fixed",
            "equal exponents",
            "interval covers",
        ]
        print_table(["bins", "s", "n", *header], rows)

        settings["n_replications"] *= 2
        fixed = {"omnibus": zs.OmnibusZetaTest, "Stein": zs.SteinZetaTest, "KS": zs.KSTest}
        tests = {name: kind(estimator=zs.FixedExponent(2)) for name, kind in fixed.items()}
        rows = []
        for s, n in ((2, 30), (2, 300), (1.8, 300), (2.2, 300)):
            study = zs.power_study(tests, {s: zs.Zeta(s)}, n=n, **settings)
            cells = zip(100 * study.power[0], 100 * study.standard_error[0], strict=True)
            rows.append([s, n, *(f"{power:.1f} ± {error:.1f}" for power, error in cells)])
        print_table(["true s", "n", *tests], rows)

        rows = [
            [
                s,
                ", ".join(map(str, sizes)),
                *map(percent, replicate(partial(equal, s, sizes, resamples), settings).T),
            ]
            for s, *sizes in PAIRS
        ]
        print_table(["s", "sizes", "rejects", "χ² alone", "χ² chosen", "warns of the shape"], rows)
