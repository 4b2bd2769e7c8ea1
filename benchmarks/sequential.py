"""What SequentialBootstrap draws under a true distribution, and how often stopping changes a
verdict.

For the second, a full run that lies at the very edge of the level is replayed in random orders.
That is the worst case: further from the edge the chance falls fast.
"""

from functools import partial

import numpy as np
from common import percent, print_table, replicate, simulation

import zetastein as zs
from zetastein.gof.early import is_settled, stages
from zetastein.resampling.pvalues import sample_pvalue

TOTAL, LEVEL, EDGES = 9999, 0.05, 10
TESTS = {
    "Stein": zs.SteinZetaTest,
    "omnibus": zs.OmnibusZetaTest,
    "grid of β and γ": partial(
        zs.GridSearchTest, zs.SteinZetaTest(), {"beta": [0, 3], "gamma": [0, 2]}
    ),
}


def under_the_distribution(name: str, rng: np.random.Generator) -> list:
    x = zs.Zeta(2).rvs(100, rng)
    test = TESTS[name](resampler=zs.SequentialBootstrap(TOTAL, random_state=rng)).fit(x)
    return [test.reject_, test.null_distribution_.size]


def at_the_edge(name: str, rejected: bool, rng: np.random.Generator) -> list:
    """Whether each of a few random orders stops with the wrong verdict."""
    test = TESTS[name](random_state=rng)
    criterion, result = test.make_statistic(), test.fit(zs.Zeta(2).rvs(100, rng)).get_outcome()
    parts = result.components or [result]

    def rejects(pooled: np.ndarray) -> bool:
        return sample_pvalue(criterion.reduce(pooled)) <= LEVEL

    pooled = np.column_stack([[part.statistic, *part.resamples] for part in parts])
    order = np.argsort(-criterion.reduce(pooled))
    wrong = []
    for step in range(EDGES):
        # A resample on one side of the 500th place stands in for the sample.
        edge = order[498 - step if rejected else 501 + step]
        rest = np.delete(pooled, edge, axis=0)
        verdict = rejects(np.vstack([pooled[edge], rest]))
        rng.shuffle(rest)
        looks = (np.vstack([pooled[edge], rest[:size]]) for size in stages(TOTAL)[:-1])
        stop = next((look for look in looks if is_settled(criterion, look, TOTAL, LEVEL)), None)
        wrong.append(stop is not None and rejects(stop) != verdict)
    return wrong


if __name__ == "__main__":
    with simulation(__doc__, replications=1000) as settings:
        rows = []
        for name in TESTS:
            rejected, drawn = replicate(partial(under_the_distribution, name), settings).T
            fewer = settings | {"n_replications": settings["n_replications"] // 10}
            changed = [replicate(partial(at_the_edge, name, side), fewer) for side in (True, False)]
            mean = f"{drawn.mean():.0f} ± {drawn.std() / np.sqrt(drawn.size):.0f}"
            rows.append(
                [name, percent(rejected), mean, *(f"{c.sum():.0f} of {c.size:,}" for c in changed)]
            )
        header = ["size", "mean resamples", "changed: just rejected", "changed: just not rejected"]
        print_table(["test", *header], rows)
