"""Our costs of reforms beside published ones, on their start years and prices. Nothing is fitted to them."""

from collections.abc import Callable, Iterator, Mapping
from functools import cache
from typing import Any, NamedTuple

import numpy as np
import pandas as pd

from abm.output.columns import Column
from abm.scenario.schema import Scenario
from abm.simulation.running import Progress
from abm.studies.shared.difference import Outcome, in_real_terms, outcome
from abm.world.lives import Lives
from calibration.health.targets import TOLERANCE
from calibration.infrastructure.arrays import Floats
from calibration.sampling_error import ratio, standard_error

_START, _LAST, _PRICE_YEAR = 2025, 2038, 2023
_MOST_PEOPLE = 100_000
_FOUNDATION = "Health Foundation, 2024"
_STATE_SPENDING = ("council_paid", "nhs_paid", "attendance_allowance", "pension_credit")

Year = Mapping[str, Floats]  # each measure in one year, by group, with money in real terms
Estimates = tuple[tuple[float, float], tuple[float, float]]  # councils' and net, with standard errors


class CostedReform(NamedTuple):
    preset: str
    starts: tuple[int, ...]  # an October start is the mean of the Aprils on either side


def _cost(before: Year, after: Year) -> Estimates:
    councils, net = ((after[name] - before[name]) / 1e9 for name in ("council_paid", "public_cost"))
    return (councils.sum(), float(standard_error(councils))), (net.sum(), float(standard_error(net)))


def _rise(before: Year, after: Year) -> Estimates:
    spent = np.sum([before[name] for name in _STATE_SPENDING], axis=0)
    councils, net = (after[name] - before[name] for name in ("council_paid", "public_cost"))
    return ratio(councils, before["council_paid"]), ratio(net, spent)


def _supported(_: Year, after: Year) -> Estimates:
    users = after["paid_care_at_home"] + after["care_home"]
    return ratio(after["council_supported"], users), ratio(
        after["council_supported"] + after["nhs_funded"], users
    )


class Costing(NamedTuple):
    figure: str
    source: str
    published: float
    reform: CostedReform
    year: int
    measure: Callable[[Year, Year], Estimates] = _cost


_PLAN, _TODAY = CostedReform("england-2021-plan", (2025, 2026)), CostedReform("england", (_START,))
_FREE, _NHS_STYLE = CostedReform("free-personal-care", (2026,)), CostedReform("nhs-style", (2026,))
_COSTINGS = (
    Costing("The 2021 plan from October 2025, £bn in 2026-27", _FOUNDATION, 0.5, _PLAN, 2026),
    Costing("The 2021 plan from October 2025, £bn in 2035-36", _FOUNDATION, 3.5, _PLAN, 2035),
    Costing("Free personal care, £bn in 2026-27", _FOUNDATION, 6.0, _FREE, 2026),
    Costing("Free personal care, £bn in 2035-36", _FOUNDATION, 7.0, _FREE, 2035),
    Costing("NHS-style care, £bn in 2035-36", _FOUNDATION, 17.0, _NHS_STYLE, 2035),
    Costing(
        "Share of older users with state support (net: with the NHS's)",
        "DHSC, 2022",
        1 / 2,
        _TODAY,
        2025,
        _supported,
    ),
    Costing("The same under the 2021 plan in 2031-32", "DHSC, 2022", 2 / 3, _PLAN, 2031, _supported),
    Costing("The plan's rise in public spending by 2038", "Hu and others, 2025", 0.14, _PLAN, 2038, _rise),
)
# What a published costing may have assumed: keys of the scenario, and then keys of the reform.
_OURS = "ours"
_ASSUMPTIONS: dict[str, tuple[dict[str, Any], dict[str, Any]]] = {
    _OURS: ({}, {}),
    # The share who take paid care is raised, so that councils have about as many clients as before.
    "as many clients, who ignore the price": (
        {"care.free_care_response": 0, "care.cap_response": 0, "care.paid_care_share": 0.85}, {},
    ),
    "fees rise only with prices": ({"economy.fee_growth": 0}, {}),
    "amounts start at face value": ({}, {"amounts": "as_announced"}),
    "80% claim, over three years": ({}, {"take_up": 0.8, "phase_in_years": 3}),
    "all care at home is personal care": ({"care.personal_care_share": 1}, {}),
    "the state also pays living costs": ({}, {"daily_living_costs": 0}),
}  # fmt: skip

_FIGURE = "the figure's; money is in 2023-24 prices"
_OUR_COLUMNS = {
    "councils": Column(_FIGURE, "Ours, counting only councils."),
    "councils_standard_error": Column(_FIGURE, "Its standard error."),
    "net": Column(_FIGURE, "Ours for the whole state: with the NHS, benefits and inheritance tax."),
    "net_standard_error": Column(_FIGURE, "Its standard error."),
}
COSTING_COLUMNS = {
    "figure": Column("", "What is compared."),
    "source": Column("", "Only its headline was seen, so we do not know which of ours it is like."),
    "published": Column(_FIGURE, "The published value."),
    **_OUR_COLUMNS,
}
GAP_COLUMNS = {
    "figure": Column("", "One where either of ours differs by more than 15%."),
    "assumption": Column("", "The one thing that is changed."),
    **_OUR_COLUMNS,
}


def costing_tables(
    scenario: Scenario, people: int, threads: int | None, progress: Progress | None
) -> dict[str, pd.DataFrame]:
    """They keep the scenario's assumptions, but are set against England's own rules."""
    base = scenario.changed(
        {"start_year": _START, "years": _LAST - _START + 1, "policy": {}, "choice.rule": "none"}
        | {"output.price_year": _PRICE_YEAR, "population.people": min(people, _MOST_PEOPLE)}
    )
    lives = Lives(base)

    @cache
    def lived(policy: Scenario) -> Outcome:
        return outcome(policy, lives, threads)

    def ours(costing: Costing, assumption: str) -> list[float]:
        keys, changes = _ASSUMPTIONS[assumption]
        before, reform = base.changed(keys), {"preset": costing.reform.preset, **changes}
        after = [
            _in_year(lived(before.changed({"policy.reforms": [reform | {"from_year": year}]})), costing.year)
            for year in costing.reform.starts
        ]
        mean = {name: np.mean([each[name] for each in after], axis=0) for name in after[0]}
        councils, net = costing.measure(_in_year(lived(before), costing.year), mean)
        return [*councils, *net]

    def gaps(costing: Costing, usual: list[float]) -> Iterator[tuple[Any, ...]]:
        if any(abs(value / costing.published - 1) > TOLERANCE for value in usual[::2]):
            varied = ((costing.figure, assumption, *ours(costing, assumption)) for assumption in _ASSUMPTIONS)
            yield from (row for row in varied if list(row[2:]) != usual)

    rows, explained = [], list[tuple[Any, ...]]()
    for done, costing in enumerate(_COSTINGS, 1):
        usual = ours(costing, _OURS)
        rows.append((costing.figure, costing.source, costing.published, *usual))
        explained += gaps(costing, usual)
        if progress:
            progress(done / len(_COSTINGS))
    return {
        "costings": pd.DataFrame(rows, columns=list(COSTING_COLUMNS)),
        "costing_gaps": pd.DataFrame(explained, columns=list(GAP_COLUMNS)),
    }


def _in_year(run: Outcome, year: int) -> Year:
    return {name: in_real_terms(name, values, run)[year - _START] for name, values in run.measures.items()}
