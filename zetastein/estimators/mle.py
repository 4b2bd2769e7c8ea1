"""Maximum likelihood."""

import math

import numpy as np

from zetastein._typing import Array
from zetastein.distributions.laws import Laws
from zetastein.distributions.quadrature import summation_rule
from zetastein.estimators.base import FAMILIES, Estimator
from zetastein.estimators.lerch_likelihood import better_of, fit_cutoff, fit_shift
from zetastein.estimators.likelihood import fit_power_law
from zetastein.sample.batch import Batch


class MLE(Estimator):
    """Maximum likelihood, for the Zeta law and the Lerch families.

    The parameters and attributes are those of `Estimator`. The standard error comes from the
    Fisher information, and allows for a fitted z or v.

    Examples
    --------
    >>> import zetastein as zs
    >>> fit = zs.MLE().fit([1, 2, 3, 7], sample_weight=[3, 2, 1, 1])
    >>> round(fit.s_, 4), round(fit.standard_error_, 4)
    (1.9339, 0.3728)
    """

    _families = tuple(FAMILIES)

    def _estimate_batch(self, batch: Batch, lower: Array, upper: Array) -> tuple[Laws, Array]:
        free = FAMILIES[self.family]
        fit = fit_cutoff if "z" in free else fit_power_law
        if "v" not in free:
            return fit(batch, lower, upper), np.zeros(len(batch), dtype=bool)
        laws, ran_off = fit_shift(batch, lower, upper, fit)
        if "z" in free:
            laws = better_of(batch, laws, fit_shift(batch, lower, upper, fit_power_law)[0])
        return laws, ran_off

    def _errors(self) -> tuple[float, float]:
        information = self._information()
        error = 1 / math.sqrt(self.n_samples_ * information) if information > 0 else math.inf
        return error, error

    def _information(self) -> float:
        """The variance of the score for s that the other parameters' scores leave unexplained."""
        laws = self.distribution_._laws
        if self.family == "zeta":
            mean, square = laws.log_moments(2)[:, 0]
            return float(square - mean**2)
        rule = summation_rule(laws.s, laws.rate, laws.shift, laws.lower, laws.upper)
        chances = rule.masses[0] / rule.masses.sum()
        scores = [rule.logs[0]]
        if laws.has_cutoff:
            scores.append(laws.rate * rule.offsets[0])
        if "v" in FAMILIES[self.family]:
            scores.append(np.expm1(-rule.logs[0]))
        centred = np.array(scores) - (np.array(scores) @ chances)[:, None]
        covariance = (centred * chances) @ centred.T
        scale = np.sqrt(np.diag(covariance))
        correlation = covariance / np.outer(scale, scale)
        unexplained = np.linalg.det(correlation) / max(np.linalg.det(correlation[1:, 1:]), 1e-300)
        return float(covariance[0, 0] * unexplained)
