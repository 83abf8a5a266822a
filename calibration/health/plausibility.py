"""Checking a user's mortality by the life expectancy that it implies, which shows rates in the wrong unit."""

from collections.abc import Callable
from dataclasses import replace
from functools import lru_cache

import numpy as np

from calibration.health.measures import life_expectancy_if_healthy
from calibration.health.model import RETIREMENT_AGE, Care, HealthModel
from calibration.health.parameters import HealthParameters
from calibration.infrastructure.arrays import Floats, Ints
from calibration.infrastructure.errors import InputError
from calibration.infrastructure.settings import PRICE_YEAR

# Years at 65. England's are about 19 and 21. Five-year chances give under 13, and monthly ones over 35.
_LEAST_POSSIBLE, _LEAST_LIKELY, _MOST_LIKELY = 1.5, 14.0, 28.0
_LATER_AGE = 80
_FASTEST = 1000.0  # moves a year


def model_doubts(file: str, model: HealthModel) -> list[str]:
    """What is unlikely about the model in a file. What is impossible is refused."""
    # Faster rates change nothing that is judged here, and may be infinite.
    bounded = replace(model, rates=lambda *at: np.minimum(model.rates(*at), _FASTEST))
    years = life_expectancy_if_healthy(bounded, RETIREMENT_AGE, PRICE_YEAR)
    if years.min() >= _LEAST_LIKELY and years.max() <= _MOST_LIKELY:
        return []
    doubt = (
        f"its rates give a life expectancy at {RETIREMENT_AGE} of {years[0]:.1f} years for men and "
        f"{years[1]:.1f} for women, where England's is about 20. Check that they are for one year."
    )
    if years.min() < _LEAST_LIKELY:
        doubt += " If they are in per cent or per 1,000, divide them by 100 or 1,000."
    # A wrong unit shows at every age, whereas a what-if may end everyone's life at one.
    if max(years.min(), life_expectancy_if_healthy(bounded, _LATER_AGE, PRICE_YEAR).min()) < _LEAST_POSSIBLE:
        raise InputError(f"{file}: {doubt}")
    return [doubt]


def mortality_doubts(file: str, force: Callable[[Ints, Floats], Floats]) -> list[str]:
    """The same for a force of mortality by sex and age."""

    def rates(sex: Ints, age: Floats, _: Floats) -> Floats:
        return np.asarray(force(sex, age)[..., None, None] * np.array([[0.0, 1.0], [0.0, 0.0]]))

    return model_doubts(file, HealthModel(file, ("alive", "dead"), (Care.NONE, Care.DEAD), rates))


@lru_cache(maxsize=16)
def parameter_doubts(file: str, parameters: HealthParameters) -> list[str]:
    """Where they have an overall mortality, it replaces the level of their own death rates."""
    if parameters.mortality:
        return mortality_doubts(file, parameters.mortality.force)
    return model_doubts(file, parameters.static_model())
