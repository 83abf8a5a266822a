"""The implicit tax on cover, and who gains from a reform, by segment and quintile of wealth."""

from collections.abc import Iterator

import numpy as np
import pandas as pd

from abm.choice.offer import Offer
from abm.output.columns import REAL, Column
from abm.studies.shared.demand import Demand, Purchases
from abm.studies.shared.sampling import equal_groups
from abm.studies.shared.segments import SEGMENT_OR_ALL, by_segment, with_all
from calibration.infrastructure.arrays import Floats
from calibration.population.records import GROUPS, SEGMENTS
from calibration.sampling_error import ratio, standard_error

_QUINTILES = 5
EVERYONE = "segment == 'all' and wealth_quintile == 0"
_WHO = {
    "segment": SEGMENT_OR_ALL,
    "wealth_quintile": Column(
        "",
        "The fifth of the insurable by savings and share of a home: 1 is the poorest, and 0 is all of them.",
    ),
}
_ERROR = "Its standard error."
IMPLICIT_TAX_COLUMNS = _WHO | {
    "people": Column("people", "Who are insurable."),
    "implicit_tax": Column(
        "share",
        "The fall in councils' expected payments if they were given standard cover and re-planned their "
        "saving, over the cover's expected benefits. Both are present values.",
    ),
    "standard_error": Column("share", _ERROR),
    "benefits_withdrawn": Column(
        "share", "The same for Pension Credit and Attendance Allowance. It is negative where they rise."
    ),
}
GAIN_COLUMNS = _WHO | {
    "buyers": Column(
        "people", "Who hold cover if it is offered to everyone once, on the central assumptions."
    ),
    "extra_buyers": Column("people", "Less those in the baseline."),
    "extra_buyers_standard_error": Column("people", _ERROR),
    "worth": Column(REAL, "Of their cover to them, net of its price, were they fully informed."),
    "extra_worth": Column(
        REAL, "Less that in the baseline. It leaves out what a reform gives the uninsured."
    ),
    "extra_worth_standard_error": Column(REAL, _ERROR),
    "worse_off": Column("people", "Holders to whom cover is worth less than its price."),
}
_PEOPLE, _COUNCIL, _BENEFITS, _FAIR_PRICE, _BUYERS, _WORTH, _WORSE_OFF = _MEASURES = range(7)


class Quintiles:
    """Each block of people is a sample of them all, so it is cut into quintiles by itself."""

    def __init__(self, demand: Demand) -> None:
        self._demand = demand
        self._totals = np.zeros((len(_MEASURES), _QUINTILES, len(SEGMENTS), GROUPS))

    def add(self, offer: Offer, parts: list[Purchases]) -> None:
        if not len(offer.rows):
            return
        savings, home, weights = (offer.retirees[name][offer.rows] for name in ("savings", "home", "weight"))
        people = pd.DataFrame({"person_id": offer.entrants["person_id"][offer.rows], "weight": weights})
        quintiles, amounts = (
            equal_groups(people, savings + home, _QUINTILES),
            np.zeros((len(_MEASURES), len(home))),
        )
        amounts[_PEOPLE], amounts[_COUNCIL:_BUYERS] = 1.0, self._demand.savings_to_state(offer).T
        for bought in parts:
            worths = self._demand.worths(offer, bought)
            amounts[_BUYERS:] += bought.chance * np.array([np.ones(len(worths)), worths, worths < 0])
        for quintile in range(_QUINTILES):
            within = offer._replace(rows=offer.rows[quintiles == quintile])
            self._totals[:, quintile] += [
                by_segment(within, each) for each in amounts[:, quintiles == quintile]
            ]

    def implicit_tax(self) -> pd.DataFrame:
        rows = [
            (
                *who,
                cell[_PEOPLE].sum(),
                *ratio(cell[_COUNCIL], cell[_FAIR_PRICE]),
                ratio(cell[_BENEFITS], cell[_FAIR_PRICE])[0],
            )
            for who, cell in self._cells()
        ]
        return pd.DataFrame(rows, columns=list(IMPLICIT_TAX_COLUMNS))

    def gains(self, baseline: "Quintiles") -> pd.DataFrame:
        rows = []
        for (who, cell), (_, before) in zip(self._cells(), baseline._cells(), strict=True):
            figures = [
                (cell[each].sum(), (cell - before)[each].sum(), float(standard_error((cell - before)[each])))
                for each in (_BUYERS, _WORTH)
            ]
            rows.append((*who, *figures[0], *figures[1], cell[_WORSE_OFF].sum()))
        return pd.DataFrame(rows, columns=list(GAIN_COLUMNS))

    def _cells(self) -> Iterator[tuple[tuple[str, int], Floats]]:
        """Each row's labels, and its totals `[measure, group]`."""
        totals = with_all(with_all(self._totals), axis=1)
        for place, segment in enumerate(("all", *SEGMENTS)):
            for quintile in range(_QUINTILES + 1):
                yield (segment, quintile), totals[:, quintile, place]
