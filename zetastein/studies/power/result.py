"""The outcome of a power study."""

import itertools
from dataclasses import dataclass
from typing import Any

from zetastein._typing import Array
from zetastein.exceptions import import_extra
from zetastein.result import Record, Result
from zetastein.wording.tables import text_table


@dataclass(frozen=True, repr=False, eq=False)
class PowerResult(Result):
    """`power` and `standard_error` are proportions, in arrays of alternatives × tests.

    Under the warp-speed method the standard error includes that of the pooled critical value.
    """

    power: Array
    standard_error: Array
    alternatives: list[Any]
    tests: list[Any]
    n: int
    n_replications: int
    method: str
    significance: float

    def to_frame(self) -> Any:
        """`power` with its names.

        Returns
        -------
        pandas.DataFrame
        """
        pandas = import_extra("pandas", "frame")
        index = pandas.Index(self.alternatives, name="alternative", tupleize_cols=False)
        return pandas.DataFrame(self.power, index=index, columns=self.tests)

    def _title(self) -> str:
        return (
            f"Rejections in percent: n = {self.n:,}, level {100 * self.significance:g}%, "
            f"{self.n_replications:,} {self.method} replications"
        )

    def _table(self) -> list[list[str]]:
        rows = [
            [str(name), *(f"{100 * cell:.1f}" for cell in row)]
            for name, row in zip(self.alternatives, self.power, strict=True)
        ]
        return [["alternative", *map(str, self.tests)], *rows]

    def _left(self) -> tuple[int]:
        return (0,)

    def _conclusion(self) -> str:
        return f"Standard errors are at most {100 * self.standard_error.max():.1f} points."

    def as_text(self, in_flags: bool = False) -> str:
        return f"{self._title()}\n{text_table(self._table())}\n{self.conclusion}"

    def as_rows(self) -> list[Record]:
        cells = itertools.product(self.alternatives, self.tests)
        figures = zip(cells, self.power.flat, self.standard_error.flat, strict=True)
        return [
            {
                "alternative": str(distribution),
                "test": str(test),
                "power": float(power),
                "standard_error": float(error),
            }
            for (distribution, test), power, error in figures
        ]

    def _figures(self) -> Record:
        settings = ("n", "n_replications", "method", "significance")
        return {name: getattr(self, name) for name in settings} | {"results": self.as_rows()}
