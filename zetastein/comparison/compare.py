"""Likelihood comparisons of the Zeta law with its rivals."""

import math
from collections.abc import Iterable
from typing import Any

from scipy import special
from sklearn.base import clone

from zetastein._typing import Array
from zetastein.comparison.result import Comparison, RivalResult
from zetastein.comparison.rivals import RIVALS, RivalFit, Tail
from zetastein.estimators.base import FAMILIES, Estimator, check_estimator
from zetastein.estimators.mle import MLE
from zetastein.sample.parameters import check_choice, check_probability

# The usual halving on a boundary needs a finite variance, which Zeta lacks for s ≤ 3. Without it
# the measured size is near the level (docs/calibration.md).
_NESTED = {
    "cutoff": "chi-square(1), not halved for the boundary z = 1",
    "mandelbrot": "chi-square(1)",
    "lerch": "chi-square(2), not reduced for the boundary z = 1",
}
ALL_RIVALS = (*RIVALS, *_NESTED)
# Log-probabilities that differ by less than this differ by the fits' numerical error.
_INDISTINCT = 1e-6


def compare(
    X: Any,
    rivals: str | Iterable[str] = ALL_RIVALS,
    *,
    sample_weight: Any = None,
    estimator: Estimator | None = None,
    significance: float = 0.05,
) -> Comparison:
    """Compare the Zeta law with rivals on the same support, all fitted by maximum likelihood.

    A comparison says which of two laws fits better, not that either fits well.

    Parameters
    ----------
    X, sample_weight
        The sample, as for `fit`.
    rivals : str or iterable of str
        Any of "lognormal", "geometric", "poisson", "yule_simon" and "weibull" (Vuong's test),
        and "cutoff", "mandelbrot" and "lerch" (the likelihood-ratio test). The default is all.
    estimator : Estimator, optional
        Sets the support, as in `MLE(xmin="auto")`; None means `MLE()`. Both tests need s to be
        the maximum-likelihood estimate, so that is what is used with any estimator.
    significance : float, default=0.05
        The level of each verdict.

    Examples
    --------
    >>> import zetastein as zs
    >>> x = zs.Zeta(2).rvs(2000, random_state=0)
    >>> zs.compare(x)["geometric"].verdict
    'Zeta fits better'
    """
    level = check_probability("significance", significance)
    names = [
        check_choice("A rival", name, ALL_RIVALS)
        for name in ([rivals] if isinstance(rivals, str) else rivals)
    ]
    if not names:
        raise ValueError(f"rivals is empty. Name some of {', '.join(ALL_RIVALS)}.")
    given = MLE() if estimator is None else check_estimator(estimator)
    if given.family != "zeta":
        raise ValueError(
            f"compare sets the Zeta law against rivals, so give the estimator family='zeta' and "
            f"name {given.family!r} among the rivals."
        )
    zeta = clone(given) if type(given) is MLE else MLE(**given._support().arguments)
    table = zeta.fit(X, sample_weight=sample_weight)._tail
    tail = Tail(
        table.values.astype(float),
        table.counts / table.n,
        *map(float, zeta.distribution_.support()),
    )
    logpmf = zeta.distribution_.logpmf(tail.x)
    results = {}
    for name in names:
        fit = _fit_nested(name, zeta) if name in _NESTED else RIVALS[name](tail)
        results[name] = _judge(name, fit, logpmf, table.counts, level)
    return Comparison(zeta, float(table.counts @ logpmf), results)


def _fit_nested(family: str, zeta: Estimator) -> RivalFit:
    fitted = MLE(family, zeta.xmin_, zeta.xmax_).fit(zeta._tail)
    parameters = {name: getattr(fitted, f"{name}_") for name in "s" + FAMILIES[family]}
    return RivalFit(fitted.score_samples(zeta._tail.values), parameters, bool(fitted.boundary_))


def _judge(name: str, fit: RivalFit, logpmf: Array, counts: Array, level: float) -> RivalResult:
    differences, n = logpmf - fit.logpmf, int(counts.sum())
    ratio, log_likelihood = float(counts @ differences), float(counts @ fit.logpmf)
    if name in _NESTED:
        test, reference = "likelihood ratio", _NESTED[name]
        statistic = min(ratio, 0.0)
        pvalue = float(special.chdtrc(len(FAMILIES[name]), -2 * statistic))
        undecided = "no significant gain over Zeta"
    else:
        test, reference = "Vuong", "standard normal, two-sided"
        spread = math.sqrt(counts @ (differences - ratio / n) ** 2 / (n - 1))
        statistic = ratio / (spread * math.sqrt(n)) if spread > _INDISTINCT else 0.0
        pvalue = float(2 * special.ndtr(-abs(statistic)))
        undecided = "neither is favoured" if counts.size > 1 else "one distinct value: no test"
    verdict = undecided if pvalue > level else f"{'Zeta' if statistic > 0 else name} fits better"
    aic = 2 * len(fit.parameters) - 2 * log_likelihood
    return RivalResult(
        statistic,
        pvalue,
        verdict,
        test,
        reference,
        log_likelihood,
        ratio,
        aic,
        fit.parameters,
        fit.at_limit,
    )
