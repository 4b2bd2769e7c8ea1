"""The size, power and speed of the regressions.

R's VGAM is timed beside `ZetaRegressor` if `Rscript` finds it. Only this script needs it.
"""

import csv
import os
import shutil
import subprocess
import tracemalloc
from functools import partial
from pathlib import Path

import numpy as np
from common import median_seconds, print_table, replicate, simulation
from tail_distributions import Rng, attachment

import zetastein as zs

N, N_TESTED = 10_000, 300


def attached(x: np.ndarray, rng: Rng) -> np.ndarray:
    """Nodes of two networks, which grew by 1 and by 4 links a node."""
    y = np.empty(x.size)
    for links, rows in ((1, x < 0), (4, x >= 0)):
        y[rows] = attachment(links, int(rows.sum()), rng)
    return y


# Each gives the counts of rows whose covariate x is uniform on (-1, 1).
NO_CHANGE = {
    "Zeta(2)": lambda x, rng: rng.zipf(2, x.size),
    "Lomax, scale 4 to 16": lambda x, rng: np.ceil(8 * 2**x * rng.pareto(1.3, x.size)),
    "Poisson, effort 1 to 5": lambda x, rng: rng.poisson(
        (3 + 2 * x) * (1 + rng.pareto(1.5, x.size))
    ),
    "Zeta(2.2), 20% to 100% seen": lambda x, rng: rng.binomial(
        rng.zipf(2.2, x.size), 0.6 + 0.4 * x
    ),
    "attachment, 1 or 4 links": attached,
}
CHANGE = {
    "Lomax, s from 2.0 to 2.6": lambda x, rng: np.ceil(8 * rng.pareto(1.3 + 0.3 * x)),
    "Zeta, s from 2.0 to 2.6": lambda x, rng: rng.zipf(2.3 + 0.3 * x),
}
REAL = {"breaches.csv": "people", "conflict.csv": "deaths"}


def redrawn(x: np.ndarray, rng: Rng) -> np.ndarray:
    y, again = rng.zipf(1 + np.exp(x / 2), (2, x.size))
    return np.where((y % 2 == 1) & (rng.random(x.size) < 1 / 3), again, y)


MODELS = {
    "true: η = x / 2": lambda x, rng: rng.zipf(1 + np.exp(x / 2)),
    "true: η = 1 - x / 2": lambda x, rng: rng.zipf(1 + np.exp(1 - x / 2)),
    "true: η = -1": lambda x, rng: zs.Zeta(1 + np.exp(-1)).rvs(x.size, random_state=rng),
    "η also holds 0.6 x²": lambda x, rng: rng.zipf(1 + np.exp(x / 2 + 0.6 * x**2)),
    "a third of the odd values drawn again": redrawn,
    "held out: η steps by 0.6 at x = 0.5": lambda x, rng: rng.zipf(1 + np.exp(0.6 * (x > 0.5))),
    "geometric": lambda x, rng: rng.geometric(1 / (1 + np.exp(-x / 2))),
}


def changes_found(process, in_halves: bool, rng: Rng) -> list[bool]:
    """With `in_halves`, the compared samples lie at the two ends of the covariate."""
    x = rng.uniform(-1, 1, N)
    return verdicts(x, process(x, rng), process(np.sign(x), rng) if in_halves else None)


def verdicts(x: np.ndarray, y: np.ndarray, at_ends: np.ndarray | None = None) -> list[bool]:
    compared, lower = (
        y if at_ends is None else at_ends,
        x < (np.median(x) if at_ends is None else 0),
    )
    return [
        zs.TailRegressor().fit(x[:, None], y).pvalues_[0] <= 0.05,
        zs.compare_exponents(
            [compared[lower], compared[~lower]], estimator=zs.TailExponent()
        ).reject,
        zs.ZetaRegressor().fit(x[:, None], y).pvalues_[0] <= 0.05,
    ]


def shuffled(x: np.ndarray, y: np.ndarray, rng: Rng) -> list[bool]:
    return verdicts(rng.permutation(x), y)


def real_samples() -> dict:
    found = {}
    for name, column in REAL.items():
        with Path(os.environ["ZETASTEIN_DATA"], name).open() as file:
            x, y = np.array([[row["year"], row[column]] for row in csv.DictReader(file)], float).T
        found[f"{name}, year shuffled"] = partial(shuffled, x, y)
    return found


def faults_found(model, rng: Rng) -> list[bool]:
    x = rng.uniform(-1, 1, N_TESTED)
    test = zs.RegressionTest(random_state=rng).fit(x[:, None], model(x, rng))
    return [test.reject_, test.fault_ == "distribution", test.fault_ == "predictor"]


def percent(cases: dict, settings: dict) -> list[list[str]]:
    shares = {name: replicate(work, settings).mean(axis=0) for name, work in cases.items()}
    return [[name, *(f"{100 * x:.1f}" for x in each)] for name, each in shares.items()]


def rows_of(n: int, width: int) -> tuple[np.ndarray, np.ndarray]:
    rng = np.random.default_rng(0)
    X = rng.uniform(-1, 1, (n, width))
    return X, rng.zipf(1 + np.exp(0.3 + X.mean(axis=1) / 2))


def by_vgam(X: np.ndarray, y: np.ndarray) -> list[float] | None:
    """Its seconds, and then its coefficients."""
    script = """suppressMessages(library(VGAM)); d <- read.table("stdin")
    seconds <- system.time(fit <- vglm(V1 ~ ., zetaff, data = d))[[3]]; cat(seconds, coef(fit))"""
    if not shutil.which("Rscript"):
        return None
    text = "\n".join(" ".join(map(str, row)) for row in np.column_stack([y, X]))
    done = subprocess.run(["Rscript", "-e", script], input=text, capture_output=True, text=True)
    return None if done.returncode else [*map(float, done.stdout.split())]


def speed() -> None:
    X, y = rows_of(10**5, 5)
    model = zs.ZetaRegressor().fit(X, y)
    ours = median_seconds(lambda: model.fit(X, y), 5)
    if theirs := by_vgam(X, y):
        gap = np.abs(np.subtract(theirs[1:], [model.intercept_, *model.coef_])).max()
        figures = f"{ours:.3f}", f"{theirs[0]:.1f}", f"{theirs[0] / ours:.0f}", f"{gap:.1g}"
        print_table(["10⁵ rows: ours, s", "VGAM, s", "ratio", "coefficients differ by"], [figures])
    rows = []
    for model in (zs.ZetaRegressor(), zs.TailRegressor(), zs.TailRegressor(xmin=1)):
        for n in (10**5, 10**6):
            fit = partial(model.fit, *rows_of(n, 10))
            seconds = median_seconds(fit, 3)
            tracemalloc.start()
            fit()
            rows.append([model, n, f"{seconds:.2f}", tracemalloc.get_traced_memory()[1] // 10**6])
            tracemalloc.stop()
    print_table(["ten covariates", "rows", "seconds", "peak MB"], rows)


if __name__ == "__main__":
    with simulation(__doc__, replications=200) as settings:
        speed()
        cases = {name: partial(changes_found, each, False) for name, each in NO_CHANGE.items()}
        cases |= real_samples() if os.environ.get("ZETASTEIN_DATA") else {}
        cases |= {name: partial(changes_found, each, True) for name, each in CHANGE.items()}
        header = ["finds a change, %", "TailRegressor", "compared tails", "ZetaRegressor"]
        print_table(header, percent(cases, settings))
        cases = {name: partial(faults_found, each) for name, each in MODELS.items()}
        header = ["RegressionTest", "rejects, %", "blames the distribution", "blames the predictor"]
        print_table(header, percent(cases, settings))
