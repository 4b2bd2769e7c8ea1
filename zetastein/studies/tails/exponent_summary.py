"""The tail exponent on one screen."""

import math
from dataclasses import asdict, dataclass, field
from typing import Any

from zetastein.estimators.description import dependence_rows, rank_exponent, unread_text
from zetastein.gof.cautions import TAIL_THAT_SHOWS_LITTLE
from zetastein.result import Record, Result
from zetastein.wording.notices import Notice, as_notice
from zetastein.wording.numbers import listed, named_figures, p_equals, plural
from zetastein.wording.text import join, say

# A tail is tiny if it has under so many observations, and under one in so many of them all.
_TINY = 1000
# That at which an alternative is said to fit better or worse.
LEVEL = 0.05

RIVALS_IN_WORDS = {
    "lognormal": "a log-normal distribution",
    "weibull": "a Weibull distribution",
    "cutoff": "a power law with a cutoff",
}
# What keeps a verdict open, and what to do about it.
OBSTACLES = {
    "size": ("there are too few large values", "It takes more data."),
    "shape": (
        "no smooth tail fits the larger values, as happens with a hump, a gap or a heap",
        "Plot the counts, and look for groups that differ or for rounding.",
    ),
    "values": ("the counts take too few distinct values", "It takes counts that vary more widely."),
    "bins": ("there are too few bins", "It takes finer bins, or the values themselves."),
}


@dataclass(frozen=True, repr=False)
class TailSummary(Result):
    """What `TailExponent.summary()` returns. It prints as text and shows in a notebook.

    Attributes
    ----------
    s, low, high : float
    xmin, n : int
        Where the tail begins, and its observations among the `n_positive`.
    verdict : str
    rivals : dict
        Each has a "verdict", its "parameters", and a "statistic" and "pvalue": Vuong's, or for
        "cutoff" the signed root of its likelihood ratio. A positive statistic favours the power
        law.
    cutoff : dict or None
        The "pvalue" of the test for a cutoff, on the "n" observations from "xmin" on.
    params : dict
        "sigma" and "xi" of the generalised Pareto distribution. `n_total` also counts the zeros.
    cutoff_model : dict or None
        The figures of `TailExponent.cutoff_`.
    obstacle : {"size", "shape", "values", "bins"} or None
        Why the verdict is "undecided", unless the largest values are in doubt.
    rests_on : dict or None
        The "verdict" without the "n" largest values, if one or two make the tail a power law.
    """

    s: float
    low: float
    high: float
    xmin: int
    n: int
    verdict: str
    confidence: float
    n_positive: int
    notes: list[str]
    rivals: dict[str, dict[str, Any]] = field(default_factory=dict)
    cutoff: dict[str, Any] | None = None
    dependence: str | None = None
    design_effect: float = 1.0
    n_unread: int = 0
    n_total: int | None = None
    params: dict[str, float] = field(
        default_factory=lambda: dict.fromkeys(("sigma", "xi"), math.nan)
    )
    cutoff_model: dict[str, Any] | None = None
    obstacle: str | None = None
    rests_on: dict[str, Any] | None = None
    # Whether to print Zipf's rank exponent.
    ranks: bool = False

    @property
    def is_tiny(self) -> bool:
        """Whether the tail is too small a part of the sample to speak for it."""
        return not self.cutoff_model and self.n < _TINY and self.n * _TINY < self.n_positive

    @property
    def odd_top(self) -> Notice | None:
        """The notice that the largest values may be no counts, which leaves all else undecided."""
        return next((each for each in map(as_notice, self.notes) if each.code == "odd-top"), None)

    @property
    def has_rivals_to_show(self) -> bool:
        """They say nothing of a light or an undecided tail, and a cutoff model has its own."""
        return (
            bool(self.rivals) and self.verdict in ("compatible", "bends") and not self.cutoff_model
        )

    def _implied(self) -> Record:
        """What a power-law tail implies, if it goes on for ever. Nothing under another verdict."""
        if self.verdict != "compatible":
            return dict.fromkeys(("mean", "variance", "rank_exponent", "rank_exponent_interval"))

        def moment(order: int) -> str:
            if self.low > order + 1:
                return "finite"
            return "infinite" if self.high <= order + 1 else "undecided"

        return {
            "mean": moment(1),
            "variance": moment(2),
            "rank_exponent": rank_exponent(self.s),
            "rank_exponent_interval": [rank_exponent(self.high), rank_exponent(self.low)],
        }

    def _figures(self) -> Record:
        fraction = self.n / self.n_total if self.n_total else None
        return asdict(self) | self._implied() | {"tail_fraction": fraction}

    def get_notices(self) -> list[str]:
        return self.notes

    def _title(self) -> str:
        return "Tail exponent"

    def _remarks(self) -> list[tuple[str, str]]:
        rows = [("verdict", verdict_text(self)), ("exponent", self._exponent_text())]
        if model := model_text(self):
            rows.append(("model", model))
        rows.append(("tail", f"{tail_text(self)}, of {self.n_positive:,}"))
        if self.n_unread:
            rows.append(("left out", unread_text(self.n_unread)))
        rows += dependence_rows(self.dependence, self.n, {"the estimate": self.design_effect})
        if alternatives := rivals_text(self):
            rows.append(("alternatives", alternatives))
        if self.verdict == "compatible":
            rows.append(("implies", implied_text(self)))
        return rows + [("note", note) for note in self.notes]

    def _exponent_text(self) -> str:
        if math.isnan(self.s):
            return "none: it takes two distinct values, or three bins"
        if self.verdict == "compatible" or self.cutoff_model:
            return estimate_text(self)
        return f"none to report; the fit has {estimate_text(self)}"

    def _conclusion(self) -> str:
        if self.odd_top:
            return "Check the largest values, as the note says. Until then, report no exponent."
        if self.is_tiny:
            return say(
                "The tail that is left is only {:,} of {:,} observations, and says little of the "
                "rest. Report instead the range over which a power law holds, from `ZetaRange`.",
                self.n,
                self.n_positive,
            )
        if self.cutoff_model:
            return f"Report {estimate_text(self)} for {tail_text(self)}, with {ending_text(self)}."
        if self.verdict == "compatible":
            report = f"Report {estimate_text(self)} for {tail_text(self)}."
            return join(" ", [report, equal_rivals_text(self), weakness_text(self)])
        if self.verdict == "bends":
            return say(
                "The tail bends down, so it has no one exponent. `ZetaRange` says where a power "
                "law is still close, and `compare(test=True)` what fits."
            )
        if self.verdict == "light":
            return say(
                "The tail is not heavy, so it has no exponent to report. `compare(test=True)` "
                "says what fits."
            )
        cause, remedy = OBSTACLES[self.obstacle or "size"]
        return f"Report no exponent: {cause}. {remedy}"


def exponent_text(s: float, low: float, high: float, confidence: float = 0.95) -> str:
    """With the digits that the interval can bear."""
    width = high - low
    decimals = max(2, 1 - math.floor(math.log10(width))) if 0 < width < math.inf else 2
    shown = [f"{each:.{decimals}f}" if each < math.inf else "infinity" for each in (s, low, high)]
    return f"s = {shown[0]} ({100 * confidence:g}% confidence interval {shown[1]} to {shown[2]})"


def estimate_text(tail: TailSummary) -> str:
    """That of the power law before its cutoff, if there is one."""
    figures = tail.cutoff_model or vars(tail)
    return exponent_text(figures["s"], figures["low"], figures["high"], tail.confidence)


def tail_text(tail: TailSummary) -> str:
    figures = tail.cutoff_model or vars(tail)
    return _from(figures["n"], figures["xmin"])


def _from(n: int, xmin: int) -> str:
    return f"the {plural(n, 'observation')} of {xmin:,} or more"


def ending_text(tail: TailSummary) -> str:
    assert tail.cutoff_model
    scale = tail.cutoff_model["scale"]
    if tail.cutoff_model["kind"] == "sharp":
        return f"a sharp cutoff at about {scale:,.0f}"
    return f"an exponential cutoff at about {float(f'{scale:.2g}'):,.0f}"


def model_text(tail: TailSummary) -> str | None:
    """All that it takes to draw the fitted curve. None if there is no exponent to report."""
    if not tail.n_total:
        return None
    if model := tail.cutoff_model:
        term = f"k^-{model['s']:.5g} up to {model['scale']:,.0f}"
        name = "truncated Zeta"
        if model["kind"] == "exponential":
            shift = f"k {'-' if model['v'] < 0 else '+'} {abs(model['v']):.5g}"
            name, term = "Lerch", f"({shift})^-{model['s']:.5g} exp(-k / {model['scale']:.5g})"
        return (
            f"a {name} distribution for the share {model['n'] / tail.n_total:.4g} of all counts "
            f"that reach {model['xmin']:,}, with p(k) proportional to {term}"
        )
    if tail.verdict != "compatible":
        return None
    return (
        f"a discrete generalised Pareto distribution, P(X >= k) = {tail.n / tail.n_total:.4g} "
        f"(1 + xi (k - {tail.xmin}) / sigma)^(-1 / xi), with {named_figures(tail.params)}"
    )


def oddity_text(oddity: Notice) -> str:
    figures = oddity.figures
    if oddity.key != "odd-top.apart":
        return f"the counts pile up at their largest value, {figures['value']:,}"
    if figures["n"] == 1:
        return f"the largest count, {figures['least']:,}, stands far apart from the rest"
    return f"the {figures['n']:,} counts from {figures['least']:,} on stand far apart from the rest"


def obstacle_text(tail: TailSummary) -> str:
    """Why the verdict is "undecided"."""
    return oddity_text(tail.odd_top) if tail.odd_top else OBSTACLES[tail.obstacle or "size"][0]


def verdict_text(tail: TailSummary) -> str:
    if tail.cutoff_model:
        pvalue = p_equals(tail.cutoff_model["pvalue"])
        return f"bends: a power law fits ({pvalue}), with {ending_text(tail)}"
    better = listed(rivals_that(tail, "fits better"), "or")
    return {
        "compatible": "compatible with a power-law tail",
        "bends": f"bends: {better} fits better than a pure power law",
        "light": f"light: from {tail.xmin:,} on the tail falls faster than k^-5",
        "undecided": f"undecided: {obstacle_text(tail)}",
    }[tail.verdict]


def rivals_that(tail: TailSummary, verdict: str) -> list[str]:
    return [
        RIVALS_IN_WORDS[name] for name, rival in tail.rivals.items() if rival["verdict"] == verdict
    ]


def rivals_text(tail: TailSummary) -> str | None:
    """Each alternative once, with the values on which it was judged."""
    if model := tail.cutoff_model:
        each = (
            f"{RIVALS_IN_WORDS[name]} has a log-likelihood {abs(gain):,.1f} "
            f"{'lower' if gain > 0 else 'higher'}"
            for name, gain in model["gains"].items()
        )
        return f"on the same values, {'; '.join(each)}"
    if not (tail.has_rivals_to_show and tail.cutoff):
        return None
    each = (
        f"{RIVALS_IN_WORDS[name]} {rival['verdict']} ({p_equals(rival['pvalue'])})"
        for name, rival in tail.rivals.items()
        if name != "cutoff"
    )
    xmin, pvalue = tail.cutoff["xmin"], tail.cutoff["pvalue"]
    gain = "improves the fit" if pvalue <= LEVEL else "gives no clear gain"
    where = "" if xmin == tail.xmin else f"from {xmin:,} on, "
    return f"from {tail.xmin:,} on, {'; '.join(each)}; {where}a cutoff {gain} ({p_equals(pvalue)})"


def equal_rivals_text(tail: TailSummary, where: str = "that tail") -> str:
    """For a tail that has an exponent, so that nothing fits plainly better."""
    if better := rivals_that(tail, "fits better"):
        least = min(
            each["pvalue"] for each in tail.rivals.values() if each["verdict"] == "fits better"
        )
        return (
            f"There is weak evidence that {listed(better, 'or')} fits better ({p_equals(least)})."
        )
    if not (equal := rivals_that(tail, "fits as well")):
        return f"The alternatives all fit {where} worse."
    others = listed(equal, "or")
    return f"{others[0].upper()}{others[1:]} fits {where} as well."


def weakness_text(tail: TailSummary) -> str | None:
    if rests_on := tail.rests_on:
        values = "value" if rests_on["n"] == 1 else "two values"
        otherwise = "bend down" if rests_on["verdict"] == "bends" else "be light"
        return (
            f"This rests on the largest {values}, up to {rests_on['largest']:,}: without "
            f"{'it' if rests_on['n'] == 1 else 'them'} the tail would {otherwise}."
        )
    if tail.n >= TAIL_THAT_SHOWS_LITTLE:
        return None
    return "So short a tail is weak evidence for a power law."


def implied_text(tail: TailSummary) -> str:
    implied = tail._implied()
    mean, variance = (
        f"the {name} may or may not be finite"
        if implied[name] == "undecided"
        else f"the {name} is {implied[name]}"
        for name in ("mean", "variance")
    )
    return join(
        "; ",
        [
            f"if the tail goes on so, {mean} and {variance}",
            (tail.ranks and rank_text(tail.s, tail.low, tail.high)) or None,
        ],
    )


def rank_text(s: float, low: float, high: float) -> str:
    ranks = [rank_exponent(each) for each in (s, high, low)]
    return "Zipf's rank exponent is {:.3g} ({:.3g} to {:.3g})".format(*ranks)
