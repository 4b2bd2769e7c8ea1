"""What the two regressors share: the way of a fit, predictions, and their uncertainty."""

import math
from typing import TYPE_CHECKING, Any, ClassVar, Self

import numpy as np
from numpy.typing import ArrayLike
from scipy import special
from sklearn.base import RegressorMixin
from sklearn.utils.validation import check_is_fitted

from zetastein._typing import Array
from zetastein.base import StoredEstimator
from zetastein.exceptions import InputError, warn
from zetastein.families.core.distributions import Distributions
from zetastein.numerics import floats
from zetastein.plotting.regression import regression_figure
from zetastein.regression.design import Design, Rows, covariates, names_of
from zetastein.regression.likelihood import Estimate, inverse, sandwich, total
from zetastein.regression.summary import Block, RegressionSummary
from zetastein.sample.checks import check_choice, check_probability, check_real
from zetastein.wording.notices import Notice, notice
from zetastein.wording.numbers import first_few, listed, plural
from zetastein.wording.text import quote

if TYPE_CHECKING:
    from matplotlib.figure import Figure

# With fewer rows than this for each coefficient, or fewer clusters, the p-values are rough.
_ROWS_A_COEFFICIENT, _CLUSTERS = 10, 25
# So many rows are kept for the plots, and so many points make a curve.
_ROWS_SHOWN, _POINTS = 2000, 50


class CountRegressor(RegressorMixin, StoredEstimator):
    """A subclass writes `_fit` and `_distributions`."""

    _MODEL: ClassVar[str]

    alpha: float
    covariance: str
    xmin_: int
    intercept_: float
    coef_: Array
    log_likelihood_: float

    def fit(self, X: Any, y: Any, sample_weight: Any = None, groups: Any = None) -> Self:
        """Estimate the coefficients.

        Parameters
        ----------
        X : array_like of shape (n_samples, n_features)
        y : array_like of int
        sample_weight : array_like, optional
            How often each row occurs.
        groups : array_like, optional
            Each row's cluster, such as its site or day. The standard errors then allow for rows of
            one cluster being alike.

        Returns
        -------
        self
        """
        check_real("alpha", self.alpha, at_least=0)
        check_choice("covariance", self.covariance, ("robust", "model"))
        if groups is not None and self.covariance == "model":
            raise InputError(
                "Only covariance='robust' allows for groups. Leave out one of the two."
            )
        self._fit(Rows.of(self, X, y, sample_weight, groups))
        warn(*self._summary.notes)
        return self

    def predict(self, X: Any) -> Array:
        """The median count, since the mean may be infinite. It is that of counts of `xmin_` or
        more.

        Parameters
        ----------
        X : array_like of shape (n_samples, n_features)

        Returns
        -------
        ndarray of shape (n_samples,)
        """
        return self.predict_quantile(X, 0.5)

    def predict_exponent(self, X: Any) -> Array:
        """The exponent s of each row.

        Parameters
        ----------
        X : array_like of shape (n_samples, n_features)

        Returns
        -------
        ndarray of shape (n_samples,)
        """
        return 1 + np.exp(self._covariates(X) @ self.coef_ + self.intercept_)

    def predict_quantile(self, X: Any, q: ArrayLike) -> Array:
        """The least k with P(Y ≤ k) ≥ q, among the counts of `xmin_` or more.

        Parameters
        ----------
        X : array_like of shape (n_samples, n_features)
        q : float or sequence of float
            Between 0 and 1.

        Returns
        -------
        ndarray of shape (n_samples,), or with a column for each q
        """
        levels = [check_probability("q", each) for each in np.ravel(q).tolist()]
        fitted = self._distributions(self._covariates(X))
        quantiles = np.column_stack([fitted.quantile(level) for level in levels])
        return quantiles if np.ndim(q) else quantiles[:, 0]

    def score(self, X: Any, y: Any, sample_weight: Any = None) -> float:
        """The mean log-likelihood of the rows inside the support. It cannot choose `xmin`.

        Parameters
        ----------
        X, y, sample_weight
            As for `fit`.

        Returns
        -------
        float
        """
        check_is_fitted(self, "_summary")
        rows = self.inside(Rows.of(self, X, y, sample_weight, reset=False))
        if not rows.y.size:
            raise InputError(f"No count lies in the support, from {self.xmin_:,}. Score more rows.")
        fitted = self._distributions(rows.X)
        return float(rows.weights @ fitted.logpmf(rows.y.astype(float), fitted.all_rows) / rows.n)

    @property
    def standard_errors_(self) -> Array:
        """One for each of `coef_`. NaN under a penalty, and where a warning says why."""
        return self._column("exponent", "standard_error")

    @property
    def pvalues_(self) -> Array:
        """Wald's, one for each of `coef_`. NaN where `standard_errors_` is."""
        return self._column("exponent", "pvalue")

    def summary(self) -> RegressionSummary:
        """The table of coefficients, and what they say in words.

        Returns
        -------
        RegressionSummary
            It prints, shows in a notebook, and has `conclusion`, `to_dict()` and `to_frame()`.
        """
        check_is_fitted(self, "_summary")
        return self._summary

    def plot(self, feature: str | int | None = None) -> "Figure":
        """The exponent against one covariate, and the quantile residuals. Needs matplotlib.

        Parameters
        ----------
        feature : str or int, optional
            A name, or a position from 0. None means the covariate with the least p-value.

        Returns
        -------
        matplotlib.figure.Figure
        """
        check_is_fitted(self, "_summary")
        names = names_of(self)
        if feature is None:
            feature = int(np.nan_to_num(self.pvalues_, nan=2).argmin())
        if feature not in (*names, *range(len(names))):
            raise InputError(f"feature must be one of {names}, or its position; got {feature!r}.")
        at = names.index(feature) if isinstance(feature, str) else feature
        return regression_figure(
            names[at], self._exponent_along(at), self._shown["X"][:, at], self._shown["residuals"]
        )

    def inside(self, rows: Rows) -> Rows:
        """Those whose counts lie in the fitted support."""
        return rows.where(
            (rows.y >= self.xmin_) & (rows.y <= (getattr(self, "xmax_", None) or np.inf))
        )

    def __sklearn_tags__(self) -> Any:
        tags = super().__sklearn_tags__()
        tags.input_tags.sparse = tags.target_tags.positive_only = True
        tags.regressor_tags.poor_score = True  # the score is a log-likelihood, and no R²
        return tags

    def _fit(self, rows: Rows) -> None:
        raise NotImplementedError

    def _distributions(self, X: Array) -> Distributions:
        """The fitted distribution of each row."""
        raise NotImplementedError

    # The steps of a fit.

    def _design(self, every: Rows, rows: Rows, n_predictors: int) -> tuple[Design, list[Notice]]:
        """Of the `rows` inside the support, with what is wrong with their columns."""
        wanted = n_predictors * (1 if self.alpha else 1 + len(rows.names))
        if rows.n <= wanted:
            raise InputError(
                f"The support, from {self.xmin_:,}, holds {plural(round(rows.n), 'sample')}: too "
                f"few for the {wanted} coefficients of {first_few([*map(quote, rows.names)])}. Use "
                f"fewer columns or categories, a lower xmin, or more rows."
            )
        design, notes = Design.of(rows, keep_collinear=bool(self.alpha)), []
        anywhere = (
            Design.of(every).redundant
            if design.redundant and rows is not every
            else design.redundant
        )
        for at, others in design.redundant.items():
            key = "collinear" if others else "constant"
            figures = {
                "column": rows.names[at],
                "others": listed([quote(rows.names[i]) for i in others]),
            }
            notes.append(
                notice(
                    f"redundant-column.{key if at in anywhere else 'in-support'}",
                    **figures,
                    xmin=self.xmin_,
                )
            )
        if rows.n < _ROWS_A_COEFFICIENT * wanted and not self.alpha:
            columns = first_few([*map(quote, rows.names)])
            notes.append(notice("few-rows", n=round(rows.n), coefficients=wanted, columns=columns))
        elif not self.alpha:
            # For a category, this is about its number of rows.
            informative = rows.n**2 / np.array(
                [rows.weights @ (z * z) ** 2 for z in design.matrix.T[1:]]
            )
            notes += [
                notice("few-rows.column", column=rows.names[at], n=max(round(n), 1))
                for at, n in zip(design.used, informative.tolist(), strict=True)
                if n < _ROWS_A_COEFFICIENT * n_predictors
            ]
        return design, notes

    def _uncertainty(
        self, estimate: Estimate, design: Design, rows: Rows, expected: Array | None = None
    ) -> tuple[Array, float]:
        """The covariance of the standardised coefficients, and its degrees of freedom.

        A penalty biases the estimate, and a search that failed has none. Both get NaN.
        """
        if self.alpha or not estimate.converged:
            return np.full((estimate.coefficients.size,) * 2, np.nan), math.inf
        if self.covariance == "robust":
            return sandwich(estimate.terms, design.matrix, rows.weights, rows.groups)
        information = estimate.terms.information if expected is None else expected
        return inverse(total(information, design.matrix, rows.weights)), math.inf

    def _separation(self, rows: Rows, design: Design) -> Notice | None:
        """A group of rows wholly on xmin is fitted best by an infinite exponent.

        The rows above xmin then cannot tell its column from the others.
        """
        above = rows.where(rows.y > self.xmin_)
        lost = Design.of(above).redundant if above.y.size else {int(at): [] for at in design.used}
        columns = {each for at in lost.keys() - design.redundant.keys() for each in (at, *lost[at])}
        names = listed([quote(rows.names[at]) for at in sorted(columns)])
        return notice("separation", columns=names, xmin=self.xmin_) if columns else None

    def _finish(
        self,
        every: Rows,
        rows: Rows,
        design: Design,
        blocks: dict[str, Block],
        notes: list[Notice],
        converged: bool,
    ) -> None:
        """Set what both regressors have, once their coefficients are in place."""
        exponent = blocks["exponent"]
        if not converged:
            notes.append(self._separation(rows, design) or notice("no-maximum.regression"))
        if rows.groups is not None and exponent.freedom + 1 < _CLUSTERS:
            notes.append(
                notice("few-clusters.regression", clusters=exponent.freedom + 1, wanted=_CLUSTERS)
            )
        fitted = self._distributions(rows.X)
        self.n_samples_, self.n_excluded_ = round(rows.n), round(every.n - rows.n)
        self.converged_, self._exponent_covariance = converged, exponent.covariance
        self._ends = np.array([rows.X.min(axis=0), design.means, rows.X.max(axis=0)])
        self._shown = _rows_to_show(rows, fitted)
        self._summary = RegressionSummary(
            model=self._MODEL,
            coefficients=[
                row for name, block in blocks.items() for row in block.rows(name, rows.names)
            ],
            spans={name: self._span(at) for at, name in enumerate(rows.names)},
            pvalue=exponent.joint_pvalue,
            n=self.n_samples_,
            n_excluded=self.n_excluded_,
            xmin=self.xmin_,
            xmax=getattr(self, "xmax_", None),
            log_likelihood=self.log_likelihood_,
            alpha=float(self.alpha),
            covariance=self.covariance,
            n_groups=None if rows.groups is None else np.unique(rows.groups).size,
            converged=converged,
            notes=[*notes],
        )

    def _span(self, at: int) -> list[float]:
        """A covariate's least and largest value, and the exponents there."""
        values, s, *_ = self._exponent_along(at)
        return [*values[[0, -1]].tolist(), *s[[0, -1]].tolist()]

    def _exponent_along(self, at: int) -> Array:
        """(4, points): one covariate, the exponent with the others at their means, and its
        bounds."""
        least, means, most = self._ends
        points = np.tile(np.append(1, means), (_POINTS, 1))
        points[:, 1 + at] = np.linspace(least[at], most[at], _POINTS)
        eta = points @ np.append(self.intercept_, self.coef_)
        centred = points - np.append(0, means)
        error = np.sqrt(np.einsum("ij,jk,ik->i", centred, self._exponent_covariance, centred))
        margin = -special.ndtri(0.025) * error
        with np.errstate(over="ignore"):
            return np.array([points[:, 1 + at], *(1 + np.exp([eta, eta - margin, eta + margin]))])

    def _covariates(self, X: Any) -> Array:
        check_is_fitted(self, "_summary")
        return covariates(self, X, reset=False)

    def _column(self, block: str, key: str) -> Array:
        rows = [row for row in self.summary().coefficients if row["of"] == block]
        return np.array([row[key] for row in rows[1:]])


def _rows_to_show(rows: Rows, fitted: Distributions) -> dict[str, Array]:
    """Randomised quantile residuals (Dunn and Smyth), which are standard normal under the model."""
    rng = np.random.default_rng(0)
    shown = fitted.all_rows
    if shown.size > _ROWS_SHOWN or (rows.weights != 1).any():
        repeats = (rows.weights != 1).any()
        shown = np.sort(
            rng.choice(
                shown.size,
                min(round(rows.n), _ROWS_SHOWN),
                bool(repeats),
                rows.weights / rows.n if repeats else None,
            )
        )
    fitted, y = fitted.take(shown), rows.y[shown].astype(float)
    beyond = fitted.sf(y, fitted.all_rows) + rng.random(y.size) * np.exp(
        fitted.logpmf(y, fitted.all_rows)
    )
    residuals = -special.ndtri(np.clip(beyond, floats.TINY, floats.BELOW_ONE))
    return {"X": rows.X[shown], "residuals": residuals}
