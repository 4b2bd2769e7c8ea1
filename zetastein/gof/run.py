"""The way of one test: fit, statistic, null distribution, p-value."""

import math
from collections.abc import Callable
from contextlib import suppress
from dataclasses import replace

import numpy as np

from zetastein._typing import Array
from zetastein.estimators.estimator import Estimator
from zetastein.estimators.fit import Fit, TooFewBinsError
from zetastein.estimators.support import Top, top_thresholds
from zetastein.exceptions import InputError
from zetastein.gof import cautions
from zetastein.gof.discrepancy import largest_departure
from zetastein.gof.early import SETTLES, StoppingRule
from zetastein.gof.statistic import Criterion, Scorer, Statistic, split
from zetastein.parallel import child_seed
from zetastein.resampling.bootstrap import Resampler
from zetastein.resampling.null_model import NullModel
from zetastein.resampling.outcome import FollowUp, Outcome
from zetastein.resampling.pvalues import Null, SimulatedNull
from zetastein.sample.checks import LARGEST_EXACT, seed_sequence
from zetastein.sample.table import FrequencyTable
from zetastein.wording.notices import distinct
from zetastein.wording.numbers import LEAST_PVALUE
from zetastein.wording.text import say

# The part of a searched tail that lies clear of a start that was found too low.
CLEAR_OF_THE_START = Top(0.7)
# About one true sample in ten has a place with this much evidence. Below it none is named.
_PLACE_WORTH_NAMING = 10.0

# Runs on other thresholds take seeds from a branch that no batch of resamples reaches.
_OTHER_RUNS = 2**32 - 1


def run_test(
    criterion: Criterion,
    resampler: Resampler,
    level: float,
    table: FrequencyTable,
    *,
    n_tests: int = 1,
    explain: bool = True,
) -> Outcome:
    """Test one sample. Its p-value will be adjusted for `n_tests`.

    Without `explain` a rejection gets no place and no second test, and one by the bound no
    resamples.
    """
    scorer, fit_by, tags = Scorer(criterion.singles), _fits_of(table), resampler.resampler_tags()
    fit, name = fit_by(criterion.estimator), type(resampler).__name__
    check_testable(fit, scorer)
    rule = StoppingRule()
    if tags.sequential:
        # The bound is one for draws from the fitted distribution, which a user's own may not be.
        bounded = None if tags.draw_tail else fit
        rule = StoppingRule.of(criterion, tags.n_resamples, level, n_tests, bounded)
    if rule.bound and not explain:
        figures = -math.log(rule.bound), rule.bound, -math.log(SETTLES), level
        null = SimulatedNull(np.empty(0))
        return Outcome(criterion.title, *figures, null, name, fit, None, pvalue_is_bound=True)

    observed = scorer.evaluate([fit_by(each).as_batch for each in scorer.estimators])
    source, warnings = fit_by(criterion.estimator.for_resampling()), []
    if tags.n_resamples:
        model = NullModel.of_fit(source, scorer.keeps_largest)
        pooled = resampler.simulate_null(scorer, observed[0], model, rule.looks, rule.is_enough)
        result = _ranked(criterion, name, level, fit_by, pooled)
    else:
        effect = fit.effects.test.size
        limit = resampler.limit_distribution(criterion, fit.as_batch.distributions, effect)
        result = _ranked(criterion, name, level, fit_by, observed, limit)
        warnings = cautions.small_sample_warning(fit.distribution, round(fit.tail.n / effect))

    if bound := rule.bound:
        result = replace(result, statistic=-math.log(bound), pvalue=bound, pvalue_is_bound=True)
    if result.reject and explain:
        result = _explained(criterion, resampler, result)
    return replace(
        result,
        warnings=(*result.warnings, *warnings, *cautions.warnings(result, scorer)),
        notes=(
            *criterion.notes,
            *cautions.resampling_notes(fit, source, scorer),
            *cautions.too_coarse(result),
        ),
        caveat=cautions.short_tail(result),
        most_resamples=tags.n_resamples or None,
    )


def from_threshold(
    criterion: Criterion, resampler: Resampler, xmin: int, branch: int
) -> tuple[Criterion, Resampler]:
    """The same test with a fixed threshold, and with resamples of its own."""
    seed = child_seed(seed_sequence(resampler.random_state), _OTHER_RUNS, branch)
    moved = criterion.refitted(lambda estimator: estimator.starting_at(xmin))
    return moved, resampler.with_settings(random_state=seed)


def _explained(criterion: Criterion, resampler: Resampler, result: Outcome) -> Outcome:
    """A rejection with its place, and with the second test that a search or a fixed s needs."""
    fit, confirmation, shape = result.fit, None, None
    if fit.support.searches_lower:
        xmin = clear_of_the_start(fit)
        confirmation = _follow_up(*from_threshold(criterion, resampler, xmin, 0), result, xmin)
    if fit.tags.fixed:
        free = criterion.refitted(Estimator.as_mle)
        shape = _follow_up(free, resampler, result, fit.distribution.xmin)
    place = largest_departure(fit.as_batch, fit.effects.test.size)
    departure = place.finding if place.evidence >= _PLACE_WORTH_NAMING else result.objection
    return replace(result, departure=departure, confirmation=confirmation, shape=shape)


def _follow_up(criterion: Criterion, resampler: Resampler, first: Outcome, xmin: int) -> FollowUp:
    if (n := first.fit.tail.between(xmin).n) > 1:
        with suppress(TooFewBinsError):
            again = run_test(
                criterion, resampler, first.significance, first.fit.table, explain=False
            )
            return FollowUp(xmin, n, again.pvalue, again.reject)
    return FollowUp(xmin, n, None, False)


def check_testable(fit: Fit, scorer: Scorer) -> None:
    """Grouped data need statistics that serve them, and more bins than the fit can meet."""
    for statistic in scorer.statistics:
        if statistic.needs_exact_values and fit.table.grouped:
            raise InputError(
                say(
                    "The {} needs exact values, and these data are in bins. Use "
                    "`OmnibusZetaTest`, `KSTest`, `HenzeCvMTest` or `ScanTest`.",
                    statistic.title,
                )
            )
    if fit.n_bins < fit.n_parameters + 2:
        raise TooFewBinsError(
            say(
                "Too few bins for a test: the support holds {}, which the fit meets exactly. It "
                "takes at least {}. Lower xmin, use finer bins, or state the exponent with "
                "`FixedExponent`.",
                fit.n_bins,
                fit.n_parameters + 2,
            )
        )


def _fits_of(table: FrequencyTable) -> Callable[[Estimator], Fit]:
    """Fits the table, once for equal estimators."""
    known: list[Fit] = []

    def fit_by(estimator: Estimator) -> Fit:
        for fit in known:
            if fit.estimator.fits_like(estimator):
                return fit
        known.append(estimator.fit_table(table))
        return known[-1]

    return fit_by


def _ranked(
    criterion: Criterion,
    resampler: str,
    level: float,
    fit_by: Callable[[Estimator], Fit],
    pooled: Array,
    limit: Null | None = None,
) -> Outcome:
    """The outcome of a test, or of one of its components."""
    fit = fit_by(criterion.estimator)
    scores = pooled.T if isinstance(criterion, Statistic) else criterion.evidence(pooled)
    statistics = scores.max(axis=0)
    null = limit or SimulatedNull(statistics[1:])
    pvalue = max(float(null.sf(statistics[0])), LEAST_PVALUE)
    components = [
        _ranked(component, resampler, level, fit_by, own)
        for component, own in split(criterion.components, pooled)
    ]
    objection: str | None
    if isinstance(criterion, Statistic):
        objection = criterion.discrepancy(fit.as_batch) if pvalue <= level else None
    else:
        objection = min(components, key=lambda component: component.pvalue).objection
    warnings = [*fit.warnings, *(text for component in components for text in component.warnings)]
    return Outcome(
        title=criterion.title,
        statistic=float(statistics[0]),
        pvalue=pvalue,
        critical_value=null.critical_value(level),
        significance=level,
        null=null,
        resampler=resampler,
        fit=fit,
        objection=objection,
        warnings=tuple(distinct(warnings)),
        process=criterion.process,
        components=tuple(components),
        adjusted_pvalues=tuple(map(null.sf, scores[:, 0])) if components else (),
    )


def clear_of_the_start(fit: Fit) -> int:
    """The threshold of the top 70% of a fit's tail."""
    return int(min(top_thresholds(CLEAR_OF_THE_START, fit.as_batch.batch, 1)[0], LARGEST_EXACT))
