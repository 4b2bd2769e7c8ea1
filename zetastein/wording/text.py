"""Sentences for two readers: one who writes Python, and one at the command line.

`say` fills a template of ours with fields. Only the template is interpreted. A field, which may be
a user's own text, is put in as it is.
"""

import functools
import shlex
from collections.abc import Iterable
from string import Formatter
from typing import Any, NamedTuple, Self

from zetastein.wording import terms
from zetastein.wording.numbers import plural, rounded

# A cell may hold a whole document, and a message shows only its start.
_LONGEST_QUOTE = 200


class Remedy(NamedTuple):
    """Options to add to a command, after taking out the flags in `without`."""

    options: tuple[str, ...]
    without: tuple[str, ...] = ()

    @property
    def flags(self) -> list[str]:
        return [word.partition("=")[0] for word in self.options if word.startswith("--")]


class Text(str):
    """A string in Python's names, which also knows how it reads in `flags`, and the `remedies`
    that it offers."""

    flags: str
    remedies: tuple[Remedy, ...] = ()

    def __new__(
        cls, python: str, flags: str | None = None, remedies: Iterable[Remedy] = ()
    ) -> Self:
        text = super().__new__(cls, python)
        text.flags, text.remedies = str(python) if flags is None else flags, tuple(remedies)
        return text

    def __add__(self, other: str) -> "Text":
        return join("", [self, other])

    def __radd__(self, other: str) -> "Text":
        return join("", [other, self])


def spelled(item: Any, in_flags: bool = False) -> Any:
    """With every `Text` in it, however deep, as a plain string for one of the two readers."""
    if isinstance(item, Text):
        return item.flags if in_flags else str(item)
    if isinstance(item, dict):
        return {key: spelled(value, in_flags) for key, value in item.items()}
    if type(item) in (list, tuple):
        return type(item)(spelled(value, in_flags) for value in item)
    return item


def join(separator: str, parts: Iterable[str | None]) -> Text:
    """As `str.join`, less the parts that are empty or None."""
    kept = [part for part in parts if part]
    remedies = (each for part in kept if isinstance(part, Text) for each in part.remedies)
    flags = separator.join(spelled(part, True) for part in kept)
    return Text(separator.join(kept), flags, remedies)


def say(template: str, /, *fields: Any, **named: Any) -> Text:
    """As `str.format`, with these additions.

    ==============  =======================================================
    a `term`        Python's name or its flag, from `terms`; the marks go
    {n:# word}      "1 word" or "2,000 words"
    {x:count}       an expected count, rounded
    {name:quoted}   a user's text, in quotation marks
    ==============  =======================================================
    """
    unnamed, parts = iter(fields), list[str]()
    for literal, name, form, conversion in _parsed(template):
        parts.append(literal)
        if name is not None:
            value = named[name] if name else next(unnamed)
            parts.append(repr(value) if conversion else _formatted(value, form))
    return join("", parts)


@functools.cache
def _parsed(template: str) -> list[tuple[Text, str | None, str, str | None]]:
    """Each stretch of a template with its terms looked up, and the field that follows it."""
    parsed = []
    for literal, name, form, conversion in Formatter().parse(template):
        pieces = (_term(each) if at % 2 else each for at, each in enumerate(literal.split("`")))
        parsed.append((join("", pieces), name, form or "", conversion))
    return parsed


def _term(term: str) -> Text:
    typed = terms.options_of(term)
    return Text(term, terms.in_flags(term), [Remedy(typed)] if typed else [])


def _formatted(value: Any, form: str) -> str:
    if form.startswith("# "):
        return plural(value, form[2:])
    if form == "count":
        return rounded(value)
    if form == "quoted":
        return quote(value)
    return value if isinstance(value, Text) else format(value, form)


def argument(name: str) -> Text:
    """The name of an argument, or its flag."""
    return name if isinstance(name, Text) else Text(name, terms.flag_of(name))


def option(name: str, value: object) -> Text:
    """An argument with its value, ready to be copied into a call or a command."""
    typed = terms.flag_with(name, value)
    return Text(f"{name}={value!r}", typed, [Remedy(tuple(shlex.split(typed)))])


def together(*options: Text, instead_of: str = "") -> Text:
    """Options that are one remedy. `instead_of` names an argument that must go."""
    words = join(" with ", options)
    typed = tuple(word for remedy in words.remedies for word in remedy.options)
    dropped = (terms.flag_of(instead_of),) if instead_of else ()
    return Text(words, words.flags, [Remedy(typed, dropped)])


def keyword(name: str) -> Text:
    """An argument with no value."""
    return Text(f"{name}=", terms.flag_of(name))


def resampler_in_prose(name: str) -> Text:
    return Text(name, terms.RESAMPLERS_IN_WORDS.get(name, name))


def quote(name: object) -> str:
    """A user's own text between marks, with nothing escaped that can be printed."""
    if not isinstance(name, str):
        return repr(name)
    shown = name if len(name) <= _LONGEST_QUOTE else f"{name[:_LONGEST_QUOTE]}..."
    mark = '"' if "'" in shown else "'"
    return f"{mark}{printable(shown)}{mark}"


def printable(text: str) -> str:
    """Control characters in a name must not steer the terminal."""
    return "".join(each if each.isprintable() else repr(each)[1:-1] for each in text)
