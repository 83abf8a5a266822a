"""Plain numbers for the enumerations, as compiled rules need them."""

from calibration.health.model import Care
from products.contracts.methods import Method

NO_CARE, AT_HOME, CARE_HOME, DEAD = (int(care) for care in Care)
UNINSURED, REGULAR, SINGLE, EQUITY_SHARE, EQUITY_LOAN = (int(method) for method in Method)

# The name of each payment method in `people.parquet`, where the two kinds of equity release are one.
CHOICES = ("none", "regular", "single", "equity_release")
CHOICE_OF_METHOD = (0, 1, 2, 3, 3)
