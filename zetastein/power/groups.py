"""Tests that can share their fits and resamples, and the two ways to calibrate them."""

import copy
from collections.abc import Mapping
from typing import Any

import numpy as np

from zetastein._typing import Array
from zetastein.gof.base import GoodnessOfFitTest, decide
from zetastein.resampling.asymptotic import AsymptoticNull
from zetastein.resampling.base import Resampler
from zetastein.resampling.bootstrap import ParametricBootstrap
from zetastein.resampling.null_model import NullModel
from zetastein.resampling.parallel import child_generator, child_seed
from zetastein.resampling.scorer import Scorer, common_hypothesis, same_settings
from zetastein.sample.batch import Batch

DEFAULT_RESAMPLES = 499


class Group:
    """Tests with one null fit and one resampler. `positions` are their places in the study."""

    def __init__(self, tests: Mapping[int, GoodnessOfFitTest], resampler: Resampler) -> None:
        self.positions, self.resampler = list(tests), resampler
        self.estimator = tests[self.positions[0]]._estimator()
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
        model = NullModel.of(batch, fits, self.scorer.support)
        resamples = self.resampler._draw(model, fits.laws.all_rows, child_generator(seed, 0))
        return np.array([observed, self.scorer(resamples)])

    def bootstrap(self, batch: Batch, seed: np.random.SeedSequence) -> Array:
        """Each sample's p-values."""
        observed, fits = self.scorer.observe(batch, self.estimator)
        pvalues = np.empty((1, len(batch), len(self.positions)))
        for row in fits.laws.all_rows[:, None]:
            model = NullModel.of(batch.take(row), fits.take(row), self.scorer.support)
            null = self.resampler._calibrate(model, self.scorer, child_seed(seed, int(row[0])))
            for test, (reducer, columns) in enumerate(
                zip(self.reducers, self.columns, strict=True)
            ):
                own = null[:, columns] if isinstance(null, np.ndarray) else null
                pvalues[0, row, test] = decide(reducer, observed[row[0], columns], own).pvalue
        return pvalues


def make_groups(tests: list[GoodnessOfFitTest], n_resamples: int | None) -> list[Group]:
    members: list[tuple[dict[int, GoodnessOfFitTest], Any, Resampler]] = []
    for position, test in enumerate(tests):
        estimator, resampler = test._estimator(), _for_study(test, n_resamples)
        for group, its_estimator, its_resampler in members:
            shares = same_settings(estimator, its_estimator) and same_settings(
                resampler, its_resampler
            )
            # The limit law serves one statistic at a time.
            if shares and not isinstance(resampler, AsymptoticNull):
                group[position] = test
                break
        else:
            members.append(({position: test}, estimator, resampler))
    return [Group(group, resampler) for group, _, resampler in members]


def _for_study(test: GoodnessOfFitTest, n_resamples: int | None) -> Resampler:
    """The test's resampler, leaving seeds, workers and progress to the study."""
    resampler = copy.copy(test._own_resampler() or ParametricBootstrap(DEFAULT_RESAMPLES))
    resampler.n_jobs, resampler.random_state, resampler.progress = 1, None, False
    if n_resamples is not None:
        resampler.n_resamples = n_resamples
    return resampler
