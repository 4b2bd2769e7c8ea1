"""A plain misfit of a large sample is settled at once, and its resamples wait until they are
read."""

import io
import json
import pickle
import sys

import numpy as np
import pytest

import zetastein as zs
from tests.support import bootstrap
from zetastein.cli import main

MISFIT = zs.Lerch(1.5, 0.99).rvs(3000, random_state=0)


@pytest.fixture
def drawn(monkeypatch):
    """The sizes of the runs, where even a small sample counts as long."""
    sizes, pool = [], zs.Resampler.simulate_null

    def counted(*arguments):
        pooled = pool(*arguments)
        sizes.append(len(pooled) - 1)
        return pooled

    monkeypatch.setattr("zetastein.gof.deferred_run._WORTH_DEFERRING", 0)
    monkeypatch.setattr(zs.Resampler, "simulate_null", counted)
    return sizes


def fitted(x=MISFIT):
    return zs.OmnibusZetaTest(resampler=bootstrap(499)).fit(x)


AT_ONCE = fitted()


def test_the_verdict_and_its_words_need_no_full_run(drawn):
    test = fitted()
    assert (test.pvalue_, test.reject_, test.s_) == (AT_ONCE.pvalue_, True, AT_ONCE.s_)
    summary = test.summary()
    assert "is rejected" in summary.conclusion and "a bound" in str(summary)
    assert "<table" in summary._repr_html_() and test._repr_html_() and dir(test)
    pickle.dumps([test, summary])
    assert drawn == [99]


@pytest.mark.parametrize("stored", [False, True])
def test_what_is_read_later_is_what_the_full_run_gives(drawn, stored):
    test = fitted()
    test = pickle.loads(pickle.dumps(test)) if stored else test
    summary = test.summary()
    test.set_params(resampler=bootstrap(19))  # too late to matter
    np.testing.assert_array_equal(test.null_distribution_, AT_ONCE.null_distribution_)
    assert (test.statistic_, test.critical_value_) == (AT_ONCE.statistic_, AT_ONCE.critical_value_)
    assert [part.pvalue_ for part in test.tests_] == [part.pvalue_ for part in AT_ONCE.tests_]
    assert summary.to_dict() == test.summary().to_dict() == AT_ONCE.summary().to_dict()
    assert drawn == [99, 499]


def test_a_sample_that_the_bound_does_not_settle_is_run_in_full(drawn):
    test = fitted().fit(zs.Zeta(2).rvs(3000, random_state=0))
    assert drawn == [99, 499] and test.null_distribution_.size == 499 and test.pvalue_ > 0.01


def test_the_links_of_the_web_are_settled_by_a_few_resamples(data_folder):
    test = zs.OmnibusZetaTest(random_state=0)
    with pytest.warns(zs.DataWarning, match="zeros"):
        test.fit(zs.read_counts(data_folder / "weblinks.hist"))
    assert test.pvalue_ == 1e-4 and "19 resamples" in " ".join(str(test.summary()).split())


def test_the_command_line_draws_all_that_it_is_asked_for(drawn, tmp_path, capsys):
    np.savetxt(tmp_path / "x.txt", MISFIT, fmt="%d")
    assert main(["test", str(tmp_path / "x.txt"), "--resamples", "499", "--json"]) == 0
    assert json.loads(capsys.readouterr().out)["n_resamples"] == 499


class Terminal(io.StringIO):
    def isatty(self):
        return True


@pytest.mark.parametrize(
    ("setting", "stream", "shown"),
    [
        ("auto", Terminal, True),
        ("auto", io.StringIO, False),
        (False, Terminal, False),
        (True, io.StringIO, True),
    ],
)
def test_one_switch_rules_every_bar(monkeypatch, setting, stream, shown):
    monkeypatch.setattr("zetastein.progress._PATIENCE", 0)
    monkeypatch.setattr("multiprocessing.parent_process", lambda: None)
    monkeypatch.delitem(sys.modules, "ipykernel", raising=False)
    monkeypatch.setattr(sys, "stderr", stream())
    before = zs.set_progress(setting)
    try:
        zs.MLE("lognormal", xmin="auto").fit(MISFIT)
        zs.compare(MISFIT, "geometric")
        zs.ModelCheck(zs.KSTest(resampler=bootstrap(19)), on_reject="ignore").fit(MISFIT[:, None])
    finally:
        assert zs.set_progress(before) == setting
    text = sys.stderr.getvalue()
    assert [unit in text for unit in ("candidates", "rivals", "columns", "resamples")] == [
        shown
    ] * 4
