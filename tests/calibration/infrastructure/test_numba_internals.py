import os
import re
import subprocess
import sys
from pathlib import Path

from calibration.infrastructure import numba_internals

ROOT = Path(__file__).parents[3]
PROGRAM = """
import pkgutil

import numba
import numpy as np


def moved(name):
    raise AttributeError(name)


pkgutil.resolve_name = moved

from calibration.infrastructure.jit import jit, jit_inline
from calibration.infrastructure.numba_internals import PARTS, prefetch


@jit_inline
def scaled(number, factor):
    return number * factor


@jit
def total(numbers):
    prefetch(numbers, 8)
    return scaled(numbers[0], 10) + scaled(numbers[1], 100)


print(len(PARTS), total(np.array([3, 1])))
"""


def test_the_pinned_numba_has_every_private_part():
    assert numba_internals.LEFT_OUT == []


def test_without_any_of_them_compiled_code_still_runs(tmp_path):
    (tmp_path / "program.py").write_text(PROGRAM)
    cache = {"NUMBA_CACHE_DIR": str(tmp_path / "cache")}
    assert subprocess.check_output(
        [sys.executable, tmp_path / "program.py"], env=os.environ | cache
    ).split() == [b"0", b"130"]


def test_no_other_module_imports_a_private_part():
    public = {"numba", "numba.extending", "numba.core.event"}
    sources = (
        file for package in ("abm", "products", "calibration") for file in (ROOT / package).rglob("*.py")
    )
    imports = re.compile(r"^\s*(?:from|import) ((?:numba|llvmlite)[.\w]*)", re.MULTILINE)
    users = [file.name for file in sources if set(imports.findall(file.read_text(encoding="utf-8"))) - public]
    assert users == ["numba_internals.py"]
