"""The level, coverage and power with series and clusters, and the check of plain lists."""

import tracemalloc
from functools import partial

import numpy as np
from common import median_seconds, print_table, replicate, simulation
from processes import PROCESSES, Process, Rng

import zetastein as zs
from zetastein.sample.doubts import lag_of_likeness

ZETA, CUTOFF, SLIGHT_CUTOFF = zs.Zeta(2), zs.Lerch(1.7, 0.97), zs.Lerch(1.9, 0.993)
SETTINGS = [(1000, 1), (1000, 5), (20_000, 1), (20_000, 5)]


def omnibus(x, rng: Rng, xmin: int = 1) -> zs.OmnibusZetaTest:
    resampler = zs.ParametricBootstrap(99, random_state=rng)
    return zs.OmnibusZetaTest(estimator=zs.MLE(xmin=xmin), resampler=resampler).fit(x)


def covers(interval: tuple[float, float]) -> bool:
    return interval[0] <= 2 <= interval[1]


def level(process: Process, n: int, xmin: int, rng: Rng) -> tuple[bool, bool, bool]:
    """Whether there is a warning, a rejection, and an interval that covers."""
    x = process(ZETA, n, rng)
    if (x.values >= xmin).sum() < 2:
        return True, False, False
    test = omnibus(x, rng, xmin)
    warned = any(
        note.code in ("short-series", "few-clusters") for note in test.get_outcome().warnings
    )
    return warned, test.reject_, covers(test.estimator_.confidence_interval())


def level_cell(runs: np.ndarray) -> str:
    warned, quiet = runs[:, 0].mean(), runs[runs[:, 0] == 0]
    shown, mark = (quiet, "") if warned < 0.75 else (runs, "*")
    rejected, covered = 100 * shown[:, 1:].mean(axis=0)
    unwarned = f"; {100 * quiet[:, 1].sum() / len(runs):.1f}" if mark else ""
    return f"{rejected:.1f}, {covered:.0f}{mark} ({100 * warned:.0f}{unwarned})"


def beside_plain(process: Process, distribution, rng: Rng) -> tuple[bool, bool, bool]:
    x = process(distribution, 1000, rng)
    return omnibus(x, rng).reject_, omnibus(x.values, rng).reject_, bool(lag_of_likeness(x.values))


def other_questions(process: Process, rng: Rng) -> list[bool]:
    """Whether each goes wrong on a true distribution."""
    x, y = process(ZETA, 5000, rng), process(ZETA, 5000, rng)
    few = zs.ParametricBootstrap(99, random_state=rng)
    rivals = zs.compare(x, ["cutoff", "mandelbrot", "lognormal"])
    searched = zs.bootstrap_intervals(x, n_resamples=99, random_state=rng)
    return [
        *(test(resampler=few).fit(x).reject_ for test in (zs.KSTest, zs.KSDTest)),
        zs.SteinZetaTest(resampler=zs.AsymptoticNull()).fit(x).reject_,
        *(rival.pvalue <= 0.05 and rival.statistic < 0 for rival in rivals.values()),
        zs.compare_exponents([x, y]).reject,
        not covers(searched.s),
        zs.ZetaRange().fit(x).misfit(1, 63).low > 1,
    ]


def long_series() -> None:
    x = PROCESSES["AR(1), ρ = 0.9"](ZETA, 10**7, np.random.default_rng(0))
    rows = []
    for name, sample in (("plain", x.values), ("Ordered", x)):
        work = partial(omnibus, sample, np.random.default_rng(0))
        seconds = median_seconds(work, 3)
        tracemalloc.start()
        work()
        rows.append([name, f"{seconds:.1f}", f"{tracemalloc.get_traced_memory()[1] / 1e6:.0f}"])
        tracemalloc.stop()
    print_table(["10⁷ values", "seconds", "MB"], rows)


if __name__ == "__main__":
    with simulation(__doc__, replications=600) as settings:

        def shares(work, *arguments) -> list[str]:
            means = replicate(partial(work, *arguments), settings).mean(axis=0)
            return [f"{100 * share:.1f}" for share in means]

        rows = [
            [name, *shares(beside_plain, each, ZETA), shares(beside_plain, each, CUTOFF)[0]]
            for name, each in list(PROCESSES.items())[:6]
        ]
        print_table(["process", "rejected", "as a plain list", "list warned of", "power"], rows)
        slight = shares(beside_plain, PROCESSES["independent"], SLIGHT_CUTOFF)[:2]
        print_table(["power on independent data: Ordered", "plain"], [slight])
        print("False rejections, coverage (and the share warned of), in samples with no warning.")
        print("* In all samples, since most are warned of; then the share rejected unwarned.")
        rows = [
            [name, *(level_cell(replicate(partial(level, each, *at), settings)) for at in SETTINGS)]
            for name, each in PROCESSES.items()
        ]
        print_table(["process", *(f"n = {n:,} from {xmin}" for n, xmin in SETTINGS)], rows)
        names = "AR(1), ρ = 0.9", "repeated half the time", "clusters of 20"
        questions = (
            "KS",
            "KSD",
            "limit distribution",
            "cutoff",
            "mandelbrot",
            "lognormal",
            "exponents",
        )
        settings["n_replications"] //= 3  # These take far longer.
        rows = [[name, *shares(other_questions, PROCESSES[name])] for name in names]
        print_table(["wrong at n = 5,000", *questions, "interval", "range"], rows)
        long_series()
