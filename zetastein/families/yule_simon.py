"""The Yule–Simon distribution."""

from dataclasses import dataclass
from typing import Self

import numpy as np

from zetastein._typing import Array
from zetastein.families.core.distributions import LOG
from zetastein.families.core.parametric import NUDGE, ParametricDistributions
from zetastein.numerics import far
from zetastein.numerics.stirling import stirling_error
from zetastein.sample.table import Batch


@dataclass(frozen=True, eq=False)
class YuleSimon(ParametricDistributions):
    """P(X ≥ k) ∝ Γ(k) / Γ(k + ρ)."""

    log_rho: Array

    NAME, TITLE = "yule_simon", "Yule-Simon distribution"
    FORMULA = "P(X >= k) proportional to Beta(k, rho)"
    # At ρ = e^-10 the distribution is proportional to 1 / k over any range that can be observed.
    LEAST = (-10,)
    ON_LOWER, HOLDS = (np.inf,), (LOG,)

    @classmethod
    def starts(cls, batch: Batch, lower: Array, upper: Array) -> list[Self]:
        mean_log = (
            batch.mean(far.log_ratio(batch.values, batch.spread(lower))) + NUDGE / batch.n / lower
        )
        return [cls(lower, upper, -np.log(mean_log))]

    @property
    def parameters(self) -> dict[str, Array]:
        return {"rho": np.exp(self.log_rho)}

    @property
    def limit(self) -> str:
        return "the least rho that is tried, near the limit of a distribution proportional to 1 / k"

    @property
    def tail_index(self) -> Array:
        return np.where(self.bounded, np.inf, np.exp(self.log_rho))

    @property
    def mode(self) -> Array:
        return self.lower

    def log_terms(self, x: Array, rows: Array) -> Array:
        rho, lower = np.exp(self.log_rho[rows]), self.lower[rows]
        return -np.log1p(x / rho) - far.log_excess(x) - _drop(lower, x, x - lower, rho)

    def log_step(self, x: Array, rows: Array) -> Array:
        return np.log1p((np.exp(self.log_rho[rows]) + 1) / x)

    def log_sum(self, start: Array, stop: Array, rows: Array) -> Array:
        rho, lower, ends = np.exp(self.log_rho[rows]), self.lower[rows], np.isfinite(stop)
        sums = -_drop(lower, start, start - lower, rho)
        within = _drop(start[ends], stop[ends] + 1, (stop - start + 1)[ends], rho[ends])
        sums[ends] += np.log(-np.expm1(-within))
        return sums


def _drop(a: Array, b: Array, gap: Array, rho: Array) -> Array:
    """log(P(X ≥ a) / P(X ≥ b)) by Stirling's formula, in terms that shrink with the gap b - a."""
    return (
        rho * (np.log1p(gap / (a + rho)) + (far.log_excess(b) - far.log_excess(a)))
        + gap * np.log1p(rho / b)
        - (a - 0.5) * np.log1p(rho * gap / (a * (b + rho)))
        + (stirling_error(b + rho) - stirling_error(b))
        - (stirling_error(a + rho) - stirling_error(a))
    )
