"""Hashes that tell whether a file has changed."""

import hashlib
from collections.abc import Iterable
from pathlib import Path

from calibration.infrastructure.inputs import read_input
from calibration.infrastructure.paths import full_path


def digest(content: bytes) -> str:
    return f"sha256:{hashlib.sha256(content).hexdigest()}"


def file_digest(path: Path) -> str | None:
    """`digest` of a file of any size, or None if it cannot be read."""
    try:
        with path.open("rb") as file:
            return f"sha256:{hashlib.file_digest(file, 'sha256').hexdigest()}"
    except OSError:
        return None


def input_digests(paths: Iterable[str | Path]) -> dict[str, str]:
    """The `digest` of each of a user's files, by its full path."""
    return {str(full_path(path)): digest(read_input(path)) for path in paths}
