"""The price of an immediate-needs annuity, and how it turns out for the person who buys it."""

from collections.abc import Iterator
from dataclasses import dataclass
from typing import TYPE_CHECKING, Any

import numpy as np
import pandas as pd

from abm.output.columns import AS_SHOWN, Column
from abm.output.result import Result
from abm.scenario.prices import price_index
from abm.scenario.schema import Scenario
from abm.scenario.unused_keys import KeysRead
from abm.studies.quote.person import Applicant
from abm.studies.shared.context import StudyContext
from abm.studies.shared.options import MOST_WEEKLY_INCOME
from abm.studies.shared.prices import PRICE_KEY, Repricing, deflated
from calibration.economy.cpi import price_ratio
from calibration.economy.paths import central_path
from calibration.health.model import SEXES, Care
from calibration.health.presets import health_model
from calibration.infrastructure.arrays import Floats
from calibration.infrastructure.errors import InputError
from calibration.infrastructure.settings import PRICE_YEAR
from calibration.units import WEEKS_A_YEAR
from products.contracts.settings import Basis
from products.immediate.annuities import INCOME, REFUNDS, annuities, values, yearly_income
from products.immediate.pricing import prices
from products.immediate.settings import FITTED_AGES
from products.immediate.survival import (
    PLACES,
    death_rates,
    lifelong_basis,
    survival,
    underwriting,
)

if TYPE_CHECKING:
    from abm.studies.quote.running_out import Resident

OUTCOME_COLUMNS = {
    "years": Column("years", "Since purchase."),
    "alive": Column("share", "The chance of living so long."),
    "income_paid": Column(AS_SHOWN, "By the annuity, until then."),
    "refund": Column(AS_SHOWN, "The protected capital that a death then would bring."),
    "wealth_without": Column(AS_SHOWN, "Savings and home then, less selling costs, with no annuity."),
    "wealth_with": Column(AS_SHOWN, "The same with the annuity, and with any refund."),
}
_MONEY = ("immediate", "benefit", "expected_payments", "fee")
_STEPS = 365  # a year
_RARE = 0.01  # the table ends once fewer than this are alive
_CLEAR_GAIN = 0.01  # of the price; two people who have both spent down differ by less, by chance
_PRICING_KEYS = (
    PRICE_KEY, "start_year", "health", "immediate", "economy.interest", "economy.interest_curve",
    "economy.inflation", "insurer.loading", "insurer.expense_rate", "insurer.unisex", "insurer.female_share",
    "insurer.initial_expense", "insurer.yearly_expense", "insurer.claims_expense", "insurer.pricing.interest",
    "insurer.pricing.inflation", "insurer.pricing.mortality_scale",
)  # fmt: skip


@dataclass(frozen=True)
class _Purchase:
    """An annuity as its buyer sees it. Times are years since purchase, and money is cash."""

    price: float
    protected: float
    income: Floats  # [year]
    deaths: Floats  # [year]

    @property
    def times(self) -> Floats:
        return np.arange(len(self.deaths) * _STEPS + 1) / _STEPS

    def paid(self, times: Floats) -> Floats:
        by_year = np.append(0.0, self.income.cumsum())
        return np.asarray(np.interp(times, np.arange(len(by_year)), by_year))

    def refund(self, times: Floats) -> Floats:
        return np.asarray(np.maximum(self.protected - self.paid(times), 0.0))

    def chance_of_living(self, years: float | None) -> float:
        return 0.0 if years is None else float(survival(self.deaths, years))


def immediate_quote(context: StudyContext, person: Applicant, warnings: list[str]) -> Result:
    if person.income is None and (person.savings or person.home or person.partner or person.fee is not None):
        raise InputError("To show how the annuity turns out for someone, give their income too.")
    scenario = context.scenario
    bought, summary = _priced(scenario, person)
    reads = KeysRead((*_PRICING_KEYS, *["product.benefit_care_home"] * (person.benefit is None)))
    years = np.arange(1.0, (survival(bought.deaths, np.arange(len(bought.deaths))) >= _RARE).sum() + 1)
    outcomes = {"income_paid": bought.paid(years), "refund": bought.refund(years)}
    warnings = [*warnings, *_warnings(scenario, person)]
    if person.income is not None:
        from abm.studies.quote.running_out import Resident  # only means need the charging rules

        resident = Resident(scenario, person)
        reads = KeysRead((*reads.keys, *resident.reads.keys), resident.reads.ignores)
        figures, wealth = _with_and_without(resident, bought, years)
        figures["sells_home"] = person.savings < bought.price <= resident.can_raise
        summary, outcomes = summary | figures, outcomes | wealth
        warnings += _about_means(resident, summary)
    table = pd.DataFrame({"years": years.astype(int), "alive": survival(bought.deaths, years), **outcomes})
    if scenario.output.price_year:
        table = _in_prices(table, bought, scenario)
    summary = Repricing(scenario).figures(summary, _MONEY) | {"outcomes": table.to_dict("records")}
    return context.result(
        {"outcomes": table},
        {"outcomes": OUTCOME_COLUMNS},
        reads=reads,
        summary=summary,
        arguments=person.model_dump(),
        warnings=warnings,
    )


def _priced(scenario: Scenario, person: Applicant) -> tuple[_Purchase, dict[str, Any]]:
    """The price is on the pricing basis. The buyer's prospects are on the scenario's, with no margins."""
    insurer, health, stay = scenario.insurer, health_model(scenario.health), PLACES.index(str(person.in_care))
    pricing, expected = (
        lifelong_basis(basis, health, scenario.economy, scenario.start_year, scenario.immediate)
        for basis in (insurer.pricing, Basis())
    )
    uprating = price_ratio(PRICE_YEAR, scenario.start_year, scenario.economy.inflation)
    terms: dict[str, Any] = {
        "benefit": person.benefit or scenario.product.benefit_care_home * uprating,
        "escalation": person.escalation,
        "deferred_years": person.deferred_years,
    }
    sex = SEXES.index(person.sex)
    rows = annuities(pricing, sex=sex, age=person.age, nursing=stay, **terms)
    (price,) = prices(rows, pricing, insurer, person.capital_protection).tolist()
    rows["protected"] = protected = price * person.capital_protection
    deaths = death_rates(expected, stay, person.age)[sex]
    bought = _Purchase(price, protected, yearly_income(rows[0], len(deaths)), deaths)
    repaid = bought.times[bought.paid(bought.times) >= price]
    payback = float(repaid[0]) if len(repaid) else None
    return bought, {
        "age": person.age,
        "basis": person.basis,
        "in_care": person.in_care,
        "immediate": price,
        **terms,
        "capital_protection": person.capital_protection,
        "expected_payments": values(rows, expected)[0, [INCOME, REFUNDS]].sum(),
        "life_expectancy": survival(deaths, bought.times[1:] - 0.5 / _STEPS).sum() / _STEPS,
        "payback_years": payback,
        "chance_of_payback": bought.chance_of_living(payback),
        "underwriting_multiple": float(underwriting(scenario.immediate, person.age)),
        "loading": insurer.loading,
    }


def _with_and_without(
    resident: "Resident", bought: _Purchase, years: Floats
) -> tuple[dict[str, Any], dict[str, Floats]]:
    """The summary's figures and the table's columns. Someone who cannot pay has only those without it."""
    courses = {"without": resident.course()}
    figures: dict[str, Any] = {"fee": courses["without"].fee * WEEKS_A_YEAR}
    figures["affordable"] = bought.price <= resident.can_raise
    wealth = {"wealth_without": courses["without"].wealth_at(years)}
    if figures["affordable"]:
        courses["with"], times = resident.course(bought.price, bought.income), bought.times
        wealth["wealth_with"] = courses["with"].wealth_at(years) + bought.refund(years)
        gain = courses["with"].wealth_at(times) + bought.refund(times) - courses["without"].wealth_at(times)
        spells = _spells_ahead(times, gain, _CLEAR_GAIN * bought.price)
        figures["break_even_years"] = spells[0][0] if spells else None
        gain_ends = spells and bought.chance_of_living(spells[0][1]) >= _RARE
        figures["gain_ends_years"] = spells[0][1] if gain_ends else None
        figures["chance_of_gain"] = float(
            sum(bought.chance_of_living(start) - bought.chance_of_living(end) for start, end in spells)
        )
    for name, course in courses.items():
        figures[f"years_to_run_out_{name}"] = course.runs_out
        figures[f"chance_of_running_out_{name}"] = bought.chance_of_living(course.runs_out)
    return figures, wealth


def _spells_ahead(times: Floats, gain: Floats, clear: float) -> list[tuple[float, float]]:
    """The start and end of each spell in which `gain` is positive, and at some time above `clear`."""
    edges = np.flatnonzero(np.diff(gain > 0, prepend=False, append=False)).reshape(-1, 2)
    return [
        (float(times[start]), float(times[end - 1])) for start, end in edges if gain[start:end].max() > clear
    ]


def _in_prices(table: pd.DataFrame, bought: _Purchase, scenario: Scenario) -> pd.DataFrame:
    """Each row ends a year, and is in that year's prices. Income is converted as it is paid."""
    index = price_index(scenario, central_path(scenario.economy, len(table)))[:-1]
    real = deflated(table, OUTCOME_COLUMNS, index, (AS_SHOWN,))
    return real.assign(income_paid=(bought.income[: len(table)] / index).cumsum())


def _warnings(scenario: Scenario, person: Applicant) -> Iterator[str]:
    if not FITTED_AGES[0] <= person.age <= FITTED_AGES[1]:
        yield (
            f"Annuity prices are checked against the market only from {FITTED_AGES[0]} to {FITTED_AGES[1]}, "
            f"so the price at {person.age} is less sure."
        )
    if health_model(scenario.health).care.count(Care.CARE_HOME) == 1:
        yield (
            "This health model has one care-home state, so residential and nursing prices are the same. "
            "The underwriting adjustment was fitted to England's model."
        )
    if person.benefit and person.benefit <= MOST_WEEKLY_INCOME:
        yield f"The benefit of £{person.benefit:,.0f} is taken as a year's."
    if person.fee and person.fee > 3 * MOST_WEEKLY_INCOME:
        yield f"The fee of £{person.fee:,.0f} is taken as a week's."
    if person.has_tastes:
        yield "Preferences have no effect on an immediate-needs annuity's price or on how it turns out."


def _about_means(resident: "Resident", figures: dict[str, Any]) -> Iterator[str]:
    if not figures["affordable"]:
        yield (
            f"They can raise £{resident.can_raise:,.0f}, which is less than the price, so the results are "
            "only for life without the annuity."
        )
    elif figures["chance_of_running_out_with"] > figures["chance_of_running_out_without"]:
        yield (
            "Paying the price makes their money run out sooner, so part of any gain comes from the council. "
            "The results assume that it does not treat the purchase as a deliberate deprivation of assets."
        )
    if figures["benefit"] > figures["fee"]:
        yield "The annuity pays more than the fee. The excess would be taxable, but no tax is taken here."
