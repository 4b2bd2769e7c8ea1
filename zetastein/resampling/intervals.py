"""Bootstrap intervals that include the uncertainty of a searched support."""

from dataclasses import dataclass
from typing import Any

import numpy as np
from sklearn.base import clone

from zetastein._typing import Array, Seed
from zetastein.estimators.estimator import MLE, Estimator, check_estimator
from zetastein.estimators.uncertainty import Interval, percentile_interval
from zetastein.progress import Progress
from zetastein.result import Record, Result
from zetastein.sample.checks import check_probability, check_whole, seed_sequence


@dataclass(frozen=True, repr=False, eq=False)
class BootstrapIntervals(Result):
    """Percentile intervals, by parameter: `result["s"]`, or `result.s` and `result.xmin`.

    `replicates` maps each parameter to its value in every resample, and `estimates` to its
    value in the sample.
    """

    estimates: dict[str, float]
    replicates: dict[str, Array]
    confidence_level: float

    def __getitem__(self, parameter: str) -> Interval:
        if parameter not in self.replicates:
            raise KeyError(
                f"There is no interval for {parameter!r}. Use one of {[*self.estimates]}."
            )
        return percentile_interval(self.replicates[parameter], self.confidence_level)

    @property
    def s(self) -> Interval:
        return self["s"]

    @property
    def xmin(self) -> Interval:
        return self["xmin"]

    def _figures(self) -> Record:
        intervals = {name: list(self[name]) for name in self.estimates}
        return {
            "estimates": self.estimates,
            "intervals": intervals,
            "confidence_level": self.confidence_level,
        }

    def _left(self) -> tuple[int]:
        return (0,)

    def _table(self) -> list[list[str]]:
        level = f"{100 * self.confidence_level:g}%"
        rows = [
            [name, *(f"{number:.6g}" for number in (estimate, *self[name]))]
            for name, estimate in self.estimates.items()
        ]
        return [["", "estimate", f"{level} low", "high"], *rows]


def bootstrap_intervals(
    X: Any,
    estimator: Estimator | None = None,
    *,
    sample_weight: Any = None,
    confidence_level: float = 0.95,
    n_resamples: int = 999,
    n_jobs: int | None = None,
    random_state: Seed = None,
    progress: Progress = "auto",
) -> BootstrapIntervals:
    """Intervals for xmin and every parameter, searching again in every resample.

    The observations are resampled with replacement, as Clauset, Shalizi and Newman do. That
    can never exceed the largest observation, so no interval is given for a searched xmax.

    Parameters
    ----------
    X, sample_weight
        The sample, as for `fit`.
    estimator : Estimator, optional
        None means `MLE(xmin="auto")`.
    confidence_level : float, default=0.95
    n_resamples, n_jobs, random_state, progress
        As for `ParametricBootstrap`.

    Returns
    -------
    BootstrapIntervals

    Notes
    -----
    Each interval runs between the (1 ∓ confidence_level) / 2 quantiles of the refitted parameter.
    The threshold of `Top` is not chosen again.

    References
    ----------
    Clauset, Shalizi and Newman (2009), Power-law distributions in empirical data.

    Examples
    --------
    >>> import zetastein as zs
    >>> x = zs.Zeta(2.5).rvs(5000, random_state=0)
    >>> low, high = zs.bootstrap_intervals(x, random_state=0).s
    >>> low < 2.5 < high
    True
    """
    level = check_probability("confidence_level", confidence_level)
    total = check_whole("n_resamples", n_resamples)
    estimator = MLE(xmin="auto") if estimator is None else check_estimator(estimator)
    fitted = clone(estimator).fit(X, sample_weight=sample_weight)
    seed = seed_sequence(random_state)
    fit = fitted.get_fit()
    replicates = fit.refit_resamples(total=total, seed=seed, n_jobs=n_jobs, progress=progress)
    estimates = {name: fit.params[name] for name in fit.family.leading}
    estimates |= {"xmin": fitted.xmin_} | fit.params
    # A parameter that the user has fixed is the same in every resample.
    replicates = {
        name: np.full(total, value) for name, value in fit.family.fixed.items()
    } | replicates
    return BootstrapIntervals(estimates, {name: replicates[name] for name in estimates}, level)
