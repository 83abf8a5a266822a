"""Which tests can reach a mutant, and which of them to try first."""

import ast
import re
from collections import defaultdict
from collections.abc import Iterable, Iterator
from functools import cache
from pathlib import Path
from typing import NamedTuple

from mutation.mutants import Mutant

PACKAGES = ("abm", "calibration", "products")
_COMPILERS = "calibration/infrastructure/jit.py"  # its functions are the decorators that compile

Lines = dict[str, set[int]]  # by source file


class Definition(NamedTuple):
    """A statement of a module or of a class."""

    path: str
    lines: range
    names: set[str]  # its own, and its class's
    uses: dict[str, set[int]]  # the lines on which it mentions each name
    compiled: bool


class Test(NamedTuple):
    name: str
    seconds: float
    lines: Lines

    @property
    def file(self) -> str:
        return self.name.partition("::")[0]


def python_files(paths: Iterable[str], pattern: str = "*.py") -> list[str]:
    found = (Path(path).rglob(pattern) if Path(path).is_dir() else [Path(path)] for path in paths)
    return sorted({str(file) for files in found for file in files})


@cache
def _definitions() -> list[Definition]:
    compilers = set(re.findall(r"^def (\w+)", Path(_COMPILERS).read_text(), re.MULTILINE))

    def within(path: str, body: list[ast.stmt], owners: set[str]) -> Iterator[Definition]:
        for node in body:
            if isinstance(node, ast.ClassDef):
                yield from within(path, node.body, {node.name})
                continue
            uses, names = defaultdict(set), set(owners)
            for part in ast.walk(node):
                if isinstance(part, ast.Name | ast.Attribute):
                    name = part.id if isinstance(part, ast.Name) else part.attr
                    uses[name].add(part.lineno)
                    if isinstance(part.ctx, ast.Store) and not isinstance(node, ast.FunctionDef):
                        names.add(name)
            names |= {node.name} if isinstance(node, ast.FunctionDef) else set()
            compiled = bool(compilers & set(map(ast.unparse, getattr(node, "decorator_list", ()))))
            yield Definition(
                path, range(node.lineno, (node.end_lineno or 0) + 1), names, dict(uses), compiled
            )

    trees = {path: ast.parse(Path(path).read_bytes()) for path in python_files(PACKAGES)}
    return [each for path, tree in trees.items() for each in within(path, tree.body, set())]


def _around(mutant: Mutant) -> list[Definition]:
    return [each for each in _definitions() if each.path == mutant.path and mutant.node.lineno in each.lines]


def leading_to(mutant: Mutant, traced: Lines) -> tuple[Lines, bool]:
    """The traced lines that lead to the mutant, and whether compiled code is on the way.

    A tracer sees neither compiled functions nor constants, so those are followed by name to their users.
    """
    lines: Lines = defaultdict(set, {mutant.path: {mutant.node.lineno}})
    waiting = [
        each for each in _around(mutant) if each.compiled or mutant.node.lineno not in traced[each.path]
    ]
    followed, compiled = set[str](), False
    while waiting:
        definition = waiting.pop()
        names, compiled = definition.names - followed, compiled or definition.compiled
        followed |= names
        for user in _definitions():
            if mentions := {line for name in names for line in user.uses.get(name, ())}:
                lines[user.path] |= mentions
                if user.compiled or traced[user.path].isdisjoint(user.lines):
                    waiting.append(user)
    return lines, compiled


def likeliest_first(tests: list[Test], mutant: Mutant, catchers: set[str]) -> list[Test]:
    """Quick files first, favouring those named like the source and the `catchers` of nearby mutants."""
    words, seconds = set(re.split(r"[/_.]", mutant.path)), defaultdict[str, float](lambda: 0.5)
    for test in tests:
        seconds[test.file] += test.seconds

    def cost(file: str) -> float:
        return seconds[file] * 0.5 ** (len(words & set(re.split(r"[/_.]", file))) + 5 * (file in catchers))

    return sorted(tests, key=lambda test: (cost(test.file), test.file))
