"""Each option's cost, and its worth against doing nothing."""

import numpy as np
import pandas as pd

from abm.choice.offer import Offer
from abm.choice.utility.consumers import BY_EQUITY, BY_REGULAR, BY_SINGLE
from abm.choice.utility.direct import worths
from abm.choice.utility.rule import UtilityRule, as_bits
from abm.output.columns import Column
from abm.rules.household.income import pension_leaving
from abm.scenario.keys.choice import FULLY_INFORMED
from abm.state.codes import CHOICES
from abm.state.person import RETIREE
from abm.studies.quote.person import Applicant
from abm.world.world import World
from calibration.health.classes import PRIVATE_LEVELS
from calibration.health.model import SEXES
from calibration.infrastructure.arrays import Records

_LEAST_WORTH = 1.0  # pounds; rounding must not pass for a gain
OPTION_COLUMNS = {
    "method": Column("", "regular, single or equity_release."),
    "cover": Column("multiple", "Of the standard benefits."),
    "price": Column("GBP", "A year's premiums, the single premium, or the value of home committed."),
    "open": Column("", "Whether the insurer would take it, and the person can afford it."),
    "worth": Column(
        "GBP",
        "Fully informed: the change in savings that would make doing nothing as good. Equity release is "
        "valued only for someone who would use their home.",
    ),
    "worth_as_believed": Column(
        "GBP", "The same with the scenario's optimism, distrust and hopes of family help."
    ),
    "best": Column("", "The option that a fully informed person takes, if any."),
    "best_as_believed": Column("", "The one they take with those beliefs, if they consider cover at all."),
}


def option_table(world: World, person: Applicant) -> pd.DataFrame:
    choice = world.scenario.choice
    informed = UtilityRule(world, choice.model_copy(update=FULLY_INFORMED))
    consumer, ways = _as_consumer(informed, world, person), np.arange(3).repeat(len(choice.covers))
    table = pd.DataFrame({"method": np.array(CHOICES[1:])[ways], "cover": np.tile(choice.covers, 3)})
    table["price"] = consumer["prices"][0, ways] * table["cover"]
    table["open"] = consumer["affordable"][0] >> np.arange(len(table)) & 1 == 1
    within_means = np.select(
        [ways == BY_REGULAR, ways == BY_SINGLE],
        [
            table["price"] < (person.income or 0.0) * world.params[0]["weeks"],
            table["price"] <= person.savings,
        ],
    )
    consumer["affordable"] = as_bits(np.where(ways == BY_EQUITY, table["open"], table["open"] | within_means))
    consumer, params = informed.acceptable(consumer), world.params[0]
    for ending, rule in (("", informed), ("_as_believed", UtilityRule(world))):
        worth = table[f"worth{ending}"] = worths(rule.outlook(params), 0, consumer, rule.terms(params))[1:]
        gains = np.where(table["open"] & (worth >= _LEAST_WORTH), worth, 0.0)
        table[f"best{ending}"] = (table.index == gains.argmax()) & (gains > 0)
    return table[list(OPTION_COLUMNS)]


def _as_consumer(rule: UtilityRule, world: World, person: Applicant) -> Records:
    """One `CONSUMER` row, of middling private risk."""
    params, couple = world.params[0], np.zeros(2, RETIREE)
    gross = pension_leaving((person.income or 0.0) * params["weeks"], params)
    couple["state_pension"] = min(gross, params["pension_credit_single"] * params["weeks"])
    couple["private_pension"] = gross - couple["state_pension"]
    couple["age"], couple["sex"], couple["partnered"] = person.age, SEXES.index(person.sex), person.partner
    couple["savings"], couple["home"], couple["risk_class"] = person.savings, person.home, PRIVATE_LEVELS // 2
    consumer = rule.consumers(
        Offer(couple, couple, np.array([0]), np.array([int(person.partner)]), world.prices[0], params)
    )
    consumer["risk_aversion"], consumer["uses_home"] = (
        person.risk_aversion,
        person.uses_home and person.home > 0,
    )
    consumer["bequest_motive"] = person.bequest_motive or person.partner
    return consumer
