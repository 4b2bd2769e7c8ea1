"""Which character separates the cells of a text."""

import re
from itertools import takewhile

import numpy as np

from zetastein.io import cells
from zetastein.io.sources.quotes import quoting
from zetastein.sample.doubts import resembles_table

# " " stands for any run of blanks, and "" for lines that are one cell each.
NAMES = {"\t": "tabs", ";": "semicolons", "|": "bars", ",": "commas", " ": "spaces"}
# As Python prints a dictionary. It is tried last, since labels and times hold colons too.
_BEFORE_A_COLON = re.compile(r"[^:]+:\s*\d+")
_QUOTED = re.compile(r'"[^"]*"')
_BLANKS = re.compile(r"[ \t]+")
_COMMA_IN_NUMBER = re.compile(r"[1-9]\d{0,2}(,\d{2,3})*,\d{3}(\.0*)?|\d+,0+|\d,\d+[eE][-+]?\d+")
_SNIFFED_CHARACTERS = 2000
_MOST_TITLES = 3


def split_literally(text: str, delimiter: str) -> list[str]:
    if not delimiter:
        return [text.strip(",; \t")]
    return _BLANKS.split(text.strip(" \t")) if delimiter == " " else text.split(delimiter)


def sniff(lines: list[str]) -> str:
    """The delimiter that most lines with a number in them have, and best every such row.

    `csv.Sniffer` would take the comma of 3,0 and 1,234, or a digit of a single column.
    """
    lines = [_start_of(line) for line in lines]
    numbered = [line for line in lines if any(map(str.isdigit, line))]
    fitting: list[str] = []
    for delimiter in NAMES:
        apart = [_has_numbers_apart(line, delimiter) for line in numbered]
        parted = [line for line, has in zip(numbered, apart, strict=True) if has]
        if 2 * len(parted) < len(numbered) or not parted:
            continue
        # One line of two with a delimiter is as likely a title as a row.
        if 2 * len(parted) == len(numbered) and _titles_only(parted, numbered, delimiter):
            continue
        if delimiter == "," and _commas_are_in_numbers(lines, numbered):
            continue
        # Titles may lack it. But a later delimiter that parts even those lines is the better one.
        if all(apart):
            return (
                delimiter
                if not fitting or delimiter != " " or not _explains(fitting[0], numbered)
                else fitting[0]
            )
        fitting.append(delimiter)
    if fitting:
        return fitting[0]
    if len(numbered) > 1 and all(map(_BEFORE_A_COLON.fullmatch, numbered)):
        return ":"
    # The header may have columns that most rows leave empty.
    found = among_labels(lines)
    return "" if found == "," and _commas_are_in_numbers(lines, numbered) else found


def _explains(delimiter: str, numbered: list[str]) -> bool:
    """Whether lines that lack the delimiter are titles, and the rest have it before a blank."""
    having = [delimiter in line for line in numbered]
    return all(having[having.index(True) :]) and all(
        f"{delimiter} " in line or delimiter == "\t" for line in numbered if delimiter in line
    )


def among_labels(lines: list[str], several: bool = False, inside: str | None = None) -> str:
    """The delimiter that most lines have. A space may be one only if a line has `several`.

    The mark that parts the items `inside` a cell is the last choice.
    """
    bare = [_bare(_start_of(line)) for line in lines]
    if several and all(word.isdigit() for line in bare[1:] for word in line.split()[:2]):
        return " " if any(len(line.split()) > 1 for line in bare[-3:]) else among_labels(lines)
    marks = sorted("\t;|," + (" " if several else ""), key=lambda mark: mark == inside)
    common = (d for d in marks if 2 * sum(d in line for line in bare) > len(lines) + (not several))
    return next(common, "")


def among_empty_labels(lines: list[str]) -> list[str]:
    """The rows with a label, if all others keep a blank beside their number where one would be."""
    numbered = [line for line in lines if any(map(str.isdigit, line))]
    for row, empty in ((r"\s*\d+ .*", r"\s*\d+ \s*"), (r".* \d+", r"\s* \d+")):
        if all(re.fullmatch(row, line[:_SNIFFED_CHARACTERS]) for line in numbered):
            labelled = [line for line in numbered if not re.fullmatch(empty, line)]
            # A line with no number further down is a header, under a title.
            if numbered == lines[len(lines) - len(numbered) :] and len(lines) - len(numbered) < 2:
                return labelled
    return []


def numbers_around_label(rows: list[list[str]]) -> tuple[int, int] | None:
    """Where blanks part the cells: how many numbers stand before and after a label, in every row.

    None unless that label is one column, of any number of words. The first rows may be titles.
    """
    rows = [row for row in rows if any(map(_is_value, row))]
    for titles in range(min(_MOST_TITLES + 1, len(rows))):
        body = rows[titles:]
        before = min(len(list(takewhile(_is_value, row))) for row in body)
        after = min(len(list(takewhile(_is_value, row[::-1]))) for row in body)
        if before + after and any(not _is_value(cell) for row in body for cell in row):
            if any(len(row) < before + after for row in body):
                return None
            ragged = len(set(map(len, body))) > 1
            return (before, after) if ragged or len(body[0]) == before + after + 1 else None
    return None


def join_label(words: list[str], before: int, after: int) -> list[str]:
    """The cells of a row whose label has any number of words, or none."""
    end = len(words) - after
    if end == before + 1 or end < before or not any(map(_is_value, words[:before] + words[end:])):
        return words
    return [*words[:before], " ".join(words[before:end]), *words[end:]]


def _is_value(cell: str) -> bool:
    """Unlike a label such as "5 or [7]."""
    return (
        cell.isdigit()
        or cell == "NA"
        or (cell[-1:].isdigit() and cell[0] not in "\"'[" and cells.is_number(cell))
    )


def _split(text: str, delimiter: str) -> list[str]:
    found = quoting(delimiter).split(text) if '"' in text else None
    return found or split_literally(text, delimiter)


def _start_of(line: str) -> str:
    """Enough to judge by. A cut inside a quoted cell would lay its commas and semicolons bare."""
    return (_bare(line) if len(line) > _SNIFFED_CHARACTERS else line)[:_SNIFFED_CHARACTERS].strip(
        " "
    )


def _bare(line: str) -> str:
    return _QUOTED.sub("x", line)


def _has_numbers_apart(line: str, delimiter: str) -> bool:
    found = _split(line, delimiter)
    return (
        len(found) > 1
        and any(map(cells.is_number, found))
        and (delimiter not in ",;" or any(map(str.strip, found[1:])))
    )


def _titles_only(parted: list[str], numbered: list[str], delimiter: str) -> bool:
    first = parted == numbered[: len(parted)]
    return first and all(any(map(cells.is_text, _split(line, delimiter))) for line in parted)


def _commas_are_in_numbers(lines: list[str], numbered: list[str]) -> bool:
    """Whether every comma is as in 3,0 or 1,234, and something shows that it parts no cells."""
    words = [_bare(line).split() for line in numbered]
    with_comma = [word for line in words for word in line if "," in word]
    if not with_comma or not all(map(_COMMA_IN_NUMBER.fullmatch, with_comma)):
        return False
    above = lines[: lines.index(numbered[0])]
    if above and "," in _bare(above[-1]).rstrip(","):
        return False
    pairs = [line[0].split(",") for line in words if len(line) == 1 and line[0].count(",") == 1]
    if len(pairs) == len(words) and all(cell.isdigit() for pair in pairs for cell in pair):
        values, counts = np.array(pairs, dtype=float).T
        if (np.diff(values) > 0).all() and resembles_table(values, counts):
            return False
    decimals = not any(re.search(r",\d{3}\b", word) for word in with_comma)
    return decimals or all(len(line) > 1 for line in words) or (bool(above) and len(words) > 1)
