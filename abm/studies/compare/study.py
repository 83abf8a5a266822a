"""The comparison of reforms with a baseline."""

from collections import defaultdict
from collections.abc import Iterable, Mapping
from typing import Any

import numpy as np
import pandas as pd

from abm.output.result import Result
from abm.scenario.loading import ScenarioLike
from abm.scenario.prices import price_year, to_price_year
from abm.scenario.reforms import NamedReform, ReformSpec, named_reforms, own_reforms
from abm.scenario.schema import Scenario
from abm.scenario.unused_keys import simulation_reads
from abm.simulation.areas import Areas
from abm.simulation.running import Progress, in_stages
from abm.studies.compare import lifetimes
from abm.studies.compare.areas import AREA_COST_COLUMNS, area_tables, for_one_council
from abm.studies.compare.ledger import LEDGER_COLUMNS, ledger_table, yearly_gains
from abm.studies.compare.ranges import cost_ranges, has_range
from abm.studies.compare.scale import for_scale
from abm.studies.shared.areas import area_summary, area_warnings, in_areas, sized_for_areas
from abm.studies.shared.baselines import BASELINE_COLUMNS, baseline_table
from abm.studies.shared.caveats import (
    caveats,
    outside_the_model,
    reform_caveats,
    uncosted_stages,
    without_default_insurance,
)
from abm.studies.shared.cohort import followed_for_life
from abm.studies.shared.context import StudyContext
from abm.studies.shared.difference import (
    COST_COLUMNS,
    DIFFERENCE_COLUMNS,
    REFORM,
    Outcome,
    costs,
    difference_table,
    headline_mean,
    headline_years,
    outcomes,
)
from abm.studies.shared.reforms import policies_of, reforms_asked
from abm.world.lives import Cohort, Lives
from abm.world.world import World
from calibration.infrastructure.errors import InputError
from calibration.infrastructure.settings import PRICE_YEAR
from calibration.population.records import GROUPS

_MOST_COHORT = 200_000
_RANGED, _ENDS = ("yearly_cost", "council_cost"), ("low", "high")
COLUMNS = {
    "difference": {"reform": REFORM, **DIFFERENCE_COLUMNS},
    "costs": {"reform": REFORM, **COST_COLUMNS},
    "ledger": {"reform": REFORM, **LEDGER_COLUMNS},
    "gains": {"reform": REFORM, **lifetimes.GAIN_COLUMNS},
    "lifetime": lifetimes.LIFETIME_COLUMNS,
    "distribution": lifetimes.DISTRIBUTION_COLUMNS,
    "depletion": lifetimes.DEPLETION_COLUMNS,
    "areas": {"reform": REFORM, **in_areas(DIFFERENCE_COLUMNS)},
    "area_costs": {"reform": REFORM, **AREA_COST_COLUMNS},
    "area_baselines": BASELINE_COLUMNS,
}


def compare(
    scenario: ScenarioLike = None,
    reforms: ReformSpec | Iterable[ReformSpec] = (),
    *,
    changes: Mapping[str, Any] | None = None,
    from_year: int | None = None,
    as_announced: bool = False,
    names: str | Iterable[str] = (),
    threads: int | None = None,
    progress: Progress | None = None,
) -> Result:
    """What each reform costs and who gains, for the same lives as the scenario's.

    A reform is a preset's name, a file, or a dict of `[policy]` keys. `changes` are made on top of each one,
    or else are a reform themselves. Reforms start in `from_year`, by default the scenario's first.
    With neither, the scenario's own `[[policy.reforms]]` are compared with the scenario without them,
    unless the scenario is that of a stored comparison, whose reforms are then repeated.
    """
    context = StudyContext("compare", scenario)
    scenario = context.scenario = sized_for_areas(without_default_insurance(context.scenario))
    named = reforms_asked(context, reforms, changes, from_year, as_announced, names)
    if not named and scenario.policy.reforms:
        scenario, own = own_reforms(scenario)
        named = named_reforms(scenario, own, None, from_year, as_announced, names)
    if not named:
        raise InputError(
            "Name a reform, as in --reform england-2021-plan or --change upper_capital_limit=100000."
        )
    context.scenario, policies = scenario, policies_of(scenario, named)
    lives, stages = Lives(scenario), in_stages(progress, 2 + has_range(scenario))
    size = scenario.compare.cohort_people or min(max(lives.population.people, GROUPS), _MOST_COHORT)
    cohort = Cohort(max(reform.from_year for reform in named), size)
    cohort_lives = Lives(scenario, cohort)
    prices = to_price_year(scenario, PRICE_YEAR)

    areas, councils = Areas.asked_for(scenario), lives.population.councils
    parts: dict[str, list[pd.DataFrame]] = defaultdict(list)
    described, without_effect = [], []
    runs = outcomes(policies.values(), lives, threads, next(stages), areas)
    each_cohort = in_stages(next(stages), len(policies))
    for reform, (name, policy), years in zip([None, *named], policies.items(), runs, strict=True):
        people = followed_for_life(policy, cohort_lives, threads, next(each_cohort))
        tables = {
            "lifetime": lifetimes.lifetime_table(people, scenario.compare.high_cost * prices),
            "distribution": lifetimes.distribution_table(people),
            "depletion": lifetimes.depletion_table(people),
        }
        if reform is None:
            baseline_years, baseline_people = years, people
            if areas:
                parts["area_baselines"].append(baseline_table(areas, councils, years.by_area, years.params))
        else:
            tables["difference"] = difference_table(baseline_years, years)
            tables["ledger"] = ledger_table(baseline_years, years)
            tables["costs"] = pd.DataFrame(costs(baseline_years, years, scenario, reform.from_year))
            tables["gains"] = lifetimes.gain_table(
                baseline_people, people, scenario.compare.least_gain * prices
            )
            if areas:
                tables |= area_tables(areas, councils, (baseline_years, years), scenario, reform.from_year)
            if not tables["difference"]["difference"].any() and people.equals(baseline_people):
                without_effect.append(f"'{name}' changes nothing for any simulated person.")
            described.append(_described(reform, scenario, baseline_years, years, tables))
        for table, frame in tables.items():
            frame.insert(0, next(iter(COLUMNS[table])), name)
            parts[table].append(frame)

    if has_range(scenario):
        central = np.array([[each[name] for name in _RANGED] for each in described])
        ends = cost_ranges(scenario, named, central, lives.population.people, threads, next(stages))
        for (end, reform_number, part), cost in np.ndenumerate(ends):
            described[reform_number][f"{_RANGED[part]}_{_ENDS[end]}"] = float(cost)
    summary = {
        "name": scenario.name,
        "simulated_people": lives.population.people,
        **area_summary(scenario),
        "choice_rule": scenario.choice.rule,
        "price_year": price_year(scenario),
        "cohort_year": cohort.year,
        "cohort_people": cohort.people,
        "reforms": described,
    }
    return context.result(
        {name: pd.concat(parts[name], ignore_index=True) for name in COLUMNS if name in parts},
        COLUMNS,
        reads=simulation_reads("compare", "output.by"),
        summary=summary,
        arguments={"reforms": [reform.as_keys() for reform in named]},
        warnings=[
            *caveats(world := World(scenario, lives)),
            *area_warnings(world),
            *reform_caveats(scenario, named),
            *uncosted_stages(scenario, named),
            *outside_the_model(scenario, policies.values()),
            *without_effect,
        ],
        variants=list(policies.values()),
    )


def _described(
    reform: NamedReform,
    scenario: Scenario,
    baseline: Outcome,
    years: Outcome,
    tables: dict[str, pd.DataFrame],
) -> dict[str, Any]:
    terms, first = reform.description(scenario), years.params[reform.from_year - scenario.start_year]
    cost = tables["difference"].query("measure == 'public_cost'")
    (state, councils), headline = (
        tables["costs"].to_dict("records")[:2],
        headline_years(baseline, scenario, reform.from_year),
    )
    more_care = years.measures["paid_care_at_home"] - baseline.measures["paid_care_at_home"]
    return {
        "reform": reform.name,
        "from_year": reform.from_year,
        "amounts": terms["amounts"],
        "cash_amounts_at_start": {name: first[name] for name in terms["changed_amounts"]},
        **{name: value for name, value in state.items() if name != "part"},
        "council_cost": councils["yearly_cost"],
        "council_cost_standard_error": councils["yearly_cost_standard_error"],
        **{f"{name}_{end}": None for name in _RANGED for end in _ENDS},
        **for_scale(scenario, cost.set_index("year")["difference"][headline], state["yearly_cost"]),
        **(for_one_council(tables["area_costs"]) if scenario.population.council else {}),
        **yearly_gains(baseline, years, headline),
        **headline_mean("more_with_paid_care", more_care, headline),
        **tables["gains"].iloc[0].drop(["by", "group", "people"]).to_dict(),
        "cost_by_year": cost[cost["year"] >= reform.from_year][
            ["year", "difference", "standard_error", "real_difference", "real_standard_error"]
        ].to_dict("records"),
        "outside_the_model": outside_the_model(scenario, [reform.applied_to(scenario)]),
        "description": terms["description"],
    }
