"""Power laws that end."""

import pickle

import numpy as np
import pytest
from scipy import stats

import zetastein as zs
from tests.support import ideal, in_one_line, unwarned

ENDING = [
    (zs.Lerch(1.7, rate=1 / 300), "exponential", 300),
    (zs.Lerch(1.3, v=3, rate=1e-3), "exponential", 1000),
    (zs.Zeta(1.5, xmax=30), "sharp", 30),
    (zs.Zeta(1.2, xmax=500), "sharp", 500),
]


@pytest.mark.parametrize(("distribution", "kind", "scale"), ENDING, ids=repr)
def test_the_exponent_and_the_end_are_found_and_reported(distribution, kind, scale):
    x = ideal(distribution, 10_000)
    with unwarned():
        tail, report = zs.TailExponent().fit(x), zs.report(x)
    cutoff = pickle.loads(pickle.dumps(tail)).cutoff_
    low, high = cutoff.interval
    assert (tail.verdict_, cutoff.kind) == ("bends", kind)
    assert low < distribution.s < high and cutoff.s == pytest.approx(distribution.s, abs=0.05)
    assert cutoff.scale == pytest.approx(scale, rel=0.15)
    xmin, k = cutoff.distribution.xmin, scale // 2
    assert cutoff.n == np.sum(x >= xmin) <= 10_000 / 3
    assert tail.exceedance_probability(k).estimate == pytest.approx(
        distribution.sf(k - 1), rel=0.05
    )
    assert list(report.to_dict()["exponent"].values())[:5] == ["cutoff", cutoff.s, low, high, xmin]
    for words in (report.answer, report.paragraph, tail.summary().conclusion):
        assert f"s = {cutoff.s:.2f}" in words and f"{kind} cutoff at about" in words
    assert f"^-{cutoff.s:.5g}" in in_one_line(report)


def test_the_interval_of_a_sharp_cutoff_has_the_width_of_the_truncated_fit():
    x = zs.Zeta(1.5, xmax=30).rvs(10_000, random_state=0)
    cutoff = zs.TailExponent().fit(x).cutoff_
    fit = zs.MLE(xmin=cutoff.distribution.xmin, xmax=30).fit(x)
    margin = np.sqrt(stats.ncx2.ppf(0.95, 1, 0.75**2)) * fit.standard_error_
    assert cutoff.interval == pytest.approx((fit.s_ - margin, fit.s_ + margin), abs=0.005)


def test_the_interval_of_an_exponential_cutoff_is_that_of_the_lerch_fit():
    """The sample is so large that the likelihood is close to a parabola."""
    k = np.arange(1, 20_000)
    x = k.repeat(
        np.diff(np.rint(400_000 * zs.Lerch(1.5, v=2, rate=1e-3).cdf(k)), prepend=0).astype(int)
    )
    cutoff = zs.TailExponent().fit(x).cutoff_
    fit, other = (zs.MLE(name, cutoff.distribution.xmin).fit(x) for name in ("lerch", "lognormal"))
    margin = np.sqrt(stats.ncx2.ppf(0.95, 1, 0.75**2)) * fit.standard_error_
    assert cutoff.interval == pytest.approx((fit.s_ - margin, fit.s_ + margin), abs=0.005)
    with unwarned():
        assert cutoff.gains["lognormal"] == pytest.approx(fit.score(x) - other.score(x), rel=0.1)


@pytest.mark.parametrize(
    "x",
    [
        ideal(zs.Zeta(2), 10_000),
        np.ceil(ideal(stats.lognorm(2, scale=np.e), 10_000)),
        ideal(stats.geom(0.05), 10_000),
        ideal(stats.poisson(10, loc=1), 10_000),
        ideal(stats.randint(1, 500), 10_000),
    ],
    ids=["Zeta", "log-normal", "geometric", "Poisson", "uniform"],
)
def test_no_other_distribution_gets_one(x):
    assert zs.TailExponent().fit(x).cutoff_ is None
