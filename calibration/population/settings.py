"""The `[population]` keys."""

from typing import Annotated, Literal

from pydantic import Field

from calibration.settings import FILE, Section, key

MOST_PEOPLE = 20_000_000


class PopulationSettings(Section):
    """Who is simulated."""

    people: Annotated[int, Field(ge=1, le=MOST_PEOPLE)] | Literal["all"] = key(
        100_000,
        "people",
        'People aged 65+ simulated at the start, weighted up to England; or "all".',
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
