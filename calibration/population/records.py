"""A person as they enter the model."""

from calibration.infrastructure.records import Int8, Int16, Record, dtype_of

GROUPS = 40  # independent samples of households; their spread gives standard errors
SEGMENTS = ("A", "B", "C", "D")
REGIONS = (
    "North East", "North West", "Yorkshire and The Humber", "East Midlands", "West Midlands",
    "East of England", "London", "South East", "South West",
)  # fmt: skip
UNKNOWN = -1  # a council or a region that is yet to be drawn


class Entrant(Record):
    """Rows are ordered by group, then entry year, then household; partners are adjacent, the older first.

    Money is in the start year's prices and at its levels, for later cohorts too.
    """

    person_id: int
    household_id: int
    weight: float  # equal within a household
    state_pension: float  # a year, before tax, with other state benefits but not Pension Credit
    private_pension: float  # a year, before tax, with any other income that is not interest
    savings: float  # half of a couple's
    home: float  # net of mortgages, and half of a couple's; 0 for a tenant
    rank: float  # of the household's means among people of its age: 0 poorest, 1 richest
    entry_year: Int16
    age: Int16  # last birthday at the start of the entry year
    council: Int16
    group: Int8
    sex: Int8
    region: Int8
    segment: Int8
    household_size: Int8
    with_others: bool  # when without a partner, would still not live alone


ENTRANT = dtype_of(Entrant)
