"""The funnel for immediate-needs annuities: a year's entrants to care homes, down to the buyers."""

import math

import numpy as np
import pandas as pd

from abm.output.columns import Column
from abm.rules.care.bill import weekly_bill
from abm.rules.care.needs import care_needs, needs_nursing
from abm.simulation.engine import Engine
from abm.state.codes import CARE_HOME
from abm.state.parameters import YearParameters
from abm.state.person import Person
from abm.world.world import World
from calibration.infrastructure.arrays import Floats
from calibration.infrastructure.errors import InputError
from calibration.infrastructure.jit import jit
from calibration.infrastructure.records import Rows, copied
from calibration.population.records import GROUPS
from calibration.sampling_error import standard_error
from products.immediate.annuities import annuities
from products.immediate.pricing import prices
from products.immediate.survival import AnnuityBasis, lifelong_basis

_STAGES = {
    "entrants": "the health model",
    "self_funders": "data, and the means test",
    "can_afford": "data, and fitted prices",
    "buy": "a share fitted to sales",
}
IMMEDIATE_COLUMNS = {
    "stage": Column(
        "",
        "entrants to care homes in the year; self_funders, once any home counts; can_afford, those whose "
        "capital would buy a level annuity for all that their income falls short of the fee; and buy.",
    ),
    "rests_on": Column("", "Whether the stage comes from data or is fitted."),
    "people": Column("people", "Who reach the stage."),
    "people_standard_error": Column("people", "Its standard error."),
}


class CareHomeEntrants:
    """Have it `step` each block's model through the year."""

    def __init__(self, world: World, year: int) -> None:
        self._scenario = scenario = world.scenario
        self._totals, self.warnings = np.zeros((len(_STAGES), GROUPS)), list[str]()
        self._basis: AnnuityBasis | None = None
        try:
            terms = scenario.insurer.pricing, world.lives.health, scenario.economy, year, scenario.immediate
            self._basis = lifelong_basis(*terms)
        except InputError as error:
            self.warnings.append(f"{error} Their funnel is left out.")

    def step(self, model: Engine) -> None:
        before, params, after = copied(model.retirees), model.rules, model.retirees
        model.step()
        if self._basis is None:
            return
        entered = (before["care"] < CARE_HOME) & (after["years_in_care_home"] > before["years_in_care_home"])
        rows, households = np.flatnonzero(entered), model.entrants["household_id"]
        first = households[rows] != households[rows - 1]
        people, partners = before[rows], before[rows + before["partnered"][rows] * np.where(first, 1, -1)]
        people["place"] = after["place"][rows]
        shortfall, capital, nursing = np.zeros((3, len(rows)))
        _assess(shortfall, capital, nursing, people, partners, params)
        able = shortfall > 0
        if able.any():
            terms = {"sex": people["sex"], "age": people["age"], "benefit": shortfall, "nursing": nursing}
            wanted = annuities(self._basis, **terms)[able]
            able[able] = prices(wanted, self._basis, self._scenario.insurer) <= capital[able]
        stages = 1.0, ~np.isnan(shortfall), able, able * self._scenario.choice.immediate_needs_take_up
        self._totals += [
            np.bincount(model.entrants["group"][rows], people["weight"] * each, GROUPS) for each in stages
        ]

    def tables(self) -> dict[str, pd.DataFrame]:
        columns = (
            list(_STAGES),
            list(_STAGES.values()),
            self._totals.sum(axis=1),
            standard_error(self._totals),
        )
        table = pd.DataFrame(dict(zip(IMMEDIATE_COLUMNS, columns, strict=True)))
        return {} if self._basis is None else {"immediate_needs": table}


@jit
def _assess(
    shortfall: Floats,
    capital: Floats,
    nursing: Floats,
    people: Rows[Person],
    partners: Rows[Person],
    params: YearParameters,
) -> None:
    """Each entrant's yearly shortfall, or NaN if they are no self-funder; what they could raise; and whether
    the fee that they face is for nursing."""
    for row in range(len(people)):
        person = people[row]
        person.care, person.weeks_unprotected, person.weeks_funded = CARE_HOME, math.inf, 0.0
        needs = care_needs(person, params)
        bill = weekly_bill(person, partners[row], needs, params)
        pays = bill.above_limit and not needs.continuing_healthcare
        shortfall[row] = -bill.saving * params.weeks if pays else math.nan
        nursing[row] = needs_nursing(person, params)
        capital[row] = person.savings + bill.home_counts * person.home * (1 - params.selling_cost)
