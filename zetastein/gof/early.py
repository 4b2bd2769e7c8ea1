"""When a verdict is settled before all resamples are drawn.

Before any is drawn, a bound on the p-value may settle a plain misfit (Agrawal 2020). After some,
a binomial bound may show that the rest could hardly change the verdict. `StoppingRule` applies
both.
"""

import math
from collections.abc import Callable, Sequence
from functools import partial
from typing import NamedTuple

import numpy as np

from zetastein._typing import Array
from zetastein.estimators.fit import Fit
from zetastein.families.core.distributions import FittedBatch
from zetastein.gof.statistic import Criterion
from zetastein.resampling.null_model import NullModel
from zetastein.resampling.pvalues import ROUNDING, sample_pvalue
from zetastein.sample.checks import LARGEST_EXACT
from zetastein.wording.numbers import LEAST_PVALUE

# The chance, over all stages, that stopping gives another verdict than the full run would.
RISK = 1e-3
_FIRST_STAGES = (100, 200, 300, 500, 700)
_LATER_STAGES = (1000, 1500, 2000, 3000, 5000, 7000)

# To act on a bound below this adds no more than this to a test's level.
SETTLES = 1e-9
# A generous limit on the rounding error of a log-likelihood, relative to its size.
_ROUNDING = 1e-11


# After the bound, resamples only show which components reject. A table this wide gets the fewer.
_AFTER_A_BOUND, _FEWEST, _WIDE = 99, 19, 10_000


class StoppingRule(NamedTuple):
    """Stop at the first of `looks` resamples at which the pooled matrix `is_enough`.

    If the bound has settled the verdict, `bound` is the p-value.
    """

    looks: Sequence[int] = ()
    is_enough: Callable[[Array], bool] | None = None
    bound: float | None = None

    @classmethod
    def of(
        cls,
        criterion: Criterion,
        total: int,
        level: float,
        n_tests: int = 1,
        fit: Fit | None = None,
    ) -> "StoppingRule":
        """For a sequential run of at most `total` resamples. With a `fit`, the bound is tried."""
        bound = settling_bound(fit) if fit and criterion.sees_all else None
        if fit and bound and bound * n_tests <= level:
            few = _AFTER_A_BOUND if NullModel.of_fit(fit, False).width < _WIDE else _FEWEST
            return cls([few] if few < total else [], lambda pooled: True, bound)
        settled = partial(is_settled, criterion, total=total, level=level, n_tests=n_tests)
        return cls(stages(total)[:-1], settled)


def stages(total: int) -> list[int]:
    """The numbers of resamples after which to look: 99, 199, 299, 499, …, and last the total."""
    decades = range(len(str(total)))
    looks = [*_FIRST_STAGES, *(size * 10**decade for decade in decades for size in _LATER_STAGES)]
    return [*(look - 1 for look in looks if look <= total), total]


def is_settled(
    criterion: Criterion, pooled: Array, total: int, level: float, n_tests: int = 1
) -> bool:
    """Whether the full run's p-value is bounded away from every level that may apply.

    An adjustment for `n_tests` may cut the level by that factor. For one sample only one of the
    two verdicts can be wrong, so each has the whole risk. The resamples so far are a random part
    of the full run's, for which a binomial bound is cautious.
    """
    risk, strictest = RISK / (len(stages(total)) - 1), level / n_tests
    low, high = criterion.pvalue_bounds(pooled, risk, risk)
    # The full run rejects at a level if at most this many of its resamples reach the statistic.
    most, fewest = (math.floor(each * (total + 1) + ROUNDING) - 1 for each in (level, strictest))
    if low * total > max(most, 0):
        return sample_pvalue(criterion.reduce(pooled)) > level
    return high * total < fewest + 1 and sample_pvalue(criterion.reduce(pooled)) <= strictest


def settling_bound(fit: Fit) -> float | None:
    """The bound, if it applies to this fit and lies below `SETTLES`."""
    if fit.support.searched or fit.degenerate or fit.table.dependence:
        return None
    distributions, batch = fit.as_batch.distributions, fit.as_batch.batch
    if batch.bins is None:
        batch = batch.in_bins(_bins(distributions.lower[0], distributions.upper[0], fit.tail.n))
    cells = batch.with_empty_bins(distributions.lower, distributions.upper).values.size
    if cells < fit.n_parameters + 2 or batch.values.size < 2:
        return None
    # The best fit to the bins is no further off than this one, which mostly spares the search.
    divergence = _divergence(FittedBatch(batch, distributions))
    if _bound(divergence, cells) < SETTLES and not fit.tags.fixed:
        best, converged = fit.family.fit(batch, distributions.lower, distributions.upper)
        divergence = min(divergence, _divergence(best)) if converged[0] else 0
    bound = _bound(divergence, cells)
    return bound if bound < SETTLES else None


def _bins(lower: float, upper: float, n: int) -> Array:
    """Steps of √2 from xmin to xmin × n. They must not depend on the values."""
    starts = np.unique(np.ceil(lower * 2 ** (np.arange(2 * math.log2(n)) / 2)))
    return starts[starts <= min(upper, LARGEST_EXACT)]


def _divergence(fits: FittedBatch) -> float:
    """Σ c log(c / (n P)), less all that rounding could have added."""
    batch = fits.batch
    own = float(batch.counts @ np.log(fits.shares))
    return own - float(fits.log_likelihood()[0]) - _ROUNDING * (batch.n[0] - own)


def _bound(divergence: float, cells: int) -> float:
    free = cells - 1
    if not free < divergence < math.inf:
        return 1.0
    return max(math.exp(free * (1 + math.log(divergence / free)) - divergence), LEAST_PVALUE)
