"""Many reforms or assumptions at once: a grid, a sensitivity analysis, or the value that a budget buys."""

from collections.abc import Callable, Iterable, Mapping, Sequence
from functools import partial
from pathlib import Path
from typing import Any

from abm.cluster.tasks import check_placement
from abm.output.result import Result
from abm.scenario.loading import ScenarioLike, with_absolute_files
from abm.scenario.origin import installed_versions
from abm.scenario.reforms import NamedReform, ReformSpec, check_from_year, named_reforms
from abm.scenario.schema import Scenario
from abm.scenario.unused_keys import among
from abm.simulation.running import Progress
from abm.studies.shared.caveats import without_default_insurance
from abm.studies.shared.context import StudyContext
from abm.studies.shared.publish import publish
from abm.studies.shared.uncertain import uncertain_ranges
from abm.studies.sweep import plans
from abm.studies.sweep.points import Point, Runner, Task, point_files
from abm.studies.sweep.store import PointStore
from abm.studies.sweep.surface import Bounds
from abm.studies.sweep.tables import sweep_result
from abm.studies.sweep.values import full_key
from abm.world.world import require_simulated_product
from calibration.infrastructure.errors import InputError
from calibration.infrastructure.inputs import read_input, supplied_inputs
from calibration.infrastructure.paths import full_path
from calibration.infrastructure.settings import native

_ON_SALE = ("product", "insurer", "choice.covers")  # a grid of these needs people who buy cover
_FIXED = ("years", "start_year", "output.price_year")


def sweep(
    scenario: ScenarioLike = None,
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
    names: str | Iterable[str] = (),
    workers: int | None = None,
    scheduler: str | None = None,
    out: str | Path | None = None,
    overwrite: bool = False,
    resume: bool = False,
    progress: Progress | None = None,
) -> Result:
    """Cost a grid of values (`vary`), a reform over uncertain assumptions (`sensitivity`: True, or each key's
    range), or find the value of one key (`solve`: its range) whose yearly cost is `budget`.

    A grid of the product or its price also gives buyers and profit by segment, in the `sales` table.
    With `out`, each point is kept as it finishes, and `resume` goes on from those.
    """
    context = StudyContext("sweep", scenario)
    if context.scenario.choice.rule is None and any(among(full_key(name), _ON_SALE) for name in vary or ()):
        context.scenario = context.scenario.changed({"choice.rule": "utility"})
    scenario = context.scenario = without_default_insurance(context.scenario)
    check_placement(workers, scheduler)
    vary, sensitivity, samples, solve, budget = native([vary, sensitivity, samples, solve, budget])
    if (earlier := context.earlier) and not (vary or sensitivity or solve):
        vary, sensitivity, solve = earlier["vary"], earlier["sensitivity"], earlier["solve"]
        samples = earlier["samples"] if samples is None else samples
        budget = earlier["budget"] if budget is None else budget
        if reform is None and not changes:
            reform = earlier["reform"]
    if [bool(vary), bool(sensitivity), bool(solve)].count(True) != 1:
        raise InputError("A sweep takes exactly one of --vary, --sensitivity and --solve.")
    if (budget is None) == bool(solve) or (samples is not None and not sensitivity):
        raise InputError("--solve and --budget go together, and --samples goes with --sensitivity.")
    base = _base_reform(scenario, reform, changes, from_year, as_announced, names)
    kind, first_points, plan = _plan(scenario, base, vary, sensitivity, samples, solve=solve, budget=budget)
    _check_points(scenario, base, first_points, all_must_run=kind != "grid")
    context.also_reads([base.file, *point_files(first_points)])
    arguments = {
        "kind": kind,
        "reform": base.as_keys(),
        "vary": vary and {name: _as_run(name, values) for name, values in vary.items()},
        "sensitivity": sensitivity,
        "samples": samples,
        "solve": solve,
        "budget": budget,
    }
    store = _store(out, context, arguments, overwrite, resume)
    runner = Runner(scenario, base, store, workers, scheduler, progress)

    def study(_: Path | None) -> Result:
        # Points are kept under these files' hashes, so an edit during the sweep must not reach them.
        with supplied_inputs({path: read_input(path) for path in context.inputs}):
            return sweep_result(context, plan(runner), runner, arguments)

    if out is None or store is None:
        return study(None)
    result = publish(study, out, overwrite or (resume and store.started))
    if not result.summary["failed"]:
        store.clear()
    return result


def _as_run(name: str, values: Sequence[Any]) -> list[Any]:
    return [with_absolute_files({name: value})[name] for value in values]


def _base_reform(
    scenario: Scenario,
    reform: ReformSpec | None,
    changes: Mapping[str, Any] | None,
    from_year: int | None,
    as_announced: bool,
    names: str | Iterable[str],
) -> NamedReform:
    if isinstance(reform, Mapping) and reform.get("name") == "":  # a stored sweep that had no reform
        from_year, as_announced = from_year or reform["from_year"], as_announced or "amounts" in reform
        reform = None
    if named := named_reforms(scenario, [reform] if reform else [], changes, from_year, as_announced, names):
        return named[0]
    year = scenario.start_year if from_year is None else native(from_year)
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
    ranges = solve or (
        sensitivity if isinstance(sensitivity, Mapping) else uncertain_ranges(base.applied_to(scenario))
    )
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
        raise InputError(
            f"A sweep compares the same years in the same prices, so it cannot vary '{fixed[0]}'."
        )
    errors = []
    for point in points:
        try:
            _, changed = Task(scenario, base, point).scenarios()
        except InputError as error:
            errors.append(error)
            continue
        require_simulated_product(changed)  # as its world would, but before any point has been run
        if not (all_must_run or any(among(name, ["product"]) for name in point)):
            return
    if errors and (all_must_run or len(errors) == len(points)):
        raise errors[0]


def _store(
    out: str | Path | None, context: StudyContext, arguments: dict[str, Any], overwrite: bool, resume: bool
) -> PointStore | None:
    if out is None:
        if resume:
            raise InputError("Resuming needs the folder of the sweep.")
        return None
    identity = {"scenario": context.scenario.model_dump(mode="json"), **arguments, **context.inputs}
    store = PointStore(full_path(out), {**identity, **installed_versions()})
    if store.started and resume:
        store.check_same()
    elif store.started and not overwrite:
        raise InputError(
            f"A sweep into {store.out} is unfinished. Add --resume, or --overwrite to start again."
        )
    else:
        store.clear()
    return store
