"""What a test ranks: one statistic, or the least p-value of several (Westfall and Young).

`pooled` is a matrix with a column for each statistic. Row 0 is the sample, and the rest resamples.
"""

from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass, field, replace
from typing import Any, ClassVar, Literal, TypeAlias

import numpy as np
from scipy import special

from zetastein._typing import Array
from zetastein.estimators.estimator import Estimator
from zetastein.exceptions import InputError
from zetastein.families.core.distributions import SQUARED_LOG, Distributions, FittedBatch
from zetastein.resampling.pvalues import monte_carlo_pvalues, sample_pvalue
from zetastein.sample.table import Batch
from zetastein.wording.findings import Finding

Focus = Literal["all", "start", "largest", "curvature", "exponent"]


@dataclass(frozen=True)
class Statistic:
    """`formula` gives a number a row, large for a bad fit.

    `discrepancy` finds the largest one of a sample (a batch of one).
    """

    title: str
    formula: Callable[[FittedBatch], Array]
    discrepancy: Callable[[FittedBatch], Finding]
    # What it mostly looks at: the whole distribution, the first values, the largest one, or one
    # term.
    focus: Focus = "all"
    # False if it also serves data in bins.
    needs_exact_values: bool = True
    # Then resamples under a searched xmax must be conditioned on the sample's largest value.
    grows_with_largest: bool = False
    # It is 0 where the fit meets every count, and whatever else it gives there is rounding error.
    is_distance: bool = True
    # The Stein process of which it is the norm, which has a limit distribution and a plot.
    process: Any = None
    # A sample costs far more to score than to draw.
    slow: bool = False
    # `make_statistic` adds the unfitted estimator, and the test that will hold the result.
    estimator: Any = field(default=None, compare=False)
    test: Any = field(default=None, compare=False)

    components: ClassVar[tuple[()]] = ()
    notes: ClassVar[tuple[()]] = ()
    sees_all: ClassVar[bool] = False

    def __call__(self, fits: FittedBatch) -> Array:
        return fits.evaluate(self.formula, self.is_distance)

    def is_fitted_by(self, distributions: type[Distributions]) -> bool:
        """Whether the family's own parameters take up all that it looks at."""
        return self.focus == "curvature" and SQUARED_LOG in distributions.HOLDS

    @property
    def varies_with_fit(self) -> bool:
        """The largest value sets its scale, so resamples of different fits must not be pooled."""
        return self.focus == "largest" and self.grows_with_largest

    # As a criterion, with the methods of `MinP`.

    @property
    def singles(self) -> list["Statistic"]:
        return [self]

    def refitted(self, change: Callable[[Estimator], Estimator]) -> "Statistic":
        return replace(self, estimator=change(self.estimator))

    def reduce(self, pooled: Array) -> Array:
        return pooled[:, 0]

    def pvalue_bounds(self, pooled: Array, below: float, above: float) -> tuple[float, float]:
        """Clopper–Pearson bounds on what more resamples would give, with these two risks."""
        total = len(pooled) - 1
        reaching = round(sample_pvalue(pooled[:, 0]) * (total + 1)) - 1
        low = special.betaincinv(reaching, total - reaching + 1, below) if reaching else 0
        high = special.betaincinv(reaching + 1, total - reaching, 1 - above)
        return float(low), float(high) if reaching < total else 1.0


@dataclass(frozen=True, eq=False)
class MinP:
    """The statistic is -log of the least p-value among the components, each divided by its weight.

    A component's p-value is its rank among the sample and all resamples. So every resample has a
    least p-value too, and the sample's is ranked among those.
    """

    test: Any
    # That of the fit which is reported.
    estimator: Estimator
    title: str
    components: tuple["Criterion", ...]
    weights: tuple[float, ...]
    breaks_ties: bool
    notes: tuple[str, ...] = ()
    # It stands for any misfit at all, and so may be settled by another statistic than its own.
    sees_all: bool = False

    process: ClassVar[None] = None

    @property
    def singles(self) -> list[Statistic]:
        return [single for component in self.components for single in component.singles]

    def refitted(self, change: Callable[[Estimator], Estimator]) -> "MinP":
        """The same test of other fits. A component that judges a fixed exponent goes with that."""
        components = [component.refitted(change) for component in self.components]
        kept = [
            number
            for number, component in enumerate(components)
            if component.estimator.estimator_tags().fixed
            or component.singles[0].focus != "exponent"
        ]
        return replace(
            self,
            estimator=change(self.estimator),
            components=tuple(components[number] for number in kept),
            weights=tuple(self.weights[number] for number in kept),
        )

    def reduce(self, pooled: Array) -> Array:
        return self.evidence(pooled).max(axis=0)

    def evidence(self, pooled: Array) -> Array:
        """-log of the weighted p-values, a row for each component.

        Every component has a most extreme resample, so least p-values tie often, which wastes the
        level when resamples are few. A fraction of a rank, set by all components together, orders
        such rows.
        """
        pvalues = self._pvalues(pooled)
        weighted = pvalues / (np.array(self.weights) / max(self.weights))[:, None]
        if self.breaks_ties:
            together = np.exp(np.log(pvalues).mean(axis=0))
            weighted -= (1 - together) / (2 * pvalues.shape[1])
        return 0.0 - np.log(weighted)

    def pvalue_bounds(self, pooled: Array, below: float, above: float) -> tuple[float, float]:
        """The components' own bounds, carried through the ranking.

        The lower one fails only if that of the component with the least p-value does. The upper one
        fails if any component's does, so they share its risk. Half of each risk is kept back for
        the ranking, which is itself simulated.
        """
        risks, weights = (below / 2, above / 2 / len(self.components)), np.array(self.weights)
        bounds = [
            component.pvalue_bounds(own, *risks)
            for component, own in split(self.components, pooled)
        ]
        low, high = (np.array(bounds).T / weights).min(axis=1)
        pvalues, rank = self._pvalues(pooled), 1 / len(pooled)
        under = (pvalues <= low * weights[:, None]).any(axis=0).mean()
        over = (pvalues <= high * weights[:, None] + rank).any(axis=0).mean()
        return float(under), float(min(over, high * weights.sum()))

    def _pvalues(self, pooled: Array) -> Array:
        pairs = split(self.components, pooled)
        return np.array([monte_carlo_pvalues(component.reduce(own)) for component, own in pairs])


Criterion: TypeAlias = Statistic | MinP


def split(criteria: Sequence[Criterion], pooled: Array) -> Iterator[tuple[Criterion, Array]]:
    """Each criterion with its own columns."""
    start = 0
    for criterion in criteria:
        stop = start + len(criterion.singles)
        yield criterion, pooled[:, start:stop]
        start = stop


class Scorer:
    """Maps a batch to a matrix: a row for each sample and a column for each statistic.

    All the statistics have one support.
    """

    def __init__(self, statistics: Sequence[Statistic]) -> None:
        self.statistics = statistics
        self.estimators: list[Estimator] = []
        for each in statistics:
            if self._position_of(each.estimator) is None:
                self.estimators.append(each.estimator)
        self._columns = [(self._position_of(each.estimator) or 0, each) for each in statistics]
        self.support = self.estimators[0].make_support()

    def _position_of(self, estimator: Estimator) -> int | None:
        return next(
            (at for at, own in enumerate(self.estimators) if own.fits_like(estimator)), None
        )

    @property
    def slow(self) -> bool:
        """Whether a sample costs far more to score than to draw."""
        return any(each.slow for each in self.statistics) or any(
            each.estimator_tags().slow for each in self.estimators
        )

    @property
    def keeps_largest(self) -> bool:
        """Whether resamples must be conditioned on the sample's largest value, a searched xmax.

        Plain resamples never exceed it and mostly fall short. A statistic that grows with it would
        then reject up to half of all true hypotheses.
        """
        return self.support.searches_upper and any(s.grows_with_largest for s in self.statistics)

    def __call__(self, resamples: Batch, lower: Array) -> Array:
        """The matrix of resamples that were drawn from distributions which start at `lower`."""
        located = self.support.locate(resamples, lower)
        return self.evaluate([each.fit_batch(*located)[0] for each in self.estimators])

    def observe(self, samples: Batch, null: Estimator) -> tuple[Array, FittedBatch]:
        """The matrix of samples, and their fits by `null`, from which to resample."""
        located = self.support.locate(samples)
        fits = [each.fit_batch(*located)[0] for each in self.estimators]
        if (position := self._position_of(null)) is not None:
            return self.evaluate(fits), fits[position]
        return self.evaluate(fits), null.fit_batch(*located)[0]

    def evaluate(self, fits: Sequence[FittedBatch]) -> Array:
        """The matrix, given the fits of `estimators`."""
        values = {
            (position, statistic): statistic(fits[position])
            for position, statistic in dict.fromkeys(self._columns)
        }
        matrix = np.column_stack([values[column] for column in self._columns])
        if np.isnan(matrix).any():
            raise InputError(
                "A statistic came out as NaN, which cannot be ranked. A test's sample_statistic "
                "must return a number for every sample, resamples with few distinct values too."
            )
        return matrix
