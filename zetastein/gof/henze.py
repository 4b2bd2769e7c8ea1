"""Henze's Cramér–von Mises tests."""

import numpy as np

from zetastein._typing import Array, Seed
from zetastein.estimators.estimator import Estimator
from zetastein.families.core.distributions import FittedBatch
from zetastein.gof.base import GoodnessOfFitTest
from zetastein.gof.discrepancy import widest_gap
from zetastein.gof.statistic import Statistic
from zetastein.numerics.quadrature import DIRECT_TERMS
from zetastein.resampling.bootstrap import Resampler
from zetastein.sample.checks import check_choice

# Beyond so many values no single probability is large beside the sum.
_HEAD = 16


class HenzeCvMTest(GoodnessOfFitTest):
    """The weighted squared gap between the empirical and the fitted distribution function.

    Parameters
    ----------
    weights : {"empirical", "model"}, default="empirical"
        Weight each value by its observed count or by its fitted probability.
    estimator, resampler, significance, random_state
        As for `GoodnessOfFitTest`.

    Attributes
    ----------
    statistic_, pvalue_ : float
        The other attributes are those of `GoodnessOfFitTest`.

    Notes
    -----
    The statistic is Σ c_x (F_n(x) - F(x))² with empirical weights, and n Σ p(k) (F_n(k) - F(k))²
    with the model's. Henze cuts the second sum off; to take it over the whole support is ours.
    Grouped data are compared at the ends of their classes.

    References
    ----------
    Henze (1996), Empirical-distribution-function goodness-of-fit tests for discrete models.

    Examples
    --------
    >>> import zetastein as zs
    >>> round(zs.HenzeCvMTest().statistic([1, 2, 3, 7], sample_weight=[3, 2, 1, 1]), 4)
    0.0853
    """

    def __init__(
        self,
        weights: str = "empirical",
        *,
        estimator: Estimator | None = None,
        resampler: Resampler | None = None,
        significance: float = 0.05,
        random_state: Seed = None,
    ) -> None:
        self._store(estimator, resampler, significance, random_state)
        self.weights = weights

    def _statistic(self) -> Statistic:
        formulas = {"empirical": cvm_empirical, "model": cvm_model}
        formula = formulas[check_choice("weights", self.weights, formulas)]
        title = f"Cramer-von Mises test ({self.weights} weights)"
        return Statistic(title, formula, widest_gap, needs_exact_values=False)


def cvm_empirical(fits: FittedBatch) -> Array:
    """Σ c_x (F_n(x) - F(x))²."""
    return fits.batch.sum(fits.batch.counts * (fits.sf - fits.empirical_sf) ** 2)


def cvm_model(fits: FittedBatch) -> Array:
    """n Σ (F_n(k) - F(k))² p(k) over the whole support, with nothing cut off.

    The head is summed term by term, since a steep distribution leaves a result that is tiny beside
    the pieces of the closed form used for the rest.
    """
    batch, distributions = fits.batch, fits.distributions
    if batch.bins is not None:
        every = fits.with_empty_bins()
        return batch.n * every.batch.sum(every.pmf * (every.sf - every.empirical_sf) ** 2)
    in_head = fits.offsets < _HEAD
    counts = np.zeros((len(batch), _HEAD), dtype=np.int64)
    counts[batch.row[in_head], fits.offsets[in_head].astype(np.intp)] = batch.counts[in_head]
    empirical_sf = (batch.n[:, None] - np.cumsum(counts, axis=1)) / batch.n[:, None]

    values = distributions.lower[:, None] + np.arange(_HEAD)
    inside = np.minimum(values, distributions.upper[:, None])
    pmf = np.exp(distributions.logpmf(inside, distributions.all_rows[:, None])) * (values == inside)
    beyond = distributions.sf(inside[:, -1], distributions.all_rows)
    sf = np.cumsum(np.column_stack([beyond, pmf[:, :0:-1]]), axis=1)[:, ::-1]
    total = ((sf - empirical_sf) ** 2 * pmf).sum(axis=1)

    rows = np.flatnonzero(distributions.upper - distributions.lower >= _HEAD)
    if rows.size:
        total[rows] += _beyond_head(fits.take(rows), beyond[rows] - empirical_sf[rows, -1])
    return batch.n * np.maximum(total, 0)


def _beyond_head(fits: FittedBatch, excess_at_start: Array) -> Array:
    """Σ d² p beyond the head, where d = F_n - F.

    Between observed values d falls by p at each step, so the differences of d³ telescope:
    Σ d² p = (d³ before - d³ after) / 3 - Σ d p² - Σ p³ / 3, with F_n held at its level there.
    """
    batch, distributions = fits.batch, fits.distributions
    outside = fits.offsets >= _HEAD
    rows = batch.row[outside]
    after_jump = (fits.sf + fits.pmf - fits.empirical_sf)[outside]
    shares = fits.shares[outside]
    jumps = shares * (after_jump**2 - after_jump * shares + shares**2 / 3)

    squares = distributions.within(distributions.lower + _HEAD, distributions.upper).squared()
    at_mode = squares.mode, distributions.all_rows
    sum_of_squares = np.exp(2 * distributions.logpmf(*at_mode) - squares.logpmf(*at_mode))
    from_entry = np.exp(squares.log_mass(batch.values[outside], distributions.upper[rows], rows))
    jumps += shares * sum_of_squares[rows] * (1 - from_entry)

    # Where the rule's points are not whole, sums from them must not reach the upper end's terms.
    direct = 3 * DIRECT_TERMS if distributions.bounded else _HEAD
    points, probabilities = squares.rule(direct)
    at = distributions.all_rows[:, None]
    model = distributions.sf(points, at) + np.exp(distributions.logpmf(points, at)) / 3
    return (
        excess_at_start**3 / 3
        + np.bincount(rows, jumps, len(batch))
        - sum_of_squares * (probabilities * model).sum(axis=1)
    )
