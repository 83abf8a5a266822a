"""The `[compare]` keys."""

from calibration.infrastructure.settings import Section, key, money


class CompareSettings(Section):
    """How reforms are judged."""

    discount_rate: float = key(
        0.035,
        "a year",
        "The real rate for present values of public costs.",
        "HM Treasury's Green Book rate; recalled, not verified",
        ge=-0.1,
        le=0.3,
    )
    headline_years: int = key(
        10,
        "years",
        "The years from a reform's start that its headline cost averages.",
        "setting",
        ge=1,
        le=100,
    )
    range: bool = key(
        True, "", "Whether each cost is given a range over the uncertain assumptions.", "setting"
    )
    cohort_people: int | None = key(
        None,
        "people",
        "People of 65 followed for life. If unset, as many as `population.people`, up to 200,000.",
        "setting",
        ge=40,
        le=2_000_000,
    )
    high_cost: float = money(
        100_000.0, "GBP", "A lifetime cost above this counts as high.", "the Dilnot Commission"
    )
    least_gain: float = money(
        100.0, "GBP", "A smaller lifetime change makes nobody a winner or a loser.", "setting"
    )
