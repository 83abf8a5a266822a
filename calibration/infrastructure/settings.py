"""Scenario keys: how one is declared, and how a wrong one is reported."""

import os
from collections.abc import Iterator, Mapping
from difflib import get_close_matches
from typing import Any, Self, TypeVar, cast

from pydantic import (
    BaseModel,
    ConfigDict,
    Field,
    ValidationError,
    ValidationInfo,
    field_validator,
    model_validator,
)
from pydantic.fields import FieldInfo

from calibration.infrastructure.errors import InputError

T = TypeVar("T")

ASSUMPTION = "assumption"
FILE = "file"  # the unit of a key that names an input file
PRICE_YEAR = 2026  # money in the defaults is in 2026-27 prices
MOST_MONEY = 1e9


def key(
    default: T,
    unit: str,
    description: str,
    source: str = ASSUMPTION,
    *,
    price_year: int | None = None,
    **limits: Any,
) -> T:
    """Declare a scenario key. `source` is a citation, "fitted: ...", "assumption", or "setting" for
    a choice about the run rather than the world. `limits` are pydantic's: `ge`, `le` and so on."""
    notes: dict[str, Any] = {"unit": unit, "source": source, "price_year": price_year}
    return cast(T, Field(default, description=description, json_schema_extra=notes, **limits))


def money(default: T, unit: str, description: str, source: str = ASSUMPTION) -> T:
    """Declare a key that is a non-negative amount in 2026-27 prices."""
    return key(default, unit, description, source, price_year=PRICE_YEAR, ge=0, le=MOST_MONEY)


def share(default: float, description: str, source: str = ASSUMPTION) -> float:
    """Declare a key that is a fraction from 0 to 1."""
    return key(default, "share", description, source, ge=0, le=1)


def key_notes(field: FieldInfo) -> dict[str, Any]:
    """A key's unit, source and price year."""
    return cast(dict[str, Any], field.json_schema_extra or {})


def native(value: Any) -> Any:
    """The value with NumPy's and pandas's numbers and arrays, and paths, as Python's own."""
    if isinstance(value, os.PathLike):
        return os.fspath(value)
    if isinstance(value, Mapping):
        return {name: native(inner) for name, inner in value.items()}
    if type(value) in (list, tuple):
        return type(value)(map(native, value))
    return native(value.tolist()) if hasattr(value, "tolist") else value


class Section(BaseModel):
    """A table of scenario keys: immutable, hashable, and closed to keys it does not declare."""

    model_config = ConfigDict(frozen=True, extra="forbid", allow_inf_nan=False, defer_build=True)

    @model_validator(mode="before")
    @classmethod
    def _in_native_types(cls, given: Any) -> Any:
        return native(given)

    @field_validator("*", mode="before")
    @classmethod
    def _true_is_not_a_number(cls, value: object, info: ValidationInfo) -> object:
        if isinstance(value, bool) and "bool" not in str(cls.model_fields[str(info.field_name)].annotation):
            raise ValueError(f"cannot be {str(value).lower()}")
        return value

    @classmethod
    def parse(cls, data: Mapping[str, Any], prefix: str = "") -> Self:
        """Check `data`, raising a one-line `InputError`. `prefix` is its place, as in "policy."."""
        try:
            return cls.model_validate(dict(data))
        except ValidationError as error:
            raise InputError(explain(cls, error, prefix)) from None

    @classmethod
    def _numbers_and_switches(cls) -> tuple[str, ...]:
        return tuple(
            name for name, field in cls.model_fields.items() if field.annotation in (float, int, bool)
        )

    @classmethod
    def declared_keys(cls, prefix: str = "") -> Iterator[tuple[str, FieldInfo]]:
        """Every key below this section, by dotted name."""
        for name, field in cls.model_fields.items():
            if isinstance(field.annotation, type) and issubclass(field.annotation, Section):
                yield from field.annotation.declared_keys(f"{prefix}{name}.")
            else:
                yield prefix + name, field


def explain(section: type[Section], error: ValidationError, prefix: str = "") -> str:
    """One line that names each wrong key and what was expected."""
    names = [name for name, _ in section.declared_keys(prefix)]
    causes: dict[str, list[str]] = {}
    given: dict[str, str] = {}
    for problem in error.errors():
        path = prefix + ".".join(str(part) for part in problem["loc"])
        declared = next((name for name in names if f"{path}.".startswith(f"{name}.")), None)
        if problem["type"] == "extra_forbidden" and declared is None:
            return _unknown_key(path, problem["input"], names)
        name = declared or path.rstrip(".")
        if problem["type"] == "value_error":
            cause = str(problem["ctx"]["error"])
        elif problem["type"] == "model_type":
            cause = "should be a table of keys"
        else:
            cause = problem["msg"].removeprefix("Input ").removeprefix("Value ")
            given[name] = f" (got {problem['input']!r})"
        causes.setdefault(name, []).append(cause.split(", unable to")[0].rstrip("."))
    lines = [
        f"{name}{': ' if name else ''}{' or '.join(dict.fromkeys(reasons))}{given.get(name, '')}"
        for name, reasons in causes.items()
    ]
    return "; ".join(lines) + "." * (not lines[-1].endswith("?"))


def _unknown_key(path: str, value: object, names: list[str]) -> str:
    while isinstance(value, Mapping) and value:
        inner, value = next(iter(value.items()))
        path = f"{path}.{inner}"
    same_last_part = [name for name in names if name.rpartition(".")[2] == path.rpartition(".")[2]]
    nearest = get_close_matches(path, same_last_part or names, n=1, cutoff=0)
    return f"Unknown key '{path}'. Did you mean '{nearest[0]}'?" if nearest else f"Unknown key '{path}'."
