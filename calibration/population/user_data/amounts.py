"""A file's money as the model holds it: each person's, for a year, before tax, in the start year's prices."""

import numpy as np
import pandas as pd

from calibration.economy.cpi import price_ratio
from calibration.health.model import RETIREMENT_AGE
from calibration.infrastructure.errors import InputError
from calibration.infrastructure.settings import PRICE_YEAR
from calibration.population.measures import FULL_STATE_PENSION
from calibration.population.tax import before_tax
from calibration.population.user_data.layouts import ASSETS, INCOMES
from calibration.population.user_data.screening import household_totals
from calibration.population.user_data.survey import Survey, counted
from calibration.units import WEEKS_A_YEAR

_PERIODS_A_YEAR = {"year": 1.0, "month": 12.0, "week": WEEKS_A_YEAR}
# A median income a year outside these is more likely a mistake of period than a fact.
_LEAST_MEDIAN, _MOST_MEDIAN = 4_000, 100_000
_OLD_PRICES = 5  # years


def convert_amounts(survey: Survey, start_year: int, inflation: float) -> None:
    """Leave `state_pension`, `private_pension`, `savings` and `home` as `ENTRANT` describes them."""
    people, coding = survey.people, survey.layout.coding
    price_year = coding.price_year or PRICE_YEAR
    sizes = household_totals(people, np.ones(len(people)))
    if joint := [name for name in dict.fromkeys(coding.joint) if name in people]:
        people[joint] = people[joint].div(sizes, axis=0)
        survey.notes.append(f"Halved couples' joint {', '.join(joint)}.")
    if own := [name for name in ASSETS if name not in joint and (sizes > 1).any()]:
        survey.notes.append(f"Added up partners' own {' and '.join(own)}, and gave each of them half.")

    # The full State Pension and the tax bands are known in the defaults' prices, so work in those.
    incomes = [name for name in INCOMES if name in people]
    people[[*incomes, *ASSETS]] *= price_ratio(price_year, PRICE_YEAR, inflation)
    people[incomes] *= _PERIODS_A_YEAR[coding.income_period or "year"]
    if coding.income_period in ("week", "month"):
        survey.notes.append(f"Converted incomes from a {coding.income_period} to a year.")
    if "income" in people:
        _split_income(survey)
    total = people["state_pension"] + people["private_pension"]
    _check_period(survey, total[(people["age"] >= RETIREMENT_AGE) & (total > 0)])
    if coding.after_tax:
        people["private_pension"] += np.maximum(before_tax(total.to_numpy()) - total, 0)
        survey.notes.append("Added income tax back, as private pension, since the model takes it off.")

    for name, what in zip(ASSETS, ("debts above their savings", "negative equity"), strict=True):
        people[name] = household_totals(people, people[name]) / sizes
        if negative := people["household"][people[name] < 0].nunique():
            survey.notes.append(f"Kept {counted(negative, 'household')} with {what}, and set {name} to 0.")
            people[name] = people[name].clip(lower=0)
    people[["state_pension", "private_pension", *ASSETS]] *= price_ratio(PRICE_YEAR, start_year, inflation)
    _note_prices(survey, price_year, start_year, inflation)


def _split_income(survey: Survey) -> None:
    people = survey.people
    income = people.pop("income").clip(lower=0)
    if "private_pension" in people:
        people["state_pension"] = (income - people["private_pension"]).clip(lower=0)
        survey.notes.append("Took income other than private pensions as State Pension.")
    else:
        if "state_pension" not in people:
            people["state_pension"] = income.clip(upper=FULL_STATE_PENSION[PRICE_YEAR] * WEEKS_A_YEAR)
            survey.notes.append("Took income up to the full new State Pension as State Pension.")
        people["private_pension"] = (income - people["state_pension"]).clip(lower=0)
        survey.notes.append("Took income other than State Pension as private pension.")
    if survey.layout.closed:
        survey.warnings.append(
            f"{survey.file} does not give both pensions, so "
            f"{survey.heading('income')} is used. The earnings, "
            "benefits and interest in it are treated as pensions for life."
        )


def _check_period(survey: Survey, incomes: pd.Series) -> None:
    median = incomes.median()
    if not (median < _LEAST_MEDIAN or median > _MOST_MEDIAN):
        return
    finding = f"The median income in {survey.file} comes to £{median:,.0f} a year."
    if median < _LEAST_MEDIAN and survey.layout.coding.income_period is None:
        raise InputError(f'{finding} Set population.coding.income_period to "week", "month" or "year".')
    survey.warnings.append(f"{finding} Check the period that its incomes are for.")


def _note_prices(survey: Survey, price_year: int, start_year: int, inflation: float) -> None:
    assumed = "" if survey.layout.coding.price_year else ", since population.coding.price_year is not set"
    ratio = price_ratio(price_year, start_year, inflation)
    moved = "" if price_year == start_year else f", and multiplied it by {ratio:.3f} for {start_year}'s"
    survey.notes.append(f"Took money to be in {price_year} prices{assumed}{moved}.")
    if start_year - price_year >= _OLD_PRICES:
        survey.warnings.append(
            f"The amounts in {survey.file} were raised from {price_year} by consumer prices alone. Any real "
            "growth in pensions or house prices since then is missing."
        )
