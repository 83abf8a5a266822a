"""Scenario keys and their values, in words."""

from collections.abc import Mapping
from functools import cache
from typing import Any

from abm.present.formats import financial_year, plain_value, pounds
from abm.scenario.policy.presets import presets
from abm.scenario.schema import Scenario
from calibration.infrastructure.settings import key_notes, native

# Keys whose names do not read as words. The rest are their own names, without the underscores.
_WORDS = {
    "policy.preset": "policy",
    "policy.cap_counts": "costs that count towards the cap",
    "policy.council_fee_rise": "rise in councils' rates",
    "policy.market_fee_rise": "rise in self-funders' fees",
    "policy.council_rate_take_up": "share of self-funders who take the council's rate",
    "policy.state_share": "state's share of everyone's care",
    "policy.free_care_at_home": "share of care at home that is free",
    "policy.phase_in_years": "phasing-in period",
    "policy.take_up": "take-up",
    "policy.basic_rate": "basic rate of income tax",
    "policy.higher_rate": "higher rate of income tax",
    "policy.insurance_disregard": "share of insurance benefits that the means test ignores",
    "policy.attendance_allowance_lower": "lower rate of attendance allowance",
    "policy.attendance_allowance_higher": "higher rate of attendance allowance",
    "economy.fee_growth": "growth in care fees above inflation",
    "economy.house_price_growth": "growth in house prices",
    "health.onset_scale": "rate at which people come to need care",
    "health.mortality_scale": "death rate",
    "care.paid_care_share": "share who pay for care at home at its full price",
    "care.free_care_response": "further share who take care at home when it is free",
    "care.personal_care_share": "share of care at home that is personal care",
    "product.benefit_at_home": "benefit at home",
    "product.benefit_care_home": "benefit in a care home",
}
_PROPER = {"nhs": "NHS", "attendance allowance": "Attendance Allowance", "pension credit": "Pension Credit"}


def capital(words: str) -> str:
    """With a capital first letter, and the rest as they are."""
    return words[:1].upper() + words[1:]


def key_words(name: str) -> str:
    """ "upper capital limit", for "policy.upper_capital_limit"."""
    words = _WORDS.get(name) or name.split(".", 1)[-1].replace("_", " ").replace(".", " ")
    for plain, proper in _PROPER.items():
        words = words.replace(plain, proper)
    return words


def value_words(name: str, value: Any) -> str:
    """ "£100,000", "10% a year", "the 2021 plan"."""
    unit = _units().get(name, "")
    if isinstance(value, Mapping) and "value" in value:
        year = value.get("price_year")
        return value_words(name, value["value"]) + (f" in {financial_year(year)} prices" if year else "")
    if isinstance(value := native(value), bool):
        return "yes" if value else "no"
    if name == "policy.preset" and value in presets():
        return presets()[value].title
    try:
        number = float(value)  # a sweep stores numbers as text when they are mixed with words
    except (TypeError, ValueError):
        return "none" if value is None else str(value).replace("_", " ")
    if unit.startswith("GBP"):
        return (pounds(number) if number % 1 == 0 or abs(number) >= 1000 else f"£{number:,.2f}") + unit[3:]
    if unit == "share" or unit.startswith("a year"):
        return f"{100 * number:.4g}%" + " a year" * (unit != "share")
    if unit == "financial year":
        return financial_year(int(number))
    if unit == "multiple":
        return f"{100 * number:.4g}% of the usual"
    return plain_value(number) + (
        f" {unit[:-1] if number == 1 else unit}" if unit in ("years", "weeks") else ""
    )


def setting_words(name: str, value: Any) -> str:
    """ "an upper capital limit of £100,000", "no lifetime cap"."""
    words, shown = key_words(name), value_words(name, value)
    if shown in ("none", "no"):
        return f"no {words}" if shown == "none" else f"{words} switched off"
    if shown == "yes":
        return f"{words} switched on"
    if not shown.lstrip("-£")[:1].isdigit():
        return f"{words} set to “{shown}”"
    if words.startswith(("share", "state's", "further")):
        return f"{shown} as the {words}"
    article = (
        ""
        if words.endswith("s") and not words.startswith("rise")
        else "an "
        if words.startswith((*"aeiou", "NHS"))
        else "a "
    )
    return f"{article}{words} of {shown}"


def listed(parts: list[str]) -> str:
    """ "a, b and c"."""
    return " and ".join(filter(None, [", ".join(parts[:-1]), *parts[-1:]]))


@cache
def _units() -> dict[str, str]:
    return {name: key_notes(field).get("unit", "") for name, field in Scenario.declared_keys()}
