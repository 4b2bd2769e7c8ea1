"""The base class of estimators."""

import math
from collections.abc import Collection
from dataclasses import replace
from typing import Any, Literal, NamedTuple, Self, TypeAlias

import numpy as np
from scipy import optimize, special
from sklearn.base import DensityMixin
from sklearn.utils.validation import check_is_fitted

from zetastein._text import plural
from zetastein._typing import Array, Seed
from zetastein.distributions.laws import Laws
from zetastein.distributions.lerch import Zeta, distribution_of
from zetastein.distributions.memory import check_memory
from zetastein.distributions.quadrature import LEAST_EXPONENT
from zetastein.distributions.tables import TableSampler, rows_at_once, task_sizes
from zetastein.estimators.inputs import OneColumnEstimator
from zetastein.estimators.support import Support
from zetastein.exceptions import warn
from zetastein.sample.batch import Batch
from zetastein.sample.parameters import (
    LARGEST_EXACT,
    check_choice,
    check_instance,
    check_probability,
)
from zetastein.sample.table import FrequencyTable
from zetastein.sample.validation import as_counts, as_table
from zetastein.statistics.fits import Fits

LowerEnd: TypeAlias = int | Literal["auto"] | Collection[int]
UpperEnd: TypeAlias = int | Literal["auto"] | None

# Each family's parameters besides s.
FAMILIES = {"zeta": "", "cutoff": "z", "mandelbrot": "v", "lerch": "zv"}
_SHORT_TAIL = 50
_SIMULATIONS = 500


class Interval(NamedTuple):
    low: float
    high: float


class Estimator(DensityMixin, OneColumnEstimator):
    """Turns a sample into a fitted distribution, support included.

    To add an estimator, subclass this and write `estimate`.

    Parameters
    ----------
    family : {"zeta", "cutoff", "mandelbrot", "lerch"}, default="zeta"
        p(k) ∝ z^k (k + v)^-s, with z free for "cutoff", v for "mandelbrot", and both for
        "lerch". Only `MLE` fits the last three.
    xmin : int, "auto" or collection of int, default=1
        The least value of the support. "auto" takes the observed value whose maximum-likelihood
        Zeta tail has the least KS distance; a collection searches among its own values.
    xmax : int, "auto" or None, default=None
        The largest value of the support. "auto" takes the largest observation.

    Attributes
    ----------
    s_, z_, v_ : float
        The parameters. `s_` is infinite when every observation lies on one end of the support.
    xmin_ : int
    xmax_ : int or None
    distribution_ : Zeta or Lerch
    n_samples_, n_excluded_ : int
        The observations inside and outside the support.
    boundary_ : str or None
        In words, the boundary or ridge on which the fit ended, if any.

    Examples
    --------
    >>> import numpy as np
    >>> import zetastein as zs
    >>> class Hill(zs.Estimator):
    ...     def estimate(self, values, counts, xmin, xmax):
    ...         return 1 + 1 / np.average(np.log(values / (xmin - 0.5)), weights=counts)
    >>> round(Hill(xmin=10).fit([10, 11, 14, 20, 45, 130]).s_, 2)
    2.09
    """

    # Defaults for a subclass whose __init__ has only its own arguments.
    family: str = "zeta"
    xmin: LowerEnd = 1
    xmax: UpperEnd = None
    _families: Collection[str] = ("zeta",)

    def __init__(self, family: str = "zeta", xmin: LowerEnd = 1, xmax: UpperEnd = None) -> None:
        self.family = family
        self.xmin = xmin
        self.xmax = xmax

    def estimate(self, values: Array, counts: Array, xmin: int, xmax: int | None) -> float:
        """The exponent of one sample: the method that a new estimator writes.

        `values` (floats, rising) and `counts` are the sample's frequency table inside the
        support. Samples that lie wholly on one end of the support are not passed here.
        """
        if type(self)._estimate_batch is Estimator._estimate_batch:
            raise NotImplementedError(
                f"{type(self).__name__} must define estimate(values, counts, xmin, xmax)."
            )
        batch = Batch.of(as_table(values, counts))
        ends = np.array([[xmin], [xmax or np.inf]], dtype=float)
        return float(self._estimate_batch(batch, ends[0], ends[1])[0].s[0])

    def fit(self, X: Any, y: None = None, sample_weight: Any = None) -> Self:
        """Fit to observations X, or to values X that occur `sample_weight` times. y is ignored."""
        self._fit_table(as_table(X, sample_weight))
        self._record_input(X)
        for message in self._warnings:
            warn(message)
        return self

    @property
    def standard_error_(self) -> float:
        """The standard error of `s_`, given the support."""
        check_is_fitted(self)
        return math.inf if math.isinf(self.s_) or self._ran_off else self._errors()[0]

    def confidence_interval(self, confidence_level: float = 0.95) -> Interval:
        """A normal interval for s, given the support, cut to the exponents that are possible.

        `bootstrap_intervals` also counts the uncertainty of a searched support. When every
        observation lies on one end, the interval is the exact one-sided one.
        """
        check_is_fitted(self)
        tail = (1 - check_probability("confidence_level", confidence_level)) / 2
        if math.isinf(self.s_):
            return self._interval_at_limit(tail)
        margin = float(-special.ndtri(tail)) * (math.inf if self._ran_off else self._errors()[1])
        least = 1.0 if self.xmax_ is None and "z" not in FAMILIES[self.family] else -math.inf
        return Interval(max(self.s_ - margin, least), self.s_ + margin)

    @property
    def scan_(self) -> dict[str, Array]:
        """Every candidate of a searched xmin: arrays "xmin", "s", "distance" and "n_tail".

        The search itself skips most of this work, so it is done on first use.
        """
        check_is_fitted(self)
        if not self._fitted_support.searches_lower:
            raise AttributeError("scan_ needs a searched threshold: fit with xmin='auto'.")
        if "scan" not in self._computed:
            self._computed["scan"] = self._fitted_support.scan(self._table)
        return self._computed["scan"]

    def score_samples(self, X: Any) -> Array:
        """The log-probability of each observation; minus infinity outside the support."""
        check_is_fitted(self)
        return self.distribution_.logpmf(as_counts(X, "X"))

    def score(self, X: Any, y: None = None, sample_weight: Any = None) -> float:
        """The total log-likelihood, leaving out what lies below `xmin_` or above a fixed xmax."""
        check_is_fitted(self)
        table = as_table(X, sample_weight).between(self.xmin_, self._fitted_support.largest)
        return float((table.counts * self.distribution_.logpmf(table.values)).sum())

    def sample(self, n_samples: int = 1, random_state: Seed = None) -> Array:
        """Draws from the fitted distribution, as one column."""
        check_is_fitted(self)
        return self.distribution_.rvs((n_samples, 1), random_state)

    def _support(self) -> Support:
        """Check the parameters, and say which support they ask for."""
        if check_choice("family", self.family, FAMILIES) not in self._families:
            raise ValueError(
                f"{type(self).__name__} estimates the exponent alone, so it cannot fit "
                f"family={self.family!r}. Use MLE(family={self.family!r})."
            )
        return Support.parse(self.xmin, self.xmax)

    def _for_resampling(self) -> "Estimator":
        """The estimator whose fit a bootstrap draws from."""
        return self

    def _estimate_batch(self, batch: Batch, lower: Array, upper: Array) -> tuple[Laws, Array]:
        """The fitted laws, and which rows' searches ran to an end without finding an optimum."""
        s = np.empty(len(batch))
        for row in range(len(batch)):
            xmax = int(upper[row]) if np.isfinite(upper[row]) else None
            s[row] = self.estimate(*batch.table(row), int(lower[row]), xmax)
            if not math.isfinite(s[row]) or (xmax is None and s[row] <= 1):
                raise ValueError(
                    f"{type(self).__name__}.estimate returned {s[row]}. It must return a finite "
                    "exponent, above 1 when there is no xmax, for resamples too."
                )
        return Laws.zeta(s, lower, upper), np.zeros(s.size, dtype=bool)

    def _fit_batch(self, batch: Batch, lower: Array, upper: Array) -> tuple[Fits, Array]:
        """As `_estimate_batch`, for any rows inside their supports."""
        on_lower = batch.values[batch.last] == lower
        laws = Laws.zeta(np.where(on_lower, np.inf, -np.inf), lower, upper)
        ran_off = np.zeros(len(batch), dtype=bool)
        rows = np.flatnonzero(~on_lower & (batch.values[batch.first] < upper))
        if rows.size:
            fitted, ran_off[rows] = self._estimate_batch(batch.take(rows), lower[rows], upper[rows])
            laws = laws.put(rows, fitted)
        return Fits(batch, laws), ran_off

    def _fit_table(self, table: FrequencyTable) -> Fits:
        support = self._support()
        inside = support.restrict(table)
        if support.searches_lower and inside.values[0] > LARGEST_EXACT:
            raise ValueError("xmin cannot exceed 2**53, and every value does. Use a larger unit.")
        fits, ran_off = self._fit_batch(*support.locate(Batch.of(inside)))
        law = distribution_of(fits.laws, 0)
        # The ends went through floats, which round those above 2**53.
        law.xmax = int(inside.values[-1]) if support.searches_upper else support.largest
        self._table, self._fitted_support = table, support
        self._computed: dict[str, Any] = {}
        self._ran_off = bool(ran_off[0]) or (law.rate > 0 and law.s <= LEAST_EXPONENT)
        self.distribution_ = law
        self.s_, self.z_, self.v_ = law.s, law.z, law.v
        self.xmin_, self.xmax_ = law.xmin, law.xmax
        self.n_samples_ = int(fits.batch.n[0])
        self.n_excluded_ = table.n - self.n_samples_
        self.n_features_in_ = 1
        self.boundary_ = self._describe_boundary()
        return fits

    @property
    def _tail(self) -> FrequencyTable:
        return self._table.between(self.xmin_, self.xmax_)

    @property
    def _warnings(self) -> list[str]:
        messages = []
        if zeros := self._table.between(0, 0).n:
            messages.append(
                f"Left out {plural(zeros, 'zero')}: the law starts at 1. If these counts start "
                "at 0, add 1 to all of them."
            )
        if self._fitted_support.searches_lower and self.n_samples_ < _SHORT_TAIL:
            messages.append(
                f"The searched tail has only {self.n_samples_} observations (xmin = {self.xmin_}). "
                f"With under {_SHORT_TAIL}, estimates are rough and tests have little power."
            )
        if self._ran_off and self.family == "zeta":
            messages.append(f"{self.boundary_} Use MLE for this sample.")
        return messages

    def _describe_boundary(self) -> str | None:
        if math.isinf(self.s_):
            end = "xmin" if self.s_ > 0 else "xmax"
            return f"Every observation equals {end}, which the limit s = {self.s_} fits exactly."
        if self._ran_off and self.family == "zeta":
            return f"{self!r} has no optimum here: its search ended at s = {self.s_:.6g}."
        if self._ran_off:
            return (
                "The likelihood keeps rising along a ridge, so the parameters are not identified "
                "one by one; the fit is where the search ended."
            )
        # For s ≤ 2 the best z is never quite 1, though it may change no observation's chance.
        if "z" in FAMILIES[self.family] and self.distribution_.rate * self._tail.values[-1] < 1e-6:
            return "The fit lies on or next to the boundary z = 1: the sample shows no cutoff."
        return None

    def _errors(self) -> tuple[float, float]:
        """The standard deviation of s and its root mean square error, from a fixed simulation.

        Simulation serves any estimator, even one with a bias or no normal limit. Refits on one
        end of the support have no finite s, and so no part in it.
        """
        if "errors" not in self._computed:
            fixed = replace(Support.parse(self.xmin_, None), largest=self.xmax_)
            sampler = TableSampler(self.distribution_._laws, np.array([self.n_samples_]))
            check_memory(sampler.width)
            rng, sizes = (
                np.random.default_rng(0),
                task_sizes(_SIMULATIONS, rows_at_once(sampler.width)),
            )
            batches = (fixed.locate(sampler.draw_batch(size, rng)) for size in sizes)
            refits = [self._fit_batch(*batch)[0].laws.s for batch in batches]
            errors = np.concatenate(refits) - self.s_
            errors = errors[np.isfinite(errors)]
            self._computed["errors"] = (
                (float(errors.std(ddof=1)), float(np.sqrt(np.mean(errors**2))))
                if errors.size > _SIMULATIONS / 10
                else (math.inf, math.inf)
            )
        return self._computed["errors"]

    def _interval_at_limit(self, tail: float) -> Interval:
        """The Zeta exponents under which a sample wholly on this end has a chance above `tail`."""
        if self.xmin_ == self.xmax_:
            return Interval(-math.inf, math.inf)
        end = self._tail.values[0]

        def excess(position: float) -> float:
            law = Zeta(exponent(position), self.xmin_, self.xmax_)
            return self.n_samples_ * law.logpmf(end) - math.log(tail)

        def exponent(position: float) -> float:
            return 1 + math.exp(position / 1.5) if self.xmax_ is None else math.sinh(position)

        bound = exponent(optimize.brentq(excess, -50, 70))
        return Interval(bound, math.inf) if self.s_ > 0 else Interval(-math.inf, bound)


def check_estimator(estimator: Any) -> Estimator:
    return check_instance("estimator", estimator, Estimator, "MLE()")
