"""Where a scenario came from, so that repeating a result repeats the same study."""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass, field
from functools import cache
from importlib.metadata import version
from pathlib import Path
from typing import Any

from calibration.infrastructure.digests import file_digest

_LIBRARIES = ("ltcsim", "mesa", "numba", "numpy", "scipy", "pandas", "pyarrow")


@dataclass(frozen=True, eq=False)
class Origin:
    """The stored result that a scenario was read from, if any. All origins are equal, so that scenarios are
    compared by their keys alone."""

    folder: Path | None = None
    kind: str = ""
    arguments: Mapping[str, Any] = field(default_factory=dict)
    warnings: tuple[str, ...] = ()

    def __eq__(self, other: object) -> bool:
        return isinstance(other, Origin)

    def __hash__(self) -> int:
        return 0

    @classmethod
    def of(cls, folder: Path, record: Mapping[str, Any]) -> "Origin":
        """From a result's `run.json`."""
        parts = {name: dict(record.get(name, {})) for name in ("arguments", "inputs", "versions", "summary")}
        warnings = [*_changed_inputs(folder, parts["inputs"]), *_changed_versions(folder, parts["versions"])]
        if parts["summary"].get("choice_rule") == "supplied" or "health" in parts["arguments"]:
            warnings.append(f"{folder} used a rule or a model given from Python, which is not repeated here.")
        return cls(folder, str(record.get("kind", "")), parts["arguments"], tuple(warnings))


@cache
def installed_versions() -> Mapping[str, str]:
    return {name: version(name) for name in _LIBRARIES}


def _changed_inputs(folder: Path, digests: Mapping[str, str]) -> Iterator[str]:
    for path, earlier in digests.items():
        if (now := file_digest(folder / path)) is None:
            yield f"{path}, an input of {folder}, is no longer there."
        elif now != earlier:
            yield f"{path} has changed since {folder} was made, so the figures may differ from that result's."


def _changed_versions(folder: Path, versions: Mapping[str, str]) -> Iterator[str]:
    if changes := [
        f"{name} {versions[name]} (now {now})"
        for name, now in installed_versions().items()
        if versions.get(name, now) != now
    ]:
        yield f"{folder} was made with {', '.join(changes)}, so the figures may differ from that result's."
