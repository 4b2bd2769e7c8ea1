"""The files that --html and --plot write: never over other data, and whole or not at all."""

import os
import re
import secrets
import shutil
import sys
from collections.abc import Mapping, Sequence
from contextlib import suppress
from pathlib import Path

from zetastein.exceptions import InputError

# How a file of each kind begins. Its name proves nothing: `--html *.csv` names a file of data.
_BEGINNINGS = {
    "html": rb"(?i)(\xef\xbb\xbf)?\s*<(!doctype\s+html|html)",
    "png": rb"\x89PNG",
    "pdf": rb"%PDF",
    "svg": rb"(?s)\s*(<\?xml.*)?<svg",
    "ps|eps": rb"%!PS",
    "jpg|jpeg": rb"\xff\xd8\xff",
    "tif|tiff": rb"II\*\0|MM\0\*",
    "gif": rb"GIF8",
    "webp": rb"(?s)RIFF....WEBP",
    "pgf": rb"%% Creator: Matplotlib",
}
_FIRST_BYTES = 1024


def kind_of_output(flag: str, path: Path) -> str:
    return "html" if flag == "--html" else path.suffix[1:].lower()


def check_outputs(outputs: Mapping[str, Path], inputs: Sequence[str]) -> None:
    """Each path by its flag. Call it before the work starts, so that no long run is wasted."""
    taken: dict[str, str] = {}
    for flag, path in outputs.items():
        if not path.parent.is_dir():
            raise InputError(
                f"{flag} {path}: the folder {path.parent} does not exist. Make it first."
            )
        if path.is_dir():
            raise InputError(f"{flag} {path} is a folder. Give the name of a file.")
        if (other := taken.setdefault(os.path.realpath(path), flag)) != flag:
            raise InputError(f"{other} and {flag} both name {path}. Give each its own file.")
        if path.is_file():
            _check_replaceable(flag, path, inputs)


def _check_replaceable(flag: str, path: Path, inputs: Sequence[str]) -> None:
    if any(Path(each).exists() and path.samefile(each) for each in inputs):
        raise InputError(f"{flag} {path} would overwrite the data. Give another name.")
    if _is_standard_output(path):
        raise InputError(f"{flag} and the printed text both go to {path}. Give each its own file.")
    kind = kind_of_output(flag, path)
    with path.open("rb") as file:
        start = file.read(_FIRST_BYTES)
    marks = (mark for kinds, mark in _BEGINNINGS.items() if kind in kinds.split("|"))
    if start and not any(re.match(mark, start) for mark in marks):
        raise InputError(
            f"{flag} {path} would overwrite a file that is not known to be {kind.upper()}. {flag} "
            f"takes the name of the file to write, as in {flag} result.{kind}."
        )


def _is_standard_output(path: Path) -> bool:
    with suppress(OSError, ValueError):  # it may be no file at all
        return os.path.samestat(path.stat(), os.fstat(sys.stdout.fileno()))
    return False


def save(path: Path, content: bytes) -> None:
    """Write beside the target and then rename, so that a failure leaves the old file as it was."""
    if path.exists() and not path.is_file():  # a pipe or a device cannot be replaced
        path.write_bytes(content)
        return
    target = path.resolve()
    draft = target.with_name(f".zetastein-{secrets.token_hex(4)}")
    try:
        draft.write_bytes(content)
        if target.exists():
            # A rename would replace even a file that its owner has protected.
            target.open("ab").close()
            shutil.copymode(target, draft)
        draft.replace(target)
    finally:
        draft.unlink(missing_ok=True)
