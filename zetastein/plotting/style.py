"""What the plots share."""

from typing import TYPE_CHECKING, Any, TypeAlias

from zetastein.estimators.estimator import Estimator
from zetastein.estimators.fit import Fit
from zetastein.exceptions import InputError, import_extra, warn
from zetastein.resampling.outcome import Tested
from zetastein.wording.notices import notice

if TYPE_CHECKING:
    import matplotlib.axes

Axes: TypeAlias = "matplotlib.axes.Axes"
Fitted: TypeAlias = Estimator | Tested

# From the palette of Okabe and Ito, which colour-blind readers can tell apart.
DATA, MODEL, LEFT_OUT = "#0072B2", "#D55E00", "#999999"
BAND: dict[str, Any] = {"color": MODEL, "alpha": 0.25, "linewidth": 0}
RIVALS: list[dict[str, Any]] = [
    {"color": colour, "linestyle": dashes}
    for colour, dashes in zip(
        ["#009E73", "#CC79A7", "#555555", "#56B4E9", "#E69F00"] * 2,
        ["--", "-.", ":"] * 3,
        strict=False,
    )
]
BAND_ENDS = (0.025, 0.975)
_LEGEND_COLUMNS = 3


def pyplot() -> Any:
    return import_extra("matplotlib.pyplot", "plot")


def axes(ax: "Axes | None", **labels: str) -> Axes:
    chosen = pyplot().subplots(layout="constrained")[1] if ax is None else ax
    chosen.set(**labels)
    return chosen


def guide() -> dict[str, Any]:
    """How to draw a threshold or a critical value, in the ink of the current style."""
    return {"color": pyplot().rcParams["text.color"], "linestyle": ":"}


def finish(ax: Axes, title: str) -> Axes:
    """The title, and the legend between it and the axes, where it covers no data."""
    rows = -(-len(ax.get_legend_handles_labels()[1]) // _LEGEND_COLUMNS)
    ax.legend(
        loc="lower center",
        bbox_to_anchor=(0.5, 1),
        ncols=_LEGEND_COLUMNS,
        frameon=False,
        fontsize=8,
        borderaxespad=0.1,
        columnspacing=1.2,
        handlelength=1.5,
    )
    ax.set_title(title, pad=9 + 12 * rows)
    return ax


def log_axis(axis: Any, low: float, high: float) -> None:
    """A logarithmic axis, with plain numbers where it spans too little for powers of ten."""
    ticker = import_extra("matplotlib.ticker", "plot")
    axis.axes.set(**{f"{axis.axis_name}scale": "log", f"{axis.axis_name}lim": (low, high)})
    if high < 200 * low:
        steps = (1, 2, 5) if high > 5 * low else (1, 1.5, 2, 3, 4, 5, 6, 8)
        axis.set_major_locator(ticker.LogLocator(subs=steps))
        axis.set_major_formatter(ticker.StrMethodFormatter("{x:g}"))
        axis.set_minor_formatter(ticker.NullFormatter())


def plain(name: Any) -> str:
    """A user's name for something, kept from being read as a formula or drawn as empty boxes."""
    text = str(name)
    if not text.isascii():
        fonts = import_extra("matplotlib.font_manager", "plot")
        families = pyplot().rcParams["font.family"]
        files = [fonts.findfont(fonts.FontProperties(family=[each])) for each in families]
        drawn = {chr(code) for file in files for code in fonts.get_font(file).get_charmap()}
        if not drawn.issuperset(text):
            warn(notice("missing-glyphs", label=text))
            text = "".join(each if each in drawn else ascii(each)[1:-1] for each in text)
    return text.replace("$", r"\$")


def fit_in(fitted: Fitted) -> Fit:
    if isinstance(fitted, Tested):
        return fitted.get_outcome().fit
    if not hasattr(fitted, "get_fit"):
        raise InputError(f"Give a fitted test or estimator, such as MLE().fit(x); got {fitted!r}.")
    return fitted.get_fit()
