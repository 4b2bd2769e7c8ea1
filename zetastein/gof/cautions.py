"""Where a p-value needs a word of warning. docs/calibration.md has the measurements."""

import numpy as np
from scipy import special

from zetastein.estimators.description import free_exponent
from zetastein.estimators.fit import Fit
from zetastein.families.core.frozen import FrozenDistribution
from zetastein.gof.statistic import Scorer
from zetastein.resampling.outcome import Outcome
from zetastein.resampling.pvalues import is_least_possible
from zetastein.sample.rounding import rounded_starts, rounding_of
from zetastein.wording.notices import Notice, notice
from zetastein.wording.numbers import plural
from zetastein.wording.text import Text, join, option, together

# The exact binomial level. Fitting s narrows the count's spread, so false alarms are rarer still.
_PLAINLY_INCOMPATIBLE = 1e-3
_PLAINLY_OUTSIDE = 0.99
# A p-value below this share of the level would stand even if the test were twice too liberal.
_MARGINAL = 0.3
_CROWDED_END = 5

# Below this expected count at any of the first three values, the measured size is poor.
_LEAST_EXPECTED = 5.0
# The top few hundred of a geometric or log-normal sample usually pass for a Zeta tail.
TAIL_THAT_SHOWS_LITTLE = 300


def warnings(result: Outcome, scorer: Scorer) -> list[Notice]:
    if result.reject:
        return _unconfirmed(result) + _marginal(result, scorer) + _heaping(result.fit)
    fit = result.fit
    return _blind_spot(fit, scorer) + _missed_exponent(fit, scorer) + _little_power(fit, scorer)


def short_tail(result: Outcome) -> str | None:
    """A sentence for the conclusion, when a search or `Top` has left a tail that most distributions
    would pass."""
    fit = result.fit
    chosen = fit.support.searches_lower or fit.support.top
    if result.reject or not chosen or fit.tail.n >= TAIL_THAT_SHOWS_LITTLE:
        return None
    tail = "searched tail" if fit.support.searches_lower else "tail"
    return (
        f"The {tail} has only {fit.tail.n:,} of the {fit.table.n:,} observations, so this "
        f"{shows_little('s' in fit.params)}"
    )


def shows_little(power_law: bool) -> str:
    others = "geometric or log-normal" if power_law else "quite another"
    return f"shows little: tails that short often pass when the distribution is {others}."


def resampling_notes(fit: Fit, source: Fit, scorer: Scorer) -> list[Notice]:
    """Where the resamples are not plain draws from the reported fit."""
    notes = []
    if source is not fit:
        notes.append(notice("other-source", s=source.params["s"]))
    if scorer.keeps_largest:
        notes.append(notice("conditioned"))
    return notes


def too_coarse(result: Outcome) -> list[Notice]:
    """A min-p test that passes although one of its components is beyond all the resamples.

    That component's p-value may be far smaller than they can show. With few resamples even their
    least p-value is outranked, by the most extreme resamples of the other components.
    """
    if result.reject or result.resamples is None:
        return []
    drawn = result.resamples.size
    beyond = [
        component.title
        for component in result.components
        if is_least_possible(component.pvalue, drawn)
    ]
    return [notice("few-resamples.part", part=beyond[0], resamples=drawn)] if beyond else []


def _heaping(fit: Fit) -> list[Notice]:
    """Rounding rejects any smooth distribution, the true one included."""
    tail = fit.tail
    if tail.grouped or not (found := rounding_of(tail.values, tail.counts)):
        return []
    (kind, size), xmin = found, fit.distribution.xmin
    starts = rounded_starts(xmin, *((size, None) if kind == "digits" else (None, size)))
    flags = [option(f"round_{kind}", size)]
    if xmin not in starts:
        flags.append(option("xmin", int(starts[starts > xmin][0])))
    typed = together(*flags)
    call = join(" with ", [f"Grouped.from_rounded(values, {kind}={size})", *flags[1:]])
    rounding = (
        f"{plural(size, 'significant digit')}" if kind == "digits" else f"multiples of {size:,}"
    )
    return [notice("heaping", rounding=rounding, setting=Text(call, typed.flags, typed.remedies))]


def _blind_spot(fit: Fit, scorer: Scorer) -> list[Notice]:
    """Can the test have missed a shortage or excess at xmin?"""
    batch, distributions = fit.as_batch.batch, fit.as_batch.distributions
    blind = all(each.process and not each.process.gamma for each in scorer.statistics)
    if not blind or distributions.degenerate[0]:
        return []
    n, xmin = int(batch.n[0]), int(distributions.lower[0])
    count = int(batch.counts[0]) if batch.values[0] == xmin else 0
    probability = min(
        np.exp(distributions.logpmf(distributions.lower, distributions.all_rows)[0]), 1
    )
    there, elsewhere = np.array([count, n - count]) / fit.effects.test.size
    at_most = special.betaincc(there + 1, elsewhere, probability) if elsewhere else 1
    at_least = special.betainc(there, elsewhere + 1, probability) if there else 1
    if 2 * min(at_most, at_least) >= _PLAINLY_INCOMPATIBLE:
        return []
    return [notice("blind-spot", count=count, xmin=xmin, expected=float(n * probability))]


def _missed_exponent(fit: Fit, scorer: Scorer) -> list[Notice]:
    if not fit.tags.fixed or any(each.focus == "exponent" for each in scorer.statistics):
        return []
    if (free := free_exponent(fit)) is None:
        return []
    low, high = free.interval(_PLAINLY_OUTSIDE)
    if low <= fit.params["s"] <= high:
        return []
    return [
        notice(
            "missed-exponent", s=free.params["s"], confidence=_PLAINLY_OUTSIDE, low=low, high=high
        )
    ]


def _little_power(fit: Fit, scorer: Scorer) -> list[Notice]:
    support, statistics = scorer.support, scorer.statistics
    if all(each.is_fitted_by(fit.family.distributions) for each in statistics):
        return [notice("little-power.bend", law=fit.family.title)]
    if support.searches_lower and all(each.focus == "start" for each in statistics):
        return [notice("little-power.start")]
    if support.searches_upper and all(each.focus == "largest" for each in statistics):
        return [notice("little-power.end")]
    return []


def _unconfirmed(result: Outcome) -> list[Notice]:
    if result.confirmation is None or result.confirmed:
        return []
    return [notice("unconfirmed")]


def _marginal(result: Outcome, scorer: Scorer) -> list[Notice]:
    sparse_end = result.fit.tail.counts[-1] < _CROWDED_END
    liberal = scorer.support.searches_upper and sparse_end and not scorer.keeps_largest
    if not liberal or result.pvalue < _MARGINAL * result.significance:
        return []
    return [notice("marginal")]


def small_sample_warning(distribution: FrozenDistribution, n: int) -> list[Notice]:
    """Why the limit cannot be trusted for this fit, if it cannot."""
    values = np.arange(distribution.xmin, min(distribution.xmin + 2, distribution.support()[1]) + 1)
    expected = n * distribution.pmf(values)
    s = distribution.params["s"]
    if np.isinf(s) or expected.min() >= _LEAST_EXPECTED:
        return []
    rarest = expected.argmin()
    return [notice("poor-limit-law", n=n, s=s, value=values[rarest], expected=expected[rarest])]
