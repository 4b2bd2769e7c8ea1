"""The generalised Pareto distribution above every candidate threshold, and the choice of one.

docs/methods.md gives the reasons, and benchmarks/tail_exponent.py the distributions on which the
constants were chosen.
"""

from dataclasses import dataclass
from functools import cached_property
from typing import Any, NamedTuple

import numpy as np
from scipy import special

from zetastein._typing import Array
from zetastein.estimators.design_effects import DesignEffects
from zetastein.estimators.estimator import MLE
from zetastein.estimators.fit import Fit
from zetastein.families.core.distributions import Distributions, FittedBatch
from zetastein.families.core.likelihood_fit import (
    likelihood_limits,
    maximise_from,
    maximise_likelihood,
    mean_loss,
)
from zetastein.families.core.parametric import ParametricDistributions
from zetastein.families.pareto import GeneralisedPareto, TemperedPareto
from zetastein.numerics import floats
from zetastein.sample.dependence import Effect
from zetastein.sample.table import Batch, FrequencyTable
from zetastein.studies.tails.thresholds import candidate_thresholds

# A true distribution is rejected at some threshold this often, and then loses most of its tail for
# nothing.
_LEVEL = 0.01
# A tail of no more than this cannot be tested, and the climb stops there.
UNTESTABLE = 50
# The estimate is from this share of the tail that passes, if that leaves so many observations.
_CLEAR_SHARE, LEAST_TAIL = 0.33, 30
# Two parameters take three cells.
_LEAST_CELLS = 3
# The G-test has bins across which the tail about halves, down to one with so many observations.
_HALVES, _LEAST_COUNT = 0.55, 5
# The bias that an interval allows for, in standard errors. A test cannot see one this small.
_BIAS = 0.75


class Bend(NamedTuple):
    """The likelihood-ratio test of a cutoff. `xi` is that of the fit without one."""

    ratio: float
    pvalue: float
    xi: float


def critical_ratio(effect: Effect, confidence: float) -> float:
    """An estimate whose bias is `_BIAS` has a likelihood ratio below this, with that confidence."""
    return float(special.chndtrix(confidence, 1, _BIAS**2)) * effect.at(1 - confidence)


def xi_limits(fits: FittedBatch[Any], effect: Effect, confidence: float) -> tuple[float, float]:
    """For one fit, the profile-likelihood interval that allows for the bias."""
    return likelihood_limits(fits, critical_ratio(effect, confidence), ["xi"], quick=True)["xi"]


def pareto_fit(table: FrequencyTable, xmin: int) -> Fit:
    return MLE(GeneralisedPareto.NAME, xmin).fit_table(table)


@dataclass(frozen=True, eq=False)
class CandidateTails:
    """Of a table of positive values, with two distinct ones at least.

    The thresholds also serve as bins. They are so fine that the counts between them hold nearly
    all that the values say, and so few that every candidate is fitted in one batch.
    """

    table: FrequencyTable

    @cached_property
    def bins(self) -> Batch:
        """The whole sample between the thresholds. They go on past the largest value."""
        thresholds = candidate_thresholds(self.table, int(self.table.values[0]), least_tail=0)
        return Batch.of(self.table).in_bins(np.array(thresholds, dtype=float))

    @cached_property
    def n_candidates(self) -> int:
        """Those that leave enough for a fit. The first always counts."""
        bins = self.bins
        cells_above = bins.values.size - np.arange(bins.values.size)
        usable = (bins.at_least >= LEAST_TAIL) & (cells_above >= _LEAST_CELLS)
        return max(int(usable.sum()), 1)

    @property
    def thresholds(self) -> Array:
        return self.bins.values[: self.n_candidates]

    @property
    def sizes(self) -> Array:
        return self.bins.at_least[: self.n_candidates]

    @cached_property
    def fits(self) -> FittedBatch[ParametricDistributions]:
        """A row for each candidate."""
        tails = self.bins.tails(np.arange(self.n_candidates))
        endless = np.full(self.n_candidates, np.inf)
        return FittedBatch(
            tails, maximise_likelihood(GeneralisedPareto, tails, self.thresholds, endless)[0]
        )

    def exact_fit(self, candidate: int) -> Fit:
        """To the tail's own values, or the table's own bins."""
        return pareto_fit(self.table, int(self.thresholds[candidate]))

    def effects(self, candidate: int) -> DesignEffects:
        return self.exact_fit(candidate).effects if self.table.dependence else DesignEffects()

    def pvalue(self, candidate: int) -> float | None:
        """That of the G-test of one candidate's fit."""
        return self.g_test(candidate, self.fits.distributions.take(np.array([candidate])), 2)

    def g_test(self, candidate: int, fitted: Distributions, n_parameters: int) -> float | None:
        """The p-value of any one fit to a candidate's tail. None if its bins are too few."""
        starts, reaching = self.bins.values, self.bins.at_least
        cuts = [candidate]
        for each in range(candidate + 1, starts.size):
            if _LEAST_COUNT <= reaching[each] <= _HALVES * reaching[cuts[-1]]:
                cuts.append(each)
        if (freedom := len(cuts) - 1 - n_parameters) < 1:
            return None
        tails = np.exp(fitted.log_mass(starts[cuts], np.array(np.inf), np.array(0)))
        observed = -np.diff(reaching[cuts], append=0)
        expected = np.maximum(-np.diff(reaching[candidate] * tails, append=0), floats.TINY)
        statistic = max(2 * float(observed @ np.log(observed / expected)), 0)
        return self.effects(candidate).test.pvalue(statistic, freedom)

    @cached_property
    def passing(self) -> tuple[int, bool]:
        """The candidate at which the climb stops, and whether the distribution has passed a test
        there."""
        for candidate in range(self.n_candidates):
            pvalue = self.pvalue(candidate) if self.sizes[candidate] > UNTESTABLE else None
            if pvalue is None or pvalue > _LEVEL:
                return candidate, pvalue is not None
        return self.n_candidates - 1, False

    @property
    def clear_candidate(self) -> int:
        """One further up, clear of the misfit that the test was too weak to see."""
        smaller = np.flatnonzero(self.sizes <= _CLEAR_SHARE * self.sizes[self.passing[0]])
        return int(smaller[0]) if smaller.size else self.n_candidates - 1

    def xi_with_limits(self, candidate: int, confidence: float) -> tuple[float, float, float]:
        """From the counts between the thresholds."""
        fits = self.fits.take(np.array([candidate]))
        low, high = xi_limits(fits, self.effects(candidate).estimate, confidence)
        return float(fits.distributions.parameters["xi"][0]), low, high

    def bends(self, candidate: int) -> list[Bend]:
        """Whether a cutoff improves the fit: to the tail, and to it less its largest one and two.

        χ²(1) is not halved for the boundary, since that takes a finite variance.
        """
        # The values themselves, since one far outlier is the best evidence against a cutoff.
        tail = self.table.between(int(self.thresholds[candidate]))
        fewer = [] if tail.grouped else [tail.without_largest(1), tail.without_largest(2)]
        batch = Batch.join([Batch.of(each) for each in [tail, *fewer] if each.values.size > 1])
        # Each fit starts from the one before, which is close to it.
        binned = self.fits.distributions.take(np.full(len(batch), candidate))
        plain = maximise_from(binned, binned.point[None], batch)[0]
        uncut = TemperedPareto(*plain.fields)
        tempered = maximise_from(uncut, uncut.point[None], batch)[0]
        ratios = np.maximum(2 * batch.n * (mean_loss(plain, batch) - mean_loss(tempered, batch)), 0)
        effect = self.effects(candidate).test
        return [
            Bend(ratio / effect.size, effect.pvalue(ratio), xi)
            for ratio, xi in zip(ratios.tolist(), plain.parameters["xi"].tolist(), strict=True)
        ]
