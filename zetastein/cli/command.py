"""What a command is, and what it hands back."""

from argparse import ArgumentParser, Namespace
from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass, field
from typing import TYPE_CHECKING, Any, ClassVar

from zetastein.cli import flags
from zetastein.cli.output import file_text
from zetastein.result import Record, Result

if TYPE_CHECKING:
    from zetastein.io.samples import Data


@dataclass
class Output:
    """One result in each form. `draw` makes the picture of --plot, and `html` the page."""

    text: str = ""
    record: Any = field(default_factory=dict)
    rows: list[Record] = field(default_factory=list)
    draw: Callable[[], Any] | None = None
    status: int = 0
    html: Callable[[], str] | None = None


class Command:
    """Its `__init__` checks the options, so that a bad one is reported before a long file is
    read."""

    name: ClassVar[str]
    purpose: ClassVar[str]
    examples: ClassVar[Sequence[str]]
    # Where it stands in the help.
    place: ClassVar[int] = 50
    has_rows: ClassVar[bool] = True

    def __init__(self, options: Namespace) -> None:
        self.options = options

    @classmethod
    def add_flags(cls, parser: ArgumentParser) -> None:
        raise NotImplementedError

    def run(self) -> Output:
        raise NotImplementedError


class SampleCommand(Command):
    """A command on one sample. It gets --json, --csv, --by and many files from `analyse` alone."""

    # The columns of --csv, from the result's rows or else from its record.
    csv_columns: Sequence[str]
    # The headings, each with its least width, of the table in which each of many samples has a
    # line.
    headings: dict[str, int]
    # Whether each line of that table can be printed before the other samples are done.
    streams = True

    @classmethod
    def add_flags(cls, parser: ArgumentParser) -> None:
        flags.add_reading(parser)

    def analyse(self, data: "Data", n_samples: int) -> tuple[Result, Callable[[], Any]]:
        """The result for one of `n_samples` samples, and what would draw it."""
        raise NotImplementedError

    def cells(self, record: Record) -> Sequence[str]:
        """One for each of `headings`."""
        raise NotImplementedError

    def legend(self, records: list[Record]) -> str:
        """What stands under the table of many samples."""
        return ""

    def finish(self, outputs: Iterable[Output], many: bool) -> Iterable[Output]:
        """A last look at all the outputs, for a verdict that depends on the others."""
        return outputs

    def result_text(self, result: Result, data: "Data") -> str:
        """All that is printed for a single sample."""
        return f"{file_text(data, self.seed_used)}\n\n{result.as_text(in_flags=True)}"

    def result_html(self, result: Result) -> str:
        """What --html saves, for a command that has it."""
        raise NotImplementedError

    @property
    def seed_used(self) -> int | None:
        """The seed to print: None if nothing was drawn from it."""
        return None
