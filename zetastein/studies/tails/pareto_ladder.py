"""The generalised Pareto law on every rung of the ladder, and the choice of one.

docs/methods.md gives the reasons, and benchmarks/tail_exponent.py the laws on which the constants
were chosen.
"""

from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np
from scipy import special

from zetastein._typing import Array
from zetastein.estimators.design_effects import DesignEffects
from zetastein.estimators.estimator import MLE
from zetastein.estimators.fit import Fit
from zetastein.families.core.laws import FittedBatch
from zetastein.families.core.likelihood_fit import likelihood_limits, maximise_likelihood, mean_loss
from zetastein.families.core.parametric import ParametricLaws
from zetastein.families.pareto import GeneralisedPareto, TemperedPareto
from zetastein.numerics import floats
from zetastein.sample.dependence import Effect
from zetastein.sample.table import Batch, FrequencyTable
from zetastein.studies.tails.ladder import ladder_of

# A true law is rejected on some rung this often, and then loses most of its tail for nothing.
_LEVEL = 0.01
# A tail of no more than this cannot be tested, and the climb stops there.
UNTESTABLE = 50
# The estimate is from this share of the tail that passes, if that leaves so many observations.
_CLEAR_SHARE, LEAST_TAIL = 0.33, 30
# Two parameters take three cells, and a fourth shows whether they fit.
_LEAST_CELLS = 4
# The G-test has classes across which the tail about halves, down to one with so many observations.
_HALVES, _LEAST_COUNT = 0.55, 5
# The bias that an interval allows for, in standard errors. A test cannot see one this small.
_BIAS = 0.75


def xi_limits(fits: FittedBatch[Any], effect: Effect, confidence: float) -> tuple[float, float]:
    """For one fit, the profile-likelihood interval that allows for the bias."""
    # An estimate with that bias has a likelihood ratio below this.
    critical = float(special.chndtrix(confidence, 1, _BIAS**2)) * effect.at(1 - confidence)
    return likelihood_limits(fits, critical, ["xi"])["xi"]


def pareto_fit(table: FrequencyTable, xmin: int) -> Fit:
    return MLE(GeneralisedPareto.NAME, xmin).fit_table(table)


@dataclass(frozen=True, eq=False)
class ParetoLadder:
    """Of a table of positive values, with two distinct ones at least.

    The thresholds also serve as classes. They are so fine that the counts between them hold nearly
    all that the values say, and so few that every rung is fitted in one batch.
    """

    table: FrequencyTable

    @cached_property
    def _classes(self) -> Batch:
        """The whole sample between the thresholds. The ladder goes on past the largest value."""
        thresholds = ladder_of(self.table, int(self.table.values[0]), least_tail=0)
        return Batch.of(self.table).in_classes(np.array(thresholds, dtype=float))

    @cached_property
    def n_rungs(self) -> int:
        """Those that leave enough for a fit. The first always counts."""
        classes = self._classes
        cells_above = classes.values.size - np.arange(classes.values.size)
        usable = (classes.at_least >= LEAST_TAIL) & (cells_above >= _LEAST_CELLS - 1)
        return max(int(usable.sum()), 1)

    @property
    def thresholds(self) -> Array:
        return self._classes.values[: self.n_rungs]

    @property
    def sizes(self) -> Array:
        return self._classes.at_least[: self.n_rungs]

    @cached_property
    def fits(self) -> FittedBatch[ParametricLaws]:
        """A row for each rung."""
        tails = self._classes.tails(np.arange(self.n_rungs))
        endless = np.full(self.n_rungs, np.inf)
        return FittedBatch(
            tails, maximise_likelihood(GeneralisedPareto, tails, self.thresholds, endless)[0]
        )

    def exact_fit(self, rung: int) -> Fit:
        """To the tail's own values, or the table's own classes."""
        return pareto_fit(self.table, int(self.thresholds[rung]))

    def effects(self, rung: int) -> DesignEffects:
        return self.exact_fit(rung).effects if self.table.dependence else DesignEffects()

    def pvalue(self, rung: int) -> float | None:
        """That of the G-test on one rung. None if its classes are too few."""
        starts, reaching = self._classes.values, self._classes.at_least
        cuts = [rung]
        for each in range(rung + 1, starts.size):
            if _LEAST_COUNT <= reaching[each] <= _HALVES * reaching[cuts[-1]]:
                cuts.append(each)
        if len(cuts) < _LEAST_CELLS:
            return None
        tails = np.exp(self.fits.laws.log_mass(starts[cuts], np.array(np.inf), np.array(rung)))
        observed = -np.diff(reaching[cuts], append=0)
        expected = np.maximum(-np.diff(reaching[rung] * tails, append=0), floats.TINY)
        statistic = max(2 * float(observed @ np.log(observed / expected)), 0)
        return self.effects(rung).test.pvalue(statistic, len(cuts) - _LEAST_CELLS + 1)

    @cached_property
    def passing(self) -> tuple[int, bool]:
        """The rung at which the climb stops, and whether the law has passed a test there."""
        for rung in range(self.n_rungs):
            pvalue = self.pvalue(rung) if self.sizes[rung] > UNTESTABLE else None
            if pvalue is None or pvalue > _LEVEL:
                return rung, pvalue is not None
        return self.n_rungs - 1, False

    @property
    def clear_rung(self) -> int:
        """One further up, clear of the misfit that the test was too weak to see."""
        smaller = np.flatnonzero(self.sizes <= _CLEAR_SHARE * self.sizes[self.passing[0]])
        return int(smaller[0]) if smaller.size else self.n_rungs - 1

    def xi_with_limits(self, rung: int, confidence: float) -> tuple[float, float, float]:
        """From the counts between the thresholds."""
        fits = self.fits.take(np.array([rung]))
        low, high = xi_limits(fits, self.effects(rung).estimate, confidence)
        return float(fits.laws.parameters["xi"][0]), low, high

    def cutoff_pvalue(self, rung: int) -> float:
        """Whether a cutoff improves on the law, by the likelihood ratio.

        χ²(1) is not halved for the boundary, since that takes a finite variance.
        """
        # The values themselves, since one far outlier is the best evidence against a cutoff.
        plain = self.exact_fit(rung)
        batch, laws = plain.as_batch.batch, plain.as_batch.laws
        tempered = maximise_likelihood(TemperedPareto, batch, laws.lower, laws.upper)[0]
        gain = batch.n * (mean_loss(laws, batch) - mean_loss(tempered, batch))
        return plain.effects.test.pvalue(max(2 * float(gain[0]), 0))
