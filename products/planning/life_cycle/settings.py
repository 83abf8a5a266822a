"""The `[optimise]` keys."""

from calibration.settings import Section


class LifeCycleSettings(Section):
    """The life-cycle problem."""
