"""The `[health]` keys."""

from calibration.settings import Section


class HealthSettings(Section):
    """Care needs and mortality."""
