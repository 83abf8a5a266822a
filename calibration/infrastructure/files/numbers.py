"""Numbers as people write them."""

from collections.abc import Sequence

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from calibration.infrastructure.arrays import Bools, Floats

_GAP = "[ \u00a0\u202f'’]"
_POUNDS = r"(?i)£|gbp"
_EITHER = r"^[-+]?[1-9]\d{0,2}[.,]\d{3}$"


def _pattern(mark: str) -> str:
    thousands = "," if mark == "." else r"\."
    whole = rf"(\d+|[1-9]\d{{0,2}}(({thousands}|{_GAP})\d{{3}})+)"
    return rf"^[-+]?({whole}(\{mark}\d*)?|\{mark}\d+)([eE][-+]?\d+)?$"


def matches(text: pa.Array, pattern: str) -> Bools:
    return np.asarray(pc.match_substring_regex(text, pattern), dtype=bool)


def _without(text: pa.Array, pattern: str, replacement: str = "") -> pa.Array:
    return pc.replace_substring_regex(text, pattern, replacement)


def _bare(text: pa.Array) -> pa.Array:
    """Without a pound or per cent sign, and with an accountant's brackets as a minus."""
    text = _without(text, rf"{_GAP}*({_POUNDS}|%$){_GAP}*")
    return _without(_without(text, r"^\((.*)\)$", r"-\1"), "^−", "-")


def decimal_mark(columns: Sequence[pa.Array], usual: str) -> str:
    """The mark that a file's numbers show, or "" if they leave it open. `usual` is a `Sheet`'s."""
    if usual == "." or not columns:
        return "."
    text = pa.concat_arrays(columns)
    if usual == ".?" and not pc.any(pc.match_substring(text, ",")).as_py():
        return "."
    text = text.filter(matches(text, "[.,]"))
    bare = _bare(text)
    point, comma = matches(bare, _pattern(".")), matches(bare, _pattern(","))
    points = np.sum(point & (~comma | matches(text, r"£\d+,\d{3}$")))
    commas = np.sum(comma & ~point)
    if points and points >= commas:
        return "."
    if usual == ",?":
        return "," if commas else ""
    # One stray "12,50" must not turn every "1,200" in a British file into 1.2.
    return "," if commas > 1 or (commas and not matches(bare, _EITHER).any()) else "."


def parse_numbers(text: pa.Array, mark: str) -> tuple[Floats, Bools]:
    """The values, NaN where there is none; and which could be read in two ways."""
    if mark == ".":
        try:
            values = np.array(pc.if_else(pc.equal(text, ""), None, text).cast(pa.float64()), dtype=float)
            return np.where(np.isfinite(values), values, np.nan), np.zeros(len(text), bool)
        except pa.ArrowInvalid:
            pass
    bare = _bare(text)
    ambiguous = matches(bare, _EITHER) & (not mark)
    valid = matches(bare, _pattern(mark or ".")) & ~ambiguous
    digits = _without(bare, rf"{_GAP}|^\+|" + (r"\." if mark == "," else ","))
    values = np.array(
        pc.if_else(valid, pc.replace_substring(digits, ",", "."), None).cast(pa.float64()), float
    )
    return np.where(np.isfinite(values), values, np.nan), ambiguous
