"""How often each test rejects each alternative."""

import math
from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from typing import Any, NamedTuple

import numpy as np

from zetastein._typing import Array, Seed
from zetastein.exceptions import InputError, warn
from zetastein.families.core.samplers import task_sizes
from zetastein.gof.base import GoodnessOfFitTest, check_test
from zetastein.memory import check_memory
from zetastein.parallel import Workers, child_generator, child_seed, rows_at_once
from zetastein.progress import Progress
from zetastein.resampling.pvalues import SimulatedNull, tie_floor
from zetastein.sample.checks import (
    LARGEST_EXACT,
    check_choice,
    check_probability,
    check_whole,
    seed_sequence,
)
from zetastein.studies.power.groups import Group, make_groups, resampler_in_study
from zetastein.studies.power.result import PowerResult
from zetastein.studies.power.samples import draw_samples, sample_width
from zetastein.wording.notices import notice
from zetastein.wording.text import say

METHODS = ("warp-speed", "bootstrap")
_BOOTSTRAPPED_AT_ONCE = 20
# With fewer observations above xmin, each fit has a coarse null distribution of its own.
_ENOUGH_TO_POOL = 12
# For standard errors of at most 1.6 and 0.5 points. A full bootstrap of each sample is costly.
_REPLICATIONS_BOOTSTRAPPED, _REPLICATIONS_POOLED = 1000, 10_000


def power_study(
    tests: Mapping[Any, GoodnessOfFitTest],
    alternatives: Mapping[Any, Any],
    *,
    n: int = 100,
    n_replications: int = 10_000,
    method: str = "warp-speed",
    significance: float = 0.05,
    n_resamples: int | None = None,
    n_jobs: int | None = None,
    random_state: Seed = None,
    progress: Progress = "auto",
) -> PowerResult:
    """Simulate the share of samples from each alternative that each test rejects.

    All tests see the same samples, and those with equal estimators share their fits.

    Parameters
    ----------
    tests : mapping of name to test
    alternatives : mapping of name to anything with ``rvs(size=, random_state=)``
        Or with ``sample(shape, rng=)``, as scipy's newer distribution classes have.
    n : int, default=100
        The size of each sample.
    n_replications : int, default=10000
    method : {"warp-speed", "bootstrap"}, default="warp-speed"
        "bootstrap" runs the whole test on every sample. "warp-speed" draws one resample for
        each, and takes the critical value from their pool (Giacomini, Politis and White 2013);
        it cannot serve a min-p test, a searched support or `AsymptoticNull`.
    significance : float, default=0.05
        The level of every test.
    n_resamples : int, optional
        For "bootstrap". None means the number in the test's own resampler, or 499 if it has none.
    n_jobs, random_state, progress
        As for `ParametricBootstrap`.

    Returns
    -------
    PowerResult

    Notes
    -----
    The power is the share of N samples that are rejected, with the standard error √(p (1 - p) / N).
    Warp speed assumes that the null distribution hardly depends on the fitted s. That fails for
    KSD, and for samples so small and steep that few observations exceed xmin, and it warns of both.

    References
    ----------
    Giacomini, Politis and White (2013), A warp-speed method for conducting Monte Carlo experiments
    involving bootstrap estimators.

    Examples
    --------
    >>> import zetastein as zs
    >>> from zetastein.alternatives import Geom
    >>> study = zs.power_study({"Stein": zs.SteinZetaTest()}, {"Geom": Geom(2.5)}, random_state=0)
    >>> study.power.round(1)
    array([[0.9]])
    """
    n = check_whole("n", n, at_least=2, at_most=LARGEST_EXACT)
    total = check_whole("n_replications", n_replications)
    level = check_probability("significance", significance)
    warp = check_choice("method", method, METHODS) == "warp-speed"
    _check_entries(tests, alternatives)
    if warp:
        _check_warp_speed(tests)
    groups = make_groups(list(tests.values()), n_resamples)
    widths = [sample_width(alternative, n) for alternative in alternatives.values()]
    check_memory(0, numbers=2 * total * len(tests))
    steps = [
        rows_at_once(width / 2) if warp else min(rows_at_once(width), _BOOTSTRAPPED_AT_ONCE)
        for width in widths
    ]
    plan = [
        (row, piece, size)
        for row, step in enumerate(steps)
        for piece, size in enumerate(task_sizes(total, step))
    ]
    task = _Task(groups, list(alternatives.items()), n, warp, level, seed_sequence(random_state))

    cells, pieces = [], []
    with Workers(n_jobs, progress, total * len(steps), "samples", max(widths)) as workers:
        outcomes = workers.map(task, plan, [size for *_, size in plan])
        for (row, piece, _), outcome in zip(plan, outcomes, strict=True):
            pieces.append(outcome)
            if (piece + 1) * steps[row] >= total:
                scores = np.concatenate([piece.scores for piece in pieces], axis=1)
                _warn_of(list(alternatives)[row], scores, pieces)
                cells.append([_power(column, level) for column in np.moveaxis(scores, 2, 0)])
                pieces = []
    power, error = np.moveaxis(np.array(cells), 2, 0)
    return PowerResult(power, error, list(alternatives), list(tests), n, total, method, level)


def sound_settings(
    tests: Iterable[GoodnessOfFitTest], method: str | None, n_replications: int | None
) -> dict[str, Any]:
    """What is not given: the faster method where it is sound, and replications to suit it."""
    if method is None:
        unsound = any(_warp_speed_obstacle(test) or _varies_with_fit(test) for test in tests)
        method = "bootstrap" if unsound else "warp-speed"
    if n_replications is None:
        n_replications = (
            _REPLICATIONS_BOOTSTRAPPED if method == "bootstrap" else _REPLICATIONS_POOLED
        )
    return {"method": method, "n_replications": n_replications}


def _warp_speed_obstacle(test: GoodnessOfFitTest) -> str | None:
    """Why the warp-speed method cannot serve a test, if it cannot."""
    criterion = test.make_statistic()
    if criterion.components:
        return "a min-p test needs many resamples of each sample to rank its parts"
    if not resampler_in_study(test).resampler_tags().n_resamples:
        return say("`AsymptoticNull` draws no resamples to pool")
    if (support := criterion.estimator.make_support()).searched or support.top:
        return "where each sample sets its support, their null distributions differ too much"
    return None


def _varies_with_fit(test: GoodnessOfFitTest) -> bool:
    return any(single.varies_with_fit for single in test.make_statistic().singles)


def _check_entries(tests: Any, alternatives: Any) -> None:
    for name, entries, example in (
        ("tests", tests, "{'Stein': SteinZetaTest()}"),
        ("alternatives", alternatives, "{'Geom': Geom(3)}"),
    ):
        if not isinstance(entries, Mapping) or not entries:
            raise InputError(f"{name} must map names to objects, like {example}; got {entries!r}.")
    for name, test in tests.items():
        check_test(f"tests[{name!r}]", test)
    for name, alternative in alternatives.items():
        if not (callable(getattr(alternative, "rvs", None)) or hasattr(alternative, "iccdf")):
            raise InputError(
                f"alternatives[{name!r}] needs a method rvs(size=, random_state=), as frozen "
                f"scipy distributions have; got {alternative!r}."
            )


def _check_warp_speed(tests: Mapping[Any, GoodnessOfFitTest]) -> None:
    for name, test in tests.items():
        if obstacle := _warp_speed_obstacle(test):
            raise InputError(
                say(
                    "The warp-speed method cannot serve {!r}: {}. Use `method='bootstrap'`.",
                    name,
                    obstacle,
                )
            )
    if any(map(_varies_with_fit, tests.values())):
        warn(notice("warp-speed.ksd"))


def _warn_of(name: Any, scores: Array, pieces: list["_Scored"]) -> None:
    typical = sum(piece.above_xmin for piece in pieces) / scores.shape[1]
    if typical < _ENOUGH_TO_POOL:
        warn(notice("warp-speed.steep", name=name, typical=typical))
    if zeros := sum(piece.zeros for piece in pieces):
        warn(notice("zeros.drawn", n=zeros, name=name))
    if untested := int(np.isnan(scores[0]).any(axis=1).sum()):
        warn(notice("untested-samples", n=untested, name=name))


def _power(scores: Array, level: float) -> tuple[float, float]:
    """The power and its standard error, from p-values or from (statistics, pooled resamples)."""
    total = scores.shape[1]
    observed, *pool = scores[:, ~np.isnan(scores[0])]

    def share(level: float) -> float:
        if pool and observed.size:
            return (
                np.count_nonzero(tie_floor(observed) > SimulatedNull(pool[0]).critical_value(level))
                / total
            )
        return np.count_nonzero(observed <= level) / total

    power = share(level)
    variance = power * (1 - power) / total
    if pool:
        # The pooled quantile misses its level by about this much, and moves the power with it.
        miss = math.sqrt(level * (1 - level) / total)
        variance += ((share(level + 2 * miss) - share(max(level - 2 * miss, 0))) / 4) ** 2
    return power, math.sqrt(variance)


class _Scored(NamedTuple):
    """`above_xmin` is the least total over the groups of tests, and counts only at warp speed."""

    scores: Array
    zeros: int
    above_xmin: float


@dataclass(frozen=True)
class _Task:
    """Some samples from one alternative, through every test. Untestable samples score NaN."""

    groups: list[Group]
    alternatives: list[tuple[Any, Any]]
    n: int
    warp: bool
    level: float
    seed: np.random.SeedSequence

    def __call__(self, work: tuple[int, int, int]) -> _Scored:
        row, piece, size = work
        rng = child_generator(self.seed, row, piece, 0)
        batch = draw_samples(*self.alternatives[row], self.n, size, rng)
        tests = sum(len(group.positions) for group in self.groups)
        scores = np.full((1 + self.warp, size, tests), np.nan)
        seed, least = child_seed(self.seed, row, piece, 1), math.inf
        for group in self.groups:
            testable, rows = group.testable(batch)
            if testable is None:
                continue
            if self.warp:
                own, above_xmin = group.warp_speed(testable, seed)
                # A fixed exponent gives every sample the same null distribution.
                least = least if group.null.estimator_tags().fixed else min(least, above_xmin)
            else:
                own = group.pvalues(testable, seed, self.level)
            scores[:, rows[:, None], group.positions] = own
        leaves_zeros_out = any(group.scorer.support.least for group in self.groups)
        zeros = int(batch.counts[batch.values == 0].sum()) if leaves_zeros_out else 0
        return _Scored(scores, zeros, least)
