"""Maximum likelihood, with its standard errors and intervals, for any family's probabilities."""

import functools
from collections.abc import Sequence
from typing import TypeVar

import numpy as np

from zetastein._typing import Array
from zetastein.families.core.distributions import FittedBatch
from zetastein.families.core.parametric import ParametricDistributions
from zetastein.numerics import floats
from zetastein.numerics.contour import Region
from zetastein.numerics.newton import Loss, minimise_rows
from zetastein.sample.table import Batch

Kind = TypeVar("Kind", bound=ParametricDistributions)
# The least and the largest value of each parameter.
Limits = dict[str, tuple[float, float]]

# No probability exceeds 1, so a loss further below 0 than rounding explains is a failed sum.
_LEAST_LOSS = -1e-9

# A direction with less than this share of the most information is given that much.
_LEAST_INFORMATION = 1e-10
# On so few entries, the calls of numpy cost more than their arithmetic.
_FEW_ENTRIES = 1000
_MANY_VALUES = 8


def maximise_likelihood(
    kind: type[ParametricDistributions], batch: Batch, lower: Array, upper: Array
) -> tuple[ParametricDistributions, Array]:
    """The best distribution for each row, and which rows' searches converged."""
    starts = kind.starts(batch, lower, upper)
    return maximise_from(starts[0], np.array([start.point for start in starts]), batch)


def maximise_from(template: Kind, starts: Array, batch: Batch) -> tuple[Kind, Array]:
    """`template` holds the fields that are not fitted. `starts` is (starts, fields, rows)."""

    @functools.lru_cache(maxsize=2)  # Most steps ask for the same rows as the one before.
    def loss_by_key(key: bytes) -> Loss:
        rows = np.frombuffer(key, dtype=np.intp)
        return loss_on(template.take(rows), batch.gather(rows))

    def loss_of(rows: Array) -> Loss:
        return loss_by_key(rows.astype(np.intp).tobytes())

    def scales_of(rows: Array, point: Array) -> Array:
        return template.take(rows).at(point).scales

    point, converged = minimise_rows(
        loss_of, scales_of, starts, template.least, batch.n, batch.values.size <= _FEW_ENTRIES
    )
    return template.at(point), converged


def loss_on(distributions: ParametricDistributions, batch: Batch) -> Loss:
    """Minus the mean log-likelihood: infinite where a trial has left the parameter space."""
    mean_terms = None if batch.cells.grouped else distributions.mean_terms_on(batch)

    def loss_at(point: Array) -> Array:
        moved = distributions.at(point)
        with np.errstate(all="ignore"):
            loss = (
                moved.log_total - mean_terms(moved)
                if mean_terms
                else -batch.mean(moved.logpmf_of(batch))
            )
        return np.where(loss > _LEAST_LOSS, loss, np.inf)

    return loss_at


def mean_loss(distributions: ParametricDistributions, batch: Batch) -> Array:
    return loss_on(distributions, batch)(distributions.point)


def scores_of_cells(fits: FittedBatch[ParametricDistributions]) -> tuple[Array, Array]:
    """For one fit: the probabilities of some values or of the bins, and the scores there."""
    if fits.batch.bins is None:
        _, (probabilities,), at_points = fits.distributions.scores
        return probabilities, at_points[:, 0]
    every = fits.with_empty_bins()
    return every.pmf, fits.distributions.derivatives(lambda moved: moved.logpmf_of(every.batch))


def likelihood_region(
    fits: FittedBatch[ParametricDistributions], critical: float, quick: bool = False
) -> Region:
    """For one fit, the fitted fields whose likelihood ratio is below `critical`.

    A `quick` search ends elsewhere within the same tolerance. So it is not for the intervals that
    a stored fit computes when asked, which must keep their digits.
    """
    batch, fitted, n = fits.batch, fits.distributions, float(fits.batch.n[0])
    best = mean_loss(fitted, batch)

    def excess(points: Array) -> Array:
        copies = batch.gather(np.zeros(points.shape[1], dtype=int))
        return 2 * n * (mean_loss(fitted.at_each(points), copies) - best) / critical

    scales = fitted.scales  # (fields, 1)
    with np.errstate(all="ignore"):
        information = _rough_information(fits) if quick else information_of(*scores_of_cells(fits))
        information = np.nan_to_num(information * scales * scales.T)
    sizes, directions = np.linalg.eigh(n * information / critical)
    sizes = np.maximum(sizes, _LEAST_INFORMATION * max(sizes.max(), 1))
    return Region(excess, fitted.point, scales * directions / np.sqrt(sizes), fitted.least, quick)


def _rough_information(fits: FittedBatch[ParametricDistributions]) -> Array:
    """It only shapes a search. The scores at many observed values serve, and need no series."""
    batch = fits.batch
    if batch.bins is not None or batch.values.size < _MANY_VALUES:
        return information_of(*scores_of_cells(fits))
    scores = fits.distributions.derivatives(lambda moved: moved.log_terms(batch.values, batch.row))
    return information_of(fits.shares, scores)


def likelihood_limits(
    fits: FittedBatch[ParametricDistributions],
    critical: float,
    names: Sequence[str],
    quick: bool = False,
) -> Limits:
    """Each parameter's range in the `likelihood_region`: its profile-likelihood interval.

    Unlike a normal one it does not depend on how the family is written, and it follows a ridge to
    an infinite bound.
    """

    def parameters(points: Array) -> Array:
        with np.errstate(all="ignore"):
            known = fits.distributions.at_each(points).parameters
        return np.array([known[name] for name in names])

    limits = likelihood_region(fits, critical, quick).extremes(parameters).tolist()
    return {name: (low, high) for name, (low, high) in zip(names, limits, strict=True)}


def information_of(probabilities: Array, scores: Array) -> Array:
    """The covariance (fields, fields) of the scores (fields, points): that of one observation."""
    centred = scores - (scores @ probabilities)[:, None]
    return (centred * probabilities) @ centred.T


def errors_from_scores(probabilities: Array, scores: Array, slopes: Array, n: float) -> Array:
    """The standard errors of parameters, given their slopes in the directions of the scores."""
    information = information_of(probabilities, scores)
    scale = np.sqrt(np.maximum(np.diag(information), floats.TINY))
    correlation, slopes = information / scale / scale[:, None], slopes / scale
    if not np.linalg.det(correlation) > 0:
        return np.full(len(slopes), np.inf)
    # Slopes may be too large or too small to square.
    size = np.abs(slopes).max(axis=1) + floats.TINY
    directions = slopes.T / size
    variances = (directions * np.linalg.solve(correlation, directions)).sum(axis=0)
    return np.where(variances > 0, size * np.sqrt(np.abs(variances) / n), np.inf)
