"""The `[household]` keys."""

from typing import Literal

from calibration.infrastructure.settings import Section, key, share

_IFS = "IFS Briefing Note 236 as quoted (ELSA, 2002-15)"


class HouseholdSettings(Section):
    """Spending, saving, selling the home and leaving an estate."""

    drawdown_poorer: float = key(
        0.007,
        "a year",
        "Real fall in the poorer half's savings outside a care home, after interest.",
        _IFS,
        ge=-0.2,
        le=1,
    )
    drawdown_richer: float = key(0.024, "a year", "The same for the richer half.", _IFS, ge=-0.2, le=1)
    saving_rate: float = share(0.0, "Share of income saved while needing no care, on top of the drawdown.")
    living_standard_kept: float = share(
        0.5,
        "Share of usual spending above the protected income that is kept up during care at home, "
        "from capital above the lower limit.",
    )
    survivor_pension_share: float = share(
        0.5, "Share of a private pension that continues to a widowed partner."
    )

    sell_home: Literal["when_savings_run_out", "when_it_counts"] = key(
        "when_savings_run_out", "", "When a resident puts a home that counts on the market."
    )
    selling_cost: float = key(
        0.03, "share", "The cost of selling a home, as a share of its value.", ge=0, le=0.5
    )
    selling_weeks: float = key(26.0, "weeks", "How long a sale takes.", ge=0, le=520)
    deferred_payment_take_up: float = share(0.1, "Share who borrow from the council rather than sell.")
    qualifying_relative_share: float = share(
        0.3, "Share of people living with others whose home is ignored because of a relative there."
    )

    taxable_estate_share: float = share(
        0.79,
        "Share of an estate that is assessed for inheritance tax, after gifts and reliefs.",
        "fitted to 80% of the UK's receipts in 2022-23",
    )
    widowed_share: float = share(
        0.55, "Share of those who enter the model single who have a late spouse's tax bands."
    )
    descendants_share: float = share(
        0.85, "Share who leave their home to descendants, and so have the residence band."
    )
