"""Life tables in the forms in which they are published."""

import numpy as np
import openpyxl
import pytest

from calibration import InputError
from calibration.health.user_data.life_table import read_life_table
from calibration.infrastructure.files.readings import readings_of

AGES = range(48, 91)


def lines(form, scale=1):
    return "".join(form.format(age=age, men=scale * age / 5000, women=scale * age / 8000) for age in AGES)


def at_65(table):
    return table.rows.query("age == 65").set_index("sex")["qx"][["male", "female"]].tolist()


@pytest.mark.parametrize(
    "text",
    [
        "Age   Male   Female\n" + lines("{age:3}  {men:.6f} {women:.6f}\n"),
        "England, both sexes\n\n  Age   Male qx   Female qx\n" + lines("{age:5}   {men:.6f}  {women:.6f}\n"),
        "Our own table\nage male female\n" + lines("{age} {men:.6f} {women:.6f}\n") + "Source: made up\n",
        "age male female\n" + lines("{age} {men:.6f} {women:.6f}\n").replace(".", ","),
        "Males    Females\nage qx   age qx\n" + lines("{age} {men:.6f}   {age} {women:.6f}\n"),
    ],
    ids=["plain", "spaces in headings", "titles", "decimal commas", "side by side"],
)
def test_a_table_aligned_with_spaces_is_read(saved, left_out, text):
    assert at_65(read_life_table(path := saved(text))) == [0.013, 0.008125]
    assert left_out(path)["under age 50"] == 2


def test_an_aligned_row_with_a_gap_is_refused(saved):
    with pytest.raises(InputError, match="row 45: does not have one value for each heading"):
        read_life_table(saved("age male female\n" + lines("{age} {men} {women}\n") + "91      0.2\n"))


def years(first, second):
    rows = lines(f"{second},{{age}},{{men}},{{women}}\n") + lines(f"{first},{{age}},{{men}},{{women}}\n", 2)
    return "year,age,male,female\n" + rows


def test_of_several_single_years_the_latest_is_read(saved, left_out):
    table = read_life_table(path := saved(years(2021, 2022) + "2022,91,1,1\n"))
    assert (table.year, at_65(table)) == (2022, [0.013, 0.008125])
    assert left_out(path) == {
        "of another period than 2022": len(AGES),
        "under age 50": 2,
        "with a qx of 1 that closes the table": 1,
    }


def test_the_last_year_of_a_projection_is_not_taken_for_today(saved):
    with pytest.raises(InputError, match="is a projection"):
        read_life_table(saved(years(2022, 2070)))


@pytest.mark.parametrize(
    ("name", "sheet", "year"), [("england_2018_20", "2018-2020", 2019), ("uk_2021_23", "2021-2023", 2022)]
)
def test_an_ons_workbook_gives_the_cells_of_its_latest_sheet(shared, name, sheet, year):
    path = shared / "data" / "publishers" / f"ons_life_tables_{name}.xlsx"
    table = read_life_table(str(path))
    cells = list(openpyxl.load_workbook(path, read_only=True)[sheet].values)[56:107]
    for sex, column in (("male", 0), ("female", 7)):
        found = table.rows[table.rows["sex"] == sex]
        assert found[["age", "qx"]].to_numpy().tolist() == [[row[column], row[column + 2]] for row in cells]
    (reading,) = readings_of([path])
    assert (table.year, reading.sheet, reading.rows_read, reading.rows_used) == (year, sheet, 106, 51)


def test_englands_workbook_gives_the_published_chances_at_65(shared):
    path = shared / "data" / "publishers" / "ons_life_tables_england_2018_20.xlsx"
    assert at_65(read_life_table(str(path))) == [0.012212, 0.007802]


TIDY = "sex,age,qx\n" + lines("male,{age},{men}\nfemale,{age},{women}\n")
SIDE_BY_SIDE = "Males,,Females,\nage,qx,age,qx\n" + lines("{age},{men},{age},{women}\n")


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        (TIDY + "male,70,0.02\n", "row 46, column 'age': appears more than once"),
        (
            TIDY.replace("male,70,0.014", "male,70,0"),
            "row 46: the qx for males should be above 0 and below 1",
        ),
        (SIDE_BY_SIDE.replace("70,0.014", "70,1.4"), r"row 25.*qx"),
    ],
    ids=["an age twice", "nobody dies", "a chance above 1"],
)
def test_one_impossible_row_is_refused_by_its_number(saved, text, cause):
    with pytest.raises(InputError, match=cause):
        read_life_table(saved(text))


def test_five_year_chances_get_a_warning(cases):
    read_life_table(path := str(cases / "five_year_chances.csv"))
    alive = np.cumprod(1 - np.loadtxt(path, delimiter=",", skiprows=16)[:, 1])  # from 65
    assert (
        f"life expectancy at 65 of {0.5 + alive.sum():.1f} years for men" in readings_of([path])[0].doubts[0]
    )


def test_a_run_of_ones_closes_the_table(cases, left_out):
    table = read_life_table(path := str(cases / "padded_life_table.csv"))
    assert table.rows["age"].max() == 104 and left_out(path) == {"with a qx of 1 that closes the table": 6}


@pytest.mark.parametrize("padding", ["1", "0", ""])
@pytest.mark.parametrize(
    ("top", "form"),
    [
        ("age,male,female\n", "{age},{men},{women}\n"),
        ("Males,,Females,\nage,qx,age,qx\n", "{age},{men},{age},{women}\n"),
    ],
)
def test_each_sex_may_close_at_its_own_age(saved, top, form, padding):
    ends = [(91, 1, 0.3), (92, padding, 1), (93, padding, padding)]
    text = top + lines(form) + "".join(form.format(age=age, men=men, women=women) for age, men, women in ends)
    assert dict(read_life_table(saved(text)).rows.groupby("sex")["age"].max()) == {"female": 91, "male": 90}
    with pytest.raises(InputError, match="the qx for males should be above 0 and below 1"):
        read_life_table(saved(text + form.format(age=94, men=0.5, women=1)))
