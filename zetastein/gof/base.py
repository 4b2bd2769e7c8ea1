"""The base class of tests."""

from collections.abc import Callable
from typing import TYPE_CHECKING, Any, NamedTuple, Self, TypeAlias

import numpy as np
from sklearn.base import clone
from sklearn.utils.validation import check_is_fitted

from zetastein._typing import Array, Seed
from zetastein.distributions.lerch import Lerch
from zetastein.estimators.base import Estimator, check_estimator
from zetastein.estimators.inputs import OneColumnEstimator
from zetastein.estimators.mle import MLE
from zetastein.exceptions import warn
from zetastein.gof import cautions
from zetastein.gof.run import Run
from zetastein.gof.summary import Summary, summarise
from zetastein.resampling.asymptotic import small_sample_warning
from zetastein.resampling.base import Resampler
from zetastein.resampling.bootstrap import ParametricBootstrap
from zetastein.resampling.limit_law import SteinLimitLaw
from zetastein.resampling.null_model import NullModel
from zetastein.resampling.ranks import critical_value, share_reaching
from zetastein.resampling.scorer import Measure, Scorer, common_hypothesis
from zetastein.sample.batch import Batch
from zetastein.sample.parameters import check_instance, check_probability
from zetastein.sample.validation import as_table
from zetastein.statistics.fits import Fits, Statistic
from zetastein.statistics.per_sample import PerSample

if TYPE_CHECKING:
    from matplotlib.figure import Figure

# One statistic a row, from the measures of the sample (row 0) and of its resamples.
Reducer: TypeAlias = Callable[[Array], Array]

_DEFAULT_PARTS = {"estimator": MLE, "resampler": ParametricBootstrap}


class Decision(NamedTuple):
    statistic: float
    pvalue: float
    null: Any


def decide(reducer: Reducer, observed: Array, null: Array | SteinLimitLaw) -> Decision:
    if isinstance(null, SteinLimitLaw):
        return Decision(float(observed[0]), float(null.sf(observed[0])), null)
    pooled = reducer(np.vstack([observed, null]))
    return Decision(float(pooled[0]), float(share_reaching(pooled, pooled[:1])[0]), pooled[1:])


def _only_column(pooled: Array) -> Array:
    return pooled[:, 0]


class GoodnessOfFitTest(OneColumnEstimator):
    """Measures how far a sample is from its fitted law, and how unusual that distance is.

    To add a test, subclass this and write `sample_statistic`.

    Parameters
    ----------
    estimator : Estimator, optional
        Fits the law and sets its support. None means `MLE()`.
    resampler : Resampler, optional
        None means `ParametricBootstrap()`.
    significance : float, default=0.05
    random_state : int, Generator, RandomState or SeedSequence, optional
        Seeds a resampler that has no seed of its own.

    Attributes
    ----------
    statistic_, pvalue_, critical_value_ : float
    reject_ : bool
        `pvalue_ <= significance`.
    null_distribution_ : ndarray or SteinLimitLaw
        The resamples' statistics, or the limit law under `AsymptoticNull`.
    estimator_ : Estimator
        A fitted clone.
    s_ : float
    n_samples_, n_excluded_ : int
        The observations inside and outside the support.

    Examples
    --------
    >>> import zetastein as zs
    >>> class CountOfTwos(zs.GoodnessOfFitTest):
    ...     def sample_statistic(self, values, counts, distribution):
    ...         return abs(counts[values == 2].sum() / counts.sum() - distribution.pmf(2))
    >>> test = CountOfTwos(resampler=zs.ParametricBootstrap(99), random_state=0)
    >>> test.fit([1, 2, 5], sample_weight=[40, 55, 5]).pvalue_
    0.01
    """

    # Defaults for a subclass whose __init__ has only its own arguments.
    estimator: Estimator | None = None
    resampler: Resampler | None = None
    significance: float = 0.05
    random_state: Seed = None

    def __init__(
        self,
        *,
        estimator: Estimator | None = None,
        resampler: Resampler | None = None,
        significance: float = 0.05,
        random_state: Seed = None,
    ) -> None:
        self._store(estimator, resampler, significance, random_state)

    def _store(
        self,
        estimator: Estimator | None,
        resampler: Resampler | None,
        significance: float,
        random_state: Seed,
    ) -> None:
        self.estimator = estimator
        self.resampler = resampler
        self.significance = significance
        self.random_state = random_state

    def sample_statistic(self, values: Array, counts: Array, distribution: Lerch) -> float:
        """The statistic of one sample, large when it fits badly: the method a new test writes.

        `values` (floats, rising) and `counts` are the sample's frequency table inside the
        support of the fitted `distribution`. Samples that lie wholly on one end of the support
        are fitted exactly, score 0, and are not passed here.
        """
        batch = Batch.of(as_table(values, counts))
        return float(Fits(batch, distribution._laws).evaluate(self._statistic())[0])

    def fit(self, X: Any, y: None = None, sample_weight: Any = None) -> Self:
        """Test observations X, or values X that occur `sample_weight` times. y is ignored."""
        self._run(Run(as_table(X, sample_weight)))
        self._record_input(X)
        for message in self._warnings:
            warn(message)
        return self

    def statistic(self, X: Any, sample_weight: Any = None) -> float:
        """The statistic alone, with no resampling. The test itself is not changed."""
        run, scorer = Run(as_table(X, sample_weight)), Scorer(self._measures())
        fitted, fits = run.fit(scorer.estimators[0])
        for message in fitted._warnings:
            warn(message)
        return float(scorer.score([fits])[0, 0])

    def score(self, X: Any, y: None = None, sample_weight: Any = None) -> float:
        """The p-value of the same test run afresh on X: higher is a better fit."""
        return clone(self).fit(X, sample_weight=sample_weight).pvalue_

    def summary(self) -> Summary:
        """The result in words and figures: it prints, shows in a notebook, and has `to_dict`."""
        check_is_fitted(self)
        return summarise(self)

    def plot(self) -> "Figure":
        """A panel of the plots that bear on this result. Needs matplotlib."""
        from zetastein.plotting import plot_panel

        return plot_panel(self)

    def set_params(self, **params: Any) -> Self:
        """As in scikit-learn; `estimator__…` and `resampler__…` also work on the defaults."""
        for name, default in _DEFAULT_PARTS.items():
            nested = any(key.startswith(f"{name}__") for key in params)
            if nested and params.get(name, getattr(self, name)) is None:
                params[name] = default()
        return super().set_params(**params)

    def _statistic(self) -> Statistic:
        """The statistic of batches, with the test's own parameters checked."""
        raise NotImplementedError(
            f"{type(self).__name__} must define sample_statistic(values, counts, distribution)."
        )

    def _title(self) -> str:
        return type(self).__name__

    def _objection(self, fits: Fits) -> str:
        """In plain words, what a rejection by this statistic says about the sample."""
        return "the sample is far from the fit by this measure"

    def _measures(self) -> list[Measure]:
        if type(self).sample_statistic is GoodnessOfFitTest.sample_statistic:
            return [Measure(self._estimator(), self._statistic())]
        return [Measure(self._estimator(), PerSample(clone(self).sample_statistic))]

    def _reducer(self) -> Reducer:
        return _only_column

    def _estimator(self) -> Estimator:
        """The estimator that gives `estimator_`."""
        return MLE() if self.estimator is None else check_estimator(self.estimator)

    def _own_resampler(self) -> Resampler | None:
        if self.resampler is None:
            return None
        return check_instance("resampler", self.resampler, Resampler, "ParametricBootstrap()")

    def _level(self) -> float:
        return check_probability("significance", self.significance)

    def _seed(self) -> Seed:
        return self.random_state

    def _run(self, run: Run) -> None:
        level, estimator = self._level(), self._estimator()
        resampler = self._own_resampler() or ParametricBootstrap()
        scorer = Scorer(self._measures())
        common_hypothesis([estimator, scorer.estimators[0]])
        fitted, fits = run.fit(estimator)
        observed = scorer.score([run.fit(each)[1] for each in scorer.estimators])[0]
        source, source_fits = run.fit(estimator._for_resampling())
        model = NullModel.of_table(run.table, source_fits, scorer)
        null = resampler._calibrate(model, scorer, self._seed())
        self._conclude(run, observed, null, level, type(resampler).__name__)
        self._record["notes"] = cautions.resampling_notes(fitted, source, scorer)
        if isinstance(null, SteinLimitLaw):
            self._warnings += small_sample_warning(fitted.distribution_, fitted.n_samples_)
        if self.reject_:
            self._warnings += cautions.doubtful_rejection(fits, scorer, self.pvalue_ / level)
        else:
            self._warnings += cautions.blind_spot(fits, scorer) + cautions.little_power(scorer)

    def _conclude(
        self, run: Run, observed: Array, null: Array | SteinLimitLaw, level: float, method: str
    ) -> None:
        self.statistic_, self.pvalue_, self.null_distribution_ = decide(
            self._reducer(), observed, null
        )
        self.critical_value_ = (
            null.critical_value(level)
            if isinstance(null, SteinLimitLaw)
            else critical_value(self.null_distribution_, level)
        )
        self.reject_ = self.pvalue_ <= level
        self.estimator_, fits = run.fit(self._estimator())
        self.s_ = self.estimator_.s_
        self.n_samples_, self.n_excluded_ = self.estimator_.n_samples_, self.estimator_.n_excluded_
        self.n_features_in_ = 1
        self._warnings = self.estimator_._warnings
        # Kept apart from the parameters, which set_params may change before a summary is asked for.
        self._record: dict[str, Any] = {
            "title": self._title(),
            "method": method,
            "significance": level,
            "objection": self._objection(fits) if self.reject_ else None,
        }


def check_test(name: str, test: Any) -> GoodnessOfFitTest:
    return check_instance(name, test, GoodnessOfFitTest, "SteinZetaTest()")


def strongest_evidence(test: GoodnessOfFitTest, X: Any, y: None = None) -> float:
    """A scikit-learn scorer: -log of the p-value on X, so that higher means stronger evidence.

    A p-value that `GridSearchCV` picks with it is not valid. `GridSearchTest` gives one that is.
    """
    return float(-np.log(max(test.score(X), np.finfo(float).tiny)))
