"""A user's bounds and start, read as `scipy.stats.fit` reads them."""

import math
from collections.abc import Mapping, Sequence
from typing import Any, TypeAlias

import numpy as np
from scipy import stats

from zetastein.exceptions import InputError
from zetastein.families.own.scipy_distribution import ScipyDistribution
from zetastein.sample.checks import check_real

Range: TypeAlias = tuple[float, float]

# So many points inside the bounds show which parameters the distribution accepts.
_TRIALS = 64
# That of the bounds which an error suggests, where the distribution leaves room for it.
_EXAMPLE_WIDTH = 100


def ranges_of(distribution: ScipyDistribution, bounds: Any) -> dict[str, Range]:
    """Of every shape, and of `loc` and `scale` if they are given, in the distribution's order."""
    given = _by_name(distribution, "bounds", [*distribution.domains], bounds)
    ranges = {
        name: _range(distribution, name, given.get(name, domain))
        for name, domain in distribution.domains.items()
        if name in given or name in distribution.shapes
    }
    _check_real_values_serve(distribution, ranges)
    return ranges


def start_of(
    distribution: ScipyDistribution, free: Mapping[str, Range], start: Any
) -> dict[str, float] | None:
    """Of the fitted parameters. A value for a fixed one is allowed, and of no use."""
    if start is None:
        return None
    only_free = not isinstance(start, Mapping) and np.size(start) == len(free)
    given = _by_name(
        distribution, "start", [*free] if only_free else [*distribution.domains], start
    )
    return {
        name: check_real(f"The start of {name}", given.get(name), at_least=low, at_most=high)
        for name, (low, high) in free.items()
    }


def _by_name(
    distribution: ScipyDistribution, argument: str, names: list[str], given: Any
) -> Mapping[str, Any]:
    if given is None:
        return {}
    if isinstance(given, Sequence | np.ndarray) and len(given) <= len(names):
        return dict(zip(names, given, strict=False))
    if isinstance(given, Mapping) and set(given) <= set(names):
        return given
    raise InputError(
        f"The parameters of {distribution.name} are {', '.join(names)}. Give {argument} as a dict "
        f"with these names, or as a list in this order; got {given!r}."
    )


def _range(distribution: ScipyDistribution, name: str, given: Any) -> Range:
    """The part of the given range in which the distribution exists."""
    least, most = distribution.domains[name]
    try:
        low, high = map(float, given)
    except (TypeError, ValueError):
        low = high = math.nan
    low, high = max(low, least), min(high, most)
    if not -math.inf < low <= high < math.inf:
        start = max(least, min(0, most - _EXAMPLE_WIDTH))
        example = f"{{{name!r}: ({start:g}, {min(most, start + _EXAMPLE_WIDTH):g})}}"
        raise InputError(
            f"The parameter {name} of {distribution.name} needs finite bounds (low, high) within "
            f"{least:g} to {most:g}, such as {example}; got {given!r}."
        )
    return low, high


def _check_real_values_serve(distribution: ScipyDistribution, ranges: Mapping[str, Range]) -> None:
    free = [name for name, (low, high) in ranges.items() if low < high]
    shares = stats.qmc.Halton(len(ranges), seed=0).random(_TRIALS).T if ranges else []
    trials = {
        name: low + (high - low) * share
        for (name, (low, high)), share in zip(ranges.items(), shares, strict=True)
    }

    def accepted(rounded: Sequence[str]) -> bool:
        tried = trials | {name: np.ceil(trials[name]) for name in rounded}
        return not np.isnan(distribution.least_value(tried)).all()

    whole = ["loc"] if distribution.is_discrete and "loc" in free else []
    if not accepted([]):
        # Those that could not stay real while the others were whole.
        wide = [name for name in free if ranges[name][1] > 1]
        whole += [name for name in wide if not accepted([each for each in wide if each != name])]
        if not (whole and accepted(wide)):
            raise InputError(
                f"{distribution.name} accepts no parameters within {dict(ranges)}. Change the "
                f"bounds."
            )
    if whole:
        example = ", ".join(
            f"{name!r}: ({ranges[name][1]:g}, {ranges[name][1]:g})" for name in whole
        )
        raise InputError(
            f"{distribution.name} takes only whole numbers for {' and '.join(whole)}, and "
            f"parameters are fitted as real numbers. Fix each by equal bounds, as in {{{example}}}."
        )
    if distribution.is_discrete and not float(ranges.get("loc", (0, 0))[0]).is_integer():
        raise InputError(
            f"The loc of {distribution.name} must be a whole number; got {ranges['loc'][0]}."
        )
