"""The share of small planted faults that the test suite misses. It needs Linux and pytest-cov.

A copy of the repository gets one fault at a time: an operator, a comparison, a number or a truth
value is changed. The tests that run that line are tried, the quickest first, for `--budget`
seconds. So a fault that only a slow test finds is counted as missed.
"""

import argparse
import ast
import importlib
import os
import random
import re
import shutil
import signal
import subprocess
import sys
import tempfile
from collections.abc import Iterator
from concurrent.futures import ProcessPoolExecutor
from functools import partial
from pathlib import Path
from typing import NamedTuple

import coverage

ROOT = Path(__file__).resolve().parents[1]
SWAPS = {
    **{ast.Add: ast.Sub, ast.Sub: ast.Add, ast.Mult: ast.Div, ast.Div: ast.Mult},
    **{ast.Lt: ast.GtE, ast.LtE: ast.Gt, ast.Gt: ast.LtE, ast.GtE: ast.Lt},
    **{ast.Eq: ast.NotEq, ast.NotEq: ast.Eq, ast.And: ast.Or, ast.Or: ast.And},
}
# Seconds beyond the budget after which a fault counts as found, since the suite would hang.
PATIENCE = 45


class Fault(NamedTuple):
    file: str
    line: int
    number: int  # among the nodes of the file


def plant(node: ast.AST) -> bool:
    """Change the node, if it is of a kind that can be."""
    if isinstance(node, ast.BinOp | ast.BoolOp) and type(node.op) in SWAPS:
        node.op = SWAPS[type(node.op)]()
    elif isinstance(node, ast.Compare) and type(node.ops[0]) in SWAPS:
        node.ops[0] = SWAPS[type(node.ops[0])]()
    elif isinstance(node, ast.Constant) and isinstance(node.value, bool):
        node.value = not node.value
    elif isinstance(node, ast.Constant) and isinstance(node.value, int | float):
        node.value += 1
    else:
        return False
    return True


def all_faults(copy: Path) -> Iterator[Fault]:
    """Within functions. The constants of a module are tuning, which may vary with no harm."""
    for path in sorted((copy / "zetastein").rglob("*.py")):
        nodes = list(ast.walk(ast.parse(path.read_text("utf-8"))))
        bodies = (s for node in nodes if isinstance(node, ast.FunctionDef) for s in node.body)
        inside = {id(node) for statement in bodies for node in ast.walk(statement)}
        for number, node in enumerate(nodes):
            if id(node) in inside and plant(node):
                yield Fault(str(path.relative_to(copy)), node.lineno, number)


def measure(copy: Path, tests: list[str]) -> dict[str, float]:
    """Run the suite once, to learn which tests run each line. Gives each test's seconds."""
    options = "-n2 --cov=zetastein --cov-context=test --cov-report= --durations=0 --durations-min=0"
    command = [sys.executable, "-m", "pytest", *options.split(), "--verbosity=0", *tests]
    output = subprocess.run(command, cwd=copy, capture_output=True, text=True).stdout
    print(*re.findall(r"(?m)^(?:FAILED|ERROR) .*", output), output.splitlines()[-1], sep="\n")
    timed = re.findall(r"(?m)^([\d.]+)s call +(.+)$", output)
    return {test: float(seconds) for seconds, test in timed if f"FAILED {test}" not in output}


def tests_of(fault: Fault, data: coverage.CoverageData, copy: Path) -> set[str]:
    contexts = data.contexts_by_lineno(str(copy / fault.file)).get(fault.line, [])
    return {context.rpartition("|")[0] for context in contexts}


def within_budget(tests: set[str], seconds: dict[str, float], budget: float) -> list[str]:
    """Turn by turn from each test function, since the cases of one function are much alike."""
    seen: dict[str, int] = {}
    ranked = []
    for test in sorted(tests & seconds.keys(), key=lambda test: (seconds[test], test)):
        function = test.partition("[")[0]
        seen[function] = seen.get(function, 0) + 1
        ranked.append((seen[function] * (seconds[test] + 0.05), test))
    chosen = []
    for _, test in sorted(ranked):
        if budget > 0:
            chosen.append(test)
            budget -= seconds[test] + 0.01
    return chosen


def survives(copy: Path, budget: float, fault: Fault, tests: list[str]) -> str | None:
    """The changed code, if the tests pass with it."""
    with tempfile.TemporaryDirectory() as folder:
        own = shutil.copytree(copy, Path(folder, "own"), ignore=shutil.ignore_patterns(".cov*"))
        tree = ast.parse((own / fault.file).read_text("utf-8"))
        plant(node := list(ast.walk(tree))[fault.number])
        (own / fault.file).write_text(ast.unparse(tree), "utf-8")
        if tests and (child := os.fork()) == 0:
            os.chdir(own)
            sys.path[0] = os.environ["PYTHONPATH"] = str(own)
            for stream in (1, 2):
                os.dup2(os.open(os.devnull, os.O_WRONLY), stream)
            signal.alarm(int(budget + PATIENCE))
            os._exit(importlib.import_module("pytest").main(["-x", "-p", "no:cov", *tests]))
        status = os.waitpid(child, 0)[1] if tests else 0
    if os.WIFEXITED(status) and os.WEXITSTATUS(status) == 4:
        print(f"No test was collected with {fault}: it breaks an import.", flush=True)
    line = (copy / fault.file).read_text("utf-8").splitlines()[fault.line - 1].strip()
    return None if status else f"{fault.file}:{fault.line}: {line}  ->  {ast.unparse(node)[:60]}"


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--faults", type=int, default=200)
    parser.add_argument("--budget", type=float, default=20, metavar="SECONDS")
    parser.add_argument("--seed", type=int, default=0)
    parser.add_argument("--files", nargs="+", default=[""], help="plant only under these paths")
    parser.add_argument("--tests", nargs="+", default=[], help="run only these")
    options = parser.parse_args()
    with tempfile.TemporaryDirectory() as folder:
        copy = Path(folder, "copy")
        shutil.copytree(ROOT, copy, ignore=shutil.ignore_patterns(".venv", ".git", "*cache*"))
        seconds, data = measure(copy, options.tests), coverage.CoverageData(str(copy / ".coverage"))
        data.read()
        places = [each for each in all_faults(copy) if each.file.startswith((*options.files,))]
        faults = random.Random(options.seed).sample(places, options.faults)
        tests = [within_budget(tests_of(f, data, copy), seconds, options.budget) for f in faults]
        # Forked runs inherit these, which saves most of their start-up.
        for module in ("scipy.stats", "sklearn.model_selection", "pandas", "matplotlib.figure"):
            importlib.import_module(module)
        missed = 0
        with ProcessPoolExecutor(2) as pool:
            outcomes = pool.map(partial(survives, copy, options.budget), faults, tests)
            for done, outcome in enumerate(outcomes, 1):
                if outcome:
                    missed += 1
                    print(f"{missed} of {done}  {outcome}", flush=True)
    print(f"{missed} of {len(faults)} faults survive.")
