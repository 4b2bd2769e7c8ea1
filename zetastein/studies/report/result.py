"""What `report` returns."""

from dataclasses import dataclass
from typing import TYPE_CHECKING

from zetastein.plotting.style import pyplot
from zetastein.result import Record, Result
from zetastein.studies.report import page, sentences
from zetastein.studies.report.facts import Facts
from zetastein.studies.report.paragraph import paragraph_of
from zetastein.studies.report.pictures import pictures_of
from zetastein.wording import tables
from zetastein.wording.notices import Notice
from zetastein.wording.text import spelled

if TYPE_CHECKING:
    from matplotlib.figure import Figure


@dataclass(frozen=True, repr=False, eq=False)
class Report(Result):
    """It prints as text, shows as a page in a notebook, and has `to_dict()`."""

    _facts: Facts

    @property
    def answer(self) -> str:
        """A sentence or two: whether the counts follow a power law, where, and with which
        exponent."""
        return spelled(sentences.answer(self._facts))

    @property
    def conclusion(self) -> str:
        """The same as `answer`."""
        return self.answer

    @property
    def paragraph(self) -> str:
        """Methods and results for a paper, with the works to cite."""
        return spelled(paragraph_of(self._facts))

    def to_html(self) -> str:
        """One page that loads nothing from elsewhere. Its pictures need matplotlib.

        Returns
        -------
        str
        """
        return self.as_html()

    def as_html(self, in_flags: bool = False) -> str:
        """The page, in Python's names or in those of the command line."""
        return page.whole_page(self._facts, in_flags)

    def plot(self) -> "Figure":
        """The counts with their fitted tail, and the exponent against the size of the tail.

        Returns
        -------
        matplotlib.figure.Figure
        """
        pictures = pictures_of(self._facts)
        figure = pyplot().figure(figsize=(10, 4.6), layout="constrained")
        for place, picture in enumerate(pictures, 1):
            picture.draw(figure.add_subplot(1, len(pictures), place))
        if not pictures:
            figure.text(0.5, 0.5, tables.paragraph(self.answer), ha="center", va="center")
        return figure

    def _repr_html_(self) -> str:
        return page.fragment(self._facts)

    def as_text(self, in_flags: bool = False) -> str:
        rows = spelled(
            sentences.origin_rows(self._facts) + sentences.evidence(self._facts), in_flags
        )
        return f"{tables.paragraph(self.answer)}\n\n{tables.labelled_lines(rows)}"

    def get_notices(self) -> list[Notice]:
        return self._facts.notices

    def _figures(self) -> Record:
        facts = self._facts
        parts = {"test": facts.test, "range": facts.ranges, "tail_exponent": facts.tail}
        return {
            "answer": self.answer,
            "lead": facts.lead,
            "exponent": facts.exponent._asdict() if facts.exponent else None,
            "n": facts.positive.n,
            **{name: part.as_record() if part else None for name, part in parts.items()},
            "unavailable": facts.unavailable,
            "paragraph": self.paragraph,
        }

    def as_rows(self) -> list[Record]:
        figures = self._figures()
        row = {key: figures[key] for key in ("n", "lead", "answer")}
        for column, (part, key) in _COLUMNS.items():
            row[column] = (figures[part] or {}).get(key)
        return [row]


# Those of a row beside "n", "lead" and "answer", each with its part and its key there.
_COLUMNS = {
    **{key: ("exponent", key) for key in ("s", "low", "high", "xmin", "xmax")},
    **{key: ("test", key) for key in ("pvalue", "pvalue_is_bound", "reject")},
    **{f"range_{key}": ("range", key) for key in ("lower", "upper")},
    **{f"tail_{key}": ("tail_exponent", key) for key in ("verdict", "xmin", "n")},
}
CSV_COLUMNS = ("n", "lead", *_COLUMNS, "answer")
