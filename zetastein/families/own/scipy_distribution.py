"""A scipy distribution, asked for many parameters at once and with no warnings."""

import inspect
import math
import warnings
from collections.abc import Mapping
from functools import cached_property
from typing import Any

import numpy as np
from scipy import stats

from zetastein._typing import Array
from zetastein.exceptions import InputError
from zetastein.families.own.random_variable import as_classic, is_random_variable
from zetastein.fixes import shape_domains, with_any_shapes
from zetastein.storage import Stored

_KINDS = (stats.rv_discrete, stats.rv_continuous)
# A user's distribution may take a quadrature of its own at each point, so its memory is bounded by
# this.
_POINTS_AT_ONCE = 1 << 15


class ScipyDistribution(Stored):
    """Methods with one leading underscore are scipy's documented hooks for subclasses."""

    kind: type | None = None

    def __init__(self, distribution: Any, bounds: Any = None) -> None:
        # The class of one of scipy's newer distributions, if that is what was given.
        self.kind = distribution if is_random_variable(distribution) else None
        if self.kind:
            shapes = [*bounds] if isinstance(bounds, Mapping) else []
            distribution = as_classic(self.kind, [s for s in shapes if s not in ("loc", "scale")])
            try:
                distribution.support(*[1.0] * distribution.numargs)
            except (TypeError, ValueError) as error:
                raise InputError(
                    f"Give bounds as a dict, with each parameter's name. {error}"
                ) from error
        if isinstance(distribution, type) and issubclass(distribution, _KINDS):
            distribution = distribution(name=distribution.__name__)
        if isinstance(getattr(distribution, "dist", None), _KINDS) or is_random_variable(
            type(distribution)
        ):
            raise InputError(
                "This distribution has its parameters filled in. Give the distribution "
                "itself, as in Family(scipy.stats.poisson, {'mu': (3, 3)}), where equal bounds "
                "fix a parameter."
            )
        if not isinstance(distribution, _KINDS):
            raise InputError(
                "law must be a scipy distribution, such as scipy.stats.nbinom, or a subclass of "
                f"rv_discrete or rv_continuous; got {distribution!r}."
            )
        self.distribution = distribution

    def __getstate__(self) -> dict[str, Any]:
        """scipy's own distributions are stored by name, which outlasts its versions."""
        if self.kind:
            return {"distribution": self.kind, "shapes": self.shapes}
        is_scipys = getattr(stats, self.name, None) is self.distribution
        return {"distribution": self.name if is_scipys else self.distribution}

    def __setstate__(self, state: dict[str, Any]) -> None:
        stored = state["distribution"]
        if "shapes" in state:
            self.kind, stored = stored, as_classic(stored, state["shapes"])
        self.distribution = getattr(stats, stored) if isinstance(stored, str) else stored

    @property
    def name(self) -> str:
        name = self.distribution.name
        return type(self.distribution).__name__ if name == "Distribution" else str(name)

    @property
    def is_discrete(self) -> bool:
        return isinstance(self.distribution, stats.rv_discrete)

    @cached_property
    def shapes(self) -> list[str]:
        """scipy reads them from `_pmf` or `_pdf`, and would miss those of a lone logarithm."""
        if named := self.distribution.shapes:
            return named.replace(",", " ").split()
        hooks = [hook for hook in ("_logpmf", "_logpdf") if self.writes(hook)]
        return (
            [*inspect.signature(getattr(self.distribution, hooks[0])).parameters][1:]
            if hooks
            else []
        )

    @cached_property
    def domains(self) -> dict[str, tuple[float, float]]:
        """The range that the distribution itself gives each parameter, where it says."""
        own = shape_domains(self.distribution)
        endless = dict.fromkeys([*self.shapes, "loc"], (-math.inf, math.inf))
        return endless | own | ({} if self.is_discrete else {"scale": (0.0, math.inf)})

    def writes(self, hook: str) -> bool:
        """Whether the distribution has its own form of this, and not scipy's general one."""
        ancestors = type(self.distribution).__mro__
        general = min(ancestors.index(kind) for kind in _KINDS if kind in ancestors)
        return any(hook in vars(kind) for kind in ancestors[:general])

    @cached_property
    def _open(self) -> Any:
        """The distribution with all its shapes. scipy would take those of a user's distribution to
        be positive, and the bounds say better."""
        distribution = self.distribution
        if self.shapes and not distribution.shapes:
            distribution = type(distribution)(
                a=distribution.a,
                b=distribution.b,
                name=distribution.name,
                shapes=", ".join(self.shapes),
            )
        if self.writes("_argcheck") or type(distribution).__module__.startswith("scipy."):
            return distribution
        return with_any_shapes(distribution)

    def least_value(self, parameters: Mapping[str, Array]) -> Array:
        """Where the support starts: NaN for parameters that the distribution refuses."""
        with warnings.catch_warnings(action="ignore"):
            return np.asarray(self._open.support(**parameters)[0], dtype=float)

    def at(self, method: str, x: Array, parameters: Mapping[str, Array]) -> Array:
        """One of the distribution's public methods. `x` and the parameters are 1-D, and equally
        long."""
        found, function = np.empty(x.size), getattr(self._open, method)
        # A search tries parameters at which any distribution overflows.
        with np.errstate(all="ignore"), warnings.catch_warnings(action="ignore"):
            for first in range(0, x.size, _POINTS_AT_ONCE):
                part = slice(first, first + _POINTS_AT_ONCE)
                own = {name: values[part] for name, values in parameters.items()}
                try:
                    found[part] = function(x[part], **own)
                except (TypeError, ValueError, RecursionError) as error:
                    raise InputError(
                        f"The distribution {self.name} failed in {method}: {error}. Its _pmf, "
                        f"_logpmf or _pdf must take arrays of floats, so write it with numpy and "
                        "scipy.special, or wrap it in numpy.vectorize."
                    ) from error
        return found
