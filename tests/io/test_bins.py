import io
from pathlib import Path

import pytest

import zetastein as zs
from tests.support import bootstrap

BINS = [1, 5, 10], [4, 9, None], [80, 12, 8]


def bins(text, **options):
    data = zs.read_counts(io.StringIO(text), **options)
    return data.lower.tolist(), data.upper, data.counts.tolist()


@pytest.mark.parametrize("header", [True, False])
@pytest.mark.parametrize("delimiter", [",", "\t", ";", " "])
@pytest.mark.parametrize(
    "labels",
    [
        "1-4|5-9|10+",
        "1–4|5–9|>9",
        "1 to 4|5 to 9|10 or more",
        "<5|5 - 9|≥ 10",
        "[1,5)|[5,10)|[10,Inf)",
        "(0,4]|(4,9]|(9,inf]",
        '"(0.0, 4.0]"|"(4.0, 9.0]"|"(9.0, inf]"',
        "4 or less|5-9|over 9",
    ],
)
def test_spellings(labels, delimiter, header):
    rows = [("employees", "firms")] * header + list(zip(labels.split("|"), BINS[2], strict=True))
    assert bins("".join(f"{label}{delimiter}{count}\n" for label, count in rows)) == BINS


@pytest.mark.parametrize(
    ("text", "options"),
    [
        ("lower,upper,count\n1,4,80\n5,9,12\n10,,8\n", {}),
        ("from,to,firms\n1,4,80\n5,9,12\n10,inf,8\n", {}),
        ("1 4 80\n5 9 12\n10 NA 8\n", {}),
        ("a,b,c,d\n1,4,80,3\n5,9,12,7\n10,,8,1\n", {"column": "a", "weights": "c"}),
        ("size,firms,percent\n10+,8,8\n5-9,12,12\n1-4,80,80\nTotal,100,100\n", {}),
        ("size,n\n1-5,80\n5-10,12\n10+,8\n", {"closed": "left"}),
        ("size,n\n1-4,80\n4-9,12\n9+,8\n", {"closed": "right"}),
        ("size,n\n0-3,80\n4-8,12\n9+,8\n", {"shift": 1}),
        ("size\n" + "1-4\n" * 80 + "10+\n" * 8 + "5-9\n" * 12, {}),
    ],
)
def test_layouts(text, options):
    assert bins(text, **options) == BINS


def test_values_that_never_occur_below_an_open_bin_are_an_empty_bin():
    assert bins("k,n\n1,9\n2,3\n5+,1\n") == ([1, 2, 3, 5], [1, 2, 4, None], [9, 3, 0, 1])
    long = "k,n\n" + "".join(f"{k},1\n" for k in range(1, 1500)) + "1500+,7\n"
    assert bins(long)[1][-2:] == [1499, None]


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("size,n\n1-5,80\n5-10,12\n10-20,8\n", "closed='left'.*closed='right'"),
        ("lower,upper,n\n1,5,80\n5,10,12\n10,20,8\n", "closed='left'"),
        ("size,n\n04-Jan,80\n09-May,12\nOct-19,8\n20-49,3\n", "line 2.*spreadsheet"),
        ("size,n\n1,80\n2024-02-04 00:00:00,12\n5+,8\n", "line 3.*spreadsheet"),
        ("size,n\n1-4,80\n10-19,12\n20+,8\n", "gap"),
        ("size,n\n1-6,80\n5-9,12\n10+,8\n", "overlap"),
        ("size,n\n1-4,80\n9-5,12\n10+,8\n", "reversed"),
    ],
)
def test_doubtful_bins(text, message):
    with pytest.raises(ValueError, match=message):
        bins(text)


def test_seasons_and_dates_stay_labels():
    for labels in (["2018-19", "2019-20", "2020-21"], ["2020-01-04", "2020-01-05", "2020-01-06"]):
        text = "when,deaths\n" + "".join(f"{label},7\n" for label in labels)
        assert zs.read_counts(io.StringIO(text)).values.tolist() == [7]


@pytest.mark.parametrize(
    ("name", "n", "s"),
    [("size_classes.csv", 10_000, 1.999670), ("open_last_class.csv", 1000, 1.976750)],
)
def test_near_perfect_tables_are_not_rejected(name, n, s):
    data = zs.read_counts(Path(__file__).parent / "files" / name)
    test = zs.OmnibusZetaTest(resampler=bootstrap()).fit(data)
    assert (test.n_samples_, round(test.s_, 6), test.reject_) == (n, s, False)


@pytest.mark.parametrize("text", ["size,firms\n1-4,\n5-9,\n10+,\n", "size\n1-4\n5-9\n10+\n"])
def test_bins_that_have_lost_their_counts_draw_a_warning(text):
    with pytest.warns(zs.ZetasteinWarning, match="Each bin is listed once.* n = 3"):
        bins(text)


def test_a_word_before_a_number_is_no_date():
    with pytest.raises(ValueError, match="'about 1' is not a number"):
        bins("value,count\nabout 1,30\n2,9\n3,4\n")


@pytest.mark.parametrize("options", [{}, {"weights": "count"}])
def test_bins_beside_their_counts_and_another_number(options):
    text = "size,count,staff\n1-4,9,20\n5-9,3,21\n10+,1,50\n"
    assert zs.read_counts(io.StringIO(text), **options).counts.tolist() == [9, 3, 1]
