"""Sums of k^-s log^j k over any range, by the Euler–Maclaurin formula.

scipy's Hurwitz zeta has no derivatives, needs s > 1 and an endless range, and underflows for
steep distributions. The sums here are relative to their largest term, so they cannot.

The formula gives a sum from x on as an integral, half the first term, and corrections. The m-th
correction is about ((|s| + 2m) / (2π x))² of the one before. So they shrink fast from
x = 12 + 2 |s| on, and a sum that starts earlier adds its first terms one by one.
"""

import math

import numpy as np
from scipy import special

from zetastein._typing import Array
from zetastein.numerics import far

# With these the truncation error stays below about 1e-13 of the sum, for every s.
_DIRECT_TERMS = 12
_BERNOULLI = [float(special.bernoulli(12)[k]) / math.factorial(k) for k in range(2, 13, 2)]
# Stands for |s - 1| at s = 1. Its fifth power, which the integrals divide by, is still a float.
LEAST_DECAY = 1e-30
# A point below this share of |s| has no weight, and is moved there to keep its powers finite.
_WEIGHTLESS = 1e-20


def power_sums(s: Array, start: Array, span: Array, order: int = 0) -> Array:
    """Σ (x/A)^-s log(x/A)^j over x = start, start + 1, …, start + span, for j = 0 … order.

    The arguments are 1-D and of one length; the result has a row for each j. The anchor A is
    the x of the largest term: `start` if s ≥ 0, otherwise `start + span`. Either every span is
    infinite, which needs s > 1, or none is.
    """
    direct = np.flatnonzero(start < first_smooth(s))
    skipped = np.zeros(s.size)
    skipped[direct] = _DIRECT_TERMS
    if s.size and np.isfinite(span[0]):
        return _bounded_sums(s, start, span, order, direct, skipped)
    x = start + skipped  # where the formula takes over
    sums = _corrections(s, x, order)
    sums[0] += 0.5
    # ∫ (t/x)^-s log(t/x)^j dt from x on is x j! / (s - 1)^(j + 1).
    integral = x
    for j in range(order + 1):
        integral = integral * max(j, 1) / (s - 1)
        sums[j] += integral
    if direct.size:
        s, start = s[direct], start[direct]
        least, largest = start.min(), start.max()
        steps = np.arange(1, _DIRECT_TERMS + 1)[:, None] / (start if least < largest else least)
        # log is faster than log1p, and as good for steps this large. (terms, sums)
        logs = np.log(1 + steps) if largest < far.SMALL else np.log1p(steps)
        moved = _move_origin(sums.take(direct, axis=1), s, logs[-1]) + _add_terms(
            s, logs[:-1], None, order
        )
        moved[0] += 1
        sums[:, direct] = moved
    return sums


def first_smooth(s: Array) -> Array:
    """A sum that starts here or later needs no terms added one by one."""
    return _DIRECT_TERMS + 2 * np.abs(s)


def _bounded_sums(
    s: Array, start: Array, span: Array, order: int, direct: Array, skipped: Array
) -> Array:
    """As `power_sums`. A rising distribution has its large terms at the top, and adds those singly
    too."""

    def logs(above_start: Array, below_end: Array, at: Array | slice) -> Array:
        from_end = -np.log1p(below_end / (start[at] + above_start))
        return np.where(s[at] < 0, from_end, np.log1p(above_start / start[at]))

    sums = np.zeros((order + 1, s.size))
    steps = np.arange(_DIRECT_TERMS)[:, None]
    near = np.minimum(steps, span[direct])
    sums[:, direct] = _add_terms(
        s[direct], logs(near, span[direct] - near, direct), steps <= span[direct], order
    )
    top = direct[s[direct] < 0]
    near = np.minimum(steps, span[top])
    sums[:, top] += _add_terms(
        s[top], logs(span[top] - near, near, top), steps <= span[top] - _DIRECT_TERMS, order
    )
    skipped_top = np.where(s < 0, skipped, 0)

    rest = np.flatnonzero(span >= skipped + skipped_top)
    low, high, width, exponent = skipped[rest], skipped_top[rest], span[rest], s[rest]
    x_low, x_high = start[rest] + low, start[rest] + (width - high)
    at_low, at_high = _corrections(exponent, x_low, order), -_corrections(exponent, x_high, order)
    at_low[0] += 0.5
    at_high[0] += 0.5
    # The integral is expanded about the end that carries its mass.
    length = np.log1p((width - low - high) / x_low)
    decay = np.maximum(np.abs(exponent - 1), LEAST_DECAY)
    for j in range(order + 1):
        share = special.gammainc(j + 1, decay * length) if j else -np.expm1(-decay * length)
        integral = math.factorial(j) * share / decay ** (j + 1)
        at_low[j] += np.where(exponent > 1, x_low * integral, 0)
        at_high[j] += np.where(exponent > 1, 0, (-1) ** j * x_high * integral)
    sums[:, rest] += _move_origin(at_low, exponent, logs(low, width - low, rest))
    sums[:, rest] += _move_origin(at_high, exponent, logs(width - high, high, rest))
    return sums


def _corrections(s: Array, x: Array, order: int) -> Array:
    """Σ B_2m / (2m)! · s (s + 1) … (s + 2m - 2) / x^(2m - 1), and its derivatives in -s."""
    inverse = 1 / np.maximum(x, _WEIGHTLESS * np.abs(s))
    if not order:
        return _correction(s, inverse)[None, :]
    # Horner's rule, on a value and its derivatives together: (order + 1, sums).
    jet = np.zeros((order + 1, s.size))
    lowering = np.arange(1, order + 1)[:, None] * inverse
    value, lower_orders, higher_orders = jet[0], jet[:-1], jet[1:]
    for k in range(2 * len(_BERNOULLI) - 2, -1, -1):
        if k % 2 == 0:
            value += _BERNOULLI[k // 2]
        carried = lowering * lower_orders
        jet *= (s + k) * inverse
        higher_orders -= carried
    return jet


def _correction(s: Array, inverse: Array) -> Array:
    """The same sum with no derivatives, in place, since most time is spent here."""
    factor = (s + (2 * len(_BERNOULLI) - 2)) * inverse
    value = _BERNOULLI[-1] * factor
    for coefficient in _BERNOULLI[-2::-1]:
        factor -= inverse
        value *= factor
        value += coefficient
        factor -= inverse
        value *= factor
    return value


def _move_origin(sums: Array, s: Array, log_point: Array) -> Array:
    """Turn sums (order + 1, sums) relative to a point into sums relative to the anchor.

    The loop is the binomial theorem for (log + log_point)^j, by Pascal's triangle.
    """
    for lowest in range(len(sums) - 1):
        sums[lowest + 1 :] += log_point * sums[lowest:-1]
    return sums * np.exp(-s * log_point)


def _add_terms(s: Array, logs: Array, present: Array | None, order: int) -> Array:
    """Σ e^(-s log) log^j, of shape (order + 1, sums), over the `logs` (terms, sums) that are
    present."""
    terms = np.exp(-s * logs)
    if present is not None:
        terms *= present
    sums = [terms.sum(axis=0)]
    for _ in range(order):
        terms *= logs
        sums.append(terms.sum(axis=0))
    return np.array(sums)
