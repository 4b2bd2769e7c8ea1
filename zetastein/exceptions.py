"""The package's errors and warnings."""

import importlib
import sys
import warnings
from collections.abc import Iterator
from contextlib import contextmanager
from contextvars import ContextVar
from types import FrameType, ModuleType

from zetastein.wording.notices import Notice, as_notice
from zetastein.wording.text import Text, join


class InputError(ValueError, TypeError):
    """Data or arguments that cannot be used. The message names the cause and the remedy.

    Examples
    --------
    >>> import zetastein as zs
    >>> try:
    ...     zs.MLE().fit([1, -2, 3])
    ... except zs.InputError as error:
    ...     print(error)
    X has 1 negative value; the first is -2 at position 1. ...
    """


class TooFewError(InputError):
    """A sample with too few observations or bins for a fit. Among many, it can be left out."""


class TooLargeError(ValueError, MemoryError):
    """A request that cannot fit in memory, refused before it starts."""


class ZetasteinWarning(UserWarning):
    """Something about the data or the settings that bears on the result.

    Attributes
    ----------
    code : str
        What kind of notice it is. Codes never change, though the words may.

    Examples
    --------
    >>> import warnings
    >>> import zetastein as zs
    >>> with warnings.catch_warnings(record=True, action="always") as caught:
    ...     fit = zs.MLE().fit([0, 1, 1, 2])
    >>> caught[0].category.__name__, caught[0].message.code
    ('DataWarning', 'zeros')
    """

    @property
    def code(self) -> str:
        return as_notice(message_of(self)).code


class DataWarning(ZetasteinWarning):
    """How the data were taken: what was left out, or may have been misread."""


class FitWarning(ZetasteinWarning):
    """A fit that ended on a boundary, or did not converge."""


class ValidityWarning(ZetasteinWarning):
    """A p-value, an interval or a verdict that may mislead."""


_CATEGORIES = {"data": DataWarning, "fit": FitWarning, "validity": ValidityWarning}
_LISTENER: ContextVar[list[Notice] | None] = ContextVar("listener", default=None)


def message_of(error: BaseException) -> str:
    """As `str`, but a message of ours still knows how it reads on the command line."""
    ours = len(error.args) == 1 and isinstance(error.args[0], Text)
    return error.args[0] if ours else str(error)


def warn(*messages: str) -> None:
    """Issue each notice as a warning of its category, which points at the caller's own line."""
    notices = [as_notice(message) for message in messages]
    if (listener := _LISTENER.get()) is not None:
        listener += notices
        return
    frame: FrameType | None = sys._getframe()
    level = 1
    while frame and frame.f_globals.get("__name__", "").startswith(("zetastein.", "sklearn.")):
        frame = frame.f_back
        level += 1
    for each in notices:
        warnings.warn(_CATEGORIES.get(each.category, ZetasteinWarning)(each), stacklevel=level)


@contextmanager
def notices_heard() -> Iterator[list[Notice]]:
    """Collect what is warned of inside, and issue none of it. Other threads are not affected."""
    heard: list[Notice] = []
    token = _LISTENER.set(heard)
    try:
        yield heard
    finally:
        _LISTENER.reset(token)


@contextmanager
def errors_placed(place: str) -> Iterator[None]:
    """Say which sample, column or file any bad input inside belongs to."""
    try:
        yield
    except InputError as error:
        raise InputError(join(": ", [place, message_of(error)])) from error


def called_by_scikit_learn() -> bool:
    """Whether a pipeline or a search, and not the user's own line, called into this package."""
    frame: FrameType | None = sys._getframe()
    while frame and frame.f_globals.get("__name__", "").startswith("zetastein."):
        frame = frame.f_back
    return bool(frame and frame.f_globals.get("__name__", "").startswith("sklearn."))


def import_extra(module: str, extra: str) -> ModuleType:
    """Import an optional dependency, or say which extra brings it."""
    try:
        return importlib.import_module(module)
    except ImportError as error:
        raise ImportError(
            f"This needs {module.partition('.')[0]}, which is not installed. Install it, or "
            f"reinstall zetastein with its '{extra}' extra: pip install '.[{extra}]'"
        ) from error
