"""The utilisation keys."""

from typing import Literal

from calibration.infrastructure.settings import Section, key, share

BenefitType = Literal["cash", "indemnity", "reimbursement"]


def _trend(setting: str) -> float:
    return key(0.0, "a year", f"Growth of the cost of {setting} above care fees in general.", ge=-0.2, le=0.2)


class UtilisationBasis(Section):
    """How much of the benefit claimants use, by their current setting. `ltcsim utilisation` measures it."""

    days_at_home: float = share(0.75, "Days with a service over days on claim, at home.")
    days_care_home: float = share(1.0, "Days with a service over days on claim, in a care home.")
    amount_at_home: float = share(0.8, "Paid over the daily maximum on days with a service, at home.")
    amount_care_home: float = share(0.95, "Paid over the daily maximum on those days, in a care home.")
    trend_at_home: float = _trend("care at home")
    trend_care_home: float = _trend("a care home")
