"""Maximum likelihood for distributions whose parameters are linear in the covariates.

A model has one or two *predictors* η = matrix @ coefficients, and gives each row's log-likelihood
with its derivatives in them. Newton's method then needs only weighted sums of squares, so its time
and memory grow in proportion to the rows.
"""

import math
from collections.abc import Callable
from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from zetastein._typing import Array
from zetastein.regression.design import weighted_square

# A fit takes under ten steps, and one that drifts towards a limit some dozens.
_MOST_STEPS, _MOST_HALVINGS = 100, 30
# No row's predictor moves further in one step. A quadratic model does not hold beyond it.
_LONGEST_STEP = 3.0
# The last step moves no predictor further than this, and squares that error.
_TOLERANCE = 1e-5
# The rounding error of a mean log-likelihood, and of an eigenvalue beside the largest.
_NOISE = 1e-12


class RowTerms(NamedTuple):
    """For each row: the log-likelihood, its slopes (predictors, rows), and minus its curvature
    (predictors, predictors, rows)."""

    log_likelihood: Array
    scores: Array
    information: Array


class Estimate(NamedTuple):
    """Standardised `coefficients` (predictors, columns), and the rows' terms there."""

    coefficients: Array
    terms: RowTerms
    converged: bool


def maximise(
    terms_at: Callable[[Array], RowTerms],
    matrix: Array,
    weights: Array,
    start: ArrayLike,
    penalty: Array,
) -> Estimate:
    """Of the mean log-likelihood less Σ penalty × coefficient² / 2. `start` has the intercepts.

    The curvature's eigenvalues are replaced by their absolute values, so every step leads uphill,
    and it is halved until it gains. A likelihood that only nears its best value, as a coefficient
    grows without end, keeps asking for long steps, and so has not converged.
    """
    shares = weights / weights.sum()
    coefficients = np.outer(np.asarray(start), np.eye(matrix.shape[1])[0])

    def objective(point: Array) -> tuple[float, RowTerms]:
        terms = terms_at(point @ matrix.T)
        return float(shares @ terms.log_likelihood - (penalty * point**2).sum() / 2), terms

    height, terms = objective(coefficients)
    for _ in range(_MOST_STEPS):
        slope = (terms.scores * shares) @ matrix - penalty * coefficients
        curvature = total(terms.information, matrix, shares) + np.diag(np.tile(penalty, len(slope)))
        step = (inverse(curvature) @ slope.ravel()).reshape(slope.shape)
        length = np.abs(step @ matrix.T).max()
        step /= max(length / _LONGEST_STEP, 1)
        for _ in range(_MOST_HALVINGS):
            reached, there = objective(coefficients + step)
            if reached >= height - _NOISE * abs(height):
                break
            step /= 2
        else:
            break
        gain, height, terms, coefficients = reached - height, reached, there, coefficients + step
        if length < _TOLERANCE:
            return Estimate(coefficients, terms, True)
        if gain < _NOISE and length > math.sqrt(_TOLERANCE):
            break
    return Estimate(coefficients, terms, False)


def total(per_row: Array, matrix: Array, weights: Array) -> Array:
    """From (predictors, predictors, rows) to the matrix of all coefficients."""
    return np.block([[weighted_square(matrix, weights * each) for each in row] for row in per_row])


def inverse(curvature: Array) -> Array:
    """With positive eigenvalues. It is scaled first, since a penalty may dwarf the rest."""
    scale = np.sqrt(np.maximum(np.abs(np.diag(curvature)), _NOISE**2))
    sizes, directions = np.linalg.eigh(curvature / scale / scale[:, None])
    return (directions / np.maximum(np.abs(sizes), _NOISE)) @ directions.T / scale / scale[:, None]


def sandwich(
    terms: RowTerms, matrix: Array, weights: Array, groups: Array | None
) -> tuple[Array, float]:
    """The covariance that holds even if the model does not, and its degrees of freedom.

    It is Huber and White's, or for clusters Liang and Zeger's, with the usual small-sample factors.
    """
    bread, n = inverse(total(terms.information, matrix, weights)), weights.sum()
    if groups is None:
        meat, freedom = total(terms.scores * terms.scores[:, None], matrix, weights), n - len(bread)
        return n / freedom * bread @ meat @ bread, freedom
    totals = np.array(
        [
            np.bincount(groups, weights * score * column)
            for score in terms.scores
            for column in matrix.T
        ]
    )
    sizes = np.bincount(groups, weights)
    # Unequal clusters weigh as fewer of one size.
    clusters = max(n**2 / (sizes @ sizes), 2)
    factor = clusters / (clusters - 1) * (n - 1) / (n - len(bread))
    return factor * bread @ totals @ totals.T @ bread, clusters - 1
