"""The scores of a Lerch distribution, for exact values and for bins."""

import numpy as np

from zetastein._typing import Array
from zetastein.families.core.distributions import FittedBatch
from zetastein.families.lerch.distributions import LerchDistributions
from zetastein.numerics import far


def point_scores(within: LerchDistributions, whole: LerchDistributions) -> tuple[Array, Array]:
    """The probabilities of a summation rule for `within`, and three functions at its points.

    Up to their means and scales they are the scores of `whole` for s, the rate and the shift.
    """
    rule = within.series()
    logs = rule.logs + far.log_ratio(within.mode, whole.mode, whole.shift)[:, None]
    offsets = rule.offsets + (within.mode - whole.mode)[:, None]
    scores = np.array([logs, whole.rate[:, None] * offsets, np.expm1(-logs)])
    return rule.masses / rule.masses.sum(axis=1, keepdims=True), scores


def bin_scores(fits: FittedBatch) -> Array:
    """The means of `point_scores` in each entry's bin, which are the scores of that bin."""

    def means(within: LerchDistributions, whole: LerchDistributions) -> Array:
        probabilities, scores = point_scores(within, whole)
        return (probabilities * scores).sum(axis=2)

    return fits.distributions.within_bins(fits.batch, means)
