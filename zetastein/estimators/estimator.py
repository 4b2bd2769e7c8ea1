"""The base class of estimators, and the default one: maximum likelihood."""

import math
from collections.abc import Collection
from typing import Any, Literal, Self, TypeAlias

import numpy as np
from sklearn.base import DensityMixin, clone
from sklearn.utils.validation import check_is_fitted

from zetastein._typing import Array, Seed
from zetastein.base import OneColumnEstimator
from zetastein.estimators.fit import (
    EstimatorTags,
    Fit,
    Parameter,
    TooFewBinsError,
    adopt_parameters,
    lacks,
)
from zetastein.estimators.support import Support, Top
from zetastein.estimators.uncertainty import Interval
from zetastein.exceptions import InputError, warn
from zetastein.families.core.distributions import Distributions, FittedBatch
from zetastein.families.core.frozen import FrozenDistribution
from zetastein.families.lerch.distributions import LerchDistributions
from zetastein.families.registry import FamilyKey, check_family, distribution_of, family_of
from zetastein.fixes import DisplayedWithoutWork
from zetastein.sample.checks import as_counts, check_choice, check_instance, check_probability
from zetastein.sample.dependent import DependentSample
from zetastein.sample.doubts import fold_notices
from zetastein.sample.table import Batch, FrequencyTable
from zetastein.sample.validation import as_table
from zetastein.wording.notices import notice
from zetastein.wording.numbers import plural
from zetastein.wording.text import Text, option, say

LowerEnd: TypeAlias = int | Literal["auto"] | Collection[int] | Top
UpperEnd: TypeAlias = int | Literal["auto"] | None


class Estimator(DensityMixin, OneColumnEstimator, DisplayedWithoutWork):
    """Turns a sample into a fitted distribution, support included.

    To add an estimator, subclass this and write `estimate`.

    Parameters
    ----------
    family : str or Family, default="zeta"
        Only `MLE` fits any other, and lists them.
    xmin : int, Top, "auto" or collection of int, default=1
        The least value of the support. `Top` takes the largest observations. "auto" searches the
        observed values from 1, and a collection its own. It may be 0 for a family with mass there.
    xmax : int, "auto" or None, default=None
        The largest value of the support. "auto" takes the largest observation.

    Attributes
    ----------
    params_, standard_errors_ : dict
        By the parameters' names. On a boundary a standard error may be infinite.
    s_, z_, v_ : float
        Those of p(k) ∝ z^k (k + v)^-s. `s_` is infinite when every observation lies on one end of
        the support.
    xmin_ : int
    xmax_ : int or None
    distribution_ : Zeta, Lerch, or a distribution with their methods
    n_samples_, n_excluded_ : int
        The observations inside and outside the support.
    design_effect_ : float
        How many observations of `Ordered` or `Clustered` data tell as much about the parameters as
        one independent observation. 1 for a plain sample.
    boundary_ : str or None
        In words, the boundary or ridge on which the fit ended, if any.

    Notes
    -----
    A search takes the candidate whose maximum-likelihood fit has the least Kolmogorov–Smirnov
    distance, max ``|F_n(k) - F(k)|``. The search for other families, by their own fit on a
    grid of candidates, is ours.

    References
    ----------
    Clauset, Shalizi and Newman (2009), Power-law distributions in empirical data.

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
    family: FamilyKey = "zeta"
    xmin: LowerEnd = 1
    xmax: UpperEnd = None

    _fit: Fit
    distribution_: FrozenDistribution
    s_, z_, v_ = Parameter(), Parameter(), Parameter()
    xmin_: int
    xmax_: int | None
    n_samples_: int
    n_excluded_: int
    boundary_: str | None

    def __init__(
        self, family: FamilyKey = "zeta", xmin: LowerEnd = 1, xmax: UpperEnd = None
    ) -> None:
        self.family = family
        self.xmin = xmin
        self.xmax = xmax

    def estimate(self, values: Array, counts: Array, xmin: int, xmax: int | None) -> float:
        """The exponent of one sample: the method that a new estimator writes.

        Samples that lie wholly on one end of the support are not passed here.

        Parameters
        ----------
        values, counts : ndarray
            The frequency table inside the support. The values are floats, in rising order.
        xmin : int
        xmax : int or None

        Returns
        -------
        float
        """
        if not family_of(self.family).has_exponent:
            raise InputError(
                say("{} has no exponent s. Use fit, and read params_.", self._tags().name)
            )
        ends = np.array([[xmin], [xmax or np.inf]], dtype=float)
        distributions = self._estimate_batch(Batch.of(as_table(values, counts)), ends[0], ends[1])[
            0
        ]
        return float(distributions.parameters["s"][0])

    def fit(self, X: Any, y: None = None, sample_weight: Any = None) -> Self:
        """Find the support and estimate the parameters.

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
        fit = clone(self).fit_table(as_table(X, sample_weight, y))
        self.adopt_fit(fit).record_input(X)
        warn(*fit.warnings)
        return self

    @property
    def params_(self) -> dict[str, float]:
        """The family's parameters, by name."""
        return self.get_fit().params

    @property
    def design_effect_(self) -> float:
        """The factor by which dependence raises the variance of the estimate."""
        return self.get_fit().effects.estimate.size

    @property
    def standard_errors_(self) -> dict[str, float]:
        """The standard error of each parameter, given the support."""
        fit = self.get_fit()
        if self._on_display and not (fit.has_errors_at_hand):
            raise AttributeError("The standard errors have not been computed yet.")
        return fit.standard_errors

    @property
    def standard_error_(self) -> float:
        """The standard error of `s_`, given the support."""
        if "s" not in self.standard_errors_:
            raise AttributeError(lacks(self.get_fit(), "s", "standard_errors_"))
        return self.get_fit().errors[0]

    def confidence_interval(
        self,
        confidence_level: float = 0.95,
        parameter: str | None = None,
        method: Literal["normal", "likelihood"] | None = None,
    ) -> Interval:
        """An interval for one parameter, given the support, cut to its possible values.

        It is the normal interval for the Zeta distribution and its Lerch extensions. For any other
        family it is the profile-likelihood interval: the values that a likelihood-ratio test
        accepts. After a search it is too narrow: use `bootstrap_intervals`, or the summary's
        `search_interval`. When every observation lies on one end, that for s is the exact one-sided
        one.

        Parameters
        ----------
        confidence_level : float, default=0.95
        parameter : str, optional
            None means s, or a family's only parameter.
        method : {"normal", "likelihood"}, optional
            The first gives the estimate ± so many standard errors in any family, which may cover
            too seldom. The second gives the profile-likelihood interval for the Zeta exponent too,
            which suits small samples.

        Returns
        -------
        low, high : float
        """
        fit, level = self.get_fit(), check_probability("confidence_level", confidence_level)
        if parameter is None and len(fit.family.leading) == 1:
            parameter = fit.family.leading[0]
        if method is not None:
            check_choice("method", method, ["normal", "likelihood"])
        return fit.interval(level, check_choice("parameter", parameter, fit.params), method)

    @property
    def scan_(self) -> dict[str, Array]:
        """Every candidate of a searched xmin: arrays "xmin", "s", "distance" and "n_tail".

        A family with no s has its own parameters there.

        The search itself skips most of this work, so it is done on first use.
        """
        fit = self.get_fit()
        if not fit.support.searches_lower or self._on_display:
            raise AttributeError("scan_ needs a searched threshold: fit with xmin='auto'.")
        return fit.scan

    def score_samples(self, X: Any) -> Array:
        """The log-probability of each observation.

        Parameters
        ----------
        X : array_like

        Returns
        -------
        ndarray
            Minus infinity outside the support.
        """
        values = X.values if isinstance(X, DependentSample) else as_counts(X, "X")
        return self.get_fit().distribution.logpmf(values)

    def score(self, X: Any, y: None = None, sample_weight: Any = None) -> float:
        """The total log-likelihood, leaving out what lies below `xmin_` or above a fixed xmax.

        It warns if it leaves anything out, since scores on different supports cannot be compared.

        Parameters
        ----------
        X, y, sample_weight
            As for `fit`.

        Returns
        -------
        float
        """
        fit, table = self.get_fit(), as_table(X, sample_weight)
        warn(*fold_notices(X, table, fit.table))
        inside = table.between(self.xmin_, fit.support.largest)
        total = _log_likelihood(fit, inside)
        if inside.n < table.n:
            warn(notice("partial-score", n=table.n - inside.n, total=table.n))
        return total

    def sample(self, n_samples: int = 1, random_state: Seed = None) -> Array:
        """Draws from the fitted distribution.

        Parameters
        ----------
        n_samples : int, default=1
        random_state : int, Generator, RandomState or SeedSequence, optional

        Returns
        -------
        ndarray of shape (n_samples, 1)
        """
        return self.get_fit().distribution.rvs((n_samples, 1), random_state)

    # For tests, resamplers and studies, which hold an unfitted clone.

    def estimator_tags(self) -> EstimatorTags:
        """What others may know of the method. It checks the estimator's own parameters."""
        name = type(self).__name__
        return EstimatorTags(name, name, slow=True) if self._goes_by_sample() else self._tags()

    def make_support(self) -> Support:
        """What `xmin` and `xmax` ask for. It checks every parameter."""
        family, tags = check_family("family", self.family), self.estimator_tags()
        if family != "zeta" and not tags.by_likelihood:
            raise InputError(
                say(
                    "{} estimates the exponent alone, so it cannot fit {}. Use {}.",
                    tags.name,
                    option("family", family),
                    MLE(family).estimator_tags().name,
                )
            )
        return Support.parse(self.xmin, self.xmax, family)

    def fit_batch(self, batch: Batch, lower: Array, upper: Array) -> tuple[FittedBatch, Array]:
        """The fit of each row on its given support, and which rows' searches converged."""
        solve = self._estimate_each if self._goes_by_sample() else self._estimate_batch
        if self.estimator_tags().fixed:  # even a sample on one end keeps the fixed exponent
            distributions, converged = solve(batch, lower, upper)
            return FittedBatch(batch, distributions), converged
        return family_of(self.family).fit(batch, lower, upper, solve)

    def fit_table(self, table: FrequencyTable) -> Fit:
        """The fit of one sample, support included. It keeps this estimator, unchanged."""
        support, tags = self.make_support(), self.estimator_tags()
        if tags.needs_exact_values and table.grouped:
            raise InputError(
                say(
                    "{} needs exact values, and these data are in bins. Use `MLE`, or "
                    "`MinimumDistance` with 'cvm', 'ks' or 'hellinger'.",
                    tags.name,
                )
            )
        inside = support.restrict(table)
        batch, lower, upper = support.locate(Batch.of(inside))
        n_parameters = 0 if tags.fixed else len(family_of(self.family).parameters)
        _check_bins(n_parameters, batch, lower, upper)
        fits, (converged,) = self.fit_batch(batch, lower, upper)
        distribution = distribution_of(fits.distributions, 0)
        # The ends went through floats, which round those above 2**53.
        distribution.xmax = inside.largest if support.searches_upper else support.largest
        boundary = self._describe_boundary(fits, bool(converged))
        return Fit(self, support, table, distribution, bool(converged), boundary)

    def get_fit(self) -> Fit:
        """All that `fit` has found."""
        if not hasattr(self, "_fit"):
            check_is_fitted(self, "_fit")
        return self._fit

    def adopt_fit(self, fit: Fit) -> Self:
        """Take on the fitted attributes of a fit that was made elsewhere."""
        distribution = self.distribution_ = fit.distribution
        self._fit, self.boundary_ = fit, fit.boundary
        adopt_parameters(self, distribution, ("s", "z", "v"))
        self.xmin_, self.xmax_ = distribution.xmin, distribution.xmax
        self.n_samples_, self.n_excluded_ = fit.tail.n, fit.table.n - fit.tail.n
        self.n_features_in_ = 1
        return self

    def starting_at(self, xmin: int) -> Self:
        """A clone with a fixed threshold."""
        moved = clone(self)
        moved.xmin = xmin  # set_params would fail for a subclass that takes no xmin
        return moved

    def as_mle(self) -> "MLE":
        """Maximum likelihood for the same family and support."""
        return MLE(self.family, self.xmin, self.xmax)

    def for_resampling(self) -> "Estimator":
        """The estimator from whose fit a bootstrap draws."""
        return self.as_mle() if self.estimator_tags().erratic else self

    def fits_like(self, other: "Estimator") -> bool:
        """Whether the two give every sample the same fit, and so may share it."""
        if self is other or type(self) is not type(other):
            return self is other
        ours, theirs = self.get_params(deep=False), other.get_params(deep=False)
        return all(v is theirs[name] or np.array_equal(v, theirs[name]) for name, v in ours.items())

    def has_hypothesis_of(self, other: "Estimator") -> bool:
        """Whether tests with the two have the same null hypothesis."""
        if self.estimator_tags().fixed or other.estimator_tags().fixed:
            return self.fits_like(other)
        return self.make_support() == other.make_support()

    # What a built-in estimator writes.

    def _tags(self) -> EstimatorTags:
        return EstimatorTags(type(self).__name__, type(self).__name__)

    def _estimate_batch(
        self, batch: Batch, lower: Array, upper: Array
    ) -> tuple[Distributions, Array]:
        """The distributions, and which rows' searches converged. No row lies wholly on one end."""
        raise NotImplementedError(
            f"{type(self).__name__} must define estimate(values, counts, xmin, xmax)."
        )

    def _goes_by_sample(self) -> bool:
        """Whether a user's `estimate` gives the exponent."""
        return type(self).estimate is not Estimator.estimate and (
            self.family == "zeta" or not self._tags().by_likelihood
        )

    def _estimate_each(
        self, batch: Batch, lower: Array, upper: Array
    ) -> tuple[Distributions, Array]:
        s = np.empty(len(batch))
        for row in range(len(batch)):
            xmax = int(upper[row]) if np.isfinite(upper[row]) else None
            s[row] = self.estimate(*batch.table(row), int(lower[row]), xmax)
            if not math.isfinite(s[row]) or (xmax is None and s[row] <= 1):
                raise InputError(
                    f"{type(self).__name__}.estimate returned {s[row]}. It must return a finite "
                    "exponent, above 1 when there is no xmax, for resamples too."
                )
        return LerchDistributions.zeta(s, lower, upper), np.ones(s.size, dtype=bool)

    def _describe_boundary(self, fits: FittedBatch, converged: bool) -> str | None:
        distributions = fits.distributions
        if distributions.degenerate[0]:
            end = "xmin" if distributions.atom[0] == distributions.lower[0] else "xmax"
            name, (value,) = next(item for item in distributions.parameters.items() if item[1] != 1)
            key = "boundary.end-class" if fits.batch.cells.grouped else "boundary.end"
            return notice(key, end=end, name=name, value=float(value))
        if converged or (tags := self.estimator_tags()).by_likelihood:
            return family_of(self.family).boundary(fits, converged)
        return notice(
            "boundary.no-optimum", estimator=tags.name, s=float(distributions.parameters["s"][0])
        )

    def __dir__(self) -> list[str]:
        # scikit-learn lists a name only if it can read it, which here would start a simulation.
        fit = getattr(self, "_fit", None)
        offered = {
            "standard_error_": fit and "s" in fit.params,
            "standard_errors_": fit,
            "scan_": fit and fit.support.searches_lower,
        }
        names = object.__dir__(self)
        return [
            name for name in names if (offered[name] if name in offered else hasattr(self, name))
        ]


class MLE(Estimator):
    """Maximum likelihood, for any family, from values or bins.

    Parameters
    ----------
    family : str or Family, default="zeta"
        "cutoff", "mandelbrot" and "lerch" have p(k) ∝ z^k (k + v)^-s, with z free, v free, or
        both. The others are "lognormal" (`mu`, `sigma`), "weibull" (`shape`, `scale`),
        "geometric" (`z`), "poisson" (`mean`), "yule_simon" (`rho`), "logseries" (`z`),
        "negative_binomial" (`size`, `mean`) and "generalised_pareto" (`sigma`, `xi`). Each is
        truncated to the support and normalised there. `Family` takes any other distribution.
    xmin, xmax
        As for `Estimator`.

    Attributes
    ----------
    params_, standard_errors_ : dict
        The other attributes are those of `Estimator`.

    Notes
    -----
    For the Zeta distribution s solves -Z'(s) / Z(s) = the mean of log x, where Z(s) adds up k^-s
    over the support. The standard error is 1 / √(n I), where Fisher's information I is the variance
    of log X. It allows for a fitted z or v, and for bins, where I = Σ (∂P_j/∂s)² / P_j.

    Other families take theirs from the same information. The log-normal and the Weibull
    distribution turn into a power law at an edge of their parameters. A fit there is a proper
    distribution with an infinite or zero parameter, and `boundary_` gives its exponent.

    References
    ----------
    Clauset, Shalizi and Newman (2009), Power-law distributions in empirical data.

    Virkar and Clauset (2014), Power-law distributions in binned empirical data.

    Examples
    --------
    >>> import zetastein as zs
    >>> fit = zs.MLE().fit([1, 2, 3, 7], sample_weight=[3, 2, 1, 1])
    >>> round(fit.s_, 4), round(fit.standard_error_, 4)
    (1.9339, 0.3728)
    >>> zs.MLE("geometric").fit([1, 2, 3, 7], sample_weight=[3, 2, 1, 1]).params_
    {'z': 0.588235...}
    """

    def _tags(self) -> EstimatorTags:
        return EstimatorTags(
            Text(f"MLE(family={self.family!r})", f"--estimator mle --family {self.family}"),
            "maximum likelihood",
            by_likelihood=True,
            needs_exact_values=False,
            slow=self.family in ("cutoff", "mandelbrot", "lerch"),
        )

    def _estimate_batch(
        self, batch: Batch, lower: Array, upper: Array
    ) -> tuple[Distributions, Array]:
        return family_of(self.family).solve(batch, lower, upper)


def check_estimator(estimator: Any) -> Estimator:
    return check_instance("estimator", estimator, Estimator, "MLE()")


def _log_likelihood(fit: Fit, table: FrequencyTable) -> float:
    distribution = fit.distribution
    if table.bins is None or not table.n:
        return float((table.counts * distribution.logpmf(table.values)).sum())
    Support.parse(distribution.xmin, fit.support.largest).check_bins(table)
    starts, ends = table.values.astype(float), Batch.of(table).ends
    if fit.degenerate or starts[-1] > distribution.support()[1]:
        return (
            0.0 if (distribution.cdf(ends) - distribution.cdf(starts - 1) == 1).all() else -math.inf
        )
    return float(
        table.counts @ distribution.as_batch().log_mass(starts, ends, np.zeros(ends.size, int))
    )


def _check_bins(n_parameters: int, batch: Batch, lower: Array, upper: Array) -> None:
    cells, wanted = batch.cells.n_bins(lower, upper).item(), n_parameters + 1
    if cells < wanted:
        raise TooFewBinsError(
            f"Too few bins: the support from {lower[0]:.0f} holds {cells}, and to estimate "
            f"{plural(wanted - 1, 'parameter')} takes {wanted}. Lower xmin, or use finer bins."
        )
    if math.isinf(batch.ends[0]) and math.isinf(upper[0]) and wanted > 1:
        raise TooFewBinsError(
            "Every observation in the support lies in the open last bin, which shows nothing of "
            "the distribution. Lower xmin, or split that bin."
        )
