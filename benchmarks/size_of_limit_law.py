"""The size of the Stein test (γ = 0 / γ = 2) under AsymptoticNull; a star where it warns."""

from common import print_table, simulation

import zetastein as zs
from zetastein.resampling.asymptotic import small_sample_warning

SIZES = (30, 100, 300, 1000)

if __name__ == "__main__":
    with simulation(__doc__, replications=2000) as settings:
        tests = {g: zs.SteinZetaTest(gamma=g, resampler=zs.AsymptoticNull()) for g in (0, 2)}
        rows = []
        for law in (zs.Zeta(1.5), zs.Zeta(2), zs.Zeta(3), zs.Zeta(4), zs.Zeta(2.5, xmin=10)):
            rows.append([f"`{law!r}`"])
            for test in tests.values():
                test.estimator = zs.MLE(xmin=law.xmin)
            for n in SIZES:
                study = zs.power_study(tests, {"law": law}, n=n, method="bootstrap", **settings)
                star = r"\*" * bool(small_sample_warning(law, n))
                rows[-1].append(" / ".join(f"{100 * x:.1f}" for x in study.power[0]) + star)
        print_table(["law", *(f"n = {n}" for n in SIZES)], rows)
