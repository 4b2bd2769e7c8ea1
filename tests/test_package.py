import ast
import importlib
import inspect
import os
import re
import shutil
import subprocess
import sys
from pathlib import Path

import pytest

import zetastein as zs
from zetastein import legacy

ROOT = Path(__file__).parents[1]
SOURCES = {
    path.relative_to(ROOT / "zetastein").with_suffix(""): ast.parse(path.read_text("utf-8"))
    for path in (ROOT / "zetastein").rglob("*.py")
    if path != ROOT / "zetastein" / "__init__.py"
}


def nodes(kind):
    for path, tree in SOURCES.items():
        yield from ((path.parts[0], node) for node in ast.walk(tree) if isinstance(node, kind))


def test_old_module_paths_lead_to_the_same_classes():
    for old in legacy.OLD_MODULES:
        importlib.import_module(f"zetastein.{old}")
    from zetastein.families.lerch.family import Zeta
    from zetastein.studies.tails.summary import ProfileSummary

    assert Zeta is zs.Zeta and ProfileSummary.__module__ == "zetastein.studies.tails.summary"
    with pytest.raises(ModuleNotFoundError):
        importlib.import_module("zetastein.tails.absent")


def test_no_package_uses_anothers_private_names():
    def is_private(name):
        return name.startswith("_") and not name.endswith("__")

    defined = {(package, node.name) for package, node in nodes(ast.FunctionDef)}
    defined |= {
        (package, node.target.id)
        for package, node in nodes(ast.AnnAssign)
        if hasattr(node.target, "id")
    }
    defined |= {
        (p, node.attr) for p, node in nodes(ast.Attribute) if isinstance(node.ctx, ast.Store)
    }
    used = {
        (package, node.attr)
        for package, node in nodes(ast.Attribute)
        if is_private(node.attr) and getattr(node.value, "id", None) not in ("self", "sys")
    }
    used |= {
        (p, a.name) for p, node in nodes(ast.ImportFrom) for a in node.names if is_private(a.name)
    }
    named_tuples = {"_replace", "_asdict", "_fields"}
    assert len(used) > 20
    assert {each for each in used - defined if each[1] not in named_tuples} == set()


def test_public_docstrings_have_their_sections():
    public = {
        name: getattr(zs, name) for name in zs.__all__ if not name.endswith(("Warning", "Error"))
    }
    for module in (zs.alternatives, zs.plotting):
        public |= {name: getattr(module, name) for name in module.__all__}
    bibliography = " ".join((ROOT / "docs" / "bibliography.md").read_text("utf-8").split())
    for name, item in public.items():
        sections = set(re.findall(r"(\w+)\n *-{5,}", item.__doc__))
        wanted = {"Examples"}
        wanted |= {"Attributes" if inspect.isclass(item) else "Returns"}
        assert (
            wanted | ({"Parameters"} if inspect.signature(item).parameters else set()) <= sections
        ), name
        cited = " ".join(item.__doc__.partition("References")[2].partition("Examples")[0].split())
        works = re.findall(r"(\w+ \(\d{4}\)), ([^,.]+)", cited)
        assert all(a in bibliography and title in bibliography for a, title in works), name


@pytest.mark.parametrize("route", ["wheel", "git"])
def test_an_installed_copy_runs_the_readmes_first_example_outside_the_checkout(route, tmp_path):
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
    readme = (ROOT / "README.md").read_text("utf-8")
    script, verdict = re.findall(r"```(?:bash|text)\n(.*?)```", readme, re.DOTALL)[:2]
    script = script.partition("\n")[2].replace(".venv/", f"{target}/")
    printed = call("bash", "-ec", script.replace("python3", sys.executable), folder=tmp_path)
    shown = [" ".join(piece.split()) for piece in verdict.split("[…]")]
    assert all(piece in " ".join(printed.split()) for piece in shown)
    assert (tmp_path / "levels.png").stat().st_size
    sizes = enumerate((tmp_path / "sizes.txt").read_text().split())
    (tmp_path / "t.csv").write_text("year,size\n" + "".join(f"{i % 9},{k}\n" for i, k in sizes))
    regress = ["regress", "t.csv", "--column", "size", "--on", "year"]
    assert "Tail regression" in call(target / "bin" / "zetastein", *regress, folder=tmp_path)


def test_every_public_name_has_a_page():
    listed = {*re.findall(r"~zetastein\.(\S+)", (ROOT / "docs" / "api.md").read_text("utf-8"))}
    modules = {"alternatives": zs.alternatives, "plotting": zs.plotting}
    public = {f"{module}.{name}" for module, home in modules.items() for name in home.__all__}
    assert (public | {*zs.__all__}) - listed <= {*modules}
