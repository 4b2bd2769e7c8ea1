"""Score statistics for one more term g(k) in the log-probabilities.

Each is the sample's excess of g(X) that log X does not explain, in standard errors.
"""

from dataclasses import dataclass

import numpy as np

from zetastein._typing import Array
from zetastein.sample import far
from zetastein.statistics.fits import Fits


def curvature_score(fits: Fits) -> Array:
    """g = (log k)². Positive when the log–log plot bends up, negative when it bends down."""
    m1, m2, m3, m4 = _log_moments(fits)
    return _standardise(fits, _logs(fits) ** 2, mean=m2, square=m4, covariance=m3 - m1 * m2)


@dataclass(frozen=True)
class Curvature:
    """The score, turned so that large values mean a bend in the given direction."""

    direction: str

    def __call__(self, fits: Fits) -> Array:
        score = curvature_score(fits)
        return {"up": score, "down": -score, "either": np.abs(score)}[self.direction]


def heavy_head(fits: Fits) -> Array:
    """g = (k / xmin)^-2. Large when the smallest values are too common for the rest."""
    batch, laws = fits.batch, fits.laws
    g = np.exp(-2 * far.log_ratio(batch.values, batch.spread(laws.lower), batch.spread(laws.shift)))
    (mean, square), tilted = laws.mean_powers(np.array([-2, -4])).T, laws.tilted(-2)
    tilted_log = tilted.log_moments(1)[0] + far.log_ratio(tilted.mode, laws.mode, laws.shift)
    covariance = mean * (tilted_log - _log_moments(fits)[0])
    return _standardise(fits, g, mean, square, covariance)


def _standardise(fits: Fits, g: Array, mean: Array, square: Array, covariance: Array) -> Array:
    batch, (m1, m2, _, _) = fits.batch, _log_moments(fits)
    slope = covariance / np.maximum(m2 - m1**2, 1e-300)
    # The floor is the rounding error of the difference.
    variance = np.maximum(square - mean**2 - slope * covariance, 1e-13 * square + 1e-200)
    excess = batch.mean(g) - mean - slope * (batch.mean(_logs(fits)) - m1)
    return excess * np.sqrt(batch.n / variance)


def _logs(fits: Fits) -> Array:
    batch, laws = fits.batch, fits.laws
    return fits.once(
        "logs",
        lambda: far.log_ratio(batch.values, batch.spread(laws.mode), batch.spread(laws.shift)),
    )


def _log_moments(fits: Fits) -> Array:
    return fits.once("log moments", lambda: fits.laws.log_moments(4))
