"""The coverage and width of `TailExponent`'s return levels, and how often it finds a cutoff.

pyextremes, and R's extRemes if `Rscript` finds it, answer the same questions in the same run.
Only this script needs them.
"""

import csv
import os
import shutil
import subprocess
import warnings
from functools import partial
from pathlib import Path

import numpy as np
from common import median_seconds, print_table, replicate, simulation
from scipy import stats
from tail_distributions import (
    HELD_OUT,
    NO_POWER_LAW,
    TUNED,
    Process,
    Rng,
    drawn,
    poisson_of,
    positive,
    rounded_up,
)

import zetastein as zs

# The sample's size, and the period.
QUESTIONS = (500, 5000), (5000, 50_000)
# The true level of a process is read from so many of its counts.
POPULATION = 4_000_000


def avalanches(mean: float, n: int, rng: Rng) -> np.ndarray:
    """The sizes of a branching process with 0 or 2 offspring."""
    alive, total, going = np.ones(n, int), np.ones(n, int), np.arange(n)
    while going.size:
        alive = 2 * rng.binomial(alive, mean / 2)
        total[going] += alive
        alive, going = alive[alive > 0], going[alive > 0]
    return total


WITH_CUTOFF: dict[str, tuple[Process, float]] = {
    "branching, mean 0.9": (partial(avalanches, 0.9), 1.5),
    "branching, mean 0.98": (partial(avalanches, 0.98), 1.5),
    "k^-1.7 e^(-k/300)": (drawn(zs.Lerch(1.7, rate=1 / 300)), 1.7),
    "Zipf(1.5, 30)": (drawn(zs.Zeta(1.5, xmax=30)), 1.5),
}
# These two sets were first run after the method was fixed.
OTHER_CUTOFFS: dict[str, tuple[Process, float]] = {
    "(k + 2)^-1.3 e^(-k/1000)": (drawn(zs.Lerch(1.3, v=2, rate=1e-3)), 1.3),
    "log-series(0.995)": (drawn(stats.logser(0.995)), 1),
    "Zipf(1.8, 200)": (drawn(zs.Zeta(1.8, xmax=200)), 1.8),
}
OTHER_TAILS: dict[str, Process] = {
    "binomial(40, 0.3)": drawn(stats.binom(40, 0.3)),
    "Poisson(2)": drawn(stats.poisson(2)),
    "gamma(2), scale 30": rounded_up(stats.gamma(2, scale=30)),
    "Poisson-log-normal(1, 1.3)": poisson_of(stats.lognorm(1.3, scale=np.e)),
    "Weibull(0.7)": rounded_up(stats.weibull_min(0.7, scale=20)),
    "Zeta(3), 5% from Zeta(1.8)": positive(
        lambda n, rng: np.where(rng.random(n) < 0.05, rng.zipf(1.8, n), rng.zipf(3, n))
    ),
}


def ours(x: np.ndarray, period: int) -> list[float]:
    return [*zs.TailExponent().fit(x).return_level(period)]


def by_pyextremes(x: np.ndarray, period: int) -> list[float]:
    """Peaks over the top tenth's threshold, one observation a day, with its default bootstrap."""
    import pandas as pd
    from pyextremes import EVA

    model = EVA(pd.Series(x.astype(float), pd.date_range("2000", periods=x.size)))
    with warnings.catch_warnings(action="ignore"):
        model.get_extremes("POT", threshold=np.quantile(x, 0.9), r="1h")
        model.fit_model(distribution="genpareto")
        return [*model.get_return_value(period, "1D", alpha=0.95, n_samples=50)]


def by_extremes(samples: np.ndarray, period: int) -> np.ndarray | None:
    """R's extRemes on the top tenth of each row, with its default interval. A failure misses."""
    script = f"""suppressMessages(library(extRemes)); rows <- as.matrix(read.table("stdin"))
    for (i in 1:nrow(rows)) cat(tryCatch({{ x <- as.numeric(rows[i, ])
      fit <- fevd(x, threshold = quantile(x, 0.9), type = "GP", time.units = "1/year")
      ci(fit, return.period = {period})[c(2, 1, 3)] }}, error = function(e) rep(NaN, 3)), "\\n")"""
    if not shutil.which("Rscript"):
        return None
    text = "\n".join(" ".join(map(str, row)) for row in samples.astype(int))
    done = subprocess.run(["Rscript", "-e", script], input=text, capture_output=True, text=True)
    lines = done.stdout.replace("NA", "NaN").splitlines()
    return None if done.returncode else np.array([line.split() for line in lines], dtype=float)


def true_level(population: np.ndarray, period: int) -> float:
    return np.sort(population)[-int(np.ceil(population.size / period))]


def scores(runs: np.ndarray, truth: float) -> np.ndarray:
    """For each sample: whether it is covered, upper / lower, and the error as a factor."""
    estimate, low, high = np.nan_to_num(runs, posinf=np.inf).T
    with np.errstate(divide="ignore", invalid="ignore"):
        ratio = np.where(low > 0, high / low, np.inf)
        error = np.where(estimate > 0, np.maximum(estimate / truth, truth / estimate), np.inf)
    return np.column_stack([100 * ((low <= truth) & (truth <= high)), ratio, error])


def figures(scored: np.ndarray) -> list[str]:
    return [f"{scored[:, 0].mean():.1f}", *(f"{np.median(each):.3g}" for each in scored.T[1:])]


def networks() -> dict[str, np.ndarray]:
    with Path(os.environ["ZETASTEIN_DATA"], "degrees.csv").open() as file:
        rows = list(csv.DictReader(file))
    return {
        name: np.concatenate(
            [[int(row["degree"])] * int(row["nodes"]) for row in rows if row["network"] == name]
        )
        for name in dict.fromkeys(row["network"] for row in rows)
    }


def subsample(population: np.ndarray, n: int, rng: Rng) -> np.ndarray:
    return rng.choice(population, n, replace=False)


def answer(method, draw, n: int, period: int, rng: Rng) -> list[float]:
    return method(draw(n, rng), period)


def coverage(title: str, populations: dict, settings: dict, others: bool = False) -> None:
    for n, period in QUESTIONS:
        found: dict[str, list] = {"all": []}
        for name, population in populations.items():
            draw, truth = partial(subsample, population), true_level(population, period)
            runs = replicate(partial(answer, ours, draw, n, period), settings)
            found[name] = [scores(runs, truth)]
            found["all"] += found[name]
            if others:
                runs = replicate(partial(answer, by_pyextremes, draw, n, period), settings)
                found.setdefault("all, by pyextremes", []).append(scores(runs, truth))
                runs = by_extremes(replicate(partial(draw, n), settings), period)
                if runs is not None:
                    found.setdefault("all, by extRemes", []).append(scores(runs, truth))
        header = [f"{title}: n = {n:,}, 1 in {period:,}", "covers", "upper / lower", "error"]
        print_table(header, [[name, *figures(np.vstack(each))] for name, each in found.items()])


def populations_of(processes: dict) -> dict[str, np.ndarray]:
    """A network or a text has other counts at another size, so samples are drawn from large
    ones."""
    plain = {name: each[0] if isinstance(each, tuple) else each for name, each in processes.items()}
    rng = np.random.default_rng(0)
    return {
        name: np.concatenate([process(POPULATION // 8, rng) for _ in range(8)])
        for name, process in plain.items()
    }


def cutoff_of(process: Process, s: float, rng: Rng) -> list[float]:
    cutoff = zs.TailExponent().fit(process(10_000, rng)).cutoff_
    if cutoff is None:
        return [0, 0, 0, np.nan]
    low, high = cutoff.interval
    return [1, low <= s <= high, cutoff.kind == "sharp", high - low]


def cutoffs(title: str, processes: dict, settings: dict) -> None:
    rows = []
    for name, each in processes.items():
        process, s = each if isinstance(each, tuple) else (each, np.nan)
        runs = replicate(partial(cutoff_of, process, s), settings)
        width = np.median(runs[runs[:, 0] > 0, 3]) if runs[:, 0].any() else np.nan
        rows.append([name, *(f"{100 * x:.0f}" for x in runs[:, :3].mean(axis=0)), f"{width:.2f}"])
    print_table([f"{title}, n = 10,000", "cutoff_ given", "and covers s", "sharp", "width"], rows)


def first_prediction(x: np.ndarray) -> float:
    fitted = [zs.TailExponent().fit(x) for _ in range(5)]
    return median_seconds(lambda: fitted.pop().return_level(10**6), 5)


if __name__ == "__main__":
    with simulation(__doc__, replications=100) as settings:
        sizes = 500, 10**4, 10**6
        seconds = [first_prediction(zs.Zeta(1.8).rvs(n, random_state=0)) for n in sizes]
        print_table(["n", "seconds to predict"], zip(sizes, np.round(seconds, 3), strict=True))
        cutoffs("tuned on", WITH_CUTOFF, settings)
        cutoffs("held out", OTHER_CUTOFFS, settings)
        cutoffs("no cutoff", TUNED | HELD_OUT, settings)
        cutoffs("no power law", NO_POWER_LAW, settings)
        coverage("tuned on", populations_of(TUNED | NO_POWER_LAW), settings)
        held_out = HELD_OUT | OTHER_TAILS | WITH_CUTOFF | OTHER_CUTOFFS
        coverage("held out", populations_of(held_out), settings)
        if os.environ.get("ZETASTEIN_DATA"):
            coverage("networks", networks(), settings, others=True)
