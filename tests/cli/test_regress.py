import csv
import io
import json

import numpy as np
import pandas as pd
import pytest

import zetastein as zs
from tests.support import unwarned
from zetastein.cli import main

rng = np.random.default_rng(0)
FRAME = pd.DataFrame(
    {
        "year": rng.integers(2000, 2020, 2000),
        "kind": rng.choice(["fire", "flood", "=storm"], 2000, p=[0.2, 0.5, 0.3]),
        "share": rng.random(2000).round(3),
        "site": rng.integers(0, 40, 2000),
        "deaths": rng.zipf(2, 2000),
    }
)


@pytest.fixture
def regress(save, capsys):
    def regress(text, *words):
        status = main(["regress", str(save(text, "t.csv")), "--column", "deaths", *words])
        return status, *capsys.readouterr()

    return regress


@pytest.mark.parametrize("layout", [{}, {"sep": ";", "decimal": ","}])
@pytest.mark.parametrize(
    ("name", "model"), [("tail", zs.TailRegressor()), ("zeta", zs.ZetaRegressor())]
)
def test_it_gives_what_python_gives(regress, layout, name, model):
    words = "--on", "year,kind,share", "--clusters", "site", "--model", name, "--json"
    status, out, _ = regress(FRAME.to_csv(index=False, **layout), *words)
    X = pd.get_dummies(FRAME, prefix_sep="=")[["year", "kind==storm", "kind=fire", "share"]]
    expected = model.fit(X, FRAME.deaths, groups=FRAME.site).summary().coefficients
    assert status == 0
    assert json.loads(out)["coefficients"] == [pytest.approx(row) for row in expected]


def test_rows_with_missing_cells_are_counted_by_column(regress):
    text = FRAME.to_csv(index=False) + ",fire,0.5,1,3\n-99,fire,0.5,1,3\n2001,fire,0.5,1,NA\n"
    _, out, errors = regress(text, "--on", "year", "--missing=-99", "--model", "zeta", "--json")
    assert (json.loads(out)["n"], json.loads(out)["n_missing"]) == (2000, 3)
    assert "2 rows with nothing in column 1 ('year')" in errors


def test_dates_weights_and_numbered_categories(regress, tmp_path):
    table = FRAME.assign(day=FRAME.year.astype(str) + "-01-01", site=FRAME.site % 2, times=2)
    words = "--on", "day,site", "--categorical", "site", "--weights", "times", "--model", "zeta"
    _, out, _ = regress(
        table.to_csv(index=False), *words, "--csv", "--plot", str(tmp_path / "a.png")
    )
    _, day, site = csv.DictReader(io.StringIO(out))
    with unwarned():  # doubled rows are too alike to be Zeta
        model = zs.ZetaRegressor().fit(table[["year", "site"]], table.deaths, table.times)
    assert float(day["pvalue"]) == pytest.approx(model.pvalues_[0])
    assert site["name"] in ("site=0", "site=1")
    assert (tmp_path / "a.png").read_bytes().startswith(b"\x89PNG")


@pytest.mark.parametrize(
    ("last", "on", "words"),
    [
        ("2O11,fire,0.5,1,3", "year", "line 2002: '2O11' stands among the numbers of 'year'"),
        ("2011,fire,0.5,1,2.5", "year", "line 2002: '2.5' is not a whole number"),
        ("2011,fire,0.5,1,10+", "year", "exact counts"),
        ("", "month", "There is no column 'month'"),
        ("", "deaths", "different columns"),
    ],
)
def test_refusals(regress, last, on, words):
    status, _, errors = regress(FRAME.to_csv(index=False) + last, "--on", on)
    assert status == 2
    assert words in errors
