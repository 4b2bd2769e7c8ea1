"""A tail profile: the exponent and the p-value against the threshold."""

from collections.abc import Callable, Sequence
from typing import TYPE_CHECKING, Any

import numpy as np

from zetastein._typing import Array
from zetastein.plotting import style
from zetastein.plotting.style import BAND, DATA, MODEL

if TYPE_CHECKING:
    from matplotlib.figure import Figure


def profile_figure(
    results: dict[str, Array],
    parameters: Sequence[str],
    level: float,
    lowest: int,
    title: str,
    beside: Callable[[style.Axes], Any] | None,
) -> "Figure":
    columns = len(parameters) + (2 if beside else 1)
    figure, axes = style.pyplot().subplots(
        1, columns, figsize=(4.6 * columns, 4), layout="constrained"
    )
    if beside:
        beside(axes[0])
        axes = axes[1:]
    xmin, pvalues, rejected, right = results["xmin"], results["pvalue"], results["reject"], axes[-1]
    # Bounds far below this would squeeze the rest of the picture.
    floor = min(1e-6, level / 100)
    rejections = f"rejected (smaller p at {floor:g})" if pvalues.min() < floor else "rejected"
    pvalues = np.maximum(pvalues, floor)
    for name, ax in zip(parameters, axes, strict=False):
        low, high = results[f"{name}_low"], results[f"{name}_high"]
        finite = np.isfinite(low) & np.isfinite(high)
        ax.fill_between(xmin[finite], low[finite], high[finite], label="95% CI", **BAND)
        ax.vlines(xmin[finite], low[finite], high[finite], color=MODEL, linewidth=0.6)
        ax.plot(xmin[finite], results[name][finite], ".-", color=MODEL, label=name)
    for chosen, marker, label in ((rejected, "x", rejections), (~rejected, "o", "not rejected")):
        if chosen.any():
            right.plot(xmin[chosen], pvalues[chosen], marker, color=DATA, label=label)
    right.axhline(level, color=MODEL, linewidth=1, label=f"level {level:g}")
    style.log_axis(right.yaxis, 0.5 * min(pvalues.min(), level), 1.5)
    for ax, label in zip(axes, (*parameters, "p-value"), strict=True):
        name = {"s": "Exponent of an exact power law", "p-value": "Test"}.get(label, "Parameter")
        ax.axvline(lowest, label=f"no tail begins below {lowest:,}", **style.guide())
        style.log_axis(ax.xaxis, 0.8 * xmin[0], 1.25 * max(xmin[-1], lowest, 2))
        style.finish(style.axes(ax, xlabel="threshold xmin", ylabel=label), name)
    figure.suptitle(style.plain(f"Tail profile: {title}"))
    return figure
