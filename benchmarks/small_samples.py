"""Seconds for many small samples and two slow calls, beside another checkout in the same run:

python benchmarks/small_samples.py PATH_TO_THE_OTHER_CHECKOUT

The two take turns, so that a busy machine slows both. weblinks.hist is found through
ZETASTEIN_DATA.
"""

import os
import subprocess
import sys
import tempfile
from pathlib import Path

import numpy as np
from common import print_table

import zetastein as zs

HERE, ROUNDS = Path(__file__).parents[1], 3
# Imports are left out of the time. Each call comes once before, on other data.
SETUP = """
import contextlib, io, sys, time, warnings
import zetastein as zs
from zetastein.cli import main
warnings.simplefilter("ignore")
samples = [each.rvs(300, random_state=seed)
           for each in (zs.Zeta(2), zs.Lerch(2.3, v=3), zs.Lerch(1.5, 0.99)) for seed in range(10)]
sparse = zs.Grouped([1, 10, 100, 1000, 10000], [9, 99, 999, 9999, None], [997, 2, 1, 0, 0])
zs.report(zs.Zeta(2).rvs(100, random_state=0)), zs.compare([1, 1, 2, 5]), zs.TailProfile
began = time.perf_counter()
with contextlib.redirect_stdout(io.StringIO()):
    {}
print(time.perf_counter() - began)
"""


def seconds(statement: str, checkout: Path) -> float:
    environment = os.environ | {"PYTHONPATH": str(checkout.resolve())}
    command = [sys.executable, "-P", "-c", SETUP.format(statement)]
    return float(subprocess.run(command, env=environment, capture_output=True, check=True).stdout)


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as folder:
        table, x = Path(folder, "groups.csv"), zs.Zeta(2).rvs(30_000, random_state=0)
        table.write_text("site,size\n" + "".join(f"s{at % 100},{k}\n" for at, k in enumerate(x)))
        work = {
            "`report` of 300 values, 30 times": "[str(zs.report(x)) for x in samples]",
            "`report --by`, 100 groups": f"main(['report', r'{table}', '--by', 'site'])",
            "`compare` on five sparse bins": "zs.compare(sparse)",
        }
        if data := os.environ.get("ZETASTEIN_DATA"):
            work["`tail weblinks.hist`"] = f"main(['tail', r'{data}/weblinks.hist', '--seed', '0'])"
        rows = []
        for name, statement in work.items():
            turns = [
                [seconds(statement, at) for at in (Path(sys.argv[1]), HERE)] for _ in range(ROUNDS)
            ]
            other, ours = np.median(turns, axis=0)
            rows.append([name, f"{other:.2f}", f"{ours:.2f}", f"{other / ours:.1f}"])
    print_table(["work", "the other", "this checkout", "times as fast"], rows)
