"""The test to reach for: several statistics with one p-value."""

import copy
from collections.abc import Callable, Sequence
from dataclasses import replace
from functools import partial
from typing import Any, Self, cast

import numpy as np
from sklearn.base import clone

from zetastein._typing import Seed
from zetastein.estimators.estimator import Estimator, check_estimator
from zetastein.exceptions import InputError
from zetastein.families.registry import family_of
from zetastein.gof.base import GoodnessOfFitTest, check_test
from zetastein.gof.ben import BENTest
from zetastein.gof.combination import combine, common_estimator, inherit
from zetastein.gof.curvature import CurvatureTest
from zetastein.gof.deferred_run import (
    NEED_RESAMPLES,
    DeferredRun,
    DeferredSummary,
    deferrable_pvalue,
)
from zetastein.gof.early_end import EarlyEndTest
from zetastein.gof.heavy_head import HeavyHeadTest
from zetastein.gof.henze import HenzeCvMTest
from zetastein.gof.likelihood_ratio import LikelihoodRatioTest
from zetastein.gof.run import run_test
from zetastein.gof.scan import ScanTest
from zetastein.gof.statistic import Criterion
from zetastein.gof.stein import SteinZetaTest
from zetastein.gof.summary import Summary
from zetastein.resampling.bootstrap import Resampler, SequentialBootstrap
from zetastein.resampling.outcome import Outcome
from zetastein.sample.checks import check_real, seed_sequence
from zetastein.sample.table import FrequencyTable
from zetastein.wording.notices import Notice, notice

# Each component with its weight. docs/power.md shows what each one adds.
DEFAULT_COMPONENTS: tuple[tuple[Callable[..., GoodnessOfFitTest], float], ...] = (
    (SteinZetaTest, 0.5),
    (EarlyEndTest, 4),
    (partial(CurvatureTest, "down"), 1),
    (HeavyHeadTest, 0.5),
    (BENTest, 0.5),
    (HenzeCvMTest, 2),
    (ScanTest, 2),
    (partial(CurvatureTest, "up"), 0.5),
)

_SETTINGS = ("n_resamples", "n_jobs", "random_state", "progress")


class OmnibusZetaTest(GoodnessOfFitTest):
    """A min-p combination of tests on shared resamples, which covers each one's blind spots.

    Parameters
    ----------
    tests : list of tests, optional
        The components. Those with no estimator take this test's; their resamplers, levels and seeds
        play no part. The default is in the Notes. Of grouped data only those that serve bins
        are asked.
    weights : sequence of float, optional
        One above 0 for each component: its share of the level. None means equal weights for your
        own `tests`, and those in the Notes for the default ones.
    estimator, resampler, significance, random_state
        As for `GoodnessOfFitTest`.

    Attributes
    ----------
    tests_ : list
        The fitted components, each with the p-value that it has alone.
    adjusted_pvalues_ : ndarray
        The components' p-values allowing for their number. The least is `pvalue_`, unless that is a
        bound. The other attributes are those of `GoodnessOfFitTest`.

    Notes
    -----
    Each component's statistic is ranked among the sample and its B resamples, which gives all B + 1
    a least value of p_j / w_j. The sample's is ranked among those. The statistic is -log of that
    least value, so it depends on B and on the seed: report the p-value. Under `SequentialBootstrap`
    a plain misfit is settled by a bound, and the statistic is then -log of the bound. Where the
    bound settles a sample whose `ParametricBootstrap` would take long, `fit` gives the least
    p-value at once. The resamples are then drawn when a figure that needs them is first read:
    `statistic_`, `critical_value_`, `null_distribution_`, the components, or the summary's
    `to_dict()`.

    The default components and weights are ours: `SteinZetaTest` (½), `EarlyEndTest` (4),
    `CurvatureTest("down")` (1), `HeavyHeadTest` (½), `BENTest` (½), `HenzeCvMTest` (2),
    `ScanTest` (2) and `CurvatureTest("up")` (½). With `FixedExponent` they are joined by the
    likelihood ratio for s, which weighs as much as all the others. The log-normal family fits a
    bend by itself, and goes without the two curvature tests.

    References
    ----------
    Westfall and Young (1993), Resampling-Based Multiple Testing.

    Examples
    --------
    >>> import zetastein as zs
    >>> x = zs.Zeta(1.5, xmax=100).rvs(500, random_state=0)
    >>> zs.OmnibusZetaTest(random_state=0).fit(x).summary().conclusion
    'A Zeta distribution is rejected at the 5% level: values of ... or more never occur...'
    """

    _deferred: DeferredRun | None = None

    def __init__(
        self,
        tests: Sequence[GoodnessOfFitTest] | None = None,
        *,
        weights: Sequence[float] | None = None,
        estimator: Estimator | None = None,
        resampler: Resampler | None = None,
        significance: float = 0.05,
        random_state: Seed = None,
    ) -> None:
        self._store(estimator, resampler, significance, random_state)
        self.tests = tests
        self.weights = weights

    def summary(self) -> Summary:
        """The result in words and figures.

        Returns
        -------
        Summary
            It prints, shows as a table in a notebook, and has `conclusion` and `to_dict()`.
        """
        summary = super().summary()
        if self._deferred is None:
            return summary
        return cast(Summary, DeferredSummary(summary, copy.copy(self)))

    def _fit(self, table: FrequencyTable) -> Outcome:
        """Where the bound settles a run that would be long, the rest of it waits to be asked
        for."""
        level, resampler = self.get_significance(), self.make_resampler()
        criterion, self._deferred = self.make_statistic(table.grouped), None
        if (least := deferrable_pvalue(criterion, resampler, level, table)) is None:
            return self._adopt(criterion, run_test(criterion, resampler, level, table))
        sequential = SequentialBootstrap(**{name: getattr(resampler, name) for name in _SETTINGS})
        early = run_test(criterion, sequential, level, table)
        early = self._adopt(
            criterion, replace(early, pvalue=least, resampler=type(resampler).__name__)
        )
        for name in NEED_RESAMPLES:
            delattr(self, name)
        self._deferred = DeferredRun(clone(self), seed_sequence(resampler.random_state), early)
        return early

    def finish_deferred(self, seed: np.random.SeedSequence, early: Outcome) -> Self:
        """Draw all the resamples of a run that the bound has settled as `early`."""
        table, resampler = early.fit.table, self.make_resampler().with_settings(random_state=seed)
        criterion = self.make_statistic(table.grouped)
        full = run_test(criterion, resampler, early.significance, table)
        # A p-value that has been read must not change. Where the resamples give a larger one, the
        # early one stands as the bound that it is.
        is_bound = full.pvalue != early.pvalue
        self._adopt(criterion, replace(full, pvalue=early.pvalue, pvalue_is_bound=is_bound))
        return self

    def __getattr__(self, name: str) -> Any:
        """Python asks this only for what the object lacks."""
        if name in NEED_RESAMPLES and self._deferred:
            finished, self._deferred = self._deferred.finished, None
            for key in (*NEED_RESAMPLES, "_result"):
                setattr(self, key, getattr(finished, key))
        return object.__getattribute__(self, name)

    def make_statistic(self, grouped: bool = False) -> Criterion:
        shared = None if self.estimator is None else clone(check_estimator(self.estimator))
        offered = [test.make_statistic(grouped) for test in self._tests(shared)]
        pairs = list(zip(offered, self._weights(len(offered)), strict=True))
        pairs, notes = _that_apply(pairs, grouped)
        components, weights = map(list, zip(*pairs, strict=True))
        if self.tests is None and shared is not None and shared.estimator_tags().fixed:
            components.append(LikelihoodRatioTest(estimator=shared).make_statistic(grouped))
            weights.append(sum(weights))
        estimator = common_estimator(components) if shared is None else shared
        whole = combine(self, "Omnibus test", estimator, components, weights, breaks_ties=True)
        return replace(whole, notes=notes, sees_all=self.tests is None)

    def _tests(self, shared: Estimator | None) -> list[GoodnessOfFitTest]:
        if self.tests is None:
            return [make(estimator=shared) for make, _ in DEFAULT_COMPONENTS]
        if not isinstance(self.tests, Sequence) or not self.tests:
            raise InputError(
                f"tests must be a list such as [SteinZetaTest(), KSTest()]; got {self.tests!r}."
            )
        return [inherit(check_test("Each of tests", test), shared) for test in self.tests]

    def _weights(self, components: int) -> list[float]:
        if self.weights is None:
            return (
                [weight for _, weight in DEFAULT_COMPONENTS]
                if self.tests is None
                else [1.0] * components
            )
        if np.shape(self.weights) != (components,):
            raise InputError(
                f"weights must have one number for each of the {components} tests; got "
                f"{self.weights!r}."
            )
        return [check_real("Each of weights", weight, above=0) for weight in self.weights]

    def _adopt_components(self, components: list[GoodnessOfFitTest], result: Outcome) -> None:
        self.tests_, self.adjusted_pvalues_ = components, np.array(result.adjusted_pvalues)

    def _components_shown(self) -> list[tuple[str, Outcome, float]]:
        result = self.get_outcome()
        pairs = zip(result.components, result.adjusted_pvalues, strict=True)
        return [(component.title, component, adjusted) for component, adjusted in pairs]


def _that_apply(
    pairs: list[tuple[Criterion, float]], grouped: bool
) -> tuple[list[tuple[Criterion, float]], tuple[Notice, ...]]:
    """The components, with their weights, that can judge this sample and family.

    If none can, all are kept, so that the first will say what it lacks.
    """
    for_bins = [pair for pair in pairs if _serves_bins(pair[0])]
    if grouped and 0 < len(for_bins) < len(pairs):
        titles = "; ".join(component.title for component, _ in for_bins)
        return for_bins, (notice("fewer-parts.classes", parts=titles),)
    with_power = [pair for pair in pairs if _has_power(pair[0])]
    if 0 < len(with_power) < len(pairs):
        return with_power, (notice("fewer-parts.bend"),)
    return pairs, ()


def _serves_bins(component: Criterion) -> bool:
    return not any(single.needs_exact_values for single in component.singles)


def _has_power(component: Criterion) -> bool:
    return not all(
        each.is_fitted_by(family_of(each.estimator.family).distributions)
        for each in component.singles
    )
