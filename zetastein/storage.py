"""What a pickle holds: a numbered format of arrays, numbers and strings, under public classes.

An internal object is stored as a dictionary that names its *kind*. So its class may be moved,
renamed or merged at the cost of one line in `KINDS`. Only `legacy` knows the earlier formats.
"""

import importlib
from typing import Any, ClassVar

from zetastein.exceptions import InputError

FORMAT = 5
FORMAT_KEY, _KIND_KEY = "_zetastein_format", "_zetastein_kind"

# The kinds never change. Each has the place of its class in the package.
KINDS = {
    "text": "wording.text.Text",
    "remedy": "wording.text.Remedy",
    "notice": "wording.notices.Notice",
    "finding": "wording.findings.Finding",
    "frequency table": "sample.table.FrequencyTable",
    "provenance": "sample.table.Provenance",
    "dependence": "sample.dependence.Dependence",
    "design effect": "sample.dependence.Effect",
    "design effects": "estimators.design_effects.DesignEffects",
    "distribution": "families.registry.FittedDistribution",
    "scipy distribution": "families.own.scipy_distribution.ScipyDistribution",
    "support": "estimators.support.Support",
    "fit": "estimators.fit.Fit",
    "interval": "estimators.uncertainty.Interval",
    "description": "estimators.description.Description",
    "simulated null": "resampling.pvalues.SimulatedNull",
    "test outcome": "resampling.outcome.Outcome",
    "follow-up": "resampling.outcome.FollowUp",
    "Stein statistic": "gof.stein.Stein",
    "power weight": "gof.stein_weights.PowerWeight",
    "function weight": "gof.stein_weights.FunctionWeight",
    "likelihood-ratio test": "gof.likelihood_ratio.LikelihoodRatioTest",
    "deferred run": "gof.deferred_run.DeferredRun",
    "adequacy": "studies.comparison.adequacy.Adequacy",
    "report": "studies.report.facts.Facts",
}
_KIND_AT = {f"zetastein.{place}": kind for kind, place in KINDS.items()}


class Stored:
    """The base of whatever a user may pickle."""

    # Attributes that are cheap to make again.
    _NOT_STORED: ClassVar[tuple[str, ...]] = ()

    def __getstate__(self) -> dict[str, Any]:
        kept = {name: value for name, value in vars(self).items() if name not in self._NOT_STORED}
        return {**_plain(kept), FORMAT_KEY: FORMAT}

    def __setstate__(self, state: dict[str, Any]) -> None:
        state = dict(state)
        version = state.pop(FORMAT_KEY, 1)
        if version > FORMAT:
            raise InputError(
                f"This {type(self).__name__} was stored in format {version}, and this version of "
                f"zetastein reads formats up to {FORMAT}. Upgrade zetastein to open it."
            )
        _fill(self, state)
        if version < FORMAT:
            find("legacy.upgrade")(self, version)


def find(place: str) -> Any:
    """What stands at this place in the package, whose module is imported only now."""
    module, _, name = place.rpartition(".")
    return getattr(importlib.import_module(f"zetastein.{module}"), name)


def _plain(item: Any) -> Any:
    """With every internal object in it, however deep, as a dictionary."""
    if type(item) is dict:
        return {key: _plain(value) for key, value in item.items()}
    if type(item) in (list, tuple):
        return type(item)(map(_plain, item))
    kind = _KIND_AT.get(f"{type(item).__module__}.{type(item).__qualname__}")
    if kind is None:
        return item
    if isinstance(item, Stored):
        return {_KIND_KEY: kind, **item.__getstate__()}
    fields = item._asdict() if hasattr(item, "_asdict") else vars(item)
    text = {"text": str(item)} if isinstance(item, str) else {}
    return {_KIND_KEY: kind, **_plain(fields), **text}


def _restored(item: Any) -> Any:
    """The inverse of `_plain`."""
    if type(item) in (list, tuple):
        return type(item)(map(_restored, item))
    if type(item) is not dict:
        return item
    if _KIND_KEY not in item:
        return {key: _restored(value) for key, value in item.items()}
    state = dict(item)
    cls = find(KINDS[state.pop(_KIND_KEY)])
    if issubclass(cls, tuple):
        return cls(**_restored(state))
    made = cls(state.pop("text")) if issubclass(cls, str) else cls.__new__(cls)
    if isinstance(made, Stored):
        made.__setstate__(state)
    else:
        _fill(made, state)
    return made


def _fill(made: object, state: dict[str, Any]) -> None:
    for name, value in state.items():
        # Many are frozen dataclasses, which refuse a plain assignment.
        object.__setattr__(made, name, _restored(value))
