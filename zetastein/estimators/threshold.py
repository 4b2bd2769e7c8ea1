"""The search for xmin of Clauset, Shalizi and Newman (2009), for any family and for bins."""

import math

import numpy as np

from zetastein._typing import Array
from zetastein.estimators.ks_distance import ks
from zetastein.estimators.zeta_search import Candidates, candidate_entries, least_of_each_row
from zetastein.families.registry import FamilyKey, family_of
from zetastein.progress import watched
from zetastein.sample.checks import LARGEST_EXACT
from zetastein.sample.table import Batch

_CANDIDATES_AT_ONCE = 1 << 18
_ENTRIES_AT_ONCE = 1 << 17
# Any other fit is too dear for every value: its candidates cut the tail by about this ratio.
_SHRINKS_BY = 0.75
_LEAST_TAIL = 30


def search_threshold(batch: Batch, upper: Array, given: Array | None, family: FamilyKey) -> Array:
    """Each row's candidate of least KS distance. With no usable one, the least that was offered."""
    if given is not None and len(batch) > 1 and len(batch) * given.size > _CANDIDATES_AT_ONCE:
        halves = np.array_split(np.arange(len(batch)), 2)
        return np.concatenate(
            [search_threshold(batch.take(half), upper[half], given, family) for half in halves]
        )
    if _has_running_sums(batch, family):
        candidates = Candidates.of(batch, upper, given)
        row, lower, distances = (
            candidates.row,
            candidates.distributions.lower,
            candidates.best_distances(),
        )
    else:
        start, lower, _, distances = _fit_each(batch, upper, given, family)
        row = batch.row[start]
    # A resample may end below every candidate, and is then left with its largest value.
    least = batch.values[batch.first] if given is None else batch.values[batch.last]
    thresholds = np.minimum(least, LARGEST_EXACT if given is None else given[0])
    winners = least_of_each_row(row, distances)
    thresholds[row[winners]] = lower[winners]
    return thresholds


def scan_thresholds(
    batch: Batch, upper: Array, given: Array | None, family: FamilyKey
) -> dict[str, Array]:
    """Every candidate of one sample, with no short cut."""
    if _has_running_sums(batch, family):
        candidates = Candidates.of(batch, upper, given)
        start, lower, fitted = (
            candidates.start,
            candidates.distributions.lower,
            {"s": candidates.distributions.s},
        )
        distances = candidates.distances(np.arange(start.size))
    else:
        start, lower, fitted, distances = _fit_each(batch, upper, given, family)
    sizes = batch.at_least[start]
    return {"xmin": lower.astype(np.int64), **fitted, "distance": distances, "n_tail": sizes}


def _has_running_sums(batch: Batch, family: FamilyKey) -> bool:
    """Then one sum of logarithms gives the fit of every tail, and no candidate is fitted alone."""
    return family == "zeta" and batch.bins is None


def _fit_each(
    batch: Batch, upper: Array, given: Array | None, family: FamilyKey
) -> tuple[Array, Array, dict[str, Array], Array]:
    """Each candidate's first entry, threshold, leading parameters and KS distance."""
    start, lower = candidate_entries(batch, upper, given)
    row, parameters = batch.row[start], len(family_of(family).parameters)
    # With no more cells than this a fit is exact, and would win every search.
    usable = batch.last[row] - start >= parameters + (family != "zeta")
    usable &= batch.cells.n_bins(lower, upper[row]) > parameters + 1
    if family != "zeta" and given is None:
        sizes = batch.at_least[start]
        step = np.floor(np.log(sizes / batch.n[row]) / math.log(_SHRINKS_BY))
        first = start == batch.first[row]
        usable &= first | ((np.diff(step, prepend=-1) != 0) & (sizes >= _LEAST_TAIL))
    start, lower, row = start[usable], lower[usable], row[usable]
    fitted = {name: np.empty(start.size) for name in family_of(family).leading}
    distances = np.empty(start.size)
    piece = np.cumsum(batch.last[row] - start + 1) // _ENTRIES_AT_ONCE
    for number in watched(np.unique(piece).tolist(), "groups of candidates"):
        at = piece == number
        fits = family_of(family).fit(batch.tails(start[at]), lower[at], upper[row[at]])[0]
        distances[at] = fits.evaluate(ks)
        for name, values in fitted.items():
            values[at] = fits.distributions.parameters[name]
    return start, lower, fitted, distances
