"""The support that an estimator's `xmin` and `xmax` ask for: fixed, or found in each sample."""

from collections.abc import Collection
from dataclasses import dataclass, field
from numbers import Integral, Real
from typing import Any

import numpy as np

from zetastein._typing import Array
from zetastein.estimators.threshold import scan_thresholds, search_threshold
from zetastein.exceptions import InputError, TooFewError
from zetastein.families.registry import FamilyKey, family_of
from zetastein.sample.checks import LARGEST_EXACT, check_support
from zetastein.sample.table import Batch, FrequencyTable
from zetastein.wording.numbers import first_few, plural
from zetastein.wording.text import Text, argument, say

# 0.29 × 100 falls just short of 29 in floats.
_JUST_ABOVE_ONE = 1 + 1e-15

_MOST_CANDIDATES = 1_000_000


@dataclass(frozen=True)
class Top:
    """The largest observations, as a value for any estimator's `xmin`.

    Unlike a searched threshold, it leaves every test its level whatever the smaller values are
    like. Choose the size before you look at the data.

    Parameters
    ----------
    size : float or int
        A share below 1 of the positive observations (up to any xmax), or a number of 2 or more.

    Attributes
    ----------
    size : float or int

    Notes
    -----
    With m observations wanted, go up through the observed values to the first that has at most m
    above it. The threshold is that value + 1, or 1 if there are no more than m in all. Ties can
    therefore leave fewer than m. Only counts below the threshold decide it, so the tail is a plain
    sample given its size, and the threshold is not chosen again in the resamples. In grouped data
    it is the start of a bin. This rule is ours.

    References
    ----------
    Hill (1975), A simple general approach to inference about the tail of a distribution, which
    conditions on the upper order statistics of a continuous sample.

    Examples
    --------
    >>> import zetastein as zs
    >>> fit = zs.MLE(xmin=zs.Top(0.1)).fit([1, 2, 3, 5, 40], sample_weight=[70, 21, 5, 3, 1])
    >>> fit.xmin_, fit.n_samples_
    (3, 9)
    """

    size: float

    def __post_init__(self) -> None:
        size = self.size
        number = isinstance(size, Real) and not isinstance(size, bool)
        whole = number and (isinstance(size, Integral) or float(size).is_integer())
        if not (number and (0 < size < 1 or (whole and size >= 2))):
            raise InputError(
                "Top takes a share between 0 and 1, such as Top(0.1), or a whole number of 2 or "
                f"more observations, such as Top(200); got {size!r}."
            )

    def __repr__(self) -> str:
        return f"Top({self.size})"


def top_thresholds(top: Top, batch: Batch, least: float) -> Array:
    """Each row's threshold. It may leave no observation at all, if the largest ones tie."""
    wanted = np.full(len(batch), top.size)
    if top.size < 1:
        wanted = np.floor(wanted * batch.n * _JUST_ABOVE_ONE)
    too_many = batch.at_least - batch.counts > batch.spread(wanted)
    stops = batch.first + batch.sum(too_many.astype(np.intp))
    return np.where(batch.n <= wanted, float(least), batch.ends[stops] + 1)


@dataclass(frozen=True)
class Support:
    """Values outside `least` … `largest` are left out before any search.

    A search for xmin judges each candidate by the fit of `family`. `paired` says that the
    candidates came as a tuple of two, which other packages would read as a range.
    """

    least: int
    largest: int | None
    searches_lower: bool
    searches_upper: bool
    candidates: tuple[int, ...] | None
    top: Top | None = None
    family: FamilyKey = "zeta"
    paired: bool = field(default=False, compare=False)

    @classmethod
    def parse(cls, xmin: Any, xmax: Any, family: FamilyKey = "zeta") -> "Support":
        for name, value in (("xmin", xmin), ("xmax", xmax)):
            if isinstance(value, str) and value != "auto":
                raise InputError(
                    say("{} must be a whole number or 'auto'; got {!r}.", argument(name), value)
                )
        searches_upper, searches_lower = isinstance(xmax, str), isinstance(xmin, Collection)
        top = xmin if isinstance(xmin, Top) else None
        from_zero = family_of(family).distributions.FROM_ZERO
        least, largest = check_support(
            1 if searches_lower or top else xmin, None if searches_upper else xmax, from_zero
        )
        candidates = None
        if searches_lower and not isinstance(xmin, str):
            if not 0 < len(xmin) <= _MOST_CANDIDATES:
                raise InputError(
                    f"xmin lists {len(xmin):,} candidates. Give from 1 to {_MOST_CANDIDATES:,}, "
                    "or 'auto' for every observed value."
                )
            candidates = tuple(
                sorted({check_support(item, largest, from_zero)[0] for item in xmin})
            )
            least = min(least, candidates[0])
        paired = isinstance(xmin, tuple) and len(xmin) == 2
        return cls(least, largest, searches_lower, searches_upper, candidates, top, family, paired)

    @property
    def searched(self) -> bool:
        return self.searches_lower or self.searches_upper

    @property
    def _remedy_for_zeros(self) -> str:
        """Adding 1 would fit another model to counts whose distribution has mass at 0."""
        return (
            "let xmin be 0" if family_of(self.family).distributions.FROM_ZERO else "add 1 to them"
        )

    def starting_at(self, xmin: int) -> "Support":
        """The same upper end, with a fixed lower one."""
        return Support(xmin, self.largest, False, self.searches_upper, None, family=self.family)

    def restrict(self, table: FrequencyTable) -> FrequencyTable:
        """The part of a sample in which its support is sought, or an error that says why not."""
        self.check_bins(table)
        inside = table.between(self.least, self.largest)
        least = self.candidates[0] if self.candidates else self.least
        if (n := inside.between(least).n) < 2:
            span = f"{least} to {self.largest}" if self.largest else f"{least} upward"
            span += ", from the least candidate for xmin" if self.candidates else ""
            raise TooFewError(
                f"At least two observations must lie in the support ({span}), but it holds "
                f"{plural(n, 'sample')} of the {table.n:,} given. Give more data or widen "
                f"xmin and xmax; if the counts start at 0, {self._remedy_for_zeros}."
            )
        if self.searches_lower and inside.values[0] > LARGEST_EXACT:
            raise InputError("xmin cannot exceed 2**53, and every value does. Use a larger unit.")
        if self.top and not self.usable(Batch.of(inside))[0]:
            raise TooFewError(
                say(
                    "{} of {:,} observations leaves fewer than two, since equal "
                    "values stay together. Take a larger share, or give xmin as a number.",
                    Text(repr(self.top), f"--top {self.top.size}"),
                    inside.n,
                )
            )
        return inside

    def usable(self, batch: Batch) -> Array:
        """Which rows, already cut to `least` … `largest`, have two observations for a tail."""
        lower: Any = self.candidates[0] if self.candidates else self.least
        if self.top:
            lower = batch.spread(self._top(batch))
        return batch.sum(batch.counts * (batch.values >= lower)) >= 2

    def locate(self, batch: Batch, lower: Array | None = None) -> tuple[Batch, Array, Array]:
        """Each row's part inside its support, and the two ends of that support.

        Resamples bring the `lower` end of the distribution that they were drawn from, which only a
        search looks for again.
        """
        upper = self._upper(batch)
        if self.searches_lower:
            lower = search_threshold(batch, upper, self._given(batch), self.family)
        elif lower is None and self.top:
            lower = self._top(batch)
        else:
            return batch, np.full(len(batch), self.least if lower is None else lower, float), upper
        return batch.keep(batch.values >= batch.spread(lower)), lower, upper

    def scan(self, table: FrequencyTable) -> dict[str, Array]:
        batch = Batch.of(table.between(self.least, self.largest))
        return scan_thresholds(batch, self._upper(batch), self._given(batch), self.family)

    def _top(self, batch: Batch) -> Array:
        assert self.top
        return top_thresholds(self.top, batch, batch.cells.start_from(self.least))

    def _upper(self, batch: Batch) -> Array:
        if self.searches_upper:
            return batch.ends[batch.last]
        return np.full(len(batch), float(self.largest or np.inf))

    def _given(self, batch: Batch) -> Array | None:
        if self.candidates is None:
            return None
        return batch.cells.starts_among(np.array(self.candidates, dtype=float))

    def check_bins(self, table: FrequencyTable) -> None:
        """Neither end of the support may split a bin."""
        if (starts := table.bins) is None:
            return
        listed = first_few(starts[starts > 0].tolist())
        wanted = self.candidates or (() if self.searches_lower or self.top else (self.least,))
        if wanted and not np.isin(wanted, starts).any():
            named = "Each candidate for xmin" if self.candidates else f"xmin = {self.least}"
            raise InputError(
                f"{named} must be the start of a bin, since a bin cannot be split. Choose "
                f"among {listed}"
                + (f"; or, as the bins start at 0, {self._remedy_for_zeros}" if 0 in starts else "")
                + "."
            )
        if self.largest and self.largest < starts[-1] and self.largest + 1 not in starts:
            ends = ", ".join(map(str, starts[1:][-6:] - 1))
            raise InputError(f"xmax = {self.largest} must be the end of a bin, such as {ends}.")
        if self.searches_upper and table.largest is None:
            raise InputError(
                say(
                    "`xmax='auto'` takes the largest observation, which an open last bin does "
                    "not show. Give xmax as a number, or leave it out."
                )
            )
