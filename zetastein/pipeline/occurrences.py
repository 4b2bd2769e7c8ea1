"""From labels, tokens or a document-term matrix to counts."""

from collections import Counter
from collections.abc import Iterable, Iterator, Mapping
from typing import Any, Self

import numpy as np
from scipy import sparse
from sklearn.base import TransformerMixin

from zetastein._typing import Array
from zetastein.base import StoredEstimator
from zetastein.exceptions import InputError, import_extra
from zetastein.fixes import wraps_output
from zetastein.sample.checks import as_counts, is_missing


class OccurrenceCounter(TransformerMixin, StoredEstimator):
    """Count how often each item occurs: one column, with a row for each item.

    The input is a column of labels, a list of documents that are each a list of tokens, or a
    numeric document-term matrix (sparse, or dense with several columns). Labels come out in the
    order of their first occurrence, and a matrix's items in the order of its columns. Nothing
    is learnt by `fit`: each call counts its own input. It has no parameters.

    Attributes
    ----------
    None
        It learns nothing.

    Notes
    -----
    The result has one frequency for each distinct item, and no ranks. A Zeta distribution with the
    exponent s for these goes with a rank exponent near 1 / (s - 1).

    References
    ----------
    Newman (2005), Power laws, Pareto distributions and Zipf's law.

    Examples
    --------
    >>> import zetastein as zs
    >>> zs.OccurrenceCounter().fit_transform("to be or not to be".split()).ravel()
    array([2, 2, 1, 1])
    """

    def fit(self, X: Any, y: None = None) -> Self:
        """Do nothing.

        Parameters
        ----------
        X, y : ignored

        Returns
        -------
        self
        """
        return self

    def transform(self, X: Any) -> Any:
        """Count.

        Parameters
        ----------
        X : labels, lists of tokens, or a document-term matrix

        Returns
        -------
        ndarray of shape (n_items, 1)
        """
        counts = self._count(X)
        # scikit-learn would give an array the index of X, whose rows are not the items.
        if wraps_output(self) == "pandas":
            return import_extra("pandas", "frame").DataFrame(counts)
        return counts

    def _count(self, X: Any) -> Array:
        if sparse.issparse(X):
            return _column_totals(sparse.coo_array(X))
        if isinstance(X, str | bytes | Mapping) or not (
            isinstance(X, Iterable) or hasattr(X, "__array__")
        ):
            raise InputError(
                f"X must be a sequence of labels or a matrix; got a {type(X).__name__}. Split a "
                "text into tokens first, or put CountVectorizer ahead of this step."
            )
        if _is_numeric_frame(X):
            frame = X.iloc if hasattr(X, "iloc") else X
            return np.array([[_cells(np.asarray(frame[:, i])).sum()] for i in range(X.shape[1])])
        if np.ma.isMaskedArray(X) and np.ma.is_masked(X):
            raise InputError("X has masked entries. Drop them, or fill them in.")
        if hasattr(X, "__array__"):
            X = np.asarray(X)
            if X.ndim == 2 and X.shape[1] > 1 and X.dtype.kind in "biufc":
                return _column_totals(sparse.coo_array(X))
            X = X.ravel().tolist()
        occurrences = Counter(_labels(X))
        if missing := sum(count for label, count in occurrences.items() if is_missing(label)):
            raise InputError(
                f"X has {missing:,} missing labels (None or NaN). Drop them, or give them a label."
            )
        return np.array(list(occurrences.values()), dtype=np.int64).reshape(-1, 1)

    def get_feature_names_out(self, input_features: Any = None) -> Array:
        """The name of the one column.

        Parameters
        ----------
        input_features : ignored

        Returns
        -------
        ndarray of str
        """
        return np.array(["occurrences"], dtype=object)

    def __sklearn_tags__(self) -> Any:
        tags = super().__sklearn_tags__()
        tags.requires_fit = False
        tags.input_tags.one_d_array = tags.input_tags.sparse = tags.input_tags.string = True
        tags.transformer_tags.preserves_dtype = []
        return tags

    def __sklearn_is_fitted__(self) -> bool:
        return True


def _labels(items: Iterable[Any]) -> Iterator[Any]:
    """Lists and arrays are documents. A tuple is one label, such as an edge or a bigram."""
    for item in items:
        if isinstance(item, list | np.ndarray):
            yield from item
        else:
            yield item


def _is_numeric_frame(X: Any) -> bool:
    """As one array, a frame of nullable or mixed numbers would turn into objects, like labels."""
    kinds = list(getattr(X, "dtypes", ())) if hasattr(X, "columns") else []
    if hasattr(X, "iloc"):
        return len(kinds) > 1 and all(kind.kind in "biufc" for kind in kinds)
    return len(kinds) > 1 and all(kind.is_numeric() or kind.to_python() is bool for kind in kinds)


def _cells(cells: Array) -> Array:
    return as_counts(
        cells.astype(np.int64) if cells.dtype == bool else cells, "The document-term matrix"
    )


def _column_totals(matrix: Any) -> Array:
    totals = np.zeros(matrix.shape[-1], dtype=np.int64)
    np.add.at(totals, matrix.col, _cells(matrix.data))
    return totals.reshape(-1, 1)
