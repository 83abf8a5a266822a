"""Paths as users give them."""

from pathlib import Path

from calibration.infrastructure.errors import InputError


def full_path(path: str | Path, beside: Path | None = None) -> Path:
    """The absolute path, with `~` and links followed. A relative one starts from `beside`, or from here."""
    try:
        return ((beside or Path()) / Path(path).expanduser()).resolve()
    except (RuntimeError, ValueError, OSError) as error:
        cause = "there is no such user" if "home directory" in str(error) else str(error).lower()
        raise InputError(f"Cannot use the path {str(path)!r}: {cause}.") from None
