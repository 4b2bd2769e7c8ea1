"""How pickles of the formats 1 to 4 open. No other module knows of them.

They name internal classes by their modules. Here every such module stays importable, each class is
found at its present place, and `upgrade` brings an object's attributes up to date. This module is
imported with the package, so it imports the rest only on use.
"""

import sys
from collections.abc import Callable
from contextlib import suppress
from dataclasses import replace
from functools import partial
from importlib.abc import Loader, MetaPathFinder
from importlib.machinery import ModuleSpec
from types import ModuleType, SimpleNamespace
from typing import Any

from zetastein.storage import KINDS, find

# Those that held a public name or a stored class, and their packages.
OLD_MODULES = """
    comparison comparison.adequacy comparison.compare comparison.exponents
    comparison.exponents_result comparison.result distributions distributions.alternatives
    distributions.lerch distributions.member estimators.base estimators.estimation
    estimators.families estimators.fit_rule estimators.fixed_exponent estimators.likelihood_solver
    estimators.minimum_distance estimators.mle estimators.stein_moments estimators.top
    families.catalogue families.lerch.frozen families.own.scipy_law gof.deferred gof.omnibus
    inference inference.closeness inference.result power power.result power.sample_size power.study
    resampling.asymptotic resampling.base resampling.limit_law resampling.ranks
    resampling.sequential sample.provenance statistics statistics.stein statistics.stein_weights
    tails tails.profile tails.range_summary tails.summary tails.zeta_range
""".split()  # noqa: SIM905

# Each class that is not exported, by the name under which it was stored.
_PLACES = {place.rpartition(".")[2]: place for place in KINDS.values()} | {
    "Member": KINDS["distribution"],
    "OtherLaw": KINDS["distribution"],
    "ScipyLaw": KINDS["scipy distribution"],
    "Result": KINDS["test outcome"],
    "_FullRun": KINDS["deferred run"],
    "DeferredSummary": "gof.deferred_run.DeferredSummary",
    "Misfit": "estimators.closeness.Misfit",
    "Comparison": "studies.comparison.result.Comparison",
    "RivalResult": "studies.comparison.result.RivalResult",
    "ExponentComparison": "studies.comparison.exponents_result.ExponentComparison",
    "PowerResult": "studies.power.result.PowerResult",
    "ProfileSummary": "studies.tails.summary.ProfileSummary",
    "RangeSummary": "studies.tails.range_summary.RangeSummary",
    **{name: f"alternatives.{name}" for name in ("Geom", "Zipf", "ZG", "GZ", "Zigzag")},
}
# A fit held a frozen twin of its estimator: a rule, with a support and one of these solvers.
_ESTIMATOR_OF_SOLVER = {
    "Likelihood": "MLE",
    "Stated": "FixedExponent",
    "LeastDistance": "MinimumDistance",
    "Moments": "SteinMoments",
}
_GONE = {
    name: type(name, (SimpleNamespace,), {})
    for name in ("FitRule", "Estimation", "PerSampleEstimate", *_ESTIMATOR_OF_SOLVER)
}


class _OldPaths(MetaPathFinder, Loader):
    """Imports an old path as an empty module that finds each name where it is now."""

    def find_spec(self, name: str, path: Any = None, target: Any = None) -> ModuleSpec | None:
        package, _, old = name.partition(".")
        is_old = package == "zetastein" and old in OLD_MODULES
        return ModuleSpec(name, self, is_package=True) if is_old else None

    def exec_module(self, module: ModuleType) -> None:
        module.__getattr__ = _by_old_name  # type: ignore[method-assign]


def keep_old_paths() -> None:
    """Last in line, so that it is asked only for modules that do not exist."""
    sys.meta_path.append(_OldPaths())


def _by_old_name(name: str) -> Any:
    if name == "_named":
        return lambda law: _by_old_name("ScipyLaw")(getattr(sys.modules["scipy.stats"], law))
    if name in _GONE:
        return _GONE[name]
    return find(_PLACES[name]) if name in _PLACES else getattr(sys.modules["zetastein"], name)


def upgrade(stored: Any, version: int) -> None:
    """Bring an object up to date, in place. All that it holds already is.

    Only estimators and tests carried their format's number. Anything else comes as format 1, so
    its steps go by the attributes that they find.
    """
    for ancestor in reversed(type(stored).__mro__):
        if ancestor.__module__.startswith("zetastein.") and ancestor.__name__ in _STEPS:
            _STEPS[ancestor.__name__](stored, vars(stored), version)


def _fit(fit: Any, state: dict[str, Any], version: int) -> None:
    rule = state.pop("rule", None) or state.pop("estimation")
    solver, support = rule.solver, rule.support
    if hasattr(solver, "estimator"):
        estimator = solver.estimator
    else:
        estimator = _by_old_name(_ESTIMATOR_OF_SOLVER[type(solver).__name__])(**vars(solver))
        searched = list(support.candidates) if support.candidates else "auto"
        estimator.xmin = support.top or (searched if support.searches_lower else support.least)
        estimator.xmax = "auto" if support.searches_upper else support.largest
    state |= {"estimator": estimator, "support": support}
    state.pop("by_likelihood", None)
    if interval := state.pop("search_interval", None):
        state["search_intervals"] = {"s": interval}
    _add(fit, state, version, interval_method="normal", _limits={})


def _estimator(estimator: Any, state: dict[str, Any], version: int) -> None:
    """Format 1 kept a fit in loose attributes."""
    if version > 1 or "_table" not in state:
        return
    table, support, computed, ran_off = map(
        state.pop, ("_table", "_fitted_support", "_computed", "_ran_off")
    )
    unfitted = type(estimator)(**estimator.get_params(deep=False))
    found = estimator.distribution_, not ran_off, estimator.boundary_
    fit = find(KINDS["fit"])(unfitted, support, table, *found)
    vars(fit).update(computed)  # "errors" and "scan", under the names that they still have
    estimator.adopt_fit(fit)


def _test(test: Any, state: dict[str, Any], version: int) -> None:
    """Format 1 kept an outcome in loose attributes."""
    if version > 1 or "_record" not in state:
        return
    record, null = state.pop("_record"), test.null_distribution_
    components = [state["best_test_"]] if "best_test_" in state else state.get("tests_", [])
    outcome = find(KINDS["test outcome"])(
        *(record["title"], test.statistic_, test.pvalue_, test.critical_value_),
        record["significance"],
        null if hasattr(null, "sf") else find(KINDS["simulated null"])(null),
        *(record["method"], test.estimator_.get_fit(), record["objection"]),
        warnings=tuple(state.pop("_warnings")),
        notes=tuple(record.get("notes", ())),
        components=tuple(each.get_outcome() for each in components),
        adjusted_pvalues=tuple(state.get("adjusted_pvalues_", ())),
    )
    test.adopt_outcome(outcome)


def _stein_test(test: Any, state: dict[str, Any], version: int) -> None:
    if version == 1 and "_result" in state:
        with suppress(ValueError):  # parameters that were spoilt after the fit
            stein = find(KINDS["Stein statistic"]).of(test.beta, test.gamma, test.weight)
            test.adopt_outcome(replace(test.get_outcome(), process=stein))


def _grid_search(test: Any, state: dict[str, Any], version: int) -> None:
    if version == 1 and test.significance == 0.05:
        test.significance = None  # 0.05 stood for the level of its test


def _description(description: Any, state: dict[str, Any], version: int) -> None:
    """Up to format 2 it spoke of s alone."""
    if state.get("params") is None:
        searched = state.get("search_interval")
        state["params"], state["intervals"] = {"s": state["s"]}, {"s": state["confidence_interval"]}
        state["search_intervals"] = {"s": searched} if searched else None


def _summary(summary: Any, state: dict[str, Any], version: int) -> None:
    """Of a test, a profile or a range, whose rows have gained keys."""
    for row in filter(None, [state.get("range"), *state.get("results", ())]):
        if "factor" in row:
            row.setdefault("flatter", None)
        else:
            row.setdefault("pvalue_is_bound", False)
            row.setdefault("design_effect", 1.0)


def _comparison(comparison: Any, state: dict[str, Any], version: int) -> None:
    state["_families"] = state.get("_families") or {}
    state.setdefault("_adequacy", None)


def _tail_summary(summary: Any, state: dict[str, Any], version: int) -> None:
    state.setdefault("params", dict.fromkeys(("sigma", "xi"), float("nan")))


def _tail_exponent(tail: Any, state: dict[str, Any], version: int) -> None:
    """Format 4 sought no cutoff, and kept the number of zeros only in their notice."""
    if "_summary" not in state:
        return
    table, summary = state["_table"], state["_summary"]
    if zeros := sum(each.figures["n"] for each in summary.notes if each.code == "zeros"):
        append = sys.modules["numpy"].append
        table = replace(table, values=append(0, table.values), counts=append(zeros, table.counts))
    params = next((fit.params for fit in state["_fits"].values()), summary.params)
    state |= {"_table": table, "_summary": replace(summary, n_total=table.n, params=params)}
    state["cutoff_"] = None


def _rename(stored: Any, state: dict[str, Any], version: int, **new_names: str) -> None:
    for old, new in new_names.items():
        if old in state:
            state[new] = state.pop(old)


def _add(stored: Any, state: dict[str, Any], version: int, **defaults: Any) -> None:
    for name, value in defaults.items():
        state.setdefault(name, value)


# By the name of a class, or of one that it derives from.
_STEPS: dict[str, Callable[[Any, dict[str, Any], int], None]] = {
    "FrequencyTable": partial(_rename, classes="bins"),
    "Family": partial(_rename, scipy_law="scipy_distribution"),
    "Outcome": partial(_rename, parts="components"),
    "Fit": _fit,
    "Estimator": _estimator,
    "GoodnessOfFitTest": _test,
    "SteinZetaTest": _stein_test,
    "GridSearchTest": _grid_search,
    "OmnibusZetaTest": partial(_add, weights=None),
    "ModelCheck": partial(_add, ordered=False),
    "SteinLimitLaw": partial(_add, estimated=True),
    "Description": _description,
    "Summary": _summary,
    "ProfileSummary": _summary,
    "RangeSummary": _summary,
    "Comparison": _comparison,
    "TailSummary": _tail_summary,
    "TailExponent": _tail_exponent,
}
