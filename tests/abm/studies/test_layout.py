"""Every study describes its result once, in files of the same few names."""

import ast
from pathlib import Path

import pytest

from abm import studies

ROOT = Path(studies.__file__).parent
# Modules of `abm.present`, and the only files of a study that may import each.
RESERVED = {
    "console": set(),
    "report": {"report.py"},
    "table": {"report.py", "exhibits.py"},
    "style": {"report.py", "charts.py"},
}


def imported(path):
    for node in ast.walk(ast.parse(path.read_text(encoding="utf-8"))):
        if isinstance(node, ast.ImportFrom):
            yield from (node.module, *(f"{node.module}.{each.name}" for each in node.names))
        elif isinstance(node, ast.Import):
            yield from (each.name for each in node.names)


@pytest.mark.parametrize("study", studies.study_names())
def test_a_study_has_one_report_and_prints_nothing_itself(study):
    files = list((ROOT / study).rglob("*.py"))
    assert {"study.py", "command.py", "report.py"} <= {path.name for path in files}
    assert [path.name for path in files if path.stem.endswith(("text", "words", "views"))] == []
    misplaced = [
        (path.name, module)
        for path in files
        for module, allowed in RESERVED.items()
        if path.name not in allowed and f"abm.present.{module}" in imported(path)
    ]
    assert misplaced == []
