"""The bound that settles plain misfits without resamples."""

import numpy as np
import pytest
from scipy import optimize, special
from sklearn.base import clone

import zetastein as zs
from tests.support import bootstrap, unwarned

X = zs.Lerch(2.3, v=1).rvs(6000, random_state=0)
QUICK = zs.OmnibusZetaTest(resampler=zs.SequentialBootstrap(999, random_state=0))


def literal_bound(x, xmin=1, s=None):
    x = x[x >= xmin]
    starts = np.unique(np.ceil(xmin * 2 ** (np.arange(np.ceil(2 * np.log2(x.size))) / 2)))
    counts = np.histogram(x, [*starts, np.inf])[0]

    def divergence(s):
        chances = -np.diff(special.zeta(s, starts), append=0) / special.zeta(s, xmin)
        return special.rel_entr(counts, x.size * chances).sum()

    t = divergence(s) if s else optimize.minimize_scalar(divergence, bounds=(1.1, 4)).fun
    return (np.e * t / (starts.size - 1)) ** (starts.size - 1) * np.exp(-t)


@pytest.mark.parametrize(
    ("estimator", "settings"),
    [(zs.MLE(), {}), (zs.SteinMoments(), {}), (zs.FixedExponent(1.7, 2), {"xmin": 2, "s": 1.7})],
    ids=repr,
)
def test_the_bound_is_the_p_value_and_is_printed_as_one(estimator, settings):
    test = clone(QUICK).set_params(estimator=estimator).fit(X)
    bound, summary = literal_bound(X, **settings), test.summary()
    assert test.pvalue_ == pytest.approx(bound, rel=1e-4, abs=0) and 0 < bound < 1e-9
    assert test.reject_ and summary.pvalue_is_bound and summary.pvalue_error is None
    assert test.statistic_ == pytest.approx(-np.log(bound)) and summary.n_resamples == 99
    assert f"<1e{np.ceil(np.log10(bound)):.0f} (a bound" in str(summary)


def test_a_bound_is_never_zero():
    test = clone(QUICK).fit([1, 2, 3, 9], sample_weight=[10**9] * 4)
    assert test.pvalue_ == 1e-300 and "<1e-300" in str(test.summary())


@pytest.mark.parametrize(
    "change",
    [
        {"resampler": bootstrap(199)},
        {"estimator": zs.MLE(xmax="auto")},
        {"estimator": zs.MLE(xmin=[1])},
        {"tests": [zs.KSTest()]},
    ],
    ids=repr,
)
def test_other_procedures_are_simulated(change):
    with unwarned():
        test = clone(QUICK).set_params(**change).fit(X)
    assert test.pvalue_ >= 1e-3


@pytest.mark.parametrize(
    "distribution", [zs.Zeta(4), zs.Zeta(3, 1000, 1400), zs.Zeta(0, 1, 50)], ids=repr
)
def test_rounding_does_not_reject_a_true_distribution_in_the_largest_samples(distribution):
    k = np.arange(distribution.xmin, 20_000)
    counts = np.random.default_rng(0).multinomial(
        10**12, distribution.pmf(k) / distribution.pmf(k).sum()
    )
    test = clone(QUICK).set_params(estimator=zs.MLE(xmin=distribution.xmin, xmax=distribution.xmax))
    assert not test.set_params(resampler__n_resamples=19).fit(k, None, counts).pvalue_ < 0.05


def test_the_bound_survives_holms_method_among_many_columns():
    check = zs.ModelCheck(clone(QUICK).set_params(resampler__n_resamples=19), on_reject="ignore")
    with pytest.warns(zs.ZetasteinWarning, match="no simulated p-value can reach"):
        assert check.fit(np.column_stack([X, X, X])).reject_.all()


def test_a_profile_draws_nothing_where_the_bound_settles():
    rows = zs.TailProfile(QUICK).fit(X).results_
    assert rows["pvalue"][0] == pytest.approx(literal_bound(X), rel=1e-4, abs=0)
    np.testing.assert_array_equal(rows["pvalue_is_bound"], rows["n_resamples"] == 0)
    assert rows["pvalue_is_bound"][0] and not rows["pvalue_is_bound"][-1]
