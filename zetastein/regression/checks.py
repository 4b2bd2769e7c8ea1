"""The three statistics that check a Zeta regression, for many resamples at once."""

from dataclasses import dataclass
from typing import ClassVar, NamedTuple

import numpy as np
from scipy import stats

from zetastein._typing import Array
from zetastein.families.lerch.distributions import LerchDistributions
from zetastein.gof.stein import amplitudes, process_sums
from zetastein.gof.stein_weights import PowerWeight
from zetastein.numerics import far, floats
from zetastein.regression.zeta import ZetaMoments
from zetastein.resampling.null_model import TailDraw
from zetastein.sample.table import Batch

# The Stein statistic's weight is that of `SteinZetaTest()`. Its integrand is followed to this far
# below the y of a typical count, where it has fallen to e^-16.
_WEIGHT, _DEPTH = PowerWeight(1.0), 4
# So many cosines of a covariate's rank can follow a bend or a step.
_COSINES = 4
# A cosine that keeps less than this share beside the covariates and the others adds nothing.
_ROUNDING = 1e-8
# Each resample starts from the sample's fit. Scoring stops at a step this small, and limits longer
# ones.
_MOST_STEPS, _TOLERANCE, _LONGEST_STEP = 30, 1e-4, 1.0
# It keeps the information of a resample invertible where a group lies wholly on xmin.
_RIDGE = 1e-9


class Responses(NamedTuple):
    """Counts (resamples, rows), in the stored form of `far`."""

    y: Array

    def take(self, resamples: Array) -> "Responses":
        return Responses(self.y[resamples])


@dataclass(frozen=True, eq=False)
class FittedRows:
    """Draws every row's count again from its own fitted distribution, as a `NullModel` draws
    tables."""

    distributions: LerchDistributions
    draw_tail: TailDraw | None = None

    @property
    def width(self) -> float:
        return len(self.distributions)

    def draw_batch(self, size: int, rng: np.random.Generator) -> Responses:
        fitted = self.distributions
        if self.draw_tail is None:
            draws = fitted.draw_between(
                fitted.lower, fitted.upper, fitted.all_rows.repeat(size), rng
            )
            return Responses(draws.reshape(-1, size).T)
        # A user's resampler gives a table of each row's draws, whose order is then restored.
        ((values, counts),) = self.draw_tail(
            fitted, fitted.all_rows, np.full(len(fitted), size), rng
        )
        return Responses(
            rng.permuted(values.ravel().repeat(counts.ravel()).reshape(-1, size), axis=1).T
        )


@dataclass(frozen=True, eq=False)
class RegressionScorer:
    """Refits counts on fixed covariates, and gives the columns Stein, spread and predictor.

    `start` has the sample's standardised coefficients, and `probes` the functions (rows, k) of each
    covariate along which the predictor may be wrong. With none, there is no third column.
    """

    moments: ZetaMoments
    matrix: Array
    penalty: Array
    start: Array
    probes: dict[str, Array]
    typical_offset: float

    slow: ClassVar[bool] = True

    def __call__(self, responses: Responses, lower: Array | None = None) -> Array:
        y = np.ascontiguousarray(responses.y)
        logs = far.log_ratio(y, np.array(float(self.moments.xmin)))
        eta = self._refit(logs)
        scores, fisher = self._scores(eta, logs)
        columns = [self._stein(y, eta), np.abs(np.log(_dispersion(scores, fisher)))]
        if self.probes:
            columns.append(self._along_probes(scores, fisher).max(axis=0))
        return np.column_stack(columns)

    def worst_covariate(self, y: Array) -> str:
        """That along which one sample's predictor is most plainly wrong."""
        logs = far.log_ratio(y[None], np.array(float(self.moments.xmin)))
        return [*self.probes][self._along_probes(*self._scores(self._refit(logs), logs)).argmax()]

    def _scores(self, eta: Array, logs: Array) -> tuple[Array, Array]:
        terms = self.moments.terms(eta, logs)
        return terms.scores[0], terms.information[0, 0] + terms.scores[0]

    def _refit(self, logs: Array) -> Array:
        """The predictors (resamples, rows), by Fisher's scoring. No BLAS is used, whose rounding
        may depend on the workers."""
        matrix, n = self.matrix, len(self.matrix)
        coefficients, live = np.tile(self.start, (len(logs), 1)), np.arange(len(logs))
        for _ in range(_MOST_STEPS):
            scores, fisher = self._scores(
                np.einsum("bp,ip->bi", coefficients[live], matrix), logs[live]
            )
            slope = np.einsum("bi,ip->bp", scores, matrix) / n - self.penalty * coefficients[live]
            curvature = np.einsum("bip,iq->bpq", fisher[:, :, None] * matrix, matrix) / n
            step = np.linalg.solve(curvature + np.diag(self.penalty + _RIDGE), slope[:, :, None])[
                :, :, 0
            ]
            length = np.abs(step).max(axis=1)
            coefficients[live] += step / np.maximum(length / _LONGEST_STEP, 1)[:, None]
            if not (live := live[length > _TOLERANCE]).size:
                break
        return np.einsum("bp,ip->bi", coefficients, matrix)

    def _stein(self, y: Array, eta: Array) -> Array:
        """T = ∫ Z_n(t)² w(t) dt, with Z_n(t) = Σ h(y_i, t; s_i) / √n."""
        fitted, values = self.moments.distributions(eta.ravel()), y.ravel()
        batch = Batch(values, np.ones(values.size), np.arange(0, values.size + 1, y.shape[1]))
        blocks = range(int(_WEIGHT.blocks_to(-np.log1p(np.array(self.typical_offset)) - _DEPTH)))
        nodes, weights = (
            np.concatenate([*map(each, blocks)]) for each in (_WEIGHT.nodes, _WEIGHT.weights)
        )
        drift, birth = amplitudes(values, fitted, fitted.all_rows, 0.0)
        sums = process_sums(batch, values - self.moments.xmin, drift, birth, nodes)
        return np.einsum("ij,j->i", sums**2, weights) / y.shape[1]

    def _along_probes(self, scores: Array, fisher: Array) -> Array:
        """(covariates, resamples): each sum of squared scores, standardised.

        It is divided by the dispersion, so that a wrong distribution alone does not raise it.
        """
        found = []
        for probes in self.probes.values():
            squares = np.einsum("bi,ik->bk", scores, probes) ** 2
            variances = np.einsum("bi,ik->bk", fisher, probes**2)
            excess = squares.sum(axis=1) / _dispersion(scores, fisher) - variances.sum(axis=1)
            found.append(excess / np.sqrt(2 * (variances**2).sum(axis=1) + floats.TINY))
        return np.array(found)


def _dispersion(scores: Array, fisher: Array) -> Array:
    """The variance of the scores over what the model gives them."""
    return ((scores**2).sum(axis=1) + floats.TINY) / (fisher.sum(axis=1) + floats.TINY)


def probes_of(covariates: dict[str, Array], matrix: Array, fisher: Array) -> dict[str, Array]:
    """For each covariate, cos(π j rank / n) / j less what the predictor could fit by itself.

    As in the Cramér-von Mises statistic, slow waves weigh most. They are made orthogonal with
    Fisher's weights, so that their scores are uncorrelated.
    """
    root, found = np.sqrt(fisher + floats.TINY)[:, None], {}
    for name, values in covariates.items():
        ranks = (stats.rankdata(values) - 0.5) / values.size
        j = np.arange(1, _COSINES + 1)
        cosines = np.cos(np.pi * np.outer(ranks, j)) / j
        left = cosines - matrix @ np.linalg.lstsq(root * matrix, root * cosines, rcond=None)[0]
        _, sizes, directions = np.linalg.svd(root * left, full_matrices=False)
        if (kept := sizes**2 > _ROUNDING * fisher.sum()).any():
            found[name] = left @ directions[kept].T
    return found
