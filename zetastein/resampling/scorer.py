"""Several statistics of one batch, with each distinct fit and statistic computed once."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np
from sklearn.base import BaseEstimator

from zetastein._typing import Array
from zetastein.estimators.base import Estimator
from zetastein.sample.batch import Batch
from zetastein.statistics.ben import ben
from zetastein.statistics.fits import Fits, Statistic
from zetastein.statistics.ksd import KernelSteinDiscrepancy
from zetastein.statistics.per_sample import PerSample
from zetastein.statistics.stein import Stein


class Measure(NamedTuple):
    """A statistic, and the estimator whose fit it judges."""

    estimator: Estimator
    statistic: Statistic


class Scorer:
    """Maps a batch to a matrix: a row for each sample and a column for each measure."""

    def __init__(self, measures: Sequence[Measure]) -> None:
        self.measures = list(measures)
        self.estimators: list[Estimator] = []
        self._columns = [(self._register(m.estimator), m.statistic) for m in measures]
        self.support = common_hypothesis(self.estimators)._support()

    def _register(self, estimator: Estimator) -> int:
        for position, known in enumerate(self.estimators):
            if same_settings(known, estimator):
                return position
        self.estimators.append(estimator)
        return len(self.estimators) - 1

    @property
    def slow(self) -> bool:
        """Whether a sample costs far more to score than to draw."""
        return any(isinstance(m.statistic, PerSample) for m in self.measures) or any(
            e.family != "zeta" or type(e).estimate is not Estimator.estimate
            for e in self.estimators
        )

    @property
    def keeps_largest(self) -> bool:
        """Whether resamples must be conditioned on the sample's largest value, a searched xmax.

        These statistics grow with the value at the support's end. Plain resamples never exceed
        it and mostly fall short, which would reject up to half of all true hypotheses.
        """
        return self.support.searches_upper and any(
            each is ben
            or isinstance(each, KernelSteinDiscrepancy)
            or (isinstance(each, Stein) and each.gamma > 0)
            for _, each in self.measures
        )

    def __call__(self, batch: Batch) -> Array:
        return self.observe(batch, self.estimators[0])[0]

    def observe(self, batch: Batch, null: Estimator) -> tuple[Array, Fits]:
        """The matrix, and the fits by `null` from which to resample."""
        located = self.support.locate(batch)
        fits = [estimator._fit_batch(*located)[0] for estimator in self.estimators]
        for estimator, fit in zip(self.estimators, fits, strict=True):
            if same_settings(estimator, null):
                return self.score(fits), fit
        return self.score(fits), null._fit_batch(*located)[0]

    def score(self, fits: Sequence[Fits]) -> Array:
        """The matrix, given the fits of `estimators`."""
        values = {
            (position, statistic): fits[position].evaluate(statistic)
            for position, statistic in dict.fromkeys(self._columns)
        }
        scores = np.column_stack([values[column] for column in self._columns])
        if np.isnan(scores).any():
            raise ValueError(
                "A statistic came out as NaN, which cannot be ranked. A test's sample_statistic "
                "must return a number for every sample, resamples with few distinct values too."
            )
        return scores


def common_hypothesis(estimators: Sequence[Estimator]) -> Estimator:
    """The first estimator, once all are seen to fit the same family on the same support."""
    first, support = estimators[0], estimators[0]._support()
    for other in estimators[1:]:
        if other._support() != support or other.family != first.family:
            raise ValueError(
                f"{first!r} and {other!r} differ in support or family, so they test different "
                "hypotheses and cannot share one p-value. Give all the same xmin, xmax and "
                "family; to search the threshold, use xmin='auto' or a list of candidates."
            )
    return first


def same_settings(one: BaseEstimator, other: BaseEstimator) -> bool:
    if one is other:
        return True
    if type(one) is not type(other):
        return False
    theirs = other.get_params(deep=False)
    return all(np.array_equal(v, theirs[name]) for name, v in one.get_params(deep=False).items())
