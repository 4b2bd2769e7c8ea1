"""A table whose rows are bins of values."""

import math
from numbers import Real
from typing import Any

import numpy as np

from zetastein._typing import Array
from zetastein.exceptions import InputError
from zetastein.sample.checks import LARGEST_EXACT, as_counts, check_total, is_missing
from zetastein.sample.table import FrequencyTable, Provenance, bin_label
from zetastein.storage import Stored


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
