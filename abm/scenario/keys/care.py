"""The `[care]` keys."""

import math
from collections.abc import Iterable

from calibration.health.stays import NURSING_SHARE
from calibration.infrastructure.errors import InputError
from calibration.infrastructure.settings import FILE, Section, key, money, share

_FEES = "LaingBuisson's 2024-25 figure as quoted, uprated"
_WEEKLY = "GBP a week"
FEE_KEYS = (
    "residential_council_rate", "residential_market_fee", "nursing_council_rate", "nursing_market_fee",
    "at_home_council_rate",
)  # fmt: skip


class CareSettings(Section):
    """What care costs, and how much of it is bought."""

    residential_council_rate: float = money(
        995.0, _WEEKLY, "What councils pay for a residential place.", _FEES
    )
    residential_market_fee: float = money(1400.0, _WEEKLY, "What self-funders pay for one.", _FEES)
    nursing_council_rate: float = money(
        1335.0, _WEEKLY, "What councils pay for a nursing place, with the NHS payment.", _FEES
    )
    nursing_market_fee: float = money(
        1740.0, _WEEKLY, "What self-funders pay for one, with the NHS payment.", _FEES
    )
    nursing_share: float = share(
        NURSING_SHARE,
        "Share of residents who pay for nursing. At its default, long stayers do so only in a nursing stay.",
        "NHS Digital, council clients in 2021-22",
    )
    continuing_healthcare_share: float = share(
        0.07, "Share of residents whose whole fee the NHS pays, at the council's nursing rate."
    )
    at_home_council_rate: float = money(
        370.0,
        _WEEKLY,
        "The mean package of paid care at home, at the council's rate.",
        "NHS Digital: £270 a client in 2021-22, uprated",
    )
    at_home_market_ratio: float = key(
        1.3,
        "ratio",
        "The market price of care at home over the council's.",
        "hourly rates of councils and the trade body",
        ge=1,
        le=10,
    )
    at_home_spread: float = key(0.7, "", "Standard deviation of the log of a package's size.", ge=0, le=2)
    regional_fee_power: float = key(
        0.25,
        "",
        "How far fees vary between places. At 0.25 they vary as councils' own unit costs do, which is about "
        "as house prices to this power; at 0 they are England's everywhere.",
        "fitted: NHS Digital, councils' unit costs in 2021-22",
        ge=0,
        le=2,
    )
    regional_fees: str | None = key(
        None,
        FILE,
        "A table of fees by region, which replaces the fees that it lists for every council in the region.",
        "setting",
    )

    personal_care_share: float = share(
        0.9,
        "Share of a package at home that is personal care.",
        "assumption: all of councils' spending at home in 2021-22 but for accommodation and other services",
    )

    partner_care_share: float = share(
        0.5,
        "Share of needs at home that a healthy partner would meet wholly, rather than pay the full price.",
    )
    paid_care_share: float = share(
        0.62,
        "Share of other needs at home that would be met by paid care at its full price.",
        "fitted to councils' clients at home, given an assumed number with needs and no paid care",
    )
    free_care_response: float = share(
        0.3,
        "The further share of needs at home that paid care meets when it is free; pro rata when councils or "
        "insurers pay part of the price, as under today's means test.",
    )
    cap_response: float = share(
        0.3, "The same for the part of the price that a lifetime cap is expected to take over later."
    )
    expected_years_at_home: float = key(
        3.0, "years", "How long people expect to need care at home, when they weigh a cap.", gt=0, le=50
    )
    other_family_share: float = share(
        0.7, "Of needs met by neither paid care nor a partner, the share that other family or friends meet."
    )

    attendance_allowance_take_up: float = share(
        0.75, "Share of people needing care who claim Attendance Allowance."
    )
    higher_rate_at_home: float = share(
        0.5, "Share of claimants at home on the higher rate. All residents are."
    )
    disability_spending: float = money(
        20.0, _WEEKLY, "Disability spending that the means test allows at home."
    )
    housing_costs: float = money(
        25.0, _WEEKLY, "A household's housing costs, net of benefits, that it allows at home."
    )

    def _check_fees(self, of_one_council: bool) -> None:
        """A council's own fee says nothing of England's other one."""
        for kind in ("residential", "nursing"):
            fee, rate = pair = f"{kind}_market_fee", f"{kind}_council_rate"
            comparable = not of_one_council or set(pair) <= set(self._fees_given())
            if comparable and getattr(self, fee) < getattr(self, rate):
                raise InputError(f"care.{fee} is below care.{rate}.")

    def _fees_given(self) -> dict[str, float]:
        """Those that differ from England's."""
        fees = {name: getattr(self, name) for name in FEE_KEYS}
        return {name: fee for name, fee in fees.items() if fee != type(self).model_fields[name].default}

    def _set_apart_from_defaults(self, typed: Iterable[str]) -> dict[str, float]:
        """Any of these keys that is a fee at its default, moved by the least amount that tells it from a fee
        left alone. Scenarios are stored and compared by their values, so the mark has to be in the value."""
        return {
            f"care.{name}": math.nextafter(getattr(self, name), math.inf if "market" in name else 0)
            for name in set(typed).intersection(FEE_KEYS) - set(self._fees_given())
        }
