"""Vuong's test of two distributions that were fitted to the same observations, neither inside the
other."""

import math
from typing import NamedTuple

import numpy as np

from zetastein._typing import Array
from zetastein.estimators.estimator import MLE
from zetastein.estimators.fit import Fit
from zetastein.families.registry import FamilyKey
from zetastein.sample.dependence import Effect

# Log-probabilities that differ by less than this differ by the fits' numerical error.
_INDISTINCT = 1e-6


class Vuong(NamedTuple):
    """A positive `z` favours the first distribution. `by_gain` says that χ²(1) gave the larger
    p-value."""

    z: float
    pvalue: float
    by_gain: bool


def rival_of(fit: Fit, family: FamilyKey) -> Fit:
    """The likelihood fit of another family to the same observations."""
    distribution = fit.distribution
    return MLE(family, distribution.xmin, distribution.xmax).fit_table(fit.table)


def differences_of(first: Fit, second: Fit) -> Array:
    """Of the log-probabilities, at each observed value or bin."""
    one, other = (np.zeros(1) if fit.degenerate else fit.as_batch.logpmf for fit in (first, second))
    return one - other


def effect_on_gain(first: Fit, differences: Array) -> Effect:
    """A gain in likelihood is a test of shape, whose few large terms show their own effect
    poorly."""
    return max(first.tail.effect(differences), first.effects.test)


def vuong(first: Fit, second: Fit) -> Vuong:
    """Where two distributions are close z is far from normal, so the gain itself must be large
    too."""
    differences, counts, n = differences_of(first, second), first.tail.counts, first.tail.n
    ratio, effect = float(counts @ differences), first.tail.effect(differences)
    spread = math.sqrt(counts @ (differences - ratio / n) ** 2 / (n - 1))
    z = ratio / (spread * math.sqrt(n)) if spread > _INDISTINCT else 0.0
    normal = effect.pvalue(z**2)
    of_gain = effect_on_gain(first, differences).pvalue(2 * abs(ratio))
    return Vuong(z / math.sqrt(effect.size), max(normal, of_gain), of_gain > normal)
