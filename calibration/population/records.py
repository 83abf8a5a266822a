"""A person as they enter the model."""

import numpy as np

GROUPS = 40  # independent samples of households; their spread gives standard errors
SEGMENTS = ("A", "B", "C", "D")
REGIONS = (
    "North East", "North West", "Yorkshire and The Humber", "East Midlands", "West Midlands",
    "East of England", "London", "South East", "South West",
)  # fmt: skip

# Rows are ordered by group, then entry year, then household; partners are adjacent, the older first.
# Money is in the start year's prices and at its levels, for later cohorts too.
ENTRANT = np.dtype(
    [
        ("person_id", np.int64),
        ("household_id", np.int64),
        ("weight", np.float64),  # equal within a household
        ("state_pension", np.float64),  # a year, before tax, with other state benefits but not Pension Credit
        ("private_pension", np.float64),  # a year, before tax, with any other income that is not interest
        ("savings", np.float64),  # half of a couple's
        ("home", np.float64),  # net of mortgages, and half of a couple's; 0 for a tenant
        ("rank", np.float64),  # of the household's means among people of its age: 0 poorest, 1 richest
        ("entry_year", np.int16),
        ("age", np.int16),  # last birthday at the start of the entry year
        ("group", np.int8),
        ("sex", np.int8),
        ("region", np.int8),
        ("segment", np.int8),
        ("household_size", np.int8),
        ("with_others", np.bool_),  # when without a partner, would still not live alone
    ],
    align=True,
)
