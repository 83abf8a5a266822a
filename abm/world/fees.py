"""Fees by region and council."""

import re

import numpy as np

from abm.scenario.keys.care import CareSettings
from abm.scenario.schema import Scenario
from abm.state.parameters import FEES
from calibration.infrastructure.arrays import Floats
from calibration.infrastructure.errors import InputError
from calibration.infrastructure.settings import PRICE_YEAR
from calibration.population.geography import COUNCIL_NAMES, REGION_OF
from calibration.population.parameters import Councils, parameters_in
from calibration.population.records import REGIONS

# Self-funders' weekly fees in 2023-24, in the order of `REGIONS`, as quoted in Pod's "The cost of care".
_MARKET_FEES = {
    "residential": (1035, 1107, 1083, 1088, 1204, 1222, 1383, 1332, 1261),
    "nursing": (1088, 1325, 1291, 1336, 1391, 1478, 1607, 1570, 1493),
}
_USUAL = CareSettings()
_SOUNDS_LIKE_A_FEE = re.compile("fee|rate|resid|nurs|home", re.IGNORECASE)
_FEE_UNIT = f"per week in {PRICE_YEAR} prices"
_MOST_FEE = 20_000.0
_MOST_RATIO = 3  # to England's fee; one by the month is 4.3 times as much, and one by the day a seventh
_OTHER_NAMES = {
    "Yorkshire and The Humber": ("Yorkshire & the Humber", "Yorkshire and Humber", "Yorkshire"),
    "East of England": ("East", "Eastern"),
}


def scenario_fees(scenario: Scenario) -> tuple[dict[str, Floats], dict[str, Floats]]:
    """As `fees_by_place`. Where one council is simulated, any fee that the user gave is that council's."""
    care, council = scenario.care, scenario.population.council
    own = care._fees_given() if council else {}
    usual = care.model_copy(update={name: getattr(_USUAL, name) for name in own})
    fees, local = fees_by_place(usual, parameters_in(scenario.population.parameters).councils)
    for name, fee in own.items():
        level = local[_level_of(name)][COUNCIL_NAMES.index(str(council))]
        fees[name] = np.full(len(REGIONS), fee / level)
    return fees, local


def _level_of(fee: str) -> str:
    return re.sub("council_rate|market_fee", "level", fee)


def fees_by_place(care: CareSettings, councils: Councils) -> tuple[dict[str, Floats], dict[str, Floats]]:
    """Each of `FEES` a week in each region, and each of `FEE_LEVELS`: a council's fees over its region's.

    Unless a file gives them, they average to England's over people of 65+.
    """
    people, strength = councils.column("people"), care.regional_fee_power / _USUAL.regional_fee_power
    in_region = np.bincount(REGION_OF, people).astype(float)

    def against_england(levels: Floats, weights: Floats) -> Floats:
        return np.asarray(levels / np.average(levels, weights=weights))

    fees, local = {}, {}
    for kind in ("residential", "nursing", "at_home"):
        rate = f"{kind}_council_rate"
        levels = against_england(councils.column(f"{kind}_fee") ** strength, people)
        regional = np.bincount(REGION_OF, people * levels) / in_region
        fees[rate], local[f"{kind}_level"] = getattr(care, rate) * regional, levels / regional[REGION_OF]
        if kind in _MARKET_FEES:
            # The premium over the council's rate is what varies, so a scenario with none has none anywhere.
            fee, market = f"{kind}_market_fee", np.array(_MARKET_FEES[kind]) ** strength
            premium = (
                getattr(_USUAL, fee) * against_england(market, in_region) - getattr(_USUAL, rate) * regional
            )
            premium = against_england(np.maximum(premium, 0.0), in_region)
            fees[fee] = fees[rate] + (getattr(care, fee) - getattr(care, rate)) * premium
    if care.regional_fees:
        _take_from_file(fees, local, care, care.regional_fees)
    return fees, local


def _take_from_file(fees: dict[str, Floats], local: dict[str, Floats], care: CareSettings, path: str) -> None:
    """Where the file gives a fee for some kind of care, every council in the region has the same."""
    from calibration.economy.stated_prices import price_factor
    from calibration.infrastructure.files.tables import (  # the readers are slow to import
        InputColumn,
        read_tallied,
        unique,
    )

    region = InputColumn("region", "choice", choices={name: _OTHER_NAMES.get(name, ()) for name in REGIONS})
    amounts = [
        InputColumn(
            name, "money", required=False, minimum=0, maximum=_MOST_FEE, unit=_FEE_UNIT, in_titles_prices=True
        )
        for name in FEES
    ]
    table, tally = read_tallied(path, [region, *amounts], checks=[unique("region")])
    # A misspelt fee must not pass for a column of remarks.
    misspelt = [name for name in table.attrs["unused_columns"] if _SOUNDS_LIKE_A_FEE.search(name)]
    if misspelt or len(table.columns) == 1:
        given_instead = ", ".join(map(repr, misspelt)) or "no fees"
        raise InputError(f"{path} has {given_instead}. The fees it can give are: {', '.join(FEES)}.")
    tally.leave_out(table.index[table.drop(columns="region").isna().all(axis=1)], "with no fees")
    factor = price_factor(tally, table.attrs["titles"])
    for name in table.columns.drop("region"):
        given = table[table[name].notna()]
        usual, england = given[name][given[name] > 0].median(), getattr(care, name)
        if england and (usual > england * _MOST_RATIO or usual < england / _MOST_RATIO):
            tally.doubt(
                f"{name} is about £{usual:,.0f}, but England's is £{england:,.0f}. Fees must be weekly."
            )
        regions = [REGIONS.index(place) for place in given["region"]]
        fees[name][regions] = given[name] * factor
        local[_level_of(name)][np.isin(REGION_OF, regions)] = 1.0
    for kind in ("residential", "nursing"):
        below = fees[f"{kind}_market_fee"] < fees[f"{kind}_council_rate"]
        if below.any():
            raise InputError(
                f"{path}: in {REGIONS[below.argmax()]}, {kind}_market_fee is below the council's rate."
            )
