"""The best mix of annuity and care cover for one homeowner."""

from collections.abc import Callable, Mapping, Sequence
from typing import Any

import pandas as pd

from abm.output.result import Result
from abm.present.formats import percent
from abm.scenario.loading import ScenarioLike
from abm.scenario.schema import Scenario
from abm.scenario.unused_keys import KeysRead
from abm.studies.optimise.basis import ENGLAND_KEYS, life_cycle_problem
from abm.studies.optimise.grid import checked_grid, grid_columns, grid_scenarios
from abm.studies.optimise.tables import (
    BASIS_MONEY,
    CURRENCIES,
    basis_figures,
    life_cycle_columns,
    option_rows,
    paths_table,
)
from abm.studies.shared.context import StudyContext
from abm.studies.shared.prices import PRICE_KEY, Repricing, unpriced
from calibration.infrastructure.settings import native
from products.planning.life_cycle.search import Optimum, best_purchases
from products.planning.life_cycle.settings import is_one
from products.planning.life_cycle.solver import Solver

_LARGEST_GRID_ERROR = 0.01
_DOLLARS = unpriced("the paper's basis is in US dollars. Add --preset england")


def optimise(
    scenario: ScenarioLike = None,
    *,
    grid: Mapping[str, Sequence[Any]] | None = None,
    progress: Callable[[float], None] | None = None,
) -> Result:
    """Solve the life-cycle problem in `scenario.optimise`.

    `options` has the best purchase with both products, either one or neither, and `paths` the consumption
    and wealth that follow. `grid` maps `[optimise]` keys to values, and adds a table of that name with the
    options of every combination.
    """
    context = StudyContext("optimise", scenario)
    scenario = context.scenario
    varied = checked_grid(native(grid) or context.earlier.get("grid", {}))
    households = grid_scenarios(scenario, varied)
    problem = life_cycle_problem(scenario)
    optima = best_purchases(problem)
    currency, error = CURRENCIES[scenario.optimise.preset], _grid_error(optima)

    england, columns = scenario.optimise.preset == "england", life_cycle_columns(currency)
    prices, basis = Repricing(scenario), basis_figures(problem)
    tables = {"options": pd.DataFrame(option_rows(optima)), "paths": paths_table(optima, scenario.seed)}
    tables = prices.tables(tables, columns)
    options = tables["options"].to_dict("records")
    summary = {
        **{name: figure for name, figure in options[0].items() if name != "offered"},
        "preset": scenario.optimise.preset,
        "currency": currency,
        "liquid": scenario.optimise.liquid,
        "house": scenario.optimise.house,
        "grid_error": error,
        "options": options,
        "basis": prices.figures(basis, BASIS_MONEY) if england else basis,
    }
    if households:
        solved = _grid_table(households, list(varied), progress)
        tables["grid"] = summary["grid"] = prices.table(solved, columns["options"])
        columns["grid"] = {**grid_columns(varied), **columns["options"]}
    return context.result(
        tables,
        columns,
        reads=KeysRead(
            ("seed", "optimise", PRICE_KEY, *ENGLAND_KEYS * england), conditions=(_DOLLARS,) * (not england)
        ),
        summary=summary,
        arguments={"grid": varied},
        warnings=_warnings(scenario, households, error),
    )


def _grid_table(
    households: list[Scenario], names: list[str], progress: Callable[[float], None] | None
) -> pd.DataFrame:
    rows = []
    for done, household in enumerate(households, 1):
        keys = {name: getattr(household.optimise, name) for name in names}
        rows += [keys | row for row in option_rows(best_purchases(life_cycle_problem(household)))]
        if progress:
            progress(done / len(households))
    return pd.DataFrame(rows)


def _grid_error(optima: Mapping[str, Optimum]) -> float:
    """The largest relative change in an option's value when the grid of savings is made twice as fine."""
    problem = optima["both"].plan.solver.problem
    finer = Solver(problem, 2 * problem.settings.wealth_points)
    return max(abs(finer.solve(best.plan.purchase).value() / best.value - 1) for best in optima.values())


def _warnings(scenario: Scenario, households: list[Scenario], grid_error: float) -> list[str]:
    warnings = []
    if grid_error > _LARGEST_GRID_ERROR:
        warnings.append(
            f"Values move by {percent(grid_error)} on a finer grid of savings. Raise optimise.wealth_points."
        )
    preferences = [each.optimise for each in (scenario, *households)]
    if any(is_one(keys.risk_aversion) and keys.bequest != 1 for keys in preferences):
        warnings.append(
            "At a risk aversion of 1 the recursion has a limit only if the bequest is 1. "
            "This run weights the log of the estate by the bequest, as expected log utility does."
        )
    return warnings
