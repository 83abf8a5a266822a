"""Result folders, which appear whole or not at all."""

import json
import os
import re
import shutil
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from secrets import token_hex

import psutil

from calibration.errors import InputError

MANIFEST = "run.json"


@contextmanager
def staged_folder(target: str | Path, overwrite: bool = False) -> Iterator[Path]:
    """A hidden folder to write in, which takes the place of `target` if the block ends without an error.

    Enter it before the work starts: it refuses at once a target that is taken or cannot be written.
    """
    target = Path(target).expanduser().resolve()
    try:
        restore_replaced(target)
        _check_free(target, overwrite)
        target.parent.mkdir(parents=True, exist_ok=True)
        _remove_abandoned(target)
        stage = target.with_name(f".{target.name}.partial-{os.getpid()}-{token_hex(4)}")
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
        shutil.rmtree(stage, ignore_errors=True)


def restore_replaced(target: Path) -> None:
    """Put back an earlier result if its replacement was killed between the two renames."""
    if _set_aside(target).is_dir() and not target.exists():
        _set_aside(target).rename(target)


def _check_free(target: Path, overwrite: bool) -> None:
    if not target.exists():
        return
    if not target.is_dir():
        raise InputError(f"{target} is a file, not a folder.")
    if target == Path.cwd():
        raise InputError("The result needs a folder of its own, not the current one.")
    present = {entry.name for entry in target.iterdir()}
    if present and MANIFEST not in present:
        raise InputError(f"{target} holds files that are not a result. Choose another folder.")
    if present and not overwrite:
        raise InputError(f"{target} already holds a result. Add --overwrite to replace it.")
    # Reports are drawn from the tables, so they go with them; anything else is the user's.
    others = sorted(
        name for name in present - _own_files(target) if not name.startswith(("report.", "report-", "."))
    )
    if others:
        raise InputError(
            f"{target} also holds {others[0]}, which replacing it would delete. Move that first."
        )


def _own_files(target: Path) -> set[str]:
    try:
        return {MANIFEST, *json.loads((target / MANIFEST).read_text(encoding="utf-8"))["files"]}
    except (OSError, ValueError, KeyError, TypeError):
        return set()


def _remove_abandoned(target: Path) -> None:
    for entry in target.parent.iterdir():
        owner = re.fullmatch(rf"\.{re.escape(target.name)}\.partial-(\d+)-\w+", entry.name)
        if owner and not psutil.pid_exists(int(owner[1])):
            shutil.rmtree(entry, ignore_errors=True)


def _flush(stage: Path) -> None:
    for path in stage.rglob("*"):
        if path.is_file():
            with path.open("rb+") as file:
                os.fsync(file.fileno())


def _swap(stage: Path, target: Path) -> None:
    earlier = _set_aside(target)
    shutil.rmtree(earlier, ignore_errors=True)
    try:
        if target.exists():
            target.rename(earlier)
        stage.rename(target)
    finally:
        restore_replaced(target)
    if earlier.exists():
        earlier.rename(stage)  # deleted under that name, so that half of it can never be put back


def _set_aside(target: Path) -> Path:
    return target.with_name(f".{target.name}.replaced")


def unwritable(target: Path, error: OSError) -> InputError:
    return InputError(f"Cannot write {target}: {(error.strerror or str(error)).lower()}.")
