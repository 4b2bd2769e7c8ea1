"""The size of the omnibus test and the scan, beyond the likelihood fit of a fixed support."""

from common import print_table, simulation

import zetastein as zs

CASES = [
    (zs.MLE(), zs.Zeta(1.2), 20),
    (zs.MLE(), zs.Zeta(2), 20),
    (zs.MLE(xmin=50), zs.Zeta(2.2, 50), 100),
    (zs.SteinMoments(), zs.Zeta(2), 20),
    *(
        (zs.MinimumDistance(distance=name), zs.Zeta(2), 20)
        for name in ("cvm", "ks", "stein", "hellinger")
    ),
    (zs.MLE(xmax="auto"), zs.Zeta(2.5, xmax=1000), 30),
    (zs.MLE(xmax="auto"), zs.Zeta(1.5, xmax=100), 200),
    (zs.MLE("cutoff"), zs.Lerch(1.5, 0.98), 200),
    (zs.MLE("mandelbrot"), zs.Lerch(2, v=1.5), 200),
]

if __name__ == "__main__":
    with simulation(__doc__, replications=2000, resamples=59) as settings:
        rows = []
        for estimator, distribution, n in CASES:
            tests = {
                "omnibus": zs.OmnibusZetaTest(estimator=estimator),
                "scan": zs.ScanTest(estimator=estimator),
            }
            sizes = (
                100
                * zs.power_study(tests, {"distribution": distribution}, n=n, **settings).power[0]
            )
            rows.append(
                [f"`{estimator!r}`", f"`{distribution!r}`", n, *(f"{x:.1f}" for x in sizes)]
            )
        print_table(["estimator", "distribution", "n", *tests], rows)
