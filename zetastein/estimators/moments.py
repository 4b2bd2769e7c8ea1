"""Stein's method of moments."""

from collections.abc import Callable

import numpy as np

from zetastein._typing import Array
from zetastein.estimators.estimator import Estimator, LowerEnd, UpperEnd
from zetastein.estimators.exponent_grid import exponent_grid
from zetastein.estimators.fit import EstimatorTags
from zetastein.exceptions import InputError
from zetastein.families.core.distributions import LARGEST_LOG_RATIO, SPAN_OF_A_SLOPE
from zetastein.families.lerch.distributions import LerchDistributions
from zetastein.families.lerch.exponent_fit import fit_power_law
from zetastein.numerics import far
from zetastein.numerics.searches import find_root
from zetastein.sample.table import Batch
from zetastein.wording.text import say

# g needs ordinary floats, so a draw beyond this enters the equation as this.
_LARGEST_ARGUMENT = 1e300


class SteinMoments(Estimator):
    """The exponent at which the sample meets Stein's identity E[λ g(X) - μ g(X - 1)] = 0.

    The standard error comes from a fixed simulation of the fitted distribution, run on first use.

    Parameters
    ----------
    family, xmin, xmax
        As for `Estimator`.
    function : callable, optional
        g, which takes and returns an array of floats. The default is x log(x / (xmin - ½)),
        times log((xmax + ½) / x) when there is an xmax; it is close to the efficient choice.

    Attributes
    ----------
    s_, standard_error_ : float
        The other attributes are those of `Estimator`.

    Notes
    -----
    s solves Σ c_x [λ_x g(x) - μ_x g(x - 1)] = 0, with the birth rate λ_x = 1 (0 at xmax) and the
    death rate μ_x = p(x - 1) / p(x) (0 at xmin). The default g is ours.

    References
    ----------
    Ebner, Fischer, Gaunt, Picker and Swan (2025), Stein's method of moments.

    Examples
    --------
    >>> import zetastein as zs
    >>> x = zs.Zeta(2.5).rvs(100_000, random_state=0)
    >>> round(zs.SteinMoments().fit(x).s_, 1)
    2.5
    """

    def __init__(
        self,
        family: str = "zeta",
        xmin: LowerEnd = 1,
        xmax: UpperEnd = None,
        function: Callable[[Array], Array] | None = None,
    ) -> None:
        super().__init__(family, xmin, xmax)
        self.function = function

    def _tags(self) -> EstimatorTags:
        if self.function is not None and not callable(self.function):
            raise InputError(f"function must be a function of x, or None; got {self.function!r}.")
        return EstimatorTags(say("`SteinMoments()`"), "Stein moments")

    def _estimate_batch(
        self, batch: Batch, lower: Array, upper: Array
    ) -> tuple[LerchDistributions, Array]:
        x = np.minimum(far.to_float(batch.values), _LARGEST_ARGUMENT)
        a, b = batch.spread(lower), batch.spread(upper)
        previous = np.maximum(x - 1, a)
        before = np.where(x > a, self._g(previous, a, b), 0)
        # Far from both ends g(x) - g(x - 1) would cancel, so the slope is taken over a wider span.
        reach = np.floor(SPAN_OF_A_SLOPE * np.minimum(x - a, b - x))
        ahead = np.where(x < b, self._g(x + reach, a, b), 0)
        behind = np.where(reach > 0, self._g(previous - reach, a, b), before)
        rise = batch.mean((ahead - behind) / (2 * reach + 1))
        steps, weights = np.log1p(1 / previous), batch.counts * before

        def balance(s: Array, rows: Array) -> Array:
            exponents = np.zeros(len(batch))
            exponents[rows] = s
            excess = np.expm1(np.minimum(batch.spread(exponents) * steps, LARGEST_LOG_RATIO))
            return (rise - batch.sum(weights * excess) / batch.n)[rows]

        s, converged = find_root(balance, exponent_grid(fit_power_law(batch, lower, upper)))
        return LerchDistributions.zeta(s, lower, upper), converged

    def _g(self, x: Array, a: Array, b: Array) -> Array:
        if self.function is None:
            taper = np.log1p((b - x + 0.5) / x) if np.isfinite(b[0]) else 1
            return x * np.log1p((x - a + 0.5) / (a - 0.5)) * taper
        values = np.broadcast_to(np.asarray(self.function(x.copy()), dtype=float), x.shape)
        if not np.isfinite(values).all():
            raise InputError(
                f"function({x[~np.isfinite(values)][0]:.6g}) is not finite. Give a function that "
                "is finite on the whole support and grows no faster than x log x."
            )
        return values
