"""Several tests on shared resamples, with one valid p-value (Westfall and Young's min-p)."""

from collections.abc import Iterator
from functools import partial
from typing import Any

import numpy as np
from sklearn.base import clone

from zetastein._typing import Array
from zetastein.estimators.base import Estimator
from zetastein.estimators.mle import MLE
from zetastein.gof.base import GoodnessOfFitTest, Reducer
from zetastein.gof.run import Run
from zetastein.resampling.limit_law import SteinLimitLaw
from zetastein.resampling.ranks import own_pvalues, share_reaching
from zetastein.resampling.scorer import Measure


class MinPTest(GoodnessOfFitTest):
    """The statistic is -log of the least p-value among the parts.

    Each part's p-value is its rank among the sample and all resamples, so every resample has a
    least p-value too, and the sample's is ranked among those.
    """

    _breaks_ties = False
    _parts_of_run: list[GoodnessOfFitTest] | None = None

    def statistic(self, X: Any, sample_weight: Any = None) -> float:
        """-log of the least p-value. Unlike other statistics this one needs the resamples."""
        return clone(self).fit(X, sample_weight=sample_weight).statistic_

    def _make_parts(self) -> list[GoodnessOfFitTest]:
        """Fresh unfitted tests."""
        raise NotImplementedError

    def _parts(self) -> list[GoodnessOfFitTest]:
        return self._parts_of_run or self._make_parts()

    def _run(self, run: Run) -> None:
        # Cloning the parts at each use would take longer than a short bootstrap.
        self._parts_of_run = self._make_parts()
        try:
            super()._run(run)
        finally:
            del self._parts_of_run

    def _report(self, parts: list[GoodnessOfFitTest], adjusted: Array) -> None:
        """Set the attributes that tell of the fitted parts."""
        raise NotImplementedError

    def _inherit(self, test: GoodnessOfFitTest) -> GoodnessOfFitTest:
        part = clone(test)
        if part.estimator is None and self.estimator is not None:
            part.estimator = clone(super()._estimator())
        return part

    def _measures(self) -> list[Measure]:
        return [measure for part in self._parts() for measure in part._measures()]

    def _estimator(self) -> Estimator:
        if self.estimator is not None:
            return super()._estimator()
        first = self._parts()[0]._estimator()
        return MLE(first.family, **first._support().arguments)

    def _weights(self) -> Array | float:
        """Each part's p-value is divided by its weight."""
        return 1.0

    def _reducer(self) -> Reducer:
        reducers = [(part._reducer(), columns) for part, columns in self._columns()]
        return partial(_strongest, reducers, self._weights(), self._breaks_ties)

    def _columns(self) -> Iterator[tuple[GoodnessOfFitTest, slice]]:
        start = 0
        for part in self._parts():
            stop = start + len(part._measures())
            yield part, slice(start, stop)
            start = stop

    def _conclude(
        self, run: Run, observed: Array, null: Array | SteinLimitLaw, level: float, method: str
    ) -> None:
        if isinstance(null, SteinLimitLaw):
            raise ValueError(f"{type(self).__name__} ranks resamples. Use ParametricBootstrap.")
        super()._conclude(run, observed, null, level, method)
        parts = []
        for part, columns in self._columns():
            part._conclude(run, observed[columns], null[:, columns], level, method)
            self._warnings += [text for text in part._warnings if text not in self._warnings]
            parts.append(part)
        pooled = np.append(self.null_distribution_, self.statistic_)
        pvalues = np.array([[part.pvalue_ for part in parts]])
        evidence = _evidence(pvalues, self._weights(), self._breaks_ties, pooled.size)
        adjusted = share_reaching(pooled, evidence[0])
        self._record["objection"] = min(parts, key=lambda part: part.pvalue_)._record["objection"]
        self._report(parts, adjusted)

    def _describe(self, part: GoodnessOfFitTest, adjusted: float, title: str) -> dict[str, Any]:
        return {
            "test": title,
            "statistic": part.statistic_,
            "pvalue": part.pvalue_,
            "adjusted_pvalue": float(adjusted),
            "objects": bool(adjusted <= self._record["significance"]),
            "objection": part._record["objection"],
        }


def _strongest(
    parts: list[tuple[Reducer, slice]], weights: Array | float, breaks_ties: bool, pooled: Array
) -> Array:
    statistics = [reducer(pooled[:, columns]) for reducer, columns in parts]
    pvalues = np.column_stack([own_pvalues(column) for column in statistics])
    return _evidence(pvalues, weights, breaks_ties, len(pooled)).max(axis=1)


def _evidence(pvalues: Array, weights: Array | float, breaks_ties: bool, ranks: int) -> Array:
    """-log of each row's weighted p-values.

    Every part has a most extreme resample, so least p-values tie often, which wastes the level
    when resamples are few. A fraction of a rank, set by all parts together, orders such rows.
    """
    together = np.exp(np.log(pvalues).mean(axis=1, keepdims=True))
    return 0.0 - np.log(pvalues / weights - breaks_ties * (1 - together) / (2 * ranks))
