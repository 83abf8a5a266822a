import os
import subprocess
import sys
import time

import pytest

from calibration.infrastructure.jit_cache import UNUSED_DAYS, fingerprint, prune

PROGRAM = """
from calibration.infrastructure.jit import jit

@jit
def double(x):
    return 2 * x

print(double(21), double(0.25), sum(double.for_python.stats.cache_hits.values()))
"""


def emptied(files):
    for file in files:
        file.write_bytes(b"")


def flipped(files):
    for file in files:
        content = bytearray(file.read_bytes())
        content[len(content) // 4] ^= 1
        file.write_bytes(content)


def swapped(files):
    for file, content in zip(files, [file.read_bytes() for file in reversed(files)], strict=True):
        file.write_bytes(content)


@pytest.mark.parametrize(("kind", "damage"), [("nbi", emptied), ("nbc", flipped), ("nbc", swapped)])
def test_a_damaged_cache_is_compiled_again_and_then_used(tmp_path, kind, damage):
    (tmp_path / "program.py").write_text(PROGRAM)

    def answers_and_hits():
        cache = {"NUMBA_CACHE_DIR": str(tmp_path / "cache")}
        command = [sys.executable, tmp_path / "program.py"]
        return subprocess.run(command, env=os.environ | cache, capture_output=True, text=True).stdout

    assert answers_and_hits() == "42 0.5 0\n"
    damage(sorted(tmp_path.rglob(f"*.{kind}")))
    assert answers_and_hits() == "42 0.5 0\n"
    assert answers_and_hits() == "42 0.5 2\n"


@pytest.mark.parametrize(
    "statement",
    [
        "from .limits import LIMIT",
        "from . import limits",
        "from ..care.limits import LIMIT",
        "import rules.care.limits as limits",
        "from rules.care import (  # a (bracket)\n    limits,\n)",
        "try:\n    from rules.care.limits import LIMIT\nexcept ImportError:\n    pass",
        "from rules import LIMIT",
    ],
)
def test_an_edit_to_a_module_is_seen_however_it_was_imported(tmp_path, statement):
    care = tmp_path / "rules" / "care"
    care.mkdir(parents=True)
    (care.parent / "__init__.py").write_text("from .care.limits import LIMIT")
    (care / "bill.py").write_text(statement)
    seen = []
    for limit, unrelated in ((1, 1), (1, 2), (2, 2)):
        (care / "limits.py").write_text(f"LIMIT = {limit}")
        (care / "unrelated.py").write_text(f"OTHER = {unrelated}")
        seen.append(fingerprint(care / "bill.py", tmp_path))
    assert seen[0] == seen[1] != seen[2]


def test_only_our_compiled_code_is_pruned_and_only_when_long_unused(tmp_path):
    old, recent, shared, foreign = "a" * 20, "b" * 20, "c" * 20, "another_program"
    files = {name: tmp_path / name / "care" / "bill.nbi" for name in (old, recent, shared, foreign)}
    files["notes"] = tmp_path / shared / "care" / "notes.txt"
    for file in files.values():
        file.parent.mkdir(parents=True, exist_ok=True)
        file.touch()
    for folder in tmp_path.iterdir():
        then = time.time() - (UNUSED_DAYS + (-1 if folder.name == recent else 1)) * 86_400
        os.utime(folder, (then, then))
    prune(tmp_path)
    assert [name for name, file in files.items() if file.exists()] == [recent, foreign, "notes"]
    assert not (tmp_path / old).exists()
