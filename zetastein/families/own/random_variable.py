"""scipy's newer distributions, such as `stats.Binomial`, behind the interface of its older ones."""

from typing import Any

import numpy as np
from scipy import stats

from zetastein._typing import Array


class _Asked:
    """The methods with one underscore are scipy's documented hooks for subclasses."""

    kind: type
    shapes: str | None

    def _at(self, values: tuple[Array, ...]) -> Any:
        names = (self.shapes or "").replace(",", " ").split()
        return self.kind(**dict(zip(names, values, strict=True)))

    def _get_support(self, *values: Array) -> Any:
        return self._at(values).support()

    def _argcheck(self, *values: Array) -> Array:
        return ~np.isnan(self._get_support(*values)[0])


class _Discrete(_Asked, stats.rv_discrete):
    def _logpmf(self, k: Array, *values: Array) -> Array:
        return self._at(values).logpmf(k)


class _Continuous(_Asked, stats.rv_continuous):
    def _logpdf(self, x: Array, *values: Array) -> Array:
        return self._at(values).logpdf(x)

    def _cdf(self, x: Array, *values: Array) -> Array:
        return self._at(values).cdf(x)

    def _sf(self, x: Array, *values: Array) -> Array:
        return self._at(values).ccdf(x)


def is_random_variable(kind: Any) -> bool:
    return isinstance(kind, type) and hasattr(kind, "iccdf")


def as_classic(kind: type, shapes: list[str]) -> Any:
    """scipy has no public way to ask such a class for its parameters, so the user names them."""
    # Nor does it export the base class of the discrete ones.
    is_discrete = issubclass(kind, stats.Binomial.__mro__[1])
    made = (_Discrete if is_discrete else _Continuous)(
        name=kind.__name__, shapes=", ".join(shapes) or None
    )
    made.kind = kind
    return made
