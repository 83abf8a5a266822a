"""How many of the insurable each barrier keeps from buying."""

from itertools import pairwise

import pandas as pd

from abm.choice.offer import Offer
from abm.output.columns import Column
from abm.scenario.keys.choice import ChoiceSettings
from abm.studies.shared.demand import Demand, Purchases
from abm.studies.shared.segments import SEGMENT_OR_ALL, by_segment, with_all
from calibration.infrastructure.arrays import Floats
from calibration.population.records import SEGMENTS
from calibration.sampling_error import standard_error

BARRIER_COLUMNS = {
    "segment": SEGMENT_OR_ALL,
    "barrier": Column(
        "",
        "In the order in which they are added: cannot_afford, bears_risk, means_test, loading, optimism, "
        "distrust, believes_state_pays, inattention, and any default_enrolment.",
    ),
    "removed": Column("people", "The fall in buyers when it is added to those before it."),
    "removed_standard_error": Column("people", "Its standard error."),
    "remaining": Column(
        "people", "Who would still buy, of all the insurable. The last row is the central figure."
    ),
}


class Barriers:
    """It starts from no loading, full information, and councils that give only a floor."""

    def __init__(self, demand: Demand, choice: ChoiceSettings) -> None:
        self._demand, self._choice = demand, choice
        self._left: dict[str, Floats] = {}

    def add(self, offer: Offer, chosen: dict[str, list[Purchases]]) -> None:
        """`chosen` are a block's purchases under each belief."""
        demand, unloaded = self._demand, self._demand.loaded(offer, 0.0)
        central, *enrolled = chosen["central"]
        left: dict[str, Floats | float] = {
            "insurable": 1.0,
            "cannot_afford": demand.can_afford(unloaded),
            "bears_risk": demand.purchases(unloaded, "informed_unsupported")[0].chance,
            "means_test": demand.purchases(unloaded, "informed")[0].chance,
            "loading": chosen["informed"][0].chance,
            "optimism": 1.0 * (demand.purchases(offer, "central", trusting=True)[0].way >= 0),
            "distrust": 1.0 * (central.way >= 0),
            "believes_state_pays": (1 - self._choice.believes_state_pays) * (central.way >= 0),
            "inattention": central.chance,
        }
        if enrolled:
            left["default_enrolment"] = central.chance + enrolled[0].chance
        self._left = {
            name: self._left.get(name, 0.0) + by_segment(offer, each) for name, each in left.items()
        }

    def table(self) -> pd.DataFrame:
        left = {name: with_all(totals) for name, totals in self._left.items()}
        rows = [
            (segment, name, gone.sum(), float(standard_error(gone)), left[name][place].sum())
            for place, segment in enumerate(("all", *SEGMENTS))
            for before, name in pairwise(left)
            for gone in [left[before][place] - left[name][place]]
        ]
        return pd.DataFrame(rows, columns=list(BARRIER_COLUMNS))
