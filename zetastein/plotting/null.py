"""The sample beside what the null hypothesis produces."""

import numpy as np

from zetastein._typing import Array, Seed
from zetastein.exceptions import InputError
from zetastein.parallel import replicate
from zetastein.plotting import style
from zetastein.plotting.style import BAND, BAND_ENDS, DATA, MODEL, Axes
from zetastein.resampling.null_model import NullModel
from zetastein.resampling.outcome import Outcome, Tested
from zetastein.sample.checks import check_instance, check_whole, seed_sequence
from zetastein.sample.table import Batch
from zetastein.wording.numbers import p_equals

_BINS = 40
_MOST_DECADES = 60


def plot_null(test: Tested, ax: "Axes | None" = None) -> Axes:
    """The null distribution, with the observed statistic and the critical value.

    Parameters
    ----------
    test : GoodnessOfFitTest
    ax : matplotlib.axes.Axes, optional
        None means a new figure.

    Returns
    -------
    matplotlib.axes.Axes

    Notes
    -----
    The p-value is about the share of the null distribution at or beyond the observed statistic.

    References
    ----------
    Davison and Hinkley (1997), Bootstrap Methods and their Application, chapter 4.

    Examples
    --------
    >>> import zetastein as zs
    >>> x = zs.Zeta(2).rvs(500, random_state=0)
    >>> ax = zs.plotting.plot_null(zs.KSTest(random_state=0).fit(x))
    """
    result = _result(test)
    ax = style.axes(ax, xlabel="statistic", ylabel="share")
    null, marks = test.null_distribution_, np.array([result.statistic, result.critical_value])
    simulated = result.resamples is not None
    bulk = null if simulated else np.array([null.critical_value(p) for p in (0.99, 0.5, 0.001)])
    shown = np.append(bulk, marks)
    shown = shown[np.isfinite(shown)]
    edges = _edges(ax, shown, float(np.median(np.abs(bulk))))
    if simulated:
        shares = np.histogram(null.clip(edges[0], edges[-1]), edges)[0] / null.size
    else:
        shares = -np.diff(null.sf(edges))
    label = f"{null.size:,} resamples" if simulated else "limit distribution"
    ax.stairs(shares, edges, fill=True, color=MODEL, alpha=0.45, label=label)
    observed, critical = marks.clip(edges[0], edges[-1])
    ax.axvline(critical, label="critical value", **style.guide())
    ax.axvline(
        observed,
        color=DATA,
        linewidth=2,
        label=f"observed, {p_equals(result.pvalue, 2, result.pvalue_is_bound)}",
    )
    ax.set_ylim(0, 1.05 * max(shares.max(), 0.01))
    return style.finish(ax, "Null distribution")


def plot_process(
    test: Tested,
    ax: "Axes | None" = None,
    *,
    n_resamples: int = 199,
    random_state: Seed = 0,
) -> Axes:
    """The empirical Stein process, in the band that holds 95% of refitted resamples at each t.

    Parameters
    ----------
    test : GoodnessOfFitTest
        A `SteinZetaTest`, or an omnibus test or a grid search that has one.
    ax : matplotlib.axes.Axes, optional
        None means a new figure.
    n_resamples : int, default=199
    random_state : int, Generator, RandomState or SeedSequence, default=0

    Returns
    -------
    matplotlib.axes.Axes

    Notes
    -----
    The process is Z_n(t) of `SteinZetaTest`. Of several, the one with the least p-value is shown.

    References
    ----------
    Ebner and Hlubinka (2025), A goodness-of-fit test for the Zeta distribution with unknown
    parameter.

    Examples
    --------
    >>> import zetastein as zs
    >>> x = zs.Zeta(2).rvs(500, random_state=0)
    >>> ax = zs.plotting.plot_process(zs.SteinZetaTest(random_state=0).fit(x))
    """
    result = stein_component(_result(test))
    if result is None or result.process is None:
        raise InputError(f"{type(test).__name__} has no Stein process. Fit a SteinZetaTest.")
    ax, stein = style.axes(ax, xlabel="t", ylabel="Z(t)"), result.process
    # Large values act very near t = 1.
    t = np.union1d(np.linspace(0, 1, 81), 1 - np.geomspace(1e-4, 0.1, 30))
    paths = _null_paths(result, t, check_whole("n_resamples", n_resamples), random_state)
    ax.fill_between(t, *np.quantile(paths, BAND_ENDS, axis=0), label="95% band", **BAND)
    ax.axhline(0, color=MODEL, linewidth=0.8)
    ax.plot(t, stein.process(result.fit.as_batch, t)[0], color=DATA, label="data")
    return style.finish(ax, f"Stein process (γ = {stein.gamma:g})")


def stein_component(result: Outcome) -> Outcome | None:
    if result.process is not None:
        return result
    return min(
        filter(None, map(stein_component, result.components)), key=lambda r: r.pvalue, default=None
    )


def _result(test: Tested) -> Outcome:
    return check_instance("test", test, Tested, "SteinZetaTest()").get_outcome()


def _null_paths(result: Outcome, t: Array, total: int, random_state: Seed) -> Array:
    stein, estimator, support = result.process, result.fit.estimator, result.fit.support
    source = estimator.for_resampling().fit_table(result.fit.table)
    model = NullModel.of_fit(source, support.searches_upper and stein.grows_with_largest)

    def paths(resamples: Batch) -> Array:
        fits = estimator.fit_batch(*support.locate(resamples, model.distributions.lower))[0]
        return stein.process(fits, t)

    return replicate(model, paths, total, seed_sequence(random_state))


def _edges(ax: Axes, shown: Array, typical: float) -> Array:
    """Even bins on a linear axis, or on a logarithmic one if the values lie far apart."""
    low, high = shown.min(), shown.max()
    if low == high:
        return np.linspace(low - 1, high + 1, _BINS)
    if not typical or high - low < 40 * typical:
        return np.linspace(low, high, _BINS + 1)
    if low > 0:
        ax.set_xscale("log")
    else:
        decades = min(np.log10(high - low) - np.log10(typical), _MOST_DECADES)
        ax.set_xscale("symlog", linthresh=(high - low) / 10**decades, linscale=1 + decades / 5)
    ax.locator_params(axis="x", numticks=7)
    scale = ax.xaxis.get_transform()
    start, stop = scale.transform(np.array([low, high]))
    edges = scale.inverted().transform(np.linspace(start, stop, _BINS + 1))
    edges[[0, -1]] = low, high
    return edges
