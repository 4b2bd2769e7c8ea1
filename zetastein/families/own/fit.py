"""The likelihood fit of a user's family."""

from collections.abc import Sequence
from functools import cached_property
from typing import Any

import numpy as np
from scipy import special, stats

from zetastein._typing import Array
from zetastein.families.core.distributions import FittedBatch
from zetastein.families.core.family import GeneralFamily
from zetastein.families.core.likelihood_fit import Limits, maximise_from, mean_loss
from zetastein.families.own.checks import check_distributions
from zetastein.families.own.coordinates import EDGE, LAST_START
from zetastein.families.own.distributions import OwnDistributions
from zetastein.families.own.family import Family
from zetastein.families.own.profile import profile_limits
from zetastein.sample.checks import LARGEST_EXACT
from zetastein.sample.table import Batch
from zetastein.wording.notices import Notice, notice
from zetastein.wording.numbers import listed, named_figures

# The first sample of a batch tries the whole grid, and searches from the best few of its points.
# The other samples are much like it, so they try its answers and a coarse grid.
_GRID, _SEARCHES, _COARSE_GRID = 256, 6, 12
# The spread of the grid's positions. Most lie between 1% and 99% of a range, and some at 1e-7.
_SPREAD = 2.5
# A log-likelihood that gains less than this by leaving a bound lies on it.
_NO_GAIN = 1e-5


class OwnFamily(GeneralFamily):
    distributions = OwnDistributions

    def __init__(self, family: Family, name: str) -> None:
        self.family, self.name, self.title = (
            family,
            name,
            f"distribution of the family {family.name}",
        )
        self.parameters = self.leading = tuple(family.free)
        self.fixed = family.fixed
        self.formula = (
            "as given" if family.scipy_distribution.is_discrete else "rounded to a whole number"
        )
        if self.fixed:
            self.formula += f" with {named_figures(self.fixed, 6)}"

    def distribution_at(
        self, lower: Array, upper: Array, fields: Sequence[Array]
    ) -> OwnDistributions:
        position = np.array(fields[1:]).reshape(len(self.parameters), lower.size)
        return OwnDistributions(lower, upper, fields[0], position, self.family)

    def solve(self, batch: Batch, lower: Array, upper: Array) -> tuple[OwnDistributions, Array]:
        median = batch.max(batch.values * (2 * batch.at_least > batch.spread(batch.n)))
        anywhere = np.zeros((len(self.parameters), len(batch)))
        distributions = OwnDistributions(
            lower, upper, np.minimum(median, LARGEST_EXACT), anywhere, self.family
        )
        converged = np.ones(len(batch), dtype=bool)
        if self.parameters:
            starts = np.hstack(
                [self._answers_of_first(distributions, batch), self._grid[:, :_COARSE_GRID]]
            )
            distributions, converged = maximise_from(
                distributions, starts.T[:, :, None] + anywhere, batch
            )
            distributions = _put_on_bounds(distributions, batch)
        check_distributions(distributions, batch)
        return distributions, converged

    @cached_property
    def _grid(self) -> Array:
        """Positions (parameters, points). The user's start is the first."""
        shares = stats.qmc.Halton(len(self.parameters), seed=0).random(_GRID).T
        grid = _SPREAD * special.logit(shares)
        if self.family.start:
            lows, highs = np.array([*self.family.free.values()]).T
            grid[:, 0] = special.logit(([*self.family.start.values()] - lows) / (highs - lows))
        return grid.clip(-EDGE + 1, EDGE - 1)

    def _answers_of_first(self, distributions: OwnDistributions, batch: Batch) -> Array:
        """Positions (parameters, searches). More than one search, since a mixture has many
        peaks."""

        def copies(points: Array) -> tuple[OwnDistributions, Batch]:
            first = np.zeros(points.shape[1], dtype=int)
            return distributions.take(first).at(points), batch.gather(first)

        losses = mean_loss(*copies(self._grid))
        if self.family.start:
            losses[0] = -np.inf
        tried, samples = copies(self._grid[:, np.argsort(losses)[:_SEARCHES]])
        answers = maximise_from(tried, tried.point[None], samples)[0].point
        return answers if len(batch) == 1 else answers.clip(-LAST_START, LAST_START)

    def scores(self, fits: FittedBatch[Any]) -> Array:
        return super().scores(fits).reshape(len(self.parameters), fits.batch.values.size)

    def likelihood_limits(self, fits: FittedBatch[Any], critical: float) -> Limits:
        return profile_limits(fits, critical)

    def boundary(self, fits: FittedBatch[Any], converged: bool) -> Notice | None:
        known, at_edge = (
            fits.distributions.parameters,
            np.abs(fits.distributions.position[:, 0]) >= EDGE,
        )
        on_bounds = [f"{name} = {known[name][0]:g}" for name in np.array(self.parameters)[at_edge]]
        if on_bounds:
            return notice("boundary", limit=f"the bound {listed(on_bounds)}")
        return None if converged else notice("boundary.stopped")

    def caution(self, boundary: str) -> Notice:
        return notice("on-a-bound", boundary=boundary, law=self.family.name)


def _put_on_bounds(distributions: OwnDistributions, batch: Batch) -> OwnDistributions:
    """A search only approaches a bound. Whatever is as good on its nearer bound is put there."""
    enough = mean_loss(distributions, batch) + _NO_GAIN / batch.n
    for field in range(len(distributions.position)):
        on_bound = distributions.position.copy()
        on_bound[field] = np.copysign(EDGE, on_bound[field])
        as_good = mean_loss(distributions.at(on_bound), batch) <= enough
        distributions = distributions.at(np.where(as_good, on_bound, distributions.position))
    return distributions
