"""The `[drawdown]` keys."""

from calibration.settings import Section


class DrawdownSettings(Section):
    """Drawdown with riders."""
