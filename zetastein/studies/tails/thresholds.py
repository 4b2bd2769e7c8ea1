"""Rising candidate thresholds, each chosen without a look at the tail above it."""

from zetastein.estimators.support import Top, top_thresholds
from zetastein.sample.checks import LARGEST_EXACT
from zetastein.sample.table import Batch, FrequencyTable

# About four steps halve the tail.
_STEP = Top(0.85)


def candidate_thresholds(tail: FrequencyTable, xmin: int, least_tail: int) -> list[int]:
    """From `xmin`, for as long as a threshold leaves `least_tail` observations."""
    thresholds = [xmin]
    while tail.n:
        following = top_thresholds(_STEP, Batch.of(tail), xmin)[0]
        # Above this limit, a value and the next are one float.
        if not thresholds[-1] < following <= LARGEST_EXACT:
            break
        tail = tail.between(int(following))
        if tail.n < least_tail:
            break
        thresholds.append(int(following))
    return thresholds
