"""A power study as a heat map."""

import numpy as np

from zetastein.plotting import style
from zetastein.plotting.style import Axes
from zetastein.power.result import PowerResult
from zetastein.sample.parameters import check_instance


def plot_power(study: PowerResult, ax: "Axes | None" = None) -> Axes:
    """Rejections in percent, with a row for each alternative and a column for each test."""
    percent = 100 * check_instance("study", study, PowerResult, "power_study(…)").power
    rows, columns = percent.shape
    if ax is None:
        size = (3.5 + 0.55 * columns, 1.8 + 0.28 * rows)
        ax = style.pyplot().subplots(figsize=size, layout="constrained")[1]
    image = ax.imshow(percent, cmap="Blues", vmin=0, vmax=100, aspect="auto")
    for (row, column), cell in np.ndenumerate(percent):
        colour = "white" if cell > 55 else "black"
        ax.text(column, row, f"{cell:.0f}", ha="center", va="center", color=colour, fontsize=8)
    ax.set_xticks(range(columns), map(style.plain, study.tests), rotation=45, ha="right")
    ax.set_yticks(range(rows), map(style.plain, study.alternatives))
    ax.set_title(f"n = {study.n:,}, level {100 * study.significance:g}%")
    ax.figure.colorbar(image, ax=ax, label="rejections (%)")
    return ax
