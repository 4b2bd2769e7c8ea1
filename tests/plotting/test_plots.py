import matplotlib
import matplotlib.pyplot as plt
import numpy as np
import pytest

import zetastein as zs
from tests.support import bootstrap, unwarned
from zetastein import plotting

matplotlib.use("agg")
X = zs.Lerch(2.3, v=2).rvs(1000, random_state=0)


@pytest.fixture(autouse=True)
def close_figures():
    yield
    plt.close("all")


def lines(ax):
    return {line.get_label(): line for line in ax.lines}


def test_the_fit_plot_shows_the_sample_and_the_threshold():
    fitted, ax = zs.MLE(xmin=4).fit(X), plt.subplots()[1]
    assert plotting.plot_fit(fitted, ax) is ax
    k, shares = lines(ax)["data"].get_data()
    np.testing.assert_allclose(shares, [np.mean(each <= X) for each in k])
    assert k[0] == 4 and "xmin = 4" in lines(ax) and ax.get_xscale() == ax.get_yscale() == "log"
    assert lines(ax)[f"fit, s = {fitted.s_:.4g}"].get_ydata()[0] == pytest.approx(shares[0])


@pytest.mark.parametrize("estimator", [zs.MLE(), zs.MLE(xmin=5, xmax=60), zs.MLE(xmax=6)], ids=repr)
def test_observed_and_expected_counts_both_add_up(estimator):
    ax = plotting.plot_counts(estimator.fit(X))
    assert sum(bar.get_height() for bar in ax.patches) == estimator.n_samples_
    assert lines(ax)["expected, 95% range"].get_ydata().sum() == pytest.approx(estimator.n_samples_)


def test_the_process_and_the_null():
    test = zs.SteinZetaTest(resampler=bootstrap()).fit(X)
    t, process = lines(plotting.plot_process(test))["data"].get_data()
    np.testing.assert_array_equal(process, test.process(t))
    ax = plotting.plot_null(test)
    assert ax.patches[0].get_data().values.sum() == pytest.approx(1)
    assert lines(ax)["observed, p = 0.005"].get_xdata()[0] == test.statistic_


@pytest.mark.parametrize(
    ("test", "x", "panels"),
    [
        (zs.OmnibusZetaTest(estimator=zs.MLE(xmin="auto")), X, 5),
        (zs.OmnibusZetaTest(estimator=zs.MLE(xmin="auto", xmax="auto")), [1] * 9, 5),
        (zs.GridSearchTest(zs.SteinZetaTest(), {"beta": [0, 1]}), [1, 3], 4),
        (zs.SteinZetaTest(resampler=zs.AsymptoticNull()), X, 4),
        (zs.SteinZetaTest(resampler=zs.AsymptoticNull()), [1, 1], 4),
        (zs.KSDTest(), [1, 1, 2, 10**15, 2**63 - 1], 3),
        (zs.KSTest(estimator=zs.MLE("lerch")), X, 3),
    ],
    ids=lambda case: type(case).__name__,
)
def test_panels_draw(test, x, panels):
    with unwarned():
        figure = test.set_params(resampler=test.resampler or bootstrap(19)).fit(x).plot()
    figure.canvas.draw()
    assert len(figure.axes) == panels


def test_the_heat_map_keeps_names_as_text():
    study = zs.power_study({"$x^$": zs.KSTest()}, {"a": zs.Zeta(2)}, n_replications=99)
    ax = plotting.plot_power(study)
    ax.figure.canvas.draw()
    assert ax.images[0].get_array() == 100 * study.power
