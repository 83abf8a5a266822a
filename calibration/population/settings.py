"""The `[population]` keys."""

from typing import Annotated, Literal

from pydantic import Field

from calibration.settings import Section, key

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
