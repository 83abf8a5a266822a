"""The `[portfolio]` keys."""

from calibration.settings import Section


class PortfolioSettings(Section):
    """How a book is projected."""
