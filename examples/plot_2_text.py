"""
Does this text follow Zipf's law?
=================================

The sample has one count for each distinct word of Python's language reference.
"""

import io
from pydoc_data.topics import topics

import zetastein as zs

words = zs.read_counts(io.StringIO(" ".join(topics.values())), occurrences="words")
zs.plotting.plot_ranks(zs.TailExponent().fit(words))

# %%
# A real text rejects an exact power law. The report says what holds instead.
print(zs.report(words).answer)
