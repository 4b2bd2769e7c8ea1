"""P-values from the limit law, without resampling."""

import numpy as np

from zetastein._typing import Seed
from zetastein.distributions.lerch import Lerch, distribution_of
from zetastein.estimators.mle import MLE
from zetastein.resampling.base import Resampler
from zetastein.resampling.limit_law import SteinLimitLaw
from zetastein.resampling.null_model import NullModel
from zetastein.resampling.scorer import Scorer
from zetastein.statistics.stein import Stein

# Below this expected count at any of the first three values, the measured size is poor.
_LEAST_EXPECTED = 5.0


class AsymptoticNull(Resampler):
    """The Stein test's p-value and critical value from its limit law, `SteinLimitLaw`.

    It serves `SteinZetaTest` with `MLE` for the Zeta family on a fixed support, and warns when
    the sample is too small for the limit. The test's `null_distribution_` is the law itself.

    Examples
    --------
    >>> import zetastein as zs
    >>> test = zs.SteinZetaTest(resampler=zs.AsymptoticNull())
    >>> test.fit([1, 2, 3, 4, 9, 30], sample_weight=[600, 250, 80, 40, 20, 10]).pvalue_ < 1e-10
    True
    """

    def __init__(self) -> None:
        pass

    def _calibrate(self, model: NullModel, scorer: Scorer, fallback_seed: Seed) -> SteinLimitLaw:
        (estimator, stein), *others = scorer.measures
        if others or not isinstance(stein, Stein):
            raise _uncovered("only the single statistic of SteinZetaTest")
        if type(estimator) is not MLE or estimator.family != "zeta":
            raise _uncovered(f"only MLE(family='zeta'), not {estimator!r}")
        if scorer.support.searched:
            raise _uncovered("only a fixed support, not a searched xmin or xmax")
        law = distribution_of(model.sampler.laws, 0)
        return SteinLimitLaw(law.s, **stein.arguments, xmin=law.xmin, xmax=law.xmax)


def small_sample_warning(law: Lerch, n: int) -> list[str]:
    """Why the limit cannot be trusted for this fit, if it cannot."""
    values = np.arange(law.xmin, min(law.xmin + 2, law.support()[1]) + 1)
    expected = n * law.pmf(values)
    if np.isinf(law.s) or expected.min() >= _LEAST_EXPECTED:
        return []
    return [
        f"The limit law is unreliable here: with n = {n:,} and s = {law.s:.3g}, the value "
        f"{values[expected.argmin()]:.0f} is expected only {expected.min():.2g} times, and the "
        "test may be far from its level. Use ParametricBootstrap."
    ]


def _uncovered(scope: str) -> ValueError:
    return ValueError(f"AsymptoticNull covers {scope}. Use ParametricBootstrap instead.")
