"""Tables as CSV that a spreadsheet opens safely."""

import re

import pandas as pd

_LOOKS_LIKE_A_FORMULA = re.compile(r"[\t\r]|\s*[=+\-@]")


def csv_of(rows: pd.DataFrame, header: bool = True) -> bytes:
    """A header comes with a byte-order mark, which Excel needs to read pound signs."""
    safe = rows.rename(columns=_as_text)
    for place, kind in enumerate(rows.dtypes):
        if kind.kind in "OU":  # objects, strings and categories
            safe.isetitem(place, rows.iloc[:, place].map(_as_text, na_action="ignore"))
    text: str = safe.to_csv(index=False, header=header)
    return text.encode("utf-8-sig" if header else "utf-8")


def _as_text(value: object) -> object:
    return f"'{value}" if isinstance(value, str) and _LOOKS_LIKE_A_FORMULA.match(value) else value
