"""Scenarios from files."""

import json
import re
import tomllib
import warnings
from collections.abc import Mapping
from pathlib import Path
from typing import Any, TypeAlias

from abm.scenario.origin import Origin
from abm.scenario.schema import Scenario, file_keys
from abm.scenario.values import shallow
from calibration.infrastructure.errors import InputError, InputWarning
from calibration.infrastructure.inputs import read_input, read_text
from calibration.infrastructure.paths import full_path
from calibration.infrastructure.settings import native

ScenarioLike: TypeAlias = Scenario | str | Path | Mapping[str, Any] | None

_OLD_DEFAULTS = {
    ("care", "cap_response"): 0.05,
    ("policy", "daily_living_costs"): {"value": 200, "price_year": 2021, "uprating": None},
}


def load_scenario(path: str | Path) -> Scenario:
    """Read a TOML scenario, or the scenario of a result (its folder or its `run.json`).

    Files that it names are found relative to it. Given a result's scenario, a study repeats that result.
    """
    path = Path(path, "run.json") if full_path(path).is_dir() else Path(path)
    folder = full_path(path.parent)
    keys, origin = _read(path, folder)
    try:
        scenario = Scenario(**keys)
    except InputError as error:
        raise InputError(f"{path}: {error}") from None
    scenario._origin = origin
    return with_files_beside(scenario, folder)


def as_scenario(given: ScenarioLike) -> Scenario:
    """A scenario from whatever a study was given in its place: a path, its keys, or nothing."""
    if isinstance(given, Scenario):
        return given
    if isinstance(given, str | Path):
        return load_scenario(given)
    if given is None or isinstance(given, Mapping):
        return Scenario().changed(given or {})
    raise InputError(f"Expected a Scenario, its keys or the path of its file (got {type(given).__name__}).")


def read_keys(path: Path) -> dict[str, Any]:
    """The keys in a TOML file or a `run.json`, unchecked."""
    return _read(path, full_path(path.parent))[0]


def _read(path: Path, folder: Path) -> tuple[dict[str, Any], Origin]:
    text = read_text(path)
    try:
        if path.suffix.lower() != ".json":
            keys = shallow(tomllib.loads(text))
            _warn_of_code_page(path, str(keys.get("name", "")))
            return keys, Origin()
        record = json.loads(text)
        return _with_todays_defaults(shallow(dict(record["scenario"])), record), Origin.of(folder, record)
    except RecursionError:
        raise InputError(f"{path} is not valid: its tables or lists are nested too deeply.") from None
    except (KeyError, TypeError):
        raise InputError(f"{path} is not the run.json of a result.") from None
    except ValueError as error:
        raise InputError(f"{path} is not valid: {error}.{_offending_line(text, str(error))}") from None


def _with_todays_defaults(keys: dict[str, Any], record: Mapping[str, Any]) -> dict[str, Any]:
    """A result stores every key, so one that was left at a default whose meaning has changed is let go."""
    for (table, name), old in _OLD_DEFAULTS.items():
        if (
            record.get("format_version") == 1
            and isinstance(keys.get(table), dict)
            and keys[table].get(name) == old
        ):
            del keys[table][name]
    return keys


def _warn_of_code_page(path: Path, name: str) -> None:
    """Some names in other code pages have the same bytes as Western ones, and a name heads every report."""
    content = read_input(path)
    if name.isascii() or any(name.encode(form) in content for form in ("utf-8", "utf-16-le", "utf-16-be")):
        return
    if (
        any(character.isalpha() for character in name if not character.isascii())
        and b"\\u" not in content.lower()
    ):
        message = (
            f"{path} is not in UTF-8, and its name was read as {name!r}. If that is wrong, save it as UTF-8."
        )
        warnings.warn(message, InputWarning, stacklevel=2)


def with_absolute_files(changes: Mapping[str, Any]) -> dict[str, Any]:
    """The changes with file keys made absolute, so that a result can be repeated from anywhere."""
    return {
        name: str(full_path(value)) if name in file_keys() and isinstance(value, str) and value else value
        for name, value in native(changes).items()
    }


def with_files_beside(scenario: Scenario, folder: Path) -> Scenario:
    """The scenario with its files named in full, given that their relative paths start from `folder`."""
    named = {name: str(full_path(scenario.get(name), folder)) for name in file_keys() if scenario.get(name)}
    return scenario.changed(named) if named else scenario


def _offending_line(text: str, message: str) -> str:
    match = re.search(r"line (\d+)", message)
    lines = text.splitlines()
    if not match or int(match[1]) > len(lines):
        return ""
    return f" The line reads: {lines[int(match[1]) - 1].strip()[:80]}"
