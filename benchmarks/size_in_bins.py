"""The exact size of tests on four bins: every possible table is tested against all others.

No sample is simulated. A table's chance of rejection follows from its exact bootstrap p-value.
"""

import itertools
import warnings

import numpy as np
from common import print_table
from scipy import stats

import zetastein as zs
from zetastein.gof.statistic import Scorer
from zetastein.sample.table import Batch

N, RESAMPLES, LEVEL = 30, 9999, 0.05
EXPONENTS = (1.3, 1.5, 1.75, 2, 2.5, 3)
BINS = {"1, 2, 3, 4+": [1, 2, 3, 4], "1, 2–4, 5–9, 10+": [1, 2, 5, 10]}
TESTS = {"KS": zs.KSTest(), "Ce": zs.HenzeCvMTest(), "scan": zs.ScanTest()}
HEADS = np.array([head for head in itertools.product(range(N + 1), repeat=3) if sum(head) <= N])
# A table that is all in its first or its last bin has no finite fit, and is never rejected.
TABLES = np.column_stack([HEADS, N - HEADS.sum(axis=1)])
TABLES = TABLES[TABLES[:, [0, -1]].max(axis=1) < N]
WAYS = stats.multinomial(N, [0.25] * 4).pmf(TABLES) * 4.0**N


def chances(s: float, starts: list[int]) -> np.ndarray:
    shares = -np.diff(zs.Zeta(s).sf(np.array(starts) - 1), append=0)
    return WAYS * np.exp(TABLES @ np.log(shares))


def pvalues(statistics: np.ndarray, weights: np.ndarray) -> np.ndarray:
    """The chance of a statistic at least as large as each."""
    order = np.argsort(-statistics)
    last_tie = np.searchsorted(-statistics[order], -statistics * (1 - 1e-9), side="right") - 1
    return weights[order].cumsum()[last_tie]


def rejections(starts: list[int]) -> dict[str, np.ndarray]:
    bins = np.array(starts, dtype=float)
    batch = Batch.from_padded([(bins, TABLES)], bins)
    scorer = Scorer([test.make_statistic().singles[0] for test in TESTS.values()])
    statistics, fits = scorer.observe(batch, scorer.estimators[0])
    statistics = statistics.T
    likely = np.flatnonzero(np.max([chances(s, starts) for s in EXPONENTS], axis=0) > 1e-7)
    found = np.ones((len(TESTS) + 1, len(TABLES)))
    for index in likely:
        weights = chances(fits.distributions.s[index], starts)
        alone = np.array([pvalues(each, weights) for each in statistics])
        found[:-1, index] = alone[:, index]
        # Ce and the scan are the omnibus test's parts for bins, with equal weights.
        least = alone[1:].min(axis=0)
        found[-1, index] = weights[least <= least[index] * (1 + 1e-9)].sum()
    most = LEVEL * (RESAMPLES + 1) - 1
    return dict(
        zip([*TESTS, "omnibus"], stats.binom.cdf(most, RESAMPLES, found.clip(max=1)), strict=True)
    )


if __name__ == "__main__":
    warnings.simplefilter("ignore", zs.ZetasteinWarning)
    rows = []
    for name, starts in BINS.items():
        for test, rejected in rejections(starts).items():
            rows.append(
                [name, test, *(f"{100 * chances(s, starts) @ rejected:.1f}" for s in EXPONENTS)]
            )
    print_table(["bins", "test", *(f"s = {s}" for s in EXPONENTS)], rows)
