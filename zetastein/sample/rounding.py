"""The bins that rounding makes, and the heaps by which it shows."""

import numpy as np
from scipy import special

from zetastein._typing import Array

# Far out, a bin for every multiple would make millions. Their numbers keep so many digits.
_DIGITS_OF_A_MULTIPLE = 3
# Of the counts at a round value and its two neighbours, a smooth distribution gives it a third, and
# one with a peak there a little more.
_USUAL_SHARE, _LEVEL = 0.4, 1e-3
# So many observations of a decade would show its coarser rounding.
_ENOUGH = 150
# Larger counts have no bins.
_DECADES = 15


def rounded_starts(largest: int, digits: int | None, multiple: int | None) -> Array:
    """From 0 to beyond `largest`. Each begins midway between two round numbers, and a half goes
    up."""
    if multiple:
        numbers = _round_numbers(largest // multiple + 1, _DIGITS_OF_A_MULTIPLE)
        return (numbers * multiple - multiple // 2).clip(min=0)
    numbers = _round_numbers(largest, digits or 1)
    return np.append(0, (numbers[:-1] + numbers[1:] + 1) // 2)


def _round_numbers(largest: int, digits: int) -> Array:
    """All with so many significant digits, from 0 to the second above `largest`."""
    leading = np.arange(10 ** (digits - 1), 10**digits)
    decades = range(max(len(str(largest)) - digits, 0) + 2)
    numbers = np.concatenate([np.arange(leading[0]), *(leading * 10**each for each in decades)])
    return numbers[: numbers.searchsorted(largest, "right") + 2]


def rounding_of(values: Array, counts: Array) -> tuple[str, int] | None:
    """("digits", d) or ("multiple", m): the coarsest rounding that the heaps show, if any."""
    units = {}
    for decade in range(1, min(len(str(int(values[-1]))), _DECADES)):
        # Each unit is set against the next finer one. Tens that stand out from their neighbours,
        # and not from the fives, are heaps of fives.
        powers = [(10**k, 10**k, 10 ** (k - 1)) for k in range(decade, 1, -1)]
        for meant, unit, step in [*powers, (10, 10, 5), (5, 5, 1), (5, 10, 1)]:
            if _are_heaps(values, counts, decade, unit, step):
                units[decade] = meant
                break
    if not units:
        return None
    coarsest = max(units.values())
    above = 1 + min(decade for decade, unit in units.items() if unit == coarsest)
    # Rounding to digits would have a coarser unit in the next decade. In doubt, its bins are safer.
    is_plain = units.get(above) == coarsest and counts[values >= 10**above].sum() >= _ENOUGH
    if coarsest == 5 or is_plain:
        return "multiple", coarsest
    return "digits", min(decade + 2 - len(str(unit)) for decade, unit in units.items())


def _are_heaps(values: Array, counts: Array, decade: int, unit: int, step: int) -> bool:
    """Whether the multiples of `unit` in one decade outnumber the values a `step` to each side.

    The first value has no lower neighbour, and one heap alone is a cap or a spike, so neither
    counts.
    """
    inside = (values >= 10**decade - step) & (values < 10 ** (decade + 1) - step)
    inside &= values > values[0]
    # The fives are the odd multiples of five.
    period, centre = (10, 5) if unit == 5 else (unit, 0)
    offsets = (values - centre) % period
    # Those of the next coarser unit are its own heaps.
    heaps = counts[inside & (offsets == 0) & (values % (10 * unit) > 0)]
    # Counts that are all odd, or all even, have their neighbours two away.
    beside = max(
        sum(counts[inside & (offsets == side)].sum() for side in (away, period - away))
        for away in (step, 2)
    )
    on_them = heaps.sum() - heaps.max(initial=0)
    return on_them > 0 and special.betainc(on_them, beside + 1, _USUAL_SHARE) < _LEVEL
