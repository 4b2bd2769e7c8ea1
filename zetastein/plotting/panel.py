"""The plots that bear on one result, side by side."""

from collections.abc import Callable
from typing import TYPE_CHECKING, Any

from zetastein.estimators.description import name_of_distribution
from zetastein.plotting import style
from zetastein.plotting.fit import plot_counts, plot_fit, plot_scan
from zetastein.plotting.null import plot_null, plot_process, stein_component
from zetastein.plotting.style import Fitted
from zetastein.resampling.outcome import Tested
from zetastein.wording.numbers import p_equals

if TYPE_CHECKING:
    from matplotlib.figure import Figure


def plot_panel(fitted: Fitted) -> "Figure":
    """A new figure with every plot that applies to a fitted test or estimator.

    Parameters
    ----------
    fitted : Estimator or GoodnessOfFitTest

    Returns
    -------
    matplotlib.figure.Figure

    Notes
    -----
    Each band holds 95% of samples at each point, so a true distribution leaves it somewhere more
    often than one time in twenty.

    References
    ----------
    Clauset, Shalizi and Newman (2009), Power-law distributions in empirical data.

    Examples
    --------
    >>> import zetastein as zs
    >>> x = zs.Zeta(2).rvs(500, random_state=0)
    >>> figure = zs.plotting.plot_panel(zs.MLE().fit(x))
    """
    plots: list[Callable[..., Any]] = [plot_fit, plot_counts]
    if style.fit_in(fitted).support.searches_lower:
        plots.append(plot_scan)
    result = fitted.get_outcome() if isinstance(fitted, Tested) else None
    if result:
        plots += [plot_process, plot_null] if stein_component(result) else [plot_null]
    first = len(plots) if len(plots) < 4 else len(plots) - 2
    rows = [row for row in (plots[:first], plots[first:]) if row]
    figure = style.pyplot().figure(figsize=(4.6 * first, 4.1 * len(rows)), layout="constrained")
    # The plots of a shorter row grow to fill it.
    for row, cell in zip(rows, figure.add_gridspec(len(rows), 1), strict=True):
        for plot, place in zip(row, cell.subgridspec(1, len(row)), strict=True):
            plot(fitted, figure.add_subplot(place))
    if result:
        verdict = (
            ", rejected but not confirmed"
            if result.confirmation is not None and not result.confirmed
            else ""
        )
        pvalue = p_equals(result.pvalue, 2, result.pvalue_is_bound)
        figure.suptitle(
            style.plain(
                f"{result.title} of a {name_of_distribution(result.fit)}: {pvalue}{verdict}"
            )
        )
    return figure
