"""A report's answer, and the lines on which it rests."""

from zetastein.estimators.description import dependence_rows, unread_text
from zetastein.resampling.pvalues import is_least_possible
from zetastein.studies.report.facts import Facts
from zetastein.studies.tails.exponent_summary import (
    OBSTACLES,
    RIVALS_IN_WORDS,
    ending_text,
    equal_rivals_text,
    estimate_text,
    exponent_text,
    implied_text,
    model_text,
    oddity_text,
    rank_text,
    rivals_text,
    tail_text,
    verdict_text,
    weakness_text,
)
from zetastein.wording.numbers import listed, p_equals, plural
from zetastein.wording.text import join, printable, say

# A lead in log-likelihood that is smaller than this decides nothing.
_CLEARLY_BETTER = 3


def answer(facts: Facts) -> str:
    """A sentence or two: whether, where, with which exponent, and what else fits."""
    if facts.lead == "exact":
        return _exact_distribution(facts)
    if facts.lead == "range":
        return _range_alone(facts)
    if facts.lead == "tail":
        return _power_law_tail(facts)
    if facts.exponent:
        return _power_law_that_ends(facts)
    return _cannot_tell(facts) if facts.lead == "undecided" else _no_power_law_tail(facts)


def _exact_distribution(facts: Facts) -> str:
    assert facts.exponent
    tail, xmin = facts.tail, facts.exponent.xmin
    start = f"from {xmin:,} on" if xmin > 1 else "over their whole range"
    claim = (
        f"These {facts.positive.n:,} counts are consistent with an exact power law {start}, with "
        f"the exponent {to_report(facts)}."
    )
    if not (tail and tail.verdict == "compatible"):
        return claim
    return f"{claim} {equal_rivals_text(tail, f'the counts of {tail.xmin:,} or more')}"


def _range_alone(facts: Facts) -> str:
    left = f"It cannot be told how the far tail goes on: {_obstacle(facts)[0]}."
    if facts.tail and facts.tail.verdict in ("bends", "light"):
        left = "The far tail falls away faster."
    return (
        f"{_not_exact(facts)}, but {range_claim(facts)}, whose exponent is about "
        f"{to_report(facts)}. {left}"
    )


def _power_law_tail(facts: Facts) -> str:
    assert facts.tail
    tail = facts.tail
    claim = (
        f"the {tail.n:,} counts of {tail.xmin:,} or more are compatible with a power-law tail, "
        f"with the exponent {to_report(facts)}."
    )
    opening = f"Of these {facts.positive.n:,} counts,"
    if _is_rejected(facts):
        opening = f"{_not_exact(facts)}, but"
    return join(" ", [opening, claim, equal_rivals_text(tail), weakness_text(tail)])


def _power_law_that_ends(facts: Facts) -> str:
    assert facts.tail
    assert facts.tail.cutoff_model
    model = facts.tail.cutoff_model
    close = [
        RIVALS_IN_WORDS[name] for name, gain in model["gains"].items() if gain < _CLEARLY_BETTER
    ]
    return join(
        " ",
        [
            f"Of these {facts.positive.n:,} counts, the {model['n']:,} of {model['xmin']:,} or "
            f"more are compatible with a power law that ends: it has the exponent "
            f"{to_report(facts)}, and {ending_text(facts.tail)}.",
            f"But {listed(close, 'or')} fits them almost as well." if close else None,
        ],
    )


def _no_power_law_tail(facts: Facts) -> str:
    how = "bends down from" if facts.lead == "bends" else "falls too fast for"
    claim = f"The tail of these counts {how} a power law, so there is no exponent to report."
    still = _flat_claim(facts) if facts.flat_range else facts.wide_range and range_claim(facts)
    return f"{claim} Still, {still}." if still else claim


def _is_rejected(facts: Facts) -> bool:
    return bool(facts.test and facts.test.reject)


def _not_exact(facts: Facts) -> str:
    verb = "do not" if _is_rejected(facts) else "cannot be shown to"
    return f"These {facts.positive.n:,} counts {verb} follow an exact power law"


def _cannot_tell(facts: Facts) -> str:
    table = facts.positive
    if facts.odd_top:
        return (
            f"There is no exponent to report yet: {oddity_text(facts.odd_top)}. Check the data "
            f"first, as the note below says."
        )
    if table.n > 1 and table.values.size == 1 and not table.grouped:
        return (
            f"All {table.n:,} counts equal {table.values[0]:,}, so there is no tail and no "
            f"exponent to report."
        )
    cause = _obstacle(facts)[0]
    doubt = f"There is no exponent to report, and no verdict on the tail: {cause}."
    return f"{_not_exact(facts)}. {doubt}" if _is_rejected(facts) else doubt


def _obstacle(facts: Facts) -> tuple[str, str]:
    return OBSTACLES[(facts.tail and facts.tail.obstacle) or "size"]


def to_report(facts: Facts) -> str:
    exponent = facts.exponent
    if exponent is None:
        return "none"
    if exponent.low is None or exponent.high is None:
        return f"s = {exponent.s:.4g}"
    return exponent_text(exponent.s, exponent.low, exponent.high)


def range_claim(facts: Facts) -> str:
    assert facts.ranges
    found = facts.ranges.found
    return (
        f"from {found['lower']:,} to {found['upper']:,} they are within a factor "
        f"{found['factor']:g} of a power law"
    )


def _flat_claim(facts: Facts) -> str:
    assert facts.ranges
    found = facts.ranges.found
    return (
        f"from {found['flatter']['lower']:,} to {found['flatter']['upper']:,} they are within a "
        f"factor {found['factor']:g} of a power law flatter than 1/k"
    )


def bins_text(facts: Facts) -> str:
    return "the table's bins" if facts.table.grouped else "the bins 1, 2-3, 4-7, ..."


def origin_rows(facts: Facts) -> list[tuple[str, str]]:
    return list(zip(("file", "read as"), map(printable, facts.origin or ()), strict=False))


def evidence(facts: Facts) -> list[tuple[str, str]]:
    """A labelled line for each part."""
    rows = [("data", data_text(facts))]
    if facts.test:
        fit = facts.test.fit
        rows += dependence_rows(fit.dependence, fit.n, {"the test": facts.test.design_effect})
    parts = {
        "test": ("exact power law", _test_line),
        "range": ("range", _range_line),
        "tail_exponent": ("tail", _tail_line),
    }
    for key, (label, line) in parts.items():
        why = facts.unavailable.get(key)
        rows.append((label, say("not computed. {}", why) if why else line(facts)))
    tail, exponent = facts.tail, facts.exponent
    if model := _model_line(facts):
        rows.append(("model", model))
    if tail and (alternatives := rivals_text(tail)):
        rows.append(("alternatives", alternatives))
    if tail and facts.lead == "tail":
        rows.append(("implies", implied_text(tail)))
    elif tail and tail.ranks and exponent and exponent.low and exponent.high:
        rows.append(("implies", rank_text(exponent.s, exponent.low, exponent.high)))
    rows.append(("to report", _advice(facts)))
    if tail and tail.rivals and not tail.odd_top:
        rows.append(
            ("next", say("for the chance of a rare value, use `TailExponent.return_level`"))
        )
    rows.append(("caution", _caution(facts)))
    return rows + [("note", each) for each in facts.notices]


def data_text(facts: Facts, before_the_rest: str = "; left out ") -> str:
    table, positive = facts.table, facts.positive
    spread = f"from {positive.values[0]:,} to {positive.values[-1]:,}"
    if table.grouped:
        spread = f"in bins from {positive.values[0]:,} on"
    zeros, unread = table.n - positive.n, table.provenance.n_unread
    left_out = join(
        " and ", [plural(zeros, "zero") if zeros else None, unread_text(unread) if unread else None]
    )
    return join(before_the_rest, [f"{plural(positive.n, 'count')} {spread}", left_out])


def pvalue_of(facts: Facts) -> str:
    """A p-value at the end of its resamples' reach may be far smaller."""
    assert facts.test
    test = facts.test
    if test.pvalue_is_bound:
        return p_equals(test.pvalue, bound=True)
    assert test.n_resamples
    least = (
        ", the least that they can show" if is_least_possible(test.pvalue, test.n_resamples) else ""
    )
    return f"{p_equals(test.pvalue)} from {test.n_resamples:,} resamples{least}"


def _model_line(facts: Facts) -> str | None:
    """The distribution behind the exponent, with all its parameters."""
    exponent = facts.exponent
    if exponent and exponent.source == "exact":
        return (
            f"a Zeta distribution from {exponent.xmin:,} on, with p(k) proportional to "
            f"k^-{exponent.s:.5g}"
        )
    return model_text(facts.tail) if facts.tail and exponent and facts.lead != "range" else None


def _test_line(facts: Facts) -> str:
    assert facts.test
    test = facts.test
    start = f" from {test.fit.xmin:,} on" if test.fit.xmin > 1 else ""
    if test.reject:
        return join(": ", [f"rejected{start} ({pvalue_of(facts)})", test.objection])
    passed = f"not rejected{start} ({pvalue_of(facts)})"
    if facts.lead == "exact":
        return passed
    if not facts.test_can_tell:
        return f"{passed}, which shows little in such a sample"
    return f"{passed}, though a closer look at the tail speaks against it"


def _range_line(facts: Facts) -> str:
    assert facts.ranges
    found = facts.ranges.found
    if found["flatter"]:
        return f"{_flat_claim(facts)}, which is too flat to go on without end"
    if found["lower"] is None:
        reason = (
            "the counts are further off"
            if found["further_off"]
            else "the sample is too small to tell"
        )
        return f"none can be shown within a factor {found['factor']:g} of a power law: {reason}"
    line = (
        f"from {found['lower']:,} to {found['upper']:,} ({found['decades']:.1f} decades), the "
        f"totals of {bins_text(facts)} are within a factor {found['factor']:g} of a power law"
    )
    return line if facts.wide_range else f"{line}; so short a range shows little"


def _tail_line(facts: Facts) -> str:
    assert facts.tail
    tail = facts.tail
    if not tail.rivals or tail.odd_top:
        return verdict_text(tail)
    if facts.lead not in ("exact", "tail") or tail.verdict != "compatible":
        return verdict_text(tail)
    fitted = f"{verdict_text(tail)}; {tail_text(tail)} give {estimate_text(tail)}"
    return f"{fitted}, which agrees with the exact power law" if facts.lead == "exact" else fitted


def _advice(facts: Facts) -> str:
    if facts.lead == "range":
        return (
            f"the range. The claim holds with {to_report(facts)}, which is no estimate and "
            f"has no interval"
        )
    if facts.exponent:
        end = ", with its cutoff" if facts.exponent.source == "cutoff" else ""
        return f"{to_report(facts)}, for the values of {facts.exponent.xmin:,} or more{end}"
    if facts.odd_top:
        return "no exponent, until the largest values are checked"
    if facts.lead == "undecided":
        return f"no exponent. {_obstacle(facts)[1]}".rstrip(".")
    if facts.flat_range:
        return say("no tail exponent. To fit and test the flat distribution, use `xmax='auto'`")
    return say("no exponent. `compare(test=True)` looks for a distribution that fits")


def _caution(facts: Facts) -> str:
    own = "each claim has its own 95% confidence, and they need not all hold at once"
    # Degrees and words have a note of their own.
    is_known = facts.table.dependence or facts.table.provenance.counted in ("degrees", "words")
    return own if is_known else f"{own}. All assume independent counts"
