"""The design effects of one fit: of its estimate, and of a test of it."""

from typing import NamedTuple

import numpy as np

from zetastein._typing import Array
from zetastein.numerics import far
from zetastein.sample.dependence import Effect
from zetastein.sample.table import FrequencyTable

# The largest of seven noisy effects is too large, so each is first cut by this many standard
# errors.
_DISCOUNT = 1.25
_QUANTILES = np.array([0.25, 0.5, 0.75, 0.875, 0.94, 0.97])
# A function that keeps less than this share of its sum of squares adds only rounding error.
_ROUNDING = 1e-14


class DesignEffects(NamedTuple):
    estimate: Effect = Effect()
    test: Effect = Effect()


def design_effects(tail: FrequencyTable, scores_at_values: Array, fixed: bool) -> DesignEffects:
    """The estimate's is the largest among the scores. A test's comes from (log x)² and from the
    indicators of exceeding some quantiles."""
    scores = _orthogonal(tail, [], list(scores_at_values))
    of_scores = [tail.effect(score) for score in scores] or [Effect()]
    logs = far.log_above(tail.values.astype(float), tail.values[:1].astype(float))
    cuts = np.searchsorted(tail.counts.cumsum(), _QUANTILES * tail.n).clip(max=logs.size - 2)
    shapes = [logs**2, *(1.0 * (np.arange(logs.size) > cut) for cut in cuts)]
    # A test sees only what the fit leaves over.
    fitted = [] if fixed else scores
    seen = [tail.effect(left) for f in shapes for left in _orthogonal(tail, fitted, [f])]
    test = _largest(seen) if seen else max(of_scores)
    return DesignEffects(max(of_scores), max(test, *of_scores) if fixed else test)


def _largest(effects: list[Effect]) -> Effect:
    """The largest that is fairly sure, and at least their mean, unless none surely exceeds 1."""
    sizes, freedom = np.array(effects).T
    sure = sizes / (1 + _DISCOUNT * np.sqrt(2 / freedom))
    size = max(sizes.mean(), sure.max()) if sure.max() > 1 else 1
    return Effect(float(size), float(freedom[sure.argmax()]))


def _orthogonal(tail: FrequencyTable, basis: list[Array], functions: list[Array]) -> list[Array]:
    """What each function adds, if anything, to a constant, the basis and those before it."""
    known = [np.ones(tail.values.size), *basis]
    for f in functions:
        f = f / (np.abs(f).max() or 1)
        floor = _ROUNDING * (tail.counts @ f**2)
        for other in known:
            f = f - other * (tail.counts @ (f * other)) / (tail.counts @ other**2)
        if tail.counts @ f**2 > floor:
            known.append(f)
    return known[1 + len(basis) :]
