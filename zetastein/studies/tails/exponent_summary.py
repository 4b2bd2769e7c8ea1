"""The tail exponent on one screen."""

import math
from dataclasses import asdict, dataclass, field
from typing import Any

from zetastein.estimators.description import dependence_rows, rank_exponent, unread_text
from zetastein.gof.cautions import TAIL_THAT_SHOWS_LITTLE
from zetastein.result import Record, Result
from zetastein.wording.notices import Notice, as_notice
from zetastein.wording.numbers import listed, p_equals, plural
from zetastein.wording.text import join, say

# A tail is tiny if it has under so many observations, and under one in so many of them all.
_TINY = 1000
RIVALS_IN_WORDS = {
    "lognormal": "a log-normal distribution",
    "weibull": "a Weibull distribution",
    "cutoff": "a power law with a cutoff",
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
        Each has a "verdict", its "parameters", and Vuong's "statistic" and "pvalue". A positive
        statistic favours the power law.
    cutoff : dict or None
        The "pvalue" of the test for a bend, on the "n" observations from "xmin" on.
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

    @property
    def is_tiny(self) -> bool:
        """Whether the tail is too small a part of the sample to speak for it."""
        return self.n < _TINY and self.n * _TINY < self.n_positive

    @property
    def odd_top(self) -> Notice | None:
        """The notice that the largest values may be no counts, which leaves all else undecided."""
        return next((each for each in map(as_notice, self.notes) if each.code == "odd-top"), None)

    @property
    def has_rivals_to_show(self) -> bool:
        """They say nothing of a light tail, nor of one whose largest values are in doubt."""
        return bool(self.rivals) and self.verdict != "light" and not self.odd_top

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
        return asdict(self) | self._implied()

    def get_notices(self) -> list[str]:
        return self.notes

    def _title(self) -> str:
        return "Tail exponent"

    def _remarks(self) -> list[tuple[str, str]]:
        rows = [("verdict", verdict_text(self)), ("exponent", self._exponent_text())]
        rows.append(("tail", f"{tail_text(self)}, of {self.n_positive:,}"))
        if self.n_unread:
            rows.append(("left out", unread_text(self.n_unread)))
        rows += dependence_rows(self.dependence, self.n, {"the estimate": self.design_effect})
        if self.has_rivals_to_show:
            rows.append(("alternatives", rivals_text(self)))
        if self.verdict == "compatible":
            rows.append(("implies", implied_text(self)))
        return rows + [("note", note) for note in self.notes]

    def _exponent_text(self) -> str:
        if math.isnan(self.s):
            return "none: it takes two distinct values, or three bins"
        estimate = estimate_text(self)
        return (
            estimate if self.verdict == "compatible" else f"none to report; the fit has {estimate}"
        )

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
        if self.verdict == "compatible":
            report = f"Report {estimate_text(self)} for {tail_text(self)}."
            return join(" ", [report, equal_rivals_text(self), weakness_text(self)])
        if self.verdict == "bends":
            return say(
                "The tail bends down, so it has no one exponent. `ZetaRange` says where a power "
                "distribution is still close, and `compare(test=True)` what fits."
            )
        if self.verdict == "light":
            return say(
                "The tail is not heavy, so it has no exponent to report. `compare(test=True)` "
                "says what fits."
            )
        return (
            "The data cannot tell a power-law tail from a lighter one, so report no "
            "exponent. That takes more large values, or finer bins."
        )


def exponent_text(s: float, low: float, high: float, confidence: float = 0.95) -> str:
    """With the digits that the interval can bear."""
    width = high - low
    decimals = max(2, 1 - math.floor(math.log10(width))) if 0 < width < math.inf else 2
    shown = [f"{each:.{decimals}f}" if each < math.inf else "infinity" for each in (s, low, high)]
    return f"s = {shown[0]} ({100 * confidence:g}% confidence interval {shown[1]} to {shown[2]})"


def estimate_text(tail: TailSummary) -> str:
    return exponent_text(tail.s, tail.low, tail.high, tail.confidence)


def tail_text(tail: TailSummary) -> str:
    return f"the {plural(tail.n, 'observation')} of {tail.xmin:,} or more"


def oddity_text(oddity: Notice) -> str:
    figures = oddity.figures
    if oddity.key == "odd-top.heap":
        return f"the counts pile up at their largest value, {figures['value']:,}"
    if figures["n"] == 1:
        return f"the largest count, {figures['least']:,}, stands far apart from the rest"
    return f"the {figures['n']:,} counts from {figures['least']:,} on stand far apart from the rest"


def verdict_text(tail: TailSummary) -> str:
    if tail.odd_top:
        return f"undecided: {oddity_text(tail.odd_top)}"
    if tail.verdict == "bends" and tail.cutoff:
        if better := rivals_that(tail, "fits better"):
            return f"bends: {listed(better, 'or')} fits the tail better than a power law does"
        where = f"the {tail.cutoff['n']:,} observations of {tail.cutoff['xmin']:,} or more"
        return f"bends: a cutoff improves the fit to {where} ({p_equals(tail.cutoff['pvalue'])})"
    return {
        "compatible": "compatible with a power-law tail",
        "light": "light: the tail falls faster than k^-5, which is hardly a power law",
        "undecided": "undecided: too few observations or bins to tell",
    }[tail.verdict]


def rivals_that(tail: TailSummary, verdict: str) -> list[str]:
    return [
        RIVALS_IN_WORDS[name] for name, rival in tail.rivals.items() if rival["verdict"] == verdict
    ]


def rivals_text(tail: TailSummary) -> str:
    each = (
        f"{RIVALS_IN_WORDS[name]} {rival['verdict']} ({p_equals(rival['pvalue'])})"
        for name, rival in tail.rivals.items()
    )
    text = f"from {tail.xmin:,} on, {'; '.join(each)}"
    if tail.verdict == "bends" and not rivals_that(tail, "fits better"):
        return f"{text}; that part alone is too short to show the bend"
    return text


def equal_rivals_text(tail: TailSummary, where: str = "that tail") -> str:
    if not (equal := rivals_that(tail, "fits as well")):
        return f"The log-normal, Weibull and cutoff distributions all fit {where} worse."
    distributions = listed(equal, "or")
    return f"{distributions[0].upper()}{distributions[1:]} fits {where} as well."


def weakness_text(tail: TailSummary) -> str | None:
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
    low, high = implied["rank_exponent_interval"]
    return (
        f"if the tail goes on so, {mean} and {variance}; Zipf's rank exponent is "
        f"{implied['rank_exponent']:.3g} ({low:.3g} to {high:.3g})"
    )
