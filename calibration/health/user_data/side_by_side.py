"""A life table as the ONS sets it out: a block of columns for each sex, side by side."""

import re

import numpy as np
import pandas as pd

from calibration.infrastructure.errors import InputError
from calibration.infrastructure.files.columns import InputColumn, simplified
from calibration.infrastructure.files.stated_units import Headed, check_heading, conversion

SEX_NAMES = {"male": ("male", "males", "men"), "female": ("female", "females", "women")}
_HEADER_DEPTH, _TITLE_DEPTH = 30, 3
_FIGURE = re.compile(r"[-\d.,]*\d([eE]-?\d+)?%?")
AGE = InputColumn("age", "integer", aliases=("x",), minimum=0, maximum=130, unit="years")


def chance(name: str, *aliases: str) -> InputColumn:
    """The chance of dying within a year. It may be blank once a 1 has closed the table."""
    return InputColumn(name, "share", aliases=aliases, blanks=True, minimum=0, maximum=1, unit="per year")


def headed_columns(headings: list[str]) -> list[Headed]:
    """The columns that are read, under these headings."""
    simple = [simplified(heading) for heading in headings]
    return [Headed(each, headings[place]) for each in (AGE, chance("qx")) for place in each.positions(simple)]


def header_with_two_blocks(grid: list[list[str]]) -> int | None:
    """The place in the grid of the row that has `qx` twice."""
    twice = ([simplified(cell) for cell in row].count("qx") == 2 for row in grid[:_HEADER_DEPTH])
    return next((place for place, is_header in enumerate(twice) if is_header), None)


def side_by_side(path: str, grid: list[list[str]], header: int) -> pd.DataFrame:
    """`sex`, `age` and `qx` from both blocks, indexed by row in the file."""
    headings, rows, first = [simplified(cell) for cell in grid[header]], [], 0
    for column in (place for place, heading in enumerate(headings) if heading == "qx"):
        sexes = _sexes_above(grid[max(header - _TITLE_DEPTH, 0) : header], first, column)
        ages = [place for place in range(column) if headings[place] in ("age", "x")]
        if len(sexes) != 1 or not ages:
            raise InputError(
                f"{path}, row {header + 1}: each qx needs an age column, and Males or Females above it."
            )
        for kind, place in ((AGE, ages[-1]), (chance("qx"), column)):
            check_heading(path, kind, grid[header][place])
            if unit := conversion(kind, grid[header][place]):
                raise InputError(
                    f"{path}, row {header + 1}: '{kind.name}' is given as {unit.name}, which is read only "
                    "in a table with the columns age, male and female."
                )
        for number, row in enumerate(grid[header + 1 :], header + 2):
            age, qx = row[ages[-1]], row[column]
            if _FIGURE.fullmatch(age) or _FIGURE.fullmatch(qx):
                value = _number(path, number, "qx", qx, 1) if qx else np.nan
                rows.append((number, sexes[0], _number(path, number, "age", age, 130), value))
        first = column + 1
    return pd.DataFrame(rows, columns=["row", "sex", "age", "qx"]).set_index("row")


def _sexes_above(titles: list[list[str]], first: int, last: int) -> list[str]:
    """The sexes that the nearest title names over these columns, as "National life tables, Males" does."""
    for row in reversed(titles):
        cells, words = row[first : last + 1], row[0].split()
        if len(words) == len(_sexes_in(words)) == 2:  # text aligned with spaces has both in one cell
            cells = [words[first > 0]]
        if sexes := _sexes_in(cells):
            return sexes
    return []


def _sexes_in(cells: list[str]) -> list[str]:
    words = set(re.findall(r"[a-z]+", " ".join(cells).casefold()))
    return [sex for sex, names in SEX_NAMES.items() if words & set(names)]


def _number(path: str, row: int, column: str, text: str, most: float) -> float:
    try:
        value = float(text.replace(",", "."))
    except ValueError:
        value = np.nan
    if not 0 <= value <= most:
        hint = " Divide a percentage by 100, and a rate per 1,000 by 1,000." * (column == "qx" and value > 1)
        raise InputError(
            f"{path}, row {row}, column '{column}': should be a number from 0 to {most} "
            f"(got '{text[:40]}').{hint}"
        )
    return value
