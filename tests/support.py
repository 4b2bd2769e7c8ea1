"""Helpers that several test modules use."""

import json
import warnings
from contextlib import contextmanager
from pathlib import Path

import numpy as np

import zetastein as zs
from zetastein import families

TESTS = [
    zs.SteinZetaTest(),
    zs.SteinZetaTest(beta=0, gamma=2),
    zs.MeintanisTest(),
    zs.HenzeCvMTest(),
    zs.HenzeCvMTest("model"),
    zs.KSDTest(),
    zs.BENTest(),
    zs.KSTest(),
    zs.EarlyEndTest(),
    zs.CurvatureTest(),
    zs.HeavyHeadTest(),
    zs.ScanTest(),
]
IN_THE_REFERENCE = ["lognormal", "weibull", "geometric", "poisson", "yule_simon", "logseries"]
OTHER_FAMILIES = list(families.OTHER_FAMILIES)
ESTIMATORS = [
    zs.MLE(),
    zs.SteinMoments(),
    *(zs.MinimumDistance(distance=name) for name in ("cvm", "ks", "stein", "hellinger")),
]


def reference(name):
    return json.loads((Path(__file__).parent / "reference" / f"{name}.json").read_text())


def bootstrap(n_resamples=199, **settings):
    return zs.ParametricBootstrap(n_resamples, random_state=0, **settings)


def ideal(distribution, n):
    """The distribution's quantiles: a sample with no noise."""
    return distribution.ppf((np.arange(n) + 0.5) / n)


@contextmanager
def unwarned():
    """Ignore the package's own warnings; numpy's remain errors."""
    with warnings.catch_warnings():
        warnings.simplefilter("ignore", zs.ZetasteinWarning)
        yield


def notice_codes(result):
    return [each["code"] for each in result.to_dict()["notices"]]


def in_one_line(result):
    return " ".join(str(result).split())


IDEAL_ZETA = ideal(zs.Zeta(2), 300)
DRAWN_ZETA = zs.Zeta(2).rvs(500, random_state=0)
DRAWN_BEND = zs.Lerch(2.3, v=2).rvs(1000, random_state=1)
FOUR_BINS = zs.Grouped([1, 2, 5, 10], [1, 4, 9, None], [600, 260, 70, 70])
