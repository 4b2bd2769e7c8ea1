"""Several samples' exponents beside the pooled one."""

import math
from typing import TYPE_CHECKING, Any

from zetastein.plotting import style
from zetastein.plotting.style import BAND, DATA, MODEL
from zetastein.wording.numbers import p_equals

if TYPE_CHECKING:
    from matplotlib.figure import Figure


def exponents_figure(
    samples: list[dict[str, Any]], pooled: float, interval: tuple[float, float], pvalue: float
) -> "Figure":
    # A sample's name may be a long path, which must leave room for the axes.
    longest = max(len(str(row["sample"])) for row in samples)
    size = 5.6 + 0.09 * longest, min(2.2 + 0.35 * len(samples), 40)
    figure, ax = style.pyplot().subplots(figsize=size, layout="constrained")
    names = []
    for place, row in enumerate(samples):
        finite = math.isfinite(row["s"])
        names.append(style.plain(row["sample"]) + (f" (s = {row['s']})" if not finite else ""))
        if finite:
            ax.plot([row["s_low"], row["s_high"]], [place, place], color=DATA)
    shown = [(row["s"], place) for place, row in enumerate(samples) if math.isfinite(row["s"])]
    ax.plot(
        [s for s, _ in shown],
        [y for _, y in shown],
        "o",
        color=DATA,
        label="s, 95% confidence interval",
    )
    if math.isfinite(pooled):
        ax.axvline(pooled, color=MODEL, label=f"pooled, s = {pooled:.4g}")
        ax.axvspan(*interval, label="its 95% confidence interval", **BAND)
    ax.set_yticks(range(len(samples)), names)
    ax.set(xlabel="exponent s", ylim=(len(samples) - 0.5, -0.5))
    style.finish(ax, f"Equal exponents: {p_equals(pvalue)}")
    return figure
