"""How often `compare` names an alternative the winner, under the Zeta distribution and under
others."""

from functools import partial
from typing import Any

import numpy as np
from common import print_table, replicate, simulation
from distributions import RoundedUp
from scipy import stats

import zetastein as zs
from zetastein.studies.comparison.compare import DEFAULT_RIVALS

TRUE = [(1.5, 200), (2, 200), (2.5, 200), (3.5, 200), (3, 30), (4, 50), (5, 200)]
FALSE = {
    "Yule–Simon(1.5)": (stats.yulesimon(1.5), 5000),
    "log-normal(1, 1)": (RoundedUp(stats.lognorm(1, scale=np.e)), 200),
    "geometric, mean 3": (stats.geom(1 / 3), 100),
}


def winners(distribution: Any, n: int, rng: np.random.Generator) -> list[bool]:
    result = zs.compare(distribution.rvs(size=n, random_state=rng))
    return [rival.verdict.startswith(name) for name, rival in result.items()]


if __name__ == "__main__":
    with simulation(__doc__, replications=500) as settings:
        rows = []
        for name, (distribution, n) in [
            *((f"Zeta({s})", (zs.Zeta(s), n)) for s, n in TRUE),
            *FALSE.items(),
        ]:
            runs = settings["n_replications"] // (5 if name in FALSE else 1)
            found = replicate(
                partial(winners, distribution, n), settings | {"n_replications": runs}
            )
            rows.append([name, n, *(f"{100 * share:.1f}" for share in found.mean(axis=0))])
        print_table(["distribution", "n", *DEFAULT_RIVALS], rows)
