"""The rows of a population file, under our names for its columns."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from difflib import get_close_matches

import pandas as pd

from calibration.infrastructure.errors import InputError
from calibration.infrastructure.files.columns import InputColumn, simplified
from calibration.infrastructure.files.readings import Tally
from calibration.infrastructure.files.tables import RowCheck, column_names, read_tallied
from calibration.population.settings import PopulationSettings
from calibration.population.user_data.elsa import elsa_layout
from calibration.population.user_data.layouts import NEEDED, Layout

_MOST_NAMED = 12


@dataclass
class Survey:
    """A file on its way to being households. Each step says in `notes` what it did."""

    file: str
    layout: Layout
    people: pd.DataFrame  # indexed by row in the file
    notes: list[str] = field(default_factory=list)
    warnings: list[str] = field(default_factory=list)
    # Each file's tally, and its rows by those of `people`.
    tallies: list[tuple[Tally, pd.Series]] = field(default_factory=list)

    def leave_out(self, rows: pd.Index, reason: str) -> None:
        """Count these rows of `people` as left out, in each file that they come from."""
        for tally, own in self.tallies:
            tally.leave_out(own[own.index.isin(rows)], reason)

    def heading(self, name: str) -> str:
        return self.layout.headings.get(name, name)


def counted(number: int, one: str, many: str = "") -> str:
    """As in "1 row" and "1,200 rows"."""
    return f"{number:,} {one if number == 1 else many or one + 's'}"


def read_survey(file: str, settings: PopulationSettings) -> Survey:
    """The columns that the model uses, as the file has them."""
    files = [file, *([settings.financial_file] if settings.financial_file else [])]
    names = [column_names(path) for path in files]
    layout = _layout(files, [name for headings in names for name in headings], settings)
    columns = layout.columns()
    if {"state_pension", "private_pension"} <= layout.headings.keys():
        columns.pop("income", None)
    survey = Survey(file, layout, pd.DataFrame())
    if files[1:]:
        _read_joined(survey, files[1], columns, names[0])
    else:
        survey.people, tally = _read(survey, file, columns)
        survey.tallies = [(tally, survey.people.index.to_series())]
    _check_columns(survey)
    survey.people.attrs = {}
    return survey


def _layout(files: Sequence[str], names: Sequence[str], settings: PopulationSettings) -> Layout:
    mapped = settings.columns.model_dump(exclude_none=True)
    layout = elsa_layout(files, names, mapped, settings.coding)
    if layout is None and (files[1:] or settings.coding.wave):
        setting = "financial_file" if files[1:] else "coding.wave"
        raise InputError(f"population.{setting} is for ELSA, and {files[0]} does not have ELSA's columns.")
    layout = layout or Layout("a table of people", mapped, settings.coding)
    simple = [simplified(heading) for heading in layout.headings.values()]
    if twice := [
        name for name, heading in zip(layout.headings, simple, strict=True) if simple.count(heading) > 1
    ]:
        raise InputError(f"population.columns gives {twice[0]} and {twice[1]} the same column.")
    return layout


def _read(survey: Survey, file: str, columns: Mapping[str, InputColumn]) -> tuple[pd.DataFrame, Tally]:
    try:
        table, tally = read_tallied(file, list(columns.values()), checks=_no_repeats(columns))
    except InputError as error:
        raise InputError(f"{error}{_hint(str(error))}") from None
    ours = {column.name: name for name, column in columns.items() if column.name in table}
    read = ", ".join(name if heading == name else f"{name} from {heading}" for heading, name in ours.items())
    survey.notes.append(f"Read {counted(len(table), 'row')} of {file} as {survey.layout.name}: {read}.")
    if unused := table.attrs["unused_columns"]:
        listed = f": {', '.join(unused)}" if len(unused) <= _MOST_NAMED else ""
        survey.notes.append(f"Did not use {counted(len(unused), 'column')}{listed}.")
    for name in [name for name, column in columns.items() if column.name not in table and name != "income"]:
        for near in get_close_matches(name, [heading.casefold() for heading in unused], n=1, cutoff=0.7):
            survey.warnings.append(
                f"Column '{near}' of {file} was not used. Is it population.columns.{name}?"
            )
    return table.rename(columns=ours), tally


def _no_repeats(columns: Mapping[str, InputColumn]) -> list[RowCheck]:
    if "person_id" not in columns:
        return []
    name = columns["person_id"].name
    return [
        RowCheck(name, "appears more than once", lambda rows: rows[name].duplicated() & rows[name].notna())
    ]


def _hint(message: str) -> str:
    if " has no column " in message:
        return " Name the file's own headings under [population.columns]."
    return " If sex is a number, set population.coding.sex_codes." if "one of male, female" in message else ""


def _read_joined(
    survey: Survey, second: str, columns: Mapping[str, InputColumn], first_names: Sequence[str]
) -> None:
    """Each column comes from the first file that has it. People in the first alone have missing values."""
    if "person_id" not in columns:
        raise InputError(f"{survey.file} and {second} have no 'idauniq' to join them by.")
    in_first, link = set(map(simplified, first_names)), {"person_id": columns["person_id"]}
    own = {name: column for name, column in columns.items() if simplified(column.name) in in_first}
    people, tally = _read(survey, survey.file, link | own)
    others, second_tally = _read(
        survey, second, link | {name: columns[name] for name in columns if name not in own}
    )
    matched = others["person_id"].isin(people["person_id"].dropna())
    if not matched.any():
        raise InputError(f"{survey.file} and {second} have no '{survey.heading('person_id')}' in common.")
    if not matched.all():
        survey.notes.append(f"Left out {counted(int((~matched).sum()), 'row')} found only in {second}.")
        second_tally.leave_out(others.index[~matched], f"of people who are not in {survey.file}")
    survey.people = people.join(others[matched].reset_index().set_index("person_id"), on="person_id")
    survey.tallies = [(tally, people.index.to_series()), (second_tally, survey.people.pop("row").dropna())]


def _check_columns(survey: Survey) -> None:
    present = set(survey.people)
    pensions = [name for name in ("state_pension", "private_pension") if name not in present]
    if not pensions:
        if "income" in present:
            survey.notes.append("Did not use income, since both pensions are given.")
        survey.people = survey.people.drop(columns="income", errors="ignore")
    for name in [name for name in NEEDED if name not in present] + ([] if "income" in present else pensions):
        alternative = ", and none for total income" if name in pensions else ""
        raise InputError(
            f"{survey.file} has no column for {name}{alternative}. Name it in population.columns.{name}."
        )
