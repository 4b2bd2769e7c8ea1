"""The outcome of `compare_exponents`."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import TYPE_CHECKING, Any

from zetastein.estimators.description import dependence_rows
from zetastein.estimators.estimator import Estimator
from zetastein.exceptions import import_extra
from zetastein.plotting.exponents import exponents_figure
from zetastein.result import Record, Result
from zetastein.studies.comparison.tail_exponents import exponent_of
from zetastein.wording.numbers import pvalue_text

if TYPE_CHECKING:
    from matplotlib.figure import Figure


@dataclass(frozen=True, repr=False, eq=False)
class ExponentComparison(Result):
    """What `compare_exponents` returns. It prints as text and shows as a table in a notebook.

    Attributes
    ----------
    statistic, pvalue, chi_square_pvalue, significance : float
        `pvalue` is the bootstrap's if one was run, and otherwise `chi_square_pvalue`.
    n_resamples : int or None
    pooled_s : float
    pooled_interval : (float, float)
        Like the others, a 95% confidence interval.
    estimators : dict
        Each sample's fitted `MLE`, by its name, or by its position from 0. For tails it is that of
        the generalised Pareto family, on the part that was compared.
    notes : list of str
        The warnings.
    left_out : sequence
        The names of the samples that were too small to fit.
    """

    statistic: float
    pvalue: float
    chi_square_pvalue: float
    n_resamples: int | None
    significance: float
    pooled_s: float
    pooled_interval: tuple[float, float]
    estimators: dict[Any, Estimator]
    notes: list[str]
    left_out: Sequence[Any] = ()

    @property
    def _of_tails(self) -> bool:
        return "xi" in next(iter(self.estimators.values())).params_

    @property
    def s(self) -> dict[Any, float]:
        """Each sample's exponent."""
        return {name: self._exponent(fitted)[0] for name, fitted in self.estimators.items()}

    @property
    def intervals(self) -> dict[Any, tuple[float, float]]:
        """Each sample's 95% confidence interval, given its support."""
        return {name: self._exponent(fitted)[1:] for name, fitted in self.estimators.items()}

    @property
    def reject(self) -> bool:
        """Whether the exponents differ at the level."""
        return self.pvalue <= self.significance

    def _conclusion(self) -> str:
        level = f"{100 * self.significance:g}% level"
        verdict = (
            f"The exponents differ at the {level}."
            if self.reject
            else f"A shared exponent is not rejected at the {level}, which does not show that the "
            "exponents are equal."
        )
        if self._of_tails:
            return f"{verdict} Each tail is taken for a power law with its own scale."
        return f"{verdict} This assumes that each sample is Zeta on its support."

    def get_notices(self) -> list[str]:
        return self.notes

    def as_rows(self) -> list[Record]:
        shared = {key: getattr(self, key) for key in ("pooled_s", "statistic", "pvalue", "reject")}
        return [row | shared for row in self._samples()]

    def _figures(self) -> Record:
        """With a row for each sample under "samples"."""
        own = {key: value for key, value in vars(self).items() if key != "estimators"}
        return own | {
            "pooled_interval": list(self.pooled_interval),
            "degrees_of_freedom": len(self.estimators) - 1,
            "samples": self._samples(),
            "reject": self.reject,
            "left_out": [*map(_plain_name, self.left_out)],
        }

    def to_frame(self) -> Any:
        """The samples' figures.

        Returns
        -------
        pandas.DataFrame
        """
        return import_extra("pandas", "frame").DataFrame(self._samples()).set_index("sample")

    def plot(self) -> "Figure":
        """Each exponent with its interval, beside the pooled one. Needs matplotlib.

        Returns
        -------
        matplotlib.figure.Figure
        """
        return exponents_figure(self._samples(), self.pooled_s, self.pooled_interval, self.pvalue)

    def _exponent(self, fitted: Estimator) -> tuple[Any, ...]:
        """s and its interval."""
        if self._of_tails:
            return exponent_of(fitted.get_fit())
        return fitted.s_, *fitted.confidence_interval()

    def _samples(self) -> list[dict[str, Any]]:
        rows = []
        for name, fitted in self.estimators.items():
            fit, (s, low, high) = fitted.get_fit(), self._exponent(fitted)
            rows.append(
                {
                    "sample": _plain_name(name),
                    "n": fit.tail.n,
                    "n_excluded": fit.table.n - fit.tail.n,
                    "xmin": fit.distribution.xmin,
                    "xmax": fit.distribution.xmax,
                    "s": s,
                    "s_low": low,
                    "s_high": high,
                    "design_effect": fit.effects.estimate.size,
                    "n_unread": fit.table.provenance.n_unread,
                }
            )
        return rows

    def _table(self) -> list[list[str]]:
        def exponent(s: float, low: float, high: float) -> list[str]:
            return [f"{s:.6g}", f"{low:.6g} to {high:.6g}"]

        samples = self._samples()
        rows = [
            [
                str(row["sample"]),
                f"{row['n']:,}",
                f"{row['n_excluded'] + row['n_unread']:,}",
                f"from {row['xmin']:,}" + (f" to {row['xmax']:,}" if row["xmax"] else ""),
                *exponent(row["s"], row["s_low"], row["s_high"]),
            ]
            for row in samples
        ]
        n = f"{sum(row['n'] for row in samples):,}"
        pooled = ["(pooled)", n, "", "", *exponent(self.pooled_s, *self.pooled_interval)]
        return [["sample", "n", "left out", "support", "s", "95% CI"], *rows, pooled]

    def _remarks(self) -> list[tuple[str, str]]:
        reference = f"chi-square({len(self.estimators) - 1})"
        if self.n_resamples:
            limit = pvalue_text(self.chi_square_pvalue, 2)
            reference = f"{self.n_resamples:,} resamples; {reference} gives {limit}"
        pvalue = pvalue_text(self.pvalue)
        rows = [("statistic", f"{self.statistic:.5g}"), ("p-value", f"{pvalue} ({reference})")]
        for name, each in self.estimators.items():
            fit = each.get_fit()
            effect = {f"s of {name}": fit.effects.estimate.size}
            rows += dependence_rows(fit.table.kind_of_dependence, fit.tail.n, effect)
        return rows + [("note", note) for note in self.notes]

    def _title(self) -> str:
        return f"Likelihood-ratio test of equal {'tail ' * self._of_tails}exponents"

    def _left(self) -> tuple[int, ...]:
        return 0, 3


def _plain_name(name: Any) -> Any:
    return name if isinstance(name, str | int | float) else str(name)
