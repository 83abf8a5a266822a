"""The bytes of users' files. Every reader gets them here, so a worker needs no shared disk."""

from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from contextvars import ContextVar
from pathlib import Path

from calibration.infrastructure.errors import InputError
from calibration.infrastructure.files.decoding import decode
from calibration.infrastructure.paths import full_path

MOST_BYTES = 2_000_000_000

_supplied: ContextVar[Mapping[str, bytes] | None] = ContextVar("supplied", default=None)


def read_input(path: str | Path) -> bytes:
    """A file's contents, from `supplied_inputs` if it is there and otherwise from disk."""
    supplied = _supplied.get() or {}
    if str(path) in supplied:
        return supplied[str(path)]
    file = full_path(path)
    try:
        if file.stat().st_size > MOST_BYTES:
            raise InputError(f"{path} is larger than the limit of {MOST_BYTES / 1e9:.0f} GB.")
        return file.read_bytes()
    except OSError as error:
        raise InputError(f"Cannot read {path}: {(error.strerror or str(error)).lower()}.") from None


def read_text(path: str | Path) -> str:
    """A file's text, however it was encoded, with plain line ends."""
    return decode(read_input(path), str(path))


@contextmanager
def supplied_inputs(files: Mapping[str, bytes]) -> Iterator[None]:
    """Serve these contents, by path, in place of the disk's."""
    token = _supplied.set(files)
    try:
        yield
    finally:
        _supplied.reset(token)
