"""Plain words for the way in which a sample departs from its fit."""

import numpy as np

from zetastein.statistics.fits import Fits
from zetastein.statistics.ks import ks_sides


def widest_gap(fits: Fits) -> str:
    """Where the two distribution functions are furthest apart."""
    over, under = ks_sides(fits.shares, fits.shares_above, fits.pmf, fits.above)
    if over.max() >= under.max():
        return f"too many values are {fits.batch.values[over.argmax()]:,.0f} or less"
    return f"too few values are {fits.batch.values[under.argmax()] - 1:,.0f} or less"


def head_ratios(fits: Fits) -> str:
    """How the second value's count compares with what the first implies."""
    lower = fits.laws.lower
    first, second = (fits.shares[fits.offsets == step].sum() for step in (0, 1))
    if not first:
        return "the smallest values are too rare"
    implied = np.log(first) - fits.laws.log_step(lower, fits.laws.all_rows)[0]
    side = "common" if second and np.log(second) > implied else "rare"
    return f"the smallest values are out of proportion ({lower[0] + 1:,.0f} is too {side})"
