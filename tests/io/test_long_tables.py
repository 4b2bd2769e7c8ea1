"""Columns of labels, series, ranks, and what is left out."""

import io
import tracemalloc
from collections import Counter

import numpy as np
import pandas as pd
import pytest

import zetastein as zs
from benchmarks.processes import PROCESSES
from tests.io.test_text_files import counted
from tests.support import bootstrap, unwarned

RNG = np.random.default_rng(0)
LONG = pd.DataFrame(
    [(f"w{word}", year) for year in (2003, 2001, 2002) for word in range(1500)],
    columns=["word", "year"],
).assign(count=zs.Zeta(1.8).rvs(4500, RNG))
SERIES = PROCESSES["AR(1), ρ = 0.9"](zs.Zeta(1.6), 20_000, RNG)
CLUSTERS = PROCESSES["clusters of 20"](zs.Zeta(2), 2000, RNG)


def csv(frame, **how):
    return io.StringIO(frame.to_csv(index=False, **how))


def text(values, pattern="{}\n"):
    return io.StringIO("".join(map(pattern.format, values)))


def tables(samples):
    return {
        k: dict(zip(v.values.tolist(), v.counts.tolist(), strict=True)) for k, v in samples.items()
    }


def words(summary):
    return " ".join(str(summary).split())


@pytest.mark.parametrize("shift", [0, 1])
def test_the_rows_of_an_item_are_added_up_and_then_shifted(shift):
    expected = Counter(LONG.groupby("word")["count"].sum() + shift)
    assert counted(csv(LONG), sum_by="word", shift=shift) == expected
    assert counted(csv(LONG, header=False), column=3, sum_by=1, shift=shift) == expected
    assert counted(io.StringIO('w,count\nNA,"1,000"\nNA,2\nb,1\n'), sum_by="w") == {1002: 1, 1: 1}


def test_labels_that_repeat_draw_a_warning_even_far_down():
    with pytest.warns(
        zs.ZetasteinWarning, match="'w0' does on line 1502.*sum_by='word'.*by='year'"
    ):
        assert zs.read_counts(csv(LONG)).n == 4500
    assert zs.read_counts(csv(LONG.assign(id=range(4500))), column="count").n == 4500


def test_a_sample_for_each_label_in_the_order_of_the_file():
    found = zs.read_samples(csv(LONG), by="year")
    assert list(found) == ["2003", "2001", "2002"]
    assert tables(found) == {str(k): Counter(v) for k, v in LONG.groupby("year")["count"]}
    by_year = (
        LONG.groupby(["year", "count"]).size().reset_index().set_axis(["year", "k", "n"], axis=1)
    )
    assert tables(zs.read_samples(csv(by_year), by="year", column="k", weights="n")) == tables(
        found
    )
    tokens = LONG.loc[LONG.index.repeat(LONG["count"].clip(upper=9)), ["word", "year"]]
    for unit in ("labels", "words"):
        counts = zs.read_samples(csv(tokens), by="year", column="word", occurrences=unit)
        assert tables(counts)["2001"] == Counter(LONG["count"][LONG.year == 2001].clip(upper=9))


def test_a_wide_table_keeps_its_zeros_and_loses_its_totals():
    wide = "plot,ash,elm,yew,Total\nAll Saints,31,4,0,35\n2,9,,1,10\nempty,,,,\nTotal,40,4,1,45\n"
    with pytest.warns(zs.ZetasteinWarning, match="1 sample with no observation: 'empty'"):
        found = zs.read_samples(io.StringIO(wide), by="plot", column="all")
    assert tables(found) == {"All Saints": {0: 1, 4: 1, 31: 1}, "2": {1: 1, 9: 1}}
    assert [each.n_missing for each in found.values()] == [0, 1]


def test_each_sample_may_have_its_own_bins():
    rows = "age,staff,firms\n1-4,1-4,80\n1-4,5+,20\n5-9,1-9,7\n5-9,10+,3\n"
    found = zs.read_samples(io.StringIO(rows), by="age")
    assert [list(each.lower) for each in found.values()] == [[1, 5], [1, 10]]


def test_the_plots_of_barro_colorado(data_folder):
    found = zs.read_samples(data_folder / "bci-plots.csv", by=1, column="all")
    frame = pd.read_csv(data_folder / "bci-plots.csv", index_col=0)
    assert tables(found) == {str(plot): Counter(row) for plot, row in frame.iterrows()}


@pytest.mark.parametrize("pattern", ["{}\n", "{:,}\n", "{} ", "2020-01-01,{}\n"])
def test_a_series_from_a_file_is_the_series(pattern, monkeypatch):
    monkeypatch.setattr("zetastein.io.sources.source._BLOCK", 1 << 12)
    read, given = zs.read_counts(text(SERIES.values, pattern), ordered=True), SERIES
    assert read.lines["data"] == (SERIES.n if "\n" in pattern else 1)
    tests = [zs.KSTest(resampler=bootstrap(19)).fit(each) for each in (read, given)]
    assert tests[0].design_effect_ == tests[1].design_effect_ > 2
    assert tests[0].null_distribution_.tolist() == tests[1].null_distribution_.tolist()


def test_clusters_from_a_file_may_come_as_a_table_for_each():
    frame = pd.DataFrame({"site": CLUSTERS.labels, "size": CLUSTERS.values}).sample(
        frac=1, random_state=0
    )
    expected = pytest.approx(zs.MLE().fit(CLUSTERS).design_effect_)
    assert zs.MLE().fit(zs.read_counts(csv(frame), clusters="site")).design_effect_ == expected
    table = csv(frame.value_counts().reset_index())
    read = zs.read_counts(table, column="size", weights="count", clusters="site")
    assert zs.MLE().fit(read).design_effect_ == expected


def test_a_plain_file_is_checked_and_stays_streamed(save):
    with pytest.warns(zs.ZetasteinWarning, match="Neighbours.*ordered=.*means nothing"):
        zs.MLE().fit(zs.read_counts(text(SERIES.values)))
    for values in (np.sort(SERIES.values), RNG.permutation(SERIES.values)):
        zs.MLE().fit(zs.read_counts(text(values)))

    def peak(copies):
        path = save(text(SERIES.values).getvalue() * copies)
        tracemalloc.start()
        zs.read_counts(path)
        used = tracemalloc.get_traced_memory()[1]
        tracemalloc.stop()
        return used

    assert peak(80) < 1.3 * peak(20)


@pytest.mark.parametrize(
    ("rows", "options", "message"),
    [
        ("size,count\n1,9\n2,3\n", {"ordered": True}, "frequency table"),
        ("1-4\n5+\n1-4\n", {"ordered": True}, "bins"),
        ("1\n" * 2000 + "5+\n", {"ordered": True}, "bins"),
        ("1\n", {"ordered": True, "weights": 2}, "drop weights"),
        ("1\n", {"ordered": True, "clusters": 2}, "drop clusters"),
        ("1\n", {"degrees": "in", "sum_by": 2}, "drop sum_by"),
        ("site,size\na,1\n,2\n", {"clusters": "site"}, "line 3.*no label"),
        ("site,size\na,1\nNA,2\n", {"clusters": "site"}, "line 3.*no label"),
        ("site,size\na,1\na,2\n", {"clusters": "site"}, "one cluster"),
        ("site,size\na,1\nb,2\n", {"clusters": "plot"}, "no column 'plot'"),
        ("site,size\na,1\nb,2\n", {"sum_by": "size", "column": "size"}, "both numbers and"),
        (f"w,count\na,{2**62}\na,{2**62}\n", {"sum_by": "w"}, r"above 2\*\*63"),
    ],
    ids=range(12),
)
def test_bad_input(rows, options, message):
    with pytest.raises(ValueError, match=message):
        zs.read_counts(io.StringIO(rows), **options)


def test_a_table_of_ranks_gives_the_rank_exponent():
    frequencies = np.sort(zs.Zeta(1.8).rvs(2000, random_state=0))[::-1]
    frame = pd.DataFrame({"Rank": range(1, 2001), "frequency": frequencies})
    test = zs.KSTest(resampler=bootstrap(19))
    for source, options in ((csv(frame), {}), (csv(frame, header=False), {"column": 2})):
        summary = test.fit(zs.read_counts(source, **options)).summary()
        figures, (low, high) = summary.to_dict(), test.estimator_.confidence_interval()
        assert figures["rank_exponent"] == 1 / (test.s_ - 1) == pytest.approx(1.25, abs=0.06)
        assert figures["rank_exponent_interval"] == [1 / (high - 1), 1 / (low - 1)]
        assert "frequencies were fitted, not the ranks" in words(summary)
        assert f"{1 / (test.s_ - 1):.4g} (95% confidence interval {1 / (high - 1):.4g} to" in words(
            summary
        )
    assert test.fit(frequencies).summary().to_dict()["rank_exponent"] is None
    for weights in (None, "frequency"):
        with pytest.warns(zs.ZetasteinWarning, match="look like ranks"):
            zs.read_counts(csv(frame[:8]), column="rank", weights=weights)


@pytest.mark.parametrize(
    ("rows", "left_out"),
    [
        ("size,count\n1,50\n2,12\n3,4\n9,1\nNA,300\n", 300),
        ("size\n1\nNA\n2\n1\nNA\n5\n", 2),
        ("staff,firms\n1,60\n2-3,20\n4-7,9\n8+,11\nNA,7\n", 7),
    ],
)
def test_every_summary_counts_what_the_reader_left_out(rows, left_out):
    data, test = zs.read_counts(io.StringIO(rows)), zs.KSTest(resampler=bootstrap(19))
    for fitted in (test, zs.TailProfile(test), zs.ZetaRange()):
        with unwarned():
            summary = fitted.fit(data).summary()
        assert f"left out: {left_out} with a number missing" in words(summary)
        assert summary.to_dict()["n_unread"] == left_out
    assert f"{left_out} left out" in words(zs.compare(data, "geometric"))


def test_a_frequency_spectrum():
    assert counted(io.StringIO("m\tVm\n1\t500\n2\t130\n7\t9\n")) == {1: 500, 2: 130, 7: 9}


@pytest.mark.parametrize("twin", ["North", "north.", "\uff4eorth"])
@pytest.mark.parametrize(
    ("argument", "noun"), [("by", "sample"), ("sum_by", "item"), ("clusters", "cluster")]
)
def test_labels_that_look_alike_draw_a_warning(twin, argument, noun):
    read = zs.read_samples if argument == "by" else zs.read_counts
    with pytest.warns(zs.ZetasteinWarning, match=f"Kept 1 {noun} apart"):
        read(io.StringIO(f"site,count\nnorth,3\n{twin},4\n"), **{argument: "site"})


def test_notes_beside_a_wide_table_and_ranks_after_their_frequencies():
    found = zs.read_samples(io.StringIO("plot,a,b,note\nx,3,1,wet\ny,2,2,\n"), by=1, column="all")
    assert tables(found) == {"x": {1: 1, 3: 1}, "y": {2: 2}}
    assert "skipped column 4 ('note')" in found["x"].report
    assert counted(io.StringIO("frequency,rank\n60,1\n31,2\n19,3\n")) == {60: 1, 31: 1, 19: 1}
