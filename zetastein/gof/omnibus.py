"""The test to reach for: several statistics with one p-value."""

from collections.abc import Sequence

import numpy as np

from zetastein._typing import Array, Seed
from zetastein.estimators.base import Estimator
from zetastein.gof.base import GoodnessOfFitTest, check_test
from zetastein.gof.ben import BENTest
from zetastein.gof.curvature import CurvatureTest
from zetastein.gof.early_end import EarlyEndTest
from zetastein.gof.heavy_head import HeavyHeadTest
from zetastein.gof.min_p import MinPTest
from zetastein.gof.stein import SteinZetaTest
from zetastein.resampling.base import Resampler

# Each part with its share of the level. docs/power.md shows what each one adds.
_PARTS = (
    (SteinZetaTest(beta=0.0, gamma=2.0), 0.5),
    (EarlyEndTest(), 1.0),
    (CurvatureTest("down"), 0.5),
    (HeavyHeadTest(), 0.5),
    (BENTest(), 0.5),
)


class OmnibusZetaTest(MinPTest):
    """A min-p combination of tests on shared resamples, which covers each one's blind spots.

    Parameters
    ----------
    tests : list of tests, optional
        The parts, weighted equally. Those with no estimator take this test's; their resamplers,
        levels and seeds play no part. The default is the Stein test with β = 0 and γ = 2,
        `EarlyEndTest` with twice the weight, `CurvatureTest("down")`, `HeavyHeadTest` and
        `BENTest`.
    estimator, resampler, significance, random_state
        As for `GoodnessOfFitTest`.

    Attributes
    ----------
    tests_ : list
        The fitted parts, each with the p-value that it has alone.
    adjusted_pvalues_ : ndarray
        The parts' p-values allowing for their number. The least is `pvalue_`.

    Examples
    --------
    >>> import zetastein as zs
    >>> x = zs.Zeta(1.5, xmax=100).rvs(500, random_state=0)
    >>> zs.OmnibusZetaTest(random_state=0).fit(x).summary().conclusion
    'A Zeta law is rejected at the 5% level: the tail ends too early...'
    """

    _breaks_ties = True

    def __init__(
        self,
        tests: Sequence[GoodnessOfFitTest] | None = None,
        *,
        estimator: Estimator | None = None,
        resampler: Resampler | None = None,
        significance: float = 0.05,
        random_state: Seed = None,
    ) -> None:
        self._store(estimator, resampler, significance, random_state)
        self.tests = tests

    def _make_parts(self) -> list[GoodnessOfFitTest]:
        if self.tests is None:
            return [self._inherit(test) for test, _ in _PARTS]
        if not isinstance(self.tests, Sequence) or not self.tests:
            raise ValueError(
                f"tests must be a list such as [SteinZetaTest(), KSTest()]; got {self.tests!r}."
            )
        return [self._inherit(check_test("Each of tests", test)) for test in self.tests]

    def _weights(self) -> Array | float:
        return np.array([weight for _, weight in _PARTS]) if self.tests is None else 1.0

    def _title(self) -> str:
        return "Omnibus test"

    def _report(self, parts: list[GoodnessOfFitTest], adjusted: Array) -> None:
        self.tests_, self.adjusted_pvalues_ = parts, adjusted
        self._record["parts"] = [
            self._describe(part, pvalue, part._record["title"])
            for part, pvalue in zip(parts, adjusted, strict=True)
        ]
