"""A fitted estimator in words and figures, for summaries and the command line."""

import math
from collections.abc import Mapping
from dataclasses import asdict, dataclass
from typing import Any

from zetastein.estimators.estimator import MLE, Estimator
from zetastein.estimators.fit import Fit, TooFewBinsError, miscounted
from zetastein.families.core.family import FittableFamily
from zetastein.families.own.family import Family
from zetastein.families.registry import FAMILIES, family_of
from zetastein.sample.table import bin_label
from zetastein.storage import Stored
from zetastein.wording.numbers import percent, plural
from zetastein.wording.text import Text, say, spelled

_BINS_SHOWN = 12

ASSUMES_THE_DISTRIBUTION = say(
    "this s assumes that the distribution holds exactly from xmin on. For a tail's exponent to "
    "report, use `TailExponent`"
)


@dataclass(frozen=True)
class Description(Stored):
    """`confidence_interval` takes the support as given, and `search_interval` counts its search.

    With a fixed s, `fitted_s` and `fitted_interval` are those of maximum likelihood. In grouped
    data `classes` has each one's ends, count and expected count, and `largest` may be None. What
    speaks of s, z or v is None for a family that lacks them; `params` and its like serve all.
    """

    estimator: str
    family: str
    s: float | None
    standard_error: float | None
    confidence_interval: list[float] | None
    z: float | None
    rate: float | None
    v: float | None
    xmin: int
    xmax: int | None
    xmin_searched: bool
    xmax_searched: bool
    boundary: str | None
    n: int
    n_distinct: int
    smallest: int
    largest: int | None
    n_excluded: int
    n_zeros: int
    n_below_xmin: int
    n_above_xmax: int
    search_interval: list[float] | None = None
    top: float | None = None
    s_stated: bool = False
    fitted_s: float | None = None
    fitted_interval: list[float] | None = None
    classes: list[dict[str, Any]] | None = None
    params: dict[str, float] | None = None
    standard_errors: dict[str, float] | None = None
    intervals: dict[str, list[float]] | None = None
    search_intervals: dict[str, list[float]] | None = None
    fisher_alpha: float | None = None
    dependence: str | None = None
    design_effect: float = 1.0
    n_unread: int = 0
    rank_exponent: float | None = None
    rank_exponent_interval: list[float] | None = None
    own_family: Family | None = None

    @property
    def _family(self) -> FittableFamily:
        return family_of(self.own_family or self.family)

    @property
    def law(self) -> str:
        return _distribution(self._family, self.xmax, self.s if self.s_stated else None)

    @property
    def hypothesis(self) -> str:
        support = f"from {self.xmin}" + (" (searched)" if self.xmin_searched else "")
        if self.top:
            share = f"{100 * self.top:g}%" if self.top < 1 else f"{self.top:,.0f}"
            support += f" (the top {share}, or fewer where values tie)"
        if self.xmax is not None:
            support += f" to {self.xmax}" + (" (searched)" if self.xmax_searched else "")
        return f"{self.law}, {self._family.formula}, {support}"

    def to_dict(self) -> dict[str, Any]:
        return spelled(self.figures())

    def figures(self) -> dict[str, Any]:
        """A program reads the estimator's name, so that is Python's for every reader."""
        fields = {name: value for name, value in asdict(self).items() if name != "own_family"}
        return fields | {"estimator": str(self.estimator), "hypothesis": self.hypothesis}

    def data_rows(self, test_effect: float | None = None) -> list[tuple[str, str]]:
        left_out = [
            text
            for count, text in (
                (self.n_zeros, plural(self.n_zeros, "zero")),
                (self.n_below_xmin, f"{self.n_below_xmin:,} below xmin"),
                (self.n_above_xmax, f"{self.n_above_xmax:,} above xmax"),
                (self.n_unread, unread_text(self.n_unread)),
            )
            if count
        ]
        rest = [("left out", ", ".join(left_out) or "nothing")]
        effects = {"the estimate": self.design_effect, "the test": test_effect}
        rest += dependence_rows(self.dependence, self.n, effects)
        share = f" (the top {percent(self.n / (self.n + self.n_below_xmin))})" if self.top else ""
        size = f"{self.n:,} observations{share}"
        if self.classes is None:
            spread = f"from {self.smallest:,} to {self.largest:,}"
            distinct = plural(self.n_distinct, "distinct value")
            return [("data", f"{size}, {distinct} {spread}"), *rest]
        rows = [
            ("", f"{bin_label(lower, upper)}: {count:,}, expected {expected:,.1f}")
            for lower, upper, count, expected in map(dict.values, self.classes[:_BINS_SHOWN])
        ]
        if len(self.classes) > _BINS_SHOWN:
            rows.append(("", f"and {len(self.classes) - _BINS_SHOWN:,} more"))
        data = f"{size} in {len(self.classes):,} bins"
        return [("data", data), ("bins", rows[0][1]), *rows[1:], *rest]

    def estimate_rows(self, rejected: bool = False) -> list[tuple[str, str]]:
        """What follows from the distribution is left out once a test has `rejected` it."""
        rows = self._parameter_rows()
        if self.fisher_alpha is not None and not rejected:
            rows.append(("diversity", f"Fisher's alpha = {self.fisher_alpha:.6g}"))
        if self.rank_exponent is None or rejected:
            return rows
        interval = self.rank_exponent_interval
        span = (
            f" (95% confidence interval {interval[0]:.4g} to {interval[1]:.4g})" if interval else ""
        )
        ranks = (
            "the frequencies were fitted, not the ranks, so Zipf's rank exponent is "
            f"1 / (s - 1) = {self.rank_exponent:.4g}{span}"
        )
        return [*rows, ("ranks", ranks)]

    def _parameter_rows(self) -> list[tuple[str, str]]:
        given = ", given the support" if self.xmin_searched or self.xmax_searched else ""
        if self.s_stated:
            rows = [("exponent", f"s = {self.s:.6g}, fixed and not estimated")]
            if self.fitted_s is not None and self.fitted_interval:
                interval = f"95% confidence interval {_span(self.fitted_interval)}{given}"
                rows.append(("estimate", f"s = {self.fitted_s:.6g} ({interval}) by likelihood"))
            return rows
        params: Any = self.params
        intervals: Any = self.intervals
        searched = self.search_intervals or {}
        family = self._family
        parts = [
            _estimate(name, params[name], searched.get(name), intervals[name], given)
            for name in family.leading
        ]
        if not family.parameters:
            return [("estimate", "none: every parameter is fixed")]
        if family.has_exponent and "z" in family.parameters:
            parts.append(f"z = {self.z:.6g} (-log z = {self.rate:.4g})")
        if family.has_exponent and "v" in family.parameters:
            parts.append(f"v = {self.v:.6g}")
        rows = [("estimate", say("{} by {}", ", ".join(parts), self.estimator))]
        if family.has_exponent:
            rows.append(("", ASSUMES_THE_DISTRIBUTION))
        return rows


def dependence_rows(
    kind: str | None, n: int, effects: Mapping[str, float | None]
) -> list[tuple[str, str]]:
    """The design effects, each by what it is for, in a user's words."""
    if kind is None:
        return []
    shown = {purpose: effect for purpose, effect in effects.items() if effect}
    worth = [f"{min(float(f'{n / effect:.2g}'), n):,.0f}" for effect in shown.values()]
    worth[0] += " independent ones"
    counts = ", and ".join(
        f"{count} for {purpose}" for count, purpose in zip(worth, shown, strict=True)
    )
    sizes = " and ".join(f"{effect:.1f}" for effect in shown.values())
    form = "as a series" if kind == "series" else "in their clusters"
    return [
        (
            "dependence",
            f"{form}, {n:,} observations count as about {counts} (design effect {sizes})",
        )
    ]


def _estimate(name: str, value: Any, searched: Any, interval: Any, given: str) -> str:
    """After a search, only the interval that counts it."""
    low, high = searched or interval
    # A mean of a million, or a z near 1, needs more digits for its interval to show.
    share = (high - low) / abs(value) if value and math.isfinite(value) else 1
    digits = min(max(6, 2 - math.floor(math.log10(share))), 17) if 0 < share < 1 else 6
    span = f"{low:.{digits}g} to {high:.{digits}g}{', counting the search' if searched else given}"
    return f"{name} = {value:.{digits}g} (95% confidence interval {span})"


def describe(fitted: Estimator, count_search: bool = True) -> Description:
    """`count_search=False` leaves out `search_interval`, which takes a short bootstrap."""
    fit = fitted.get_fit()
    distribution, tail, table, support = fit.distribution, fit.tail, fit.table, fit.support
    zeros, below = (
        table.between(0, 0).n if distribution.xmin else 0,
        table.between(1, distribution.xmin - 1).n,
    )
    known = (
        {} if fit.estimator.family not in FAMILIES else distribution.params
    )  # a user's s is no exponent
    intervals = {name: list(fit.interval(name=name)) for name in fit.params}
    searched = {k: list(v) for k, v in fit.search_intervals.items()} if count_search else {}
    free = free_exponent(fit) if fit.tags.fixed else None
    # Nothing is derived from a fit that is plainly wrong.
    is_sound = fit.converged and not miscounted(fit)
    ranked = table.provenance.ranked and "s" in known and is_sound
    of_s = None if fit.tags.fixed else searched.get("s") or intervals.get("s")
    return Description(
        estimator=Text(" ".join(repr(fitted).split()), fit.tags.method),
        family=fit.family.name,
        own_family=fit.estimator.family if isinstance(fit.estimator.family, Family) else None,
        s=known.get("s"),
        standard_error=fit.errors[0] if "s" in known else None,
        confidence_interval=intervals["s"] if "s" in known else None,
        z=known.get("z"),
        rate=getattr(distribution, "rate", None),
        v=known.get("v"),
        xmin=distribution.xmin,
        xmax=distribution.xmax,
        xmin_searched=support.searches_lower,
        xmax_searched=support.searches_upper,
        boundary=fit.boundary,
        n=tail.n,
        n_distinct=tail.values.size,
        smallest=int(tail.values[0]),
        largest=tail.largest,
        n_excluded=table.n - tail.n,
        n_zeros=zeros,
        n_below_xmin=below,
        n_above_xmax=table.n - tail.n - zeros - below,
        search_interval=searched.get("s") if "s" in known else None,
        top=float(support.top.size) if support.top else None,
        s_stated=fit.tags.fixed,
        fitted_s=free.params["s"] if free else None,
        fitted_interval=list(free.interval()) if free else None,
        classes=None if table.bins is None else _bins(fit),
        params=fit.params,
        standard_errors=fit.standard_errors,
        intervals=intervals,
        search_intervals=searched or None,
        fisher_alpha=fit.as_batch.distributions.fisher_alpha(tail.n),
        dependence=table.kind_of_dependence,
        design_effect=fit.effects.estimate.size,
        n_unread=table.provenance.n_unread,
        rank_exponent=rank_exponent(known["s"]) if ranked else None,
        rank_exponent_interval=sorted(map(rank_exponent, of_s)) if ranked and of_s else None,
    )


def rank_exponent(s: float) -> float:
    return 1 / (s - 1) if s > 1 else math.inf


def unread_text(n: int) -> str:
    return f"{n:,} with a number missing in the file"


def name_of_distribution(fit: Fit) -> str:
    fixed = fit.params["s"] if fit.tags.fixed else None
    return _distribution(fit.family, fit.distribution.xmax, fixed)


def _distribution(family: FittableFamily, xmax: int | None, fixed: float | None) -> str:
    name = ("" if xmax is None else "truncated ") + family.title
    return name if fixed is None else f"{name} with s = {fixed:g}"


def free_exponent(fit: Fit) -> Fit | None:
    """The likelihood fit beside a fixed exponent, unless the bins allow none."""
    try:
        return MLE(fit.estimator.family, fit.distribution.xmin, fit.distribution.xmax).fit_table(
            fit.table
        )
    except TooFewBinsError:
        return None


def _bins(fit: Fit) -> list[dict[str, Any]]:
    every, distribution = fit.as_batch.with_empty_bins(), fit.distribution
    starts = [int(start) for start in every.batch.values]
    ends = [*(start - 1 for start in starts[1:]), distribution.xmax]
    expected = every.batch.counts if fit.degenerate else fit.tail.n * every.pmf
    return [
        {"lower": start, "upper": end, "count": int(count), "expected": float(mean)}
        for start, end, count, mean in zip(starts, ends, every.batch.counts, expected, strict=True)
    ]


def _span(interval: list[float]) -> str:
    return f"{interval[0]:.6g} to {interval[1]:.6g}"
