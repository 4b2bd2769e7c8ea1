"""Files of our own field, and the two principles: no line is lost, and doubt means a question."""

import csv
import io
import re
import shlex
import tracemalloc
import warnings
from collections import Counter
from pathlib import Path

import numpy as np
import pandas as pd
import pytest

import zetastein as zs
from tests.io.test_text_files import FORMS, counted
from tests.support import unwarned
from zetastein.cli.arguments import make_parser
from zetastein.cli.samples import reading_of
from zetastein.exceptions import message_of
from zetastein.io import reader

FILES = Path(__file__).parent / "files"
TABLE = {1: 30, 2: 9, 3: 4, 4: 5}


def read(text, **options):
    return zs.read_counts(io.StringIO(text), **options)


@pytest.mark.parametrize(
    ("name", "options", "expected"),
    [
        ("uniq_quotes_swallow_rows.txt", {}, [30, 9, 7, 5, 4, 1]),
        ("quote_token.txt", {}, [30, 9, 4]),
        ("valid_multiline.csv", {}, [5, 3, 1]),
        ("hash_cell_cuts_row.csv", {}, [5, 3, 2, 8]),
        ("hash_header.csv", {"column": "count"}, [5, 3]),
        ("wordpiece_rows_dropped.txt", {"comments": False}, [30, 7, 5, 1]),
        ("hash_row_dropped.csv", {"comments": False}, [5, 3, 1]),
        ("r_printed_table.txt", {}, {1: 30, 2: 9, 3: 4, 4: 2, 5: 1, 21: 1}),
        ("filtered_frame.csv", {}, [1, 7, 1, 2, 1, 30, 1, 3]),
        ("r_printed_vector.txt", {}, [5, 3, 2, 2, 2, 2, 2, 2, 9]),
        ("pandas_default_header.csv", {"header": True}, [30, 9, 4]),
        ("first_row_as_title.txt", {}, [30, 50, 20, 3]),
        ("spss_missing_code.txt", {}, TABLE),
        ("spss_missing_code.txt", {"column": 2, "weights": "Frequency"}, TABLE),
        ("side_note.csv", {"column": "count"}, [40, 20, 1]),
        ("uniq_empty_token.txt", {"column": 1}, [30, 9, 1]),
        ("title_quoted_blank.csv", {}, [1, 2]),
        ("stata_tabulate.txt", {}, TABLE),
        ("strict_ooxml.xlsx", {}, [1, 2, 1]),
        ("space_edges.txt", {"column": "all", "occurrences": "labels"}, [4, 2, 2, 2, 1, 1]),
        ("percent_edges.txt", {"degrees": "total"}, [4, 2, 2, 2, 1, 1]),
    ],
)
def test_files_with_one_reading(name, options, expected):
    assert counted(FILES / name, **options) == Counter(expected)
    if not name.endswith("xlsx"):
        lines = zs.read_counts(FILES / name, **options).lines
        assert sum(lines.values()) == len((FILES / name).read_text().splitlines())


@pytest.mark.parametrize(
    ("name", "as_list", "as_table"),
    [
        ("value_counts.csv", 7, 876),
        ("pandas1_value_counts.csv", 4, 44),
        ("r_named_table.csv", 7, 48),
        ("abundance_species_table.csv", 3, 43),
        ("title_then_pairs.csv", 3, 880),
        ("lotka_r.csv", 7, 912),
    ],
)
def test_a_question_gives_both_readings_and_its_advice_leads_to_them(name, as_list, as_table):
    with pytest.raises(ValueError, match="does not make plain") as error:
        zs.read_counts(FILES / name)
    ways = re.findall(r"(--column .*?) for n = (\d+)", message_of(error.value).flags)
    assert {int(n) for _, n in ways} == {as_list, as_table} and "Freq'" not in str(error.value)
    for flags, n in ways:
        words = shlex.split(flags.replace("with", ""))
        options = reading_of(make_parser().parse_args(["fit", "-", *words]))
        with warnings.catch_warnings(action="ignore"):
            assert reader.read(FILES / name, options)[0][""].n == int(n)


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("0,1\nthe,30\nof,9\na,4\n", r"line 1.*header \(n = 3\) or data \(n = 4\)"),
        ("word,2019\nthe,30\nof,9\n", "may be a header"),
        ("the 30\n##ing 7\na 1\n", "line 2.*comments=False"),
        ("1 2\n1 3\n1 4\n2 3\n", "degrees='total'"),
        ("source,target,weight\na,b,3\na,c,1\n", "degrees='total'"),
        ("ann bo\nann cy\nbo cy\n", "degrees='total'"),
        ("degree,p\n1,0.6\n2,0.3\n3,0.1\n", "proportions"),
        ('a,1\n"b,2\n', None),
    ],
)
def test_other_questions(text, message):
    with pytest.raises(ValueError, match=message or "line 2.*opens a quote"):
        read(text, **({} if message else {"quotes": True}))


@pytest.mark.parametrize(
    ("text", "expected", "line"),
    [
        ("text,likes\n# Heading,5\nx,3\ny,1\n", [3, 1], 2),
        ('w,n\n"I,9\nof,7\nsaid",4\na,1\n', [4, 1], 2),
        ('a\t1\n"\t50\nb\t2\nc"\t7\n', [1, 50, 2, 7], 2),
        ("a,1\nb,1\n,2\n", [1, 1], 3),
        ("a,9\nb,5\nTotal,1\n", [9, 5], 3),
        ("Total,1\na,9\nb,5\n", [9, 5], 1),
        ("a b 9\nc 7 # d 5\ne 2\n", [9, 7, 2], 2),
        ("city,n\nRome,3\nNew York 5\nOslo,2\nBonn,2\n", [3, 2, 2], 3),
        ("1,2,3,5\n30,9,4,1\n", {1: 30, 2: 9, 3: 4, 5: 1}, 1),
    ],
)
def test_a_line_like_the_data_is_never_lost_in_silence(text, expected, line):
    with pytest.warns(zs.ZetasteinWarning, match=f"[Ll]ine {line}\\b"):
        assert counted(io.StringIO(text)) == Counter(expected)


def test_quoting_can_be_turned_off_and_on():
    text = 'w,n\n"I,9\nof,7\nsaid",4\n'
    assert read(text, quotes=False).n == 3 and read(text, quotes=True).n == 1
    assert read('word,count\na,1\nb,2\n"c,3\n').n == 3


@pytest.mark.parametrize("form", FORMS)
def test_the_lines_add_up(form):
    data = read(FORMS[form])
    assert sum(data.lines.values()) == len(FORMS[form].splitlines())
    assert f"{len(FORMS[form].splitlines())} line" in data.report


def test_each_kind_of_line_is_counted_as_what_it_is():
    data = read('Survey\n\n# by hand\nword,count\n"a\nb",500\nc,2\n\nTotal,502\n')
    assert data.lines == {"data": 3, "header": 1, "title": 1, "comment": 1, "total": 1, "blank": 2}


@pytest.mark.parametrize(
    "text",
    [
        "| size | count |\n|---:|:--|\n| 1 | 30 |\n| 2 | 9 |\n| 3 | 4 |\n| 4 | 5 |\n",
        "```\nsize | count\n--- | ---\n1 | 30\n2 | 9\n3 | 4\n4 | 5\n```\n",
        " degree | count \n--------+-------\n 1 | 30\n 2 | 9\n 3 | 4\n 4 | 5\n(4 rows)\n",
        "+---+---+\n| k | n |\n+---+---+\n| 1 | 30 |\n| 2 | 9 |\n| 3 | 4 |\n| 4 | 5 |\n+---+---+\n",
        ". tab kids\n\n Own kids | Freq. Percent Cum.\n----+----\n1 | 30 62.5 62.5\n"
        "2 | 9 18.7 81.2\n3 | 4 8.3 89.6\n4 | 5 10.4 100.0\n----+----\nTotal | 48 100.0\n",
        "Frequency Percent Valid Percent Cumulative Percent\nValid 1 30 60.0 62.5 62.5\n"
        "2 9 18.0 18.8 81.3\n3 4 8.0 8.3 89.6\n4 5 10.0 10.4 100.0\nTotal 48 96.0 100.0\n"
        "Missing 98 1 2.0\n99 1 2.0\nTotal 2 4.0\nTotal 50 100.0\n",
        "\n 1  2  3 \n30  9  4 \n 4 \n 5 \n",
    ],
)
def test_pasted_tables(text):
    assert counted(io.StringIO(text)) == TABLE


@pytest.mark.parametrize("seed", range(40))
def test_ordinary_lists_get_no_question_and_tabulations_are_never_taken_for_lists(seed):
    rng = np.random.default_rng(seed)
    x = pd.Series(zs.Zeta(rng.uniform(1.6, 2.6)).rvs(rng.integers(120, 3000), rng), name="degree")
    ranked = x.sort_values(ascending=False).reset_index(drop=True)
    kept = x[rng.random(x.size) < 0.4]
    lists = [
        (x, x.to_csv()),
        (kept, kept.to_csv()),
        (x, x.sort_values(ascending=False).to_csv()),
        (x, ranked.to_csv()),
        (x, ranked.set_axis(ranked.index + 1).to_csv(index_label="rank")),
        (x, x.set_axis(x.index + 1).to_csv(index_label="", quoting=csv.QUOTE_NONNUMERIC)),
    ]
    for expected, text in lists:
        assert counted(io.StringIO(text)) == Counter(expected)
    table = x.value_counts()
    for each in (table, table.sort_index()):
        for header in (",degree", "index,count", '"","x"', "id,n", "abundance,species"):
            with pytest.raises(ValueError, match=f"n = {x.size:,}"):
                read(f"{header}\n{each.to_csv(header=False)}")


PIECES = [
    '"',
    '"',
    "#",
    "#",
    ",",
    ";",
    "\t",
    " ",
    "|",
    "'",
    "%",
    "7",
    "12",
    "a",
    "the",
    "é",
    "x1",
    "",
]


def write_in_some_dialect(rng):
    x = zs.Zeta(1.8, xmax=900).rvs(rng.integers(3, 40), rng).tolist()
    odd = rng.choice([0.1, 0.3, 0.7])
    delimiter, by_the_rules = rng.choice([",", ";", "\t", " ", "|"]), rng.random() < 0.5
    pieces = [*PIECES, "\n"] if by_the_rules and delimiter != " " else PIECES
    labels = [
        "".join(rng.choice(pieces, rng.integers(0, 4))) if rng.random() < odd else f"word{i}"
        for i in range(len(x))
    ]
    rows = [["word", "count"]] * int(rng.integers(2)) + list(map(list, zip(labels, x, strict=True)))
    rows = [row[::-1] for row in rows] if rng.random() < 0.5 else rows
    text = io.StringIO()
    if by_the_rules:
        quoting = rng.choice([csv.QUOTE_MINIMAL, csv.QUOTE_NONNUMERIC, csv.QUOTE_ALL]).item()
        csv.writer(text, delimiter=str(delimiter), quoting=quoting).writerows(rows)
    else:
        text.writelines(delimiter.join(map(str, row)) + "\n" for row in rows)
    return x, text.getvalue()


def outcome(x, text):
    with warnings.catch_warnings(record=True, action="always") as caught:
        try:
            data = read(text)
        except ValueError:
            return "question"
    assert sum(data.lines.values()) == text.count("\n"), text
    if np.repeat(getattr(data, "values", []), data.counts).tolist() == sorted(x):
        return "right"
    about_lines = (re.search(r"^(?!Labels repeat).*line(, | \d)", str(w.message)) for w in caught)
    return "warned" if any(about_lines) else "wrong"


@pytest.mark.parametrize("seed", range(6))
def test_a_sample_in_any_dialect_is_never_read_as_another_in_silence(seed):
    rng = np.random.default_rng(seed)
    files = [write_in_some_dialect(rng) for _ in range(400)]
    outcomes = [outcome(*file) for file in files]
    assert [text for (_, text), each in zip(files, outcomes, strict=True) if each == "wrong"] == []
    assert outcomes.count("right") > 0.6 * len(files)


def test_an_unclosed_quotation_mark_costs_neither_rows_nor_memory(save, monkeypatch):
    monkeypatch.setattr("zetastein.io.sources.text._LONGEST_CELL", 1 << 16)

    def peak(size):
        path = save("some words,5\n" * 2000 + '"open,7\n' + "some more words,3\n" * size)
        tracemalloc.start()
        with unwarned():
            assert zs.read_counts(path).n == 2001 + size
        used = tracemalloc.get_traced_memory()[1]
        tracemalloc.stop()
        return used

    assert peak(120_000) < 1.5 * peak(30_000)


def test_value_counts_in_python_warn_only_if_the_index_looks_like_values():
    x = zs.Zeta(2).rvs(2000, random_state=0)
    table = pd.Series(x).value_counts()
    for each in (table, table.sort_index(), table.to_frame(), pd.Series(x).groupby(x).size()):
        with pytest.warns(zs.ZetasteinWarning, match=r"fit\(table.index.*fit\(table.to_numpy"):
            assert zs.MLE().fit(each).n_samples_ == table.size
    assert zs.MLE().fit(table.index, sample_weight=table).s_ == zs.MLE().fit(x).s_
    ids = np.repeat(np.random.default_rng(0).permutation(x.size), x)
    words, column = pd.Series(ids).astype(str), pd.Series(x)
    for each in (pd.Series(ids).value_counts(), words.value_counts(), column.sort_values()[::-1]):
        assert zs.MLE().fit(each).s_ == zs.MLE().fit(x).s_


@pytest.mark.parametrize(
    ("text", "line"),
    [
        ("value,count\n1,30\n2,NA\n3,4\n4,5\n", 3),
        ("value,count\n1,30\n2,\n3,4\n4+,5\n", 3),
        ("staff,firms\n1-4,about 8650\n5-9,707\n10-19,328\n20+,12\n", 2),
        ("Wort,Anzahl\nder,ca. 900\ndie,707\nund,328\nin,12\n", 2),
        ("word count\n 2\n 5\n#a 1\n", 4),
    ],
)
def test_a_flawed_row_is_not_dropped_in_silence(text, line):
    with pytest.warns(zs.ZetasteinWarning, match=f"line {line}\\b"):
        zs.read_counts(io.StringIO(text))


@pytest.mark.parametrize("start", [0, 1])
def test_a_numbered_word_list_needs_no_header(start):
    rows = enumerate([90, 31, 7, 3, 1, 1], start)
    text = "".join(f"{number},w{number},{count}\n" for number, count in rows)
    assert counted(io.StringIO(text)) == {90: 1, 31: 1, 7: 1, 3: 1, 1: 2}


@pytest.mark.parametrize(
    ("text", "options", "expected"),
    [
        ('{"word": ["a", "b"], "count": [3, 1]}', {}, [1, 3]),
        ('{"ash": 3, "elm": 1}', {}, [1, 3]),
        ('{"ash": {"count": 3}, "elm": {"count": 1}}', {}, [1, 3]),
        ('{"count": {"ash": 3, "elm": 1}}', {}, [1, 3]),
        ('{"0": {"a": 3, "b": 2, "c": 5}, "1": {"a": 1, "b": 1, "c": 4}}', {"column": "a"}, [1, 3]),
        ('{"count": 3}\n\n{"count": 1}\n', {}, [1, 3]),
        ("3.000\n1.000\n", {}, [1, 3]),
        ("size;count\n1 200;1\n3;1\n", {}, [3, 1200]),
        ("Survey of 2024\nash, 3\nelm, 1\noak, 1\n", {}, [1, 1, 3]),
        ("\n" * 5 + "3\n\n\n1\n", {}, [1, 3]),
        ("word,count\n" + '"a, b",3 # "kept"\n"c # 4",1\n', {}, [1, 3]),
    ],
)
def test_files_that_are_seldom_met(text, options, expected):
    sample = zs.read_counts(io.StringIO(text), **options)
    assert sample.values.repeat(sample.counts).tolist() == expected
