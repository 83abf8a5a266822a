"""The `[population.columns]` and `[population.coding]` keys, which say how to read a population file."""

from typing import Literal

from calibration.economy.cpi import FIRST_PRICE_YEAR
from calibration.infrastructure.settings import PRICE_YEAR, Section, key

AmountName = Literal["state_pension", "private_pension", "income", "savings", "home"]


def _heading(holds: str) -> str | None:
    return key(None, "heading", f"The file's column for {holds}.", "setting", min_length=1)


class Columns(Section):
    """The population file's headings, where they are not these names."""

    person_id: str | None = _heading("an identifier that no two people share")
    household_id: str | None = _heading("an identifier that partners share")
    partnered: str | None = _heading("whether the person lives with a partner")
    weight: str | None = _heading("the person's weight")
    age: str | None = _heading("age")
    sex: str | None = _heading("sex")
    region: str | None = _heading("the region's name or ONS code")
    council: str | None = _heading("the name or ONS code of the council with social care duties")
    with_others: str | None = _heading("whether the person lives with anyone but a partner")
    state_pension: str | None = _heading("State Pension")
    private_pension: str | None = _heading("private pensions and other lasting income")
    income: str | None = _heading("total income, which is used if the pensions are not both given")
    savings: str | None = _heading("savings and investments, less debts")
    home: str | None = _heading("the home's value, less mortgages")


class Coding(Section):
    """What the population file's values mean. ELSA takes only `wave`, `price_year` and `missing_codes`."""

    wave: int | None = key(
        None, "", "The wave of ELSA. If unset, the file's own or its latest.", "setting", ge=1, le=30
    )
    price_year: int | None = key(
        None,
        "financial year",
        f"The year of the file's prices. If unset, the ELSA wave's, or else {PRICE_YEAR}.",
        "setting",
        ge=FIRST_PRICE_YEAR,
        le=2050,
    )
    income_period: Literal["year", "month", "week"] | None = key(
        None,
        "",
        "What incomes are for. If unset, a year, and incomes that look weekly are refused.",
        "setting",
    )
    after_tax: bool = key(False, "", "Whether incomes are net of income tax.", "setting")
    joint: tuple[AmountName, ...] = key(
        (), "", "Amounts that are a couple's total, repeated on both partners' rows.", "setting"
    )
    sex_codes: tuple[int, int] | None = key(None, "", "The numbers for men and for women.", "setting")
    top_age: int | None = key(
        None, "years", "The age that stands for that age and over.", "setting", ge=70, le=105
    )
    missing_codes: tuple[float, ...] | None = key(
        None,
        "",
        "Numbers that mean a missing value. If unset, ELSA's own are used, and in other files amounts that "
        "look like codes are refused.",
        "setting",
    )
    skip_incomplete: bool = key(
        False,
        "",
        "Leave out and count households with a missing value, rather than refuse the file.",
        "setting",
    )
