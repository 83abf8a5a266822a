"""People and premiums at each stage of the funnel, added up by kind of person."""

import numpy as np
import pandas as pd

from abm.output.columns import REAL, Column
from abm.simulation.areas import Areas
from abm.state.codes import CHOICES
from abm.studies.shared.demand import Purchases
from abm.studies.shared.sampling import estimate_columns
from abm.studies.shared.segments import SEGMENT_OR_ALL, with_all
from calibration.health.model import RETIREMENT_AGE, SEXES
from calibration.infrastructure.arrays import Floats, Ints, Records
from calibration.population.records import GROUPS, REGIONS, SEGMENTS
from calibration.sampling_error import standard_error

MARKETS = ("stock", "flow")
_AGE_BANDS = {"65-69": 65, "70-74": 70, "75-79": 75, "80-84": 80, "85+": 85}
_WEALTH_BANDS = {
    "under £25k": -np.inf,
    "£25k-100k": 25e3,
    "£100k-250k": 100e3,
    "£250k-500k": 250e3,
    "£500k+": 500e3,
}
_GROUPS = {
    "all": ("all",),
    "age": tuple(_AGE_BANDS),
    "sex": SEXES,
    "region": REGIONS,
    "couple": ("single", "couple"),
    "wealth": tuple(_WEALTH_BANDS),
}
_AREA = "area"  # a breakdown that has a table of its own
_MEASURES = ("people", "annual_premium", "single_premium", "home_equity")
STAGE_BASIS = {
    "people": "data",
    "insurable": "data",
    "can_afford": "data, and an assumed limit on premiums",
    "would_gain": "assumed preferences",
    "buy": "assumed preferences and behaviour",
}

MARKET = Column(
    "", "`stock`: everyone aged 65+ in the year. `flow`: those of them who are 65, a year's new retirees."
)
FUNNEL_COLUMNS = {
    "market": MARKET,
    "stage": Column("", ", ".join(STAGE_BASIS) + "."),
    "demand": Column("", "low, central or high: the assumptions behind `buy`. Earlier stages are central."),
    "rests_on": Column("", "Whether the stage comes from data or from assumptions."),
    "segment": SEGMENT_OR_ALL,
    "by": Column("", ", ".join(_GROUPS) + "."),
    "group": Column("", "The kind of person. Wealth is their savings and share of a home."),
    "method": Column("", "regular, single, equity_release, or all."),
    **estimate_columns(
        ("people", "people", "Who reach the stage."),
        ("annual_premium", REAL, "Their regular premiums a year."),
        ("single_premium", REAL, "Their single premiums."),
        ("home_equity", REAL, "The value of their homes ceded or borrowed against."),
    ),
}


def tally(
    people: Records, groups: Ints, bought: Purchases, prices: float, areas: Areas | None
) -> dict[str, Floats]:
    """Real totals `[measure, market, segment, kind, way + 1, group]` for each breakdown, and any areas."""
    places = {
        "all": 0,
        "age": np.searchsorted(list(_AGE_BANDS.values()), people["age"], "right") - 1,
        "sex": people["sex"],
        "region": people["region"],
        "couple": people["partnered"],
        "wealth": np.searchsorted(
            list(_WEALTH_BANDS.values()), (people["savings"] + people["home"]) / prices, "right"
        )
        - 1,
    }
    if areas:
        places[_AREA] = areas.of_council[people["council"]]
    weights, kinds = people["weight"] * bought.chance, _kinds(areas)
    amounts = [weights, *(weights * bought.price / prices * (bought.way == way) for way in range(3))]
    totals = {}
    for by, place in places.items():
        shape = (2, len(SEGMENTS), len(kinds[by]), len(CHOICES), GROUPS)
        cells = np.ravel_multi_index(
            (people["age"] == RETIREMENT_AGE, people["segment"], place, bought.way + 1, groups), shape
        )
        totals[by] = np.array(
            [np.bincount(cells, amount, np.prod(shape)).reshape(shape) for amount in amounts], float
        )
        totals[by][:, 0] += totals[by][:, 1]
    return totals


def _kinds(areas: Areas | None) -> dict[str, tuple[str, ...]]:
    return _GROUPS | {_AREA: tuple(area.code for area in areas.each) if areas else ()}


def funnel_tables(
    stages: dict[tuple[str, str], dict[str, Floats]], areas: Areas | None
) -> dict[str, pd.DataFrame]:
    """England's funnel, and that of any `areas`."""
    frames = []
    for (stage, demand), totals in stages.items():
        for by, values in totals.items():
            values = with_all(values, axis=2)
            values[..., 0, :] = values.sum(axis=-2)
            index = pd.MultiIndex.from_product(
                [MARKETS, ("all", *SEGMENTS), _kinds(areas)[by], ("all", *CHOICES[1:])],
                names=["market", "segment", "group", "method"],
            )
            frame = index.to_frame(index=False).assign(
                stage=stage, demand=demand, rests_on=STAGE_BASIS[stage], by=by
            )
            for name, measure in zip(_MEASURES, values, strict=True):
                frame[name], frame[f"{name}_standard_error"] = (
                    measure.sum(axis=-1).ravel(),
                    standard_error(measure).ravel(),
                )
            frames.append(frame[frame["method"] == "all"] if stage == "people" else frame)
    rows = pd.concat(frames, ignore_index=True)[list(FUNNEL_COLUMNS)]
    tables = {"funnel": rows[rows["by"] != _AREA].reset_index(drop=True)}
    if areas:
        each = rows[rows["by"] == _AREA].rename(columns={"group": "code"}).assign(by="all", group="all")
        tables["areas"] = pd.DataFrame(areas.each).merge(each, on="code")
    return tables
