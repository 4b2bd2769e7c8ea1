"""The words of a text."""

import unicodedata
from collections import Counter
from collections.abc import Iterable


class _WordCharacters(dict[int, str]):
    """Turns all else into spaces. A regular expression's \\w would split words at their accents."""

    def __missing__(self, code: int) -> str:
        character = chr(code).replace("’", "'")
        in_word = unicodedata.category(character)[0] in "LMN" or character == "'"
        return self.setdefault(code, character if in_word else " ")


def count_words(texts: Iterable[str]) -> Counter[str]:
    """A word is a run of letters and digits, with any apostrophes inside it, in any letter case."""
    occurrences: Counter[str] = Counter()
    table = _WordCharacters()
    for text in texts:
        words = unicodedata.normalize("NFC", text).casefold().translate(table).split()
        occurrences.update(filter(None, (word.strip("'") for word in words)))
    return occurrences
