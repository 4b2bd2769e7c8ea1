"""The Kolmogorov–Smirnov distance over all integers, which a test and the search for xmin share."""

import numpy as np

from zetastein._typing import Array
from zetastein.families.core.distributions import FittedBatch


def ks_sides(share: Array, empirical_sf: Array, pmf: Array, sf: Array) -> tuple[Array, Array]:
    """F_n - F at an observed x, and F - F_n at x - 1: the only places where either peaks."""
    excess = sf - empirical_sf
    return excess, share - pmf - excess


def ks_one_sided(fits: FittedBatch) -> tuple[Array, Array]:
    """The largest F_n - F and the largest F - F_n."""
    over, under = ks_sides(fits.shares, fits.empirical_sf, fits.pmf, fits.sf)
    return fits.batch.max(over), fits.batch.max(under)


def ks(fits: FittedBatch) -> Array:
    return np.maximum(*ks_one_sided(fits))
