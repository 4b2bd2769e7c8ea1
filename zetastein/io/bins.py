"""Bins of values as people write them: 1-4, 1 to 4, [1,5), 5+, ≥ 5, 5 or more, <5."""

import math
import re
from collections.abc import Mapping
from itertools import pairwise
from typing import NamedTuple

from zetastein.io.errors import ReadError
from zetastein.io.report import ReadingReport
from zetastein.wording.text import say

_N = r"(?:[1-9]\d{0,2}(?:[,.'\xa0\u202f]\d{3})+(?!\d)|\d+)"
_END = r"(?:-?inf(?:inity)?|∞|-?\d+(?:\.\d+)?(?:e\+?\d+)?)"
_OR = r"(?:or|and|&)"
_MORE = r"(?:more|over|above|up|higher|greater)"
_FORMS = {
    "range": rf"({_N})\s*(?:[-–—−]|to|\.\.)\s*({_N})",
    "from": rf"(?:(?:≥|>=|at least)\s*({_N})|({_N})\s*(?:\+|{_OR} {_MORE}))",
    "above": rf"(?:>|over|above|more than)\s*({_N})",
    "below": rf"(?:<|under|below|less than|fewer than)\s*({_N})",
    "up to": rf"(?:(?:≤|<=|up to|at most)\s*({_N})|({_N})\s*{_OR} (?:less|fewer|under|below))",
    "interval": rf"([\[(])\s*({_END})\s*[,;]\s*({_END})\s*([\])\[])",
}
_PATTERNS = {
    form: re.compile(rf"{pattern}(?:\s+[^\W\d]+)?", re.IGNORECASE)
    for form, pattern in _FORMS.items()
}
# Official tables put a key such as "a)" or "01:" in front, so that the bins sort in order.
_KEY = re.compile(r"^\(?(?:[a-z]|\d\d?)[.:)]\s+(?=\S)", re.IGNORECASE)
# A bin at the start of a line, whose own commas and blanks part no cells.
LEADING_BIN = re.compile(
    rf"\s*({'|'.join(_FORMS.values()).replace(_N, r'[0-9]+')})(?=[\s,;|]+[\d\"])", re.IGNORECASE
)
# As months begin in English, German, French, Spanish, Portuguese, Italian and Dutch.
_MONTH = (
    r"(?i:jan|ene|gen|f[eé][bv]|m[aä]r|mr[zt]|a[bpv]r|ma[giy]|mei|ju[iln]|giu|lug|aug|ago|aoû"
    r"|se[pt]|o[cktu]t|nov|d[eéi][cz])[^\W\d]{0,7}\.?"
)
_DATE = re.compile(
    rf"\d\d?[-./ ]+{_MONTH}([-./ ]+\d+)?|{_MONTH}[-./ ]+\d+"
    r"|\d+([-./])\d\d?\2\d+( [\d:]+)?|\d\d?/\d\d?"
)

# No bin is spelled longer, and the patterns would be slow on a whole document.
_LONGEST = 80


class Bin(NamedTuple):
    """`lower` is None where a bin begins after the one below. `dashed` ends may be shared."""

    lower: int | None
    upper: int | None
    dashed: bool = False


def parse_bin(cell: str) -> Bin | None:
    text = _KEY.sub("", cell.strip("\"' ").removeprefix('="')[:_LONGEST])
    if text[:1] + text[-1:] == "()" and not re.search("[,;]", text):  # no interval
        text = text[1:-1].strip()
    for form, pattern in _PATTERNS.items():
        if not (match := pattern.fullmatch(text)):
            continue
        if form == "interval":
            return _interval(*match.groups())
        first, *rest = (int(re.sub(r"\D", "", group)) for group in match.groups() if group)
        if form == "range":
            return Bin(first, rest[0], dashed=True)
        ends = {"from": (first, None), "above": (first + 1, None), "below": (None, first - 1)}
        return Bin(*ends.get(form, (None, first)))
    return None


def is_date(cell: str) -> bool:
    return _DATE.fullmatch(cell) is not None and parse_bin(cell) is None


def _interval(opening: str, start: str, end: str, closing: str) -> Bin:
    low, high = (float(number.replace("∞", "inf")) for number in (start, end))
    lower = upper = None
    if math.isfinite(low):
        lower = math.ceil(low) if opening == "[" else math.floor(low) + 1
    if math.isfinite(high):
        upper = math.floor(high) if closing == "]" else math.ceil(high) - 1
    return Bin(lower, upper)


def settle_ends(
    counts: Mapping[Bin, int], closed: str | None, report: ReadingReport
) -> list[tuple[int, int | None, int]]:
    """(lower, upper, count) in rising order. A first bin with no lower end begins at 1."""

    def place(each: Bin) -> tuple[float, float]:
        upper = math.inf if each.upper is None else each.upper
        return upper, -math.inf if each.lower is None else each.lower

    bins = sorted(counts, key=place)
    shared = [(a, b) for a, b in pairwise(bins) if a.upper == b.lower and (a.dashed or b.dashed)]
    if shared and closed is None:
        below, end = shared[0][0], shared[0][0].upper
        raise ReadError(
            say(
                "The bin {:quoted} shares its end with the next. If {} belongs to the bin that "
                "begins there, use `closed='left'`; if to the one that ends there, "
                "`closed='right'`.",
                f"{below.lower}-{end}",
                end,
            )
        )
    rows: list[tuple[int, int | None, int]] = []
    for each in bins:
        before = rows[-1][1] if rows else None
        lower, upper = each.lower, each.upper
        if lower is None:
            lower = 1 if before is None else before + 1
        if closed == "left" and shared and each.dashed and upper is not None:
            upper -= 1
        if closed == "right" and shared and lower == before:
            lower += 1
        # A table of single values lists only those that occur.
        beside_a_value = before is not None and (rows[-1][0] == before or lower == upper)
        if before is not None and beside_a_value and lower > before + 1:
            rows.append((before + 1, lower - 1, 0))
        rows.append((lower, upper, counts[each]))
    if bins[0].lower is None:
        report.notes.append("the first bin taken to begin at 1")
    return rows
