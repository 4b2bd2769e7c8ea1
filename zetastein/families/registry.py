"""Every built-in family by its name, and a fitted distribution of any as a distribution to hold."""

import math
from collections.abc import Collection, Sequence
from functools import cached_property
from typing import Any, TypeAlias

import numpy as np

from zetastein.exceptions import InputError
from zetastein.families import OTHER_FAMILIES
from zetastein.families.core.distributions import Distributions
from zetastein.families.core.family import FittableFamily, GeneralFamily
from zetastein.families.core.frozen import FrozenDistribution
from zetastein.families.core.parametric import ParametricDistributions
from zetastein.families.lerch.family import Lerch, LerchFamily, Zeta
from zetastein.families.own.distributions import OwnDistributions
from zetastein.families.own.family import Family
from zetastein.families.own.fit import OwnFamily
from zetastein.sample.checks import LARGEST_VALUE, check_choice
from zetastein.storage import find

# A built-in family's name, or a user's own.
FamilyKey: TypeAlias = str | Family

FAMILIES: dict[str, FittableFamily] = {
    "zeta": LerchFamily("zeta", "Zeta distribution", "k^-s"),
    "cutoff": LerchFamily("cutoff", "Zeta distribution with a cutoff", "z^k k^-s", "z"),
    "mandelbrot": LerchFamily("mandelbrot", "Zipf-Mandelbrot distribution", "(k + v)^-s", "v"),
    "lerch": LerchFamily("lerch", "Lerch distribution", "z^k (k + v)^-s", "z", "v"),
    **{name: GeneralFamily(find(f"families.{place}")) for name, place in OTHER_FAMILIES.items()},
}


def family_of(family: FamilyKey) -> FittableFamily:
    if isinstance(family, str):
        return FAMILIES[family]
    # Results tell families by name, so one like scipy's poisson must not take a built-in's.
    return OwnFamily(family, f"own_{family.name}" if family.name in FAMILIES else family.name)


def check_family(argument: str, family: Any, names: Collection[str] = FAMILIES) -> FamilyKey:
    if isinstance(family, Family):
        return family
    if hasattr(family, "logcdf"):
        raise InputError(
            f"{argument} is a distribution. Give it with the ranges of its parameters, as in "
            "Family(scipy.stats.nbinom, {'n': (0, 100), 'p': (0, 1)})."
        )
    return check_choice(argument, family, names)


class FittedDistribution(FrozenDistribution):
    """A fitted distribution of a family other than Lerch's. It has the methods of `Zeta`.

    Attributes
    ----------
    family : str or Family
    params : dict
    xmin : int
    xmax : int or None
    """

    def __init__(
        self, family: FamilyKey, fields: Sequence[float], xmin: int, xmax: int | None
    ) -> None:
        self.family, self._fields, self.xmin, self.xmax = family, tuple(fields), xmin, xmax

    def __repr__(self) -> str:
        params = [f"{name}={value!r}" for name, value in self.params.items()]
        return f"{family_of(self.family).name}({', '.join([*params, self._support_repr()])})"

    @cached_property
    def _distributions(self) -> Distributions:
        lower, upper, *fields = np.array([*self.support(), *self._fields], dtype=float)[:, None]
        return family_of(self.family).distribution_at(lower, upper, fields)


def distribution_of(distributions: Distributions, row: int) -> FrozenDistribution:
    lower, upper, *own = (float(field[row]) for field in distributions.fields)
    xmin, xmax = int(lower), None if math.isinf(upper) else min(int(upper), LARGEST_VALUE)
    if isinstance(distributions, ParametricDistributions):
        return FittedDistribution(
            distributions.family
            if isinstance(distributions, OwnDistributions)
            else distributions.NAME,
            own,
            xmin,
            xmax,
        )
    s, rate, shift = own
    if rate or shift:
        return Lerch(s, v=shift, xmin=xmin, xmax=xmax, rate=rate)
    return Zeta(s, xmin, xmax)
