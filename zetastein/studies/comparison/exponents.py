"""Whether several Zeta samples share an exponent."""

import math
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from typing import Any

import numpy as np
from scipy import special
from sklearn.base import clone

from zetastein._typing import Array, Seed
from zetastein.estimators.estimator import Estimator
from zetastein.estimators.fit import Fit
from zetastein.estimators.uncertainty import USUAL_CONFIDENCE, normal_interval, refit
from zetastein.exceptions import InputError, errors_placed, warn
from zetastein.families.core.distributions import FittedBatch
from zetastein.families.core.samplers import Sampler, sampler_like
from zetastein.families.lerch.score_equation import score_and_curvature, solve_score
from zetastein.families.registry import family_of
from zetastein.gof.discrepancy import largest_departure
from zetastein.parallel import replicate
from zetastein.progress import Progress
from zetastein.resampling.pvalues import SimulatedNull
from zetastein.sample.checks import check_choice, check_probability, check_whole, seed_sequence
from zetastein.sample.table import Batch
from zetastein.sample.validation import as_table
from zetastein.studies.comparison.compare import zeta_by_likelihood
from zetastein.studies.comparison.exponents_result import ExponentComparison
from zetastein.wording.notices import Notice, notice, placed
from zetastein.wording.numbers import LEAST_PVALUE
from zetastein.wording.text import quote

METHODS = ("auto", "bootstrap", "chi-square")
# χ² serves once every sample has this many observations beside its commonest value or bin.
_LARGE = 200
# A true distribution has a place with such evidence in about one sample in a thousand.
_PLAINLY_NOT_ZETA = 22.0
# Equal samples give a statistic below this, which is rounding error and must not be ranked.
_ROUNDING = 1e-9
# Without an upper end s must exceed 1, and the search starts safely above that.
_LEAST_START = 1.1


def compare_exponents(
    samples: Sequence[Any] | Mapping[Any, Any],
    *,
    estimator: Estimator | Sequence[Estimator] | Mapping[Any, Estimator] | None = None,
    significance: float = 0.05,
    method: str = "auto",
    n_resamples: int = 9999,
    n_jobs: int | None = None,
    random_state: Seed = None,
    progress: Progress = "auto",
) -> ExponentComparison:
    """Test whether two or more independent samples share an exponent.

    It assumes that each sample is Zeta on its support, and warns when one plainly is not, or when
    a support was searched.

    Parameters
    ----------
    samples : sequence or mapping
        Each is an array of observations, a pair (values, counts), `Counts`, `Grouped`, `Ordered`
        or `Clustered`. A mapping names them.
    estimator : Estimator, or one for each sample, optional
        Sets the supports, as in `MLE(xmin=Top(0.1))`; None means `MLE()`. The exponents are always
        fitted by maximum likelihood.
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
    fitted, notes = _fit_each(_named(samples), estimator)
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
    )


def _named(samples: Any) -> dict[Any, Any]:
    if not isinstance(samples, Mapping | Sequence) or isinstance(samples, str) or len(samples) < 2:
        raise InputError(
            "samples must be a list or a mapping of two or more samples, such as [x, y] or "
            "{'before': x, 'after': y}."
        )
    return dict(samples if isinstance(samples, Mapping) else enumerate(samples))


def _fit_each(samples: dict[Any, Any], estimator: Any) -> tuple[dict[Any, Estimator], list[str]]:
    if isinstance(estimator, Mapping | Sequence):
        if len(estimator) != len(samples) or (
            isinstance(estimator, Mapping) and samples.keys() - estimator.keys()
        ):
            raise InputError(
                f"Give one estimator for all samples, or one for each of {list(samples)}."
            )
        given = (
            estimator
            if isinstance(estimator, Mapping)
            else dict(zip(samples, estimator, strict=True))
        )
    else:
        given = dict.fromkeys(samples, estimator)
    fitted, notes = {}, list[str]()
    for name, sample in samples.items():
        zeta = zeta_by_likelihood(given[name], "compare_exponents compares Zeta distributions")
        is_pair = isinstance(sample, tuple) and len(sample) == 2 and np.ndim(sample[0]) == 1
        data = sample if is_pair else (sample, None)
        place = f"Sample {quote(name)}"
        with errors_placed(place):
            fit = clone(zeta).fit_table(as_table(*data))
            if fit.distribution.xmin == fit.distribution.xmax:
                raise InputError("A support of one value shows nothing of the exponent. Widen it.")
        fitted[name] = zeta.adopt_fit(fit)
        messages = fit.warnings + _assumption_warnings(fit)
        notes += [placed(message, place) for message in messages]
    return fitted, notes


def _assumption_warnings(fit: Fit) -> list[Notice]:
    found = [notice("searched-support")] if fit.support.searched else []
    if not fit.degenerate:
        place = largest_departure(fit.as_batch, fit.effects.test.size)
        if place.evidence > _PLAINLY_NOT_ZETA:
            found.append(notice("not-zeta", finding=place.finding))
    return found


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
