"""The baseline beside England's published figures."""

from collections.abc import Iterator
from contextlib import suppress

import numpy as np
import pandas as pd

from abm.output.columns import Column
from abm.output.result import Result
from abm.scenario.loading import ScenarioLike
from abm.scenario.schema import Scenario
from abm.scenario.unused_keys import MARKET_ONLY, simulation_reads
from abm.simulation.running import Progress, in_stages, simulate
from abm.simulation.tables import measures_by_group
from abm.studies.shared.caveats import without_default_insurance
from abm.studies.shared.cohort import followed_for_life
from abm.studies.shared.context import StudyContext
from abm.studies.shared.council_checks import CouncilsYear
from abm.studies.shared.difference import Outcome
from abm.studies.shared.funding_checks import FITTED_TOLERANCE, Funding, Row
from abm.studies.shared.sampling import mean
from abm.studies.validate.costings import COSTING_COLUMNS, GAP_COLUMNS, costing_tables
from abm.studies.validate.stays import StayRecorder
from abm.world.lives import Cohort, Lives
from abm.world.world import World
from calibration.economy.cpi import price_ratio
from calibration.evidence import FITTED, NOT_FITTED, USES, ByUse, Check
from calibration.health.presets import health_model
from calibration.health.targets import TOLERANCE
from calibration.health.validation import health_checks
from calibration.infrastructure.errors import InputError
from calibration.population.validation import population_checks
from calibration.sampling_error import standard_error
from products.immediate.market import price_checks

MATCHES, MISSES = "within tolerance", "MISS"
PEOPLE = 400_000  # unless the scenario says
_TIMES_BY_COUNCIL, _MOST_BY_COUNCIL = 25, 11_000_000  # sampling error would hide part of a correlation
_PROJECTION = {2030: (12_376_621, 1_745_230), 2040: (14_113_322, 2_346_338), 2050: (15_140_992, 3_050_597)}
_LIVING_COSTS, _HIGH_COST = 200.0, 100_000.0  # a week and in all, in 2021-22

_FIGURE = "the figure's"
COLUMNS = {
    "use": Column("", ", ".join(f"`{use}`" for use in USES) + "."),
    "figure": Column("", "What is compared."),
    "published": Column(_FIGURE, "The published value."),
    "ours": Column(_FIGURE, "The model's, put in the same year's population, fees and prices."),
    "standard_error": Column(_FIGURE, "Of ours, where it comes from the simulation."),
    "difference": Column("see `relative`", "Ours less the published value."),
    "tolerance": Column("see `relative`", "The largest difference that counts as a match."),
    "relative": Column("", "Whether those two are shares of the published value."),
    "verdict": Column("", f"`{MATCHES}` or `{MISSES}`."),
    "source": Column("", "The publication and its year."),
    "note": Column("", "Why it misses, where that is known."),
    "aim_low": Column(_FIGURE, "Where sources disagree, the least that counts as a match; otherwise blank."),
    "aim_high": Column(_FIGURE, "The most that does."),
}


def validate(
    scenario: ScenarioLike = None, *, threads: int | None = None, progress: Progress | None = None
) -> Result:
    """The table `checks` has a row for each figure. A miss is reported, and is not an error.

    `costings` sets reforms' costs beside published ones, and `costing_gaps` explores the larger differences.
    """
    context = StudyContext("validate", scenario)
    scenario, stages = without_default_insurance(context.scenario), in_stages(progress, 4)
    if scenario.population.council:
        raise InputError(
            "validate compares all of England. For one council, see the report of run --council."
        )
    if "people" not in scenario.population.model_fields_set:
        scenario = scenario.changed({"population.people": PEOPLE})
    if "years" not in scenario.model_fields_set:
        scenario = scenario.changed({"years": max(_PROJECTION) - scenario.start_year + 1})
    context.scenario = scenario
    scenario = scenario.changed({"output.price_year": None})  # each figure has its source's prices
    lives = Lives(scenario)
    world, stays = World(scenario, lives), StayRecorder(scenario.years)
    totals = simulate(world, threads=threads, progress=next(stages), step=stays.step, finished=stays.finished)
    run = Outcome(measures_by_group(totals), world.params)
    funding = Funding(run, scenario.economy.inflation, lives.population.councils)
    by_council = min(_TIMES_BY_COUNCIL * lives.population.people, _MOST_BY_COUNCIL)
    drawn = population_checks(
        scenario.population, scenario.start_year, scenario.seed, inflation=scenario.economy.inflation
    )
    rows: list[Row] = [
        *((FITTED, check, np.nan) for check in drawn),
        *_projected(scenario, funding.run),
        *((use, check, np.nan) for use, check in health_checks(scenario.health).listed()),
        *stays.checks(),
        *_annuity_prices(scenario),
        *funding.rows(),
        *CouncilsYear.of(scenario, by_council, threads, next(stages)).rows(),
        *_high_costs(scenario, funding, min(lives.population.people, 100_000), threads, next(stages)),
    ]
    table = pd.DataFrame(
        [
            (
                use, check.figure, float(check.published), float(check.ours), error, float(check.difference),
                check.tolerance, check.relative, MATCHES if check.within_tolerance else MISSES, check.source,
                check.known_discrepancy * (not check.within_tolerance), *(check.aim or (np.nan, np.nan)),
            )
            for use, check, error in sorted(rows, key=lambda row: USES.index(row[0]))
        ],
        columns=list(COLUMNS),
    )  # fmt: skip
    matches = table["verdict"] == MATCHES
    summary = {
        name: {"figures": (rows := table["use"] == use).sum(), "within_tolerance": (rows & matches).sum()}
        for name, use in zip(ByUse._fields, USES, strict=True)
    }
    costings = costing_tables(scenario, lives.population.people, threads, next(stages))
    details = {
        "simulated_people": lives.population.people,
        "choice_rule": scenario.choice.rule,
        "checks": table,
        **costings,
    }
    return context.result(
        {"checks": table, **costings},
        {"checks": COLUMNS, "costings": COSTING_COLUMNS, "costing_gaps": GAP_COLUMNS},
        reads=simulation_reads("immediate")._replace(ignores=(*MARKET_ONLY, "output")),
        summary=summary | details,
        warnings=lives.population.warnings,
    )


def _projected(scenario: Scenario, run: Outcome) -> Iterator[Row]:
    for year, figures in _PROJECTION.items():
        if 0 <= year - scenario.start_year < scenario.years:
            for name, label, projected in zip(
                ("people", "people_85_plus"), ("65+", "85+"), figures, strict=True
            ):
                ours = run.measures[name][year - scenario.start_year]
                check = Check(
                    f"People aged {label} in {year}",
                    projected,
                    ours.sum(),
                    FITTED_TOLERANCE,
                    "ONS 2022-based projection",
                )
                yield FITTED, check, float(standard_error(ours))


def _annuity_prices(scenario: Scenario) -> Iterator[Row]:
    with suppress(InputError):  # a health model of the user's own may not be able to price them
        for check in price_checks(scenario.immediate, health_model(scenario.health)):
            yield FITTED, check, np.nan


def _high_costs(
    scenario: Scenario, funding: Funding, people: int, threads: int | None, progress: Progress | None
) -> Iterator[Row]:
    """All paid care from 65, whoever pays, at councils' rates with no growth, less living costs in care
    homes."""
    steady = scenario.changed({"economy.fee_growth": 0.0, "economy.earnings_growth": 0.0})
    cohort = followed_for_life(
        steady, Lives(steady, Cohort(scenario.start_year, max(people, 40))), threads, progress
    )
    weeks = cohort["years_in_care_home"] * funding.run.params["weeks"][0]
    cost = cohort["real_cost_at_council_rate"] * funding.fees_then - _LIVING_COSTS * weeks
    for year, published, source in (
        (2021, 1 / 7, "the government, 2021"),
        (2009, 1 / 10, "the Dilnot Commission, 2011"),
    ):
        estimate, error = mean(cohort, cost * price_ratio(2021, year, 0.0) > _HIGH_COST)
        label = f"Share whose care costs pass £100,000 of {year}-{(year + 1) % 100}"
        yield NOT_FITTED, Check(label, published, estimate, TOLERANCE, f"{source}, as quoted"), error
