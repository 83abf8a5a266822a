"""Which columns of a population file hold what."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field

from calibration.health.model import SEXES
from calibration.infrastructure.files.columns import NO_VALUE, InputColumn, Kind, simplified
from calibration.infrastructure.settings import PRICE_YEAR
from calibration.population.geography import REGION_AREAS, SPELLINGS
from calibration.population.user_data.settings import Coding, Columns

INCOMES = ("state_pension", "private_pension", "income")
ASSETS = ("savings", "home")
NEEDED = ("age", "sex", *ASSETS)
ELSEWHERE = "outside England"
SMALL_CODES = tuple(range(-30, 0))  # which surveys use for the reasons that there is no answer

_KINDS: dict[str, Kind] = {
    "person_id": "text", "household_id": "text", "partnered": "yes_no", "weight": "number", "age": "number",
    "sex": "sex", "region": "choice", "council": "choice", "with_others": "yes_no",
    "interviewed": "yes_no", **dict.fromkeys((*INCOMES, *ASSETS), "money"),
}  # fmt: skip
_ALIASES = {
    "person_id": ("person", "id"),
    "household_id": ("household", "couple_id", "benefit_unit"),
    "weight": ("weights", "survey_weight"),
    "sex": ("gender",),
    "council": ("local_authority", "council_name", "council_code"),
    "home": ("home_value", "house_value", "home_equity"),
}
_OTHER_REGION_NAMES = {"Yorkshire and The Humber": ("Yorkshire and Humber",), "East of England": ("East",)}
_REGION_SPELLINGS = {
    region.name: (region.code, letter, *_OTHER_REGION_NAMES.get(region.name, ()))
    for region, letter in zip(REGION_AREAS, "ABDEFGHJK", strict=True)
} | {ELSEWHERE: ("Wales", "Scotland", "Northern Ireland", "W99999999", "S99999999", "N99999999")}


@dataclass(frozen=True)
class Layout:
    """`headings` are the file's names for our columns. Unless the layout is `closed`, the rest are looked
    for under our own names."""

    name: str
    headings: Mapping[str, str]
    coding: Coding
    closed: bool = False
    missing: Mapping[str, Sequence[float]] = field(default_factory=dict)  # codes, by column
    partnered_codes: Mapping[str, Sequence[str]] = field(default_factory=dict)
    top_age_codes: Sequence[float] = ()
    doubtful_debts: Sequence[float] = ()  # kept, with a warning that they may be codes

    def columns(self) -> dict[str, InputColumn]:
        """What to read, by our name for it."""
        taken = {simplified(heading) for heading in self.headings.values()}
        columns = {name: self._column(name, heading, (), True) for name, heading in self.headings.items()}
        for name in () if self.closed else Columns.model_fields:
            if name not in columns and simplified(name) not in taken:
                aliases = [alias for alias in _ALIASES.get(name, ()) if simplified(alias) not in taken]
                columns[name] = self._column(name, name, aliases, name in NEEDED)
        return columns

    def _column(self, name: str, heading: str, aliases: Sequence[str], required: bool) -> InputColumn:
        sexes = {sex: (str(code),) for sex, code in zip(SEXES, self.coding.sex_codes or (), strict=False)}
        choices = {
            "sex": sexes,
            "region": _REGION_SPELLINGS,
            "council": SPELLINGS,
            "partnered": self.partnered_codes,
        }
        missing: list[float | str] = [*self.missing.get(name, self.coding.missing_codes or ())]
        if name == "household_id":  # or two single people, both NA, would be a couple
            missing += NO_VALUE
        prices = f"{self.coding.price_year or PRICE_YEAR} prices"
        units = {"age": "years"} | dict.fromkeys(ASSETS, prices)
        units |= dict.fromkeys(INCOMES, f"per {self.coding.income_period or 'year'} in {prices}")
        return InputColumn(
            heading,
            _KINDS[name],
            aliases=aliases,
            required=required,
            blanks=True,
            choices=choices.get(name, ()),  # type: ignore[arg-type]
            missing=[code for code in missing if name != "age" or code not in self.top_age_codes],
            unit=units.get(name, ""),
            unit_keys={"period": "population.coding.income_period", "prices": "population.coding.price_year"},
        )
