"""A conclusion is short, repeats nothing, and ends with the right next step."""

from dataclasses import replace

import numpy as np
import pytest

import zetastein as zs
from tests.support import DRAWN_BEND, DRAWN_ZETA, bootstrap, ideal, in_one_line, unwarned
from zetastein.gof.discrepancy import out_of_proportion
from zetastein.wording.findings import count_at_odds


def summary(x, estimator=None, test=zs.OmnibusZetaTest):
    with unwarned():
        return test(estimator=estimator, resampler=bootstrap()).fit(x).summary()


SHIFTED = ideal(zs.Lerch(2.3, v=2), 2000)
CUT, ZETA = ideal(zs.Zeta(1.5, xmax=100), 2000), ideal(zs.Zeta(2), 2000)
RUNS = np.repeat(zs.Zeta(2).rvs(200, random_state=0), 10)


@pytest.mark.parametrize(
    ("x", "estimator", "step"),
    [
        (SHIFTED, None, "whether a tail follows the distribution with TailProfile."),
        (CUT, None, "what fits instead with compare(test=True)."),
        (
            CUT,
            zs.MLE(xmin=zs.Top(0.5)),
            "instead with compare(test=True) on this support.",
        ),
        (CUT, zs.MLE(xmin=[1, 2]), "with TailProfile."),
        (SHIFTED, zs.MLE("geometric"), "what fits instead with compare(test=True)."),
        (ZETA, None, "whether other distributions fit too with compare(test=True)."),
        (ZETA, zs.MLE(xmax=50), "fit too with compare(test=True) on this support."),
        (ZETA, zs.FixedExponent(2.3), "Report the fitted s with its interval."),
        (SHIFTED, zs.FixedExponent(1.65), "with TailProfile."),
        (RUNS, None, "Heed the notes before you rely on this."),
        (ZETA * 10, None, "Heed the notes before you rely on this."),
        (np.append(SHIFTED, 0), None, "with TailProfile."),
    ],
)
def test_about_sixty_words_end_with_one_step(x, estimator, step):
    found = summary(x, estimator)
    assert found.conclusion.endswith(step) and found.to_dict()["next_step"].endswith(step)
    assert len(found.conclusion.split()) <= 72 and found.conclusion.count(";") <= 1
    assert "1 or less" not in str(found.to_dict())


def test_the_second_finding_says_something_else():
    cut, shifted = summary(CUT), summary(SHIFTED)
    assert sum(part["objects"] for part in cut.parts) > 3
    assert "never occur" in cut.conclusion and "ends too early" not in cut.conclusion
    assert "; " in cut.conclusion and "; " in shifted.conclusion
    assert shifted.conclusion.count("against") == 1


def test_a_test_that_names_no_place_still_gives_its_reason():
    found = replace(summary(SHIFTED), objection=(vague := out_of_proportion(None)))
    assert vague not in found.conclusion
    assert f"level: {vague}." in replace(found, parts=[]).conclusion


def test_the_true_share_is_given_where_values_tie():
    confirmed = summary(CUT, zs.MLE(xmin=[1]))
    assert (share := round(100 * np.mean(CUT > 1))) < 65
    assert f"confirmed on the top {share}% of the tail (p = 0.005)" in confirmed.conclusion
    top = summary(ZETA, zs.MLE(xmin=zs.Top(0.3)))
    assert f"{np.sum(ZETA > 2)} observations (the top {np.mean(ZETA > 2):.0%})" in str(top)


@pytest.mark.parametrize(
    ("observed", "expected", "ratio"),
    [(1002, 1000, "1.002"), (7, 2, "3.5"), (2468, 2, "1,234"), (1, 7e-15, "1.4e+14")],
)
def test_a_ratio_has_no_more_digits_than_it_can_bear(observed, expected, ratio):
    assert f"is {ratio} times as common" in count_at_odds(5, 5, observed, expected)


def test_the_pvalue_line():
    limit = zs.SteinZetaTest(resampler=zs.AsymptoticNull()).fit(DRAWN_ZETA)
    assert f"p-value: {limit.pvalue_:.4g} (limit distribution)" in in_one_line(limit.summary())
    least, usual = (zs.KSTest(resampler=bootstrap()).fit(x) for x in (DRAWN_BEND, DRAWN_ZETA))
    assert "0.005 (Monte Carlo error 0.005; 199 resamples" in in_one_line(least.summary())
    assert "the least possible" in in_one_line(least.summary())
    assert "the least possible" not in in_one_line(usual.summary())


@pytest.mark.parametrize("family", ["zeta", "cutoff", "mandelbrot", "lerch"])
def test_the_estimate_line_has_the_familys_parameters(family):
    with unwarned():
        test = zs.KSTest(estimator=zs.MLE(family), resampler=bootstrap(1)).fit(DRAWN_BEND)
    shown, fitted = in_one_line(test.summary()), test.estimator_
    assert (f"z = {fitted.z_:.6g} (" in shown) == (family in ("cutoff", "lerch"))
    assert (f"v = {fitted.v_:.6g} by" in shown) == (family in ("mandelbrot", "lerch"))
    assert "given the support" not in shown


@pytest.mark.parametrize("support", [{"xmin": "auto"}, {"xmax": "auto"}])
def test_an_interval_on_a_searched_support_says_so(support):
    with unwarned():
        test = zs.KSTest(estimator=zs.MLE(**support), resampler=bootstrap(19)).fit(DRAWN_ZETA)
    shown = in_one_line(test.summary())
    assert "counting the search" in shown and shown.count("95% confidence interval") == 1


def test_a_wrong_exponent_is_told_from_an_unclear_fault():
    def fault(x, s):
        test = zs.OmnibusZetaTest(estimator=zs.FixedExponent(s), resampler=bootstrap(499))
        return test.fit(x).summary().fault

    assert (fault(DRAWN_ZETA, 1.7), fault(DRAWN_ZETA, 2.4), fault(DRAWN_BEND, 2)) == (
        "exponent",
        "exponent",
        "shape",
    )
