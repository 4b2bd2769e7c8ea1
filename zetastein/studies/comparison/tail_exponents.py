"""Whether several tails share an exponent, each with its own threshold and scale."""

from dataclasses import replace

import numpy as np
from scipy.interpolate import CubicSpline
from sklearn.base import clone

from zetastein._typing import Array
from zetastein.estimators.estimator import MLE
from zetastein.estimators.fit import Fit
from zetastein.estimators.uncertainty import USUAL_CONFIDENCE
from zetastein.families.core.likelihood_fit import maximise_from, mean_loss
from zetastein.families.pareto import GeneralisedPareto, ParetoOfGivenShape
from zetastein.sample.dependence import Effect
from zetastein.sample.table import FrequencyTable
from zetastein.studies.tails.candidate_tails import LEAST_TAIL, critical_ratio, xi_limits
from zetastein.studies.tails.exponent import TailExponent
from zetastein.studies.tails.verdict import as_exponents

# The profile likelihood is smooth in ξ, so a spline through so many points serves.
_POINTS = 33
# The second grid keeps the points of the first whose pooled ratio is within this many critical
# values.
_REACH = 4
# A raised threshold leaves so many distinct values above it.
_LEAST_VALUES = 4


def at_one_depth(tails: list[TailExponent], tables: list[FrequencyTable]) -> list[MLE]:
    """Each tail again, on the least share of its positive counts that any of them took.

    A real tail's exponent drifts with the threshold, so samples of one distribution differ when
    they are cut at different depths. No threshold falls, and none leaves too few to fit.
    """
    positives = [table.between(1) for table in tables]
    share = min(tail.n_tail_ / each.n for tail, each in zip(tails, positives, strict=True))
    fitted = []
    for tail, table, each in zip(tails, tables, positives, strict=True):
        reaching = each.counts[::-1].cumsum()[::-1][:-_LEAST_VALUES]
        enough = each.values[: reaching.size][reaching >= max(share * each.n - 0.5, LEAST_TAIL)]
        estimator = MLE(GeneralisedPareto.NAME, xmin=int(enough.max(initial=tail.xmin_)))
        fitted.append(estimator.adopt_fit(clone(estimator).fit_table(table)))
    return fitted


def exponent_of(fit: Fit) -> tuple[float, ...]:
    """s, with the interval that `TailExponent` would give it."""
    limits = xi_limits(fit.as_batch, fit.effects.estimate, USUAL_CONFIDENCE)
    return as_exponents(fit.params["xi"], *limits)


def pool_tails(fits: list[Fit]) -> tuple[float, float, tuple[float, float]]:
    """The likelihood ratio of one ξ against one each, the pooled s, and its confidence interval.

    Each sample's log-likelihood is divided by its design effect.
    """
    critical = critical_ratio(Effect(), USUAL_CONFIDENCE)
    highs = (xi_limits(fit.as_batch, fit.effects.estimate, USUAL_CONFIDENCE)[1] for fit in fits)
    least, most = 0.0, min(max(highs), 1 + 2 * max(fit.params["xi"] for fit in fits))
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
