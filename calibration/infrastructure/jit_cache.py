"""Where compiled functions are kept between runs. Code that has long gone unused is pruned."""

import ast
import hashlib
import os
import re
import time
from collections.abc import Iterator
from contextlib import suppress
from functools import cache
from pathlib import Path

from platformdirs import user_cache_path

UNUSED_DAYS = 30

_ROOT = Path(__file__).resolve().parents[2]
_FINGERPRINT = re.compile(r"[0-9a-f]{20}")
_COMPILED = re.compile(r".+\.nb[ic](\.tmp\.\w+)?")


@cache
def cache_folder(source: Path) -> str | None:
    """A writable folder named for the sources, since Numba misses edits to a callee in another file."""
    if not source.is_file():
        return None
    folder = cache_base() / fingerprint(source)
    try:
        folder.mkdir(parents=True, exist_ok=True)
        folder.touch()  # the date of its last use
    except OSError:
        return None
    return str(folder) if os.access(folder, os.W_OK) else None


@cache
def cache_base() -> Path:
    base = Path(os.environ.get("NUMBA_CACHE_DIR") or user_cache_path("ltcsim"))
    prune(base)
    return base


def prune(base: Path) -> None:
    """Remove compiled code that has long gone unused. Other programs may share `base`, so nothing else."""
    for folder in base.glob("*"):
        with suppress(OSError):
            unused = time.time() - folder.stat().st_mtime > UNUSED_DAYS * 86_400
            if not unused or not _FINGERPRINT.fullmatch(folder.name) or folder.is_symlink():
                continue
            for place, _, names in os.walk(folder, topdown=False):
                for name in filter(_COMPILED.fullmatch, names):
                    Path(place, name).unlink()
                with suppress(OSError):
                    Path(place).rmdir()


def fingerprint(source: Path, root: Path = _ROOT) -> str:
    """A hash of a source file and of every project module it imports, directly or not."""
    files, waiting = {source}, [source]
    while waiting:
        new = _imported_files(waiting.pop(), root) - files
        files |= new
        waiting.extend(new)
    return hashlib.sha256(b"".join(path.read_bytes() for path in sorted(files))).hexdigest()[:20]


@cache
def _imported_files(source: Path, root: Path) -> frozenset[Path]:
    modules = []
    for statement in _statements(ast.parse(source.read_bytes())):
        if isinstance(statement, ast.Import):
            modules += [root.joinpath(*alias.name.split(".")) for alias in statement.names]
        elif isinstance(statement, ast.ImportFrom):
            start = source.parents[statement.level - 1] if statement.level else root
            module = start.joinpath(*(statement.module or "").split("."))
            modules += [module, *(module / alias.name for alias in statement.names)]
    # A package that loads its names lazily says in a stub where they come from.
    files = (Path(f"{module}{end}") for module in modules for end in (".py", "/__init__.py", "/__init__.pyi"))
    return frozenset(filter(Path.is_file, files))


def _statements(node: ast.AST) -> Iterator[ast.AST]:
    """At any depth, but for those that only a type checker sees."""
    for_types = isinstance(node, ast.If) and getattr(node.test, "id", "") == "TYPE_CHECKING"
    for part in ("orelse",) if for_types else ("body", "orelse", "handlers", "finalbody", "cases"):
        for statement in getattr(node, part, ()):
            yield statement
            yield from _statements(statement)
