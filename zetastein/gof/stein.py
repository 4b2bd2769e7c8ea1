"""Ebner and Hlubinka's Stein test."""

from collections.abc import Callable

import numpy as np
from numpy.typing import ArrayLike
from sklearn.utils.validation import check_is_fitted

from zetastein._typing import Array, Seed
from zetastein.estimators.base import Estimator
from zetastein.gof.base import GoodnessOfFitTest
from zetastein.gof.objections import head_ratios
from zetastein.resampling.base import Resampler
from zetastein.sample.batch import Batch
from zetastein.statistics.fits import Fits
from zetastein.statistics.stein import Stein, check_points


class SteinZetaTest(GoodnessOfFitTest):
    """The weighted L² norm of the empirical Stein process of a birth–death chain.

    With the default γ = 0 it is the published statistic, which cannot see a sample that has few
    small values; it warns when that may have happened.

    Parameters
    ----------
    beta : float, default=1.0
        The weight is (1 - t)^β, with β from 0 to 1000.
    gamma : float, default=0.0
        Birth rates are (x / xmin)^γ. From 2 to 2.5 the blind spot is gone; power collapses at 3.
    weight : callable, optional
        Any integrable function of t in (0, 1) that is not negative, in place of β.
    estimator, resampler, significance, random_state
        As for `GoodnessOfFitTest`.

    Examples
    --------
    >>> import zetastein as zs
    >>> round(zs.SteinZetaTest().statistic([1, 2, 3, 7], sample_weight=[3, 2, 1, 1]), 4)
    0.0491
    """

    def __init__(
        self,
        beta: float = 1.0,
        gamma: float = 0.0,
        weight: Callable[..., float | Array] | None = None,
        *,
        estimator: Estimator | None = None,
        resampler: Resampler | None = None,
        significance: float = 0.05,
        random_state: Seed = None,
    ) -> None:
        self._store(estimator, resampler, significance, random_state)
        self.beta = beta
        self.gamma = gamma
        self.weight = weight

    def _statistic(self) -> Stein:
        return Stein.of(self.beta, self.gamma, self.weight)

    def _title(self) -> str:
        return f"Stein test ({self._weight_name()}, gamma = {self.gamma:g})"

    def _weight_name(self) -> str:
        if self.weight is None:
            return f"beta = {self.beta:g}"
        return f"weight = {getattr(self.weight, '__name__', self.weight)}"

    def _objection(self, fits: Fits) -> str:
        return head_ratios(fits)

    @property
    def effect_size_(self) -> float:
        """T / n, which tends to a constant under a fixed alternative, and to 0 under the null."""
        check_is_fitted(self)
        return self.statistic_ / self.n_samples_

    def process(self, t: ArrayLike | None = None) -> Array:
        """The fitted sample's empirical Stein process Z_n at points t of [0, 1].

        The default grid is `numpy.linspace(0, 1, 201)`.
        """
        check_is_fitted(self)
        points = check_points(np.linspace(0, 1, 201) if t is None else t)
        fits = Fits(Batch.of(self.estimator_._tail), self.estimator_.distribution_._laws)
        return self._statistic().process(fits, points.ravel())[0].reshape(points.shape)
