"""From the tally of a file to its samples."""

import math
from collections import Counter, defaultdict
from dataclasses import replace
from typing import Any

import numpy as np

from zetastein.exceptions import message_of
from zetastein.io.bins import Bin, settle_ends
from zetastein.io.counts import Counts, GroupedCounts
from zetastein.io.errors import ReadError
from zetastein.io.options import Options
from zetastein.io.report import KINDS, ReadingReport
from zetastein.io.tally import Key, Tally
from zetastein.io.words import warn_of_twins
from zetastein.sample.checks import LARGEST_VALUE
from zetastein.sample.dependence import Dependence
from zetastein.sample.dependent import ONE_CLUSTER
from zetastein.sample.doubts import likeness_notices
from zetastein.sample.grouped import Grouped
from zetastein.sample.heap import heap_at_the_top
from zetastein.sample.table import Provenance
from zetastein.wording.numbers import first_few
from zetastein.wording.text import join, option, quote

Data = Counts | GroupedCounts
# How often each value, or bin, occurs in each cluster.
ByCluster = Counter[tuple[str, Any]]


def samples_of(tally: Tally, name: str, options: Options, report: ReadingReport) -> dict[str, Data]:
    """By their labels. Without `by` there is one, whose label is empty."""
    cells: defaultdict[str, ByCluster] = defaultdict(Counter)
    for (key, value), count in tally.totals.items():
        cells[key.sample][key.cluster, value] += count
    for key, total in tally.sums.items():
        cells[key.sample][key.cluster, shifted(total, options.shift)] += 1
    for at, (noun, column) in enumerate(zip(Key._fields, options.labels, strict=True)):
        if column is not None:
            labels = [key[at] for key in (*tally.sums, *(key for key, _ in tally.totals))]
            warn_of_twins(labels, noun, report)
    report.missing = tally.missing.total()
    report.notes += [f"{options.shift} added to every value"] if options.shift else []
    report.notes += ["as a series"] if options.ordered else []
    labels = [label for label in tally.samples if cells[label].total()] or [""]
    if empty := [label for label in tally.samples if label and not cells[label].total()]:
        report.warn("empty-samples", n=len(empty), labels=first_few([*map(quote, empty)], 5))
    samples = {}
    for label in labels:
        try:
            samples[label] = _sample(cells[label], tally, label, name, options, report)
        except ReadError as error:
            place = f"Sample {quote(label)}" if label else None
            raise ReadError(join(": ", [place, message_of(error)])) from None
    return samples


def shifted(value: int, shift: int) -> int:
    """For a value that no cell holds: a sum or a degree."""
    if not 0 <= value + shift <= LARGEST_VALUE:
        raise ReadError(
            f"A count of {value:,} with the shift of {shift} is negative or above 2**63 - 1. "
            "Change the shift, or count in a larger unit."
        )
    return value + shift


def _sample(
    cells: ByCluster, tally: Tally, label: str, name: str, options: Options, report: ReadingReport
) -> Data:
    source, lines = f"{name}: {label}" if label else name, {k: report.lines[k] for k in KINDS}
    missing, order = tally.missing[label], tally.order.get(label)
    remedies = option("ordered", True), option("clusters", "COLUMN")
    doubts = () if options.ordered or order is None else likeness_notices(order, *remedies)
    totals: Counter[Any] = Counter()
    for (_, value), count in cells.items():
        totals[value] += count
    totals = _binned(totals, options)
    grouped = any(isinstance(value, Bin) for value in totals)
    if not (grouped or tally.sums or options.counted or options.has_samples):
        _warn_of_open_end(totals, options.shift, report)
    of_file = tuple(report.warnings)
    provenance = Provenance(doubts, tally.unread[label], tally.ranked, options.counted, of_file)
    if grouped:
        if options.ordered or options.clusters is not None:
            raise ReadError("A series or clusters need exact values, and this file has bins.")
        own = replace(report, notes=[*report.notes])
        bins = settle_ends(totals, options.closed, own)
        own.notes.append(f"{len(bins):,} bins")
        return GroupedCounts(bins, source, str(own), missing, lines, provenance)
    sample = replace(Counts.of(totals, source, str(report), missing, lines), provenance=provenance)
    if options.ordered:
        return replace(sample, dependence=Dependence.of(tally.order[label], sample.values, None))
    if options.clusters is not None:
        return replace(sample, dependence=_clusters(+cells, sample))
    return sample


def _binned(totals: Counter[Any], options: Options) -> Counter[Any]:
    """With every value as a bin, if any is one or the options ask for bins."""
    has_bins, rounding = (
        any(isinstance(v, Bin) for v in totals),
        (options.round_digits, options.round_multiple),
    )
    if has_bins and (options.top_coded or any(rounding)):
        raise ReadError("This file has its own bins. Leave out the rounding or the top code.")
    if any(rounding) and totals.total():
        bins = Grouped.from_rounded([*totals], *rounding, sample_weight=[*totals.values()])
        return Counter(
            dict(zip(map(Bin, bins.lower.tolist(), bins.upper), bins.counts.tolist(), strict=True))
        )
    if not (has_bins or options.top_coded):
        return totals
    top = options.top_coded + options.shift if options.top_coded else math.inf
    binned: Counter[Any] = Counter()
    for value, n in totals.items():
        is_bin = isinstance(value, Bin)
        binned[value if is_bin else Bin(int(top), None) if value >= top else Bin(value, value)] += n
    return binned


def _warn_of_open_end(totals: Counter[int], shift: int, report: ReadingReport) -> None:
    values = sorted(+totals)
    if heap := heap_at_the_top(np.array(values), np.array([totals[each] for each in values])):
        setting, missing = (option(name, heap.value - shift) for name in ("top_coded", "missing"))
        report.warn("open-end", **heap._asdict(), setting=setting, missing=missing)


def _clusters(cells: ByCluster, sample: Counts) -> Dependence:
    numbers: dict[str, int] = {}
    rows = sorted((numbers.setdefault(c, len(numbers)), x, n) for (c, x), n in cells.items())
    if len(numbers) < 2:
        raise ReadError(ONE_CLUSTER)
    units, values, counts = np.array(rows, np.int64).T
    return Dependence(sample.values, sample.values.searchsorted(values), units, counts, False)
