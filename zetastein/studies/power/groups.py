"""Tests that can share their fits and resamples, and the two ways to calibrate them."""

from collections.abc import Iterator, Mapping
from dataclasses import replace

import numpy as np

from zetastein._typing import Array
from zetastein.families.core.distributions import FittedBatch
from zetastein.gof.base import GoodnessOfFitTest
from zetastein.gof.early import StoppingRule
from zetastein.gof.statistic import Criterion, Scorer, split
from zetastein.parallel import child_generator, child_seed, rows_at_once
from zetastein.resampling.bootstrap import ParametricBootstrap, Resampler
from zetastein.resampling.null_model import NullModel
from zetastein.resampling.pvalues import sample_pvalue
from zetastein.sample.table import Batch

DEFAULT_RESAMPLES = 499


class Group:
    """Tests with one null fit and one bootstrap. `positions` are their places in the study."""

    def __init__(self, criteria: Mapping[int, Criterion], resampler: Resampler) -> None:
        self.positions, self.criteria = list(criteria), list(criteria.values())
        self.resampler, self.tags = resampler, resampler.resampler_tags()
        self.null = self.criteria[0].estimator.for_resampling()
        self.scorer = Scorer([single for each in self.criteria for single in each.singles])

    def testable(self, batch: Batch) -> tuple[Batch | None, Array]:
        """The samples with at least two observations in the support, cut to it, and their rows."""
        support = self.scorer.support
        inside = (batch.values >= support.least) & (
            batch.values <= float(support.largest or np.inf)
        )
        rows = np.flatnonzero(batch.max(inside))
        if not rows.size:
            return None, rows
        batch = batch.keep(inside)
        usable = np.flatnonzero(support.usable(batch))
        return batch.take(usable) if usable.size else None, rows[usable]

    def warp_speed(self, batch: Batch, seed: np.random.SeedSequence) -> tuple[Array, int]:
        """Each sample's statistics and those of one resample, and the observations above xmin."""
        observed, fits = self.scorer.observe(batch, self.null)
        model = replace(self._model(batch, fits), draw_tail=self.tags.draw_tail)
        draws = model.draw(fits.distributions.all_rows, child_generator(seed, 0))
        above_xmin = int(fits.batch.counts[fits.offsets > 0].sum())
        return np.array([observed, self.scorer(draws, fits.distributions.lower)]), above_xmin

    def pvalues(self, batch: Batch, seed: np.random.SeedSequence, level: float) -> Array:
        """Each sample's p-values."""
        observed, fits = self.scorer.observe(batch, self.null)
        rows = fits.distributions.all_rows[:, None]
        if not self.tags.n_resamples:
            distributions = (
                self.resampler.limit_distribution(self.criteria[0], fits.distributions.take(row))
                for row in rows
            )
            return np.array(
                [
                    [
                        distribution.sf(x)
                        for distribution, x in zip(distributions, observed, strict=True)
                    ]
                ]
            )
        models = [self._model(batch.take(row), fits.take(row)) for row in rows]
        pvalues = [
            [sample_pvalue(test.reduce(own)) for test, own in split(self.criteria, pooled)]
            for pooled in self._pools(observed, models, seed, level)
        ]
        return np.array([pvalues])

    def _model(self, batch: Batch, fits: FittedBatch) -> NullModel:
        return NullModel.of(batch, fits, self.scorer.support, self.scorer.keeps_largest)

    def _pools(
        self,
        observed: Array,
        models: list[NullModel],
        seed: np.random.SeedSequence,
        level: float,
    ) -> Iterator[Array]:
        """Each sample above its resamples. Small bootstraps are scored together, for speed."""
        total, draw_tail, sequential = self.tags
        together = rows_at_once(max(model.width for model in models)) // total
        if together < 2 or draw_tail or sequential:
            rule = StoppingRule.of(self.criteria[0], total, level) if sequential else StoppingRule()
            for row, model in enumerate(models):
                own = self.resampler.with_settings(random_state=child_seed(seed, row))
                yield own.simulate_null(
                    self.scorer, observed[row], model, rule.looks, rule.is_enough
                )
            return
        for start in range(0, len(models), together):
            rows = range(start, min(start + together, len(models)))
            batches = [models[row].draw_batch(total, child_generator(seed, row, 0)) for row in rows]
            lower = np.repeat([models[row].distributions.lower[0] for row in rows], total)
            nulls = np.split(self.scorer(Batch.join(batches), lower), len(rows))
            yield from (np.vstack([observed[r], null]) for r, null in zip(rows, nulls, strict=True))


def make_groups(tests: list[GoodnessOfFitTest], n_resamples: int | None) -> list[Group]:
    # Each group's first test alone, which the others must suit, and all its members.
    found: list[tuple[Group, dict[int, Criterion]]] = []
    for position, test in enumerate(tests):
        criterion = test.make_statistic()
        alone = Group({position: criterion}, resampler_in_study(test, n_resamples))
        for first, members in found:
            if _share_resamples(first, alone):
                members[position] = criterion
                break
        else:
            found.append((alone, {position: criterion}))
    return [Group(members, first.resampler) for first, members in found]


def _share_resamples(one: Group, other: Group) -> bool:
    return (
        one.null.fits_like(other.null)
        and one.tags.n_resamples > 0
        and not one.tags.sequential
        and one.tags == other.tags
        and one.scorer.keeps_largest == other.scorer.keeps_largest
    )


def resampler_in_study(test: GoodnessOfFitTest, n_resamples: int | None = None) -> Resampler:
    """The test's own, leaving seeds, workers and progress to the study."""
    own = test.make_resampler(ParametricBootstrap(DEFAULT_RESAMPLES), random_state=0)
    total = own.n_resamples if n_resamples is None else n_resamples
    return own.with_settings(n_resamples=total, n_jobs=1, progress=False)
