"""The distributions of a user's family, which is trusted only at whole numbers and where floats
hold."""

from collections.abc import Callable
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from zetastein._typing import Array
from zetastein.families.core.distributions import Rule, Terms
from zetastein.families.core.tails import CANCELS, DistributionsWithTails
from zetastein.families.own.coordinates import DistributionsInBounds
from zetastein.numerics import far
from zetastein.numerics.quadrature import DIRECT_TERMS, adaptive_rule
from zetastein.numerics.searches import highest_whole

# The log of a probability of 0 or NaN. It is finite so that sums and searches can pass it.
IMPOSSIBLE = -1e9
# So many first values are added one by one, since inflated zeros or a mixture are not smooth.
ROUGH = 256
# A distribution with no distribution function gets one by adding up its terms, as far as this
# value.
_TABULATED = 2048
# One less a sum is good to about 1e-13, so it serves down to this.
_LEAST_BY_SUBTRACTION = 1e-6
# From here on gammaln(k + a) - gammaln(k + b) is wrong by more than 1e-6.
_LAST_TRUSTED = 1e9
# Across a cell with less than this share of its tail, the density is nearly a parabola.
_NARROW = 1e-3
_NODES, _WEIGHTS = np.polynomial.legendre.leggauss(3)
# A tail that falls more steeply than this power has every moment that anyone asks for.
_LIGHT = 40
_PROBES = np.floor(2 ** np.arange(0, 53, 0.5)) - 1
# A tail must fall by at least this power, or its sum would never end.
_HEAVIEST = 1e-3
# Taken off a measured index, so that a 2 that comes out as 2.000001 leaves no variance.
_ERROR_OF_AN_INDEX = 1e-4


@dataclass(frozen=True, eq=False)
class OwnDistributions(DistributionsInBounds, DistributionsWithTails):
    """Sums come from the distribution's own distribution function where it has one, from a table of
    its first terms where it has none, and from a rule where either would lose its digits."""

    FROM_ZERO = True

    def _ask(self, method: str, x: Array, rows: Array) -> Array:
        own = {name: values[rows] for name, values in self.arguments.items()}
        return self.family.scipy_distribution.at(method, x, own)

    @cached_property
    def _has_tails(self) -> bool:
        distribution = self.family.scipy_distribution
        return not distribution.is_discrete or (
            distribution.writes("_sf") and distribution.writes("_cdf")
        )

    @property
    def _last_trusted(self) -> float:
        return far.FAR if self._has_tails else _LAST_TRUSTED

    def given_logpmf(self, x: Array, rows: Array) -> Array:
        """What the uncut distribution itself says, NaN included. Both are 1-D."""
        if self.family.scipy_distribution.is_discrete:
            return _between_whole_numbers(lambda k, at: self._ask("logpmf", k, at), x, rows)
        logs = np.log(self.mass_between(x, x, rows, least=_NARROW))
        rest = np.flatnonzero(np.isnan(logs))
        points = (x[rest, None] + _NODES / 2).ravel()
        density = self._ask("logpdf", points, rows[rest].repeat(_NODES.size))
        with np.errstate(all="ignore"):
            logs[rest] = np.logaddexp.reduce(
                density.reshape(-1, _NODES.size) + np.log(_WEIGHTS / 2), 1
            )
        return logs

    def log_terms(self, x: Array, rows: Array) -> Array:
        x, rows = np.broadcast_arrays(x, rows)
        shape, x, rows = x.shape, x.ravel(), rows.ravel()
        logs = self.given_logpmf(np.minimum(x, self._last_trusted), rows)
        if (beyond := x > self._last_trusted).any():
            further = far.log(x[beyond]) - np.log(self._last_trusted)
            logs[beyond] -= (self._far_index[rows[beyond]] + 1) * further
        # What is impossible still falls, or its sum would have no end.
        absent = ~np.isfinite(logs)
        logs[absent] = IMPOSSIBLE - _LIGHT * far.log(x[absent] + 1)
        return logs.reshape(shape)

    @cached_property
    def _far_index(self) -> Array:
        """The power by which P(X > x) falls at the last trusted value."""
        near, last = (
            self.given_logpmf(np.full(len(self), self._last_trusted / step), self.all_rows)
            for step in (10, 1)
        )
        with np.errstate(invalid="ignore"):
            index = (near - last) / np.log(10) - 1
        return np.nan_to_num(index, nan=_LIGHT, posinf=_LIGHT).clip(min=_HEAVIEST)

    @property
    def tail_index(self) -> Array:
        is_light = (self._far_index >= _LIGHT) | self.bounded
        return np.where(is_light, np.inf, self._far_index - _ERROR_OF_AN_INDEX)

    @cached_property
    def log_total(self) -> Array:
        """A distribution with no mass on the support must not gain by being normalised."""
        totals = self.log_sum(self.lower, self.upper, self.all_rows)
        return np.where(totals > IMPOSSIBLE / 2, totals, 0)

    def above(self, x: Array, rows: Array) -> Array:
        if self._has_tails and self.family.scipy_distribution.writes("_sf"):
            return self._tail("sf", x, rows)
        return 1 - self.at_most(x, rows)

    def at_most(self, x: Array, rows: Array) -> Array:
        if self._has_tails:
            return self._tail("cdf", x, rows)
        known = (x == np.floor(x)) & (x < _TABULATED) & self.starts_from_zero[rows]
        table, found = self._cumulative(int(x[known].max(initial=-1))), np.full(x.size, np.nan)
        found[known] = table[rows[known], x[known].astype(np.intp) + 1]
        return found

    def mass_between(self, start: Array, stop: Array, rows: Array, least: float = CANCELS) -> Array:
        mass = super().mass_between(start, stop, rows, least)
        is_exact = self._has_tails and self.family.scipy_distribution.writes("_sf")
        return mass if is_exact else np.where(mass > _LEAST_BY_SUBTRACTION, mass, np.nan)

    def _tail(self, method: str, x: Array, rows: Array) -> Array:
        if self.family.scipy_distribution.is_discrete:
            found = _between_whole_numbers(lambda k, at: self._ask(method, k, at), x, rows)
        else:
            found = self._ask(method, x + 0.5, rows)
        return np.where(x <= self._last_trusted, found, np.nan)

    @cached_property
    def starts_from_zero(self) -> Array:
        least = self.family.scipy_distribution.least_value(self.arguments)
        return np.broadcast_to(least >= 0, len(self))

    @cached_property
    def _table(self) -> list[Array]:
        """In a list, so that it can be replaced although the object is frozen."""
        return [np.zeros((len(self), 1))]

    def _cumulative(self, last: int) -> Array:
        """P(X ≤ k), a row for each distribution, for k from -1 to `last` at least. It grows on
        demand."""
        (table,) = self._table
        if (wanted := np.arange(table.shape[1] - 1.0, last + 1)).size:
            terms = np.exp(np.minimum(self.log_terms(wanted, self.all_rows[:, None]), 1))
            table = self._table[0] = np.hstack([table, table[:, -1:] + terms.cumsum(axis=1)])
        return table

    # Sums.

    @cached_property
    def mode(self) -> Array:
        return self._peak_from(self.lower)

    @cached_property
    def _later_peak(self) -> Array:
        return self._peak_from(np.minimum(self.lower + ROUGH, self.upper))

    def _peak_from(self, start: Array) -> Array:
        probes = np.column_stack([start[:, None] + _PROBES, self.typical])
        probes = np.sort(probes.clip(start[:, None], self.upper[:, None]))
        return highest_whole(lambda x: self.log_terms(x, self.all_rows[:, None]), probes)

    def rule_for(
        self,
        terms: Terms,
        start: Array,
        stop: Array,
        rows: Array,
        direct: int = DIRECT_TERMS,
        power: int = 0,
    ) -> Rule:
        """The rough values one by one, and the usual rule beyond them."""
        smooth = np.maximum(start, self.lower[rows] + ROUGH)
        last_rough = np.minimum(stop, smooth - 1)
        steps = np.arange(np.max(last_rough - start, initial=-1) + 1)
        head = np.minimum(start[:, None] + steps, stop[:, None])
        in_head = steps <= (last_rough - start)[:, None]
        first = np.minimum(smooth, stop)
        anchor = np.clip(self._later_peak[rows], first, stop)
        points, weights, logs = adaptive_rule(
            lambda x, at: terms(x, rows[at]), first, stop, anchor, direct, power
        )
        weights = np.hstack([in_head, weights * (smooth <= stop)[:, None]])
        logs = np.hstack([terms(head, rows[:, None]), logs])
        return np.hstack([head, points]), weights, np.where(weights != 0, logs, -np.inf)


def _between_whole_numbers(
    function: Callable[[Array, Array], Array], x: Array, rows: Array
) -> Array:
    """A function of whole numbers, continued by the parabola through the nearest three."""
    nearest = np.rint(x)
    values, at = function(nearest, rows), np.flatnonzero(x != nearest)
    if at.size:
        before, after = (function(nearest[at] + side, rows[at]) for side in (-1, 1))
        t, middle = (x - nearest)[at], values[at]
        with np.errstate(invalid="ignore"):
            curved = middle + t * (after - before) / 2 + t * t * (after - 2 * middle + before) / 2
        values[at] = np.where(np.isfinite(curved), curved, middle)
    return values
