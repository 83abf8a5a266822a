"""The health model that a scenario asks for."""

from functools import lru_cache

from calibration.health.model import HealthModel
from calibration.health.parameters import HealthParameters, england_parameters, read_parameters
from calibration.health.projection import projected
from calibration.health.scaling import scaled
from calibration.health.settings import HealthSettings
from calibration.infrastructure.files.readings import Tally
from calibration.infrastructure.inputs import read_input

# The model that they scale is the same for them all, and slow to make.
_SCALES = ("mortality_scale", "onset_scale", "recovery_scale", "care_home_entry_scale")


def health_model(settings: HealthSettings) -> HealthModel:
    """England's model, or the one in the files that `settings` names, with its scales applied."""
    return _with_scales(_unscaled(settings), settings)


@lru_cache(maxsize=16)
def _with_scales(model: HealthModel, settings: HealthSettings) -> HealthModel:
    """The same object each time, so that what follows from it can be kept too."""
    return scaled(
        model,
        mortality=settings.mortality_scale,
        onset=settings.onset_scale,
        recovery=settings.recovery_scale,
        care_home_entry=settings.care_home_entry_scale,
    )


def _unscaled(settings: HealthSettings) -> HealthModel:
    parameters = _own_parameters(settings.file) if settings.file else england_parameters()
    if not settings.transitions and not settings.life_table:
        return fitted_model(parameters, settings.model_copy(update=dict.fromkeys(_SCALES, 1.0)))
    # The file readers are slow to import.
    from calibration.health.user_data.life_table import read_life_table
    from calibration.health.user_data.transitions import read_transitions

    model = (
        read_transitions(settings.transitions, settings)
        if settings.transitions
        else parameters.static_model()
    )
    if not settings.life_table:
        return model
    period, improvement = (
        settings.life_table_period,
        parameters.improvement or england_parameters().improvement,
    )
    assert improvement is not None
    table = read_life_table(settings.life_table, None if period is None else str(period))
    return projected(model, table.force, table.year or improvement.year, improvement, settings)


def _own_parameters(path: str) -> HealthParameters:
    from calibration.health.plausibility import parameter_doubts  # slow to import

    parameters = read_parameters(path)
    for doubt in parameter_doubts(path, parameters):
        Tally(path, read_input(path), 0).doubt(doubt)
    return parameters


@lru_cache(maxsize=16)
def fitted_model(parameters: HealthParameters, settings: HealthSettings) -> HealthModel:
    """The model that stored parameters describe, with the trends in `settings`."""
    model, mortality = parameters.static_model(), parameters.mortality
    if mortality is None:
        return model
    return projected(model, mortality.force, mortality.year, parameters.improvement, settings)
