"""Tasks and resamples on workers, with seeds that do not depend on them."""

import math
import multiprocessing
import signal
import sys
import threading
import time
from bisect import bisect_right
from collections.abc import Callable, Iterator, Sequence
from concurrent.futures import ProcessPoolExecutor
from concurrent.futures.process import BrokenProcessPool
from contextlib import ExitStack, contextmanager, suppress
from contextvars import ContextVar
from dataclasses import dataclass, field
from itertools import pairwise
from numbers import Integral
from typing import Any, NamedTuple, Protocol, Self, TypeVar

import joblib
import numpy as np
from joblib.parallel import LokyBackend, get_active_backend
from sklearn.utils.parallel import Parallel, delayed

from zetastein._typing import Array
from zetastein.exceptions import InputError
from zetastein.memory import check_memory
from zetastein.progress import Progress, progress_bar
from zetastein.wording.text import say

Item = TypeVar("Item")
Value = TypeVar("Value")

# Seconds. Workers are started only when they would save more than it takes to start them.
_TRIAL = 0.2
_START_UP = 2.5
_FORK = 0.2
_CHUNK = 0.25

_OWNS_PROCESS = ContextVar("owns the process", default=False)
# So many chunks for each worker keep all of them busy to the end. A chunk is what a crash costs.
_CHUNKS_A_WORKER, _LONGEST_CHUNK = 8, 16

# Slow work comes in tasks of this many resamples, to keep workers and the progress bar moving.
SLOW_ROWS = 512
# The first batch is so many times smaller, since a run that stops early may use little of it.
_FIRST_IS_SMALLER = 4


# A batch of this size stays in the processor's cache.
_ENTRIES_AT_ONCE = 1 << 18
# Narrow tables gain nothing beyond this many a batch, and a run may stop early.
_MOST_ROWS = 2048


def child_seed(seed: np.random.SeedSequence, *path: int) -> np.random.SeedSequence:
    """The seed of one numbered task. Unlike `spawn`, this leaves `seed` unchanged."""
    return np.random.SeedSequence(seed.entropy, spawn_key=(*seed.spawn_key, *path))


def child_generator(seed: np.random.SeedSequence, *path: int) -> np.random.Generator:
    return np.random.default_rng(child_seed(seed, *path))


def count_workers(n_jobs: int | None) -> int:
    whole = isinstance(n_jobs, Integral) and not isinstance(n_jobs, bool)
    if n_jobs is not None and (not whole or n_jobs == 0):
        raise InputError(
            say("`n_jobs` must be a number of workers, or -1 for all cores; got {!r}.", n_jobs)
        )
    return 1 if n_jobs == 1 else joblib.effective_n_jobs(n_jobs)


@contextmanager
def own_process() -> Iterator[None]:
    """For the command line. On Linux its workers are forked, which saves their imports.

    A library must not do that to its caller, whose threads and handlers it does not know.
    """
    token = _OWNS_PROCESS.set(sys.platform == "linux")
    try:
        yield
    finally:
        _OWNS_PROCESS.reset(token)


class Workers:
    """Runs tasks here until workers would pay, under one progress bar for `total` units of work.

    Each task holds tables of `width` distinct values, for which there must be memory.
    """

    def __init__(
        self, n_jobs: int | None, progress: Progress, total: int, unit: str, width: float = 0
    ) -> None:
        self._n_jobs, self._count, self._width = n_jobs, count_workers(n_jobs), width
        self._bar, self._stack = progress_bar(progress, total, unit), ExitStack()
        # Any other backend, such as a Dask cluster, was asked for by name and is already running.
        self._local = n_jobs == 1 or isinstance(get_active_backend()[0], LokyBackend)
        self._started, self._seconds, self._units = not self._local, 0.0, 0

    def __enter__(self) -> Self:
        self._advance = self._stack.enter_context(self._bar)
        return self

    def __exit__(self, *error: Any) -> None:
        self._stack.close()

    def map(
        self, task: Callable[[Item], Value], items: Sequence[Item], sizes: Sequence[int]
    ) -> Iterator[Value]:
        """task(item) for each item, in order. `sizes` says how many units of work each one is."""
        for size, outcome in zip(sizes, self._outcomes(task, items, sizes), strict=True):
            self._advance(size)
            yield outcome

    def count_as_done(self, units: int) -> None:
        self._advance(units)

    def map_apart(
        self,
        task: Callable[[Item], Value],
        items: Sequence[Item],
        lost: Callable[[Item], Value],
    ) -> Iterator[Value]:
        """As `map` for units of one, all on workers. One that kills its worker gets lost(item)."""
        step = max(1, min(len(items) // (_CHUNKS_A_WORKER * self._count), _LONGEST_CHUNK))
        done = alone_until = 0
        while done < len(items):
            alone = done < alone_until
            starts = [done] if alone else range(done, len(items), step)
            size = 1 if alone else step
            try:
                for outcomes in self._share_out(
                    [_Chunk(task, items[i : i + size], 0, 0) for i in starts]
                ):
                    done += len(outcomes)
                    self._advance(len(outcomes))
                    yield from outcomes
            except BrokenProcessPool:
                # Any running item may have done it, so the next few are run one by one.
                alone_until = max(alone_until, done + step * (not alone))
                if alone:
                    done += 1
                    yield lost(items[done - 1])

    def _outcomes(
        self, task: Callable[[Item], Value], items: Sequence[Item], sizes: Sequence[int]
    ) -> Iterator[Value]:
        if self._local:
            check_memory(self._width, min(self._count, len(items)))
        done, left = 0, sum(sizes)
        while done < len(items) and not self._started:
            began = time.perf_counter()
            yield task(items[done])
            self._seconds += time.perf_counter() - began
            self._units, left, done = self._units + sizes[done], left - sizes[done], done + 1
            saving = self._seconds / self._units * left * (1 - 1 / self._count)
            worth = _FORK if _OWNS_PROCESS.get() else _START_UP
            self._started = self._seconds > _TRIAL and saving > worth and len(items) - done > 1
        if done < len(items):
            rest, step = items[done:], 1
            if self._local:
                step = int(_CHUNK * self._units / self._seconds / sizes[done])
                step = max(1, min(step, math.ceil(len(rest) / self._count)))
            remote_width = 0 if self._local else self._width
            chunks = [
                _Chunk(task, rest[i : i + step], remote_width, len(rest))
                for i in range(0, len(rest), step)
            ]
            for outcomes in self._share_out(chunks):
                yield from outcomes

    def _share_out(self, chunks: list["_Chunk"]) -> Iterator[list[Any]]:
        if self._local and _OWNS_PROCESS.get() and threading.current_thread().name == "MainThread":
            return _on_forks(chunks, self._count)
        streams = getattr(get_active_backend()[0], "supports_return_generator", False)
        # scikit-learn's wrapper carries the caller's warning filters and settings to the workers.
        parallel = Parallel(self._n_jobs, return_as="generator" if streams else "list")
        return parallel(delayed(chunk)() for chunk in chunks)


@dataclass(frozen=True, eq=False)
class _Chunk:
    """Carries its data inside: Dask scatters arguments, and loses them with a worker."""

    task: Callable[[Any], Any]
    items: Sequence[Any]
    width: float
    all_items: int

    def __call__(self) -> list[Any]:
        if self.width:
            threads, limit = 1, None
            with suppress(KeyError, ValueError):  # this is no Dask worker
                worker = sys.modules["distributed"].get_worker()
                threads, limit = worker.state.nthreads, worker.memory_manager.memory_limit
            check_memory(self.width, min(threads, self.all_items), limit=limit)
        return [self.task(item) for item in self.items]


def _on_forks(chunks: list[_Chunk], workers: int) -> Iterator[list[Any]]:
    others = set(multiprocessing.active_children())
    pool = ProcessPoolExecutor(min(workers, len(chunks)), multiprocessing.get_context("fork"))
    # Ctrl-C reaches every worker, and each would print a traceback. They inherit this block.
    mask = signal.pthread_sigmask(signal.SIG_BLOCK, {signal.SIGINT})
    try:
        try:
            futures = [pool.submit(chunk) for chunk in chunks]
        finally:
            signal.pthread_sigmask(signal.SIG_SETMASK, mask)
        for future in futures:
            yield future.result()
    except BaseException:
        for process in set(multiprocessing.active_children()) - others:
            process.kill()
        raise
    finally:
        pool.shutdown()


class Source(Protocol):
    """Whatever draws resamples. `width` is about how many numbers one of them takes."""

    @property
    def width(self) -> float: ...

    def draw_batch(self, size: int, rng: np.random.Generator) -> Any: ...


def rows_at_once(width: float) -> int:
    """How many tables of this width make a batch that stays in the processor's cache."""
    return int(np.clip(_ENTRIES_AT_ONCE / width, 1, _MOST_ROWS))


def replicate(
    source: Source,
    keep: Callable[[Any], Array],
    total: int,
    seed: np.random.SeedSequence,
    *,
    slow: bool = False,
    n_jobs: int | None = 1,
    progress: Progress = "auto",
    looks: Sequence[int] = (),
    enough: Callable[[Array], bool] | None = None,
) -> Array:
    """keep(batch) for `total` resamples, a row for each. It stops at a look that has `enough`.

    Batches depend on the source and the seed alone. So the workers change nothing, every `keep`
    sees the same resamples, and a run that stops early has seen the first of the full run's.
    """
    check_memory(0, numbers=total)
    size = rows_at_once(source.width)
    # Narrow tables are cheap to draw, and a thousand resamples of them stay one batch.
    first = min(rows_at_once(_FIRST_IS_SMALLER * source.width), _MOST_ROWS // 2)
    bounds = [0, *range(first, total, size), total]
    step = min(size, SLOW_ROWS) if slow else size
    task = _Task(source, keep, seed)
    kept: list[Array] = []
    with Workers(n_jobs, progress, total, "resamples", source.width) as workers:
        for start, end in pairwise([0, *looks, total]):
            pieces = _pieces(start, end, bounds, step)
            kept += workers.map(task, pieces, [piece.stop - piece.start for piece in pieces])
            if enough and end < total and enough(np.concatenate(kept)):
                break
    return np.concatenate(kept)


class _Piece(NamedTuple):
    """Some rows of one numbered batch."""

    batch: int
    size: int
    start: int
    stop: int


def _pieces(start: int, end: int, bounds: list[int], step: int) -> list[_Piece]:
    pieces = []
    while start < end:
        batch = bisect_right(bounds, start) - 1
        row, size = start - bounds[batch], bounds[batch + 1] - bounds[batch]
        rows = min(step, size - row, end - start)
        pieces.append(_Piece(batch, size, row, row + rows))
        start += rows
    return pieces


@dataclass(frozen=True)
class _Task:
    source: Source
    keep: Callable[[Any], Array]
    seed: np.random.SeedSequence
    # The batch that the next piece will want too.
    unfinished: dict[int, Any] = field(default_factory=dict)

    def __call__(self, piece: _Piece) -> Array:
        batch = self.unfinished.get(piece.batch)
        if batch is None:
            batch = self.source.draw_batch(piece.size, child_generator(self.seed, piece.batch))
        self.unfinished.clear()
        if piece.stop < piece.size:
            self.unfinished[piece.batch] = batch
        whole = piece.stop - piece.start == piece.size
        return self.keep(batch if whole else batch.take(np.arange(piece.start, piece.stop)))
