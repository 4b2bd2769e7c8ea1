"""The base class of resamplers, and the parametric bootstrap in its two forms."""

import copy
from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from functools import partial
from typing import Any, NamedTuple, Self

import numpy as np
from numpy.typing import ArrayLike

from zetastein._typing import Array, Seed
from zetastein.base import StoredEstimator
from zetastein.exceptions import InputError
from zetastein.families.core.distributions import Distributions
from zetastein.families.core.frozen import FrozenDistribution
from zetastein.families.core.samplers import Padded, tally
from zetastein.families.registry import distribution_of
from zetastein.memory import check_memory
from zetastein.numerics import far
from zetastein.parallel import replicate
from zetastein.progress import Progress
from zetastein.resampling.null_model import TailDraw
from zetastein.resampling.pvalues import Null
from zetastein.sample.checks import check_instance, check_whole, seed_sequence


class ResamplerTags(NamedTuple):
    """What tests and studies may know of a resampler's method."""

    # The most that it draws: 0 for a limit distribution.
    n_resamples: int
    # A user's own way to draw. None draws whole batches of tables at once.
    draw_tail: TailDraw | None = None
    # It stops once the verdict is settled.
    sequential: bool = False


class Resampler(StoredEstimator):
    """Says how unusual a statistic is, by recomputing it on samples from the fitted distribution.

    To add a resampler, subclass this and write `resample`.

    Parameters
    ----------
    n_resamples : int, default=9999
    n_jobs : int, optional
        joblib workers; -1 is all cores. The result does not depend on it, and short jobs start
        none.
    random_state : int, Generator, RandomState or SeedSequence, optional
    progress : bool or "auto", default="auto"
        "auto" shows a bar after one second, on a terminal or in a notebook.

    Attributes
    ----------
    n_resamples, n_jobs, random_state, progress
        As given. A resampler is never fitted: the test holds the result.

    Notes
    -----
    With B resamples the p-value is (1 + #{T* ≥ T}) / (B + 1), where statistics within a relative
    1e-6 count as equal.

    References
    ----------
    Davison and Hinkley (1997), Bootstrap Methods and their Application, chapter 4.

    Examples
    --------
    >>> import zetastein as zs
    >>> class ByInversion(zs.Resampler):
    ...     def resample(self, distribution, n, rng):
    ...         return distribution.ppf(rng.random(n))
    >>> test = zs.KSTest(resampler=ByInversion(n_resamples=19, random_state=0))
    >>> test.fit(range(1, 51)).pvalue_
    0.05
    """

    # Defaults for a subclass whose __init__ has only its own arguments.
    n_resamples: int = 9999
    n_jobs: int | None = None
    random_state: Seed = None
    progress: Progress = "auto"

    def __init__(
        self,
        n_resamples: int = 9999,
        n_jobs: int | None = None,
        random_state: Seed = None,
        progress: Progress = "auto",
    ) -> None:
        self.n_resamples = n_resamples
        self.n_jobs = n_jobs
        self.random_state = random_state
        self.progress = progress

    def resample(
        self, distribution: FrozenDistribution, n: int, rng: np.random.Generator
    ) -> ArrayLike:
        """One sample from the fitted distribution: the method that a new resampler writes.

        Under a searched xmin this is the tail alone, and the part below the threshold is added for
        you. For grouped data the values are then counted in their classes.

        Parameters
        ----------
        distribution : Zeta, Lerch, or a distribution with their methods
        n : int
        rng : numpy.random.Generator
            The source of all randomness.

        Returns
        -------
        array_like
            n whole numbers in the support.
        """
        raise NotImplementedError(
            f"{type(self).__name__} must define resample(distribution, n, rng)."
        )

    # For tests and studies.

    def with_settings(self, **settings: Any) -> Self:
        """A copy with another seed, size or number of workers, even if `__init__` takes none."""
        changed = copy.copy(self)
        for name, value in settings.items():
            setattr(changed, name, value)
        return changed

    def resampler_tags(self) -> ResamplerTags:
        """What others may know of the method. It checks the resampler's parameters."""
        return ResamplerTags(check_whole("n_resamples", self.n_resamples), _DrawSingly(self))

    def simulate_null(
        self,
        scorer: Any,
        observed: Array,
        model: Any,
        looks: Sequence[int] = (),
        is_enough: Callable[[Array], bool] | None = None,
    ) -> Array:
        """The observed statistics above the resamples': a column for each that `scorer` gives.

        `model` draws the resamples, as a `NullModel` does. It stops after the first of `looks`
        resamples at which that matrix `is_enough`.
        """
        tags = self.resampler_tags()
        check_memory(0, numbers=tags.n_resamples * observed.size)
        drawn = replicate(
            replace(model, draw_tail=tags.draw_tail),
            partial(scorer, lower=model.distributions.lower),
            tags.n_resamples,
            seed_sequence(self.random_state),
            slow=scorer.slow,
            n_jobs=self.n_jobs,
            progress=self.progress,
            looks=looks,
            enough=is_enough and (lambda drawn: is_enough(np.vstack([observed, drawn]))),
        )
        return np.vstack([observed, drawn])

    def limit_distribution(
        self, statistic: Any, distributions: Distributions, design_effect: float = 1.0
    ) -> Null:
        """The null distribution under one fit, for a resampler that draws nothing."""
        raise NotImplementedError(f"{type(self).__name__} has no limit distribution.")


def check_resampler(resampler: object) -> Resampler:
    return check_instance("resampler", resampler, Resampler, "ParametricBootstrap()")


@dataclass(frozen=True)
class _DrawSingly:
    resampler: Resampler

    def __call__(
        self, distributions: Distributions, rows: Array, sizes: Array, rng: np.random.Generator
    ) -> list[Padded]:
        tables, resample = [], self.resampler.resample
        for row, size in zip(rows, sizes, strict=True):
            distribution = distribution_of(distributions, row)
            draws = np.asarray(
                resample(distribution, int(size), rng) if size else [], float
            ).ravel()
            lower, upper = distribution.support()
            valid = (draws == np.floor(draws)) & (lower <= draws) & (draws <= float(upper))
            if (size and draws.size < min(size, 2)) or not (valid & np.isfinite(draws)).all():
                raise InputError(
                    f"{type(self.resampler).__name__}.resample must return n finite whole numbers "
                    f"in the support of {distribution!r}; got {draws}."
                )
            tables.append(np.unique(far.from_float(draws), return_counts=True))
        lengths = np.array([values.size for values, _ in tables])
        values, counts = tally(np.concatenate([values for values, _ in tables]), lengths)
        counts[counts > 0] = np.concatenate([counts for _, counts in tables])
        return [(values, counts)]


class ParametricBootstrap(Resampler):
    """Draw samples from the fitted distribution, refit each, and recompute the statistic.

    Parameters
    ----------
    n_resamples, n_jobs, random_state, progress
        As for `Resampler`.

    Attributes
    ----------
    n_resamples, n_jobs, random_state, progress
        As given.

    Notes
    -----
    The p-value is (1 + #{T* ≥ T}) / (n_resamples + 1). A searched xmin or xmax is searched again
    in every resample, and the part below a searched xmin is drawn from the observed values there.
    Drawing each resample as a frequency table, at a cost that follows its distinct values, is ours.

    References
    ----------
    Ebner and Hlubinka (2025), A goodness-of-fit test for the Zeta distribution with unknown
    parameter.

    Clauset, Shalizi and Newman (2009), Power-law distributions in empirical data.

    Examples
    --------
    >>> import zetastein as zs
    >>> resampler = zs.ParametricBootstrap(n_resamples=999, random_state=0)
    >>> zs.KSTest(resampler=resampler).fit(range(1, 51)).pvalue_
    0.001
    """

    def resample(self, distribution: FrozenDistribution, n: int, rng: np.random.Generator) -> Array:
        return distribution.rvs(n, rng)

    def resampler_tags(self) -> ResamplerTags:
        singly = super().resampler_tags()
        overridden = type(self).resample is not ParametricBootstrap.resample
        return singly if overridden else singly._replace(draw_tail=None)


class SequentialBootstrap(ParametricBootstrap):
    """As `ParametricBootstrap`, but it stops once more resamples could hardly change the verdict.

    The p-value is then rougher, and belongs to the level that was asked for. To report a precise
    one, use `ParametricBootstrap`.

    Parameters
    ----------
    n_resamples : int, default=9999
        The most that it draws.
    n_jobs, random_state, progress
        As for `Resampler`.

    Attributes
    ----------
    n_resamples, n_jobs, random_state, progress
        As given. The test's summary says how many resamples were drawn.

    Notes
    -----
    It draws the resamples that `ParametricBootstrap` draws from the same seed, and looks after 99,
    199, 299, 499, … of them. It stops when a Clopper–Pearson bound on the full run's p-value lies
    on one side of the level. The looks share a risk of 1 in 1,000 of another verdict than the full
    run's. A min-p test bounds each part's p-value, and ranks the bounds. The rule is ours.

    The default omnibus test first tries a bound, if its support is not searched and the
    observations are independent. In k bins that are fixed by n and xmin, let t be the least
    Σ c log(c / (n P)) over the family. Then p ≤ (e t / (k - 1))^(k-1) e^-t. A bound below 1e-9 is
    the p-value, and only the few resamples that show the parts are drawn.

    References
    ----------
    Gandy (2009), Sequential implementation of Monte Carlo tests with uniformly bounded resampling
    risk, which has the same aim.

    Agrawal (2020), Finite-sample concentration of the multinomial in relative entropy.

    Examples
    --------
    >>> import zetastein as zs
    >>> test = zs.KSTest(resampler=zs.SequentialBootstrap(random_state=0)).fit(range(1, 51))
    >>> test.reject_, test.summary().n_resamples
    (True, 199)
    """

    def resampler_tags(self) -> ResamplerTags:
        return super().resampler_tags()._replace(sequential=True)
