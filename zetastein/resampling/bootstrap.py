"""The parametric bootstrap."""

import numpy as np

from zetastein._typing import Array
from zetastein.distributions.lerch import Lerch
from zetastein.resampling.base import Resampler


class ParametricBootstrap(Resampler):
    """Draw samples from the fitted law, refit each, and recompute the statistic.

    The p-value is (1 + #{T* ≥ T}) / (n_resamples + 1). A searched xmin or xmax is searched
    again in every resample. The parameters are those of `Resampler`.

    Examples
    --------
    >>> import zetastein as zs
    >>> resampler = zs.ParametricBootstrap(n_resamples=999, random_state=0)
    >>> zs.KSTest(resampler=resampler).fit(range(1, 51)).pvalue_
    0.001
    """

    def resample(self, distribution: Lerch, n: int, rng: np.random.Generator) -> Array:
        return distribution.rvs(n, rng)

    @property
    def _draws_tables(self) -> bool:
        return type(self).resample is ParametricBootstrap.resample
