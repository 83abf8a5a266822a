"""A file's people as households to sample from."""

import numpy as np
import pandas as pd

from calibration.health.model import RETIREMENT_AGE
from calibration.infrastructure.arrays import Floats, Ints, Records
from calibration.infrastructure.settings import PRICE_YEAR
from calibration.population.cohorts import OLDEST, april_people
from calibration.population.couples import YOUNGEST_PARTNER
from calibration.population.households import Kinds
from calibration.population.means import GOLDEN_STEP
from calibration.population.parameters import Demography
from calibration.population.records import ENTRANT, UNKNOWN
from calibration.population.user_data.screening import household_totals
from calibration.population.user_data.survey import Survey, counted

_ASSET_YIELD = 0.05  # assumed, to put assets and income on one scale for ranking
_AGE_BANDS = (70, 75, 80, 85)


def age_band(age: Ints) -> Ints:
    """Five-year bands from 65-69, which is 0, to 85+."""
    return np.searchsorted(_AGE_BANDS, age, side="right")


def survey_households(survey: Survey, demography: Demography) -> Kinds:
    """Rows with their weights, in order of age band and then means, so that a sample spreads over both."""
    people = survey.people
    rows = np.zeros(len(people), ENTRANT)
    for name in ("weight", "state_pension", "private_pension", "savings", "home", "age"):
        rows[name] = people[name]
    rows["sex"] = people["sex"].cat.codes
    rows["household_size"] = household_totals(people, np.ones(len(people)))
    rows["with_others"] = people.get("with_others", False)
    _spread_top_coded(survey, rows, demography)
    if too_young := int((rows["age"] < YOUNGEST_PARTNER).sum()):
        rows["age"] = np.maximum(rows["age"], YOUNGEST_PARTNER)
        survey.notes.append(f"Raised the age of {counted(too_young, 'partner')} to {YOUNGEST_PARTNER}.")

    household = people["household"].to_numpy()
    for name in ("council", "region"):
        rows[name] = _largest(household, people[name].cat.codes) if name in people else UNKNOWN
    oldest = _largest(household, rows["age"])
    own = rows["state_pension"] + rows["private_pension"] + _ASSET_YIELD * (rows["savings"] + rows["home"])
    means = household_totals(people, own) / rows["household_size"]
    order = np.lexsort((rows["sex"], -rows["age"], household, means, age_band(oldest)))
    kinds = Kinds(rows[order], np.cumsum(np.diff(household[order], prepend=-1) != 0) - 1)
    kinds.rows["rank"] = _ranks(kinds)[kinds.kind]
    _note_draws(survey, kinds.rows[kinds.first])
    return kinds


def _largest(household: Ints, values: Ints) -> Ints:
    return np.asarray(pd.Series(values).groupby(household).transform("max"))


def _spread_top_coded(survey: Survey, rows: Records, demography: Demography) -> None:
    coded, top = survey.people["top_coded"].to_numpy(), survey.layout.coding.top_age
    if top is None or not coded.any():
        return
    for sex, england in enumerate(april_people(demography.cohorts, np.arange(top, OLDEST + 1), PRICE_YEAR)):
        chosen = np.flatnonzero(coded & (rows["sex"] == sex))
        shares = (0.5 + GOLDEN_STEP * np.arange(len(chosen))) % 1
        rows["age"][chosen] = top + np.searchsorted(np.cumsum(england) / england.sum(), shares)
    people = counted(int(coded.sum()), "person", "people")
    survey.notes.append(f"Spread {people} recorded as {top}+ over the ages of England's people of {top}+.")


def _ranks(kinds: Kinds) -> Floats:
    """The middle of each household's share of the people in its age band."""
    head = kinds.rows[kinds.first]
    people = pd.Series(head["weight"] * kinds.members(kinds.rows["age"] >= RETIREMENT_AGE))
    bands = people.groupby(age_band(head["age"]))
    return np.asarray(
        np.minimum(np.asarray((bands.cumsum() - people / 2) / bands.transform("sum")), np.nextafter(1, 0))
    )


def _note_draws(survey: Survey, heads: Records) -> None:
    regions = heads["region"][heads["council"] == UNKNOWN]
    if number := int((regions == UNKNOWN).sum()):
        survey.notes.append(f"Regions are drawn as in England for {counted(number, 'household')}.")
    if len(regions):
        survey.notes.append(
            f"Councils are drawn for {counted(len(regions), 'household')}, by their region, age and means."
        )
    if "with_others" not in survey.people:
        survey.notes.append("Who lives with someone other than a partner is drawn as in England.")
    if "household_id" not in survey.people:
        survey.warnings.append(f"{survey.file} has no household_id, so nobody has a partner.")
