"""The notices about the way in which a file was read.

Each has a category, a statement and a remedy. `text.say` explains the templates.
"""

ABOUT_FILES: dict[str, tuple[str, str, str]] = {
    "skipped-line.comment": (
        "data",
        "Skipped {lines} as a comment, though it has the shape of the data.",
        "If it is a row, use `comments=False`; `comments=True` silences this.",
    ),
    "skipped-line.total": (
        "data",
        "Skipped {lines} as a total, though it has the shape of the data.",
        "If it is an item, give it another label; if it is a total, remove it.",
    ),
    "skipped-line.header": (
        "data",
        "Skipped {lines} as the header, though it ends in a number.",
        "If it is a row, put quotes around its label; `header=True` silences this.",
    ),
    "skipped-line.second-header": (
        "data",
        "Skipped {lines} as the header, though it has a number and follows what may be the header.",
        "If it is a row, correct its number; if not, remove the line above it.",
    ),
    "skipped-line.title": (
        "data",
        "Skipped {lines} as a title.",
        "If it is an edge, use `header=False`.",
    ),
    "skipped-line.rest": (
        "data",
        "What follows # on {lines} was skipped as a comment, though it could be part of the row.",
        "If it is, use `comments=False`.",
    ),
    "no-delimiter": (
        "data",
        "The text on {lines} lacks the delimiter, so it was counted as a missing value.",
        "Correct it.",
    ),
    "first-row.edge": (
        "data",
        "Read {lines} as an edge, though its nodes may be in no other.",
        "If it is a header, use `header=True`; `header=False` silences this.",
    ),
    "first-row.label": (
        "data",
        "The first line, {text:quoted}, was read as a row with a label, above rows that have none.",
        "If it is a header, use `header=True`.",
    ),
    "quotes.joined": (
        "data",
        "A quoted cell that begins on {lines} runs over lines that look like rows of their own.",
        "If the quotation marks are part of the labels, use `quotes=False`.",
    ),
    "quotes.not-joined": (
        "data",
        "The quotation mark on {lines} was read as part of a label, though a later line could "
        "close it.",
        "If it opens a cell of several lines, use `quotes=True`.",
    ),
    "no-count": (
        "data",
        "Left out {lines}, for a value with no count. The fit takes it that the value never "
        "occurred.",
        "If so, write 0; if not, supply the count.",
    ),
    "no-count.classes": (
        "data",
        "Each bin is listed once and has no count, so n = {n:,}.",
        "If this is a table, add its column of counts.",
    ),
    "unused-counts": (
        "data",
        "Each row counts once, and {column} is not used.",
        "If it says how often each value occurs, add {setting}.",
    ),
    "turned-table": (
        "data",
        "Line {line} was read as the values of a frequency table, and the next as their counts.",
        "If every cell is a value, use `column='all'`.",
    ),
    "repeated-labels": (
        "data",
        "Labels repeat in {column}, as {label:quoted} does on line {line}, and each row was "
        "taken as an item.",
        "To add up an item's rows, use {summed}; for a sample of each group, {parted}. If each "
        "row is an item, ignore this.",
    ),
    "twin-labels": (
        "data",
        "Kept {twins} apart from another whose name differs only in letter case, Unicode form "
        "or a last full stop.",
        "If they are the same, spell them alike.",
    ),
    "twin-labels.unseen": (
        "data",
        "Counted as two some labels that differ only in their blanks or Unicode form, such as "
        "{label:quoted}.",
        "If they are the same, spell them alike.",
    ),
    "missing-cells": (
        "data",
        "Left out {n:# row} with nothing in {column}.",
        "The fit takes it that they are like the rest.",
    ),
    "cumulative": (
        "data",
        "The counts in {column} look cumulative, and adding them up would count observations "
        "several times.",
        "Replace each by its difference from the next smaller one, which gives n = {n:,}.",
    ),
    "two-sides": (
        "data",
        "The columns {first:quoted} and {second:quoted} name different things, and equal numbers "
        "in them were taken for one node.",
        "For the degrees of one side, use {setting}.",
    ),
    "many-samples": (
        "data",
        "This makes {n:,} samples, with a median of {median:# observation}, and may take long.",
        "If the labels name items, and not samples, add up their rows with `sum_by=` instead.",
    ),
    "empty-samples": (
        "data",
        "Left out {n:# sample} with no observation: {labels}.",
        "",
    ),
    "undirected": (
        "data",
        "The file says that its network is undirected, so {kind} degrees only show the order in "
        "which each edge was written.",
        "Use `degrees='total'`.",
    ),
    "other-reading": (
        "data",
        "Each row was taken as one value, from {column}, but the file may be a frequency table: "
        "{evidence}.",
        "For that reading, with n = {n:,}, use {other}; {own} silences this.",
    ),
    "other-reading.lists": (
        "data",
        "Names were parted at blanks as well as at {marks}.",
        "If a name may hold a blank, use {tight}; {loose} parts them at blanks alone.",
    ),
    "other-reading.note": (
        "data",
        "What follows # on {lines} was kept as part of the row, though it may be a comment.",
        "If it is, use `comments=True`; `comments=False` silences this.",
    ),
    "other-reading.sides": (
        "data",
        "The matrix is square, and its rows have no names, so they were taken to be the nodes "
        "of its columns. But it is not symmetric.",
        "If rows and columns are different things, name the rows.",
    ),
    "odd-column": (
        "data",
        "Counted {columns} as data, though that looks like {looks}.",
        "If it does not belong, use {setting}.",
    ),
    "odd-column.only": (
        "data",
        "The values were read from {column}, which looks like {looks}.",
        "If it does hold the counts, {setting} silences this. To count how often each occurs, "
        "use {counted}.",
    ),
    "unknown-class": (
        "data",
        "Left out {n:# observation} under {label:quoted}, which is no bin.",
        "The fit takes it that they are like the rest. If they belong to a bin, add them there.",
    ),
    "missing-label": (
        "data",
        "The label {label:quoted} was counted as an item, with {n:,}, though it may stand for a "
        "missing one, or for several.",
        "If so, empty those cells or remove those rows first. In pandas: frame[frame[column] != "
        "{label!r}].",
    ),
    "lists-in-cells": (
        "data",
        "Cells such as {label:quoted} may hold lists, and each was counted as one label.",
        "To count their parts, use {setting}.",
    ),
    "open-end": (
        "data",
        "The largest value, {value:,}, occurs {n:,} times, and those just below it about "
        "{usual:count} times each. It may stand for {value:,} or more.",
        "If so, use {setting}. If it is a code for a missing value, use {missing}.",
    ),
    "doubtful-edges.missing": (
        "data",
        "The matrix has a missing entry off its diagonal on {lines}, which was taken as no edge.",
        "If that is right, write 0.",
    ),
    "doubtful-edges.zero": (
        "data",
        "Counted {n:# row} of weight 0 as edges.",
        "If they are none, remove them.",
    ),
    "first-row.zero": (
        "data",
        "The first line is the only 0, and may be the header that pandas gives a column with no "
        "name.",
        "If so, use `header=True`; `header=False` silences this.",
    ),
}
