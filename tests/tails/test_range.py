"""The range over which a sample is close to a Zeta distribution."""

import pickle

import numpy as np
import pandas as pd
import pytest
from matplotlib import pyplot as plt
from scipy import stats

import zetastein as zs
from tests.support import bootstrap, reference, unwarned

CASES = reference("ranges")
CUTOFF = CASES[1]["counts_in_classes_1_2_4_8"]


def in_bins(counts, factor=1.25, **settings):
    starts = 2 ** np.arange(len(counts))
    return zs.ZetaRange(factor, **settings).fit(starts, sample_weight=counts)


def literal_limits(starts, counts, n, risk, exponents):
    """Both limits of the misfit, for each exponent."""
    low = stats.beta.ppf(risk, counts, n - counts + 1)
    high = stats.beta.isf(risk, counts + 1, n - counts)
    terms = np.arange(starts[0], starts[-1]) ** -np.asarray(exponents, float)[:, None]
    sums = np.add.reduceat(terms, starts[:-1] - starts[0], axis=1)
    pairs = (low, high), (high, low)
    return [
        np.sqrt((top / sums).max(axis=1) / (bottom / sums).min(axis=1)) for top, bottom in pairs
    ]


@pytest.mark.parametrize("case", CASES, ids=lambda case: case["drawn_from"])
def test_ranges_agree_with_the_reference(case):
    counts = case["counts_in_classes_1_2_4_8"]
    rows = pd.DataFrame(in_bins(counts).results_).set_index("factor")
    for factor, expected in case["ranges"].items():
        found, row = in_bins(counts, float(factor)), rows.loc[float(factor)]
        if expected is None:
            assert (found.lower_, found.upper_, found.s_) == (None, None, None)
            continue
        lower, upper = expected["lower"], expected["upper"]
        assert (found.lower_, found.upper_) == (lower, upper) == (row["lower"], row["upper"])
        assert found.s_ == pytest.approx(expected["s"], abs=1e-4)
        inside = counts[lower.bit_length() - 1 : upper.bit_length()]
        assert row["share"] == sum(inside) / sum(counts)
        assert row["decades"] == pytest.approx(len(inside) * np.log10(2))
    assert found.misfit(1, 31) == pytest.approx(case["misfit_from_1_to_31"], abs=1e-5)


@pytest.mark.parametrize(
    ("name", "factor", "ends", "s"),
    [
        ("words.txt", 1.25, (1, 31), 1.79),
        ("terrorism.txt", 1.25, (1, 31), None),
        ("weblinks.hist", 1.25, (16, 65_535), 2.216),
        ("weblinks.hist", 1.1, (8, 4095), None),
        ("route-views-degrees.csv", 1.25, (None, None), None),
        ("celegans-totaldegree.dat", 1.25, (None, None), None),
    ],
)
def test_real_samples(data_folder, name, factor, ends, s):
    with unwarned():
        found = zs.ZetaRange(factor).fit(zs.read_counts(data_folder / name))
    assert (found.lower_, found.upper_) == ends
    assert s is None or found.s_ == pytest.approx(s, abs=2e-3)


def test_a_table_brings_its_own_bins_less_an_open_one():
    starts, counts = np.array([1, 5, 10, 20, 50, 100]), np.array([8650, 710, 330, 190, 60, 60])
    table = zs.Grouped(starts, [4, 9, 19, 49, 99, None], counts)
    found = zs.ZetaRange(1.6, confidence=0.9).fit(table)
    low, high = literal_limits(starts, counts[:-1], 10_000, 0.01, np.linspace(1, 3, 20_001))
    assert found.misfit(1, 99) == pytest.approx((max(low.min(), 1), high.min()), rel=1e-4)
    assert (found.lower_, found.upper_) == (1, 99)
    assert literal_limits(starts, counts[:-1], 10_000, 0.01, [found.s_])[1] <= 1.6
    assert "With 90% confidence, from 1 to 99 the total of each bin" in found.summary().conclusion


def test_the_summary_has_each_figure_and_survives_storage():
    found = pickle.loads(pickle.dumps(in_bins(CUTOFF, 1.3)))
    text = " ".join(str(found.summary()).split())
    assert found.results_["factor"] == [1.1, 1.25, 1.3, 1.5, 2]
    assert "1.25 1 to 63 1.8 98.2% 1.629" in text and "100,000 positive observations" in text
    assert (
        "each logarithmic bin is within a factor 1.3 of a Zeta distribution with s = 1.718" in text
    )
    assert found.summary().to_dict()["upper"] == 127


def test_with_no_range_it_says_why():
    hump = in_bins(CASES[3]["counts_in_classes_1_2_4_8"])
    least = np.floor(100 * hump.misfit(1, 255).low) / 100
    assert (
        f"no Zeta distribution with s >= 1 is within a factor {least:g} of all bins from 1 to 255"
        in (hump.summary().conclusion)
    )
    assert hump.summary().conclusion.count("There is one for the factor 1.5.") == 1
    # The second enters its first bin part way, which is no fault of the distribution's.
    for x in (zs.Zeta(2).rvs(100, 0), zs.Zeta(2, xmin=1000).rvs(300, 0), [1] * 50, [2**63 - 1]):
        assert "too small to tell" in zs.ZetaRange().fit(x).summary().conclusion


def test_zeros_are_counted_apart():
    with pytest.warns(zs.ZetasteinWarning, match="Left out 900,000 zeros"):
        found = zs.ZetaRange().fit([0, *2 ** np.arange(10)], sample_weight=[900_000, *CUTOFF])
    assert found.results_ == in_bins(CUTOFF).results_
    assert found.misfit(1, 2047).high == np.inf


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda: in_bins(CUTOFF, 1), "such as 1.25 for 25%, must be a finite number above 1"),
        (lambda: in_bins(CUTOFF, confidence=95), "confidence must be"),
        (lambda: in_bins(CUTOFF).misfit(1, 30), r"1, 2, 4, 8, .*1, 3, 7, 15"),
        (lambda: in_bins(CUTOFF).misfit(8, 3), "does not follow the bins"),
        (lambda: zs.ZetaRange().fit([0, 0]), "add 1"),
        (lambda: zs.ZetaRange().fit(zs.Grouped([1, 3, 9], [2, 8, None], [9, 4, 1])), "finer"),
    ],
)
def test_errors_say_what_is_allowed(call, message):
    with pytest.raises(ValueError, match=message):
        call()


def test_the_plot_keeps_the_intervals_of_the_range_inside_the_band():
    found = in_bins(CUTOFF)
    above, below = found.plot().axes
    ends = np.array(below.containers[0].lines[2][0].get_segments())[:, :, 1]
    assert len(ends) == 6 and "from 1 to 63" in above.get_title()
    assert (1 / ends.min(), ends.max()) == pytest.approx((found.misfit(1, 63).high,) * 2)
    heights = above.containers[0].lines[0].get_ydata()
    np.testing.assert_allclose(
        heights.astype(float), np.array(CUTOFF[:6]) / 1e5 / 2 ** np.arange(6)
    )
    for x in ([1] * 9, [5, 2**63 - 1], range(1, 200)):
        assert "No range" in zs.ZetaRange().fit(x).plot().axes[0].get_title()
    plt.close("all")


def test_a_rejection_says_what_still_holds():
    x = zs.Lerch(1.5, z=0.99).rvs(100_000, random_state=0)
    test, found = zs.KSTest(resampler=bootstrap(19)), zs.ZetaRange().fit(x)
    summary = test.fit(x).summary()
    assert summary.range == found.summary().found
    assert (
        f"Yet from 1 to {found.upper_} the totals of logarithmic bins are within a factor 1.25"
        in (summary.conclusion)
    )
    assert "No range within a factor 1.25" in test.fit(range(1, 51)).summary().conclusion
    for estimator in (zs.FixedExponent(3), zs.MLE("geometric")):
        assert test.set_params(estimator=estimator).fit(x).summary().range is None


def test_a_profile_fits_one_screen_and_says_what_weakens_it():
    x = np.ceil(np.random.default_rng(0).lognormal(2, 1, 30_000))
    profile = zs.TailProfile(zs.KSTest(resampler=bootstrap(39))).fit(x)
    summary, rows = profile.summary(), profile.results_
    passed = rows["reject"].argmin()
    short, full = (
        [line.split()[0] for line in str(each).split("\n\n")[1].splitlines()[1:]]
        for each in (summary, profile.summary(all_rows=True))
    )
    assert full == [f"{xmin:,}" for xmin in rows["xmin"]] and len(short) <= 12 < len(full)
    assert {full[0], full[passed - 1], full[passed], full[-1]} <= set(short)
    last = np.flatnonzero(rows["n_tail"] >= 50)[-1]
    assert f"to {rows['s'][last]:.3g} at {rows['xmin'][last]}, as it does" in summary.conclusion
    assert summary.range == zs.ZetaRange().fit(x).summary().found
    small = profile.fit(zs.Zeta(2).rvs(200, random_state=0)).summary().conclusion
    assert "The tail that passes has 200 observations, which shows little" in small
    true = profile.fit(np.append(zs.Zeta(2).rvs(20_000, 0), [1] * 9000)).summary().conclusion
    assert "climbing" not in true and "shows little" not in true


def test_three_bins_can_be_provably_further_off():
    summary = zs.ZetaRange().fit(zs.Grouped([1, 2, 4], [1, 3, 7], [5000, 50, 5000])).summary()
    assert summary.found["verdict"] == "further off"
