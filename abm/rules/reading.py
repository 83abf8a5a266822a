"""Which fields a rule can read, found from its code."""

from collections.abc import Callable
from inspect import unwrap
from types import FunctionType
from typing import Any


def names_used(*rules: Callable[..., Any]) -> set[str]:
    """Every attribute and global that these rules name, or that any rule which they call does."""
    names, waiting, seen = set[str](), [_source(rule) for rule in rules], set[object]()
    while waiting:
        function = waiting.pop()
        if isinstance(function, FunctionType) and function not in seen:
            seen.add(function)
            names.update(function.__code__.co_names)
            waiting += (_source(function.__globals__.get(name)) for name in function.__code__.co_names)
    return names


def _source(compiled: Any) -> object:
    return unwrap(compiled) if callable(compiled) else None
