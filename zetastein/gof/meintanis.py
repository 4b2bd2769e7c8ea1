"""Meintanis's test."""

from zetastein._typing import Seed
from zetastein.estimators.base import Estimator
from zetastein.gof.base import GoodnessOfFitTest
from zetastein.gof.objections import widest_gap
from zetastein.resampling.base import Resampler
from zetastein.sample.parameters import check_real
from zetastein.statistics.fits import Fits, Statistic
from zetastein.statistics.meintanis import Meintanis


class MeintanisTest(GoodnessOfFitTest):
    """The weighted distance between the empirical and the fitted Mellin transform, E X^-t.

    Parameters
    ----------
    beta : float, default=1.0
        The rate of the weight e^(-βt); above 0.
    estimator, resampler, significance, random_state
        As for `GoodnessOfFitTest`.

    Examples
    --------
    >>> import zetastein as zs
    >>> round(zs.MeintanisTest().statistic([1, 2, 3, 7], sample_weight=[3, 2, 1, 1]), 4)
    0.1066
    """

    def __init__(
        self,
        beta: float = 1.0,
        *,
        estimator: Estimator | None = None,
        resampler: Resampler | None = None,
        significance: float = 0.05,
        random_state: Seed = None,
    ) -> None:
        self._store(estimator, resampler, significance, random_state)
        self.beta = beta

    def _statistic(self) -> Statistic:
        return Meintanis(check_real("beta", self.beta, above=0))

    def _title(self) -> str:
        return f"Meintanis test (beta = {self.beta:g})"

    def _objection(self, fits: Fits) -> str:
        return widest_gap(fits)
