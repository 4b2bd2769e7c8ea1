"""The ranges of one sample on one screen."""

from dataclasses import asdict, dataclass
from decimal import ROUND_DOWN, Context
from typing import Any

from zetastein.estimators.closeness import flatter_in_words
from zetastein.estimators.description import dependence_rows, unread_text
from zetastein.result import Record, Result
from zetastein.wording.numbers import percent, plural
from zetastein.wording.text import join, say


@dataclass(frozen=True, repr=False)
class RangeSummary(Result):
    """What `ZetaRange.summary()` returns. It prints as text and shows in a notebook.

    Attributes
    ----------
    n, n_excluded : int
        The positive observations, and the zeros.
    results : list of dict
        The rows of `results_`. Under the verdict "further off", "further_off" has the "lower" and
        "upper" end of the sample's bins, and the "factor" that no Zeta distribution with s ≥ 1
        comes within. "flatter" has the "lower", "upper" and "s" of a longer range with s < 1, if
        any.
    """

    factor: float
    confidence: float
    n: int
    n_excluded: int
    grouped: bool
    results: list[dict[str, Any]]
    notes: list[str]
    dependence: str | None = None
    design_effect: float = 1.0
    n_unread: int = 0

    @property
    def found(self) -> dict[str, Any]:
        """The row of the factor that was asked for."""
        return next(row for row in self.results if row["factor"] == self.factor)

    def _conclusion(self) -> str:
        if flatter := flatter_in_words(self.found):
            return say("{} {} To fit it, use `xmax='auto'`.", self._claim(False), flatter)
        return self._claim(True)

    def _claim(self, advises: bool) -> str:
        row, sure = self.found, f"{100 * self.confidence:g}% confidence"
        close = f"within a factor {self.factor:g} of a Zeta distribution"
        if row["lower"] is not None:
            return (
                f"With {sure}, from {row['lower']:,} to {row['upper']:,} the total of each "
                f"{'' if self.grouped else 'logarithmic '}bin is {close} with s = {row['s']:.4g}. "
                "That s is one for which the claim holds, not an estimate, and other distributions "
                "may be as close."
            ) + (say(" For an exponent to report, use `TailExponent`.") if advises else "")
        wider = next((each["factor"] for each in self.results if each["lower"]), None)
        instead = f"There is one for the factor {wider:g}." if wider else None
        if off := row["further_off"]:
            least = float(Context(3, ROUND_DOWN).create_decimal(off["factor"]))
            claim = (
                f"No range {close} can be shown. The counts are provably further off: with {sure}, "
                f"no Zeta distribution with s >= 1 is within a factor {max(least, self.factor):g} "
                f"of all bins from {off['lower']:,} to {off['upper']:,}, though one may be in a "
                f"shorter range."
            )
            advice = say("`compare()` tries other distributions.") if advises else None
            return join(" ", [claim, instead or advice])
        return (
            f"No range {close} can be shown. The sample is too small to tell whether the counts "
            f"are that close or further off. {instead or 'Get more data, or raise the factor.'}"
        )

    def _figures(self) -> Record:
        """Those of `found` are among them."""
        return self.found | asdict(self)

    def get_notices(self) -> list[str]:
        return self.notes

    def _title(self) -> str:
        return "Range over which the counts are close to a Zeta distribution"

    def _table(self) -> list[list[str]]:
        return [
            ["factor", *RANGE_COLUMNS],
            *([f"{row['factor']:g}", *range_cells(row)] for row in self.results),
        ]

    def _remarks(self) -> list[tuple[str, str]]:
        at_limit = any(row["s"] == 1 for row in self.results)
        bins = "the table's own, less an open one" if self.grouped else "1, 2-3, 4-7, 8-15, ..."
        return [
            ("data", plural(self.n, "positive observation")),
            *([("left out", unread_text(self.n_unread))] if self.n_unread else []),
            ("bins", bins),
            *(
                [("limit", "s is at least 1, and a flatter distribution may be closer")]
                if at_limit
                else []
            ),
            *dependence_rows(
                self.dependence, self.n, {"the bin most affected": self.design_effect}
            ),
            *(("note", note) for note in self.notes),
        ]


RANGE_COLUMNS = ("range", "decades", "share", "s")


def range_cells(row: dict[str, Any]) -> list[str]:
    if row["lower"] is None:
        return [f"none: {row['verdict']}", "", "", ""]
    ends = f"{row['lower']:,} to {row['upper']:,}"
    return [ends, f"{row['decades']:.1f}", percent(row["share"]), f"{row['s']:.3f}"]
