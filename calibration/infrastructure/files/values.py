"""Turning a column's cells into values of its kind."""

from collections.abc import Mapping, Sequence
from datetime import date
from typing import Any

import numpy as np
import pandas as pd
import pyarrow as pa
import pyarrow.compute as pc

from calibration.infrastructure.arrays import Bools, Floats, Ints
from calibration.infrastructure.files.cells import Cells, RowFault
from calibration.infrastructure.files.columns import NO_VALUE, NUMERIC, InputColumn, spelling
from calibration.infrastructure.files.dates import DAY_NUMBER, EXCEL_DAY_ZERO, parse_date
from calibration.infrastructure.files.numbers import matches, parse_numbers
from calibration.infrastructure.files.stated_units import conversion
from calibration.infrastructure.files.units import PER_CENT, Unit

Faults = dict[str, Bools]  # for each cause, the distinct spellings that have it

AS_FRACTIONS = "write a percentage with its % sign, and divide a rate per 1,000 by 1,000"
_LARGEST = 2.0**53
_ISO_TIME = r"^(\d{4}-\d\d-\d\d)[T ]\d\d:\d\d.*"
_UNKNOWN_DAY = "9999"  # a day in 1927 only beside other day numbers
_MOST_CHOICES = 12  # that an error lists
_WORDS: dict[str, Mapping[str, Sequence[str]]] = {
    "sex": {"male": ("m", "males", "man", "men"), "female": ("f", "females", "woman", "women", "w")},
    "yes_no": {"no": ("n", "false", "f", "0"), "yes": ("y", "true", "t", "1")},
}
_EXPECTED = {
    "number": "expected a number",
    "money": "expected an amount in pounds",
    "share": "expected a fraction such as 0.05 or 5%",
    "integer": "expected a whole number",
}


def parse_column(
    column: InputColumn, heading: str, cells: Cells, rows: Ints, mark: str
) -> tuple[pd.Series, list[RowFault]]:
    """A column's values by row number, missing where they are blank or wrong; and what is wrong."""
    blank = _blank(column, cells)
    values: Any
    faults: Faults = {}
    if column.kind in NUMERIC:
        values, faults = _numbers(column, cells.distinct, mark, conversion(column, heading))
        blank |= np.isin(values, [code for code in column.missing if not isinstance(code, str)])
    elif column.kind == "date":
        values, faults = _dates(column, cells)
    elif column.kind == "text":
        values = cells.distinct.to_pandas()
        if not pc.all(pc.string_is_ascii(cells.distinct)).as_py():
            values = values.str.normalize("NFC")  # macOS stores an accent apart from its letter
    else:
        values, faults = _words(column, cells)

    faults = {cause: bad & ~blank for cause, bad in faults.items()}
    if not column.may_be_blank:
        faults["a value is needed"] = blank
    distinct = pd.Series(values).mask(np.logical_or.reduce([blank, *faults.values()]))
    if column.default is not None:
        distinct = distinct.mask(blank, column.default)
    places = {cause: np.flatnonzero(bad[cells.codes]) for cause, bad in faults.items() if bad.any()}
    problems = [
        RowFault(rows[at], heading, cause, cells.text(at[0])) for cause, at in places.items() if len(at)
    ]
    return distinct.take(cells.codes).set_axis(rows), problems


def assumptions(column: InputColumn, heading: str, cells: Cells, rows: Ints) -> list[str]:
    """How cells were taken that could be meant otherwise."""
    assumed = []
    if (unit := conversion(column, heading)) and unit != PER_CENT:
        assumed.append(f"'{heading}' as {unit.name}")
    if column.kind == "date" and matches(cells.distinct, f"^{DAY_NUMBER.pattern}$").any():
        since = "" if cells.day_zero == EXCEL_DAY_ZERO else f" since {cells.day_zero.year}"
        assumed.append(f"numbers in '{heading}' as Excel's days{since}")
    if not pd.isna(column.default):
        coded = _blank(column, cells) & np.asarray(pc.not_equal(cells.distinct, ""), dtype=bool)
        if coded.any() and len(places := np.flatnonzero(coded[cells.codes])):
            default = str(column.default).removesuffix(".0")
            more = f" and {len(places) - 1:,} more" * (len(places) > 1)
            assumed.append(
                f"{cells.text(places[0])!r} in '{heading}' (row {rows[places[0]]}{more}) as {default}"
            )
    return assumed


def final_type(column: InputColumn) -> Any:
    """The type of a column that has passed its checks."""
    gaps = column.may_be_blank and column.default is None
    if column.kind == "integer":
        return "Int64" if gaps else "int64"
    if column.kind == "yes_no":
        return "boolean" if gaps else "bool"
    if column.kind in ("sex", "choice"):
        return pd.CategoricalDtype(list(_spellings(column)))
    return {"date": "datetime64[s]", "text": "string"}.get(column.kind, "float64")


def _blank(column: InputColumn, cells: Cells) -> Bools:
    spellings = [""] + [word for word in NO_VALUE if column.kind != "text" and word not in column.choices]
    if "#n/a" in spellings and column.default is not None:
        spellings.remove("#n/a")  # a look-up that failed must not pass for the default
    spellings += [code.lower() if isinstance(code, str) else f"{code:.15g}" for code in column.missing]
    spellings += [code for code, label in cells.labels.items() if label.lower() in spellings]
    text = pc.utf8_lower(cells.distinct) if any(spellings) else cells.distinct
    return np.array(pc.is_in(text, pa.array(spellings)), dtype=bool)


def _numbers(column: InputColumn, text: pa.Array, mark: str, stated: Unit | None) -> tuple[Any, Faults]:
    values, ambiguous = parse_numbers(text, mark)
    per_cent = np.asarray(pc.ends_with(text, "%"), dtype=bool)
    wrong = ~(np.abs(values) < _LARGEST)
    doubts: Faults = {}
    divisor = stated.divisor if stated and stated.divisor else 1
    if column.kind == "share":
        if stated and stated != PER_CENT:
            doubts[f"is in per cent, though the heading says {stated.name}"] = per_cent
        if stated:
            doubts |= _unit_doubts(column, np.where(per_cent | wrong, 0, values), stated.name)
        values = values / np.where(per_cent, 100, divisor)
    else:
        wrong |= per_cent
        values = values / divisor
    if column.kind == "integer":
        wrong |= values != np.floor(values)
    in_unit = f" {column.unit}" if stated and stated.dimension == "time" else ""
    other_mark = (
        wrong & matches(text, r"^[-£]*\d[\d.,]*[.,]\d+$") & np.isnan(values) if wrong.any() else wrong
    )
    faults = doubts | {
        "the mark could be a decimal or separate thousands; write 1234 or 1,2340": ambiguous,
        f"{_EXPECTED[column.kind]} with {mark or '.'!r} as the decimal mark": other_mark & ~ambiguous,
        _EXPECTED[column.kind] + f" of{in_unit}" * bool(in_unit): wrong & ~ambiguous & ~other_mark,
    }
    if isinstance(column.minimum, int | float):
        faults[f"must be at least {column.minimum:,.12g}{in_unit}"] = (values < column.minimum) & ~wrong
    if isinstance(column.maximum, int | float):
        hint = f"; {AS_FRACTIONS}" if column.kind == "share" else ""
        faults[f"must be at most {column.maximum:,.12g}{in_unit}{hint}"] = (values > column.maximum) & ~wrong
    return values, faults


def _unit_doubts(column: InputColumn, bare: Floats, unit: str) -> Faults:
    """Excel keeps a cell that it shows as 4% as 0.04, whatever the heading says."""
    most = min(column.maximum, 1) if isinstance(column.maximum, int | float) else 1
    cause = f"could be a fraction, though the heading says {unit}; give fractions under a heading without it"
    return {cause: (bare != 0) & (np.abs(bare) <= most).all()}


def _dates(column: InputColumn, cells: Cells) -> tuple[Any, Faults]:
    earliest = column.minimum if isinstance(column.minimum, date) else date(1880, 1, 1)
    latest = column.maximum if isinstance(column.maximum, date) else date(2199, 12, 31)
    # Dropping ISO times first leaves a few thousand distinct days among a million time stamps.
    days = pc.replace_substring_regex(cells.distinct, _ISO_TIME, r"\1").dictionary_encode()
    texts = days.dictionary.to_pylist()
    parsed = [parse_date(day, earliest, latest, cells.day_zero) for day in texts]
    if _UNKNOWN_DAY in texts and sum(bool(DAY_NUMBER.fullmatch(day)) for day in texts) == 1:
        parsed[texts.index(_UNKNOWN_DAY)] = "looks like a code for a missing date"
    codes = days.indices.to_numpy()
    values = np.array([day if isinstance(day, date) else None for day in parsed], "datetime64[s]")
    causes = dict.fromkeys(day for day in parsed if isinstance(day, str))
    return values[codes], {cause: np.array([day == cause for day in parsed])[codes] for cause in causes}


def _spellings(column: InputColumn) -> dict[str, list[str]]:
    """Each choice and the ways to write it."""
    given = column.choices if isinstance(column.choices, Mapping) else dict.fromkeys(column.choices, ())
    usual = _WORDS.get(column.kind, {})
    if any(given.values()):  # a survey's own codes replace 0 and 1
        usual = {name: [word for word in words if not word.isdigit()] for name, words in usual.items()}
    return {name: [name, *usual.get(name, ()), *given.get(name, ())] for name in usual or given}


def _words(column: InputColumn, cells: Cells) -> tuple[Any, Faults]:
    spellings = _spellings(column)
    meaning = {spelling(word): name for name, words in spellings.items() for word in words}
    names = [
        meaning.get(spelling(cells.labels.get(text, text))) or meaning.get(spelling(text))
        for text in cells.distinct.to_pylist()
    ]
    listed = ", ".join(list(spellings)[:_MOST_CHOICES])
    listed += f" and {len(spellings) - _MOST_CHOICES} more" * (len(spellings) > _MOST_CHOICES)
    faults = {f"expected one of {listed}": np.array([name is None for name in names], bool)}
    if column.kind == "yes_no":
        return pd.array([None if name is None else name == "yes" for name in names], "boolean"), faults
    return pd.Categorical(names, list(spellings)), faults
