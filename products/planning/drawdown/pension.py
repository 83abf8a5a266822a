"""Australia's means-tested Age Pension, in dollars a fortnight."""

import numpy as np

from calibration.infrastructure.arrays import Floats
from products.planning.drawdown.settings import AgePensionSettings

FORTNIGHTS = 26


def deemed_income(assets: Floats, rules: AgePensionSettings) -> Floats:
    lower = np.minimum(assets, rules.deeming_threshold)
    return (rules.lower_deeming_rate * lower + rules.upper_deeming_rate * (assets - lower)) / FORTNIGHTS


def income_test(income: Floats, rules: AgePensionSettings) -> Floats:
    return np.clip(rules.maximum - rules.income_taper * (income - rules.free_income), 0.0, rules.maximum)


def assets_test(assets: Floats, rules: AgePensionSettings) -> Floats:
    return np.clip(rules.maximum - rules.assets_taper * (assets - rules.free_assets), 0.0, rules.maximum)


def age_pension(assets: Floats, rules: AgePensionSettings) -> Floats:
    """The lower result of the two tests, for someone whose only means are these financial assets."""
    return np.minimum(income_test(deemed_income(assets, rules), rules), assets_test(assets, rules))
