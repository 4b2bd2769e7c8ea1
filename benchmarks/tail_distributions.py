"""Processes whose counts have a power-law tail only in the limit, and distributions that have
none."""

from collections.abc import Callable
from functools import partial

import numpy as np
from scipy import stats

import zetastein as zs

Rng = np.random.Generator
Process = Callable[[int, Rng], np.ndarray]


def positive(draw: Process) -> Process:
    """n counts of 1 or more, since an item with none is not seen."""

    def seen(n: int, rng: Rng) -> np.ndarray:
        kept = np.empty(0)
        while kept.size < n:
            fresh = draw(2 * n, rng)
            kept = np.append(kept, fresh[fresh > 0])
        return np.minimum(kept[:n], 2.0**62).astype(np.int64)

    return seen


def attachment(links: int, n: int, rng: Rng, uniform: float = 0.0) -> np.ndarray:
    """Each link ends where a random end of an earlier link does, or else at any earlier node."""
    number = np.arange(links * n)
    source = number // links
    copied = np.arange(2 * number.size)
    copied[1::2] = (rng.random(number.size) * 2 * links * source).astype(int)
    anywhere = rng.random(number.size) < uniform
    copied[1::2][anywhere] = (2 * links * (rng.random(number.size) * source).astype(int))[anywhere]
    while (copied % 2).any():
        copied = copied[copied]
    return np.bincount(copied // (2 * links))


def text(exponent: float, shift: float, n: int, rng: Rng) -> np.ndarray:
    """The uses of each word, in a text that ends with its n-th new word."""
    tokens = zs.Lerch(exponent, v=shift).log_rvs(12 * n, rng)
    end = np.sort(np.unique(tokens, return_index=True)[1])[:n][-1] + 1
    return rng.permutation(np.unique(tokens[:end], return_counts=True)[1])


def binary_branching(n: int, rng: Rng) -> np.ndarray:
    """Critical, with 0 or 2 offspring. Half of size + 1 is geometric with an arcsine chance."""
    chance = np.maximum(rng.beta(0.5, 0.5, n), 1e-17)
    return 2 * np.ceil(rng.standard_exponential(n) / -np.log1p(-np.minimum(chance, 1 - 1e-16))) - 1


def poisson_branching(mean: float, n: int, rng: Rng) -> np.ndarray:
    alive, total = np.ones(n, int), np.ones(n, int)
    while alive.any():
        alive = rng.poisson(mean * alive)
        total += alive
    return total


def spliced(n: int, rng: Rng) -> np.ndarray:
    tail = np.floor(20 * (1 + rng.pareto(1.5, n)))
    return np.where(rng.random(n) < 0.2, tail, rng.integers(1, 20, n))


def rounded_up(distribution) -> Process:
    return positive(lambda n, rng: np.ceil(np.abs(distribution.rvs(n, random_state=rng))))


def drawn(distribution) -> Process:
    return positive(lambda n, rng: distribution.rvs(size=n, random_state=rng))


def thinned(s: float, share: float) -> Process:
    return positive(lambda n, rng: rng.binomial(drawn(zs.Zeta(s))(n, rng), share))


def poisson_of(rates) -> Process:
    return positive(lambda n, rng: rng.poisson(rates.rvs(n, random_state=rng)))


# Each with its true s. The method was tuned on these.
TUNED: dict[str, tuple[Process, float]] = {
    "Zeta(2)": (drawn(zs.Zeta(2)), 2),
    "attachment, 1 link": (partial(attachment, 1), 3),
    "attachment, 4 links": (partial(attachment, 4), 3),
    "Poisson of Pareto rates": (poisson_of(stats.pareto(1.5, scale=3)), 2.5),
    "a tenth of Zeta(2.2) seen": (thinned(2.2, 0.1), 2.2),
    "words of a text": (partial(text, 1.15, 2.7), 1 + 1 / 1.15),
    "critical branching": (positive(binary_branching), 1.5),
    "Lomax(1.3)": (rounded_up(stats.lomax(1.3, scale=8)), 2.3),
    "uniform, then Pareto": (positive(spliced), 2.5),
    "Student(2)": (rounded_up(stats.t(2, scale=10)), 3),
}
# These were first run after the method was fixed.
HELD_OUT: dict[str, tuple[Process, float]] = {
    "Yule-Simon(1.4)": (drawn(stats.yulesimon(1.4)), 2.4),
    "beta negative binomial": (drawn(stats.betanbinom(3, 1.8, 4)), 2.8),
    "Fréchet(1.2)": (rounded_up(stats.invweibull(1.2, scale=5)), 2.2),
    "log-logistic(1.7)": (rounded_up(stats.fisk(1.7, scale=12)), 2.7),
    "Cauchy": (rounded_up(stats.cauchy(scale=4)), 2),
    "Burr(0.8, 2)": (rounded_up(stats.burr12(0.8, 2, scale=6)), 2.6),
    "half of Zeta(1.7) seen": (thinned(1.7, 0.5), 1.7),
    "attachment, a quarter uniform": (partial(attachment, 2, uniform=0.25), 1 + 2 / 0.75),
}
NO_POWER_LAW: dict[str, Process] = {
    "log-normal(1, 2)": rounded_up(stats.lognorm(2, scale=np.e)),
    "log-normal(2, 1)": rounded_up(stats.lognorm(1, scale=np.e**2)),
    "Poisson-log-normal(0, 2)": poisson_of(stats.lognorm(2)),
    "Weibull(0.4)": rounded_up(stats.weibull_min(0.4, scale=5)),
    "negative binomial(0.2, mean 10)": drawn(stats.nbinom(0.2, 0.2 / 10.2)),
    "subcritical branching(0.9)": partial(poisson_branching, 0.9),
    "geometric, mean 20": drawn(stats.geom(0.05)),
    "Poisson(10)": drawn(stats.poisson(10)),
}
