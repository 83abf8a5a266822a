"""Each council's parameters, from a table of councils. None is fitted to its clients or its spending."""

from pathlib import Path

import numpy as np
import pandas as pd
from scipy.stats import norm

from calibration.health.model import RETIREMENT_AGE, SEXES
from calibration.health.settings import HealthSettings
from calibration.infrastructure.arrays import Floats
from calibration.infrastructure.errors import InputError
from calibration.population.couples import survival
from calibration.population.england import england_frame
from calibration.population.geography import COUNCILS, REGION_OF
from calibration.population.official import official_table
from calibration.population.parameters import COHORTS, CouncilEffects, Councils, Demography
from calibration.population.placement import BASE_YEAR, LATER_YEARS, cohort_of

COUNCILS_FILE = "councils.csv"

_BANDS = [f"pop_{sex}_{ages}" for sex in SEXES for ages in ("65_74", "75_84", "85plus")]
_NHS_NURSING_PAYMENT = 187.60  # a week in 2021-22, which unit costs leave out; recalled, not verified
_MOST_RATIO = 1.5  # a unit cost further than this from its region's median is taken to be a wrong return
# Within regions, residential and nursing costs correlate at 0.55, so about half of a difference is real.
_CREDIBILITY = 0.5
_LEAST_SHARE = 0.1  # of a council's share of all older people, in any one cohort


def fit_councils(folder: Path, demography: Demography, effects: CouncilEffects) -> Councils:
    table = official_table(folder, COUNCILS_FILE).set_index("code")
    codes = [council.code for council in COUNCILS]
    if sorted(table.index) != sorted(codes):
        raise InputError(f"{folder / COUNCILS_FILE} must have one row for each of the {len(codes)} councils.")
    table = table.loc[codes]
    people = table[_BANDS].sum(axis=1)
    columns = pd.DataFrame(
        {
            "people": people,
            "deprivation": norm.ppf(table["income_deprived_60plus_share"]),
            "ownership": norm.ppf(table["households_own_outright"] / table["households"]),
            "house_price": np.log(table["house_price_median"]),
            "residential_fee": _fee_levels(table["unit_cost_residential_external"], people),
            "nursing_fee": _fee_levels(table["unit_cost_nursing"] + _NHS_NURSING_PAYMENT, people),
            "at_home_fee": _fee_levels(table["home_care_hourly_external"], people),
            "clients": table["clients_total"],
            "residents": table["clients_residential"] + table["clients_nursing"],
            "net_spending": 1000 * (table["spend_total_k"] - table["client_contributions_k"]),
            "council_tax": 1000 * table["council_tax_requirement_k"],
        }
    ).round(3)

    def with_shares(shares: Floats) -> Councils:
        rows = columns.assign(shares=shares.round(7).tolist()).reset_index().astype(object)
        return Councils.parse({"effects": effects, "each": rows.where(rows.notna(), None).to_dict("records")})

    shifts = with_shares(np.ones((len(codes), COHORTS))).shifts("rank")
    return with_shares(_shares(table, demography, shifts - np.average(shifts, weights=people)))


def _fee_levels(costs: pd.Series, people: pd.Series) -> pd.Series:
    """Over England's: the region's mean, moved part of the way to the council's own return."""
    logs = np.log(costs)
    logs = logs.where((logs - logs.groupby(REGION_OF).transform("median")).abs() < np.log(_MOST_RATIO))
    weights = people * logs.notna()
    region = (logs * weights).groupby(REGION_OF).transform("sum") / weights.groupby(REGION_OF).transform(
        "sum"
    )
    levels = np.exp(region + _CREDIBILITY * (logs - region).fillna(0))
    return levels / np.average(levels, weights=people)


def _shares(table: pd.DataFrame, demography: Demography, shifts: Floats) -> Floats:
    """The shares `[council, cohort]` of households that give each council its share of people: by age and
    sex in the base year, and in all in each later year. Nobody moves, so newcomers stand in for migration."""
    now = table[_BANDS].to_numpy(float)
    growth = table[[f"proj_65plus_{year}" for year in LATER_YEARS]].div(
        table[f"proj_65plus_{BASE_YEAR}"], axis=0
    )
    wanted = np.column_stack([now, now.sum(axis=1, keepdims=True) * growth])
    wanted /= wanted.sum(axis=0)
    living = _living(demography, shifts)
    usual = now.sum(axis=1) / now.sum()
    england = usual @ living.sum(axis=-1)
    shares = np.linalg.solve(living, (wanted * england)[..., None])[..., 0]
    shares = np.maximum(shares, _LEAST_SHARE * usual[:, None])
    return np.asarray(shares / shares.sum(axis=0))


def _living(demography: Demography, shifts: Floats) -> Floats:
    """People `[council, figure, cohort]` in each figure that `_shares` aims at, if all the households of
    a cohort lived in the council and had its mortality."""
    frame, health = england_frame(demography, BASE_YEAR, LATER_YEARS[-1] - BASE_YEAR), HealthSettings()
    kinds, living = frame.kinds, np.zeros((len(shifts), COHORTS, COHORTS))
    heads = kinds.rows[kinds.first][kinds.kind]
    # The quintiles' middles span 0.8 of the ranks, and their death rates differ by the whole ratio at 65.
    poverty = (0.5 - norm.cdf(shifts / np.sqrt(2))) / 0.8
    closes = health.mortality_gap_closes_at
    for entry, households in frame.households():
        year, numbers = BASE_YEAR + entry, households[kinds.kind]
        rows, cohorts = kinds.rows[numbers > 0], cohort_of(heads["sex"], heads["age"], year)[numbers > 0]
        sex, age, numbers = rows["sex"], rows["age"], numbers[numbers > 0]
        if entry == 0:
            old = age >= RETIREMENT_AGE
            np.add.at(living.T, (cohorts[old], cohort_of(sex, age, year)[old]), numbers[old, None])
        for figure, later in enumerate(LATER_YEARS, len(_BANDS)):
            if later >= year:
                then = age + later - year
                alive = survival(demography.couples, sex, then) / survival(demography.couples, sex, age)
                fading = np.clip((closes - (age + 2 * then) / 3) / (closes - RETIREMENT_AGE), 0, 1)
                alive = alive ** (health.poorest_mortality_ratio ** np.outer(poverty, fading))
                living[:, figure] += alive * numbers * (then >= RETIREMENT_AGE) @ np.eye(COHORTS)[cohorts]
    return living
