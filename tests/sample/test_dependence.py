"""Design effects against literal formulas, and the check of plain lists."""

import itertools
import tracemalloc

import numpy as np
import pandas as pd
import pytest

import zetastein as zs
from benchmarks.processes import PROCESSES
from zetastein.resampling.null_model import draws_for, repeat
from zetastein.sample.doubts import neighbours_alike
from zetastein.sample.table import Batch
from zetastein.sample.validation import as_table

ZETA = zs.Zeta(2)


def draw(process, n, seed=0):
    return PROCESSES[process](ZETA, n, np.random.default_rng(seed))


def geyer(f):
    """The pairs of lagged products, and the initial monotone sequence of them."""
    f = np.asarray(f, float)
    pairs = [sum(f[: f.size - k] @ f[k:] for k in (lag, lag + 1)) for lag in range(0, 400, 2)]
    return pairs, list(itertools.takewhile(lambda p: p > 0, itertools.accumulate(pairs, min)))


@pytest.mark.parametrize("xmin", [1, 3])
def test_the_effect_of_a_series_is_geyers_with_values_outside_in_their_place(xmin):
    x = draw("AR(1), ρ = 0.9", 3000).values
    f = np.where(x >= xmin, np.log(x) - np.log(x[x >= xmin]).mean(), 0)
    ranks = pd.Series(x).rank()
    (pairs, initial), memory = geyer(f), len(geyer(ranks - ranks.mean())[1])
    variance = 2 * max(sum(initial), sum(pairs[:memory])) - f @ f
    window = 4 * max(len(initial), memory) - 1
    fitted = zs.MLE(xmin=xmin).fit(zs.Ordered(x))
    assert fitted.design_effect_ == pytest.approx(variance / (f @ f) / (1 - window / x.size))


def test_the_effect_of_equal_clusters_is_rao_and_scotts_whatever_the_labels():
    x = draw("clusters of 20", 2000)
    f = pd.Series(np.log(x.values) - np.log(x.values).mean())
    expected = (f.groupby(x.labels).sum() ** 2).sum() / (f @ f) * 100 / 99
    order = np.random.default_rng(0).permutation(x.n)
    for labels in (
        x.labels,
        x.labels / 7,
        [f"site {i}" for i in x.labels],
        pd.Categorical(x.labels),
    ):
        shuffled = zs.Clustered(x.values[order], pd.Series(labels).iloc[order])
        assert zs.MLE().fit(shuffled).design_effect_ == pytest.approx(expected)


def test_a_long_series_keeps_its_effect_in_blocks_and_in_linear_memory():
    def measured(n):
        x = draw("repeated half the time", n)
        tracemalloc.start()
        effect = zs.MLE().fit(x).design_effect_
        peak = tracemalloc.get_traced_memory()[1]
        tracemalloc.stop()
        return effect, peak

    (_, small), (effect, large) = measured(100_000), measured(1_000_000)
    assert effect == pytest.approx((1 + 0.5) / (1 - 0.5), rel=0.06)
    assert large < 11 * small


@pytest.mark.parametrize("effect", [1.3, 2.0, 4.6])
def test_repeated_draws_have_the_size_and_the_variance_that_were_asked_for(effect):
    rng, draws = np.random.default_rng(0), draws_for(np.array([10_000]), effect)[0]
    ones = rng.binomial(draws, 0.3, 20_000)
    batch = Batch.from_padded([(np.array([1.0, 2.0]), np.column_stack([ones, draws - ones]))])
    repeated = repeat(batch, effect, rng)
    assert repeated.n.mean() == pytest.approx(10_000, rel=1e-3)
    shares = repeated.counts[::2] / repeated.n
    assert shares.var() == pytest.approx(effect * 0.3 * 0.7 / 10_000, rel=0.04)


@pytest.mark.parametrize(
    ("make", "words"),
    [
        (lambda: zs.Clustered([1, 2, 3], [1, 2]), "one label for each value"),
        (
            lambda: zs.Clustered([1, 2, 3], ["a", None, "b"]),
            "1 missing; the first is at position 1",
        ),
        (lambda: zs.Clustered([1, 2, 3], ["a", "b", np.nan]), "missing.*position 2"),
        (lambda: zs.Clustered([1, 2, 3], np.array([1, np.nan, 2])), "missing"),
        (lambda: zs.Clustered([1, 2, 3], pd.array(["a", pd.NA, "b"])), "missing"),
        (lambda: zs.Clustered([1, 2, 3], ["a", " ", "b"]), "missing"),
        (lambda: zs.Clustered([1, 2, 3], np.ma.masked_equal([1, 2, 3], 3)), "missing"),
        (lambda: zs.Clustered([1, 2, 3], [7, 7, 7]), "one cluster"),
        (lambda: zs.Ordered([]), "no values"),
        (lambda: zs.Ordered([1, 2.5]), "fractional"),
        (lambda: zs.Ordered(zs.Grouped([1, 5], [4, None], [9, 1])), "frequency table"),
        (lambda: zs.Ordered(as_table([1, 2], [5, 5])), "frequency table"),
        (lambda: zs.MLE().fit(zs.Ordered([1, 2]), sample_weight=[3, 1]), "sample_weight"),
        (lambda: zs.ModelCheck(zs.KSTest()).fit(zs.Ordered([1, 2])), "ordered=True"),
    ],
)
def test_bad_input(make, words):
    with pytest.raises(ValueError, match=words):
        make()


def test_a_series_never_turns_into_a_plain_array():
    assert np.ndim(np.asarray(zs.Ordered([1, 2, 3]))) == 0


@pytest.mark.parametrize("process", ["AR(1), ρ = 0.9", "repeated half the time"])
def test_a_series_in_disguise_is_noticed(process):
    assert np.mean([neighbours_alike(draw(process, 1000, i).values) for i in range(200)]) >= 0.95
    with pytest.warns(zs.ZetasteinWarning, match=r"Ordered\(values\).*means nothing, ignore"):
        zs.SteinZetaTest(resampler=zs.AsymptoticNull()).fit(draw(process, 1000).values)


@pytest.mark.parametrize(("s", "n"), [(1.2, 30), (2, 100), (2, 1000), (5, 1000)])
def test_independent_and_sorted_lists_pass(s, n):
    samples = zs.Zeta(s, xmax=10**15).rvs((3000, n), random_state=0)
    assert sum(map(neighbours_alike, samples)) <= 3000 / 500
    for x in np.sort(samples[:50]):
        by_frequency = pd.Series(x).value_counts()
        expanded = np.repeat(by_frequency.index, by_frequency).to_numpy()
        assert not any(map(neighbours_alike, (x, x[::-1], expanded)))
