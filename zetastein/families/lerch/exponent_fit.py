"""The maximum-likelihood exponent of a pure power law, for many samples at once."""

import functools
from dataclasses import replace

import numpy as np
from scipy.interpolate import CubicHermiteSpline

from zetastein._typing import Array
from zetastein.families.core.distributions import FittedBatch
from zetastein.families.lerch.distributions import LerchDistributions
from zetastein.families.lerch.score_equation import score_and_curvature, solve_score
from zetastein.numerics import far
from zetastein.numerics.power_sums import power_sums
from zetastein.sample.table import Batch

# Newton's last step squares this error.
_TOLERANCE = 3e-7
# Enough for bisection alone to cross the range of floats.
_MOST_STEPS = 200
# The ends of s - 1 in the table of solutions, and its knots. Beyond them Newton's method serves.
_TABULATED = 15, 0.01, 8192


def fit_power_law(
    batch: Batch,
    lower: Array,
    upper: Array,
    shift: Array | None = None,
    near: LerchDistributions | None = None,
) -> LerchDistributions:
    """The best distribution (k + shift)^-s for rows that do not lie wholly on one end.

    Bins need a search, which starts from the exponent of `near`, if that is given.
    """
    shift = np.zeros(len(batch)) if shift is None else shift
    shifts = batch.spread(shift) if shift.any() else 0.0
    above_lower = batch.mean(far.log_ratio(batch.values, batch.spread(lower), shifts))
    below_upper = None
    if np.isfinite(upper[0]):
        below_upper = batch.mean(far.log_ratio(batch.spread(upper), batch.values, shifts))
    s = solve_exponent(lower + shift, upper - lower, above_lower, below_upper)
    distributions = LerchDistributions(lower, upper, s, np.zeros(s.size), shift)
    if batch.bins is None:
        return distributions

    def derivatives(s: Array, rows: Array) -> Array:
        return score_and_curvature(
            FittedBatch(batch.take(rows), replace(distributions.take(rows), s=s))
        )

    # The fit to the starts of the bins is only where the search begins.
    start = s if near is None else np.where(near.rate > 0, s, near.s)
    return replace(distributions, s=solve_score(derivatives, start, distributions.bounded))


def mean_log_likelihood(fits: FittedBatch) -> Array:
    return fits.batch.mean(fits.logpmf)


def better_of(
    batch: Batch, distributions: LerchDistributions, simpler: LerchDistributions
) -> LerchDistributions:
    """Row by row, so that a family never scores below one that it contains."""
    gain = mean_log_likelihood(FittedBatch(batch, distributions)) - mean_log_likelihood(
        FittedBatch(batch, simpler)
    )
    rows = np.flatnonzero(gain <= 0)
    return distributions.put(rows, simpler.take(rows))


def solve_exponent(
    start: Array, span: Array, above_lower: Array, below_upper: Array | None
) -> Array:
    """Match the distribution's mean logarithm to the sample's, by Newton's method inside a bracket.

    The sample's mean is given as a distance from each end of the support. The equation is
    solved from the end that holds the mass, so that a steep distribution keeps its digits.

    The distribution's mean falls strictly as the exponent grows, since its slope is minus a
    variance. So there is one root, and the sign of each error moves one end of the bracket. A step
    that would leave the bracket is replaced by bisection. All arrays have a number for each sample.
    """
    if below_upper is None and (start == 1).all():
        known = _solutions_from_one()(np.log(above_lower))
        if not np.isnan(known).any():
            return 1 + np.exp(known)
    s = 1 + _geometric_guess(start, above_lower)
    sign, target = np.ones(s.size), above_lower
    if below_upper is not None:
        flat = power_sums(np.zeros(s.size), start, span, 1)
        rising = above_lower > flat[1] / flat[0]
        sign, target = np.where(rising, -1.0, 1.0), np.where(rising, below_upper, above_lower)
        s = np.where(rising, _geometric_guess(start + (span - 1), below_upper), s)
    low = np.full(s.size, 1.0 if below_upper is None else 0.0)
    high = np.full(s.size, np.inf)
    solution, active = np.empty(s.size), np.arange(s.size)
    for _ in range(_MOST_STEPS):
        total, first, second = power_sums(sign * s, start, span, 2)
        with np.errstate(all="ignore"):
            mean = np.abs(first) / total
            error = np.log(mean / target)
            step = error * mean / (second / total - mean**2)
            # Without an upper end the step is taken in log(s - 1), where the equation is nearly
            # linear.
            proposed = s + (step if below_upper is not None else (s - 1) * np.expm1(step / (s - 1)))
        solution[active] = sign * proposed
        unsolved = ~(np.abs(error) < _TOLERANCE)
        if not unsolved.any():
            return solution
        low, high = np.where(error > 0, s, low), np.where(error > 0, high, s)
        fallback = np.minimum((low + high) / 2, 2 * s + 1)
        s = np.where((low < proposed) & (proposed < high), proposed, fallback)
        if not unsolved.all():
            active, s, sign, start, span, target, low, high = (
                item[unsolved] for item in (active, s, sign, start, span, target, low, high)
            )
    raise ArithmeticError("The likelihood equation did not converge. Please report this sample.")


@functools.cache
def _solutions_from_one() -> CubicHermiteSpline:
    """log(s - 1) against log E log X for the commonest support, to about 1e-14."""
    excess = np.geomspace(*_TABULATED)
    total, first, second = power_sums(
        1 + excess, np.ones(excess.size), np.full(excess.size, np.inf), 2
    )
    mean = first / total
    slope = -mean / (second / total - mean**2) / excess
    return CubicHermiteSpline(np.log(mean), np.log(excess), slope, extrapolate=False)


def _geometric_guess(base: Array, mean_log: Array) -> Array:
    """The exponent if the logarithms of neighbouring values were evenly spaced."""
    spacing = np.log1p(1 / base)
    return np.log1p(spacing / mean_log) / spacing
