"""Plots of fits, tests and power studies. They need matplotlib (the `plot` extra).

Each draws on `ax`, or on a new figure, and returns the axes.
"""

from zetastein.plotting.fit import plot_counts, plot_fit, plot_scan
from zetastein.plotting.null import plot_null, plot_process
from zetastein.plotting.panel import plot_panel
from zetastein.plotting.power import plot_power
from zetastein.plotting.rare_values import plot_ranks, plot_return_levels

__all__ = [
    "plot_counts",
    "plot_fit",
    "plot_null",
    "plot_panel",
    "plot_power",
    "plot_process",
    "plot_ranks",
    "plot_return_levels",
    "plot_scan",
]
