"""One test on rising candidate thresholds."""

import math
from collections.abc import Callable
from dataclasses import replace
from functools import partial
from typing import TYPE_CHECKING, Any, Self

import numpy as np
from sklearn.utils.validation import check_is_fitted

from zetastein._typing import Seed
from zetastein.base import OneColumnEstimator
from zetastein.estimators.closeness import usual_range
from zetastein.estimators.description import free_exponent, name_of_distribution
from zetastein.estimators.fit import Fit, TooFewBinsError
from zetastein.exceptions import InputError, warn
from zetastein.gof.base import GoodnessOfFitTest, check_test
from zetastein.gof.omnibus_test import OmnibusZetaTest
from zetastein.gof.run import clear_of_the_start, from_threshold, run_test
from zetastein.gof.statistic import Criterion
from zetastein.parallel import Workers
from zetastein.plotting.profile import profile_figure
from zetastein.plotting.style import Axes
from zetastein.resampling.bootstrap import Resampler, SequentialBootstrap
from zetastein.resampling.outcome import Outcome
from zetastein.sample.table import FrequencyTable
from zetastein.sample.validation import as_table
from zetastein.studies.tails.summary import ProfileSummary
from zetastein.studies.tails.thresholds import candidate_thresholds
from zetastein.wording.notices import distinct, notice

if TYPE_CHECKING:
    from matplotlib.figure import Figure

_LEAST_TAIL = 10

# So many resamples lie beyond the critical value.
_BEYOND_THE_CRITICAL_VALUE = 25


def resamples_for(level: float) -> int:
    """The most for each threshold. There are dozens, and only their verdicts count.

    A test keeps its level with any number, and loses little power with this one.
    """
    return math.ceil(_BEYOND_THE_CRITICAL_VALUE / min(level, 0.05)) - 1


class TailProfile(OneColumnEstimator):
    """How far down a Zeta tail can reach, with a confidence that holds whatever lies below it.

    Parameters
    ----------
    test : GoodnessOfFitTest, optional
        None means `OmnibusZetaTest()`. The thresholds begin at its estimator's xmin, which must not
        be searched, and its level sets the confidence. Its resampler sets the workers and the
        progress bar; None there means `SequentialBootstrap(499)`, or more for a level below 5%.
    random_state : int, Generator, RandomState or SeedSequence, optional
        Seeds a resampler that has no seed of its own.

    Attributes
    ----------
    results_ : dict
        Ready for `pandas.DataFrame`, with a row for each threshold: "xmin", "n_tail", "s", its 95%
        confidence interval from "s_low" to "s_high", "statistic", "pvalue", "reject",
        "n_resamples", "pvalue_is_bound" and "design_effect". A family with no s has its own
        parameters there.
    lowest_xmin_ : int
        Among the thresholds from the first one tried, no Zeta tail begins below this. It is a
        bound, not an estimate. If the first is not rejected it is that one, and claims nothing.
    largest_tail_ : int
        The observations from there on: the most that can follow the distribution.

    Notes
    -----
    Each threshold leaves the top 85% of the tail before, as `Top` takes it, down to about ten
    observations. A Zeta tail from a is also one from a + 1. So up to the first threshold that is
    not rejected this is a fixed-sequence test, and needs no correction. If b is the last one
    rejected before it, `lowest_xmin_` is b + 1; in grouped data, the start of the next bin. The
    procedure is ours.

    References
    ----------
    Marcus, Peritz and Gabriel (1976), On closed testing procedures with special reference to
    ordered analysis of variance.

    Examples
    --------
    >>> import zetastein as zs
    >>> tail = zs.Zeta(2.5, xmin=10).rvs(300, random_state=0)
    >>> x = sorted([*range(1, 10)] * 80 + [*tail])
    >>> zs.TailProfile(random_state=0).fit(x).lowest_xmin_ <= 10
    True
    """

    def __init__(self, test: GoodnessOfFitTest | None = None, *, random_state: Seed = None) -> None:
        self.test = test
        self.random_state = random_state

    def fit(self, X: Any, y: None = None, sample_weight: Any = None) -> Self:
        """Test every candidate threshold.

        Parameters
        ----------
        X, y, sample_weight
            As for any test.

        Returns
        -------
        self
        """
        table = as_table(X, sample_weight, y)
        test = OmnibusZetaTest() if self.test is None else check_test("test", self.test)
        level, criterion = test.get_significance(), test.make_statistic(table.grouped)
        resampler = test.make_resampler(
            SequentialBootstrap(resamples_for(level)), self.random_state
        )
        if criterion.estimator.make_support().searches_lower:
            raise InputError(
                "A tail profile chooses its own thresholds, so its test must not search for one. "
                "Leave out xmin, or give the least threshold to try."
            )
        start = criterion.estimator.fit_table(table)
        thresholds = candidate_thresholds(start.tail, start.distribution.xmin, _LEAST_TAIL)
        test_from = partial(_test_from, criterion, level, table, thresholds[0])
        results = _test_each(test_from, resampler, thresholds)
        self._summary = _summarise(results, start)
        self.results_ = {
            key: np.array([row[key] for row in self._summary.results])
            for key in self._summary.results[0]
        }
        self.lowest_xmin_, self.largest_tail_ = (
            self._summary.lowest_xmin,
            self._summary.largest_tail,
        )
        self.record_input(X)
        warn(*self._summary.notes)
        return self

    def summary(self, all_rows: bool = False) -> ProfileSummary:
        """The table and the bound in words.

        Parameters
        ----------
        all_rows : bool, default=False
            Print every threshold. Otherwise a long table is thinned to fit one screen.

        Returns
        -------
        ProfileSummary
            It prints, shows in a notebook, and has `conclusion` and `to_dict()`.
        """
        check_is_fitted(self)
        return replace(self._summary, all_rows=all_rows)

    def plot(self) -> "Figure":
        """The exponent and the p-value against the threshold. Needs matplotlib.

        Returns
        -------
        matplotlib.figure.Figure
        """
        return draw_profile(self)

    def set_params(self, **params: Any) -> Self:
        """As in scikit-learn; `test__…` also works on the default test.

        Parameters
        ----------
        **params

        Returns
        -------
        self
        """
        test = params.get("test", self.test)
        if test is None and any(key.startswith("test__") for key in params):
            test = params["test"] = OmnibusZetaTest()
        tunes_resampler = any(key.startswith("test__resampler__") for key in params)
        if tunes_resampler and params.get("test__resampler", getattr(test, "resampler", 0)) is None:
            level = params.get("test__significance", getattr(test, "significance", None))
            params["test__resampler"] = SequentialBootstrap(resamples_for(level or 0.05))
        return super().set_params(**params)


def draw_profile(profile: TailProfile, beside: Callable[[Axes], Any] | None = None) -> "Figure":
    """`beside` draws one more plot, in front of the others."""
    summary = profile.summary()
    title = f"{summary.test} of a {summary.law}"
    figures = summary.parameters, summary.significance, summary.lowest_xmin
    return profile_figure(profile.results_, *figures, title, beside)


def _test_each(
    test_from: Callable[[Resampler, int], Outcome | None],
    resampler: Resampler,
    thresholds: list[int],
) -> list[Outcome]:
    """The bound settles the lowest thresholds of a large sample at once. Workers share the rest."""
    # The first threshold that needs resamples costs the most, so it has all workers to itself.
    results = []
    for xmin in thresholds:
        results.append(result := test_from(resampler, xmin))
        if not (result and result.pvalue_is_bound):
            break
    alone, rest = resampler.with_settings(n_jobs=1, progress=False), thresholds[len(results) :]
    n_jobs = resampler.n_jobs if resampler.resampler_tags().n_resamples else 1
    with Workers(n_jobs, resampler.progress, len(thresholds), "thresholds") as workers:
        workers.count_as_done(len(results))
        results += workers.map(partial(test_from, alone), rest, [1] * len(rest))
    return list(filter(None, results))


def _test_from(
    criterion: Criterion,
    level: float,
    table: FrequencyTable,
    lowest: int,
    resampler: Resampler,
    xmin: int,
) -> Outcome | None:
    try:
        return run_test(
            *from_threshold(criterion, resampler, xmin, xmin), level, table, explain=False
        )
    except TooFewBinsError:
        if xmin == lowest:
            raise
        return None


def _summarise(results: list[Outcome], start: Fit) -> ProfileSummary:
    passed = next((i for i, result in enumerate(results) if not result.reject), len(results))
    table, distribution, lowest = start.table, start.distribution, start.distribution.xmin
    if passed:
        lowest = int(table.cells.start_from(results[passed - 1].fit.distribution.xmin + 1))
    notes: list[str] = [*start.warnings]
    if any((each.most_resamples or np.inf) + 1 < 1 / each.significance for each in results):
        notes.append(notice("few-resamples.tail"))
    if passed < len(results):
        notes += results[passed].warnings
    return ProfileSummary(
        test=results[0].title,
        law=name_of_distribution(start),
        resampler=results[0].resampler,
        significance=results[0].significance,
        n=start.tail.n,
        n_excluded=table.n - start.tail.n,
        xmax=distribution.xmax,
        grouped=table.grouped,
        results=[_row(result) for result in results],
        lowest_xmin=lowest,
        largest_tail=start.tail.between(lowest).n,
        estimate=_estimate(results[passed].fit) if passed < len(results) else None,
        notes=[*distinct(notes)],
        parameters=list(start.family.leading),
        own_family=not isinstance(start.estimator.family, str),
        range=usual_range(table) if passed and start.estimator.family == "zeta" else None,
        dependence=table.kind_of_dependence,
        n_unread=table.provenance.n_unread,
    )


def _parameters(fit: Fit) -> dict[str, Any]:
    """Beside a fixed exponent, it is the fitted one that is of interest."""
    shown = (free_exponent(fit) if fit.tags.fixed else None) or fit
    row: dict[str, Any] = {"xmin": shown.distribution.xmin, "n_tail": shown.tail.n}
    for name in shown.family.leading:
        low, high = shown.interval(name=name)
        row |= {name: shown.params[name], f"{name}_low": low, f"{name}_high": high}
    return row


def _row(result: Outcome) -> dict[str, Any]:
    return _parameters(result.fit) | {
        "statistic": result.statistic,
        "pvalue": result.pvalue,
        "reject": result.reject,
        "n_resamples": 0 if result.resamples is None else result.resamples.size,
        "pvalue_is_bound": result.pvalue_is_bound,
        "design_effect": result.fit.effects.test.size,
    }


def _estimate(first_passed: Fit) -> dict[str, Any] | None:
    """s on the top 70% of the first tail that passes, which may still hold some of the body."""
    xmin = clear_of_the_start(first_passed)
    if first_passed.tail.between(xmin).n < 2:
        return None
    try:
        return _parameters(first_passed.estimator.starting_at(xmin).fit_table(first_passed.table))
    except TooFewBinsError:
        return None
