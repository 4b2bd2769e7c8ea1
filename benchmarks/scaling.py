"""How time and memory follow the test, the estimator, the sample, the file and the workers."""

import os
import subprocess
import sys
import tempfile
import time
from pathlib import Path

import numpy as np
from common import median_seconds, print_table
from size import ESTIMATORS, TESTS
from sklearn.base import clone
from threadpoolctl import threadpool_limits

import zetastein as zs
from zetastein.distributions.tables import TableSampler

SIZES = (100, 10**4, 10**6)


def seconds(test: zs.GoodnessOfFitTest, data: tuple, resamples: int, runs: int = 5, jobs: int = 1):
    resampler = zs.ParametricBootstrap(resamples, jobs, random_state=0, progress=False)
    test = clone(test).set_params(resampler=resampler)
    return median_seconds(lambda: test.fit(data[0], sample_weight=data[1]), runs)


def table(s: float, n: int) -> tuple[np.ndarray, np.ndarray]:
    sampler = TableSampler(zs.Zeta(s, xmax=10**18)._laws, np.array([n]))
    return sampler.draw_batch(1, np.random.default_rng(0)).table(0)


def relative_costs() -> None:
    rivals = {name: test for name, test in TESTS.items() if name != "Stein"}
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
    jobs = [("short", table(2, 100), 1000, 21), ("long", table(2, 10**6), 100_000, 1)]
    rows = [
        [name, *(f"{seconds(TESTS['Stein'], *job, jobs=count):.3g}" for count in (1, 2))]
        for name, *job in jobs
    ]
    print_table(["seconds, start-up included", "1 worker", "2 workers"], rows)


def footprint(*arguments: object) -> list[str]:
    """The seconds and peak megabytes of one command, on Linux."""
    began, command = time.perf_counter(), [sys.executable, "-m", "zetastein", *map(str, arguments)]
    process = subprocess.Popen(command, stdout=subprocess.DEVNULL, stderr=subprocess.DEVNULL)
    _, status, usage = os.wait4(process.pid, 0)
    if status:
        raise RuntimeError(f"{command} failed.")
    return [f"{time.perf_counter() - began:.1f}", f"{usage.ru_maxrss * 1024 / 1e6:.0f}"]


def footprints() -> None:
    rows = []
    with tempfile.TemporaryDirectory() as folder:
        file, rng = Path(folder, "values.txt"), np.random.default_rng(0)
        for lines in (10**6, 10**7):
            with file.open("w") as text:
                for _ in range(lines // 10**5):
                    print(*zs.Zeta(2).rvs(10**5, rng), sep="\n", file=text)
            rows.append([f"`fit`, a file of {lines:,} lines", *footprint("fit", file)])
    if "ZETASTEIN_DATA" in os.environ:
        weblinks = Path(os.environ["ZETASTEIN_DATA"], "weblinks.hist")
        for test, resamples in (("stein", 99), ("stein", 999), ("omnibus", 999)):
            options = f"--test {test} --resamples {resamples} --jobs 1"
            rows.append(
                [f"`test weblinks.hist {options}`", *footprint("test", weblinks, *options.split())]
            )
    print_table(["command", "seconds", "peak MB"], rows)


if __name__ == "__main__":
    with threadpool_limits(1):
        # First, since a child's peak memory starts from its parent's.
        for part in (footprints, relative_costs, growth, workers):
            part()
