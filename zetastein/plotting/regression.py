"""A regression's exponent along one covariate, and its residuals."""

from typing import TYPE_CHECKING

import numpy as np
from scipy import special

from zetastein._typing import Array
from zetastein.plotting import style
from zetastein.plotting.style import BAND, BAND_ENDS, DATA, MODEL

if TYPE_CHECKING:
    from matplotlib.figure import Figure

# A band that reaches further above the largest exponent than this runs off the top.
_HEADROOM = 3


def regression_figure(name: str, curve: Array, covariate: Array, residuals: Array) -> "Figure":
    """`curve` is (4, points): the covariate, the exponent and its two bounds."""
    figure, (exponent, along, normal) = style.pyplot().subplots(
        1, 3, figsize=(12.6, 4.1), layout="constrained"
    )
    x, s, low, high = curve
    style.axes(exponent, xlabel=style.plain(name), ylabel="exponent s")
    exponent.plot(x, s, color=MODEL, label="others at their means")
    if np.isfinite(low).all():
        exponent.fill_between(
            x, low, np.minimum(high, _HEADROOM * s.max()), label="95% band", **BAND
        )
    style.finish(exponent, "The exponent")

    style.axes(along, xlabel=style.plain(name), ylabel="quantile residual")
    along.plot(
        covariate,
        residuals,
        ".",
        color=DATA,
        markersize=3,
        alpha=0.5,
        label=f"{residuals.size:,} rows",
    )
    along.axhline(0, color=MODEL)
    style.finish(along, "Residuals along the covariate")

    # The i-th of n uniform numbers has a beta distribution.
    ranks, n = np.arange(1, residuals.size + 1), residuals.size
    expected = special.ndtri(ranks / (n + 1))
    band = special.ndtri(special.betaincinv(ranks, n + 1 - ranks, np.array(BAND_ENDS)[:, None]))
    style.axes(normal, xlabel="normal quantile", ylabel="quantile residual")
    normal.plot(expected, np.sort(residuals), ".", color=DATA, markersize=3, label="residuals")
    normal.fill_between(expected, *band, label="95% band", **BAND)
    style.finish(normal, "Residuals against the normal")
    return figure
