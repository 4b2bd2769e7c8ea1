"""The sample beside its fitted distribution."""

import itertools
from collections.abc import Mapping

import numpy as np
import scipy

from zetastein._typing import Array
from zetastein.estimators.fit import Fit
from zetastein.exceptions import InputError
from zetastein.plotting import style
from zetastein.plotting.style import BAND, BAND_ENDS, DATA, LEFT_OUT, MODEL, Axes, Fitted
from zetastein.sample.checks import LARGEST_VALUE
from zetastein.sample.table import Batch, FrequencyTable
from zetastein.wording.numbers import named_figures

_MOST_BINS = 16


def plot_fit(fitted: Fitted, ax: "Axes | None" = None) -> Axes:
    """The share of observations that reach each value, on log–log axes.

    Parameters
    ----------
    fitted : Estimator or GoodnessOfFitTest
    ax : matplotlib.axes.Axes, optional
        None means a new figure.

    Returns
    -------
    matplotlib.axes.Axes

    Notes
    -----
    At each value k the band holds 95% of samples from the fitted distribution. Their count is
    binomial with the probability P(X ≥ k), so the band is exact; a design effect widens it. Bins
    are shown at their starts. Zeros have no place on these axes, but count in the shares if they
    were fitted.

    References
    ----------
    Clauset, Shalizi and Newman (2009), Power-law distributions in empirical data.

    Examples
    --------
    >>> import zetastein as zs
    >>> x = zs.Zeta(2).rvs(500, random_state=0)
    >>> ax = zs.plotting.plot_fit(zs.MLE().fit(x))
    """
    fit = style.fit_in(fitted)
    kind = "fixed" if fit.tags.fixed else "fit"
    leading = named_figures({name: fit.params[name] for name in fit.family.leading})
    return style.finish(draw_fit(fit, ax, f"{kind}, {leading}"), f"Data and {fit.family.title}")


def draw_fit(fit: Fit, ax: "Axes | None", name: str, outside: str = "left out") -> Axes:
    """The data, the distribution under this `name`, and its band. The title and legend are the
    caller's."""
    ax = style.axes(ax, xlabel="value k", ylabel="share of values ≥ k")
    distribution, table, n = fit.distribution, _counted(fit), fit.tail.n
    shares = Batch.of(table).at_least / table.n
    inside, shown = np.isin(table.values, fit.tail.values), table.values > 0
    data, size, floor = "data", 5, 0.4 / table.n
    if table.bins is not None:
        data, size, floor = "starts of bins", 9, 0.4 * shares[-1]
    for chosen, colour, label in ((inside & shown, DATA, data), (~inside, LEFT_OUT, outside)):
        if chosen.any():
            many = bool(chosen.sum() > 2000)
            points = table.values[chosen], shares[chosen]
            ax.plot(*points, ".", color=colour, label=label, markersize=size, rasterized=many)

    last, k = max(float(table.values[-1]), distribution.xmin + 1.0), _along_the_tail(fit)
    reaching = distribution.sf(k - 1)
    starts = _bin_starts(fit)[1:] or [max(distribution.xmin, 1)]
    effects = [fit.tail.effect(1.0 * (fit.tail.values >= start)).size for start in starts]
    along = np.interp(np.log(k), np.log(np.array(starts, float)), effects)
    low, high = _as_share(fit, _binomial_range(n, reaching, along))
    ax.plot(k, np.maximum(_as_share(fit, n * reaching), floor / 10), color=MODEL, label=name)
    ax.fill_between(k, np.maximum(low, floor), np.maximum(high, floor), label="95% band", **BAND)
    for end, value in (("xmin", distribution.xmin), ("xmax", distribution.xmax)):
        if value and (value > 1 or fit.support.searches_lower):
            ax.axvline(value, label=f"{end} = {value:,}", **style.guide())
    style.log_axis(ax.xaxis, 0.8 * max(min(table.values[0], distribution.xmin), 1), 1.7 * last)
    style.log_axis(ax.yaxis, floor, 1.5)
    return ax


def draw_rivals(ax: Axes, rivals: Mapping[str, Fit]) -> None:
    """On axes that `draw_fit` has set. Each has its own dashes, so that print needs no colour."""
    floor = ax.get_ylim()[0] / 10
    for (name, rival), line in zip(rivals.items(), itertools.cycle(style.RIVALS)):
        k = _along_the_tail(rival)
        shares = _as_share(rival, rival.tail.n * rival.distribution.sf(k - 1))
        ax.plot(k, np.maximum(shares, floor), linewidth=1.1, label=name, **line)


def _along_the_tail(fit: Fit) -> Array:
    """Whole numbers, evenly spaced on a logarithmic axis, to a little past the largest value."""
    distribution = fit.distribution
    last = max(float(fit.table.values[-1]), distribution.xmin + 1.0)
    return np.unique(
        np.round(
            np.geomspace(
                max(distribution.xmin, 1),
                max(min(1.5 * last, float(distribution.support()[1])), 1),
                400,
            )
        )
    )


def _counted(fit: Fit) -> FrequencyTable:
    """The observations of which the plot shows shares: zeros too, if they were fitted."""
    return fit.table.between(min(fit.distribution.xmin, 1))


def _as_share(fit: Fit, reaching: Array) -> Array:
    """From counts within the support that reach a value. Those above xmax reach it too."""
    table = _counted(fit)
    beyond = table.n - table.between(0, fit.distribution.xmax).n
    return (reaching + beyond) / table.n


def plot_counts(fitted: Fitted, ax: "Axes | None" = None) -> Axes:
    """Observed against expected counts, in widening ranges or in the data's own bins.

    Parameters
    ----------
    fitted : Estimator or GoodnessOfFitTest
    ax : matplotlib.axes.Axes, optional
        None means a new figure.

    Returns
    -------
    matplotlib.axes.Axes

    Notes
    -----
    A range with the probability P expects n P observations, and its line holds 95% of the binomial
    distribution of that count. More than 16 bins are merged.

    References
    ----------
    Newman (2005), Power laws, Pareto distributions and Zipf's law, on logarithmic bins.

    Examples
    --------
    >>> import zetastein as zs
    >>> x = zs.Zeta(2).rvs(500, random_state=0)
    >>> ax = zs.plotting.plot_counts(zs.MLE().fit(x))
    """
    fit = style.fit_in(fitted)
    ax = style.axes(ax, xlabel="values", ylabel="observations")
    distribution, starts, tail = fit.distribution, _bin_starts(fit), fit.tail
    bins = np.searchsorted(starts, tail.values, side="right") - 1
    observed = np.bincount(bins, tail.counts, len(starts))
    probabilities = -np.diff(distribution.sf(np.array(starts) - 1), append=0).clip(max=0)
    effects = np.array([tail.effect(1.0 * (bins == at)).size for at in range(len(starts))])
    low, high = _binomial_range(tail.n, probabilities, effects)
    places, expected = np.arange(len(starts)), tail.n * probabilities
    ax.bar(places, observed, color=DATA, alpha=0.7, label="observed")
    ax.vlines(places, low, high, color=MODEL)
    ax.plot(places, expected, "o", color=MODEL, markersize=4, label="expected, 95% range")
    ends = [*(start - 1 for start in starts[1:]), distribution.xmax]
    labels = [_bin_label(start, end) for start, end in zip(starts, ends, strict=True)]
    ax.set_xticks(places, labels, rotation=55, ha="right", rotation_mode="anchor", fontsize=8)
    largest = max(observed.max(), high.max())
    if largest > 30:
        ax.set_yscale("symlog", linthresh=1, linscale=0.4)
    ax.set_ylim(0, 2 * largest if largest > 30 else 1.1 * largest)
    return style.finish(ax, "Observed and expected")


def plot_scan(fitted: Fitted, ax: "Axes | None" = None) -> Axes:
    """The KS distance of every candidate of a searched xmin.

    Parameters
    ----------
    fitted : Estimator or GoodnessOfFitTest
    ax : matplotlib.axes.Axes, optional
        None means a new figure.

    Returns
    -------
    matplotlib.axes.Axes

    Notes
    -----
    The distance is the largest gap between F_n and F on the candidate's tail. The least one wins.

    References
    ----------
    Clauset, Shalizi and Newman (2009), Power-law distributions in empirical data.

    Examples
    --------
    >>> import zetastein as zs
    >>> x = zs.Zeta(2).rvs(500, random_state=0)
    >>> ax = zs.plotting.plot_scan(zs.MLE(xmin="auto").fit(x))
    """
    fit = style.fit_in(fitted)
    if not fit.support.searches_lower:
        raise InputError("There is no scan to plot. Fit with xmin='auto'.")
    ax = style.axes(ax, xlabel="candidate xmin", ylabel="KS distance")
    candidates, distances, xmin = fit.scan["xmin"], fit.scan["distance"], fit.distribution.xmin
    ax.plot(candidates, distances, ".-", color=DATA, markersize=4, linewidth=0.7)
    ax.axvline(xmin, label=f"xmin = {xmin:,}", **style.guide())
    shown = np.append(candidates, xmin)
    style.log_axis(ax.xaxis, 0.8 * max(shown.min(), 1), 1.25 * max(shown.max(), 2))
    if distances.size and 0 < 10 * distances.min() < distances.max():
        style.log_axis(ax.yaxis, 0.7 * distances.min(), 1.4 * distances.max())
    return style.finish(ax, "Threshold search")


def _binomial_range(n: int, probabilities: Array, effects: Array) -> Array:
    trials = np.rint(n / effects)
    return scipy.stats.binom.ppf(np.array(BAND_ENDS)[:, None], trials, probabilities) * (n / trials)


def _bin_starts(fit: Fit) -> list[int]:
    """Round values, about evenly spaced in their logarithm. The last bin has no end."""
    first, xmax = fit.distribution.xmin, fit.distribution.xmax
    if fit.table.bins is not None:
        starts = fit.table.bin_starts(first, xmax)
        if starts.size > _MOST_BINS:
            starts = starts[
                np.unique(np.geomspace(1, starts.size, _MOST_BINS).round()).astype(int) - 1
            ]
        return starts.tolist()
    last = xmax or LARGEST_VALUE
    end = min(int(fit.tail.values[-1]) + 1, last)
    if end - first < _MOST_BINS:
        return list(range(first, end + 1))
    digits = 2 + max(0, int(np.log10(end / (end - first) * 3)))
    spaced = np.geomspace(first or 0.5, float(end), _MOST_BINS)[1:]
    rounded = (round(float(f"{start:.{digits}g}")) for start in spaced)
    return sorted({first, *(start for start in rounded if first < start <= last)})


def _bin_label(start: int, end: int | None) -> str:
    def short(value: int) -> str:
        rounded = f"{value:.4g}".replace("e+0", "e").replace("e+", "e")
        return rounded if value >= 10**6 and float(rounded) in (value, value + wide) else f"{value}"

    # A wide bin may end in the round start of the next, which differs by one.
    wide = end is not None and end - start > 1000
    if end is None:
        return f"{short(start)}+"
    return short(start) if start == end else f"{short(start)}–{short(end)}"
