"""The `[output]` keys."""

from typing import Literal

from calibration.economy.cpi import FIRST_PRICE_YEAR
from calibration.infrastructure.settings import Section, key


class OutputSettings(Section):
    """How money is shown, and what a run writes beyond its yearly tables."""

    price_year: int | None = key(
        None,
        "financial year",
        "The year whose prices real money is shown in. If unset, the first year.",
        "setting",
        ge=FIRST_PRICE_YEAR,
        le=2150,
    )
    by: Literal["council", "region"] | None = key(
        None, "", "Also give results for each of these areas, in `areas.parquet`.", "setting"
    )
    people: bool = key(True, "", "Write `people.parquet`, one row for each simulated person.", "setting")
    panel: bool = key(False, "", "Write `panel.parquet`, one row for each person and year.", "setting")
