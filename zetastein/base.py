"""What scikit-learn expects of everything here that has a `fit`."""

from collections.abc import Callable
from typing import Any, Self

import numpy as np
from sklearn.base import BaseEstimator

from zetastein.storage import Stored

_PARAMETER_NAMES: dict[type, tuple[str, ...]] = {}


class StoredEstimator(Stored, BaseEstimator):
    def get_params(self, deep: bool = True) -> dict[str, Any]:
        """As in scikit-learn.

        Parameters
        ----------
        deep : bool, default=True

        Returns
        -------
        dict
        """
        if deep:
            return super().get_params(deep)
        # scikit-learn would read the signature anew for every clone of every component.
        if type(self) not in _PARAMETER_NAMES:
            _PARAMETER_NAMES[type(self)] = tuple(super().get_params(deep))
        return {name: getattr(self, name) for name in _PARAMETER_NAMES[type(self)]}

    def __copy__(self) -> Self:
        """A shallow copy, which spares the way through the stored state."""
        twin = type(self).__new__(type(self))
        for name, value in vars(self).items():
            setattr(twin, name, value)
        return twin


class OneColumnEstimator(StoredEstimator):
    """Its input is one column of counts."""

    n_features_in_: int

    def __sklearn_tags__(self) -> Any:
        tags = super().__sklearn_tags__()
        tags.input_tags.one_d_array = True
        tags.input_tags.positive_only = True
        tags.input_tags.categorical = True  # the nearest that there is to "whole numbers"
        return tags

    def record_input(self, X: Any) -> None:
        """Set `n_features_in_` and `feature_names_in_`."""
        self.n_features_in_ = 1
        names = list(getattr(X, "column_names", getattr(X, "columns", ())))
        if names and isinstance(names[0], str):
            self.feature_names_in_ = np.array(names, dtype=object)
        elif hasattr(self, "feature_names_in_"):
            del self.feature_names_in_


def set_params_on_defaults(
    set_params: Callable[..., Any], params: dict[str, Any], default: Callable[[str], Any]
) -> Any:
    """scikit-learn's `set_params`, but `estimator__…` and `resampler__…` also work on one that is
    None, by first making it `default(name)`."""
    nested = {key: value for key, value in params.items() if "__" in key}
    owner = set_params(**{key: value for key, value in params.items() if key not in nested})
    for name in {key.partition("__")[0] for key in nested} & {"estimator", "resampler"}:
        if getattr(owner, name) is None:
            nested[name] = default(name)
    return set_params(**nested)
