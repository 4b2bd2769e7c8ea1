"""What the tests that combine others share."""

from collections.abc import Sequence

from sklearn.base import clone

from zetastein.estimators.estimator import Estimator, check_estimator
from zetastein.exceptions import InputError
from zetastein.gof.base import GoodnessOfFitTest
from zetastein.gof.statistic import Criterion, MinP


def inherit(test: GoodnessOfFitTest, estimator: Estimator | None) -> GoodnessOfFitTest:
    """A clone, with the whole's estimator if it has none of its own."""
    component = clone(test)
    if component.estimator is None and estimator is not None:
        component.estimator = clone(check_estimator(estimator))
    return component


def common_estimator(components: Sequence[Criterion]) -> Estimator:
    """The fit to report when none was named: by likelihood, unless the exponent is fixed."""
    first = components[0]
    fixed = first.estimator.estimator_tags().fixed
    return first.estimator if fixed else first.estimator.as_mle()


def combine(
    test: GoodnessOfFitTest,
    title: str,
    estimator: Estimator,
    components: Sequence[Criterion],
    weights: Sequence[float],
    breaks_ties: bool,
) -> MinP:
    """The min-p test of components that all have the estimator's hypothesis."""
    estimator = clone(estimator)
    for component in components:
        if not estimator.has_hypothesis_of(component.estimator):
            raise InputError(
                f"{estimator!r} and {component.estimator!r} differ in support, family or fixed "
                "exponent, so they test different hypotheses and cannot share one p-value. Give "
                "all the same; to search the threshold, use xmin='auto' or a list of candidates."
            )
    return MinP(test, estimator, title, tuple(components), tuple(weights), breaks_ties)
