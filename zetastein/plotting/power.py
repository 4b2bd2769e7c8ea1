"""A power study as a heat map."""

from typing import Any

import numpy as np

from zetastein.exceptions import InputError
from zetastein.plotting import style
from zetastein.plotting.style import Axes


def plot_power(study: Any, ax: "Axes | None" = None) -> Axes:
    """Rejections in percent, with a row for each alternative and a column for each test.

    Parameters
    ----------
    study : PowerResult
        From `power_study`.
    ax : matplotlib.axes.Axes, optional
        None means a new figure.

    Returns
    -------
    matplotlib.axes.Axes

    Notes
    -----
    Each cell is 100 times `study.power`, rounded to a whole number.

    References
    ----------
    Ebner and Hlubinka (2025), A goodness-of-fit test for the Zeta distribution with unknown
    parameter.

    Examples
    --------
    >>> import zetastein as zs
    >>> others = {"Geom": zs.alternatives.Geom(3)}
    >>> ax = zs.plotting.plot_power(zs.power_study({"KS": zs.KSTest()}, others, random_state=0))
    """
    if not hasattr(study, "power"):
        raise InputError(f"study must be the result of power_study(…); got {study!r}.")
    percent = 100 * study.power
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
