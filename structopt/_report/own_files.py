"""Tells our files in a results folder from the user's. Ours must not outlive their run, and theirs must never go."""

import re
from collections.abc import Iterable, Iterator
from contextlib import suppress
from pathlib import Path
from typing import Literal
from urllib.parse import quote

# How result.json starts.
_RESULT_START = re.compile(rb'\W*"format": \d+,\s*"version": "')
# A PNG file has its notes before its pixels.
_PICTURE_HEAD_BYTES = 1000
# A result has its units straight after the model's name.
_RESULT_HEAD_BYTES = 1_000_000
# Lists the files that were saved under another name, because the usual one was locked.
_SAVED_BESIDE = ".saved_beside"
# Likewise lists the copy of another program's file that has the design in it.
WRITTEN_BACK = ".written_back"

# The names that `_report/pictures.py` and `_study/files.py` give.
_PICTURE_NAME = re.compile(
    r"""
    ( model | design | convergence | geometry | unstable | fig\d_[a-z]+
    | (loads|deformed|buckled|mode|axial|shear|moment|torsion) (-minor)? _\d+ [\w-]*
    ) \.png
    """,
    re.VERBOSE,
)


def picture_mark(file_name: str) -> dict[str, str]:
    """The notes to save in a picture. They hold its name, so that a copy under another is the user's."""
    return {"Software": f"structopt: {quote(file_name)}"}


def is_our_picture(path: Path) -> bool:
    head = _head(path)
    if b"Software\0structopt: " in head:
        return picture_mark(path.name)["Software"].encode() in head
    # The first release left only matplotlib's own note.
    return b"Software\0Matplotlib" in head and bool(_PICTURE_NAME.fullmatch(path.name))


def earlier_result(folder: Path) -> Literal["structure", "analytic"] | None:
    """The kind of model whose result is in a folder, if any of ours is."""
    head = _head(folder / "result.json", _RESULT_HEAD_BYTES)
    if not _RESULT_START.match(head):
        return None
    return "structure" if b'"units": {' in head else "analytic"


def _head(path: Path, size: int = _PICTURE_HEAD_BYTES) -> bytes:
    """The start of a plain file, or else nothing."""
    with suppress(OSError):
        if path.is_file():
            with path.open("rb") as file:
                return file.read(size)
    return b""


def move_aside(paths: Iterable[Path]) -> Iterator[str]:
    """Rename those of the user's files that exist, whose names we need. Yields a warning for each."""
    for path in paths:
        if path.is_file():
            other = unused_path_beside(path, "yours")
            path.rename(other)
            yield f"{path} was not one of structopt's results, and is now {other}."


def unused_path_beside(path: Path, first_suffix: str = "") -> Path:
    """For results.xlsx, the first of results_2.xlsx, results_3.xlsx and so on that does not exist."""
    other = path.with_stem(f"{path.stem}_{first_suffix or 2}")
    number = 1
    while other.exists():
        number += 1
        other = path.with_stem(f"{path.stem}_{first_suffix}{number}")
    return other


def note_saved_beside(folder: Path, path: Path, list_name: str = _SAVED_BESIDE) -> None:
    """Remember a file with another name than usual, so that the next run can remove it."""
    with (folder / list_name).open("a", encoding="utf-8") as file:
        file.write(f"{path.stat().st_mtime_ns} {path.name}\n")


def saved_beside(folder: Path, list_name: str = _SAVED_BESIDE) -> Iterator[Path]:
    """Those files, unless the user has saved them since, and then the list itself."""
    with suppress(OSError, ValueError):
        lines = set((folder / list_name).read_text(encoding="utf-8").splitlines())
        candidates = [*folder.glob("*_*"), *folder.glob("plots/*_*")]
        yield from (path for path in candidates if f"{path.stat().st_mtime_ns} {path.name}" in lines)
        yield folder / list_name


def remove(paths: Iterable[Path]) -> None:
    """A file that is locked stays, and writing its successor will warn of that."""
    for path in list(paths):
        with suppress(OSError):
            path.unlink()
