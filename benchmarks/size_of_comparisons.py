"""How often `compare` prefers a nested family when the Zeta law is true."""

import numpy as np
from common import print_table, simulation

import zetastein as zs

NESTED = ("cutoff", "mandelbrot", "lerch")

if __name__ == "__main__":
    with simulation(__doc__, replications=500) as settings:
        rng, rows = np.random.default_rng(settings["random_state"]), []
        for s in (1.5, 2, 2.5, 3.5):
            samples = zs.Zeta(s).rvs((settings["n_replications"], 200), rng)
            pvalues = [[r.pvalue for r in zs.compare(x, NESTED).values()] for x in samples]
            rows.append(
                [s, *(f"{100 * x:.1f}" for x in np.mean(np.array(pvalues) <= 0.05, axis=0))]
            )
        print_table(["s", *NESTED], rows)
