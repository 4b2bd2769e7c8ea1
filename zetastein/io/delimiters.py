"""Which character separates the cells of a text."""

import csv
import re
from typing import Any

from zetastein.io import cells

# " " stands for any run of blanks, and "" for lines that are one cell each.
NAMES = {"\t": "tabs", ";": "semicolons", "|": "bars", ",": "commas", " ": "spaces"}
_QUOTED = re.compile(r'"[^"]*"')
_BLANKS = re.compile(r"[ \t]+")
_COMMA_IN_NUMBER = re.compile(r"[1-9]\d{0,2}(,\d{2,3})*,\d{3}(\.0*)?|\d+,0+|\d,\d+[eE][-+]?\d+")
_SNIFFED_CHARACTERS = 2000


def split(text: str, delimiter: str) -> list[str]:
    if not delimiter:
        return [text.strip(",; \t")]
    if '"' in text:
        return next(reader([text], delimiter))
    return _BLANKS.split(text.strip()) if delimiter == " " else text.split(delimiter)


def reader(lines: list[str], delimiter: str) -> Any:
    if delimiter == " ":
        lines = [line.replace("\t", " ").strip() for line in lines]
    return csv.reader(lines, delimiter=delimiter, skipinitialspace=True)


def sniff(lines: list[str]) -> str:
    """The delimiter that most lines with a number in them have.

    `csv.Sniffer` would take the comma of 3,0 and 1,234, or a digit of a single column.
    """
    found = among_labels(lines)
    lines = [line[:_SNIFFED_CHARACTERS].strip() for line in lines]
    numbered = [line for line in lines if any(map(str.isdigit, line))]
    for delimiter in NAMES:
        parted = [line for line in numbered if _has_numbers_apart(line, delimiter)]
        if 2 * len(parted) < len(numbered) or not parted:
            continue
        # One line of two with a delimiter is as likely a title as a row.
        if 2 * len(parted) == len(numbered) and _titles_only(parted, numbered, delimiter):
            continue
        if delimiter != "," or not _commas_are_in_numbers(lines, numbered):
            return delimiter
    # The header may have columns that most rows leave empty.
    return "" if found == "," and _commas_are_in_numbers(lines, numbered) else found


def among_labels(lines: list[str]) -> str:
    """The delimiter that most lines have. A space may be part of a label."""
    bare = [_bare(line[:_SNIFFED_CHARACTERS]).lstrip() for line in lines]
    common = (d for d in "\t;|," if 2 * sum(d in line for line in bare) > len(lines) + 1)
    return next(common, "")


def _bare(line: str) -> str:
    return _QUOTED.sub("x", line)


def _has_numbers_apart(line: str, delimiter: str) -> bool:
    bare = _bare(line).replace("\t", " ") if delimiter == " " else _bare(line)
    return delimiter in bare.rstrip(",;") and any(map(cells.is_number, split(line, delimiter)))


def _titles_only(parted: list[str], numbered: list[str], delimiter: str) -> bool:
    first = parted == numbered[: len(parted)]
    return first and all(any(map(cells.is_text, split(line, delimiter))) for line in parted)


def _commas_are_in_numbers(lines: list[str], numbered: list[str]) -> bool:
    """Whether every comma is as in 3,0 or 1,234, and something shows that it parts no cells."""
    words = [_bare(line).split() for line in numbered]
    with_comma = [word for line in words for word in line if "," in word]
    if not with_comma or not all(map(_COMMA_IN_NUMBER.fullmatch, with_comma)):
        return False
    above = lines[: lines.index(numbered[0])]
    if above and "," in _bare(above[-1]).rstrip(","):
        return False
    decimals = not any(re.search(r",\d{3}\b", word) for word in with_comma)
    return decimals or all(len(line) > 1 for line in words) or (bool(above) and len(words) > 1)
