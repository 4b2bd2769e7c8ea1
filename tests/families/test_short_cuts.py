"""Short cuts change no result, so a fault in one shows only in the work that is done."""

import numpy as np
import pytest
from scipy import stats

import zetastein as zs
from tests.support import OTHER_FAMILIES, unwarned
from zetastein.families.lognormal import Lognormal
from zetastein.numerics.searches import highest_whole

RNG = np.random.default_rng(0)


@pytest.mark.parametrize("x", [np.ceil(RNG.lognormal(3, 2, 500)), RNG.zipf(1.6, 500)])
def test_a_lognormal_draw_takes_two_probes(x, monkeypatch):
    distributions, probes, log_sum = (
        zs.MLE("lognormal", 2).fit(x).distribution_.as_batch(),
        [],
        Lognormal.log_sum,
    )

    def counted(self, start, stop, rows):
        probes.append(start.size)
        return log_sum(self, start, stop, rows)

    monkeypatch.setattr(Lognormal, "log_sum", counted)
    distributions.draw_between(
        distributions.lower, distributions.upper, np.zeros(1000, dtype=int), RNG
    )
    assert 1000 < sum(probes) <= 2001


def test_the_peak_between_probes_is_found_exactly():
    peaks = np.array([[0], [1], [37], [123_457], [987_654_321]])
    probes = np.tile(2.0 ** np.arange(40) - 1, (5, 1))
    assert (highest_whole(lambda x: -np.abs(x - peaks), probes) == peaks[:, 0]).all()


@pytest.mark.parametrize("family", OTHER_FAMILIES)
@pytest.mark.parametrize("xmin", [1, 30])
def test_the_mode_is_the_likeliest_value_to_within_a_step(family, xmin):
    with unwarned():
        distribution = (
            zs.MLE(family, xmin, 400)
            .fit(stats.nbinom(9, 0.1, 1).rvs(300, random_state=0))
            .distribution_
        )
    k = np.arange(xmin, 401)
    assert abs(distribution.as_batch().mode[0] - k[distribution.pmf(k).argmax()]) <= 1


@pytest.mark.parametrize("family", ["zeta", "poisson"])
def test_a_point_mass_has_every_method(family):
    distribution, k = zs.MLE(family, 3).fit([3] * 9).distribution_, [2, 3, 4]
    plain = stats.rv_discrete(values=([3], [1]))
    for method in ("pmf", "cdf", "sf", "logpmf", "logcdf", "logsf"):
        np.testing.assert_array_equal(getattr(distribution, method)(k), getattr(plain, method)(k))
    assert (
        distribution.mean(),
        distribution.var(),
        distribution.entropy(),
        distribution.ppf(0.5),
        distribution.rvs(),
    ) == (3, 0, 0, 3, 3)


@pytest.mark.parametrize("family", ["cutoff", "mandelbrot", "lerch"])
def test_a_family_that_holds_the_zeta_distribution_fits_an_exact_one_as_it(family):
    k = np.arange(1, 41)
    with unwarned():
        fit = zs.MLE(family, xmax=40).fit(k, sample_weight=np.rint(1e12 / k**2))
    expected = {name: {"s": 2, "z": 1, "v": 0}[name] for name in fit.params_}
    assert fit.params_ == pytest.approx(expected, abs=1e-5)
