"""A test for a tail that stops too soon."""

import numpy as np

from zetastein._typing import Array
from zetastein.families.core.distributions import FittedBatch
from zetastein.gof.base import GoodnessOfFitTest
from zetastein.gof.statistic import Statistic
from zetastein.numerics import floats
from zetastein.wording.findings import Finding, finding


class EarlyEndTest(GoodnessOfFitTest):
    """Rejects when the largest observation is improbably small. A component of `OmnibusZetaTest`.

    Parameters
    ----------
    estimator, resampler, significance, random_state
        As for `GoodnessOfFitTest`.

    Attributes
    ----------
    statistic_, pvalue_ : float
        The other attributes are those of `GoodnessOfFitTest`.

    Notes
    -----
    The statistic is -n log F(largest value), about the number of larger values that the fit
    expects. It sees nothing when xmax is searched. Its use for the Zeta distribution is ours.

    References
    ----------
    Aban, Meerschaert and Panorska (2006), Parameter estimation for the truncated Pareto
    distribution, which tests a continuous tail by its largest value.

    Examples
    --------
    >>> import zetastein as zs
    >>> round(zs.EarlyEndTest().statistic([1, 2, 3, 7], sample_weight=[3, 2, 1, 1]), 4)
    0.7
    """

    def _statistic(self) -> Statistic:
        return Statistic("Early-end test", early_end, _ends_early, focus="largest")


def _ends_early(fits: FittedBatch) -> Finding:
    largest, missing = fits.batch.values[-1], fits.batch.n[0] * max(fits.sf[-1], 0)
    return finding("early end", largest=float(largest), missing=float(missing))


def early_end(fits: FittedBatch) -> Array:
    """-n log F(largest value): minus the log of the chance that no draw would exceed it."""
    batch, distributions = fits.batch, fits.distributions
    beyond = distributions.sf(batch.values[batch.last], distributions.all_rows)
    return -batch.n * np.log1p(-np.minimum(beyond, floats.BELOW_ONE))
