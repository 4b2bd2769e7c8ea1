"""The flags that several commands share."""

import argparse
from collections.abc import Callable
from typing import Any

from zetastein.families import LERCH_FAMILIES, OTHER_FAMILIES

TESTS = ("omnibus", "stein", "meintanis", "cvm", "cvm-model", "ksd", "ben", "ks", "scan")
ESTIMATORS = ("mle", "moments", "cvm", "ks", "stein", "hellinger")
FAMILIES = (*LERCH_FAMILIES, *OTHER_FAMILIES)


def add_level(command: argparse.ArgumentParser) -> None:
    command.add_argument("--significance", type=float, default=0.05, metavar="LEVEL")


def add_ranks(command: argparse.ArgumentParser) -> None:
    command.add_argument("--ranks", action="store_true", help="also give Zipf's rank exponent")


def add_test(command: argparse.ArgumentParser, most: int = 9999) -> None:
    """All that it takes to build one test."""
    command.add_argument(
        "--test", choices=TESTS, help="default: omnibus, or stein given beta or gamma"
    )
    add_level(command)
    add_statistic(command)
    add_model(command, only_support=False)
    add_resampling(command, f"exactly N (default: up to {most}, until the verdict is settled)")


def add_statistic(command: argparse.ArgumentParser) -> None:
    add = command.add_argument_group("statistic").add_argument
    add("--beta", type=float, help="the weight of stein and meintanis (default: 1)")
    add("--gamma", type=float, help="the birth rates of stein (default: 0, as published)")
    add("--bandwidth", type=float, help="the kernel of ksd (default: 1)")
    add(
        "--asymptotic",
        action="store_true",
        help="use the limit distribution of stein, with no resampling",
    )


def add_model(command: argparse.ArgumentParser, only_support: bool) -> None:
    group = command.add_argument_group("model")
    add, start = group.add_argument, group.add_mutually_exclusive_group().add_argument
    start("--xmin", type=_end, default=1, metavar="N|auto", help="the least value (default: 1)")
    start(
        "--top",
        type=_top,
        metavar="SIZE",
        help="only the largest: a share such as 0.1 or 10%%, or a number",
    )
    add("--xmax", type=_end, metavar="N|auto", help="the largest value (default: none)")
    command.set_defaults(family="zeta", estimator="mle", exponent=None)
    if not only_support:
        add(
            "--family",
            choices=FAMILIES,
            metavar="NAME",
            help=f"{', '.join(FAMILIES)} (default: zeta)",
        )
        add("--exponent", type=float, metavar="S", help="fix s, and estimate nothing")
        add(
            "--estimator",
            choices=ESTIMATORS,
            help="likelihood (the default), Stein moments, or one of four minimum distances",
        )


def add_reading(command: argparse.ArgumentParser) -> None:
    command.add_argument("files", nargs="+", metavar="FILE", help="- is standard input")
    add = command.add_argument_group("reading the file").add_argument
    add("--column", help="the values: a name, a position from 1, or 'all' for every cell")
    add("--weights", metavar="COLUMN", help="how often each value occurs")
    add("--sum-by", metavar="COLUMN", help="add up the rows of each item that this column names")
    add(
        "--ordered",
        action="store_true",
        help="the rows are a series, whose neighbours may be alike",
    )
    add("--clusters", metavar="COLUMN", help="rows with one label here may be alike")
    add("--by", metavar="COLUMN", help="a sample for each site, year or language named here")
    add("--each", choices=("row", "column"), help="a sample for each, in a table of counts")
    add("--totals", choices=("rows", "columns"), help="add up each, in a table of counts")
    add(
        "--ignore",
        action="append",
        metavar="COLUMN",
        help="a column that holds no counts; may be repeated",
    )
    add("--split", metavar="MARK", help="what parts several labels in one cell")
    add("--occurrences", choices=("labels", "words"), help="count how often each one occurs")
    add("--degrees", choices=("total", "in", "out"), help="count the edges of a network's nodes")
    add(
        "--network",
        choices=("edges", "changes", "lists", "matrix", "sif"),
        help="what its rows are, if in doubt",
    )
    add("--closed", choices=("left", "right"), help="the end that belongs to bins like 1-5, 5-10")
    add("--top-coded", type=int, metavar="N", help="N stands for N or more")
    add("--round-digits", type=int, metavar="N", help="counts were rounded to N significant digits")
    add("--round-multiple", type=int, metavar="N", help="... or to a multiple of N")
    add_format(add)


def add_format(add: Callable[..., Any]) -> None:
    """How the cells of any table are written."""
    add("--shift", type=int, default=0, metavar="N", help="add N, for counts that start at 0")
    add(
        "--missing",
        action="append",
        metavar="CODE",
        help="what stands for a missing value, such as -99; may be repeated",
    )
    add("--quotes", action=argparse.BooleanOptionalAction, help="do quotation marks enclose cells?")
    add("--header", action=argparse.BooleanOptionalAction, help="is the first row a header?")
    add("--comments", action=argparse.BooleanOptionalAction, help="does # begin a comment?")
    add("--delimiter", type=_delimiter, metavar="CHARACTER", help="or 'tab', 'space' or 'none'")
    add("--decimal", choices=(".", ","), metavar="MARK", help="the decimal mark: . or ,")
    add("--encoding", help="such as cp1251")
    add("--sheet", help="of a workbook")


def add_resampling(command: argparse.ArgumentParser, resamples: str) -> None:
    add = command.add_argument_group("simulation").add_argument
    add("--resamples", type=int, metavar="N", help=resamples)
    add("--seed", type=int, help="default: a new one, which is printed")
    add_workers(add)


def add_workers(add: Callable[..., Any]) -> None:
    add("--jobs", type=int, default=-1, metavar="N", help="workers (default: -1, all cores)")
    add("--scheduler", metavar="ADDRESS", help="run on the Dask cluster at this address")


def add_output(command: argparse.ArgumentParser, has_rows: bool) -> None:
    group = command.add_argument_group("output")
    group.add_argument("--plot", metavar="FILE", help="save a picture: .png, .pdf or .svg")
    formats = group.add_mutually_exclusive_group()
    formats.add_argument("--json", action="store_true", help="print JSON")
    command.set_defaults(csv=False)
    if has_rows:
        formats.add_argument("--csv", action="store_true", help="print CSV")


def _end(text: str) -> int | str:
    try:
        return "auto" if text.lower() == "auto" else int(text)
    except ValueError:
        raise argparse.ArgumentTypeError(f"give a whole number or 'auto', not {text!r}") from None


def _top(text: str) -> float:
    try:
        size = float(text[:-1]) / 100 if text.endswith("%") else float(text)
    except ValueError:
        size = 0
    if not (0 < size < 1 or (size >= 2 and size.is_integer() and not text.endswith("%"))):
        raise argparse.ArgumentTypeError(
            f"give a share such as 0.1 or 10%, or a number such as 200, not {text!r}"
        )
    return size if size < 1 else int(size)


def _delimiter(text: str) -> str:
    return {"tab": "\t", r"\t": "\t", "space": " ", "none": ""}.get(text, text)
