"""An amount of money with a price year and an uprating rule."""

from typing import Annotated, Any, Literal, TypeAlias

from pydantic import BeforeValidator, Field

from calibration.economy.cpi import FIRST_PRICE_YEAR
from calibration.infrastructure.settings import ASSUMPTION, MOST_MONEY, PRICE_YEAR, Section, key, key_notes

Uprating: TypeAlias = Literal["frozen", "prices", "earnings"]
Pounds: TypeAlias = Annotated[float, Field(ge=0, le=MOST_MONEY)]


class Amount(Section):
    """Written in a scenario as `{ value = 86_000, price_year = 2023, uprating = "frozen" }`."""

    value: Pounds
    price_year: int = Field(PRICE_YEAR, ge=FIRST_PRICE_YEAR, le=2150)
    uprating: Uprating | None = None
    frozen_until: int | None = Field(None, ge=FIRST_PRICE_YEAR, le=2150)  # the year of its first rise
    always_uprated: bool = False  # it was announced in real terms, so `as_announced` does not apply


def _checked(given: Any) -> Any:
    """Check a number or a table here, so that an error speaks only of the form that was given."""
    if isinstance(given, Amount):
        return given
    if isinstance(given, dict):
        return Amount.parse(given)
    if isinstance(given, str) or not hasattr(given, "__float__") or not 0 <= given <= MOST_MONEY:
        raise ValueError(f"should be an amount from 0 to {MOST_MONEY:,.0f} (got {given!r})")
    return float(given)


def _checked_or_none(given: Any) -> Any:
    return None if given is None or given == "none" else _checked(given)


Money: TypeAlias = Annotated[float | Amount, BeforeValidator(_checked)]
OptionalMoney: TypeAlias = Annotated[float | Amount | None, BeforeValidator(_checked_or_none)]


def for_everyone(field: Any) -> Any:
    """Mark a lever, such as a fee or a tax, that applies whether or not a household claims under a reform."""
    key_notes(field)["for_everyone"] = True
    return field


def mostly_outside(why: str, field: Any) -> Any:
    """Mark a lever whose main effect is outside the model. `why` says what "it", the model, leaves out."""
    key_notes(field)["mostly_outside"] = why
    return for_everyone(field)


def amount(
    default: Any, unit: str, description: str, source: str = ASSUMPTION, rises_with: Uprating | None = None
) -> Any:
    """Declare a policy key that is a plain number in 2026-27 prices, or an `Amount`.

    Benefits and taxes name what each `rises_with`. Charging amounts follow the policy's `uprating`.
    """
    year = default.price_year if isinstance(default, Amount) else PRICE_YEAR
    field = key(default, unit, description, source, price_year=year)
    key_notes(field)["rises_with"] = rises_with
    return field
