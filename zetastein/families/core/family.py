"""A set of distributions, with its maximum-likelihood fit."""

import math
from abc import ABC, abstractmethod
from collections.abc import Callable, Mapping, Sequence
from types import MappingProxyType
from typing import Any, TypeAlias

import numpy as np

from zetastein._typing import Array
from zetastein.families.core.distributions import Distributions, FittedBatch
from zetastein.families.core.likelihood_fit import (
    Limits,
    errors_from_scores,
    likelihood_limits,
    maximise_likelihood,
    scores_of_cells,
)
from zetastein.families.core.parametric import ParametricDistributions
from zetastein.sample.table import Batch
from zetastein.wording.notices import Notice, notice

Solve: TypeAlias = Callable[[Batch, Array, Array], tuple[Distributions, Array]]


class FittableFamily(ABC):
    """`leading` are those of its parameters that tables show. `fits` is always a batch of one."""

    distributions: type[Distributions]
    name: str
    title: str
    formula: str
    parameters: tuple[str, ...]
    leading: tuple[str, ...]
    # Parameters that the user has fixed.
    fixed: Mapping[str, float] = MappingProxyType({})
    # Whether s, z and v are those of p(k) ∝ z^k (k + v)^-s. Another distribution may use the same
    # letters.
    has_exponent = False

    @abstractmethod
    def solve(self, batch: Batch, lower: Array, upper: Array) -> tuple[Distributions, Array]:
        """The maximum-likelihood fits, and which converged. No row lies wholly on one end."""

    def fit(
        self, batch: Batch, lower: Array, upper: Array, solve: Solve | None = None
    ) -> tuple[FittedBatch, Array]:
        """As `solve`, or another estimator's, for any rows. Those on one end get a point mass."""
        solve = solve or self.solve
        rows = np.flatnonzero(~self.distributions.lie_on_ends(batch, lower, upper))
        if rows.size == len(batch):
            distributions, converged = solve(batch, lower, upper)
            return FittedBatch(batch, distributions), converged
        distributions = self.distributions.on_ends(lower, upper, batch.values[batch.last] == lower)
        converged = np.ones(len(batch), dtype=bool)
        if rows.size:
            fitted, converged[rows] = solve(batch.take(rows), lower[rows], upper[rows])
            distributions = distributions.put(rows, fitted)
        return FittedBatch(batch, distributions), converged

    def likelihood_ratio(self, fits: FittedBatch) -> Array:
        """Twice the gain in log-likelihood from any fits to the best of this family."""
        best = self.fit(fits.batch, fits.distributions.lower, fits.distributions.upper)[0]
        return np.maximum(2 * (best.log_likelihood() - fits.log_likelihood()), 0)

    @abstractmethod
    def standard_errors(self, fits: FittedBatch[Any]) -> dict[str, float]:
        """From Fisher's information. They are infinite where it says nothing."""

    @abstractmethod
    def scores(self, fits: FittedBatch[Any]) -> Array:
        """A row for each parameter: its score at each value, up to a constant and a factor."""

    @abstractmethod
    def boundary(self, fits: FittedBatch[Any], converged: bool) -> Notice | None:
        """The edge or the ridge on which a fit that is no point mass ended."""

    @abstractmethod
    def failure(self, fits: FittedBatch[Any], boundary: str) -> Notice | None:
        """The warning for a search that did not converge, unless its distribution is as good as the
        best."""

    def caution(self, boundary: str) -> Notice | None:
        """The warning for a fit that converged on a boundary, if that may be a mistake."""
        return None

    def distribution_at(self, lower: Array, upper: Array, fields: Sequence[Array]) -> Distributions:
        return self.distributions(lower, upper, *fields)

    def likelihood_limits(self, fits: FittedBatch[Any], critical: float) -> Limits | None:
        """Each parameter's range among the distributions whose likelihood ratio is below
        `critical`.

        None for a family whose normal intervals hold.
        """
        return None

    def possible(self, name: str, distributions: Distributions) -> tuple[float, float]:
        """The range of one parameter."""
        return distributions.possible(name)


class GeneralFamily(FittableFamily):
    """Any family that has only written its distributions."""

    distributions: type[ParametricDistributions]

    def __init__(self, distributions: type[ParametricDistributions]) -> None:
        self.distributions, self.name, self.title, self.formula = (
            distributions,
            distributions.NAME,
            distributions.TITLE,
            distributions.FORMULA,
        )
        any_distribution = distributions.on_ends(np.ones(1), np.ones(1), np.ones(1, dtype=bool))
        self.parameters = self.leading = tuple(any_distribution.parameters)

    def solve(self, batch: Batch, lower: Array, upper: Array) -> tuple[Distributions, Array]:
        return maximise_likelihood(self.distributions, batch, lower, upper)

    def standard_errors(self, fits: FittedBatch[ParametricDistributions]) -> dict[str, float]:
        distributions = fits.distributions
        if self.boundary(fits, True) or not self.parameters:
            return dict.fromkeys(self.parameters, math.inf)
        errors = errors_from_scores(*scores_of_cells(fits), distributions.slopes, fits.batch.n[0])
        return dict(zip(self.parameters, errors.tolist(), strict=True))

    def likelihood_limits(
        self, fits: FittedBatch[ParametricDistributions], critical: float
    ) -> Limits:
        return likelihood_limits(fits, critical, self.parameters)

    def scores(self, fits: FittedBatch[ParametricDistributions]) -> Array:
        return fits.distributions.derivatives(
            lambda distributions: distributions.log_terms(fits.batch.values, fits.batch.row)
        )

    def boundary(
        self, fits: FittedBatch[ParametricDistributions], converged: bool
    ) -> Notice | None:
        distributions = fits.distributions
        if fits.on_neighbours[0]:
            return notice("boundary.neighbours")
        if not converged:
            return notice("boundary.stopped")
        if (distributions.point[:, 0] == distributions.LEAST).any():
            return notice("boundary", limit=distributions.limit)
        for name, (value,) in distributions.parameters.items():
            if value in self.possible(name, distributions):
                return notice("boundary.rounded", name=name, value=float(value))
        return None

    def failure(self, fits: FittedBatch[Any], boundary: str) -> Notice | None:
        return None if fits.on_neighbours[0] else notice("no-maximum", boundary=boundary)
