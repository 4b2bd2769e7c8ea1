"""Predictions on one screen: each with its reach, and with what other models would say."""

import math
from dataclasses import asdict, dataclass
from functools import partial
from typing import Any

import numpy as np

from zetastein._typing import Array
from zetastein.estimators.fit import Fit
from zetastein.families.registry import family_of
from zetastein.result import Record, Result
from zetastein.studies.tails.exponent_summary import TailSummary
from zetastein.studies.tails.prediction import Prediction, Predictor, at_least_once, level_reached
from zetastein.wording.notices import as_notice
from zetastein.wording.numbers import figure, named_figures, plural

# With no question, the periods are these multiples of the sample's size.
_USUAL_PERIODS = np.array([1.0, 10, 100])
# The fits beside the answer. Both bend down, and a power-law tail is seldom told from them.
_BESIDE = {"lognormal": "log-normal", "cutoff": "cutoff"}

# A cutoff gives chances such as 1e-270, whose digits mean nothing. JSON has them.
_NEARLY_ZERO = 1e-20


@dataclass(frozen=True, repr=False)
class Predictions(Result):
    """What `TailExponent.summarise_predictions()` returns. It prints, and shows in a notebook.

    Attributes
    ----------
    predictions : list of dict
        Each has "at_least" and "among" for a chance, or "once_in" for a return level. Then come
        "estimate", "low" and "high"; the estimates "lognormal" and "cutoff"; and "reach". That is
        the value over the largest observation, or the period over the sample's size.
    model : dict or None
        The "family", "params", "xmin", "xmax" and "tail_fraction" behind the estimates. None if the
        sample is too small to extrapolate from.
    n, largest : int
        The sample's size, zeros included, and its largest value, or the start of its last bin.
    """

    predictions: list[dict[str, Any]]
    model: dict[str, Any] | None
    n: int
    largest: int
    verdict: str
    confidence: float
    dependence: str | None
    notes: list[str]

    def _figures(self) -> Record:
        return asdict(self)

    def as_rows(self) -> list[Record]:
        return self.predictions

    def get_notices(self) -> list[str]:
        return self.notes

    def _title(self) -> str:
        return f"Predictions from {plural(self.n, 'observation')}"

    def _left(self) -> tuple[int, ...]:
        return 0, 3

    def _table(self) -> list[list[str]]:
        level = f"{100 * self.confidence:g}% CI"
        beside = _BESIDE if self.model else {}
        rows = [
            [
                question_text(row),
                figure_text(row, "estimate"),
                f"{figure_text(row, 'low')} to {figure_text(row, 'high')}",
                self._reach_text(row),
                *(figure_text(row, name) for name in beside),
            ]
            for row in self.predictions
        ]
        return [["", "estimate", level, "reach", *beside.values()], *rows]

    def _reach_text(self, row: Record) -> str:
        if row["reach"] <= 1:
            return "in the data"
        return f"{_rounded(row['reach'])} x {'sample' if row['once_in'] else 'largest'}"

    def _remarks(self) -> list[tuple[str, str]]:
        model, rows = self.model, []
        if model:
            end = f" to {model['xmax']:,}" if model["xmax"] else " on"
            rows.append(
                (
                    "model",
                    f"a {family_of(model['family']).title} from {model['xmin']:,}{end}, with "
                    f"{named_figures(model['params'])}, for the share {model['tail_fraction']:.4g} "
                    "of all counts; below it, the observed shares",
                )
            )
            rows.append(
                (
                    "beside it",
                    "the estimates of a log-normal tail, and of a power law with a cutoff",
                )
            )
        if self.dependence and any((row["among"] or 1) > 1 for row in self.predictions):
            rows.append(
                (
                    "caution",
                    "the new observations are taken as independent; in bursts the chance is lower",
                )
            )
        return rows + [("note", note) for note in self.notes]

    def _conclusion(self) -> str:
        if not self.model:
            return (
                "The sample has too few or too alike values to extrapolate from, so these are the "
                "observed shares. Beyond the data, only the confidence interval means anything."
            )
        same = "New observations must arise as these did."
        if max(row["reach"] for row in self.predictions) <= 1:
            return same
        return (
            "Beyond the data, report the confidence interval and not the estimate alone: it allows "
            f"for a tail that ends or grows heavier there. {same}"
        )


def summarise_predictions(
    predictor: Predictor,
    tail: TailSummary,
    fits: dict[str, Fit],
    k: Array,
    among: int,
    periods: Array,
) -> Predictions:
    table, model = predictor.table, predictor.model
    if not (k.size or periods.size):
        periods = table.n * _USUAL_PERIODS
    largest = int(table.values[-1])
    chances = dict(zip(Prediction._fields, predictor.chance(k), strict=True))
    levels = dict(zip(Prediction._fields, predictor.level(periods), strict=True))
    for name in _BESIDE if model else ():
        chances[name] = predictor.chance_under(fits[name], k)
        levels[name] = level_reached(partial(predictor.chance_under, fits[name]), 1 / periods)
    empty = dict.fromkeys(("at_least", "among", "once_in", *Prediction._fields, *_BESIDE, "reach"))
    rows = [
        empty
        | {"at_least": int(value), "among": among, "reach": value / largest}
        | {name: float(at_least_once(each[at], among)) for name, each in chances.items()}
        for at, value in enumerate(k.tolist())
    ] + [
        empty
        | {"once_in": period, "reach": period / table.n}
        | {name: float(each[at]) for name, each in levels.items()}
        for at, period in enumerate(periods.tolist())
    ]
    described = (
        None
        if model is None
        else {
            "family": model.family.name,
            "params": model.params,
            "xmin": model.distribution.xmin,
            "xmax": model.distribution.xmax,
            "tail_fraction": model.tail.n / table.n,
        }
    )
    # Zeros count here, and a short tail serves a prediction as well as a long one.
    notes = [each for each in tail.notes if as_notice(each).code not in ("zeros", "tiny-tail")]
    return Predictions(
        rows, described, table.n, largest, tail.verdict, tail.confidence, tail.dependence, notes
    )


def question_text(row: Record) -> str:
    if row["once_in"]:
        return f"level of 1 in {row['once_in']:,.12g}"
    among = f" among {row['among']:,}" if row["among"] > 1 else ""
    return f"P({row['at_least']:,} or more{among})"


def figure_text(row: Record, key: str) -> str:
    value = row[key]
    if not row["once_in"]:
        return "nearly 0" if 0 < value < _NEARLY_ZERO else figure(value, 2)
    return (
        "infinity" if math.isinf(value) else f"{value:,.0f}" if value < 1000 else _rounded(value, 3)
    )


def _rounded(value: float, digits: int = 2) -> str:
    return f"{float(f'{value:.{digits}g}'):,.9g}"
