"""Where a p-value needs a word of warning. docs/calibration.md has the measurements."""

import numpy as np
from scipy import special

from zetastein._text import plural
from zetastein.estimators.base import Estimator
from zetastein.resampling.scorer import Scorer
from zetastein.statistics.early_end import early_end
from zetastein.statistics.fits import Fits
from zetastein.statistics.ks import ks
from zetastein.statistics.ksd import KernelSteinDiscrepancy
from zetastein.statistics.stein import Stein

# The exact binomial level. Fitting s narrows the count's spread, so false alarms are rarer still.
_PLAINLY_INCOMPATIBLE = 1e-3
# A p-value below this share of the level would stand even if the test were twice too liberal.
_MARGINAL = 0.3
_CROWDED_END = 5


def blind_spot(fits: Fits, scorer: Scorer) -> list[str]:
    """For a test that did not reject: can it have missed a shortage or excess at xmin?"""
    batch, laws = fits.batch, fits.laws
    blind = all(isinstance(s, Stein) and s.gamma == 0 for _, s in scorer.measures)
    if not blind or np.isinf(laws.s[0]):
        return []
    n, xmin = int(batch.n[0]), int(laws.lower[0])
    count = int(batch.counts[0]) if batch.values[0] == xmin else 0
    chance = min(np.exp(laws.logpmf(laws.lower, laws.all_rows)[0]), 1)
    at_most = special.betaincc(count + 1, n - count, chance) if count < n else 1
    at_least = special.betainc(count, n - count + 1, chance) if count else 1
    if 2 * min(at_most, at_least) >= _PLAINLY_INCOMPATIBLE:
        return []
    return [
        f"Blind spot: the sample has {plural(count, 'observation')} at xmin = {xmin} where the "
        f"fit expects {n * chance:,.1f}, which is plainly incompatible, but the Stein statistic "
        "with gamma=0 does not see it. Use OmnibusZetaTest, KSTest or SteinZetaTest(gamma=2)."
    ]


def little_power(scorer: Scorer) -> list[str]:
    """For a test that did not reject."""
    if _is_stein_after_a_search(scorer):
        return [
            "With a searched xmin the Stein test has little power: it looks at the first values "
            "of the tail, which the search has chosen to fit. Use OmnibusZetaTest or KSTest."
        ]
    if scorer.support.searches_upper and all(
        each is early_end or isinstance(each, KernelSteinDiscrepancy) for _, each in scorer.measures
    ):
        return [
            "This test looks at the largest value, so with a searched xmax it has almost no "
            "power. Use OmnibusZetaTest."
        ]
    return []


def doubtful_rejection(fits: Fits, scorer: Scorer, share_of_level: float) -> list[str]:
    """For a test that rejected: does it reject too often in this setting?"""
    support = scorer.support
    if _is_stein_after_a_search(scorer):
        return [
            "With a searched xmin the Stein test rejects too often, because it sees when the "
            "search stops a value short of the true tail. Confirm with KSTest."
        ]
    if share_of_level < _MARGINAL:
        return []
    if support.searches_lower and not all(each is ks for _, each in scorer.measures):
        return [
            "This rejection is marginal: with a searched xmin the test can reject about twice "
            "as often as its level says. Confirm with KSTest."
        ]
    sparse_end = fits.batch.counts[-1] < _CROWDED_END
    if support.searches_upper and sparse_end and not scorer.keeps_largest:
        return [
            "This rejection is marginal: with a searched xmax in a sparse tail the test can "
            "reject about twice as often as its level says. Confirm with OmnibusZetaTest."
        ]
    return []


def resampling_notes(fitted: Estimator, source: Estimator, scorer: Scorer) -> list[str]:
    """Where the resamples are not plain draws from the reported fit."""
    notes = []
    if source is not fitted:
        notes.append(
            f"The resamples are drawn from the maximum-likelihood fit (s = {source.s_:.6g}), "
            "which keeps the level with this estimator."
        )
    if scorer.keeps_largest:
        notes.append("The resamples are conditioned on the largest value, which keeps the level.")
    return notes


def _is_stein_after_a_search(scorer: Scorer) -> bool:
    only_stein = all(isinstance(each, Stein) for _, each in scorer.measures)
    return only_stein and scorer.support.searches_lower
