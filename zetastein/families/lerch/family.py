"""The Zeta distribution, the Lerch distribution that adds a cutoff z and a shift v, and their
families."""

import math
from functools import cached_property
from numbers import Real
from typing import TypeAlias

import numpy as np

from zetastein._typing import Array
from zetastein.exceptions import InputError
from zetastein.families.core.distributions import Distributions, FittedBatch
from zetastein.families.core.family import FittableFamily
from zetastein.families.core.frozen import FrozenDistribution
from zetastein.families.core.likelihood_fit import errors_from_scores
from zetastein.families.lerch.cutoff_fit import fit_cutoff
from zetastein.families.lerch.distributions import LerchDistributions
from zetastein.families.lerch.exponent_fit import better_of, fit_power_law
from zetastein.families.lerch.score_equation import log_moments_of_entries
from zetastein.families.lerch.scores import bin_scores, point_scores
from zetastein.families.lerch.series import LEAST_EXPONENT, LEAST_RATE
from zetastein.families.lerch.shift_fit import fit_shift
from zetastein.numerics import far
from zetastein.sample.checks import check_real, check_support
from zetastein.sample.table import Batch
from zetastein.wording.notices import Notice, notice

LerchFits: TypeAlias = FittedBatch[LerchDistributions]

# A cutoff that takes less than this share of the largest value's chance is none.
_NO_CUTOFF = 1e-6


class Lerch(FrozenDistribution):
    """The distribution p(k) ∝ z^k (k + v)^-s on xmin ≤ k ≤ xmax.

    Parameters
    ----------
    s : float
        The exponent. It must exceed 1 when z = 1 and there is no `xmax`, and be at least -100
        when z < 1. Infinity is the point mass on `xmin`, and minus infinity that on `xmax`.
    z : float, default=1.0
        The cutoff, with 0 < z ≤ 1.
    v : float, default=0.0
        The shift, above -xmin.
    xmin : int, default=1
    xmax : int, optional
    rate : float, optional
        -log z, in place of `z`: it keeps its digits when z is very near 1.

    Attributes
    ----------
    s, z, v, rate : float
    xmin : int
    xmax : int or None

    Notes
    -----
    The methods are those of a frozen scipy distribution. Sums are taken to about 1e-13 with no
    term cut off, and draws are exact, by rejection from a continuous power law.

    References
    ----------
    Devroye (1986), Non-Uniform Random Variate Generation, section X.6.

    Examples
    --------
    >>> from zetastein import Lerch
    >>> Lerch(s=0, z=0.5).pmf([1, 2, 3]).round(6)
    array([0.5  , 0.25 , 0.125])
    """

    s: float

    def __init__(
        self,
        s: float,
        z: float = 1.0,
        v: float = 0.0,
        xmin: int = 1,
        xmax: int | None = None,
        *,
        rate: float | None = None,
    ) -> None:
        self.xmin, self.xmax = check_support(xmin, xmax)
        if rate is not None and z != 1:
            raise InputError("Give the cutoff as z or as rate = -log z, not both.")
        self.rate = abs(math.log(check_real("z", z, above=0, at_most=1)))
        if rate:
            self.rate = check_real("rate", rate, at_least=LEAST_RATE)
        self.v = check_real("v", v, above=-self.xmin)
        if isinstance(s, Real) and (s == math.inf or (s == -math.inf and self.xmax is not None)):
            self.s = float(s)
        elif self.rate:
            self.s = check_real("With z < 1, s", s, at_least=LEAST_EXPONENT)
        elif self.xmax is None:
            self.s = check_real("Without an xmax, s", s, above=1)
        else:
            self.s = check_real("s", s)

    @property
    def z(self) -> float:
        return math.exp(-self.rate)

    def __repr__(self) -> str:
        return f"Lerch(s={self.s!r}, v={self.v!r}, {self._support_repr()}, rate={self.rate!r})"

    @cached_property
    def _distributions(self) -> LerchDistributions:
        return LerchDistributions(
            *np.array([*self.support(), self.s, self.rate, self.v], dtype=np.float64)[:, None]
        )


class Zeta(Lerch):
    """The distribution p(k) ∝ k^-s on xmin ≤ k ≤ xmax.

    Parameters
    ----------
    s : float
        The exponent: above 1, or any real number when there is an `xmax` (truncated Zipf).
    xmin : int, default=1
    xmax : int, optional

    Attributes
    ----------
    s : float
    xmin : int
    xmax : int or None

    Notes
    -----
    p(k) = k^-s / Z(s), where Z(s) adds up k^-s over the support: without an xmax that is Hurwitz's
    ζ(s, xmin). The methods are those of a frozen scipy distribution.

    References
    ----------
    Clauset, Shalizi and Newman (2009), Power-law distributions in empirical data.

    Examples
    --------
    >>> from zetastein import Zeta
    >>> Zeta(2).pmf([1, 2]).round(4)
    array([0.6079, 0.152 ])
    >>> Zeta(2, xmin=5).rvs(size=1000, random_state=0).min().item()
    5
    """

    def __init__(self, s: float, xmin: int = 1, xmax: int | None = None) -> None:
        super().__init__(s, xmin=xmin, xmax=xmax)

    def __repr__(self) -> str:
        return f"Zeta(s={self.s!r}, {self._support_repr()})"


class LerchFamily(FittableFamily):
    distributions = LerchDistributions
    leading, has_exponent = ("s",), True

    def __init__(self, name: str, title: str, term: str, *free: str) -> None:
        self.name, self.title, self.formula = name, title, f"p(k) proportional to {term}"
        self.parameters = ("s", *free)

    def solve(self, batch: Batch, lower: Array, upper: Array) -> tuple[LerchDistributions, Array]:
        if batch.bins is None or len(batch) == 1:
            return self._solve(batch, lower, upper)
        # A fit to bins is costly, and resamples in a few sparse bins repeat one another.
        reaching = batch.count_from(np.broadcast_to(batch.bins, (len(batch), batch.bins.size)))
        _, rows, copies = np.unique(
            np.column_stack([reaching, lower, upper]),
            axis=0,
            return_index=True,
            return_inverse=True,
        )
        fitted, converged = self._solve(batch.gather(rows), lower[rows], upper[rows])
        return fitted.take(copies.ravel()), converged[copies.ravel()]

    def _solve(self, batch: Batch, lower: Array, upper: Array) -> tuple[LerchDistributions, Array]:
        fit = fit_cutoff if "z" in self.parameters else fit_power_law
        if "v" in self.parameters:
            distributions, converged = fit_shift(batch, lower, upper, fit)
            if fit is fit_cutoff:
                distributions = better_of(
                    batch, distributions, fit_shift(batch, lower, upper, fit_power_law)[0]
                )
        else:
            distributions, converged = fit(batch, lower, upper), np.ones(len(batch), dtype=bool)
        return distributions, converged & ~_at_floor(distributions)

    def standard_errors(self, fits: LerchFits) -> dict[str, float]:
        distributions, n = fits.distributions, fits.batch.n[0]
        if fits.batch.bins is not None:
            every, plain = fits.with_empty_bins(), self.parameters == ("s",)
            probabilities = every.pmf
            scores = log_moments_of_entries(every) if plain else bin_scores(every)
        elif self.parameters == ("s",):
            mean, square = distributions.log_moments(2)[:, 0]
            return {"s": 1 / math.sqrt(n * (square - mean**2)) if square > mean**2 else math.inf}
        else:
            (probabilities,), at_points = point_scores(distributions, distributions)
            scores = at_points[:, 0]
        # On the boundary z = 1 the rate is no longer free.
        free = [name for name in self.parameters if name != "z" or distributions.has_cutoff]
        (s,), (rate,), (base,) = (
            distributions.s,
            distributions.rate,
            distributions.mode + distributions.shift,
        )
        scales = {"s": 1, "z": rate * math.exp(-rate), "v": base / max(abs(s), 1 / far.FAR)}
        scores = scores[[list(scales).index(name) for name in free]]
        errors = errors_from_scores(probabilities, scores, np.diag([scales[k] for k in free]), n)
        found = dict(zip(free, errors.tolist(), strict=True))
        return {name: found.get(name, math.inf) for name in self.parameters}

    def scores(self, fits: LerchFits) -> Array:
        known = {"s": fits.logs, "z": fits.offsets, "v": np.expm1(-fits.logs)}
        return np.array([known[name] for name in self.parameters])

    def boundary(self, fits: LerchFits, converged: bool) -> Notice | None:
        if _at_floor(fits.distributions)[0]:
            return notice("boundary.floor", s=LEAST_EXPONENT)
        if not converged:
            return notice("boundary.ridge")
        # For s ≤ 2 the best z is never quite 1, though it may change no observation's chance.
        if (
            "z" in self.parameters
            and fits.distributions.rate[0] * fits.batch.values[-1] < _NO_CUTOFF
        ):
            return notice("boundary.no-cutoff")
        return None

    def failure(self, fits: LerchFits, boundary: str) -> Notice | None:
        return (
            notice("no-maximum.peaked", boundary=boundary)
            if _at_floor(fits.distributions)[0]
            else None
        )

    def possible(self, name: str, distributions: Distributions) -> tuple[float, float]:
        if name == "s":
            return -math.inf if distributions.bounded or "z" in self.parameters else 1.0, math.inf
        return (0.0, 1.0) if name == "z" else (-float(distributions.lower[0]), math.inf)


def _at_floor(distributions: LerchDistributions) -> Array:
    return (distributions.rate > 0) & (distributions.s <= LEAST_EXPONENT)
