"""The range over which a sample's bin totals are within a factor of a Zeta distribution's."""

import math
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Any, NamedTuple

import numpy as np
from scipy import special

from zetastein._typing import Array
from zetastein.families.lerch.distributions import LerchDistributions
from zetastein.numerics import floats
from zetastein.numerics.searches import find_root
from zetastein.sample.dependence import Effect
from zetastein.sample.table import FrequencyTable

LEAST_BINS = 3
_DOUBLING = 2 ** np.arange(63)
# The grids of log(1 + |s - 1|) on which a best s is bracketed, above 1 and below.
_STEEP, _FLAT = np.array([0, 1.2, 45]), np.array([0, 1.2, 3])
_USUAL_EXPONENTS = np.linspace(1.2, 4, 29)
_ENTRIES_AT_ONCE = 1 << 17
# So few terms are faster to add one by one, if their exponent lets none of them underflow.
_FEW_TERMS, _MODERATE = 10_000, 50
# Logarithms of limits that differ by less than this are equal but for rounding.
_ROUNDING = 1e-12

FACTOR, CONFIDENCE = 1.25, 0.95


class Run(NamedTuple):
    """The bins from `first` to just before `stop`, and an exponent that suits them."""

    first: int
    stop: int
    s: float


class Misfit(NamedTuple):
    """Limits of the least factor within which some Zeta distribution meets every total."""

    low: float
    high: float


@dataclass(frozen=True, eq=False)
class BinTotals:
    """Closed bins of positive values. `n` also counts an open bin above them.

    The distributions have s ≥ 1, or with `flat` s ≤ 1, which is a distribution only up to some
    largest value.
    """

    table: FrequencyTable
    confidence: float
    flat: bool = False

    @cached_property
    def edges(self) -> list[int]:
        """The start of each bin, and one past the end of the last."""
        if self.table.bins is None:
            return [*_DOUBLING.tolist(), 2**63]
        return self.table.bins[self.table.bins > 0].tolist()

    @cached_property
    def n(self) -> int:
        return self.table.between(1).n

    @cached_property
    def counts(self) -> Array:
        before = np.append(0, self.table.counts.cumsum())
        ends = np.array([edge - 1 for edge in self.edges], dtype=np.int64)
        return np.diff(before[self.table.values.searchsorted(ends, "right")])

    @cached_property
    def effects(self) -> list[Effect]:
        """That of each bin's count. An empty bin, which shows none, takes the largest."""
        table = self.table.between(1)
        if table.dependence is None:
            return [Effect()] * self.counts.size
        own = np.searchsorted(self.edges[:-1], table.values, "right") - 1
        found = {int(at): table.effect(1.0 * (own == at)) for at in np.flatnonzero(self.counts)}
        return [found.get(at, max(found.values())) for at in range(self.counts.size)]

    @cached_property
    def log_limits(self) -> Array:
        """Clopper and Pearson's two limits for each bin's probability, which hold all at once."""
        risk = (1 - self.confidence) / (2 * max(int((self.counts > 0).sum()), 1))
        effects = np.array([effect.at(2 * risk) for effect in self.effects])
        counts, rest = self.counts / effects, (self.n - self.counts) / effects
        low = np.where(counts > 0, special.betaincinv(counts, rest + 1, risk), 0)
        high = np.where(rest > 0, special.betainccinv(counts + 1, rest, risk), 1)
        return np.log(np.maximum([low, high], floats.TINY))

    @property
    def span(self) -> tuple[int, int]:
        """The bins that the sample covers, less a first one that it enters only part way."""
        occupied, size = np.flatnonzero(self.counts), self.counts.size
        if not occupied.size:
            return 0, size
        first = int(occupied[0] + (self.table.between(1).values[0] > self.edges[occupied[0]]))
        stop = min(max(int(occupied[-1]) + 1, first + LEAST_BINS), size)
        return min(first, stop - 1), stop

    def log_sums(self, bins: Array, s: Array, origin: Array) -> Array:
        """log Σ (k / the start of the bin `origin`)^-s: a row of bins for each s."""
        first, beyond = self.edges[bins.min()], self.edges[bins.max() + 1]
        if (beyond - first) * s.size <= _FEW_TERMS and np.abs(s).max() <= _MODERATE:
            terms = (np.arange(first, beyond) / np.take(self.edges[:-1], origin)[:, None]) ** -s[
                :, None
            ]
            starts = np.array(self.edges[bins.min() : bins.max() + 1]) - first
            sums = np.add.reduceat(terms, starts, axis=1)
            return np.log(np.take_along_axis(sums, bins - bins.min(), axis=1))
        edges = np.array(self.edges, dtype=float)
        distributions = LerchDistributions.zeta(s, edges[origin], edges[-1:].repeat(s.size))
        rows, at = distributions.all_rows.repeat(bins.shape[1]), bins.ravel()
        return distributions.log_sum(edges[at], edges[at + 1] - 1, rows).reshape(bins.shape)

    def misfit(self, first: int, stop: int) -> Misfit:
        low, high = (self.limit(np.array([first]), stop - first, up)[0][0] for up in (False, True))
        return Misfit(math.exp(low), math.exp(high) if self.counts[first:stop].all() else math.inf)

    def is_further_off(self, factor: float) -> bool:
        """Whether no Zeta distribution is within the factor of the bins that the sample spans."""
        # One usual exponent that is not ruled out spares the search for the best.
        return self._misfit_of_usual > factor and self.least_misfit > factor

    @cached_property
    def _misfit_of_usual(self) -> float:
        first, stop = self.span
        firsts = np.full(_USUAL_EXPONENTS.size, first)
        return math.exp(self._attained(firsts, stop - first, False, _USUAL_EXPONENTS).min())

    @cached_property
    def least_misfit(self) -> float:
        """The lower bound for the bins that the sample spans."""
        first, stop = self.span
        return math.exp(self.limit(np.array([first]), stop - first, upper=False)[0][0])

    def limit(self, firsts: Array, length: int, upper: bool) -> tuple[Array, Array]:
        """The log of one limit of the misfit for runs of one length, and the s that attains it.

        It is half the widest gap between one bin's top and another's bottom, over the distribution.
        Gaps with the top in the later bin grow with s and the others shrink, so the best s is a
        root.
        """
        if length == 1:
            return self._attained(firsts, 1, upper, np.ones(firsts.size)), np.ones(firsts.size)

        side = -1 if self.flat else 1

        def exponent(distance: Array) -> Array:
            return 1 + side * np.expm1(distance)

        def balance(distance: Array, rows: Array) -> Array:
            growing, shrinking, _ = self._gaps(firsts[rows], length, upper, exponent(distance))
            return side * np.arcsinh(growing - shrinking)

        grid = np.tile(_FLAT if self.flat else _STEEP, (firsts.size, 1))
        s = exponent(find_root(balance, grid)[0])
        return self._attained(firsts, length, upper, s), s

    def _attained(self, firsts: Array, length: int, upper: bool, s: Array) -> Array:
        return np.max(self._gaps(firsts, length, upper, s), axis=0).clip(min=0) / 2

    def _gaps(self, firsts: Array, length: int, upper: bool, s: Array) -> list[Array]:
        """The widest with the top in a later bin, in an earlier one, and in the same."""
        bins = firsts[:, None] + np.arange(length)
        limits = self.log_limits if upper else self.log_limits[::-1]
        bottom, top = limits[:, bins] - self.log_sums(bins, s, firsts)
        later = top[:, 1:] - np.minimum.accumulate(bottom, axis=1)[:, :-1]
        earlier = np.maximum.accumulate(top, axis=1)[:, :-1] - bottom[:, 1:]
        return [gaps.max(axis=1, initial=-np.inf) for gaps in (later, earlier, top - bottom)]

    @cached_property
    def is_flatter_somewhere(self) -> bool:
        """Whether some bin surely holds more, beside an earlier one, than s = 1 would give it."""
        first = np.zeros(1, dtype=int)
        bottom, top = self.log_limits - self.log_sums(
            np.arange(self.counts.size)[None], np.ones(1), first
        )
        return bool((bottom > np.minimum.accumulate(top)).any())

    def longest_run(self, factor: float) -> Run | None:
        """The lowest of the longest runs that are within the factor. Any part of one is, too."""
        low, high = self.log_limits
        vague = np.append(0, np.cumsum(high - low > 2 * math.log(factor)))
        found, shortest, longest = None, LEAST_BINS, low.size - int(vague[-1])
        while shortest <= longest:
            length = (shortest + longest + 1) // 2
            firsts = np.flatnonzero(vague[length:] == vague[:-length])
            if run := self._lowest_within(factor, firsts, length):
                found, shortest = run, length + 1
            else:
                longest = length - 1
        return found

    def _lowest_within(self, factor: float, firsts: Array, length: int) -> Run | None:
        step = max(_ENTRIES_AT_ONCE // length, 1)
        for done in range(0, firsts.size, step):
            limits, s = self.limit(firsts[done : done + step], length, upper=True)
            if (within := np.flatnonzero(limits <= math.log(factor))).size:
                first, best = int(firsts[done + within[0]]), s[within[0]]
                # Where one wide interval sets the limit, a whole stretch of s attains it.
                choices = np.array([best.round(), best.round(1), best.round(2), best])
                reached = self._attained(np.full(choices.size, first), length, True, choices)
                return Run(
                    first, first + length, float(choices[reached <= reached[-1] + _ROUNDING][0])
                )
        return None


def range_within(totals: BinTotals, factor: float) -> dict[str, Any]:
    """With no range, "further_off" has the span and the factor that no Zeta distribution there
    beats.

    "flatter" has a longer range, if the limit s ≥ 1 is what rules it out.
    """
    run = totals.longest_run(factor)
    row: dict[str, Any] = {"factor": factor} | dict.fromkeys(
        ("lower", "upper", "decades", "share", "s")
    )
    row["flatter"] = _flatter(totals, factor, run.stop - run.first if run else 0)
    if run:
        lower, beyond = totals.edges[run.first], totals.edges[run.stop]
        return row | {
            "lower": lower,
            "upper": beyond - 1,
            "decades": math.log10(beyond / lower),
            "share": int(totals.counts[run.first : run.stop].sum()) / totals.n,
            "s": run.s,
            "verdict": "within",
            "further_off": None,
        }
    first, stop = totals.span
    if totals.counts.size >= LEAST_BINS and totals.is_further_off(factor):
        span = {
            "lower": totals.edges[first],
            "upper": totals.edges[stop] - 1,
            "factor": totals.least_misfit,
        }
        return row | {"verdict": "further off", "further_off": span}
    return row | {"verdict": "too small to tell", "further_off": None}


def _flatter(totals: BinTotals, factor: float, n_bins: int) -> dict[str, Any] | None:
    run = replace(totals, flat=True).longest_run(factor) if totals.is_flatter_somewhere else None
    if run is None or run.stop - run.first <= n_bins:
        return None
    return {"lower": totals.edges[run.first], "upper": totals.edges[run.stop] - 1, "s": run.s}


def flatter_in_words(row: dict[str, Any]) -> str | None:
    if not (flatter := row["flatter"]):
        return None
    return (
        f"Only distributions with s >= 1 count here, since a flatter one must end somewhere. That "
        f"with s = {flatter['s']:.3g} is within a factor {row['factor']:g} from "
        f"{flatter['lower']:,} to {flatter['upper']:,}."
    )


def usual_range(table: FrequencyTable) -> dict[str, Any]:
    """The one that other summaries quote."""
    return range_within(BinTotals(table, CONFIDENCE), FACTOR)


def range_in_brief(row: dict[str, Any], grouped: bool) -> str:
    """What still holds after a rejection."""
    close = f"within a factor {row['factor']:g} of a Zeta distribution"
    if flatter := row["flatter"]:
        return (
            f"Yet from {flatter['lower']:,} to {flatter['upper']:,} the counts are within a factor "
            f"{row['factor']:g} of the flatter distribution with s = {flatter['s']:.3g}, which "
            f"needs an xmax."
        )
    if row["lower"] is None:
        return f"No range {close} can be shown."
    totals = "bin totals" if grouped else "totals of logarithmic bins"
    return f"Yet from {row['lower']:,} to {row['upper']:,} the {totals} are {close}."
