"""The two keys that can be fitted only by simulating England."""

import numpy as np

from abm.scenario.schema import Scenario
from abm.studies.shared.difference import outcome
from abm.studies.shared.funding_checks import Funding
from abm.world.lives import Lives
from calibration.evidence import Check
from calibration.infrastructure.arrays import Floats

_KEYS = ("care.paid_care_share", "household.taxable_estate_share")  # each moves only its own figure
_RUN = {"years": 1, "population.people": 1_000_000, "choice.rule": "none"}
_TRIED = np.linspace(0.4, 1.0, 5)
_DIGITS = 2  # sampling error allows no more


def fit_shares(england: Scenario) -> tuple[dict[str, float], list[Check]]:
    """The keys that give councils' clients at home and inheritance tax, and those figures."""
    scenario = england.changed(_RUN)
    lives = Lives(scenario)

    def checks(shares: Floats) -> list[Check]:
        tried = scenario.changed(dict(zip(_KEYS, shares, strict=True)))
        funding = Funding(
            outcome(tried, lives, threads=None), scenario.economy.inflation, lives.population.councils
        )
        return [check for _, check, _ in (funding.clients_at_home(), funding.inheritance_tax())]

    # The figures are nearly straight in the keys, and rough at small scales, so a solver would gain nothing.
    differences = np.array([[check.difference for check in checks(np.full(2, share))] for share in _TRIED])
    shares = np.round([np.interp(0.0, each, _TRIED) for each in differences.T], _DIGITS)
    return dict(zip(_KEYS, shares.tolist(), strict=True)), checks(shares)
