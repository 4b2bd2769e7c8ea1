"""Checks of what users pass: numbers, seeds, and columns of counts."""

import math
from collections.abc import Collection, Iterator, KeysView, Mapping, Set, ValuesView
from decimal import Decimal
from numbers import Integral, Real
from typing import Any, TypeVar

import numpy as np
from scipy import sparse

from zetastein._typing import Array, Seed
from zetastein.exceptions import InputError
from zetastein.wording.numbers import plural
from zetastein.wording.text import argument, join, say

Kind = TypeVar("Kind")

LARGEST_VALUE = 2**63 - 1
# Floats tell neighbouring integers apart only this far.
LARGEST_EXACT = 2**53

FOR_COUNTS_ONLY = (
    "The Zeta distribution is for counts. Count measurements in the unit to which they were "
    "written: for two decimals, multiply by 100 and round, and fit the tail alone. Or fit a "
    "continuous Pareto distribution with the package powerlaw or poweRlaw. For shares or rates, "
    "give the counts behind them."
)
_REMEDIES = {
    "missing (NaN)": "Drop or fill the missing entries first.",
    "infinite": "Remove them, or correct the step that made them.",
    "negative": "Negative values in data cannot be counts: remove or correct them.",
    "fractional": FOR_COUNTS_ONLY,
    "too large (above 2**63 - 1)": "Remove them, or count in a larger unit.",
    "non-numeric": "Convert text to numbers, or count labels with OccurrenceCounter.",
}


def check_real(
    name: str,
    value: Any,
    *,
    above: float = -math.inf,
    at_least: float = -math.inf,
    below: float = math.inf,
    at_most: float = math.inf,
) -> float:
    """Return `value` as a finite float within the given bounds."""
    if isinstance(value, Real) and not isinstance(value, bool):
        number = float(value)
        if above < number < below and at_least <= number <= at_most:
            return number
    bounds = {"above": above, "at least": at_least, "below": below, "at most": at_most}
    wanted = " and ".join(f"{k} {bound:g}" for k, bound in bounds.items() if math.isfinite(bound))
    kind = join(" ", ["a finite number", wanted])
    raise _unusable(name, kind, value)


def _unusable(name: str, wanted: str, value: Any) -> InputError:
    return InputError(say("{} must be {}; got {!r}.", argument(name), wanted, value))


def check_probability(name: str, value: Any) -> float:
    return check_real(name, value, above=0, below=1)


def check_whole(name: str, value: Any, at_least: int = 1, at_most: int = LARGEST_VALUE) -> int:
    """Return `value` as an int within the given bounds; 3.0 counts as whole."""
    whole = isinstance(value, Integral) or (isinstance(value, Real) and float(value).is_integer())
    if whole and not isinstance(value, bool) and at_least <= int(value) <= at_most:
        return int(value)
    raise _unusable(name, f"a whole number from {at_least:,} to {at_most:,}", value)


def check_choice(name: str, value: Any, choices: Collection[str]) -> str:
    if isinstance(value, str) and value in choices:
        return value
    raise _unusable(name, f"one of {', '.join(map(repr, choices))}", value)


def check_instance(name: str, value: Any, kind: type[Kind], example: str) -> Kind:
    if isinstance(value, kind):
        return value
    raise _unusable(name, f"an instance of {kind.__name__}, such as {example}", value)


def check_support(xmin: Any, xmax: Any, from_zero: bool = False) -> tuple[int, int | None]:
    """Return a fixed support; an infinite `xmax` means none."""
    if not from_zero and isinstance(xmin, Real) and xmin == 0:
        raise InputError(
            say(
                "{} must be a whole number from 1 here: this distribution has no mass at 0. Add 1 "
                "to the counts, or fit a distribution that has, as with "
                "`family='negative_binomial'`.",
                argument("xmin"),
            )
        )
    lower = check_whole("xmin", xmin, at_least=0 if from_zero else 1, at_most=LARGEST_EXACT)
    if xmax is None or (isinstance(xmax, Real) and xmax == math.inf):
        return lower, None
    return lower, check_whole("xmax", xmax, at_least=max(lower, 1))


def seed_sequence(random_state: Seed) -> np.random.SeedSequence:
    """Turn any of numpy's and scikit-learn's ways to give a seed into a `SeedSequence`."""
    if isinstance(random_state, np.random.SeedSequence):
        return random_state
    if isinstance(random_state, np.random.Generator | np.random.RandomState):
        return np.random.SeedSequence(int.from_bytes(random_state.bytes(16), "little"))
    if random_state is None or (isinstance(random_state, Integral) and random_state >= 0):
        return np.random.SeedSequence(random_state)
    raise InputError(
        "random_state must be None, a whole number of 0 or more, or a numpy Generator, "
        f"RandomState or SeedSequence; got {random_state!r}."
    )


def generator(random_state: Seed) -> np.random.Generator:
    if isinstance(random_state, np.random.Generator):
        return random_state
    return np.random.default_rng(seed_sequence(random_state))


def check_total(counts: Array, name: str) -> None:
    total = counts.sum(dtype=float)
    if counts.size and not total:
        raise InputError(f"Every {name} entry is zero. Give some value a positive weight.")
    if total > LARGEST_EXACT:
        raise InputError(
            f"{name} adds up to {total:.3g} observations, and at most 2**53 can be counted "
            "exactly. Check that these are numbers of occurrences."
        )


def as_counts(data: Any, name: str) -> Array:
    """One column of whole numbers from 0 to 2**63 - 1, as int64. May share memory with `data`."""
    column = _as_column(data, name)
    if column.dtype.kind == "O":
        column = _objects_to_integers(column, name)
    elif column.dtype.kind == "f":
        _refuse(name, column, np.isnan(column), "missing (NaN)")
        _refuse(name, column, np.isinf(column), "infinite")
        _refuse(name, column, column < 0, "negative")
        _refuse(name, column, column != np.floor(column), "fractional")
    elif column.dtype.kind == "c":
        raise InputError(f"Complex data not supported: give {name} as whole numbers.")
    elif column.dtype.kind not in "iu":
        _refuse(name, column, np.ones(column.size, dtype=bool), "non-numeric")
    if column.size and column.min() < 0:
        _refuse(name, column, column < 0, "negative")
    if column.size and int(column.max()) > LARGEST_VALUE:
        _refuse(name, column, column >= LARGEST_VALUE + 1, "too large (above 2**63 - 1)")
    return column.astype(np.int64, copy=False)


def _as_column(data: Any, name: str) -> Array:
    if isinstance(data, Mapping) and not sparse.issparse(data):
        raise InputError(
            f"{name} is a mapping, which is ambiguous. If it maps each value to its count, write "
            "fit(list(d.keys()), sample_weight=list(d.values())). If it maps each item to its "
            "value (a word to its frequency, a node to its degree), write fit(list(d.values()))."
        )
    if sparse.issparse(data):
        raise InputError(
            f"{name} is a sparse matrix. For the occurrences of each column's item, pass it "
            "through OccurrenceCounter; for a single column of counts, call .toarray()."
        )
    if isinstance(data, Set) and not isinstance(data, KeysView):
        raise InputError(f"{name} is a set, which has lost its repeats. Pass a list or an array.")
    if isinstance(data, Iterator | KeysView | ValuesView):
        data = list(data)
    if np.ma.isMaskedArray(data):
        _refuse(name, data.data.ravel(), np.ma.getmaskarray(data).ravel(), "missing (NaN)")
    array = _as_array(data, name)
    if array.ndim == 0:
        raise InputError(
            f"{name} must be a sequence of counts; got {data!r}. To read a file, use read_counts."
        )
    if array.ndim > 2 or (array.ndim == 2 and array.shape[1] != 1):
        raise InputError(
            f"{name} must have one column; got shape {array.shape}. Select one column, pass a "
            "frequency table as fit(values, sample_weight=counts), or test each column with "
            "ModelCheck."
        )
    return array.reshape(-1)


def _as_array(data: Any, name: str) -> Array:
    try:
        array = np.asarray(data)
    except ValueError as error:
        raise InputError(f"{name} has rows of unequal length. Pass one column.") from error
    # numpy makes floats of a list that mixes floats with large integers, and loses their digits.
    from_list = isinstance(data, list | tuple) and array.dtype.kind == "f"
    if from_list and (np.abs(array) >= LARGEST_EXACT).any():
        return np.array(data, dtype=object)
    return array


def _objects_to_integers(column: Array, name: str) -> Array:
    faults = [_fault(item) for item in column]
    for fault in filter(None, faults):
        _refuse(name, column, np.array([other == fault for other in faults]), fault)
    return np.array([int(item) for item in column], dtype=object)


def is_missing(item: Any) -> bool:
    """None, NaN, and pandas's NA and NaT."""
    return item is None or type(item).__name__ == "NAType" or bool(item != item)


def _fault(item: Any) -> str | None:
    if np.ndim(item):
        return "non-numeric"
    if is_missing(item):
        return "missing (NaN)"
    if isinstance(item, bool) or not isinstance(item, Real | Decimal):
        return "non-numeric"
    if isinstance(item, Integral):
        return None
    if math.isinf(item):
        return "infinite"
    return None if item == math.floor(item) else "fractional"


def _refuse(name: str, column: Array, bad: Array, fault: str) -> None:
    if not bad.any():
        return
    positions = np.flatnonzero(bad)
    first = column[positions[:1]].tolist()[0]
    raise InputError(
        f"{name} has {plural(positions.size, f'{fault} value')}; the first is "
        f"{first!r} at position {positions[0]}. {_REMEDIES[fault]}"
    )
