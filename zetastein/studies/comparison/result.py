"""The outcome of `compare`."""

from collections.abc import Iterator, Mapping
from dataclasses import asdict, dataclass
from typing import TYPE_CHECKING, Any

from zetastein.estimators.description import ASSUMES_THE_DISTRIBUTION, dependence_rows, describe
from zetastein.estimators.estimator import Estimator
from zetastein.exceptions import import_extra
from zetastein.families.registry import FamilyKey, family_of
from zetastein.plotting.fit import draw_rivals
from zetastein.plotting.panel import plot_panel
from zetastein.plotting.style import finish
from zetastein.result import Record, Result
from zetastein.storage import Stored
from zetastein.studies.comparison.adequacy import Adequacy
from zetastein.studies.vuong import rival_of
from zetastein.wording.notices import Notice
from zetastein.wording.numbers import listed, named_figures, pvalue_text
from zetastein.wording.text import say

if TYPE_CHECKING:
    from matplotlib.figure import Figure

# By the usual reading, distributions whose AICs differ by less are supported alike.
_NO_DIFFERENCE = 2


@dataclass(frozen=True)
class RivalResult(Stored):
    """One alternative against the Zeta distribution.

    Attributes
    ----------
    statistic : float
        Positive favours Zeta. Vuong's z for an alternative that is not nested; for a nested one the
        difference of log-likelihoods, of which -2 times is referred to χ².
    pvalue : float
    reference : str
        The distribution from which the p-value is taken.
    log_likelihood_ratio : float
        Zeta's log-likelihood less the alternative's.
    at_limit : bool
        Whether the alternative's fit lies on a boundary or runs off along a ridge.
    fit_pvalue : float or None
        That of the alternative's own test of fit, if one was asked for and could be run.
    """

    statistic: float
    pvalue: float
    verdict: str
    test: str
    reference: str
    log_likelihood: float
    log_likelihood_ratio: float
    aic: float
    parameters: dict[str, float]
    at_limit: bool
    fit_pvalue: float | None = None


class Comparison(Result, Mapping[str, RivalResult]):
    """Maps each alternative's name to its `RivalResult`.

    `estimator` is the fitted Zeta distribution, with its own `log_likelihood`, `aic` and
    `fit_pvalue`.
    """

    _heard: tuple[Notice, ...] = ()

    def __init__(
        self,
        estimator: Estimator,
        log_likelihood: float,
        rivals: dict[str, RivalResult],
        adequacy: Adequacy | None = None,
        families: Mapping[str, FamilyKey] | None = None,
    ) -> None:
        self.estimator = estimator
        self.log_likelihood = log_likelihood
        self.aic = 2 - 2 * log_likelihood
        self._rivals, self._adequacy, self._families = rivals, adequacy, families or {}

    def _family(self, name: str) -> FamilyKey:
        return self._families.get(name, name)

    @property
    def fit_pvalue(self) -> float | None:
        """That of the Zeta distribution's own test of fit, if one was asked for and could be
        run."""
        return self._adequacy.pvalues["zeta"] if self._adequacy else None

    @property
    def best(self) -> str:
        """The family with the least AIC, which may be "zeta". Others may be as good."""
        return min(self._aics, key=self._aics.__getitem__)

    @property
    def _aics(self) -> dict[str, float]:
        return {"zeta": self.aic} | {name: rival.aic for name, rival in self.items()}

    def _least_aic(self) -> str:
        aics, best = self._aics, self.best
        least = f"The {family_of(self._family(best)).title} has the least AIC"
        close = [name for name in aics if name != best and aics[name] - aics[best] < _NO_DIFFERENCE]
        if not close:
            return f"{least}."
        return f"{least}, but is no better than {listed(close)}: under {_NO_DIFFERENCE} parts them."

    def _conclusion(self) -> str:
        best = self._least_aic()
        if not self._adequacy:
            return say(
                "{} That does not show that it fits: `test=True` tests each distribution.", best
            )
        passed, level = self._adequacy.not_rejected, f"{100 * self._adequacy.significance:g}% level"
        if None in self._adequacy.pvalues.values():
            best += " Distributions with no p-value of fit have too few bins for a test."
        if not passed:
            return f"{best} None that was tested is adequate: each is rejected at the {level}."
        return (
            f"{best} Not rejected at the {level}, which does not prove them: {', '.join(passed)}."
        )

    def __getitem__(self, name: str) -> RivalResult:
        if name not in self._rivals:
            raise KeyError(f"{name!r} is not among the alternatives {list(self)}.")
        return self._rivals[name]

    def __iter__(self) -> Iterator[str]:
        return iter(self._rivals)

    def __len__(self) -> int:
        return len(self._rivals)

    def get_notices(self) -> tuple[Notice, ...]:
        return self._heard

    def as_rows(self) -> list[Record]:
        return [{"rival": name} | asdict(rival) for name, rival in self.items()]

    def _figures(self) -> Record:
        """The Zeta fit's, with each alternative's under "rivals"."""
        return describe(self.estimator).figures() | {
            "log_likelihood": self.log_likelihood,
            "aic": self.aic,
            "fit_pvalue": self.fit_pvalue,
            "best": self.best,
            "rivals": {name: asdict(rival) for name, rival in self.items()},
        }

    def to_frame(self) -> Any:
        """A row for each alternative.

        Returns
        -------
        pandas.DataFrame
        """
        rows = {name: asdict(rival) for name, rival in self.items()}
        frame = import_extra("pandas", "frame").DataFrame.from_dict(rows, orient="index")
        return frame.rename_axis("rival")

    def plot(self) -> "Figure":
        """The data with the Zeta distribution and every alternative. Needs matplotlib.

        Returns
        -------
        matplotlib.figure.Figure
        """
        zeta = self.estimator.get_fit()
        figure = plot_panel(self.estimator)
        draw_rivals(figure.axes[0], {name: rival_of(zeta, self._family(name)) for name in self})
        finish(figure.axes[0], "Data, Zeta distribution and alternatives")
        return figure

    def _title(self) -> str:
        fit = describe(self.estimator, count_search=False)
        left_out = fit.n_excluded + fit.n_unread
        return f"{fit.hypothesis}: s = {fit.s:.6g}, n = {fit.n:,}, {left_out:,} left out"

    def _table(self) -> list[list[str]]:
        rows = [
            ["alternative", "log-lik.", "AIC", "statistic", "p-value", "verdict"],
            ["(zeta)", _figure(self.log_likelihood), _figure(self.aic), "", "", ""],
        ]
        for name, rival in self.items():
            figures = _figure(rival.log_likelihood), _figure(rival.aic)
            tested = f"{rival.statistic:.4g}", pvalue_text(rival.pvalue, 2)
            rows.append([name + ("*" if rival.at_limit else ""), *figures, *tested, rival.verdict])
        if self._adequacy:
            cells = (
                "" if p is None else pvalue_text(p, 2, name in self._adequacy.bounds)
                for name, p in self._adequacy.pvalues.items()
            )
            for row, cell in zip(rows, ("fit p", *cells), strict=True):
                row.insert(3, cell)
        return rows

    def _remarks(self) -> list[tuple[str, str]]:
        fitted = [(name, named_figures(rival.parameters, 5)) for name, rival in self.items()]
        fit = self.estimator.get_fit()
        effect = {"s": fit.effects.estimate.size}
        fitted += dependence_rows(fit.table.kind_of_dependence, fit.tail.n, effect)
        return [*fitted, ("exponent", ASSUMES_THE_DISTRIBUTION), ("note", self._legend())]

    def _legend(self) -> str:
        references: dict[str, list[str]] = {}
        for name, rival in self.items():
            references.setdefault(f"{rival.test}, {rival.reference}", []).append(name)
        parts = [f"{', '.join(names)}: {reference}." for reference, names in references.items()]
        if any(rival.at_limit for rival in self.values()):
            parts.append("* The fit lies on a boundary or a ridge.")
        if self.estimator.get_fit().table.dependence:
            parts.append("Each p-value allows for its own design effect, and AIC for none.")
        if self._adequacy:
            parts.append(f"fit p: {self._adequacy.test} of that distribution alone.")
            if self.estimator.get_fit().support.searches_lower:
                parts.append("Only Zeta's allows for the search, which chose xmin to suit Zeta.")
        return " ".join(["Positive statistics favour Zeta.", *parts])

    def _left(self) -> tuple[int, ...]:
        return 0, 6 if self._adequacy else 5


def _figure(number: float) -> str:
    return f"{number + 0:.2f}" if abs(number) < 1e11 else f"{number:.6g}"
