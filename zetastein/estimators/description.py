"""A fitted estimator in words and figures, for summaries and the command line."""

from dataclasses import asdict, dataclass
from typing import Any

from zetastein._text import plural
from zetastein.estimators.base import FAMILIES, Estimator

_LAWS = {
    "zeta": ("Zeta law", "k^-s"),
    "cutoff": ("Zeta law with a cutoff", "z^k k^-s"),
    "mandelbrot": ("Zipf-Mandelbrot law", "(k + v)^-s"),
    "lerch": ("Lerch law", "z^k (k + v)^-s"),
}


@dataclass(frozen=True)
class Description:
    estimator: str
    family: str
    s: float
    standard_error: float
    confidence_interval: list[float]
    z: float
    rate: float
    v: float
    xmin: int
    xmax: int | None
    xmin_searched: bool
    xmax_searched: bool
    boundary: str | None
    n: int
    n_distinct: int
    smallest: int
    largest: int
    n_excluded: int
    n_zeros: int
    n_below_xmin: int
    n_above_xmax: int

    @property
    def law(self) -> str:
        return ("" if self.xmax is None else "truncated ") + _LAWS[self.family][0]

    @property
    def hypothesis(self) -> str:
        support = f"from {self.xmin}" + " (searched)" * self.xmin_searched
        if self.xmax is not None:
            support += f" to {self.xmax}" + " (searched)" * self.xmax_searched
        return f"{self.law}, p(k) proportional to {_LAWS[self.family][1]}, {support}"

    def to_dict(self) -> dict[str, Any]:
        return asdict(self) | {"hypothesis": self.hypothesis}

    def data_rows(self) -> list[tuple[str, str]]:
        left_out = [
            text
            for count, text in (
                (self.n_zeros, plural(self.n_zeros, "zero")),
                (self.n_below_xmin, f"{self.n_below_xmin:,} below xmin"),
                (self.n_above_xmax, f"{self.n_above_xmax:,} above xmax"),
            )
            if count
        ]
        data = (
            f"{self.n:,} observations, {plural(self.n_distinct, 'distinct value')} "
            f"from {self.smallest:,} to {self.largest:,}"
        )
        return [("data", data), ("left out", ", ".join(left_out) or "nothing")]

    def estimate_rows(self) -> list[tuple[str, str]]:
        low, high = self.confidence_interval
        given = ", given the support" if self.xmin_searched or self.xmax_searched else ""
        text = f"s = {self.s:.6g} (95% interval {low:.6g} to {high:.6g}{given})"
        if "z" in FAMILIES[self.family]:
            text += f", z = {self.z:.6g} (-log z = {self.rate:.4g})"
        if "v" in FAMILIES[self.family]:
            text += f", v = {self.v:.6g}"
        return [("estimate", f"{text} by {self.estimator}")]


def describe(fitted: Estimator) -> Description:
    tail, table, support = fitted._tail, fitted._table, fitted._fitted_support
    zeros, below = table.between(0, 0).n, table.between(1, fitted.xmin_ - 1).n
    return Description(
        estimator=" ".join(repr(fitted).split()),
        family=fitted.family,
        s=fitted.s_,
        standard_error=fitted.standard_error_,
        confidence_interval=list(fitted.confidence_interval()),
        z=fitted.z_,
        rate=fitted.distribution_.rate,
        v=fitted.v_,
        xmin=fitted.xmin_,
        xmax=fitted.xmax_,
        xmin_searched=support.searches_lower,
        xmax_searched=support.searches_upper,
        boundary=fitted.boundary_,
        n=fitted.n_samples_,
        n_distinct=tail.values.size,
        smallest=int(tail.values[0]),
        largest=int(tail.values[-1]),
        n_excluded=fitted.n_excluded_,
        n_zeros=zeros,
        n_below_xmin=below,
        n_above_xmax=fitted.n_excluded_ - zeros - below,
    )
