"""A health model carried through calendar time, with its overall mortality on a life table."""

from collections.abc import Callable
from dataclasses import dataclass, replace

import numpy as np

from calibration.health.care_survival import with_longer_care
from calibration.health.model import HealthModel
from calibration.health.moves import onsets
from calibration.health.overall import with_overall_mortality
from calibration.health.parameters import Improvement
from calibration.health.settings import HealthSettings
from calibration.infrastructure.arrays import Floats, Ints


def projected(
    model: HealthModel,
    force: Callable[[Ints, Floats], Floats],
    year: int,
    improvement: Improvement | None,
    settings: HealthSettings,
) -> HealthModel:
    """`force(sex, age)` is the force of mortality of the life table for `year`."""
    trends = _Trends(force, year, improvement, settings)
    longer = with_longer_care(model, year, trends.gain_in_care)
    return with_overall_mortality(replace(longer, rates=_TrendedOnset(longer, trends)), trends.force)


@dataclass(frozen=True, eq=False)
class _Trends:
    base_force: Callable[[Ints, Floats], Floats]
    base_year: int
    improvement: Improvement | None
    settings: HealthSettings

    def force(self, sex: Ints, age: Floats, year: Floats) -> Floats:
        return self.base_force(sex, age) * np.exp(-self._fall(sex, age, year))

    def gain_in_care(self, sex: Ints, age: Floats, year: Floats) -> Floats:
        return -np.expm1(-self.settings.care_survival_share * np.maximum(self._fall(sex, age, year), 0.0))

    def onset(self, year: Floats) -> Floats:
        return (1 + self.settings.disability_trend) ** np.maximum(year - self.base_year, 0.0)

    def _fall(self, sex: Ints, age: Floats, year: Floats) -> Floats:
        if self.improvement is None:
            return np.zeros(age.shape)
        before = self.improvement.fall(sex, age, np.array(self.base_year, dtype=float))
        return self.settings.improvement_scale * (self.improvement.fall(sex, age, year) - before)


@dataclass(frozen=True, eq=False)
class _TrendedOnset:
    model: HealthModel
    trends: _Trends

    def __call__(self, sex: Ints, age: Floats, year: Floats) -> Floats:
        factor = np.where(onsets(self.model.care), self.trends.onset(year)[..., None, None], 1.0)
        return self.model.rates(sex, age, year) * factor
