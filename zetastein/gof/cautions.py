"""Where a p-value needs a word of warning. docs/calibration.md has the measurements."""

import numpy as np
from scipy import special

from zetastein._text import plural
from zetastein.resampling.scorer import Scorer
from zetastein.statistics.fits import Fits
from zetastein.statistics.stein import Stein

# The exact binomial level. Fitting s narrows the count's spread, so false alarms are rarer still.
_PLAINLY_INCOMPATIBLE = 1e-3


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
