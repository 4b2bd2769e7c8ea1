"""A batch together with the laws fitted to it: what every statistic takes."""

from collections.abc import Callable, Hashable
from dataclasses import dataclass, field
from functools import cached_property
from typing import TypeAlias

import numpy as np

from zetastein._typing import Array
from zetastein.distributions.laws import Laws
from zetastein.sample.batch import Batch

# Ratios of probabilities stop at e^300, about 1e130, so that their squares stay finite.
LARGEST_LOG_RATIO = 300.0


@dataclass(frozen=True, eq=False)
class Fits:
    """Row r of `batch` lies inside the support of row r of `laws`."""

    batch: Batch
    laws: Laws
    _shared: dict[Hashable, Array] = field(default_factory=dict)

    def once(self, key: Hashable, compute: Callable[[], Array]) -> Array:
        """Work that several statistics share, such as the Stein process for several β."""
        if key not in self._shared:
            self._shared[key] = compute()
        return self._shared[key]

    def take(self, rows: Array) -> "Fits":
        if rows.size == len(self.batch):
            return self
        return Fits(self.batch.take(rows), self.laws.take(rows))

    @cached_property
    def _finite(self) -> "Fits":
        return self.take(np.flatnonzero(np.isfinite(self.laws.s)))

    def evaluate(self, statistic: "Statistic") -> Array:
        """The statistic of each row: 0 where the sample lies on one end and is fitted exactly."""
        result = np.zeros(len(self.batch))
        finite = np.isfinite(self.laws.s)
        if finite.any():
            values = statistic(self._finite if not finite.all() else self)
            if self.laws.bounded and getattr(statistic, "vanishes_on_exact_fit", True):
                values = np.where(self._finite._saturated, 0, values)
            result[finite] = values
        return result

    @cached_property
    def _saturated(self) -> Array:
        """Rows with so few support points that the fit meets them all.

        Their distances are rounding noise, which must not be ranked.
        """
        few = self.laws.upper - self.laws.lower <= 3
        if not few.any():
            return few
        return few & (self.batch.sum(np.abs(self.shares - self.pmf)) * self.batch.n**0.5 < 1e-6)

    @cached_property
    def offsets(self) -> Array:
        """x - xmin for each entry."""
        return self.batch.values - self.batch.spread(self.laws.lower)

    @cached_property
    def shares(self) -> Array:
        """Each entry's share of its row's observations."""
        return self.batch.counts / self.batch.spread(self.batch.n)

    @cached_property
    def shares_above(self) -> Array:
        """1 - F_n(x) for each entry."""
        batch = self.batch
        return (batch.at_least - batch.counts) / batch.spread(batch.n)

    @cached_property
    def pmf(self) -> Array:
        return np.exp(self.laws.logpmf(self.batch.values, self.batch.row))

    @cached_property
    def above(self) -> Array:
        """1 - F(x) for each entry."""
        return self.laws.above(self.batch.values, self.batch.row)


Statistic: TypeAlias = Callable[[Fits], Array]
