"""Samples whose observations are not independent."""

from typing import Any

import numpy as np

from zetastein._typing import Array
from zetastein.exceptions import InputError
from zetastein.sample.checks import as_counts, is_missing
from zetastein.sample.dependence import check_not_sorted
from zetastein.sample.grouped import Grouped
from zetastein.sample.table import FrequencyTable
from zetastein.storage import Stored

ONE_CLUSTER = (
    "All observations lie in one cluster, which shows nothing of how clusters differ. Give labels "
    "of some dozens of clusters."
)


class DependentSample(Stored):
    """It can be split as scikit-learn splits rows, and never turns into a plain array."""

    values: Array
    clusters: Array | None = None

    @property
    def n(self) -> int:
        return self.values.size

    @property
    def shape(self) -> tuple[int]:
        return (self.n,)


class Ordered(DependentSample):
    """Counts in the order of their observation, where neighbours may be alike.

    Every `fit` and comparison takes it in place of a sample. Estimates are unchanged, and p-values,
    standard errors and intervals allow for the dependence.

    Parameters
    ----------
    values : array_like
        One whole number for each observation. Those outside the support keep their place.

    Attributes
    ----------
    values : ndarray
    n : int

    Notes
    -----
    The design effect of a function f is the variance of Σ f(x_i) over what it would be for
    independent observations. It is estimated by Geyer's initial monotone sequence of f's
    autocovariances, in blocks of one season if it has one. A sorted series is refused. It must be
    stationary and long beside its memory, and a fit warns if it is plainly not long enough.
    Gerlach and Altmann thin the series instead; this method is ours.

    References
    ----------
    Gerlach and Altmann (2019), Testing statistical laws in complex systems.

    Geyer (1992), Practical Markov chain Monte Carlo.

    Examples
    --------
    >>> import numpy as np
    >>> import zetastein as zs
    >>> thrice = np.repeat(zs.Zeta(2).rvs(5000, random_state=0), 3)
    >>> round(zs.MLE().fit(zs.Ordered(thrice)).design_effect_)
    3
    """

    def __init__(self, values: Any) -> None:
        self.values = _observations(values, "Ordered")
        check_not_sorted(self.values)

    def __getitem__(self, rows: Any) -> "Ordered":
        return Ordered(self.values[rows])

    def __repr__(self) -> str:
        return f"<Ordered: a series of {self.n:,} observations>"


class Clustered(DependentSample):
    """Counts that come by site, author or day, where those of one cluster may be alike.

    Every `fit` and comparison takes it in place of a sample. Estimates are unchanged, and p-values,
    standard errors and intervals allow for the dependence.

    Parameters
    ----------
    values : array_like
        One whole number for each observation.
    labels : array_like
        Each observation's cluster: numbers or text, in any order.

    Attributes
    ----------
    values, labels : ndarray
    clusters : ndarray
        The labels as numbers from 0.
    n : int

    Notes
    -----
    With T_g a cluster's total of a centred function f, and h_g its share of the observations, the
    design effect is Σ T_g² / (1 - h_g) over Σ f². The clusters must be independent of one another,
    and there must be some dozens; a fit warns if there are too few.

    References
    ----------
    Rao and Scott (1981), The analysis of categorical data from complex sample surveys.

    Examples
    --------
    >>> import numpy as np
    >>> import zetastein as zs
    >>> twice = np.tile(zs.Zeta(2).rvs(500, random_state=0), 2)
    >>> round(zs.MLE().fit(zs.Clustered(twice, np.arange(1000) % 500)).design_effect_, 2)
    2.0
    """

    def __init__(self, values: Any, labels: Any) -> None:
        self.values = _observations(values, "Clustered")
        self.clusters = cluster_numbers(labels, self.n, "labels")
        self.labels = _as_labels(labels).ravel()

    def __getitem__(self, rows: Any) -> "Clustered":
        return Clustered(self.values[rows], self.labels[rows])

    def __repr__(self) -> str:
        return f"<Clustered: {self.n:,} observations>"


def _as_labels(labels: Any) -> Array:
    # numpy would make text of a list that mixes text with numbers or NaN.
    return np.asarray(labels, None if hasattr(labels, "dtype") else object)


def cluster_numbers(given: Any, n: int, name: str) -> Array:
    """From the labels of n observations to numbers from 0, with none left out."""
    labels = _as_labels(given)
    if labels.shape not in ((n,), (n, 1)):
        raise InputError(
            f"{name} has the shape {labels.shape}, and there are {n:,} values. Give one label for "
            f"each value."
        )
    if np.ma.is_masked(given):
        raise _missing(name, np.flatnonzero(given.mask))
    labels = labels.ravel()
    if labels.dtype.kind in "OUT":
        known: dict[Any, int] = {}
        numbers = np.array([known.setdefault(label, len(known)) for label in labels.tolist()], int)
        absent = np.array([is_missing(label) or not str(label).strip() for label in known], bool)
    else:
        distinct, numbers = np.unique(labels, return_inverse=True)
        absent = distinct != distinct
    if absent.any():
        raise _missing(name, np.flatnonzero(absent[numbers]))
    if absent.size < 2:
        raise InputError(ONE_CLUSTER)
    return numbers


def _missing(name: str, positions: Array) -> InputError:
    return InputError(
        f"{name} has {positions.size:,} missing; the first is at position {positions[0]}. Label "
        "those observations, or drop them."
    )


def _observations(values: Any, kind: str) -> Array:
    if isinstance(values, DependentSample):
        return values.values
    if isinstance(values, FrequencyTable | Grouped):
        raise InputError(
            f"{kind} needs the observations one by one, and a frequency table has lost them. Pass "
            "the values as they were observed, or give read_counts ordered=True or clusters."
        )
    observations = as_counts(values, "values")
    if not observations.size:
        raise InputError(f"{kind} got no values. Give one whole number for each observation.")
    return observations
