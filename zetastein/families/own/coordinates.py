"""The coordinates in which a user's family is fitted."""

from dataclasses import dataclass, replace
from functools import cached_property
from typing import Self

import numpy as np
from scipy import special

from zetastein._typing import Array
from zetastein.families.core.parametric import ParametricDistributions
from zetastein.families.own.family import Family
from zetastein.sample.table import Batch

# A position this far out is within 1e-13 of its bound, and stands for the bound.
EDGE = 30.0
# Nearer a bound than this the likelihood is so flat that a search could not leave.
LAST_START = 14.0


@dataclass(frozen=True, eq=False)
class DistributionsInBounds(ParametricDistributions):
    """`position` (fitted parameters, rows) is the logit of each one's place between its bounds.

    That makes a bound as smooth to approach as 0 is in a logarithm. `typical` is a value of each
    row's sample, near which a narrow peak is sought.
    """

    typical: Array
    position: Array
    family: Family

    # Rows.

    @property
    def fields(self) -> list[Array]:
        return [self.lower, self.upper, self.typical, *self.position]

    def take(self, rows: Array) -> Self:
        ends = self.lower[rows], self.upper[rows]
        return type(self)(*ends, self.typical[rows], self.position[:, rows], self.family)

    @classmethod
    def lie_on_ends(cls, batch: Batch, lower: Array, upper: Array) -> Array:
        """None: the bounds may keep the family far from any point mass."""
        return np.zeros(len(batch), dtype=bool)

    @cached_property
    def degenerate(self) -> Array:
        return np.zeros(len(self), dtype=bool)

    # Parameters.

    @property
    def point(self) -> Array:
        return self.position

    def at(self, point: Array) -> Self:
        return replace(self, position=point)

    @property
    def least(self) -> Array:
        return np.full((len(self.position), 1), -np.inf)

    @cached_property
    def arguments(self) -> dict[str, Array]:
        """For scipy. They stay inside their bounds, where the distribution may not exist."""
        found = {name: np.full(len(self), value) for name, value in self.family.fixed.items()}
        for (name, (low, high)), place in zip(self.family.free.items(), self.position, strict=True):
            inside = (high - low) * special.expit(-np.minimum(np.abs(place), EDGE))
            found[name] = np.where(place < 0, low + inside, high - inside)
        return {name: found[name] for name in self.family.bounds}

    @property
    def parameters(self) -> dict[str, Array]:
        found = dict(self.arguments)
        for (name, (low, high)), place in zip(self.family.free.items(), self.position, strict=True):
            found[name] = np.select([place <= -EDGE, place >= EDGE], [low, high], found[name])
        return found

    @property
    def slopes(self) -> Array:
        widths = [high - low for low, high in self.family.free.values()]
        return np.diag(
            widths * (special.expit(self.position) * special.expit(-self.position))[:, 0]
        )

    def possible(self, name: str) -> tuple[float, float]:
        return self.family.bounds[name]
