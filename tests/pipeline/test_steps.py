import numpy as np
import pandas as pd
import pytest
from scipy import sparse
from sklearn.compose import ColumnTransformer
from sklearn.feature_extraction.text import CountVectorizer
from sklearn.linear_model import LinearRegression
from sklearn.pipeline import make_pipeline

import zetastein as zs
from tests.support import bootstrap

FRAME = pd.DataFrame({"ones": np.ones(60, dtype=int), "flat": np.arange(1, 61)})
KS = zs.KSTest(resampler=bootstrap())


@pytest.mark.parametrize(
    "data",
    [
        list("aaabbc"),
        pd.Series([7, 7, 7, 3, 3, 9]),
        [["a", "a", "b"], ["a", "b", "c"]],
        sparse.csr_array([[2, 1, 0], [1, 1, 1]]),
        sparse.dok_array(np.array([[2, 1, 0], [1, 1, 1]])),
        np.array([[2, 1, 0], [1, 1, 1]]),
    ],
)
def test_occurrences(data):
    assert zs.OccurrenceCounter().fit_transform(data).tolist() == [[3], [2], [1]]


def test_raw_text_goes_through_a_pipeline():
    steps = CountVectorizer(), zs.OccurrenceCounter(), zs.SteinZetaTest(resampler=bootstrap())
    pipeline = make_pipeline(*steps).fit(["the cat and the hat", "the end and so on"])
    assert pipeline[-1].statistic_ == zs.SteinZetaTest().statistic([3, 2, 1, 1, 1, 1, 1])


def test_model_check_adjusts_and_acts():
    check = zs.ModelCheck(KS, on_reject="ignore").fit(FRAME)
    assert check.adjusted_pvalues_.tolist() == [1, 2 * check.tests_[1].pvalue_]
    assert check.transform(FRAME) is FRAME
    with pytest.warns(zs.ZetasteinWarning, match="column 'flat'"):
        zs.ModelCheck(KS).fit(FRAME)
    with pytest.raises(ValueError, match="column 'flat'"):
        zs.ModelCheck(KS, on_reject="raise").fit(FRAME)
    with pytest.warns(zs.ZetasteinWarning, match="at least 40 resamples"):
        zs.ModelCheck(zs.KSTest(resampler=bootstrap(19))).fit(FRAME)


def test_model_check_inside_a_column_transformer_ahead_of_a_regressor():
    columns = ColumnTransformer([("check", zs.ModelCheck(KS), ["ones"])], remainder="passthrough")
    model = make_pipeline(columns, LinearRegression()).set_output(transform="pandas")
    np.testing.assert_allclose(
        model.fit(FRAME, 2 * FRAME["flat"]).predict(FRAME), 2 * FRAME["flat"]
    )
    assert model[-1].feature_names_in_.tolist() == ["check__ones", "remainder__flat"]
