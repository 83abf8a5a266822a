"""The columns of `years.parquet`."""

from typing import get_args

from abm.output.columns import NOMINAL, Column
from abm.state.accounts import POUNDS, PublicAccounts


def _people(meaning: str) -> Column:
    return Column("people aged 65+", meaning)


def _money(meaning: str) -> Column:
    return Column(NOMINAL, meaning)


BOOK_COLUMNS = {
    name: (_money if unit == POUNDS else _people)(meaning)
    for name, (_, unit, meaning) in (
        (name, get_args(kind)) for name, kind in PublicAccounts.__annotations__.items()
    )
}

_OTHER_COLUMNS = {
    "people": _people("Alive at the year's start."),
    "care_at_home": _people("Need care at home at the year's start, paid or not."),
    "paid_care_at_home": _people("Those of them who have paid care, whoever pays."),
    "care_home": _people("In a care home at the year's start."),
    "council_supported": _people("A council pays towards their care at the year's start."),
    "policies": Column("policies", "In force at the year's start, after that day's sales and lapses."),
    "premiums": _money("Regular and single premiums, with any tax relief."),
    "equity_receipts": _money("The insurer's shares of homes and loans repaid."),
    "claims": _money("Insurance benefits paid."),
    "reserve": _money("The insurer's best-estimate liability at the year's end."),
    "insurer_profit": _money("The change in the insurer's net assets."),
    "public_cost": _money(
        "Councils, NHS, Attendance Allowance, Pension Credit and tax relief, less inheritance tax."
    ),
}

YEAR = Column("financial year", "2026 is April 2026 to March 2027.")
PRICE_INDEX = Column(
    "index", "Consumer prices, 1 in the first year or `output.price_year`. Divide by it for real money."
)
YEAR_COLUMNS = {"year": YEAR, "price_index": PRICE_INDEX, **_OTHER_COLUMNS, **BOOK_COLUMNS}

# The signs with which each measure adds to `public_cost`.
PUBLIC_COSTS = {
    "council_paid": 1, "nhs_paid": 1, "attendance_allowance": 1, "pension_credit": 1, "tax_relief": 1,
    "inheritance_tax": -1,
}  # fmt: skip
COST_LABELS = {
    "public_cost": "Extra public cost",
    "council_paid": "Councils",
    "nhs_paid": "NHS",
    "attendance_allowance": "Attendance Allowance",
    "pension_credit": "Pension Credit",
    "tax_relief": "Tax relief",
    "inheritance_tax": "Inheritance tax",
}
