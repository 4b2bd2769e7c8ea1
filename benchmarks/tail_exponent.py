"""The coverage, error, verdicts and speed of `TailExponent`, beside three other estimates.

Hill's estimator is that of the package tailestim, which only this script needs.
"""

import os
from functools import partial
from pathlib import Path

import numpy as np
from common import median_seconds, print_table, replicate, simulation
from tail_distributions import HELD_OUT, NO_POWER_LAW, TUNED, Process, Rng, drawn
from tailestim import HillEstimator

import zetastein as zs

SIZES = (1000, 10_000, 100_000)
VERDICTS = ("compatible", "bends", "light", "undecided")
# The profile takes fifty times as long, so the four methods are compared on this share of the
# samples.
SHARE_FOR_THE_OTHERS = 0.2


def ours(x: np.ndarray, rng: Rng) -> list[float]:
    """s and its limits, whether each verdict was given, and whether each alternative fits better or
    worse."""
    tail = zs.TailExponent().fit(x)
    rivals = [
        each == way for way in ("fits better", "fits worse") for each in tail.rivals_.values()
    ]
    return [tail.s_, *tail.interval_, *(tail.verdict_ == each for each in VERDICTS), *rivals]


def searched(x: np.ndarray, rng: Rng) -> list[float]:
    found = zs.bootstrap_intervals(x, n_resamples=199, random_state=rng, progress=False)
    return [found.estimates["s"], *found.s]


def profile(x: np.ndarray, rng: Rng) -> list[float]:
    found = zs.TailProfile(random_state=rng).fit(x).summary().estimate
    return [found[key] for key in ("s", "s_low", "s_high")] if found else [np.nan] * 3


def hill(x: np.ndarray, rng: Rng) -> list[float]:
    """With the double bootstrap, on counts that noise has made continuous, as its authors
    advise."""
    estimator = HillEstimator(base_seed=int(rng.integers(2**31)))
    estimator.fit(x + rng.uniform(-0.5, 0.5, x.size))
    result = estimator.get_result()
    return list(1 + 1 / (result.xi_star_ * (1 + np.array([0, 1.96, -1.96]) / result.k_star_**0.5)))


def on_a_sample(method, process: Process, n: int, rng: Rng) -> list[float]:
    return method(process(n, rng), rng)


def coverage(runs: np.ndarray, s: float) -> float:
    return 100 * np.mean((runs[:, 1] <= s) & (s <= runs[:, 2]))


def error(runs: np.ndarray, s: float) -> float:
    """The root-mean-square error of ξ."""
    return np.sqrt(np.nanmean((1 / (runs[:, 0] - 1) - 1 / (s - 1)) ** 2))


def power_laws(title: str, distributions: dict, settings: dict) -> None:
    rows = []
    for process, s in distributions.values():
        runs = {n: replicate(partial(on_a_sample, ours, process, n), settings) for n in SIZES}
        middle = runs[10_000]
        width = np.median(1 / (middle[:, 1] - 1) - 1 / (middle[:, 2] - 1))
        wrong = 100 * middle[:, 4:6].sum(axis=1).mean(), 100 * middle[:, 7:10].mean(axis=0).max()
        rows.append([*(coverage(runs[n], s) for n in SIZES), error(middle, s), width, *wrong])
    forms = ".0f", ".0f", ".0f", ".3f", ".2f", ".1f", ".1f"
    named = zip([*distributions, "mean"], [*rows, np.mean(rows, axis=0)], strict=True)
    header = [
        title,
        *(f"covers, n = {n:,}" for n in SIZES),
        "error of ξ",
        "width",
        "bends or light",
    ]
    print_table(
        [*header, "an alternative fits better"],
        [[name, *map(format, row, forms)] for name, row in named],
    )


def other_distributions(settings: dict) -> None:
    rows = []
    for name, process in (NO_POWER_LAW | {"k^-1.5 × 0.999^k": drawn(zs.Lerch(1.5, 0.999))}).items():
        shares = 100 * replicate(partial(on_a_sample, ours, process, 10_000), settings).mean(axis=0)
        rows.append([name, *(f"{share:.0f}" for share in (*shares[3:7], *shares[10:]))])
    worse = (f"{rival} fits worse" for rival in ("log-normal", "Weibull", "cutoff"))
    print_table(["no power law, n = 10,000", *VERDICTS, *worse], rows)


def other_methods(settings: dict) -> None:
    fewer = settings | {"n_replications": round(SHARE_FOR_THE_OTHERS * settings["n_replications"])}
    rows = []
    for method in (ours, searched, profile, hill):
        runs = [
            (replicate(partial(on_a_sample, method, process, 10_000), fewer), s)
            for process, s in TUNED.values()
        ]
        covered, errors = [coverage(*each) for each in runs], [error(*each) for each in runs]
        rows.append(
            [
                method.__name__,
                f"{np.mean(covered):.0f}",
                f"{min(covered):.0f}",
                f"{np.mean(errors):.3f}",
            ]
        )
    print_table(
        [f"{fewer['n_replications']} samples a distribution", "covers", "at worst", "error of ξ"],
        rows,
    )


def seconds() -> None:
    samples = {"Zeta(1.5), n = 100,000": zs.Zeta(1.5).rvs(100_000, random_state=0)}
    if folder := os.environ.get("ZETASTEIN_DATA"):
        samples["weblinks.hist"] = zs.read_counts(Path(folder, "weblinks.hist"))
    rows = [
        [name, f"{median_seconds(partial(zs.TailExponent().fit, x), 5):.2f}"]
        for name, x in samples.items()
    ]
    print_table(["sample", "seconds"], rows)


if __name__ == "__main__":
    with simulation(__doc__, replications=200) as settings:
        seconds()
        power_laws("tuned on", TUNED, settings)
        power_laws("held out", HELD_OUT, settings)
        other_distributions(settings)
        other_methods(settings)
