"""A positive claim: where the counts are close to a Zeta distribution."""

from typing import TYPE_CHECKING, Any, Self

from sklearn.utils.validation import check_is_fitted

from zetastein.base import OneColumnEstimator
from zetastein.estimators.closeness import (
    CONFIDENCE,
    FACTOR,
    LEAST_BINS,
    BinTotals,
    Misfit,
    range_within,
)
from zetastein.exceptions import InputError, warn
from zetastein.plotting.closeness import closeness_figure
from zetastein.sample.checks import check_probability, check_real
from zetastein.sample.doubts import sample_notices
from zetastein.sample.validation import as_table, positive_part
from zetastein.studies.tails.range_summary import RangeSummary
from zetastein.wording.numbers import first_few
from zetastein.wording.text import say

if TYPE_CHECKING:
    from matplotlib.figure import Figure

_USUAL_FACTORS = (1.1, 1.25, 1.5, 2.0)


class ZetaRange(OneColumnEstimator):
    """The range over which the counts are within a factor of a Zeta distribution.

    A test can only reject, and rejects nearly every large real sample. This says what does hold.

    Parameters
    ----------
    factor : float, default=1.25
        Above 1. Each bin's probability is at most this many times the distribution's, and the
        distribution's at most this many times the bin's.
    confidence : float, default=0.95
        It holds for all ranges and factors at once, so you may choose among them afterwards.

    Attributes
    ----------
    lower_, upper_ : int or None
        The ends of the range, both included. None if no range can be shown.
    s_ : float or None
        One exponent for which the claim holds. It is not an estimate.
    results_ : dict
        Ready for `pandas.DataFrame`, with a row for `factor` and for 1.1, 1.25, 1.5 and 2:
        "factor", "lower", "upper", "decades", "share", "s" and "verdict".

    Notes
    -----
    The positive values are counted in the bins 1, 2–3, 4–7, …. Grouped data bring their own,
    less an open last one. Each bin's probability π_j gets a Clopper–Pearson interval, with
    Bonferroni's correction for the bins that are not empty. With m_j(s) = Σ k^-s over bin j,
    the misfit of a run of bins is the least f for which some s ≥ 1 and some c have
    1/f ≤ π_j / (c m_j(s)) ≤ f in all of them. The range is the run of most bins, at least
    three, whose misfit the intervals keep within the factor; the lowest on a tie.

    For `Ordered` or `Clustered` data each bin's count and n are divided by its own design effect.
    The claim is about bin totals, and other distributions may be as close. The method is ours.

    References
    ----------
    Ostrovski (2022), Testing equivalence to power law distributions, for a range fixed beforehand.

    Korn and Graubard (1998), Confidence intervals for proportions with small expected number of
    positive counts estimated from survey data.

    Examples
    --------
    >>> import zetastein as zs
    >>> x = zs.Lerch(1.5, z=0.99).rvs(100_000, random_state=0)
    >>> found = zs.ZetaRange().fit(x)
    >>> found.lower_, found.upper_, round(found.s_, 1)
    (1, 63, 1.6)
    """

    def __init__(self, factor: float = FACTOR, *, confidence: float = CONFIDENCE) -> None:
        self.factor = factor
        self.confidence = confidence

    def fit(self, X: Any, y: None = None, sample_weight: Any = None) -> Self:
        """Find the range.

        Parameters
        ----------
        X, y, sample_weight
            As for any test.

        Returns
        -------
        self
        """
        factor, confidence = self.check_settings()
        table = as_table(X, sample_weight, y)
        totals = BinTotals(table, confidence)
        positive = positive_part(table)
        if totals.counts.size < LEAST_BINS:
            raise InputError(
                f"A range takes {LEAST_BINS} closed bins of positive values, and this table "
                f"has {totals.counts.size}. Use finer bins, or the values themselves."
            )
        rows = [range_within(totals, each) for each in sorted({*_USUAL_FACTORS, factor})]
        notes = sample_notices(table, positive)
        left_out = table.n - totals.n
        sample = totals.n, left_out, table.grouped
        origin = table.kind_of_dependence, max(totals.effects).size, table.provenance.n_unread
        summary = RangeSummary(factor, confidence, *sample, rows, [*notes], *origin)
        self._table, self._summary = table, summary
        self.lower_, self.upper_, self.s_ = (summary.found[key] for key in ("lower", "upper", "s"))
        self.results_ = {
            key: [row[key] for row in rows]
            for key in rows[0]
            if key not in ("further_off", "flatter")
        }
        self.record_input(X)
        warn(*notes)
        return self

    def misfit(self, lower: int, upper: int) -> Misfit:
        """Limits of the least factor within which a Zeta distribution with s ≥ 1 meets the bins of
        a range.

        Parameters
        ----------
        lower, upper : int
            The start of a bin, and the end of the same or a later one.

        Returns
        -------
        low, high : float
            `high` is infinite if one of the bins is empty.
        """
        totals = self._totals()
        starts, ends = totals.edges[:-1], [edge - 1 for edge in totals.edges[1:]]
        if lower not in starts or upper not in ends or upper < lower:
            first, last = first_few(starts), first_few(ends)
            raise InputError(
                f"The range from {lower!r} to {upper!r} does not follow the bins. Give the "
                "start "
                f"of one ({first}), and the end of that or a later one ({last})."
            )
        return totals.misfit(starts.index(lower), ends.index(upper) + 1)

    def summary(self) -> RangeSummary:
        """The ranges for several factors, and the claim in words.

        Returns
        -------
        RangeSummary
            It prints, shows in a notebook, and has `conclusion` and `to_dict()`.
        """
        check_is_fitted(self)
        return self._summary

    def plot(self) -> "Figure":
        """Each bin beside the distribution, with its interval, the factor and the range. Needs
        matplotlib.

        Returns
        -------
        matplotlib.figure.Figure
        """
        return closeness_figure(self._totals(), self.summary().factor)

    def check_settings(self) -> tuple[float, float]:
        """The factor and the confidence, checked."""
        factor = check_real(say("`factor`, such as 1.25 for 25%,"), self.factor, above=1)
        return factor, check_probability("confidence", self.confidence)

    def _totals(self) -> BinTotals:
        confidence = self.summary().confidence
        return BinTotals(self._table, confidence)
