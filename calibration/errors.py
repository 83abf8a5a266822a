"""The error for input that a user can put right."""

from collections.abc import Iterable
from difflib import get_close_matches


class InputError(ValueError):
    """Bad input. The message names the cause; the command line prints it and exits with 2."""


def unknown(what: str, name: object, choices: Iterable[str]) -> InputError:
    """An error for a name that is not among `choices`, with the nearest one and the full list."""
    valid = list(choices)
    nearest = get_close_matches(str(name).lower(), valid, n=1)
    hint = f" Did you mean '{nearest[0]}'?" if nearest else ""
    return InputError(f"Unknown {what} '{name}'.{hint} Choose from: {', '.join(valid)}.")
