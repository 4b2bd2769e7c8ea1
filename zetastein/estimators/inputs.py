"""What scikit-learn expects of an object whose input is one column of counts."""

from typing import Any

import numpy as np
from sklearn.base import BaseEstimator


class OneColumnEstimator(BaseEstimator):
    def __sklearn_tags__(self) -> Any:
        tags = super().__sklearn_tags__()
        tags.input_tags.one_d_array = True
        tags.input_tags.positive_only = True
        return tags

    def _record_input(self, X: Any) -> None:
        self.n_features_in_ = 1
        names = list(getattr(X, "columns", ()))
        if names and isinstance(names[0], str):
            self.feature_names_in_ = np.array(names, dtype=object)
        else:
            self.__dict__.pop("feature_names_in_", None)
