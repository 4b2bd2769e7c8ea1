"""The fitted hypothesis from which resamples are drawn."""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from zetastein._typing import Array
from zetastein.distributions.tables import Padded, TableSampler, multinomial
from zetastein.estimators.support import Support
from zetastein.sample.batch import Batch
from zetastein.sample.table import FrequencyTable
from zetastein.statistics.fits import Fits

# Takes the sampler, each resample's law and size, and a generator.
TailDraw = Callable[[TableSampler, Array, Array, np.random.Generator], list[Padded]]


@dataclass(frozen=True, eq=False)
class NullModel:
    """Fitted laws and, under a searched xmin, the observed values below it (the body).

    With a body there is one law, and a resample keeps the full sample size.
    """

    sampler: TableSampler
    body: Padded | None = None

    @classmethod
    def of(cls, sample: Batch, fits: Fits, support: Support) -> "NullModel":
        sampler = TableSampler(fits.laws, fits.batch.n)
        below = sample.values < sample.spread(fits.laws.lower)
        if not (support.searches_lower and below.any()):
            return cls(sampler)
        return cls(sampler, (sample.values[below], sample.counts[below]))

    @classmethod
    def of_table(cls, table: FrequencyTable, fits: Fits, support: Support) -> "NullModel":
        return cls.of(Batch.of(support.restrict(table)), fits, support)

    @property
    def width(self) -> float:
        return self.sampler.width + (0 if self.body is None else self.body[0].size)

    def draw(
        self, rows: Array, rng: np.random.Generator, draw_tail: TailDraw = TableSampler.draw
    ) -> Batch:
        """One resample from the law of each of `rows`."""
        sizes = self.sampler.n[rows]
        if self.body is None:
            return Batch.from_padded(draw_tail(self.sampler, rows, sizes, rng))
        values, counts = self.body
        split = multinomial(sizes + counts.sum(), np.append(counts, sizes[0])[None, :], rng)
        tail = draw_tail(self.sampler, rows, split[:, -1], rng)
        return Batch.from_padded([(values, split[:, :-1]), *tail])
