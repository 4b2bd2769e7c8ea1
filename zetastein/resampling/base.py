"""The base class of resamplers."""

from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import ArrayLike
from sklearn.base import BaseEstimator

from zetastein._typing import Array, Seed
from zetastein.distributions.lerch import Lerch, distribution_of
from zetastein.distributions.memory import check_memory
from zetastein.distributions.tables import Padded, TableSampler, rows_at_once, tally
from zetastein.resampling.null_model import NullModel
from zetastein.resampling.parallel import Progress, child_generator, count_workers, run_tasks
from zetastein.resampling.scorer import Scorer
from zetastein.sample import far
from zetastein.sample.batch import Batch
from zetastein.sample.parameters import check_whole, seed_sequence

# Slow work comes in tasks of this many resamples, to keep workers and the progress bar moving.
_SLOW_ROWS = 128


class Resampler(BaseEstimator):
    """Says how unusual a statistic is, by recomputing it on samples from the fitted law.

    To add a resampler, subclass this and write `resample`.

    Parameters
    ----------
    n_resamples : int, default=9999
    n_jobs : int, optional
        joblib workers; -1 is all cores. The result does not depend on it, and short jobs start
        none.
    random_state : int, Generator, RandomState or SeedSequence, optional
    progress : bool or "auto", default="auto"
        "auto" shows a bar after one second, on a terminal or in a notebook.

    Examples
    --------
    >>> import zetastein as zs
    >>> class ByInversion(zs.Resampler):
    ...     def resample(self, distribution, n, rng):
    ...         return distribution.ppf(rng.random(n))
    >>> test = zs.KSTest(resampler=ByInversion(n_resamples=19, random_state=0))
    >>> test.fit(range(1, 51)).pvalue_
    0.05
    """

    # Defaults for a subclass whose __init__ has only its own arguments.
    n_resamples: int = 9999
    n_jobs: int | None = None
    random_state: Seed = None
    progress: Progress = "auto"

    def __init__(
        self,
        n_resamples: int = 9999,
        n_jobs: int | None = None,
        random_state: Seed = None,
        progress: Progress = "auto",
    ) -> None:
        self.n_resamples = n_resamples
        self.n_jobs = n_jobs
        self.random_state = random_state
        self.progress = progress

    def resample(self, distribution: Lerch, n: int, rng: np.random.Generator) -> ArrayLike:
        """One sample of n values in the support: the method that a new resampler writes.

        Take all randomness from `rng`. Under a searched xmin this is the tail alone, and the
        part below the threshold is added for you.
        """
        raise NotImplementedError(
            f"{type(self).__name__} must define resample(distribution, n, rng)."
        )

    @property
    def _draws_tables(self) -> bool:
        """Whether whole batches of tables are drawn at once, without `resample`."""
        return False

    def _calibrate(self, model: NullModel, scorer: Scorer, fallback_seed: Seed) -> Any:
        """The null distribution: here a matrix of the scorer's statistics, a row a resample."""
        total = check_whole("n_resamples", self.n_resamples)
        check_memory(model.width, count_workers(self.n_jobs), total * len(scorer.measures))
        seed = seed_sequence(fallback_seed if self.random_state is None else self.random_state)
        size = rows_at_once(model.width)
        size = size if self._draws_tables else min(size, _SLOW_ROWS)
        step = min(size, _SLOW_ROWS) if scorer.slow else size
        task = _Task(self, model, scorer, seed, total, size, step)
        sizes = [task.plan(number)[2].size for number in range(task.count)]
        return np.vstack(list(run_tasks(task, sizes, self.n_jobs, self.progress, "resamples")))

    def _draw(self, model: NullModel, rows: Array, rng: np.random.Generator) -> Batch:
        if self._draws_tables:
            return model.draw(rows, rng)
        return model.draw(rows, rng, self._draw_singly)

    def _draw_singly(
        self, sampler: TableSampler, rows: Array, sizes: Array, rng: np.random.Generator
    ) -> list[Padded]:
        tables = []
        for row, size in zip(rows, sizes, strict=True):
            law = distribution_of(sampler.laws, row)
            draws = np.asarray(self.resample(law, int(size), rng) if size else [], float).ravel()
            lower, upper = law.support()
            valid = (draws == np.floor(draws)) & (lower <= draws) & (draws <= float(upper))
            if (size and draws.size < min(size, 2)) or not (valid & np.isfinite(draws)).all():
                raise ValueError(
                    f"{type(self).__name__}.resample must return n finite whole numbers in the "
                    f"support of {law!r}; got {draws}."
                )
            tables.append(np.unique(far.from_float(draws), return_counts=True))
        lengths = np.array([values.size for values, _ in tables])
        values, counts = tally(np.concatenate([values for values, _ in tables]), lengths)
        counts[counts > 0] = np.concatenate([counts for _, counts in tables])
        return [(values, counts)]


@dataclass(frozen=True)
class _Task:
    """Scores up to `step` rows of a batch of `size` resamples.

    Batches depend on the fitted law and the seed alone, so every test sees the same resamples.
    """

    resampler: Resampler
    model: NullModel
    scorer: Scorer
    seed: np.random.SeedSequence
    total: int
    size: int
    step: int

    @property
    def count(self) -> int:
        whole, rest = divmod(self.total, self.size)
        return whole * -(-self.size // self.step) + -(-rest // self.step)

    def plan(self, number: int) -> tuple[int, int, Array]:
        """The task's batch, the size of that batch, and the task's rows in it."""
        batch, piece = divmod(number, -(-self.size // self.step))
        size = min(self.size, self.total - batch * self.size)
        return batch, size, np.arange(piece * self.step, min((piece + 1) * self.step, size))

    def __call__(self, number: int) -> Array:
        batch, size, rows = self.plan(number)
        rng = child_generator(self.seed, batch)
        return self.scorer(
            self.resampler._draw(self.model, np.zeros(size, np.intp), rng).take(rows)
        )
