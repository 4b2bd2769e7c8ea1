"""Distributions with a body below their tail, and tails with a flaw in their middle."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import Any

import numpy as np
from common import Mixture, constant
from scipy import stats

import zetastein as zs

Shape = Callable[[np.ndarray], np.ndarray]


@dataclass
class Modulated:
    """p(k) ∝ k^-s times `factor`(k), which stays below `most`."""

    s: float
    xmin: int
    factor: Shape
    most: float

    def rvs(self, size: int, random_state: np.random.Generator) -> np.ndarray:
        kept = np.empty(0)
        while kept.size < size:
            k = zs.Zeta(self.s, self.xmin).rvs(4 * size, random_state)
            kept = np.append(kept, k[random_state.random(k.size) * self.most < self.factor(k)])
        return kept[:size]


@dataclass
class Meeting:
    """`body`(k) below `start`, scaled to agree there with the Zeta(s) tail."""

    body: Shape
    s: float
    start: int

    def rvs(self, size: int, random_state: np.random.Generator) -> np.ndarray:
        k, tail = np.arange(1, self.start + 1), zs.Zeta(self.s, self.start)
        masses = self.body(k) / self.body(k)[-1] * tail.pmf(self.start)
        masses[-1] = 1
        draws = random_state.choice(k, size, p=masses / masses.sum())
        return np.where(draws < self.start, draws, tail.rvs(size, random_state))


@dataclass
class RoundedUp:
    distribution: Any

    def rvs(self, size: int, random_state: np.random.Generator) -> np.ndarray:
        return np.maximum(np.ceil(self.law.rvs(size=size, random_state=random_state)), 1)


@dataclass
class WithOutlier:
    distribution: Any
    value: int

    def rvs(self, size: int, random_state: np.random.Generator) -> np.ndarray:
        return np.append(self.law.rvs(size - 1, random_state), self.value)


def wave(s: float, xmin: int, height: float, frequency: float, phase: float) -> Modulated:
    return Modulated(
        s, xmin, lambda k: 1 + height * np.sin(frequency * np.log(k / xmin) + phase), 1 + height
    )


def bump(s: float, xmin: int, height: float, centre: float, width: float) -> Modulated:
    def factor(k: np.ndarray) -> np.ndarray:
        return 1 + height * np.exp(-((np.log(k / centre) / width) ** 2))

    return Modulated(s, xmin, factor, 1 + max(height, 0))


# (distribution, where its tail starts, n). Those after the first six played no part in any choice.
WITH_A_TAIL = {
    "half ones; half Zeta(2) from 2": (Mixture(0.5, constant(1), zs.Zeta(2, 2)), 2, 300),
    "70% uniform on 1…9; Zeta(2.5) from 10": (
        Mixture(0.7, zs.Zeta(0, xmax=9), zs.Zeta(2.5, 10)),
        10,
        500,
    ),
    "e^(−k/8) meets Zeta(2.5) at 20": (Meeting(lambda k: np.exp(-k / 8), 2.5, 20), 20, 2000),
    "k^−1.2 meets Zeta(2.8) at 8": (Meeting(lambda k: k**-1.2, 2.8, 8), 8, 2000),
    "nbinom(4, 0.35) meets Zeta(3) at 12": (Meeting(stats.nbinom(4, 0.35).pmf, 3, 12), 12, 1000),
    "uniform meets Zeta(2.2) at 200": (Meeting(np.ones_like, 2.2, 200), 200, 1000),
    "Zeta(2)": (zs.Zeta(2), 1, 300),
    "30% ones; Zeta(1.7) from 2": (Mixture(0.3, constant(1), zs.Zeta(1.7, 2)), 2, 1000),
    "k^−3 meets Zeta(1.8) at 4": (Meeting(lambda k: k**-3.0, 1.8, 4), 4, 3000),
    "k meets Zeta(3.5) at 6": (Meeting(lambda k: k / 1, 3.5, 6), 6, 400),
    "80% uniform on 1…30; Zeta(2) from 31": (
        Mixture(0.8, zs.Zeta(0, xmax=30), zs.Zeta(2, 31)),
        31,
        800,
    ),
    "Poisson(6) meets Zeta(2.6) at 10": (Meeting(stats.poisson(6).pmf, 2.6, 10), 10, 1500),
}
# (distribution, n), the last five likewise.
WITHOUT_A_TAIL = {
    "geometric, mean 20": (zs.Lerch(0, z=0.95), 500),
    "log-normal(1, 1.2), rounded up": (RoundedUp(stats.lognorm(1.2, scale=np.e)), 2000),
    "3 × Weibull(0.5), rounded up": (RoundedUp(stats.weibull_min(0.5, scale=3)), 1000),
    "cutoff, s = 1.5, z = 0.99": (zs.Lerch(1.5, z=0.99), 1000),
    "Zeta(1.8) up to 200": (zs.Zeta(1.8, xmax=200), 1000),
    "1 + Poisson(10)": (stats.poisson(10, loc=1), 1000),
    "log-series(0.99)": (stats.logser(0.99), 1000),
    "gamma(2) × 10, rounded up": (RoundedUp(stats.gamma(2, scale=10)), 2000),
    "log-normal(2, 0.7), rounded up": (RoundedUp(stats.lognorm(0.7, scale=np.e**2)), 5000),
    "cutoff, s = 2, z = 0.98": (zs.Lerch(2, z=0.98), 5000),
}
# (distribution, xmin, n), with u = log(k / xmin), and the last six likewise.
FLAWED_TAILS = {
    "k^−2.2 (1 + 0.4 sin 5u)": (wave(2.2, 50, 0.4, 5, 0), 50, 400),
    "k^−2.2 (1 + 0.3 cos(2.5u − 0.5))": (wave(2.2, 50, 0.3, 2.5, np.pi / 2 - 0.5), 50, 1000),
    "k^−2.2, a bump of 1.5 at 120": (bump(2.2, 50, 1.5, 120, 0.15), 50, 400),
    "k^−2.2, a hole of 0.7 at 90": (bump(2.2, 50, -0.7, 90, 0.2), 50, 400),
    "k^−2, a bump of 1 at 12": (bump(2, 1, 1, 12, 0.3), 1, 1000),
    "Zeta(3), one value 17,880": (WithOutlier(zs.Zeta(3, 20), 17_880), 20, 400),
    "k^−1.8 (1 + 0.3 sin(3u + 1))": (wave(1.8, 10, 0.3, 3, 1), 10, 500),
    "k^−2.6 (1 + 0.5 sin 8u)": (wave(2.6, 200, 0.5, 8, 0), 200, 300),
    "k^−2, a bump of 3 at 1,000": (bump(2, 100, 3, 1000, 0.2), 100, 400),
    "k^−1.6, a hole of 0.9 at 40": (bump(1.6, 5, -0.9, 40, 0.3), 5, 300),
    "Zeta(2.5), 3% at 100": (Mixture(0.03, constant(100), zs.Zeta(2.5, 30)), 30, 500),
    "0.9 Zeta(3.5) + 0.1 Zeta(1.6)": (Mixture(0.9, zs.Zeta(3.5, 20), zs.Zeta(1.6, 20)), 20, 200),
}
