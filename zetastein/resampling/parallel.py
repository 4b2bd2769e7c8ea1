"""Numbered tasks on joblib, with seeds that do not depend on the workers."""

import signal
import sys
import threading
import time
from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager
from dataclasses import dataclass
from numbers import Integral
from typing import Any, Literal, TypeAlias, TypeVar

import joblib
import numpy as np
from joblib.parallel import LokyBackend, get_active_backend

Progress: TypeAlias = bool | Literal["auto"]
Result = TypeVar("Result")

# Seconds. Workers are started only when they would save more than it takes to start them.
_TRIAL = 0.2
_START_UP = 2.5
_CHUNK = 0.25


def child_seed(seed: np.random.SeedSequence, *path: int) -> np.random.SeedSequence:
    """The seed of one numbered task. Unlike `spawn`, this leaves `seed` unchanged."""
    return np.random.SeedSequence(seed.entropy, spawn_key=(*seed.spawn_key, *path))


def child_generator(seed: np.random.SeedSequence, *path: int) -> np.random.Generator:
    return np.random.default_rng(child_seed(seed, *path))


def count_workers(n_jobs: int | None) -> int:
    whole = isinstance(n_jobs, Integral) and not isinstance(n_jobs, bool)
    if n_jobs is not None and (not whole or n_jobs == 0):
        raise ValueError(
            f"n_jobs must be None, a number of workers, or -1 for all cores; got {n_jobs!r}."
        )
    return 1 if n_jobs == 1 else joblib.effective_n_jobs(n_jobs)


def run_tasks(
    task: Callable[[int], Result],
    sizes: Sequence[int],
    n_jobs: int | None,
    progress: Progress,
    unit: str,
) -> Iterator[Result]:
    """task(0), task(1), … in order. `sizes` says how many units of work each one is."""
    with _progress_bar(progress, sum(sizes), unit) as advance:
        for size, result in zip(sizes, _results(task, sizes, n_jobs), strict=True):
            advance(size)
            yield result


def _results(
    task: Callable[[int], Result], sizes: Sequence[int], n_jobs: int | None
) -> Iterator[Result]:
    workers, done, chunk = count_workers(n_jobs), 0, 1
    # Any other backend, such as a Dask cluster, was asked for by name and is already running.
    if n_jobs == 1 or _uses_local_processes():
        began, total, finished = time.perf_counter(), sum(sizes), 0
        while done < len(sizes):
            yield task(done)
            finished, done = finished + sizes[done], done + 1
            elapsed = time.perf_counter() - began
            saving = elapsed / finished * (total - finished) * (1 - 1 / workers)
            if elapsed > _TRIAL and saving > _START_UP and len(sizes) - done > 1:
                chunk = max(1, int(_CHUNK * done / elapsed))
                break
    if done < len(sizes):
        streams = getattr(get_active_backend()[0], "supports_return_generator", False)
        parallel = joblib.Parallel(n_jobs, return_as="generator" if streams else "list")
        chunks = (range(i, min(i + chunk, len(sizes))) for i in range(done, len(sizes), chunk))
        with _workers_deaf_to_interrupts():
            stream = parallel(joblib.delayed(_Chunk(task, numbers))() for numbers in chunks)
        for results in stream:
            yield from results


@contextmanager
def _workers_deaf_to_interrupts() -> Iterator[None]:
    """Ctrl-C reaches every worker, and each would print a traceback. This process ends them."""
    in_charge = threading.current_thread() is threading.main_thread()
    if not (in_charge and _uses_local_processes() and signal.getsignal(signal.SIGINT)):
        yield
        return
    # Workers inherit this. A Ctrl-C in the instant that it takes to launch them is lost.
    handler = signal.signal(signal.SIGINT, signal.SIG_IGN)
    try:
        yield
    finally:
        signal.signal(signal.SIGINT, handler)


@dataclass(frozen=True, eq=False)
class _Chunk:
    """Carries its data inside: Dask scatters arguments, and loses them with a worker."""

    task: Callable[[int], Any]
    numbers: range

    def __call__(self) -> list[Any]:
        return [self.task(number) for number in self.numbers]


def _uses_local_processes() -> bool:
    return isinstance(get_active_backend()[0], LokyBackend)


@contextmanager
def _progress_bar(progress: Progress, total: int, unit: str) -> Iterator[Callable[[int], Any]]:
    if progress not in (True, False, "auto"):
        raise ValueError(f"progress must be True, False or 'auto'; got {progress!r}.")
    watched = "ipykernel" in sys.modules or (sys.stderr is not None and sys.stderr.isatty())
    if not progress or (progress == "auto" and not watched):
        yield lambda size: None
        return
    # tqdm's notebook widget needs ipywidgets; its text bar works in notebooks without.
    from tqdm import tqdm

    automatic = progress == "auto"
    with tqdm(total=total, unit=f" {unit}", delay=float(automatic), leave=not automatic) as bar:
        yield bar.update
