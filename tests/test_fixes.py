"""The private names of other libraries that we use still do what we take them to."""

import numpy as np
import pytest
from scipy import stats
from sklearn.base import BaseEstimator
from sklearn.preprocessing import StandardScaler

from zetastein import fixes


def test_set_output_can_be_read_back():
    assert fixes.wraps_output(StandardScaler()) is None
    assert fixes.wraps_output(StandardScaler().set_output(transform="pandas")) == "pandas"


def test_the_notebook_display_reads_attributes_through_our_hook():
    seen = []

    class Watched(fixes.DisplayedWithoutWork):
        @property
        def costly_(self):
            seen.append(self._on_display)
            return 1

        def __dir__(self):
            return object.__dir__(self)

        def fit(self, X=None):
            self.fitted_ = True
            return self

    Watched().fit()._repr_html_()
    assert all(seen)
    assert bool(seen) == hasattr(BaseEstimator, "_get_fitted_attr_html")


def test_scipy_describes_its_shapes():
    assert fixes.shape_domains(stats.nbinom) == {"n": (0, np.inf), "p": (0, 1)}


def test_a_negative_shape_is_let_through():
    class Shifted(stats.rv_discrete):
        def _pmf(self, k, a):
            return stats.poisson.pmf(k, np.exp(a))

    assert np.isnan(Shifted().pmf(0, -1))
    assert fixes.with_any_shapes(Shifted()).pmf(0, -1) == pytest.approx(np.exp(-np.exp(-1)))
