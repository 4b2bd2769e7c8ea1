"""What the commands print, for samples with no noise."""

import contextlib
import io
import tempfile
from collections import Counter
from pathlib import Path

import numpy as np

import zetastein as zs
from tests.approved.layouts import lines_of, shuffled, word
from tests.support import ideal
from zetastein.cli import main

QUICK = "--seed 0 --resamples 199"
COMMANDS = [
    *(f"report {name} --paragraph" for name in ("zeta", "bent", "cutoff", "light", "bins")),
    *(f"report {name}" for name in ("tiny", "ones", "huge", "flat")),
    "report series --ordered",
    "report zeta bent light tiny missing",
    "report zeta bent --csv",
    "test bent --seed 0",
    "test huge --seed 0",
    f"test zeta --exponent 1.7 {QUICK}",
    f"test bent --xmin auto --test ks {QUICK}",
    f"test bent --top 10% --xmax 500 --test scan {QUICK}",
    f"test bins {QUICK}",
    f"test light --family poisson --test ks {QUICK}",
    f"test cutoff --test stein --gamma 2 --xmax auto {QUICK}",
    "test flat --test stein --asymptotic",
    f"test sites --column size --clusters site --test cvm {QUICK}",
    f"test zeta bent ones --test ks {QUICK}",
    f"test zeta bent --test ks --xmin auto --csv {QUICK}",
    "fit ranks",
    "fit ones",
    "fit bent --xmin 3 --seed 0 --resamples 99",
    *(f"fit cutoff --family {name}" for name in ("cutoff", "lognormal", "weibull", "logseries")),
    "fit bent --family weibull --xmin 30",
    "fit zeta --family lognormal",
    "fit light --family negative_binomial",
    "fit zeta bent --family yule_simon",
    "compare bent --rival lognormal --rival geometric --rival mandelbrot",
    f"compare bins --rival yule_simon --rival cutoff --test ks {QUICK}",
    "compare zeta bent --rival geometric --rival yule_simon",
    *(f"range {name}" for name in ("huge", "flat", "tiny", "bins", "zeta huge light")),
    f"tail bent --test ks {QUICK}",
    f"tail cutoff --test ks {QUICK}",
    f"tail zeta cutoff --test ks {QUICK}",
    f"exponents zeta bent bins {QUICK}",
    "exponents huge zeta --seed 0",
    "power Geom(3) Zipf(2,10) --test ks --test stein --replications 200 --seed 0",
]


def files():
    def sample(distribution, n):
        return shuffled(ideal(distribution, n).astype(int).tolist())

    def table(counts):
        return lines_of([("size", "count"), *sorted(counts.items())], ",")

    zeta, k = sample(zs.Zeta(2), 600), np.arange(1, 3000)
    rough = 1 + 0.02 * np.sin(k)  # counts that never rise would pass for those of ranks
    ranked = [(rank, word(rank), x) for rank, x in enumerate(sorted(zeta, reverse=True), 1)]
    return {
        "zeta": table(Counter(zeta)),
        "bent": table(Counter([0, 0, *sample(zs.Lerch(2.3, v=2), 3000)])),
        "cutoff": table(Counter(sample(zs.Lerch(1.5, 0.99), 5000))),
        "light": table(Counter(sample(zs.Lerch(-3, 0.4), 800))),
        "flat": table(dict(enumerate((3000 * rough * k**-0.5).astype(int)[:300], 1))),
        "huge": table(dict(enumerate((1e8 * rough * (k + 0.3) ** -2.2).astype(int), 1))),
        "tiny": "1\n1\n2\n9\n",
        "ones": "1\n" * 12,
        "bins": "size,firms\n1-4,8650\n5-9,710\n10-19,330\n20-49,190\n50-99,60\n100+,60\n",
        "series": lines_of([[x] for x in zeta for _ in range(3)], ","),
        "sites": lines_of(
            [("site", "size"), *((word(i // 9), x) for i, x in enumerate(zeta))], ","
        ),
        "ranks": lines_of([("rank", "word", "frequency"), *ranked], ","),
    }


def printed(command):
    """Results, warnings and errors, in the order in which they come."""
    with tempfile.TemporaryDirectory() as folder, contextlib.chdir(folder):
        for name, text in FILES.items():
            Path(name).write_text(text)
        with contextlib.redirect_stdout(out := io.StringIO()), contextlib.redirect_stderr(out):
            main([*command.split(), "--jobs", "1"])
    return out.getvalue().replace(zs.__version__, "VERSION").replace("\r", "")


FILES = files()
