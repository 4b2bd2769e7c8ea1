"""Maximum likelihood for s and the cutoff z, given the shift.

The likelihood is concave in (s, -log z), and Newton's method finds its one peak.
"""

from dataclasses import replace

import numpy as np

from zetastein._typing import Array
from zetastein.families.core.distributions import FittedBatch
from zetastein.families.lerch.distributions import LerchDistributions
from zetastein.families.lerch.exponent_fit import better_of, fit_power_law, mean_log_likelihood
from zetastein.families.lerch.scores import bin_scores
from zetastein.families.lerch.series import LEAST_EXPONENT, LEAST_RATE
from zetastein.numerics import far, floats
from zetastein.sample.table import Batch

_MOST_STEPS = 200
# Each row has a summation rule of a few hundred points, and so many stay in the processor's cache.
_ROWS_AT_ONCE = 1024
# A start whose cutoff takes about this much from the whole sample's log-likelihood.
_FAINT_CUTOFF = 0.3
# A fit at a shift within this of log(xmin + v) is a better start than any other.
_NEARBY = 0.1
# A step that fails is cut by this factor, and a row is given up at the least share of its step.
_DAMPING, _LEAST_DAMPING = 4, 1e-6
# One step may take the rate to a tenth, which keeps it positive, or to a thousand times itself.
_RATE_STEP = (-0.9, 1e3)
# A cutoff is sought only while 1 / mean, its likely rate, is far above the least that we allow.
_LARGEST_MEAN = 1e-10 / LEAST_RATE
# Two means that agree to this share differ only by rounding.
_EQUAL_MEANS = 1e-12
# A bin takes sums of its own, so more than this many of them shrink a batch.
_BINS_A_ROW = 8
# The rounding error of a log-likelihood, relative to its size. No step need gain less.
_NOISE = 1e-13
# The same for the gain that a gradient promises, which is its square.
_LEAST_GAIN = 1e-19
# A log-likelihood this near the best of any distribution has nothing left to gain.
_MET = 1e-6
# Where the loss shows no change, a step must cut the promised gain to this share.
_PROGRESS = 0.9
# A determinant below this share of its first term is rounding error.
_SINGULAR = 1e-14


def fit_cutoff(
    batch: Batch,
    lower: Array,
    upper: Array,
    shift: Array | None = None,
    near: LerchDistributions | None = None,
) -> LerchDistributions:
    """The best s and z for a fixed shift. `near` are such fits at other shifts."""
    distributions = fit_power_law(batch, lower, upper, shift, near)
    mean_offset = batch.mean(batch.values - batch.spread(lower))
    inside = (mean_offset < _LARGEST_MEAN) & (distributions.s > LEAST_EXPONENT)
    step = _ROWS_AT_ONCE
    # Exact values show beforehand whether a cutoff gains. Bins show it only afterwards.
    is_sure = batch.bins is None
    if is_sure:
        # z = 1 is best unless the power law's own mean exceeds the sample's.
        inside &= _power_law_mean(distributions) > (mean_offset + lower + distributions.shift) * (
            1 + _EQUAL_MEANS
        )
    else:
        step = max(_BINS_A_ROW * step // batch.cells.starts.size, 1)
    candidates = np.flatnonzero(inside)
    # Rows of like shifts take as many steps, on rules of like length.
    candidates = candidates[np.argsort(distributions.shift[candidates], kind="stable")]
    for first in range(0, candidates.size, step):
        rows = np.sort(candidates[first : first + step])
        part, power_law = batch.take(rows), distributions.take(rows)
        climbed = _climb(
            FittedBatch(part, power_law),
            mean_offset[rows],
            None if near is None else near.take(rows),
        )
        distributions = distributions.put(
            rows, climbed if is_sure else better_of(part, climbed, power_law)
        )
    return distributions


def exponent_variance(fits: FittedBatch[LerchDistributions]) -> Array:
    """That of each row's s, fitted to bins beside z at a fixed shift."""
    (ss, sr), (_, rr) = _bin_derivatives(fits)[2]
    explained = sr**2 / np.maximum(rr, floats.TINY)
    return 1 / (fits.batch.n * np.maximum(ss - explained, _SINGULAR * ss + floats.TINY))


def _power_law_mean(distributions: LerchDistributions) -> Array:
    """E (X + shift), which is infinite for s ≤ 2 without an upper end."""
    mean = np.full(len(distributions), np.inf)
    rows = distributions.all_rows if distributions.bounded else np.flatnonzero(distributions.s > 2)
    if rows.size:
        mean[rows] = (distributions.lower + distributions.shift)[rows] * distributions.take(
            rows
        ).mean_powers(np.ones(1))[:, 0]
    return mean


def _climb(
    start: FittedBatch, mean_offset: Array, near: LerchDistributions | None
) -> LerchDistributions:
    """Damped Newton steps from `near`, or the best of it, a z near 1, and a geometric distribution.

    A `point` is (2, rows): s and the rate. A `state` is (4, rows), as `_newton_step` gives it. A
    step is taken only if it gains, and the likelihood is concave, so the steps lead to its one
    peak.
    """
    batch, power_law, n = start.batch, start.distributions, start.batch.n
    mean_log = batch.mean(
        far.log_ratio(batch.values, batch.spread(power_law.lower), batch.spread(power_law.shift))
    )

    def survey(point: Array, rows: Array) -> Array:
        distributions = replace(power_law.take(rows), s=point[0], rate=point[1])
        if batch.bins is None:
            return _newton_step(
                distributions, *_derivatives(distributions, mean_log[rows], mean_offset[rows])
            )
        return _newton_step(
            distributions, *_bin_derivatives(FittedBatch(batch.take(rows), distributions))
        )

    rows = cold = power_law.all_rows
    starts = [
        np.array([power_law.s, np.maximum(_FAINT_CUTOFF / (n * mean_offset), LEAST_RATE)]),
        np.array([np.zeros(rows.size), np.log1p(1 / mean_offset)]),
    ]
    if near is None:
        point = starts.pop(0)
    else:
        point = np.where(near.rate > 0, [near.s, near.rate], starts[0])
        moved = np.log((power_law.lower + power_law.shift) / (near.lower + near.shift))
        cold = np.flatnonzero((np.abs(moved) > _NEARBY) | (near.rate == 0))
    state = survey(point, rows)
    for other in starts if cold.size else ():
        reached = survey(other[:, cold], cold)
        wins = reached[0] < state[0, cold]
        point[:, cold[wins]], state[:, cold[wins]] = other[:, cold[wins]], reached[:, wins]
    # A sample in two bins is met exactly only in a limit, which is not worth crawling to.
    floor = np.full(rows.size, -np.inf)
    if batch.bins is not None:
        entropy = -batch.mean(np.log(start.shares))
        floor = np.where(batch.lengths <= 2, entropy + _MET / n, floor)
    damping = np.ones(rows.size)
    for _ in range(_MOST_STEPS):
        loss, gain = state[:2]
        rows = np.flatnonzero(
            (gain * damping > _NOISE / n + _LEAST_GAIN)
            & (damping > _LEAST_DAMPING)
            & (loss > floor)
        )
        if not rows.size:
            break
        trial = point[:, rows] + damping[rows] * state[2:, rows]
        trial = np.maximum(trial, [[LEAST_EXPONENT], [LEAST_RATE]])
        reached = survey(trial, rows)
        # Near the peak the loss has no digits left to show progress, but the gradient has.
        noise = _NOISE * (1 + np.abs(loss[rows]))
        accepted = (reached[0] < loss[rows] - noise) | (
            (reached[0] < loss[rows] + noise) & (reached[1] < _PROGRESS * gain[rows])
        )
        moved = rows[accepted]
        point[:, moved], state[:, moved] = trial[:, accepted], reached[:, accepted]
        damping[rows] = np.where(
            accepted, np.minimum(1, _DAMPING * damping[rows]), damping[rows] / _DAMPING
        )
    return replace(power_law, s=point[0], rate=point[1])


def _derivatives(
    distributions: LerchDistributions, mean_log: Array, mean_offset: Array
) -> tuple[Array, Array, Array]:
    """Minus the mean log-likelihood, the score and the information, from sufficient statistics."""
    s, rate = distributions.s, distributions.rate
    rule = distributions.series()
    total = rule.masses.sum(axis=1)
    probabilities = rule.masses / total[:, None]
    # The second feature is scaled by the rate, so its step is relative.
    features = np.array([rule.logs, rate[:, None] * rule.offsets])
    observed = np.array(
        [
            mean_log - far.log_ratio(distributions.mode, distributions.lower, distributions.shift),
            rate * (mean_offset - (distributions.mode - distributions.lower)),
        ]
    )
    expected = np.einsum("frj,rj->fr", features, probabilities)
    features -= expected[:, :, None]
    information = np.einsum("frj,grj->fgr", features * probabilities, features)
    return s * observed[0] + observed[1] + np.log(total), expected - observed, information


def _bin_derivatives(fits: FittedBatch) -> tuple[Array, Array, Array]:
    every = fits.with_empty_bins()
    batch, scores = every.batch, bin_scores(every)[:2]
    centred = [score - batch.spread(batch.sum(every.pmf * score)) for score in scores]
    information = [[batch.sum(every.pmf * one * other) for one in centred] for other in centred]
    score = [-batch.mean(each) for each in centred]
    return -mean_log_likelihood(every), np.array(score), np.array(information)


def _newton_step(
    distributions: LerchDistributions, loss: Array, score: Array, information: Array
) -> Array:
    """Rows: the loss, the gain that a step promises, and the step."""
    s, rate, (pull_s, pull_rate), ((ss, sr), (_, rr)) = (
        distributions.s,
        distributions.rate,
        score,
        information,
    )
    determinant = np.maximum(ss * rr - sr**2, _SINGULAR * ss * rr)
    with np.errstate(all="ignore"):
        # Where a step would leave the parameter space, stop short and let the other adjust.
        step_rate = np.clip((ss * pull_rate - sr * pull_s) / determinant, *_RATE_STEP)
        step_s = (pull_s - sr * step_rate) / ss
        blocked = s + step_s < LEAST_EXPONENT
        step_s = np.where(blocked, LEAST_EXPONENT - s, step_s)
        step_rate = np.where(
            blocked, np.clip((pull_rate - sr * step_s) / rr, *_RATE_STEP), step_rate
        )
        gain = np.nan_to_num(pull_s * step_s + pull_rate * step_rate)
    return np.array([loss, gain, step_s, rate * step_rate])
