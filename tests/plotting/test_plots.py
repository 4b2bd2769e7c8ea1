import matplotlib
import matplotlib.pyplot as plt
import numpy as np
import pytest
from scipy import stats

import zetastein as zs
from tests.gof.test_grouped import FIRMS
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
        (zs.OmnibusZetaTest(estimator=zs.MLE(xmin="auto")), FIRMS, 4),
        (zs.OmnibusZetaTest(estimator=zs.FixedExponent(2, zs.Top(0.2))), X, 4),
    ],
    ids=lambda case: type(case).__name__,
)
def test_panels_draw(test, x, panels):
    with unwarned():
        figure = test.set_params(resampler=test.resampler or bootstrap(19)).fit(x).plot()
    figure.canvas.draw()
    assert len(figure.axes) == panels
    boxes = [ax.get_position() for ax in figure.axes]
    for row in {round(box.y0, 2) for box in boxes}:
        own = [box for box in boxes if round(box.y0, 2) == row]
        assert min(box.x0 for box in own) < 0.15 and max(box.x1 for box in own) > 0.9
    for ax in figure.axes:
        assert not ax.get_legend().get_window_extent().overlaps(ax.get_window_extent())


def test_the_heat_map_keeps_names_as_text():
    study = zs.power_study({"$x^$": zs.KSTest()}, {"a": zs.Zeta(2)}, n_replications=99)
    ax = plotting.plot_power(study)
    ax.figure.canvas.draw()
    assert ax.images[0].get_array() == 100 * study.power


def band_at(ax, x):
    vertices = ax.collections[0].get_paths()[0].vertices
    return np.unique(vertices[vertices[:, 0] == x, 1])


def test_bands_hold_95_percent():
    fitted, ends = zs.MLE().fit(X), [0.025, 0.975]
    distribution = stats.zipf(fitted.s_)
    assert band_at(plotting.plot_fit(fitted), 5) * X.size == pytest.approx(
        stats.binom.ppf(ends, X.size, distribution.sf(4))
    )
    first = plotting.plot_counts(fitted).collections[0].get_segments()[0]
    assert first[:, 1].tolist() == stats.binom.ppf(ends, X.size, distribution.pmf(1)).tolist()
    test = zs.SteinZetaTest(resampler=bootstrap(19)).fit(X)
    spread = zs.SteinLimitLaw(fitted.s_).covariance(0.5, 0.5) ** 0.5
    band = band_at(plotting.plot_process(test, n_resamples=4000), 0.5)
    assert band == pytest.approx(stats.norm.ppf(ends, scale=spread), rel=0.08)


def test_bins_read_as_ranges_and_bins_are_shown_as_they_are():
    def labels(fitted):
        return [label.get_text() for label in plotting.plot_counts(fitted).get_xticklabels()]

    assert labels(zs.MLE().fit(FIRMS)) == ["1–4", "5–9", "10–19", "20–49", "50–99", "100+"]
    fitted = zs.MLE(xmax=500).fit(X)
    ranges = [list(map(int, label.split("–"))) for label in labels(fitted)]
    heights = [bar.get_height() for bar in plotting.plot_counts(fitted).patches]
    assert heights == [np.sum((r[0] <= X) & (r[-1] >= X)) for r in ranges] and ranges[-1][-1] == 500


def test_guides_follow_the_style():
    with unwarned():
        test = zs.KSTest(estimator=zs.MLE(xmin="auto"), resampler=bootstrap(19)).fit(X)
    with plt.style.context("dark_background"):
        guides = [
            line for ax in test.plot().axes for line in ax.lines if line.get_linestyle() == ":"
        ]
    assert [line.get_color() for line in guides] == ["white"] * 3


def test_the_profile_and_the_exponents_show_their_figures():
    profile = zs.TailProfile(zs.KSTest(), random_state=0).fit(X)
    (left, right), found = profile.plot().axes, profile.results_
    np.testing.assert_array_equal(lines(left)["s"].get_data(), [found["xmin"], found["s"]])
    assert band_at(left, found["xmin"][2]).tolist() == [found["s_low"][2], found["s_high"][2]]
    np.testing.assert_array_equal(
        lines(right)["rejected"].get_ydata(), found["pvalue"][found["reject"]]
    )
    assert (
        lines(right)[f"no tail begins below {profile.lowest_xmin_}"].get_xdata()[0]
        == profile.lowest_xmin_
    )
    with unwarned():
        result = zs.compare_exponents({"$a": X, "b": FIRMS, "c": [1, 1]}, n_resamples=9)
    (ax,) = result.plot().axes
    ax.figure.canvas.draw()
    assert list(lines(ax)["s, 95% confidence interval"].get_xdata()) == list(result.s.values())[:2]
    assert tuple(ax.lines[0].get_xdata()) == result.intervals["$a"]
    assert lines(ax)[f"pooled, s = {result.pooled_s:.4g}"].get_xdata()[0] == result.pooled_s


@pytest.mark.parametrize("x", [X, [1, 1, 2, 3], FIRMS], ids=["large", "small", "bins"])
def test_nothing_is_drawn_outside_its_axes(x):
    searched = zs.MLE(xmin="auto")
    with unwarned():
        figures = [
            zs.KSTest(estimator=searched, resampler=bootstrap(19)).fit(x).plot(),
            zs.TailProfile(zs.KSTest(resampler=bootstrap(19))).fit(X).plot(),
            zs.compare_exponents([x, X], n_resamples=9).plot(),
        ]
    for ax in (ax for figure in figures for ax in figure.axes):
        marks = [line.get_xydata() for line in ax.lines if line.get_marker() != "None"]
        marks += [
            [[bar.get_x(), y]]
            for bars in ax.containers
            for bar in bars
            for y in (0, bar.get_height())
        ]
        for point in np.concatenate(marks) if marks else []:
            assert ax.viewLim.contains(*point), ax.get_title()


def test_a_truncated_fit_is_drawn_over_its_whole_support_above_what_lies_beyond():
    fitted = zs.MLE(xmax=20).fit(X)
    k, shares = lines(plotting.plot_fit(fitted))[f"fit, s = {fitted.s_:.4g}"].get_data()
    inside = np.sum(X <= 20) * stats.zipfian(fitted.s_, 20).sf(np.arange(20))
    assert k.tolist() == list(range(1, 21))
    np.testing.assert_allclose(shares, (inside + np.sum(X > 20)) / X.size)
    assert plotting.plot_fit(zs.MLE().fit(X)).lines[1].get_xdata()[-1] >= X.max()


def test_the_null_histogram_is_that_of_the_resamples():
    test = zs.KSTest(resampler=bootstrap()).fit(zs.Zeta(2).rvs(100, random_state=0))
    shares, edges, _ = plotting.plot_null(test).patches[0].get_data()
    below = [np.mean(test.null_distribution_ < edge) for edge in edges[1:-1]]
    np.testing.assert_allclose(shares.cumsum()[:-1], below)


def test_bins_are_few_and_their_labels_tell_them_apart():
    def labels(x, **support):
        ax = plotting.plot_counts(zs.MLE(**support).fit(x))
        return [label.get_text() for label in ax.get_xticklabels()]

    assert labels([1, 1, 2, 3]) == ["1", "2", "3", "4+"]
    assert labels([10**7, 10**7, 10**7 + 1], xmin=10**7) == ["1e7", "10000001", "10000002+"]
    assert labels([1, 1, 2, 5 * 10**8])[-1] == "5e8+"
    singles = zs.Grouped(range(1, 61), [*range(1, 60), None], 5000 // np.arange(1, 61) ** 2)
    assert len(labels(singles)) <= 16 and labels(singles)[-1] == "60+"


def test_a_comparison_draws_each_rival_at_its_own_shares():
    x = np.sort(zs.Lerch(2.3, v=2).rvs(1000, random_state=1))
    figure = zs.compare(x, ["geometric", "weibull"], estimator=zs.MLE(xmin=3)).plot()
    lines = {line.get_label(): line.get_xydata() for line in figure.axes[0].lines}
    for name in ("geometric", "weibull"):
        k, shares = lines[name][:20].T
        distribution = zs.MLE(name, 3).fit(x).distribution_
        assert shares == pytest.approx(np.mean(x >= 3) * distribution.sf(k - 1))


@pytest.mark.parametrize(("xmin", "scale"), [(range(1, 6), "linear"), ("auto", "log")])
def test_the_scan_has_a_logarithmic_axis_if_its_distances_span_a_decade(xmin, scale):
    ax = plotting.plot_scan(fitted := zs.MLE(xmin=xmin).fit(X))
    distances = fitted.scan_["distance"]
    assert (distances.max() > 10 * distances.min()) == (scale == "log")
    assert ax.get_yscale() == scale
    np.testing.assert_array_equal(ax.lines[0].get_data(), [fitted.scan_["xmin"], distances])


@pytest.mark.parametrize(("n", "scale"), [(30, "linear"), (1000, "linear"), (10**6, "log")])
def test_the_null_has_a_logarithmic_axis_only_if_the_sample_lies_far_out(n, scale):
    test = zs.KSTest(resampler=bootstrap()).fit(zs.Lerch(2.3, v=2).rvs(n, random_state=0))
    ax = plotting.plot_null(test)
    edges = ax.patches[0].get_data().edges
    assert ax.get_xscale() == scale
    shown = [*test.null_distribution_, test.statistic_]
    assert (edges[0], edges[-1]) == (min(shown), max(shown))
    assert lines(ax)["critical value"].get_xdata()[0] == test.critical_value_


@pytest.mark.parametrize("support", [{}, {"xmin": 4}, {"xmin": 2, "xmax": 50}], ids=str)
def test_the_fitted_line_and_its_band_are_those_of_the_distribution(support):
    fitted = zs.MLE(**support).fit(X)
    distribution, n, ax = fitted.distribution_, fitted.n_samples_, plotting.plot_fit(fitted)
    k, shares = lines(ax)[f"fit, s = {fitted.s_:.4g}"].get_data()
    beyond = np.sum(support.get("xmax", np.inf) < X)
    assert (
        k[0] == distribution.xmin
        and min(X.max(), support.get("xmax", np.inf)) <= k[-1] < ax.get_xlim()[1]
    )
    np.testing.assert_allclose(shares, (n * distribution.sf(k - 1) + beyond) / X.size)
    corners = ax.collections[0].get_paths()[0].vertices
    for value in k[1:20]:
        ends = np.add(stats.binom(n, distribution.sf(value - 1)).interval(0.95), beyond) / X.size
        np.testing.assert_allclose(np.unique(corners[corners[:, 0] == value, 1]), ends)


def test_a_reports_two_pictures_stand_side_by_side():
    left, right = zs.report(X).plot().axes
    assert [ax.get_subplotspec().get_geometry() for ax in (left, right)] == [
        (1, 2, 0, 0),
        (1, 2, 1, 1),
    ]


def test_the_range_plot_shows_each_bin_against_the_distribution():
    k = np.arange(1, 512)
    counts = np.rint(1e8 * k**-2.0 * np.select([k < 64, k < 128, k < 256], [1, 1e3, 1e-3], 1))
    above, below = zs.ZetaRange().fit(k, sample_weight=counts).plot().axes
    totals = np.add.reduceat(counts, 2 ** np.arange(9) - 1) / counts.sum()
    (x, shown), (_, ratios) = (ax.lines[0].get_data() for ax in (above, below))
    np.testing.assert_allclose(shown, totals[:6] / 2 ** np.arange(6))
    np.testing.assert_allclose(x, np.sqrt(2.0 ** np.arange(6) * (2 ** np.arange(1, 7) - 1)))
    np.testing.assert_allclose(ratios, 1, rtol=0.2)
    beyond = {
        (line.get_marker(), *line.get_xydata()[0])
        for line in below.lines
        if len(line.get_xdata()) and line.get_marker() in "^v"
    }
    low, high = below.get_ylim()
    assert sorted(beyond) == [("^", (64 * 127) ** 0.5, high), ("v", (128 * 255) ** 0.5, low)]
