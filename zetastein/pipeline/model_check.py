"""A pipeline step that checks its columns and passes them on."""

from typing import Any, Self

import numpy as np
from sklearn.base import OneToOneFeatureMixin, TransformerMixin, clone
from sklearn.utils.validation import check_is_fitted, validate_data

from zetastein.base import StoredEstimator
from zetastein.estimators.description import name_of_distribution
from zetastein.exceptions import InputError, errors_placed, import_extra, warn
from zetastein.fixes import wraps_output
from zetastein.gof.base import GoodnessOfFitTest, check_test
from zetastein.progress import watched
from zetastein.resampling.pvalues import holm, resolution_warning
from zetastein.sample.checks import check_choice
from zetastein.sample.dependent import DependentSample, Ordered
from zetastein.sample.validation import as_table
from zetastein.wording.notices import as_notice, notice, placed
from zetastein.wording.numbers import p_equals
from zetastein.wording.text import option, quote


class ModelCheck(OneToOneFeatureMixin, TransformerMixin, StoredEstimator):
    """Test each column at `fit`, and pass the data on unchanged.

    Parameters
    ----------
    test : GoodnessOfFitTest
        Its `significance` is the level for all columns together, by Holm's method.
    on_reject : {"warn", "raise", "ignore"}, default="warn"
        "raise" raises a `ValueError`.
    ordered : bool, default=False
        Take the rows as a series, as `Ordered` does.

    Attributes
    ----------
    tests_ : list
        The fitted test of each column.
    pvalues_, adjusted_pvalues_ : ndarray
    reject_ : ndarray of bool
        By the adjusted p-values.

    Notes
    -----
    Of m p-values in rising order, the i-th is multiplied by m - i + 1 and raised to the largest
    product so far. `SequentialBootstrap` stops only where no such adjustment could matter.

    References
    ----------
    Holm (1979), A simple sequentially rejective multiple test procedure.

    Examples
    --------
    >>> import numpy as np
    >>> import zetastein as zs
    >>> X = np.column_stack([np.ones(50), np.arange(1, 51)])
    >>> zs.ModelCheck(zs.KSTest(random_state=0), on_reject="ignore").fit(X).reject_
    array([False,  True])
    """

    def __init__(
        self, test: GoodnessOfFitTest, on_reject: str = "warn", *, ordered: bool = False
    ) -> None:
        self.ordered = ordered
        self.test = test
        self.on_reject = on_reject

    def fit(self, X: Any, y: Any = None, sample_weight: Any = None) -> Self:
        """Test every column.

        Parameters
        ----------
        X : array_like of shape (n_samples, n_columns)
        y : ignored
        sample_weight : array_like of int, optional
            How often each row occurs.

        Returns
        -------
        self
        """
        action = check_choice("on_reject", self.on_reject, ("warn", "raise", "ignore"))
        level = check_test("test", self.test).get_significance()
        columns = self._columns(X, reset=True)
        # A frame's own labels, even where they are numbers and so no feature names.
        names = list(getattr(X, "column_names", getattr(X, "columns", range(len(columns)))))
        tests = [
            self._test_column(name, column, sample_weight, len(columns))
            for name, column in watched([*zip(names, columns, strict=True)], "columns")
        ]
        self.tests_, self.pvalues_ = tests, np.array([test.pvalue_ for test in tests])
        self.adjusted_pvalues_ = holm(self.pvalues_)
        self.reject_ = self.adjusted_pvalues_ <= level
        if resamples := tests[0].get_outcome().most_resamples:
            warn(*resolution_warning(len(tests), resamples, level))
        if self.reject_.any() and action != "ignore":
            found = ", ".join(
                f"{quote(name)} (adjusted {p_equals(p, 3, test.get_outcome().pvalue_is_bound)}"
                f"{'' if test.confirmed_ else ', not confirmed'})"
                for name, test, p in zip(names, tests, self.adjusted_pvalues_, strict=True)
                if p <= level
            )
            distribution = name_of_distribution(tests[0].get_outcome().fit)
            message = notice("column-rejected", law=distribution, level=100 * level, columns=found)
            if action == "raise":
                raise InputError(message)
            warn(message)
        return self

    def transform(self, X: Any) -> Any:
        """Pass the data on.

        Parameters
        ----------
        X : array_like of shape (n_samples, n_columns)

        Returns
        -------
        X itself, or under `set_output` a new frame of the same data.
        """
        check_is_fitted(self, "tests_")
        self._columns(X, reset=False)
        if hasattr(X, "columns") and wraps_output(self):
            if hasattr(X, "column_names"):
                return X.to_pandas() if wraps_output(self) == "pandas" else X
            # scikit-learn renames the frame that it is given, in place.
            return X.copy(deep=False) if hasattr(X, "iloc") else X.clone()
        return X

    def _columns(self, X: Any, reset: bool) -> list[Any]:
        if isinstance(X, DependentSample):
            raise InputError(
                "ModelCheck takes a table of columns. For a series, pass that with ordered=True; "
                "for clusters, fit the test itself."
            )
        if hasattr(X, "column_names") and not hasattr(X, "to_batches"):
            # scikit-learn sees the names of a pyarrow table, and not those of a record batch.
            X = import_extra("pyarrow", "parquet").table(X)
        # Frames are read column by column: one common float type would round large integers.
        if hasattr(X, "columns") and len(X.columns):
            validate_data(self, X, reset=reset, skip_check_array=True)
            if hasattr(X, "column_names"):
                return [column.to_numpy(zero_copy_only=False) for column in X.columns]
            return [(X.iloc if hasattr(X, "iloc") else X)[:, i] for i in range(X.shape[1])]
        checked = validate_data(self, X, reset=reset, dtype=None, ensure_all_finite=False)
        if np.ma.isMaskedArray(X):
            checked = np.ma.masked_array(checked, np.ma.getmaskarray(X))
        return list(checked.T)

    def _test_column(
        self, name: Any, column: Any, sample_weight: Any, n_tests: int
    ) -> GoodnessOfFitTest:
        test, place = clone(self.test), f"Column {quote(name)}"
        with errors_placed(place):
            sample = Ordered(column) if self.ordered else column
            result = test.fit_table(as_table(sample, sample_weight), n_tests)
        for each in map(as_notice, result.warnings):
            if each.code == "neighbours-alike":  # here a series is declared by an argument
                each = notice(each.key, **each.figures | {"ordered": option("ordered", True)})
            warn(placed(each, place))
        return test

    def __sklearn_tags__(self) -> Any:
        tags = super().__sklearn_tags__()
        tags.input_tags.positive_only = True
        tags.input_tags.categorical = True  # the nearest that there is to "whole numbers"
        tags.transformer_tags.preserves_dtype = ["int64", "float64", "float32"]
        return tags
