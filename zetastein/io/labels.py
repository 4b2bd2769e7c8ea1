"""Labels: which sample, item or cluster a row belongs to, and where one is not what it seems."""

from collections import Counter
from collections.abc import Iterable, Iterator
from itertools import islice, repeat

from zetastein.io import cells
from zetastein.io.errors import ReadError
from zetastein.io.guess import names
from zetastein.io.guess.choice import label, spelling
from zetastein.io.guess.shape import Shape
from zetastein.io.report import ReadingReport
from zetastein.io.sources.rows import HEAD_ROWS, Row
from zetastein.io.tally import Key
from zetastein.wording.text import option

# One label in a few may hold a semicolon by chance.
_SHARE_OF_LISTS = 0.2
# So few labels, with so many rows each, are categories. They would make no sample of items.
_CATEGORIES, _ROWS_A_CATEGORY = 12, 5


def keyed(rows: Iterable[Row], shape: Shape, samples: dict[str, None]) -> Iterator[tuple[Key, Row]]:
    """Each row behind its labels. `samples` gains their names, in the order of the file."""
    if not shape.label_columns:
        yield from zip(repeat(Key()), rows)
        return
    for row in rows:
        key = Key(*["" if at is None else row.cell(at) for at in shape.labels])
        for at, text, role in zip(shape.labels, key, Key._fields, strict=True):
            # A word or a region may well be called NA. A cluster is R's missing one.
            if at is not None and (not text or (role == "cluster" and text == "NA")):
                raise ReadError(
                    f"The row has no label in {label(shape, at)}. Give every row its {role}, or "
                    "remove it.",
                    row.line,
                )
        samples.setdefault(key.sample)
        yield key, row


def warn_of_missing_labels(counts: Counter[str], is_column: bool, report: ReadingReport) -> None:
    """In a list of words "none" is a word, so there only the commonest label is in doubt."""
    suspects = counts if is_column else dict(counts.most_common(1))
    for text, n in suspects.items():
        is_plain_word = text.isalpha() and text.islower() and text not in ("nan", "null")
        # An item that is added up may well be called NA, as North America is.
        if (
            text != "NA"
            and names.may_mean_missing(text)
            and (not is_plain_word or text == counts.most_common(1)[0][0])
        ):
            report.warn("missing-label", label=text, n=n)


def warn_of_lists(counts: Counter[str], report: ReadingReport) -> None:
    """A comma is common inside one name, so it counts only where a part is also a label by
    itself."""
    some = list(islice(counts, HEAD_ROWS))
    for mark in ";|,":
        lists = [text for text in some if all(parts := text.split(mark)) and len(parts) > 1]
        if mark == ",":
            lists = [
                text for text in lists if any(part.strip() in counts for part in text.split(mark))
            ]
        if len(lists) >= _SHARE_OF_LISTS * len(some) > 0:
            report.warn("lists-in-cells", label=lists[0], setting=option("split", mark))
            return


def watch_the_last_label(
    rows: Iterable[tuple[Key, Row]], shape: Shape, values: int, report: ReadingReport
) -> Iterator[tuple[Key, Row]]:
    """A list of items may end in a row such as "Other", which holds all the rest."""
    last = None
    for last in rows:
        yield last
    row = last[1] if last else Row(0, [])
    for text in (row.cell(position) for position in shape.textual if position < values):
        if text[:1].isupper() and text != "NA" and names.may_mean_missing(text):
            report.warn("missing-label", label=text, n=int(cells.amount(row.cell(values))))


def watch_for_repeats(
    rows: Iterable[tuple[Key, Row]], shape: Shape, values: int, report: ReadingReport
) -> Iterator[tuple[Key, Row]]:
    """Warn unless some column tells the rows apart. Only the first labels are remembered."""
    numbered = [i for i in shape.numeric if names.identifies(shape.name(i))]
    columns = [i for i in (*shape.textual, *numbered) if i not in (values, *shape.labels)]
    known: dict[int, set[tuple[str, str]]] = {
        i: set() for i in columns if all(row.cell(i) for row in shape.body)
    }
    repeated: dict[int, Row] = {}
    n = 0
    for key, row in rows:
        n += 1
        for i, seen in known.items():
            if (found := (key.sample, row.cell(i))) in seen:
                repeated.setdefault(i, row)
            elif len(seen) < HEAD_ROWS:
                seen.add(found)
        yield key, row
    if repeated and len(repeated) == len(known):
        item = max(known, key=lambda i: len(known[i]))
        if len({text for _, text in known[item]}) <= min(_CATEGORIES, n / _ROWS_A_CATEGORY):
            return
        others = [i for i in range(shape.width) if i not in (item, values, *shape.labels)]
        sample = min(others, key=lambda i: len({row.cell(i) for row in shape.body}), default=item)
        report.warn(
            "repeated-labels",
            column=label(shape, item),
            label=repeated[item].cell(item),
            line=repeated[item].line,
            summed=option("sum_by", spelling(shape, item)),
            parted=option("by", spelling(shape, sample)),
        )
