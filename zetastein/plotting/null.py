"""The sample beside what the null hypothesis produces."""

import numpy as np
from sklearn.base import clone
from sklearn.utils.validation import check_is_fitted

from zetastein._typing import Array, Seed
from zetastein.distributions.tables import rows_at_once, task_sizes
from zetastein.gof.base import GoodnessOfFitTest, check_test
from zetastein.gof.stein import SteinZetaTest
from zetastein.plotting import style
from zetastein.plotting.style import BAND, BAND_ENDS, DATA, MODEL, Axes
from zetastein.resampling.null_model import NullModel
from zetastein.resampling.scorer import Scorer
from zetastein.sample.parameters import check_whole, generator

_BINS = 40
_MOST_DECADES = 60


def plot_null(test: GoodnessOfFitTest, ax: "Axes | None" = None) -> Axes:
    """The null distribution, with the observed statistic and the critical value."""
    check_is_fitted(check_test("test", test))
    ax = style.axes(ax, xlabel="statistic", ylabel="share", title="Null distribution")
    null, marks = test.null_distribution_, np.array([test.statistic_, test.critical_value_])
    simulated = isinstance(null, np.ndarray)
    bulk = null if simulated else np.array([null.critical_value(p) for p in (0.99, 0.5, 0.001)])
    shown = np.append(bulk, marks)
    shown = shown[np.isfinite(shown)]
    edges = _edges(ax, shown, float(np.median(np.abs(bulk))))
    if simulated:
        shares = np.histogram(null.clip(edges[0], edges[-1]), edges)[0] / null.size
    else:
        shares = -np.diff(null.sf(edges))
    label = f"{null.size:,} resamples" if simulated else "limit law"
    ax.stairs(shares, edges, fill=True, color=MODEL, alpha=0.35, label=label)
    observed, critical = marks.clip(edges[0], edges[-1])
    ax.axvline(critical, color="black", linestyle=":", label="critical value")
    ax.axvline(observed, color=DATA, linewidth=2, label=f"observed, p = {test.pvalue_:.2g}")
    ax.set_ylim(0, 1.45 * max(shares.max(), 0.01))
    ax.legend(loc="upper center")
    return ax


def plot_process(
    test: GoodnessOfFitTest,
    ax: "Axes | None" = None,
    *,
    n_resamples: int = 199,
    random_state: Seed = 0,
) -> Axes:
    """The empirical Stein process, in the band that holds 95% of refitted resamples at each t.

    `test` is a `SteinZetaTest`, or an omnibus test or a grid search that has one.
    """
    stein = stein_part(check_test("test", test))
    if stein is None:
        raise ValueError(f"{type(test).__name__} has no Stein process. Fit a SteinZetaTest.")
    title = f"Stein process (γ = {stein.gamma:g})"
    ax = style.axes(ax, xlabel="t", ylabel="Z(t)", title=title)
    # Large values act very near t = 1.
    t = np.union1d(np.linspace(0, 1, 81), 1 - np.geomspace(1e-4, 0.1, 30))
    paths = _null_paths(stein, t, check_whole("n_resamples", n_resamples), random_state)
    ax.fill_between(t, *np.quantile(paths, BAND_ENDS, axis=0), label="95% band", **BAND)
    ax.axhline(0, color=MODEL, linewidth=0.8)
    ax.plot(t, stein.process(t), color=DATA, label="data")
    ax.legend()
    return ax


def stein_part(test: GoodnessOfFitTest) -> SteinZetaTest | None:
    check_is_fitted(test)
    if isinstance(test, SteinZetaTest):
        return test
    parts = [test.best_test_] if hasattr(test, "best_test_") else getattr(test, "tests_", [])
    return next(filter(None, map(stein_part, parts)), None)


def _null_paths(test: SteinZetaTest, t: Array, total: int, random_state: Seed) -> Array:
    estimator, rng = clone(test.estimator_), generator(random_state)
    table, support = test.estimator_._table, estimator._support()
    source = estimator._for_resampling()._fit_table(table)
    model = NullModel.of_table(table, source, Scorer(test._measures()))
    paths = []
    for size in task_sizes(total, rows_at_once(model.width)):
        batch = model.draw(np.zeros(size, dtype=np.intp), rng)
        paths.append(test._statistic().process(estimator._fit_batch(*support.locate(batch))[0], t))
    return np.vstack(paths)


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
        decades = min(np.log10((high - low) / typical), _MOST_DECADES)
        ax.set_xscale("symlog", linthresh=(high - low) / 10**decades, linscale=1 + decades / 5)
    ax.locator_params(axis="x", numticks=7)
    scale = ax.xaxis.get_transform()
    start, stop = scale.transform(np.array([low, high]))
    edges = scale.inverted().transform(np.linspace(start, stop, _BINS + 1))
    edges[[0, -1]] = low, high
    return edges
