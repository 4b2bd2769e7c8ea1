"""A tail profile on one screen."""

from collections.abc import Sequence
from dataclasses import asdict, dataclass
from itertools import pairwise
from typing import Any

from zetastein.estimators.closeness import range_in_brief
from zetastein.estimators.description import ASSUMES_THE_DISTRIBUTION, dependence_rows, unread_text
from zetastein.gof.cautions import TAIL_THAT_SHOWS_LITTLE, shows_little
from zetastein.result import Record, Result
from zetastein.wording.numbers import figure, percent, plural, pvalue_text
from zetastein.wording.text import join, resampler_in_prose, say

_MOST_ROWS = 12
_LEAST_FOR_A_TREND = 50
# A climb is s rising over so many tails, each at most a third of the one before.
_TAILS_IN_A_TREND, _SHRINKS = 4, 3


@dataclass(frozen=True, repr=False)
class ProfileSummary(Result):
    """What `TailProfile.summary()` returns. It prints as text and shows in a notebook.

    Attributes
    ----------
    results : list of dict
        The rows of `results_`.
    lowest_xmin, largest_tail : int
    estimate : dict or None
        "s" and its interval, on the top 70% of the first tail that is not rejected, or on less
        where values tie. None if every tail is rejected, or too little is left.
    range : dict or None
        If the first Zeta tail is rejected, the row of `ZetaRange().results_` for the factor 1.25.
    """

    test: str
    law: str
    resampler: str
    significance: float
    n: int
    n_excluded: int
    xmax: int | None
    grouped: bool
    results: list[dict[str, Any]]
    lowest_xmin: int
    largest_tail: int
    estimate: dict[str, Any] | None
    notes: list[str]
    parameters: Sequence[str] = ("s",)
    own_family: bool = False
    range: dict[str, Any] | None = None
    all_rows: bool = False
    dependence: str | None = None
    n_unread: int = 0

    def _conclusion(self) -> str:
        """The bound in plain words, with what weakens it and what still holds."""
        holds = None
        if self.range:
            holds = say("{} See `ZetaRange`.", range_in_brief(self.range, self.grouped))
        return join(" ", [self._bound(), self._short(), self._climb(), holds])

    @property
    def _passed(self) -> int:
        """The row of the first tail that is not rejected, or one past the last."""
        return [*(row["reject"] for row in self.results), False].index(False)

    def _short(self) -> str | None:
        passing = self.results[self._passed : self._passed + 1]
        if not passing or (n := passing[0]["n_tail"]) >= TAIL_THAT_SHOWS_LITTLE:
            return None
        little = shows_little(self._has_exponent)
        return f"The tail that passes has {n:,} observations, which {little}"

    @property
    def _has_exponent(self) -> bool:
        return "s" in self.parameters and not self.own_family

    def _climb(self) -> str | None:
        """Whether s rises at each of the last steps that cut the tail to a third or less."""
        steps: list[dict[str, Any]] = []
        for row in self.results[::-1]:
            if row["n_tail"] >= (_SHRINKS * steps[-1]["n_tail"] if steps else _LEAST_FOR_A_TREND):
                steps.append(row)
        if not self._has_exponent or len(steps) < _TAILS_IN_A_TREND or not self._passed:
            return None
        high, *_, low = steps = steps[:_TAILS_IN_A_TREND]
        if high["s_low"] < low["s_high"] or any(a["s"] <= b["s"] for a, b in pairwise(steps)):
            return None
        return (
            f"s keeps climbing with the threshold, from {low['s']:.3g} at {low['xmin']:,} to "
            f"{high['s']:.3g} at {high['xmin']:,}, as it does when a tail is lighter than a power "
            "distribution, or nears one only slowly."
        )

    def _shown(self) -> list[dict[str, Any]]:
        """Evenly thinned, with both rows beside the bound."""
        rows = self.results
        if self.all_rows or len(rows) <= _MOST_ROWS:
            return rows
        even = {round(step * (len(rows) - 1) / (_MOST_ROWS - 3)) for step in range(_MOST_ROWS - 2)}
        return [row for at, row in enumerate(rows) if at in even or 0 <= self._passed - at <= 1]

    def _bound(self) -> str:
        first, last = self.results[0], self.results[-1]
        rejected = [row["reject"] for row in self.results]
        tail = f"tail of a {self.law}"
        if not first["reject"]:
            none = "No tail is rejected" if not any(rejected) else "The first tail is not rejected"
            chance = (
                " Later rejections do not count once one tail has passed." if any(rejected) else ""
            )
            return (
                f"{none}: all {self.n:,} observations from {first['xmin']:,} may follow a "
                f"{self.law}, which does not show that they do.{chance}"
            )
        begins = "begins at the start of a bin below" if self.grouped else "begins below"
        bound = (
            f"With {100 * (1 - self.significance):g}% confidence no {tail} {begins} "
            f"{self.lowest_xmin:,}, so at most {self.largest_tail:,} of the {self.n:,} "
            "observations can follow the distribution. This is a bound, not an estimate: a tail "
            "may begin higher, or there may be none."
        )
        if all(rejected):
            return (
                f"Every tail is rejected, down to the top {last['n_tail']:,} observations. {bound}"
            )
        return bound

    def _figures(self) -> Record:
        return {key: value for key, value in asdict(self).items() if key != "all_rows"}

    def as_rows(self) -> list[Record]:
        return self.results

    def get_notices(self) -> list[str]:
        return self.notes

    def _title(self) -> str:
        return say(
            "Tail profile: {} of a {}, by {}",
            self.test,
            self.law,
            resampler_in_prose(self.resampler),
        )

    def _table(self) -> list[list[str]]:
        rows = [
            [
                *(f"{row[key]:,}" for key in ("xmin", "n_tail")),
                *(cell for name in self.parameters for cell in _with_interval(row, name)),
                pvalue_text(row["pvalue"], 2, row["pvalue_is_bound"]),
                f"{row['n_resamples']:,}",
                ("rejected" if row["reject"] else ""),
            ]
            for row in self._shown()
        ]
        names = (cell for name in self.parameters for cell in (name, "95% CI"))
        return [["xmin", "tail", *names, "p-value", "resamples", ""], *rows]

    def _remarks(self) -> list[tuple[str, str]]:
        excluded = plural(self.n_excluded, "observation") if self.n_excluded else None
        unread = unread_text(self.n_unread) if self.n_unread else None
        left_out = join(", and ", [excluded, unread])
        rows: list[tuple[str, str]] = [("left out", left_out)] if left_out else []
        first = {"the first test": self.results[0]["design_effect"]}
        rows += dependence_rows(self.dependence, self.n, first)
        if (shown := len(self._shown())) < len(self.results):
            every = say(
                "{} of {}; `summary(all_rows=True)` shows every one", shown, len(self.results)
            )
            rows.append(("thresholds", every))
        if self.estimate:
            xmin, n = self.estimate["xmin"], self.estimate["n_tail"]
            share = percent(n / self.results[self._passed]["n_tail"])
            where = f", the top {share} of the first tail that is not rejected"
            text = ", ".join(
                "{} = {} (95% confidence interval {})".format(
                    name, *_with_interval(self.estimate, name)
                )
                for name in self.parameters
            )
            rows.append(
                ("estimate", f"{text} from the {n:,} observations of {xmin:,} or more{where}")
            )
            if self._has_exponent:
                rows.append(("", ASSUMES_THE_DISTRIBUTION))
        return rows + [("note", note) for note in self.notes]

    def _left(self) -> Sequence[int]:
        return (4 + 2 * len(self.parameters),)


def _with_interval(row: dict[str, Any], name: str) -> tuple[str, str]:
    value, low, high = (figure(row[name + end]) for end in ("", "_low", "_high"))
    return value, f"{low} to {high}"
