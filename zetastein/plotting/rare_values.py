"""The largest values of a sample beside its model: by their ranks, and by their periods."""

from typing import Any

import numpy as np

from zetastein.exceptions import InputError
from zetastein.plotting import style
from zetastein.plotting.style import BAND, DATA, MODEL, Axes
from zetastein.sample.checks import LARGEST_VALUE
from zetastein.sample.table import Batch

# So many ranks and periods, evenly spaced on a logarithmic axis, make a smooth curve.
_RANKS, _PERIODS = 300, 60
# The return levels are drawn up to so many times the sample's size.
_REACH = 100


def plot_ranks(fitted: Any, ax: "Axes | None" = None) -> Axes:
    """Zipf's plot: each count against its rank, with the fitted curve.

    Parameters
    ----------
    fitted : TailExponent, Estimator or GoodnessOfFitTest
    ax : matplotlib.axes.Axes, optional
        None means a new figure.

    Returns
    -------
    matplotlib.axes.Axes

    Notes
    -----
    The curve gives each value k the rank n P(X ≥ k). A tail exponent s shows as the slope
    -1 / (s - 1) at the left. Tied counts are drawn over all their ranks, and bins at their starts.

    Examples
    --------
    >>> import zetastein as zs
    >>> x = zs.Zeta(2).rvs(500, random_state=0)
    >>> ax = zs.plotting.plot_ranks(zs.TailExponent().fit(x))
    """
    fit = style.fit_in(fitted)
    ax = style.axes(ax, xlabel="rank", ylabel="count")
    table, model = fit.table.between(1), fit.distribution
    last_ranks = Batch.of(table).at_least[::-1]
    ranks = np.unique(np.geomspace(1, table.n, _RANKS).round())
    if table.grouped:
        ranks = last_ranks
    ax.plot(
        ranks, table.values[::-1][last_ranks.searchsorted(ranks)], ".", color=DATA, label="data"
    )
    highest = max(float(model.isf(0.5 / fit.tail.n)), model.xmin, 1)
    k = np.unique(np.geomspace(max(model.xmin, 1), min(highest, LARGEST_VALUE), _RANKS).round())
    above = table.n - table.between(1, model.xmax).n
    ax.plot(above + fit.tail.n * model.sf(k - 1), k, color=MODEL, label=fit.family.title)
    style.log_axis(ax.xaxis, 0.8, 1.3 * table.n)
    style.log_axis(ax.yaxis, 0.8 * table.values[0], 2 * float(table.values[-1]))
    return style.finish(ax, "Rank and frequency")


def plot_return_levels(tail: Any, ax: "Axes | None" = None) -> Axes:
    """The value that one observation in so many reaches, with its confidence band and the data.

    Parameters
    ----------
    tail : TailExponent
    ax : matplotlib.axes.Axes, optional
        None means a new figure.

    Returns
    -------
    matplotlib.axes.Axes

    Notes
    -----
    A value that m of n observations reach is drawn at the period n / m. Zeros count in n, and have
    no place on these axes. An unbounded band runs off the top.

    References
    ----------
    Coles (2001), An Introduction to Statistical Modeling of Extreme Values, chapter 4.

    Examples
    --------
    >>> import zetastein as zs
    >>> x = zs.Zeta(2).rvs(500, random_state=0)
    >>> ax = zs.plotting.plot_return_levels(zs.TailExponent().fit(x))
    """
    if not hasattr(tail, "get_predictor"):
        raise InputError(f"Give a fitted TailExponent; got {tail!r}.")
    predictor = tail.get_predictor()
    ax = style.axes(ax, xlabel="period: one observation in", ylabel="value reached")
    n, table = predictor.table.n, predictor.table.between(1)
    summary = tail.summarise_predictions(period=np.geomspace(n / table.n, _REACH * n, _PERIODS))
    rows = {
        key: np.array([row[key] for row in summary.predictions], float)
        for key in summary.predictions[0]
    }
    periods, largest = rows["once_in"], float(table.values[-1])
    top = (
        3 * max(rows["estimate"].max(), largest)
        if np.isinf(rows["high"][-1])
        else 1.5 * rows["high"][-1]
    )
    top = min(top, 1e3 * max(rows["estimate"].max(), largest), 1e100)
    band = np.clip([rows["low"], rows["high"]], 0.5, top)
    ax.plot(n / Batch.of(table).at_least, table.values, ".", color=DATA, label="data", zorder=3)
    ax.plot(periods, rows["estimate"], color=MODEL, label="estimate")
    ax.fill_between(periods, *band, label=f"{100 * summary.confidence:g}% band", **BAND)
    for name, line in zip(
        ("lognormal", "cutoff") if summary.model else (), style.RIVALS, strict=False
    ):
        ax.plot(periods, rows[name], linewidth=1.1, label=name, **line)
    ax.axvline(n, label="sample size", **style.guide())
    style.log_axis(ax.xaxis, 0.8 * periods[0], periods[-1])
    style.log_axis(ax.yaxis, 0.8 * table.values[0], top)
    return style.finish(ax, "Return levels")
