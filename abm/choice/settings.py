"""The `[choice]` keys."""

from typing import Literal

from calibration.settings import Section, key, share


class ChoiceSettings(Section):
    """How retirees choose cover, and whether they keep it."""

    rule: Literal["segment", "none"] | None = key(
        None,
        "",
        "Unset, `run`, `market` and `portfolio` use `segment`, and `compare`, `sweep` and `validate` use `none`.",
        "setting",
    )
    largest_regular_premium: float = share(
        0.07, "The largest affordable regular premium, as a share of income."
    )
    largest_single_premium: float = share(
        0.40, "The largest affordable single premium, as a share of savings."
    )
    lapse_rate: float = share(0.02, "Share of regular payers who stop each year.")
    lapse_rate_after_income_fall: float = share(
        0.10, "The same in the year after a partner dies or enters a care home, when household income falls."
    )


DEFAULT_RULE = "segment"
