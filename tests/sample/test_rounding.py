import io
from decimal import ROUND_HALF_UP, Context, Decimal

import numpy as np
import pytest
from scipy import stats

import zetastein as zs
from tests.support import bootstrap, unwarned
from zetastein.sample.rounding import rounding_of


def to_digits(x, digits):
    context = Context(digits, ROUND_HALF_UP)
    return np.array([int(context.plus(Decimal(int(each)))) for each in x])


def to_multiple(x, multiple):
    return (2 * x + multiple) // (2 * multiple) * multiple


def a_third_each_way(seed, n=500):
    x = zs.Zeta(1.7, xmin=950).rvs(n, random_state=seed)
    return np.choose(np.arange(n) % 3, [x, to_digits(x, 1), to_digits(x, 2)])


@pytest.mark.parametrize(
    ("rule", "size"), [("digits", 1), ("digits", 2), ("multiple", 5), ("multiple", 10)]
)
def test_a_bin_holds_just_the_values_that_round_alike(rule, size):
    x = np.arange(3000)
    rounded = (to_digits if rule == "digits" else to_multiple)(x, size)
    bins = zs.Grouped.from_rounded(rounded, **{rule: size})
    _, first, counts = np.unique(rounded, return_index=True, return_counts=True)
    assert (bins.lower.tolist(), bins.counts.tolist()) == (first.tolist(), counts.tolist())


def test_far_values_make_few_bins():
    bins = zs.Grouped.from_rounded([5, 10**14], multiple=5, sample_weight=[7, 1])
    assert bins.lower.size < 11_000
    assert (bins.n, bins.counts[0], bins.counts[-1]) == (8, 7, 1)
    assert bins.lower[-1] <= 10**14 <= bins.upper[-1]


@pytest.mark.parametrize("arguments", [{}, {"digits": 1, "multiple": 5}, {"digits": 0}])
def test_the_rounding_must_be_named(arguments):
    with pytest.raises(zs.InputError, match="digits"):
        zs.Grouped.from_rounded([10, 20], **arguments)


def test_a_rejection_names_the_call_that_mends_it():
    x, test = a_third_each_way(0), zs.OmnibusZetaTest(estimator=zs.MLE(xmin=950), random_state=0)
    with pytest.warns(zs.ValidityWarning, match=r"Grouped.from_rounded\(values, digits=1\)\.$"):
        assert test.fit(x).reject_
    assert not test.fit(zs.Grouped.from_rounded(x, digits=1)).reject_
    read = zs.read_counts(io.StringIO("\n".join(map(str, x))), round_digits=1)
    assert read.counts.tolist() == zs.Grouped.from_rounded(x, digits=1).counts.tolist()


def test_mixed_rounding_gets_the_coarsest_bins():
    found = (
        rounding_of(*np.unique(a_third_each_way(seed), return_counts=True)) for seed in range(20)
    )
    assert set(found) == {("digits", 1)}


def test_the_bins_keep_the_level():
    test = zs.KSTest(estimator=zs.MLE(xmin=950), resampler=bootstrap(39))
    with unwarned():
        samples = (zs.Grouped.from_rounded(a_third_each_way(seed), 1) for seed in range(100))
        assert sum(test.fit(each).reject_ for each in samples) <= stats.binom.ppf(0.999, 100, 0.05)


@pytest.mark.parametrize(
    ("rounded", "expected"),
    [
        (lambda x: to_digits(x, 1), ("digits", 1)),
        (lambda x: to_digits(x, 2), ("digits", 2)),
        (lambda x: to_multiple(x, 5), ("multiple", 5)),
        (lambda x: to_multiple(x, 10), ("multiple", 10)),
        (lambda x: to_multiple(x, 100), ("multiple", 100)),
        (lambda x: np.minimum(x, 100), None),
        (lambda x: x, None),
        (lambda x: 2 * x, None),
        (lambda x: 2 * x + 1, None),
    ],
)
def test_the_heaps_show_the_rounding_of_half_the_values(rounded, expected):
    x = zs.Zeta(1.6, xmin=10).rvs(3000, random_state=0)
    x[::2] = rounded(x[::2])
    assert rounding_of(*np.unique(x, return_counts=True)) == expected


@pytest.mark.parametrize("exact", [stats.poisson(20), stats.geom(0.5, 99), stats.binom(40, 0.5)])
def test_a_peak_on_a_round_number_is_no_heap(exact):
    assert rounding_of(*np.unique(exact.rvs(10**6, random_state=0), return_counts=True)) is None


def test_decimals_are_told_how_to_become_counts():
    with pytest.raises(zs.InputError, match="for two decimals, multiply by 100"):
        zs.MLE().fit([1.25, 3.5])
