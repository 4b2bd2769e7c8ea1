"""Programs keep working, and stored objects keep opening. `record.py` made each folder here."""

import json
import pickle
import re
import warnings
from pathlib import Path

import pytest

from tests.released import record
from tests.support import unwarned

RELEASES = {folder.name: folder for folder in sorted(Path(__file__).parent.glob("*.*.*/"))}
OFFERED = {name: json.loads((at / "record.json").read_text()) for name, at in RELEASES.items()}
STORED = {name: pickle.loads((at / "objects.pickle").read_bytes()) for name, at in RELEASES.items()}


def each_of(kind):
    return [(release, name) for release in RELEASES for name in OFFERED[release][kind]]


# Figures that come from a short simulation on first use, with about four standard errors of the
# difference between two runs. A pickle made before that use holds none of them.
SIMULATED = {"standard_error": 0.2, "interval": 0.1}
BY_SIMULATION = ("Moments", "MinimumDistance", "erratic", "own estimator")


def monte_carlo_error(place):
    simulated = "search_interval" in place or any(word in place for word in BY_SIMULATION)
    if place.startswith("fresh") and simulated:
        return next((error for word, error in SIMULATED.items() if word in place), 0)
    return 0


WORDED_WHEN_READ = ("conclusion", "hypothesis", "answer", "paragraph", "next_step")


def gist(sentences):
    """The words may change. The figures and negations of the first clause, its verdict, may not."""
    return re.findall(
        r"\d+|\b(?:not|no|rejected)\b", re.split("[:.,] ", sentences or "")[0].lower()
    )


def assert_holds(new, old, place):
    """Every old figure and stored sentence is unchanged. Dictionaries may have gained keys."""
    if isinstance(old, dict):
        for key, value in old.items():
            if key in WORDED_WHEN_READ:
                assert gist(new[key]) == gist(value), f"{place}.{key}"
                continue
            assert_holds(new[key], value, f"{place}.{key}")
    elif isinstance(old, list):
        for one, other in zip(new, old, strict=True):
            assert_holds(one, other, place)
    elif isinstance(old, str) and re.search("deferred|, read$", place):  # worded when read, too
        assert gist(new) == gist(old), place
    else:
        # A smooth distance has its least value found to 1e-8, whatever the rounding.
        digits = 1e-7 if any(word in place for word in ("hellinger", "cvm", "erratic")) else 1e-9
        digits = monte_carlo_error(place) or digits
        assert new == (pytest.approx(old, rel=digits) if isinstance(old, float) else old), place


def load(release, state, name):
    with warnings.catch_warnings():
        warnings.filterwarnings("ignore", "Trying to unpickle")  # scikit-learn's own steps
        return pickle.loads(STORED[release][state][name])


@pytest.mark.parametrize("state", ["fresh", "used"])
@pytest.mark.parametrize(("release", "name"), each_of("figures"))
def test_stored_objects_give_the_same_figures(release, state, name):
    stored = load(release, state, name)
    with unwarned():
        for each in (stored, pickle.loads(pickle.dumps(stored))):
            assert_holds(record.figures(each), OFFERED[release]["figures"][name], f"{state} {name}")


def test_fitted_attributes_remain():
    with unwarned():
        made = record.make_objects()
        for release, name in each_of("attributes"):
            for each in (made[name], load(release, "fresh", name)):
                offered = set(OFFERED[release]["attributes"][name])
                assert all(hasattr(each, attribute) for attribute in offered), name


def estimates_and_statistics(figures, place=""):
    """The figures that no simulation enters, by their place in a record."""
    if not isinstance(figures, dict):
        return {}
    found = {}
    for key, value in figures.items():
        ranked = key == "statistic" and figures.get("parts")
        if key in ("s", "params", "xmin", "n", "statistic", "log_likelihood") and not ranked:
            found |= {} if value is None else {f"{place}.{key}": value}
        found |= estimates_and_statistics(value, f"{place}.{key}")
    return found


def test_fresh_fits_give_the_recorded_estimates_and_statistics():
    recorded = OFFERED["0.3.0"]["figures"]
    with unwarned():
        made = {name: record.figures(each) for name, each in record.make_objects().items()}
    old, new = estimates_and_statistics(recorded), estimates_and_statistics(made)
    assert len(old) > 400
    # That series is periodic, which 0.3.0 missed. Its estimates stay, and its design effects do
    # not.
    by_effect = r"(range|profile) of series|of series.*(errors|intervals|limits|statistic)"
    old = {place: figure for place, figure in old.items() if not re.search(by_effect, place)}
    # A shift is found by a search whose tolerance is 1e-6.
    assert [place for place in old if new[place] != pytest.approx(old[place], rel=1e-5)] == []


def unsimulated(figures, place=""):
    """Every figure of a record that needs no resample, by its place."""
    if isinstance(figures, list):
        figures = dict(enumerate(figures))
    if not isinstance(figures, dict):
        return {} if figures is None or isinstance(figures, str) else {place: figures}
    inner = (unsimulated(value, f"{place}.{key}") for key, value in figures.items())
    return {place: figure for each in inner for place, figure in each.items()}


def test_fresh_intervals_ranges_and_verdicts_are_those_of_the_last_release():
    recorded = OFFERED["0.4.0"]["figures"]
    kinds = "range|tail exponent|own rivals|negative binomial|scipy's|read |MLE(?!.*searched)"
    kinds += "|" + "|".join(f"{name} of" for name in record.FAMILIES)
    with unwarned():
        made = {
            n: record.figures(o) for n, o in record.make_objects().items() if re.match(kinds, n)
        }
    old = unsimulated({name: recorded[name] for name in made})
    # A cutoff was judged twice, and the two tests could conflict. Only the nested one is left.
    old = {
        at: figure
        for at, figure in old.items()
        if not re.search(r"tail exponent.*rivals.cutoff.(stat|pv)", at)
    }
    assert len(old) > 900
    new = unsimulated(made)
    assert [at for at in old if new[at] != pytest.approx(old[at], rel=1e-3, abs=1e-12)] == []


@pytest.mark.parametrize("release", RELEASES)
def test_signatures_only_gain_optional_parameters(release):
    current = record.signatures()
    for name, old in OFFERED[release]["signatures"].items():
        new = current[name]
        if name == "GridSearchTest":
            # Its default level meant "that of the test". That is now None, so that 0.05 is 0.05.
            old = [[*p[:2], "None"] if p[0] == "significance" else p for p in old]
        # What had to be given may gain a default.
        now = {each[0]: each[2] for each in new}
        old = [[*p[:2], now.get(p[0])] if "empty" in p[2] else p for p in old]
        positional = [each for each in old if each[1] == "POSITIONAL_OR_KEYWORD"]
        assert new[: len(positional)] == positional, name
        assert all(each in new for each in old), name
        assert all("empty" not in each[2] for each in new if each not in old), name


@pytest.mark.parametrize("release", RELEASES)
def test_flags_and_their_choices_remain(release):
    current = record.flags()
    for command, flags in OFFERED[release]["flags"].items():
        for flag, choices in flags.items():
            assert set(choices) <= set(current[command][flag]), (command, flag)


@pytest.mark.parametrize(("release", "name"), each_of("json"))
def test_json_keys_remain(release, name):
    assert set(OFFERED[release]["json"][name]) <= set(record.json_keys(record.COMMANDS[name]))


@pytest.mark.parametrize(("release", "name"), each_of("csv"))
def test_csv_columns_keep_their_places(release, name):
    old = OFFERED[release]["csv"][name]
    assert record.csv_columns(record.COMMANDS[name])[: len(old)] == old
