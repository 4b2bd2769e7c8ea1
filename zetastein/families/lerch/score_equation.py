"""The likelihood equation for s where no mean of log x sums up the data: bins, or a pool."""

from collections.abc import Callable

import numpy as np

from zetastein._typing import Array
from zetastein.families.core.distributions import FittedBatch
from zetastein.families.lerch.distributions import LerchDistributions
from zetastein.numerics import far, floats

_MOST_STEPS = 300
# Newton's last step squares this error.
_TOLERANCE = 1e-7
# A step keeps a tenth of s - 1, so the distribution stays proper, and at most triples it.
_LONGEST_FALL, _LONGEST_RISE = -0.9, 2
# A bracket this narrow, relative to s - 1, is down to rounding error.
_CLOSED = 1e-12


def log_moments_of_entries(fits: FittedBatch) -> Array:
    """The mean and the variance of log((X + shift) / (mode + shift)), given each entry."""
    batch, distributions = fits.batch, fits.distributions
    if batch.bins is None:
        return np.array([fits.logs, np.zeros(fits.logs.size)])

    def moments(within: LerchDistributions, whole: LerchDistributions) -> Array:
        mean, square = within.log_moments(2)
        origin = far.log_ratio(within.mode, whole.mode, whole.shift)
        return np.array([origin + mean, square - mean**2])

    return distributions.within_bins(batch, moments)


def score_and_curvature(fits: FittedBatch) -> Array:
    """The first derivative of each row's log-likelihood in s, and minus the second."""
    batch, (mean, square) = fits.batch, fits.distributions.log_moments(2)
    means, variances = log_moments_of_entries(fits)
    unexplained = square - mean**2 - batch.mean(variances)
    return batch.n * np.array([mean - batch.mean(means), unexplained])


def solve_score(derivatives: Callable[[Array, Array], Array], start: Array, bounded: bool) -> Array:
    """Each row's root, by Newton's method inside a bracket.

    `derivatives` takes s and its rows' numbers, and gives (2, rows): the score and minus its
    slope. The score's sign moves one end of the bracket, and a step that would leave it is
    replaced by bisection.
    """
    s, rows = start.copy(), np.arange(start.size)
    low, high = np.full(s.size, -np.inf if bounded else 1.0), np.full(s.size, np.inf)
    for _ in range(_MOST_STEPS):
        now = s[rows]
        score, curvature = derivatives(now, rows)
        low[rows] = below = np.where(score > 0, now, low[rows])
        high[rows] = above = np.where(score > 0, high[rows], now)
        scale = np.abs(now) + 1 if bounded else now - 1
        step = np.clip(
            score / np.maximum(curvature, floats.LEAST_DIVISOR),
            _LONGEST_FALL * scale,
            _LONGEST_RISE * scale,
        )
        inside = (below <= now + step) & (now + step <= above)
        with np.errstate(invalid="ignore"):
            s[rows] = np.where(inside, now + step, (below + above) / 2)
        solved = (inside & (np.abs(step) < _TOLERANCE * scale)) | (above - below < _CLOSED * scale)
        rows = rows[~solved]
        if not rows.size:
            return s
    raise ArithmeticError("The likelihood equation did not converge. Please report this sample.")
