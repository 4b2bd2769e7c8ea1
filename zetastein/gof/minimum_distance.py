"""Minimum-distance estimation: the exponent that makes a test's statistic least."""

from collections.abc import Callable

import numpy as np

from zetastein._typing import Array
from zetastein.estimators.estimator import Estimator, LowerEnd, UpperEnd
from zetastein.estimators.exponent_grid import exponent_grid
from zetastein.estimators.fit import EstimatorTags
from zetastein.estimators.ks_distance import ks_one_sided
from zetastein.families.core.distributions import FittedBatch
from zetastein.families.lerch.distributions import LerchDistributions
from zetastein.families.lerch.exponent_fit import fit_power_law
from zetastein.gof.henze import cvm_empirical
from zetastein.gof.stein import Stein
from zetastein.gof.stein_weights import PowerWeight
from zetastein.numerics.searches import find_root, minimise
from zetastein.sample.checks import check_choice
from zetastein.sample.table import Batch
from zetastein.wording.text import Text

# Near a smooth minimum, floats tell exponents apart only to the root of their precision.
_TOLERANCE = 1e-8


def hellinger(fits: FittedBatch) -> Array:
    """Σ (√(c_k / n) - √p(k))² over the whole support."""
    return 2 - 2 * fits.batch.sum(np.sqrt(fits.shares * fits.pmf))


def _ks_balance(fits: FittedBatch) -> Array:
    """One side of the KS distance rises with s and the other falls: it is least where they meet."""
    return np.subtract(*ks_one_sided(fits))


DISTANCES: dict[str, Callable[[FittedBatch], Array]] = {
    "cvm": cvm_empirical,
    "ks": _ks_balance,
    "stein": Stein(PowerWeight(1.0)),
    "hellinger": hellinger,
}


class MinimumDistance(Estimator):
    """The exponent that brings the Zeta distribution nearest the sample.

    The standard error comes from a fixed simulation of the fitted distribution, run on first use.

    Parameters
    ----------
    family, xmin, xmax
        As for `Estimator`.
    distance : {"cvm", "ks", "stein", "hellinger"}, default="cvm"
        Cramér–von Mises with empirical weights, Kolmogorov–Smirnov, the Stein statistic with
        β = 1, or Hellinger. Hellinger overestimates s where most values occur once, and Stein
        is erratic where few are small. So with these two a test draws its resamples from the
        maximum-likelihood fit, and refits each by the chosen distance. All but Stein also serve
        data in bins.

    Attributes
    ----------
    s_, standard_error_ : float
        The other attributes are those of `Estimator`.

    Notes
    -----
    s minimises Σ c_x (F_n(x) - F(x))², max ``|F_n - F|``, the Stein statistic T, or
    Σ (√(c_k / n) - √p(k))². These need not be unimodal in s, so a grid around the likelihood fit
    brackets the least value first. Resampling from the likelihood fit is ours.

    References
    ----------
    Wolfowitz (1957), The minimum distance method.

    Examples
    --------
    >>> import zetastein as zs
    >>> x = zs.Zeta(2.5).rvs(100_000, random_state=0)
    >>> round(zs.MinimumDistance(distance="ks").fit(x).s_, 1)
    2.5
    """

    def __init__(
        self,
        family: str = "zeta",
        xmin: LowerEnd = 1,
        xmax: UpperEnd = None,
        distance: str = "cvm",
    ) -> None:
        super().__init__(family, xmin, xmax)
        self.distance = distance

    def _tags(self) -> EstimatorTags:
        distance = check_choice("distance", self.distance, DISTANCES)
        return EstimatorTags(
            Text(f"MinimumDistance(distance={distance!r})", f"--estimator {distance}"),
            f"minimum distance ({distance})",
            needs_exact_values=distance == "stein",
            # Where these two land, their errors follow another distribution. A bootstrap from there
            # would reject up to all true hypotheses.
            erratic=distance in ("stein", "hellinger"),
        )

    def _estimate_batch(
        self, batch: Batch, lower: Array, upper: Array
    ) -> tuple[LerchDistributions, Array]:
        def measure(s: Array, rows: Array) -> Array:
            distributions = LerchDistributions.zeta(s, lower[rows], upper[rows])
            return DISTANCES[self.distance](FittedBatch(batch.take(rows), distributions))

        grid = exponent_grid(fit_power_law(batch, lower, upper))
        if self.distance == "ks":
            s, converged = find_root(measure, grid)
        else:
            s, converged = minimise(measure, grid, tolerance=_TOLERANCE)
        return LerchDistributions.zeta(s, lower, upper), converged
