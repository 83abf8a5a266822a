"""Scenarios from files and from `KEY=VALUE` text."""

import json
import re
import tomllib
from collections.abc import Iterable, Mapping
from pathlib import Path
from typing import Any

from abm.scenario.schema import Scenario, file_keys
from calibration.errors import InputError
from calibration.inputs import read_text

_POUNDS = re.compile(r"£\s*\d+(\.\d+)?|£?\s*[1-9]\d{0,2}(,\d{3})+(\.\d+)?")


def load_scenario(path: str | Path) -> Scenario:
    """Read a TOML scenario, or the scenario of a result (its folder or its `run.json`).

    Files that it names are found relative to it.
    """
    path = Path(path).expanduser()
    if path.is_dir():
        path = path / "run.json"
    data = read_keys(path)
    try:
        scenario = Scenario(**data)
    except InputError as error:
        raise InputError(f"{path}: {error}") from None
    named = {name: scenario.get(name) for name in file_keys() if scenario.get(name)}
    return scenario.changed({name: _beside(path.parent, file) for name, file in named.items()})


def read_keys(path: Path) -> dict[str, Any]:
    """The keys in a TOML file or a `run.json`, unchecked."""
    text = read_text(path)
    try:
        if path.suffix.lower() == ".json":
            return dict(json.loads(text)["scenario"])
        return tomllib.loads(text)
    except (KeyError, TypeError):
        raise InputError(f"{path} is not the run.json of a result.") from None
    except ValueError as error:
        raise InputError(f"{path} is not valid: {error}.{_offending_line(text, str(error))}") from None


def parse_assignments(assignments: Iterable[str]) -> dict[str, Any]:
    """Read `KEY=VALUE` texts."""
    changes = {}
    for assignment in assignments:
        name, equals, text = assignment.partition("=")
        if not equals or not name.strip():
            raise InputError(
                f"Expected KEY=VALUE, as in policy.upper_capital_limit=100000 (got '{assignment}')."
            )
        name = name.strip()
        changes[name] = text if name == "name" else parse_value(text)
    return changes


def parse_value(text: str) -> Any:
    """A value as in TOML, or an amount such as £86,000, or else the text itself."""
    text = text.strip()
    if _POUNDS.fullmatch(text):
        text = re.sub(r"[£,\s]", "", text)
    try:
        return tomllib.loads(f"value = {text}")["value"]
    except tomllib.TOMLDecodeError:
        return text


def with_absolute_files(changes: Mapping[str, Any]) -> dict[str, Any]:
    """The changes with file keys made absolute, so that a result can be repeated from anywhere."""
    files = set(file_keys())
    return {
        name: _beside(Path.cwd(), value) if name in files and isinstance(value, str) and value else value
        for name, value in changes.items()
    }


def _beside(folder: Path, file: str) -> str:
    return str((folder / Path(file).expanduser()).resolve())


def _offending_line(text: str, message: str) -> str:
    found = re.search(r"line (\d+)", message)
    lines = text.splitlines()
    if not found or int(found[1]) > len(lines):
        return ""
    return f" The line reads: {lines[int(found[1]) - 1].strip()[:80]}"
