"""The test of a Zeta regression's fit."""

from dataclasses import asdict, dataclass
from typing import TYPE_CHECKING, Any, Self

import numpy as np
from sklearn.base import clone
from sklearn.utils.validation import check_is_fitted

from zetastein._typing import Seed
from zetastein.base import StoredEstimator, set_params_on_defaults
from zetastein.exceptions import InputError, notices_heard, warn
from zetastein.gof.early import StoppingRule
from zetastein.gof.statistic import MinP, Statistic
from zetastein.memory import check_memory
from zetastein.regression.checks import FittedRows, RegressionScorer, Responses, probes_of
from zetastein.regression.design import Design, Rows, covariates, names_of
from zetastein.regression.zeta import ZetaRegressor, zeta_moments
from zetastein.resampling.bootstrap import Resampler, SequentialBootstrap, check_resampler
from zetastein.resampling.pvalues import SimulatedNull, is_least_possible, sample_pvalue
from zetastein.result import Record, Result
from zetastein.sample.checks import as_counts, check_instance, check_probability, seed_sequence
from zetastein.wording.notices import notice
from zetastein.wording.numbers import p_equals, pvalue_text
from zetastein.wording.text import join, quote

if TYPE_CHECKING:
    from matplotlib.figure import Figure

# Each component's title, its share of the level, and what it blames. The spread only covers the
# Stein statistic's blind spot, which takes little.
_COMPONENTS = (
    ("Stein test", 1.0, "distribution"),
    ("Spread of the logarithms", 0.25, "distribution"),
    ("Form of the predictor", 1.0, "predictor"),
)
# Each resample takes a whole regression.
_RESAMPLES = 999
_ALL_TOGETHER = "the fitted predictor"


class RegressionTest(StoredEstimator):
    """Tests whether a `ZetaRegressor` fits, and says whether its distribution or its predictor is
    wrong.

    It can be the last step of a pipeline. The rows must be independent.

    Parameters
    ----------
    estimator : ZetaRegressor, optional
    resampler : Resampler, optional
        None means `SequentialBootstrap(999)`. `AsymptoticNull` does not serve.
    significance, random_state
        As for `GoodnessOfFitTest`.

    Attributes
    ----------
    statistic_, pvalue_, critical_value_ : float
    reject_ : bool
    fault_ : {"distribution", "predictor", "both"} or None
    null_distribution_ : ndarray
    estimator_ : ZetaRegressor
        A fitted clone.

    Notes
    -----
    The Stein identity of `SteinZetaTest` holds for each row with its own exponent, so its statistic
    carries over with Z_n(t) = Σ h(y_i, t; s_i) / √n. That sees a wrong distribution, and so does
    the variance of the scores beside Fisher's information. A wrong predictor shows in the scores'
    sums against cos(π j rank / n), j = 1 … 4, of each covariate and of the predictor itself. Each
    y_i is drawn again from its fit, the regression is refitted, and the three are combined by their
    least p-value, as in `OmnibusZetaTest`. This test is ours.

    References
    ----------
    Ebner and Hlubinka (2025), A goodness-of-fit test for the Zeta distribution with unknown
    parameter.

    Examples
    --------
    >>> import numpy as np
    >>> import zetastein as zs
    >>> rng = np.random.default_rng(0)
    >>> X = rng.uniform(-1, 1, (1000, 1))
    >>> y = rng.zipf(1 + np.exp(X[:, 0] ** 2))
    >>> zs.RegressionTest(random_state=0).fit(X, y).fault_
    'predictor'
    """

    def __init__(
        self,
        estimator: ZetaRegressor | None = None,
        resampler: Resampler | None = None,
        significance: float = 0.05,
        random_state: Seed = None,
    ) -> None:
        self.estimator = estimator
        self.resampler = resampler
        self.significance = significance
        self.random_state = random_state

    def fit(self, X: Any, y: Any, sample_weight: Any = None) -> Self:
        """Fit the regression and test it.

        Parameters
        ----------
        X, y
            As for `ZetaRegressor`.
        sample_weight : array_like of int, optional
            How often each row occurs.

        Returns
        -------
        self
        """
        level, resampler = check_probability("significance", self.significance), self._resampler()
        given = ZetaRegressor() if self.estimator is None else self.estimator
        regressor = clone(check_instance("estimator", given, ZetaRegressor, "ZetaRegressor()"))
        rows = Rows.of(self, X, y, sample_weight)
        with notices_heard() as heard:
            self.estimator_ = regressor.fit(X, y, sample_weight)
        if not regressor.converged_:
            raise InputError(
                join(" ", ["A fit that has not converged cannot be tested.", heard[-1]])
            )

        rows = _one_by_one(regressor.inside(rows))
        scorer, counts = _scorer(regressor, rows), rows.y.astype(float)
        observed = scorer(Responses(counts[None]))[0]
        criterion = _criterion(observed.size)
        tags = resampler.resampler_tags()
        rule = (
            StoppingRule.of(criterion, tags.n_resamples, level)
            if tags.sequential
            else StoppingRule()
        )
        model = FittedRows(scorer.moments.distributions(scorer.matrix @ scorer.start))
        pooled = resampler.simulate_null(scorer, observed, model, rule.looks, rule.is_enough)

        evidence = criterion.evidence(pooled)  # (components, 1 + resamples)
        null = SimulatedNull(evidence.max(axis=0)[1:])
        self.statistic_, self.null_distribution_ = float(evidence[:, 0].max()), null.statistics
        self.pvalue_, self.critical_value_ = null.sf(self.statistic_), null.critical_value(level)
        self.reject_ = self.pvalue_ <= level
        components: list[dict[str, Any]] = [
            {
                "test": title,
                "checks": checks,
                "statistic": float(column[0]),
                "pvalue": sample_pvalue(column),
                "adjusted_pvalue": null.sf(own),
            }
            for (title, _, checks), column, own in zip(
                _COMPONENTS, pooled.T, evidence[:, 0], strict=False
            )
        ]
        blamed = {each["checks"] for each in components if each["adjusted_pvalue"] <= level}
        self.fault_ = "both" if len(blamed) > 1 else next(iter(blamed), None)
        # The regressor's own rough check is what this test replaces.
        notes = [each for each in heard if each.code != "not-zeta"]
        if 1 / len(pooled) > level:
            notes.append(notice("few-resamples"))
        self._summary = RegressionTestSummary(
            *(self.statistic_, self.pvalue_, level, self.reject_, self.fault_),
            covariate=scorer.worst_covariate(counts) if "predictor" in blamed else None,
            components=components,
            n_resamples=len(pooled) - 1,
            n=regressor.n_samples_,
            n_excluded=regressor.n_excluded_,
            notes=[*notes],
        )
        warn(*notes)
        return self

    def score(self, X: Any, y: Any, sample_weight: Any = None) -> float:
        """The p-value of the same test run afresh on these rows.

        Parameters
        ----------
        X, y, sample_weight
            As for `fit`.

        Returns
        -------
        float
        """
        check_is_fitted(self, "_summary")
        covariates(self, X, reset=False)
        return clone(self).fit(X, y, sample_weight).pvalue_

    def summary(self) -> "RegressionTestSummary":
        """The verdict, with what is at fault and what to try.

        Returns
        -------
        RegressionTestSummary
        """
        check_is_fitted(self, "_summary")
        return self._summary

    def plot(self) -> "Figure":
        """The regressor's plots, along the covariate at fault if there is one. Needs matplotlib.

        Returns
        -------
        matplotlib.figure.Figure
        """
        summary = self.summary()
        figure = self.estimator_.plot(
            summary.covariate if summary.covariate in names_of(self) else None
        )
        figure.suptitle(f"Test of a Zeta regression: {p_equals(summary.pvalue)}")
        return figure

    def set_params(self, **params: Any) -> Self:
        """As in scikit-learn; `estimator__…` and `resampler__…` also work on the defaults.

        Parameters
        ----------
        **params

        Returns
        -------
        self
        """
        defaults = {"estimator": ZetaRegressor(), "resampler": SequentialBootstrap(_RESAMPLES)}
        return set_params_on_defaults(super().set_params, params, defaults.get)

    def __sklearn_tags__(self) -> Any:
        tags = super().__sklearn_tags__()
        tags.input_tags.sparse = tags.target_tags.required = tags.target_tags.positive_only = True
        return tags

    def _resampler(self) -> Resampler:
        given = (
            SequentialBootstrap(_RESAMPLES)
            if self.resampler is None
            else check_resampler(self.resampler)
        )
        if not given.resampler_tags().n_resamples:
            raise InputError("RegressionTest has no limit distribution. Use ParametricBootstrap.")
        seed = self.random_state if given.random_state is None else given.random_state
        return given.with_settings(random_state=seed_sequence(seed))


def _one_by_one(rows: Rows) -> Rows:
    """Each occurrence of a row is drawn by itself."""
    times = as_counts(rows.weights, "sample_weight")
    check_memory(float(times.sum()))
    return Rows(
        rows.X.repeat(times, axis=0), rows.y.repeat(times), np.ones(times.sum()), None, rows.names
    )


def _scorer(regressor: ZetaRegressor, rows: Rows) -> RegressionScorer:
    design, moments = (
        Design.of(rows, bool(regressor.alpha)),
        zeta_moments(regressor.xmin_, regressor.xmax_),
    )
    slopes = (regressor.coef_ * design.spreads)[design.used]
    start = np.append(regressor.intercept_ + design.means @ regressor.coef_, slopes)
    eta = design.matrix @ start
    terms = moments.terms(eta, np.zeros(eta.size))
    columns = {rows.names[at]: rows.X[:, at] for at in design.used}
    if design.used.size > 1:  # an interaction, or a wrong link, shows along the predictor itself
        columns[_ALL_TOGETHER] = eta
    probes = probes_of(columns, design.matrix, terms.information[0, 0] + terms.scores[0])
    typical = float(np.median(rows.y - regressor.xmin_))
    return RegressionScorer(
        moments, design.matrix, design.penalty(regressor.alpha), start, probes, typical
    )


def _criterion(n_components: int) -> MinP:
    """It only ranks the scorer's columns, so it needs no estimator and no formulas."""
    unused: Any = None
    titles, weights, _ = zip(*_COMPONENTS[:n_components], strict=True)
    components = tuple(Statistic(title, unused, unused) for title in titles)
    return MinP(unused, unused, "", components, weights, breaks_ties=True)


@dataclass(frozen=True, repr=False)
class RegressionTestSummary(Result):
    """What `RegressionTest.summary()` returns. It prints as text and shows in a notebook.

    Attributes
    ----------
    components : list of dict
        Each has its "test", what it "checks", "statistic", "pvalue" and "adjusted_pvalue".
    covariate : str or None
        That along which the predictor is most plainly wrong, if it is at fault.
    """

    statistic: float
    pvalue: float
    significance: float
    reject: bool
    fault: str | None
    covariate: str | None
    components: list[dict[str, Any]]
    n_resamples: int
    n: int
    n_excluded: int
    notes: list[str]

    def get_notices(self) -> list[str]:
        return self.notes

    def _figures(self) -> Record:
        return asdict(self)

    def _title(self) -> str:
        return "Test of a Zeta regression"

    def _left(self) -> tuple[int, ...]:
        return 0, 1

    def _table(self) -> list[list[str]]:
        rows = (
            [
                each["test"],
                f"the {each['checks']}",
                *(pvalue_text(each[key], 2) for key in ("pvalue", "adjusted_pvalue")),
            ]
            for each in self.components
        )
        return [["component", "checks", "p alone", "adjusted p"], *rows]

    def _remarks(self) -> list[tuple[str, str]]:
        least = ", the least possible" if is_least_possible(self.pvalue, self.n_resamples) else ""
        return [
            ("data", f"{self.n:,} rows; {self.n_excluded:,} outside the support are left out"),
            ("null hypothesis", "each count is Zeta, with log(s - 1) linear in the covariates"),
            ("p-value", f"{pvalue_text(self.pvalue)} ({self.n_resamples:,} resamples){least}"),
            *(("note", note) for note in self.notes),
        ]

    def _conclusion(self) -> str:
        level = f"at the {100 * self.significance:g}% level"
        if not self.reject:
            return f"The model is not rejected {level}, which does not show that it holds."
        along = self.covariate if self.covariate == _ALL_TOGETHER else quote(self.covariate)
        predictor = (
            f"log(s - 1) is not linear along {along}. Add a square, a spline or an interaction"
        )
        distribution = "the counts are not Zeta, given the covariates. Use TailRegressor"
        if self.fault == "predictor":
            advice = f"The predictor is at fault: {predictor}."
        elif self.fault == "distribution":
            advice = f"The distribution is at fault: {distribution}, or add a missing covariate."
        else:
            advice = (
                f"Both parts fail, and the first may cause the second: {predictor}. If it is still "
                f"rejected, {distribution}."
            )
        return f"The model is rejected {level}. {advice}"
