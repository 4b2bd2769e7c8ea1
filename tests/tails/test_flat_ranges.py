"""Where the limit s ≥ 1 is what rules a range out."""

import numpy as np
import pytest

import zetastein as zs

FLAT = zs.Zeta(0.6, xmax=5000).rvs(10**6, random_state=0)


def test_the_flatter_distribution_is_named_and_its_claim_is_true():
    summary = zs.ZetaRange().fit(FLAT).summary()
    flatter = summary.to_dict()["flatter"]
    assert (flatter["lower"], flatter["upper"]) == (1, 4095)
    k, starts = np.arange(1.0, 4096), 2 ** np.arange(12) - 1
    ratios = np.add.reduceat(k**-0.6, starts) / np.add.reduceat(k ** -flatter["s"], starts)
    assert (ratios.max() / ratios.min()) ** 0.5 < 1.25 and flatter["s"] == pytest.approx(
        0.6, abs=0.02
    )
    assert "no Zeta distribution with s >= 1 is within a factor 4.82" in summary.conclusion
    assert f"s = {flatter['s']:.3g} is within a factor 1.25 from 1 to 4,095" in summary.conclusion
    assert "s is at least 1" in str(summary)


def test_a_rejection_and_the_report_name_it_too():
    test = zs.OmnibusZetaTest(resampler=zs.SequentialBootstrap(random_state=0)).fit(FLAT[:20_000])
    assert "flatter distribution with s = 0." in test.summary().conclusion
    assert "too flat" in " ".join(str(zs.report(FLAT[:20_000], random_state=0)).split())


def test_a_steep_distribution_has_no_such_remark():
    summary = zs.ZetaRange().fit(zs.Zeta(1.4).rvs(10**5, random_state=0)).summary()
    assert summary.to_dict()["flatter"] is None and "flatter" not in str(summary)
