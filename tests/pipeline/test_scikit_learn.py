import pickle

import numpy as np
import pytest
import sklearn
from sklearn.base import BaseEstimator, clone
from sklearn.exceptions import NotFittedError
from sklearn.model_selection import GridSearchCV, KFold, cross_val_score, cross_validate
from sklearn.pipeline import make_pipeline
from sklearn.preprocessing import FunctionTransformer
from sklearn.utils import estimator_checks, estimator_html_repr

import zetastein as zs
from tests.support import ESTIMATORS, TESTS, bootstrap, unwarned

X = zs.Zeta(2).rvs((300, 1), random_state=0)
FITTABLE = [
    *ESTIMATORS[:3],
    zs.FixedExponent(),
    *(
        clone(test).set_params(resampler=bootstrap(19))
        for test in [*TESTS, zs.OmnibusZetaTest(), zs.GridSearchTest(TESTS[0], {"beta": [0, 1]})]
    ),
]
STEPS = [zs.ModelCheck(zs.KSTest(resampler=bootstrap(19)), "ignore"), zs.OccurrenceCounter()]
PROFILE = zs.TailProfile(zs.KSTest(resampler=bootstrap(19)))
REGRESSIONS = [zs.ZetaRegressor(), zs.TailRegressor(), zs.RegressionTest(resampler=bootstrap(19))]


def test_every_public_estimator_is_checked():
    classes = {getattr(zs, name) for name in zs.__all__ if isinstance(getattr(zs, name), type)}
    fittable = {
        kind for kind in classes if issubclass(kind, BaseEstimator) and hasattr(kind, "fit")
    }
    assert fittable - {zs.Estimator, zs.GoodnessOfFitTest} == set(
        map(type, [*FITTABLE, *STEPS, PROFILE, *REGRESSIONS, zs.ZetaRange(), zs.TailExponent()])
    )


def because(reason, checks):
    return {f"check_{name}": reason for name in checks.split()}


BAD_OBJECTS = because("wants a TypeError, and all bad data gets a ValueError", "dtype_object")
ONE_COLUMN = because(
    "ignores the tag one_d_array, and passes several columns or none",
    "estimators_empty_data_messages estimators_nan_inf sample_weights_not_overwritten "
    "sample_weights_shape sample_weight_equivalence_on_dense_data "
    "sample_weight_equivalence_on_sparse_data",
) | because(
    "makes X one-dimensional for that tag, and then fails itself by treating it as a matrix",
    "dict_unchanged dont_overwrite_parameters dtype_object estimator_sparse_array "
    "f_contiguous_array_estimator fit2d_1feature fit2d_1sample fit2d_predict1d "
    "methods_sample_order_invariance methods_subset_invariance n_features_in "
    "n_features_in_after_fitting",
)
if sklearn.__version__.startswith("1.7."):
    ONE_COLUMN |= because("fails itself, on the integers it made", "positive_only_tag_during_fit")
TOO_WIDE = because(
    "passes more columns than rows, which only a penalised fit accepts",
    "sample_weight_equivalence_on_dense_data sample_weight_equivalence_on_sparse_data",
)
FRACTIONS = because(
    "passes fractions as y, which are no counts",
    "n_features_in n_features_in_after_fitting regressors_train regressor_data_not_an_array "
    "regressors_no_decision_function fit_idempotent fit_check_is_fitted",
)
CANNOT_APPLY = {
    zs.ZetaRegressor: TOO_WIDE | FRACTIONS,
    zs.TailRegressor: TOO_WIDE | FRACTIONS,
    zs.RegressionTest: TOO_WIDE,
    zs.ModelCheck: BAD_OBJECTS
    | because("shifts its one row to 0, which lies outside the support", "fit2d_1sample")
    | because(
        "ignores the tag categorical, and passes fractions",
        "positive_only_tag_during_fit sample_weight_equivalence_on_dense_data",
    )
    | because(
        "wants transform to inspect or convert X, which is passed on unchanged",
        "estimators_nan_inf transformer_data_not_an_array",
    ),
    zs.OccurrenceCounter: ONE_COLUMN
    | because(
        "wants fit to inspect X, and this step learns nothing",
        "complex_data estimators_empty_data_messages estimators_nan_inf n_features_in "
        "n_features_in_after_fitting",
    )
    | because("wants one dimension refused, which is a list of labels", "fit1d")
    | because(
        "wants a row out for each row in, and the rows out are the items",
        "methods_sample_order_invariance methods_subset_invariance transformer_general "
        "transformer_data_not_an_array transformers_unfitted_stateless",
    ),
}


@pytest.mark.parametrize(
    "estimator",
    [*FITTABLE, *STEPS, PROFILE, *REGRESSIONS, zs.ZetaRange(), zs.TailExponent()],
    ids=lambda e: type(e).__name__,
)
def test_estimator_checks(estimator):
    excused = CANNOT_APPLY.get(type(estimator), ONE_COLUMN)
    with unwarned():
        results = estimator_checks.check_estimator(
            estimator, expected_failed_checks=excused, on_skip=None
        )
    assert sum(result["status"] == "passed" for result in results) >= 25


@pytest.mark.parametrize("estimator", FITTABLE, ids=lambda e: type(e).__name__)
def test_pickles_diagrams_and_unfitted_use(estimator):
    fitted = pickle.loads(pickle.dumps(clone(estimator).fit(X)))
    assert fitted.score(X) == clone(estimator).fit(X).score(X)
    assert type(estimator).__name__ in estimator_html_repr(fitted)
    with pytest.raises(NotFittedError):
        getattr(clone(estimator), "sample" if isinstance(estimator, zs.Estimator) else "summary")()


def test_grid_search_cv_over_beta_and_the_estimator():
    grid = {"beta": [0, 2], "estimator": [zs.MLE(), zs.SteinMoments()]}
    whole = [(np.arange(len(X)),) * 2]
    test = zs.SteinZetaTest(resampler=bootstrap(99))
    best_fit = GridSearchCV(test, grid, cv=whole).fit(X)
    evidence = GridSearchCV(test, grid, cv=whole, scoring=zs.strongest_evidence).fit(X)
    pvalues = best_fit.cv_results_["mean_test_score"]
    assert best_fit.best_estimator_.pvalue_ == pvalues.max()
    assert evidence.best_estimator_.pvalue_ == pvalues.min()


def test_cross_validation_scores_held_out_likelihood():
    expected = zs.MLE().fit(X[100:]).distribution_.logpmf(X[:100]).sum()
    assert cross_val_score(zs.MLE(), X, cv=3)[0] == pytest.approx(expected)


def test_sample_weight_is_routed():
    values, counts = np.unique(X, return_counts=True)
    with sklearn.config_context(enable_metadata_routing=True):
        test = zs.KSTest(resampler=bootstrap(19)).set_fit_request(sample_weight=True)
        pipeline = make_pipeline(FunctionTransformer(), test).fit(values, sample_weight=counts)
        estimator = zs.MLE().set_fit_request(sample_weight=True)
        estimator.set_score_request(sample_weight=True)
        whole = [(np.arange(values.size),) * 2]
        scores = cross_validate(estimator, values, cv=whole, params={"sample_weight": counts})
    assert pipeline[-1].n_samples_ == len(X)
    assert scores["test_score"][0] == pytest.approx(zs.MLE().fit(X).score(X))


def test_a_record_batch_keeps_its_names():
    pyarrow = pytest.importorskip("pyarrow")
    check = zs.ModelCheck(zs.KSTest(resampler=bootstrap()), "ignore").fit(
        pyarrow.record_batch([X[:, 0], X[:, 0]], ["size", "age"])
    )
    assert check.feature_names_in_.tolist() == ["size", "age"]
    with pytest.raises(ValueError, match="feature names"):
        check.transform(pyarrow.record_batch([X[:, 0], X[:, 0]], ["age", "size"]))


@pytest.mark.parametrize("model", [zs.MLE(), zs.KSTest(resampler=bootstrap(19))], ids=repr)
def test_folds_of_a_sorted_sample_are_warned_of(model):
    with unwarned(), pytest.warns(zs.ValidityWarning) as caught:
        cross_val_score(model, np.sort(X, axis=0))
    assert "sorted-folds" in {each.message.code for each in caught}
    cross_val_score(zs.MLE(), np.sort(X, axis=0), cv=KFold(shuffle=True, random_state=0))


@pytest.mark.parametrize("model", [zs.MLE(), zs.TailExponent(), zs.ZetaRange()], ids=repr)
def test_counts_as_y_point_to_the_regressors(model):
    years = np.random.default_rng(0).integers(1990, 2020, len(X))
    with pytest.warns(zs.ZetasteinWarning) as caught:
        model.fit(years[:, None], X[:, 0])
    assert any("TailRegressor or ZetaRegressor" in str(each.message) for each in caught)
    make_pipeline(FunctionTransformer(), model).fit(X, years)
