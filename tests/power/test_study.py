from pathlib import Path

import numpy as np
import pandas as pd
import pytest
from scipy import stats

import zetastein as zs
from zetastein.families.alternatives import GZ, ZG, Geom, Zigzag, Zipf

STEIN = {"Stein": zs.SteinZetaTest()}


def test_a_slice_of_the_published_table():
    paper = pd.read_csv(
        Path(__file__).parents[1] / "reference" / "published_power.csv", index_col=0
    )
    laws = [Geom(3), ZG(2, 5, 0.8), GZ(2.5, 5), Zipf(1.5, 10), Zigzag(2, 0.5)]
    alternatives = {"Zeta(2)": zs.Zeta(2)} | {repr(law).replace(" ", ""): law for law in laws}
    tests = {
        1: zs.SteinZetaTest(1),
        6: zs.MeintanisTest(1),
        12: zs.HenzeCvMTest(),
        14: zs.BENTest(),
    }
    study = zs.power_study(tests, alternatives, random_state=0)
    gaps = np.abs(100 * study.power - paper.loc[list(alternatives)].iloc[:, list(tests)])
    assert (gaps <= [3, 5, 5, 3]).all(axis=None)


def test_the_methods_agree_and_scipy_laws_serve():
    laws = {"ours": Geom(3), "scipy": stats.geom(Geom(3).pmf(1))}
    warp = zs.power_study(STEIN, laws, n_replications=3000, random_state=0)
    full = zs.power_study(STEIN, laws, n_replications=400, method="bootstrap", random_state=0)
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
