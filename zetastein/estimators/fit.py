"""One sample's fit: what a fitted estimator holds, and what summaries and plots read."""

import math
from collections.abc import Iterable
from dataclasses import dataclass, field, replace
from functools import cached_property
from typing import Any, Literal, NamedTuple

import numpy as np
from scipy import special

from zetastein._typing import Array
from zetastein.estimators import uncertainty
from zetastein.estimators.design_effects import DesignEffects, design_effects
from zetastein.estimators.support import Support
from zetastein.estimators.uncertainty import USUAL_CONFIDENCE, Interval
from zetastein.exceptions import InputError, TooFewError
from zetastein.families.core.distributions import FittedBatch
from zetastein.families.core.family import FittableFamily
from zetastein.families.core.frozen import FrozenDistribution
from zetastein.families.core.likelihood_fit import Limits
from zetastein.families.core.samplers import EmpiricalSampler
from zetastein.families.registry import family_of
from zetastein.numerics import floats
from zetastein.sample.doubts import sample_notices
from zetastein.sample.table import Batch, FrequencyTable
from zetastein.storage import Stored
from zetastein.wording.notices import Notice, notice
from zetastein.wording.text import option

IntervalMethod = Literal["likelihood", "normal"]


# A searched tail with fewer observations than this gives only a rough estimate.
_SHORT_TAIL = 50
# A sample that starts at this many times xmin was cut, whatever its shape.
_FAR = 5
# A true distribution gives a sample that starts so late, or has such a divisor, no more often than
# this.
_IMPLAUSIBLE = math.log(1e-3)


class EstimatorTags(NamedTuple):
    """What tests and summaries may know of an estimator's method."""

    # As a user would write it, and in prose.
    name: str
    method: str
    # It is the maximum-likelihood estimate, whose standard error is Fisher's.
    by_likelihood: bool = False
    # It estimates nothing.
    fixed: bool = False
    needs_exact_values: bool = True
    # It lands so far from the true s that resamples must come from another fit.
    erratic: bool = False
    # A sample costs far more to fit than to draw.
    slow: bool = False


class TooFewBinsError(TooFewError):
    """Grouped data that a fit would meet exactly, or could not tell apart."""


@dataclass(frozen=True, eq=False)
class Fit(Stored):
    """`table` is the whole sample. `boundary` says in words where a fit ended, if on an edge.

    Whatever takes a simulation or a scan is computed on first use.
    """

    # The unfitted `Estimator` that made it.
    estimator: Any
    support: Support
    table: FrequencyTable
    distribution: FrozenDistribution
    converged: bool
    boundary: str | None
    # That of its intervals, unless another is asked for.
    interval_method: IntervalMethod = "likelihood"
    # The profile-likelihood intervals found so far, by their confidence level.
    _limits: dict[float, Limits | None] = field(default_factory=dict, repr=False)

    _NOT_STORED = ("as_batch", "tail", "tags")

    @cached_property
    def tags(self) -> EstimatorTags:
        return self.estimator.estimator_tags()

    @property
    def n_parameters(self) -> int:
        """Those that were estimated."""
        return 0 if self.tags.fixed else len(self.family.parameters)

    @property
    def family(self) -> FittableFamily:
        return family_of(self.estimator.family)

    @property
    def params(self) -> dict[str, float]:
        known = self.distribution.params
        family = self.family
        return {name: known[name] for name in known if name in (*family.parameters, *family.fixed)}

    @property
    def degenerate(self) -> bool:
        """Whether the distribution is a point mass on one end of the support."""
        return bool(self.as_batch.distributions.degenerate[0])

    @cached_property
    def tail(self) -> FrequencyTable:
        """The observations inside the support."""
        return self.table.between(self.distribution.xmin, self.distribution.xmax)

    @cached_property
    def as_batch(self) -> FittedBatch:
        """The tail and its distribution, as a batch of one."""
        return FittedBatch(Batch.of(self.tail), self.distribution.as_batch())

    @property
    def log_likelihood(self) -> float:
        return float(self.as_batch.log_likelihood()[0])

    @property
    def n_bins(self) -> float:
        """The bins inside the support, empty ones too. Infinite for exact values."""
        return self.table.cells.n_bins(*np.array(self.distribution.support())).item()

    @cached_property
    def effects(self) -> DesignEffects:
        if self.tail.dependence is None or self.degenerate or self.tail.values.size < 2:
            return DesignEffects()
        return design_effects(self.tail, self.family.scores(self.as_batch), self.tags.fixed)

    @property
    def n_independent(self) -> float:
        """How many independent observations would tell as much as the tail does."""
        return self.tail.n / max(self.effects).size

    @cached_property
    def warnings(self) -> list[Notice]:
        return fit_notices(self)

    @property
    def failure(self) -> Notice | None:
        """The warning for a search that stopped short of the best distribution."""
        if not self.boundary:
            return None
        if self.converged:
            return self.family.caution(self.boundary)
        if self.tags.by_likelihood:
            return self.family.failure(self.as_batch, self.boundary)
        return notice("no-maximum.estimator", boundary=self.boundary)

    @cached_property
    def errors(self) -> tuple[float, float]:
        """The standard deviation of s and its root mean square error, given the support."""
        if self.tags.fixed:
            return 0.0, 0.0
        if self.tags.by_likelihood or self.degenerate or not self.converged:
            return (self._fisher_errors.get("s", 0.0),) * 2
        spread, error = uncertainty.simulated_errors(self.estimator.fit_batch, self.as_batch)
        # Dependence widens the spread, and leaves the bias.
        added = (self.effects.estimate.size - 1) * spread**2 if math.isfinite(spread) else 0
        return math.hypot(spread, math.sqrt(added)), math.hypot(error, math.sqrt(added))

    @property
    def has_errors_at_hand(self) -> bool:
        """Whether `errors` needs no simulation, or has had it."""
        return self.tags.by_likelihood or "errors" in vars(self)

    @property
    def standard_errors(self) -> dict[str, float]:
        return (
            {name: self._fisher_errors.get(name, 0.0) for name in self.params}
            if self.tags.by_likelihood
            else {"s": self.errors[0]}
        )

    @cached_property
    def _fisher_errors(self) -> dict[str, float]:
        if self.degenerate or not self.converged:
            return dict.fromkeys(self.family.parameters, math.inf)
        errors, effect = self.family.standard_errors(self.as_batch), self.effects.estimate.size
        return {name: error * math.sqrt(effect) for name, error in errors.items()}

    def interval(
        self, confidence_level: float = 0.95, name: str = "s", method: IntervalMethod | None = None
    ) -> Interval:
        """For one parameter, given the support."""
        if self.degenerate and name == "s":
            return uncertainty.interval_at_limit(self._alike_throughout(), confidence_level)
        if method == "likelihood" and self.family.has_exponent:
            return self._profile_interval_of_s(confidence_level)
        by_likelihood = (method or self.interval_method) == "likelihood"
        if by_likelihood and (limits := self._likelihood_limits(confidence_level)):
            return self._possible(name, Interval(*limits[name]))
        error = self.errors[1] if name == "s" else self.standard_errors[name]
        estimate, effect = self.params[name] if math.isfinite(error) else 0, self.effects.estimate
        error *= math.sqrt(effect.at(1 - confidence_level) / effect.size)
        return self._possible(name, uncertainty.normal_interval(estimate, error, confidence_level))

    def _likelihood_limits(self, confidence_level: float) -> Limits | None:
        """They start from the maximum, so a fit that has not reached one gets none."""
        if self.degenerate or not self.converged or self.as_batch.on_neighbours[0]:
            return None
        known = self._limits
        if confidence_level not in known:
            critical = self._critical_ratio(confidence_level)
            known[confidence_level] = self.family.likelihood_limits(self.as_batch, critical)
        return known[confidence_level]

    def _profile_interval_of_s(self, confidence_level: float) -> Interval:
        if not (self.tags.by_likelihood and self.family.parameters == ("s",)):
            raise InputError(
                "method='likelihood' serves the Zeta family fitted by MLE, and the families that "
                "have no exponent s. Leave it out, or use bootstrap_intervals."
            )
        return uncertainty.exponent_by_likelihood(
            self.as_batch, self._critical_ratio(confidence_level)
        )

    def _critical_ratio(self, confidence_level: float) -> float:
        alpha = 1 - confidence_level
        return float(special.chdtri(1, alpha)) * self.effects.estimate.at(alpha)

    @cached_property
    def search_intervals(self) -> dict[str, Interval]:
        """95% confidence intervals of the leading parameters that count the search for the support,
        if any."""
        if not self.support.searched or self.tags.fixed:
            return {}
        if self.degenerate:
            return {name: self.interval(name=name) for name in self.family.leading}
        refits = self.refit_resamples()
        return {
            name: self._possible(
                name, uncertainty.percentile_interval(refits[name], USUAL_CONFIDENCE)
            )
            for name in self.family.leading
        }

    def refit_resamples(self, **simulation: Any) -> dict[str, Array]:
        """xmin and each parameter, in resamples with replacement. `Top` stays put."""
        support = self.support
        support = support.starting_at(self.distribution.xmin) if support.top else support
        table = self.table.between(support.least, support.largest)
        n = table.n
        if table.dependence:
            n = max(round(n / self.effects.estimate.at(1 - USUAL_CONFIDENCE)), 2)
        source = EmpiricalSampler(Batch.of(table), n)
        return uncertainty.refit_resamples(
            self.estimator.fit_batch, support, self.family.parameters, source, **simulation
        )

    @cached_property
    def scan(self) -> dict[str, Array]:
        return self.support.scan(self.table)

    def _alike_throughout(self) -> FittedBatch:
        """Equal values show nothing of their dependence, so a cluster or a series counts once."""
        fits, dependence = self.as_batch, self.tail.dependence
        if dependence is None:
            return fits
        units = 1 if dependence.ordered else dependence.independent_stretches(self.tail.values)
        return FittedBatch(replace(fits.batch, counts=np.array([round(units)])), fits.distributions)

    def _possible(self, name: str, interval: Interval) -> Interval:
        least, most = self.family.possible(name, self.as_batch.distributions)
        return Interval(*(min(max(end, least), most) for end in interval))


def _zeros_within_reach(fit: Fit) -> list[Notice]:
    """Only the default of xmin may have left them out unawares."""
    left_out, support = fit.table.between(0, 0).n, fit.support
    by_default = support.least == 1 and not (support.searches_lower or support.top)
    return [notice("zeros.within-reach", n=left_out)] if left_out and by_default else []


def fit_notices(fit: Fit) -> list[Notice]:
    zeros = _zeros_within_reach(fit) if fit.family.distributions.FROM_ZERO else None
    support, found = fit.support, sample_notices(fit.table, fit.tail, zeros)
    if support.paired and support.candidates:
        low, high = support.candidates[0], support.candidates[-1]
        found.append(notice("two-candidates", low=low, high=high, beyond=high + 1))
    if support.searches_lower and fit.tail.n < _SHORT_TAIL:
        xmin = fit.distribution.xmin
        found.append(notice("short-tail", n=fit.tail.n, xmin=xmin, wanted=_SHORT_TAIL))
    if fit.failure:
        found.append(fit.failure)
    return found + miscounted(fit)


def miscounted(fit: Fit) -> list[Notice]:
    """Signs that the counts are in other units, or were cut."""
    return [] if fit.degenerate else _common_divisor(fit) or _late_start(fit)


def _late_start(fit: Fit) -> list[Notice]:
    distribution, first, support = fit.distribution, int(fit.tail.values[0]), fit.support
    chosen = support.searches_lower or (
        support.top and fit.table.between(1, distribution.xmin - 1).n
    )
    if (
        first == distribution.xmin
        or chosen
        or fit.n_independent * distribution.logsf(first - 1) > _IMPLAUSIBLE
    ):
        return []
    # A hump that begins a little above xmin is another distribution, and no list that was cut.
    if first < _FAR * max(distribution.xmin, 1) and 2 * fit.tail.counts[0] < fit.tail.counts.max():
        return []
    expected, setting = fit.tail.n * float(distribution.cdf(first - 1)), option("xmin", first)
    return [
        notice(
            "late-start", first=first, xmin=distribution.xmin, expected=expected, setting=setting
        )
    ]


def _common_divisor(fit: Fit) -> list[Notice]:
    distribution, tail = fit.distribution, fit.tail
    if tail.bins is not None or tail.values.size < 2:
        return []
    divisor = int(np.gcd.reduce(tail.values))
    if divisor == 1 or tail.values[-1] == divisor:  # one value beside 0 divides itself
        return []
    # Beside the likeliest multiple, each has at most its share of the values around it.
    first = -(-distribution.xmin // divisor) * divisor
    mode = fit.as_batch.distributions.mode[0]
    if mode == distribution.xmin:
        multiple = distribution.pmf(first) + distribution.sf(first) / divisor
    else:
        multiple = distribution.pmf(mode + np.arange(-1, 2)).max() + 1 / divisor
    # One observation goes to finding the divisor.
    if (fit.n_independent - 1) * math.log(max(multiple, floats.TINY)) > _IMPLAUSIBLE:
        return []
    return [notice("common-divisor", divisor=divisor, law=fit.family.title)]


class Parameter:
    """Stands in the class, so it is asked only when an object has no such attribute of its own."""

    def __set_name__(self, owner: type, name: str) -> None:
        self._name = name

    def __get__(self, instance: Any, owner: type) -> Any:
        if instance is None:
            return self
        fit = getattr(getattr(instance, "estimator_", instance), "_fit", None)
        if fit is None:
            raise AttributeError(f"This {owner.__name__} has no {self._name} until you call fit.")
        raise AttributeError(lacks(fit, self._name.rstrip("_"), "params_"))


def lacks(fit: Fit, name: str, instead: str) -> str:
    names = " and ".join(map(repr, fit.family.parameters))
    return f"A {fit.family.title} has no parameter {name}. Use {instead}, which has {names}."


def adopt_parameters(
    fitted: object, distribution: FrozenDistribution, names: Iterable[str]
) -> None:
    known = distribution.params
    for name in names:
        if name in known:
            setattr(fitted, f"{name}_", known[name])
        elif f"{name}_" in vars(fitted):  # from a fit of another family
            delattr(fitted, f"{name}_")
