"""Signs that a valid sample is not what the user meant, or not what a p-value assumes."""

from typing import Any

import numpy as np
from scipy import stats

from zetastein._typing import Array
from zetastein.exceptions import called_by_scikit_learn
from zetastein.sample.checks import as_counts
from zetastein.sample.seasons import CHECKED, season_of
from zetastein.sample.table import FrequencyTable
from zetastein.wording.notices import Notice, as_notice, notice
from zetastein.wording.text import say

# A design effect takes so many clusters, or independent stretches of a series, to estimate.
_STRETCHES = 25
# Values come in bursts if one visit holds this many of them on average.
_BURST = 1.5
# A series must visit the support, and its own largest values, so often.
_VISITS, _TOP, _VISITS_TO_THE_TOP = 40, 100, 10

_LEVEL, _PLAINLY = 2e-4, 0.1
# Fewer values have too few orders for any to be improbable at that level.
_FEWEST = 10

# From this length on, an unbroken run of keys is a ranking or an index unless its counts are noisy.
_LONG = 30
# Years and ids begin higher than the values of a table.
_SMALL = 1000
_MOST_ROWS = 300
_MOSTLY = 0.8
# On the way to its mode, a table may dip by so many standard deviations of a count.
_DIP = 3
# A peak that is so many times the next count stands alone, like a hub among nodes.
_LONE_PEAK = 5
# So many of a histogram's largest counts stand in its first half, or among its first few entries.
_LARGEST, _FIRST_FEW = 4, 6
# Smaller numbers than this, at its peak, are as likely to be values.
_LEAST_PEAK = 10
# Among ranks, this share of neighbours tie, and the first count is so many times the last.
_TIED, _FALL = 0.2, 5
# No count in a table rises above the one before by so many standard deviations.
_NOISE = 6


def input_notices(X: Any, values: Array, y: Any) -> tuple[Notice, ...]:
    """Of a list that came without weights. One explanation is enough."""
    if y is not None and _may_be_counts(y, values) and not called_by_scikit_learn():
        return (notice("ignored-y"),)
    if _is_tabulation(X, values):
        return (notice("tabulation"),)
    if resembles_histogram(values):
        return (notice("histogram"),)
    return likeness_notices(values, say("`Ordered(values)`"), say("`Clustered(values, labels)`"))


def likeness_notices(values: Array, ordered: str, clustered: str) -> tuple[Notice, ...]:
    """Of a list that seems dependent. `ordered` and `clustered` word the two remedies."""
    if (lag := lag_of_likeness(values)) is None:
        return ()
    if lag > 1:
        return (notice("neighbours-alike.season", lag=lag, ordered=ordered, clustered=clustered),)
    return (notice("neighbours-alike", ordered=ordered, clustered=clustered),)


def fold_notices(X: Any, held_out: FrequencyTable, fitted: FrequencyTable) -> list[Notice]:
    """For a score in scikit-learn's cross-validation, which by default does not shuffle."""
    if not called_by_scikit_learn() or held_out.grouped or fitted.grouped or not np.ndim(X):
        return []
    steps = np.diff(as_counts(X, "X"))
    if (steps < 0).any() and (steps > 0).any():
        return []
    # Massart's bound on the chance of so large a distance between two samples of one distribution.
    points = np.union1d(held_out.values, fitted.values)
    first, second = (
        np.append(0, each.counts.cumsum())[each.values.searchsorted(points, "right")] / each.n
        for each in (held_out, fitted)
    )
    size = held_out.n * fitted.n / (held_out.n + fitted.n)
    differ = 2 * np.exp(-2 * size * np.abs(first - second).max() ** 2) < _LEVEL
    return [notice("sorted-folds")] if differ else []


def _may_be_counts(y: Any, values: Array) -> bool:
    try:
        counts = as_counts(y, "y")
    except (TypeError, ValueError):
        return False
    return counts.size == values.size > 0 and bool(counts.max() > 1)


def _is_tabulation(X: Any, counts: Array) -> bool:
    if not hasattr(X, "iloc"):
        return False
    keys = np.asarray(X.index.get_level_values(0))
    numbers_rows = X.index.name is None and np.array_equal(keys, np.arange(keys.size))
    if X.index.nlevels > 1 or (numbers_rows and getattr(X, "name", None) != "count"):
        return False
    return keys.dtype.kind in "iuf" and resembles_table(keys, counts)


def sample_notices(
    table: FrequencyTable, used: FrequencyTable, zeros: list[Notice] | None = None
) -> list[Notice]:
    """`used` is the part of the table that a result rests on.

    `zeros` replaces what is said of zeros where the distribution has no mass at 0.
    """
    found = doubts(table, used)
    # The notice of a histogram speaks of its zeros itself.
    is_histogram = any(each.code == "histogram" for each in found)
    return found if is_histogram else found + (_zeros(table) if zeros is None else zeros)


def doubts(table: FrequencyTable, used: FrequencyTable) -> list[Notice]:
    """The notices under which a p-value may not hold."""
    found = [as_notice(each) for each in table.provenance.doubts]
    if not table.grouped and resembles_ranks(table.values, table.counts):
        found.append(notice("ranks"))
    return found + _unsure_effect(used)


def _unsure_effect(used: FrequencyTable) -> list[Notice]:
    """docs/calibration.md shows what these limits let through."""
    dependence = used.dependence
    if not dependence:
        return []
    stretches = dependence.independent_stretches(used.values)
    if stretches < _STRETCHES and dependence.ordered:
        return [notice("short-series", stretches=stretches)]
    if stretches < _STRETCHES:
        return [notice("few-clusters", clusters=stretches, wanted=_STRETCHES)]
    if not dependence.ordered:
        return []
    top = used.values[-max(int((used.counts[::-1].cumsum() <= _TOP).sum()), 1)]
    for least, wanted in ((int(used.values[0]), _VISITS), (int(top), _VISITS_TO_THE_TOP)):
        n, visits = dependence.bursts(least)
        if visits < min(wanted, n / _BURST):
            return [notice("short-series.bursts", n=n, least=least, bursts=visits)]
    return []


def _zeros(table: FrequencyTable) -> list[Notice]:
    if not (left_out := table.between(0, 0).n):
        return []
    return [notice("zeros" if table.cells.start_from(1) == 1 else "zeros.class", n=left_out)]


def lag_of_likeness(observations: Array) -> int | None:
    """How far apart the values are that are plainly alike: 1, a season, or None."""
    if neighbours_alike(observations):
        return 1
    season = season_of(observations, _LEVEL, least=_PLAINLY)
    return season if season > 1 and not _keeps_equals_together(observations[:CHECKED]) else None


def _keeps_equals_together(x: Array) -> bool:
    """Such a list was sorted, or expanded from a table."""
    return np.count_nonzero(np.diff(x)) == np.count_nonzero(np.diff(np.sort(x)))


def neighbours_alike(observations: Array) -> bool:
    """Wald and Wolfowitz's exact test of runs, above and below the most even cut."""
    x = observations[:CHECKED]
    if (n := x.size) < _FEWEST:
        return False
    rising = np.sort(x)
    above = min(x > rising[n // 2], x >= rising[n // 2], key=lambda side: abs(2 * side.sum() - n))
    m, runs = int(above.sum()), int(above[0]) + np.count_nonzero(above[1:] > above[:-1])
    if runs >= (1 - _PLAINLY) * m * (n - m + 1) / n:
        return False
    if _keeps_equals_together(x):
        return False
    return bool(stats.hypergeom.cdf(runs, n, n - m + 1, m) < _LEVEL)


def resembles_table(keys: Array, counts: Array) -> bool:
    """Distinct whole `keys` beside `counts` that mostly fall as the keys rise."""
    whole = (keys == np.floor(keys)).all() and (counts == np.floor(counts)).all()
    if keys.size < 2 or not whole or min(keys.min(), counts.min()) < 0:
        return False
    order = np.argsort(keys)
    keys, counts = keys[order].astype(float), counts[order].astype(float)
    gaps = np.diff(keys)
    if not gaps.all() or keys[0] >= _SMALL:
        return False
    if keys.size >= _LONG and (gaps == 1).all() and not _has_counting_noise(counts):
        return False
    thinned = counts[:: -(-counts.size // _MOST_ROWS)]
    # A degree distribution may climb to its mode, in its first third, before it falls.
    climb = int(thinned.argmax())
    rises = np.diff(thinned[: climb + 1])
    if climb > thinned.size // 3 or (rises < -_DIP * np.sqrt(thinned[:climb])).any():
        return False
    if climb and (thinned[climb + 1 : climb + 2] <= thinned[climb] / _LONE_PEAK).any():
        return False
    later = np.triu(np.sign(thinned[climb:, None] - thinned[climb:]))
    falls, untied = (later > 0).sum(), np.count_nonzero(later)
    return bool(counts.max() > 2 and falls >= max(_MOSTLY * untied, later.shape[0] - 1, 1))


def resembles_histogram(entries: Array) -> bool:
    """Entry k counts the value k: an early peak, a fall, and empty places before the last."""
    if entries.size < _LARGEST or not entries[-1] or entries.all():
        return False
    keys = np.flatnonzero(entries)
    counts = entries[keys]
    # In a list with zeros the largest value may stand first by chance, but the next do not follow.
    top = np.sort(counts)[::-1][:_LARGEST]
    start = counts[: max(counts.size // 2, _FIRST_FEW)]
    are_counts = top.size > 2 and top[0] >= _LEAST_PEAK and top[2] > 2
    crowded = are_counts and (start >= top[-1]).sum() >= top.size
    return bool(crowded and resembles_table(keys, counts))


def resembles_ranks(values: Array, counts: Array) -> bool:
    """An unbroken run from 1 whose counts never rise and often tie, as chance would not leave
    them."""
    if not _LONG <= values.size == values[-1] or values[0] != 1:
        return False
    steps = np.diff(counts)
    return bool(steps.max() == 0 and (steps == 0).mean() > _TIED and counts[0] > _FALL * counts[-1])


def _has_counting_noise(counts: Array) -> bool:
    """A ranking never rises, a list jumps about, and a table wobbles by √count."""
    rises = np.diff(counts)
    return bool(rises.max() > 0 and (rises < _NOISE * np.sqrt(counts[1:] + counts[:-1] + 1)).all())
