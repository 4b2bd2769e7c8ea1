"""Whether several tails share an exponent, each with its own threshold and scale."""

from dataclasses import replace

import numpy as np
from scipy.interpolate import CubicSpline

from zetastein._typing import Array
from zetastein.estimators.fit import Fit
from zetastein.estimators.uncertainty import USUAL_CONFIDENCE
from zetastein.families.core.likelihood_fit import maximise_from, mean_loss
from zetastein.families.pareto import GeneralisedPareto, ParetoOfGivenShape
from zetastein.sample.dependence import Effect
from zetastein.studies.tails.candidate_tails import critical_ratio
from zetastein.studies.tails.exponent import TailExponent
from zetastein.studies.tails.verdict import as_exponents

# The profile likelihood is smooth in ξ, so a spline through so many points serves.
_POINTS = 33
# The second grid keeps the points of the first whose pooled ratio is within this many critical
# values.
_REACH = 4


def pool_tails(tails: list[TailExponent]) -> tuple[float, float, tuple[float, float]]:
    """The likelihood ratio of one ξ against one each, the pooled s, and its confidence interval.

    Each sample's log-likelihood is divided by its design effect.
    """
    fits = [tail.get_fits()[GeneralisedPareto.NAME] for tail in tails]
    critical = critical_ratio(Effect(), USUAL_CONFIDENCE)
    least, most = (
        0.0,
        max(
            1 / (tail.interval_[0] - 1) if tail.interval_[0] > 1 else 1 + 2 / (tail.s_ - 1)
            for tail in tails
        ),
    )
    for _ in range(2):
        grid = np.linspace(least, most, _POINTS)
        ratios = np.sum([_profile_ratios(fit, grid) for fit in fits], axis=0)
        near = np.flatnonzero(ratios <= ratios.min() + _REACH * critical)
        least, most = grid[np.clip(near[[0, -1]] + [-1, 1], 0, _POINTS - 1)]
    spline = CubicSpline(grid, ratios)
    turns = np.append(spline.derivative().roots(extrapolate=False), grid[[0, -1]])
    xi = float(turns[spline(turns).argmin()])
    ends = spline.solve(spline(xi) + critical, extrapolate=False)
    low, high = max(ends[ends < xi], default=grid[0]), min(ends[ends > xi], default=grid[-1])
    s, *interval = as_exponents(xi, float(low), float(high))
    return max(float(spline(xi)), 0), s, (interval[0], interval[1])


def _profile_ratios(fit: Fit, xi: Array) -> Array:
    """Twice the log-likelihood that one tail loses at each ξ, with its best scale there."""
    batch, best = fit.as_batch.batch, fit.as_batch.distributions
    assert isinstance(best, GeneralisedPareto)
    copies = np.zeros(xi.size, dtype=int)
    given = replace(ParetoOfGivenShape(*best.take(copies).fields), xi=xi)
    fitted = maximise_from(given, given.point[None], batch.gather(copies))[0]
    loss = mean_loss(fitted, batch.gather(copies)) - mean_loss(best, batch)
    return 2 * batch.n * loss / fit.effects.estimate.at(1 - USUAL_CONFIDENCE)
