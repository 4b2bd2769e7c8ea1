"""How likely a large value is, with a confidence interval that allows for what the data leave open.

Above the threshold a, P(X ≥ k) = φ S(k), where φ is the share of all observations that reach a and
S is the tail's survival function. Below it, P(X ≥ k) is the observed share.

An interval from the fitted model alone would miss, because real tails change beyond the data. So
the bounds on S are the least and the greatest value in three sets:

1. the generalised Pareto distributions that a likelihood-ratio test accepts;
2. those with a cutoff that it accepts, which also stand for tails lighter than a geometric one;
3. the heaviest power law that the few largest values allow by themselves.

docs/methods.md gives the reasons, and benchmarks/predictions.py the cases on which the constants
were chosen.
"""

from collections.abc import Callable
from dataclasses import dataclass
from functools import cached_property
from typing import Any, NamedTuple

import numpy as np
from scipy import special

from zetastein._typing import Array
from zetastein.estimators.fit import Fit
from zetastein.families.core.distributions import FittedBatch
from zetastein.families.core.likelihood_fit import likelihood_region, maximise_from, mean_loss
from zetastein.families.pareto import GeneralisedPareto, SteeplyTemperedPareto, TemperedPareto
from zetastein.numerics import floats
from zetastein.sample.dependence import Effect
from zetastein.sample.table import Batch, FrequencyTable
from zetastein.studies.tails.candidate_tails import critical_ratio

# The tail is counted in so many logarithmic bins, which keep nearly all that its values say.
_BINS = 48
# So many of the largest values may show a tail that grows heavier at its very end. The hubs of a
# real network are fewer still, so their bound gets only this share of the interval's risk.
_LARGEST, _SHARE_OF_THE_RISK = 5, 0.2
# That bound stops at the tail index of s = 2, unless the estimate itself is heavier. Such tails
# have wide intervals already.
_LEAST_INDEX = 1.0
# The tail indices among which their heaviest power law is sought.
_TAIL_INDICES = np.geomspace(0.02, 1e4, 600)
# A level beyond this is reported as infinite.
_FURTHEST = 1e90
# Each round of the search for a level cuts its bracket into so many pieces.
_PIECES = 16
# An observed share of exactly 1 / period reaches it. A huge level is found to this precision.
_ROUNDING, _PRECISION = 1e-12, 1e-9


class Prediction(NamedTuple):
    """An estimate with its confidence interval. Each is a float, or an array like the question."""

    estimate: Any
    low: Any
    high: Any


@dataclass(frozen=True, eq=False)
class Predictor:
    """`table` is the whole sample, zeros included.

    `pareto` is the generalised Pareto fit of the chosen tail, and `model` the fit that gives the
    estimate. That is None if the sample is too small to extrapolate from.
    """

    table: FrequencyTable
    pareto: Fit | None
    model: Fit | None
    confidence: float

    def chance(self, k: Array) -> Array:
        """P(X ≥ k) for one new observation: the estimate and its two bounds, (3, k)."""
        observed = self._observed(k)
        if self.pareto is None or self.model is None:
            return observed
        estimate = self.chance_under(self.model, k)
        bounds, xmin = observed[1:], self.pareto.distribution.xmin
        if (beyond := k > xmin).any():
            bounds[:, beyond] = self._extrapolated(k[beyond])
        return np.array(
            [estimate, np.minimum(bounds[0], estimate), np.maximum(bounds[1], estimate)]
        )

    def chance_under(self, fit: Fit, k: Array) -> Array:
        """The estimate of P(X ≥ k) that one fit of a tail gives."""
        in_the_tail = fit.tail.n / self.table.n * fit.distribution.sf(k - 1)
        return np.where(
            k >= fit.distribution.xmin, in_the_tail, self._reaching(k)[0] / self.table.n
        )

    def level(self, period: Array) -> Array:
        """The largest k with P(X ≥ k) ≥ 1 / period: the estimate and its two bounds, (3,
        periods)."""
        rows = np.arange(3).repeat(period.size)

        def own_chance(k: Array) -> Array:
            return self.chance(k.ravel()).reshape(3, *k.shape)[rows, np.arange(rows.size)]

        return level_reached(own_chance, np.tile(1 / period, 3)).reshape(3, -1)

    # Within the data.

    def _reaching(self, k: Array) -> Array:
        """How many observations are k or more: about, at least and at most. Bins leave it open."""
        table = self.table
        at_least = np.append(table.counts[::-1].cumsum()[::-1], 0).astype(float)
        fewest = at_least[table.values.searchsorted(k)]
        if table.bins is None:
            return np.array([fewest] * 3)
        starts = table.bins
        at_starts = at_least[table.values.searchsorted(starts)]
        most = at_starts[np.maximum(starts.searchsorted(k, "right") - 1, 0)]
        about = np.interp(np.log1p(k), np.log1p(starts), at_starts, right=0)
        return np.array([about, fewest, most])

    def _observed(self, k: Array) -> Array:
        """The observed share, with Clopper and Pearson's bounds."""
        risk = (1 - self.confidence) / 2
        effect = self._effect.at(2 * risk)
        n, (about, fewest, most) = self.table.n / effect, self._reaching(k) / effect
        low = np.where(fewest > 0, special.betaincinv(fewest, n - fewest + 1, risk), 0)
        high = np.where(most < n, special.betainccinv(most + 1, n - most, risk), 1)
        return np.where(k > 0, [about / n, low, high], 1.0)

    @cached_property
    def _effect(self) -> Effect:
        """The largest design effect of a share, among the upper half, quarter, and so on."""
        table = self.table
        if table.dependence is None:
            return Effect()
        halvings = table.n * (1 - 0.5 ** np.arange(1, 8))
        cuts = np.unique(table.counts.cumsum().searchsorted(halvings))
        return max(table.effect(1.0 * (np.arange(table.values.size) > cut)) for cut in [0, *cuts])

    # Beyond the threshold.

    def _extrapolated(self, k: Array) -> Array:
        """The two bounds (2, k)."""
        assert self.pareto
        xmin = np.array([float(self.pareto.distribution.xmin)])
        log_tails = np.vstack([_log_tail(each, k) for each in self._accepted])
        ends = np.array([log_tails.min(axis=0), log_tails.max(axis=0)])
        log_share = np.log(self._observed(xmin))
        # The shape and the share err independently, so their errors add as squares. This is what
        # that adds to the shape's own, in a form that does not cancel where S is all but 0.
        of_shape, of_share = np.abs(ends - log_tails[0]), np.abs(log_share[1:] - log_share[0])
        added = of_share**2 / (np.hypot(of_shape, of_share) + of_shape + floats.TINY)
        low, high = np.exp(log_share[0] + ends + [[-1], [1]] * added)
        # No model may deny what was observed.
        _, fewest, most = self._reaching(k)
        low = np.minimum(low, (most + 1) / self.table.n)
        high = np.maximum.reduce([high, fewest / self.table.n, self._heaviest_top(k)])
        return np.array([low, high])

    @cached_property
    def _accepted(self) -> list[GeneralisedPareto]:
        """The fit itself, and then the distributions on the edge of each confidence region."""
        assert self.pareto
        batch, fit = _in_logarithmic_bins(self.pareto), self.pareto.as_batch.distributions
        assert isinstance(fit, GeneralisedPareto)
        critical = critical_ratio(self.pareto.effects.estimate, self.confidence)
        found, losses = [], []
        for kind in (GeneralisedPareto, TemperedPareto, SteeplyTemperedPareto):
            template = kind(*fit.fields)
            best = maximise_from(template, template.point[None], batch)[0]
            found.append(best)
            losses.append(2 * float(batch.n[0] * mean_loss(best, batch)[0]))
        edges = [fit]
        for best, loss in zip(found, losses, strict=True):
            # What a family falls short of the best is taken from its allowance.
            if (left := critical - (loss - min(losses))) > 0:
                points = likelihood_region(FittedBatch(batch, best), left, quick=True).edge()
                edges.append(best.at_each(points))
        return edges

    def _heaviest_top(self, k: Array) -> Array:
        start, share, index = self._top
        return share * ((np.maximum(k, start) - 0.5) / (start - 0.5)) ** -index

    @cached_property
    def _top(self) -> tuple[float, float, float]:
        """Where the largest values start, their share, and their least plausible tail index.

        That is the bound of Hill's estimator, by the likelihood of rounded values or of bins.
        """
        batch = Batch.of(self.table.between(1))
        first = min(
            np.flatnonzero(batch.at_least >= min(_LARGEST, batch.n[0]))[-1], batch.values.size - 2
        )
        top = batch.tails(np.array([first]))
        start = top.values[0]
        logs = np.log((top.values - 0.5) / (start - 0.5))  # (values,)
        widths = np.log1p((top.ends - top.values + 1) / (top.values - 0.5))
        index = _TAIL_INDICES[:, None]
        log_likelihood = (np.log(-np.expm1(-index * widths)) - index * logs) @ top.counts
        critical = special.chdtri(1, _SHARE_OF_THE_RISK * (1 - self.confidence)) * self._effect.size
        accepted = 2 * (log_likelihood.max() - log_likelihood) <= critical
        best = _TAIL_INDICES[log_likelihood.argmax()]
        return (
            start,
            top.n[0] / self.table.n,
            max(_TAIL_INDICES[accepted][0], min(best, _LEAST_INDEX)),
        )


def _log_tail(distributions: GeneralisedPareto, k: Array) -> Array:
    """log S(k), (distributions, k)."""
    rows = distributions.all_rows[:, None]
    with np.errstate(over="ignore"):  # the edge of a region may lie at an infinite scale
        return -distributions.hazard(0.0, k - distributions.origin[rows], rows)


def _in_logarithmic_bins(fit: Fit) -> Batch:
    """The last bin lies beyond the largest value. That it is empty tells of a cutoff."""
    batch = fit.as_batch.batch
    if batch.bins is not None:
        return batch
    xmin = fit.distribution.xmin
    offsets = np.rint(np.geomspace(1, 1.001 * (batch.values[-1] - xmin + 2) + 1, _BINS)) - 1
    return batch.in_bins(np.unique(xmin + offsets))


def level_reached(chance: Callable[[Array], Array], least: Array) -> Array:
    """The largest whole k at which a falling `chance` is still each of `least` or more.

    `chance` takes a row of values for each of them.
    """
    least = least * (1 - _ROUNDING)
    low, high = np.zeros(least.size), np.full(least.size, _FURTHEST)
    endless = chance(high[:, None])[:, 0] >= least
    steps, rows = np.arange(1, _PIECES) / _PIECES, np.arange(least.size)
    while not (endless | (high - low <= np.maximum(1, _PRECISION * low))).all():
        inner = np.expm1(np.log1p(low)[:, None] + np.log((high + 1) / (low + 1))[:, None] * steps)
        inner = np.clip(np.rint(inner), low[:, None], high[:, None])  # (periods, pieces)
        reached = (chance(inner) >= least[:, None]).sum(axis=1)
        ends = np.column_stack([low, inner, high])
        low, high = ends[rows, reached], ends[rows, reached + 1]
    return np.where(endless, np.inf, low)


def at_least_once(chance: Array, n: Array | int) -> Array:
    """1 - (1 - chance)^n, which keeps the digits of a tiny chance."""
    with np.errstate(divide="ignore"):
        return -np.expm1(n * np.log1p(-chance))
