"""Where one sample departs from its fit, and by how much.

A place is named only where the sample's own count there is at odds with the fit.
"""

import math
from typing import NamedTuple

import numpy as np

from zetastein._typing import Array
from zetastein.estimators.ks_distance import ks_sides
from zetastein.families.core.distributions import FittedBatch
from zetastein.numerics import floats
from zetastein.sample.checks import LARGEST_EXACT
from zetastein.wording.findings import Finding, count_at_odds, finding

# A run may start at any of the first values, at quantiles, and around the most surprising heaps.
# Every pair of starts is tried, so these numbers keep the pairs to some tens of thousands.
_FIRST_VALUES = 32
_QUANTILES = 48
_HEAPS = 8
_MOST_BINS = 400
# The mass of a run is a difference of tails, and has no digits below this share of them.
_ROUNDING = 1e-9

# The deviance that a count at a given place exceeds one time in twenty.
AT_ODDS = 3.84

# A bin is half a halving of the tail wide.
_FALL = math.sqrt(0.5)
# The last bin starts no further out than this, short of the values that are kept as logs.
_FURTHEST = 1e90
# log is much faster than log1p, and up to this n, n times its rounding error is nothing.
_SMALL_SAMPLE = 1e5


class Departure(NamedTuple):
    """The values from `start` to `end`. `evidence` is their deviance, less a charge for choice."""

    start: float
    end: float
    observed: int
    expected: float
    evidence: float

    @property
    def finding(self) -> Finding:
        return count_at_odds(float(self.start), float(self.end), self.observed, self.expected)


def departure_between(fits: FittedBatch, start: float, end: float) -> Departure:
    """At a place that was chosen beforehand."""
    batch, distributions = fits.batch, fits.distributions
    observed = int(batch.counts[(batch.values >= start) & (batch.values <= end)].sum())
    mass = distributions.log_mass(np.array([start]), np.array([end]), distributions.all_rows)
    expected = batch.n * np.exp(mass)
    evidence = deviance(np.array([observed]), expected, batch.n)
    return Departure(start, end, observed, float(expected[0]), float(evidence[0]))


def largest_departure(fits: FittedBatch, design_effect: float = 1.0) -> Departure:
    """The run of values, or the upper tail, with the strongest evidence against the fit.

    The tail from a run's start holds about tail mass / run mass such runs, and the evidence is
    charged for that choice. Otherwise any lone value in a sparse tail would be a surprise.
    """
    batch, distributions, n = fits.batch, fits.distributions, float(fits.batch.n[0])
    cuts = _cuts(fits)
    reaching = np.append(batch.count_from(cuts[None, :])[0], 0)
    tails = np.append(
        n * np.exp(distributions.log_mass(cuts, distributions.upper, distributions.all_rows)), 0
    )
    first, after = np.triu_indices(cuts.size + 1, 1)
    expected = np.maximum(
        tails[first] - tails[after], _ROUNDING * tails[first] + floats.LEAST_DIVISOR
    )
    charge = 2 * np.log(np.maximum(tails[first] / expected, 1)) + (after < cuts.size)
    evidence = deviance(reaching[first] - reaching[after], expected, n) / design_effect - charge
    evidence[(first == 0) & (after == cuts.size)] = -np.inf
    best = int(evidence.argmax())
    start, stop = first[best], after[best]
    # A tail and all below it depart alike. The smaller of the two, or a single value, says more.
    if stop == cuts.size and start and (expected[best] > n / 2 or cuts[start] == cuts[0] + 1):
        start, stop = 0, start
    end = np.append(cuts - 1, distributions.upper)[stop]
    return departure_between(fits, cuts[start], end)._replace(evidence=float(evidence[best]))


def _cuts(fits: FittedBatch) -> Array:
    """Where a run may start: fine enough for a heap on one value, and few for any sample."""
    batch, (lower,), (upper,) = fits.batch, fits.distributions.lower, fits.distributions.upper
    cuts = bin_starts(fits)[:, 0]
    if batch.bins is not None:
        cuts = np.unique(cuts)
        return cuts[np.unique(np.geomspace(1, cuts.size, _MOST_BINS).round().astype(int) - 1)]
    n = float(batch.n[0])
    sizes = np.append(np.geomspace(1, n, _QUANTILES), np.linspace(1, n, _QUANTILES))
    quantiles = np.searchsorted(-batch.at_least, -sizes).clip(max=batch.values.size - 1)
    surprise = deviance(batch.counts, n * fits.pmf, n) + 2 * np.log(
        (fits.pmf + floats.TINY) / (fits.pmf + fits.sf + floats.TINY)
    )
    values = batch.values[np.append(quantiles, np.argsort(surprise)[-_HEAPS:])]
    cuts = np.concatenate([cuts, lower + np.arange(_FIRST_VALUES), values, values + 1])
    return np.unique(cuts[(cuts <= upper) & ((cuts < LARGEST_EXACT) | np.isin(cuts, values))])


def far_from_fit(fits: FittedBatch) -> Finding:
    return finding("far")


def out_of_proportion(fits: FittedBatch) -> Finding:
    return finding("proportions")


def widest_gap(fits: FittedBatch) -> Finding:
    """Where the two distribution functions are furthest apart."""
    over, under = ks_sides(fits.shares, fits.empirical_sf, fits.pmf, fits.sf)
    too_many = over.max() >= under.max()
    end = fits.batch.ends[over.argmax()] if too_many else fits.batch.values[under.argmax()] - 1
    if fits.distributions.lower[0] <= end < math.inf:
        found = departure_between(fits, fits.distributions.lower[0], end)
        if found.evidence >= AT_ODDS:
            return finding(
                "head" if found.start < end else "first value",
                side="many" if too_many else "few",
                end=float(end),
                observed=found.observed,
                expected=found.expected,
            )
    return finding("strays")


def deviance(observed: Array, expected: Array, n: Array | float) -> Array:
    """Twice the log-likelihood ratio of a binomial count against its expectation."""
    expected = np.minimum(np.maximum(expected, floats.LEAST_DIVISOR), n * floats.BELOW_ONE)
    inside = observed * np.log(np.maximum(observed, 1) / expected)
    gap = (expected - observed) / (n - expected)
    gap = np.maximum(gap, -floats.BELOW_ONE)
    rest = np.log(1 + gap) if np.max(n) < _SMALL_SAMPLE else np.log1p(gap)
    return 2 * (inside + (n - observed) * rest)


def bin_starts(fits: FittedBatch) -> Array:
    """A column of starts for each sample. One that has fewer bins repeats its last.

    Grouped data keep their own bins. Otherwise the fitted tail mass falls by about √2 from each
    bin to the next, or by one value where that is more, through 2 log₂(2n) bins.
    """
    batch, distributions = fits.batch, fits.distributions
    if batch.bins is not None:
        last = batch.bins[batch.bins.searchsorted(distributions.upper, "right") - 1]
        return np.clip(batch.bins[:, None], distributions.lower, last)
    steps = np.ceil(2 * np.log2(2 * batch.n))
    starts = distributions.bin_starts_by_mass(
        int(steps.max()), _FALL, np.minimum(distributions.upper, _FURTHEST)
    )
    if steps.min() == steps.max():
        return starts
    own = np.minimum(np.arange(len(starts))[:, None], steps.astype(np.intp))
    return np.take_along_axis(starts, own, axis=0)
