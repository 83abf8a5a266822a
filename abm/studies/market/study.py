"""The market for care insurance, today and under reforms."""

from collections import defaultdict
from collections.abc import Iterable, Mapping
from concurrent.futures import ThreadPoolExecutor
from typing import Any

import pandas as pd
from loky import cpu_count

from abm.output.measures import PRICE_INDEX
from abm.output.result import Result
from abm.present.words import NO_SALES_DATA
from abm.scenario.loading import ScenarioLike
from abm.scenario.prices import price_year
from abm.scenario.reforms import ReformSpec, check_from_year
from abm.scenario.schema import Scenario
from abm.scenario.unused_keys import SIMULATION_CONDITIONS, SIMULATION_KEYS, Condition, KeysRead
from abm.simulation.engine import Engine
from abm.simulation.running import Progress, in_stages, simulate
from abm.simulation.tables import SEGMENT_COLUMNS, measures_by_group, yearly_tables
from abm.studies.market.barriers import BARRIER_COLUMNS
from abm.studies.market.ends import UNREAD_KEYS, crossed_end_warnings, following_ends, with_ends
from abm.studies.market.funnel import FUNNEL_COLUMNS, MARKETS
from abm.studies.market.immediate import IMMEDIATE_COLUMNS, CareHomeEntrants
from abm.studies.market.quintiles import EVERYONE, GAIN_COLUMNS, IMPLICIT_TAX_COLUMNS
from abm.studies.market.survey import CROWDING_COLUMNS, CURVE_COLUMNS, WILLINGNESS_COLUMNS, MarketSurvey
from abm.studies.shared.areas import area_summary, area_warnings, in_areas, sized_for_areas
from abm.studies.shared.caveats import caveats, reform_caveats
from abm.studies.shared.context import StudyContext
from abm.studies.shared.difference import COST_COLUMNS, Outcome, costs
from abm.studies.shared.prices import Repricing
from abm.studies.shared.reforms import POLICY, policies_of, reforms_asked
from abm.studies.shared.sales import world_until
from abm.studies.shared.wealth_map import WEALTH_MAP_COLUMNS, wealth_map
from abm.world.lives import Lives
from abm.world.world import World
from calibration.infrastructure.errors import InputError
from calibration.infrastructure.settings import native

COLUMNS = {
    name: {"policy": POLICY, **columns}
    for name, columns in {
        "funnel": FUNNEL_COLUMNS,
        "demand_curve": CURVE_COLUMNS,
        "crowding_out": CROWDING_COLUMNS,
        "willingness_to_pay": WILLINGNESS_COLUMNS,
        "barriers": BARRIER_COLUMNS,
        "implicit_tax": IMPLICIT_TAX_COLUMNS,
        "gains": GAIN_COLUMNS,
        "costs": COST_COLUMNS,
        "immediate_needs": IMMEDIATE_COLUMNS,
        "segments": SEGMENT_COLUMNS | {"price_index": PRICE_INDEX},
        "areas": in_areas(FUNNEL_COLUMNS),
    }.items()
}
_COSTING_KEYS = ("compare.discount_rate", "compare.headline_years")
_NO_RESERVING = Condition(
    ("insurer.reserving",), lambda scenario: False, "sales are valued on portfolio.experience instead"
)
_BEST_ESTIMATE = ("portfolio.experience",)  # on which sales are valued
_ONE_OFFER = Condition(
    UNREAD_KEYS,
    lambda scenario: False,
    "low and high demand count only the first offer of cover",
)


def market(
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
    """Size the market if cover were first offered in `from_year`, by default the scenario's first.

    Reforms are given as to `compare`. The `segments` table follows sales from the scenario's first year.
    """
    context = StudyContext("market", scenario)
    following = following_ends(context)
    scenario = context.scenario = with_ends(sized_for_areas(context.scenario), following)
    from_year = native(from_year)
    if scenario.choice.rule not in (None, "utility"):
        raise InputError(
            f'The market is sized by the utility rule, not choice.rule = "{scenario.choice.rule}".'
        )
    named = reforms_asked(context, reforms, changes, from_year, as_announced, names)
    if from_year is None and not named:
        from_year = context.earlier.get("from_year")
    year = max(
        [scenario.start_year if from_year is None else from_year, *(reform.from_year for reform in named)]
    )
    check_from_year(scenario, from_year or year)
    policies = policies_of(scenario, named)
    lives, stages = Lives(scenario), in_stages(progress, 2 * len(policies))

    parts: dict[str, list[pd.DataFrame]] = defaultdict(list)
    summaries, prices, baseline, warnings = [], Repricing(scenario), None, [*crossed_end_warnings(scenario)]
    starts = [scenario.start_year, *(reform.from_year for reform in named)]
    for (name, policy), start in zip(policies.items(), starts, strict=True):
        survey, entrants = _surveyed(policy, year, threads, next(stages))
        tables = survey.tables() | entrants.tables()
        totals = simulate(World(policy, lives), threads=threads, progress=next(stages))
        lived, years = Outcome(measures_by_group(totals), totals.world.params), yearly_tables(totals)
        baseline = baseline or (survey.quintiles, lived)
        tables = prices.tables(tables | {"gains": survey.quintiles.gains(baseline[0])}, COLUMNS)
        tables["costs"] = pd.DataFrame(costs(baseline[1], lived, scenario, start))
        tables["segments"] = years["segments"].merge(years["years"][["year", "price_index"]])
        summaries.append({"policy": name, **_summary(tables, years)})
        warnings += entrants.warnings
        for table, frame in tables.items():
            parts[table].append(frame.assign(policy=name)[list(COLUMNS[table])])
    summary = {
        "name": scenario.name,
        "simulated_people": lives.population.people,
        **area_summary(scenario),
        "year": year,
        "price_year": price_year(scenario),
        "income_line": lives.population.income_line * prices.factor,
        "note": NO_SALES_DATA,
        "policies": summaries,
    }
    tables = {name: pd.concat(frames, ignore_index=True) for name, frames in parts.items()}
    return context.result(
        tables | {"wealth_map": wealth_map(lives.population, prices)},
        COLUMNS | {"wealth_map": WEALTH_MAP_COLUMNS},
        reads=KeysRead(
            (*SIMULATION_KEYS, "output.by", "immediate", *_BEST_ESTIMATE, *_COSTING_KEYS * bool(named)),
            conditions=(*SIMULATION_CONDITIONS, _ONE_OFFER, _NO_RESERVING),
        ),
        summary=summary,
        arguments={
            "reforms": [reform.as_keys() for reform in named],
            "from_year": year,
            "following": following,
        },
        warnings=caveats(world := World(scenario, lives))
        + area_warnings(world)
        + reform_caveats(scenario, named)
        + warnings,
        variants=list(policies.values()),
    )


def _surveyed(
    scenario: Scenario, year: int, threads: int | None, progress: Progress | None
) -> tuple[MarketSurvey, CareHomeEntrants]:
    world = world_until(scenario, year)
    with ThreadPoolExecutor(threads or cpu_count()) as pool:
        survey, entrants = MarketSurvey(world, pool), CareHomeEntrants(world, year)

        def step(model: Engine) -> None:
            if model.year == year:
                survey(model)
                entrants.step(model)
            else:
                model.step()

        simulate(world, threads=threads, progress=progress, step=step)
    return survey, entrants


def _summary(tables: dict[str, pd.DataFrame], years: dict[str, pd.DataFrame]) -> dict[str, Any]:
    funnel = tables["funnel"].query("by == 'all' and method == 'all'")
    curve = tables["demand_curve"].query("market == 'stock' and segment == 'all'")
    best, crowding = (
        curve.loc[curve["profit"].idxmax()],
        tables["crowding_out"].set_index(["market", "segment", "stage"]),
    )
    markets: dict[str, Any] = {}
    for kind in MARKETS:
        markets[kind] = {}
        for segment, rows in funnel[funnel["market"] == kind].groupby("segment"):
            central = rows[rows["demand"] == "central"].set_index("stage")
            buyers = rows[rows["stage"] == "buy"].set_index("demand")["people"]
            markets[kind][segment] = {
                **central["people"].to_dict(),
                "buy_low": buyers["low"],
                "buy_high": buyers["high"],
                "buy_standard_error": central["people_standard_error"]["buy"],
                **central.loc["buy", ["annual_premium", "single_premium", "home_equity"]].to_dict(),
            }
    sold = years["segments"].groupby("year")["sold"].sum().iloc[1:11]
    tax, gains = (tables[name].query(EVERYONE).iloc[0] for name in ("implicit_tax", "gains"))
    annuities = tables.get("immediate_needs")
    return markets | {
        "implicit_tax": tax["implicit_tax"],
        "extra_buyers": gains["extra_buyers"],
        "yearly_cost": tables["costs"]["yearly_cost"][0],
        "immediate_needs": None if annuities is None else annuities.set_index("stage")["people"].to_dict(),
        "later_sales_a_year": sold.mean() if len(sold) else None,
        "best_loading": best["loading"] if best["profit"] > 0 else None,
        "near_best_loadings": curve["loading"][curve["profit"] >= 0.9 * best["profit"]]
        .agg(["min", "max"])
        .tolist(),
        "best_profit": best["profit"],
        "crowded_out": crowding["crowded_out"]["stock", "all", "buy"],
        "crowded_out_if_informed": crowding["crowded_out"]["stock", "all", "would_gain"],
    }
