"""What the tests of one `fit` share: the sample and its fits."""

from dataclasses import dataclass, field

from sklearn.base import clone

from zetastein.estimators.base import Estimator
from zetastein.resampling.scorer import same_settings
from zetastein.sample.table import FrequencyTable
from zetastein.statistics.fits import Fits


@dataclass(eq=False)
class Run:
    table: FrequencyTable
    _fitted: list[tuple[Estimator, Estimator, Fits]] = field(default_factory=list)

    def fit(self, estimator: Estimator) -> tuple[Estimator, Fits]:
        """A fitted clone and its batch of one, computed once for equal estimators."""
        for known, fitted, fits in self._fitted:
            if same_settings(known, estimator):
                return fitted, fits
        fitted = clone(estimator)
        fits = fitted._fit_table(self.table)
        self._fitted.append((estimator, fitted, fits))
        return fitted, fits
