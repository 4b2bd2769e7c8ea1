"""A set of laws, with its maximum-likelihood fit."""

import math
from abc import ABC, abstractmethod
from collections.abc import Callable, Mapping, Sequence
from types import MappingProxyType
from typing import Any, TypeAlias

import numpy as np

from zetastein._typing import Array
from zetastein.families.core.laws import FittedBatch, Laws
from zetastein.families.core.likelihood_fit import (
    Limits,
    errors_from_scores,
    likelihood_limits,
    maximise_likelihood,
    scores_of_cells,
)
from zetastein.families.core.parametric import ParametricLaws
from zetastein.sample.table import Batch
from zetastein.wording.notices import Notice, notice

Solve: TypeAlias = Callable[[Batch, Array, Array], tuple[Laws, Array]]


class FittableFamily(ABC):
    """`leading` are those of its parameters that tables show. `fits` is always a batch of one."""

    laws: type[Laws]
    name: str
    title: str
    formula: str
    parameters: tuple[str, ...]
    leading: tuple[str, ...]
    # Parameters that the user has stated.
    fixed: Mapping[str, float] = MappingProxyType({})
    # Whether s, z and v are those of p(k) ∝ z^k (k + v)^-s. Another law may use the same letters.
    has_exponent = False

    @abstractmethod
    def solve(self, batch: Batch, lower: Array, upper: Array) -> tuple[Laws, Array]:
        """The maximum-likelihood fits, and which converged. No row lies wholly on one end."""

    def fit(
        self, batch: Batch, lower: Array, upper: Array, solve: Solve | None = None
    ) -> tuple[FittedBatch, Array]:
        """As `solve`, or another estimator's, for any rows. Those on one end get a point mass."""
        solve = solve or self.solve
        rows = np.flatnonzero(~self.laws.lie_on_ends(batch, lower, upper))
        if rows.size == len(batch):
            laws, converged = solve(batch, lower, upper)
            return FittedBatch(batch, laws), converged
        laws = self.laws.on_ends(lower, upper, batch.values[batch.last] == lower)
        converged = np.ones(len(batch), dtype=bool)
        if rows.size:
            fitted, converged[rows] = solve(batch.take(rows), lower[rows], upper[rows])
            laws = laws.put(rows, fitted)
        return FittedBatch(batch, laws), converged

    def likelihood_ratio(self, fits: FittedBatch) -> Array:
        """Twice the gain in log-likelihood from any fits to the best of this family."""
        best = self.fit(fits.batch, fits.laws.lower, fits.laws.upper)[0]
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
        """The warning for a search that did not converge, unless its law is as good as the best."""

    def caution(self, boundary: str) -> Notice | None:
        """The warning for a fit that converged on a boundary, if that may be a mistake."""
        return None

    def law_at(self, lower: Array, upper: Array, fields: Sequence[Array]) -> Laws:
        return self.laws(lower, upper, *fields)

    def likelihood_limits(self, fits: FittedBatch[Any], critical: float) -> Limits | None:
        """Each parameter's range among the laws whose likelihood ratio is below `critical`.

        None for a family whose normal intervals hold.
        """
        return None

    def possible(self, name: str, laws: Laws) -> tuple[float, float]:
        """The range of one parameter."""
        return laws.possible(name)


class GeneralFamily(FittableFamily):
    """Any family that has only written its laws."""

    laws: type[ParametricLaws]

    def __init__(self, laws: type[ParametricLaws]) -> None:
        self.laws, self.name, self.title, self.formula = laws, laws.NAME, laws.TITLE, laws.FORMULA
        any_law = laws.on_ends(np.ones(1), np.ones(1), np.ones(1, dtype=bool))
        self.parameters = self.leading = tuple(any_law.parameters)

    def solve(self, batch: Batch, lower: Array, upper: Array) -> tuple[Laws, Array]:
        return maximise_likelihood(self.laws, batch, lower, upper)

    def standard_errors(self, fits: FittedBatch[ParametricLaws]) -> dict[str, float]:
        laws = fits.laws
        if self.boundary(fits, True) or not self.parameters:
            return dict.fromkeys(self.parameters, math.inf)
        errors = errors_from_scores(*scores_of_cells(fits), laws.slopes, fits.batch.n[0])
        return dict(zip(self.parameters, errors.tolist(), strict=True))

    def likelihood_limits(self, fits: FittedBatch[ParametricLaws], critical: float) -> Limits:
        return likelihood_limits(fits, critical, self.parameters)

    def scores(self, fits: FittedBatch[ParametricLaws]) -> Array:
        return fits.laws.derivatives(lambda laws: laws.log_terms(fits.batch.values, fits.batch.row))

    def boundary(self, fits: FittedBatch[ParametricLaws], converged: bool) -> Notice | None:
        laws = fits.laws
        if fits.on_neighbours[0]:
            return notice("boundary.neighbours")
        if not converged:
            return notice("boundary.stopped")
        if (laws.point[:, 0] == laws.LEAST).any():
            return notice("boundary", limit=laws.limit)
        for name, (value,) in laws.parameters.items():
            if value in self.possible(name, laws):
                return notice("boundary.rounded", name=name, value=float(value))
        return None

    def failure(self, fits: FittedBatch[Any], boundary: str) -> Notice | None:
        return None if fits.on_neighbours[0] else notice("no-maximum", boundary=boundary)
