"""The tail that the tail exponent chose."""

import numpy as np

from zetastein._typing import Array
from zetastein.plotting import style
from zetastein.plotting.style import BAND, DATA, MODEL, Axes

# Larger exponents all mean a light tail, and are drawn at the top of the axes.
_STEEPEST = 7.0


def exponent_against_size(ax: Axes, rows: Array, confidence: float, verdict: str) -> None:
    """`rows` is (tails, 4): the size, s and its two limits. The first is the chosen tail."""
    style.axes(ax, xlabel="observations in the tail", ylabel="tail exponent s")
    # The smallest tails are all noise, and would squeeze the rest if the axes followed them.
    shown = rows[rows[:, 0] >= rows[0, 0] / 20, 1:]
    shown = np.minimum(np.nan_to_num(shown, nan=_STEEPEST), _STEEPEST)
    low, high = shown.min(), shown.max()
    margin = max((high - low) / 4, 0.02)
    top = high + margin

    size, s, least, most = rows[rows[:, 0].argsort()].T
    label = f"{100 * confidence:g}% confidence interval"
    ax.fill_between(size, np.minimum(least, top), np.minimum(most, top), label=label, **BAND)
    ax.plot(size, np.where(s < top, s, np.nan), ".-", color=MODEL, label="estimate")
    if (beyond := s >= top).any():
        ax.plot(size[beyond], np.full(beyond.sum(), top), "^", color=MODEL, clip_on=False)
    chosen = np.minimum(rows[0, 1:], top)
    ax.vlines(rows[0, 0], *chosen[1:], color=DATA, linewidth=2)
    ax.plot(
        rows[0, 0], chosen[0], "o", color=DATA, label=f"chosen: {rows[0, 0]:,.0f}", clip_on=False
    )
    ax.set_ylim(max(low - margin, 1), top)
    style.log_axis(ax.xaxis, 0.8 * size[0], 1.25 * size[-1])
    style.finish(ax, f"Tail exponent: {verdict}")
