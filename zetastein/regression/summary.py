"""A regression's table of coefficients, and what it says in words."""

import math
from dataclasses import asdict, dataclass
from itertools import groupby
from typing import Any, NamedTuple

import numpy as np
from scipy import special

from zetastein._typing import Array
from zetastein.exceptions import import_extra
from zetastein.numerics import floats
from zetastein.regression.design import Design
from zetastein.regression.likelihood import inverse
from zetastein.resampling.pvalues import holm
from zetastein.result import Record, Result
from zetastein.sample.dependence import Effect
from zetastein.wording.notices import as_notice
from zetastein.wording.numbers import LEAST_PVALUE, listed, p_equals, pvalue_text
from zetastein.wording.text import join, printable, quote

_LEVEL = 0.05
# What each block of coefficients is linear in.
_PREDICTORS = {"exponent": "log(s - 1)", "scale": "log(sigma)", "share": "log-odds of the tail"}


class Block(NamedTuple):
    """One predictor's standardised coefficients, with their covariance and its degrees of
    freedom."""

    design: Design
    standardised: Array
    standardised_covariance: Array
    freedom: float

    @property
    def coefficients(self) -> Array:
        """The intercept, and then one for each covariate: 0 for one that was left out."""
        return self.design.to_given_units @ self.standardised

    @property
    def covariance(self) -> Array:
        """That of the slopes and, in the intercept's place, of the predictor at the means."""
        change = self.design.to_given_units
        change[0, 1:] = 0
        return change @ self.standardised_covariance @ change.T

    @property
    def joint_pvalue(self) -> float:
        """Wald's, of all slopes at once."""
        slopes, covariance = self.standardised[1:], self.standardised_covariance[1:, 1:]
        if not slopes.size or np.isnan(covariance).any() or self.freedom < slopes.size:
            return math.nan
        wald = float(slopes @ inverse(covariance) @ slopes)
        return max(Effect(1, self.freedom).pvalue(wald, slopes.size), LEAST_PVALUE)

    def rows(self, of: str, names: list[str]) -> list[Record]:
        change, effect = self.design.to_given_units, Effect(1, self.freedom)
        # Scaled first, since the square of a slope in very large units would vanish.
        sizes = np.abs(change).max(axis=1, keepdims=True)
        with np.errstate(invalid="ignore"):
            unit = change / sizes
        errors = sizes[:, 0] * np.sqrt(
            np.einsum("ij,jk,ik->i", unit, self.standardised_covariance, unit)
        )
        margin = -float(special.ndtri(_LEVEL / 2)) * math.sqrt(effect.at(_LEVEL))
        found = []
        for name, value, error in zip(
            ["intercept", *names], self.coefficients.tolist(), errors.tolist(), strict=True
        ):
            z = value / error if error else math.nan
            pvalue = math.nan if math.isnan(z) else max(effect.pvalue(z * z), LEAST_PVALUE)
            figures = {"estimate": value, "standard_error": error, "statistic": z, "pvalue": pvalue}
            found.append(
                {
                    "of": of,
                    "name": name,
                    **figures,
                    "low": value - margin * error,
                    "high": value + margin * error,
                }
            )
        return found


@dataclass(frozen=True, repr=False)
class RegressionSummary(Result):
    """What a regressor's `summary()` returns. It prints as text and shows in a notebook.

    Attributes
    ----------
    coefficients : list of dict
        Each has "of", "name", "estimate", "standard_error", "statistic", "pvalue", "low" and
        "high". It is "of" the "exponent" or, in a tail regression, of the "scale" or the tail's
        "share".
    spans : dict
        For each covariate: its least and largest value, and the exponents there, with the other
        covariates at their means.
    pvalue : float
        That of the null hypothesis that the exponent depends on no covariate.
    n, n_excluded : int
        The rows inside and outside the support.
    """

    model: str
    coefficients: list[dict[str, Any]]
    spans: dict[str, list[float]]
    pvalue: float
    n: int
    n_excluded: int
    xmin: int
    xmax: int | None
    log_likelihood: float
    alpha: float
    covariance: str
    n_groups: int | None
    converged: bool
    notes: list[str]

    def to_frame(self) -> Any:
        """The coefficients.

        Returns
        -------
        pandas.DataFrame
        """
        return (
            import_extra("pandas", "frame").DataFrame(self.coefficients).set_index(["of", "name"])
        )

    def as_rows(self) -> list[Record]:
        return self.coefficients

    def get_notices(self) -> list[str]:
        return self.notes

    def _figures(self) -> Record:
        return asdict(self)

    def _title(self) -> str:
        return {"zeta": "Zeta regression", "tail": "Tail regression"}[self.model]

    def _left(self) -> tuple[int]:
        return (0,)

    def _table(self) -> list[list[str]]:
        table = [["", "coef", "std err", "z", "P>|z|", "[0.025", "0.975]"]]
        for block, rows in groupby(self.coefficients, lambda row: row["of"]):
            table.append([_PREDICTORS[block], *[""] * 6])
            for row in rows:
                cells = [
                    *(f"{row[key]:.4g}" for key in ("estimate", "standard_error")),
                    f"{row['statistic']:.2f}",
                    pvalue_text(row["pvalue"], 2),
                    *(f"{row[key]:.4g}" for key in ("low", "high")),
                ]
                shown = [cells[0], *[""] * 5] if math.isnan(row["pvalue"]) else cells
                table.append([f"  {printable(row['name'])}", *shown])
        return table

    def _remarks(self) -> list[tuple[str, str]]:
        end = f"from {self.xmin:,} to {self.xmax:,}" if self.xmax else f"of {self.xmin:,} or more"
        family = (
            "a Zeta distribution with"
            if self.model == "zeta"
            else "a generalised Pareto distribution with the scale sigma and"
        )
        errors = "robust" if self.covariance == "robust" else "from the model, which must hold"
        errors += f", for {self.n_groups:,} clusters" if self.n_groups else ", for independent rows"
        rows = [
            ("data", f"{self.n:,} rows with counts {end}; {self.n_excluded:,} others are left out"),
            ("model", f"{family} the exponent s; log-likelihood {self.log_likelihood:,.2f}"),
            (
                "std err",
                f"none, since the penalty alpha = {self.alpha:g} biases the fit"
                if self.alpha
                else errors,
            ),
        ]
        if len(self.spans) > 1 and not math.isnan(self.pvalue):
            rows.append(("together", f"{p_equals(self.pvalue)} that the exponent depends on none"))
        return rows + [("note", note) for note in self.notes]

    def _conclusion(self) -> str:
        if not self.converged:
            return "The fit has not converged, so it shows nothing yet. Heed the notes."
        if self.alpha:
            return "A penalised fit serves to predict. To test a covariate, fit with alpha=0."
        if any(as_notice(each).code in ("not-zeta", "no-exponent") for each in self.notes):
            caveat = "The model does not fit, so what follows may be false: see the note."
        else:
            caveat = None
        blocks = dict.fromkeys(row["of"] for row in self.coefficients)
        return join(" ", [caveat, *(self._in_words(block) for block in blocks)])

    def _in_words(self, block: str) -> str | None:
        """Each change is named only if it stands after Holm's adjustment for the covariates."""
        slopes = [row for row in self.coefficients if row["of"] == block][1:]
        slopes = [row for row in slopes if not math.isnan(row["pvalue"])]
        if not slopes:
            return None
        adjusted = holm(np.array([row["pvalue"] for row in slopes]))
        subject = {
            "exponent": "The exponent",
            "scale": "The scale",
            "share": "The share of rows in the tail",
        }[block]
        changes = [
            self._change(block, row) for row, p in zip(slopes, adjusted, strict=True) if p <= _LEVEL
        ]
        if changes:
            return f"{subject} {'; it '.join(changes)}."
        weak = [quote(row["name"]) for row in slopes if row["pvalue"] <= _LEVEL]
        if weak:
            caveat = "among so many covariates that is weak evidence"
            return f"{subject} may change with {listed(weak)}, but {caveat}."
        unproven = ", which does not prove it constant" if block == "exponent" else ""
        return f"{subject} shows no change at the 5% level{unproven}."

    def _change(self, block: str, row: Record) -> str:
        least, most, *exponents = self.spans[row["name"]]
        way = "rises" if row["estimate"] > 0 else "falls"
        along = f"{way} with {quote(row['name'])} ({p_equals(row['pvalue'])})"
        span = f"from {least:.6g} to {most:.6g}"
        if block == "exponent":
            tail = "lighter" if row["estimate"] > 0 else "heavier"
            change = f"from {exponents[0]:.3g} to {exponents[1]:.3g}"
            return f"{along}: as that goes {span}, s goes {change}, a {tail} tail"
        factor = math.exp(min(row["estimate"] * (most - least), floats.LARGE_LOG))
        what = "sigma is" if block == "scale" else "its odds are"
        return f"{along}: {span}, {what} multiplied by {factor:.3g}"
