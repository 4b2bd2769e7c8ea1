"""One distribution for each row of a batch, and the two together: all that statistics know of a
family."""

from abc import ABC, abstractmethod
from collections.abc import Callable, Hashable
from dataclasses import dataclass, field, replace
from functools import cached_property
from typing import Any, ClassVar, Generic, NamedTuple, Self, TypeAlias, TypeVar

import numpy as np

from zetastein._typing import Array
from zetastein.numerics import far, floats
from zetastein.numerics.inversion import last_reaching
from zetastein.numerics.quadrature import DIRECT_TERMS, adaptive_rule
from zetastein.sample.table import Batch

_RULES_AT_ONCE = 512

_JUST_ABOVE = 1e-12
# Far out, a slope is taken over this share of the distance, since a step of 1 would be lost.
SPAN_OF_A_SLOPE = 1e-6

# Ratios of probabilities stop at e^300, about 1e130, so that their squares stay finite.
LARGEST_LOG_RATIO = 300.0

Kind = TypeVar("Kind", bound="Distributions", covariant=True)

# Those of a Lerch distribution, which can therefore meet four values exactly.
_MOST_PARAMETERS = 3
# In standard errors of a share: any real misfit is far larger than this.
_MET_EXACTLY = 1e-6


class Term(NamedTuple):
    """The function exp(power L) L^order of a value's logarithm L."""

    power: int
    order: int

    def __call__(self, logs: Array) -> Array:
        return np.exp(self.power * logs) * logs**self.order if self.power else logs**self.order


# From points and their rows to the logs of their terms.
Terms: TypeAlias = Callable[[Array, Array], Array]
# Points, weights and logs, as `adaptive_rule` gives them.
Rule: TypeAlias = tuple[Array, Array, Array]

LOG, SQUARED_LOG = Term(0, 1), Term(0, 2)


@dataclass(frozen=True, eq=False)
class Distributions(ABC):
    """Distributions on the whole numbers from `lower` to `upper`. Every field has a number a row.

    A family writes `log_terms` and `mode`, and inherits the rest. Whatever else it has in closed
    form, above all `log_sum`, it overrides for speed.

    Methods take points `x` inside the support, in the stored form of `far`, and `rows`, which says
    whose distribution each belongs to; the two broadcast. Either every `upper` is infinite or none
    is. `degenerate` rows must be taken out before any method is called.
    """

    lower: Array
    upper: Array

    # The family's own fields in the limit that lies wholly on one end. None if it has no such.
    ON_LOWER: ClassVar[tuple[float, ...]]
    ON_UPPER: ClassVar[tuple[float, ...] | None] = None
    # Whether some limit puts any shares on any two neighbouring values, and nothing elsewhere.
    CONCENTRATES: ClassVar[bool] = False
    # Whether the distributions have mass at 0, so that a support may start there.
    FROM_ZERO: ClassVar[bool] = False
    # Terms that log p(k) holds with a fitted factor, or nearly so.
    HOLDS: ClassVar[tuple[Term, ...]] = ()
    # A multinomial cell is cheaper than single draws when it expects this many observations.
    CROWDED: ClassVar[float] = 0.02

    @abstractmethod
    def log_terms(self, x: Array, rows: Array) -> Array:
        """log p(x), up to a constant for each row. It must be smooth between whole numbers too."""

    @property
    @abstractmethod
    def mode(self) -> Array:
        """The likeliest value, to within one step."""

    @property
    def parameters(self) -> dict[str, Array]:
        """By the names that users know."""
        return dict(zip(self.__match_args__[2:], self.fields[2:], strict=True))

    @property
    def tail_index(self) -> Array:
        """The order from which moments are infinite."""
        return np.full(len(self), np.inf)

    def possible(self, name: str) -> tuple[float, float]:
        """The range of one parameter."""
        return 0.0, np.inf

    # Rows.

    @classmethod
    def lie_on_ends(cls, batch: Batch, lower: Array, upper: Array) -> Array:
        """Which samples a point mass of this family fits exactly."""
        on_upper = cls.ON_UPPER is not None and batch.ends[batch.first] >= upper
        return (batch.values[batch.last] == lower) | on_upper

    @classmethod
    def on_ends(cls, lower: Array, upper: Array, on_lower: Array) -> Self:
        """Point masses: on the lower end where `on_lower` says so, and otherwise on the upper."""
        limits = np.array([cls.ON_UPPER or cls.ON_LOWER, cls.ON_LOWER], dtype=float)
        return cls(lower, upper, *limits[on_lower.astype(np.intp)].T)

    def __len__(self) -> int:
        return self.lower.size

    @property
    def fields(self) -> list[Array]:
        return [getattr(self, name) for name in self.__match_args__]

    @property
    def all_rows(self) -> Array:
        return np.arange(len(self))

    def take(self, rows: Array) -> Self:
        return type(self)(*(field[rows] for field in self.fields))

    def put(self, rows: Array, other: Self) -> Self:
        """A copy with the given rows, which are in rising order, replaced."""
        if rows.size == len(self):
            return other
        fields = [field.copy() for field in self.fields]
        for own, replacement in zip(fields, other.fields, strict=True):
            own[rows] = replacement
        return type(self)(*fields)

    def within(self, start: Array, stop: Array) -> Self:
        """The distributions given that the value lies from `start` to `stop`."""
        return replace(self, lower=start, upper=stop)

    @cached_property
    def bounded(self) -> bool:
        return bool(np.isfinite(self.upper).all())

    @cached_property
    def degenerate(self) -> Array:
        """Which rows are a point mass on one end of their support."""
        limits, first = self.ON_UPPER or self.ON_LOWER, self.fields[2]
        return (first == self.ON_LOWER[0]) | (first == limits[0])

    @property
    def atom(self) -> Array:
        """Where a degenerate row has its mass."""
        return np.where(self.fields[2] == self.ON_LOWER[0], self.lower, self.upper)

    # Probabilities.

    def log_sum(self, start: Array, stop: Array, rows: Array) -> Array:
        """The log of the sum of the terms from `start` to `stop`. All three are 1-D."""
        sums = np.empty(rows.size)
        for first in range(0, rows.size, _RULES_AT_ONCE):
            at = slice(first, first + _RULES_AT_ONCE)
            _, weights, logs = self.rule_for(self.log_terms, start[at], stop[at], rows[at])
            peak = logs.max(axis=1)
            sums[at] = peak + np.log((weights * np.exp(logs - peak[:, None])).sum(axis=1))
        return sums

    @cached_property
    def log_total(self) -> Array:
        return self.log_sum(self.lower, self.upper, self.all_rows)

    def logpmf(self, x: Array, rows: Array) -> Array:
        return self.log_terms(x, rows) - self.log_total[rows]

    def log_odds(self, x: Array, reference: Array, rows: Array) -> Array:
        """log(p(x) / p(reference))."""
        return self.log_terms(x, rows) - self.log_terms(reference, rows)

    def log_step(self, x: Array, rows: Array) -> Array:
        """log(p(x) / p(x + 1)), still accurate where x + 1 rounds to x."""
        reach = np.floor(SPAN_OF_A_SLOPE * (x - self.lower[rows]))
        return self.log_odds(x - reach, x + 1 + reach, rows) / (2 * reach + 1)

    def log_mass(self, start: Array, stop: Array, rows: Array) -> Array:
        """log P(start ≤ X ≤ stop), with the relative accuracy that far tails need."""
        start, stop, rows = np.broadcast_arrays(start, np.minimum(stop, self.upper[rows]), rows)
        sums = self.log_sum(start.ravel(), stop.ravel(), rows.ravel())
        return sums.reshape(rows.shape) - self.log_total[rows]

    def sf(self, x: Array, rows: Array) -> Array:
        """P(X > x)."""
        upper = self.upper[rows]
        beyond = np.exp(self.log_mass(np.minimum(x + 1, upper), upper, rows))
        return np.where(x < upper, beyond, 0) if self.bounded else beyond

    def reaching(self, x: Array, rows: Array, pmf: Array) -> Array:
        """P(X ≥ x) at whole x, given p(x). All three have one shape."""
        return np.exp(self.log_mass(x, self.upper[rows], rows))

    def logs_of(self, batch: Batch) -> Array:
        """The logarithm of each entry's value, from an origin that suits the family."""
        return far.log_above(batch.values, batch.spread(self.lower))

    def logpmf_of(self, batch: Batch, logs: Array | None = None) -> Array:
        """The log-probability of each entry's value or bin. `logs_of` may spare some work."""
        if batch.bins is None:
            return self.logpmf(batch.values, batch.row)
        return self.log_mass(batch.values, batch.ends, batch.row)

    # Quantiles and draws.

    def bin_starts_by_mass(self, steps: int, fall: float, end: Array) -> Array:
        """A row for each of `steps` + 1 rising values, from `lower` to at most `end`.

        From each to the next the tail mass falls by about `fall`, or by one value if that is more.
        """
        number, rows = np.arange(steps + 1)[:, None], np.repeat(self.all_rows, steps)
        levels = np.tile(np.log(fall) * number[1:, 0], len(self))
        found = self._last_reaching(
            self.lower, end, self.upper, rows, levels + self.log_total[rows]
        )
        starts = np.vstack([self.lower, found.reshape(-1, steps).T])
        return np.minimum(np.maximum.accumulate(starts - number) + number, end)

    def draw_between(
        self, start: Array, stop: Array, rows: Array, rng: np.random.Generator
    ) -> Array:
        """A draw for each of `rows` (sorted), given that it lies in the row's start … stop."""
        used, position = np.unique(rows, return_inverse=True)
        whole = self.log_sum(start[used], stop[used], used)[position]
        levels = whole - rng.standard_exponential(rows.size)
        order, draws = np.lexsort((-levels, rows)), np.empty(rows.size)
        draws[order] = self._last_reaching(start, stop, stop, rows, levels[order])
        return draws

    def quantile(self, q: float) -> Array:
        """Each row's least k with P(X ≤ k) ≥ q, as an ordinary float."""
        # P(X ≥ k) must exceed 1 - q, and by more than rounding error.
        levels = np.log1p(-q) + self.log_total + _JUST_ABOVE
        return far.to_float(
            self._last_reaching(self.lower, self.upper, self.upper, self.all_rows, levels)
        )

    def _last_reaching(
        self, start: Array, most: Array, stop: Array, rows: Array, levels: Array
    ) -> Array:
        guess = self.guess_at_level(levels, rows) if np.isinf(stop).all() else None
        return last_reaching(
            lambda x, at: self.log_sum(x, stop[at], at),
            levels,
            start[rows],
            most[rows],
            rows,
            guess,
        )

    def guess_at_level(self, levels: Array, rows: Array) -> Array | None:
        """The last value from which the log of the endless sum reaches each level, if that has a
        closed form. It is checked, and may be NaN."""
        return None

    # Expectations.

    def rule(self, direct: int = DIRECT_TERMS) -> tuple[Array, Array]:
        """Points and probabilities, a row for each distribution, that give the mean of a smooth
        function.

        The first and the last `direct` values that matter are among the points.
        """
        points, weights, logs = self.rule_for(self.log_terms, *self._whole_range, direct)
        masses = weights * np.exp(logs - logs.max(axis=1, keepdims=True))
        return points, masses / masses.sum(axis=1, keepdims=True)

    def mellin(self, t: Array) -> Array:
        """E (X / lower)^-t, with a column for each t ≥ 0."""
        points, probabilities = self.rule()
        logs = far.log_above(points, self.lower[:, None])
        means = [(probabilities * floats.decay(logs * each)).sum(axis=1) for each in t]
        return np.column_stack(means)

    def moment(self, order: int, centre: float) -> Array:
        """E (X - centre)^order, for an order below `tail_index`."""
        points, weights, logs = self.rule_for(self.log_terms, *self._whole_range, power=order)
        sizes = np.maximum(points, 1)
        ratios = points / sizes - centre / far.to_float(sizes)  # (x - centre) / size
        with np.errstate(divide="ignore"):
            logs = logs + order * (far.log(sizes) + np.log(np.abs(ratios)))
        peak = logs.max(axis=1, initial=-1 / floats.TINY)
        total = (weights * np.sign(ratios) ** order * np.exp(logs - peak[:, None])).sum(axis=1)
        with np.errstate(over="ignore"):
            return total * np.exp(peak - self.log_total)

    def squared(self) -> "Distributions":
        """The distributions proportional to p²."""
        return _Squared(self.lower, self.upper, self)

    def unexplained(self, term: Term, batch: Batch, logs: Array) -> tuple[Array, Array]:
        """Each row's mean of the term less its regression on the scores, and its variance."""
        raise NotImplementedError(f"{type(self).__name__} has no scores.")

    def fisher_alpha(self, n: int) -> float | None:
        """Fisher's index of diversity for one distribution of n species, if the family has it."""
        return None

    @property
    def _whole_range(self) -> tuple[Array, Array, Array]:
        return self.lower, self.upper, self.all_rows

    def rule_for(
        self,
        terms: Terms,
        start: Array,
        stop: Array,
        rows: Array,
        direct: int = DIRECT_TERMS,
        power: int = 0,
    ) -> Rule:
        """For a sum of terms that have these distributions' shape."""
        anchor = np.clip(self.mode[rows], start, stop)
        return adaptive_rule(lambda x, at: terms(x, rows[at]), start, stop, anchor, direct, power)


@dataclass(frozen=True, eq=False)
class _Squared(Distributions):
    plain: Distributions

    def log_terms(self, x: Array, rows: Array) -> Array:
        return 2 * self.plain.log_terms(x, rows)

    @property
    def mode(self) -> Array:
        return self.plain.mode

    def rule_for(self, *arguments: Any, **settings: Any) -> Rule:
        return self.plain.rule_for(*arguments, **settings)


@dataclass(frozen=True, eq=False)
class FittedBatch(Generic[Kind]):
    """Row r of `batch` lies inside the support of row r of `distributions`."""

    batch: Batch
    distributions: Kind
    # Work that several statistics share, such as the Stein process for several β.
    shared: dict[Hashable, Array] = field(default_factory=dict)

    def take(self, rows: Array) -> "FittedBatch":
        if rows.size == len(self.batch):
            return self
        return FittedBatch(self.batch.take(rows), self.distributions.take(rows))

    @cached_property
    def _regular(self) -> "FittedBatch":
        return self.take(np.flatnonzero(~self.distributions.degenerate))

    def evaluate(
        self, formula: Callable[["FittedBatch"], Array], is_distance: bool = False
    ) -> Array:
        """The formula for each row: 0 where the sample lies on one end and is fitted exactly."""
        result = np.zeros(len(self.batch))
        regular = ~self.distributions.degenerate
        if regular.any():
            fits = self if regular.all() else self._regular
            result[regular] = (
                np.where(fits.saturated, 0, formula(fits)) if is_distance else formula(fits)
            )
        return result

    def log_likelihood(self) -> Array:
        return self.evaluate(lambda fits: fits.batch.sum(fits.batch.counts * fits.logpmf))

    def score_statistic(self, term: Term) -> Array:
        """Rao's, for one more term g(k) in the log-probabilities.

        It is the sample's excess of g(X) that the fit's own scores do not explain, in standard
        errors.
        """
        excess, variance = self.distributions.unexplained(term, self.batch, self.logs)
        return excess * np.sqrt(self.batch.n / variance)

    def with_empty_bins(self) -> "FittedBatch":
        return FittedBatch(
            self.batch.with_empty_bins(self.distributions.lower, self.distributions.upper),
            self.distributions,
        )

    @cached_property
    def saturated(self) -> Array:
        """Rows with so few values that the fit meets them all.

        Their distances are rounding noise, which must not be ranked.
        """
        batch, distributions = self.batch, self.distributions
        met = distributions.upper - distributions.lower <= _MOST_PARAMETERS
        if met.any():
            met &= batch.sum(np.abs(self.shares - self.pmf)) * batch.n**0.5 < _MET_EXACTLY
        return met | self.on_neighbours if distributions.CONCENTRATES else met

    @property
    def on_neighbours(self) -> Array:
        """Rows on at most two neighbouring entries, if the family has a limit that meets them."""
        batch = self.batch
        return (
            batch.values[batch.last] <= batch.ends[batch.first] + 1
        ) & self.distributions.CONCENTRATES

    @cached_property
    def offsets(self) -> Array:
        """x - xmin for each entry."""
        return self.batch.values - self.batch.spread(self.distributions.lower)

    @cached_property
    def shares(self) -> Array:
        """Each entry's share of its row's observations."""
        return self.batch.counts / self.batch.spread(self.batch.n)

    @cached_property
    def empirical_sf(self) -> Array:
        """1 - F_n(x) for each entry."""
        batch = self.batch
        return (batch.at_least - batch.counts) / batch.spread(batch.n)

    @cached_property
    def logs(self) -> Array:
        return self.distributions.logs_of(self.batch)

    @cached_property
    def logpmf(self) -> Array:
        """The log-probability of each entry's value or bin."""
        return self.distributions.logpmf_of(self.batch, self.logs)

    @cached_property
    def pmf(self) -> Array:
        return np.exp(self.logpmf)

    @cached_property
    def sf(self) -> Array:
        """1 - F(x) for each entry, at the end of its bin if it has one."""
        batch = self.batch
        if batch.bins is None:
            return self.distributions.reaching(batch.values, batch.row, self.pmf) - self.pmf
        closed = batch.ends < batch.spread(self.distributions.upper)
        return self.distributions.sf(np.where(closed, batch.ends, batch.values), batch.row) * closed
