"""The part that the omnibus test gains when the exponent is fixed."""

from zetastein.families.core.distributions import FittedBatch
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
    best = family_of("zeta").fit(fits.batch, fits.distributions.lower, fits.distributions.upper)[0]
    larger = best.distributions.parameters["s"][0] > fits.distributions.parameters["s"][0]
    return finding("exponent", side="larger" if larger else "smaller")
