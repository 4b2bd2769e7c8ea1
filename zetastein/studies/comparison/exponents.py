"""Whether several Zeta samples share an exponent."""

import math
from collections.abc import Callable, Mapping, Sequence
from contextlib import suppress
from dataclasses import dataclass, replace
from typing import Any

import numpy as np
from scipy import special
from sklearn.base import clone

from zetastein._typing import Array, Seed
from zetastein.estimators.estimator import MLE, Estimator
from zetastein.estimators.fit import Fit
from zetastein.estimators.uncertainty import USUAL_CONFIDENCE, normal_interval, refit
from zetastein.exceptions import (
    InputError,
    TooFewError,
    errors_placed,
    message_of,
    notices_heard,
    warn,
)
from zetastein.families.core.distributions import FittedBatch
from zetastein.families.core.samplers import Sampler, sampler_like
from zetastein.families.lerch.score_equation import score_and_curvature, solve_score
from zetastein.families.registry import family_of
from zetastein.gof.discrepancy import largest_departure
from zetastein.gof.omnibus_test import OmnibusZetaTest
from zetastein.gof.run import run_test
from zetastein.parallel import replicate
from zetastein.progress import Progress
from zetastein.resampling.bootstrap import SequentialBootstrap
from zetastein.resampling.pvalues import SimulatedNull
from zetastein.sample.checks import check_choice, check_probability, check_whole, seed_sequence
from zetastein.sample.table import Batch, FrequencyTable
from zetastein.sample.validation import as_table
from zetastein.studies.comparison.compare import zeta_by_likelihood
from zetastein.studies.comparison.exponents_result import ExponentComparison
from zetastein.studies.comparison.tail_exponents import at_one_depth, pool_tails
from zetastein.studies.tails.candidate_tails import LEAST_TAIL
from zetastein.studies.tails.exponent import TailExponent
from zetastein.studies.tails.exponent_summary import verdict_text
from zetastein.wording.notices import Notice, notice, placed
from zetastein.wording.numbers import LEAST_PVALUE, p_equals
from zetastein.wording.text import join, quote, say

METHODS = ("auto", "bootstrap", "chi-square")
# χ² serves once every sample has this many observations beside its commonest value or bin.
_LARGE = 200
# A true distribution has a place with such evidence in about one sample in a thousand.
_PLAINLY_NOT_ZETA = 22.0

# The samples share this chance that the test of their fit warns of a true model. Each has a level
# that so many resamples can reach.
_FALSE_ALARMS, _LEAST_LEVEL, _CHECKS = 0.01, 0.002, 1999
# Equal samples give a statistic below this, which is rounding error and must not be ranked.
_ROUNDING = 1e-9
# Without an upper end s must exceed 1, and the search starts safely above that.
_LEAST_START = 1.1


def compare_exponents(
    samples: Sequence[Any] | Mapping[Any, Any],
    *,
    estimator: Estimator
    | TailExponent
    | Sequence[Estimator]
    | Mapping[Any, Estimator]
    | None = None,
    significance: float = 0.05,
    method: str = "auto",
    n_resamples: int = 9999,
    n_jobs: int | None = None,
    random_state: Seed = None,
    progress: Progress = "auto",
) -> ExponentComparison:
    """Test whether two or more independent samples share an exponent.

    By default it assumes that each sample is Zeta on its support, and warns when that is rejected,
    or when a support was searched. For real counts, whose scales differ, give a `TailExponent`. A
    sample that is too small to fit is left out, with a warning.

    Parameters
    ----------
    samples : sequence or mapping
        Each is an array of observations, a pair (values, counts), `Counts`, `Grouped`, `Ordered`
        or `Clustered`. A mapping names them.
    estimator : TailExponent, or Estimator, or one for each sample, optional
        `TailExponent()` compares the same top share of each sample, with its own scale, by χ². An
        estimator sets the supports, as in `MLE(xmin=Top(0.1))`; None means `MLE()`. The exponents
        are always fitted by maximum likelihood.
    significance : float, default=0.05
    method : {"auto", "bootstrap", "chi-square"}, default="auto"
        "auto" takes χ² if every sample has 200 observations beside its commonest value or bin.
    n_resamples, n_jobs, random_state, progress
        As for `ParametricBootstrap`.

    Returns
    -------
    ExponentComparison

    Notes
    -----
    The statistic is 2 (Σ ℓ_i(ŝ_i) - Σ ℓ_i(ŝ)), where ŝ is the pooled estimate and each sample keeps
    its own support. For large samples it is χ² with one degree of freedom fewer than there are
    samples. The bootstrap draws every sample again from the pooled exponent. When to switch between
    the two is our choice. The ℓ_i of a series or of clusters is divided by its design effect.

    References
    ----------
    Wilks (1938), The large-sample distribution of the likelihood ratio for testing composite
    hypotheses.

    Examples
    --------
    >>> import zetastein as zs
    >>> samples = {s: zs.Zeta(s).rvs(1000, random_state=0) for s in (1.8, 2.2)}
    >>> zs.compare_exponents(samples).reject
    True
    """
    level = check_probability("significance", significance)
    total, seed = check_whole("n_resamples", n_resamples), seed_sequence(random_state)
    check_choice("method", method, METHODS)
    named = _named(samples)
    if isinstance(estimator, TailExponent):
        if method == "bootstrap":
            raise InputError(
                say("Tails are compared by chi-square. Leave out `method='bootstrap'`.")
            )
        return _compare_tails(named, estimator, level)
    given = _estimator_of_each(named, estimator)
    fitted, notes = _fit_each(named, lambda name, table: _fit_zeta(given[name], table, len(named)))
    own = [each.get_fit().as_batch for each in fitted.values()]
    effects = [each.get_fit().effects.estimate.at(1 - USUAL_CONFIDENCE) for each in fitted.values()]
    (pooled,), (statistic,) = _pool(own, [1] * len(own))
    if max(effects) > 1:
        (statistic,) = _pool(own, effects)[1]
    shared = [
        FittedBatch(fits.batch, replace(fits.distributions, s=np.array([pooled]))) for fits in own
    ]
    chi_square = pvalue = max(float(special.chdtrc(len(own) - 1, statistic)), LEAST_PVALUE)
    spare = [fits.batch.n[0] - fits.batch.counts.max() for fits in own]
    large = all(n >= _LARGE * effect for n, effect in zip(spare, effects, strict=True))
    simulated = math.isfinite(pooled) and (
        method == "bootstrap" or (method == "auto" and not large)
    )
    if simulated:
        source = _EachSample([*map(_sampler, shared, effects)])
        null = replicate(source, source.statistic, total, seed, n_jobs=n_jobs, progress=progress)
        pvalue = SimulatedNull(null).sf(statistic)
    warn(*notes)
    return ExponentComparison(
        statistic=float(statistic),
        pvalue=pvalue,
        chi_square_pvalue=chi_square,
        n_resamples=total if simulated else None,
        significance=level,
        pooled_s=float(pooled),
        pooled_interval=_pooled_interval(shared, effects),
        estimators=fitted,
        notes=notes,
        left_out=[name for name in named if name not in fitted],
    )


def _named(samples: Any) -> dict[Any, Any]:
    if not isinstance(samples, Mapping | Sequence) or isinstance(samples, str) or len(samples) < 2:
        raise InputError(
            "samples must be a list or a mapping of two or more samples, such as [x, y] or "
            "{'before': x, 'after': y}."
        )
    return dict(samples if isinstance(samples, Mapping) else enumerate(samples))


def _compare_tails(
    samples: dict[Any, Any], estimator: TailExponent, level: float
) -> ExponentComparison:
    own, notes = _fit_each(samples, lambda name, table: _fit_tail(estimator, table))
    fitted = dict(zip(own, at_one_depth(*map(list, zip(*own.values(), strict=True))), strict=True))
    statistic, pooled, interval = pool_tails([each.get_fit() for each in fitted.values()])
    pvalue = max(float(special.chdtrc(len(fitted) - 1, statistic)), LEAST_PVALUE)
    warn(*notes)
    left_out = [name for name in samples if name not in fitted]
    return ExponentComparison(
        statistic, pvalue, pvalue, None, level, pooled, interval, fitted, notes, left_out
    )


def _estimator_of_each(samples: dict[Any, Any], estimator: Any) -> dict[Any, Any]:
    if not isinstance(estimator, Mapping | Sequence):
        return dict.fromkeys(samples, estimator)
    by_name = isinstance(estimator, Mapping)
    if len(estimator) != len(samples) or (
        by_name and any(name not in estimator for name in samples)
    ):
        raise InputError(f"Give one estimator for all samples, or one for each of {list(samples)}.")
    return dict(estimator if by_name else zip(samples, estimator, strict=True))


def _fit_each(
    samples: dict[Any, Any], fit: Callable[[Any, FrequencyTable], tuple[Any, list[Notice]]]
) -> tuple[dict[Any, Any], list[str]]:
    """The fitted estimators of the samples that are large enough, and all notices."""
    fitted, notes, first_refusal = {}, list[str](), None
    for name, sample in samples.items():
        is_pair = isinstance(sample, tuple) and len(sample) == 2 and np.ndim(sample[0]) == 1
        place = f"Sample {quote(name)}"
        with errors_placed(place):
            table = as_table(*(sample if is_pair else (sample, None)))
            try:
                fitted[name], found = fit(name, table)
            except TooFewError as error:
                found = [notice("sample-left-out", cause=message_of(error))]
                first_refusal = first_refusal or join(": ", [place, message_of(error)])
        notes += [placed(each, place) for each in found]
    if len(fitted) < 2:
        raise InputError(say("{} That leaves fewer than two samples to compare.", first_refusal))
    return fitted, notes


def _fit_zeta(
    estimator: Estimator | None, table: FrequencyTable, n_samples: int
) -> tuple[MLE, list[Notice]]:
    zeta = zeta_by_likelihood(estimator, "compare_exponents compares Zeta distributions")
    fit = clone(zeta).fit_table(table)
    if fit.distribution.xmin == fit.distribution.xmax:
        raise InputError("A support of one value shows nothing of the exponent. Widen it.")
    searched = [notice("searched-support")] if fit.support.searched else []
    return zeta.adopt_fit(fit), [*fit.warnings, *searched, *_misfit(fit, n_samples)]


def _misfit(fit: Fit, n_samples: int) -> list[Notice]:
    """A gross one has a place to name. Any other takes the omnibus test."""
    if fit.degenerate:
        return []
    place = largest_departure(fit.as_batch, fit.effects.test.size)
    if place.evidence > _PLAINLY_NOT_ZETA:
        return [notice("not-zeta", finding=place.finding)]
    test = OmnibusZetaTest(estimator=MLE(xmin=fit.distribution.xmin, xmax=fit.distribution.xmax))
    level, resampler = (
        max(_FALSE_ALARMS / n_samples, _LEAST_LEVEL),
        SequentialBootstrap(_CHECKS, random_state=0),
    )
    with suppress(TooFewError):
        found = run_test(
            test.make_statistic(fit.table.grouped), resampler, level, fit.table, explain=False
        )
        if found.reject:
            return [
                notice("not-zeta.rejected", pvalue=p_equals(found.pvalue, 2, found.pvalue_is_bound))
            ]
    return []


def _fit_tail(
    estimator: TailExponent, table: FrequencyTable
) -> tuple[tuple[TailExponent, FrequencyTable], list[Notice]]:
    with notices_heard() as heard:
        tail = clone(estimator).fit(table)
    if not tail.get_fits() or tail.n_tail_ < LEAST_TAIL:
        raise TooFewError(f"A tail takes {LEAST_TAIL} observations, with several distinct values.")
    if tail.verdict_ in ("bends", "light"):
        heard.append(notice("no-exponent", verdict=verdict_text(tail.summary())))
    return (tail, table), heard


def _pool(own: list[FittedBatch], effects: Sequence[float]) -> tuple[Array, Array]:
    """Row by row: the pooled exponent and the statistic, given each sample's own fits.

    Each sample's log-likelihood is divided by its design effect.
    """

    def total(terms: list[Any]) -> Array:
        return np.sum([np.divide(*pair) for pair in zip(terms, effects, strict=True)], axis=0)

    exponents = np.array([fits.distributions.s for fits in own])
    bounded = all(fits.distributions.bounded for fits in own)
    # Where all lie on the same end, so does the pool.
    pooled, statistic = exponents[0].copy(), np.zeros(exponents.shape[1])
    rows = np.flatnonzero(~(np.isinf(pooled) & (exponents == pooled).all(axis=0)))
    if not rows.size:
        return pooled, statistic

    def at(s: Array, which: Array) -> list[FittedBatch]:
        return [
            FittedBatch(f.batch.take(rows[which]), replace(f.distributions.take(rows[which]), s=s))
            for f in own
        ]

    finite = np.isfinite(exponents[:, rows])
    start = np.where(finite, exponents[:, rows], 2).mean(axis=0)
    pooled[rows] = solve_score(
        lambda s, which: total([score_and_curvature(fits) for fits in at(s, which)]),
        start if bounded else np.maximum(start, _LEAST_START),
        bounded,
    )
    apart = total([fits.log_likelihood()[rows] for fits in own])
    together = total([fits.log_likelihood() for fits in at(pooled[rows], np.arange(rows.size))])
    statistic[rows] = 2 * (apart - together)
    return pooled, np.where(statistic > _ROUNDING, statistic, 0)


def _pooled_interval(shared: list[FittedBatch], effects: list[float]) -> tuple[float, float]:
    s = float(shared[0].distributions.s[0])
    least = -math.inf if all(fits.distributions.bounded for fits in shared) else 1.0
    if math.isinf(s):
        return least, math.inf
    information = np.array([family_of("zeta").standard_errors(fits)["s"] ** -2 for fits in shared])
    error = math.sqrt(information @ effects) / float(information.sum())
    low, high = normal_interval(s, error, USUAL_CONFIDENCE)
    return max(low, least), high


def _sampler(fits: FittedBatch, effect: float) -> Sampler:
    """Of as many independent observations as the sample is worth."""
    n = fits.batch.n if effect == 1 else np.maximum(fits.batch.n // effect, 2).astype(np.int64)
    return replace(sampler_like(fits.batch, fits.distributions), n=n)


@dataclass(frozen=True)
class _EachSample:
    """Draws every sample again, from the pooled exponent."""

    samplers: list[Sampler]

    @property
    def width(self) -> float:
        return sum(sampler.width for sampler in self.samplers)

    def draw_batch(self, size: int, rng: np.random.Generator) -> list[Batch]:
        return [sampler.draw_batch(size, rng) for sampler in self.samplers]

    def statistic(self, batches: list[Batch]) -> Array:
        pairs = zip(self.samplers, batches, strict=True)
        own = [
            refit(family_of("zeta").fit, sampler.distributions, batch) for sampler, batch in pairs
        ]
        return _pool(own, [1] * len(own))[1]
