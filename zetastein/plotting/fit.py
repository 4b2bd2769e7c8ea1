"""The sample beside its fitted law."""

import numpy as np
import scipy

from zetastein._typing import Array
from zetastein.estimators.base import Estimator
from zetastein.plotting import style
from zetastein.plotting.style import BAND, BAND_ENDS, DATA, LEFT_OUT, MODEL, Axes, Fitted
from zetastein.sample.batch import Batch
from zetastein.sample.parameters import LARGEST_VALUE

_MOST_BINS = 16


def plot_fit(fitted: Fitted, ax: "Axes | None" = None) -> Axes:
    """The share of observations that reach each value, on log–log axes.

    At each value the band holds 95% of the samples simulated from the fitted law. That count
    is binomial, so the band is computed exactly. Zeros have no place on these axes.
    """
    estimator = style.estimator_of(fitted)
    ax = style.axes(ax, xlabel="value k", ylabel="share of values ≥ k", title="Data and fit")
    table, n = estimator._table.between(1), estimator.n_samples_
    shares = Batch.of(table).at_least / table.n
    inside = np.isin(table.values, estimator._tail.values)
    for chosen, colour, label in ((inside, DATA, "data"), (~inside, LEFT_OUT, "left out")):
        if chosen.any():
            many = bool(chosen.sum() > 2000)
            points = table.values[chosen], shares[chosen]
            ax.plot(*points, ".", color=colour, label=label, markersize=5, rasterized=many)

    last = max(float(table.values[-1]), estimator.xmin_ + 1.0)
    end = min(1.5 * last, estimator.distribution_.support()[1])
    k = np.unique(np.round(np.geomspace(float(estimator.xmin_), float(end), 400)))
    reaching = estimator.distribution_.sf(k - 1)
    beyond = table.n - table.between(1, estimator.xmax_).n
    low, high = (_binomial_range(n, reaching) + beyond) / table.n
    floor = 0.4 / table.n
    fit = np.maximum((n * reaching + beyond) / table.n, floor / 10)
    ax.plot(k, fit, color=MODEL, label=f"fit, s = {estimator.s_:.4g}")
    ax.fill_between(k, np.maximum(low, floor), np.maximum(high, floor), label="95% band", **BAND)
    for name, value in (("xmin", estimator.xmin_), ("xmax", estimator.xmax_)):
        if value is not None and (value > 1 or estimator._fitted_support.searches_lower):
            ax.axvline(value, color="black", linestyle=":", label=f"{name} = {value:,}")
    style.log_axis(ax.xaxis, 0.8 * min(table.values[0], estimator.xmin_), 1.7 * last)
    style.log_axis(ax.yaxis, floor, 1.5)
    ax.legend(loc="lower left")
    return ax


def plot_counts(fitted: Fitted, ax: "Axes | None" = None) -> Axes:
    """Observed against expected counts, in widening bins that are named by their first value."""
    estimator = style.estimator_of(fitted)
    ax = style.axes(ax, xlabel="values", ylabel="observations", title="Observed and expected")
    starts, tail, n = _bin_starts(estimator), estimator._tail, estimator.n_samples_
    bins = np.searchsorted(starts, tail.values, side="right") - 1
    observed = np.bincount(bins, tail.counts, len(starts))
    chances = -np.diff(estimator.distribution_.sf(np.array(starts) - 1), append=0).clip(max=0)
    low, high = _binomial_range(n, chances)
    places = np.arange(len(starts))
    ax.bar(places, observed, color=DATA, alpha=0.6, label="observed")
    ax.vlines(places, low, high, color=MODEL)
    ax.plot(places, n * chances, "o", color=MODEL, markersize=4, label="expected, 95% range")
    ends = [*starts[1:], estimator.xmax_ and estimator.xmax_ + 1]
    labels = [_bin_label(start, end) for start, end in zip(starts, ends, strict=True)]
    ax.set_xticks(places, labels, rotation=60, ha="right", rotation_mode="anchor", fontsize=8)
    largest = max(observed.max(), high.max())
    if largest > 30:
        ax.set_yscale("symlog", linthresh=1, linscale=0.4)
    ax.set_ylim(0, largest**1.15 * 3 if largest > 30 else 1.4 * largest)
    ax.legend(loc="upper right")
    return ax


def plot_scan(fitted: Fitted, ax: "Axes | None" = None) -> Axes:
    """The KS distance of every candidate of a searched xmin."""
    estimator = style.estimator_of(fitted)
    if not estimator._fitted_support.searches_lower:
        raise ValueError("There is no scan to plot. Fit with xmin='auto'.")
    ax = style.axes(ax, xlabel="candidate xmin", ylabel="KS distance", title="Threshold search")
    candidates, distances = estimator.scan_["xmin"], estimator.scan_["distance"]
    ax.plot(candidates, distances, ".-", color=DATA, markersize=4, linewidth=0.7)
    ax.axvline(estimator.xmin_, color="black", linestyle=":", label=f"xmin = {estimator.xmin_:,}")
    shown = np.append(candidates, estimator.xmin_)
    style.log_axis(ax.xaxis, 0.8 * shown.min(), 1.25 * max(shown.max(), 2))
    if distances.size and 0 < 10 * distances.min() < distances.max():
        style.log_axis(ax.yaxis, 0.7 * distances.min(), 1.4 * distances.max())
    ax.legend()
    return ax


def _binomial_range(n: int, chances: Array) -> Array:
    return scipy.stats.binom.ppf(np.array(BAND_ENDS)[:, None], n, chances)


def _bin_starts(estimator: Estimator) -> list[int]:
    """Round values, about evenly spaced in their logarithm. The last bin has no end."""
    first, largest = estimator.xmin_, int(estimator._tail.values[-1])
    last = estimator.xmax_ or LARGEST_VALUE
    end = min(largest + 1, last)
    if end - first < _MOST_BINS:
        return list(range(first, end + 1))
    digits = 2 + max(0, int(np.log10(end / (end - first) * 3)))
    spaced = np.geomspace(float(first), float(end), _MOST_BINS)[1:]
    rounded = (round(float(f"{start:.{digits}g}")) for start in spaced)
    return sorted({first, *(start for start in rounded if first < start <= last)})


def _bin_label(start: int, following: int | None) -> str:
    shown = f"{start}" if start < 10**6 else f"{start:.4g}".replace("e+0", "e").replace("e+", "e")
    return shown if following == start + 1 else f"{shown}…"
