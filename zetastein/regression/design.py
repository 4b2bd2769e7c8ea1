"""The rows of a regression, checked, and the matrix on which its coefficients are found."""

import math
from dataclasses import dataclass
from typing import Any

import numpy as np
from scipy import sparse
from sklearn.utils.validation import column_or_1d, validate_data

from zetastein._typing import Array
from zetastein.exceptions import InputError
from zetastein.sample.checks import as_counts, check_total
from zetastein.sample.dependent import cluster_numbers
from zetastein.wording.numbers import plural
from zetastein.wording.text import quote

# A column that keeps less than this share of its variance beside the earlier ones repeats them.
_COLLINEAR = 1e-11
# One whose spread is less than this share of its size is constant but for rounding.
_CONSTANT = 1e-13


@dataclass(frozen=True, eq=False)
class Rows:
    """`X` is (rows, covariates). A row counts `weights` times, and `groups` numbers its cluster."""

    X: Array
    y: Array
    weights: Array
    groups: Array | None
    names: list[str]

    @classmethod
    def of(
        cls,
        estimator: Any,
        X: Any,
        y: Any,
        sample_weight: Any = None,
        groups: Any = None,
        reset: bool = True,
    ) -> "Rows":
        """From a user's arguments. Rows with a weight of 0 do not occur, and are taken out."""
        if y is None:
            raise InputError(
                f"{type(estimator).__name__} requires y to be passed, but the target y is None. "
                "Give the covariates as X, and the counts as y."
            )
        matrix = covariates(estimator, X, reset)
        if np.asarray(y).ndim == 2:
            column_or_1d(y, warn=True)
        counts = as_counts(y, "y")
        weights = np.ones(counts.size) if sample_weight is None else _weights(sample_weight)
        for name, size in (("y", counts.size), ("sample_weight", weights.size)):
            if size != len(matrix):
                raise InputError(
                    f"X has {len(matrix):,} rows and {name} {size:,}. Give one for each row."
                )
        clusters = None if groups is None else cluster_numbers(groups, counts.size, "groups")
        return cls(matrix, counts, weights, clusters, names_of(estimator)).where(weights > 0)

    @property
    def n(self) -> float:
        return float(self.weights.sum())

    def where(self, kept: Array) -> "Rows":
        if kept.all():
            return self
        groups = None if self.groups is None else self.groups[kept]
        return Rows(self.X[kept], self.y[kept], self.weights[kept], groups, self.names)


class NamedColumns(dict[str, Array]):
    """Covariates by name, for callers that have no pandas."""


def names_of(estimator: Any) -> list[str]:
    known = getattr(estimator, "feature_names_in_", None)
    return [f"x{at}" for at in range(estimator.n_features_in_)] if known is None else list(known)


def covariates(estimator: Any, X: Any, reset: bool) -> Array:
    """As finite floats. An error names the column at fault."""
    if isinstance(X, NamedColumns):
        matrix = covariates(estimator, np.column_stack([*X.values()]), reset)
        estimator.feature_names_in_ = np.array([*X], dtype=object)
        return matrix
    for name, kind in (
        getattr(X, "dtypes", {}).items() if hasattr(X, "iloc") and X.ndim == 2 else ()
    ):
        if kind.kind not in "biufc" and any(isinstance(cell, str) for cell in X[name]):
            raise InputError(
                f"The column {quote(name)} holds text. Encode categories first, as with "
                "OneHotEncoder(drop='first') or pandas.get_dummies(X, drop_first=True)."
            )
    matrix = validate_data(
        estimator, X, reset=reset, dtype=float, accept_sparse="csr", ensure_all_finite=False
    )
    matrix = matrix.toarray() if sparse.issparse(matrix) else matrix
    if not np.isfinite(matrix).all():
        rows, columns = np.nonzero(~np.isfinite(matrix))
        raise InputError(
            f"The column {quote(names_of(estimator)[columns[0]])} has "
            f"{plural(int(np.sum(columns == columns[0])), 'missing (NaN) or infinite value')}; the "
            f"first is at position {rows[0]}. Drop those rows, or fill them in."
        )
    return matrix


def _weights(sample_weight: Any) -> Array:
    weights = np.asarray(sample_weight, dtype=float)
    if weights.ndim != 1 or not (np.isfinite(weights) & (weights >= 0)).all():
        raise InputError("sample_weight must say how often each row occurs: a number of 0 or more.")
    check_total(weights, "sample_weight")
    return weights


@dataclass(frozen=True, eq=False)
class Design:
    """`matrix` has a column of ones, and then the covariates that are `used`, standardised.

    So the search, and every p-value, is the same in whatever units the covariates come.
    `redundant` has each other covariate, with those that it repeats: none if it is constant.
    """

    matrix: Array
    used: Array
    means: Array
    spreads: Array
    redundant: dict[int, list[int]]

    @classmethod
    def of(cls, rows: Rows, keep_collinear: bool = False) -> "Design":
        """A penalty tells collinear columns apart, so then they are kept."""
        shares = rows.weights / rows.n
        means = shares @ rows.X
        matrix = np.empty((len(rows.X), 1 + means.size), order="F")
        matrix[:, 0], centred = 1, matrix[:, 1:]
        np.subtract(rows.X, means, out=centred)
        # Squares of very large or small units would overflow or vanish.
        sizes = np.maximum(centred.max(axis=0), -centred.min(axis=0))
        varies = sizes > _CONSTANT * np.abs(means)
        centred /= np.where(varies, sizes, np.inf)
        covariance = weighted_square(centred, shares)
        deviations = np.where(varies, np.sqrt(np.diag(covariance)), 1)
        centred /= deviations
        correlation = covariance / deviations / deviations[:, None]

        used: list[int] = []
        redundant: dict[int, list[int]] = {int(at): [] for at in np.flatnonzero(~varies)}
        for at in np.flatnonzero(varies).tolist():
            if not keep_collinear:
                slopes = np.linalg.solve(correlation[np.ix_(used, used)], correlation[used, at])
                if 1 - slopes @ correlation[used, at] < _COLLINEAR:
                    involved = np.abs(slopes) > math.sqrt(_COLLINEAR)
                    redundant[at] = np.array(used)[involved].tolist()
                    continue
            used.append(at)
        kept = np.array(used, dtype=int)
        return cls(
            matrix[:, [0, *(1 + kept)]] if redundant else matrix,
            kept,
            means,
            sizes * deviations,
            redundant,
        )

    @property
    def to_given_units(self) -> Array:
        """(1 + covariates, columns of `matrix`): from standardised coefficients to the user's."""
        change = np.zeros((1 + self.means.size, 1 + self.used.size))
        change[0] = [1, *(-self.means[self.used] / self.spreads[self.used])]
        change[1 + self.used, 1 + np.arange(self.used.size)] = 1 / self.spreads[self.used]
        return change

    def penalty(self, alpha: float) -> Array:
        """That of each standardised coefficient. `alpha` is for those in the user's units."""
        return np.append(0, alpha / self.spreads[self.used] / self.spreads[self.used])


def weighted_square(matrix: Array, weights: Array) -> Array:
    """Σ w x xᵀ over the rows x."""
    return (matrix.T * weights) @ matrix
