"""Stationary processes of uniform numbers, which a distribution's quantiles turn into dependent
counts."""

from collections.abc import Callable
from functools import cache, partial
from typing import Any

import numpy as np
from scipy import signal, special

import zetastein as zs

Rng = np.random.Generator
# Takes the distribution, n and a generator.
Process = Callable[[Any, int, Rng], zs.Ordered | zs.Clustered]


@cache
def first_tails(distribution: Any) -> np.ndarray:
    return distribution.sf(np.arange(1, 200_000))


def counts(distribution: Any, u: np.ndarray) -> np.ndarray:
    """Large where u is small. The table is only faster than the distribution's own quantiles."""
    x = 1.0 + np.searchsorted(-first_tails(distribution), -u)
    if (beyond := x == 200_000).any():
        x[beyond] = distribution.isf(u[beyond])
    return x


def autoregression(rho: float, n: int, rng: Rng) -> np.ndarray:
    noise = rng.normal(size=n) * np.sqrt(1 - rho**2)
    return signal.lfilter([1], [1, -rho], noise, zi=[rho * rng.normal()])[0]


def gaussian(rho: float, distribution: Any, n: int, rng: Rng) -> zs.Ordered:
    return zs.Ordered(counts(distribution, special.ndtr(autoregression(rho, n, rng))))


def seasonal(
    lag: int, rho: float, distribution: Any, n: int, rng: Rng, daily: float = 0
) -> zs.Ordered:
    """The correlation is rho at the lag. A share `daily` of the variance is an AR(1) beside it."""
    z = np.column_stack([autoregression(rho, n // lag + 1, rng) for _ in range(lag)]).ravel()[:n]
    if daily:
        z = np.sqrt(1 - daily) * z + np.sqrt(daily) * autoregression(0.5, n, rng)
    return zs.Ordered(counts(distribution, special.ndtr(z)))


def held(chance: float, n: int, rng: Rng) -> np.ndarray:
    """For each time, the last one at which something new was drawn."""
    return np.maximum.accumulate(np.arange(n) * (rng.random(n) >= chance))


def repeats(distribution: Any, n: int, rng: Rng) -> zs.Ordered:
    return zs.Ordered(counts(distribution, rng.random(n)[held(0.5, n, rng)]))


def thrice(distribution: Any, n: int, rng: Rng) -> zs.Ordered:
    return zs.Ordered(counts(distribution, rng.random(n // 3).repeat(3)))


def max_autoregressive(distribution: Any, n: int, rng: Rng) -> zs.Ordered:
    decay = np.log(0.7) * np.arange(n)
    fresh = np.log(np.r_[1, [0.3] * (n - 1)] / rng.standard_exponential(n))
    frechet = np.exp(np.maximum.accumulate(fresh - decay) + decay)
    return zs.Ordered(counts(distribution, -np.expm1(-1 / frechet)))


def regimes(distribution: Any, n: int, rng: Rng) -> zs.Ordered:
    """A level that holds for 50 steps on average, and has 30% of the variance."""
    z = np.sqrt(0.3) * rng.normal(size=n)[held(0.98, n, rng)] + np.sqrt(0.7) * rng.normal(size=n)
    return zs.Ordered(counts(distribution, special.ndtr(z)))


def metropolis(distribution: Any, n: int, rng: Rng) -> zs.Ordered:
    """A random walk on the normal scale, with steps of standard deviation 2."""
    z, steps, bars = [rng.normal()], rng.normal(0, 2, n - 1), rng.standard_exponential(n - 1)
    for step, bar in zip(steps.tolist(), bars.tolist(), strict=True):
        z.append(z[-1] + step * (step * (z[-1] + step / 2) < bar))
    return zs.Ordered(counts(distribution, special.ndtr(z)))


def unit_steps(distribution: Any, n: int, rng: Rng) -> zs.Ordered:
    """A Metropolis chain on the counts themselves, which hardly ever reaches the far tail."""
    x, pmf = [int(counts(distribution, rng.random(1))[0])], cache(distribution.pmf)
    for step, bar in zip(rng.choice([-1, 1], n - 1).tolist(), rng.random(n - 1), strict=True):
        x.append(x[-1] + step * int(bar * pmf(x[-1]) < pmf(x[-1] + step)))
    return zs.Ordered(x)


def clusters(spread: float, distribution: Any, n: int, rng: Rng) -> zs.Clustered:
    """Of 20 on average, with log-normal sizes of the given spread and a correlation of 0.4."""
    ends = np.cumsum(rng.lognormal(0, spread, n // 20))
    labels = np.searchsorted(ends * n / ends[-1], np.arange(n) + 0.5)
    z = np.sqrt(0.4) * rng.normal(size=n // 20)[labels] + np.sqrt(0.6) * rng.normal(size=n)
    return zs.Clustered(counts(distribution, special.ndtr(z)), labels)


PROCESSES: dict[str, Process] = {
    "independent": partial(gaussian, 0),
    "AR(1), ρ = 0.6": partial(gaussian, 0.6),
    "AR(1), ρ = 0.9": partial(gaussian, 0.9),
    "repeated half the time": repeats,
    "max-autoregressive, 0.7": max_autoregressive,
    "clusters of 20": partial(clusters, 0),
    "each value thrice": thrice,
    "Metropolis, normal steps": metropolis,
    "Metropolis, steps of 1": unit_steps,
    "slow regimes": regimes,
    "unequal clusters": partial(clusters, 1.2),
    "season of 7": partial(seasonal, 7, 0.85),
    "season of 12": partial(seasonal, 12, 0.85),
    "season of 24, beside an AR(1)": partial(seasonal, 24, 0.7, daily=0.4),
}
