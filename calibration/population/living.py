"""Who lives alone, and who in a couple. Arrays of people are `[sex, age - 65]`."""

import numpy as np

from calibration.evidence import Check
from calibration.health.model import RETIREMENT_AGE, SEXES
from calibration.infrastructure.arrays import Floats
from calibration.population.cohorts import AGES, OLDEST

IN_A_COUPLE = 0.56  # ONS, What does the 2011 Census tell us about older people?
ALONE = (0.227, 0.363)  # ONS, Profile of the older population living in England and Wales in 2021
ALONE_BY_AGE = {(65, 74): (0.25, 0.30), (75, OLDEST): (0.27, 0.47)}  # ONS, Families and households, UK, 2024
# Census 2021: 2.5% of people 65+ live in a care home, and so not alone; there are 2.3 women for each man.
_IN_A_CARE_HOME = 0.025 * np.array([1, 2.3]) / 3.3
_CARE_HOME_SHARE_UNDER_75 = 0.14  # assumed


def in_band(people: Floats, youngest: int, oldest: int) -> Floats:
    """Men and women in a band of ages."""
    return np.asarray(people[:, youngest - RETIREMENT_AGE : oldest + 1 - RETIREMENT_AGE].sum(axis=1))


def band_name(youngest: int, oldest: int) -> str:
    return f"{youngest}+" if oldest == OLDEST else "-".join(map(str, sorted({youngest, oldest})))


def care_home_residents(people: Floats) -> Floats:
    """As the census counted them, all taken to have no partner. Right only in bands of age."""
    young = AGES < 75
    spread = np.where(
        young, _CARE_HOME_SHARE_UNDER_75 / young.sum(), (1 - _CARE_HOME_SHARE_UNDER_75) / (~young).sum()
    )
    return np.asarray(people.sum() * _IN_A_CARE_HOME[:, None] * spread)


def living_checks(people: Floats, partnered: Floats, with_others: Floats) -> list[Check]:
    """`with_others[sex]` is the share of people without a partner who still do not live alone."""
    alone = (people - partnered - care_home_residents(people)) * (1 - with_others)[:, None]
    in_couples = float(partnered.sum() / people.sum())
    checks = [Check("Share in a couple, 65+", IN_A_COUPLE, in_couples, 0.03, "Census 2011", relative=False)]
    for ages, published in {(65, OLDEST): ALONE, **ALONE_BY_AGE}.items():
        source = "Census 2021" if published is ALONE else "ONS Families and households, 2024"
        ours = np.maximum(in_band(alone, *ages), 0) / np.maximum(in_band(people, *ages), 1e-9)
        for sex, name in enumerate(SEXES):
            figure = f"Share living alone, {band_name(*ages)}, {name}"
            checks.append(Check(figure, published[sex], float(ours[sex]), 0.03, source, relative=False))
    return checks
