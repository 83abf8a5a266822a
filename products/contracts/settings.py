"""The `[insurer]` keys."""

from calibration.settings import Section


class InsurerSettings(Section):
    """How the insurer prices, underwrites and reserves."""
