"""How many people a file's households stand for."""

import numpy as np

from calibration.health.model import RETIREMENT_AGE, SEXES
from calibration.infrastructure.arrays import Floats
from calibration.infrastructure.errors import InputError
from calibration.population.cohorts import AGES
from calibration.population.households import Kinds
from calibration.population.user_data.households import age_band
from calibration.population.user_data.survey import Survey, counted

_MOST_ROUNDS, _CLOSE = 500, 1e-6
_GROSSING_WEIGHT = 2  # weights whose mean is above this probably count people


def weigh(survey: Survey, kinds: Kinds, england: Floats, weight_to: str | None) -> None:
    """Set the rows' weights. `england` is its people `[sex, age - 65]`."""
    weight_to = weight_to or ("england-by-age-and-sex" if survey.layout.closed else None)
    rows, retired = kinds.rows, kinds.rows["age"] >= RETIREMENT_AGE
    own_total, total = rows["weight"][retired].sum(), england.sum()
    if weight_to == "file":
        outcome = f"Their weights add up to {own_total:,.0f} people."
    elif weight_to == "england-by-age-and-sex":
        rows["weight"] = _raked(survey.file, kinds, england)[kinds.kind]
        outcome = f"Weighted them to England's {total:,.0f} people, by age and sex."
    else:
        rows["weight"] *= total / own_total
        outcome = f"Weighted them to England's {total:,.0f} people."
        if (
            weight_to is None
            and own_total > _GROSSING_WEIGHT * retired.sum()
            and abs(own_total / total - 1) > 0.2
        ):
            survey.warnings.append(
                f"The weights in {survey.file} add up to {own_total:,.0f} people, but results are for "
                f"England's {total:,.0f}. Set population.weight_to = \"file\" to keep the file's total."
            )
    households = rows["weight"][kinds.first]
    effective = round(households.sum() ** 2 / (households**2).sum())  # Kish's effective sample size
    survey.notes += [
        f"Kept {counted(int(retired.sum()), 'person', 'people')} aged {RETIREMENT_AGE}+ and "
        f"{counted(int((~retired).sum()), 'younger partner')}, in {counted(len(households), 'household')}. "
        + outcome,
        f"They carry as much information as {counted(effective, 'household')} "
        "of equal weight. Standard errors "
        "do not include the file's own sampling error.",
    ]


def _raked(file: str, kinds: Kinds, england: Floats) -> Floats:
    """Iterative proportional fitting of household weights to totals of people by sex and age band."""
    retired = kinds.rows["age"] >= RETIREMENT_AGE
    rows, kind = kinds.rows[retired], kinds.kind[retired]
    targets = np.concatenate([np.bincount(age_band(AGES), people) for people in england])
    bands = len(targets) // 2
    cell = rows["sex"] * bands + age_band(rows["age"])
    weights, members = kinds.rows["weight"][kinds.first], kinds.members(retired)
    if len(empty := np.flatnonzero(np.bincount(cell, minlength=len(targets)) == 0)):
        sex, band = divmod(int(empty[0]), bands)
        ages = AGES[age_band(AGES) == band]
        cause = f"has nobody {SEXES[sex]} aged {ages[0]}-{ages[-1]}"
    else:
        for _ in range(_MOST_ROUNDS):
            steps = np.log(targets / np.bincount(cell, weights[kind]))
            if np.abs(steps).max() < _CLOSE:
                return np.asarray(weights)
            weights = weights * np.exp(np.bincount(kind, steps[cell]) / members)
        cause = "has too few kinds of household"
    raise InputError(
        f'{file} {cause}, so it cannot be weighted by age and sex. Set population.weight_to = "england".'
    )
