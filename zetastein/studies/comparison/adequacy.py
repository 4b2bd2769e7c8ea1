"""Whether each distribution of a comparison fits at all."""

from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any

from sklearn.base import clone

from zetastein._typing import Seed
from zetastein.estimators.estimator import MLE
from zetastein.estimators.fit import TooFewBinsError
from zetastein.exceptions import InputError, warn
from zetastein.families.registry import FamilyKey
from zetastein.gof.base import check_test
from zetastein.gof.omnibus_test import OmnibusZetaTest
from zetastein.gof.run import run_test
from zetastein.progress import watched
from zetastein.resampling.bootstrap import SequentialBootstrap
from zetastein.wording.notices import placed

RESAMPLES = 999


@dataclass(frozen=True)
class Adequacy:
    """Each distribution's own p-value: None where the bins are too few to test it."""

    test: str
    significance: float
    pvalues: dict[str, float | None]
    bounds: tuple[str, ...] = ()

    @property
    def not_rejected(self) -> list[str]:
        return [name for name, p in self.pvalues.items() if p is not None and p > self.significance]


def test_each(
    test: Any, zeta: MLE, families: Mapping[str, FamilyKey], level: float, seed: Seed
) -> Adequacy:
    """The Zeta distribution's test repeats its search for xmin. The alternatives' take the
    threshold as given."""
    chosen = OmnibusZetaTest() if test is True else check_test("test", test)
    if chosen.estimator is not None:
        raise InputError(
            "compare fits each distribution by MLE. Give its test no estimator of its own."
        )
    table, default = zeta.get_fit().table, SequentialBootstrap(RESAMPLES)
    pvalues: dict[str, float | None] = {}
    bounds = []
    for name in watched([*families], "distributions tested"):
        estimator = zeta if name == "zeta" else MLE(families[name], zeta.xmin_, zeta.xmax)
        own = clone(chosen).set_params(estimator=clone(estimator))
        criterion, resampler = own.make_statistic(table.grouped), own.make_resampler(default, seed)
        try:
            result = run_test(criterion, resampler, level, table, explain=False)
        except TooFewBinsError:
            pvalues[name] = None
            continue
        pvalues[name] = result.pvalue
        if result.pvalue_is_bound:
            bounds.append(name)
        warn(*(placed(each, name) for each in result.warnings[len(result.fit.warnings) :]))
    return Adequacy(criterion.title, level, pvalues, tuple(bounds))
