"""The totals that a year adds up, and the insurer's values that they draw on."""

from typing import Annotated, TypeAlias

import numpy as np

from calibration.infrastructure.records import Record, Rows, Stored, dtype_of

PEOPLE, POUNDS = "people", "pounds"
# The guarantee is tabled at even steps in the log of a loan over its home, from 0.7% of it to 4.5 times.
LOAN_NODES, FIRST_LOAN_NODE, LOAN_NODE_STEP = 66, -5.0, 0.1


class PublicAccounts(Record):
    """The public books. Each field is a column of `years.parquet`, declared with its unit and meaning."""

    people_85_plus: Annotated[float, PEOPLE, "Aged 85 or over at the year's start."]
    family_care: Annotated[
        float, PEOPLE, "Need care at home at the year's start, and a partner gives all of it."
    ]
    other_family_care: Annotated[
        float, PEOPLE, "Need care at home at the year's start, and other family or friends give it. Assumed."
    ]
    unmet_need: Annotated[
        float, PEOPLE, "Need care at home at the year's start, and have none, paid or unpaid. Assumed."
    ]
    supported_at_home: Annotated[
        float, PEOPLE, "At home at the year's start, and a council pays towards their care."
    ]
    self_funding_at_home: Annotated[float, PEOPLE, "At home at the year's start, and pay for all their care."]
    full_cost_clients_at_home: Annotated[
        float, PEOPLE, "Those of them who are under the capital limit, and so pay the council's rate."
    ]
    at_cap_at_home: Annotated[
        float, PEOPLE, "Have paid care at home at the year's start, and have reached the cap."
    ]
    supported_in_care_home: Annotated[
        float, PEOPLE, "In a care home at the year's start, and a council pays towards it."
    ]
    self_funding_in_care_home: Annotated[
        float, PEOPLE, "In a care home at the year's start, with no help from a council."
    ]
    nhs_funded: Annotated[float, PEOPLE, "In a care home at the year's start, on NHS Continuing Healthcare."]
    at_cap_in_care_home: Annotated[
        float, PEOPLE, "In a care home at the year's start, and have reached the cap."
    ]
    council_admissions: Annotated[
        float,
        PEOPLE,
        "Residents whom a council first pays for in the year, other than in a 12-week disregard.",
    ]
    entrants: Annotated[float, PEOPLE, "Are 65 at the next year's start, or join the model older."]
    deaths: Annotated[float, PEOPLE, "Die in the year."]
    homes_sold: Annotated[float, PEOPLE, "Sell their home, or their share of it, after entering a care home."]
    care_cost: Annotated[float, POUNDS, "All paid care, at the prices paid."]
    care_volume: Annotated[float, POUNDS, "The same care at councils' rates, before any `council_fee_rise`."]
    care_volume_at_council_rate: Annotated[
        float, POUNDS, "The part of it for which providers are paid councils' rates."
    ]
    council_paid: Annotated[float, POUNDS, "Paid by councils, net of clients' charges."]
    nhs_paid: Annotated[float, POUNDS, "NHS-funded nursing care and Continuing Healthcare."]
    person_paid: Annotated[
        float, POUNDS, "Paid by the people cared for, from income, capital and insurance benefits."
    ]
    client_contributions: Annotated[
        float, POUNDS, "The part of `person_paid` that is charged to people under the capital limit."
    ]
    attendance_allowance: Annotated[
        float, POUNDS, "Paid to people with care needs at the level that the model follows."
    ]
    pension_credit: Annotated[float, POUNDS, "Paid to people with care needs."]
    tax_relief: Annotated[float, POUNDS, "The state's part of insurance premiums."]
    inheritance_tax: Annotated[float, POUNDS, "Tax on the year's estates."]
    income_tax: Annotated[float, POUNDS, "Tax on pensions. It is no part of `public_cost`."]
    household_net_receipts: Annotated[
        float, POUNDS, "Benefits and insurance claims, less what people pay for care, cover and taxes."
    ]
    estates: Annotated[float, POUNDS, "Left by people with no surviving partner, before tax."]
    income_less_spending: Annotated[
        float, POUNDS, "Pensions, benefits and interest, less tax and everyday spending."
    ]
    home_gains: Annotated[float, POUNDS, "The rise in the value of homes, less the costs of selling them."]
    deferred_debt: Annotated[float, POUNDS, "Fees owed against homes at the year's end."]


class LedgerEntry(Record):
    """The insurer's flows for one segment and payment method.

    Under `Method.NONE`, `people` are the uninsured.
    """

    people: float
    claimants: float
    sold: float
    lapses: float
    premiums: float
    claims: float
    equity_receipts: float
    interest_on_receipts: float
    interest_on_claims: float
    upkeep: float  # maintenance expenses, under the name that `Insurer.ledger` was released with
    interest_on_upkeep: float
    active_life_reserve: float
    claims_reserve: float
    equity_assets: float
    new_claims: float
    expected_new_claims: float


class ReservingValue(Record):
    """What standard cover is worth at a year's end."""

    benefits: float
    benefits_with_lapses: float
    upkeep: float  # the yearly expenses of one policy
    upkeep_with_lapses: float
    premiums: float
    home: float
    loan: float
    onset: float  # the chance that a claim starts in the year, as priced
    guarantee: Annotated[Rows[float], Stored((np.float32, LOAN_NODES))]  # over `loan`, at each node


Ledger: TypeAlias = Rows[LedgerEntry]  # [segment, method]
Values: TypeAlias = Rows[ReservingValue]  # [sex, age, state]

PUBLIC_ACCOUNTS, LEDGER, VALUES = dtype_of(PublicAccounts), dtype_of(LedgerEntry), dtype_of(ReservingValue)
