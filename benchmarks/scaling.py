"""How time and memory follow the test, the estimator, the sample, the file and the workers."""

import os
import sys
import tempfile
from pathlib import Path

import numpy as np
from common import footprint, median_seconds, print_table
from joblib.externals.loky import get_reusable_executor
from size import ESTIMATORS, TESTS
from sklearn.base import clone
from threadpoolctl import threadpool_limits

import zetastein as zs
from zetastein.families.core.samplers import TableSampler

SIZES = (100, 10**4, 10**6)


def seconds(test: zs.GoodnessOfFitTest, data: tuple, resamples: int, runs: int = 5, jobs: int = 1):
    resampler = zs.ParametricBootstrap(resamples, jobs, random_state=0, progress=False)
    test = clone(test).set_params(resampler=resampler)
    return median_seconds(lambda: test.fit(data[0], sample_weight=data[1]), runs)


def table(s: float, n: int) -> tuple[np.ndarray, np.ndarray]:
    sampler = TableSampler(zs.Zeta(s, xmax=10**18).as_batch(), np.array([n]))
    return sampler.draw_batch(1, np.random.default_rng(0)).table(0)


def relative_costs() -> None:
    rivals = {name: test for name, test in TESTS.items() if name != "Stein"}
    rivals |= {"scan": zs.ScanTest(), "omnibus": zs.OmnibusZetaTest()}
    rivals["grid of six β"] = zs.GridSearchTest(zs.SteinZetaTest(), {"beta": range(6)})
    for name, estimator in list(ESTIMATORS.items())[1:]:
        rivals[f"Stein with {name}"] = zs.SteinZetaTest(estimator=estimator)
    columns = []
    for data in (table(2, n) for n in SIZES):
        base = seconds(zs.SteinZetaTest(), data, 1000, runs=9)
        columns.append([f"{seconds(test, data, 1000) / base:.1f}" for test in rivals.values()])
    header = ["times as long as Stein with MLE", *(f"n = {n:,}" for n in SIZES)]
    print_table(header, zip(rivals, *columns, strict=True))


def growth() -> None:
    powers = range(3, 10)
    rows = [
        [
            s,
            *(
                f"{seconds(TESTS['Stein'], table(s, 10**p), 200, 3):.2g}" if p <= most else "–"
                for p in powers
            ),
        ]
        for s, most in ((2, 9), (1.2, 6))
    ]
    print_table(["seconds for 200 resamples at s", *(f"n = 1e{p}" for p in powers)], rows)


def workers() -> None:
    def cold(data: tuple, resamples: int, jobs: int) -> float:
        get_reusable_executor().shutdown()
        return seconds(TESTS["Stein"], data, resamples, 1, jobs)

    rows = []
    for n, resamples, runs in ((100, 1000, 21), (10**6, 50_000, 1)):
        times = [[cold(table(2, n), resamples, jobs) for jobs in (1, 2)] for _ in range(runs)]
        one, two = np.median(times, axis=0)
        rows.append([f"n = {n:,}, {resamples:,} resamples", f"{one:.3g}", f"{two:.3g}"])
    print_table(["seconds, start-up included", "1 worker", "2 workers"], rows)


def measured(*arguments: object) -> list[str]:
    seconds, peak = footprint([sys.executable, "-m", "zetastein", *arguments])
    return [f"{seconds:.1f}", f"{peak:.0f}"]


def footprints() -> None:
    rows = []
    with tempfile.TemporaryDirectory() as folder:
        file, rng = Path(folder, "values.txt"), np.random.default_rng(0)
        for lines in (10**6, 10**7):
            with file.open("w") as text:
                for _ in range(lines // 10**5):
                    print(*zs.Zeta(2).rvs(10**5, rng), sep="\n", file=text)
            rows.append([f"`fit`, a file of {lines:,} lines", *measured("fit", file)])
    if "ZETASTEIN_DATA" in os.environ:
        weblinks = Path(os.environ["ZETASTEIN_DATA"], "weblinks.hist")
        for test, resamples in (("stein", 99), ("stein", 999)):
            options = f"--test {test} --resamples {resamples} --jobs 1"
            rows.append(
                [f"`test weblinks.hist {options}`", *measured("test", weblinks, *options.split())]
            )
    print_table(["command", "seconds", "peak MB"], rows)


if __name__ == "__main__":
    with threadpool_limits(1):
        # First, since a child's peak memory starts from its parent's.
        for part in (footprints, relative_costs, growth, workers):
            part()
