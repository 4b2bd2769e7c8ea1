"""Size and power with a searched xmin or xmax, and under the Lerch families."""

from common import Mixture, print_table, simulation

import zetastein as zs
from zetastein.families.alternatives import Zigzag

SEARCH, END = zs.MLE(xmin="auto"), zs.MLE(xmax="auto")
CUTOFF, MANDELBROT, LERCH = (zs.MLE(family) for family in ("cutoff", "mandelbrot", "lerch"))
BODY = zs.Zeta(0, xmax=9)
# The last case of each estimator is an alternative; the others are true hypotheses.
CASES = [
    (SEARCH, "uniform 1…9, then 30% Zeta(2.5) from 10", Mixture(0.7, BODY, zs.Zeta(2.5, 10)), 500),
    (
        SEARCH,
        "geometric 1…4, then 50% Zeta(2) from 5",
        Mixture(0.5, zs.Lerch(0, 0.9, xmax=4), zs.Zeta(2, 5)),
        200,
    ),
    (SEARCH, "Zeta(2)", zs.Zeta(2), 100),
    (SEARCH, "power: geometric, mean 20", zs.Lerch(0, 0.95), 500),
    (END, "Zipf(1.5, 100)", zs.Zeta(1.5, xmax=100), 200),
    (END, "Zipf(0.5, 20)", zs.Zeta(0.5, xmax=20), 50),
    (END, "Zipf(2.5, 1000)", zs.Zeta(2.5, xmax=1000), 200),
    (END, "Zipf(2.5, 1000)", zs.Zeta(2.5, xmax=1000), 30),
    (END, "Zipf(1.5, 1000)", zs.Zeta(1.5, xmax=1000), 200),
    (END, "power: geometric, mean 5", zs.Lerch(0, 0.8), 200),
    (CUTOFF, "s 1.5, z 0.98", zs.Lerch(1.5, 0.98), 200),
    (CUTOFF, "s 2.5, z 1", zs.Zeta(2.5), 200),
    (CUTOFF, "power: Zigzag(2, 0.3)", Zigzag(2, 0.3), 200),
    (MANDELBROT, "s 2, v 1.5", zs.Lerch(2, v=1.5), 200),
    (MANDELBROT, "s 3, v 0", zs.Zeta(3), 200),
    (MANDELBROT, "power: Zigzag(2, 0.3)", Zigzag(2, 0.3), 200),
    (LERCH, "s 1.5, z 0.98, v 1", zs.Lerch(1.5, 0.98, 1), 200),
    (LERCH, "power: Zigzag(2, 0.3)", Zigzag(2, 0.3), 200),
]

if __name__ == "__main__":
    with simulation(__doc__, replications=2000, resamples=59) as settings:
        rows = []
        for estimator, name, distribution, n in CASES:
            tests = {
                "Stein": zs.SteinZetaTest(estimator=estimator),
                "γ=2": zs.SteinZetaTest(beta=0, gamma=2, estimator=estimator),
                "KS": zs.KSTest(estimator=estimator),
            }
            shares = zs.power_study(tests, {name: distribution}, n=n, **settings).power[0]
            rows.append([f"`{estimator!r}`", name, n, *(f"{100 * x:.1f}" for x in shares)])
        print_table(["estimator", "distribution", "n", *tests], rows)
