"""A report's two pictures, each with its description for those who cannot see it."""

from collections.abc import Callable
from functools import partial
from typing import NamedTuple

from zetastein.estimators.fit import Fit
from zetastein.plotting import style
from zetastein.plotting.fit import draw_fit, draw_rivals
from zetastein.plotting.style import DATA, Axes
from zetastein.studies.report.facts import Facts


class Picture(NamedTuple):
    draw: Callable[[Axes], None]
    description: str


def pictures_of(facts: Facts) -> list[Picture]:
    """None of a sample in which there was nothing to fit."""
    fits = facts.tail_estimator.get_fits() if facts.tail_estimator else {}
    if not (facts.tail_estimator and facts.tail and fits):
        return []
    tail = facts.tail
    distribution = (
        "the exact power law"
        if facts.lead == "exact"
        else f"the distribution fitted from {_model(facts, fits).distribution.xmin:,} on"
    )
    data = (
        f"The share of the {facts.positive.n:,} counts that reach each value, on logarithmic "
        f"axes, where a power law is a straight line. Beside them are {distribution}, the band "
        f"that holds 95% of its samples, and three alternatives."
    )
    if found := facts.wide_range:
        data += f" The range from {found['lower']:,} to {found['upper']:,} is shaded."
    exponent = (
        "The tail exponent and its interval against the size of the tail. A power-law tail gives "
        f"a level stretch. The chosen tail has {tail.n:,} counts, and the verdict is "
        f"{tail.verdict}."
    )
    return [
        Picture(partial(_draw_data, facts, fits), data),
        Picture(facts.tail_estimator.draw_exponent, exponent),
    ]


def _draw_data(facts: Facts, fits: dict[str, Fit], ax: Axes) -> None:
    _, *rivals = fits
    if facts.lead == "exact" and facts.zeta_fit:
        draw_fit(facts.zeta_fit, ax, "exact power law")
    else:
        draw_fit(_model(facts, fits), ax, "fitted tail", outside="below the tail")
    draw_rivals(ax, {name: fits[name] for name in rivals})
    if found := facts.wide_range:
        ax.axvspan(
            found["lower"], found["upper"], color=DATA, alpha=0.08, linewidth=0, label="range"
        )
    style.finish(ax, "The counts and their tail")


def _model(facts: Facts, fits: dict[str, Fit]) -> Fit:
    """The power law with its cutoff, if it has one."""
    tail = facts.tail_estimator
    return tail.get_fit() if tail and tail.cutoff_ else next(iter(fits.values()))
