"""Result folders, which appear whole or not at all. Replacing one keeps whatever ltcsim did not write."""

import os
import stat
import warnings
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from pathlib import Path

from abm.output.drafts import discard, discard_abandoned, draft_of
from abm.output.manifest import MANIFEST, Manifest
from abm.output.single_file import keep_as_spare, unwritable
from calibration.infrastructure.errors import InputError, InputWarning
from calibration.infrastructure.paths import full_path


@contextmanager
def staged_folder(target: str | Path, overwrite: bool = False) -> Iterator[Path]:
    """A hidden folder to write in, which takes the place of `target` if the block ends without an error.

    Enter it before the work starts: it refuses at once a target that is taken or cannot be written.
    """
    target = full_path(target)
    try:
        finish_replacing(target)
        _check_free(target, overwrite)
        target.parent.mkdir(parents=True, exist_ok=True)
        discard_abandoned(target.parent)
        stage = draft_of(target)
        stage.mkdir()
    except OSError as error:
        raise unwritable(target, error) from None
    try:
        yield stage
        _flush(stage)
        _check_free(target, overwrite)
        _swap(stage, target)
    except OSError as error:
        raise unwritable(target, error) from None
    finally:
        discard(stage)


def finish_replacing(target: Path) -> None:
    """Deal with the earlier result that `_swap` set aside, even if its process was killed part of the way."""
    earlier = _set_aside(target)
    if not (earlier / MANIFEST).is_file():
        with suppress(OSError):
            earlier.rmdir()
    elif not target.exists():
        earlier.rename(target)
    else:
        try:
            _carry_over(earlier, target)
        except OSError as error:  # the new result is whole and in place, so this is no failure
            message = f"Some earlier files of {target} could not be moved ({error}). They are in {earlier}."
            warnings.warn(message, InputWarning, stacklevel=2)


def _check_free(target: Path, overwrite: bool) -> None:
    if not target.exists():
        return
    if not target.is_dir():
        raise InputError(f"{target} is a file, not a folder.")
    if target == Path.cwd():
        raise InputError("The result needs a folder of its own, not the current one.")
    if not os.access(target, os.R_OK | os.W_OK | os.X_OK):
        raise InputError(f"Cannot write {target}: permission denied.")
    if os.path.ismount(target):
        raise InputError(f"Cannot replace {target}, which is a mount point. Name a folder inside it.")
    _check_movable(target)
    if not any(target.iterdir()):
        return
    if not (target / MANIFEST).is_file():
        raise InputError(f"{target} holds files that are not a result. Choose another folder.")
    if not overwrite:
        raise InputError(f"{target} already holds a result. Add --overwrite to replace it.")
    try:
        Manifest.read(target)
    except InputError as error:
        raise InputError(
            f"{error} So ltcsim cannot tell its files from yours: choose another folder."
        ) from None
    if os.path.lexists(_set_aside(target)):
        raise InputError(f"Cannot replace {target} while {_set_aside(target)} is there. Move that first.")
    for entry in target.iterdir():
        _check_movable(entry)


def _check_movable(entry: Path) -> None:
    """A folder that moves is itself written to. In a sticky folder, only an owner may move anything."""
    if entry.is_dir() and not entry.is_symlink() and not os.access(entry, os.W_OK):
        raise InputError(f"Cannot replace the result, because {entry} is read-only and would have to move.")
    parent = entry.parent.stat()
    if parent.st_mode & stat.S_ISVTX and os.geteuid() not in (0, parent.st_uid, entry.lstat().st_uid):
        raise InputError(f"Cannot replace the result, because {entry} belongs to another user.")


def _flush(stage: Path) -> None:
    for path in stage.iterdir():
        with path.open("rb+") as file:
            os.fsync(file.fileno())


def _swap(stage: Path, target: Path) -> None:
    try:
        if (target / MANIFEST).exists():
            target.rename(_set_aside(target))
        elif target.exists():
            target.rmdir()
        stage.rename(target)
    finally:
        finish_replacing(target)


def _carry_over(earlier: Path, target: Path) -> None:
    """Move the user's files to the new result, and delete ltcsim's. The record that tells them goes last."""
    manifest, kept = Manifest.read(earlier), []
    # Files that can keep their names go first, so that no spare name is taken from one of them.
    taken = set(os.listdir(target))
    for entry in sorted(
        earlier.iterdir(), key=lambda each: (each.name == MANIFEST, each.name in taken, each)
    ):
        if manifest.wrote(entry):
            entry.unlink()
        elif os.path.lexists(target / entry.name):
            keep_as_spare(entry, target)
        else:
            kept.append(entry.rename(target / entry.name).name)
    earlier.rmdir()
    if shown := [name for name in kept if not name.startswith(".")]:
        message = f"Kept in {target}, though they may describe the earlier result: {', '.join(shown)}."
        warnings.warn(message, InputWarning, stacklevel=2)


def _set_aside(target: Path) -> Path:
    return target.parent / f".{target.name}.replaced"
