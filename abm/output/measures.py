"""The columns of `years.parquet`."""

from abm.output.columns import NOMINAL, Column


def _people(meaning: str) -> Column:
    return Column("people aged 65+", meaning)


def _money(meaning: str) -> Column:
    return Column(NOMINAL, meaning)


# Posted by the rules as people live the year.
BOOK_COLUMNS = {
    "people_85_plus": _people("Aged 85 or over at the year's start."),
    "family_care": _people("Need care at home at the year's start, and a partner gives all of it."),
    "supported_at_home": _people("At home at the year's start, and a council pays towards their care."),
    "self_funding_at_home": _people("At home at the year's start, and pay for all their care."),
    "at_cap_at_home": _people("Have paid care at home at the year's start, and have reached the cap."),
    "supported_in_care_home": _people("In a care home at the year's start, and a council pays towards it."),
    "self_funding_in_care_home": _people("In a care home at the year's start, with no help from a council."),
    "nhs_funded": _people("In a care home at the year's start, on NHS Continuing Healthcare."),
    "at_cap_in_care_home": _people("In a care home at the year's start, and have reached the cap."),
    "entrants": _people("Are 65 at the next year's start, or join the model older."),
    "deaths": _people("Die in the year."),
    "homes_sold": _people("Sell their home, or their share of it, after entering a care home."),
    "care_cost": _money("All paid care, at the prices paid."),
    "council_paid": _money("Paid by councils, net of clients' charges."),
    "nhs_paid": _money("NHS-funded nursing care and Continuing Healthcare."),
    "person_paid": _money("Paid by the people cared for, from income, capital and insurance benefits."),
    "client_contributions": _money("The part of `person_paid` that is a charge on a council's client."),
    "attendance_allowance": _money("Paid to people with care needs at the level that the model follows."),
    "pension_credit": _money("Paid to people with care needs."),
    "tax_relief": _money("The state's part of insurance premiums."),
    "inheritance_tax": _money("Tax on the year's estates."),
    "estates": _money("Left by people with no surviving partner, before tax."),
    "income_less_spending": _money("Pensions, benefits and interest, less tax and everyday spending."),
    "home_gains": _money("The rise in the value of homes, less the costs of selling them."),
    "deferred_debt": _money("Fees owed against homes at the year's end."),
}

_DERIVED = {
    "people": _people("Alive at the year's start."),
    "care_at_home": _people("Need care at home at the year's start, paid or not."),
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
PRICE_INDEX = Column("index", "Consumer prices, 1 in the first year. Divide by it for that year's prices.")
YEAR_COLUMNS = {"year": YEAR, "price_index": PRICE_INDEX, **_DERIVED, **BOOK_COLUMNS}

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
