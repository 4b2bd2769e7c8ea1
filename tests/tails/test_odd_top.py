"""A code, a total or a cap among the largest values must not decide what the tail is."""

import io

import numpy as np
import pytest
from scipy import stats

import zetastein as zs
from tests.support import ideal, unwarned
from zetastein.sample.heap import heap_at_the_top
from zetastein.sample.validation import as_table
from zetastein.studies.tails.odd_top import odd_top

POISSON = stats.poisson(5, loc=1).ppf((np.arange(2000) + 0.5) / 2000)
ZETA = ideal(zs.Zeta(2.5), 5000)
CAPPED = np.minimum(ideal(zs.Zeta(1.8), 5000), 100)


def fitted(x):
    with unwarned():
        return zs.TailExponent().fit(x)


@pytest.mark.parametrize(
    ("rest", "strays", "words", "verdict_of_the_rest"),
    [
        (POISSON, [10**6], "the largest count, 1,000,000, stands far apart", "light"),
        (POISSON, [997, 999, 99_999], "the 3 counts from 997 on stand far apart", "light"),
        (ZETA, [10**9], "the largest count, 1,000,000,000, stands far apart", "compatible"),
        (ZETA, [9999] * 40, "the 40 counts from 9,999 on stand far apart", "compatible"),
    ],
)
def test_values_that_stand_apart_leave_no_exponent(rest, strays, words, verdict_of_the_rest):
    x = np.append(rest, strays)
    with pytest.warns(zs.ValidityWarning) as caught:
        tail = zs.TailExponent().fit(np.sort(x))
    (doubt,) = [each.message for each in caught if each.message.code == "odd-top"]
    assert f"between {rest.max():,.0f} and {strays[0]:,}, with {len(strays)} obs" in str(doubt)
    assert tail.verdict_ == "undecided" and words in " ".join(str(tail.summary()).split())
    assert "Check the largest values" in tail.summary().conclusion
    with unwarned():
        found = zs.report(x)
    assert found.to_dict()["exponent"] is None and words in found.answer
    assert words in found.paragraph and "rivals" not in str(found) and "too few" not in str(found)
    assert fitted(rest).verdict_ == verdict_of_the_rest


@pytest.mark.parametrize("n_apart", [1, 2])
def test_a_gap_is_odd_from_the_width_that_has_the_chance_of_1_in_10_000(n_apart):
    tail = fitted(ZETA)
    scale = tail.get_fits()["generalised_pareto"].params["sigma"]
    distribution = stats.genpareto(1 / (tail.interval_[0] - 1), tail.xmin_, scale)
    limit = int(distribution.isf(distribution.sf(ZETA.max() + 1) * 1e-4 ** (1 / n_apart)))
    within, beyond = (np.append(ZETA, [limit + step] * n_apart) for step in (0, 1))
    assert odd_top(as_table(within), tail.xmin_) is None
    assert odd_top(as_table(beyond), tail.xmin_).figures["n"] == n_apart


def test_in_a_series_several_far_values_may_be_one_burst():
    shuffled = np.random.default_rng(0).permutation(ZETA)
    near, far = (np.append(shuffled, [value] * 3) for value in (20_000, 10**9))
    assert odd_top(as_table(near), 2) and odd_top(as_table(zs.Ordered(far)), 2)
    assert odd_top(as_table(zs.Ordered(near)), 2) is None


def test_counts_rounded_to_tens_have_no_odd_top():
    assert fitted(10 * POISSON).summary().odd_top is None


def test_a_cap_is_no_bend_and_its_remedy_gives_the_exponent():
    with unwarned():
        found = zs.report(CAPPED)
    assert found.to_dict()["lead"] == "undecided"
    assert "pile up at their largest value, 100" in found.answer
    values, counts = np.unique(CAPPED, return_counts=True)
    assert f"occurs {counts[-1]} times" in found.to_dict()["notices"][-1]["text"]
    rows = "".join(f"{value:.0f},{count}\n" for value, count in zip(values, counts, strict=True))
    table = zs.read_counts(io.StringIO("size,count\n" + rows.replace("\n100,", "\n100+,")))
    assert zs.report(table).to_dict()["exponent"]["s"] == pytest.approx(1.8, abs=0.005)


@pytest.mark.parametrize(
    ("counts", "heap"),
    [
        ([90, 1, 2, 1, 2, 8], (6, 8, 1.5)),
        ([90, 1, 2, 1, 2, 7], None),
        ([4, 2, 1, 1, 12], (5, 12, 2)),
        ([4, 2, 1, 1, 11], None),
        ([1, 1, 1, 50], None),
    ],
)
def test_the_limits_of_a_heap(counts, heap):
    assert heap_at_the_top(np.arange(len(counts)) + 1, np.array(counts)) == heap
