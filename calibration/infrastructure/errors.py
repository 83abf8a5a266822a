"""Errors and warnings about input that a user can put right."""

from collections.abc import Iterable
from difflib import get_close_matches


class InputError(ValueError):
    """Bad input. The message names the cause; the command line prints it and exits with 2."""


class InputWarning(UserWarning):
    """Something done with a user's files that they should hear of. The command line prints it."""


def in_one_line(error: BaseException) -> str:
    """What went wrong, for someone who cannot use a traceback."""
    if isinstance(error, InputError):
        return str(error)
    if isinstance(error, MemoryError):
        return "There is not enough memory. Simulate fewer people or years."
    if isinstance(error, OSError) and error.strerror and error.filename:
        return f"Cannot use {error.filename}: {error.strerror.lower()}."
    return f"{type(error).__name__}: {error}".splitlines()[0]


def unknown(what: str, name: object, choices: Iterable[str]) -> InputError:
    """An error for a name that is not among `choices`, with the nearest one and the full list."""
    valid = list(choices)
    nearest = get_close_matches(str(name).lower(), valid, n=1)
    hint = f" Did you mean '{nearest[0]}'?" if nearest else ""
    return InputError(f"Unknown {what} '{name}'.{hint} Choose from: {', '.join(valid)}.")
