"""From the words on the command line to the options of one command."""

import argparse
import os
import re
from collections import Counter
from collections.abc import Sequence
from typing import Any

from zetastein import __version__
from zetastein.cli.commands import every_command
from zetastein.cli.flags import TESTS, add_output
from zetastein.cli.output import COMMAND_IN_HAND, tell

_STATUS = (
    "exit status: 0 after a completed run, whatever the verdict; 1 for a rejection under\n"
    "--fail-on-reject; 2 for bad input; 3 if memory ran out; 4 for a fault of zetastein's"
)


def parse(arguments: Sequence[str]) -> argparse.Namespace:
    words = list(arguments)
    # In `compare --test FILE` the file is no name of a test.
    if words[:1] == ["compare"] and "--test" in words[:-1]:
        following = words.index("--test") + 1
        if words[following] not in TESTS and (
            words[following] == "-" or os.path.exists(words[following])
        ):
            words.insert(following, "omnibus")
    parser, flags_of = _parser_and_flags()
    options = parser.parse_args(words)
    COMMAND_IN_HAND.set((options.command, flags_of))
    _warn_of_unused(words, options)
    return options


def _warn_of_unused(words: list[str], options: argparse.Namespace) -> None:
    spelled = (re.sub(r"^--no-|^-(?=n)", "--", word).partition("=")[0] for word in words)
    given = Counter(word for word in spelled if word.startswith("--"))
    for flag, times in given.items():
        kept = getattr(options, flag[2:].replace("-", "_"), [])
        if times > 1 and not isinstance(kept, list):
            tell("warning", f"{flag} is given {times} times, and only the last counts: {kept}.")
    if "--n" in given and "--target" in given:
        tell("warning", "--target finds the sample size, so --n plays no part. Leave one out.")


def make_parser() -> argparse.ArgumentParser:
    return _parser_and_flags()[0]


def _parser_and_flags() -> tuple[argparse.ArgumentParser, dict[str, set[str]]]:
    commands, flags_of = every_command().values(), {}
    parser = argparse.ArgumentParser(
        prog="zetastein",
        description="Do these counts follow a Zeta (Zipf, discrete power) law?",
        **_help_with([command.examples[0] for command in commands]),
    )
    parser.add_argument("--version", action="version", version=f"zetastein {__version__}")
    parsers = parser.add_subparsers(dest="command", required=True, metavar="COMMAND")
    for command in commands:
        purpose, examples = command.purpose, _help_with(command.examples)
        own = parsers.add_parser(command.name, help=purpose, description=purpose, **examples)
        command.add_flags(own)
        add_output(own, command.has_rows)
        # argparse has no public list of a parser's flags, and its usage names them all.
        flags_of[command.name] = {*re.findall(r"--[\w-]+", " ".join(own.format_usage().split()))}
    return parser, flags_of


def _help_with(examples: Sequence[str]) -> dict[str, Any]:
    lines = "\n".join(f"  zetastein {example}" for example in examples)
    return {
        "epilog": f"examples:\n{lines}\n\n{_STATUS}",
        "formatter_class": argparse.RawDescriptionHelpFormatter,
        # An abbreviation would stop working when a later option shares it.
        "allow_abbrev": False,
    }
