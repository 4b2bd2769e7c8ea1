"""Tests that can share their fits and resamples, and the two ways to calibrate them."""

import copy
from collections.abc import Iterator, Mapping
from typing import Any

import numpy as np

from zetastein._typing import Array
from zetastein.distributions.tables import rows_at_once
from zetastein.gof.base import GoodnessOfFitTest, decide
from zetastein.resampling.asymptotic import AsymptoticNull
from zetastein.resampling.base import Resampler
from zetastein.resampling.bootstrap import ParametricBootstrap
from zetastein.resampling.null_model import NullModel
from zetastein.resampling.parallel import child_generator, child_seed
from zetastein.resampling.scorer import Scorer, common_hypothesis, same_settings
from zetastein.sample.batch import Batch
from zetastein.sample.parameters import check_whole

DEFAULT_RESAMPLES = 499


class Group:
    """Tests with one null fit and one resampler. `positions` are their places in the study."""

    def __init__(self, tests: Mapping[int, GoodnessOfFitTest], resampler: Resampler) -> None:
        self.positions, self.resampler = list(tests), resampler
        self.estimator = tests[self.positions[0]]._estimator()._for_resampling()
        measures = [test._measures() for test in tests.values()]
        self.scorer = Scorer([measure for own in measures for measure in own])
        common_hypothesis([self.estimator, *self.scorer.estimators])
        ends = np.cumsum([len(own) for own in measures])
        self.columns = [slice(end - len(own), end) for end, own in zip(ends, measures, strict=True)]
        self.reducers = [test._reducer() for test in tests.values()]

    def testable(self, batch: Batch) -> tuple[Batch | None, Array]:
        """The samples with at least two observations in the support, cut to it, and their rows."""
        support = self.scorer.support
        inside = (batch.values >= support.least) & (
            batch.values <= float(support.largest or np.inf)
        )
        enough = batch.sum(batch.counts * inside) >= 2
        rows = np.flatnonzero(enough)
        return batch.keep(inside & batch.spread(enough)) if rows.size else None, rows

    def warp_speed(self, batch: Batch, seed: np.random.SeedSequence) -> Array:
        """Each sample's statistics, and those of one resample from its fit."""
        observed, fits = self.scorer.observe(batch, self.estimator)
        model = NullModel.of(batch, fits, self.scorer)
        resamples = self.resampler._draw(model, fits.laws.all_rows, child_generator(seed, 0))
        return np.array([observed, self.scorer(resamples)])

    def bootstrap(self, batch: Batch, seed: np.random.SeedSequence) -> Array:
        """Each sample's p-values."""
        observed, fits = self.scorer.observe(batch, self.estimator)
        models = [
            NullModel.of(batch.take(row), fits.take(row), self.scorer)
            for row in fits.laws.all_rows[:, None]
        ]
        pvalues = np.empty((1, len(batch), len(self.positions)))
        for row, null in enumerate(self._nulls(models, seed)):
            for test, columns in enumerate(self.columns):
                own = null[:, columns] if isinstance(null, np.ndarray) else null
                pvalues[0, row, test] = decide(
                    self.reducers[test], observed[row, columns], own
                ).pvalue
        return pvalues

    def _nulls(self, models: list[NullModel], seed: np.random.SeedSequence) -> Iterator[Any]:
        """Each model's null distribution. Small bootstraps are scored together, which is faster."""
        total = check_whole("n_resamples", self.resampler.n_resamples)
        together = rows_at_once(max(model.width for model in models)) // total
        if together < 2 or not self.resampler._draws_tables:
            for row, model in enumerate(models):
                yield self.resampler._calibrate(model, self.scorer, child_seed(seed, row))
            return
        first_law = np.zeros(total, dtype=np.intp)
        for start in range(0, len(models), together):
            batches = [
                model.draw(first_law, child_generator(seed, row, 0))
                for row, model in enumerate(models[start : start + together], start)
            ]
            yield from np.split(self.scorer(Batch.join(batches)), len(batches))


def make_groups(tests: list[GoodnessOfFitTest], n_resamples: int | None) -> list[Group]:
    # Each group's first test alone, which the others must suit, and all its members.
    found: list[tuple[Group, dict[int, GoodnessOfFitTest]]] = []
    for position, test in enumerate(tests):
        alone = Group({position: test}, _for_study(test, n_resamples))
        for first, members in found:
            if _share_resamples(first, alone):
                members[position] = test
                break
        else:
            found.append((alone, {position: test}))
    return [Group(members, first.resampler) for first, members in found]


def _share_resamples(one: Group, other: Group) -> bool:
    return (
        same_settings(one.estimator, other.estimator)
        and same_settings(one.resampler, other.resampler)
        and one.scorer.keeps_largest == other.scorer.keeps_largest
        # The limit law serves one statistic at a time.
        and not isinstance(one.resampler, AsymptoticNull)
    )


def _for_study(test: GoodnessOfFitTest, n_resamples: int | None) -> Resampler:
    """The test's resampler, leaving seeds, workers and progress to the study."""
    resampler = copy.copy(test._own_resampler() or ParametricBootstrap(DEFAULT_RESAMPLES))
    resampler.n_jobs, resampler.random_state, resampler.progress = 1, None, False
    if n_resamples is not None:
        resampler.n_resamples = n_resamples
    return resampler
