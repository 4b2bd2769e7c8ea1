"""Largest values that may be no counts: a total, a code such as 9999, or a cap.

The G-test has wide bins, and cannot see how far out the last few values lie. Yet a single one
can make a Poisson sample pass for a power law, and a cap makes a power law bend.
"""

import math
from dataclasses import replace
from itertools import pairwise

import numpy as np

from zetastein.sample.heap import heap_at_the_top
from zetastein.sample.table import FrequencyTable
from zetastein.studies.tails.candidate_tails import LEAST_TAIL, pareto_fit, xi_limits
from zetastein.wording.notices import Notice, as_notice, notice

# So many gaps between the largest distinct values are looked at, each at this level.
_GAPS, _LEVEL = 5, 1e-4
# Only a gap that multiplies the value by this counts. Narrower ones come from rounding.
_LEAST_JUMP = 3
# Of the interval whose heaviest tail judges a gap.
_CONFIDENCE = 0.95


def odd_top(table: FrequencyTable, xmin: int) -> Notice | None:
    """The chosen tail begins at `xmin`. Bins hide their values, and draw no notice."""
    positive = table.between(1)
    if positive.grouped:
        return None
    # From the lowest gap up, so that all the strays are named at once.
    for rest_end, least in pairwise(positive.values[-_GAPS - 1 :].tolist()):
        if least < _LEAST_JUMP * rest_end:
            continue
        n_apart = positive.between(least).n
        # In a series or in clusters they may all be one burst.
        n_independent = 1 if positive.dependence else n_apart
        rest = positive.between(1, rest_end)
        if _is_out_of_reach(least, rest, xmin, math.log(_LEVEL) / n_independent):
            return notice("odd-top.apart", n=n_apart, least=least, rest_end=rest_end)
    if not (heap := heap_at_the_top(positive.values, positive.counts)):
        return None
    # The reader's notice has a remedy for the file, and one warning is enough.
    of_file = (each for each in map(as_notice, table.provenance.of_file) if each.code == "open-end")
    return next(of_file, notice("odd-top.heap", **heap._asdict()))


def _is_out_of_reach(far: int, rest: FrequencyTable, xmin: int, log_level: float) -> bool:
    """Whether P(X ≥ far | X exceeds all the rest) is that small, by the heaviest tail they allow.

    A fit to all values would not do: several strays make it heavy enough to explain one another.
    """
    at_least = rest.counts[::-1].cumsum()[::-1]  # (distinct values,)
    # Every threshold but the largest value leaves two distinct values to fit.
    thresholds = rest.values[:-1][at_least[:-1] >= LEAST_TAIL]
    if not thresholds.size:
        return False
    fit = pareto_fit(rest, min(xmin, int(thresholds[-1])))
    starts = np.array([far, int(rest.values[-1]) + 1], dtype=float)

    def is_small_with(xi: float) -> bool:
        tail = replace(fit.as_batch.distributions, xi=np.array([xi]))
        reaches_far, exceeds_the_rest = tail.log_mass(starts, np.array(np.inf), np.array(0))
        return bool(reaches_far - exceeds_the_rest < log_level)

    if not is_small_with(fit.params["xi"]):  # then no heavier tail makes it so
        return False
    _, heaviest = xi_limits(fit.as_batch, fit.effects.estimate, _CONFIDENCE)
    return math.isfinite(heaviest) and is_small_with(heaviest)
