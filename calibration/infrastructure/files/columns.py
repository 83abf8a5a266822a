"""What a caller expects of a column, and how a heading is matched to it."""

import re
import unicodedata
from collections.abc import Mapping, Sequence
from dataclasses import KW_ONLY, dataclass, field
from datetime import date
from typing import Literal

from calibration.infrastructure.files.units import Dimension, is_only_units

Kind = Literal["number", "money", "share", "integer", "date", "text", "sex", "yes_no", "choice"]
NUMERIC = ("number", "money", "share", "integer")

# The ways to write that there is no value, with Stata's once they are exported as text.
NO_VALUE: tuple[str, ...] = (".", "..", "-", "–", "na", "n/a", "#n/a", "nan", "nat", "null", "<na>")
NO_VALUE += tuple(f".{letter}" for letter in "abcdefghijklmnopqrstuvwxyz")

BRACKETS = re.compile(r"[(\[]([^)\]]*)[)\]]")
_FORMATS = ("yyyy-mm-dd", "dd/mm/yyyy", "y/n", "yes/no", "m/f")
_PUNCTUATION = re.compile(r"[^\w%]|_")
_SIGN = re.compile(r"[+<>≤≥]|^-(?=\d)|(?<=\d)[-.](?=\d)")


@dataclass(frozen=True)
class InputColumn:
    """A column to read. `calibration.infrastructure.files.tables` describes the kinds and the options."""

    name: str
    kind: Kind = "number"
    _: KW_ONLY
    aliases: Sequence[str] = ()
    required: bool = True
    blanks: bool = False
    default: float | str | bool | None = None
    minimum: float | date | None = None
    maximum: float | date | None = None
    choices: Sequence[str] | Mapping[str, Sequence[str]] = ()
    missing: Sequence[float | str] = ()
    unit: str = ""
    unit_keys: Mapping[Dimension, str] = field(default_factory=dict)
    in_titles_prices: bool = False  # its reader converts from any price year that a title states

    @property
    def must_be_present(self) -> bool:
        return self.required and self.default is None

    @property
    def may_be_blank(self) -> bool:
        return self.blanks or not self.must_be_present

    def positions(self, headings: Sequence[str]) -> list[int]:
        """Where this column is among simplified headings. Its own name goes before any alias."""
        endings = ("", "%") if self.kind == "share" else ("",)
        for names in ([self.name], self.aliases):
            wanted = {simplified(name) + ending for name in names for ending in endings}
            if places := [position for position, heading in enumerate(headings) if heading in wanted]:
                return places
        return []


def simplified(text: str) -> str:
    """A name without its case, spaces and punctuation, so that `Claim ID` matches `claim_id`.

    A unit in brackets goes too, so a reader must pass the heading itself to `stated_units`.
    """

    def without_unit(brackets: re.Match[str]) -> str:
        return "" if brackets[1] in _FORMATS or is_only_units(brackets[1]) else brackets[0]

    return _PUNCTUATION.sub("", BRACKETS.sub(without_unit, text.casefold()))


def spelling(text: str) -> str:
    """A code or a label in one form. Signs and points stay, so that -1 is not taken for 1, nor "2+" for 2."""
    text = unicodedata.normalize("NFKC", text).replace("−", "-").replace("–", "-")
    try:
        return f"{float(text):.12g}"
    except ValueError:
        return _PUNCTUATION.sub("", text.casefold()) + "".join(_SIGN.findall(text))
