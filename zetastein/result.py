"""The base of every result: it gives text, a dictionary, JSON and rows."""

import json
import math
from collections.abc import Sequence
from numbers import Number
from typing import Any

from zetastein.storage import Stored
from zetastein.wording.notices import as_records
from zetastein.wording.tables import html_table, labelled_lines, paragraph, text_table
from zetastein.wording.text import spelled

Record = dict[str, Any]


class Result(Stored):
    """A result, shown as a title, a table, labelled remarks and a conclusion. Any may be empty.

    A subclass writes `_figures`, and those of the other methods that it has a use for.
    """

    @property
    def conclusion(self) -> str:
        """The verdict in plain words."""
        return spelled(self._conclusion())

    def to_dict(self) -> Record:
        """Every figure and sentence.

        Returns
        -------
        dict
            Of plain Python values. Each of its "notices" has a "code" and a "text".
        """
        return spelled(self.as_record())

    def to_json(self) -> str:
        """`to_dict()` as strict JSON, in which an infinite or undefined figure is null.

        Returns
        -------
        str
        """
        return strict_json(self.to_dict())

    # For the command line, and for results that hold others.

    def as_text(self, in_flags: bool = False) -> str:
        """What it prints, in Python's names or in those of the command line."""
        table, remarks = spelled((self._table(), self._remarks()), in_flags)
        parts = [
            paragraph(spelled(self._title(), in_flags)),
            text_table(table, self._left()) if table else "",
            labelled_lines(remarks) if remarks else "",
            paragraph(spelled(self._conclusion(), in_flags)),
        ]
        return "\n\n".join(filter(None, parts))

    def as_record(self) -> Record:
        """Its sentences are still `Text`, for `spelled` to settle."""
        words = {"conclusion": conclusion} if (conclusion := self._conclusion()) else {}
        return self._figures() | words | {"notices": as_records(self.get_notices())}

    def _figures(self) -> Record:
        raise NotImplementedError

    def as_rows(self) -> list[Record]:
        """For a spreadsheet. By default there is one, of the figures that fit into a cell."""
        nested = (dict, list, tuple)
        return [{k: v for k, v in self._figures().items() if not isinstance(v, nested)}]

    def get_notices(self) -> Sequence[str]:
        return ()

    def _title(self) -> str:
        return ""

    def _table(self) -> list[list[str]]:
        return []

    def _left(self) -> Sequence[int]:
        """The table's columns of words."""
        return ()

    def _remarks(self) -> list[tuple[str, str]]:
        return []

    def _conclusion(self) -> str:
        return ""

    def __repr__(self) -> str:
        return self.as_text()

    def _repr_html_(self) -> str:
        table, remarks = self._table(), [*self._remarks(), ("conclusion", self.conclusion)]
        if not table:
            return html_table(remarks, self._title(), header=False)
        return f"{html_table(table, self._title())}\n{html_table(remarks, '', header=False)}"


def strict_json(record: Any) -> str:
    return json.dumps(_finite(record), indent=2, allow_nan=False)


def _finite(item: Any) -> Any:
    """JSON has no infinity, so that becomes null."""
    if isinstance(item, dict):
        return {key: _finite(value) for key, value in item.items()}
    if isinstance(item, list | tuple):
        return [_finite(value) for value in item]
    item = item.item() if isinstance(item, Number) and hasattr(item, "item") else item
    return None if isinstance(item, float) and not math.isfinite(item) else item
