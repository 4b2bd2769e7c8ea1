"""A search over a test's parameters whose p-value allows for the search."""

from collections.abc import Mapping, Sequence
from typing import Any

import numpy as np
from sklearn.base import clone
from sklearn.model_selection import ParameterGrid

from zetastein._typing import Seed
from zetastein.estimators.estimator import Estimator, check_estimator
from zetastein.exceptions import InputError
from zetastein.gof.base import GoodnessOfFitTest, check_test
from zetastein.gof.combination import combine, common_estimator, inherit
from zetastein.gof.statistic import Criterion
from zetastein.resampling.bootstrap import Resampler
from zetastein.resampling.outcome import Outcome

_SHARED = ("resampler", "significance", "random_state")


class GridSearchTest(GoodnessOfFitTest):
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
        As for `GoodnessOfFitTest`. None means those of `test`.

    Attributes
    ----------
    pvalue_ : float
        Valid for the whole search.
    results_ : dict
        Ready for `pandas.DataFrame`: "params", "param_<name>", "statistic", "s" (or the family's
        own parameters), "pvalue" (the candidate alone), "adjusted_pvalue" and "rank".
    best_params_ : dict
    best_index_ : int
    best_test_ : GoodnessOfFitTest
        The fitted candidate with the least p-value. That p-value does not allow for the search.

    Notes
    -----
    Each candidate's statistic is ranked among the sample and its B resamples, which gives all
    B + 1 a least p-value over the candidates. The sample's is ranked among those. The statistic is
    -log of that least p-value.

    References
    ----------
    Westfall and Young (1993), Resampling-Based Multiple Testing.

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
        significance: float | None = None,
        random_state: Seed = None,
    ) -> None:
        self._store(estimator, resampler, significance, random_state)
        self.test = test
        self.param_grid = param_grid

    def _grid(self) -> list[dict[str, Any]]:
        try:
            grid = list(ParameterGrid(self.param_grid))
        except TypeError as error:
            raise InputError(f"{error} Write param_grid like {{'beta': [0, 1, 2]}}.") from error
        if not grid:
            raise InputError("param_grid is empty. Write it like {'beta': [0, 1, 2]}.")
        for name in {name for params in grid for name in params}:
            if name.partition("__")[0] in _SHARED:
                raise InputError(
                    f"param_grid cannot search {name!r}: all candidates share one set of "
                    "resamples and one level. Set it on GridSearchTest itself."
                )
        return grid

    def make_statistic(self, grouped: bool = False) -> Criterion:
        test, grid = check_test("test", self.test), self._grid()
        components = [
            inherit(test, self.estimator)
            .set_params(**clone(params, safe=False))
            .make_statistic(grouped)
            for params in grid
        ]
        title = f"Grid search over {len(grid)} candidates of {type(test).__name__}"
        return combine(
            self, title, self._null_estimator(components), components, [1.0] * len(grid), False
        )

    def _null_estimator(self, components: list[Criterion]) -> Estimator:
        chosen, own = common_estimator(components), self.test.estimator
        if self.estimator is not None:
            chosen = check_estimator(self.estimator)
        elif own is not None and own.has_hypothesis_of(chosen):
            chosen = own
        return chosen.for_resampling()

    def _setting(self, name: str) -> Any:
        own = getattr(self, name)
        return check_test("test", self.test)._setting(name) if own is None else own

    def _default(self, name: str) -> Estimator | Resampler:
        test = check_test("test", self.test)
        return test._default(name) if getattr(test, name) is None else clone(getattr(test, name))

    def _adopt_components(self, components: list[GoodnessOfFitTest], result: Outcome) -> None:
        grid, pvalues = self._grid(), np.array([component.pvalue_ for component in components])
        names = sorted({name for params in grid for name in params})
        leading = result.fit.family.leading
        self.results_: dict[str, Any] = {
            "params": grid,
            **{f"param_{name}": [params.get(name) for params in grid] for name in names},
            "statistic": np.array([component.statistic_ for component in components]),
            **{
                name: np.array([component.params_[name] for component in components])
                for name in leading
            },
            "pvalue": pvalues,
            "adjusted_pvalue": np.array(result.adjusted_pvalues),
            "rank": 1 + np.searchsorted(np.sort(pvalues), pvalues),
        }
        self.best_index_ = best = int(pvalues.argmin())
        self.best_params_, self.best_test_ = grid[best], components[best]

    def _components_shown(self) -> list[tuple[str, Outcome, float]]:
        settings = ", ".join(f"{name}={value!r}" for name, value in self.best_params_.items())
        adjusted = self.results_["adjusted_pvalue"][self.best_index_]
        return [(f"best ({settings})", self.best_test_.get_outcome(), adjusted)]
