import ast
import os
import shutil
import subprocess
import sys
from pathlib import Path

import pytest

ROOT = Path(__file__).parents[1]
LAYERS = [
    "_typing _text exceptions",
    "sample",
    "distributions alternatives",
    "statistics",
    "estimators",
    "resampling",
    "gof",
    "power comparison pipeline",
    "plotting io datasets",
    "cli __main__",
]


def test_imports_follow_the_layers():
    """Imports inside functions are exempt: `test.plot()` needs one."""
    level = {name: rank for rank, names in enumerate(LAYERS) for name in names.split()}
    imports = [
        (path.relative_to(ROOT).with_suffix("").parts[1], node.module.split(".")[1])
        for path in (ROOT / "zetastein").rglob("*.py")
        for node in ast.parse(path.read_text(encoding="utf-8")).body
        if isinstance(node, ast.ImportFrom) and node.module.startswith("zetastein.")
    ]
    assert len(imports) > 300
    assert {(user, used) for user, used in imports if level[used] > level[user]} == set()


@pytest.mark.parametrize("route", ["wheel", "git"])
def test_an_installed_copy_runs_the_demo_outside_the_checkout(route, tmp_path):
    source, target = tmp_path / "source", tmp_path / "installed"
    shutil.copytree(
        ROOT / "zetastein", source / "zetastein", ignore=shutil.ignore_patterns("*.pyc")
    )
    for name in ("setup.cfg", "pyproject.toml", "README.md", "LICENSE"):
        shutil.copy(ROOT / name, source)

    def call(*command, folder=source):
        environment = os.environ | {"PYTHONPATH": str(target)}
        done = subprocess.run(command, cwd=folder, env=environment, capture_output=True, text=True)
        assert done.returncode == 0, done.stderr
        return done.stdout

    pip, offline = (
        [sys.executable, "-m", "pip"],
        ["--no-deps", "--no-index", "--no-build-isolation"],
    )
    if route == "wheel":
        call(*pip, "wheel", *offline, "--wheel-dir", tmp_path, ".")
        (package,) = tmp_path.glob("*.whl")
    else:
        call("git", "init")
        call("git", "add", ".")
        call(
            "git", "-c", "user.name=test", "-c", "user.email=test@localhost", "commit", "-m", "All"
        )
        package = f"git+{source.as_uri()}"
    call(*pip, "install", *offline, "--target", target, package)
    where = call(
        sys.executable, "-c", "import zetastein; print(zetastein.__file__)", folder=tmp_path
    )
    assert where.startswith(str(target)) and (target / "zetastein" / "py.typed").exists()
    assert "p-value" in call(target / "bin" / "zetastein", "demo", folder=tmp_path)
