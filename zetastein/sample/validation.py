"""From whatever the user passes to a frequency table."""

from dataclasses import replace
from typing import Any

from zetastein.exceptions import InputError, TooFewError
from zetastein.sample.checks import as_counts, check_total
from zetastein.sample.dependence import Dependence
from zetastein.sample.dependent import DependentSample
from zetastein.sample.doubts import input_notices
from zetastein.sample.grouped import Grouped
from zetastein.sample.table import FrequencyTable, Provenance, tabulate


def as_table(X: Any, sample_weight: Any = None, y: Any = None) -> FrequencyTable:
    """Validate a sample and tabulate it. Zeros stay in the table."""
    if isinstance(X, FrequencyTable | Grouped) and sample_weight is not None:
        raise InputError("X is a table with its own counts: leave out sample_weight.")
    if isinstance(X, DependentSample):
        return _dependent(X, sample_weight)
    if isinstance(X, Grouped):
        return replace(Grouped(X.lower, X.upper, X.counts).as_table(), provenance=X.provenance)
    if isinstance(X, FrequencyTable):
        if X.grouped or X.dependence:
            return X
        return replace(as_table(X.values, X.counts), provenance=X.provenance)
    values = as_counts(X, "X")
    if sample_weight is None:
        return replace(tabulate(values), provenance=Provenance(input_notices(X, values, y)))
    weights = as_counts(sample_weight, "sample_weight")
    if weights.size != values.size:
        raise InputError(
            f"sample_weight has {weights.size} entries but X has {values.size}. "
            "Give one count for each value."
        )
    check_total(weights, "sample_weight")
    return tabulate(values, weights)


def _dependent(X: DependentSample, sample_weight: Any) -> FrequencyTable:
    if sample_weight is not None:
        raise InputError(
            "A series or clusters need the observations one by one, which sample_weight would "
            "merge. Leave it out, and give each observation where it occurred."
        )
    values = as_counts(X.values, "values")
    table = tabulate(values)
    return replace(table, dependence=Dependence.of(values, table.values, X.clusters))


def positive_part(table: FrequencyTable) -> FrequencyTable:
    positive = table.between(1)
    if not positive.n:
        raise TooFewError(
            f"None of the {table.n:,} observations is 1 or more. If the counts start at 0, add 1."
        )
    return positive
