"""A notice is something that bears on a result: a code, its figures, and a remedy."""

from collections.abc import Iterable
from typing import Any

from zetastein.wording.about_files import ABOUT_FILES
from zetastein.wording.about_results import ABOUT_RESULTS
from zetastein.wording.about_samples import ABOUT_SAMPLES
from zetastein.wording.text import Text, join, say

# A key is a code, and after any dot one of that code's several wordings.
WORDINGS = ABOUT_FILES | ABOUT_SAMPLES | ABOUT_RESULTS
# The code of a notice that an earlier release stored as a bare sentence.
STORED = "stored"


class Notice(Text):
    """It reads as its statement and then its remedy, behind the `place` that it concerns."""

    key: str
    figures: dict[str, Any]
    place: str

    @property
    def code(self) -> str:
        return self.key.partition(".")[0]

    @property
    def category(self) -> str:
        """One of "data", "fit" and "validity", which are warned of, or "note", which is not."""
        return WORDINGS[self.key][0]

    @property
    def remedy(self) -> Text:
        return say(WORDINGS[self.key][2], **self.figures)


def notice(key: str, place: str = "", /, **figures: Any) -> Notice:
    _, statement, remedy = WORDINGS[key]
    words = join(": ", [place, join(" ", [say(statement, **figures), say(remedy, **figures)])])
    made = Notice(words, words.flags, words.remedies)
    made.key, made.figures, made.place = key, figures, place
    return made


def as_notice(message: str) -> Notice:
    """Objects from earlier releases hold sentences with no code."""
    return message if isinstance(message, Notice) else notice(STORED, sentence=message)


def placed(message: str, place: str) -> Notice:
    """The same notice, about one sample, column or alternative of several."""
    known = as_notice(message)
    return notice(known.key, join(": ", [place, known.place]), **known.figures)


def distinct(messages: Iterable[str]) -> list[Notice]:
    """The first of those that agree in code, place and figures."""
    found: dict[tuple[str, str, str], Notice] = {}
    for each in map(as_notice, messages):
        found.setdefault((each.key, each.place, repr(each.figures)), each)
    return list(found.values())


def as_records(messages: Iterable[str]) -> list[dict[str, str]]:
    return [{"code": each.code, "text": each} for each in map(as_notice, messages)]
