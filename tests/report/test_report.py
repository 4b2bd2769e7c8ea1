"""One answer, whose figures are those of its parts and whose parts agree."""

import csv
import io
import json
import pickle
import re

import numpy as np
import pytest
from scipy import stats

import zetastein as zs
from tests.support import ideal, unwarned
from zetastein.cli import main

QUANTILES = (np.arange(5000) + 0.5) / 5000
SHIFTED = ideal(zs.Lerch(2.3, v=4), 5000)
# A power law over four decades, with a ripple that a huge sample shows.
VALUES = np.arange(1, 30_000)
RIPPLED = zs.read_counts(
    io.StringIO(
        "size,count\n"
        + "".join(
            f"{k},{int(1e9 * k**-2.0 * (1 + 0.1 * np.sin(5 * np.log(k))) + 0.5)}\n" for k in VALUES
        )
    )
)
SAMPLES = {
    "exact": [
        ideal(zs.Zeta(2), 2000),
        ideal(zs.Zeta(2, xmin=10), 2000),
        zs.Grouped([5, 10, 20, 50, 100], [9, 19, 49, 99, None], [710, 330, 190, 60, 60]),
        zs.Ordered(zs.Zeta(2).rvs(1500, random_state=0).repeat(3)),
    ],
    "tail": [SHIFTED],
    "range": [RIPPLED],
    "bends": [np.ceil(stats.lognorm(2, scale=np.e).ppf(QUANTILES))],
    "light": [stats.geom(0.1).ppf(QUANTILES)],
    "undecided": [[3], [5] * 100, ideal(zs.Zeta(2), 40), zs.Grouped([1, 5], [4, None], [865, 71])],
}


def report(x, **settings):
    with unwarned():
        return zs.report(x, **settings)


@pytest.mark.parametrize(("lead", "x"), [(lead, x) for lead, some in SAMPLES.items() for x in some])
def test_it_leads_with_what_the_data_support_and_names_one_exponent_or_none(lead, x):
    found = report(x)
    record, text = found.to_dict(), " ".join(str(found).split())
    named = set(re.findall(r"s = ([\d.]*\d)", found.answer))
    assert (
        record["lead"] == lead
        and text.startswith(found.answer)
        and len(str(found).splitlines()) <= 34
    )
    assert bool(named) == (record["exponent"] is not None) == (lead in ("exact", "tail", "range"))
    if named:
        (s,) = named
        assert float(s) == pytest.approx(record["exponent"]["s"], abs=0.005)
        assert f"s = {s}" in text.partition("to report:")[2] and f"s = {s}" in found.paragraph
    # Only a tail that agrees with the exact power law shows a second figure.
    assert len(set(re.findall(r"s = ([\d.]*\d)", text + found.paragraph)) - named) <= (
        lead == "exact"
    )
    assert ("no exponent" in found.paragraph) == (not named) and "own 95% confidence" in text
    assert pickle.loads(pickle.dumps(found)).to_dict().keys() == record.keys()


def test_every_figure_is_that_of_its_part():
    found = report(SHIFTED)
    record, text = found.to_dict(), " ".join(str(found).split())
    tail, close = zs.TailExponent().fit(SHIFTED), zs.ZetaRange().fit(SHIFTED)
    test = zs.OmnibusZetaTest(resampler=zs.SequentialBootstrap(random_state=0)).fit(SHIFTED)
    low, high = tail.interval_
    assert record["test"]["pvalue"] == test.pvalue_ and test.summary().objection in text
    assert list(record["exponent"].values()) == ["tail", tail.s_, low, high, tail.xmin_, None]
    assert f"from {close.lower_} to {close.upper_} (" in text
    for words in (found.answer, found.paragraph):
        assert f"s = {tail.s_:.2f} (95% confidence interval {low:.2f} to {high:.2f})" in words
        assert (
            re.search(rf"the {tail.n_tail_:,} \w+ of {tail.xmin_} or more", words)
            and "5,000 counts" in words
        )
    assert zs.__version__ in found.paragraph and "Discrete extremes" in found.paragraph


def test_the_exact_distribution_has_the_likelihood_fit_and_its_p_value():
    x = zs.Zeta(2).rvs(2000, random_state=0)
    found, fit = report(x, random_state=3), zs.MLE().fit(x)
    test = zs.OmnibusZetaTest(resampler=zs.SequentialBootstrap(random_state=3)).fit(x).summary()
    assert list(found.to_dict()["exponent"].values()) == [
        "exact",
        fit.s_,
        *fit.confidence_interval(),
        1,
        None,
    ]
    assert (
        f"p = {test.pvalue:.2g} from {test.n_resamples} resamples" in found.paragraph
        and "seed 3" in found.paragraph
    )


def test_a_part_that_cannot_be_computed_says_why_and_the_rest_appears(monkeypatch):
    found = report(zs.Grouped([1, 5, 10], [4, 9, None], [865, 71, 64])).to_dict()
    assert (
        found["range"] is None
        and "3 closed bins" in found["unavailable"]["range"]
        and found["test"]
    )

    def fail(*_):
        raise MemoryError

    monkeypatch.setattr(zs.OmnibusZetaTest, "fit", fail)
    found = report(SHIFTED)
    assert "not computed. The memory ran out" in str(found) and found.to_dict()["lead"] == "tail"
    assert "exact" not in found.answer + found.paragraph


@pytest.mark.parametrize("settings", [{"n_jobs": 0}, {"random_state": -1}, {"sample_weight": [1]}])
def test_bad_settings_are_errors_and_no_missing_parts(settings):
    with pytest.raises(zs.InputError, match=next(iter(settings))):
        zs.report(SHIFTED, **settings)


@pytest.mark.parametrize(
    ("how", "words"),
    [({"degrees": "total"}, "one network"), ({"occurrences": "words"}, "one text")],
)
def test_degrees_and_words_are_said_not_to_be_independent(how, words):
    found = report(zs.read_counts(io.StringIO("a b\nb c\nb d\n"), **how))
    assert found.to_dict()["notices"][-1]["code"] == "not-independent"
    assert f"{words} are not independent" in found.paragraph


def test_the_command_gives_the_same_report_every_time_and_in_every_form(save, capsys, tmp_path):
    file = str(save("\n".join(map(str, zs.Zeta(2).rvs(500, random_state=0)))))
    expected = zs.report(zs.read_counts(file))

    def run(*words):
        assert main(["report", file, *map(str, words)]) == 0
        return capsys.readouterr().out

    assert run() == f"{expected.as_text(in_flags=True)}\n" and "We report" in run("--paragraph")
    record = json.loads(
        run("--json", "--html", tmp_path / "page.html", "--plot", tmp_path / "a.png")
    )
    assert {"answer", "test", "range", "tail_exponent", "paragraph", "notices"} <= record.keys()
    assert record["paragraph"] == expected.paragraph
    assert (tmp_path / "page.html").read_text("utf-8") == expected.as_html(in_flags=True)
    (row,) = csv.DictReader(run("--csv").splitlines())
    assert (float(row["s"]), row["answer"]) == (record["exponent"]["s"], expected.answer)
    assert main(["report", file, "--html", file]) == 2 and "overwrite" in capsys.readouterr().err


def test_the_picture_has_the_tail_its_band_the_range_and_the_rivals():
    data, exponent = report(RIPPLED).plot().axes
    labels = set(data.get_legend_handles_labels()[1])
    assert {"fitted tail", "95% band", "range", "lognormal", "weibull", "cutoff"} <= labels
    assert exponent.get_xlabel() == "observations in the tail"
    zs.plotting.style.pyplot().close()


@pytest.mark.parametrize(
    ("name", "lead"),
    [
        ("words.txt", "tail"),
        ("terrorism.txt", "tail"),
        ("weblinks.hist", "range"),
        ("glass-sizes.csv", "undecided"),
    ],
)
def test_real_samples(data_folder, name, lead):
    assert report(zs.read_counts(data_folder / name)).to_dict()["lead"] == lead


def test_a_distribution_flatter_than_one_over_k_is_in_the_answer():
    found = report(zs.Zeta(0.6, xmax=5000).rvs(10**5, random_state=0))
    flat = found.to_dict()["range"]["flatter"]
    span = f"rom {flat['lower']:,} to {flat['upper']:,}"
    assert span in found.answer and span in found.paragraph and flat["upper"] == 4095
    assert "not heavy-tailed" not in found.answer and "xmax='auto'" in str(found)


def test_the_paragraph_gives_the_evidence_for_a_bend():
    found = report(np.ceil(stats.lognorm(2, scale=np.e).ppf(QUANTILES)))
    cutoff = found.to_dict()["tail_exponent"]["cutoff"]
    assert (
        f"from {cutoff['xmin']} on, a cutoff improves the fit (p = {cutoff['pvalue']:.2g})"
        in found.paragraph
    )


def test_a_report_with_no_picture_shows_its_answer():
    import matplotlib.pyplot as plt

    found = zs.report([1] * 9)
    (text,) = found.plot().texts
    assert text.get_text() == found.conclusion == found.answer
    plt.close("all")


def test_a_report_says_when_no_resample_reached_the_sample():
    with unwarned():
        some, none = (zs.report(ideal(zs.Zeta(1.5, xmax=end), 150)) for end in (None, 100))
    test = none.to_dict()["test"]
    assert test["pvalue"] == 1 / (test["n_resamples"] + 1)
    assert "the least that they can show" in none.paragraph
    assert "the least" not in some.paragraph
