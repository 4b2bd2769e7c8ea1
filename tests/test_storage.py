"""Today's pickles name public classes only, so that the rest may move."""

import pickle
import pickletools
import re
from pathlib import Path

import numpy as np
import pytest
from scipy import stats

import zetastein as zs
from tests.released import record
from tests.support import DRAWN_ZETA, bootstrap, unwarned
from zetastein import storage

API = (Path(__file__).parents[1] / "docs" / "api.md").read_text("utf-8")


def names_in(pickled):
    """In protocol 2 each class or function stands as "module name"."""
    found = (name for code, name, _ in pickletools.genops(pickled) if code.name == "GLOBAL")
    return {name.split()[1] for name in found if name.startswith("zetastein")}


def test_pickles_name_no_internal_class():
    with unwarned():
        objects = record.make_objects()
        for each in objects.values():
            record.figures(each)  # what is computed on first use is stored too
    named = names_in(pickle.dumps(objects, protocol=2))
    results = re.findall(r"zetastein\.[\w.]+\.(\w+)", API)
    assert len(named) > 40
    assert named - {*zs.__all__, *zs.alternatives.__all__, *results} == set()


@pytest.mark.parametrize("kind", storage.KINDS)
def test_every_kind_has_its_class_at_the_listed_place(kind):
    found = storage.find(storage.KINDS[kind])
    assert f"{found.__module__}.{found.__name__}" == f"zetastein.{storage.KINDS[kind]}"


class Trimmed(zs.Estimator):
    """Its parameters have names that a base class might have wanted."""

    def __init__(self, name="mine", method="mean", support=None, solve=0.5):
        self.name, self.method, self.support, self.solve = name, method, support, solve

    def estimate(self, values, counts, xmin, xmax):
        return 1 + 1 / np.average(np.log(values / (xmin - self.solve)), weights=counts)


def test_users_own_parts_come_back_whole():
    family = zs.Family(stats.nbinom, {"n": (0, 100)})
    for test in (
        zs.SteinZetaTest(weight=np.sqrt, estimator=Trimmed(), resampler=bootstrap(19)),
        zs.KSTest(estimator=zs.MLE(family), resampler=bootstrap(19)),
    ):
        with unwarned():
            fitted = test.fit(DRAWN_ZETA)
            opened = pickle.loads(pickle.dumps(fitted))
            assert opened.summary().to_dict() == fitted.summary().to_dict()
            assert opened.fit(DRAWN_ZETA).pvalue_ == fitted.pvalue_
