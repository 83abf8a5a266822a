"""The `[product]` keys."""

from calibration.settings import Section


class Contract(Section):
    """The contract on sale."""
