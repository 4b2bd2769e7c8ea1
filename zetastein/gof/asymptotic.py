"""The limit distribution of the Stein statistic, and the p-values that it gives with no
resampling."""

import math
from collections.abc import Callable

import numpy as np
from numpy.typing import ArrayLike
from scipy import linalg, special

from zetastein._typing import Array
from zetastein.exceptions import InputError
from zetastein.families.core.distributions import Distributions
from zetastein.families.lerch.distributions import LerchDistributions
from zetastein.families.lerch.family import Zeta
from zetastein.families.registry import distribution_of
from zetastein.gof.statistic import Criterion
from zetastein.gof.stein import Shapes, Stein, amplitudes, check_points
from zetastein.gof.stein_weights import FunctionWeight, PowerWeight
from zetastein.resampling.bootstrap import Resampler, ResamplerTags
from zetastein.resampling.quadratic_form import QuadraticForm
from zetastein.storage import Stored
from zetastein.wording.text import say

_DEGREES = (24, 48, 96)
# The share of the mean that the polynomials must capture, and the share that ends the search.
_ENOUGH, _COMPLETE = 1e-3, 1e-10
_DEEPEST = -45.0
# In log x: a panel this wide follows h, which varies faster than the distribution's terms do.
_WIDEST_PANEL = 0.75
# The polynomials oscillate faster as their degree grows, so a panel is split for every so many.
_DEGREES_A_SPLIT = 12
# The integral has not converged if this last stretch of y holds that share of the allowed error.
_LAST_STRETCH, _SHARE_OF_THE_ERROR = 10, 1e-3
# As shares of the largest: an eigenvalue that is rounding error, and a direction of the basis that
# would magnify it.
_LEAST_EIGENVALUE, _LEAST_DIRECTION = 1e-15, 1e-7


class SteinLimitLaw(QuadraticForm, Stored):
    """The distribution Σ λ_j N_j² to which the Stein statistic tends when s is fitted by
    likelihood.

    The λ_j are the eigenvalues of `covariance` in L²(w), found by Rayleigh–Ritz on Jacobi
    polynomials. The trace is computed apart, so what the polynomials miss is known: it enters
    as the constant `remainder`, and if it exceeds 0.1% of the mean the distribution is refused.

    Parameters
    ----------
    s : float
    beta, gamma, weight
        As for `SteinZetaTest`.
    xmin, xmax
        As for `Zeta`.
    estimated : bool, default=True
        False gives the distribution for a fixed s, with no correction for its estimation.

    Attributes
    ----------
    eigenvalues : ndarray
        In falling order.
    mean, remainder : float

    Notes
    -----
    The covariance is C(u, t) = E[h(X, u) h(X, t)] - A(u) A(t) / I(s), where h is as in
    `SteinZetaTest`, A(t) = E[∂h(X, t)/∂s], and I is Fisher's information. Ebner and Hlubinka derive
    this limit and suggest the method. The eigenvalues, other supports and γ > 0 are ours.

    References
    ----------
    Ebner and Hlubinka (2025), A goodness-of-fit test for the Zeta distribution with unknown
    parameter.

    Examples
    --------
    >>> from zetastein import SteinLimitLaw
    >>> distribution = SteinLimitLaw(s=2.0, beta=1.0)
    >>> distribution.eigenvalues[:2].round(6)
    array([0.039305, 0.000103])
    >>> round(distribution.critical_value(0.05), 5)
    0.15109
    """

    def __init__(
        self,
        s: float,
        beta: float = 1.0,
        gamma: float = 0.0,
        weight: Callable[..., float | Array] | None = None,
        xmin: int = 1,
        xmax: int | None = None,
        *,
        estimated: bool = True,
    ) -> None:
        stein = Stein.of(beta, gamma, weight)
        self.distribution, self.gamma = Zeta(s, xmin, xmax), stein.gamma
        self.estimated = estimated
        super().__init__(np.empty(0))
        # A point mass, or a support of two values, is fitted exactly: the statistic is 0.
        if math.isfinite(s) and self.distribution.support()[1] - xmin > estimated:
            self._solve(stein.weight)

    def __repr__(self) -> str:
        return f"SteinLimitLaw({self.distribution!r}, mean={self.mean:.6g})"

    def covariance(self, u: ArrayLike, t: ArrayLike) -> Array:
        """C(u, t), the covariance of the limiting process.

        Parameters
        ----------
        u, t : array_like
            Points of [0, 1] that broadcast.

        Returns
        -------
        float or ndarray
        """
        u, t = np.broadcast_arrays(check_points(u), check_points(t))
        points, position = np.unique(np.concatenate([u.ravel(), t.ravel()]), return_inverse=True)
        inside = (points > 0) & (points < 1) & bool(self.eigenvalues.size)
        kernel = np.zeros((points.size, points.size))
        if inside.any():
            rates = -np.log(points[inside])
            probabilities, residuals = self._residuals(np.log(rates))
            residuals /= np.sqrt(rates * points[inside])
            kernel[np.ix_(inside, inside)] = (residuals.T * probabilities) @ residuals
        return kernel[position[: u.size], position[u.size :]].reshape(u.shape)[()]

    def _residuals(self, y: Array) -> tuple[Array, Array]:
        """Support points' probabilities, and h √|dt/dy| there less its regression on the score.

        A(t) is the covariance of h with log X, so the kernel is the covariance of this residual.
        """
        distributions = LerchDistributions.zeta(
            *np.array([[self.distribution.s, *self.distribution.support()]]).T
        )
        rule = distributions.series(widest=_WIDEST_PANEL)
        x, probabilities = rule.points[0], rule.masses[0] / rule.masses.sum()
        drift, birth = amplitudes(x, distributions, np.zeros(x.size, dtype=np.intp), self.gamma)
        shapes, offsets = Shapes(y), x - distributions.lower
        h = shapes.first(offsets) * (
            drift[:, None] + np.outer(birth * shapes.reach(offsets), shapes.gap)
        )
        if not self.estimated:
            return probabilities, h
        score = rule.logs[0] - probabilities @ rule.logs[0]
        return probabilities, h - np.outer(
            score, (probabilities * score) @ h / (probabilities @ score**2)
        )

    def _solve(self, weight: PowerWeight | FunctionWeight) -> None:
        power = weight.beta if isinstance(weight, PowerWeight) else 0.0
        for degree in _DEGREES:
            y, weights = weight.fine_rule(_DEEPEST, subdivisions=degree // _DEGREES_A_SPLIT)
            probabilities, residuals = self._residuals(y)
            variances = weights * (probabilities @ residuals**2)
            trace, u = variances.sum(), np.exp(y)
            at_the_end = variances[y < _DEEPEST + _LAST_STRETCH].sum()
            if not at_the_end < _ENOUGH * _SHARE_OF_THE_ERROR * trace:
                break
            jacobi = special.eval_jacobi(np.arange(degree), power, 0, 2 * np.exp(-u)[:, None] - 1)
            basis = _orthonormal(jacobi * np.sqrt(u * np.exp(-u))[:, None], weights)
            projections = (residuals * weights) @ basis
            spectrum = linalg.eigvalsh((projections.T * probabilities) @ projections)[::-1]
            self.eigenvalues = spectrum[spectrum > _LEAST_EIGENVALUE * spectrum[0]]
            self.remainder = max(float(trace - self.eigenvalues.sum()), 0.0)
            if self.remainder < _COMPLETE * trace:
                break
        if not (self.eigenvalues.size and self.remainder < _ENOUGH * trace):
            raise InputError(
                say(
                    "The limit distribution does not converge for `gamma` = {:g} with this weight "
                    "under {!r}: large values carry too much of the statistic. Lower gamma, raise "
                    "beta, or `use ParametricBootstrap`.",
                    self.gamma,
                    self.distribution,
                )
            )


def _orthonormal(basis: Array, weights: Array) -> Array:
    """Columns that span `basis` and are orthonormal under the weights, less null directions."""
    basis = basis / np.sqrt(np.abs(weights) @ basis**2)
    sizes, directions = linalg.eigh((basis.T * weights) @ basis)
    kept = sizes > _LEAST_DIRECTION * sizes[-1]
    return basis @ (directions[:, kept] / np.sqrt(sizes[kept]))


class AsymptoticNull(Resampler):
    """The Stein test's p-value and critical value from its limit distribution, `SteinLimitLaw`.

    It serves `SteinZetaTest` with `MLE` or `FixedExponent`, for the Zeta family on a support that
    is not searched. It has no parameters. The test's `null_distribution_` is the distribution
    itself.

    Attributes
    ----------
    n_resamples, n_jobs, random_state, progress
        Those of `Resampler`, which play no part.

    Notes
    -----
    The p-value is P(Σ λ_j N_j² ≥ T), with the λ_j multiplied by any design effect. The test warns
    when one of the first three values is expected fewer than five times, where the limit is poor.

    References
    ----------
    Ebner and Hlubinka (2025), A goodness-of-fit test for the Zeta distribution with unknown
    parameter.

    Examples
    --------
    >>> import zetastein as zs
    >>> test = zs.SteinZetaTest(resampler=zs.AsymptoticNull())
    >>> test.fit([1, 2, 3, 4, 9, 30], sample_weight=[600, 250, 80, 40, 20, 10]).pvalue_ < 1e-10
    True
    """

    def __init__(self) -> None:
        pass

    def resampler_tags(self) -> ResamplerTags:
        return ResamplerTags(n_resamples=0)

    def limit_distribution(
        self, statistic: Criterion, distributions: Distributions, design_effect: float = 1.0
    ) -> SteinLimitLaw:
        """The null distribution of the statistic under one fitted distribution, or an error that
        says why it has none."""
        stein = statistic.process
        tags, support = statistic.estimator.estimator_tags(), statistic.estimator.make_support()
        if stein is None:
            raise _uncovered(say("only the single statistic of `SteinZetaTest`"))
        if not (tags.by_likelihood or tags.fixed) or support.family != "zeta":
            raise _uncovered(
                say("only `MLE(family='zeta')` and `FixedExponent`, not {}", tags.name)
            )
        if support.searched:
            raise _uncovered("only a fixed support, not a searched xmin or xmax")
        distribution = distribution_of(distributions, 0)
        null = SteinLimitLaw(
            distribution.params["s"],
            **stein.arguments,
            xmin=distribution.xmin,
            xmax=distribution.xmax,
            estimated=not tags.fixed,
        )
        null.eigenvalues, null.remainder = (
            design_effect * null.eigenvalues,
            design_effect * null.remainder,
        )
        return null


def _uncovered(scope: str) -> InputError:
    return InputError(say("`AsymptoticNull` covers {}. `Use ParametricBootstrap instead`.", scope))
