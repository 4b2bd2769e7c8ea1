"""The fitted hypothesis from which resamples are drawn."""

from collections.abc import Callable
from dataclasses import dataclass, replace

import numpy as np

from zetastein._typing import Array
from zetastein.estimators.fit import Fit
from zetastein.estimators.support import Support
from zetastein.families.core.distributions import Distributions, FittedBatch
from zetastein.families.core.samplers import Padded, Sampler, multinomial, sampler_like
from zetastein.numerics import floats
from zetastein.sample.table import Batch

# Takes the distributions, each resample's distribution and size, and a generator.
TailDraw = Callable[[Distributions, Array, Array, np.random.Generator], list[Padded]]
# A call of a user's code costs as much as a table this wide, so its batches are kept small.
_WIDTH_OF_A_CALL = 512


@dataclass(frozen=True, eq=False)
class NullModel:
    """Fitted distributions and, under a searched xmin, the observed values below it (the body).

    With a body there is one distribution, and a resample keeps the full sample size. With `end`
    there is one distribution too: resamples are conditioned on reaching that largest value or bin,
    whose chance it gives, and `sampler` draws what lies below.
    """

    sampler: Sampler
    body: Padded | None = None
    end: tuple[float, float] | None = None
    bins: Array | None = None
    # A user's own way to draw. None draws whole batches of tables at once.
    draw_tail: TailDraw | None = None
    design_effect: float = 1.0

    @classmethod
    def of(
        cls, sample: Batch, fits: FittedBatch, support: Support, keeps_largest: bool
    ) -> "NullModel":
        distributions, body, end = fits.distributions, None, None
        below = sample.values < sample.spread(distributions.lower)
        if support.searches_lower and below.any():
            body = sample.values[below], sample.counts[below]
        largest = fits.batch.values[-1:]
        if (
            keeps_largest
            and not distributions.degenerate[0]
            and largest[0] > distributions.lower[0]
        ):
            end = largest[0], float(np.clip(fits.pmf[-1], floats.TINY, floats.BELOW_ONE))
            distributions = distributions.within(distributions.lower, largest - 1)
        return cls(sampler_like(fits.batch, distributions), body, end, sample.bins)

    @classmethod
    def of_fit(cls, fit: Fit, keeps_largest: bool) -> "NullModel":
        sample = fit.table.between(fit.support.least, fit.support.largest)
        model = cls.of(Batch.of(sample), fit.as_batch, fit.support, keeps_largest)
        return replace(model, design_effect=fit.effects.test.size)

    @property
    def distributions(self) -> Distributions:
        return self.sampler.distributions

    @property
    def width(self) -> float:
        width = self.sampler.width + (0 if self.body is None else self.body[0].size)
        return max(width, _WIDTH_OF_A_CALL) if self.draw_tail else width

    def draw_batch(self, size: int, rng: np.random.Generator) -> Batch:
        """`size` resamples from the first distribution."""
        return self.draw(np.zeros(size, dtype=np.intp), rng)

    def draw(self, rows: Array, rng: np.random.Generator) -> Batch:
        """One resample from the distribution of each of `rows`."""
        return repeat(self._draw_independently(rows, rng), self.design_effect, rng)

    def _draw_independently(self, rows: Array, rng: np.random.Generator) -> Batch:
        n, before, after = self.sampler.n[rows], [], []
        sizes = draws_for(n if self.body is None else n + self.body[1].sum(), self.design_effect)
        if self.body is not None:
            values, counts = self.body
            split = multinomial(sizes, np.append(counts, n[0])[None, :], rng)
            sizes, before = split[:, -1], [(values, split[:, :-1])]
        if self.end is not None:
            largest, probability = self.end
            on_end = _at_least_one(sizes, probability, rng)
            sizes, after = sizes - on_end, [(np.array([largest]), on_end[:, None])]
        if self.draw_tail is None:
            tail = self.sampler.draw(rows, sizes, rng)
            return Batch.from_padded([*before, *tail, *after], self.bins)
        batch = Batch.from_padded(
            [*before, *self.draw_tail(self.distributions, rows, sizes, rng), *after]
        )
        return batch if self.bins is None else batch.in_bins(self.bins)


def _at_least_one(n: Array, probability: float, rng: np.random.Generator) -> Array:
    """Binomial counts given that they are not 0: place the first success, and draw the rest."""
    log_miss = np.log1p(-probability)
    first = np.ceil(np.log1p(rng.random(n.size) * np.expm1(n * log_miss)) / log_miss)
    return (n > 0) + rng.binomial(n - np.clip(first, 1, n).astype(np.int64), probability)


def draws_for(n: Array, effect: float) -> Array:
    """How many draws make about n observations once they are repeated."""
    if effect == 1:
        return n
    return np.maximum(np.rint(n / (int(effect) + _chance_of_one_more(effect))), 2).astype(np.int64)


def repeat(batch: Batch, effect: float, rng: np.random.Generator) -> Batch:
    """Resamples that vary as much as dependent observations do: fewer draws, each counted often.

    A draw counts `effect` times, rounded down or up at random so that counts stay whole. The chance
    is set so that E[R²] / E[R], the design effect of repeating R times, is `effect`.
    """
    if effect == 1:
        return batch
    more = rng.binomial(batch.counts, _chance_of_one_more(effect))
    return replace(batch, counts=int(effect) * batch.counts + more)


def _chance_of_one_more(effect: float) -> float:
    whole = int(effect)
    return whole * (effect - whole) / (2 * whole + 1 - effect)
