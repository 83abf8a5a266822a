"""Writing one file, whole or not at all."""

import os
from collections.abc import Iterable
from pathlib import Path

from calibration.errors import InputError


def check_writable(path: Path, overwrite: bool) -> None:
    if path.exists() and not overwrite:
        raise InputError(f"{path} is already there. Use --overwrite to replace it.")
    if path.exists() and not path.is_file():
        raise InputError(f"Cannot write {path}: it is not a file.")
    folder = next(parent for parent in path.absolute().parents if parent.exists())
    if not folder.is_dir() or not os.access(folder, os.W_OK):
        raise InputError(f"Cannot write {path}: {folder} is not a folder that can be written to.")


def write_file(path: Path, content: bytes | Iterable[bytes], overwrite: bool = True) -> None:
    path = path.expanduser()
    check_writable(path, overwrite)
    partial = path.with_name(f".{path.name}.{os.getpid()}.partial")
    try:
        path.parent.mkdir(parents=True, exist_ok=True)
        try:
            with partial.open("wb") as file:
                file.writelines([content] if isinstance(content, bytes) else content)
            partial.replace(path)
        finally:
            partial.unlink(missing_ok=True)
    except OSError as error:
        raise InputError(f"Cannot write {path}: {error.strerror}.") from None
