"""The library's objects, from the options. A command imports this only once it runs."""

import re
from argparse import Namespace
from collections.abc import Callable
from functools import partial
from typing import Any

from sklearn.base import clone

import zetastein as zs
from zetastein import alternatives
from zetastein.exceptions import InputError
from zetastein.families.core.family import FittableFamily
from zetastein.families.registry import family_of
from zetastein.studies.comparison.adequacy import RESAMPLES
from zetastein.wording.text import spelled

_TESTS: dict[str, Callable[..., zs.GoodnessOfFitTest]] = {
    "omnibus": zs.OmnibusZetaTest,
    "stein": zs.SteinZetaTest,
    "meintanis": zs.MeintanisTest,
    "cvm": zs.HenzeCvMTest,
    "cvm-model": partial(zs.HenzeCvMTest, "model"),
    "ksd": zs.KSDTest,
    "ben": zs.BENTest,
    "ks": zs.KSTest,
    "scan": zs.ScanTest,
}
_TUNING = ("beta", "gamma", "bandwidth")
_DISTRIBUTIONS = {name.lower(): getattr(alternatives, name) for name in alternatives.__all__}
_DISTRIBUTIONS |= {"zeta": zs.Zeta, "lerch": zs.Lerch}


def estimator(options: Namespace) -> zs.Estimator:
    """Checked, so that a bad setting is reported before a long file is read."""
    support = options.xmin if options.top is None else zs.Top(options.top), options.xmax
    made: zs.Estimator
    if options.exponent is not None:
        if (options.family, options.estimator) != ("zeta", "mle"):
            raise InputError(
                "--exponent states the s of a Zeta distribution, and estimates nothing. Leave out "
                "--family and --estimator, or leave out --exponent."
            )
        made = zs.FixedExponent(options.exponent, *support)
    elif options.estimator in ("mle", "moments"):
        made = (zs.MLE if options.estimator == "mle" else zs.SteinMoments)(options.family, *support)
    else:
        made = zs.MinimumDistance(options.family, *support, distance=options.estimator)
    made.make_support()
    return made


def tests(options: Namespace, default: list[str]) -> dict[str, zs.GoodnessOfFitTest]:
    """The chosen tests by name, each with those of the tuning options that it takes."""
    tuning = {name: value for name in _TUNING if (value := getattr(options, name)) is not None}
    if options.test:
        names = [options.test] if isinstance(options.test, str) else options.test
    else:
        names = ["stein"] if options.asymptotic or tuning.keys() & {"beta", "gamma"} else default
    if options.asymptotic and options.resamples is not None:
        raise InputError("--asymptotic draws no resamples. Leave out --resamples.")
    made = {name: _TESTS[name](estimator=estimator(options)) for name in names}
    for key, value in tuning.items():
        takers = [test for test in made.values() if key in test.get_params()]
        if not takers:
            suited = " or ".join(name for name, test in _TESTS.items() if hasattr(test(), key))
            raise InputError(f"--{key} has no part in {', '.join(names)}. Use --test {suited}.")
        for test in takers:
            test.set_params(**{key: value})
    for test in made.values():
        test.set_params(significance=options.significance)
        test.set_params(resampler=zs.AsymptoticNull() if options.asymptotic else None)
        # Bad settings are reported once, and before a long file is read.
        test.get_significance()
        test.make_statistic()
    return made


def one_test(options: Namespace, most: int = 9999) -> zs.GoodnessOfFitTest:
    (chosen,) = tests(options, ["omnibus"]).values()
    chosen.resampler = chosen.resampler or bootstrap(options, most)
    return chosen


def test_of_each_distribution(options: Namespace) -> zs.GoodnessOfFitTest | None:
    if options.test:
        return _TESTS[options.test](resampler=bootstrap(options, RESAMPLES))
    if options.resamples is not None:
        raise InputError("--resamples serves the tests of fit. Add --test, or leave it out.")
    return None


def bootstrap(options: Namespace, most: int = 9999) -> zs.ParametricBootstrap:
    """It stops when the verdict is settled, unless the number of resamples is given."""
    if options.resamples is None:
        return zs.SequentialBootstrap(most, options.jobs, options.seed)
    return zs.ParametricBootstrap(options.resamples, options.jobs, options.seed)


def alternative(text: str) -> Any:
    match = re.fullmatch(r"\s*(\w+)\s*\((.*)\)\s*", text)
    if match and match[1].lower() in _DISTRIBUTIONS:
        try:
            return _DISTRIBUTIONS[match[1].lower()](*map(float, match[2].split(",")))
        except (TypeError, ValueError) as error:
            raise InputError(f"{text}: {str(error).rstrip('.')}. See power --help.") from error
    raise InputError(f"{text!r} is no alternative. Write it like 'Geom(3)' or 'Zipf(2,10)'.")


def alone_on_its_worker(test: zs.GoodnessOfFitTest, n_samples: int) -> zs.GoodnessOfFitTest:
    """A clone. Among many samples the workers share those, and not the resamples of each."""
    own = clone(test)
    if n_samples > 1:
        own.resampler.progress, own.resampler.n_jobs = False, 1
    return own


def family(options: Namespace) -> FittableFamily:
    return family_of(options.family)


def model_in_flags(options: Namespace) -> str:
    """The estimator and its support, for a legend."""
    given = {
        "--xmin": None if options.xmin == 1 else options.xmin,
        "--top": options.top,
        "--xmax": options.xmax,
    }
    support = [f"{flag} {value}" for flag, value in given.items() if value is not None]
    return " ".join([spelled(estimator(options).estimator_tags().name, True), *support])
