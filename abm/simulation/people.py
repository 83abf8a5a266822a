"""The tables with a row for each simulated person."""

from typing import Any

import numpy as np
import pandas as pd
from numpy.lib.recfunctions import repack_fields

from abm.output.columns import NOMINAL, REAL, Column
from abm.output.measures import YEAR
from abm.simulation.engine import Engine
from abm.simulation.tables import CHOICE, SEGMENT
from abm.state.codes import CHOICE_OF_METHOD, CHOICES, DEAD, EQUITY_LOAN, EQUITY_SHARE, UNINSURED
from calibration.health.model import SEXES
from calibration.health.stays import distinct_labels
from calibration.infrastructure.arrays import Floats, Ints
from calibration.infrastructure.records import columns_of
from calibration.population.geography import COUNCIL_NAMES
from calibration.population.records import REGIONS, SEGMENTS
from calibration.population.segments import own_incomes
from products.contracts.methods import Method

_YEAR = YEAR.unit
_FROM_RECORD = {
    "partnered_at_purchase": Column("", "Had a living partner when they bought cover."),
    "years_at_home": Column("years", "Needing care at home, paid or not."),
    "years_in_care_home": Column("years", "In a care home."),
    "years_paid": Column("years", "Of paid care, in either setting."),
    "care_cost": Column(NOMINAL, "The cost of their paid care."),
    "council_paid": Column(NOMINAL, "The part of it that a council paid."),
    "person_paid": Column(NOMINAL, "The part of it that they paid, with any insurance benefits."),
    "premiums": Column(NOMINAL, "Premiums for their policy, with any tax relief."),
    "equity_paid": Column(NOMINAL, "What the insurer took from their home."),
    "claims": Column(NOMINAL, "Insurance benefits received."),
    "estate": Column(NOMINAL, "Left at death, after tax, to a partner or to others; 0 for the living."),
    "estate_to_partner": Column(
        NOMINAL, "The part of it that passed to a partner. Take it off `estate` before adding up over people."
    ),
    "reserve": Column(NOMINAL, "The insurer's liability for their policy when the run ends."),
    "real_care_cost": Column(REAL, "As `care_cost`."),
    "real_council_paid": Column(REAL, "As `council_paid`."),
    "real_person_paid": Column(REAL, "As `person_paid`."),
    "real_cost_at_council_rate": Column(REAL, "Their care at the council's rate, less the NHS's part."),
    "real_net_cost": Column(
        REAL,
        "Their payments for care and cover, less the state and insurance benefits they had in care.",
    ),
    "real_income_tax": Column(REAL, "Tax on their pensions from 65."),
    "real_inheritance_tax": Column(REAL, "Tax on their estate."),
    "real_capital_spent": Column(REAL, "Savings and home used up by care; negative if income was left over."),
    "real_wealth_at_entry": Column(REAL, "Their savings and share of a home."),
    "real_wealth_at_onset": Column(REAL, "The same when they first had paid care; blank if never."),
}
PEOPLE_COLUMNS = {
    "person_id": Column("", "The same in every run with the same population and seed."),
    "household_id": Column("", "Shared by partners."),
    "weight": Column("people", "How many of England's people this one stands for."),
    "group": Column("", "One of 40 independent samples of households, for standard errors."),
    "sex": Column("", "male or female."),
    "region": Column("", "One of England's nine."),
    "council": Column("", "The one with social care duties where they live."),
    "entry_year": Column(
        _YEAR, "Their first year in the simulation. Totals run from then until death or its end."
    ),
    "entry_age": Column("years", "Last birthday at that year's start. A partner may be under 65."),
    "segment": SEGMENT,
    "partnered_at_entry": Column("", "Entered with a partner."),
    "real_income_at_entry": Column(REAL, "Pensions a year before tax, or half of a couple's."),
    "real_savings_at_entry": Column(
        REAL, "Their own, or half of a couple's, before any care they were having."
    ),
    "real_home_at_entry": Column(REAL, "Their share of a home; 0 for a tenant."),
    "choice": Column("", f"The policy they bought, even if it later lapsed: {CHOICE.meaning}"),
    "cover": Column("multiple", "Of the standard benefits; 0 if they bought none."),
    "purchase_year": Column(_YEAR, "When they bought cover; blank if never."),
    "lapse_year": Column(_YEAR, "When they gave it up; blank if never."),
    "death_year": Column(_YEAR, "Blank if alive when the run ends."),
    "sold_home": Column("", "Sold their home after entering a care home."),
    "deferred_fees": Column("", "Owed fees against their home at death, or when the run ends."),
    "cap_year": Column(_YEAR, "When they reached a lifetime cap; blank if never."),
    "years_to_cap": Column("years", "Paid care under the cap until they reached it; blank if never."),
    **_FROM_RECORD,
}
POLICY_COLUMNS = {
    **{name: PEOPLE_COLUMNS[name] for name in ("person_id", "weight", "group", "sex")},
    "issue_year": Column(_YEAR, "Policies are issued on its first day."),
    "issue_age": Column("years", "Last birthday at issue."),
    "method": Column("", "regular, single, equity_share or equity_loan."),
    "cover": PEOPLE_COLUMNS["cover"],
    "premium": Column(NOMINAL, "A year's regular premiums, or the single premium."),
    "equity_share": Column("share", "Of the home, ceded to the insurer."),
    "loan": Column(NOMINAL, "Lent at issue."),
    "home": Column(NOMINAL, "The value of their share of a home at issue."),
}
PANEL_FLOWS = ("care_cost", "council_paid", "person_paid", "premiums", "claims")
PANEL_COLUMNS = {
    "year": YEAR,
    **{name: PEOPLE_COLUMNS[name] for name in ("person_id", "weight")},
    "age": Column("years", "Last birthday at the year's start. A partner may be under 65."),
    "health": Column("", "The health state at the year's start."),
    "savings": Column(NOMINAL, "At the year's start, less any fees owed against the home."),
    "home": Column(NOMINAL, "Their share of a home at the year's start."),
    "choice": Column("", f"The policy in force in the year: {CHOICE.meaning}"),
    **{name: Column(NOMINAL, f"In the year. {_FROM_RECORD[name].meaning}") for name in PANEL_FLOWS},
    "died": Column("", "Died in the year."),
}


def people_table(model: Engine) -> pd.DataFrame:
    """Everyone who has entered the model so far."""
    lived = np.flatnonzero(model.retirees["entry_year"] > 0)
    people, entrants = columns_of(model.retirees, lived), model.entrants.take(lived)
    # Repacked, or each person's copy would take the room of a whole year's rules.
    params = repack_fields(model.world.params[["price_index", "earnings", "houses", "weeks"]])
    at_entry = params.take(entrants["entry_year"] - model.scenario.start_year)
    earnings, houses = (at_entry[name] / at_entry["price_index"] for name in ("earnings", "houses"))
    table = {
        **{name: entrants[name] for name in ("person_id", "household_id", "weight", "group", "entry_year")},
        "sex": _labels(entrants["sex"], SEXES),
        "region": _labels(entrants["region"], REGIONS),
        "council": _labels(entrants["council"], COUNCIL_NAMES),
        "entry_age": entrants["age"],
        "segment": _labels(entrants["segment"], SEGMENTS),
        "partnered_at_entry": entrants["household_size"] == 2,
        "real_income_at_entry": own_incomes(entrants) * earnings,
        "real_savings_at_entry": entrants["savings"] * earnings,
        "real_home_at_entry": entrants["home"] * houses,
        "choice": _choices(people["bought"]),
        "cover": people["cover_bought"],
        "purchase_year": _year(people["issue_year"]),
        **{name: _year(people[name]) for name in ("lapse_year", "death_year", "cap_year")},
        "sold_home": people["home_sold_for"] > 0,
        "deferred_fees": people["died_in_debt"]
        | ((people["savings"] < people["savings_kept"]) & (people["home"] > 0)),
        "years_to_cap": np.where(
            people["cap_year"] > 0, people["weeks_metered"] / params["weeks"][0], np.nan
        ),
        **{name: people[name] for name in _FROM_RECORD},
    }
    return pd.DataFrame({name: table[name] for name in PEOPLE_COLUMNS}, copy=False)


def policy_table(model: Engine) -> pd.DataFrame:
    """Every policy sold."""
    sold = np.flatnonzero(model.retirees["bought"] != UNINSURED)
    people, entrants = model.retirees.take(sold), model.entrants.take(sold)
    method, price = people["bought"], people["price"]
    return pd.DataFrame(
        {
            **{name: entrants[name] for name in ("person_id", "weight", "group")},
            "sex": _labels(people["sex"], SEXES),
            "issue_year": people["issue_year"],
            "issue_age": entrants["age"] + people["issue_year"] - entrants["entry_year"],
            "method": _labels(method - 1, tuple(kind.name.lower() for kind in Method)[1:]),
            "cover": people["cover_bought"],
            "premium": price * (method < EQUITY_SHARE),
            "equity_share": price * (method == EQUITY_SHARE),
            "loan": price * (method == EQUITY_LOAN),
            "home": people["home_at_issue"],
        }
    )


def step_for_panel(model: Engine) -> pd.DataFrame:
    """Step the model, and give a row for each person who was alive at the year's start."""
    rows = np.flatnonzero((model.retirees["entry_year"] > 0) & (model.retirees["care"] != DEAD))
    year, before = model.year, model.retirees.take(rows)
    model.step()
    after = model.retirees.take(rows)
    states, label_of_state = distinct_labels(model.world.lives.health.states)
    return pd.DataFrame(
        {
            "year": np.full(len(rows), year, np.int16),
            "person_id": model.entrants["person_id"][rows],
            **{name: before[name] for name in ("weight", "age")},
            "health": _labels(label_of_state[before["state"]], states),
            **{name: before[name] for name in ("savings", "home")},
            "choice": _choices(after["method"]),
            **{name: after[name] - before[name] for name in PANEL_FLOWS},
            "died": after["care"] == DEAD,
        }
    )


def _labels(codes: Ints, labels: tuple[str, ...]) -> Any:
    return pd.Categorical.from_codes(codes, labels)


def _choices(methods: Ints) -> Any:
    return _labels(np.array(CHOICE_OF_METHOD, np.int8)[methods], CHOICES)


def _year(years: Floats) -> Any:
    return pd.arrays.IntegerArray(np.ascontiguousarray(years), years == 0)
