"""The keys of a policy: the means test, a cap, fees, benefits and taxes."""

from typing import Generic, Literal, TypeVar

from abm.scenario.policy.amount import Amount, Uprating, amount, for_everyone, mostly_outside
from calibration.infrastructure.settings import Section, key, share

_CIRCULAR = "DHSC charging circular for 2026-27, as quoted"
_REGULATIONS = "the 2014 charging regulations and guidance, as quoted"
_DWP = "DWP rates for 2026-27, as quoted"
_HMRC = "gov.uk, Inheritance Tax"
_RECALLED = "recalled, not verified"
_LEVER = "not in force in England"
_WEEKLY = "GBP a week"
_OTHER_CLAIMANTS = (
    "It pays Attendance Allowance only to people with needs at a council's level, who get a third of the "
    "£7.8bn spent in 2024-25, and leaves out all other claimants."
)
_OTHER_PENSIONERS = (
    "It pays Pension Credit only to people with care needs, and leaves out all other claimants."
)
_OTHER_TAXPAYERS = (
    "It leaves out all income tax but that on older people's pensions, which is in the ledger and not in the "
    "cost to the state."
)

M = TypeVar("M")  # an amount of money
N = TypeVar("N")  # one that may be absent


class Levers(Section, Generic[M, N]):
    """The `[policy]` keys. A scenario holds their money as users write it, and the rules read it as cash."""

    preset: str = key("england", "", "The named policy that the other keys change.", "setting")
    amounts: Literal["uprated", "as_announced"] = key(
        "uprated",
        "",
        "Whether an amount is uprated from its price year to the year "
        "it starts, or starts at its face value.",
        "setting",
    )
    uprating: Uprating = key(
        "prices",
        "",
        "How charging amounts rise, unless one has its own rule. Benefits and taxes are not affected.",
    )
    capital_limit_uprating: Uprating | None = key(
        None, "", "How the capital limits rise, if not as `uprating`."
    )
    cap_uprating: Uprating | None = key(
        None, "", "How a lifetime cap rises, for as long as `uprating` is left at prices."
    )

    lower_capital_limit: M = amount(14_250.0, "GBP", "Capital below this is ignored.", _CIRCULAR)
    upper_capital_limit: M = amount(23_250.0, "GBP", "Capital above this means paying in full.", _CIRCULAR)
    lower_capital_limit_at_home: N = amount(
        None, "GBP", "The lower limit for care at home, if different.", _LEVER
    )
    upper_capital_limit_at_home: N = amount(
        None, "GBP", "The upper limit for care at home, if different.", _LEVER
    )
    lower_capital_limit_with_home: N = amount(
        None, "GBP", "The lower limit when the home or its proceeds count, if different.", _LEVER
    )
    upper_capital_limit_with_home: N = amount(
        None, "GBP", "The upper limit when the home or its proceeds count, if different.", _LEVER
    )
    home_limits_for_non_owners: bool = key(
        False, "", "Whether residents who have no home to disregard have those two limits too.", _LEVER
    )
    tariff_income: float = key(
        1.0,
        _WEEKLY,
        "Income assumed for each step, or part of one, above the lower limit.",
        _REGULATIONS,
        ge=0,
        le=1000,
    )
    tariff_step: float = key(
        250.0,
        "GBP",
        "The step of capital. The tariff is a ratio, so neither part is uprated.",
        _REGULATIONS,
        ge=1,
        le=1e6,
    )

    personal_expenses_allowance: M = amount(31.80, _WEEKLY, "Income kept in a care home.", _CIRCULAR)
    savings_disregard: M = amount(
        7.30,
        _WEEKLY,
        "Also kept, in any setting, by a council's client with income above the Pension Credit guarantee. "
        "A couple at home keep half as much again between them.",
        f"£6.95 in 2024-25 (Knowsley Council; DHSC's circular for the settings); this year's is {_RECALLED}",
    )
    minimum_income_guarantee: M = amount(
        241.45, _WEEKLY, "Income kept at home by a single person.", _CIRCULAR
    )
    minimum_income_guarantee_couple: M = amount(
        184.30, _WEEKLY, "Income kept at home by one of a couple.", _RECALLED
    )
    expenses_allowed_at_home: bool = key(
        True,
        "",
        "Whether housing costs and disability spending are added to those guarantees.",
        _REGULATIONS,
    )
    night_allowance_disregard: float = share(
        0.0,
        "Share of people at home whose council ignores the night part of Attendance Allowance.",
        "many councils do, such as Knowsley and Liverpool, but we have no count",
    )
    partner_pension_share: float = share(
        0.5, "Share of a resident's private pension passed to a partner at home.", _REGULATIONS
    )

    home_valuation: float = share(0.9, "Share of a home's value that counts as capital.", _REGULATIONS)
    home_disregard_weeks: float = key(
        12.0, "weeks", "How long a home is ignored once nobody protects it.", _REGULATIONS, ge=0, le=5200
    )
    home_disregard_for_partner: bool = key(
        True,
        "",
        "Whether the home is ignored while a partner or qualifying relative lives in it.",
        _REGULATIONS,
    )
    home_counts_in_care_home: bool = key(True, "", "Whether the home can count in a care home.", _REGULATIONS)
    home_counts_at_home: bool = key(False, "", "Whether the home can count for care at home.", _REGULATIONS)
    deferred_payments: bool = key(
        True, "", "Whether councils lend against a home that counts.", "Care Act 2014"
    )
    deferred_payment_interest: float = key(
        0.045,
        "a year",
        "Interest on fees owed against a home. The default is taken to cover councils' costs.",
        ge=0,
        le=0.3,
    )
    deferred_payment_income: M = amount(
        144.0, _WEEKLY, "Income kept under a deferred payment agreement.", "Slough Borough Council"
    )

    lifetime_cap: N = amount(None, "GBP", 'The cap on lifetime care costs; "none" for no cap.', _LEVER)
    cap_counts: Literal["own", "all"] = key(
        "own",
        "",
        "Whether the person's own payments count towards the cap, or the council's rate whoever pays.",
        "the 2021 plan; Care Act 2014",
    )
    daily_living_costs: M = amount(
        Amount(value=200, price_year=2021, always_uprated=True),
        _WEEKLY,
        "The part of a care-home fee outside a cap and outside `state_share`.",
        "the 2021 plan",
    )
    self_funders_at_council_rate: bool = key(
        False, "", "Whether self-funders may buy care at the council's rate.", _LEVER
    )

    council_rate_take_up: float | None = key(
        None,
        "share",
        "Share of self-funders who use that right. Setting it grants the right; if unset, all use it.",
        _LEVER,
        ge=0,
        le=1,
    )
    council_fee_rise: float = for_everyone(
        key(0.0, "share", "Added to councils' rates, in care homes and at home.", _LEVER, ge=-0.9, le=10)
    )
    market_fee_rise: float = for_everyone(
        key(
            0.0,
            "share",
            "Added to self-funders' fees, which are never below councils' rates.",
            _LEVER,
            ge=-0.9,
            le=10,
        )
    )

    state_share: float = share(
        0.0,
        "Share of care, at their rates less living costs, that councils pay for everyone.",
        _LEVER,
    )
    free_care_at_home: float = share(0.0, "Share of care at home that is free without a means test.", _LEVER)
    only_personal_care_is_free: bool = key(
        False, "", "Whether that share is only of the personal care in a package at home.", _LEVER
    )
    personal_care_payment: M = amount(
        0.0, _WEEKLY, "Offered by councils to every care-home resident.", _LEVER
    )
    council_nursing_payment: M = amount(
        0.0, _WEEKLY, "Offered by councils to every nursing resident.", _LEVER
    )
    nhs_nursing_payment: M = amount(
        267.68,
        _WEEKLY,
        "NHS-funded nursing care. Rises with earnings.",
        "DHSC rate for 2026-27",
        rises_with="earnings",
    )
    continuing_healthcare: bool = key(
        True,
        "",
        "Whether the NHS pays some residents' whole fee. If not, they have nursing places.",
        "NHS rule",
    )
    maximum_charge_at_home: N = amount(
        None,
        _WEEKLY,
        "The most anyone pays for care at home. Whoever would pay more has the council's rate.",
        _LEVER,
    )
    maximum_charge_in_care_home: N = amount(
        None,
        _WEEKLY,
        "The most that a resident has to pay. Homes bear any cut in their fee, down to the council's rate.",
        _LEVER,
    )

    take_up: float = share(
        1.0,
        "Share of households who claim under a reform. The rest stay on the earlier charging rules.",
    )
    phase_in_years: float = key(
        0.0, "years", "How long that share takes to build up, in equal yearly steps.", ge=0, le=100
    )

    insurance_disregard: float = share(0.0, "Share of insurance benefits that means tests ignore.", _LEVER)
    premium_tax_relief: float = for_everyone(
        share(0.0, "Share of regular and single premiums that the state pays.", _LEVER)
    )
    default_enrolment: bool = for_everyone(
        key(
            False,
            "",
            "Enrol people in the least cover on offer, by regular premiums that they can afford, in the "
            "first year that cover is open to them.",
            _LEVER,
        )
    )
    opt_out_share: float = for_everyone(share(0.5, "Share of those so enrolled who opt out at once."))

    attendance_allowance_lower: M = mostly_outside(
        _OTHER_CLAIMANTS,
        amount(76.70, _WEEKLY, "Attendance Allowance, lower rate.", _DWP, rises_with="prices"),
    )
    attendance_allowance_higher: M = mostly_outside(
        _OTHER_CLAIMANTS,
        amount(114.60, _WEEKLY, "Attendance Allowance, higher rate.", _DWP, rises_with="prices"),
    )
    attendance_allowance_weeks: float = for_everyone(
        key(
            4.0,
            "weeks",
            "How long it continues in a publicly funded care-home place.",
            "DWP rule: 28 days",
            ge=0,
            le=5200,
        )
    )
    pension_credit_single: M = mostly_outside(
        _OTHER_PENSIONERS,
        amount(
            238.00, _WEEKLY, "Pension Credit guarantee. Rises with earnings.", _DWP, rises_with="earnings"
        ),
    )
    pension_credit_couple: M = mostly_outside(
        _OTHER_PENSIONERS,
        amount(
            363.25, _WEEKLY, "The guarantee for a couple. Rises with earnings.", _DWP, rises_with="earnings"
        ),
    )
    severe_disability_addition: M = mostly_outside(
        _OTHER_PENSIONERS,
        amount(
            86.05,
            _WEEKLY,
            "Added to the guarantee for a lone person on Attendance Allowance.",
            _DWP,
            rises_with="prices",
        ),
    )
    pension_credit_capital: M = mostly_outside(
        _OTHER_PENSIONERS,
        amount(10_000.0, "GBP", "Capital that Pension Credit ignores.", _DWP, rises_with="prices"),
    )
    pension_credit_capital_step: float = mostly_outside(
        _OTHER_PENSIONERS,
        key(500.0, "GBP", "Each such step of further capital counts as £1 a week.", _DWP, ge=1, le=1e6),
    )

    tax_bands_frozen_until: int = mostly_outside(
        _OTHER_TAXPAYERS,
        key(
            2031,
            "financial year",
            "When the five tax bands below next rise, unless one is given its own uprating.",
            "Budget 2025, as quoted",
            ge=2026,
            le=2150,
        ),
    )
    income_tax_allowance: M = mostly_outside(
        _OTHER_TAXPAYERS,
        amount(12_570.0, "GBP a year", "Income that is not taxed.", _RECALLED, rises_with="prices"),
    )
    higher_rate_threshold: M = mostly_outside(
        _OTHER_TAXPAYERS,
        amount(50_270.0, "GBP a year", "Where the higher rate starts.", _RECALLED, rises_with="prices"),
    )
    basic_rate: float = mostly_outside(
        _OTHER_TAXPAYERS, key(0.2, "share", "The basic rate of income tax.", _RECALLED, ge=0, lt=1)
    )
    higher_rate: float = mostly_outside(
        _OTHER_TAXPAYERS, key(0.4, "share", "The higher rate of income tax.", _RECALLED, ge=0, lt=1)
    )
    inheritance_tax_rate: float = for_everyone(share(0.4, "Tax on an estate above its bands.", _HMRC))
    nil_rate_band: M = for_everyone(
        amount(325_000.0, "GBP", "The part of an estate that is not taxed.", _HMRC, rises_with="prices")
    )
    residence_band: M = for_everyone(
        amount(175_000.0, "GBP", "A further band for a home left to descendants.", _HMRC, rises_with="prices")
    )
    residence_band_taper: M = for_everyone(
        amount(
            2_000_000.0,
            "GBP",
            "The residence band falls by half of the estate above this.",
            _HMRC,
            rises_with="prices",
        )
    )
