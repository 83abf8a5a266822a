"""The `[population]` keys."""

from typing import Annotated, Literal, Self

from pydantic import Field, field_validator, model_validator

from calibration.infrastructure.settings import FILE, Section, key
from calibration.population.geography import council_named
from calibration.population.user_data.settings import Coding, Columns

MOST_PEOPLE = 20_000_000


class PopulationSettings(Section):
    """Who is simulated."""

    people: Annotated[int, Field(ge=1, le=MOST_PEOPLE)] | Literal["all"] = key(
        100_000,
        "people",
        'People aged 65+ simulated at the start, weighted up to England; or "all".',
        "setting",
    )
    council: str | None = key(
        None,
        "",
        "Simulate only this council's people, by name or ONS code. Unless `people` is set, all of them.",
        "setting",
    )
    new_cohorts: bool = key(True, "", "Whether people who turn 65 join each year.", "setting")
    preset: Literal["england", "elsa-2014"] = key(
        "england",
        "",
        "Incomes and assets: England's today, or the map of Mayhew, Rickayzen and Smith (2017).",
        "fitted: ONS, HMRC, DWP and English Housing Survey tables",
    )
    uprate: bool = key(
        False, "", "Raise the `elsa-2014` amounts from 2014 to the start year's prices, by CPI.", "setting"
    )
    segment_percentile: float = key(
        60.0,
        "percentile",
        "Own income (half a couple's) above this percentile of people 65+ puts a person in segment B or C.",
        "Mayhew, Rickayzen and Smith (2017)",
        ge=0,
        le=100,
    )
    parameters: str | None = key(
        None, FILE, "A file from `ltcsim calibrate`, in place of the parameters shipped.", "setting"
    )

    file: str | None = key(
        None,
        FILE,
        "Your own people, one to a row, in place of the preset: any survey, or a file from ELSA.",
        "setting",
    )
    financial_file: str | None = key(
        None,
        FILE,
        "ELSA's financial derived variables, when `file` holds its IFS derived variables.",
        "setting",
    )
    weight_to: Literal["england", "england-by-age-and-sex", "file"] | None = key(
        None,
        "",
        "The total that a file's people stand for. If unset, England's; for ELSA, by age and sex too.",
        "setting",
    )
    columns: Columns = Columns()
    coding: Coding = Coding()

    @field_validator("council")
    @classmethod
    def _as_the_ons_names_it(cls, name: str | None) -> str | None:
        return None if name is None else council_named(name)

    @model_validator(mode="after")
    def _one_source_of_people(self) -> Self:
        if self.file and self.preset != "england":
            raise ValueError("takes a file or a preset, not both")
        for name in ("financial_file", "weight_to", "columns", "coding"):
            if not self.file and getattr(self, name) != type(self).model_fields[name].default:
                raise ValueError(f"{name} describes a population file, but population.file is not set")
        return self
