"""What a family adds to its distributions so that the general likelihood fit can serve it."""

from collections.abc import Callable
from dataclasses import dataclass, replace
from functools import cached_property
from typing import ClassVar, Self

import numpy as np

from zetastein._typing import Array
from zetastein.families.core.distributions import Distributions, Term
from zetastein.numerics import far, floats
from zetastein.sample.table import Batch

# In scales: about the cube root of the rounding error, as suits a central first difference.
_DIFFERENCE = 1e-5
# An imaginary step gives a slope with no difference, so it may be as small as one likes.
_IMAGINARY_STEP = 1e-20
# What is left of a mean square after a projection is rounding error below this share of it.
_ROUNDING_OF_A_SQUARE = 1e-24
# Starts add this much of an observation to a sum that may be 0, so that its logarithm is finite.
NUDGE = 0.01
# Rounding alone spreads a value with about the variance of a uniform distribution, 1 / 12.
_VARIANCE_OF_ROUNDING = 0.09
# For huge values floats are coarser than that, and resolve no smaller variance of logarithms.
_LEAST_VARIANCE = 1e-26


@dataclass(frozen=True, eq=False)
class ParametricDistributions(Distributions):
    """The fields that follow `lower` and `upper` are fitted, as many as `LEAST` has entries.

    Choose them so that a limit which samples reach is a plain edge, and not a curved ridge.
    """

    NAME: ClassVar[str]
    TITLE: ClassVar[str]
    FORMULA: ClassVar[str]
    # The least value of each fitted field.
    LEAST: ClassVar[tuple[float, ...]]

    @classmethod
    def starts(cls, batch: Batch, lower: Array, upper: Array) -> list[Self]:
        """Rough fits, which differ only in the fitted fields. Each row begins at its best.

        Every built-in family writes this. A user's has a search of its own.
        """
        raise NotImplementedError(f"{cls.__name__} must define starts.")

    @property
    def scales(self) -> Array:
        """For each fitted field, a change that alters the distribution plainly."""
        return np.ones_like(self.point)

    @property
    def limit(self) -> str:
        """In words, for one distribution with a field at its least value."""
        return "an edge of the parameters"

    @property
    def point(self) -> Array:
        """A row for each fitted field."""
        return np.array(self.fields[2 : 2 + len(self.LEAST)])

    @property
    def least(self) -> Array:
        return np.array(self.LEAST, dtype=float)[:, None]

    @property
    def slopes(self) -> Array:
        """For one distribution, the derivatives (parameters, fitted fields)."""
        # A z near 1 would not survive a real difference.
        steps = _IMAGINARY_STEP * self.scales * np.eye(len(self.LEAST))
        moved = self.take(np.zeros(len(steps), dtype=int)).at(self.point + 1j * steps)
        return np.array(list(moved.parameters.values())).imag / np.diag(steps)

    def at(self, point: Array) -> Self:
        return replace(self, **dict(zip(self.__match_args__[2:], point, strict=False)))

    def at_each(self, points: Array) -> Self:
        """One distribution moved to each of many points (fields, k)."""
        return self.take(np.zeros(points.shape[1], dtype=int)).at(points)

    def mean_terms_on(self, batch: Batch) -> Callable[[Self], Array]:
        """Each row's mean of `log_terms`, as a function of distributions that differ from these
        only in their fitted fields. A fit calls it often, so a family may condense the batch
        first."""
        return lambda distributions: batch.mean(distributions.log_terms(batch.values, batch.row))

    def derivatives(self, function: Callable[[Self], Array]) -> Array:
        """Of a function of the distributions, a row for each fitted field. Its last axis is the
        distributions'."""
        point, rows = self.point, []
        for field, step in enumerate(_DIFFERENCE * self.scales):
            below, above = point.copy(), point.copy()
            below[field] = np.maximum(point[field] - step, self.least[field])
            above[field] += step
            change = function(self.at(above)) - function(self.at(below))
            rows.append(change / (above - below)[field])
        return np.array(rows)

    @cached_property
    def scores(self) -> tuple[Array, Array, Array]:
        """The points and probabilities of `rule`, and the scores there up to a constant."""
        points, probabilities = self.rule()
        scores = self.derivatives(
            lambda distributions: distributions.log_terms(points.T, self.all_rows)
        )
        return points, probabilities, scores.reshape(-1, *points.T.shape).transpose(0, 2, 1)

    def unexplained(self, term: Term, batch: Batch, logs: Array) -> tuple[Array, Array]:
        points, probabilities, scores = self.scores
        values = [*scores, term(far.log_above(points, self.lower[:, None]))]
        means = [*self.derivatives(self.mean_terms_on(batch)), batch.mean(term(logs))]
        # Gram and Schmidt's method, with the constant first.
        basis = [(np.ones_like(points), np.ones(len(self)), np.ones(len(self)))]
        for value, mean in zip(values, means, strict=True):
            floor = (
                _ROUNDING_OF_A_SQUARE * (probabilities * value**2).sum(axis=1) + floats.ALL_BUT_ZERO
            )
            for other, its_mean, its_square in basis:
                slope = (probabilities * value * other).sum(axis=1) / its_square
                value, mean = value - slope[:, None] * other, mean - slope * its_mean
            basis.append((value, mean, np.maximum((probabilities * value**2).sum(axis=1), floor)))
        return basis[-1][1:]


def mean_offset(batch: Batch, end: Array) -> Array:
    """For starts: each row's mean distance from one end, a little above 0."""
    return batch.mean(np.abs(_middles(batch) - batch.spread(end))) + NUDGE / batch.n


def mean_and_variance(batch: Batch) -> tuple[Array, Array]:
    """For starts: the mean is a little above 0."""
    values = _middles(batch)
    mean = batch.mean(values) + NUDGE / batch.n
    return mean, batch.mean((values - batch.spread(mean)) ** 2)


def log_moments(batch: Batch) -> tuple[Array, Array]:
    """For starts: the geometric mean, and the spread of the logarithms, at least that of a cell."""
    values = np.maximum(_middles(batch), 0.25)  # the middle of what rounds to 0
    centre = np.exp(np.minimum(batch.mean(far.log(values)), floats.LARGE_LOG))
    variance = batch.mean(far.log_ratio(values, batch.spread(centre)) ** 2)
    return centre, np.sqrt(variance + _VARIANCE_OF_ROUNDING / centre**2 + _LEAST_VARIANCE)


def _middles(batch: Batch) -> Array:
    ends = np.where(np.isinf(batch.ends), 2 * batch.values, batch.ends)
    return batch.values / 2 + ends / 2
