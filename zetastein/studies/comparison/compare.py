"""Likelihood comparisons of the Zeta distribution with its alternatives."""

from collections.abc import Iterable
from dataclasses import replace
from functools import partial
from itertools import chain, count
from typing import Any

import numpy as np

from zetastein._typing import Array, Seed
from zetastein.estimators.estimator import MLE, Estimator, check_estimator
from zetastein.estimators.fit import Fit, TooFewBinsError
from zetastein.estimators.uncertainty import refit
from zetastein.exceptions import InputError, notices_heard, warn
from zetastein.families.core.distributions import Distributions
from zetastein.families.core.samplers import sampler_like
from zetastein.families.registry import FAMILIES, FamilyKey, check_family, family_of
from zetastein.gof.base import GoodnessOfFitTest
from zetastein.parallel import replicate
from zetastein.progress import watched
from zetastein.resampling.pvalues import SimulatedNull
from zetastein.sample.checks import check_probability
from zetastein.sample.table import Batch
from zetastein.studies.comparison.adequacy import test_each
from zetastein.studies.comparison.result import Comparison, RivalResult
from zetastein.studies.vuong import differences_of, effect_on_gain, rival_of, vuong
from zetastein.wording.notices import notice, placed
from zetastein.wording.numbers import LEAST_PVALUE

# The usual halving on a boundary needs a finite variance, which Zeta lacks for s ≤ 3.
_NESTED = {
    "cutoff": "chi-square(1), not halved for the boundary z = 1",
    "mandelbrot": "chi-square(1)",
    "lerch": "chi-square(2), not reduced for the boundary z = 1",
}
DEFAULT_RIVALS = ("lognormal", "geometric", "poisson", "yule_simon", "weibull", *_NESTED)
_RIVALS = [name for name in FAMILIES if name != "zeta"]
# Between these p-values the error of χ² could turn a verdict, and a bootstrap checks it.
_MARGINAL = (1e-3, 0.1)
_RESAMPLES = 499
# So many counts and values tell any two samples apart, for a seed.
_ENTRIES_IN_A_SEED = 32


def compare(
    X: Any,
    rivals: FamilyKey | Iterable[FamilyKey] = DEFAULT_RIVALS,
    *,
    sample_weight: Any = None,
    estimator: Estimator | None = None,
    significance: float = 0.05,
    test: GoodnessOfFitTest | bool = False,
    random_state: Seed = None,
) -> Comparison:
    """Compare the Zeta distribution with alternatives on the same support, all fitted by maximum
    likelihood.

    A comparison says which of two distributions fits better, not that either fits well: `test` adds
    that.

    Parameters
    ----------
    X, sample_weight
        The sample, as for `fit`.
    rivals : str, Family, or iterable of them
        Families of `MLE`. "cutoff", "mandelbrot" and "lerch" contain the Zeta distribution and get
        the likelihood-ratio test, and the others Vuong's. The default is all but "logseries",
        "negative_binomial" and "generalised_pareto". A `Family` is listed under its name.
    estimator : Estimator, optional
        Sets the support, as in `MLE(xmin="auto")`; None means `MLE()`. Both tests need s to be
        the maximum-likelihood estimate, so that is what is used with any estimator.
    significance : float, default=0.05
        The level of each verdict.
    test : GoodnessOfFitTest or bool, default=False
        Also test the fit of each distribution, with this test and that distribution's `MLE`. True
        means `OmnibusZetaTest()`. A test that names no resampler gets `SequentialBootstrap(999)`.
    random_state : int, Generator, RandomState or SeedSequence, optional
        Seeds those tests.

    Returns
    -------
    Comparison

    Notes
    -----
    With d the differences of the two log-probabilities, Vuong's z is Σ d / (√n sd(d)). Where two
    distributions nearly coincide that is far from normal, so its p-value is never taken below that
    of 2 abs(Σ d) under χ²(1). A nested family's 2 abs(Σ d) is referred to χ²; a p-value from 0.001
    to 0.1 is checked by 499 resamples, and the larger of the two counts. Both guards are ours. For
    `Ordered` or `Clustered` data z² and the gain are divided by the design effect of d.

    References
    ----------
    Vuong (1989), Likelihood ratio tests for model selection and non-nested hypotheses.

    Clauset, Shalizi and Newman (2009), Power-law distributions in empirical data.

    Examples
    --------
    >>> import zetastein as zs
    >>> x = zs.Zeta(2).rvs(2000, random_state=0)
    >>> zs.compare(x)["geometric"].verdict
    'Zeta fits better'
    """
    level = check_probability("significance", significance)
    families = _by_name(
        rivals if isinstance(rivals, Iterable) and not isinstance(rivals, str) else [rivals]
    )
    if not families:
        raise InputError(f"rivals is empty. Name some of {', '.join(_RIVALS)}.")
    with notices_heard() as heard:
        found = _compare(X, sample_weight, estimator, families, level, test, random_state)
    found._heard = tuple(heard)
    warn(*heard)
    return found


def _by_name(rivals: Iterable[Any]) -> dict[str, FamilyKey]:
    """Families that share a name, as one distribution with other bounds does, are numbered."""
    families: dict[str, FamilyKey] = {}
    for family in dict.fromkeys(check_family("An alternative", each, _RIVALS) for each in rivals):
        name = family_of(family).name
        numbered = chain([name], (f"{name}_{number}" for number in count(2)))
        families[next(each for each in numbered if each not in families)] = family
    return families


def _compare(
    X: Any,
    sample_weight: Any,
    estimator: Estimator | None,
    families: dict[str, FamilyKey],
    level: float,
    test: GoodnessOfFitTest | bool,
    random_state: Seed,
) -> Comparison:
    zeta = zeta_by_likelihood(estimator, "compare sets the Zeta distribution against alternatives")
    fit = zeta.fit(X, sample_weight=sample_weight).get_fit()
    results = {}
    families = _within_reach(families, fit)
    for name in watched([*families], "rivals"):
        rival = rival_of(fit, families[name])
        if rival.failure:
            warn(placed(rival.failure, name))
        results[name] = _judge(name, rival, fit, level)
    if test is False or test is None:
        return Comparison(zeta, fit.log_likelihood, results, families=families)
    adequacy = test_each(test, zeta, {"zeta": "zeta", **families}, level, random_state)
    results = {
        name: replace(each, fit_pvalue=adequacy.pvalues[name]) for name, each in results.items()
    }
    return Comparison(zeta, fit.log_likelihood, results, adequacy, families)


def zeta_by_likelihood(estimator: Estimator | None, purpose: str) -> MLE:
    """A fresh `MLE` on the estimator's support."""
    given = MLE() if estimator is None else check_estimator(estimator)
    if given.family != "zeta":
        raise InputError(
            f"{purpose}, so give the estimator family='zeta'. compare can have {given.family!r} "
            "among the alternatives."
        )
    given.make_support()
    tags = given.estimator_tags()
    if tags.fixed:
        warn(notice("estimator-unused.stated", purpose=purpose, estimator=repr(given)))
    elif not tags.by_likelihood:
        warn(notice("estimator-unused", purpose=purpose, estimator=repr(given)))
    return given.as_mle()


def _within_reach(families: dict[str, FamilyKey], fit: Fit) -> dict[str, FamilyKey]:
    """The alternatives that the bins can tell apart from one another."""
    kept = {
        name: family
        for name, family in families.items()
        if fit.n_bins > max(len(family_of(family).parameters), 2)
    }
    if not kept:
        raise TooFewBinsError(
            f"Too few bins to compare these distributions: the support holds {fit.n_bins}. Lower "
            "xmin, or use finer bins."
        )
    if left_out := [name for name in families if name not in kept]:
        warn(notice("rival-left-out", names=", ".join(left_out), bins=fit.n_bins))
    return kept


def _judge(name: str, rival: Fit, zeta: Fit, level: float) -> RivalResult:
    differences, counts = differences_of(zeta, rival), zeta.tail.counts
    ratio, log_likelihood = float(counts @ differences), rival.log_likelihood
    if name in _NESTED:
        of_gain = effect_on_gain(zeta, differences)
        test, reference = "likelihood ratio", _NESTED[name]
        statistic = min(ratio, 0.0)
        pvalue = of_gain.pvalue(-2 * statistic, len(rival.params) - 1)
        if _MARGINAL[0] < pvalue <= max(_MARGINAL[1], level):
            simulated = _bootstrap(name, zeta).sf(-2 * statistic / of_gain.size)
            if simulated > pvalue:
                pvalue, reference = simulated, f"{_RESAMPLES} resamples of the Zeta fit"
        undecided = "no significant gain over Zeta"
    else:
        statistic, pvalue, by_gain = vuong(zeta, rival)
        test, reference = "Vuong", "standard normal, two-sided"
        if by_gain:
            reference = "chi-square(1) for the gain, which is the more cautious here"
        undecided = "neither is favoured" if counts.size > 1 else "one distinct value: no test"
    verdict = undecided if pvalue > level else f"{'Zeta' if statistic > 0 else name} fits better"
    aic = 2 * rival.n_parameters - 2 * log_likelihood
    return RivalResult(
        statistic,
        max(pvalue, LEAST_PVALUE),
        verdict,
        test,
        reference,
        log_likelihood,
        ratio,
        aic,
        rival.params,
        bool(rival.boundary),
    )


def _bootstrap(family: str, zeta: Fit) -> SimulatedNull:
    """Seeded by the sample, so that a call repeats and different samples err independently."""
    fits, tail = zeta.as_batch, zeta.tail
    counts, values = tail.counts[:_ENTRIES_IN_A_SEED], tail.values[-_ENTRIES_IN_A_SEED:]
    seed = np.random.SeedSequence([*counts.tolist(), *values.tolist()])
    keep = partial(_gain, family, fits.distributions)
    return SimulatedNull(
        replicate(sampler_like(fits.batch, fits.distributions), keep, _RESAMPLES, seed)
    )


def _gain(family: str, zeta: Distributions, resamples: Batch) -> Array:
    return refit(family_of("zeta").fit, zeta, resamples).evaluate(
        family_of(family).likelihood_ratio
    )
