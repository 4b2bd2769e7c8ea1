"""`report`: run each part, whatever befalls the others."""

from collections.abc import Callable
from numbers import Integral
from typing import Any

from zetastein import __version__
from zetastein._typing import Seed
from zetastein.estimators.estimator import MLE
from zetastein.exceptions import InputError, message_of, notices_heard, warn
from zetastein.gof.omnibus_test import OmnibusZetaTest
from zetastein.parallel import count_workers
from zetastein.progress import watched
from zetastein.resampling.bootstrap import SequentialBootstrap
from zetastein.sample.checks import seed_sequence
from zetastein.sample.table import FrequencyTable
from zetastein.sample.validation import as_table, positive_part
from zetastein.studies.report.facts import Facts
from zetastein.studies.report.result import Report
from zetastein.studies.tails.exponent import TailExponent
from zetastein.studies.tails.zeta_range import ZetaRange
from zetastein.wording.notices import distinct, notice


def report(
    X: Any,
    *,
    sample_weight: Any = None,
    random_state: Seed = 0,
    n_jobs: int | None = None,
    ranks: bool = False,
) -> Report:
    """Whether the counts follow a power law, where, with which exponent, and what else fits.

    It runs `OmnibusZetaTest`, `ZetaRange` and `TailExponent`, and reconciles them.

    Parameters
    ----------
    X, sample_weight
        The sample, as for `fit`.
    random_state : int, Generator, RandomState or SeedSequence, default=0
        Seeds the test, which alone draws random numbers.
    n_jobs : int, optional
        Workers for the test's resamples.
    ranks : bool, default=False
        Also give Zipf's rank exponent, as is done for counts of words or labels.

    Returns
    -------
    Report

    Notes
    -----
    The answer leads with the exact power law if the test does not reject it, at least 100
    observations exceed the least value, and the tail agrees. Otherwise it leads with the tail's
    verdict or, where the tail is tiny or undecided, with a range of 1.5 decades or more. These
    rules are ours.

    References
    ----------
    Ebner and Hlubinka (2025), A goodness-of-fit test for the Zeta distribution with unknown
    parameter.
    Hitz, Davis and Samorodnitsky (2024), Discrete extremes.

    Examples
    --------
    >>> import zetastein as zs
    >>> zs.report(zs.Zeta(2).rvs(2000, random_state=0)).answer
    'These 2,000 counts are consistent with an exact power law over their whole range, ...'
    """
    table = as_table(X, sample_weight)
    positive_part(table)
    count_workers(n_jobs)
    resampler = SequentialBootstrap(n_jobs=n_jobs, random_state=seed_sequence(random_state))
    work: dict[str, Callable[[], Any]] = {
        "test": lambda: OmnibusZetaTest(estimator=MLE(xmin=_start(table)), resampler=resampler).fit(
            table
        ),
        "range": lambda: ZetaRange().fit(table),
        "tail_exponent": lambda: TailExponent().fit(table),
    }
    parts, unavailable = {}, {}
    with notices_heard() as heard:
        for name in watched(list(work), "parts"):
            try:
                parts[name] = work[name]()
            except (InputError, MemoryError, ArithmeticError) as error:
                unavailable[name] = message_of(error) or "The memory ran out."
    warned, counted = distinct(heard), table.provenance.counted
    warn(*warned)
    warned = distinct([*table.provenance.of_file, *warned])

    test, ranges = parts.get("test"), parts.get("range")
    facts = Facts(
        table=table,
        origin=(X.source, X.report) if hasattr(X, "report") else None,
        test=test and test.make_summary(known_range=ranges and ranges.summary().found),
        zeta_fit=test and test.get_outcome().fit,
        ranges=ranges and ranges.summary(),
        tail_estimator=parts.get("tail_exponent"),
        unavailable=unavailable,
        notices=[*warned, notice(f"not-independent.{counted}")]
        if counted in ("degrees", "words")
        else warned,
        seed=int(random_state) if isinstance(random_state, Integral) else None,
        version=__version__,
        ranks=ranks,
    )
    return Report(facts)


def _start(table: FrequencyTable) -> int:
    """Where the exact power law is to begin: at 1, unless smaller values were plainly not
    recorded."""
    first = int(table.cells.start_from(1))
    fit = MLE(xmin=first).fit_table(table)
    is_cut = any(each.code == "late-start" for each in fit.warnings)
    return int(fit.tail.values[0]) if is_cut else first
