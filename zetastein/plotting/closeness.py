"""A sample's bins beside a Zeta distribution, and the range in which they are close."""

import math
from typing import TYPE_CHECKING

import numpy as np

from zetastein._typing import Array
from zetastein.estimators.closeness import BinTotals, Run
from zetastein.plotting import style
from zetastein.plotting.style import BAND, DATA, LEFT_OUT, MODEL

if TYPE_CHECKING:
    from matplotlib.figure import Figure

# The ratios are shown up to this power of the factor, or of 1.5 if that is more.
_REACH = 3.5


def closeness_figure(totals: BinTotals, factor: float) -> "Figure":
    found = totals.longest_run(factor)
    run = found or _nearest(totals)
    bins = np.arange(totals.counts.size)
    shown = np.flatnonzero(totals.counts) if totals.counts.any() else bins
    edges = np.array(totals.edges, dtype=float)
    middles, widths = np.sqrt(edges[:-1] * (edges[1:] - 1)), np.diff(edges)
    distribution = np.exp(_log_distribution(totals, run, centre_limits=bool(found)))
    observed = np.array([totals.counts / totals.n, *np.exp(totals.log_limits)])
    inside = (run.first <= bins) & (bins < run.stop) | (found is None)

    figure, (above, below) = style.pyplot().subplots(
        2, 1, figsize=(6.4, 6), sharex=True, height_ratios=(3, 2), layout="constrained"
    )
    reach, sure = max(factor, 1.5) ** _REACH, f"{100 * totals.confidence:g}%"
    for chosen, colour, label in (
        (shown[inside[shown]], DATA, f"bins, with joint {sure} intervals"),
        (shown[~inside[shown]], LEFT_OUT, "outside the range"),
    ):
        if chosen.size:
            x, ratios = middles[chosen], (observed / distribution)[:, chosen]
            _points(above, x, (observed / widths)[:, chosen], colour, label)
            _points(below, x, ratios, colour, None)
            for marker, beyond, end in (
                ("^", ratios[0] > reach, reach),
                ("v", ratios[0] < 1 / reach, 1 / reach),
            ):
                below.plot(
                    x[beyond], np.full(beyond.sum(), end), marker, color=colour, clip_on=False
                )

    span, heights = slice(shown[0], shown[-1] + 1), (observed[0] / widths)[shown]
    above.plot(
        middles[span],
        (distribution / widths)[span],
        color=MODEL,
        label=f"Zeta distribution, s = {run.s:.4g}",
    )
    below.axhline(1, color=MODEL)
    below.axhspan(1 / factor, factor, **BAND)
    above.fill_between([], [], label=f"within a factor {factor:g}", **BAND)
    title = f"No range within a factor {factor:g} of a Zeta distribution can be shown"
    if found:
        lower, upper = totals.edges[run.first], totals.edges[run.stop] - 1
        title = f"Within a factor {factor:g} of a Zeta distribution from {lower:,} to {upper:,}"
        for ax in (above, below):
            ax.axvspan(lower / 1.12, upper, color=DATA, alpha=0.08, linewidth=0)
    style.log_axis(below.xaxis, 0.7 * edges[shown[0]], 1.2 * edges[shown[-1] + 1])
    style.log_axis(above.yaxis, max(heights.min(), 1e-30) / 5, max(heights.max(), 1e-30) * 4)
    style.log_axis(below.yaxis, 1 / reach, reach)
    style.finish(style.axes(above, ylabel="share of observations per value"), title)
    style.axes(below, xlabel="value", ylabel="observed / Zeta distribution")
    return figure


def _nearest(totals: BinTotals) -> Run:
    """With no range, the distribution that the whole sample contradicts least."""
    first, stop = totals.span
    return Run(first, stop, float(totals.limit(np.array([first]), stop - first, False)[1][0]))


def _log_distribution(totals: BinTotals, run: Run, centre_limits: bool) -> Array:
    """Scaled so that the run's intervals lie evenly about it, or else so that their totals
    agree."""
    bins, own = np.arange(totals.counts.size), slice(run.first, run.stop)
    sums = totals.log_sums(bins[None, :], np.array([run.s]), np.array([run.first]))[0]
    low, high = totals.log_limits[:, own] - sums[own]
    total = math.log(max(totals.counts[own].sum(), 1) / totals.n) - np.logaddexp.reduce(sums[own])
    return np.clip(sums + ((low.min() + high.max()) / 2 if centre_limits else total), -600, 600)


def _points(ax: style.Axes, x: Array, rows: Array, colour: str, label: str | None) -> None:
    """`rows` has the values and their two limits."""
    errors = np.abs(rows[1:] - rows[0])
    ax.errorbar(x, rows[0], errors, fmt="o", color=colour, markersize=4, elinewidth=1, label=label)
