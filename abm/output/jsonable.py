"""Figures as strict JSON."""

import json
import math
from collections.abc import Mapping
from pathlib import Path
from typing import Any


def to_json(value: object) -> str:
    """JSON for plain, NumPy and pandas values. A missing or infinite number is null."""
    return json.dumps(plain(value), indent=2, allow_nan=False)


def plain(value: Any) -> Any:
    """The value in Python's own JSON types. A DataFrame becomes a list of rows."""
    if hasattr(value, "columns") and hasattr(value, "to_dict"):
        return plain(value.astype(object).where(value.notna(), None).to_dict("records"))
    if hasattr(value, "tolist"):
        return plain(value.tolist())
    if isinstance(value, Mapping):
        return {str(name): plain(item) for name, item in value.items()}
    if isinstance(value, list | tuple):
        return [plain(item) for item in value]
    if isinstance(value, float) and not math.isfinite(value):
        return None
    return str(value) if isinstance(value, Path) or hasattr(value, "isoformat") else value
