"""How far standard cover goes towards a care home's fee."""

from abm.scenario.schema import Scenario
from calibration.infrastructure.settings import PRICE_YEAR
from calibration.units import WEEKS_A_YEAR

FEE_KEY = "care.residential_market_fee"


def share_of_fee(scenario: Scenario) -> float | None:
    """The standard benefit over what a self-funder pays for a residential place, in the first year."""
    fee = scenario.care.residential_market_fee * WEEKS_A_YEAR
    fee *= (1 + scenario.economy.fee_growth) ** (scenario.start_year - PRICE_YEAR)
    return scenario.product.benefit_care_home / fee if fee else None


def fee_covered_note(share: float | None) -> list[str]:
    if share is None:
        return []
    return [f"Standard cover pays {share:.0%} of a self-funder's fee in a residential care home today."]
