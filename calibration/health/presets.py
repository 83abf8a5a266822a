"""The health model that a scenario asks for."""

from functools import lru_cache

from calibration.health.model import HealthModel
from calibration.health.parameters import HealthParameters, england_parameters, read_parameters
from calibration.health.projection import projected
from calibration.health.scaling import scaled
from calibration.health.settings import HealthSettings


def health_model(settings: HealthSettings) -> HealthModel:
    """England's four-state model, or the one in the files that `settings` names, with its scales applied."""
    parameters = read_parameters(settings.file) if settings.file else england_parameters()
    return scaled(
        fitted_model(parameters, settings),
        mortality=settings.mortality_scale,
        onset=settings.onset_scale,
        recovery=settings.recovery_scale,
        care_home_entry=settings.care_home_entry_scale,
    )


@lru_cache(maxsize=16)
def fitted_model(parameters: HealthParameters, settings: HealthSettings) -> HealthModel:
    """The model that stored parameters describe, with the trends in `settings`."""
    model, mortality = parameters.static_model(), parameters.mortality
    if mortality is None:
        return model
    return projected(model, mortality.force, mortality.year, parameters.improvement, settings)
