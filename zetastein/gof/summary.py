"""A test's result on one screen."""

import math
from dataclasses import asdict, dataclass
from typing import Any

import numpy as np

from zetastein._text import html_table, labelled_lines, paragraph
from zetastein.estimators.description import Description, describe


@dataclass(frozen=True, repr=False)
class Summary:
    """What `summary()` returns. It prints as text and shows as a table in a notebook."""

    test: str
    statistic: float
    pvalue: float
    pvalue_error: float | None
    critical_value: float
    significance: float
    reject: bool
    resampler: str
    n_resamples: int | None
    parts: list[dict[str, Any]]
    notes: list[str]
    fit: Description

    @property
    def conclusion(self) -> str:
        """One plain sentence."""
        law, level = self.fit.law, f"{100 * self.significance:g}% level"
        if not self.reject:
            return (
                f"This test does not reject a {law} at the {level}, which does not show that the "
                "data follow one."
            )
        objecting = sorted(self.parts, key=lambda part: part["adjusted_pvalue"])
        reasons = dict.fromkeys(part["objection"] for part in objecting if part["objects"])
        because = f": {'; '.join(reasons)}" if reasons else ""
        return f"A {law} is rejected at the {level}{because}."

    def to_dict(self) -> dict[str, Any]:
        """Every figure and sentence, as plain Python values."""
        own = {key: value for key, value in asdict(self).items() if key != "fit"}
        return own | self.fit.to_dict() | {"conclusion": self.conclusion}

    def _rows(self) -> list[tuple[str, str]]:
        pvalue = f"{self.pvalue:.4g} (limit law)" if self.pvalue else "below 1e-308 (limit law)"
        if self.n_resamples:
            pvalue = (
                f"{self.pvalue:.4g} (Monte Carlo error {self.pvalue_error:.2g}; "
                f"{self.n_resamples:,} resamples by {self.resampler})"
            )
            if round(self.pvalue * (self.n_resamples + 1)) == 1:
                pvalue += ", the least possible"
        rows = [
            *self.fit.data_rows(),
            ("hypothesis", self.fit.hypothesis),
            *self.fit.estimate_rows(),
            ("statistic", f"{self.statistic:.5g} (critical value {self.critical_value:.5g})"),
            ("p-value", pvalue),
        ]
        for number, part in enumerate(self.parts):
            flag = ", objects" if part["objects"] else ""
            text = f"{part['test']}: p = {part['pvalue']:.4g} alone{flag}"
            rows.append(("" if number else "parts", text))
        return rows + [("note", note) for note in self.notes]

    def __repr__(self) -> str:
        body = labelled_lines(self._rows())
        return f"{paragraph(self.test)}\n\n{body}\n\n{paragraph(self.conclusion)}"

    def _repr_html_(self) -> str:
        return html_table([*self._rows(), ("conclusion", self.conclusion)], self.test, header=False)


def summarise(test: Any) -> Summary:
    """The summary of a fitted test."""
    record, pvalue, fit = test._record, test.pvalue_, describe(test.estimator_)
    simulated = isinstance(test.null_distribution_, np.ndarray)
    resamples = test.null_distribution_.size if simulated else None
    notes = test._warnings + record.get("notes", [])
    if fit.boundary and not any(fit.boundary in note for note in notes):
        notes.append(fit.boundary)
    if fit.xmax is not None and fit.xmax - fit.xmin == 1:
        notes.append("A support of two values fits any sample exactly: there is nothing to test.")
    if resamples and 1 / (resamples + 1) > record["significance"]:
        notes.append("With so few resamples no sample could be rejected. Raise n_resamples.")
    return Summary(
        test=record["title"],
        statistic=test.statistic_,
        pvalue=pvalue,
        pvalue_error=math.sqrt(pvalue * (1 - pvalue) / resamples) if resamples else None,
        critical_value=test.critical_value_,
        significance=record["significance"],
        reject=test.reject_,
        resampler=record["method"],
        n_resamples=resamples,
        parts=[dict(part) for part in record.get("parts", [])],
        notes=notes,
        fit=fit,
    )
