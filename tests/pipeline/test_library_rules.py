"""What scikit-learn, pandas, scipy and joblib lead their users to expect."""

import os
import pickle
import signal
import warnings

import joblib
import numpy as np
import pandas as pd
import polars as pl
import pytest
import sklearn
from scipy import stats
from sklearn.base import clone
from sklearn.model_selection import GridSearchCV
from sklearn.pipeline import make_pipeline
from sklearn.utils import estimator_html_repr

import zetastein as zs
from tests.support import bootstrap
from zetastein import parallel

X = zs.Zeta(2).rvs(300, random_state=0)
KS = zs.KSTest(resampler=bootstrap())
CELLS = {"a": [4, 3, 0], "b": [2, 0, 5]}


@pytest.mark.parametrize(
    "frame",
    [
        pd.DataFrame(CELLS, dtype="Int64"),
        pd.DataFrame(CELLS).astype({"a": "Float64", "b": "uint8"}),
        pd.DataFrame(CELLS).astype(pd.SparseDtype(int, 0)),
        pl.DataFrame(CELLS, schema={"a": pl.Int8, "b": pl.Float32}),
    ],
)
def test_any_numeric_frame_is_a_document_term_matrix(frame):
    assert zs.OccurrenceCounter().fit_transform(frame).tolist() == [[7], [7]]


def test_missing_cells_of_a_matrix_are_refused():
    with pytest.raises(ValueError, match="missing"):
        zs.OccurrenceCounter().transform(pd.DataFrame({"a": [1, None], "b": [2, 3]}, dtype="Int64"))
    with pytest.raises(ValueError, match="masked"):
        zs.OccurrenceCounter().transform(np.ma.masked_equal([[1, 2], [3, 4]], 2))


@pytest.mark.parametrize("library", ["pandas", "polars"])
def test_the_counter_gives_a_frame_with_a_row_for_each_item(library):
    counter = zs.OccurrenceCounter().set_output(transform=library)
    assert list(counter.fit_transform(pd.Series(list("aaabbc")))["occurrences"]) == [3, 2, 1]
    with sklearn.config_context(transform_output=library):
        assert zs.OccurrenceCounter().fit_transform(pd.DataFrame(CELLS)).shape == (2, 1)


@pytest.mark.parametrize("routing", [False, True])
def test_a_grid_search_scores_with_the_weights(routing):
    values, counts = np.unique(X, return_counts=True)
    with sklearn.config_context(enable_metadata_routing=routing):
        test = clone(KS).set_fit_request(sample_weight=True) if routing else KS
        whole = [(np.arange(values.size),) * 2]
        search = GridSearchCV(
            test, {"significance": [0.05]}, scoring=zs.strongest_evidence, cv=whole
        )
        search.fit(values, sample_weight=counts)
    assert np.exp(-search.best_score_) == pytest.approx(clone(KS).fit(X).pvalue_)


def test_model_check_leaves_the_callers_frame_alone():
    frame = pd.DataFrame({1: X, 2: X[::-1]})
    checked = zs.ModelCheck(KS).set_output(transform="pandas").fit_transform(frame)
    assert (
        frame.columns.tolist() == [1, 2]
        and checked.to_numpy().tolist() == frame.to_numpy().tolist()
    )


def test_model_check_treats_a_mask_as_fit_does():
    masked = np.ma.masked_greater(X[:, None], 50)
    for fittable in (clone(KS), zs.ModelCheck(KS)):
        with pytest.raises(ValueError, match=f"{masked.mask.sum()} missing"):
            fittable.fit(masked)


def test_showing_a_fitted_estimator_starts_no_simulation(monkeypatch):
    fitted = zs.MinimumDistance(xmin="auto").fit(X)
    for name in ("uncertainty.simulated_errors", "support.Support.scan"):
        monkeypatch.setattr(f"zetastein.estimators.{name}", lambda *_: pytest.fail("computed"))
    assert {"standard_error_", "scan_", "s_"} <= set(dir(fitted))
    assert "MinimumDistance" in estimator_html_repr(make_pipeline(fitted)) + fitted._repr_html_()


def test_a_grid_search_changes_one_setting_and_a_given_level_wins():
    test = zs.SteinZetaTest(resampler=bootstrap(49), significance=0.2)
    search = zs.GridSearchTest(test, {"beta": [0, 1]})
    before = clone(search).fit(X)
    after = clone(search).set_params(resampler__n_jobs=1).fit(X)
    np.testing.assert_array_equal(before.null_distribution_, after.null_distribution_)
    assert after.resampler.n_jobs == 1 and test.resampler.n_jobs is None
    given = clone(search).set_params(significance=0.05).fit(X)
    assert (before.summary().significance, given.summary().significance) == (0.2, 0.05)


class Warns(zs.KSTest):
    home = os.getpid()

    def sample_statistic(self, values, counts, distribution):
        if os.getpid() != self.estimator.home:
            warnings.warn("from a worker", FutureWarning, stacklevel=1)
        return float(values[-1])


class AtHome(zs.MLE):
    def __init__(self, home):
        self.home = home


def interrupt_handlers():
    """A shell's background job starts with interrupts ignored, and its workers inherit that."""
    return {*joblib.Parallel(2)(joblib.delayed(signal.getsignal)(signal.SIGINT) for _ in range(4))}


def test_workers_obey_the_callers_filters_and_are_left_as_they_were(monkeypatch, capfd):
    before = interrupt_handlers()
    monkeypatch.setattr(parallel, "_TRIAL", -1)
    monkeypatch.setattr(parallel, "_START_UP", 0)
    test = Warns(estimator=AtHome(os.getpid()), resampler=bootstrap(2400, n_jobs=2))
    with (
        warnings.catch_warnings(action="error", category=FutureWarning),
        pytest.raises(FutureWarning),
    ):
        test.fit(X)
    with warnings.catch_warnings(action="ignore"):
        test.fit(X)
    assert "from a worker" not in capfd.readouterr().err
    assert interrupt_handlers() == before


def test_new_pickles_carry_a_format_and_a_later_one_is_refused():
    fitted = clone(KS).fit(X)
    state = fitted.__getstate__()
    assert state["_zetastein_format"] == 5 and b"_zetastein_format" in pickle.dumps(fitted)
    with pytest.raises(ValueError, match=r"format 99.*Upgrade"):
        zs.KSTest().__setstate__(state | {"_zetastein_format": 99})


def test_scipys_newer_distributions_serve_as_alternatives():
    distributions = {
        "new": stats.make_distribution(stats.zipf)(a=2.5),
        "binomial": stats.Binomial(n=40, p=0.6),
    }
    study = zs.power_study(
        {"KS": zs.KSTest()},
        distributions,
        n=200,
        n_replications=8,
        method="bootstrap",
        random_state=0,
    )
    assert study.power[0] < 0.5 and study.power[1] == 1
