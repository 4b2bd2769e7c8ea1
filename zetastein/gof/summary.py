"""A test's result on one screen, ending in a verdict: what is wrong, what holds, what to do
next."""

import math
from dataclasses import asdict, dataclass
from typing import Any

from zetastein.estimators.closeness import range_in_brief, usual_range
from zetastein.estimators.description import Description, free_exponent
from zetastein.estimators.fit import miscounted
from zetastein.gof.discrepancy import largest_departure
from zetastein.resampling.outcome import Outcome
from zetastein.resampling.pvalues import is_least_possible
from zetastein.result import Record, Result
from zetastein.sample.doubts import doubts
from zetastein.wording.findings import Finding, topic_of
from zetastein.wording.notices import notice
from zetastein.wording.numbers import named_figures, p_equals, percent, pvalue_text
from zetastein.wording.text import Text, join, resampler_in_prose, say


@dataclass(frozen=True, repr=False)
class Summary(Result):
    """What `summary()` returns. It prints as text and shows as a table in a notebook.

    Attributes
    ----------
    statistic, pvalue, critical_value, significance : float
    pvalue_error : float or None
        The p-value's Monte Carlo standard error.
    reject : bool
    n_resamples, most_resamples : int or None
        The resamples that were drawn, and the most that would have been.
    objection : str or None
        The largest discrepancy: where and by how much a rejected sample departs from the fit.
    confirmation : dict or None
        After a rejection with a searched xmin: "xmin", "n", "pvalue" and "reject" of the same test
        on the top 70% of the tail, or on less where values tie.
    shape : dict or None
        After a rejection with a fixed exponent: those of the same test with s fitted.
    fault : {"exponent", "shape", "unclear"} or None
        What that second test shows to be wrong.
    pvalue_is_bound : bool
        Whether the p-value is an upper bound, found with no resamples.
    range : dict or None
        After a rejection of the Zeta distribution with s fitted: the row of `ZetaRange().results_`
        for the factor 1.25, from the whole sample.
    design_effect : float
        That of the test. `to_dict()` has the estimate's as "estimate_design_effect".
    next_step : str or None
        The last sentence of the conclusion.
    """

    test: str
    statistic: float
    pvalue: float
    pvalue_error: float | None
    critical_value: float
    significance: float
    reject: bool
    resampler: str
    n_resamples: int | None
    parts: list[dict[str, Any]]
    notes: list[str]
    fit: Description
    most_resamples: int | None = None
    objection: str | None = None
    caveat: str | None = None
    confirmation: dict[str, Any] | None = None
    shape: dict[str, Any] | None = None
    fault: str | None = None
    pvalue_is_bound: bool = False
    range: dict[str, Any] | None = None
    design_effect: float = 1.0
    next_step: str | None = None

    @property
    def confirmed(self) -> bool:
        """Rejected and, after a search for xmin, rejected again on the top 70% of the tail."""
        if self.fit.xmin_searched:
            return self.confirmation is not None and self.confirmation["reject"]
        return self.reject

    @property
    def search_interval(self) -> list[float] | None:
        """A 95% confidence interval for s that counts the search for the support, if there was
        one."""
        return self.fit.search_interval

    def _conclusion(self) -> str:
        return conclusion(self)

    def get_notices(self) -> list[str]:
        return self.notes

    def _figures(self) -> Record:
        own = {key: value for key, value in asdict(self).items() if key != "fit"}
        effects = {
            "design_effect": self.design_effect,
            "estimate_design_effect": self.fit.design_effect,
        }
        return own | self.fit.figures() | {"confirmed": self.confirmed} | effects

    def as_rows(self) -> list[Record]:
        ends = {f"range_{key}": (self.range or {}).get(key) for key in ("lower", "upper", "s")}
        params = {"params": named_figures(self.fit.params or {}, 10)}
        return [row | params | ends for row in super().as_rows()]

    def _pvalue_rows(self) -> list[tuple[str, str]]:
        pvalue, drawn, most = (
            pvalue_text(self.pvalue, 4, self.pvalue_is_bound),
            self.n_resamples,
            self.most_resamples,
        )
        if not drawn:
            return [("p-value", f"{pvalue} (limit distribution)")]
        if self.pvalue_is_bound:
            how = f"a bound; {drawn:,} resamples show the component tests"
            how += ", too few to mark all that reject" if drawn < (most or math.inf) else ""
            return [("p-value", f"{pvalue} ({how})")]
        how = say(
            "Monte Carlo error {:.2g}; {:,} resamples by {}",
            self.pvalue_error,
            drawn,
            resampler_in_prose(self.resampler),
        )
        least = ", the least possible" if is_least_possible(self.pvalue, drawn) else ""
        rows: list[tuple[str, str]] = [("p-value", say("{} ({}){}", pvalue, how, least))]
        if most and most > drawn:
            stopped = say(
                "after {:,} of at most {:,} resamples, since the rest had under 1 chance in 1,000 "
                "of changing the verdict. For a more exact p-value use {}.",
                drawn,
                most,
                Text(f"ParametricBootstrap({most})", f"--resamples {most}"),
            )
            rows.append(("stopped", stopped))
        return rows

    def _remarks(self) -> list[tuple[str, str]]:
        level = f"{100 * self.significance:g}%"
        statistic = f"{self.statistic:.5g} (critical value {self.critical_value:.5g} at {level})"
        rows = [
            *self.fit.data_rows(self.design_effect),
            ("null hypothesis", self.fit.hypothesis),
            *self.fit.estimate_rows(self.reject),
            # A bound is no statistic of the test, and has no critical value.
            *([] if self.pvalue_is_bound else [("statistic", statistic)]),
            *self._pvalue_rows(),
        ]
        if self.parts:
            rows.append(
                (
                    "components",
                    f"each test rejects if its p, adjusted for their number, is {level} or less",
                )
            )
        for part in self.parts:
            flag = ", rejects" if part["objects"] else ""
            alone = pvalue_text(part["pvalue"], 2)
            text = f"{part['test']}: {p_equals(part['adjusted_pvalue'])}{flag} ({alone} alone)"
            rows.append(("", text))
        return rows + [("note", note) for note in self.notes]

    def _title(self) -> str:
        return self.test


def summarise(
    result: Outcome,
    fit: Description,
    parts: list[tuple[str, Outcome, float]],
    known_range: dict[str, Any] | None,
) -> Summary:
    """`parts` has the title, the result and the adjusted p-value of each part to show."""
    pvalue, fault = result.pvalue, _fault(result)
    resamples = None if result.resamples is None else result.resamples.size
    notes = [*result.warnings, *result.notes]
    fitted_zeta = fit.family == "zeta" and not fit.s_stated
    if fit.boundary and not result.fit.failure:
        notes.append(fit.boundary)
    if fit.xmax is not None and fit.xmax - fit.xmin == 1 and not fit.s_stated:
        notes.append(notice("two-values"))
    simulated = 0 if result.pvalue_is_bound else resamples
    if simulated and 1 / (simulated + 1) > result.significance:
        notes.append(notice("few-resamples"))
    return Summary(
        test=result.title,
        statistic=result.statistic,
        pvalue=pvalue,
        pvalue_error=math.sqrt(pvalue * (1 - pvalue) / simulated) if simulated else None,
        critical_value=result.critical_value,
        significance=result.significance,
        reject=result.reject,
        resampler=result.resampler,
        n_resamples=resamples,
        parts=[
            {
                "test": title,
                "statistic": part.statistic,
                "pvalue": part.pvalue,
                "adjusted_pvalue": float(adjusted),
                "objects": bool(adjusted <= result.significance),
                "objection": part.objection,
            }
            for title, part, adjusted in parts
        ],
        notes=notes,
        fit=fit,
        most_resamples=result.most_resamples or resamples,
        objection=result.departure,
        caveat=result.caveat,
        confirmation=result.confirmation._asdict() if result.confirmation else None,
        shape=result.shape._asdict() if result.shape else None,
        fault=fault,
        pvalue_is_bound=result.pvalue_is_bound,
        range=(known_range or usual_range(result.fit.table))
        if result.reject and fitted_zeta
        else None,
        design_effect=result.fit.effects.test.size,
        next_step=next_step(result, fault),
    )


def _fault(result: Outcome) -> str | None:
    if result.shape is None:
        return None
    if result.shape.reject:
        return "shape"
    free = free_exponent(result.fit)
    if free is None or result.shape.pvalue is None:
        return "unclear"
    low, high = free.interval(1 - result.significance)
    return "unclear" if low <= result.fit.params["s"] <= high else "exponent"


def conclusion(summary: Summary) -> str:
    distribution, level = summary.fit.law, f"{100 * summary.significance:g}% level"
    if not summary.reject:
        verdict = (
            f"This test does not reject a {distribution} at the {level}, which does not show that "
            f"the data follow one."
        )
        return join(" ", [verdict, summary.caveat, summary.next_step])
    retests = [text for text in (_what_is_wrong(summary), _whether_confirmed(summary)) if text]
    findings = _findings(summary)[: 1 if retests else 2]
    verdict = (
        join(": ", [f"A {distribution} is rejected at the {level}", join("; ", findings)]) + "."
    )
    holds = range_in_brief(summary.range, bool(summary.fit.classes)) if summary.range else None
    return join(" ", [verdict, *retests, holds, summary.next_step])


def next_step(result: Outcome, fault: str | None) -> str:
    fit, support = result.fit, result.fit.support
    # A result's warnings begin with those of its fit.
    about_the_test = result.warnings[len(fit.warnings) :]
    if doubts(fit.table, fit.tail) or miscounted(fit) or (about_the_test and not result.reject):
        return "Heed the notes before you rely on this."
    if fit.distribution.xmin == 0:  # compare needs the Zeta distribution, which has no mass there
        return say("Next, test other families on this support, by changing `family`.")
    whole = fit.distribution.xmin == 1 and fit.distribution.xmax is None
    rivals = say("`compare(test=True)`") + ("" if whole else " on this support")
    if not result.reject:
        return say("Next, see whether other distributions fit too with {}.", rivals)
    if fault in ("exponent", "unclear"):
        return "Report the fitted s with its interval."
    # A higher threshold cannot mend the far tail.
    head_at_fault = not (_tail_at_fault(result) or support.top)
    if fit.estimator.family == "zeta" and (support.searches_lower or head_at_fault):
        return say("Next, see whether a tail follows the distribution with `TailProfile`.")
    return say("Next, see what fits instead with {}.", rivals)


def _findings(summary: Summary) -> list[str]:
    """The strongest of each topic. A vague one stands only alone."""
    parts = sorted(summary.parts, key=lambda part: part["adjusted_pvalue"])
    found = [summary.objection, *(part["objection"] for part in parts if part["objects"])]
    by_topic: dict[str, str] = {}
    for each in filter(None, found):
        if topic := topic_of(each):
            by_topic.setdefault(topic, each)
    return [*by_topic.values()] or [*filter(None, found)][:1]


def _tail_at_fault(result: Outcome) -> bool:
    found = result.departure
    if not isinstance(found, Finding):  # only its words were stored
        found = largest_departure(result.fit.as_batch, result.fit.effects.test.size).finding
    return topic_of(found) == "tail"


def _whether_confirmed(summary: Summary) -> str | None:
    if summary.confirmation is None:
        return None
    _, n, pvalue, reject = summary.confirmation.values()
    if pvalue is None:
        return "The rejection is not confirmed: the top of the tail is too small to test."
    where = f"on the top {percent(n / summary.fit.n)} of the tail ({_again(summary, pvalue)})"
    if reject:
        return f"The rejection is confirmed {where}."
    return f"The rejection is not confirmed {where}: the search may have begun too low."


def _what_is_wrong(summary: Summary) -> str | None:
    if summary.shape is None:
        return None
    if (pvalue := summary.shape["pvalue"]) is None:
        return "There are too few bins to tell a wrong exponent from a wrong shape."
    refit = f"with s fitted ({summary.fit.fitted_s:.4g}), {_again(summary, pvalue)}"
    if summary.fault == "shape":
        return f"The shape is wrong, whatever the exponent: {refit}."
    if summary.fault == "exponent":
        return f"The exponent is wrong, and this test finds no fault with the shape: {refit}."
    return f"Neither the exponent nor the shape is plainly wrong by itself: {refit}."


def _again(summary: Summary, pvalue: float) -> str:
    """A second test's p-value, which is a bound if no number of resamples could give it."""
    return p_equals(pvalue, bound=pvalue * ((summary.most_resamples or math.inf) + 1) < 0.5)
