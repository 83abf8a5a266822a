"""Prices of cover for one person."""

import math
from dataclasses import asdict
from typing import Any

import numpy as np

from abm.output.columns import Columns
from abm.output.result import Result
from abm.scenario.loading import ScenarioLike
from abm.scenario.schema import Scenario
from abm.scenario.unused_keys import MARKET_ONLY, RANDOM_ECONOMY, STEADY_ECONOMY, KeysRead
from abm.studies.quote.cheapest import CHEAPEST_COLUMNS, LONGEST, cheapest_methods
from abm.studies.quote.immediate import immediate_quote
from abm.studies.quote.person import Applicant
from abm.studies.shared.context import StudyContext
from abm.studies.shared.fee_covered import FEE_KEY, share_of_fee
from abm.studies.shared.options import MOST_WEEKLY_INCOME
from abm.studies.shared.prices import PRICE_KEY, Repricing, unpriced
from calibration.economy.paths import central_path
from calibration.health.model import RETIREMENT_AGE, SEXES
from calibration.health.presets import health_model
from calibration.infrastructure.errors import InputError
from calibration.infrastructure.settings import PRICE_YEAR
from calibration.units import WEEKS_A_YEAR
from products.contracts.assumptions import economy_on
from products.contracts.premium_rates import premium_rates
from products.pathways.pricing import pathway_quote

_USUAL_LAST_PREMIUM_AGE = 85
_BENEFITS = ("benefit_at_home", "benefit_care_home")
_UNDATED = unpriced("the paper's pounds are of no stated year")


def quote(scenario: ScenarioLike = None, **applicant: Any) -> Result:
    """Standard cover's price by each method. The keywords are those of `ltcsim quote`.

    Given an `income`, it also values each option for that person, in the `options` table.

    With `in_care`, it prices an immediate-needs annuity as the summary's `immediate`. The table `outcomes`
    follows it year by year, and given an `income` shows the person's wealth with it and without.
    """
    context = StudyContext("quote", scenario)
    scenario, person, warnings = context.scenario, Applicant.parse(context.earlier | applicant), []
    if person.income is not None and person.income > MOST_WEEKLY_INCOME:
        warnings.append(f"An income of £{person.income:,.0f} is taken as a year's, not a week's.")
        person = person.model_copy(update={"income": person.income / WEEKS_A_YEAR})
    if person.in_care:
        return immediate_quote(context, person, warnings)
    prices, terms = (_on_pathways if person.basis == "pathways" else _on_model)(scenario, person)
    share = prices["equity_share_value"] / person.home if person.home else None
    summary = {"age": person.age, "basis": person.basis, **prices, "equity_share": share, **terms}
    economy, interest = (
        economy_on(scenario.insurer.pricing, scenario.economy),
        np.full(LONGEST, terms["interest"]),
    )
    if person.basis == "model" and economy.interest_curve:
        interest = central_path(economy, LONGEST).interest[:LONGEST]
        summary["interest"] = np.expm1(np.log1p(interest).mean())  # the level rate that earns as much
    rates = interest, terms["house_price_growth"], terms["loan_rate"]
    most = 1 if person.basis == "pathways" else scenario.insurer.largest_equity_share
    closed = [
        name
        for name in ("equity_share_value", "equity_loan")
        if person.partner or (person.home and (prices[name] or 0) > most * person.home)
    ]
    tables = {
        "cheapest": cheapest_methods(
            prices | dict.fromkeys(closed), terms["last_premium_age"] - person.age + 1, *rates
        )
    }
    columns: dict[str, Columns] = {"cheapest": CHEAPEST_COLUMNS}
    if share and share > most:
        warnings.append(
            f"Equity release would take {share:.0%} of this home, which is more than the insurer accepts."
        )
    sold = max(scenario.insurer.youngest_age, RETIREMENT_AGE), scenario.insurer.oldest_age
    if person.basis == "model" and not sold[0] <= person.age <= sold[1]:
        warnings.append(f"The simulated insurer sells cover only from {sold[0]} to {sold[1]}.")
    elif person.income is not None and not scenario.product.beyond_simulation():
        from abm.studies.quote.options import OPTION_COLUMNS, option_table
        from abm.world.world import World  # only a choice needs the means test

        options = option_table(World(scenario.changed({"years": 1})), person)
        tables["options"], columns["options"] = options, OPTION_COLUMNS
        best = options[options["best"]].to_dict("records")
        summary["choice"] = best[0]["method"] if best else "none"
        if person.partner and not person.bequest_motive:
            warnings.append(
                "Someone with a partner cares what they leave, so --no-bequest-motive has no effect."
            )
        if person.uses_home and not person.home:
            warnings.append("--uses-home has no effect without --home.")
        if person.basis == "pathways":
            warnings.append("The options are valued at the simulated insurer's prices, not the paper's.")
    if person.income is not None and "options" not in tables:
        warnings.append("No choice is explained, because simulated retirees are never offered this cover.")
    if person.income is None and (person.savings or person.partner):
        raise InputError("To explain a choice, give the person's income too.")
    if person.income is None and person.has_tastes:
        warnings.append("Preferences have no effect on prices. To have the choice explained, give an income.")
    if person.basis == "model":
        shown = Repricing(scenario)
        tables, columns = shown.tables(tables, columns), shown.labels(columns)
        summary = Repricing(scenario, PRICE_YEAR).figures(shown.figures(summary, prices), _BENEFITS)
    summary |= {name: tables[name].to_dict("records") for name in ("options", "cheapest") if name in tables}
    return context.result(
        tables,
        columns,
        reads=_reads(person),
        summary=summary,
        arguments=person.model_dump(),
        warnings=warnings,
    )


_ONLY_FOR_A_CHOICE = ("economy.stochastic", *RANDOM_ECONOMY, "insurer.reserving", "product.equity_release")


def _reads(person: Applicant) -> KeysRead:
    explained = person.income is not None
    on_paper = person.basis == "pathways"
    keys, conditions = (PRICE_KEY, *("pathways",) * on_paper), (_UNDATED,) * on_paper
    if explained or person.basis == "model":
        keys += ("start_year", "health", "economy", "product", "insurer", FEE_KEY)
    ignores = ("insurer.reprice",)
    if explained:
        keys += ("seed", "policy", "care", "household", "choice")
        return KeysRead(keys, (*ignores, *MARKET_ONLY, "choice.rule"), (*conditions, STEADY_ECONOMY))
    return KeysRead(keys, (*ignores, *_ONLY_FOR_A_CHOICE), conditions)


def _on_pathways(scenario: Scenario, person: Applicant) -> tuple[dict[str, Any], dict[str, Any]]:
    basis = scenario.pathways
    return asdict(pathway_quote(person.age, basis)), {
        "benefit_at_home": basis.at_home_benefit,
        "benefit_care_home": basis.care_home_benefit,
        "last_premium_age": basis.last_premium_age,
        "interest": basis.investment_return,
        "house_price_growth": basis.house_price_growth,
        "loan_rate": basis.mortgage_rate,
        "loading": 0.0,
        "expense_rate": 0.0,
    }


def _on_model(scenario: Scenario, person: Applicant) -> tuple[dict[str, Any], dict[str, Any]]:
    product, insurer, health = scenario.product, scenario.insurer, health_model(scenario.health)
    last_age, economy = (
        product.last_premium_age or _USUAL_LAST_PREMIUM_AGE,
        economy_on(insurer.pricing, scenario.economy),
    )
    for_life, capped = (
        premium_rates(
            product.model_copy(update={"last_premium_age": age}),
            insurer,
            health,
            scenario.economy,
            scenario.start_year,
            1,
        )
        for age in (None, last_age)
    )
    tables = (for_life.regular, capped.regular, for_life.single, for_life.equity_value, for_life.loan)
    at_age = (float(table[0, SEXES.index(person.sex), person.age]) for table in tables)
    names = ("regular", "capped", "single", "equity_share_value", "equity_loan")
    return {
        name: price if math.isfinite(price) else None for name, price in zip(names, at_age, strict=True)
    }, {
        "benefit_at_home": product.benefit_at_home,
        "benefit_care_home": product.benefit_care_home,
        "last_premium_age": last_age,
        "interest": economy.interest,
        "house_price_growth": economy.house_price_growth,
        "loan_rate": product.loan_rate,
        "loading": insurer.loading,
        "expense_rate": insurer.expense_rate,
        "share_of_fee_covered": share_of_fee(scenario),
    }
