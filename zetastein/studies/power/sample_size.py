"""The sample size at which a test reaches a wanted power."""

from typing import Any

from zetastein._typing import Seed
from zetastein.exceptions import InputError, notices_heard, warn
from zetastein.gof.base import GoodnessOfFitTest, check_test
from zetastein.progress import Progress
from zetastein.sample.checks import check_probability, check_real, check_whole, seed_sequence
from zetastein.studies.power.study import power_study, sound_settings
from zetastein.wording.notices import Notice
from zetastein.wording.text import say

_PRECISION = 1.02
# Hardly any test has power in a smaller sample.
_FIRST_SIZE = 16


def required_sample_size(
    test: GoodnessOfFitTest,
    alternative: Any,
    power: float = 0.8,
    *,
    max_n: int = 100_000,
    n_replications: int | None = None,
    method: str | None = None,
    significance: float | None = None,
    n_resamples: int | None = None,
    n_jobs: int | None = None,
    random_state: Seed = None,
    progress: Progress = "auto",
) -> int:
    """The n at which simulated power reaches `power`, found by doubling and then bisection.

    The search stops within 2% of n, and the simulation adds its own error.

    Parameters
    ----------
    test : GoodnessOfFitTest
    alternative : anything with ``rvs(size=, random_state=)``
    power : float, default=0.8
    max_n : int, default=100000
        If the power is not reached here, a `ValueError` says what was.
    n_replications : int, optional
        None means 10,000 for "warp-speed" and 1,000 for "bootstrap".
    method : {"warp-speed", "bootstrap"}, optional
        None means "warp-speed" wherever it is sound.
    significance : float, optional
        None means the test's own.
    n_resamples, n_jobs, random_state, progress
        As for `power_study`.

    Returns
    -------
    int

    Notes
    -----
    It is the least n tried at which `power_study` gives at least `power`. That assumes that the
    power rises with n.

    References
    ----------
    Giacomini, Politis and White (2013), A warp-speed method for conducting Monte Carlo experiments
    involving bootstrap estimators.

    Examples
    --------
    >>> import zetastein as zs
    >>> from zetastein.alternatives import Geom
    >>> 95 < zs.required_sample_size(zs.SteinZetaTest(), Geom(3), 0.8, random_state=0) < 125
    True
    """
    check_test("test", test)
    level = test.get_significance() if significance is None else significance
    level = check_probability("significance", level)
    wanted = check_real("power", power, above=level, below=1)
    largest, seed = check_whole("max_n", max_n, at_least=2), seed_sequence(random_state)
    settings = sound_settings([test], method, n_replications)
    heard: dict[int, list[Notice]] = {}

    def power_at(n: int) -> float:
        with notices_heard() as heard[n]:
            study = power_study(
                {"test": test},
                {"alternative": alternative},
                n=n,
                **settings,
                significance=level,
                n_resamples=n_resamples,
                n_jobs=n_jobs,
                random_state=seed,
                progress=progress,
            )
        return float(study.power[0, 0])

    low, high = 1, min(_FIRST_SIZE, largest)
    while (reached := power_at(high)) < wanted:
        if high == largest:
            raise InputError(
                say(
                    "The power is only {:.1%} at `max_n` = {:,}. `Raise max_n, or choose` "
                    "a test that sees this alternative, such as `OmnibusZetaTest`.",
                    reached,
                    largest,
                )
            )
        low, high = high, min(2 * high, largest)
    while high > max(low + 1, low * _PRECISION):
        middle = (low + high) // 2
        low, high = (middle, high) if power_at(middle) < wanted else (low, middle)
    # Only the warnings about the size that is returned concern the user.
    warn(*heard[high])
    return high
