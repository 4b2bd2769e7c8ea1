"""A fit with no test, on one screen."""

from dataclasses import dataclass
from typing import Any

from zetastein.estimators.description import Description
from zetastein.result import Record, Result


@dataclass(frozen=True, repr=False)
class FitSummary(Result):
    """`bootstrap` is what `bootstrap_intervals` returned, if that was run."""

    fit: Description
    log_likelihood: float
    bootstrap: Any = None

    def _figures(self) -> Record:
        figures = self.fit.figures() | {"log_likelihood": self.log_likelihood}
        if self.bootstrap:
            intervals = {name: self.bootstrap[name] for name in self.bootstrap.estimates}
            figures["bootstrap_intervals"] = intervals
        return figures

    def as_rows(self) -> list[Record]:
        (row,) = super().as_rows()
        intervals = (self.fit.intervals or {}) | (self.fit.search_intervals or {})
        for name, value in (self.fit.params or {}).items():
            low, high = self.bootstrap[name] if self.bootstrap else intervals[name]
            row |= {name: value, f"{name}_low": low, f"{name}_high": high}
        return [row]

    def get_notices(self) -> list[str]:
        return [self.fit.boundary] if self.fit.boundary else []

    def _remarks(self) -> list[tuple[str, str]]:
        rows = [*self.fit.data_rows(), ("law", self.fit.hypothesis), *self.fit.estimate_rows()]
        return rows + [("note", each) for each in self.get_notices()]

    def as_text(self, in_flags: bool = False) -> str:
        text = super().as_text(in_flags)
        if not self.bootstrap:
            return text
        resamples = self.bootstrap.replicates["xmin"].size
        return f"{text}\n\nBootstrap intervals from {resamples:,} resamples:\n{self.bootstrap}"
