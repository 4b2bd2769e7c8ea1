"""Known samples and networks, in each ordinary layout of a file and each way to save it."""

import io
import itertools
import warnings
from collections import Counter
from typing import NamedTuple

import numpy as np

import zetastein as zs
from tests.support import ideal


class Layout(NamedTuple):
    header: list[str]
    rows: list[list]
    truth: list[int]
    options: dict | None = None


def shuffled(items):
    """With no random numbers, so that no version of numpy changes it."""
    return [items[at] for at in np.argsort(np.sin(np.arange(len(items)) ** 2.0))]


def word(number):
    return "".join("bdfgklmrtv"[int(digit)] + "a" for digit in str(number))


def of_values(n):
    x = shuffled(ideal(zs.Zeta(1.7), n).astype(int).tolist())
    falling, table = sorted(x, reverse=True), sorted(Counter(x).items())
    hump = ideal(zs.Lerch(-4, 0.7), 30 * n).astype(int).tolist()
    total = sum(x)
    yield "list", Layout(["size"], [[k] for k in x], x)
    yield "labelled", Layout(["word", "count"], [[word(i), k] for i, k in enumerate(x)], x)
    yield "label last", Layout(["count", "word"], [[k, word(i)] for i, k in enumerate(x)], x)
    names = [[f"{word(i)} {word(i % 3)}" if i % 2 else word(i), k] for i, k in enumerate(x)]
    yield "labels of two words", Layout(["name", "papers"], names, x)
    yield "nodes", Layout(["node", "degree"], [[7 + 3 * i, k] for i, k in enumerate(x)], x)
    ranked = [[i, word(i), k] for i, k in enumerate(falling, 1)]
    yield "ranked words", Layout(["rank", "word", "frequency"], ranked, x)
    yield "ranks", Layout(["rank", "frequency"], [row[::2] for row in ranked], x)
    shares = [[word(i), k, f"{k / total:.4f}"] for i, k in enumerate(x)]
    yield "with shares", Layout(["species", "abundance", "p"], shares, x)
    yield "table", Layout(["degree", "count"], [*map(list, table)], x)
    yield "table, other names", Layout(["papers", "authors"], [*map(list, table)], x)
    yield "table, turned", Layout(["count", "size"], [[c, k] for k, c in table], x)
    percents = [[k, c, f"{100 * c / n:.1f}%"] for k, c in table]
    yield "table with percents", Layout(["value", "frequency", "percent"], percents, x)
    yield "hump", Layout(["depth", "kmers"], [*map(list, sorted(Counter(hump).items()))], hump)
    yield "wrapped", Layout([], [x[at : at + 7] for at in range(0, n, 7)], x)

    starts = [1, 2, 5, 10, 20]
    grouped = [max(start for start in starts if start <= k) for k in x]
    counts = [grouped.count(start) for start in starts]
    labels = ["1", "2-4", "5-9", "10-19", "20+"]
    yield (
        "bins",
        Layout(["size", "firms"], [*map(list, zip(labels, counts, strict=True))], grouped),
    )
    bounds = [*map(list, zip(starts, [1, 4, 9, 19, 9999], counts, strict=True))]
    yield "bounds", Layout(["from", "to", "firms"], bounds, grouped)

    labels = shuffled([word(i) for i, k in enumerate(x) for _ in range(min(k, 9))])
    uses = [min(k, 9) for k in x]
    options = {"occurrences": "labels", "column": "word", "comments": True}
    yield (
        "tokens",
        Layout(["page", "word"], [[i // 9, w] for i, w in enumerate(labels)], uses, options),
    )
    long = [["north" if i % 2 else "south", w, 1] for i, w in enumerate(labels)]
    yield "long", Layout(["site", "species", "count"], long, uses, {"sum_by": "species"})
    wide = [[f"plot {word(i)}", k, k + i % 2, 2 * k, 3 + i % 3] for i, k in enumerate(x)]
    totals = [sum(row[at] for row in wide) for at in range(1, 5)]
    header = ["site", "ash", "elm", "oak", "yew"]
    yield "wide", Layout(header, wide, totals, {"totals": "columns"})


def of_networks(n):
    edges = shuffled([(node, int(np.sqrt(node * (node % 7) / 7))) for node in range(1, n)])
    degrees = list(Counter(itertools.chain(*edges)).values())
    total = {"degrees": "total"}
    named = [[word(a), word(b)] for a, b in edges]
    yield "edges", Layout(["source", "target"], [*map(list, edges)], degrees, total)
    yield "edges, unasked", Layout(["a", "b"], [*map(list, edges)], degrees)
    yield "named edges", Layout(["from", "to"], named, degrees, total)
    weighted = [[*pair, 1 + at % 3] for at, pair in enumerate(named)]
    yield "weighted edges", Layout(["Source", "Target", "Weight"], weighted, degrees, total)
    linked = {*edges, *(pair[::-1] for pair in edges)}
    matrix = [[int((a, b) in linked) for b in range(n)] for a in range(n)]
    nodes = [word(node) for node in range(n)]
    yield "matrix", Layout(nodes, matrix, degrees, total | {"network": "matrix"})
    yield "matrix, unasked", Layout(nodes, matrix, degrees, total)
    rows = [[node, *row] for node, row in zip(nodes, matrix, strict=True)]
    yield "named matrix", Layout(["", *nodes], rows, degrees, total | {"network": "matrix"})


def every_layout():
    return {
        f"{name}, n = {n}": layout
        for make, sizes in ((of_values, (6, 25, 120)), (of_networks, (5, 16)))
        for n in sizes
        for name, layout in make(n)
    }


def lines_of(rows, mark, quoted=False):
    def cell(text):
        return f'"{text}"' if quoted and isinstance(text, str) else str(text)

    return "".join(mark.join(map(cell, row)) + "\n" for row in rows)


def saved(layout):
    """The text of the file, for each way to save it."""
    header, rows = layout[:2]
    head = [header] if header else []
    numbered = [[at, *row] for at, row in enumerate(rows)]
    by_r = [[str(at), *row] for at, row in enumerate(rows, 1)]
    for name, mark in (("commas", ","), ("tabs", "\t"), ("spaces", " ")):
        yield name, lines_of([*head, *rows], mark)
        yield f"{name}, bare", lines_of(rows, mark)
        yield f"{name}, title", "Survey of the valley\n\n" + lines_of([*head, *rows], mark)
    yield "title, bare", "Survey of the valley\n" + lines_of(rows, ";")
    yield "commented header", "# made today\n# " + lines_of([header, *rows], "\t")
    yield "comments in rows", lines_of([*head, *rows], ",").replace("\n", " # checked\n", 3)
    yield "quoted", lines_of([*head, *rows], ",", quoted=True)
    yield "padded", lines_of([*head, *rows], " ; ")
    yield "empty last column", lines_of([[*row, ""] for row in (*head, *rows)], ",")
    if header:
        yield "pandas", lines_of([["", *header], *numbered], ",")
        yield "write.csv", lines_of([["", *header], *by_r], ",", quoted=True)
        yield "write.table", lines_of([header, *by_r], " ", quoted=True)
        table = [header, ["---"] * len(header), *rows]
        yield "Markdown", lines_of([["", *row, ""] for row in table], " | ")
    last = [row[-1] for row in rows]
    if (
        len(header) > 1
        and "degrees" not in (layout.options or ())
        and all(isinstance(k, int) for k in last)
    ):
        total = ["Total", *[""] * (len(header) - 2), sum(last)]
        yield "total", lines_of([header, *rows, total], ",")


def outcome(text, truth, options):
    """One of "right", "asked", "warned" and "wrong"."""
    with warnings.catch_warnings(record=True, action="always") as caught:
        try:
            sample = zs.read_counts(io.StringIO(text), **options)
        except zs.InputError:
            return "asked"
    values = sample.lower if isinstance(sample, zs.Grouped) else sample.values
    if caught:
        return "warned"
    return "right" if np.repeat(values, sample.counts).tolist() == sorted(truth) else "wrong"


def outcomes(layout):
    return {way: outcome(text, layout.truth, layout.options or {}) for way, text in saved(layout)}
