"""All that a report knows, and the one decision on which its forms rest."""

import math
from dataclasses import dataclass
from functools import cached_property
from typing import Any, Literal, NamedTuple

from zetastein.estimators.fit import Fit
from zetastein.gof.summary import Summary
from zetastein.sample.table import FrequencyTable
from zetastein.storage import Stored
from zetastein.studies.tails.exponent import TailExponent
from zetastein.studies.tails.exponent_summary import TailSummary
from zetastein.studies.tails.range_summary import RangeSummary
from zetastein.wording.notices import Notice

Lead = Literal["exact", "tail", "range", "bends", "light", "undecided"]

# A test tells a Zeta distribution from its alternatives only by the observations above the least
# value, and in a table of bins only if they spread over so many.
_ENOUGH_ABOVE_THE_LEAST, _ENOUGH_BINS = 100, 4
# In decades. Even a geometric distribution is close to a power law over one.
_WIDE_RANGE = 1.5


class Exponent(NamedTuple):
    """The one to report, for the values from `xmin` to `xmax`. That of a range has no interval."""

    source: Literal["exact", "tail", "cutoff", "range"]
    s: float
    low: float | None
    high: float | None
    xmin: int
    xmax: int | None = None


@dataclass(frozen=True, eq=False)
class Facts(Stored):
    """A part that could not be computed is None, and `unavailable` says why.

    `origin` has the name of the file and how it was read, if there was one.
    """

    table: FrequencyTable
    origin: tuple[str, str] | None
    test: Summary | None
    zeta_fit: Fit | None
    ranges: RangeSummary | None
    tail_estimator: TailExponent | None
    unavailable: dict[str, str]
    notices: list[Notice]
    seed: int | None
    version: str
    # Whether Zipf's rank exponent was asked for.
    ranks: bool = False

    _NOT_STORED = ("positive", "lead")

    @cached_property
    def positive(self) -> FrequencyTable:
        return self.table.between(1)

    @property
    def tail(self) -> TailSummary | None:
        return self.tail_estimator.summary(self.ranks) if self.tail_estimator else None

    @property
    def odd_top(self) -> Notice | None:
        return self.tail.odd_top if self.tail else None

    @property
    def wide_range(self) -> dict[str, Any] | None:
        """The range, if it is long enough to be worth a claim."""
        found = self.ranges.found if self.ranges else None
        return found if found and found["lower"] and found["decades"] >= _WIDE_RANGE else None

    @property
    def flat_range(self) -> dict[str, Any] | None:
        """As `wide_range`, for a distribution with s < 1. That cannot go on, and so never leads."""
        flatter = self.ranges.found["flatter"] if self.ranges else None
        is_wide = flatter and math.log10((flatter["upper"] + 1) / flatter["lower"]) >= _WIDE_RANGE
        return flatter if is_wide else None

    @cached_property
    def lead(self) -> Lead:
        """The strongest claim that no part contradicts."""
        tail = self.tail
        if self.odd_top:
            return "undecided"
        if self._exact_distribution_stands():
            return "exact"
        if self.wide_range and (tail is None or tail.is_tiny or tail.verdict == "undecided"):
            return "range"
        leads: dict[str, Lead] = {"compatible": "tail", "bends": "bends", "light": "light"}
        return leads.get(tail.verdict, "undecided") if tail else "undecided"

    @property
    def test_can_tell(self) -> bool:
        """Whether the sample is large enough for it to mean something that the test passed."""
        fit = self.zeta_fit
        if fit is None or fit.n_bins < _ENOUGH_BINS:
            return False
        above = fit.tail.between(fit.distribution.xmin + 1).n
        return above / fit.effects.test.size >= _ENOUGH_ABOVE_THE_LEAST

    def _exact_distribution_stands(self) -> bool:
        test, tail = self.test, self.tail
        if test is None or test.reject or not self.test_can_tell:
            return False
        assert test.fit.s is not None
        return tail is None or (
            tail.verdict not in ("bends", "light") and tail.low <= test.fit.s <= tail.high
        )

    @property
    def exponent(self) -> Exponent | None:
        if self.lead == "exact" and self.zeta_fit:
            fit = self.zeta_fit
            return Exponent("exact", fit.params["s"], *fit.interval(), fit.distribution.xmin)
        if self.lead == "tail" and (tail := self.tail):
            return Exponent("tail", tail.s, tail.low, tail.high, tail.xmin)
        if self.lead == "bends" and self.tail and (model := self.tail.cutoff_model):
            end = int(model["scale"]) if model["kind"] == "sharp" else None
            return Exponent("cutoff", model["s"], model["low"], model["high"], model["xmin"], end)
        if self.lead == "range" and (found := self.wide_range):
            return Exponent("range", found["s"], None, None, found["lower"], found["upper"])
        return None
