"""`Family`: a scipy distribution with the ranges of its parameters, checked."""

from collections.abc import Mapping, Sequence
from functools import cached_property
from typing import Any, Self

from zetastein.families.own.ranges import Range, ranges_of, start_of
from zetastein.families.own.scipy_distribution import ScipyDistribution
from zetastein.storage import Stored


class Family(Stored):
    """Your own family of distributions, for use wherever a family's name is: `MLE(Family(...))`.

    Parameters
    ----------
    law : scipy.stats.rv_discrete or scipy.stats.rv_continuous
        Such as `scipy.stats.nbinom`, with no parameters filled in. A subclass of your own needs
        only `_pmf` or `_logpmf`, which must sum to 1 and is asked at whole numbers alone. A class
        such as `scipy.stats.Binomial`, or one from `make_distribution`, needs a dict of all its
        bounds.
    bounds : dict or sequence of pairs
        As in `scipy.stats.fit`: the finite (low, high) of each shape. Equal bounds fix one, and a
        shape whose own range is finite may be left out. `loc` is 0 and `scale` 1 unless they are
        given. Shapes are fitted as real numbers, so one that must be whole must be fixed.
    start : dict or sequence of float, optional
        A guess at the fitted parameters, which is tried beside a grid over the bounds.

    Attributes
    ----------
    name : str
        The distribution's, by which results list it.
    bounds : dict
        Each parameter's (low, high), as they are used.

    Notes
    -----
    A continuous distribution with the distribution function G gives p(k) = G(k + ½) - G(k - ½). Any
    distribution is truncated to the estimator's support and normalised there. A fit on a bound
    warns, and a distribution that does not sum to 1, gives NaN or excludes an observation is an
    error.

    The first 256 values of the support may have any shape. Beyond them, sums take the distribution
    to be smooth and to have one peak. Unless it has its own `_sf` and `_cdf`, it is continued as a
    power law from 1e9, where differences of `gammaln` lose their digits.

    References
    ----------
    Clauset, Shalizi and Newman (2009), Power-law distributions in empirical data.

    Examples
    --------
    >>> import scipy.stats
    >>> import zetastein as zs
    >>> family = zs.Family(scipy.stats.nbinom, {"n": (0, 100), "p": (0, 1)})
    >>> fit = zs.MLE(family, xmin=0).fit([0, 1, 2, 3, 5, 9], sample_weight=[40, 25, 15, 10, 7, 3])
    >>> {name: round(value, 2) for name, value in fit.params_.items()}
    {'n': 0.99, 'p': 0.4}
    """

    def __init__(
        self,
        law: Any,
        bounds: Mapping[str, Any] | Sequence[Any] | None,
        start: Mapping[str, float] | Sequence[float] | None = None,
    ) -> None:
        self.scipy_distribution = ScipyDistribution(law, bounds)
        self.bounds: dict[str, Range] = ranges_of(self.scipy_distribution, bounds)
        self.start = start_of(self.scipy_distribution, self.free, start)

    @property
    def law(self) -> Any:
        """The scipy distribution."""
        return self.scipy_distribution.kind or self.scipy_distribution.distribution

    @property
    def name(self) -> str:
        return self.scipy_distribution.name

    @cached_property
    def free(self) -> dict[str, Range]:
        """The bounds of the parameters that are fitted."""
        return {name: ends for name, ends in self.bounds.items() if ends[0] < ends[1]}

    @cached_property
    def fixed(self) -> dict[str, float]:
        """The values of the others."""
        return {name: low for name, (low, high) in self.bounds.items() if low == high}

    def __repr__(self) -> str:
        start = f", start={self.start}" if self.start else ""
        return f"Family({self.name}, {self.bounds}{start})"

    def __eq__(self, other: object) -> bool:
        return (
            isinstance(other, Family)
            and self.law is other.law
            and (self.bounds, self.start) == (other.bounds, other.start)
        )

    def __hash__(self) -> int:
        return hash((self.name, *self.bounds.items()))

    def __deepcopy__(self, memo: dict[int, Any]) -> Self:
        """It never changes, and the clone of an estimator must test the same hypothesis."""
        return self
