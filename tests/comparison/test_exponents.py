import json

import numpy as np
import pytest
from scipy import optimize, stats

import zetastein as zs
from tests.gof.test_grouped import bin_probabilities, grouped
from tests.support import DRAWN_ZETA, reference, unwarned

X, Y = zs.Zeta(2).rvs(1500, random_state=0), zs.Zeta(2.3, xmin=3).rvs(900, random_state=1)
SUPPORTS = [zs.MLE(), zs.MLE(xmin=3)]


@pytest.mark.parametrize("case", reference("grouped")["equal"])
def test_the_reference_figures(case):
    samples = [(each["values"], each["counts"]) for each in case["samples"]]
    with unwarned():
        result = zs.compare_exponents(samples, method="chi-square")
    expected = [case[key] for key in ("pooled_s", "statistic", "chi_square_pvalue")]
    assert (result.pooled_s, result.statistic, result.pvalue) == pytest.approx(expected, rel=1e-7)


def test_each_sample_keeps_its_own_support_and_may_be_grouped():
    bins = grouped(Y, [3, 5, 10, 30])

    def log_likelihood(s, other):
        shares = bin_probabilities(zs.Zeta(other, 3), bins)
        return stats.zipf(s).logpmf(X).sum() + bins.counts @ np.log(shares)

    result = zs.compare_exponents({"x": X, "y": bins}, estimator=SUPPORTS)
    pooled = optimize.minimize_scalar(
        lambda s: -log_likelihood(s, s), bounds=(1.5, 3), options={"xatol": 1e-9}
    )
    assert result.pooled_s == pytest.approx(pooled.x) and result.n_resamples is None
    assert result.statistic == pytest.approx(2 * (log_likelihood(*result.s.values()) + pooled.fun))
    assert result.pvalue == pytest.approx(stats.chi2.sf(result.statistic, 1)) and result.reject
    assert result.intervals["x"] == zs.MLE().fit(X).confidence_interval()
    bend = (
        2 * -pooled.fun - sum(log_likelihood(s, s) for s in pooled.x + np.array([-1e-3, 1e-3]))
    ) / 1e-6
    assert np.ptp(result.pooled_interval) == pytest.approx(2 * 1.96 / np.sqrt(bend), rel=0.01)
    record = json.loads(json.dumps(result.to_dict()))
    assert [(row["sample"], row["n"], row["xmin"]) for row in record["samples"]] == [
        ("x", 1500, 1),
        ("y", 900, 3),
    ]
    for text in (str(result), result._repr_html_()):
        assert (
            f"{result.s['y']:.6g}" in text and f"{result.pooled_s:.6g}" in text and "differ" in text
        )
        assert "assumes that each sample is Zeta" in " ".join(text.split())


def test_small_samples_get_a_bootstrap_that_agrees_with_a_plain_simulation():
    result = zs.compare_exponents([X[:30], X[30:70]], random_state=0)
    draws = stats.zipf(result.pooled_s).rvs((400, 70), random_state=0)
    with unwarned():
        plain = [
            zs.compare_exponents([x[:30], x[30:]], method="chi-square").statistic for x in draws
        ]
    reaching = int(np.sum(np.array(plain) >= result.statistic))
    assert (
        result.n_resamples == 9999 and stats.binomtest(reaching, 400, result.pvalue).pvalue > 1e-3
    )


def test_samples_wholly_on_xmin():
    assert zs.compare_exponents([[1] * 5, [1] * 9]).pvalue == 1
    assert zs.compare_exponents([[1] * 60, X[:60]], random_state=0).reject


def test_broken_assumptions_warn_and_bad_input_is_named():
    with pytest.warns(zs.ZetasteinWarning, match="Sample 1: It is plainly not Zeta"):
        zs.compare_exponents([X, stats.geom(0.3).rvs(900, random_state=0)])
    with pytest.warns(zs.ZetasteinWarning, match="was searched"):
        zs.compare_exponents([X, Y], estimator=zs.MLE(xmin="auto"), n_resamples=9)
    for samples, options, message in (
        ([X], {}, "two or more"),
        (X, {}, "two or more"),
        ({"a": X, "b": [1.5, 2]}, {}, "Sample 'b'.*fractional"),
        ([X, Y], {"estimator": [zs.MLE()]}, "one for each"),
        ([X, Y], {"estimator": zs.MLE("cutoff")}, "family='zeta'"),
    ):
        with pytest.raises(ValueError, match=message):
            zs.compare_exponents(samples, **options)


def test_the_record_of_equal_exponents():
    samples = {"a": DRAWN_ZETA, 7: DRAWN_ZETA[:200], ("b", 1): DRAWN_ZETA[200:]}
    record = zs.compare_exponents(samples, n_resamples=9).to_dict()
    assert record["degrees_of_freedom"] == 2
    assert [row["sample"] for row in record["samples"]] == ["a", 7, "('b', 1)"]
