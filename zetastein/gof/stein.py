"""Ebner and Hlubinka's Stein test.

The generator h(x, t) = (1 - t) t^e (μ - λ t), with e = x - xmin, is written as
(1 - t) t^e ((μ - λ) + λ (1 - t)). Nothing cancels in that form, however large x is.
"""

from collections.abc import Callable
from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import ArrayLike
from scipy import special

from zetastein._typing import Array, Seed
from zetastein.estimators.estimator import Estimator
from zetastein.exceptions import InputError
from zetastein.families.core.distributions import LARGEST_LOG_RATIO, Distributions, FittedBatch
from zetastein.gof.base import GoodnessOfFitTest
from zetastein.gof.discrepancy import (
    AT_ODDS,
    departure_between,
    largest_departure,
    out_of_proportion,
)
from zetastein.gof.kernel_sums import kernel_sums
from zetastein.gof.statistic import Statistic
from zetastein.gof.stein_weights import LARGEST_BETA, FunctionWeight, PowerWeight
from zetastein.numerics import far, floats
from zetastein.resampling.bootstrap import Resampler
from zetastein.sample.checks import check_real
from zetastein.sample.table import Batch
from zetastein.wording.findings import Finding, finding

_LOG_TOLERANCE = 23.0  # the neglected part of the integral is below e^-23 of it
# The nodes of one pass must span too little for a factor to overflow.
_MOST_BLOCKS = 8
# The first pass has this many times the blocks that a row needs on average.
_MORE_THAN_USUAL = 1.3
# Beyond u E = e^7, the factor exp(-u E) is 0 in floats.
_LOG_OUT_OF_REACH = 7
# A floor under that factor's logarithm, since exp is slow where it underflows. It leaves room for
# the products that follow.
_LEAST_LOG = -300
# Where a value's part does not fall at all, this rate makes the reach that of the largest value.
_NO_DECAY = 1e-9


# A misfit further out shifts s, and with it every expected count a little. So the second value
# is blamed only if it has this share of the strongest evidence.
_SHARE_OF_THE_EVIDENCE = 0.25


class SteinZetaTest(GoodnessOfFitTest):
    """The weighted L² norm of the empirical Stein process of a birth–death chain.

    With the default γ = 0 it is the published statistic, which cannot see a sample that has few
    small values; it warns when that may have happened.

    Parameters
    ----------
    beta : float, default=1.0
        The weight is w(t) = (1 - t)^β, with β from 0 to 1000.
    gamma : float, default=0.0
        Birth rates are (x / xmin)^γ. From 2 to 2.5 the blind spot is gone; power collapses at 3.
    weight : callable, optional
        Any integrable function of t in (0, 1) that is not negative, in place of β.
    estimator, resampler, significance, random_state
        As for `GoodnessOfFitTest`.

    Attributes
    ----------
    statistic_, pvalue_, effect_size_ : float
        The other attributes are those of `GoodnessOfFitTest`.

    Notes
    -----
    With a = xmin, the fitted distribution is stationary for a chain with birth rates λ_x = (x /
    a)^γ and death rates μ_x = λ_(x-1) p(x - 1) / p(x). The statistic is T::

        h(x, t) = (1 - t) t^(x - a) (μ_x - λ_x t)
        Z_n(t)  = Σ c_x h(x, t) / √n
        T       = ∫ Z_n(t)² w(t) dt  over 0 < t < 1

    Ebner and Hlubinka treat the support 1, 2, 3, … with γ = 0. Other supports and families, and γ >
    0, are ours.

    References
    ----------
    Ebner and Hlubinka (2025), A goodness-of-fit test for the Zeta distribution with unknown
    parameter.

    Examples
    --------
    >>> import zetastein as zs
    >>> round(zs.SteinZetaTest().statistic([1, 2, 3, 7], sample_weight=[3, 2, 1, 1]), 4)
    0.0491
    """

    def __init__(
        self,
        beta: float = 1.0,
        gamma: float = 0.0,
        weight: Callable[..., float | Array] | None = None,
        *,
        estimator: Estimator | None = None,
        resampler: Resampler | None = None,
        significance: float = 0.05,
        random_state: Seed = None,
    ) -> None:
        self._store(estimator, resampler, significance, random_state)
        self.beta = beta
        self.gamma = gamma
        self.weight = weight

    def _statistic(self) -> Statistic:
        stein = Stein.of(self.beta, self.gamma, self.weight)
        title = f"Stein test ({stein.weight}, gamma = {stein.gamma:g})"
        return Statistic(
            title,
            stein,
            second_value,
            "start",
            grows_with_largest=stein.grows_with_largest,
            process=stein,
        )

    @property
    def effect_size_(self) -> float:
        """T / n, which tends to a constant under a fixed alternative, and to 0 under the null."""
        return self.get_outcome().statistic / self.n_samples_

    def process(self, t: ArrayLike | None = None) -> Array:
        """The fitted sample's empirical Stein process Z_n.

        Parameters
        ----------
        t : array_like, optional
            Points of [0, 1]. The default is `numpy.linspace(0, 1, 201)`.

        Returns
        -------
        ndarray
        """
        result, points = (
            self.get_outcome(),
            check_points(np.linspace(0, 1, 201) if t is None else t),
        )
        stein = result.process or Stein.of(self.beta, self.gamma, self.weight)
        return stein.process(result.fit.as_batch, points.ravel())[0].reshape(points.shape)


def check_points(t: ArrayLike) -> Array:
    points = np.asarray(t, dtype=float)
    if not ((points >= 0) & (points <= 1)).all():
        raise InputError(f"The Stein process lives on 0 ≤ t ≤ 1; got {t!r}.")
    return points


def amplitudes(
    x: Array, distributions: Distributions, rows: Array, gamma: float
) -> tuple[Array, Array]:
    """(μ - λ) / E^1.5 and λ / E^2.5, with E = e + 1: finite even for x beyond any float."""
    lower = distributions.lower[rows]
    size = x - lower + 1
    previous = np.maximum(x - 1, lower)
    log_ratio = distributions.log_step(previous, rows)
    if gamma:
        log_ratio -= gamma * np.log1p(1 / (previous + (lower == 0)))
        log_birth = gamma * far.log_above(x, lower) - 2.5 * far.log(size)
        birth = np.exp(np.minimum(log_birth, LARGEST_LOG_RATIO / 2))
    else:  # Far faster, and nothing at any value that is stored as its logarithm.
        birth = 1 / (size * size * np.sqrt(size))
    excess = np.expm1(np.minimum(log_ratio, LARGEST_LOG_RATIO / 2))
    excess[size == 1] = -1
    if not distributions.bounded:
        return birth * (excess * size), birth
    at_end = x == distributions.upper[rows]
    return birth * ((excess + at_end) * size), birth * ~at_end


class Shapes:
    """h √|dt/dy| at the nodes y is first × (drift + birth × reach × gap), for the two amplitudes.

    u E is split into a factor for each node and the `reach` of each point, so neither overflows.
    """

    def __init__(self, y: Array) -> None:
        u, self._deepest = np.exp(y), y.min()
        self._node = np.exp(y - self._deepest)
        self.gap = special.exprel(-u) * self._node
        self._height = self.gap * np.sqrt(self._node) * np.exp(-u / 2)

    def reach(self, offsets: Array) -> Array:
        if offsets.max() < far.FAR and self._deepest > -floats.LARGE_LOG:
            return np.minimum((offsets + 1) * np.exp(self._deepest), np.exp(_LOG_OUT_OF_REACH))
        logs = far.log(offsets + 1) + self._deepest
        return np.exp(np.clip(logs, -floats.LARGE_LOG, _LOG_OUT_OF_REACH))

    def first(self, offsets: Array) -> Array:
        """A row for each point."""
        reach = self.reach(offsets)
        first = np.multiply.outer(reach * -offsets / (offsets + 1), self._node)
        np.exp(np.maximum(first, _LEAST_LOG, out=first), out=first)
        first *= self._height
        first *= (reach * np.sqrt(reach))[:, None]
        return first


def process_sums(batch: Batch, offsets: Array, drift: Array, birth: Array, y: Array) -> Array:
    """Σ c_x h(x, t) √|dt/dy| at the nodes y, given each entry's `amplitudes`: (rows, nodes)."""
    sums, shapes = kernel_sums(batch, offsets), Shapes(y)
    first = shapes.first(sums.points)
    total = sums.sum(batch.counts * birth * shapes.reach(offsets), first)
    total *= shapes.gap
    total += sums.sum(batch.counts * drift, first)
    return total


@dataclass(frozen=True)
class Stein:
    """T = ∫ Z_n(t)² w(t) dt."""

    weight: PowerWeight | FunctionWeight
    gamma: float = 0.0

    @classmethod
    def of(cls, beta: float, gamma: float, weight: Callable[..., float | Array] | None) -> "Stein":
        """From the user's arguments, checked."""
        gamma = check_real("gamma", gamma, at_least=0)
        power = PowerWeight(check_real("beta", beta, at_least=0, at_most=LARGEST_BETA))
        return cls(power if weight is None else FunctionWeight(weight), gamma)

    @property
    def grows_with_largest(self) -> bool:
        return self.gamma > 0

    @property
    def arguments(self) -> dict[str, Any]:
        """The arguments of `of` that differ from weight to weight, and γ."""
        if isinstance(self.weight, PowerWeight):
            return {"beta": self.weight.beta, "gamma": self.gamma}
        return {"weight": self.weight.function, "gamma": self.gamma}

    def __call__(self, fits: FittedBatch) -> Array:
        needed = self.weight.blocks_to(self._lowest_node(fits))
        total, rows, done = np.zeros(needed.size), fits.distributions.all_rows, 0
        while rows.size:
            # One pass serves most rows. The few that reach much further get passes of their own.
            usual = int(_MORE_THAN_USUAL * needed[rows].mean()) + 1
            blocks = range(done, min(int(needed[rows].max()), usual, done + _MOST_BLOCKS))
            weights = np.concatenate([self.weight.weights(block) for block in blocks])
            key = self.gamma, self.weight.grid
            squares = None if done else fits.shared.get(key)
            if squares is None or squares.shape[1] < weights.size:
                y = np.concatenate([self.weight.nodes(block) for block in blocks])
                squares = np.square(self._sums(fits.take(rows), y))
                if not done:
                    fits.shared[key] = squares
            total[rows] += np.einsum("ij,j->i", squares[:, : weights.size], weights)
            done = blocks.stop
            rows = np.flatnonzero(needed > done)
        return np.maximum(total, 0) / fits.batch.n

    def process(self, fits: FittedBatch, t: Array) -> Array:
        """Z_n at points of [0, 1], at whose ends it is 0: a row for each sample."""
        process = np.zeros((len(fits.batch), t.size))
        rows, inside = np.flatnonzero(~fits.distributions.degenerate), (t > 0) & (t < 1)
        if rows.size and inside.any():
            fits, u = fits.take(rows), -np.log(t[inside])
            scale = np.sqrt(fits.batch.n[:, None] * u * t[inside])
            process[np.ix_(rows, inside)] = self._sums(fits, np.log(u)) / scale
        return process

    def _sums(self, fits: FittedBatch, y: Array) -> Array:
        batch = fits.batch
        drift, birth = amplitudes(batch.values, fits.distributions, batch.row, self.gamma)
        return process_sums(batch, fits.offsets, drift, birth, y)

    def _lowest_node(self, fits: FittedBatch) -> Array:
        """The y below which each row's integrand is negligible.

        A value's part of T falls as E^-decay, and below its own y = -log E as e^((β + 3) y).
        """
        batch, beta = fits.batch, self.weight.vanishing
        least, largest = (far.log(fits.offsets[end] + 1) for end in (batch.first, batch.last))
        margin = (
            _LOG_TOLERANCE + np.log(batch.n) / 2 + 2 * np.log(batch.n / batch.counts[batch.first])
        )
        # At xmax the births stop, which leaves μ - λ as large as λ itself.
        at_end = batch.values[batch.last] == fits.distributions.upper
        decay = np.maximum(beta + 5 - 2 * self.gamma - 2 * at_end, _NO_DECAY)
        reach = np.minimum(largest - least, margin / decay)
        below_farthest = reach + (margin - decay * reach) / (beta + 3)
        return -least - np.maximum(margin / (beta + 3), below_farthest)


def second_value(fits: FittedBatch) -> Finding:
    """The Stein statistic mostly compares the first two values, but may have seen a later one."""
    lower = fits.distributions.lower[0]
    second = departure_between(fits, lower + 1, lower + 1)
    if second.evidence < max(AT_ODDS, _SHARE_OF_THE_EVIDENCE * largest_departure(fits).evidence):
        return out_of_proportion(fits)
    side = "common" if second.observed > second.expected else "rare"
    return finding("second value", value=float(lower + 1), side=side)
