"""Standard errors and intervals for parameters."""

import math
from collections.abc import Callable, Sequence
from functools import partial
from typing import NamedTuple, TypeAlias

import numpy as np
from scipy import optimize, special

from zetastein._typing import Array
from zetastein.estimators.support import Support
from zetastein.families.core.distributions import Distributions, FittedBatch
from zetastein.families.core.samplers import EmpiricalSampler, sampler_like
from zetastein.families.lerch.distributions import LerchDistributions
from zetastein.memory import check_memory
from zetastein.parallel import replicate
from zetastein.progress import Progress
from zetastein.sample.table import Batch

# A standard error from so many is itself within 3%.
_SIMULATIONS = 500
# The 2.5% and 97.5% points are then the fifth from either end.
_SEARCHES = 199
_FIXED_SEED = np.random.SeedSequence(0)
# That of every interval that a summary prints.
USUAL_CONFIDENCE = 0.95
# Fewer finite refits than this say nothing of their spread.
_LEAST_REFITS = _SIMULATIONS // 10
# An exponent is sought between these positions on a logarithmic scale. With this unit they reach
# from an s - 1 that floats can still hold to an s that is steep even at xmin = 2^53.
_POSITIONS, _UNIT = (-50, 70), 1.5


# An estimator's `fit_batch`.
FitBatch: TypeAlias = Callable[[Batch, Array, Array], tuple[FittedBatch, Array]]


class Interval(NamedTuple):
    low: float
    high: float


def simulated_errors(fit_batch: FitBatch, fits: FittedBatch) -> tuple[float, float]:
    """The standard deviation of a finite s and its root mean square error.

    A fixed simulation serves even an estimator with a bias or no normal limit. Refits on one end
    have no finite s, and so no part in it.
    """
    distributions, keep = (
        fits.distributions,
        partial(_refitted_exponents, fit_batch, fits.distributions),
    )
    refits = replicate(sampler_like(fits.batch, distributions), keep, _SIMULATIONS, _FIXED_SEED)
    misses = refits - distributions.parameters["s"]
    misses = misses[np.isfinite(misses)]
    if misses.size <= _LEAST_REFITS:
        return math.inf, math.inf
    return float(misses.std(ddof=1)), float(np.sqrt(np.mean(misses**2)))


def refit(fit_batch: FitBatch, distributions: Distributions, resamples: Batch) -> FittedBatch:
    """The fits of resamples of one distribution, on that distribution's support."""
    lower, upper = (
        end.repeat(len(resamples)) for end in (distributions.lower, distributions.upper)
    )
    return fit_batch(resamples, lower, upper)[0]


def _refitted_exponents(
    fit_batch: FitBatch, distributions: Distributions, resamples: Batch
) -> Array:
    return refit(fit_batch, distributions, resamples).distributions.parameters["s"]


def normal_interval(estimate: float, error: float, confidence_level: float) -> Interval:
    margin = float(-special.ndtri((1 - confidence_level) / 2)) * error
    return Interval(estimate - margin, estimate + margin)


def percentile_interval(replicates: Array, confidence_level: float) -> Interval:
    tail = (1 - confidence_level) / 2
    return Interval(*np.quantile(replicates, [tail, 1 - tail], method="inverted_cdf").tolist())


def interval_at_limit(fits: FittedBatch, confidence_level: float) -> Interval:
    """The Zeta exponents under which a sample wholly on one end is not too improbable."""
    fitted = fits.distributions
    if fitted.lower[0] == fitted.upper[0]:
        return Interval(-math.inf, math.inf)
    bound = _exponent_at(fits, math.log((1 - confidence_level) / 2), *_POSITIONS)
    on_lower = fitted.atom[0] == fitted.lower[0]
    return Interval(bound, math.inf) if on_lower else Interval(-math.inf, bound)


def exponent_by_likelihood(fits: FittedBatch, critical: float) -> Interval:
    """The Zeta exponents whose likelihood ratio is below `critical`."""
    s, least = fits.distributions.s[0], fits.log_likelihood()[0] - critical / 2
    best = math.asinh(s) if fits.distributions.bounded else _UNIT * math.log(s - 1)
    return Interval(*(_exponent_at(fits, least, best, end) for end in _POSITIONS))


def _exponent_at(fits: FittedBatch, log_likelihood: float, start: float, end: float) -> float:
    """The s, between two positions on a logarithmic scale, that has this log-likelihood."""
    lower, upper = fits.distributions.lower, fits.distributions.upper

    def exponent(position: float) -> float:
        return math.sinh(position) if fits.distributions.bounded else 1 + math.exp(position / _UNIT)

    def excess(position: float) -> float:
        zeta = LerchDistributions.zeta(np.array([exponent(position)]), lower, upper)
        return FittedBatch(fits.batch, zeta).log_likelihood()[0] - log_likelihood

    return exponent(optimize.brentq(excess, start, end))


def refit_resamples(
    fit_batch: FitBatch,
    support: Support,
    parameters: Sequence[str],
    source: EmpiricalSampler,
    total: int = _SEARCHES,
    seed: np.random.SeedSequence = _FIXED_SEED,
    n_jobs: int | None = 1,
    progress: Progress = "auto",
) -> dict[str, Array]:
    """xmin and each parameter, in resamples with replacement."""
    names = ("xmin", *parameters)
    check_memory(0, numbers=len(names) * total)
    keep = partial(_estimates, fit_batch, support, names)
    refits = replicate(source, keep, total, seed, slow=True, n_jobs=n_jobs, progress=progress)
    return dict(zip(names, refits.T, strict=True))


def _estimates(
    fit_batch: FitBatch, support: Support, names: tuple[str, ...], resamples: Batch
) -> Array:
    distributions = fit_batch(*support.locate(resamples))[0].distributions
    known = distributions.parameters | {"xmin": distributions.lower}
    return np.column_stack([known[name] for name in names])
