"""What a caller expects of a column, and how a heading is matched to it."""

import re
from collections.abc import Mapping, Sequence
from dataclasses import KW_ONLY, dataclass
from datetime import date
from typing import Literal

Kind = Literal["number", "money", "share", "integer", "date", "text", "sex", "yes_no", "choice"]
NUMERIC = ("number", "money", "share", "integer")

# Only units that leave the values as they are: "(£000)" must not pass for pounds.
_PLAIN_UNIT = re.compile(r"\((gbp|years|days|yyyy-mm-dd|dd/mm/yyyy|y/n|yes/no|m/f)\)")


@dataclass(frozen=True)
class Column:
    """A column to read. `calibration.files.tables` describes the kinds and the options."""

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
            if found := [position for position, heading in enumerate(headings) if heading in wanted]:
                return found
        return []


def simplified(text: str) -> str:
    """A name without its case, spaces and punctuation, so that `Claim ID` matches `claim_id`."""
    return re.sub(r"[^\w%]|_", "", _PLAIN_UNIT.sub("", text.casefold()))
