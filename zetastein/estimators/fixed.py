"""An exponent that is fixed, and not estimated."""

import numpy as np

from zetastein._typing import Array
from zetastein.estimators.estimator import Estimator, LowerEnd, UpperEnd
from zetastein.estimators.fit import EstimatorTags
from zetastein.exceptions import InputError
from zetastein.families.core.distributions import Distributions
from zetastein.families.lerch.distributions import LerchDistributions
from zetastein.sample.checks import check_real
from zetastein.sample.table import Batch
from zetastein.wording.text import Text


class FixedExponent(Estimator):
    """An estimator that estimates nothing, so that a test asks whether the distribution is Zeta(s).

    Parameters
    ----------
    s : float, default=2.0
        Above 1, unless there is an xmax. 2 is Lotka's law, and Zipf's for frequencies.
    xmin, xmax
        As for `Estimator`.

    Attributes
    ----------
    s_ : float
        s itself, with a standard error of 0. The other attributes are those of `Estimator`.

    Notes
    -----
    No resample is refitted, and the limit distribution has no correction for estimation. Several
    statistics are blind to a wrong s, so `OmnibusZetaTest` adds the likelihood ratio 2 (ℓ(ŝ) -
    ℓ(s)). A test that rejects is run again with s fitted, to tell a wrong exponent from a wrong
    shape. Those two steps are ours.

    References
    ----------
    Lotka (1926), The frequency distribution of scientific productivity.

    Examples
    --------
    >>> import zetastein as zs
    >>> x = zs.Zeta(1.7).rvs(1000, random_state=0)
    >>> zs.OmnibusZetaTest(estimator=zs.FixedExponent(2), random_state=0).fit(x).reject_
    True
    """

    def __init__(self, s: float = 2.0, xmin: LowerEnd = 1, xmax: UpperEnd = None) -> None:
        self.s = s
        self.xmin = xmin
        self.xmax = xmax

    def _tags(self) -> EstimatorTags:
        s = check_real("s", self.s)
        if s <= 1 and (self.xmax is None or self.xmax == np.inf):
            of_ranks = f", so for a = {s:g} state {1 + 1 / s:.6g}" if s > 0 else ""
            raise InputError(
                f"Without an xmax, s must be above 1; got {s:g}. Here s is the exponent of the "
                "frequencies: the share of items that occur k times falls as k^-s. If frequency "
                f"falls as rank^-a, as in Zipf's law, then s = 1 + 1 / a{of_ranks}."
            )
        name = Text(f"FixedExponent(s={s:g})", f"--exponent {s:g}")
        return EstimatorTags(name, name, fixed=True, needs_exact_values=False)

    def _estimate_batch(
        self, batch: Batch, lower: Array, upper: Array
    ) -> tuple[Distributions, Array]:
        s = np.full(len(batch), float(self.s))
        return LerchDistributions.zeta(s, lower, upper), np.ones(len(batch), dtype=bool)
