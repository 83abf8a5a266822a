"""Offering cover to everyone on one day, and adding up their answers."""

from collections import defaultdict
from concurrent.futures import Executor
from typing import Any

import numpy as np
import pandas as pd

from abm.output.columns import REAL, Column
from abm.simulation.areas import Areas
from abm.simulation.engine import Engine
from abm.state.codes import DEAD
from abm.studies.market.barriers import Barriers
from abm.studies.market.funnel import MARKET, MARKETS, funnel_tables, tally
from abm.studies.market.quintiles import Quintiles
from abm.studies.shared.demand import Demand, Purchases, standard_prices
from abm.studies.shared.profits import Profits
from abm.studies.shared.sales import SALES_COLUMNS, sales
from abm.studies.shared.sampling import mean, quantile
from abm.studies.shared.segments import SEGMENT_OR_ALL, with_all
from abm.world.world import World
from calibration.health.model import RETIREMENT_AGE
from calibration.infrastructure.arrays import Floats
from calibration.population.records import GROUPS, SEGMENTS
from calibration.sampling_error import ratio, standard_error

_LOADINGS = (0.0, 0.1, 0.2, 0.35, 0.5, 0.75, 1.0, 1.5, 2.0, 3.0, 4.0, 6.0, 10.0)
_ERROR = "Its standard error."
CURVE_COLUMNS = {
    "market": MARKET,
    "segment": SEGMENT_OR_ALL,
    "loading": Column("share", "Added to the net premium."),
    **SALES_COLUMNS,
}
CROWDING_COLUMNS = {
    "market": MARKET,
    "segment": SEGMENT_OR_ALL,
    "stage": Column("", "would_gain or buy."),
    "people": Column("people", "At that stage."),
    "without_state_support": Column(
        "people", "The same if councils gave only a floor to those with nothing left."
    ),
    "crowded_out": Column("share", "Of those, the share that the means test takes out of the market."),
    "standard_error": Column("share", _ERROR),
}
WILLINGNESS_COLUMNS = {
    "segment": SEGMENT_OR_ALL,
    "method": Column("", "regular, a year; or single."),
    "mean_price": Column(REAL, "Quoted to insurable people for standard cover."),
    "mean": Column(
        REAL, "The most they would pay for it, fully informed; at most 8 times the price, or their savings."
    ),
    "standard_error": Column(REAL, _ERROR),
    **{f"p{level}": Column(REAL, f"Its {level}th percentile.") for level in (50, 75, 90)},
    "above_price": Column("share", "Who would pay more than the price."),
}
# Blocks of people. Percentiles cannot be added up block by block, and other loadings take time to try.
_WILLINGNESS_BLOCKS, _CURVE_BLOCKS = 1, 2


class MarketSurvey:
    """Call it with each block's model on the day, and then ask for its tables."""

    def __init__(self, world: World, pool: Executor) -> None:
        self._demand, self._areas = Demand(world, pool), Areas.asked_for(world.scenario)
        self._profits = pool.submit(Profits, world)
        self._loadings = sorted({*_LOADINGS, world.scenario.insurer.loading})
        self._stages: dict[tuple[str, str], dict[str, Floats]] = defaultdict(dict)
        self._curve = np.zeros((len(self._loadings), 2, len(MARKETS), len(SEGMENTS), GROUPS))
        self._willing: list[pd.DataFrame] = []
        self._own_loading, self._people = world.scenario.insurer.loading, list[float]()  # in each block
        self._barriers, self.quintiles = (
            Barriers(self._demand, world.scenario.choice),
            Quintiles(self._demand),
        )

    def __call__(self, model: Engine) -> None:
        offer, prices, everyone = model.insurable(), float(model.rules["prices"]), model.retirees
        rows = np.flatnonzero((everyone["age"] >= RETIREMENT_AGE) & (everyone["care"] != DEAD))
        nothing = Purchases(np.ones(len(rows)), np.full(len(rows), -1), *np.zeros((2, len(rows))))
        self._add(
            "people",
            "central",
            tally(everyone.take(rows), model.entrants["group"][rows], nothing, prices, self._areas),
        )

        people, groups = everyone.take(offer.rows), model.entrants["group"][offer.rows]
        chosen = self._demand.under_each_belief(offer)
        stages = {
            ("insurable", "central"): [self._demand.by_segment(offer)],
            ("can_afford", "central"): [self._demand.best_affordable(offer)],
            ("would_gain", "central"): chosen["informed"],
            **{("buy", demand): chosen[demand] for demand in ("low", "central", "high")},
            ("would_gain", "unsupported"): chosen["informed_unsupported"],
            ("buy", "unsupported"): chosen["central_unsupported"],
        }
        for (stage, demand), parts in stages.items():
            for bought in parts:
                self._add(stage, demand, tally(people, groups, bought, prices, self._areas))
        self._barriers.add(offer, chosen)
        self.quintiles.add(offer, chosen["central"])

        self._people.append(float(people["weight"].sum()))
        others = [each for each in self._loadings if each != self._own_loading]
        others *= len(self._people) <= _CURVE_BLOCKS
        curve = zip(others, self._demand.at_each_loading(offer, others), strict=True)
        for loading, parts in (*curve, (self._own_loading, chosen["central"])):
            self._curve[self._loadings.index(loading)] += sales(self._profits.result(), offer, parts, prices)

        if len(self._willing) < _WILLINGNESS_BLOCKS:
            most, quoted = self._demand.willingness_to_pay(offer), standard_prices(offer) / prices
            table: dict[str, Any] = {
                "weight": people["weight"],
                "group": groups,
                "segment": people["segment"],
            }
            for way, method in enumerate(("regular", "single")):
                table |= {method: most[:, way], f"{method}_price": quoted[:, way]}
            self._willing.append(pd.DataFrame(table))

    def tables(self) -> dict[str, pd.DataFrame]:
        self._demand.keep_tables()
        real = {key: totals for key, totals in self._stages.items() if key[1] != "unsupported"}
        return {
            **funnel_tables(real, self._areas),
            "demand_curve": self._curve_table(),
            "crowding_out": self._crowding_table(),
            "willingness_to_pay": self._willingness_table(),
            "barriers": self._barriers.table(),
            "implicit_tax": self.quintiles.implicit_tax(),
        }

    def _add(self, stage: str, demand: str, totals: dict[str, Floats]) -> None:
        kept = self._stages[stage, demand]
        kept |= {by: kept.get(by, 0.0) + values for by, values in totals.items()}

    def _curve_table(self) -> pd.DataFrame:
        rows, scale = [], sum(self._people) / (sum(self._people[:_CURVE_BLOCKS]) or 1)
        for loading, totals in zip(self._loadings, with_all(self._curve), strict=True):
            buyers, profit = totals if loading == self._own_loading else totals * scale
            for (market, segment), labels in _cells():
                both = [
                    (each[market, segment].sum(), standard_error(each[market, segment]))
                    for each in (buyers, profit)
                ]
                rows.append((*labels, loading, *map(float, np.ravel(both))))
        return pd.DataFrame(rows, columns=list(CURVE_COLUMNS))

    def _crowding_table(self) -> pd.DataFrame:
        rows = []
        for stage in ("would_gain", "buy"):
            now, without = (
                with_all(self._stages[stage, demand]["all"][0].sum(axis=(2, 3)))
                for demand in ("central", "unsupported")
            )
            for cell, labels in _cells():
                share = ratio(without[cell] - now[cell], without[cell])
                rows.append((*labels, stage, now[cell].sum(), without[cell].sum(), *share))
        return pd.DataFrame(rows, columns=list(CROWDING_COLUMNS))

    def _willingness_table(self) -> pd.DataFrame:
        people, rows = pd.concat(self._willing), []
        for place, segment in enumerate(("all", *SEGMENTS), -1):
            for method in ("regular", "single"):
                part = people[
                    ((people["segment"] == place) | (place < 0)) & np.isfinite(people[f"{method}_price"])
                ]
                most, price = part[method], part[f"{method}_price"]
                levels = [quantile(part, most, level)[0] for level in (0.5, 0.75, 0.9)]
                rows.append(
                    (
                        segment,
                        method,
                        mean(part, price)[0],
                        *mean(part, most),
                        *levels,
                        mean(part, most > price)[0],
                    )
                )
        return pd.DataFrame(rows, columns=list(WILLINGNESS_COLUMNS))


def _cells() -> list[tuple[tuple[int, int], tuple[str, str]]]:
    return [
        ((row, column), (market, segment))
        for row, market in enumerate(MARKETS)
        for column, segment in enumerate(("all", *SEGMENTS))
    ]
