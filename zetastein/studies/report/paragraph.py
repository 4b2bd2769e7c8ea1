"""Methods and results, as a paragraph for a paper."""

import math

from zetastein.studies.report.facts import Facts
from zetastein.studies.report.sentences import bins_text, data_text, pvalue_of, to_report
from zetastein.studies.tails.exponent_summary import (
    ending_text,
    estimate_text,
    model_text,
    obstacle_text,
    rivals_text,
    tail_text,
    verdict_text,
    weakness_text,
)
from zetastein.wording.numbers import p_equals
from zetastein.wording.text import join

_WORKS = {
    "test": (
        "Ebner and Hlubinka (2025), A goodness-of-fit test for the Zeta distribution with "
        "unknown parameter, arXiv:2512.24128",
        "Westfall and Young (1993), Resampling-Based Multiple Testing, Wiley",
    ),
    "bound": (
        "Agrawal (2020), Finite-sample concentration of the multinomial in relative entropy, "
        "IEEE Transactions on Information Theory",
    ),
    "tail": (
        "Hitz, Davis and Samorodnitsky (2024), Discrete extremes, Journal of Data Science",
        "Vuong (1989), Likelihood ratio tests for model selection and non-nested hypotheses, "
        "Econometrica",
    ),
}


def paragraph_of(facts: Facts) -> str:
    works = "; ".join(works_cited(facts))
    return join(" ", [methods_and_results(facts), works and f"References: {works}."])


def works_cited(facts: Facts) -> list[str]:
    cited = {
        "test": facts.test,
        "bound": facts.test and facts.test.pvalue_is_bound,
        "tail": _has_tail(facts),
    }
    return [work for part, used in cited.items() if used for work in _WORKS[part]]


def methods_and_results(facts: Facts) -> str:
    sentences = [
        f"With zetastein {facts.version} we analysed {data_text(facts, ', and left out ')}.",
        _test(facts) if facts.test else None,
        _range(facts),
        _tail(facts) if _has_tail(facts) else None,
        _claim(facts),
        _assumptions(facts),
    ]
    return join(" ", sentences)


def _has_tail(facts: Facts) -> bool:
    return bool(facts.tail and not math.isnan(facts.tail.s))


def _test(facts: Facts) -> str:
    assert facts.test
    test = facts.test
    how = "by the bound of Agrawal 2020"
    if not test.pvalue_is_bound:
        how = "sequential parametric bootstrap" + (
            "" if facts.seed is None else f", seed {facts.seed}"
        )
    return (
        f"An exact Zeta (discrete power) law from {test.fit.xmin:,} on, fitted by maximum "
        f"likelihood, was {'' if test.reject else 'not '}rejected at the 5% level by an omnibus "
        f"test that combines several statistics (Westfall and Young 1993; Ebner and Hlubinka "
        f"2025): {pvalue_of(facts)} ({how})."
    )


def _range(facts: Facts) -> str | None:
    if not (found := facts.flat_range or facts.wide_range):
        return None
    assert facts.ranges
    distribution = (
        "a truncated Zeta distribution with s < 1" if facts.flat_range else "a Zeta distribution"
    )
    return (
        f"From {found['lower']:,} to {found['upper']:,}, the totals of {bins_text(facts)} were "
        f"within a factor {facts.ranges.factor:g} of {distribution}, with 95% confidence."
    )


def _tail(facts: Facts) -> str:
    assert facts.tail
    tail, model = facts.tail, model_text(facts.tail)
    widened = "the interval is that of the profile likelihood, widened to allow for bias"
    alternatives = rivals_text(tail)
    if tail.cutoff_model:
        return (
            f"The tail bends down. For {tail_text(tail)}, a power law with {ending_text(tail)} was "
            f"not rejected by a G-test ({p_equals(tail.cutoff_model['pvalue'])}), with "
            f"{estimate_text(tail)}; {widened}. The model is {model}. Compared with it "
            f"{alternatives}."
        )
    fitted = (
        "A discrete generalised Pareto distribution (Hitz, Davis and Samorodnitsky 2024) was "
        f"fitted to {tail_text(tail)}, after an automatic choice of threshold."
    )
    if tail.verdict == "undecided":
        return f"{fitted} It gave no verdict, since {obstacle_text(tail)}."
    outcome = {
        "compatible": (
            f"They are compatible with a tail that falls as k^-s, with {estimate_text(tail)}; "
            f"{widened}."
        ),
        "bends": f"The tail {verdict_text(tail)}.",
        "light": "They fall significantly faster than k^-5.",
    }[tail.verdict]
    compared = alternatives and f"By likelihood-ratio tests (Vuong 1989), {alternatives}."
    fragile = weakness_text(tail) if tail.rests_on else None
    return join(" ", [fitted, outcome, model and f"The model is {model}.", compared, fragile])


def _claim(facts: Facts) -> str:
    exponent = to_report(facts)
    if facts.exponent and facts.exponent.source == "cutoff":
        return "We report that exponent, with its cutoff."
    return {
        "exact": f"We report the exponent of the exact power law, {exponent}.",
        "tail": "We report that tail exponent.",
        "range": f"With so small a tail we report the range, whose claim holds with {exponent}.",
    }.get(facts.lead, "We therefore report no exponent.")


def _assumptions(facts: Facts) -> str:
    kind, counted = facts.table.kind_of_dependence, facts.table.provenance.counted
    own = "Each statement has its own confidence"
    if kind:
        return f"{own}, and allows for the design effect of the {kind}."
    if counted in ("degrees", "words"):
        whose = "degrees of one network" if counted == "degrees" else "word counts of one text"
        return f"{own}, which is approximate, since the {whose} are not independent."
    return f"{own}, and assumes independent observations."
