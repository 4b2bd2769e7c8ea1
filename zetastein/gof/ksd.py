"""The kernel Stein discrepancy test."""

from dataclasses import dataclass

import numpy as np

from zetastein._typing import Array, Seed
from zetastein.estimators.estimator import Estimator
from zetastein.families.core.distributions import LARGEST_LOG_RATIO, FittedBatch
from zetastein.gof.base import GoodnessOfFitTest
from zetastein.gof.discrepancy import far_from_fit
from zetastein.gof.statistic import Statistic
from zetastein.numerics import far, floats
from zetastein.resampling.bootstrap import Resampler
from zetastein.sample.checks import check_real

# A pair whose term is below e^-36, the precision of a float, is left out.
_NEGLIGIBLE = 36


class KSDTest(GoodnessOfFitTest):
    """The kernel Stein discrepancy of Yang and others, with a Gaussian kernel.

    Parameters
    ----------
    bandwidth : float, default=1.0
        The kernel's standard deviation. The cost grows in proportion to it.
    estimator, resampler, significance, random_state
        As for `GoodnessOfFitTest`.

    Attributes
    ----------
    statistic_, pvalue_ : float
        The other attributes are those of `GoodnessOfFitTest`.

    Notes
    -----
    The statistic is the mean over all pairs of κ(x, y) = r_x r_y k(x, y) - r_x k(x, y - 1) - r_y
    k(x - 1, y) + k(x - 1, y - 1), where r_x = p(x + 1) / p(x). As in Ebner and Hlubinka, the
    support wraps round at the largest observation, which then dominates. It may be negative. Other
    supports and families are ours.

    References
    ----------
    Yang, Liu, Rao and Neville (2018), Goodness-of-fit testing for discrete distributions via Stein
    discrepancy.

    Ebner and Hlubinka (2025), A goodness-of-fit test for the Zeta distribution with unknown
    parameter.

    Examples
    --------
    >>> import zetastein as zs
    >>> round(zs.KSDTest().statistic([1, 2, 3, 7], sample_weight=[3, 2, 1, 1]), 4)
    -5.9367
    """

    def __init__(
        self,
        bandwidth: float = 1.0,
        *,
        estimator: Estimator | None = None,
        resampler: Resampler | None = None,
        significance: float = 0.05,
        random_state: Seed = None,
    ) -> None:
        self._store(estimator, resampler, significance, random_state)
        self.bandwidth = bandwidth

    def _statistic(self) -> Statistic:
        bandwidth = check_real("bandwidth", self.bandwidth, above=0)
        return Statistic(
            f"Kernel Stein discrepancy test (bandwidth = {bandwidth:g})",
            KernelSteinDiscrepancy(bandwidth),
            far_from_fit,
            grows_with_largest=True,
            focus="largest",
            is_distance=False,
        )


@dataclass(frozen=True)
class KernelSteinDiscrepancy:
    """The U-statistic of κ over all pairs, on the support wrapped round at the largest value."""

    bandwidth: float

    def __call__(self, fits: FittedBatch) -> Array:
        batch, distributions = fits.batch, fits.distributions
        x = batch.values if batch.exact is None else batch.exact
        on_xmin = fits.offsets[batch.first] == 0
        previous = x - 1
        previous[batch.first[on_xmin]] = x[batch.last[on_xmin]]
        log_ratios = -distributions.log_step(batch.values, batch.row)
        largest_inner = np.clip(log_ratios.max(), 0, LARGEST_LOG_RATIO)
        log_ratios[batch.last] = distributions.log_odds(
            distributions.lower, batch.values[batch.last], distributions.all_rows
        )
        r = np.exp(np.minimum(log_ratios, LARGEST_LOG_RATIO))

        def kernel(gap: Array) -> Array:
            # The floor of `decay` is nothing even beside r².
            return floats.decay(0.5 * np.minimum(np.abs(gap) / self.bandwidth, far.FAR) ** 2)

        def kappa(i: Array | slice, j: Array | slice) -> Array:
            with_value = r[j] * kernel(x[i] - x[j]) - kernel(x[i] - previous[j])
            with_previous = r[j] * kernel(previous[i] - x[j]) - kernel(previous[i] - previous[j])
            return r[i] * with_value - with_previous

        shares, every = fits.shares, slice(None)
        total = (batch.counts - 1) / batch.spread(batch.n) * kappa(every, every)
        # The two wrapped entries pair with all others, since r at the largest value is huge.
        inner = np.ones(x.size, dtype=bool)
        for partner, present in ((batch.last, True), (batch.first, on_xmin)):
            weight = batch.spread(shares[partner] * present)
            inner[partner[np.broadcast_to(present, partner.shape)]] = False
            total += 2 * inner * weight * kappa(every, batch.spread(partner))

        # Other pairs count only within the kernel's band; there both step down by 1.
        band = self.bandwidth * np.sqrt(2 * (_NEGLIGIBLE + 2 * largest_inner)) + 1
        i, lag = np.flatnonzero(inner), 1
        while i.size:
            j = i + lag
            gap = x[j] - x[i]
            near = inner[j] & (gap <= band)
            i, j, gap = i[near], j[near], gap[near]
            pair = (r[i] * r[j] + 1) * kernel(gap) - r[i] * kernel(gap - 1) - r[j] * kernel(gap + 1)
            total[i] += 2 * shares[j] * pair
            lag += 1
        return batch.sum(shares * total) * (batch.n / (batch.n - 1))
