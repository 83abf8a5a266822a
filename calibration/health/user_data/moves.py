"""What the files of moves between states have in common."""

from collections.abc import Iterator

import pandas as pd

from calibration.health.model import SEXES
from calibration.health.settings import HealthSettings
from calibration.health.user_data.states import States, named_states, without_unknown_states
from calibration.infrastructure.errors import InputError
from calibration.infrastructure.files.readings import Tally
from calibration.infrastructure.files.tables import InputColumn, RowCheck, check_rows

SEX = InputColumn("sex", "sex", aliases=("gender",), required=False)
FROM = InputColumn("from", "text", aliases=("from_state", "source", "origin"))
TO = InputColumn("to", "text", aliases=("to_state", "target", "destination"))
AGE_COLUMNS = tuple(
    InputColumn(name, required=False, minimum=0, maximum=130, unit="years")
    for name in ("age", "age_from", "age_to")
)


def is_blank(name: str) -> RowCheck:
    return RowCheck(name, "is blank", lambda rows: rows[name].isna())


def with_states(
    path: str, rows: pd.DataFrame, settings: HealthSettings, tally: Tally
) -> tuple[pd.DataFrame, States]:
    """The rows with `from` and `to` as numbers."""
    rows = without_unknown_states(path, rows, ("from", "to"), settings, tally)
    states = named_states(path, [*rows["from"].unique(), *rows["to"].unique()], settings, tally)
    return rows.assign(**{name: states.codes(rows[name]) for name in ("from", "to")}), states


def with_age_bands(path: str, rows: pd.DataFrame) -> pd.DataFrame:
    """The rows with `age_from` and `age_to`, the first and last age last birthday, from those or `age`."""
    if "age" in rows:
        rows = rows.assign(age_from=rows["age"], age_to=rows["age"])
    elif "age_from" not in rows or "age_to" not in rows:
        raise InputError(f"{path} needs a column 'age', or 'age_from' and 'age_to'.")
    blank = [is_blank("age_from"), is_blank("age_to")]
    check_rows(
        path,
        rows,
        [*blank, RowCheck("age_to", "is below age_from", lambda table: table["age_to"] < table["age_from"])],
    )
    return rows


def by_sex(path: str, rows: pd.DataFrame) -> Iterator[tuple[str, pd.DataFrame]]:
    """Each sex's rows. With one sex or none in the file, there is one set, for "both"."""
    if "sex" in rows:
        check_rows(path, rows, [is_blank("sex")])
    if "sex" not in rows or rows["sex"].nunique() == 1:
        yield "both", rows
    else:
        yield from ((sex, rows[rows["sex"] == sex]) for sex in SEXES)
