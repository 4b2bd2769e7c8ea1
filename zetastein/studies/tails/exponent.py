"""The one exponent to report, with an interval that holds and a verdict on its meaning."""

import math
from dataclasses import replace
from typing import TYPE_CHECKING, Any, Self

import numpy as np
from sklearn.utils.validation import check_is_fitted

from zetastein.base import OneColumnEstimator
from zetastein.estimators.fit import Fit
from zetastein.estimators.uncertainty import Interval
from zetastein.exceptions import warn
from zetastein.families.pareto import GeneralisedPareto
from zetastein.plotting.style import Axes, pyplot
from zetastein.plotting.tail import exponent_against_size
from zetastein.sample.checks import LARGEST_EXACT, check_probability
from zetastein.sample.doubts import sample_notices
from zetastein.sample.table import FrequencyTable
from zetastein.sample.validation import as_table, positive_part
from zetastein.studies.comparison.vuong import rival_of, vuong
from zetastein.studies.tails.candidate_tails import LEAST_TAIL, CandidateTails, xi_limits
from zetastein.studies.tails.exponent_summary import TailSummary
from zetastein.studies.tails.odd_top import odd_top
from zetastein.wording.notices import notice
from zetastein.wording.numbers import LEAST_PVALUE

if TYPE_CHECKING:
    from matplotlib.figure import Figure

RIVALS = ("lognormal", "weibull", "cutoff")
# Voitalov and others call a tail with a smaller ξ, which is s > 5, "hardly a power law".
_LIGHT = 0.25
# Of the test for a cutoff, and of each alternative's.
_LEVEL = 0.05
# The plot shows at most so many candidates.
_CANDIDATES_SHOWN = 14


class TailExponent(OneColumnEstimator):
    """The exponent s of a tail that falls as k^-s, even if it does so only in the limit.

    It chooses the tail itself, and draws no random numbers. Never report `s_` without `verdict_`:
    a log-normal sample gets a narrow interval too.

    Parameters
    ----------
    confidence : float, default=0.95

    Attributes
    ----------
    s_ : float
        Infinite for a tail no heavier than the geometric distribution's, and NaN if there is
        nothing to fit.
    interval_ : (float, float)
        The upper bound may be infinite.
    xmin_, n_tail_ : int
        Where the tail begins, and its observations.
    verdict_ : {"compatible", "bends", "light", "undecided"}
        Compatible with a power-law tail; fitted better by a distribution that bends down; surely
        steeper than k^-5; or not to be told, since the tail is too small or its largest values look
        like errors or a cap. Only the first makes `s_` an exponent to report.
    rivals_ : dict
        "fits as well", "fits worse" or "fits better" on that tail, for each of "lognormal",
        "weibull" and "cutoff". Empty if there is nothing to fit.

    Notes
    -----
    The distribution is the discrete generalised Pareto distribution, P(X ≥ a + j) = (1 + ξ j /
    σ)^(-1/ξ), with s = 1 + 1/ξ. Its σ takes up the c/k by which most processes differ from a Zeta
    distribution. The threshold rises through the candidate thresholds of `TailProfile` until a
    G-test passes the distribution at the 1% level, and then on to the top third of that tail. The
    interval is that of the profile likelihood, widened to allow for a bias of three quarters of a
    standard error. The procedure is ours.

    The observations must be independent, or come as `Ordered` or `Clustered`. The degrees of one
    network and the words of one text are not, so their intervals are only approximate.

    References
    ----------
    Hitz, Davis and Samorodnitsky (2024), Discrete extremes.
    Voitalov, van der Hoorn, van der Hofstad and Krioukov (2019), Scale-free networks well done.

    Examples
    --------
    >>> import zetastein as zs
    >>> tail = zs.TailExponent().fit(zs.Lerch(2.3, v=4).rvs(20_000, random_state=0))
    >>> low, high = tail.interval_
    >>> tail.verdict_, low < 2.3 < high
    ('compatible', True)
    """

    def __init__(self, confidence: float = 0.95) -> None:
        self.confidence = confidence

    def fit(self, X: Any, y: None = None, sample_weight: Any = None) -> Self:
        """Choose the tail, and estimate its exponent.

        Parameters
        ----------
        X, y, sample_weight
            As for any test.

        Returns
        -------
        self
        """
        confidence = check_probability("confidence", self.confidence)
        table = as_table(X, sample_weight, y)
        self._table = positive_part(table)
        summary, self._fits = _estimate(table, self._table, confidence)
        self._summary = summary
        self.s_, self.interval_ = summary.s, Interval(summary.low, summary.high)
        self.xmin_, self.n_tail_, self.verdict_ = summary.xmin, summary.n, summary.verdict
        self.rivals_ = {name: rival["verdict"] for name, rival in summary.rivals.items()}
        self.record_input(X)
        warn(*summary.notes)
        return self

    def summary(self) -> TailSummary:
        """The exponent with its verdict, its alternatives, and what it implies.

        Returns
        -------
        TailSummary
            It prints, shows in a notebook, and has `conclusion` and `to_dict()`.
        """
        check_is_fitted(self)
        return self._summary

    def plot(self) -> "Figure":
        """The estimate and its interval against the size of the tail. Needs matplotlib.

        Returns
        -------
        matplotlib.figure.Figure
        """
        figure, ax = pyplot().subplots(layout="constrained")
        draw_exponent(self, ax)
        return figure

    def get_fits(self) -> dict[str, Fit]:
        """The power law on the chosen tail, and then its alternatives. Empty if there was nothing
        to fit."""
        return self._fits


def draw_exponent(fitted: TailExponent, ax: Axes) -> None:
    summary = fitted.summary()
    rows = [(summary.n, summary.s, summary.low, summary.high)]
    if fitted._fits:
        tails = CandidateTails(fitted._table)
        for candidate in np.unique(
            np.linspace(0, tails.n_candidates - 1, _CANDIDATES_SHOWN).round().astype(int)
        ):
            if tails.sizes[candidate] != summary.n:
                xi, low, high = tails.xi_with_limits(candidate, summary.confidence)
                rows.append((int(tails.sizes[candidate]), *_as_exponents(xi, low, high)))
    exponent_against_size(ax, np.array(rows, dtype=float), summary.confidence, summary.verdict)


def _as_exponents(xi: float, low: float, high: float) -> tuple[float, float, float]:
    """A heavier tail has the larger ξ and the smaller s, so the limits change places."""
    s, least, most = (1 + 1 / each if each else math.inf for each in (xi, high, low))
    return s, least, most


def _estimate(
    table: FrequencyTable, positive: FrequencyTable, confidence: float
) -> tuple[TailSummary, dict[str, Fit]]:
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
    )
    if not _can_be_fitted(positive):
        return replace(nothing, notes=[*sample_notices(table, positive)]), {}

    tails = CandidateTails(positive)
    passing, was_tested = tails.passing
    # A tail with no trace of a power law has no bias to get clear of.
    is_geometric = tails.fits.distributions.parameters["xi"][passing] == 0
    candidate = tails.clear_candidate
    if is_geometric and tails.xi_with_limits(passing, confidence)[2] < _LIGHT:
        candidate = passing

    fit = tails.exact_fit(candidate)
    low, high = xi_limits(fit.as_batch, fit.effects.estimate, confidence)
    fits = {name: rival_of(fit, name) for name in RIVALS}
    rivals = {name: _judged(fit, rival) for name, rival in fits.items()}
    cutoff = {
        "xmin": int(tails.thresholds[passing]),
        "n": int(tails.sizes[passing]),
        "pvalue": tails.cutoff_pvalue(passing),
    }

    beaten = any(rival["verdict"] == "fits better" for rival in rivals.values())
    oddity = odd_top(positive, fit.distribution.xmin)
    if oddity or fit.tail.n < LEAST_TAIL or not (fit.converged or fit.params["xi"] == 0):
        verdict = "undecided"
    elif high < _LIGHT:
        verdict = "light"
    elif cutoff["pvalue"] <= _LEVEL or beaten:
        verdict = "bends"
    else:
        verdict = "compatible" if was_tested and low > 0 else "undecided"

    s, least, most = _as_exponents(fit.params["xi"], low, high)
    summary = replace(
        nothing,
        s=s,
        low=least,
        high=most,
        xmin=fit.distribution.xmin,
        n=fit.tail.n,
        verdict=verdict,
        rivals=rivals,
        cutoff=cutoff,
        notes=[*sample_notices(table, fit.tail)],
        design_effect=fit.effects.estimate.size,
    )
    if oddity:
        summary.notes.append(oddity)
    elif summary.is_tiny:
        summary.notes.append(notice("tiny-tail", n=summary.n, total=positive.n))
    return summary, {GeneralisedPareto.NAME: fit} | fits


def _can_be_fitted(positive: FrequencyTable) -> bool:
    """Two parameters take three bins, and two values at least that floats tell apart."""
    least = positive.values[:1].astype(float)
    enough_bins = positive.cells.n_bins(least, np.array([np.inf]))[0] >= 3
    return bool(enough_bins and positive.values.size > 1 and least[0] < LARGEST_EXACT)


def _judged(power_law: Fit, rival: Fit) -> dict[str, Any]:
    z, pvalue, _ = vuong(power_law, rival)
    verdict = "fits as well" if pvalue > _LEVEL else "fits worse" if z > 0 else "fits better"
    return {
        "verdict": verdict,
        "statistic": z,
        "pvalue": max(pvalue, LEAST_PVALUE),
        "parameters": rival.params,
    }
