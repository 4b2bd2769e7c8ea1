"""A summation rule for Lerch series, whose panels follow from the parameters."""

from typing import NamedTuple

import numpy as np

from zetastein._typing import Array
from zetastein.numerics import far, floats
from zetastein.numerics.quadrature import (
    DIRECT_TERMS,
    FAR_OUT,
    NEGLIGIBLE,
    NODES,
    WEIGHTS,
    end_terms,
)

# A cutoff further out than 1 / LEAST_RATE would lie among the values that are kept as logs.
LEAST_RATE = 1e-90

# Below this exponent a distribution with z < 1 can peak too sharply for a sum to pass as an
# integral.
LEAST_EXPONENT = -100.0

# The logarithm of the integrand may change by this much across a panel, and by 1 more for every
# `_LENIENCE` that it has already dropped.
_CHANGE, _LENIENCE = 4, 3
_WIDTH_AT_THE_CLIFF = 1.25
# Around a peak, a panel spans this many standard deviations.
_DEVIATIONS = 2


class Rule(NamedTuple):
    """Σ term(k) f(k) ≈ Σ masses × f(points) along axis 1, for any smooth f.

    `logs` and `offsets` place the points relative to the largest term, whose mass is 1.
    """

    points: Array
    logs: Array
    offsets: Array
    masses: Array


def largest_term(s: Array, rate: Array, shift: Array, lower: Array, upper: Array) -> Array:
    """Where (k + shift)^-s e^(-rate k) is largest in the range, to within one step."""
    with np.errstate(divide="ignore", invalid="ignore", over="ignore"):
        peak = np.where(s < 0, lower + np.rint(-s / np.abs(rate) - shift - lower), lower)
    return np.clip(peak, lower, upper)


def summation_rule(
    s: Array,
    rate: Array,
    shift: Array,
    lower: Array,
    upper: Array,
    direct: int = DIRECT_TERMS,
    widest: float = np.inf,
) -> Rule:
    """One rule a row, for the terms (k + shift)^-s e^(-rate k) with k from `lower` to `upper`.

    `widest` caps the panels, for an f that varies faster in log k than the terms do.
    """
    anchor = largest_term(s, rate, shift, lower, upper)
    base = anchor + shift
    end_points, end_weights, inset = end_terms(lower, upper, direct)
    end_logs = far.log_ratio(end_points, anchor[:, None], shift[:, None])
    end_offsets = end_points - anchor[:, None]
    end_masses = end_weights * np.exp(-s[:, None] * end_logs - rate[:, None] * end_offsets)

    start = far.log_ratio(lower + inset, anchor, shift)
    stop = np.where(inset > 0, far.log_ratio(upper - inset, anchor, shift), start)
    middles, widths = _panels(1 - s, rate * base, start, stop, widest)
    logs = (middles[:, :, None] + widths[:, :, None] * (NODES / 2)).reshape(s.size, -1)
    offsets = base[:, None] * np.expm1(np.minimum(logs, far.LOG_FAR))
    masses = ((base[:, None] * widths)[:, :, None] * (WEIGHTS / 2)).reshape(s.size, -1)
    masses *= np.exp((1 - s[:, None]) * logs - rate[:, None] * offsets)
    points = np.maximum(anchor[:, None] + offsets, lower[:, None])
    if points.max(initial=0) > far.FAR:
        points = np.where(points > far.FAR, far.from_log(logs + far.log(base)[:, None]), points)
    return Rule(
        np.hstack([end_points, points]),
        np.hstack([end_logs, logs]),
        np.hstack([end_offsets, offsets]),
        np.hstack([end_masses, masses]),
    )


def _panels(
    power: Array, cliff: Array, start: Array, stop: Array, widest: float
) -> tuple[Array, Array]:
    """Middles and widths (rows, panels) for exp(power y - cliff e^y), laid outward from its peak.

    The *pull*, cliff e^y, is both the slope and the curvature that the cutoff adds to the
    logarithm of the integrand. Each width is the least of three limits, which keep eight Gauss
    nodes exact to rounding error. The integrand is log-concave, so it falls ever faster, and the
    panels end.
    """
    with np.errstate(divide="ignore", invalid="ignore"):
        log_cliff = np.log(cliff)
        peak = np.clip(np.where(power > 0, np.log(power) - log_cliff, start), start, stop)
    # Where the distribution has moments, the rule also serves f(k) = k and k².
    growth = np.where((cliff > 0) | np.isfinite(stop), 2.0, 0.0)
    pull_at_peak = np.exp(log_cliff + peak)
    middles, widths = [peak], [np.zeros(peak.size)]
    for direction, limit, climb in ((1, stop, power + growth), (-1, start, power)):
        y = peak
        while True:
            log_pull, gone = log_cliff + y, y - peak
            pull = np.exp(log_pull)
            # Far beyond a cutoff the pull is huge, and its plain difference would stay 0 for ever.
            near = pull_at_peak * np.expm1(np.minimum(gone, 1))
            drop = np.where(gone < 1, near, pull - pull_at_peak) - climb * gone
            room = np.where(drop < NEGLIGIBLE, np.maximum(direction * (limit - y), 0), 0)
            if not room.any():
                break
            by_slope = (_CHANGE + growth + np.maximum(drop, 0) / _LENIENCE) / (
                np.abs(power - pull) + growth
            )
            # A panel goes at most half way to the cliff, where the pull reaches 1.
            by_cliff = np.maximum(_WIDTH_AT_THE_CLIFF, log_pull / -2)
            by_curvature = _DEVIATIONS / np.sqrt(pull + floats.TINY)
            width = np.minimum(np.minimum(by_slope, by_cliff), np.minimum(by_curvature, room))
            if widest < np.inf:
                width = np.minimum(width, np.where(y < FAR_OUT, widest, np.inf))
            step = direction * width
            middles.append(y + step / 2)
            widths.append(width)
            y = np.where((width == room) & (room > 0), limit, y + step)
    skip = min(1, len(middles) - 1)
    return np.array(middles[skip:]).T, np.array(widths[skip:]).T
