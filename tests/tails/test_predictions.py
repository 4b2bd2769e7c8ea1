"""Predictions, against the literal model, binomial bounds, and distributions whose answer is
known."""

import csv
import json
import pickle

import matplotlib.pyplot as plt
import numpy as np
import pytest
from scipy import stats

import zetastein as zs
from tests.released.record import X as RECORDED
from tests.released.test_promises import load
from tests.support import ideal, in_one_line, unwarned
from zetastein.cli import main

SHIFTED = zs.Lerch(2.3, v=4)
WITH_ZEROS = np.append(SHIFTED.rvs(4000, random_state=0), [0] * 1000)


def fitted(x, **settings):
    with unwarned():
        return zs.TailExponent(**settings).fit(x)


TAIL = fitted(WITH_ZEROS)


def literal(k):
    sigma, xi = TAIL.params_["sigma"], TAIL.params_["xi"]
    return np.mean(TAIL.xmin_ <= WITH_ZEROS) * stats.genpareto.sf(k, xi, TAIL.xmin_, sigma)


def test_the_model_can_be_reproduced_from_its_parameters():
    k = np.array([TAIL.xmin_, 100, 10**4, 10**9])
    assert TAIL.s_ == pytest.approx(1 + 1 / TAIL.params_["xi"])
    assert TAIL.tail_fraction_ * TAIL.distribution_.sf(k - 1) == pytest.approx(literal(k))
    assert TAIL.exceedance_probability(k).estimate == pytest.approx(literal(k))
    assert TAIL.exceedance_probability(500, n=30).estimate == pytest.approx(
        1 - (1 - literal(500)) ** 30
    )


def test_the_printed_model_gives_the_fitted_curve():
    with unwarned():
        report = zs.report(WITH_ZEROS)
    sigma, xi = TAIL.params_.values()
    formula = (
        f"P(X >= k) = {TAIL.tail_fraction_:.4g} (1 + xi (k - {TAIL.xmin_}) / sigma)^(-1 / xi), "
        f"with sigma = {sigma:.4g}, xi = {xi:.4g}"
    )
    assert all(formula in in_one_line(each) for each in (report, report.paragraph, TAIL.summary()))


def test_below_the_threshold_it_is_the_observed_share_with_the_exact_binomial_interval():
    exact = stats.binomtest(int(np.sum(WITH_ZEROS >= 2)), 5000).proportion_ci()
    assert TAIL.xmin_ > 2
    assert TAIL.exceedance_probability(2) == pytest.approx((np.mean(WITH_ZEROS >= 2), *exact))
    assert TAIL.exceedance_probability(0) == (1, 1, 1) and TAIL.return_level(1).estimate == 0


@pytest.mark.parametrize("period", [2, 50, 5000, 1e7])
def test_a_return_level_is_the_last_value_with_that_chance(period):
    for row, level in enumerate(TAIL.return_level(period)):
        there, beyond = TAIL.exceedance_probability([level, np.ceil(level * (1 + 1e-8) + 0.5)])[row]
        assert there >= (1 - 1e-9) / period > beyond


@pytest.mark.parametrize(
    "distribution", [SHIFTED, stats.poisson(10), stats.geom(0.05), zs.Lerch(1.5, 0.99)]
)
def test_intervals_cover_the_true_level(distribution):
    truth, rng = distribution.isf(1 / 5000), np.random.default_rng(0)
    levels = np.array(
        [fitted(distribution.rvs(500, random_state=rng)).return_level(5000) for _ in range(20)]
    )
    assert np.sum((levels[:, 1] <= truth) & (truth <= levels[:, 2])) >= stats.binom.ppf(
        0.001, 20, 0.95
    )
    assert np.median(levels[:, 0]) == pytest.approx(truth, rel=0.4)
    assert np.median(levels[:, 2] / levels[:, 1]) < 150


ODD_SAMPLES = [
    [3],
    [5] * 1000,
    [1, 2] * 50,
    [1, 2, 3, 2**62, 2**63 - 1] * 20,
    np.append(ideal(stats.poisson(5), 300), 99_999),
    ideal(zs.Zeta(1.2, xmax=500), 3000),
    zs.Grouped([1, 5], [4, None], [865, 71]),
    zs.Grouped([0, 1, 5, 10, 50], [0, 4, 9, 49, 99], [50, 865, 71, 64, 3]),
    zs.Grouped([1, 3, 10, 30, 100], [2, 9, 29, 99, None], [700, 200, 70, 20, 10]),
    zs.Ordered(SHIFTED.rvs(500, random_state=0).repeat(2)),
]


@pytest.mark.parametrize("x", ODD_SAMPLES, ids=range(len(ODD_SAMPLES)))
def test_every_sample_gets_falling_chances_inside_their_intervals(x):
    tail = fitted(x)
    estimate, low, high = chances = np.array(
        tail.exceedance_probability(np.rint(np.geomspace(1, 1e18, 200)))
    )
    assert ((low >= 0) & (low <= estimate) & (estimate <= high) & (high <= 1)).all()
    assert (np.diff(chances) <= 1e-12).all()
    estimate, low, high = tail.return_level([[1, 10], [1e3, 1e9]])
    assert estimate.shape == (2, 2) and ((low <= estimate) & (estimate <= high)).all()
    assert json.loads(tail.summarise_predictions([7]).to_json())["predictions"][0]["at_least"] == 7
    zs.plotting.plot_return_levels(tail)
    plt.close("all")


def test_a_small_sample_gets_an_unbounded_interval():
    tail = fitted(ideal(zs.Zeta(2), 20))
    assert tail.return_level(1000).high == np.inf
    assert tail.exceedance_probability(10**6) == pytest.approx((0, 0, 1 - 0.025 ** (1 / 20)))
    assert "too few" in tail.summarise_predictions().conclusion


def test_repeats_that_are_declared_widen_the_interval_to_that_of_the_single_values():
    x = SHIFTED.rvs(3000, random_state=1)
    widths = [
        np.diff(np.log(fitted(each).exceedance_probability([2, 40])[1:]), axis=0)
        for each in (x, zs.Clustered(np.tile(x, 4), np.arange(12_000) % 3000))
    ]
    assert widths[1] == pytest.approx(widths[0], rel=0.2)


def test_a_lower_confidence_gives_a_narrower_interval():
    narrow, wide = fitted(WITH_ZEROS, confidence=0.5).return_level(1e4), TAIL.return_level(1e4)
    assert wide.low < narrow.low < narrow.estimate == wide.estimate < narrow.high < wide.high


def test_a_tail_stored_by_an_earlier_release_predicts_as_a_fresh_one():
    stored, fresh = load("0.4.0", "fresh", "tail exponent"), fitted(RECORDED)
    assert stored.tail_fraction_ == fresh.tail_fraction_ == fresh.n_tail_ / RECORDED.size
    for each in (stored, pickle.loads(pickle.dumps(fresh))):
        assert each.exceedance_probability(500) == pytest.approx(
            fresh.exceedance_probability(500), rel=1e-3
        )


@pytest.mark.parametrize(
    ("method", "arguments", "cause"),
    [
        ("return_level", [0.01], "1 or more.*1 / p"),
        ("return_level", [[10, np.nan]], "finite"),
        ("return_level", ["100"], "must be a number"),
        ("exceedance_probability", [2.5], "k must be a whole number"),
        ("exceedance_probability", [-1], "k must be a whole number"),
        ("exceedance_probability", [5, 0], "n must be a whole number"),
    ],
)
def test_bad_questions(method, arguments, cause):
    with pytest.raises(zs.InputError, match=cause):
        getattr(TAIL, method)(*arguments)


def test_the_summary_has_the_reach_and_the_other_models():
    chance, level = TAIL.summarise_predictions([10**6], 10, [50_000]).predictions
    assert (chance["reach"], level["reach"]) == (10**6 / WITH_ZEROS.max(), 10)
    for name in ("lognormal", "cutoff"):
        with unwarned():
            other = zs.MLE(name, TAIL.xmin_).fit(WITH_ZEROS).distribution_
        assert level[name] == other.isf(1 / 50_000 / TAIL.tail_fraction_)
        assert chance[name] == pytest.approx(
            10 * TAIL.tail_fraction_ * other.sf(10**6 - 1), rel=1e-3, abs=0
        )


def test_the_command(save, capsys):
    file = str(save("\n".join(map(str, WITH_ZEROS))))

    def run(words):
        assert main(["predict", file, *words.split()]) == 0
        return capsys.readouterr().out

    questions = "--at-least 900 --among 50 --once-in 1e5"
    expected = [TAIL.exceedance_probability(900, 50), TAIL.return_level(1e5)]
    for rows in (
        json.loads(run(f"{questions} --json"))["predictions"],
        csv.DictReader(run(f"{questions} --csv").splitlines()),
    ):
        assert [
            tuple(float(row[key]) for key in ("estimate", "low", "high")) for row in rows
        ] == expected
    assert (
        f"{expected[0].estimate:.2g} {expected[0].low:.2g} to {expected[0].high:.2g}"
        in in_one_line(run(questions))
    )
    assert (
        run("").count("level of 1 in") == 3
        and run(f"{file} --at-least 9").count("P(9 or more)") == 2
    )
    for words, cause in (
        ("--once-in 0.5", "--once-in must"),
        ("--at-least 1.5", "--at-least must"),
        ("--among 3", "--at-least"),
    ):
        assert (
            main(["predict", "absent.txt", *words.split()]) == 2
            and cause in capsys.readouterr().err
        )


def test_the_plots_show_the_predictions_and_the_ranks():
    lines = {
        line.get_label(): line.get_xydata().T for line in zs.plotting.plot_return_levels(TAIL).lines
    }
    assert (
        lines["estimate"][1].tolist() == TAIL.return_level(lines["estimate"][0]).estimate.tolist()
    )
    assert lines["data"][:, -1].tolist() == [5000, WITH_ZEROS.max()]
    (ranks, counts), (expected, k) = (
        line.get_xydata().T for line in zs.plotting.plot_ranks(TAIL).lines
    )
    assert counts.tolist() == np.sort(WITH_ZEROS)[-ranks.astype(int)].tolist()
    assert expected == pytest.approx(5000 * literal(k))
    plt.close("all")


def test_the_model_of_terrorism_expects_the_attacks_that_there_are(data_folder):
    tail = fitted(zs.read_counts(data_folder / "terrorism.txt"))
    assert 9101 * tail.exceedance_probability(10).estimate == pytest.approx(699, rel=0.1)
    assert tail.summary().rests_on == {"n": 1, "largest": 2749, "verdict": "bends"}
