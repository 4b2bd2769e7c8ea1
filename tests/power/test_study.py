from pathlib import Path

import numpy as np
import pandas as pd
import pytest
from scipy import stats

import zetastein as zs
from tests.support import unwarned
from zetastein.families.alternatives import GZ, ZG, Geom, Zigzag, Zipf

STEIN = {"Stein": zs.SteinZetaTest()}


def test_a_slice_of_the_published_table():
    paper = pd.read_csv(
        Path(__file__).parents[1] / "reference" / "published_power.csv", index_col=0
    )
    distributions = [Geom(3), ZG(2, 5, 0.8), GZ(2.5, 5), Zipf(1.5, 10), Zigzag(2, 0.5)]
    alternatives = {"Zeta(2)": zs.Zeta(2)} | {
        repr(distribution).replace(" ", ""): distribution for distribution in distributions
    }
    tests = {
        1: zs.SteinZetaTest(1),
        6: zs.MeintanisTest(1),
        12: zs.HenzeCvMTest(),
        14: zs.BENTest(),
    }
    study = zs.power_study(tests, alternatives, random_state=0)
    gaps = np.abs(100 * study.power - paper.loc[list(alternatives)].iloc[:, list(tests)])
    assert (gaps <= [3, 5, 5, 3]).all(axis=None)


def test_the_methods_agree_and_scipy_distributions_serve():
    distributions = {"ours": Geom(3), "scipy": stats.geom(Geom(3).pmf(1))}
    warp = zs.power_study(STEIN, distributions, n_replications=3000, random_state=0)
    full = zs.power_study(
        STEIN, distributions, n_replications=400, method="bootstrap", random_state=0
    )
    assert np.ptp(warp.power) < 4 * np.hypot(*warp.standard_error)
    assert (
        abs(warp.power - full.power) < 4 * np.hypot(warp.standard_error, full.standard_error)
    ).all()
    assert full.to_frame().loc["scipy", "Stein"] == full.power[1, 0]
    assert f"{100 * full.power[1, 0]:.1f}" in str(full)


def test_a_tests_power_does_not_depend_on_its_company():
    end = zs.MLE(xmax="auto")
    tests = {"KS": zs.KSTest(estimator=end), "BEN": zs.BENTest(estimator=end)}
    settings = {"method": "bootstrap", "n_replications": 100, "n_resamples": 19, "random_state": 0}
    together = zs.power_study(tests, {"Zigzag": Zigzag(2, 0.3)}, **settings).power[0]
    for (name, test), power in zip(tests.items(), together, strict=True):
        assert zs.power_study({name: test}, {"Zigzag": Zigzag(2, 0.3)}, **settings).power == power


@pytest.mark.parametrize(
    "test",
    [
        zs.OmnibusZetaTest(),
        zs.KSTest(estimator=zs.MLE(xmin="auto")),
        zs.SteinZetaTest(resampler=zs.AsymptoticNull()),
    ],
)
def test_warp_speed_refuses_what_it_cannot_serve(test):
    with pytest.raises(ValueError, match=r"cannot serve 'it'.*method='bootstrap'"):
        zs.power_study({"it": test}, {"Geom": Geom(3)})


def test_bad_alternatives_are_named():
    with pytest.raises(ValueError, match=r"'normal' must draw .* whole numbers"):
        zs.power_study(STEIN, {"normal": stats.norm(5)})
    with pytest.warns(zs.ZetasteinWarning, match="zeros drawn by 'Poisson'"):
        zs.power_study(STEIN, {"Poisson": stats.poisson(1)}, n_replications=20)


def test_the_required_sample_size_gives_the_power():
    n = zs.required_sample_size(STEIN["Stein"], Geom(3.5), 0.9, random_state=0)
    again = zs.power_study(STEIN, {"Geom": Geom(3.5)}, n=n, random_state=1)
    assert again.power.item() == pytest.approx(0.9, abs=0.03)
    with pytest.raises(ValueError, match="power is only"):
        zs.required_sample_size(STEIN["Stein"], zs.Zeta(2), max_n=50, random_state=0)


def test_warp_speed_warns_of_steep_small_samples():
    with pytest.warns(zs.ZetasteinWarning, match=r"only 3\.0 observations above xmin.*'bootstrap'"):
        zs.power_study({"KS": zs.KSTest()}, {"Geom": Geom(4)}, n=30, random_state=0)


@pytest.mark.parametrize(
    "resampler", [zs.AsymptoticNull(), zs.SequentialBootstrap(199)], ids=lambda r: type(r).__name__
)
def test_the_power_with_another_resampler_is_that_of_the_plain_bootstrap(resampler):
    tests = {
        "other": zs.SteinZetaTest(resampler=resampler),
        "plain": zs.SteinZetaTest(resampler=zs.ParametricBootstrap(199)),
    }
    study = zs.power_study(
        tests,
        {"Geom": zs.alternatives.Geom(3)},
        method="bootstrap",
        n_replications=60,
        random_state=0,
    )
    other, plain = study.power[0]
    # Both judge the same samples. The paper has a power of about 70%.
    assert 0.5 < plain < 0.9 and other == pytest.approx(plain, abs=0.1)


def test_samples_outside_the_support_are_counted_and_not_rejected():
    tests = {"KS": zs.KSTest(estimator=zs.MLE(xmin=50))}
    with pytest.warns(zs.ValidityWarning, match="20") as caught:
        study = zs.power_study(tests, {"low": stats.randint(1, 9)}, n_replications=20)
    assert "untested-samples" in [each.message.code for each in caught]
    assert study.power[0, 0] == 0


def test_the_standard_error_of_a_power():
    tests, distributions = {"KS": zs.KSTest()}, {"geometric": zs.alternatives.Geom(3)}
    full = zs.power_study(
        tests,
        distributions,
        n=50,
        n_replications=200,
        method="bootstrap",
        n_resamples=19,
        random_state=0,
    )
    (power,), (error,) = full.power.flat, full.standard_error.flat
    assert 0.1 < power < 0.9 and error == pytest.approx((power * (1 - power) / 200) ** 0.5)
    with unwarned():
        quick = [
            zs.power_study(tests, distributions, n_replications=500, random_state=seed)
            for seed in range(60)
        ]
    spread = np.std([study.power for study in quick], ddof=1)
    assert np.mean([study.standard_error for study in quick]) == pytest.approx(spread, rel=0.35)
