"""Results on standard output, and all else on standard error."""

import csv
import io
import sys
from collections.abc import Mapping, Sequence
from concurrent.futures import BrokenExecutor
from contextvars import ContextVar
from types import MappingProxyType
from typing import TYPE_CHECKING, Any

from zetastein.exceptions import InputError, TooLargeError, message_of
from zetastein.result import Record, strict_json
from zetastein.wording.tables import labelled_lines
from zetastein.wording.text import join, printable, spelled

if TYPE_CHECKING:
    from zetastein.cli.regression_table import RegressionTable
    from zetastein.io.samples import Data

REJECTED, BAD_INPUT, NO_MEMORY, OUR_FAULT = 1, 2, 3, 4
# Its name, and the flags of every command.
COMMAND_IN_HAND: ContextVar[tuple[str, Mapping[str, set[str]]]] = ContextVar(
    "command", default=("", MappingProxyType({}))
)
_FORMULA_STARTS = ("=", "+", "-", "@", "\t", "\r", "\n")


def tell(kind: str, message: str) -> None:
    whole = join(" ", [message, *_other_commands(message)])
    print(f"zetastein: {kind}: {printable(spelled(whole, True))}", file=sys.stderr)


def _other_commands(message: str) -> list[str]:
    """For each remedy that the command in hand would refuse, the one that takes it."""
    own, flags_of = COMMAND_IN_HAND.get()
    takers: dict[str, list[str]] = {}
    for remedy in getattr(message, "remedies", ()):
        able = [name for name, flags in flags_of.items() if flags.issuperset(remedy.flags)]
        if able and own not in able:
            takers.setdefault(able[0], []).extend(f for f in remedy.flags if f not in flags_of[own])
    return [
        f"For {' and '.join(dict.fromkeys(flags))}, run zetastein {name}."
        for name, flags in takers.items()
    ]


def explain(error: Exception) -> tuple[str, int]:
    """The message and the exit status. Only bad input is put down to the user."""
    if isinstance(error, TooLargeError):
        return message_of(error), NO_MEMORY
    if isinstance(error, MemoryError):
        return "The memory ran out. Lower --jobs, raise --xmin, or use a larger machine.", NO_MEMORY
    if isinstance(
        error, (BrokenExecutor, getattr(sys.modules.get("distributed"), "KilledWorker", ()))
    ):
        cause = "A worker was killed, most likely by the system for lack of memory."
        return f"{cause} Try --jobs 1, which needs the least, or a larger machine.", NO_MEMORY
    if isinstance(error, OSError) and error.filename:
        return f"{error.filename}: {error.strerror}. Check the path.", BAD_INPUT
    if isinstance(error, InputError | OSError | ImportError):
        return message_of(error), BAD_INPUT
    fault = f"This is a fault in zetastein, not in your data ({type(error).__name__}: {error})."
    return join(" ", [fault, "Please report it, with the command that you gave."]), OUR_FAULT


def file_text(data: "Data | RegressionTable", seed: int | None, name: str | None = None) -> str:
    rows = [("file", printable(name or data.source)), ("read as", printable(data.report))]
    return labelled_lines(rows if seed is None else [*rows, ("seed", str(seed))])


def file_record(data: "Data | RegressionTable") -> Record:
    return {
        "file": data.source,
        "read_as": data.report,
        "n_missing": data.n_missing,
        "lines": data.lines,
    }


def as_json(record: Any) -> str:
    return strict_json(spelled(record, True))


def as_csv(rows: Sequence[Record], header: bool = True) -> str:
    text = io.StringIO()
    writer = csv.DictWriter(text, list(rows[0]), lineterminator="\n")
    if header:
        writer.writeheader()
    writer.writerows(
        {key: _inert(cell) for key, cell in spelled(row, True).items()} for row in rows
    )
    return text.getvalue().removesuffix("\n")


def _inert(cell: Any) -> Any:
    """A spreadsheet would run a name such as =1+1 as a formula."""
    if not isinstance(cell, str):
        return cell
    return (
        f"'{printable(cell)}" if cell.lstrip(" ").startswith(_FORMULA_STARTS) else printable(cell)
    )
