"""The plots that bear on one result, side by side."""

from collections.abc import Callable
from typing import TYPE_CHECKING, Any

from zetastein.gof.base import GoodnessOfFitTest
from zetastein.plotting import style
from zetastein.plotting.fit import plot_counts, plot_fit, plot_scan
from zetastein.plotting.null import plot_null, plot_process, stein_part
from zetastein.plotting.style import Fitted

if TYPE_CHECKING:
    from matplotlib.figure import Figure


def plot_panel(fitted: Fitted) -> "Figure":
    """A new figure with every plot that applies to a fitted test or estimator."""
    plots: list[Callable[..., Any]] = [plot_fit, plot_counts]
    if style.estimator_of(fitted)._fitted_support.searches_lower:
        plots.append(plot_scan)
    if isinstance(fitted, GoodnessOfFitTest):
        plots += [plot_process, plot_null] if stein_part(fitted) else [plot_null]
    columns = 2 if len(plots) in (2, 4) else 3
    rows = -(-len(plots) // columns)
    figure = style.pyplot().figure(figsize=(4.6 * columns, 3.7 * rows), layout="constrained")
    for place, plot in enumerate(plots, 1):
        plot(fitted, figure.add_subplot(rows, columns, place))
    if isinstance(fitted, GoodnessOfFitTest):
        figure.suptitle(style.plain(f"{fitted._record['title']}: p = {fitted.pvalue_:.2g}"))
    return figure
