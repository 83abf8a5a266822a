"""Smooth curves through a life table and a projection of mortality."""

import numpy as np
import pandas as pd
from numpy.polynomial.polynomial import polyfit, polyvander

from calibration.health.model import SEXES
from calibration.health.parameters import Curve, Improvement, Mortality, improvement_terms, stored
from calibration.health.regression import decades
from calibration.infrastructure.arrays import Floats

_MORTALITY_DEGREE = 4
_IMPROVEMENT_DEGREE = 5


def log_force(q: Floats) -> Floats:
    """The log of the constant force of mortality that gives a year's probability of death `q`."""
    return np.asarray(np.log(-np.log1p(-np.asarray(q, dtype=float))))


def fit_mortality(life_table: pd.DataFrame, year: int) -> Mortality:
    """From columns `sex`, `age` and `qx`, which runs from exact age x to x + 1."""
    curves = {}
    for name in SEXES:
        rows = life_table[life_table["sex"] == name]
        curves[name] = stored(polyfit(decades(rows["age"] + 0.5), log_force(rows["qx"]), _MORTALITY_DEGREE))
    ages = (life_table["age"].min() + 0.5, life_table["age"].max() + 0.5)
    return Mortality(year=year, ages=ages, log_force=Curve(**curves))


def fit_improvement(projection: pd.DataFrame, year: int) -> Improvement:
    """From columns `sex`, `age_last_birthday`, `mid_year_start` and `q`: only its ratios over time count."""
    long_run, transient = {}, {}
    for name in SEXES:
        rows = projection[(projection["sex"] == name) & (projection["mid_year_start"] >= year)]
        base = rows[rows["mid_year_start"] == year].set_index("age_last_birthday")["q"]
        fall = log_force(rows["age_last_birthday"].map(base)) - log_force(rows["q"])
        powers = polyvander(decades(rows["age_last_birthday"] + 1), _IMPROVEMENT_DEGREE)
        terms = improvement_terms(rows["mid_year_start"].to_numpy(float) - year)
        design = np.hstack([powers * term[:, None] for term in terms])
        long_run[name], transient[name] = map(stored, np.split(np.linalg.lstsq(design, fall)[0], 2))
    ages = (projection["age_last_birthday"].min() + 1, projection["age_last_birthday"].max() + 1)
    return Improvement(year=year, ages=ages, long_run=Curve(**long_run), transient=Curve(**transient))
