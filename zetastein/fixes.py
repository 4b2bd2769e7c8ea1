"""Every use of another library's private names, for which it offers no public way.

tests/test_fixes.py fails when one of them changes.
"""

import copy
from typing import Any

import numpy as np
from sklearn import get_config
from sklearn.base import BaseEstimator


def wraps_output(step: BaseEstimator) -> str | None:
    """The library whose frame scikit-learn will make of the step's output, if any."""
    # scikit-learn has no public way to read this setting back.
    own = getattr(step, "_sklearn_output_config", {})
    library = own.get("transform", get_config()["transform_output"])
    return None if library == "default" else library


class DisplayedWithoutWork(BaseEstimator):
    """scikit-learn's notebook display reads every fitted attribute, and some take a simulation.

    They should raise `AttributeError` while `_on_display` is true.
    """

    _on_display = False

    def _get_fitted_attr_html(self, *args: Any, **kwargs: Any) -> Any:
        shown = copy.copy(self)
        shown._on_display = True
        return BaseEstimator._get_fitted_attr_html(shown, *args, **kwargs)


def shape_domains(distribution: Any) -> dict[str, tuple[float, float]]:
    """The range that one of scipy's distributions gives each shape, where it says."""
    described: list[Any] = getattr(distribution, "_shape_info", list)()
    return {
        shape.name: (float(shape.endpoints[0]), float(shape.endpoints[1])) for shape in described
    }


def with_any_shapes(distribution: Any) -> Any:
    """A copy that does not take its shapes to be positive, as scipy's base classes do."""
    lenient = copy.copy(distribution)
    lenient._argcheck = lambda *shapes: np.True_
    return lenient
