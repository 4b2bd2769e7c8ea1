"""No two statements of a report conflict, whatever the sample."""

import io
import re

import numpy as np
import pytest
from scipy import stats

import zetastein as zs
from tests.support import ideal, in_one_line, unwarned

# No report may hold both of a pair.
CONFLICTS = [
    (
        "cutoff improves|cutoff fits better",
        "cutoff (fits worse|gives no clear gain|fits [^.:]* as well)",
    ),
    ("no exponent", r"to report: s =|We report th|with the exponent|it has the exponent"),
    ("compatible with a power-law tail", "bends down from|falls too fast|falls? faster than"),
    ("power law that ends", "falls too fast|falls? faster than|no exponent"),
    ("consistent with an exact", r"exact power law: rejected|tail: (bends|light)"),
    ("do not follow an exact", "not rejected at the 5%"),
    ("log-normal distribution fits worse", "log-normal distribution[^.;]* fits (better|that tail)"),
    ("no verdict", "tail: (compatible|bends|light)"),
]


def report(x, **settings):
    with unwarned():
        return zs.report(x, **settings)


def random_sample(seed):
    """A mixture of one or two shapes, of any size, which may be cut or rounded."""
    rng = np.random.default_rng(seed)
    shapes = [
        zs.Zeta(rng.uniform(1.5, 3.5)),
        zs.Lerch(rng.uniform(1, 2.5), rng.uniform(0.95, 0.9999), rng.uniform(0, 4)),
        zs.Zeta(rng.uniform(0.5, 2), xmax=int(rng.integers(5, 500))),
        stats.lognorm(rng.uniform(0.3, 2.5), scale=rng.uniform(1, 50)),
        stats.poisson(10 ** rng.uniform(0, 3)),
        stats.geom(rng.uniform(0.02, 0.9)),
    ]
    n, (first, second) = int(10 ** rng.uniform(1, 4)), rng.choice(len(shapes), 2)
    others = int(n * rng.choice([0, 0, 0.01, 0.1]))
    x = np.append(
        shapes[first].rvs(n, random_state=rng), shapes[second].rvs(others, random_state=rng)
    )
    return np.ceil(x / rng.choice([1, 1, 1, 10]))


ONCE_AT_ODDS = [
    np.repeat([1, 5, 100], [1000, 3, 3]),
    np.repeat([1, 2, 3, 4, 5], [754, 9, 8, 4, 1]),
    np.append(ideal(zs.Zeta(2), 100), range(995, 1005)),
]


@pytest.mark.parametrize("x", [*ONCE_AT_ODDS, *map(random_sample, range(60))], ids=range(63))
def test_statements_and_figures_agree(x):
    found = report(x)
    text, record = in_one_line(f"{found} {found.paragraph}"), found.to_dict()
    assert [pair for pair in CONFLICTS if all(re.search(each, text) for each in pair)] == []
    tail = record["tail_exponent"]
    assert ("no exponent" in found.answer) == (record["exponent"] is None)
    if tail["rivals"]:
        assert tail["rivals"]["cutoff"]["pvalue"] == max(tail["cutoff"]["pvalue"], 1e-300)
        assert tail["rivals"]["cutoff"]["verdict"] != "fits worse"
    if tail["verdict"] == "bends" and not tail["cutoff_model"]:
        assert (
            min(each["pvalue"] for each in tail["rivals"].values() if each["statistic"] < 0) <= 0.01
        )


def test_weak_evidence_of_a_bend_leaves_the_exponent():
    """Ever fewer of the largest values, until the p-value of a cutoff lies near 0.05."""
    x = ideal(zs.Lerch(2.3, v=4), 3000)
    tails = (zs.TailExponent().fit(x[:-n]).summary() for n in range(1, 20))
    weak = next(tail for tail in tails if tail.cutoff["pvalue"] <= 0.05)
    assert weak.cutoff["pvalue"] > 0.01 and weak.verdict == "compatible"
    assert "weak evidence that a power law with a cutoff fits better" in weak.conclusion


def test_an_answer_that_rests_on_the_largest_value_says_so():
    rest = ideal(zs.Lerch(2.3, v=4), 3000)[:-8]
    without = report(rest)
    assert without.to_dict()["tail_exponent"]["verdict"] == "bends"
    with_far = report(np.append(rest, 20 * rest.max()))
    assert "rests on the largest value" in with_far.answer
    assert "rests on" not in report(ideal(zs.Lerch(2.3, v=4), 3000)).answer


@pytest.mark.parametrize(
    ("values", "counts", "obstacle"),
    [
        ([5], [10**7], "values"),
        ([5, 6, 9], [10**6, 1, 1], "values"),
        (np.append(ideal(zs.Zeta(2.5), 5000), ideal(stats.poisson(100), 45)), None, "shape"),
        (range(1, 9), [12, 5, 3, 2, 1, 1, 1, 1], "size"),
    ],
)
def test_only_a_small_sample_is_blamed_for_its_size(values, counts, obstacle):
    found = report(list(values), sample_weight=counts)
    assert found.to_dict()["tail_exponent"]["obstacle"] == obstacle
    assert ("more data" in in_one_line(found)) == (obstacle == "size")


def test_ranks_networks_and_texts_are_mentioned_only_where_they_belong():
    x = ideal(zs.Lerch(2.3, v=4), 2000).astype(int)
    labels = zs.read_counts(
        io.StringIO("".join(f"w{at}\n" * k for at, k in enumerate(x))), occurrences="labels"
    )
    s = report(x).to_dict()["exponent"]["s"]
    assert not re.search("rank|network|text", str(report(x)))
    for found in (report(x, ranks=True), report(labels)):
        assert f"rank exponent is {1 / (s - 1):.3g}" in in_one_line(found)
