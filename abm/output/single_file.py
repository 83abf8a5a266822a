"""Writing one file, whole or not at all, and without losing a user's file of the same name."""

import os
import warnings
from collections.abc import Callable, Iterable
from itertools import count
from pathlib import Path

from abm.output.drafts import discard, discard_abandoned, draft_of
from calibration.infrastructure.errors import InputError, InputWarning
from calibration.infrastructure.paths import full_path


def check_writable(path: Path, overwrite: bool) -> None:
    if path.exists() and not overwrite:
        raise InputError(f"{path} is already there. Use --overwrite to replace it.")
    if path.exists() and not path.is_file():
        raise InputError(f"Cannot write {path}: it is not a file.")
    folder = next(parent for parent in path.absolute().parents if parent.exists())
    if not folder.is_dir() or not os.access(folder, os.W_OK):
        raise InputError(f"Cannot write {path}: {folder} is not a folder that can be written to.")


def write_file(
    path: Path, content: bytes | Iterable[bytes], is_ours: Callable[[Path], bool], overwrite: bool = True
) -> None:
    """A file already there is replaced if it `is_ours`, and is otherwise kept under another name."""
    path = full_path(path.parent) / path.name
    check_writable(path, overwrite)
    draft = draft_of(path)
    try:
        path.parent.mkdir(parents=True, exist_ok=True)
        discard_abandoned(path.parent)
        with draft.open("wb") as file:
            file.writelines([content] if isinstance(content, bytes) else content)
            file.flush()
            os.fsync(file.fileno())
        if path.exists() and not is_ours(path):
            keep_as_spare(path, path.parent)
        draft.replace(path)
    except OSError as error:
        raise unwritable(path, error) from None
    finally:
        discard(draft)


def keep_as_spare(entry: Path, folder: Path) -> None:
    """Move a user's file to a free name in `folder`, because ltcsim needs its own."""
    names = (folder / f"{entry.stem}.kept-{number}{entry.suffix}" for number in count(1))
    spare = entry.rename(next(name for name in names if not os.path.lexists(name)))
    message = f"{entry.name} was edited, or not written by ltcsim, so it has been kept as {spare}."
    warnings.warn(message, InputWarning, stacklevel=2)


def unwritable(target: Path, error: OSError) -> InputError:
    return InputError(f"Cannot write {target}: {(error.strerror or str(error)).lower()}.")
