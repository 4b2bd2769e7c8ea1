"""From a sample to its tail's exponent, the alternatives, and one verdict that they all support."""

import math
from dataclasses import replace
from typing import Any

import numpy as np

from zetastein.estimators.fit import Fit
from zetastein.families.pareto import GeneralisedPareto
from zetastein.sample.checks import LARGEST_EXACT
from zetastein.sample.doubts import sample_notices
from zetastein.sample.table import FrequencyTable
from zetastein.sample.validation import positive_part
from zetastein.studies.tails.candidate_tails import (
    LEAST_TAIL,
    UNTESTABLE,
    Bend,
    CandidateTails,
    xi_limits,
)
from zetastein.studies.tails.cutoff import Cutoff, find_cutoff
from zetastein.studies.tails.exponent_summary import LEVEL, TailSummary
from zetastein.studies.tails.odd_top import odd_top
from zetastein.studies.vuong import rival_of, vuong
from zetastein.wording.notices import notice
from zetastein.wording.numbers import LEAST_PVALUE

# Voitalov and others call a tail with a smaller ξ, which is s > 5, "hardly a power law".
_LIGHT = 0.25
# Only an alternative with this p-value takes the exponent away. At 5% the verdict would often turn
# on a single value.
_PLAINLY = 0.01
# With this one a cutoff is sought all the same.
_A_HINT = 0.1


def analyse_tail(
    table: FrequencyTable, confidence: float, in_full: bool = True
) -> tuple[TailSummary, dict[str, Fit], Cutoff | None]:
    """The summary, the fits to the chosen tail by family, and any cutoff.

    Only `in_full` asks whether the verdict would stand without the largest values.
    """
    positive = positive_part(table)
    nothing = TailSummary(
        *(math.nan, 1.0, math.inf),
        xmin=int(positive.values[0]),
        n=positive.n,
        verdict="undecided",
        confidence=confidence,
        n_positive=positive.n,
        notes=[],
        dependence=table.kind_of_dependence,
        n_unread=table.provenance.n_unread,
        n_total=table.n,
        obstacle="bins" if table.grouped else "values",
        ranks=table.provenance.ranked or table.provenance.counted in ("words", "labels"),
    )
    if not _can_be_fitted(positive):
        return replace(nothing, notes=[*sample_notices(table, positive)]), {}, None

    tails = CandidateTails(positive)
    passing, was_tested = tails.passing
    # A tail with no trace of a power law has no bias to get clear of.
    is_geometric = tails.fits.distributions.parameters["xi"][passing] == 0
    is_light = is_geometric and tails.xi_with_limits(passing, confidence)[2] < _LIGHT
    fit = tails.exact_fit(passing if is_light else tails.clear_candidate)
    low, high = xi_limits(fit.as_batch, fit.effects.estimate, confidence)

    fits = {name: rival_of(fit, name) for name in ("lognormal", "weibull", "cutoff")}
    bend, *without_largest = tails.bends(passing)
    # A cutoff is judged once, by the test in which it is nested. Vuong's could contradict that.
    rivals = {
        name: _judged(*vuong(fit, fits[name])[:2], fits[name]) for name in ("lognormal", "weibull")
    }
    rivals["cutoff"] = _judged(-math.sqrt(bend.ratio), bend.pvalue, fits["cutoff"])
    beaten = any(each["statistic"] < 0 and each["pvalue"] <= _PLAINLY for each in rivals.values())

    oddity, obstacle, cutoff = odd_top(table, fit.distribution.xmin), None, None
    if oddity or fit.tail.n < LEAST_TAIL or not (fit.converged or fit.params["xi"] == 0):
        verdict = "undecided"
    else:
        verdict = "compatible" if was_tested and low > 0 else "undecided"
        verdict = "light" if high < _LIGHT else "bends" if beaten else verdict
        is_bent = verdict in ("bends", "light")
        # A bend drives the threshold up, and may then hardly show in the tail that is left.
        if is_bent or bend.pvalue <= _A_HINT:
            cutoff = find_cutoff(tails, confidence, is_bent)
        verdict = "bends" if cutoff else verdict
    if verdict == "undecided" and not oddity:
        obstacle = _obstacle(tails)

    s, least, most = as_exponents(fit.params["xi"], low, high)
    summary = replace(
        nothing,
        s=s,
        low=least,
        high=most,
        xmin=fit.distribution.xmin,
        n=fit.tail.n,
        verdict=verdict,
        rivals=rivals,
        cutoff={
            "xmin": int(tails.thresholds[passing]),
            "n": int(tails.sizes[passing]),
            "pvalue": bend.pvalue,
        },
        notes=[*sample_notices(table, fit.tail)],
        design_effect=fit.effects.estimate.size,
        params=fit.params,
        cutoff_model=cutoff.figures() if cutoff else None,
        obstacle=obstacle,
    )
    if oddity:
        summary.notes.append(oddity)
    elif summary.is_tiny:
        summary.notes.append(notice("tiny-tail", n=summary.n, total=positive.n))
    elif verdict == "compatible" and in_full and not positive.dependence:
        summary = replace(summary, rests_on=_rests_on(positive, confidence, without_largest))
    return summary, {GeneralisedPareto.NAME: fit} | fits, cutoff


def as_exponents(xi: float, low: float, high: float) -> tuple[float, float, float]:
    """A heavier tail has the larger ξ and the smaller s, so the bounds change places."""
    s, least, most = (1 + 1 / each if each else math.inf for each in (xi, high, low))
    return s, least, most


def _can_be_fitted(positive: FrequencyTable) -> bool:
    """Two parameters take three bins, and two values at least that floats tell apart."""
    least = positive.values[:1].astype(float)
    enough_bins = positive.cells.n_bins(least, np.array([np.inf]))[0] >= 3
    return bool(enough_bins and positive.values.size > 1 and least[0] < LARGEST_EXACT)


def _judged(z: float, pvalue: float, alternative: Fit) -> dict[str, Any]:
    verdict = "fits as well" if pvalue > LEVEL else "fits worse" if z > 0 else "fits better"
    pvalue = max(pvalue, LEAST_PVALUE)
    return {"verdict": verdict, "statistic": z, "pvalue": pvalue, "parameters": alternative.params}


def _obstacle(tails: CandidateTails) -> str:
    """Why there is no verdict: one of `OBSTACLES`."""
    passing, was_tested = tails.passing
    if was_tested or tails.table.n <= UNTESTABLE:
        return "size"
    if passing or tails.pvalue(0) is not None:
        return "shape"
    return "bins" if tails.table.grouped else "values"


def _rests_on(
    positive: FrequencyTable, confidence: float, without_largest: list[Bend]
) -> dict[str, Any] | None:
    """How many of the largest values a power-law tail needs, and the verdict without them."""
    for n, bend in enumerate(without_largest, 1):
        found = {"n": n, "largest": int(positive.values[-1])}
        if bend.pvalue <= _PLAINLY:
            return found | {"verdict": "bends"}
        # Only an all but geometric fit makes it worth the whole analysis again.
        if bend.xi < _LIGHT / 4:
            fewer = positive.without_largest(n)
            if analyse_tail(fewer, confidence, in_full=False)[0].verdict == "light":
                return found | {"verdict": "light"}
    return None
