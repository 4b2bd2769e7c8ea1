"""Files as other programs save them give the right sample, a warning or a refusal."""

import io
import json
import re
import warnings
from functools import partial
from pathlib import Path

import networkx as nx
import numpy as np
import pandas as pd
import pytest
import scipy
from hypothesis import given, settings
from hypothesis import strategies as st

import zetastein as zs
from tests.support import unwarned
from zetastein.cli import main
from zetastein.io.networks.nodes import Nodes

FILES = Path(__file__).parent / "files"
TOTAL, LABELS = {"degrees": "total"}, {"occurrences": "labels"}
SIX = [1, 1, 2, 5, 40, 310]


def listed(sample):
    return sample.values.repeat(sample.counts).tolist()


def source(name):
    return io.StringIO(name) if "\n" in name else FILES / name


def read(name, **options):
    """A sample as a list, or several as a dictionary of lists. Any warning is an error."""
    if "by" in options or "each" in options:
        return {
            label: listed(each) for label, each in zs.read_samples(source(name), **options).items()
        }
    return listed(zs.read_counts(source(name), **options))


@pytest.mark.parametrize(
    ("name", "options", "expected"),
    [
        ("rownames.csv", {"column": "all"}, [1, 1, 1, 2, 2, 3, 7, 12, 30]),
        ("rownames.csv", {"totals": "columns"}, [4, 6, 49]),
        ("rownames.csv", {"each": "row"}, {"1": [1, 3, 12], "2": [1, 2, 7], "3": [1, 2, 30]}),
        ("wide_total.csv", {"totals": "rows", "ignore": "year", "shift": 1}, [11, 17, 34]),
        (
            "wide_total.csv",
            {"totals": "columns", "by": "year"},
            {"2019": [3, 4, 19], "2020": [1, 2, 30]},
        ),
        (
            "otus.shared",
            {"by": "Group", "column": "all", "ignore": ["label", "numOtus"]},
            {"A": [0, 1, 6, 40], "B": [0, 1, 3, 22]},
        ),
        ("individuals.csv", {"column": "species", **LABELS}, [1, 2, 4]),
        ("clones.tsv", {"ignore": ["v_end", 5]}, [1, 1, 2, 3, 7, 17, 44]),
        ("coauthors.csv", {"column": "Authors", "split": ";", **LABELS}, [1, 1, 1, 2, 3]),
        ("long_cells.csv", {"column": "Source title", **LABELS}, [1, 2]),
        (
            "samples_in_columns.tsv",
            {"each": "column"},
            {"gut": [0, 1, 6, 40], "skin": [0, 1, 3, 22]},
        ),
        ("samples_in_columns.tsv", {"totals": "rows"}, [1, 4, 6, 62]),
        ("cells.mtx", {"totals": "rows"}, [1, 1, 3, 13]),
        ("cells.mtx", {"totals": "columns"}, [1, 6, 11]),
        (
            "cells.mtx",
            {"each": "column"},
            {"1": [0, 0, 2, 4], "2": [0, 0, 0, 1], "3": [0, 1, 1, 9]},
        ),
        ("films.json", {"column": "votes"}, SIX),
        ("works.jsonl", {"column": "cited_by_count"}, SIX),
        ("events.dta", {"column": "deaths"}, SIX),
        ('{"meta": 2, "results": [{"a": {"n": 3}},\n{"a": {"n": 9}}]}', {"column": "a.n"}, [3, 9]),
        ('{"by": ["x", "y"]}\n{"by": ["x"]}\n', {"column": "by", "split": ";", **LABELS}, [1, 2]),
        *(
            (name, {"network": "matrix", **TOTAL}, [1, 2, 2, 3])
            for name in (
                "matrix_numbered.csv",
                "matrix_node.csv",
                "matrix_na.csv",
                "matrix_bool.csv",
                "matrix.net",
            )
        ),
        ("matrix.net", TOTAL, [1, 2, 2, 3]),
        ("matrix_two_modes.csv", {"network": "matrix", **TOTAL}, [1, 1, 2, 2, 3, 3]),
        (",b,c,d\na,1,1,1\nb,0,1,0\n", {"network": "matrix", **TOTAL}, [1, 2, 2, 3]),
        ("lists_with_blanks.tsv", {"network": "lists", "delimiter": "\t", **TOTAL}, [1, 2, 2, 3]),
        (
            'node links\n"a b" c d e\nc d\n',
            {"network": "lists", "header": True, **TOTAL},
            [1, 2, 2, 3],
        ),
        ("0,a,b\n1,a,c\n2,a,d\n3,b,c\n", TOTAL, [1, 2, 2, 3]),
        ("0,7,8\n1,7,9\n2,7,5\n3,8,9\n", {"ignore": 1, **TOTAL}, [1, 2, 2, 3]),
        ("proteins.sif", TOTAL, [1, 2, 2, 3]),
        ("A pp B C D\nB pd C\nE\n", {"network": "sif", **TOTAL}, [0, 1, 2, 2, 3]),
        ("stored_zero.mtx", TOTAL, [1, 2, 2, 3]),
        (
            "year,from,to\n1,a,b\n2,a,b\n1,a,c\n",
            {"by": "year", **TOTAL},
            {"1": [1, 1, 2], "2": [1, 1]},
        ),
        ("word\nthe\nthe\nnone\nother\n", {"column": "word", **LABELS}, [1, 1, 2]),
    ],
)
def test_the_right_sample_with_no_warning(name, options, expected):
    assert read(name, **options) == expected


RANKED = "".join(f"{k} {5000 // k**2}\n" for k in range(1, 31))


@pytest.mark.parametrize(
    ("name", "options", "code", "words"),
    [
        ("classes_unknown.csv", {}, "unknown-class", "40 observations under 'Unknown'"),
        ("wide_total.csv", {"by": "site", "column": "all"}, "odd-column", "years.*ignore=['year']"),
        (
            "otus.shared",
            {"by": "Group", "column": "all"},
            "odd-column",
            "ignore=['label', 'numOtus']",
        ),
        (
            "a,b,c,N\n5,1,2,8\n3,0,9,12\n",
            {"totals": "columns"},
            "odd-column",
            "total.*ignore=['N']",
        ),
        ("title,published\na,1999\nb,2004\nc,1987\nd,2004\n", {}, "odd-column", "years"),
        ("node\n4\n9\n2\n", {}, "odd-column", "numbers of things"),
        ("labels_none.csv", {"column": "clonotype", **LABELS}, "missing-label", "'None'"),
        ("species,count\noak,30\nelm,4\nOther,90\n", {}, "missing-label", "'Other'.*90"),
        ("coauthors.csv", {"column": "Authors", **LABELS}, "lists-in-cells", "split=';'"),
        ("capped.csv", {}, "open-end", "50 or more.*top_coded=50"),
        ("0\n" + "1\n2\n" * 9, {"shift": 1}, "first-row", "header=True"),
        (
            RANKED,
            {},
            "other-reading",
            f"n = {sum(5000 // k**2 for k in range(1, 31)):,}.*weights='2'",
        ),
        ("lists_with_blanks.tsv", {"network": "lists", **TOTAL}, "other-reading", "tabs"),
        (
            ",a,b,c\n1,0,1,1\n2,0,0,1\n3,1,1,0\n",
            {"network": "matrix", **TOTAL},
            "other-reading",
            "not symmetric",
        ),
        (
            ",a,b,c\na,0,NA,1\nb,1,0,1\nc,1,1,0\n",
            {"network": "matrix", **TOTAL},
            "doubtful-edges",
            "line 2",
        ),
        ("source,target,weight\na,b,1\nb,c,0\n", TOTAL, "doubtful-edges", "1 row of weight 0"),
    ],
)
def test_a_doubt_is_warned_of_with_its_remedy(name, options, code, words):
    reader = zs.read_samples if "by" in options else zs.read_counts
    with pytest.warns(zs.DataWarning, match=".*".join(map(re.escape, words.split(".*")))) as caught:
        reader(source(name), **options)
    assert [each.message.code for each in caught] == [code]


@pytest.mark.parametrize(
    ("name", "options", "words"),
    [
        ("kmers.histo", {}, r"\)\. If it is a frequency table.*weights='2' for n = 1,873,214"),
        ("colon.txt", {}, "n = 400"),
        ("page word\n1 ash\n1 elm\n", {"column": "word", **LABELS}, "delimiter=' '"),
        ("individuals.csv", {"sum_by": "species"}, "column='species' with occurrences='labels'"),
        ("cage,kind\n1,a\n1,b\n2,a\n3,a\n", {"sum_by": "kind"}, "one individual"),
        ("clones.tsv", {}, "name its value: column='count'"),
        ("size,firms\n1-4,9\n5-9,3\n10-19,2\nlarge,1\n", {}, "line 5: 'large' is no bin"),
        ("cells.mtx", {}, "totals='columns'"),
        *(
            (f"matrix_{kind}.csv", TOTAL, "network='matrix'")
            for kind in ("numbered", "node", "na", "bool")
        ),
        ("A pp B\nA pp C\nB pp C\n", TOTAL, "network='sif'"),
        ("matrix.net", {"delimiter": ",", **TOTAL}, "delimiter= plays no part in the Pajek"),
        ("events.dta", {"encoding": "cp1252"}, "encoding= plays no part"),
        ("rownames.csv", {"totals": "rows", "column": "oak"}, "ignore="),
        ("rownames.csv", {"column": "oak", "ignore": "oak"}, "both ignored and used"),
        ("rownames.csv", {"totals": "rows", "ignore": "fir"}, "no column 'fir'"),
        ("coauthors.csv", {"split": ";"}, "needs occurrences='labels'"),
        ("a,b\nx,1\nx,2\n", {"each": "row"}, "also called 'x'"),
        ('{"a": 1}\n{"a": 2}\n{"a": \n', {}, "line 3: The line is no JSON object"),
        (
            "%%MatrixMarket matrix coordinate real general\n1 1 1\n1 1 0.5\n",
            {"totals": "rows"},
            "fractional",
        ),
    ],
)
def test_a_question_or_a_refusal_names_the_way_out(name, options, words):
    with pytest.raises(zs.InputError, match=words):
        read(name, **options)


def test_bins_with_an_odd_label_and_the_calls_that_the_warnings_give():
    with unwarned():
        assert [
            zs.read_counts(FILES / f"classes_{kind}.csv").n for kind in ("odd_label", "unknown")
        ] == [434, 434]
        assert zs.read_counts(FILES / "films.json", column="votes").n_missing == 1
    opened = zs.read_counts(
        io.StringIO((FILES / "capped.csv").read_text().replace("\n50,", "\n50+,"))
    )
    assert zs.MLE().fit(opened).s_ == pytest.approx(2, abs=0.01)


@pytest.mark.parametrize(
    ("start", "name"),
    [
        (b"$FL2@(#) SPSS", "SPSS"),
        (b"X\n\0\0\0\x03", "R's own"),
        (b"\x89HDF\r\n", "HDF5"),
        (b"ARROW1\0", "Feather"),
        (b"SQLite format 3\0", "database"),
    ],
)
def test_a_known_format_that_is_not_read_is_named(start, name):
    with pytest.raises(zs.InputError, match=name):
        zs.read_counts(io.BytesIO(start + bytes(50)))


def test_every_column_is_accounted_for():
    report = zs.read_counts(FILES / "clones.tsv", column="count", ignore="v_end").report
    assert (
        "from column 1 ('count'); labels in column 3 ('cdr3'); did not use column 2 ('freq') and "
        "column 5 ('j_start'); ignored column 4" in report
    )


def test_no_rank_exponent_comes_from_a_fit_that_is_plainly_wrong(capsys):
    file = str(FILES / "top_list.csv")
    main(["fit", file, "--column", "stars", "--json"])
    record = json.loads(capsys.readouterr().out)
    assert record["rank_exponent"] is None and record["notices"][0]["code"] == "late-start"
    main(["fit", file, "--column", "stars", "--xmin", str(record["smallest"]), "--json"])
    assert json.loads(capsys.readouterr().out)["rank_exponent"] == pytest.approx(0.45, abs=0.1)


def test_the_species_totals_of_a_real_survey(data_folder, capsys):
    totals = zs.read_counts(data_folder / "bci-plots.csv", totals="columns")
    assert (totals.n, totals.values @ totals.counts) == (225, 21_457)
    main(
        [
            "fit",
            str(data_folder / "bci-plots.csv"),
            "--each",
            "row",
            "--family",
            "logseries",
            "--json",
        ]
    )
    alphas = [each["fisher_alpha"] for each in json.loads(capsys.readouterr().out)]
    assert len(alphas) == 50 and alphas[:2] == pytest.approx([35.67297, 30.99091], abs=1e-3)


def test_gexf_as_gephi_writes_it():
    nodes = "".join(f'<node id="{name}"/>' for name in "abc")
    edges = '<edge id="0" source="a" target="b"/><edge id="1" source="a" target="c"/>'
    graph = (
        f'<graph defaultedgetype="undirected"><nodes>{nodes}</nodes><edges>{edges}</edges></graph>'
    )
    assert read(f'<gexf xmlns="http://gexf.net/1.3" version="1.3">\n{graph}</gexf>', **TOTAL) == [
        1,
        1,
        2,
    ]


def test_nodes_are_numbered_as_a_dictionary_would():
    rng, nodes, known = np.random.default_rng(0), Nodes(), {}
    for size in (0, 1, 700, 5000, 30_000):
        names = [f"n{k}" for k in rng.integers(0, 20_000, size)]
        numbers, new = nodes.number(names, len(known))
        assert {names[at] for at in new} == {*names} - {*known}
        assert all(
            known.setdefault(name, at) == at for name, at in zip(names, numbers, strict=True)
        )
    assert sorted(known.values()) == list(range(len(known)))


def assert_right_or_told(content, expected, **options):
    stream = io.BytesIO(content if isinstance(content, bytes) else content.encode())
    with warnings.catch_warnings(record=True, action="always") as caught:
        try:
            sample = zs.read_counts(stream, **options)
            if sample.values[0] == 0:
                zs.ZetaRange().fit(sample)  # any use of it warns of the zeros
            found = listed(sample)
        except zs.InputError:
            return
    assert caught or found == sorted(expected), content[:300]


def binary(write):
    write(stream := io.BytesIO())
    return stream.getvalue()


SEEDS, SEPARATORS = st.integers(0, 10**6), st.sampled_from(",;\t ")


@settings(max_examples=300)
@given(
    seed=SEEDS,
    n=st.sampled_from([12, 60, 400]),
    distribution=st.sampled_from([zs.Zeta(1.6, xmax=10**6), zs.Zeta(2.5), zs.Lerch(-3, 0.8)]),
    layout=st.sampled_from(["list", "labelled", "table", "sorted table", "ranked"]),
    name=st.sampled_from(["size", "count", "papers", None]),
    form=st.sampled_from(
        ["csv", "csv", "csv", "records", "lines", "columns", "index", "split", "stata"]
    ),
    sep=SEPARATORS,
    index=st.booleans(),
    header=st.booleans(),
)
def test_what_pandas_writes(seed, n, distribution, layout, name, form, sep, index, header):
    x = pd.Series(distribution.rvs(n, random_state=seed), name=name)
    labelled = x.set_axis([f"w{at}" for at in range(n)]).rename_axis("item").reset_index()
    frame = {
        "list": x.to_frame(),
        "labelled": labelled,
        "ranked": labelled.sort_values(labelled.columns[1], ascending=False),
        "table": x.rename("k").value_counts().reset_index(),
        "sorted table": x.rename("k").value_counts().sort_index().reset_index(),
    }[layout]
    if form == "csv":
        content = frame.to_csv(sep=sep, index=index, header=header)
    elif form == "stata":
        content = binary(partial(frame.rename(columns={0: "v"}).to_stata, write_index=index))
    else:
        content = (
            frame.to_json(orient="records", lines=True)
            if form == "lines"
            else frame.to_json(orient=form)
        )
    assert_right_or_told(content, x.tolist())


@settings(max_examples=200)
@given(
    seed=SEEDS,
    n=st.sampled_from([6, 40]),
    names=st.sampled_from([lambda k: k, lambda k: k + 1, "n{}".format, "node {}".format]),
    form=st.sampled_from(
        ["edgelist", "adjlist", "gml", "graphml", "gexf", "pajek", "frame", "matrix", "mtx"]
    ),
    sep=SEPARATORS,
    index=st.booleans(),
    header=st.booleans(),
    declared=st.booleans(),
)
def test_what_networkx_and_scipy_write(seed, n, names, form, sep, index, header, declared):
    graph = nx.relabel_nodes(nx.barabasi_albert_graph(n, 2, seed), names)
    layout = {"adjlist": "lists", "matrix": "matrix"}.get(form) if declared else None
    if form in ("edgelist", "adjlist"):
        # With blanks both in the names and between them, not even networkx can read it back.
        sep = "\t" if sep == " " and " " in str(names(0)) else sep
        content = binary(partial(getattr(nx, f"write_{form}"), graph, delimiter=sep))
    elif form in ("frame", "matrix"):
        frame = (
            nx.to_pandas_edgelist(graph)
            if form == "frame"
            else nx.to_pandas_adjacency(graph, dtype=int)
        )
        content = frame.to_csv(sep=sep, index=index, header=header)
    elif form == "mtx":
        content = binary(lambda stream: scipy.io.mmwrite(stream, nx.to_scipy_sparse_array(graph)))
    else:
        content = binary(partial(getattr(nx, f"write_{form}"), graph))
    assert_right_or_told(content, [k for _, k in graph.degree], network=layout, **TOTAL)


def test_a_flawed_row_under_a_commented_header_is_no_title(tmp_path):
    path = tmp_path / "taxa.tsv"
    path.write_text("#OTU ID\tgut\tskin\nO1\tforty\t22\nO2\t6\t1\nO3\t1\t3\nO4\t2\t3\n")
    with pytest.raises(ValueError, match="forty"):
        zs.read_samples(path, each="column")


def test_the_mark_of_a_list_is_not_taken_for_the_delimiter(tmp_path):
    path = tmp_path / "papers.csv"
    path.write_text("Authors,Title\nAo; Bo,First\nAo; Co,Second\nAo; Do,Third\n")
    found = zs.read_counts(path, column="Authors", occurrences="labels", split=";")
    assert (found.values.tolist(), found.counts.tolist()) == ([1, 3], [3, 1])


@pytest.mark.parametrize(
    "text", ["oak,,ash\n12,1,3\n7,2,1\n30,3,2", "oak,ash,\n12,3,1\n7,1,2\n30,2,3"]
)
def test_row_numbers_with_no_name_are_doubted_in_any_column(text):
    with pytest.warns(zs.DataWarning, match="row numbers"):
        zs.read_counts(io.StringIO(text), column="all")


def test_a_row_of_dashes_does_not_replace_the_header():
    with pytest.raises(ValueError, match="'-' is not a number"):
        zs.read_samples(io.StringIO(",oak,ash\n-,-,-\n1,12,3\n2,7,1\n3,30,2\n"), each="row")


@pytest.mark.parametrize(
    ("text", "cause"), [(",a,b,c\n", "no edge|no entry"), (",a,b\na,0,1\nb,one,0\n", "'one'")]
)
def test_a_matrix_that_is_none_is_refused(tmp_path, text, cause):
    (tmp_path / "m.csv").write_text(text)
    with pytest.raises(ValueError, match=cause):
        zs.read_counts(tmp_path / "m.csv", degrees="total", network="matrix")


def test_the_ends_of_bins_of_three_are_not_read_as_values():
    found = zs.read_counts(io.StringIO("1,3,50\n4,6,20\n7,9,8\n10,12,3\n"))
    assert isinstance(found, zs.Grouped) and found.n == 81


def test_a_last_total_above_the_sum_of_two_words_is_no_word():
    with unwarned():
        assert zs.read_counts(io.StringIO("word,count\nthe,9\nof,4\ntotal,20\n")).n == 2


@pytest.mark.parametrize(
    "pair",
    [
        ("red oak", "red\xa0oak"),
        ("red  oak", "red oak"),
        ("red\xa0oak", "red  oak"),
        ("zoë", "zoe\u0308"),
    ],
)
def test_labels_that_print_alike_draw_a_warning(pair):
    with pytest.warns(zs.DataWarning) as caught:
        assert zs.read_counts(io.StringIO("\n".join(["ash", *pair])), **LABELS).n == 3
    assert [each.message.code for each in caught] == ["twin-labels"]


def test_labels_that_differ_to_the_eye_stay_quiet():
    with warnings.catch_warnings(action="error"):
        assert zs.read_counts(io.StringIO("The\nthe\nzoë\nzoe\nred\xa0oak\n"), **LABELS).n == 5


@pytest.mark.parametrize(
    ("text", "options"),
    [
        ("ash\nash\nelm\n", LABELS),
        ("a,b\nb,c\n", TOTAL),
        ("".join(f"{node} {node + 1}\n" for node in range(50_000)), TOTAL),
        ("1\n2\n2\n", {}),
    ],
    ids=["labels", "edges", "many edges", "values"],
)
def test_markdown_fences_are_no_data(text, options):
    plain, fenced = (
        zs.read_counts(io.StringIO(each), **options) for each in (text, f"```text\n{text}```\n")
    )
    assert (fenced.values.tolist(), fenced.counts.tolist()) == (
        plain.values.tolist(),
        plain.counts.tolist(),
    )
    assert "2 title" in fenced.report


def test_a_label_may_spell_a_fence():
    assert zs.read_counts(io.StringIO("ash\n```\n```\n"), **LABELS).values.tolist() == [1, 2]


@pytest.mark.parametrize("remark", ["# saved today", "// saved today", "```json"])
def test_json_behind_a_remark_is_named(remark):
    with pytest.raises(zs.InputError, match="line 2: JSON follows"):
        zs.read_counts(io.StringIO(f'\n{remark}\n[{{"size": 1}}, {{"size": 2}}]\n'))


@pytest.mark.parametrize(
    "text",
    [
        "| from | to |\n|:--|--:|\n| ann | bob |\n| ann | cy |\n",
        " from | to\n------+-----\n ann  | bob\n ann  | cy\n(2 rows)\n",
    ],
    ids=["Markdown", "psql"],
)
def test_the_rule_of_a_pasted_table_is_no_label_or_edge(text):
    assert read(text, **TOTAL) == [1, 1, 2]
    assert read(text, column="from", **LABELS) == [2]


def test_a_note_behind_a_name_is_cut_on_request_and_otherwise_warned_of():
    text = 'ann,bob # checked\ncy,bob\ncy,"flat # 5"\n'
    edges = {"header": False, **TOTAL}
    with pytest.warns(zs.DataWarning, match="line 1 was kept.*comments=True"):
        assert read(text, **edges) == [1, 1, 1, 1, 2]
    assert read(text, comments=False, **edges) == [1, 1, 1, 1, 2]
    assert read(text, comments=True, **edges) == [1, 1, 2, 2]
    assert read("ash # checked\nash\n", comments=True, **LABELS) == [2]


@pytest.mark.parametrize("spell", [str.upper, str.title, str.lower])
def test_a_matrix_of_truth_values_is_never_taken_for_edges(spell):
    text = spell("false,true,true\nfalse,false,true\nfalse,false,false\n")
    with pytest.raises(zs.InputError, match="those of a matrix"):
        zs.read_counts(io.StringIO(text), **TOTAL)
    assert listed(zs.read_counts(io.StringIO(text), network="matrix", **TOTAL)) == [2, 2, 2]


@pytest.mark.parametrize(
    ("name", "options", "n"),
    [
        ("events.csv", {"column": "deaths"}, 40),
        ("keyed_classes.csv", {}, 4968),
        ("indexed.parquet", {}, 1014),
        ("capped_table.csv", {"top_coded": 20}, 1373),
    ],
)
def test_tables_are_read_whole_and_with_no_warning(name, options, n):
    assert zs.read_counts(FILES / name, **options).n == n


def test_a_top_code_opens_the_last_bin():
    bins = zs.read_counts(io.StringIO("0\n0\n2\n5\n7\n"), top_coded=5, shift=1)
    assert repr(zs.Grouped(bins.lower, bins.upper, bins.counts)) == (
        "Grouped([1, 2, 3, 4, 6], [1, 2, 3, 5, None], [2, 0, 1, 0, 2])"
    )


def test_codes_for_missing_values_spare_the_frequencies():
    sample = zs.read_counts(FILES / "missing_code.csv", missing=-9)
    assert (sample.n, sample.n_missing) == (5, 2)
    table = zs.read_counts(
        io.StringIO("size,count\n1,99\n2,7\n9.9E+01,3\n?,1\n"), missing=[99, "?"]
    )
    assert (table.values.tolist(), table.counts.tolist()) == ([1, 2], [99, 7])


def test_labels_that_repeat_in_an_unused_column_of_stata_do_no_harm():
    with unwarned():  # three regions in six rows may be items
        assert read("labelled.dta", column="deaths") == SIX


@pytest.mark.parametrize(
    ("name", "words"),
    [
        ("tagged_records.ris", r"RIS format.*grep '\^AU  - '"),
        ("user_item.csv", "column='movieId' with occurrences='labels'"),
        ("cumulative.csv", "look cumulative.*n = 935"),
        ("access.log", "column='6' with occurrences='labels'"),
        ("missing_code.csv", "missing='-9'"),
    ],
)
def test_a_refusal_offers_the_right_reading(name, words):
    with pytest.raises(zs.InputError, match=words):
        read(name)


def test_those_readings_are_right():
    authors = [
        f"{each}\n"
        for each in source("tagged_records.ris").read_text().split("\n")
        if each.startswith("AU  - ")
    ]
    assert read("".join(authors), **LABELS, delimiter="") == [1, 2, 3]
    assert read("user_item.csv", column="movieId", **LABELS) == [1, 1, 2, 4]
    assert read("access.log", column=6, **LABELS) == [1, 2, 4]
    with pytest.warns(zs.DataWarning, match="name different things"):
        read("user_item.csv", **TOTAL)
    with pytest.warns(zs.DataWarning, match="look cumulative"):
        read("cumulative.csv", column="size", weights="at_least")


def test_an_empty_table_gets_no_advice_about_comments(tmp_path):
    pd.DataFrame({"size": np.array([], int)}).to_parquet(tmp_path / "empty.parquet")
    with pytest.raises(zs.InputError, match=r"no rows of data\. Check the export"):
        zs.read_counts(tmp_path / "empty.parquet")
