"""Tail regression: the scale and the exponent of a generalised Pareto tail both vary."""

import math
from functools import partial
from typing import Literal

import numpy as np
from scipy import special

from zetastein._typing import Array
from zetastein.estimators.uncertainty import USUAL_CONFIDENCE
from zetastein.families.pareto import GeneralisedPareto
from zetastein.regression.base import CountRegressor
from zetastein.regression.design import Design, Rows
from zetastein.regression.likelihood import RowTerms, maximise
from zetastein.regression.summary import Block
from zetastein.sample.checks import check_support
from zetastein.sample.table import tabulate
from zetastein.studies.tails.exponent_summary import verdict_text
from zetastein.studies.tails.verdict import analyse_tail
from zetastein.wording.notices import Notice, notice

# The logarithms of σ and of s - 1 are kept within this, so that a trial step cannot overflow.
_FURTHEST = 100


class TailRegressor(CountRegressor):
    """A tail whose exponent and scale both depend on covariates.

    So a covariate that only scales the counts, such as effort or population, is not taken for a
    change of exponent. Predictions and scores are for counts of `xmin_` or more.

    Parameters
    ----------
    xmin : int or "auto", default="auto"
        "auto" takes the threshold of `TailExponent` for all rows together.
    alpha, covariance
        As for `ZetaRegressor`. The penalty is on the slopes of both the exponent and the scale.

    Attributes
    ----------
    intercept_ : float
    coef_, standard_errors_, pvalues_ : ndarray of shape (n_features,)
        For log(s - 1). A positive coefficient makes the tail lighter.
    scale_intercept_ : float
    scale_coef_ : ndarray of shape (n_features,)
        For log σ. The summary has their standard errors.
    xmin_ : int
        The other attributes are those of `ZetaRegressor`.

    Notes
    -----
    P(Y ≥ a + j | Y ≥ a) = (1 + ξ j / σ)^(-1/ξ), with log σ = c₀ + x·c and log(s - 1) = -log ξ =
    b₀ + x·b. Far out in a power law, a change of scale shows only in how many rows reach the
    threshold. So the summary adds a logistic regression of that share. Davison and Smith treat
    continuous data; the form for counts is ours.

    References
    ----------
    Davison and Smith (1990), Models for exceedances over high thresholds.

    Examples
    --------
    >>> import numpy as np
    >>> import zetastein as zs
    >>> rng = np.random.default_rng(0)
    >>> X = rng.uniform(-1, 1, (10_000, 1))
    >>> y = np.ceil(8 * 2 ** X[:, 0] * rng.pareto(1.3, 10_000))
    >>> print(zs.TailRegressor().fit(X, y).summary().conclusion)
    The exponent shows no change at the 5% level, ... The scale rises with ...
    """

    _MODEL = "tail"

    def __init__(
        self, xmin: int | Literal["auto"] = "auto", alpha: float = 0.0, covariance: str = "robust"
    ) -> None:
        self.xmin = xmin
        self.alpha = alpha
        self.covariance = covariance

    def _fit(self, rows: Rows) -> None:
        self.xmin_, doubts = self._threshold(rows)
        every, rows = rows, self.inside(rows)
        design, notes = self._design(every, rows, n_predictors=2)
        offsets = (rows.y - self.xmin_).astype(float)

        # A tail with s = 2.5 and the sample's typical excess.
        start = [math.log(1.5), rows.weights @ np.log(offsets + 0.5) / rows.n]
        estimate = maximise(
            partial(_pareto_terms, offsets),
            design.matrix,
            rows.weights,
            start,
            design.penalty(self.alpha),
        )
        covariance, freedom = self._uncertainty(estimate, design, rows)
        size = design.matrix.shape[1]
        blocks = {
            "exponent": Block(design, estimate.coefficients[0], covariance[:size, :size], freedom),
            "scale": Block(design, estimate.coefficients[1], covariance[size:, size:], freedom),
        }
        (self.intercept_, self.coef_), (self.scale_intercept_, self.scale_coef_) = (
            (float(block.coefficients[0]), block.coefficients[1:]) for block in blocks.values()
        )
        self.log_likelihood_ = float(rows.weights @ estimate.terms.log_likelihood)
        if rows is not every:
            blocks["share"] = self._share_in_the_tail(every)
        self._finish(every, rows, design, blocks, notes + doubts, estimate.converged)

    def _threshold(self, rows: Rows) -> tuple[int, list[Notice]]:
        """With what speaks against a power-law tail in all rows together."""
        if self.xmin != "auto":
            return check_support(self.xmin, None)[0], []
        counts = np.ceil(rows.weights).astype(np.int64)
        tail = analyse_tail(tabulate(rows.y, counts), USUAL_CONFIDENCE, in_full=False)[0]
        if tail.odd_top:
            return tail.xmin, [tail.odd_top]
        is_bent = tail.verdict in ("bends", "light")
        return tail.xmin, [
            notice("no-exponent.regression", verdict=verdict_text(tail))
        ] if is_bent else []

    def _share_in_the_tail(self, rows: Rows) -> Block:
        design, reached = Design.of(rows, bool(self.alpha)), rows.y >= self.xmin_
        start = special.logit(rows.weights @ reached / rows.n)
        estimate = maximise(
            partial(_logistic_terms, reached),
            design.matrix,
            rows.weights,
            [start],
            design.penalty(self.alpha),
        )
        return Block(design, estimate.coefficients[0], *self._uncertainty(estimate, design, rows))

    def _distributions(self, X: Array) -> GeneralisedPareto:
        predictors = X @ np.array([self.coef_, self.scale_coef_]).T + [
            self.intercept_,
            self.scale_intercept_,
        ]
        return _pareto(predictors.T, self.xmin_)


def _pareto(eta: Array, xmin: int) -> GeneralisedPareto:
    """`eta` has log(s - 1) and log σ for each row."""
    log_index, log_scale = np.clip(eta, -_FURTHEST, _FURTHEST)
    lower, ones = np.full(log_scale.size, float(xmin)), np.ones(log_scale.size)
    return GeneralisedPareto(
        lower, np.inf * ones, log_scale, np.exp(-log_index), 0 * ones, lower, ones
    )


def _pareto_terms(offsets: Array, eta: Array) -> RowTerms:
    """log p(j) = -H + log(1 - e^-D), where H is the hazard of reaching j, and D that of passing it.

    With α = s - 1 and θ = α σ, the hazard up to j is α log(1 + j / θ). So its derivatives need only
    q = j / (θ + j) and r = q (1 - q), and those of D the changes of q and r from j to j + 1.
    """
    fitted = _pareto(eta, 0)
    index, rows = 1 / fitted.xi, fitted.all_rows
    theta = index * np.exp(fitted.log_scale)
    q, q_step = offsets / (theta + offsets), theta / (theta + offsets) / (theta + offsets + 1)

    def derivatives(hazard: Array, q: Array, r: Array) -> tuple[Array, Array]:
        q, r = index * q, index * r
        return np.array([hazard - q, -q]), np.array([[hazard - 2 * q + r, r - q], [r - q, r]])

    reaching, passing = fitted.hazard(0.0, offsets, rows), fitted.hazard(offsets, np.ones(1), rows)
    slope, bend = derivatives(reaching, q, q * (1 - q))
    slope_on, bend_on = derivatives(passing, q_step, q_step * (1 - 2 * q - q_step))
    stopping = -np.expm1(-passing)
    odds = np.exp(-passing) / stopping
    information = bend - odds * bend_on + odds / stopping * slope_on * slope_on[:, None]
    return RowTerms(np.log(stopping) - reaching, odds * slope_on - slope, information)


def _logistic_terms(reached: Array, eta: Array) -> RowTerms:
    chance = special.expit(eta)
    return RowTerms(
        special.log_expit(np.where(reached, eta[0], -eta[0])),
        reached - chance,
        (chance * (1 - chance))[None],
    )
