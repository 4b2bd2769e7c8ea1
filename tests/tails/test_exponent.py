"""The tail exponent, against a literal likelihood and against distributions whose answer is
known."""

import json
import pickle
from dataclasses import replace

import numpy as np
import pytest
from scipy import optimize, stats

import zetastein as zs
from tests.support import ideal, unwarned
from zetastein.cli import main
from zetastein.sample.validation import as_table
from zetastein.studies.tails.candidate_tails import CandidateTails
from zetastein.studies.tails.thresholds import candidate_thresholds

SHIFTED = zs.Lerch(2.3, v=4).rvs(20_000, random_state=0)
QUANTILES = (np.arange(20_000) + 0.5) / 20_000


def fitted(x, **settings):
    with unwarned():
        return zs.TailExponent(**settings).fit(x)


def literal_profile(starts, ends, counts, xmin):
    """ξ ↦ minus the log-likelihood at the best σ, from scipy's continuous distribution."""

    def loss(log_scale, xi):
        distribution = stats.genpareto(xi, loc=xmin, scale=np.exp(log_scale))
        return -counts @ np.log(distribution.sf(starts) - distribution.sf(ends + 1))

    return lambda xi: (
        optimize.minimize_scalar(loss, bounds=(-3, 8), args=(xi,), options={"xatol": 1e-9}).fun
    )


@pytest.mark.parametrize("confidence", [0.8, 0.95])
@pytest.mark.parametrize("grouped", [False, True])
def test_the_estimate_and_its_limits_are_those_of_the_literal_likelihood(confidence, grouped):
    starts, counts = np.unique(SHIFTED, return_counts=True)
    ends, x = starts, SHIFTED
    if grouped:
        starts = 2 ** np.arange(11)
        ends, counts = np.append(starts[1:] - 1, np.inf), np.histogram(x, [*starts, np.inf])[0]
        x = zs.Grouped(starts, ends, counts)
    tail = fitted(x, confidence=confidence)
    inside = starts >= tail.xmin_
    profile = literal_profile(starts[inside], ends[inside], counts[inside], tail.xmin_)
    best = optimize.minimize_scalar(profile, bounds=(0.1, 2), options={"xatol": 1e-8})
    assert (
        tail.s_ == pytest.approx(1 + 1 / best.x, rel=1e-5) and tail.n_tail_ == counts[inside].sum()
    )
    assert 0.15 * SHIFTED.size < tail.n_tail_ <= 0.33 * SHIFTED.size
    ratios = [2 * (profile(1 / (s - 1)) - best.fun) for s in tail.interval_]
    assert ratios == pytest.approx([stats.ncx2.ppf(confidence, 1, 0.75**2)] * 2, rel=1e-3)
    assert tail.interval_[0] < tail.s_ < tail.interval_[1]


@pytest.mark.parametrize(
    ("x", "s"),
    [
        (np.ceil(stats.lomax(1.3, scale=8).ppf(QUANTILES)), 2.3),
        (ideal(zs.Zeta(2), 20_000), 2),
        (stats.yulesimon(2).ppf(QUANTILES[5::10]), 3),
        (np.append(np.arange(16_000) % 19 + 1, np.floor(20 * QUANTILES[2::5] ** (-1 / 1.5))), 2.5),
    ],
)
def test_a_distribution_that_is_a_power_law_only_in_the_limit_gives_its_exponent(x, s):
    tail = fitted(x)
    assert tail.verdict_ == "compatible" and tail.s_ == pytest.approx(s, abs=0.06)
    assert "fits better" not in tail.rivals_.values()


@pytest.mark.parametrize(
    ("x", "verdict"),
    [
        (np.ceil(stats.lognorm(2, scale=np.e).ppf(QUANTILES)), "bends"),
        (stats.geom(0.05).ppf(QUANTILES), "light"),
        (stats.poisson(10, loc=1).ppf(QUANTILES), "light"),
        (ideal(zs.Zeta(2), 45), "undecided"),
        (zs.Grouped([1, 5, 10], [4, 9, None], [865, 71, 64]), "undecided"),
        (zs.Grouped([1, 5], [4, None], [865, 71]), "undecided"),
        ([3], "undecided"),
        ([1, 2], "undecided"),
        ([5] * 1000, "undecided"),
        ([1, 2, 3, 2**62, 2**63 - 1] * 20, "undecided"),
    ],
)
def test_no_other_sample_gets_a_bare_number(x, verdict):
    tail = fitted(x)
    summary = tail.summary()
    assert tail.verdict_ == verdict and "none" in str(summary) and "Report s" not in str(summary)
    assert summary.to_dict()["rank_exponent"] is None
    assert tail.plot().axes[0].get_title() == f"Tail exponent: {verdict}"
    zs.plotting.style.pyplot().close()


def test_a_bend_names_every_rival_that_wins():
    summary = fitted(np.ceil(stats.lognorm(2, scale=np.e).ppf(QUANTILES))).summary()
    won = {"verdict": "fits better", "pvalue": 0.001}
    summary = replace(
        summary,
        rivals=summary.rivals
        | {"weibull": won | {"verdict": "fits worse"}, "lognormal": won, "cutoff": won},
    )
    printed = " ".join(str(summary).split())
    assert "bends: a log-normal distribution or a power law with a cutoff fits better" in printed


def test_the_g_test_and_the_test_for_a_bend_keep_their_levels():
    rng, distribution = np.random.default_rng(0), stats.lomax(1.3, scale=8)
    samples = [CandidateTails(as_table(np.ceil(distribution.rvs(2000, rng)))) for _ in range(150)]
    assert stats.kstest([each.pvalue(0) for each in samples], "uniform").pvalue > 0.001
    assert sum(each.bends(0)[0].pvalue <= 0.05 for each in samples) <= stats.binom.isf(
        0.001, 150, 0.05
    )


def test_rivals_are_judged_by_vuongs_z_on_the_same_tail():
    tail = fitted(SHIFTED)
    x, rivals = SHIFTED[tail.xmin_ <= SHIFTED], tail.summary().rivals
    xi = 1 / (tail.s_ - 1)

    def logpmf(log_scale):
        distribution = stats.genpareto(xi, tail.xmin_, np.exp(log_scale))
        return np.log(distribution.sf(x) - distribution.sf(x + 1))

    own = logpmf(optimize.minimize_scalar(lambda at: -logpmf(at).sum(), bounds=(0, 5)).x)
    for name in ("lognormal", "weibull"):
        rival = rivals[name]
        gaps = own - zs.MLE(name, tail.xmin_).fit(np.sort(x)).score_samples(x)
        z = gaps.mean() / stats.sem(gaps)
        pvalue = max(2 * stats.norm.sf(abs(z)), stats.chi2.sf(2 * abs(gaps.sum()), 1))
        assert [rival["statistic"], rival["pvalue"]] == pytest.approx([z, pvalue], rel=1e-3)
        assert tail.rivals_[name] == ("fits worse" if z > 0 and pvalue <= 0.05 else "fits as well")
    assert fitted(ideal(zs.Zeta(1.5, xmax=100), 5000)).rivals_["lognormal"] == "fits better"


@pytest.mark.parametrize(
    ("s", "mean", "variance"),
    [
        (1.6, "infinite", "infinite"),
        (2, "undecided", "infinite"),
        (2.5, "finite", "infinite"),
        (3, "finite", "undecided"),
        (3.9, "finite", "finite"),
    ],
)
def test_what_the_exponent_implies(s, mean, variance):
    tail = fitted(ideal(zs.Lerch(s, v=5), 20_000))
    found = tail.summary().to_dict()
    assert (found["mean"], found["variance"]) == (mean, variance)
    ranks = [found["rank_exponent"], *found["rank_exponent_interval"]]
    assert ranks == pytest.approx(1 / (np.array([tail.s_, *tail.interval_[::-1]]) - 1))


def test_repeats_that_are_declared_widen_the_interval_to_that_of_the_single_values():
    x = zs.Lerch(2.3, v=4).rvs(6000, random_state=1)
    once = fitted(x)
    for sample in (zs.Ordered(x.repeat(3)), zs.Clustered(np.tile(x, 3), np.arange(18_000) % 6000)):
        assert np.diff(fitted(sample).interval_) == pytest.approx(np.diff(once.interval_), rel=0.15)


def test_a_sample_has_one_answer_in_any_form():
    values, counts = np.unique(SHIFTED, return_counts=True)
    table = zs.TailExponent().fit(values, sample_weight=counts)
    stored = pickle.loads(pickle.dumps(table))
    assert stored.summary().to_dict() == fitted(SHIFTED).summary().to_dict()


@pytest.mark.parametrize(
    ("x", "settings", "cause"),
    [
        ([0, 0], {}, "1 or more"),
        ([1.5], {}, "fractional"),
        ([1, 2], {"confidence": 95}, "confidence"),
    ],
)
def test_bad_input(x, settings, cause):
    with pytest.raises(zs.InputError, match=cause):
        fitted(x, **settings)


def test_the_plot_marks_the_chosen_tail():
    tail = fitted(SHIFTED)
    (ax,) = tail.plot().axes
    lines = {line.get_label().partition(":")[0]: line.get_xydata() for line in ax.lines}
    assert (
        lines["chosen"].tolist() == [[tail.n_tail_, tail.s_]] and lines["estimate"][-1, 0] == 20_000
    )
    zs.plotting.style.pyplot().close()


def test_the_command_leads_with_it(save, capsys):
    file, tail = str(save("\n".join(map(str, SHIFTED[:3000])))), fitted(SHIFTED[:3000])
    main(["tail", file, "--test", "ks", "--resamples", "19", "--json"])
    found = json.loads(capsys.readouterr().out)["tail_exponent"]
    expected = [tail.s_, *tail.interval_, tail.xmin_, tail.n_tail_, tail.verdict_]
    assert [found[key] for key in ("s", "low", "high", "xmin", "n", "verdict")] == expected
    main(["tail", file, "--test", "ks", "--resamples", "19"])
    assert (
        capsys.readouterr()
        .out.partition("s = ")[2]
        .startswith(f"{tail.s_:.2f} (95% confidence interval {tail.interval_[0]:.2f}")
    )


def test_real_samples(data_folder):
    """The exponents of an independent calculation, which chose the same tails."""
    for name, s in (("terrorism.txt", 2.365), ("route-views-degrees.csv", 2.185)):
        tail = fitted(zs.read_counts(data_folder / name))
        assert tail.s_ == pytest.approx(s, abs=5e-4) and tail.verdict_ == "compatible"
    with pytest.warns(zs.ZetasteinWarning) as caught:
        links = zs.TailExponent().fit(zs.read_counts(data_folder / "weblinks.hist"))
    assert [each.message.code for each in caught] == ["zeros", "tiny-tail"]
    assert links.n_tail_ < 100 and "ZetaRange" in links.summary().conclusion


def test_the_g_test_is_the_textbooks():
    x = zs.Lerch(2.2, v=3).rvs(3000, random_state=0)
    tails = CandidateTails(as_table(x))
    cuts = [1]
    for start in candidate_thresholds(as_table(x), 1, least_tail=0):
        if 5 <= np.sum(x >= start) <= 0.55 * np.sum(x >= cuts[-1]):
            cuts.append(start)
    known = {name: each[0] for name, each in tails.fits.distributions.parameters.items()}
    xi, (scale,) = known.pop("xi"), known.values()
    expected = -np.diff(3000 * stats.genpareto.sf(np.array(cuts) - 1, xi, scale=scale), append=0)
    observed = np.histogram(x, [*cuts, np.inf])[0]
    g = stats.power_divergence(observed, expected, ddof=2, lambda_="log-likelihood")
    assert len(cuts) > 5 and tails.pvalue(0) == pytest.approx(g.pvalue, rel=1e-8)
