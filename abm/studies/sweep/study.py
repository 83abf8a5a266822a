"""Many reforms or assumptions at once: a grid, a sensitivity analysis, or the value that a budget buys."""

from collections.abc import Callable, Mapping, Sequence
from functools import partial
from importlib.metadata import version
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd

from abm.cluster.tasks import check_placement
from abm.engine.lives import Lives
from abm.engine.simulate import Progress
from abm.engine.world import World
from abm.output.columns import REAL, Column
from abm.output.publish import publish
from abm.output.result import Result
from abm.policy.reforms import NamedReform, ReformSpec, check_from_year, named_reforms
from abm.scenario.loading import with_absolute_files
from abm.scenario.schema import Scenario
from abm.studies.caveats import caveats, reform_caveats, require_simulated_product
from abm.studies.compare.difference import COST_COLUMNS, DIFFERENCE_COLUMNS, without_default_insurance
from abm.studies.sweep import plans
from abm.studies.sweep.points import Point, Runner, Task, point_files
from abm.studies.sweep.store import PointStore
from abm.studies.sweep.surface import Bounds
from abm.studies.sweep.values import full_key
from calibration.errors import InputError

_POINT = {"point": Column("", "Numbers the points from 1.")}
_HEADLINES = {
    **{
        name: COST_COLUMNS[name] for name in COST_COLUMNS if name.startswith(("yearly_cost", "present_value"))
    },
    "council_cost": Column(REAL, "The councils' part of `yearly_cost`."),
}
_FIXED = ("years", "start_year")
_INSURANCE = ("insurer.", "product.", "choice.", "policy.insurance_disregard", "policy.premium_tax_relief")


def sweep(
    scenario: Scenario | None = None,
    vary: Mapping[str, Sequence[Any]] | None = None,
    *,
    sensitivity: Bounds | bool = False,
    samples: int | None = None,
    solve: Bounds | None = None,
    budget: float | None = None,
    reform: ReformSpec | None = None,
    changes: Mapping[str, Any] | None = None,
    from_year: int | None = None,
    as_announced: bool = False,
    workers: int | None = None,
    scheduler: str | None = None,
    out: str | Path | None = None,
    overwrite: bool = False,
    resume: bool = False,
    progress: Progress | None = None,
) -> Result:
    """Cost a grid of values (`vary`), a reform over uncertain assumptions (`sensitivity`: True, or each key's
    range), or find the value of one key (`solve`: its range) whose yearly cost is `budget`.

    With `out`, each point is kept as it finishes, and `resume` goes on from those.
    """
    scenario = without_default_insurance(scenario or Scenario())
    require_simulated_product(scenario)
    check_placement(workers, scheduler)
    if [bool(vary), bool(sensitivity), bool(solve)].count(True) != 1:
        raise InputError("A sweep takes exactly one of --vary, --sensitivity and --solve.")
    if (budget is None) == bool(solve) or (samples is not None and not sensitivity):
        raise InputError("--solve and --budget go together, and --samples goes with --sensitivity.")
    base = _base_reform(scenario, reform, changes, from_year, as_announced)
    kind, first_points, plan = _plan(scenario, base, vary, sensitivity, samples, solve, budget)
    _check_points(scenario, base, first_points, all_must_run=kind != "grid")
    arguments: dict[str, Any] = {
        "kind": kind,
        "reform": base.as_keys(),
        "vary": vary,
        "sensitivity": sensitivity,
    }
    arguments |= {"samples": samples, "solve": solve, "budget": budget}
    store = _store(out, scenario, arguments, overwrite, resume)
    runner = Runner(scenario, base, store, workers, scheduler, progress)

    def study(_: Path | None) -> Result:
        return _result(plan(runner), runner, arguments)

    if out is None or store is None:
        return study(None)
    result = publish(study, out, overwrite or (resume and store.started))
    if not result.summary["failed"]:
        store.clear()
    return result


def _base_reform(
    scenario: Scenario,
    reform: ReformSpec | None,
    changes: Mapping[str, Any] | None,
    from_year: int | None,
    as_announced: bool,
) -> NamedReform:
    if named := named_reforms(scenario, [reform] if reform else [], changes, from_year, as_announced):
        return named[0]
    year = scenario.start_year if from_year is None else from_year
    check_from_year(scenario, year)
    return NamedReform("", year, {"amounts": "as_announced"} if as_announced else {})


def _plan(
    scenario: Scenario,
    base: NamedReform,
    vary: Mapping[str, Sequence[Any]] | None,
    sensitivity: Bounds | bool,
    samples: int | None,
    solve: Bounds | None,
    budget: float | None,
) -> tuple[str, list[Point], Callable[[Runner], plans.Findings]]:
    if vary:
        points = plans.grid_points({full_key(name): list(values) for name, values in vary.items()})
        points = [with_absolute_files(point) for point in points]
        return "grid", points, lambda _: plans.Findings(points)
    ranges = solve or (sensitivity if isinstance(sensitivity, Mapping) else plans.UNCERTAIN)
    bounds = {full_key(name): (low, high) for name, (low, high) in ranges.items()}
    for name, (low, high) in bounds.items():
        if not low < high:
            raise InputError(f"{name}: a range must run from low to high (got {low:g} to {high:g}).")
    if budget is not None:
        if len(bounds) > 1:
            raise InputError("A budget can be solved for only one key.")
        ((name, (low, high)),) = bounds.items()
        return "solve", [{name: low}, {name: high}], partial(plans.solution, name, low, high, budget)
    if not base.name:
        raise InputError("A sensitivity analysis is of a reform's cost: add --reform or --change.")
    points = plans.sensitivity_points(bounds, samples, scenario.seed)
    return "sensitivity", points, partial(plans.sensitivity, points, bounds)


def _check_points(scenario: Scenario, base: NamedReform, points: list[Point], all_must_run: bool) -> None:
    """A grid may have some impossible corners, which are reported with its results."""
    if fixed := [name for name in _FIXED if name in points[-1]]:
        raise InputError(f"A sweep compares the same years, so it cannot vary '{fixed[0]}'.")
    errors = []
    for point in points:
        try:
            Task(scenario, base, point).scenarios()
        except InputError as error:
            errors.append(error)
        else:
            if not all_must_run:
                return
    if errors:
        raise errors[0]


def _store(
    out: str | Path | None, scenario: Scenario, arguments: dict[str, Any], overwrite: bool, resume: bool
) -> PointStore | None:
    if out is None:
        if resume:
            raise InputError("Resuming needs the folder of the sweep.")
        return None
    identity = {"scenario": scenario.model_dump(mode="json"), "input files": scenario.inputs_digest()}
    store = PointStore(Path(out).expanduser().resolve(), identity | arguments | {"ltcsim": version("ltcsim")})
    if store.started and resume:
        store.check_same()
    elif store.started and not overwrite:
        raise InputError(
            f"A sweep into {store.out} is unfinished. Add --resume, or --overwrite to start again."
        )
    else:
        store.clear()
    return store


def _result(found: plans.Findings, runner: Runner, arguments: dict[str, Any]) -> Result:
    scenario, tables = runner.scenario, runner(found.points)
    if all(isinstance(table, str) for table in tables):
        raise InputError(f"Every point failed. The first: {tables[0]}")
    keys = list(dict.fromkeys(name for point in found.points for name in point))
    points = pd.DataFrame(
        {
            "point": np.arange(len(tables)) + 1,
            **{name: _values(name, found.points, scenario) for name in keys},
        }
    )
    ran = {number: table for number, table in enumerate(tables, 1) if not isinstance(table, str)}
    rows = pd.concat(ran, names=["point", None]).reset_index("point")
    tidy = points.merge(rows[["point", *DIFFERENCE_COLUMNS]], on="point")
    points = points.merge(rows[["point", *_HEADLINES]].drop_duplicates("point"), on="point", how="left")
    points["error"] = [table if isinstance(table, str) else "" for table in tables]

    varied = _POINT | {name: Column("the key's", f"The value of `{name}`.") for name in keys}
    columns = {
        "sweep": varied | DIFFERENCE_COLUMNS,
        "points": varied | _HEADLINES | {"error": Column("", "Why the point failed; empty if it ran.")},
        "sensitivity": plans.SENSITIVITY_COLUMNS,
    }
    failures = [
        f"Point {number} ({', '.join(f'{name}={value}' for name, value in point.items())}) failed: {table}"
        for number, (point, table) in enumerate(zip(found.points, tables, strict=True), 1)
        if isinstance(table, str)
    ]
    idle = [name for name in keys if name.startswith(_INSURANCE) and scenario.choice.rule == "none"]
    idle = [] if "choice.rule" in keys else idle
    summary = {
        "name": scenario.name,
        "kind": arguments["kind"],
        "reform": runner.reform.name,
        "from_year": runner.reform.from_year,
        "years": min(
            scenario.compare.headline_years, scenario.start_year + scenario.years - runner.reform.from_year
        ),
        "price_year": scenario.start_year,
        "choice_rule": scenario.choice.rule,
        "keys": keys,
        "failed": len(failures),
        "resumed": runner.resumed,
        **found.summary,
        "points": points.to_dict("records"),
    }
    warnings = [*failures, *found.warnings, *caveats(World(scenario, Lives(scenario)))]
    warnings += reform_caveats(scenario, [runner.reform])
    warnings += [
        f"{name} touches only insurance, which is off. Add --set choice.rule=utility." for name in idle
    ]
    return Result(
        "sweep", scenario, {"sweep": tidy, "points": points, **found.tables}, columns, summary=summary,
        arguments=arguments, warnings=warnings,
        input_files=[*point_files(found.points), *filter(None, [runner.reform.file])],
    )  # fmt: skip


def _values(name: str, points: list[Point], scenario: Scenario) -> list[Any]:
    """A key's value at each point, as text unless they are all of one plain kind."""
    values = [point[name] if name in point else scenario.get(name) for point in points]
    kinds = {float if type(value) is int else type(value) for value in values}
    return values if kinds in ({float}, {bool}, {np.float64}) else [str(value) for value in values]
