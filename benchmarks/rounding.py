"""How often rounded counts are rejected, how often heaping is then named, and the level in bins."""

from functools import partial

import numpy as np
from common import print_table, replicate, simulation

import zetastein as zs
from zetastein.sample.rounding import rounding_of


def to_digits(x: np.ndarray, digits: int) -> np.ndarray:
    unit = 10 ** (np.floor(np.log10(x)) + 1 - digits)
    return (np.floor(x / unit + 0.5) * unit).astype(np.int64)


# Each has the first value, the ways in which equal shares are written, and the coarsest rounding.
CASES = {
    "exact": (950, [lambda x: x], {"digits": 1}),
    "one digit": (950, [partial(to_digits, digits=1)], {"digits": 1}),
    "a third each: exact, one, two digits": (
        950,
        [lambda x: x, partial(to_digits, digits=1), partial(to_digits, digits=2)],
        {"digits": 1},
    ),
    "half to fives, from 8": (8, [lambda x: x, lambda x: (x + 2) // 5 * 5], {"multiple": 5}),
}


def one_sample(xmin: int, ways: list, rounding: dict, rng: np.random.Generator) -> list[bool]:
    x = zs.Zeta(1.7, xmin=xmin).rvs(500, random_state=rng)
    x = np.choose(np.arange(x.size) % len(ways), [way(x) for way in ways])
    resampler = zs.SequentialBootstrap(499, random_state=rng)
    test = zs.OmnibusZetaTest(estimator=zs.MLE(xmin=xmin), resampler=resampler)
    heaps = rounding_of(*np.unique(x, return_counts=True))
    rejected = test.fit(x).reject_
    in_bins = test.fit(zs.Grouped.from_rounded(x, **rounding)).reject_
    return [rejected, rejected and heaps is not None, heaps == rounding.copy().popitem(), in_bins]


if __name__ == "__main__":
    with simulation(__doc__, replications=200) as settings:
        shares = {
            name: replicate(partial(one_sample, *each), settings) for name, each in CASES.items()
        }
        header = [
            "Zeta(1.7), n = 500, %",
            "rejected",
            "and heaping named",
            "that rounding",
            "rejected in bins",
        ]
        print_table(
            header, [[name, *np.round(100 * x.mean(axis=0), 1)] for name, x in shares.items()]
        )
