"""An experience investigation of an insurer's own policies."""

from datetime import date, timedelta
from functools import partial
from pathlib import Path

import pandas as pd

from abm.output.result import Result
from abm.scenario.loading import ScenarioLike, as_scenario
from abm.scenario.schema import Scenario
from abm.scenario.unused_keys import KeysRead
from abm.studies.experience.doubts import doubts
from abm.studies.experience.tables import COLUMNS, KEYS, cell_table, ratio_table, scale_table
from abm.studies.shared.context import StudyContext
from calibration.day_count import time_of
from calibration.health.model import LAST_AGE
from calibration.health.presets import health_model
from calibration.infrastructure.errors import InputError
from calibration.infrastructure.files.dates import parse_date
from calibration.infrastructure.files.tables import RowCheck, check_rows
from calibration.infrastructure.paths import full_path
from products.experience.estimates import fitted_scales
from products.experience.histories import EVENT_DATES, histories, read_dated
from products.experience.risks import Investigation, Scales

_DAYS = date(1960, 1, 1), date(2059, 12, 31)
_FILE_KEYS = "portfolio.policies", "portfolio.ignored_columns"
_READS = KeysRead(("health", "immediate", "product.last_premium_age", *_FILE_KEYS, *KEYS.values()))
_FIGURES = 4  # of a scale that is given to paste


def experience(
    policies: str | Path | None = None,
    scenario: ScenarioLike = None,
    *,
    start: date | str | None = None,
    end: date | str | None = None,
) -> Result:
    """Actual against expected claims, deaths and lapses, from the day `start` to the day `end`.

    `policies` is a dated policy file, by default the scenario's `portfolio.policies`. The table `ratios` has
    the results by sex, age and duration. The summary's `basis` has the scenario keys that fit the book.
    """
    changes = {"portfolio.policies": str(full_path(policies))} if policies else {}
    context = StudyContext("experience", as_scenario(scenario).changed(changes))
    scenario, earlier = context.scenario, context.earlier
    if not (path := scenario.portfolio.policies):
        raise InputError("Give a file of policies, with --policies FILE.")
    health = health_model(scenario.health)
    file = read_dated(path, health, scenario.product, scenario.portfolio.ignored_columns)
    first, last = _day(start or earlier.get("start"), "--from"), _day(end or earlier.get("end"), "--to")
    arguments = {"start": first and str(first), "end": last and str(last)}
    first, last, warnings = _period(file.rows, first, last)
    lives, until = histories(file.rows), float(time_of(last + timedelta(1)))
    too_old = lives[["died", "lapsed"]].min(axis=1).clip(upper=until) - lives["born"] >= LAST_AGE
    cause = f"makes the policyholder {LAST_AGE} or older while in force. Is a death missing?"
    check_rows(path, file.rows, [RowCheck("date_of_birth", cause, lambda _: too_old)])

    study = Investigation(lives, float(time_of(first)), until, health, scenario.product, scenario.immediate)
    basis = Scales(**{name: scenario.get(key) for name, key in KEYS.items()})
    cells = cell_table(study, basis)
    if not cells["exposure"].any():
        raise InputError(f"No policy in {path} was in force from {first} to {last}.")
    fitted = fitted_scales(study, basis, partial(_can_be_set, scenario))
    usable = {name: fitted[name].value for name in KEYS if name in fitted and fitted[name].usable}
    tables = {"scales": scale_table(fitted, basis), "ratios": ratio_table(cells), "cells": cells}
    warnings += doubts(study, cells, basis._replace(**usable))
    warnings += [f"These columns were not read: {', '.join(file.unread)}."] * bool(file.unread)
    whole = tables["ratios"].query("by == 'all'").drop(columns=["by", "band"]).set_index("event")
    summary = {
        "policies": len(lives),
        "start": str(first),
        "end": str(last),
        "lapses_on_anniversaries": study.lapses_on_anniversaries,
        "events": whole.to_dict("index"),
        "basis": {KEYS[name]: float(f"{value:.{_FIGURES}g}") for name, value in usable.items()},
        **{name: tables[name].to_dict("records") for name in ("scales", "ratios")},
    }
    return context.result(
        tables, COLUMNS, reads=_READS, summary=summary, arguments=arguments, warnings=warnings
    )


def _day(given: date | str | None, flag: str) -> date | None:
    day = None if given is None else parse_date(str(given), *_DAYS)
    if isinstance(day, str):
        raise InputError(f"{flag}: {day} (got '{given}').")
    return day


def _period(rows: pd.DataFrame, first: date | None, last: date | None) -> tuple[date, date, list[str]]:
    """The first and last days, and what must be said of them."""
    warnings, latest = [], rows[["issue_date", *EVENT_DATES]].max().max().date()
    if last is None:
        last = latest
        warnings.append(f"The study ends on {last}, the last date in the file. Set the true end with --to.")
    first = first or rows["issue_date"].min().date()
    if first > last:
        raise InputError(f"The study would start on {first}, which is after its end on {last}.")
    return first, last, warnings


def _can_be_set(scenario: Scenario, name: str, value: float) -> bool:
    try:
        scenario.changed({KEYS[name]: value})
    except InputError:
        return False
    return True
