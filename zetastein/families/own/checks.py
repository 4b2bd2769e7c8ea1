"""Whether a user's distribution, as fitted, is a distribution of these observations at all."""

import numpy as np

from zetastein.exceptions import InputError
from zetastein.families.own.distributions import IMPOSSIBLE, ROUGH, OwnDistributions
from zetastein.sample.checks import LARGEST_EXACT
from zetastein.sample.table import Batch
from zetastein.wording.numbers import named_figures

# Sums of a far tail, and a distribution's own quadrature, are good to about a tenth of this.
_TOLERANCE = 1e-4
# The total is added term by term in stages that end here, and by the usual rule beyond.
_STAGES = (ROUGH, 4096, 1 << 17)
# The sum stops early once it is this near 1, and its last term is this small.
_COMPLETE, _LAST_TERM = 1e-9, 1e-12


def check_distributions(distributions: OwnDistributions, batch: Batch) -> None:
    """Every row must allow its observations. The first stands for all in the other checks."""
    first = distributions.take(np.zeros(1, dtype=int))
    start, stop = batch.values[0], batch.values[batch.last[0]]
    usual = np.union1d(
        np.arange(start, min(stop, start + ROUGH)), batch.values[: batch.last[0] + 1]
    )
    usual = usual[usual <= LARGEST_EXACT]
    is_nan = np.isnan(first.given_logpmf(usual, np.zeros(usual.size, dtype=int)))
    if is_nan.any():
        raise InputError(
            f"{_named(first)} gives NaN at {usual[is_nan][0]:,.0f}. Narrow the bounds to where "
            "the distribution exists, or write it as _logpmf with scipy.special.gammaln, which "
            "does not overflow."
        )
    excluded = np.flatnonzero(distributions.logpmf_of(batch) < IMPOSSIBLE / 2)
    if excluded.size:
        raise InputError(
            f"{_named(distributions.take(batch.row[excluded[:1]]))} gives the observation "
            f"{batch.values[excluded[0]]:,.0f} a probability of 0, and no parameters were found "
            "that do better. Widen the bounds, or set xmin, xmax or loc to suit the distribution. "
            "If the probability only underflows, write the distribution as _logpmf."
        )
    if first.family.scipy_distribution.is_discrete or not first.family.scipy_distribution.writes(
        "_cdf"
    ):
        _check_total(first)


def _check_total(distribution: OwnDistributions) -> None:
    total = _total(distribution)
    # What lies below 0 is never summed.
    if total > 1 + _TOLERANCE or (total < 1 - _TOLERANCE and distribution.starts_from_zero[0]):
        raise InputError(
            f"{_named(distribution)} sums to {total:.6g}, and not to 1. Divide by its total, give "
            f"the first value as a= when you make the distribution, or narrow the bounds to where "
            f"it is a distribution."
        )


def _total(distribution: OwnDistributions) -> float:
    """The sum of the uncut distribution's terms from 0 on."""
    total, done, row = 0.0, 0, distribution.all_rows
    with np.errstate(over="ignore"):
        for end in _STAGES:
            terms = np.exp(distribution.log_terms(np.arange(done, end, dtype=float), row))
            total, done = total + terms.sum(), end
            if abs(total - 1) < _COMPLETE and terms[-1] < _LAST_TERM:
                return total
        rest = distribution.within(np.array([float(done)]), np.array([np.inf]))
        _, weights, logs = rest.rule_for(rest.log_terms, rest.lower, rest.upper, row)
        return total + float((weights * np.exp(logs)).sum())


def _named(distribution: OwnDistributions) -> str:
    known = named_figures({name: value[0] for name, value in distribution.parameters.items()}, 6)
    return f"The distribution {distribution.family.name}" + (f" with {known}" if known else "")
