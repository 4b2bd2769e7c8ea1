"""A search over a test's parameters whose p-value allows for the search."""

from collections.abc import Mapping, Sequence
from typing import Any

import numpy as np
from sklearn.base import clone
from sklearn.model_selection import ParameterGrid

from zetastein._typing import Array, Seed
from zetastein.estimators.base import Estimator
from zetastein.gof.base import GoodnessOfFitTest, check_test
from zetastein.gof.min_p import MinPTest
from zetastein.resampling.base import Resampler

_SHARED = ("resampler", "significance", "random_state")
_USUAL_LEVEL = 0.05


class GridSearchTest(MinPTest):
    """Try every candidate in a grid, and give one p-value that is valid for the whole search.

    All candidates share one set of resamples, and each refits them with its own estimator.
    The resamples are drawn from `estimator_`.

    Parameters
    ----------
    test : GoodnessOfFitTest
    param_grid : dict or list of dict
        scikit-learn's grid syntax, nested parameters included. Candidates must agree in
        support and family.
    estimator : Estimator, optional
        The fit of the null that is resampled. None means the estimator of `test`, or else `MLE`
        on the candidates' support.
    resampler, significance, random_state
        As for `GoodnessOfFitTest`. Left at their defaults, those of `test` are used.

    Attributes
    ----------
    pvalue_ : float
        Valid for the whole search.
    results_ : dict
        Ready for `pandas.DataFrame`: "params", "param_<name>", "statistic", "s", "pvalue" (the
        candidate alone), "adjusted_pvalue" and "rank".
    best_params_ : dict
    best_index_ : int
    best_test_ : GoodnessOfFitTest
        The fitted candidate with the least p-value. That p-value does not allow for the search.

    Examples
    --------
    >>> import zetastein as zs
    >>> grid = {"beta": [0, 1], "gamma": [0, 2]}
    >>> search = zs.GridSearchTest(zs.SteinZetaTest(), grid, random_state=0).fit(range(1, 51))
    >>> search.reject_, search.best_params_["gamma"]
    (True, 2)
    """

    def __init__(
        self,
        test: GoodnessOfFitTest,
        param_grid: Mapping[str, Sequence[Any]] | Sequence[Mapping[str, Sequence[Any]]],
        *,
        estimator: Estimator | None = None,
        resampler: Resampler | None = None,
        significance: float = 0.05,
        random_state: Seed = None,
    ) -> None:
        self._store(estimator, resampler, significance, random_state)
        self.test = test
        self.param_grid = param_grid

    def _grid(self) -> list[dict[str, Any]]:
        try:
            grid = list(ParameterGrid(self.param_grid))
        except TypeError as error:
            raise ValueError(f"{error} Write param_grid like {{'beta': [0, 1, 2]}}.") from error
        if not grid:
            raise ValueError("param_grid is empty. Write it like {'beta': [0, 1, 2]}.")
        for name in {name for params in grid for name in params}:
            if name.partition("__")[0] in _SHARED:
                raise ValueError(
                    f"param_grid cannot search {name!r}: all candidates share one set of "
                    "resamples and one level. Set it on GridSearchTest itself."
                )
        return grid

    @property
    def _test(self) -> GoodnessOfFitTest:
        return check_test("test", self.test)

    def _make_parts(self) -> list[GoodnessOfFitTest]:
        return [
            self._inherit(self._test).set_params(**clone(params, safe=False))
            for params in self._grid()
        ]

    def _estimator(self) -> Estimator:
        default = super()._estimator()
        if self.estimator is not None or self._test.estimator is None:
            return default._for_resampling()
        own = self._test._estimator()
        agrees = own._support() == default._support() and own.family == default.family
        return own._for_resampling() if agrees else default

    def _own_resampler(self) -> Resampler | None:
        return super()._own_resampler() or self._test._own_resampler()

    def _level(self) -> float:
        level = super()._level()
        return self._test._level() if level == _USUAL_LEVEL else level

    def _seed(self) -> Seed:
        return self._test._seed() if self.random_state is None else self.random_state

    def _title(self) -> str:
        return f"Grid search over {len(self._grid())} candidates of {type(self.test).__name__}"

    def _report(self, parts: list[GoodnessOfFitTest], adjusted: Array) -> None:
        grid, pvalues = self._grid(), np.array([part.pvalue_ for part in parts])
        names = sorted({name for params in grid for name in params})
        self.results_ = {
            "params": grid,
            **{f"param_{name}": [params.get(name) for params in grid] for name in names},
            "statistic": np.array([part.statistic_ for part in parts]),
            "s": np.array([part.s_ for part in parts]),
            "pvalue": pvalues,
            "adjusted_pvalue": adjusted,
            "rank": 1 + np.searchsorted(np.sort(pvalues), pvalues),
        }
        self.best_index_ = best = int(pvalues.argmin())
        self.best_params_, self.best_test_ = grid[best], parts[best]
        settings = ", ".join(f"{name}={value!r}" for name, value in grid[best].items())
        self._record["parts"] = [self._describe(parts[best], adjusted[best], f"best ({settings})")]
