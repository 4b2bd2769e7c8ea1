"""The one exponent to report, with an interval that holds and a verdict on its meaning."""

from contextlib import suppress
from dataclasses import replace
from typing import TYPE_CHECKING, Any, Self

import numpy as np
from numpy.typing import ArrayLike
from sklearn.utils.validation import check_is_fitted

from zetastein._typing import Array
from zetastein.base import OneColumnEstimator
from zetastein.estimators.fit import Fit
from zetastein.estimators.uncertainty import Interval
from zetastein.exceptions import InputError, warn
from zetastein.families.core.frozen import FrozenDistribution
from zetastein.families.pareto import GeneralisedPareto
from zetastein.plotting.style import Axes, pyplot
from zetastein.plotting.tail import exponent_against_size
from zetastein.sample.checks import check_probability, check_whole
from zetastein.sample.validation import as_table
from zetastein.studies.tails.candidate_tails import LEAST_TAIL, CandidateTails
from zetastein.studies.tails.exponent_summary import TailSummary
from zetastein.studies.tails.prediction import Prediction, Predictor, at_least_once
from zetastein.studies.tails.prediction_summary import Predictions, summarise_predictions
from zetastein.studies.tails.verdict import analyse_tail, as_exponents
from zetastein.wording.text import Text, argument, say

if TYPE_CHECKING:
    from matplotlib.figure import Figure

# The plot shows at most so many candidates.
_CANDIDATES_SHOWN = 14


class TailExponent(OneColumnEstimator):
    """A model of the tail: its exponent, any cutoff, and how likely a large value is.

    The tail need fall as k^-s only in the limit. It is chosen for you, with no random numbers.
    Never report `s_` without `verdict_`: a log-normal sample gets a narrow interval too.

    Parameters
    ----------
    confidence : float, default=0.95

    Attributes
    ----------
    s_ : float
        Infinite for a tail no heavier than the geometric distribution's, and NaN if there is
        nothing to fit.
    interval_ : (float, float)
        The upper bound may be infinite.
    xmin_, n_tail_ : int
        Where the tail begins, and its observations.
    distribution_ : distribution or None
        The generalised Pareto distribution of that tail. It is no Zeta distribution: the two agree
        only far out. None if there is nothing to fit.
    params_ : dict
        Its "sigma" and "xi".
    tail_fraction_ : float
        The tail's share of all observations, zeros included. So P(X ≥ k) is
        ``tail_fraction_ * distribution_.sf(k - 1)``.
    cutoff_ : Cutoff or None
        Where the tail bends and a power law with an exponential or a sharp cutoff fits it: that
        model's `s`, `interval`, `scale`, `kind` and `distribution`.
    verdict_ : {"compatible", "bends", "light", "undecided"}
        Compatible with a power-law tail; fitted better by a distribution that bends down; surely
        steeper than k^-5; or not to be told, since the tail is too small or its largest values look
        like errors or a cap. Only the first makes `s_` an exponent to report.
    rivals_ : dict
        "fits as well", "fits worse" or "fits better" at the 5% level, for each of "lognormal",
        "weibull" and "cutoff". The last contains the model, so it never fits worse. Only a p-value
        of 0.01 or less makes the verdict "bends". Empty if there is nothing to fit.

    Notes
    -----
    The distribution is the discrete generalised Pareto distribution, P(X ≥ a + j) = (1 + ξ j /
    σ)^(-1/ξ), with s = 1 + 1/ξ. Its σ takes up the c/k by which most processes differ from a Zeta
    distribution. The threshold rises through the candidate thresholds of `TailProfile` until a
    G-test passes the distribution at the 1% level, and then on to the top third of that tail. The
    interval is that of the profile likelihood, widened to allow for a bias of three quarters of a
    standard error. The procedure is ours.

    The observations must be independent, or come as `Ordered` or `Clustered`. The degrees of one
    network and the words of one text are not, so their intervals are only approximate.

    References
    ----------
    Hitz, Davis and Samorodnitsky (2024), Discrete extremes.
    Voitalov, van der Hoorn, van der Hofstad and Krioukov (2019), Scale-free networks well done.

    Examples
    --------
    >>> import zetastein as zs
    >>> tail = zs.TailExponent().fit(zs.Lerch(2.3, v=4).rvs(20_000, random_state=0))
    >>> low, high = tail.interval_
    >>> tail.verdict_, low < 2.3 < high
    ('compatible', True)
    >>> estimate, low, high = tail.return_level(100_000)
    >>> low < float(zs.Lerch(2.3, v=4).isf(1 / 100_000)) < high
    True
    """

    _NOT_STORED = ("_predictor",)
    _predictor: Predictor | None = None

    def __init__(self, confidence: float = 0.95) -> None:
        self.confidence = confidence

    def fit(self, X: Any, y: None = None, sample_weight: Any = None) -> Self:
        """Choose the tail, and estimate its exponent.

        Parameters
        ----------
        X, y, sample_weight
            As for any test.

        Returns
        -------
        self
        """
        confidence = check_probability("confidence", self.confidence)
        table = as_table(X, sample_weight, y)
        summary, self._fits, self.cutoff_ = analyse_tail(table, confidence)
        self._table, self._summary, self._predictor = table, summary, None
        self.s_, self.interval_ = summary.s, Interval(summary.low, summary.high)
        self.xmin_, self.n_tail_, self.verdict_ = summary.xmin, summary.n, summary.verdict
        self.rivals_ = {name: rival["verdict"] for name, rival in summary.rivals.items()}
        self.record_input(X)
        warn(*summary.notes)
        return self

    @property
    def distribution_(self) -> FrozenDistribution | None:
        """The generalised Pareto distribution of the observations of `xmin_` or more."""
        pareto = self.get_fits().get(GeneralisedPareto.NAME)
        return pareto.distribution if pareto else None

    @property
    def params_(self) -> dict[str, float]:
        """Its "sigma" and "xi", which are NaN if there is nothing to fit."""
        return dict(self.summary().params)

    @property
    def tail_fraction_(self) -> float:
        """The tail's share of all observations, zeros included."""
        return self.summary().n / self._table.n

    def exceedance_probability(self, k: ArrayLike, n: ArrayLike = 1) -> Prediction:
        """The chance that at least one of n new, independent observations is k or more.

        Parameters
        ----------
        k : int or array_like
        n : int or array_like, default=1

        Returns
        -------
        estimate, low, high : float or ndarray

        Notes
        -----
        Below `xmin_` the estimate is the observed share, and from there on that of `distribution_`.
        Where the tail bends or is light it is that of `cutoff_`, or else of the best-fitting
        alternative. The confidence interval also allows for a tail that ends, or grows heavier,
        beyond the data. With too few observations for a model it rests on the observed share alone.
        """
        values, among = np.broadcast_arrays(_whole("k", k, 0), _whole("n", n, 1))
        chances = self.get_predictor().chance(values.ravel())
        return _shaped(at_least_once(chances, among.ravel()), values.shape)

    def return_level(self, period: ArrayLike) -> Prediction:
        """The value that one observation in `period` reaches.

        It is the largest k with P(X ≥ k) ≥ 1 / period, by `exceedance_probability`.

        Parameters
        ----------
        period : float or array_like
            A number of observations, 1 or more. For 20 events a year, a century is 2,000.

        Returns
        -------
        estimate, low, high : float or ndarray
            `high` is infinite where the sample is too small to bound it.
        """
        periods = _periods(period)
        return _shaped(self.get_predictor().level(periods.ravel()), periods.shape)

    def summarise_predictions(
        self, k: ArrayLike = (), n: int = 1, period: ArrayLike = ()
    ) -> Predictions:
        """Predictions in words, with how far each reaches and what other models would predict.

        Parameters
        ----------
        k, n
            As for `exceedance_probability`.
        period
            As for `return_level`. With neither k nor period, it is 1, 10 and 100 times the sample.

        Returns
        -------
        Predictions
        """
        questions = (
            _whole("k", k, 0).ravel(),
            check_whole(Text("n", "--among"), n),
            _periods(period).ravel(),
        )
        return summarise_predictions(self.get_predictor(), self.summary(), self._fits, *questions)

    def summary(self, ranks: bool = False) -> TailSummary:
        """The exponent with its verdict, its model, the alternatives, and what it implies.

        Parameters
        ----------
        ranks : bool, default=False
            Also print Zipf's rank exponent, as is done for counts of words or labels.

        Returns
        -------
        TailSummary
            It prints, shows in a notebook, and has `conclusion` and `to_dict()`.
        """
        check_is_fitted(self, "_summary")
        return replace(self._summary, ranks=True) if ranks else self._summary

    def plot(self) -> "Figure":
        """The estimate and its interval against the size of the tail. Needs matplotlib.

        Returns
        -------
        matplotlib.figure.Figure
        """
        figure, ax = pyplot().subplots(layout="constrained")
        self.draw_exponent(ax)
        return figure

    # For reports and plots.

    def get_fits(self) -> dict[str, Fit]:
        """The generalised Pareto fit of the tail, and then the alternatives. Empty with nothing to
        fit."""
        check_is_fitted(self, "_fits")
        return self._fits

    def get_fit(self) -> Fit:
        """The fit that gives the predictions."""
        fits = self.get_fits()
        if not fits:
            raise InputError(
                "There is no fitted tail: it takes two distinct values, or three bins."
            )
        if self.cutoff_:
            return self.cutoff_.as_fit(self._table)
        if self.verdict_ in ("bends", "light"):
            # All have two parameters, so the likelihood ranks them.
            return max(fits.values(), key=lambda fit: fit.log_likelihood)
        return fits[GeneralisedPareto.NAME]

    def get_predictor(self) -> Predictor:
        """It is made on first use."""
        if self._predictor is None:
            pareto = self.get_fits().get(GeneralisedPareto.NAME)
            model = self.get_fit() if pareto and self.n_tail_ >= LEAST_TAIL else None
            self._predictor = Predictor(self._table, pareto, model, self._summary.confidence)
        return self._predictor

    def draw_exponent(self, ax: Axes) -> None:
        """`plot`, on given axes."""
        summary = self.summary()
        rows = [(summary.n, summary.s, summary.low, summary.high)]
        if self._fits:
            tails = CandidateTails(self._table.between(1))
            shown = np.linspace(0, tails.n_candidates - 1, _CANDIDATES_SHOWN).round().astype(int)
            for candidate in np.unique(shown):
                if tails.sizes[candidate] != summary.n:
                    xi_and_bounds = tails.xi_with_limits(candidate, summary.confidence)
                    rows.append((int(tails.sizes[candidate]), *as_exponents(*xi_and_bounds)))
        exponent_against_size(ax, np.array(rows, dtype=float), summary.confidence, summary.verdict)


def _whole(name: str, given: ArrayLike, least: int) -> Array:
    numbers = _numbers(name, given)
    if (bad := ~((numbers >= least) & np.isfinite(numbers) & (numbers == np.floor(numbers)))).any():
        raise InputError(
            say(
                "{} must be a whole number of {} or more; got {:g}.",
                argument(name),
                least,
                numbers[bad][0],
            )
        )
    return numbers


def _periods(given: ArrayLike) -> Array:
    periods = _numbers("period", given)
    if (bad := ~((periods >= 1) & np.isfinite(periods))).any():
        raise InputError(
            say(
                "{} must be a finite number of observations, 1 or more; got {:g}. For the value "
                "that has the chance p, give 1 / p.",
                argument("period"),
                periods[bad][0],
            )
        )
    return periods


def _numbers(name: str, given: ArrayLike) -> Array:
    numbers = np.asarray(given)
    if numbers.dtype.kind in "iufO":
        with suppress(TypeError, ValueError, OverflowError):
            return numbers.astype(float)
    raise InputError(
        say("{} must be a number, or an array of them; got {!r}.", argument(name), given)
    )


def _shaped(rows: Array, shape: tuple[int, ...]) -> Prediction:
    return Prediction(*(row.reshape(shape) if shape else float(row[0]) for row in rows))
