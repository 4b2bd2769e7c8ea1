import pytest

import zetastein as zs
from tests.support import reference

FAMILIES = {
    "stein": zs.SteinZetaTest,
    "stein_gamma_2": lambda beta: zs.SteinZetaTest(beta, gamma=2),
    "meintanis": zs.MeintanisTest,
}
SINGLES = {
    "cvm_empirical": zs.HenzeCvMTest,
    "cvm_model": lambda: zs.HenzeCvMTest("model"),
    "ksd": zs.KSDTest,
    "ben": zs.BENTest,
    "ks": zs.KSTest,
}


@pytest.mark.parametrize("case", reference("statistics"), ids=lambda case: case["name"])
def test_forty_digit_figures(case):
    case = dict(case)
    values, counts, _ = case.pop("values"), case.pop("counts"), case.pop("name")
    estimator = zs.MLE(xmin=case.pop("xmin"), xmax=case.pop("xmax"))
    fitted = estimator.fit(values, sample_weight=counts)
    assert fitted.n_samples_ == case.pop("n")
    assert fitted.s_ == pytest.approx(case.pop("s"), rel=1e-7)
    assert fitted.standard_error_ == pytest.approx(case.pop("standard_error"), rel=1e-7)
    for key, figures in case.items():
        if key in FAMILIES:
            pairs = [(FAMILIES[key](float(beta)), figure) for beta, figure in figures.items()]
        else:
            pairs = [(SINGLES[key](), figures)]
        for test, figure in pairs:
            statistic = test.set_params(estimator=estimator).statistic(values, counts)
            assert statistic == pytest.approx(figure, rel=1e-7, abs=0), test
