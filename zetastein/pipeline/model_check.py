"""A pipeline step that checks its columns and passes them on."""

from typing import Any, Self

import numpy as np
from sklearn.base import BaseEstimator, OneToOneFeatureMixin, TransformerMixin, clone
from sklearn.utils.validation import check_is_fitted, validate_data

from zetastein._typing import Array
from zetastein.exceptions import warn
from zetastein.gof.base import GoodnessOfFitTest, check_test
from zetastein.gof.run import Run
from zetastein.resampling.ranks import holm, resolution_warning
from zetastein.sample.parameters import check_choice
from zetastein.sample.validation import as_table


class ModelCheck(OneToOneFeatureMixin, TransformerMixin, BaseEstimator):
    """Test each column at `fit`, and pass the data on unchanged.

    Parameters
    ----------
    test : GoodnessOfFitTest
        Its `significance` is the level for all columns together, by Holm's method.
    on_reject : {"warn", "raise", "ignore"}, default="warn"
        "raise" raises a `ValueError`.

    Attributes
    ----------
    tests_ : list
        The fitted test of each column.
    pvalues_, adjusted_pvalues_ : ndarray
    reject_ : ndarray of bool
        By the adjusted p-values.

    Examples
    --------
    >>> import numpy as np
    >>> import zetastein as zs
    >>> X = np.column_stack([np.ones(50), np.arange(1, 51)])
    >>> zs.ModelCheck(zs.KSTest(random_state=0), on_reject="ignore").fit(X).reject_
    array([False,  True])
    """

    def __init__(self, test: GoodnessOfFitTest, on_reject: str = "warn") -> None:
        self.test = test
        self.on_reject = on_reject

    def fit(self, X: Any, y: Any = None, sample_weight: Any = None) -> Self:
        """Test every column. `sample_weight` says how often each row occurs; y is ignored."""
        action = check_choice("on_reject", self.on_reject, ("warn", "raise", "ignore"))
        level = check_test("test", self.test)._level()
        columns = self._columns(X, reset=True)
        names = getattr(self, "feature_names_in_", range(len(columns)))
        tests = [
            self._test_column(name, column, sample_weight)
            for name, column in zip(names, columns, strict=True)
        ]
        self.tests_, self.pvalues_ = tests, np.array([test.pvalue_ for test in tests])
        self.adjusted_pvalues_ = holm(self.pvalues_)
        self.reject_ = self.adjusted_pvalues_ <= level
        resamples = tests[0].null_distribution_
        if isinstance(resamples, np.ndarray):
            for message in resolution_warning(len(tests), resamples.size, level):
                warn(message)
        if self.reject_.any() and action != "ignore":
            found = ", ".join(
                f"{name!r} (adjusted p = {pvalue:.3g})"
                for name, pvalue in zip(names, self.adjusted_pvalues_, strict=True)
                if pvalue <= level
            )
            message = (
                f"The fitted law is rejected at the {100 * level:g}% level for column {found}. "
                "The summary() of each of tests_ has the details."
            )
            if action == "raise":
                raise ValueError(message)
            warn(message)
        return self

    def transform(self, X: Any) -> Any:
        """X itself."""
        check_is_fitted(self, "tests_")
        self._columns(X, reset=False)
        return X

    def _columns(self, X: Any, reset: bool) -> list[Array]:
        # Frames are read column by column: one common float type would round large integers.
        if hasattr(X, "columns") and len(X.columns):
            validate_data(self, X, reset=reset, skip_check_array=True)
            return [(X.iloc if hasattr(X, "iloc") else X)[:, i] for i in range(X.shape[1])]
        return list(validate_data(self, X, reset=reset, dtype=None, ensure_all_finite=False).T)

    def _test_column(self, name: Any, column: Array, sample_weight: Any) -> GoodnessOfFitTest:
        test = clone(self.test)
        try:
            test._run(Run(as_table(column, sample_weight)))
        except ValueError as error:
            raise ValueError(f"Column {name!r}: {error}") from error
        for message in test._warnings:
            warn(f"Column {name!r}: {message}")
        return test

    def __sklearn_tags__(self) -> Any:
        tags = super().__sklearn_tags__()
        tags.input_tags.positive_only = True
        tags.transformer_tags.preserves_dtype = ["int64", "float64", "float32"]
        return tags
