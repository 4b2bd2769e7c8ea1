"""The power of OmnibusZetaTest, and what each of its parts adds."""

import numpy as np
from common import further_alternatives, print_table, published, simulation

import zetastein as zs

if __name__ == "__main__":
    with simulation(__doc__, replications=1000, resamples=499) as settings:
        alternatives, _, figures = published()
        names, best = list(alternatives)[4:], np.nanmax(figures[4:], axis=1)
        further = further_alternatives()
        parts = ["Stein γ=2", "early end", "bend down", "heavy head", "BEN"]
        tests = {"omnibus": zs.OmnibusZetaTest()}
        tests |= dict(zip(parts, zs.OmnibusZetaTest()._parts(), strict=True))
        chosen = {name: alternatives[name] for name in names} | further
        power = 100 * zs.power_study(tests, chosen, **settings).power
        shortfall = best[:, None] - power[: len(names)]
        rows = {
            "mean over the paper's 36": power[: len(names)].mean(axis=0),
            "largest shortfall from a row's best": shortfall.max(axis=0),
            **dict(zip(further, power[len(names) :], strict=True)),
        }
        print_table(
            ["", *tests], [[name, *(f"{x:.1f}" for x in row)] for name, row in rows.items()]
        )
        print("The omnibus test's largest shortfall is at", names[shortfall[:, 0].argmax()])
