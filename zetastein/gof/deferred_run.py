"""The resamples of a very large sample that the bound has rejected, drawn only if asked for.

They take minutes and cannot change the verdict. So `fit` draws a few, and the figures that need
them all are computed when one of them is first read.
"""

from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np

from zetastein.gof.early import StoppingRule
from zetastein.gof.statistic import Criterion
from zetastein.gof.summary import Summary
from zetastein.resampling.bootstrap import Resampler
from zetastein.resampling.null_model import NullModel
from zetastein.resampling.outcome import Outcome
from zetastein.sample.table import FrequencyTable
from zetastein.storage import Stored

NEED_RESAMPLES = (
    "statistic_",
    "critical_value_",
    "null_distribution_",
    "tests_",
    "adjusted_pvalues_",
)

# So many entries of resamples take about five seconds.
_WORTH_DEFERRING = 3e7


def deferrable_pvalue(
    criterion: Criterion, resampler: Resampler, level: float, table: FrequencyTable
) -> float | None:
    """The least p-value that the full run could give, if that is long and the bound settles it.

    It lies above the bound, so it is a valid one, and the same figure as without the short cut.
    """
    total, draw_tail, sequential = resampler.resampler_tags()
    # A resample has about as many entries as observations, at most.
    if not total or sequential or draw_tail or table.n * total < _WORTH_DEFERRING:
        return None
    if not criterion.sees_all or criterion.estimator.make_support().searched:
        return None
    fit, least = criterion.estimator.fit_table(table), 1 / (total + 1)
    is_long = NullModel.of_fit(fit, False).width * total >= _WORTH_DEFERRING
    bound = StoppingRule.of(criterion, total, level, fit=fit).bound if is_long else None
    return least if bound and bound <= least <= level else None


@dataclass
class DeferredRun(Stored):
    """`test` is the omnibus test as it was at `fit`. Its copies and summaries share the one run."""

    test: Any
    seed: np.random.SeedSequence
    early: Outcome

    @cached_property
    def finished(self) -> Any:
        return self.test.finish_deferred(self.seed, self.early)


@dataclass(frozen=True, repr=False)
class DeferredSummary:
    """It prints at once. Its other figures are those of the full run, which they start."""

    _early: Summary
    _test: Any

    _SETTLED = frozenset(
        {"conclusion", "pvalue", "reject", "confirmed", "objection", "range", "fit", "_repr_html_"}
    )

    def __repr__(self) -> str:
        return repr(self._early)

    def __str__(self) -> str:
        return str(self._early)

    def __getattr__(self, name: str) -> Any:
        if name in self._SETTLED:
            return getattr(self._early, name)
        # Notebooks and pickle ask for many names that no summary has.
        if name.startswith("_") or not hasattr(self._early, name):
            raise AttributeError(f"A summary has no {name}.")
        _ = self._test.statistic_
        return getattr(self._test.summary(), name)
