"""What a claim about a tail is worth: Top, the profile, confirmation and the search interval."""

from functools import partial
from typing import Any

import numpy as np
from common import percent, print_table, replicate, simulation
from distributions import WITH_A_TAIL, WITHOUT_A_TAIL

import zetastein as zs


def exponent(distribution: Any) -> float:
    return getattr(distribution, "second", distribution).s


def attempts(
    distribution: Any, n: int, share: float, resamples: int, rng: np.random.Generator
) -> tuple:
    x, seed = distribution.rvs(size=n, random_state=rng), int(rng.integers(2**31))
    resampler = zs.SequentialBootstrap(resamples, random_state=seed)
    searched = (
        kind(estimator=zs.MLE(xmin="auto"), resampler=resampler).fit(x)
        for kind in (zs.KSTest, zs.OmnibusZetaTest)
    )
    top = zs.OmnibusZetaTest(estimator=zs.MLE(xmin=zs.Top(share)), resampler=resampler).fit(x)
    return *searched, top, zs.TailProfile(zs.OmnibusZetaTest(resampler=resampler)).fit(x)


def with_a_tail(
    distribution: Any, start: int, n: int, resamples: int, rng: np.random.Generator
) -> list:
    # A share that lies inside the tail in nearly every sample.
    share = 0.7 * np.mean(
        distribution.rvs(size=20_000, random_state=np.random.default_rng(0)) >= start
    )
    ks, omnibus, top, profile = attempts(distribution, n, share, resamples, rng)
    given, counted = ks.summary().fit.confidence_interval, ks.summary().search_interval
    estimate = profile.summary().estimate or {"s_low": 0, "s_high": 0}
    intervals = given, counted, (estimate["s_low"], estimate["s_high"])
    return [
        *(top.reject_, profile.lowest_xmin_ > start),
        *(ks.reject_, ks.confirmed_, omnibus.reject_, omnibus.confirmed_),
        *(low <= exponent(distribution) <= high for low, high in intervals),
    ]


def without_a_tail(distribution: Any, n: int, resamples: int, rng: np.random.Generator) -> list:
    _, omnibus, top, profile = attempts(distribution, n, 0.1, resamples, rng)
    passed = profile.results_["n_tail"][~profile.results_["reject"]]
    first = passed[0] if passed.size else 0
    return [omnibus.reject_, omnibus.confirmed_, top.reject_, first, profile.largest_tail_]


if __name__ == "__main__":
    with simulation(__doc__, replications=300, resamples=199) as settings:
        resamples, rows = settings["n_resamples"], []
        for name, (distribution, start, n) in WITH_A_TAIL.items():
            found = replicate(partial(with_a_tail, distribution, start, n, resamples), settings)
            rows.append([name, n, *map(percent, found.T)])
        header = ["`Top` rejects", "bound too high", "KS rejects", "confirmed", "omnibus rejects"]
        header += ["confirmed", "given the support", "`search_interval`", "profile's estimate"]
        print_table(["distribution", "n", *header], rows)
        rows = []
        settings["n_replications"] //= 2
        for name, (distribution, n) in WITHOUT_A_TAIL.items():
            rejected, confirmed, top, *sizes = replicate(
                partial(without_a_tail, distribution, n, resamples), settings
            ).T
            shares = map(percent, (rejected, confirmed[rejected > 0], top))
            rows.append([name, n, *shares, *(f"{np.median(size):.0f}" for size in sizes)])
        header = ["omnibus rejects after a search", "of those confirmed", "`Top(0.1)` rejects"]
        print_table(
            ["distribution", "n", *header, "first tail not rejected", "`largest_tail_`"], rows
        )
