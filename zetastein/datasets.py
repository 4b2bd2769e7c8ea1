"""A real sample that needs no download."""

import platform
from collections import Counter
from pydoc_data.topics import topics

from zetastein.io.counts import Counts
from zetastein.io.words import count_words


def python_reference_words() -> Counts:
    """How often each word occurs in the language reference that ships with this Python."""
    occurrences = count_words(topics.values())
    source = f"the language reference of Python {platform.python_version()}"
    return Counts.of(Counter(occurrences.values()), source, "the occurrences of each word")
