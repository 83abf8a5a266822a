"""Fitting the model's parameters to official tables, or a health model to a user's data."""

import json
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import Any, Literal

import pandas as pd

from abm.output.columns import Column
from abm.output.result import Result
from abm.output.single_file import check_writable, write_file
from abm.scenario.loading import ScenarioLike
from abm.scenario.schema import Scenario
from abm.scenario.unused_keys import KeysRead
from abm.studies.calibrate.councils import fit_effects
from abm.studies.calibrate.shares import fit_shares
from abm.studies.shared.context import StudyContext
from calibration.health.england_fit import fit_england_health
from calibration.health.mortality_fit import fit_mortality
from calibration.health.parameters import HealthParameters, england_parameters
from calibration.health.plausibility import parameter_doubts
from calibration.health.user_data.counts import MOST_DEGREE, Criterion, fit_counts
from calibration.health.user_data.fitted import OwnFit
from calibration.health.user_data.life_table import read_life_table
from calibration.health.user_data.panel import fit_panel
from calibration.health.user_data.prevalence import fit_prevalence
from calibration.infrastructure.errors import InputError
from calibration.infrastructure.inputs import read_input
from calibration.infrastructure.paths import full_path
from calibration.infrastructure.settings import Section, key
from calibration.population.fit import fit_population
from calibration.population.parameters import Councils

PARAMETERS_VERSION = 2
_OWN_DATA_KEYS = (
    "health.life_table", "health.life_table_period", "health.no_care_states", "health.at_home_states",
    "health.care_home_states", "health.missing_states",
)  # fmt: skip
_FIGURE = "the figure's"
COLUMNS = {
    "fit": {
        "figure": Column("", "What was fitted to."),
        "target": Column(_FIGURE, "Published or observed."),
        "fitted": Column(_FIGURE, "What the parameters give."),
    },
    "coefficients": {
        "sex": Column("", "male, female or both."),
        "from": Column("", "The state left."),
        "to": Column("", "The state entered."),
        "power": Column("", "Of (age - 75)/10."),
        "coefficient": Column("", "In the log of the yearly intensity."),
        "standard_error": Column("", "Blank for a fit to prevalence."),
    },
}


class _Method(Section):
    select: Criterion = key("aicc", "", "How a fit to counts chooses each degree.")
    degree: int | None = key(None, "", "The degree of every curve in age.", ge=0, le=MOST_DEGREE)
    deaths: Literal["exact", "interval"] = key("exact", "", "Whether a panel's deaths are at their own ages.")


def calibrate(
    folder: str | Path | None = None,
    *,
    counts: str | Path | None = None,
    panel: str | Path | None = None,
    prevalence: str | Path | None = None,
    scenario: ScenarioLike = None,
    select: str = "aicc",
    degree: int | None = None,
    deaths: str = "exact",
    out: str | Path | None = None,
    overwrite: bool = False,
) -> Result:
    """Fit every parameter to a `folder` of official tables, or a health model to one of the three kinds of
    file. `scenario` may name a life table and the care that states call for. `out` is the file to write."""
    context = StudyContext("calibrate", scenario)
    scenario, method = context.scenario, _Method.parse({"select": select, "degree": degree, "deaths": deaths})
    sources = {"folder": folder, "counts": counts, "panel": panel, "prevalence": prevalence}
    given = {kind: str(full_path(path)) for kind, path in sources.items() if path is not None}
    if len(given) != 1:
        raise InputError("Give one source: a folder of official tables, --counts, --panel or --prevalence.")
    ((kind, path),) = given.items()
    context.also_reads(sorted(Path(path).glob("*.csv")) if kind == "folder" else [path])
    target = full_path(out) if out else None
    if target:
        if str(target) in context.inputs:
            raise InputError(f"{target} is an input of this fit. Choose another file to write.")
        check_writable(target, overwrite)
    if kind == "folder":
        entries, tables, keys = _official(path)
        doubts = parameter_doubts(path, HealthParameters.parse(entries["health"]))
    else:
        own, doubts = _own(kind, path, scenario, method)
        entries, tables = (
            {"health": own.parameters.model_dump(mode="json")},
            {"fit": own.fit, "coefficients": own.coefficients},
        )
        keys = {}
    parameters = {"format_version": PARAMETERS_VERSION, **entries}
    if target:
        write_file(target, _written(parameters), is_ours=_is_a_parameter_file)
        keys |= {"health.file": str(target)} | (
            {"population.parameters": str(target)} if kind == "folder" else {}
        )
    summary = {"source": kind, "file": target, "keys": keys, **tables, "parameters": parameters}
    used = {"counts": ("select", "degree"), "panel": ("degree", "deaths")}.get(kind, ())
    unused = [name for name, value in method if name not in used and value != getattr(_Method(), name)]
    return context.result(
        tables,
        COLUMNS,
        reads=KeysRead(() if kind == "folder" else _OWN_DATA_KEYS),
        summary=summary,
        arguments=given | method.model_dump(),
        warnings=[f"{path}: {doubt}" for doubt in doubts]
        + [f"--{name} has no effect on a fit to this kind of source." for name in unused],
    )


def _written(parameters: object) -> bytes:
    return (json.dumps(parameters, indent=2) + "\n").encode()


def _is_a_parameter_file(path: Path) -> bool:
    try:
        parameters = json.loads(content := read_input(path))
        return {"format_version", "health"} <= set(parameters) and content == _written(parameters)
    except (ValueError, TypeError, RecursionError):
        return False


def _official(folder: str) -> tuple[dict[str, Any], dict[str, pd.DataFrame], dict[str, Any]]:
    if not Path(folder).is_dir():
        raise InputError(f"{folder} is not a folder. For one file, use --counts, --panel or --prevalence.")
    health, population = fit_england_health(folder), fit_population(folder)
    keys = {"health.poorest_mortality_ratio": health.poorest_mortality_ratio}

    def entries(councils: Councils) -> dict[str, Any]:
        people = population.parameters.model_copy(update={"councils": councils})
        return {
            "health": health.parameters.model_dump(mode="json"),
            "population": people.model_dump(mode="json"),
        }

    with TemporaryDirectory() as scratch:

        def england(councils: Councils) -> Scenario:
            (file := Path(scratch, "parameters.json")).write_bytes(_written(entries(councils)))
            return Scenario().changed(keys | {"health.file": file, "population.parameters": file})

        councils, by_council = fit_effects(population.parameters.councils, england)
        shares, simulated = fit_shares(england(councils))
    checks = (*health.checks.fitted, *population.checks, *by_council, *simulated)
    rows = [(check.figure, check.published, check.ours) for check in checks]
    fit = pd.DataFrame(rows, columns=list(COLUMNS["fit"])).astype({"target": float, "fitted": float})
    return entries(councils), {"fit": fit}, keys | shares


def _own(kind: str, path: str, scenario: Scenario, method: _Method) -> tuple[OwnFit, list[str]]:
    """The fit, and what is unlikely about it. A life table has its own doubts."""
    health, period = scenario.health, scenario.health.life_table_period
    table = (
        read_life_table(health.life_table, None if period is None else str(period))
        if health.life_table
        else None
    )
    if kind == "prevalence":
        if table is None:
            raise InputError("A fit to prevalence needs --life-table.")
        return fit_prevalence(path, table), []
    if kind == "counts":
        own = fit_counts(path, health, method.select, method.degree)
    else:
        own = fit_panel(path, health, 1 if method.degree is None else method.degree, method.deaths == "exact")
    improvement, doubts = england_parameters().improvement, parameter_doubts(path, own.parameters)
    if table is None or improvement is None:
        return own, doubts
    trends = {
        "mortality": fit_mortality(table.rows, table.year or improvement.year),
        "improvement": improvement,
    }
    return own._replace(parameters=own.parameters.model_copy(update=trends)), doubts
