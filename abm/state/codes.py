"""Plain numbers for the enumerations and purposes of draws, as compiled rules need them."""

from calibration.health.model import Care
from calibration.infrastructure.draws import CARE_PURPOSES, CHOICE_PURPOSES, purposes
from products.contracts.methods import Method

NO_CARE, AT_HOME, CARE_HOME, DEAD = (int(care) for care in Care)
UNINSURED, REGULAR, SINGLE, EQUITY_SHARE, EQUITY_LOAN = (int(method) for method in Method)

(
    NURSING, CONTINUING_HEALTHCARE, FAMILY_CARE, CLAIMS_ALLOWANCE, HIGHER_RATE, DEFERS, RELATIVE, LATE_SPOUSE,
    DESCENDANTS, PACKAGE, _, HOME_PRICE, _, TAKES_PAID_CARE, OTHER_FAMILY, CLAIM_ORDER, COUNCIL_RATE,
    NIGHT_PART,
) = purposes(CARE_PURPOSES, 18)  # fmt: skip
LAPSE, CONSIDERS, RISK_AVERSION, BEQUEST, STATE_PAYS, USES_HOME, OPTS_OUT = purposes(CHOICE_PURPOSES, 7)

# The name of each payment method in `people.parquet`, where the two kinds of equity release are one.
CHOICES = ("none", "regular", "single", "equity_release")
CHOICE_OF_METHOD = (0, 1, 2, 3, 3)
