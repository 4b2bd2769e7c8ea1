"""The distribution of Σ λ_j N_j² for independent standard normal N_j."""

import cmath
import math
from typing import Any

import numpy as np
from numpy.typing import ArrayLike
from scipy import integrate, optimize

from zetastein._typing import Array
from zetastein.numerics import floats
from zetastein.sample.checks import check_probability

_RAY = cmath.exp(1j * math.pi / 3)
# In units of twice the largest eigenvalue: below the first the tail is 1, and so far beyond the
# mean it is 0.
_NEAR_ZERO, _FAR_OUT = 1e-30, 1e4
# The saddle lies between the singularities at 0 and 1, at least this far from either.
_CLEARANCE = 1e-9
# In the logarithm of the distance: the integrand is negligible this far below the nearer of them,
_BELOW = 32
# and once the exponent's linear term has reached about this.
_DECAYED = 200 * math.exp(2)
# The relative error of a tail, and the panels allowed for it. A quantile is sought more finely.
_TOLERANCE, _MOST_PANELS = 1e-10, 200


class QuadraticForm:
    """Σ λ_j N_j² + `remainder`, a constant that stands for the many tiny terms left out."""

    def __init__(self, eigenvalues: Array, remainder: float = 0.0) -> None:
        self.eigenvalues = eigenvalues
        self.remainder = remainder

    @property
    def mean(self) -> float:
        return float(self.eigenvalues.sum() + self.remainder)

    def sf(self, x: ArrayLike) -> Any:
        """P(T ≥ x), with its relative accuracy kept far into the tail.

        Parameters
        ----------
        x : array_like

        Returns
        -------
        float or ndarray
        """
        return np.vectorize(self._tail, otypes=[float])(x)[()]

    def cdf(self, x: ArrayLike) -> Any:
        """P(T < x).

        Parameters
        ----------
        x : array_like

        Returns
        -------
        float or ndarray
        """
        return 1 - self.sf(x)

    def critical_value(self, significance: float = 0.05) -> float:
        """The value that T exceeds with a given probability.

        Parameters
        ----------
        significance : float, default=0.05

        Returns
        -------
        float
        """
        level = math.log(check_probability("significance", significance))
        if not self.eigenvalues.size:
            return self.remainder
        # Even a single χ²(1) of this mean, the heaviest case, has less than the level beyond it.
        high = self.mean * (4 - 2 * level)

        def excess(x: float) -> float:
            return math.log(max(self._tail(x), floats.LEAST_POSITIVE)) - level

        return optimize.brentq(excess, 0, high, xtol=floats.TINY, rtol=_TOLERANCE / 10)

    def _tail(self, x: float) -> float:
        """Invert the moment generating function along a ray from its saddle point.

        There the integrand neither oscillates much nor cancels, whatever the size of the result.
        """
        if math.isnan(x):
            return math.nan
        if not self.eigenvalues.size:
            return float(x <= self.remainder)
        ratios = self.eigenvalues / self.eigenvalues[0]
        scaled = (x - self.remainder) / (2 * self.eigenvalues[0])
        if not _NEAR_ZERO < scaled < _FAR_OUT + ratios.sum():
            return float(scaled < 1)

        def exponent(z: complex) -> complex:
            return -0.5 * np.log(1 - ratios * z).sum() - scaled * z - cmath.log(z)

        def slope(z: float) -> float:
            return 0.5 * (ratios / (1 - ratios * z)).sum() - scaled - 1 / z

        saddle = optimize.brentq(slope, _CLEARANCE, 1 - _CLEARANCE)
        peak = exponent(saddle).real

        def along_ray(log_distance: float) -> float:
            step = _RAY * math.exp(log_distance)
            return (cmath.exp(exponent(saddle + step) - peak) * step).imag

        near = math.log(min(saddle, 1 - saddle))
        ends = near - _BELOW, math.log(_DECAYED / scaled)
        area = integrate.quad(
            along_ray, *ends, points=[near], epsabs=0, epsrel=_TOLERANCE, limit=_MOST_PANELS
        )[0]
        return min(1.0, math.exp(peak) * area / math.pi)
