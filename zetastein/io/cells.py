"""What the text of one cell says."""

import re
from decimal import Decimal, InvalidOperation
from typing import NamedTuple

from zetastein.sample.checks import FOR_COUNTS_ONLY, LARGEST_VALUE

_MISSING = {"", "na", "n/a", "n.a.", "nan", "null", "none", "#n/a", "<na>"}
_WRAPPING = " \t\xa0\u202f\u200b'\"[]"
_GROUPING = ",. '_\xa0\u2009\u202f’"
_NUMBER = re.compile(
    rf"""(?P<sign>[-+−]?)
    (?P<whole> [1-9]\d{{0,2}} (?P<group>[{_GROUPING}]) \d{{3}} (?:(?P=group)\d{{3}})*
             | [1-9]\d? (?:,\d\d)+ (?P<lakh>,) \d{{3}}
             | \d* )
    (?: (?P<point>(?!(?P=group))(?!(?P=lakh))[.,]) (?P<fraction>\d*) )?
    (?P<exponent>[eE][-+]?\d+)?""",
    re.VERBOSE,
)
_TWO_WAYS = re.compile(r"\+?([1-9]\d{0,2})([.,])(\d{3})")
_LONGEST = 1000
# It stands before a workbook's error, and can be in no text.
ERROR = "\0"
OTHER_MARK = {".": ",", ",": "."}

# As R and pandas write a matrix of truth values.
TRUTH = {"true": True, "false": False}


class Number(NamedTuple):
    """`decimal_mark` is the one that this spelling shows its file to use, if it shows any."""

    value: Decimal
    decimal_mark: str | None


def unwrap(cell: str) -> str:
    return cell.strip(_WRAPPING).removeprefix('="')


def is_missing(cell: str) -> bool:
    return unwrap(cell).casefold() in _MISSING


def is_number(cell: str) -> bool:
    """Any number, a count or not: a column of shares is no column of labels."""
    plain = cell.isdecimal() and len(cell) < _LONGEST
    return plain or parse(unwrap(cell).rstrip("% ")) is not None


def is_text(cell: str) -> bool:
    return not (is_missing(cell) or is_number(cell))


def doubtful_mark(text: str) -> str | None:
    """The mark in a spelling such as 1,000, which is a thousand or one."""
    match = _TWO_WAYS.fullmatch(text)
    return match[2] if match else None


def parse(text: str, decimal_mark: str | None = None) -> Number | None:
    """An unwrapped cell's exact number. A doubtful mark groups unless it is `decimal_mark`."""
    if decimal_mark and doubtful_mark(text) == decimal_mark:
        return Number(Decimal(text.replace(",", ".")), None)
    match = _NUMBER.fullmatch(text) if len(text) < _LONGEST else None
    if not match or not (match["whole"] or match["fraction"]):
        return None
    group = match["group"] or match["lakh"]
    if group in OTHER_MARK and match["exponent"] and not match["point"]:
        # 1.234e5 has a decimal point, whatever the three digits after it suggest.
        if match["whole"].count(group) > 1:
            return None
        return _number(text.replace(",", ".").replace("−", "-"), group)
    digits = match["whole"].replace(group, "") if group else match["whole"]
    sign = "-" if match["sign"] in ("-", "−") else ""
    mark = match["point"] or (None if doubtful_mark(text) else OTHER_MARK.get(group))
    return _number(f"{sign}{digits}.{match['fraction'] or 0}{match['exponent'] or ''}", mark)


def _number(plain: str, mark: str | None) -> Number | None:
    try:
        return Number(Decimal(plain), mark)
    except InvalidOperation:
        return None


def fault(value: Decimal, shift: int) -> str | None:
    """Why a number, once shifted, is no count."""
    if value > LARGEST_VALUE - shift:
        return "is above the limit of 2**63 - 1. Count in a larger unit"
    if value < -shift:
        shifted = f" after the shift of {shift}" if shift else ""
        return f"is negative{shifted}, so it is not a count. Correct or remove it"
    if value != value.to_integral_value():
        return f"is not a whole number. {FOR_COUNTS_ONLY} Correct it if it is a slip"
    return None


def meaning(cell: str) -> Decimal | str:
    """The same for every spelling of one number."""
    number = parse(unwrap(cell))
    return number.value if number else unwrap(cell)


def amount(cell: str) -> float:
    """A cell's number, or 0 if it has none."""
    text = unwrap(cell)
    if text.isdecimal():
        return float(text)
    number = parse(text)
    return float(number.value) if number else 0.0


def written(value: object) -> str:
    """A stored value as a cell. A stored number is never in doubt, as the text 1.234 is."""
    text = "" if value is None else str(value)
    return text + ("0" if isinstance(value, float) and doubtful_mark(text) is not None else "")
