"""The library's objects, from the options."""

import inspect
import re
from argparse import Namespace
from collections.abc import Callable
from functools import partial
from typing import Any

import zetastein as zs
from zetastein import alternatives
from zetastein.io.counts import Counts

_TESTS: dict[str, Callable[..., zs.GoodnessOfFitTest]] = {
    "omnibus": zs.OmnibusZetaTest,
    "stein": zs.SteinZetaTest,
    "meintanis": zs.MeintanisTest,
    "cvm": zs.HenzeCvMTest,
    "cvm-model": partial(zs.HenzeCvMTest, "model"),
    "ksd": zs.KSDTest,
    "ben": zs.BENTest,
    "ks": zs.KSTest,
}
_TUNING = ("beta", "gamma", "bandwidth")
_LAWS = {name.lower(): getattr(alternatives, name) for name in alternatives.__all__}
_LAWS |= {"zeta": zs.Zeta, "lerch": zs.Lerch}


def read(options: Namespace, file: str) -> Counts:
    names = list(inspect.signature(zs.read_counts).parameters)[1:]
    return zs.read_counts(file, **{name: getattr(options, name) for name in names})


def estimator(options: Namespace) -> zs.Estimator:
    model = options.family, options.xmin, options.xmax
    if options.estimator in ("mle", "moments"):
        return (zs.MLE if options.estimator == "mle" else zs.SteinMoments)(*model)
    return zs.MinimumDistance(*model, distance=options.estimator)


def tests(options: Namespace, default: list[str]) -> dict[str, zs.GoodnessOfFitTest]:
    """The chosen tests by name, each with those of the tuning options that it takes."""
    tuning = {name: value for name in _TUNING if (value := getattr(options, name)) is not None}
    if options.test:
        names = [options.test] if isinstance(options.test, str) else options.test
    else:
        names = ["stein"] if options.asymptotic or tuning.keys() & {"beta", "gamma"} else default
    if options.asymptotic and options.resamples is not None:
        raise ValueError("--asymptotic draws no resamples. Leave out --resamples.")
    made = {name: _TESTS[name](estimator=estimator(options)) for name in names}
    for key, value in tuning.items():
        takers = [test for test in made.values() if key in test.get_params()]
        if not takers:
            suited = " or ".join(name for name, test in _TESTS.items() if hasattr(test(), key))
            raise ValueError(f"--{key} has no part in {', '.join(names)}. Use --test {suited}.")
        for test in takers:
            test.set_params(**{key: value})
    for test in made.values():
        test.set_params(significance=options.significance)
        test.set_params(resampler=zs.AsymptoticNull() if options.asymptotic else None)
        # Bad settings are reported once, and before a long file is read.
        test._level(), test._measures(), test._estimator()._support()
    return made


def bootstrap(options: Namespace) -> zs.ParametricBootstrap:
    resampler = zs.ParametricBootstrap(n_jobs=options.jobs, random_state=options.seed)
    if options.resamples is not None:
        resampler.n_resamples = options.resamples
    return resampler


def alternative(text: str) -> Any:
    match = re.fullmatch(r"\s*(\w+)\s*\((.*)\)\s*", text)
    if match and match[1].lower() in _LAWS:
        try:
            return _LAWS[match[1].lower()](*map(float, match[2].split(",")))
        except (TypeError, ValueError) as error:
            raise ValueError(f"{text}: {str(error).rstrip('.')}. See power --help.") from error
    raise ValueError(f"{text!r} is no alternative. Write it like 'Geom(3)' or 'Zipf(2,10)'.")
