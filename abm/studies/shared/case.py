"""One person's circumstances, and the rules as they apply to them."""

import math
from typing import Any, Literal, Self

import numpy as np
from pydantic import model_validator

from abm.rules.care.needs import care_needs
from abm.rules.care.spend_down import pay_next_bill
from abm.rules.household.income import pension_leaving
from abm.rules.household.year_end import close_accounts
from abm.rules.loops import live_groups, sell_policies
from abm.rules.reading import names_used
from abm.scenario.schema import Scenario
from abm.scenario.unused_keys import ENROLMENT, KeysRead
from abm.state.codes import AT_HOME, CARE_HOME, NO_CARE
from abm.state.parameters import FEES, YearParameters
from abm.state.person import RETIREE, Person
from abm.world.parameters import params_by_band
from calibration.economy.paths import central_path
from calibration.health.model import RETIREMENT_AGE
from calibration.infrastructure.arrays import Records
from calibration.infrastructure.errors import InputError
from calibration.infrastructure.settings import Section, key, money

MOST_WEEKS = 2_600
WEEKLY = "GBP a week"
COMMON = 0.5  # one person has a trait, or claims under a reform, if at least this share of people do
_CARE = {"none": NO_CARE, "at_home": AT_HOME, "care_home": CARE_HOME, "nursing_home": CARE_HOME}
_FLAT = {
    f"economy.{name}": 0.0 for name in ("inflation", "earnings_growth", "fee_growth", "house_price_growth")
}
_ZERO_WHEN_FLAT = (
    "savings_interest", "growth_poorer", "growth_richer", "deferred_payment_interest",
    "deferred_payment_income", "savings_disregard",
    "attendance_allowance_take_up", "pension_credit_single", "pension_credit_couple",
    "severe_disability_addition", "nhs_nursing_payment",
    "basic_rate", "higher_rate", "housing_costs", "disability_spending",
)  # fmt: skip
_TRAITS = (
    "continuing_healthcare_share", "attendance_allowance_take_up", "higher_rate_at_home",
    "deferred_payment_take_up", "council_rate_share", "night_allowance_disregard",
)  # fmt: skip


class Case(Section):
    """One person who starts care on the scenario's first day."""

    income: float = money(0.0, WEEKLY, "Pensions after tax.")
    savings: float = money(0.0, "GBP", "Their own, or half of a couple's.")
    home: float = money(0.0, "GBP", "The value of their share of a home.")
    fee: float | None = money(None, WEEKLY, "What a self-funder pays; England's average if left out.")
    council_rate: float | None = money(None, WEEKLY, "What the council pays; England's average if left out.")
    weeks: int = key(156, "weeks", "How long care lasts.", ge=1, le=MOST_WEEKS)
    setting: Literal["care_home", "nursing_home", "at_home"] = key("care_home", "", "Where care is given.")
    attendance_allowance: Literal["none", "lower", "higher"] | None = key(
        None, "", "The rate that they get; if left out, the commonest."
    )
    partner: bool = key(False, "", "Whether they have a partner. Any of the next three implies one.")
    partner_income: float | None = money(None, WEEKLY, "The partner's pensions after tax, if not the same.")
    partner_savings: float | None = money(None, "GBP", "The partner's savings, if not the same.")
    partner_care: Literal["none", "at_home", "care_home"] | None = key(
        None, "", "The care that the partner needs. With any, they get the same Attendance Allowance."
    )
    private_pension: float = money(0.0, WEEKLY, "The part of `income` that is a private pension.")
    expenses: float | None = money(None, WEEKLY, "Housing costs and disability spending allowed at home.")
    cover: float = key(0.0, "multiple", "Insurance, as a multiple of the standard benefits.", ge=0, le=100)
    flat: bool = key(
        False, "", "No interest, inflation, uprating, benefits, NHS payment or sale of the home."
    )

    @model_validator(mode="after")
    def _parts_are_within_their_wholes(self) -> Self:
        if self.private_pension > self.income:
            raise ValueError("private_pension is part of income, so it cannot be larger")
        return self

    @property
    def partnered(self) -> bool:
        about_them = (self.partner_income, self.partner_savings, self.partner_care)
        return self.partner or any(each is not None for each in about_them)


def case_params(scenario: Scenario, case: Case) -> Records:
    """The scenario's rules, with this person's fees and traits in place of the population's."""
    scenario = scenario.changed(
        {"care.regional_fee_power": 0.0, "care.regional_fees": None} | (_FLAT if case.flat else {})
    )
    path = central_path(scenario.economy, case.weeks // 52 + 1)
    bands = params_by_band(scenario, path, face_values=case.flat)
    params: Records = bands[(bands["claiming"] >= COMMON).argmax(axis=0), np.arange(bands.shape[1])]
    for name in _TRAITS:
        params[name] = params[name] >= COMMON
    params["nursing_chances"] = case.setting == "nursing_home"
    params["at_home_spread"] = params["home_volatility"] = 0.0
    if case.flat:
        for name in _ZERO_WHEN_FLAT:
            params[name] = 0.0
        params["weeks"], params["deferred_payments"], params["deferred_payment_take_up"] = 52, True, 1.0
    params["_cost_of_lending"] = params["deferred_payment_interest"]  # a subsidy shows in their debt
    if rate := case.attendance_allowance:
        params["attendance_allowance_take_up"], params["higher_rate_at_home"] = rate != "none", True
        if rate == "lower":
            params["attendance_allowance_higher"] = params["attendance_allowance_lower"]
    if case.expenses is not None:
        params["housing_costs"], params["disability_spending"] = 0.0, case.expenses * params["prices"]
    _set_fees(params, case, path.fees[:-1, None])
    return params


def _set_fees(params: Records, case: Case, index: Any) -> None:
    first, kind = params[0], "nursing" if case.setting == "nursing_home" else "residential"
    usual_rate, usual_fee = first[f"{kind}_council_rate"][0], first[f"{kind}_market_fee"][0]
    if case.setting == "at_home":
        usual_rate = first["at_home_council_rate"][0]
        usual_fee = first["at_home_market_ratio"] * (
            usual_rate if case.council_rate is None else case.council_rate
        )
    fee = usual_fee if case.fee is None else case.fee
    rate = min(usual_rate, fee) if case.council_rate is None else case.council_rate
    if case.fee is not None and fee < rate:
        raise InputError(f"The fee ({fee:,.2f}) is below the council's rate ({rate:,.2f}).")
    for name in FEES:
        params[name] = (max(fee, rate) if name.endswith("market_fee") else rate) * index
    params["at_home_market_ratio"] = max(fee, rate) / rate if rate else 1.0


def case_household(case: Case, params: YearParameters) -> tuple[Person, Person]:
    """The person, and a partner who matters only if the case has one."""
    couple = np.zeros(2, RETIREE)
    incomes = (case.income, case.income if case.partner_income is None else case.partner_income)
    gross = np.array([pension_leaving(income * params["weeks"], params) for income in incomes])
    couple["private_pension"] = gross * case.private_pension / case.income if case.income else 0.0
    couple["state_pension"] = gross - couple["private_pension"]
    couple["savings"] = case.savings, case.savings if case.partner_savings is None else case.partner_savings
    couple["care"] = _CARE[case.setting], _CARE[case.partner_care or "none"]
    couple["weight"], couple["partnered"], couple["weeks_to_sale"] = 1.0, case.partnered, math.inf
    couple["age"], couple["home"][0], couple["cover"][0] = RETIREMENT_AGE, case.home, case.cover
    return couple[0], couple[1]


def case_reads(case: Case) -> KeysRead:
    """The scenario keys that can change this person's bills."""
    ignores = (
        "care.regional_",
        "care.nursing_share",
        "care.at_home_spread",
        *ENROLMENT,
        *_only_in_whole_lives(),
    )
    economy = ("inflation", "earnings_growth", "fee_growth", "house_price_growth", "savings_interest")
    keys = (
        "start_year",
        "output.price_year",
        "policy",
        "care",
        "household",
        *(f"economy.{name}" for name in economy),
    )
    if case.cover:
        keys += ("product.benefit_at_home", "product.benefit_care_home")
    return KeysRead(keys, (*ignores, *(("economy", "policy.amounts") if case.flat else ())))


def _only_in_whole_lives() -> list[str]:
    """The keys that the simulation's rules read, and that those for a stay in care do not."""
    others = names_used(live_groups, sell_policies) - names_used(care_needs, pay_next_bill, close_accounts)
    return [f"{table}.{name}" for table in ("policy", "care", "household") for name in others]
