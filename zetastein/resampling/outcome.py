"""All that one test has found: what a fitted test holds, and what summaries and plots read."""

from dataclasses import dataclass
from typing import Any, NamedTuple

from sklearn.utils.validation import check_is_fitted

from zetastein.base import OneColumnEstimator
from zetastein.estimators.fit import Fit, Parameter, adopt_parameters
from zetastein.resampling.pvalues import Null, SimulatedNull
from zetastein.storage import Stored


class FollowUp(NamedTuple):
    """The same test run again after a rejection. `pvalue` is None if too little is left."""

    xmin: int
    n: int
    pvalue: float | None
    reject: bool


@dataclass(frozen=True, eq=False)
class Outcome(Stored):
    """After a rejection, `objection` is the statistic's own, and `departure` names a place.

    `confirmation` follows a rejection with a searched xmin, and `shape` one with a fixed s.
    """

    title: str
    statistic: float
    pvalue: float
    critical_value: float
    significance: float
    null: Null
    resampler: str
    fit: Fit
    objection: str | None
    warnings: tuple[str, ...] = ()
    notes: tuple[str, ...] = ()
    departure: str | None = None
    caveat: str | None = None
    # The Stein statistic of the test, if it has one.
    process: Any = None
    components: tuple["Outcome", ...] = ()
    adjusted_pvalues: tuple[float, ...] = ()
    most_resamples: int | None = None
    confirmation: FollowUp | None = None
    shape: FollowUp | None = None
    pvalue_is_bound: bool = False

    @property
    def reject(self) -> bool:
        return self.pvalue <= self.significance

    @property
    def confirmed(self) -> bool:
        if not self.fit.support.searches_lower:
            return self.reject
        return self.confirmation is not None and self.confirmation.reject

    @property
    def resamples(self) -> Any:
        """The resamples' statistics, or None under a limit distribution."""
        return self.null.statistics if isinstance(self.null, SimulatedNull) else None


class Tested(OneColumnEstimator):
    """A scikit-learn object that holds a `Outcome` once it is fitted."""

    _result: Outcome
    statistic_: float
    pvalue_: float
    critical_value_: float
    reject_: bool
    confirmed_: bool
    null_distribution_: Any
    s_ = Parameter()
    n_samples_: int
    n_excluded_: int

    @property
    def params_(self) -> dict[str, float]:
        """The fitted distribution's parameters, by name."""
        return self.get_outcome().fit.params

    @property
    def design_effect_(self) -> float:
        """How often each draw of a resample counts, to vary as the dependent observations do."""
        return self.get_outcome().fit.effects.test.size

    def get_outcome(self) -> Outcome:
        """All that `fit` has found."""
        if not hasattr(self, "_result"):
            check_is_fitted(self, "_result")
        return self._result

    def adopt_outcome(self, result: Outcome) -> None:
        """Take on the fitted attributes that every test has."""
        fit = result.fit
        self._result, self.statistic_, self.pvalue_ = result, result.statistic, result.pvalue
        self.critical_value_, self.reject_ = result.critical_value, result.reject
        self.confirmed_ = result.confirmed
        self.null_distribution_ = result.null if result.resamples is None else result.resamples
        adopt_parameters(self, fit.distribution, ["s"])
        self.n_samples_ = fit.tail.n
        self.n_excluded_, self.n_features_in_ = fit.table.n - fit.tail.n, 1
