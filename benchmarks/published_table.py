"""Recompute Table 1 of Ebner and Hlubinka by the warp-speed method, and compare."""

import numpy as np
from common import print_table, published, published_tests, simulation

import zetastein as zs

if __name__ == "__main__":
    with simulation(__doc__, replications=10_000) as settings:
        alternatives, _, theirs = published()
        study = zs.power_study(published_tests(), alternatives, **settings)
        ours = 100 * study.power
        gaps = ours - theirs

        def cell(row: int, column: int) -> str:
            paper = theirs[row, column]
            if abs(gaps[row, column]) <= 3:
                return f"{ours[row, column]:.0f}"
            return f"**{ours[row, column]:.0f}** ({'–' if np.isnan(paper) else f'{paper:.0f}'})"

        columns = range(len(study.tests))
        rows = [[name, *(cell(i, j) for j in columns)] for i, name in enumerate(alternatives)]
        print_table(["alternative", *study.tests], rows)
        print_table(
            ["difference", *study.tests],
            [
                ["largest", *(f"{gap:.1f}" for gap in np.nanmax(np.abs(gaps), axis=0))],
                ["mean", *(f"{gap:.1f}" for gap in np.nanmean(np.abs(gaps), axis=0))],
            ],
        )
