import json
import pickle
from pathlib import Path

import numpy as np
import pandas as pd
import pytest
from scipy import optimize, special, stats
from sklearn.compose import make_column_transformer
from sklearn.model_selection import GridSearchCV
from sklearn.pipeline import make_pipeline
from sklearn.preprocessing import OneHotEncoder, StandardScaler

import zetastein as zs
from tests.support import unwarned

CASES = json.loads((Path(__file__).parents[1] / "reference/regression.json").read_text())["cases"]
BOTH = pytest.mark.parametrize("model", [zs.ZetaRegressor(), zs.TailRegressor(xmin=1)], ids=repr)


def zeta_rows(n=600, seed=0):
    rng = np.random.default_rng(seed)
    X = rng.uniform(-1, 1, (n, 2))
    return X, rng.zipf(1 + np.exp(0.5 * X[:, 0]))


def lomax_rows(n=10_000, scale=1, slope=0, seed=0):
    rng = np.random.default_rng(seed)
    x = rng.uniform(-1, 1, n)
    return x[:, None], np.ceil(8 * scale**x * rng.pareto(1.3 * np.exp(slope * x)))


def zeta_terms(X, y, b):
    s = 1 + np.exp(b[0] + X @ b[1:])
    return -s * np.log(y) - np.log(special.zeta(s))


def pareto_terms(X, y, b, xmin=1):
    exponent, scale = np.split(b, 2)
    tail = stats.genpareto(
        np.exp(-exponent[0] - X @ exponent[1:]), 0, np.exp(scale[0] + X @ scale[1:])
    )
    return np.log(tail.sf(y - xmin) - tail.sf(y - xmin + 1))


def every_coefficient(model):
    rows = [row for row in model.summary().coefficients if row["of"] != "share"]
    return np.array([[row["estimate"], row["standard_error"], row["pvalue"]] for row in rows]).T


def literal_sandwich(terms, b, groups=None, h=1e-4):
    steps = h * np.eye(b.size)

    def scores(at):
        return np.array([terms(at + step) - terms(at - step) for step in steps]) / (2 * h)

    bread = np.linalg.inv([(scores(b + d) - scores(b - d)).sum(axis=1) / (2 * h) for d in steps])
    each, n = scores(b), scores(b).shape[1]
    if groups is None:
        return n / (n - b.size) * bread @ each @ each.T @ bread
    sums, m = np.array([np.bincount(groups, row) for row in each]), groups.max() + 1
    return m / (m - 1) * (n - 1) / (n - b.size) * bread @ sums @ sums.T @ bread


@pytest.mark.parametrize("case", CASES)
def test_the_reference(case):
    with unwarned():
        model = zs.ZetaRegressor(case["xmin"], covariance="model").fit(case["X"], case["y"])
    estimates, errors, _ = every_coefficient(model)
    assert [model.intercept_, *model.coef_] == pytest.approx(case["coefficients"], abs=1e-6)
    assert estimates == pytest.approx(case["coefficients"], abs=1e-6)
    assert errors == pytest.approx(case["standard_errors"], rel=1e-6)
    assert model.log_likelihood_ == pytest.approx(case["log_likelihood"], abs=1e-6)


@pytest.mark.parametrize("clustered", [False, True])
@pytest.mark.parametrize(
    ("model", "terms"), [(zs.ZetaRegressor(), zeta_terms), (zs.TailRegressor(1), pareto_terms)]
)
def test_against_a_literal_likelihood_and_sandwich(model, terms, clustered):
    X, y = zeta_rows()
    groups = np.arange(y.size) % 30 if clustered else None
    estimates, errors, pvalues = every_coefficient(model.fit(X, y, groups=groups))
    best = optimize.minimize(lambda b: -terms(X, y, b).sum(), np.zeros(estimates.size))
    assert estimates == pytest.approx(best.x, abs=1e-4)
    assert model.log_likelihood_ == pytest.approx(-best.fun)
    assert model.score(X, y) == pytest.approx(-best.fun / y.size)
    expected = np.sqrt(np.diag(literal_sandwich(lambda b: terms(X, y, b), estimates, groups)))
    assert errors == pytest.approx(expected, rel=1e-3)
    reference = stats.t(29 if clustered else y.size - estimates.size)
    assert pvalues == pytest.approx(2 * reference.sf(abs(estimates / errors)))
    row = model.summary().coefficients[1]
    assert row["high"] - row["low"] == pytest.approx(2 * reference.isf(0.025) * errors[1])
    assert model.standard_errors_.tolist() == errors[1:3].tolist()
    assert model.pvalues_.tolist() == pvalues[1:3].tolist()


def test_the_penalty_is_that_of_scikit_learn_and_gives_no_pvalues():
    X, y = zeta_rows()
    X = X * [10, 0.1]
    model = zs.ZetaRegressor(alpha=0.5).fit(X, y)
    best = optimize.minimize(lambda b: 0.25 * b[1:] @ b[1:] - zeta_terms(X, y, b).mean(), [0, 0, 0])
    assert [model.intercept_, *model.coef_] == pytest.approx(best.x, abs=1e-4)
    assert np.isnan(model.pvalues_).all()
    assert "To test a covariate, fit with alpha=0" in model.summary().conclusion


@BOTH
@pytest.mark.parametrize("unit", [1e-150, 1e-6, 1e9, 1e150])
def test_units_change_no_pvalue(model, unit):
    X, y = zeta_rows()
    expected = model.fit(X, y).pvalues_
    assert model.fit((X + 2000) * [unit, 1], y).pvalues_ == pytest.approx(expected, rel=1e-6)


@BOTH
def test_weights_are_repeats(model):
    X, y = zeta_rows()
    times = np.arange(y.size) % 3
    with unwarned():
        expected = every_coefficient(model.fit(X.repeat(times, axis=0), y.repeat(times)))
        assert every_coefficient(model.fit(X, y, times)) == pytest.approx(expected)


def test_predictions_are_those_of_scipy():
    X, y = zeta_rows()
    zeta, tail = zs.ZetaRegressor().fit(X, y), zs.TailRegressor(2).fit(X, y)
    s = zeta.predict_exponent(X[:20])
    assert zeta.predict(X[:20]).tolist() == stats.zipf.median(s).tolist()
    assert zeta.predict_quantile(X[:20], [0.9])[:, 0].tolist() == stats.zipf.ppf(0.9, s).tolist()
    sigma = np.exp(tail.scale_intercept_ + X @ tail.scale_coef_)
    excess = stats.genpareto.ppf(0.9, 1 / (tail.predict_exponent(X) - 1), 0, sigma)
    assert tail.predict_quantile(X, 0.9).tolist() == (1 + np.ceil(excess)).tolist()
    assert (tail.n_samples_, tail.n_excluded_) == ((y >= 2).sum(), (y < 2).sum())


def test_the_share_in_the_tail_is_a_logistic_regression():
    from sklearn.linear_model import LogisticRegression

    X, y = zeta_rows()
    shares = zs.TailRegressor(2).fit(X, y).summary().to_frame().loc["share", "estimate"]
    logistic = LogisticRegression(C=1e12, tol=1e-10).fit(X, y >= 2)
    assert shares.tolist() == pytest.approx([*logistic.intercept_, *logistic.coef_[0]], abs=1e-5)


def test_a_change_of_scale_is_no_change_of_exponent():
    X, y = lomax_rows(scale=2)
    with pytest.warns(zs.ValidityWarning, match="Use TailRegressor"):
        misled = zs.ZetaRegressor().fit(X, y)
    assert misled.summary().conclusion.startswith("The model does not fit")
    model = zs.TailRegressor().fit(X, y)
    factor = np.exp(model.scale_coef_[0] * np.ptp(X[y >= model.xmin_]))
    assert model.summary().conclusion.startswith("The exponent shows no change")
    assert "The scale rises with 'x0'" in model.summary().conclusion
    assert f"sigma is multiplied by {factor:.3g}" in model.summary().conclusion


def test_a_change_of_exponent_is_told_with_its_size():
    X, y = lomax_rows(slope=-0.4)
    model = zs.TailRegressor().fit(X, y)
    first, last = model.predict_exponent([[-1], [1]])
    assert abs(model.coef_[0] + 0.4) < 3 * model.standard_errors_[0]
    assert f"s goes from {first:.3g} to {last:.3g}, a heavier tail" in model.summary().conclusion
    assert json.loads(model.summary().to_json())["coefficients"][1]["estimate"] == model.coef_[0]


@BOTH
def test_in_a_pipeline_with_a_search_over_the_penalty(model):
    X, y = zeta_rows()
    frame = pd.DataFrame({"year": 2000 + 10 * X[:, 0], "site": np.where(X[:, 1] > 0, "n", "s")})
    columns = make_column_transformer(
        (StandardScaler(), ["year"]), (OneHotEncoder(drop="first", sparse_output=False), ["site"])
    ).set_output(transform="pandas")
    name = type(model).__name__.lower()
    search = GridSearchCV(make_pipeline(columns, model), {f"{name}__alpha": [0, 1000]}).fit(
        frame, y
    )
    best = pickle.loads(pickle.dumps(search.best_estimator_))
    assert best[-1].alpha == 0
    assert best[-1].feature_names_in_.tolist() == ["standardscaler__year", "onehotencoder__site_s"]
    assert best.predict(frame).tolist() == search.predict(frame).tolist()
    assert str(best[-1].summary()) == str(search.best_estimator_[-1].summary())


@BOTH
def test_the_plot_shows_the_fitted_exponent_and_normal_residuals(model):
    X, y = zeta_rows()
    along, residuals = model.fit(X, y).plot().axes[:2]
    x, s = along.lines[0].get_data()
    assert along.get_xlabel() == "x0"
    assert s == pytest.approx(model.predict_exponent(np.column_stack([x, 0 * x + X[:, 1].mean()])))
    points = max((line.get_ydata() for line in residuals.lines), key=len, default=[])
    points = points if len(points) == y.size else residuals.collections[0].get_offsets()[:, 1]
    assert stats.kstest(points, "norm").pvalue > 0.01


@BOTH
@pytest.mark.parametrize(
    ("column", "words"),
    [
        (lambda X, y: 0 * y + 3, "'odd' is constant"),
        (lambda X, y: 2 * X[:, 0] + 1, "'odd'.*'year'"),
        (lambda X, y: (y == 1) & (X[:, 1] > 0.8), "'odd'"),
    ],
)
def test_a_bad_column_is_named(model, column, words):
    X, y = zeta_rows()
    with pytest.warns(zs.ZetasteinWarning, match=words):
        model.fit(pd.DataFrame({"year": X[:, 0], "odd": column(X, y)}), y)
    assert np.isnan(model.pvalues_[1])
    assert model.converged_ or "has not converged" in model.summary().conclusion


def test_a_category_with_no_rows_in_the_tail_is_named():
    X, y = zeta_rows()
    with pytest.warns(zs.DataWarning, match="'odd'"):
        model = zs.TailRegressor(2).fit(pd.DataFrame({"x": X[:, 0], "odd": y == 1}), y)
    assert model.pvalues_[0] == pytest.approx(zs.TailRegressor(2).fit(X[:, :1], y).pvalues_[0])


@BOTH
@pytest.mark.parametrize(
    ("columns", "words"),
    [
        ({"year": [1, np.nan, 3, 4]}, "'year' has 1 missing"),
        ({"site": list("abab")}, "'site' holds text"),
        ({name: [1, 2, 4, 9] for name in "abcd"}, "too few for the .* of 'a'"),
    ],
)
def test_refusals_name_the_column(model, columns, words):
    with pytest.raises(zs.InputError, match=words):
        model.fit(pd.DataFrame(columns), [1, 2, 1, 7])


@BOTH
def test_a_rare_category_is_named(model):
    X, y = zeta_rows()
    with pytest.warns(zs.ZetasteinWarning) as caught:
        model.fit(pd.DataFrame({"x": X[:, 0], "rare": np.arange(y.size) < 6}), y)
    assert "'rare' rests on about 6 rows" in str(caught[0].message)


@BOTH
def test_a_score_refuses_other_columns(model):
    X, y = zeta_rows()
    frame = pd.DataFrame(X, columns=["year", "depth"])
    with pytest.raises(ValueError, match="feature names"):
        model.fit(frame, y).score(frame[["depth", "year"]], y)
