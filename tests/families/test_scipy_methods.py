import mpmath
import numpy as np
import pytest
from scipy import stats

import zetastein as zs
from zetastein.families.alternatives import GZ, ZG, Geom, Zigzag

K, Q = np.array([0, 1, 2, 7, 40]), np.array([0, 1e-4, 0.1, 0.45, 0.9, 1, 2])


@pytest.mark.parametrize(
    ("ours", "theirs"),
    [
        *((zs.Zeta(s), stats.zipf(s)) for s in (2.5, 3, 3.5, 6)),
        (zs.Zeta(0.7, xmax=500), stats.zipfian(0.7, 500)),
        (zs.Lerch(0, z=0.9), stats.geom(0.1)),
        (zs.Lerch(1, z=0.95), stats.logser(0.95)),
        (Geom(3), stats.geom(Geom(3).pmf(1))),
    ],
    ids=lambda distribution: (
        getattr(getattr(distribution, "dist", None), "name", None) or repr(distribution)
    ),
)
def test_the_methods_agree_with_scipy(ours, theirs):
    calls = [("mean",), ("var",), ("std",), ("median",), ("moment", 1), ("moment", 2)]
    calls += [("logsf", K), ("logcdf", K), ("isf", Q), ("interval", 0.9)]
    for name, *arguments in calls:
        expected = np.array(getattr(theirs, name)(*arguments), dtype=float)
        np.testing.assert_allclose(
            getattr(ours, name)(*arguments), expected, rtol=1e-6, atol=1e-12, err_msg=name
        )


@pytest.mark.parametrize(
    "distribution",
    [
        zs.Lerch(-3, 0.97, 2.5),
        zs.Zeta(-2, 10**6, 10**6 + 50),
        ZG(2, 5, 0.3),
        GZ(9, 2),
        Zigzag(9, 0.5),
    ],
    ids=repr,
)
def test_moments_are_the_plain_sums(distribution):
    k = distribution.xmin + np.arange(100_000.0)
    mean = distribution.pmf(k) @ k
    expected = mean, distribution.pmf(k) @ (k - mean) ** 2, distribution.pmf(k) @ k**3
    assert (distribution.mean(), distribution.var(), distribution.moment(3)) == pytest.approx(
        expected, rel=1e-8
    )


def test_moments_that_do_not_exist_and_tails_that_underflow():
    assert (
        zs.Zeta(2).mean() == zs.Zeta(2).var() == zs.Zeta(3).std() == Zigzag(3, 0.5).var() == np.inf
    )
    assert zs.Zeta(2.001).mean() == pytest.approx(float(mpmath.zeta(1.001) / mpmath.zeta(2.001)))
    assert zs.Zeta(60).logsf(10**9) == pytest.approx(float(mpmath.log(mpmath.zeta(60, 10**9 + 1))))
    assert zs.Zeta(-200, xmax=1000).logcdf(1) == zs.Zeta(-200, xmax=1000).logpmf(1)
    assert zs.Zeta(3).isf(1e-20) == pytest.approx((2e-20 * float(mpmath.zeta(3))) ** -0.5)
    assert (zs.Zeta(np.inf, xmin=4).mean(), zs.Zeta(np.inf).var(), zs.Zeta(2).moment(0)) == (
        4,
        0,
        1,
    )


@pytest.mark.parametrize(
    ("ours", "theirs"),
    [
        (zs.Zeta(9.5), stats.zipf(9.5)),
        (zs.Zeta(0.7, xmax=300), stats.zipfian(0.7, 300)),
        (zs.Lerch(1, z=0.9), stats.logser(0.9)),
        (zs.alternatives.Geom(3), stats.geom(zs.alternatives.Geom(3).pmf(1))),
    ],
)
def test_stats_entropy_and_expect_agree_with_scipy(ours, theirs):
    assert ours.stats("kvsm") == pytest.approx(theirs.stats("mvsk"), rel=1e-8)
    assert ours.stats() == (ours.mean(), ours.var()) and ours.stats("v") == ours.var()
    assert ours.entropy() == pytest.approx(theirs.entropy(), rel=1e-7)
    for options in ({}, {"lb": 2, "ub": 9}, {"lb": 3, "conditional": True}):
        wanted = theirs.expect(np.sqrt, **options, tolerance=1e-16)
        assert ours.expect(np.sqrt, **options) == pytest.approx(wanted, rel=1e-7)


def test_expectations_reach_through_a_heavy_tail():
    distribution, zeta = zs.Zeta(1.3), mpmath.zeta(1.3)
    mean_log = float(-mpmath.zeta(1.3, derivative=1) / zeta)
    assert distribution.expect(np.log) == pytest.approx(mean_log, rel=1e-9)
    assert distribution.entropy() == pytest.approx(
        1.3 * mean_log + float(mpmath.log(zeta)), rel=1e-10
    )
    assert zs.Zeta(2).expect(lambda k: k % 2 == 0) == pytest.approx(0.25, rel=1e-9)
    assert zs.Zeta(0, xmax=1_000_001).expect(lb=1) == pytest.approx(500_001, rel=1e-12)
    assert (
        distribution.expect() == np.inf
        and np.isnan(distribution.stats("s"))
        and zs.Zeta(3.5).stats("s") == np.inf
    )
    with pytest.warns(zs.ZetasteinWarning, match="may be infinite"):
        distribution.expect(np.sqrt)
    with pytest.raises(ValueError, match="no probability"):
        distribution.expect(lb=5, ub=4, conditional=True)
