"""The part that the omnibus test gains when the exponent is stated."""

from zetastein.families.core.laws import FittedBatch
from zetastein.families.registry import family_of
from zetastein.gof.base import GoodnessOfFitTest
from zetastein.gof.statistic import Statistic
from zetastein.wording.findings import Finding, finding


class LikelihoodRatioTest(GoodnessOfFitTest):
    """2 (ℓ(ŝ) - ℓ(s)) for the s of a `FixedExponent`. It sees a wrong exponent, and no shape."""

    def _statistic(self) -> Statistic:
        return Statistic(
            "Likelihood-ratio test of the exponent",
            family_of("zeta").likelihood_ratio,
            _other_exponent,
            needs_exact_values=False,
            focus="exponent",
        )


def _other_exponent(fits: FittedBatch) -> Finding:
    best = family_of("zeta").fit(fits.batch, fits.laws.lower, fits.laws.upper)[0]
    larger = best.laws.parameters["s"][0] > fits.laws.parameters["s"][0]
    return finding("exponent", side="larger" if larger else "smaller")
