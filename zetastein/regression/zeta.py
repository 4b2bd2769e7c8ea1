"""Zeta regression: log(s - 1) is linear in the covariates."""

import functools
import math
from dataclasses import dataclass
from functools import cached_property

import numpy as np
from scipy import special
from scipy.interpolate import CubicSpline

from zetastein._typing import Array
from zetastein.exceptions import InputError
from zetastein.families.lerch.distributions import LerchDistributions
from zetastein.numerics import far, floats
from zetastein.regression.base import CountRegressor
from zetastein.regression.design import Rows
from zetastein.regression.likelihood import RowTerms, maximise
from zetastein.regression.summary import Block
from zetastein.sample.checks import check_support
from zetastein.wording.notices import notice

# The moments are smooth in log(s - 1). With knots this close, a spline meets them to about 1e-11.
_KNOTS_A_UNIT = 128
# They run from this log(s - 1) to the s at which the second value has the log-odds -`_STEEPEST`.
_FLATTEST, _STEEPEST = -12, 300
# A true model is warned of this often.
_FALSE_ALARMS = 1e-3
# The check of fit pools rows whose predictors are this close, and bins that expect fewer counts.
_ALIKE, _LEAST_EXPECTED = 1 / 32, 5


class ZetaRegressor(CountRegressor):
    """A Zeta distribution whose exponent depends on covariates.

    It takes a covariate that only scales the counts for a change of exponent. So it warns when its
    model does not fit, and `TailRegressor` is then the one to use.

    Parameters
    ----------
    xmin : int, default=1
    xmax : int, optional
        The support. Rows outside it are left out, and counted.
    alpha : float, default=0.0
        The mean log-likelihood is penalised by alpha ‖coef‖² / 2, as in scikit-learn's GLMs. A
        penalised fit has no standard errors or p-values.
    covariance : {"robust", "model"}, default="robust"
        The sandwich estimate, or the inverse of Fisher's information.

    Attributes
    ----------
    intercept_ : float
    coef_, standard_errors_, pvalues_ : ndarray of shape (n_features,)
        For log(s - 1). A positive coefficient makes the tail lighter. A constant or collinear
        column gets 0, and a warning.
    log_likelihood_ : float
    n_samples_, n_excluded_ : int
        The rows inside and outside the support.
    converged_ : bool

    Notes
    -----
    Row i is Zeta with log(s_i - 1) = η_i = b₀ + x_i·b. With m(s) and I(s) the mean and the variance
    of log Y, the score in η is (s - 1) (m(s) - log y), and Fisher's information (s - 1)² I(s). This
    is the model of VGAM's `zetaff`.

    References
    ----------
    Yee (2015), Vector Generalized Linear and Additive Models.

    Examples
    --------
    >>> import numpy as np
    >>> import zetastein as zs
    >>> X = np.repeat([[0], [1]], 5000, axis=0)
    >>> y = np.append(zs.Zeta(2).rvs(5000, random_state=0), zs.Zeta(3).rvs(5000, random_state=1))
    >>> zs.ZetaRegressor().fit(X, y).predict_exponent([[0], [1]]).round()
    array([2., 3.])
    """

    _MODEL = "zeta"

    def __init__(
        self, xmin: int = 1, xmax: int | None = None, alpha: float = 0.0, covariance: str = "robust"
    ) -> None:
        self.xmin = xmin
        self.xmax = xmax
        self.alpha = alpha
        self.covariance = covariance

    def _fit(self, rows: Rows) -> None:
        self.xmin_, self.xmax_ = check_support(self.xmin, self.xmax)
        if self.xmin_ == self.xmax_:
            raise InputError("A support of one value shows nothing of the exponent. Widen it.")
        every, rows = rows, self.inside(rows)
        design, notes = self._design(every, rows, n_predictors=1)
        moments = zeta_moments(self.xmin_, self.xmax_)
        logs = far.log_ratio(rows.y.astype(float), np.array(float(self.xmin_)))

        # Hill's estimate of one exponent for all rows.
        start = -math.log(rows.weights @ logs / rows.n + math.log1p(0.5 / (self.xmin_ - 0.5)))
        estimate = maximise(
            lambda eta: moments.terms(eta[0], logs),
            design.matrix,
            rows.weights,
            [start],
            design.penalty(self.alpha),
        )
        # Fisher's information is the observed one without the term whose mean is 0.
        expected = estimate.terms.information + estimate.terms.scores
        block = Block(
            design, estimate.coefficients[0], *self._uncertainty(estimate, design, rows, expected)
        )
        self.intercept_, self.coef_ = float(block.coefficients[0]), block.coefficients[1:]
        self.log_likelihood_ = float(rows.weights @ estimate.terms.log_likelihood)

        if zeros := round(every.weights[every.y == 0].sum()):
            notes.append(notice("zeros", n=zeros))
        eta = design.matrix @ block.standardised
        # A penalty makes a misfit by itself.
        if estimate.converged and not self.alpha and self._plainly_misfits(rows, eta, logs):
            notes.append(notice("not-zeta.regression"))
        self._finish(every, rows, design, {"exponent": block}, notes, estimate.converged)

    def _distributions(self, X: Array) -> LerchDistributions:
        return zeta_moments(self.xmin_, self.xmax_).distributions(X @ self.coef_ + self.intercept_)

    def _plainly_misfits(self, rows: Rows, eta: Array, logs: Array) -> bool:
        """A G-test in logarithmic bins, for the rows below and above the mean predictor apart.

        It is quick and rough. `RegressionTest` is the test to report.
        """
        moments = zeta_moments(self.xmin_, self.xmax_)
        starts = self.xmin_ + np.append(
            0, np.ceil(self.xmin_ * (2.0 ** np.arange(1, 40) - 1) / 2).clip(min=np.arange(1, 40))
        )
        starts = starts[starts <= (self.xmax_ or np.inf)]
        pool = np.floor((eta - rows.weights @ eta / rows.n) / _ALIKE).astype(int)
        pool, is_upper = pool - pool.min(), np.arange(pool.min(), pool.max() + 1) >= 0
        sizes = np.bincount(pool, rows.weights)
        fitted = moments.distributions(
            np.bincount(pool, rows.weights * eta) / np.maximum(sizes, floats.TINY)
        )
        # (pools, bins): how many rows reach each start.
        expected = sizes[:, None] * np.exp(
            fitted.log_mass(starts, np.array(np.inf), fitted.all_rows[:, None])
        )
        cells = pool * starts.size + starts.searchsorted(rows.y, "right") - 1
        counted = np.bincount(cells, rows.weights, expected.size).reshape(expected.shape)
        observed = counted[:, ::-1].cumsum(axis=1)[:, ::-1]

        statistic, freedom = 0.0, -1
        for half in (is_upper, ~is_upper):
            reaching = np.array([observed[half].sum(axis=0), expected[half].sum(axis=0)])
            seen, wanted = -np.diff(reaching[:, reaching[1] >= _LEAST_EXPECTED], append=0)
            statistic += 2 * float(special.kl_div(seen, np.maximum(wanted, floats.TINY)).sum())
            freedom += max(seen.size - 1, 0)
        effect = 1.0
        if rows.groups is not None:
            scores = rows.weights * moments.terms(eta, logs).scores[0]
            effect = max(
                np.sum(np.bincount(rows.groups, scores) ** 2) / (scores @ (scores / rows.weights)),
                1,
            )
        return freedom > 0 and special.chdtrc(freedom, statistic / effect) < _FALSE_ALARMS


@dataclass(frozen=True, eq=False)
class ZetaMoments:
    """log Z(s) and the mean and variance of log(Y / xmin) on one support, for any η = log(s - 1).

    A spline through the exact sums is ten times as fast as a sum for every row.
    """

    xmin: int
    xmax: int | None

    @cached_property
    def _spline(self) -> CubicSpline:
        steepest = math.log(_STEEPEST / math.log1p(1 / self.xmin))
        eta = np.arange(_FLATTEST, steepest, 1 / _KNOTS_A_UNIT)
        fitted = self._at(eta)
        mean, square = fitted.log_moments(2)
        return CubicSpline(
            eta, np.column_stack([fitted.log_total, np.log(mean), np.log(square - mean**2)])
        )

    def _at(self, eta: Array) -> LerchDistributions:
        lower, upper = (
            np.full(eta.size, float(self.xmin)),
            np.full(eta.size, float(self.xmax or np.inf)),
        )
        return LerchDistributions.zeta(1 + np.exp(eta), lower, upper)

    def distributions(self, eta: Array) -> LerchDistributions:
        return self._at(np.clip(eta, *self._spline.x[[0, -1]]))

    def terms(self, eta: Array, logs: Array) -> RowTerms:
        """Of rows whose log(y / xmin) is `logs`. Both may have any shape."""
        eta = np.clip(eta, *self._spline.x[[0, -1]])
        log_total, log_mean, log_variance = np.moveaxis(self._spline(eta), -1, 0)
        excess = np.exp(eta)
        scores = excess * (np.exp(log_mean) - logs)
        fisher = np.exp(2 * eta + log_variance)
        return RowTerms(
            -(1 + excess) * logs - log_total, scores[None], (fisher - scores)[None, None]
        )


@functools.lru_cache(maxsize=16)
def zeta_moments(xmin: int, xmax: int | None) -> ZetaMoments:
    return ZetaMoments(xmin, xmax)
