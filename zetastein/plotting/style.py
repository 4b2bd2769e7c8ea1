"""What the plots share."""

from typing import TYPE_CHECKING, Any, TypeAlias

from sklearn.utils.validation import check_is_fitted

from zetastein.estimators.base import Estimator
from zetastein.exceptions import import_extra
from zetastein.gof.base import GoodnessOfFitTest

if TYPE_CHECKING:
    import matplotlib.axes

Axes: TypeAlias = "matplotlib.axes.Axes"
Fitted: TypeAlias = Estimator | GoodnessOfFitTest

# From the palette of Okabe and Ito, which colour-blind readers can tell apart.
DATA, MODEL, LEFT_OUT = "#0072B2", "#D55E00", "#999999"
BAND: dict[str, Any] = {"color": MODEL, "alpha": 0.2, "linewidth": 0}
BAND_ENDS = (0.025, 0.975)


def pyplot() -> Any:
    return import_extra("matplotlib.pyplot", "plot")


def axes(ax: "Axes | None", **labels: str) -> Axes:
    chosen = pyplot().subplots(layout="constrained")[1] if ax is None else ax
    chosen.set(**labels)
    return chosen


def log_axis(axis: Any, low: float, high: float) -> None:
    """A logarithmic axis, with plain numbers where it spans too little for powers of ten."""
    ticker = import_extra("matplotlib.ticker", "plot")
    axis.axes.set(**{f"{axis.axis_name}scale": "log", f"{axis.axis_name}lim": (low, high)})
    if high < 200 * low:
        axis.set_major_locator(ticker.LogLocator(subs=(1, 2, 5)))
        axis.set_major_formatter(ticker.StrMethodFormatter("{x:g}"))
        axis.set_minor_formatter(ticker.NullFormatter())


def plain(name: Any) -> str:
    """A user's name for something, kept from being read as a formula."""
    return str(name).replace("$", r"\$")


def estimator_of(fitted: Fitted) -> Estimator:
    if not isinstance(fitted, Estimator | GoodnessOfFitTest):
        raise ValueError(f"Give a fitted test or estimator, such as MLE().fit(x); got {fitted!r}.")
    check_is_fitted(fitted)
    return fitted if isinstance(fitted, Estimator) else fitted.estimator_
