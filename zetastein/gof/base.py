"""The base class of tests."""

from collections.abc import Callable
from dataclasses import dataclass, replace
from typing import TYPE_CHECKING, Any, Self

import numpy as np
from sklearn.base import clone
from sklearn.utils.metadata_routing import MetadataRequest

from zetastein._typing import Array, Seed
from zetastein.base import set_params_on_defaults
from zetastein.estimators.description import describe
from zetastein.estimators.estimator import MLE, Estimator, check_estimator
from zetastein.exceptions import warn
from zetastein.families.core.distributions import FittedBatch
from zetastein.families.core.frozen import FrozenDistribution
from zetastein.families.registry import distribution_of
from zetastein.gof.discrepancy import far_from_fit
from zetastein.gof.run import check_testable, run_test
from zetastein.gof.statistic import Criterion, Scorer, Statistic
from zetastein.gof.summary import Summary, summarise
from zetastein.plotting import plot_panel
from zetastein.resampling.bootstrap import ParametricBootstrap, Resampler, check_resampler
from zetastein.resampling.outcome import Outcome, Tested
from zetastein.sample.checks import check_instance, check_probability, seed_sequence
from zetastein.sample.doubts import fold_notices
from zetastein.sample.table import Batch, FrequencyTable
from zetastein.sample.validation import as_table

if TYPE_CHECKING:
    from matplotlib.figure import Figure


class GoodnessOfFitTest(Tested):
    """Measures how far a sample is from its fitted distribution, and how unusual that distance is.

    To add a test, subclass this and write `sample_statistic`.

    Parameters
    ----------
    estimator : Estimator, optional
        Fits the distribution and sets its support. None means `MLE()`.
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
    confirmed_ : bool
        Rejected and, after a search for xmin, rejected again on the top 70% of the tail found, or
        on less where values tie.
    null_distribution_ : ndarray or SteinLimitLaw
        The resamples' statistics, or the limit distribution under `AsymptoticNull`.
    estimator_ : Estimator
        A fitted clone.
    params_ : dict
        The fitted parameters. `s_` is the exponent, if the family has one.
    design_effect_ : float
        How many observations of `Ordered` or `Clustered` data count as one in this test. 1 for a
        plain sample.
    n_samples_, n_excluded_ : int
        The observations inside and outside the support.

    Notes
    -----
    The null hypothesis is that the observations inside the support are draws from some distribution
    of the estimator's family, and independent unless they come as `Ordered` or `Clustered`. The
    p-value is P(T* ≥ T) for samples from the fitted one. A search for xmin can start just below the
    true tail and so reject too often. `confirmed_`, which is ours, guards against that unless the
    search starts far too low.

    References
    ----------
    Ebner and Hlubinka (2025), A goodness-of-fit test for the Zeta distribution with unknown
    parameter.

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
    significance: float | None = 0.05
    random_state: Seed = None

    estimator_: Estimator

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
        significance: float | None,
        random_state: Seed,
    ) -> None:
        self.estimator = estimator
        self.resampler = resampler
        self.significance = significance
        self.random_state = random_state

    def sample_statistic(
        self, values: Array, counts: Array, distribution: FrozenDistribution
    ) -> float:
        """The statistic of one sample: the method that a new test writes.

        Samples that lie wholly on one end of the support are fitted exactly, score 0, and are not
        passed here.

        Parameters
        ----------
        values, counts : ndarray
            The frequency table inside the support. The values are floats, in rising order.
        distribution : Zeta, Lerch, or a distribution with their methods
            The fitted distribution.

        Returns
        -------
        float
            Large when the sample fits badly.
        """
        batch = Batch.of(as_table(values, counts))
        return float(self._statistic()(FittedBatch(batch, distribution.as_batch()))[0])

    def fit(self, X: Any, y: None = None, sample_weight: Any = None) -> Self:
        """Fit the distribution and test it.

        Parameters
        ----------
        X : array_like, Counts, Grouped, Ordered or Clustered
            One column of whole numbers, or a table that has its own counts.
        y : None
            Ignored, with a warning if you pass what may be counts.
        sample_weight : array_like of int, optional
            How often each value of X occurs.

        Returns
        -------
        self
        """
        result = self._fit(as_table(X, sample_weight, y))
        self.record_input(X)
        warn(*result.warnings)
        return self

    def statistic(self, X: Any, sample_weight: Any = None) -> float:
        """The statistic alone, with no resampling. The test itself is not changed.

        A combination of tests is the exception: its statistic needs the resamples.

        Parameters
        ----------
        X, sample_weight
            As for `fit`.

        Returns
        -------
        float
        """
        table = as_table(X, sample_weight)
        criterion = self.make_statistic(table.grouped)
        if criterion.components:
            return clone(self).fit(X, sample_weight=sample_weight).statistic_
        fit, scorer = criterion.estimator.fit_table(table), Scorer(criterion.singles)
        check_testable(fit, scorer)
        warn(*fit.warnings)
        return float(scorer.evaluate([fit.as_batch])[0, 0])

    def score(self, X: Any, y: None = None, sample_weight: Any = None) -> float:
        """The p-value of the same test run afresh on X.

        Parameters
        ----------
        X, y, sample_weight
            As for `fit`.

        Returns
        -------
        float
            Higher is a better fit.
        """
        if hasattr(self, "pvalue_"):
            warn(*fold_notices(X, as_table(X, sample_weight), self.get_outcome().fit.table))
        return clone(self).fit(X, y, sample_weight=sample_weight).pvalue_

    def summary(self) -> Summary:
        """The result in words and figures.

        Returns
        -------
        Summary
            It prints, shows as a table in a notebook, and has `conclusion` and `to_dict()`.
        """
        return self.make_summary()

    def plot(self) -> "Figure":
        """A panel of the plots that bear on this result. Needs matplotlib.

        Returns
        -------
        matplotlib.figure.Figure
        """
        return plot_panel(self)

    def set_params(self, **params: Any) -> Self:
        """As in scikit-learn; `estimator__…` and `resampler__…` also work on the defaults.

        Parameters
        ----------
        **params

        Returns
        -------
        self
        """
        return set_params_on_defaults(super().set_params, params, self._default)

    # For studies, pipelines and tests that combine others.

    def make_statistic(self, grouped: bool = False) -> Criterion:
        """What the test ranks, in exact values or in bins. It checks the parameters."""
        estimator = MLE() if self.estimator is None else clone(check_estimator(self.estimator))
        estimator.make_support()
        if type(self).sample_statistic is GoodnessOfFitTest.sample_statistic:
            statistic = self._statistic()
        else:
            formula, title = PerSample(clone(self).sample_statistic), type(self).__name__
            statistic = Statistic(title, formula, far_from_fit, is_distance=False, slow=True)
        return replace(statistic, estimator=estimator, test=self)

    def make_resampler(
        self, default: Resampler | None = None, random_state: Seed = None
    ) -> Resampler:
        """A copy of the test's own, or else of `default`, with its seed settled.

        That is the resampler's own seed, or else `random_state`, or else the test's.
        """
        given = self._setting("resampler")
        resampler = (default or ParametricBootstrap()) if given is None else check_resampler(given)
        resampler.resampler_tags()
        seeds = resampler.random_state, random_state, self._setting("random_state")
        seed = seed_sequence(next((seed for seed in seeds if seed is not None), None))
        return resampler.with_settings(random_state=seed)

    def get_significance(self) -> float:
        """The level, checked."""
        return check_probability("significance", self._setting("significance"))

    def fit_table(self, table: FrequencyTable, n_tests: int = 1) -> Outcome:
        """`fit`, leaving the warnings to a caller who will adjust the p-value for `n_tests`."""
        level, resampler = self.get_significance(), self.make_resampler()
        criterion = self.make_statistic(table.grouped)
        return self._adopt(criterion, run_test(criterion, resampler, level, table, n_tests=n_tests))

    def make_summary(
        self, count_search: bool = True, known_range: dict[str, Any] | None = None
    ) -> Summary:
        """`count_search=False` leaves out `search_interval`, which takes a short bootstrap.

        A caller who has the sample's usual range gives it, so that it is not found again.
        """
        result = self.get_outcome()
        return summarise(
            result, describe(self.estimator_, count_search), self._components_shown(), known_range
        )

    def _fit(self, table: FrequencyTable) -> Outcome:
        return self.fit_table(table)

    def _adopt(
        self, criterion: Criterion, result: Outcome, fitted: Estimator | None = None
    ) -> Outcome:
        """Give the test, and its components, their fitted attributes. Equal fits share
        `estimator_`."""
        if fitted is None or fitted.get_fit() is not result.fit:
            fitted = clone(criterion.estimator).adopt_fit(result.fit)
        self.adopt_outcome(result)
        self.estimator_ = fitted
        for component, own in zip(criterion.components, result.components, strict=True):
            component.test._adopt(component, own, fitted)
        self._adopt_components([component.test for component in criterion.components], result)
        return result

    def _statistic(self) -> Statistic:
        """What a built-in test writes: its statistic of batches, with its parameters checked."""
        raise NotImplementedError(
            f"{type(self).__name__} must define sample_statistic(values, counts, distribution)."
        )

    def _setting(self, name: str) -> Any:
        """The resampler, the level or the seed, which a test may take from another."""
        return getattr(self, name)

    def _default(self, name: str) -> Estimator | Resampler:
        """What None stands for as the estimator or the resampler."""
        return MLE() if name == "estimator" else ParametricBootstrap()

    def _adopt_components(self, components: list["GoodnessOfFitTest"], result: Outcome) -> None:
        """A combination sets the attributes that tell of its fitted components."""

    def _components_shown(self) -> list[tuple[str, Outcome, float]]:
        """For the summary: each component's title, its result, and its adjusted p-value."""
        return []


def check_test(name: str, test: Any) -> GoodnessOfFitTest:
    return check_instance(name, test, GoodnessOfFitTest, "SteinZetaTest()")


@dataclass(frozen=True)
class PerSample:
    """A user's function of one sample, made into a statistic of batches."""

    function: Callable[[Array, Array, FrozenDistribution], float]

    def __call__(self, fits: FittedBatch) -> Array:
        return np.array(
            [
                float(
                    self.function(*fits.batch.table(row), distribution_of(fits.distributions, row))
                )
                for row in range(len(fits.batch))
            ]
        )


def strongest_evidence(
    test: GoodnessOfFitTest, X: Any, y: None = None, sample_weight: Any = None
) -> float:
    """A scikit-learn scorer under which higher means stronger evidence against the distribution.

    Parameters
    ----------
    test : GoodnessOfFitTest
        Or a pipeline that ends in one.
    X, y, sample_weight
        As for the test's `fit`.

    Returns
    -------
    float

    Notes
    -----
    It is -log of the p-value on X. A p-value that `GridSearchCV` picks with it is not valid.
    `GridSearchTest` gives one that is.

    References
    ----------
    Westfall and Young (1993), Resampling-Based Multiple Testing, on why the least of several
    p-values is not one.

    Examples
    --------
    >>> import zetastein as zs
    >>> test = zs.KSTest(resampler=zs.ParametricBootstrap(99, random_state=0))
    >>> round(zs.strongest_evidence(test, range(1, 51)), 3)
    4.605
    """
    weights = {} if sample_weight is None else {"sample_weight": sample_weight}
    return float(-np.log(max(test.score(X, **weights), np.finfo(float).tiny)))


def _request_weights() -> MetadataRequest:
    request = MetadataRequest(owner="strongest_evidence")
    request.score.add_request(param="sample_weight", alias=True)
    return request


# With metadata routing on, this is how a scorer asks for the weights.
strongest_evidence.get_metadata_routing = _request_weights  # type: ignore[attr-defined]
