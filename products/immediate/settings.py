"""The `[immediate]` keys."""

from calibration.infrastructure.settings import Section, key

PIVOT_AGE = 85
FITTED_AGES = 75, 95
_FITTED = "fitted: Just's average prices at 75, 85 and 95, March 2024"


class ImmediateSettings(Section):
    """How the death rates of those who buy immediate-needs annuities differ from other long-stay
    residents'."""

    underwriting_scale: float = key(
        1.152,
        "multiple",
        f"Multiplies, for life, the death rate of someone who buys at {PIVOT_AGE}.",
        _FITTED,
        ge=0.1,
        le=10,
    )
    underwriting_slope: float = key(
        -0.0187,
        "a year of age",
        f"Change in the log of that multiple with the age at purchase, from {FITTED_AGES[0]} to "
        f"{FITTED_AGES[1]}. It is level outside those ages.",
        _FITTED,
        ge=-0.2,
        le=0.2,
    )
