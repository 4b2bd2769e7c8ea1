"""What a release offers and stores. Run under that release, this records it for later ones:

python -m tests.released.record tests/released/0.3.0
"""

import contextlib
import inspect
import io
import json
import pickle
import sys
import tempfile
import warnings
from pathlib import Path
from unittest import mock

import numpy as np
from scipy import special, stats
from sklearn.linear_model import LinearRegression
from sklearn.pipeline import make_pipeline

import zetastein as zs
from zetastein.cli import main
from zetastein.cli.arguments import make_parser

VALUES = [0, 1, 2, 3, 4, 5, 6, 7, 8, 9, 11, 14, 19, 26, 44, 130]
COUNTS = [2, 90, 70, 44, 25, 20, 12, 9, 7, 5, 6, 4, 3, 2, 1, 1]
X = np.repeat(VALUES, COUNTS)
SHUFFLED = X[np.arange(X.size) * 113 % X.size]
COLUMNS = np.column_stack([X[2:], X[:1:-1]])
# Only a rejection has the keys of a range or a confirmation. The high levels make one certain.
COMMANDS = {
    "test": "test FILE --resamples 19 --significance 0.5",
    "test, limit law": "test FILE --asymptotic",
    "test, many files": "test FILE FILE --resamples 19 --significance 0.5",
    "fit": "fit FILE --xmin auto --resamples 19",
    "compare": "compare FILE --rival poisson --rival cutoff",
    "power": "power Geom(3) --test ks --replications 20",
    "power, target": "power Geom(2.5) --test ks --replications 20 --target 0.5",
    "demo": "demo --resamples 19",
    "test, stated": "test FILE --exponent 2 --top 0.5",
    "test, searched": "test FILE --xmin auto --significance 0.99",
    "tail": "tail FILE --test ks",
    "exponents": "exponents FILE OTHER",
    "range": "range FILE",
    "range, many files": "range FILE OTHER",
    "range, by": "range TABLE --by site",
    "test, by": "test TABLE --by site --resamples 19 --significance 0.5",
    "test, clusters": "test TABLE --column size --clusters site --resamples 19 --significance 0.5",
    "test, series": "test OTHER --ordered --resamples 19",
    "exponents, by": "exponents TABLE --by site",
    "report": "report FILE",
    "report, many files": "report FILE OTHER",
    "fit, many files": "fit FILE OTHER --family negative_binomial --xmin 0",
    "tail, many files": "tail FILE OTHER --test ks",
    "predict": "predict FILE --at-least 1000 --once-in 100000",
    "regress": "regress TABLE --column size --on site --model zeta",
    "exponents, tails": "exponents FILE OTHER --tail",
    "fit, log-series": "fit FILE --family logseries",
    "compare, tested": "compare FILE --rival geometric --test ks --resamples 19",
}
WITH_ROWS = (
    *("predict", "regress"),
    *("test", "compare", "power", "tail", "exponents"),
    *("range", "range, by", "test, by", "test, many files"),
    *("report", "report, many files", "fit, many files", "tail, many files"),
)
FAMILIES = ("lognormal", "weibull", "geometric", "poisson", "yule_simon", "logseries")


class Waring(stats.rv_discrete):
    """A user's own law."""

    def _logpmf(self, k, a, rho):
        return special.betaln(a + k, rho + 1) - special.betaln(a, rho)


class Hill(zs.Estimator):
    """A user's own estimator."""

    def estimate(self, values, counts, xmin, xmax):
        return 1 + 1 / np.average(np.log(values / (xmin - 0.5)), weights=counts)


def make_objects():
    common = {"resampler": zs.ParametricBootstrap(99, random_state=0)}
    tests = "SteinZeta Meintanis HenzeCvM KSD BEN KS EarlyEnd Curvature HeavyHead OmnibusZeta"
    unfitted = {name: getattr(zs, f"{name}Test")(**common) for name in tests.split()} | {
        "grid search": zs.GridSearchTest(zs.SteinZetaTest(), {"gamma": [0, 2]}, **common),
        "nested": zs.OmnibusZetaTest([zs.KSTest(), zs.OmnibusZetaTest()], **common),
        "limit law": zs.SteinZetaTest(resampler=zs.AsymptoticNull()),
        "searched test": zs.OmnibusZetaTest(estimator=zs.MLE(xmin="auto"), **common),
        "searched rejection": zs.KSTest(estimator=zs.MLE(xmin=[1, 2]), significance=0.9, **common),
        "conditioned test": zs.BENTest(estimator=zs.MLE(xmax="auto"), **common),
        "erratic test": zs.KSTest(estimator=zs.MinimumDistance(distance="hellinger"), **common),
        "MLE": zs.MLE(),
        "MLE, truncated": zs.MLE(xmin=2, xmax=50),
        "MLE, searched": zs.MLE(xmin="auto", xmax="auto"),
        "MLE, cutoff, searched": zs.MLE("cutoff", "auto"),
        **{f"MLE, {name}": zs.MLE(name) for name in ("cutoff", "mandelbrot", "lerch")},
        "SteinMoments": zs.SteinMoments(),
        **{
            f"MinimumDistance, {name}": zs.MinimumDistance(distance=name)
            for name in ("cvm", "ks", "stein", "hellinger")
        },
    }
    objects = {name: each.fit(X) for name, each in unfitted.items()}
    check = zs.ModelCheck(zs.KSTest(**common), on_reject="ignore")
    laws = {"ZG": zs.alternatives.ZG(2, 5, 0.8), "Zigzag": zs.alternatives.Zigzag(2, 0.5)}
    return objects | {
        "MLE, all ones": zs.MLE().fit([1] * 9),
        "pipeline": make_pipeline(check, LinearRegression()).fit(COLUMNS, np.log(X[2:])),
        "summary": zs.OmnibusZetaTest(**common).fit(X).summary(),
        "comparison": zs.compare(X, ["poisson", "cutoff"]),
        "intervals": zs.bootstrap_intervals(X, n_resamples=19, random_state=0),
        "study": zs.power_study({"KS": zs.KSTest()}, laws, n_replications=20, random_state=0),
        "counts": zs.read_counts(io.StringIO("size,count\n1,9\n2,3\n3,NA\n")),
        **laws,
        **added_in_0_2(common),
        **added_in_0_3(common),
        **added_in_0_4(common),
        **added_in_0_5(common),
    }


def added_in_0_2(common):
    classes = zs.Grouped([1, 2, 4, 8, 16, 32], [1, 3, 7, 15, 31, None], [90, 114, 66, 22, 5, 2])
    searched = zs.MLE(xmin=[1, 2])
    unfitted = {
        "Scan": zs.ScanTest(**common),
        "weighted": zs.OmnibusZetaTest([zs.KSTest(), zs.ScanTest()], weights=[1, 3], **common),
        "sequential": zs.OmnibusZetaTest(resampler=zs.SequentialBootstrap(random_state=0)),
        "top": zs.KSTest(estimator=zs.MLE(xmin=zs.Top(0.3)), **common),
        "stated": zs.OmnibusZetaTest(estimator=zs.FixedExponent(2), **common),
        "stated limit law": zs.SteinZetaTest(
            estimator=zs.FixedExponent(2), resampler=zs.AsymptoticNull()
        ),
        "confirmed": zs.OmnibusZetaTest(estimator=searched, **common),
        "weight function": zs.SteinZetaTest(weight=np.sqrt, **common),
        "cutoff test": zs.KSTest(estimator=zs.MLE("cutoff"), **common),
        "own estimator": zs.KSTest(estimator=Hill(xmin=3), **common),
        "FixedExponent": zs.FixedExponent(1.8),
        "profile": zs.TailProfile(zs.KSTest(**common)),
    }
    objects = {name: each.fit(X) for name, each in unfitted.items()}
    return objects | {
        "classes": classes,
        "classes, tested": zs.OmnibusZetaTest(**common).fit(classes),
        "classes, cutoff": zs.MLE("cutoff").fit(classes),
        "classes, compared": zs.compare(classes, ["lognormal", "geometric"]),
        "classes, read": zs.read_counts(io.StringIO("size,count\n1-4,9\n5-9,3\n10+,1\n")),
        "profile summary": objects["profile"].summary(),
        "confirmed summary": objects["confirmed"].summary(),
        "stated summary": objects["stated"].summary(),
        "exponents": zs.compare_exponents([X, classes], n_resamples=99, random_state=0),
        "Lerch": zs.Lerch(1.5, 0.9, 2),
    }


def added_in_0_3(common):
    classes = zs.Grouped([1, 2, 4, 8, 16, 32], [1, 3, 7, 15, 31, None], [90, 114, 66, 22, 5, 2])
    samples = {
        "values": X,
        "classes": classes,
        "series": zs.Ordered(SHUFFLED.repeat(2)),
        "clusters": zs.Clustered(SHUFFLED.repeat(2), np.arange(2 * X.size) // 10),
    }
    objects = {f"sample of {kind}": samples[kind] for kind in ("series", "clusters")}
    for kind, sample in samples.items():
        objects |= {f"{name} of {kind}": zs.MLE(name).fit(sample) for name in FAMILIES}
        objects[f"range of {kind}"] = zs.ZetaRange(2).fit(sample)
        objects[f"omnibus of {kind}"] = zs.OmnibusZetaTest(**common).fit(sample)
        objects[f"profile of {kind}"] = zs.TailProfile(zs.KSTest(**common)).fit(sample)
        objects[f"rivals of {kind}"] = zs.compare(sample, ["weibull", "mandelbrot"])
    for name in FAMILIES:
        objects[f"{name} test"] = zs.KSTest(estimator=zs.MLE(name, 2, 200), **common).fit(X)
    table = "site,size\n" + "".join(f"{at % 30},{x}\n" for at, x in enumerate(X))
    bound = zs.OmnibusZetaTest(resampler=zs.SequentialBootstrap(random_state=0))
    return objects | {
        "settled by the bound": bound.fit(VALUES, sample_weight=np.multiply(COUNTS, 50)),
        "range summary": objects["range of values"].summary(),
        "range, further off": zs.ZetaRange().fit(range(1, 200), sample_weight=[500] * 199),
        "log-normal law": objects["lognormal of values"].distribution_,
        "rivals, tested": zs.compare(X, "geometric", test=zs.KSTest(**common)),
        "read as a series": zs.read_counts(
            io.StringIO("\n".join(map(str, SHUFFLED))), ordered=True
        ),
        "read in clusters": zs.read_counts(io.StringIO(table), column="size", clusters="site"),
        "read by site": zs.read_samples(io.StringIO(table), by="site")["7"],
        "read as degrees": zs.read_counts(io.StringIO("a b\nb c\nb d\n"), degrees="total"),
    }


def added_in_0_4(common):
    nbinom = zs.Family(stats.nbinom, {"n": (0, 100)})
    waring = zs.Family(Waring, {"a": (0, 100), "rho": (0, 50), "loc": (1, 1)})
    deferred = zs.OmnibusZetaTest(**common)
    with mock.patch("zetastein.gof.deferred_run._WORTH_DEFERRING", 0):
        deferred.fit(VALUES, sample_weight=np.multiply(COUNTS, 50))
    return {
        "report": zs.report(X),
        "tail exponent": zs.TailExponent().fit(X),
        "negative binomial": zs.MLE("negative_binomial", 0).fit(X),
        "scipy's family": zs.MLE(nbinom, 0).fit(X),
        "own family, tested": zs.KSTest(estimator=zs.MLE(waring), **common).fit(X),
        "own rivals": zs.compare(X, [nbinom, waring]),
        "resamples deferred": deferred,
        "read as totals": zs.read_counts(io.StringIO("a,b\n3,1\n4,0\n"), totals="columns"),
    }


def added_in_0_5(common):
    x = np.column_stack([np.arange(X.size) % 7, np.arange(X.size) % 2])
    binomial = zs.Family(stats.Binomial, {"n": (9, 9), "p": (0, 1)})
    return {
        "Zeta regression": zs.ZetaRegressor().fit(x, X, groups=np.arange(X.size) % 30),
        "tail regression": zs.TailRegressor(2).fit(x, X),
        "regression test": zs.RegressionTest(**common).fit(x, X),
        "predictions": zs.TailExponent().fit(X).summarise_predictions([1000], 10, [10**5]),
        "ending tail": zs.TailExponent().fit(zs.Zeta(1.5, xmax=30).rvs(5000, random_state=0)),
        "tails compared": zs.compare_exponents([X, 3 * X], estimator=zs.TailExponent()),
        "rounded": zs.Grouped.from_rounded(X, digits=1),
        "newer family": zs.MLE(binomial, 0).fit([1, 2, 2, 3, 5]),
    }


def figures(stored):
    """What a user would read from a stored object."""
    if isinstance(stored, zs.GoodnessOfFitTest):
        parts = getattr(stored, "tests_", [])
        return {
            "summary": stored.summary().to_dict(),
            "estimator": figures(stored.estimator_),
            "parts": [part.summary().to_dict() for part in parts],
            "process": stored.process([0.3, 0.9]).tolist() if hasattr(stored, "process") else None,
        }
    if isinstance(stored, zs.Estimator):
        return {
            "params": stored.params_,
            **uncertainty(stored),
            "distribution": stored.distribution_.pmf(VALUES).tolist(),
            "score": stored.score(X),
            "boundary": stored.boundary_,
            "scan": {key: list(map(float, c)) for key, c in getattr(stored, "scan_", {}).items()},
        }
    if isinstance(stored, zs.TailProfile):
        rows = {key: column.tolist() for key, column in stored.results_.items()}
        return {"summary": stored.summary().to_dict(), "results": rows}
    if isinstance(stored, zs.TailExponent):
        return {"summary": stored.summary().to_dict()}
    if isinstance(stored, zs.ZetaRange):
        return {"summary": stored.summary().to_dict(), "misfit": list(stored.misfit(1, 7))}
    if hasattr(stored, "predict_quantile"):
        quantiles = stored.predict_quantile([[3, 1]], [0.5, 0.99]).tolist()
        return {"summary": stored.summary().to_dict(), "quantiles": quantiles}
    if hasattr(stored, "fault_"):
        return {"summary": stored.summary().to_dict(), "estimator": figures(stored.estimator_)}
    if hasattr(stored, "predict"):
        tests = [test.summary().to_dict() for test in stored[0].tests_]
        return {"predictions": stored.predict(COLUMNS[::50]).tolist(), "tests": tests}
    if hasattr(stored, "pmf"):
        return stored.pmf(VALUES).tolist()
    if hasattr(stored, "replicates") or hasattr(stored, "power"):
        return repr(stored)
    return stored.to_dict() if hasattr(stored, "to_dict") else repr(stored)


def uncertainty(estimator):
    if "s" in estimator.params_:
        interval = list(estimator.confidence_interval(0.9))
        return {"standard_error": estimator.standard_error_, "interval": interval}
    intervals = {name: list(estimator.confidence_interval(0.9, name)) for name in estimator.params_}
    return {"errors": estimator.standard_errors_, "normal limits": intervals}


def signatures():
    """Each public callable's parameters, as [name, kind, default]."""
    public = {name: getattr(zs, name) for name in zs.__all__}
    for module in ("alternatives", "plotting"):
        home = getattr(zs, module)
        public |= {f"{module}.{name}": getattr(home, name) for name in home.__all__}
    for name, kind in list(public.items()):
        for method, function in inspect.getmembers(kind, inspect.isfunction):
            ours = function.__module__.startswith("zetastein")
            if ours and inspect.isclass(kind) and not method.startswith("_"):
                public[f"{name}.{method}"] = function
    return {
        name: [
            [each.name, each.kind.name, repr(each.default)]
            for each in inspect.signature(function).parameters.values()
        ]
        for name, function in public.items()
        if not (inspect.isclass(function) and issubclass(function, Exception))
    }


def attributes(fitted):
    return sorted(name for name in dir(fitted) if name.endswith("_") and name[0] != "_")


def flags():
    commands = make_parser()._subparsers._group_actions[0].choices
    return {
        name: {
            flag: list(action.choices or ())
            for action in parser._actions
            for flag in action.option_strings
        }
        for name, parser in commands.items()
    }


def key_paths(record, prefix=""):
    if isinstance(record, list):
        return {path for item in record for path in key_paths(item, f"{prefix}[]")}
    if isinstance(record, dict):
        inner = (key_paths(value, f"{prefix}.{key}") for key, value in record.items())
        return {f"{prefix}.{key}" for key in record}.union(*inner)
    return set()


def printed(command, form):
    with tempfile.TemporaryDirectory() as folder, contextlib.redirect_stdout(io.StringIO()) as out:
        files = {name: str(Path(folder, f"{name}.txt")) for name in ("FILE", "OTHER")}
        for file, x in zip(files.values(), (X, SHUFFLED), strict=True):
            np.savetxt(file, x, "%d")
        files["TABLE"] = str(Path(folder, "table.csv"))
        rows = "".join(f"{'ab'[at % 2]},{x}\n" for at, x in enumerate(X))
        Path(files["TABLE"]).write_text(f"site,size\n{rows}")
        main([*(files.get(word, word) for word in command.split()), form])
    return out.getvalue()


def json_keys(command):
    return sorted(key_paths(json.loads(printed(command, "--json"))))


def csv_columns(command):
    return printed(command, "--csv").splitlines()[0].split(",")


def record_in(target):
    warnings.simplefilter("ignore")
    objects = make_objects()
    target.mkdir(exist_ok=True)
    # Pickled before anything is computed on first use, and again after.
    stored = {"fresh": {name: pickle.dumps(each) for name, each in objects.items()}}
    record = {"figures": {name: figures(each) for name, each in objects.items()}}
    stored["used"] = {name: pickle.dumps(each) for name, each in objects.items()}
    record |= {
        "signatures": signatures(),
        "attributes": {name: attributes(each) for name, each in objects.items()},
        "flags": flags(),
        "json": {name: json_keys(command) for name, command in COMMANDS.items()},
        "csv": {name: csv_columns(COMMANDS[name]) for name in WITH_ROWS},
    }
    (target / "objects.pickle").write_bytes(pickle.dumps(stored))
    lines = (f"{json.dumps(key)}: {json.dumps(value)}" for key, value in record.items())
    (target / "record.json").write_text("{" + ",\n".join(lines) + "}\n")


if __name__ == "__main__":
    # By its full name, so that the pickles can find `Hill`.
    from tests.released import record

    record.record_in(Path(sys.argv[1]))
