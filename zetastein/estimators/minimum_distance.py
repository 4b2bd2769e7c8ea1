"""Minimum-distance estimation."""

import numpy as np

from zetastein._typing import Array
from zetastein.distributions.laws import Laws
from zetastein.estimators.base import Estimator, LowerEnd, UpperEnd
from zetastein.estimators.grid import exponent_grid, find_root, minimise
from zetastein.estimators.likelihood import fit_power_law
from zetastein.estimators.mle import MLE
from zetastein.estimators.support import Support
from zetastein.sample.batch import Batch
from zetastein.sample.parameters import check_choice
from zetastein.statistics.cramer_von_mises import cvm_empirical
from zetastein.statistics.fits import Fits, Statistic
from zetastein.statistics.hellinger import hellinger
from zetastein.statistics.ks import ks_one_sided
from zetastein.statistics.stein import Stein
from zetastein.statistics.stein_weights import PowerWeight


def _ks_balance(fits: Fits) -> Array:
    """One side of the KS distance rises with s and the other falls: it is least where they meet."""
    return np.subtract(*ks_one_sided(fits))


DISTANCES: dict[str, Statistic] = {
    "cvm": cvm_empirical,
    "ks": _ks_balance,
    "stein": Stein(PowerWeight(1.0)),
    "hellinger": hellinger,
}


class MinimumDistance(Estimator):
    """The exponent that brings the Zeta law nearest the sample.

    The standard error comes from a fixed simulation of the fitted law, run on first use.

    Parameters
    ----------
    family, xmin, xmax
        As for `Estimator`.
    distance : {"cvm", "ks", "stein", "hellinger"}, default="cvm"
        Cramér–von Mises with empirical weights, Kolmogorov–Smirnov, the Stein statistic with
        β = 1, or Hellinger. Hellinger overestimates s where most values occur once, and Stein
        is erratic where few are small. So with these two a test draws its resamples from the
        maximum-likelihood fit, and refits each by the chosen distance.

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

    def _support(self) -> Support:
        check_choice("distance", self.distance, DISTANCES)
        return super()._support()

    def _for_resampling(self) -> Estimator:
        # These two often land far from the true s, where their errors follow another law. A
        # bootstrap from there would reject up to all true hypotheses.
        erratic = self.distance in ("stein", "hellinger")
        return MLE(self.family, self.xmin, self.xmax) if erratic else self

    def _estimate_batch(self, batch: Batch, lower: Array, upper: Array) -> tuple[Laws, Array]:
        def measure(s: Array, rows: Array) -> Array:
            laws = Laws.zeta(s, lower[rows], upper[rows])
            return DISTANCES[self.distance](Fits(batch.take(rows), laws))

        grid = exponent_grid(fit_power_law(batch, lower, upper))
        if self.distance == "ks":
            s, ran_off = find_root(measure, grid)
        else:
            s, ran_off = minimise(measure, grid, tolerance=1e-8)
        return Laws.zeta(s, lower, upper), ran_off
