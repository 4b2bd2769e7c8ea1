"""A table whose rows are bins of values."""

import math
from numbers import Real
from typing import Any

import numpy as np

from zetastein._typing import Array
from zetastein.exceptions import InputError
from zetastein.sample.checks import LARGEST_EXACT, as_counts, check_total, check_whole, is_missing
from zetastein.sample.rounding import rounded_starts
from zetastein.sample.table import FrequencyTable, Provenance, bin_label
from zetastein.storage import Stored

# With more digits there would be tens of thousands of bins in each decade.
_MOST_DIGITS, _LARGEST_ROUNDED = 4, 10**15


class Grouped(Stored):
    """Counts in bins, such as 1–4, 5–9 and "10 or more".

    `fit`, `statistic`, `score`, `compare` and `compare_exponents` take it in place of a sample.

    Parameters
    ----------
    lower, upper : sequence of int
        The ends of each bin, both of which belong to it. The bins may come in any order,
        and must leave no gap. An upper end of None (or infinity, or NaN) makes the last one open.
    counts : sequence of int
        The observations in each bin, which may be 0.

    Attributes
    ----------
    lower, counts : ndarray
        In rising order of the bins.
    upper : list of int or None
    n : int
        The number of observations.

    Notes
    -----
    Bin j has the probability P_j = F(upper_j) - F(lower_j - 1), and the log-likelihood is
    Σ c_j log P_j. Without an xmax, whatever lies above a closed last bin is one more bin,
    with a count of 0. No bin is ever replaced by a midpoint. Virkar and Clauset treat the
    continuous distribution; the discrete case here is ours.

    References
    ----------
    Virkar and Clauset (2014), Power-law distributions in binned empirical data.

    Examples
    --------
    >>> import zetastein as zs
    >>> firms = zs.Grouped([1, 5, 10, 20], [4, 9, 19, None], [8650, 710, 330, 310])
    >>> round(zs.MLE().fit(firms).s_, 2)
    2.0
    """

    provenance = Provenance()

    def __init__(self, lower: Any, upper: Any, counts: Any) -> None:
        starts, totals = as_counts(lower, "lower"), as_counts(counts, "counts")
        given = np.ravel(np.asarray(upper, dtype=object))
        if not starts.size == given.size == totals.size > 0:
            raise InputError(
                f"lower, upper and counts have {starts.size}, {given.size} and {totals.size} "
                "entries. Give each one entry for every bin."
            )
        is_open = np.array([_is_open(end) for end in given])
        ends = as_counts(np.where(is_open, 0, given), "upper")
        if max(starts.max(), ends.max()) >= LARGEST_EXACT:
            raise InputError("The ends of bins must lie below 2**53. Count in a larger unit.")
        check_total(totals, "counts")
        order = np.argsort(starts, kind="stable")
        self.lower, self.counts = starts[order], totals[order]
        self.upper = [None if is_open[i] else int(ends[i]) for i in order]
        _check_bins(self.lower.tolist(), self.upper)

    @staticmethod
    def from_rounded(
        values: Any,
        digits: int | None = None,
        multiple: int | None = None,
        sample_weight: Any = None,
    ) -> "Grouped":
        """The bins of counts that were written down in round numbers.

        If only some were rounded, give the coarsest rounding, whose bins serve for all. Counts
        that heap on fives need `multiple=5`, since 15 and 25 lie on the edges of other bins.

        Parameters
        ----------
        values : array_like of int
        digits, multiple : int
            One of the two: the significant digits that were kept, or the unit of rounding.
        sample_weight : array_like of int, optional
            How often each value occurs.

        Returns
        -------
        Grouped
            Each bin runs from midway between two round numbers to midway between the next two.
            Beyond a thousand multiples, neighbouring bins are joined. If counts were recorded only
            from 500, the first bin is not full: fit from the start of the second.

        Examples
        --------
        >>> import zetastein as zs
        >>> zs.Grouped.from_rounded([100, 100, 120, 300], digits=1)
        Grouped([95, 150, 250], [149, 249, 349], [3, 0, 1])
        """
        if (digits is None) == (multiple is None):
            raise InputError(
                "Say how the counts were rounded: give digits or multiple, and not both."
            )
        digits = None if digits is None else check_whole("digits", digits, at_most=_MOST_DIGITS)
        multiple = (
            None
            if multiple is None
            else check_whole("multiple", multiple, at_most=_LARGEST_ROUNDED)
        )
        x = as_counts(values, "values")
        weights = (
            np.ones_like(x) if sample_weight is None else as_counts(sample_weight, "sample_weight")
        )
        if not x.size or weights.size != x.size:
            raise InputError("Give some values, and one sample_weight for each if any.")
        if x.max() > _LARGEST_ROUNDED:
            raise InputError("Rounded counts must lie below 10**15. Count in a larger unit.")
        check_total(weights, "sample_weight")
        starts = rounded_starts(int(x.max()), digits, multiple)
        places = starts.searchsorted(x, "right") - 1
        starts = starts[places.min() : places.max() + 2]
        counts = np.bincount(places - places.min(), weights)
        return Grouped(starts[:-1], starts[1:] - 1, counts)

    @property
    def n(self) -> int:
        return int(self.counts.sum())

    def __repr__(self) -> str:
        return f"Grouped({self.lower.tolist()}, {self.upper}, {self.counts.tolist()})"

    def as_table(self) -> FrequencyTable:
        """The occupied bins by their starts. What lies above a closed last one is a bin
        too."""
        starts: Array = self.lower
        if self.upper[-1] is not None:
            starts = np.append(starts, self.upper[-1] + 1)
        occupied = self.counts > 0
        return FrequencyTable(self.lower[occupied], self.counts[occupied], bins=starts)


def _is_open(end: Any) -> bool:
    return np.ndim(end) == 0 and (is_missing(end) or (isinstance(end, Real) and end == math.inf))


def _check_bins(lower: list[int], upper: list[int | None]) -> None:
    for start, end in zip(lower, upper, strict=True):
        if end is not None and end < start:
            raise InputError(
                f"The bin from {start:,} to {end:,} has its ends reversed. Give the least value "
                "in lower and the largest in upper."
            )
    for start, end, following, its_end in zip(lower, upper, lower[1:], upper[1:], strict=False):
        pair = f"The bins {bin_label(start, end)} and {bin_label(following, its_end)}"
        if end is None or end >= following:
            raise InputError(
                f"{pair} overlap. Both ends belong to a bin, so each must end just below the "
                "next one's start, and only the last may be open."
            )
        if end + 1 < following:
            raise InputError(
                f"{pair} leave a gap. If nothing was observed there, add the bin "
                f"{bin_label(end + 1, following - 1)} with a count of 0."
            )
