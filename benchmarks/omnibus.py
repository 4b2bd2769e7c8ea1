"""The power of OmnibusZetaTest, and what each of its parts adds."""

import numpy as np
from common import further_alternatives, print_table, published, simulation
from distributions import FLAWED_TAILS

import zetastein as zs
from zetastein.gof.omnibus_test import DEFAULT_COMPONENTS

PARTS = ["Stein", "early end", "bend down", "heavy head", "BEN", "Ce", "scan", "bend up"]


def tests(xmin: int) -> dict[str, zs.GoodnessOfFitTest]:
    estimator = zs.MLE(xmin=xmin)
    parts = (make(estimator=estimator) for make, _ in DEFAULT_COMPONENTS)
    return {"omnibus": zs.OmnibusZetaTest(estimator=estimator)} | dict(
        zip(PARTS, parts, strict=True)
    )


if __name__ == "__main__":
    with simulation(__doc__, replications=1000, resamples=499) as settings:
        alternatives, _, figures = published()
        names, best = list(alternatives)[4:], np.nanmax(figures[4:], axis=1)
        further = further_alternatives()
        chosen = {name: alternatives[name] for name in names} | further
        study = zs.power_study(tests(1), chosen, **settings)
        power = 100 * study.power
        shortfall = best[:, None] - power[: len(names)]
        rows = {
            "mean over the paper's 36": power[: len(names)].mean(axis=0),
            "largest shortfall from a row's best": shortfall.max(axis=0),
            **dict(zip(further, power[len(names) :], strict=True)),
        }
        print_table(
            ["", *study.tests], [[name, *(f"{x:.1f}" for x in row)] for name, row in rows.items()]
        )
        error = 100 * np.linalg.norm(study.standard_error[: len(names), 0]) / len(names)
        print(f"The mean's standard error is {error:.2f}.")
        print("The omnibus test's largest shortfall is at", names[shortfall[:, 0].argmax()])
        flawed = []
        for name, (distribution, xmin, n) in FLAWED_TAILS.items():
            (row,) = 100 * zs.power_study(tests(xmin), {name: distribution}, n=n, **settings).power
            flawed.append([name, xmin, n, *(f"{x:.0f}" for x in row)])
        print_table(["", "xmin", "n", *study.tests], flawed)
