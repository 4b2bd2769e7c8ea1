"""One Lerch distribution for each row of a batch."""

import math
from collections.abc import Callable
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Any, Self

import numpy as np
from scipy import special

from zetastein._typing import Array
from zetastein.families.core.distributions import LOG, Distributions, Term
from zetastein.families.lerch.series import Rule, largest_term, summation_rule
from zetastein.numerics import far, floats, interpolation
from zetastein.numerics.power_sums import LEAST_DECAY, first_smooth, power_sums
from zetastein.numerics.quadrature import DIRECT_TERMS, WIDEST
from zetastein.sample.table import Batch

_RULES_AT_ONCE = 512
_MOST_TABULATED = 48
# With a cutoff, so many terms cost as much as a few series.
_TERMS_WORTH_ADDING = 512
# A table of first tails pays once each distribution is asked for more points than this.
_POINTS_FOR_A_TABLE = 3
# The rounding error of a variance that is a difference of moments, as a share of the largest.
_ROUNDING = 1e-13
# The continuous quantiles divide by 1 - s, so they take an s this near 1 as that much above it.
_NEAR_ONE = 1e-6


# Blocks are 1 / rate wide, so the mass beyond this many is smaller than any float.
_BLOCKS = 1200


@dataclass(frozen=True, eq=False)
class LerchDistributions(Distributions):
    """p(k) ∝ (k + shift)^-s e^(-rate k). Terms and logarithms are relative to the mode."""

    s: Array
    rate: Array
    shift: Array

    ON_LOWER, ON_UPPER = (np.inf, 0, 0), (-np.inf, 0, 0)
    CROWDED, HOLDS = 0.4, (LOG,)

    @classmethod
    def zeta(cls, s: Array, lower: Array, upper: Array) -> Self:
        return cls(lower, upper, s, np.zeros(s.size), np.zeros(s.size))

    @property
    def parameters(self) -> dict[str, Array]:
        return {"s": self.s, "z": np.exp(-self.rate), "v": self.shift}

    @property
    def tail_index(self) -> Array:
        return np.where((self.rate > 0) | self.bounded, np.inf, self.s - 1)

    @cached_property
    def has_cutoff(self) -> bool:
        return bool(self.rate.any())

    @cached_property
    def mode(self) -> Array:
        if self.s.min(initial=0) >= 0:
            return self.lower
        return largest_term(self.s, self.rate, self.shift, self.lower, self.upper)

    @cached_property
    def log_total(self) -> Array:
        if self.has_cutoff:
            return self.log_sum(self.lower, self.upper, self.all_rows)
        return np.log(power_sums(self.s, self.lower + self.shift, self.upper - self.lower)[0])

    def shift_of(self, rows: Array) -> Array | float:
        return self.shift[rows] if self.has_shift else 0.0

    @cached_property
    def has_shift(self) -> bool:
        return bool(self.shift.any())

    def log_odds(self, x: Array, reference: Array, rows: Array) -> Array:
        odds = -self.s[rows] * far.log_ratio(x, reference, self.shift_of(rows))
        return odds - self.rate[rows] * (x - reference) if self.has_cutoff else odds

    def log_step(self, x: Array, rows: Array) -> Array:
        step = self.s[rows] * np.log1p(1 / (x + self.shift_of(rows)))
        return step + self.rate[rows] if self.has_cutoff else step

    def log_terms(self, x: Array, rows: Array) -> Array:
        return self.log_odds(x, self.mode[rows], rows)

    def logs_of(self, batch: Batch) -> Array:
        return far.log_ratio(batch.values, batch.spread(self.mode), self.shift_of(batch.row))

    def logpmf_of(self, batch: Batch, logs: Array | None = None) -> Array:
        if logs is None or batch.bins is not None or self.has_cutoff:
            return super().logpmf_of(batch)
        return -batch.spread(self.s) * logs - batch.spread(self.log_total)

    def reaching(self, x: Array, rows: Array, pmf: Array) -> Array:
        if self.has_cutoff and not self.bounded and x.size > _POINTS_FOR_A_TABLE * len(self):
            return self._reaching_by_table(x, rows)
        if self.bounded or self.has_cutoff or x.max(initial=0) > far.FAR:
            return super().reaching(x, rows, pmf)
        shape, x, rows = x.shape, x.ravel(), rows.ravel()
        table = self._first_ratios if x.size > _POINTS_FOR_A_TABLE * len(self) else None
        rest = slice(None) if table is None else np.flatnonzero(x > len(table))
        ratios = np.empty(x.size)
        if table is not None:
            ratios = table.take((np.minimum(x, len(table)).astype(np.intp) - 1) * len(self) + rows)
        rows, x = rows[rest], x[rest]
        endless = np.broadcast_to(np.inf, x.size)
        ratios[rest] = power_sums(self.s[rows], x + self.shift_of(rows), endless)[0]
        return pmf * ratios.reshape(shape)

    def _reaching_by_table(self, x: Array, rows: Array) -> Array:
        """The first values add their own terms to one series, since each series is costly."""
        size = int(min((x - self.lower[rows]).max(), _TERMS_WORTH_ADDING))
        points = self.lower[:, None] + np.arange(size + 1)
        masses = np.exp(self.logpmf(points, self.all_rows[:, None]))
        masses[:, -1] = np.exp(self.log_mass(points[:, -1], self.upper, self.all_rows))
        offsets = np.minimum(x - self.lower[rows], size + 1).astype(np.intp)
        found = masses[:, ::-1].cumsum(axis=1)[rows, size - offsets]
        if (rest := offsets > size).any():
            found[rest] = np.exp(self._log_reaching_far(x[rest], rows[rest]))
        return found

    def _log_reaching_far(self, x: Array, rows: Array) -> Array:
        """For a falling distribution P(X ≥ x) / p(x) is smooth in log x, so a few series serve many
        x."""
        origin = self.lower + _TERMS_WORTH_ADDING
        y = far.log_ratio(x, origin[rows], self.shift[rows])
        smooth = (y < interpolation.WIDEST) & (self.s >= 0)[rows]
        smooth &= np.bincount(rows[smooth], minlength=len(self))[rows] > interpolation.N_NODES

        def log_ratio(y: Array, at: Array) -> Array:
            points = origin[at] + (origin + self.shift)[at] * np.expm1(y)
            return self.log_sum(points, self.upper[at], at) - self.log_terms(points, at)

        logs = np.empty(x.size)
        logs[~smooth] = self.log_mass(x[~smooth], self.upper[rows[~smooth]], rows[~smooth])
        if smooth.any():
            logs[smooth] = interpolation.interpolate_rows(log_ratio, y[smooth], rows[smooth])
            logs[smooth] += self.logpmf(x[smooth], rows[smooth])
        return logs

    @cached_property
    def _first_ratios(self) -> Array | None:
        """P(X ≥ k) / p(k), a row for each k = 1, 2, … whose own sum would go term by term."""
        size = int(min(first_smooth(self.s).max() + 1, _MOST_TABULATED))
        if self.has_shift or self.lower.min() > size:
            return None
        table = np.exp(-np.log1p(1 / np.arange(1.0, size + 1))[:, None] * self.s)
        table[-1] = power_sums(self.s, np.full(len(self), float(size)), self.upper)[0]
        for k in range(size - 2, -1, -1):
            table[k] *= table[k + 1]
            table[k] += 1
        return table

    def within_bins(
        self, batch: Batch, function: Callable[["LerchDistributions", "LerchDistributions"], Array]
    ) -> Array:
        """function(the distribution given an entry's bin, the whole distribution), entries on its
        last axis."""
        stop = np.minimum(batch.ends, batch.spread(self.upper))

        def of_group(group: Array) -> Array:
            whole = self.take(batch.row[group])
            return function(whole.within(batch.values[group], stop[group]), whole)

        return _open_and_closed(stop, of_group)

    def bin_starts_by_mass(self, steps: int, fall: float, end: Array) -> Array:
        following, starts = _Quantiles(self, fall), [self.lower]
        for _ in range(steps):
            starts.append(np.minimum(np.maximum(following(starts[-1]), starts[-1] + 1), end))
        return np.array(starts)

    def draw_between(
        self, start: Array, stop: Array, rows: Array, rng: np.random.Generator
    ) -> Array:
        return draw_by_rejection(self, start, stop, rows, rng)

    def series(self, direct: int = DIRECT_TERMS, widest: float = np.inf) -> Rule:
        return summation_rule(self.s, self.rate, self.shift, self.lower, self.upper, direct, widest)

    def rule(self, direct: int = DIRECT_TERMS) -> tuple[Array, Array]:
        series = self.series(direct, WIDEST)
        return series.points, series.masses / series.masses.sum(axis=1, keepdims=True)

    def mellin(self, t: Array) -> Array:
        return super().mellin(t) if self.has_shift or self.has_cutoff else self.mean_powers(-t)

    def moment(self, order: int, centre: float) -> Array:
        # Under the tilted distribution the summand is bounded, however heavy the tail.
        series = self.tilted(order).series()
        ratios = ((series.points - centre) / (series.points + self.shift[:, None])) ** order
        scale = self.mean_powers(np.array([order]))[:, 0] * (self.lower + self.shift) ** order
        return scale * (series.masses * ratios).sum(axis=1) / series.masses.sum(axis=1)

    def unexplained(self, term: Term, batch: Batch, logs: Array) -> tuple[Array, Array]:
        """By the score of s alone, whatever else was fitted."""
        m1, m2, m3, m4 = self._first_log_moments
        if term.power:
            origin = far.log_ratio(self.mode, self.lower, self.shift)
            observed = batch.mean(term(logs + batch.spread(origin)))
            mean, square = self.mean_powers(term.power * np.array([1, 2])).T
            tilted = self.tilted(term.power)
            tilted_log = tilted.log_moments(1)[0] + far.log_ratio(
                tilted.mode, self.mode, self.shift
            )
            covariance = mean * (tilted_log - m1)
        else:
            observed, mean, square, covariance = batch.mean(term(logs)), m2, m4, m3 - m1 * m2
        slope = covariance / np.maximum(m2 - m1**2, floats.TINY)
        variance = np.maximum(
            square - mean**2 - slope * covariance, _ROUNDING * square + floats.ALL_BUT_ZERO
        )
        return observed - mean - slope * (batch.mean(logs) - m1), variance

    @cached_property
    def _first_log_moments(self) -> Array:
        return self.log_moments(4)

    def squared(self) -> Self:
        return replace(self, s=2 * self.s, rate=2 * self.rate)

    def tilted(self, power: Array | float) -> Self:
        """The distributions proportional to p(k) (k + shift)^power."""
        return replace(self, s=self.s - power)

    def mean_powers(self, powers: Array) -> Array:
        """E ((X + shift) / (lower + shift))^power, which must exist: a column for each power."""
        rows, repeated = np.repeat(self.all_rows, powers.size), np.tile(powers, len(self))
        tilted = self.take(rows).tilted(repeated)
        at_mode = -self.log_total[rows]
        if self.bounded or self.has_cutoff:
            at_mode = self.logpmf(tilted.mode, rows)
            at_mode += repeated * far.log_ratio(tilted.mode, tilted.lower, tilted.shift)
        return np.exp(at_mode + tilted.log_total).reshape(len(self), powers.size)

    def log_moments(self, order: int) -> Array:
        """E log((X + shift) / (mode + shift))^j for j = 1 … order, a row for each j."""
        if self.has_cutoff:
            rule = self.series()
            sums = np.array([(rule.masses * rule.logs**j).sum(axis=1) for j in range(order + 1)])
        else:
            sums = power_sums(self.s, self.lower + self.shift, self.upper - self.lower, order)
        return sums[1:] / sums[0]

    def log_sum(self, start: Array, stop: Array, rows: Array) -> Array:
        return _open_and_closed(stop, lambda at: self._log_sum(start[at], stop[at], rows[at]))

    def _log_sum(self, start: Array, stop: Array, rows: Array) -> Array:
        s, shift = self.s[rows], self.shift[rows]
        if self.has_cutoff:
            rate = self.rate[rows]
            anchor = largest_term(s, rate, shift, start, stop)
            sums = np.empty(s.size)
            plain = rate == 0
            sums[plain] = power_sums(s[plain], (start + shift)[plain], (stop - start)[plain])[0]
            cut = np.flatnonzero(~plain)
            for first in range(0, cut.size, _RULES_AT_ONCE):
                at = cut[first : first + _RULES_AT_ONCE]
                rule = summation_rule(s[at], rate[at], shift[at], start[at], stop[at])
                sums[at] = rule.masses.sum(axis=1)
        else:
            anchor = np.where(s < 0, stop, start) if self.bounded else start
            sums = power_sums(s, start + shift, stop - start)[0]
        log_sums = np.log(sums) + far.log_excess(anchor)
        return log_sums + self.log_terms(anchor, rows)


def _open_and_closed(stop: Array, function: Callable[[Any], Array]) -> Array:
    """Power sums take endless ranges or finite ones, so `function` gets each kind apart."""
    endless = np.isinf(stop)
    if endless.all() or not endless.any():
        return function(slice(None))
    part = function(endless)
    result = np.empty((*part.shape[:-1], stop.size))
    result[..., endless], result[..., ~endless] = part, function(~endless)
    return result


class _Quantiles:
    """Roughly where the tail mass has fallen by the factor `fall` from a given start."""

    def __init__(self, distributions: LerchDistributions, fall: float) -> None:
        self._distributions, self._fall, self._cut = (
            distributions,
            fall,
            np.flatnonzero(distributions.rate),
        )
        self._offset, self._least = (
            distributions.shift - 0.5,
            (distributions.lower + distributions.shift) / 2,
        )
        self._power = np.where(
            np.abs(distributions.s - 1) < _NEAR_ONE, -_NEAR_ONE, 1 - distributions.s
        )
        self._growth = np.exp(np.minimum(math.log(self._fall) / self._power, floats.LARGE_LOG))
        if self._cut.size:
            rule = distributions.take(self._cut).series(widest=1)
            order = np.argsort(rule.points, axis=1)
            self._points = np.take_along_axis(rule.points, order, axis=1)
            masses = np.take_along_axis(np.maximum(rule.masses, 0), order, axis=1)
            self._tails = np.cumsum(masses[:, ::-1], axis=1)[:, ::-1]

    def __call__(self, start: Array) -> Array:
        """By the continuous power law, or under a cutoff from the points of its summation rule."""
        distributions = self._distributions
        edge = np.maximum(start + self._offset, self._least)
        if distributions.bounded:
            end = distributions.upper + distributions.shift + 0.5
            from_end = math.log(self._fall) + self._power * np.log(edge / end)
            edge = end * np.exp(np.logaddexp(math.log(1 - self._fall), from_end) / self._power)
        else:
            edge = edge * self._growth
        following = np.rint(edge - self._offset)
        if self._cut.size:
            mass = (self._tails * (self._points >= start[self._cut, None] - 0.5)).max(axis=1)
            enough = (self._tails >= self._fall * mass[:, None]) & (self._tails > 0)
            following[self._cut] = np.ceil((self._points * enough).max(axis=1))
        return following


def draw_by_rejection(
    distributions: LerchDistributions,
    start: Array,
    stop: Array,
    rows: Array,
    rng: np.random.Generator,
) -> Array:
    """One draw for each item of `rows` (sorted), given that it lies in the row's start … stop."""
    if not distributions.has_cutoff:
        return _draw_power(distributions, start, stop, rows, rng)
    draws = np.empty(rows.size)
    plain = distributions.rate[rows] == 0
    draws[plain] = _draw_power(distributions, start, stop, rows[plain], rng)
    for row in map(int, np.unique(rows[~plain])):
        first, last = np.searchsorted(rows, [row, row + 1])
        distribution = distributions.take(np.array([row]))
        draws[first:last] = _draw_with_cutoff(
            distribution, start[row], stop[row], last - first, rng
        )
    return draws


def _draw_power(
    distributions: LerchDistributions,
    start: Array,
    stop: Array,
    rows: Array,
    rng: np.random.Generator,
) -> Array:
    """Floor a continuous power law, and correct it cell by cell (Devroye's method for Zipf)."""
    bases, spans = start + distributions.shift, np.maximum(stop - start, 0)
    # A cell's mean height is monotone, so its least is at one end of the range.
    ends = np.where(distributions.s < 0, bases + spans, bases) if distributions.bounded else bases
    least = _cell_height(distributions.s, ends)
    draws, pending = np.empty(rows.size), np.arange(rows.size)
    while pending.size:
        s, base, span = distributions.s[rows], bases[rows], spans[rows]
        if distributions.bounded:
            logs = _bounded_logs(s, np.log1p((span + 1) / base), rng)
        else:
            logs = rng.standard_exponential(s.size) / (s - 1)
        offsets = np.minimum(np.floor(base * np.expm1(np.minimum(logs, far.LOG_BEYOND))), span)
        proposed = start[rows] + offsets
        if proposed.max() > far.FAR:
            proposed = np.where(proposed > far.FAR, far.from_log(logs + np.log(base)), proposed)
        draws[pending] = proposed
        rejected = rng.random(s.size) * _cell_height(s, base + offsets) > least[rows]
        pending, rows = pending[rejected], rows[rejected]
    return draws


def _bounded_logs(s: Array, length: Array, rng: np.random.Generator) -> Array:
    """Draws with density ∝ exp((1 - s) y) on 0 ≤ y ≤ length."""
    decay = np.maximum(np.abs(s - 1), LEAST_DECAY)
    from_dense_end = -np.log1p(rng.random(s.size) * np.expm1(-decay * length)) / decay
    return np.where(s >= 1, from_dense_end, np.maximum(length - from_dense_end, 0))


def _cell_height(s: Array, x: Array) -> Array:
    """The integral of (t / x)^-s from x to x + 1."""
    step = np.log1p(1 / x)
    return x * step * special.exprel((1 - s) * step)


def _draw_with_cutoff(
    distribution: LerchDistributions, start: float, stop: float, size: int, rng: np.random.Generator
) -> Array:
    """Hold e^(-rate k) constant on blocks, draw from that envelope, and thin."""
    rate = distribution.rate[0]
    width = max(1.0, np.floor(1 / rate))
    firsts = start + width * np.arange(_BLOCKS)
    firsts = firsts[firsts <= stop]
    lasts = np.minimum(firsts + (width - 1), stop)
    s, shift = np.full(firsts.size, distribution.s[0]), np.full(firsts.size, distribution.shift[0])
    blocks = type(distribution)(firsts, lasts, s, np.zeros(firsts.size), shift)
    log_masses = blocks.log_total - s * far.log_ratio(blocks.mode, firsts[:1], shift)
    probabilities = special.softmax(log_masses - rate * (firsts - start))
    draws = np.empty(size)
    pending = np.arange(size)
    while pending.size:
        block = rng.choice(firsts.size, size=pending.size, p=probabilities)
        proposed = _draw_power(blocks, firsts, lasts, block, rng)
        draws[pending] = proposed
        pending = pending[
            rng.standard_exponential(pending.size) < rate * (proposed - firsts[block])
        ]
    return draws
