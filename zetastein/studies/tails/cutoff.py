"""A power law that ends: its exponent, and where and how it ends.

The exponent of such a distribution shows in the middle of the sample, and not in its far tail. So
it is fitted to the top third, and reported only if that model is adequate. docs/methods.md gives
the reasons, and benchmarks/predictions.py the cases on which the constants were chosen.
"""

import math
from dataclasses import dataclass
from typing import Any, Literal, NamedTuple

import numpy as np

from zetastein._typing import Array
from zetastein.estimators.estimator import MLE
from zetastein.estimators.fit import Fit
from zetastein.estimators.uncertainty import Interval
from zetastein.families.core.distributions import FittedBatch
from zetastein.families.lerch.cutoff_fit import exponent_variance, fit_cutoff
from zetastein.families.lerch.exponent_fit import fit_power_law
from zetastein.families.lerch.family import Lerch, Zeta
from zetastein.families.registry import family_of
from zetastein.sample.table import Batch, FrequencyTable
from zetastein.storage import Stored
from zetastein.studies.tails.candidate_tails import CandidateTails, critical_ratio

# The shares of the sample that are tried, until the model passes a G-test at this level.
_SHARES, _LEVEL = (1 / 3, 1 / 9, 1 / 27), 0.01
# A smaller tail cannot tell a cutoff from the bend of a log-normal distribution.
_LEAST_TAIL = 100
# A power law must hold over this factor, from the threshold to the cutoff, to have an exponent.
_LEAST_SPAN = 4
# The model has a parameter more than the log-normal and the Weibull distribution, and must beat
# both by this much log-likelihood.
_LEAST_GAIN = 0.5
# The shift v takes up the c/k by which a process differs from a power law. xmin + v stays within
# this factor of xmin: a larger shift would stand for a body, and bend by itself.
_LARGEST_SHIFT = 4.0
# Each grid is at least twice as fine as the one before.
_SHIFTS, _MOST_GRIDS = 11, 12
# The logarithmic bins beyond the last candidate threshold.
_SPARSE_BINS = 10


@dataclass(frozen=True)
class Cutoff(Stored):
    """A power law that ends, as `TailExponent.cutoff_` gives it.

    Attributes
    ----------
    s : float
    interval : (float, float)
        The confidence interval of s.
    scale : float
        Where it ends: the factor of an exponential cutoff is e^(-k / scale), and a sharp one is
        the largest value, which the true end may exceed.
    kind : {"exponential", "sharp"}
    distribution : Lerch or Zeta
        That of the observations from its `xmin` on.
    n : int
        Those observations.
    pvalue : float
        That of the model's G-test.
    gains : dict
        By how much its log-likelihood exceeds that of "lognormal" and "weibull" on those values.
    """

    s: float
    interval: Interval
    scale: float
    kind: Literal["exponential", "sharp"]
    distribution: Lerch
    n: int
    pvalue: float
    gains: dict[str, float]

    def figures(self) -> dict[str, Any]:
        """As plain values, for JSON."""
        own = {name: getattr(self, name) for name in ("s", "scale", "kind", "n", "pvalue", "gains")}
        low, high = self.interval
        return own | {
            "low": low,
            "high": high,
            "xmin": self.distribution.xmin,
            "v": self.distribution.v,
        }

    def as_fit(self, table: FrequencyTable) -> Fit:
        """As a fit to the sample, for plots and predictions."""
        fitted = self.distribution
        estimator = MLE("zeta" if self.kind == "sharp" else "lerch", fitted.xmin, fitted.xmax)
        return Fit(estimator, estimator.make_support(), table, fitted, True, None)


class _Model(NamedTuple):
    """One kind of cutoff, fitted to the bins of one tail."""

    fits: FittedBatch[Any]
    interval: Interval
    n_parameters: int

    @property
    def log_likelihood(self) -> float:
        return float(self.fits.log_likelihood()[0])


def find_cutoff(tails: CandidateTails, confidence: float, is_bent: bool) -> Cutoff | None:
    """Unless the tail is known to be bent, the values that the model covers must show it."""
    for share in _SHARES:
        small_enough = np.flatnonzero(tails.sizes <= share * tails.table.n)
        if not small_enough.size or tails.sizes[small_enough[0]] < _LEAST_TAIL:
            return None
        candidate = int(small_enough[0])
        if not is_bent and tails.bends(candidate)[0].pvalue > _LEVEL:
            return None
        effects = tails.effects(candidate)
        critical = critical_ratio(effects.estimate, confidence)
        batch = _binned(tails, candidate)
        models = [_exponential(batch, critical), _sharp(batch, tails.table.largest, critical)]
        best = max(filter(None, models), key=lambda each: each.log_likelihood - each.n_parameters)
        pvalue = tails.g_test(candidate, best.fits.distributions, best.n_parameters)
        if pvalue is None:
            return None
        if pvalue > _LEVEL:
            return _if_credible(best, pvalue)
    return None


def _binned(tails: CandidateTails, candidate: int) -> Batch:
    """One tail, in bins that end on observed values where those are dense. That suits counts such
    as the sizes of binary trees, which are all odd."""
    starts = tails.thresholds[candidate:]
    tail = Batch.of(tails.table.between(int(starts[0])))
    if tail.bins is not None:
        return tail
    sparse = np.rint(np.geomspace(starts[-1], tail.values[-1] + 1, _SPARSE_BINS))
    return tail.in_bins(np.union1d(starts, sparse))


def _exponential(tail: Batch, critical: float) -> _Model:
    """p(k) ∝ (k + v)^-s e^(-k / scale), with the profile likelihood over a grid of shifts.

    The grid is narrowed until most of it is accepted, since a large sample pins the shift down.
    """
    batch = tail.gather(np.zeros(_SHIFTS, dtype=int))
    lower, upper = np.full(_SHIFTS, tail.values[0]), np.full(_SHIFTS, np.inf)
    least, most, near = 1 / _LARGEST_SHIFT, _LARGEST_SHIFT, None
    for _ in range(_MOST_GRIDS):
        bases = np.geomspace(least, most, _SHIFTS)
        fits = FittedBatch(batch, fit_cutoff(batch, lower, upper, lower * (bases - 1), near))
        log_likelihood = fits.log_likelihood()
        best = int(log_likelihood.argmax())
        left = critical - 2 * (log_likelihood[best] - log_likelihood)  # (shifts,)
        accepted = np.flatnonzero(left >= 0)
        if 2 * accepted.size > _SHIFTS:
            break
        least, most = bases[np.clip(accepted[[0, -1]] + [-1, 1], 0, _SHIFTS - 1)]
        near = fits.distributions.take(np.full(_SHIFTS, best))
    interval = _union(fits.distributions.s, left, exponent_variance(fits))
    return _Model(fits.take(np.array([best])), interval, 3)


def _sharp(tail: Batch, largest: int | None, critical: float) -> _Model | None:
    """p(k) ∝ k^-s up to the largest value, which an open last bin does not show."""
    if largest is None:
        return None
    fits = FittedBatch(tail, fit_power_law(tail, tail.values[:1], np.array([float(largest)])))
    variance = family_of("zeta").standard_errors(fits)["s"] ** 2
    return _Model(fits, _union(fits.distributions.s, np.array([critical]), np.array([variance])), 2)


def _union(s: Array, allowance: Array, variance: Array) -> Interval:
    """At each shift the log-likelihood is close to a parabola in s."""
    accepted = allowance >= 0
    margin = np.sqrt(allowance[accepted] * variance[accepted])
    return Interval(float((s[accepted] - margin).min()), float((s[accepted] + margin).max()))


def _if_credible(model: _Model, pvalue: float) -> Cutoff | None:
    fitted, batch = model.fits.distributions, model.fits.batch
    xmin, s, rate, shift = int(fitted.lower[0]), *(float(f[0]) for f in fitted.fields[2:])
    scale = float(fitted.upper[0]) if fitted.bounded else 1 / rate if rate else math.inf
    # At s = 0 it is the geometric or the uniform distribution, which is no power law.
    if not (_LEAST_SPAN * xmin <= scale < math.inf and model.interval.low > 0):
        return None
    gains = {}
    for name in ("lognormal", "weibull"):
        other = family_of(name).fit(batch, fitted.lower, np.array([np.inf]))[0]
        gains[name] = model.log_likelihood - float(other.log_likelihood()[0])
    if min(gains.values()) < _LEAST_GAIN:
        return None
    found = s, model.interval, scale
    if fitted.bounded:
        return Cutoff(*found, "sharp", Zeta(s, xmin, int(scale)), int(batch.n[0]), pvalue, gains)
    distribution = Lerch(s, v=shift, xmin=xmin, rate=rate)
    return Cutoff(*found, "exponential", distribution, int(batch.n[0]), pvalue, gains)
