"""The fitted hypothesis from which resamples are drawn."""

from collections.abc import Callable
from dataclasses import dataclass, replace

import numpy as np

from zetastein._typing import Array
from zetastein.distributions.tables import Padded, TableSampler, multinomial
from zetastein.resampling.scorer import Scorer
from zetastein.sample.batch import Batch
from zetastein.sample.table import FrequencyTable
from zetastein.statistics.fits import Fits

# Takes the sampler, each resample's law and size, and a generator.
TailDraw = Callable[[TableSampler, Array, Array, np.random.Generator], list[Padded]]


@dataclass(frozen=True, eq=False)
class NullModel:
    """Fitted laws and, under a searched xmin, the observed values below it (the body).

    With a body there is one law, and a resample keeps the full sample size. With `end` there is
    one law too: resamples are conditioned on reaching that largest value, whose chance it gives,
    and `sampler` draws what lies below.
    """

    sampler: TableSampler
    body: Padded | None = None
    end: tuple[float, float] | None = None

    @classmethod
    def of(cls, sample: Batch, fits: Fits, scorer: Scorer) -> "NullModel":
        laws, body, end = fits.laws, None, None
        below = sample.values < sample.spread(laws.lower)
        if scorer.support.searches_lower and below.any():
            body = sample.values[below], sample.counts[below]
        if scorer.keeps_largest and np.isfinite(laws.s[0]):
            end = laws.upper[0], float(np.clip(fits.pmf[-1], 1e-300, 1 - 1e-16))
            laws = replace(laws, upper=laws.upper - 1)
        return cls(TableSampler(laws, fits.batch.n), body, end)

    @classmethod
    def of_table(cls, table: FrequencyTable, fits: Fits, scorer: Scorer) -> "NullModel":
        return cls.of(Batch.of(scorer.support.restrict(table)), fits, scorer)

    @property
    def width(self) -> float:
        return self.sampler.width + (0 if self.body is None else self.body[0].size)

    def draw(
        self, rows: Array, rng: np.random.Generator, draw_tail: TailDraw = TableSampler.draw
    ) -> Batch:
        """One resample from the law of each of `rows`."""
        sizes, before, after = self.sampler.n[rows], [], []
        if self.body is not None:
            values, counts = self.body
            split = multinomial(sizes + counts.sum(), np.append(counts, sizes[0])[None, :], rng)
            sizes, before = split[:, -1], [(values, split[:, :-1])]
        if self.end is not None:
            largest, chance = self.end
            on_end = _at_least_one(sizes, chance, rng)
            sizes, after = sizes - on_end, [(np.array([largest]), on_end[:, None])]
        return Batch.from_padded([*before, *draw_tail(self.sampler, rows, sizes, rng), *after])


def _at_least_one(n: Array, chance: float, rng: np.random.Generator) -> Array:
    """Binomial counts given that they are not 0: place the first success, and draw the rest."""
    log_miss = np.log1p(-chance)
    first = np.ceil(np.log1p(rng.random(n.size) * np.expm1(n * log_miss)) / log_miss)
    return (n > 0) + rng.binomial(n - np.clip(first, 1, n).astype(np.int64), chance)
