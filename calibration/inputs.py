"""The bytes of users' files. Every reader gets them here, so a worker needs no shared disk."""

import codecs
from collections.abc import Iterator, Mapping
from contextlib import contextmanager, suppress
from contextvars import ContextVar
from pathlib import Path

from calibration.errors import InputError

MOST_BYTES = 2_000_000_000

_supplied: ContextVar[Mapping[str, bytes] | None] = ContextVar("supplied", default=None)


def read_input(path: str | Path) -> bytes:
    """A file's contents, from `supplied_inputs` if it is there and otherwise from disk."""
    supplied = _supplied.get() or {}
    if str(path) in supplied:
        return supplied[str(path)]
    file = Path(path).expanduser()
    try:
        if file.stat().st_size > MOST_BYTES:
            raise InputError(f"{path} is larger than the limit of {MOST_BYTES / 1e9:.0f} GB.")
        return file.read_bytes()
    except OSError as error:
        raise InputError(f"Cannot read {path}: {(error.strerror or str(error)).lower()}.") from None


def read_text(path: str | Path) -> str:
    """A file's text, however it was encoded, with plain line ends."""
    return decode(read_input(path), str(path)).replace("\r\n", "\n").replace("\r", "\n")


def decode(data: bytes, name: str) -> str:
    """Text in UTF-8, UTF-16 or UTF-32, with or without a byte-order mark, or in Windows-1252."""
    if data.startswith((codecs.BOM_UTF32_LE, codecs.BOM_UTF32_BE)):
        encodings = ["utf-32"]
    elif data.startswith((codecs.BOM_UTF16_LE, codecs.BOM_UTF16_BE)):
        encodings = ["utf-16"]
    elif b"\0" in data[:200]:
        encodings = ["utf-16-le" if data[1:200:2].count(0) > data[:200:2].count(0) else "utf-16-be"]
    else:
        encodings = ["utf-8-sig", "cp1252"]
    for encoding in encodings:
        with suppress(UnicodeDecodeError):
            return data.decode(encoding)
    raise InputError(f"{name} is not text in UTF-8, UTF-16 or Windows-1252.")


@contextmanager
def supplied_inputs(files: Mapping[str, bytes]) -> Iterator[None]:
    """Serve these contents, by path, in place of the disk's."""
    token = _supplied.set(files)
    try:
        yield
    finally:
        _supplied.reset(token)
