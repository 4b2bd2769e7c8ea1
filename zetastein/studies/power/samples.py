"""Batches of samples from an alternative."""

from typing import Any

import numpy as np

from zetastein.exceptions import InputError
from zetastein.families.core.frozen import CountDistribution, FrozenDistribution
from zetastein.families.core.samplers import TableSampler, tally
from zetastein.numerics import far
from zetastein.sample.table import Batch


def draw_samples(name: Any, alternative: Any, n: int, size: int, rng: np.random.Generator) -> Batch:
    """`size` samples of n observations. Zeros are kept, for the tests to leave out."""
    if _is_ours(alternative) and isinstance(alternative, FrozenDistribution):
        return TableSampler(alternative.as_batch(), np.array([n])).draw_batch(size, rng)
    if _is_ours(alternative):
        draws = alternative.draw_stored(n * size, rng)
    else:
        # One call for each sample, since its observations need not be independent.
        samples = [np.ravel(_draw(alternative, n, rng)) for _ in range(size)]
        draws = np.concatenate(samples).astype(float)
        valid = np.isfinite(draws) & (draws >= 0) & (draws == np.floor(draws))
        if any(sample.size != n for sample in samples) or not valid.all():
            got = draws[~valid][0] if not valid.all() else "another number of values"
            raise InputError(
                f"Alternative {name!r} must draw size={n} finite whole numbers of 0 or more; got "
                f"{got}. Use a discrete distribution, or round its draws."
            )
        draws = far.from_float(draws)
    return Batch.from_padded([tally(draws, np.full(size, n))])


def sample_width(alternative: Any, n: int) -> float:
    """How many numbers one sample takes while it is drawn."""
    if _is_ours(alternative) and isinstance(alternative, FrozenDistribution):
        return TableSampler(alternative.as_batch(), np.array([n])).width
    return n


def _draw(alternative: Any, n: int, rng: np.random.Generator) -> Any:
    if hasattr(alternative, "rvs"):
        return alternative.rvs(size=n, random_state=rng)
    return alternative.sample(n, rng=rng)  # scipy's newer distribution classes


def _is_ours(alternative: Any) -> bool:
    return (
        isinstance(alternative, CountDistribution)
        and type(alternative).rvs is CountDistribution.rvs
    )
