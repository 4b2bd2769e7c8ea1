"""Where the estimators other than maximum likelihood look for s."""

import numpy as np

from zetastein._typing import Array
from zetastein.families.lerch.distributions import LerchDistributions

# Steps in log(s - 1), or on a bounded support in the scale of s. They crowd near the centre, where
# the answer mostly lies, and reach far enough for the samples on which an estimator is erratic.
_HALF_GRID = np.array([0.15, 0.4, 0.8, 1.4, 2.4, 4.5])
_EXPONENT_GRID = np.concatenate([-_HALF_GRID[::-1], [0], _HALF_GRID])


def exponent_grid(centre: LerchDistributions) -> Array:
    """Exponents around each maximum-likelihood fit, out to 90 times or a 90th of its s - 1."""
    s = centre.s[:, None]
    if not centre.bounded:
        return 1 + (s - 1) * np.exp(_EXPONENT_GRID)
    mean, square = centre.log_moments(2)
    variance = square - mean**2
    scale = np.minimum(variance**-0.5, np.abs(mean) / variance)
    return s + scale[:, None] * np.sinh(_EXPONENT_GRID)
