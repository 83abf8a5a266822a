"""Errors, warnings and unusual characters, as one plain line in any console."""

import codecs
import io
import os
import sys
import unicodedata
import warnings
from collections.abc import Callable
from functools import wraps
from typing import Any

import typer

from calibration.infrastructure.errors import InputError, InputWarning, in_one_line

BAD_INPUT, OUR_FAULT = 2, 3
_TRACEBACK = "LTCSIM_TRACEBACK"
_PLAIN = {"£": "GBP ", "±": "+/-", "×": "x", "θ": "theta", "γ": "gamma", "β": "beta", "−": "-", "–": "-"}


def in_plain_words(command: Callable[..., None]) -> Callable[..., None]:
    """Errors are caught here, inside Typer, which would report some of them as just "Aborted."."""

    @wraps(command)
    def guarded(**options: Any) -> None:
        with warnings.catch_warnings():
            warnings.simplefilter("always", InputWarning)
            warnings.simplefilter("ignore", DeprecationWarning)  # between libraries; no user can act on one
            warnings.showwarning = lambda message, *_: print(f"Warning: {message}", file=sys.stderr)
            try:
                command(**options)
            except (typer.Exit, BrokenPipeError):
                raise
            except Exception as error:
                if os.environ.get(_TRACEBACK):
                    raise
                ours = not isinstance(error, InputError | OSError | MemoryError)
                hint = f" (This is a fault in ltcsim. Set {_TRACEBACK}=1 to see where.)" * ours
                print(f"Error: {' '.join(in_one_line(error).splitlines())}{hint}", file=sys.stderr)
                raise typer.Exit(OUR_FAULT if ours else BAD_INPUT) from None

    return guarded


def speak_in_any_encoding() -> None:
    codecs.register_error("nearest", _nearest)
    for stream in (sys.stdout, sys.stderr):
        if isinstance(stream, io.TextIOWrapper):
            stream.reconfigure(errors="nearest")


def _nearest(error: UnicodeError) -> tuple[str, int]:
    """Characters that the console lacks, spelt out or without their accents."""
    assert isinstance(error, UnicodeEncodeError)
    plain = (
        _PLAIN.get(character) or unicodedata.normalize("NFKD", character).encode("ascii", "ignore").decode()
        for character in error.object[error.start : error.end]
    )
    return "".join(text or "?" for text in plain), error.end
