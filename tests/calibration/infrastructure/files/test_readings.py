"""What the readers report of a file's rows."""

import json
from dataclasses import asdict

import pandas as pd

from abm.scenario.keys.care import CareSettings
from abm.world.fees import fees_by_place
from calibration.economy.curve import read_forward_rates
from calibration.health.official import FILE_NAMES, read_official_tables
from calibration.infrastructure.files.readings import readings_of
from calibration.infrastructure.files.tables import InputColumn, read_table
from calibration.population.parameters import shipped_parameters

COLUMNS = [InputColumn("id", "text"), InputColumn("sex", "sex"), InputColumn("paid", "money", default=1.0)]


def test_a_reading_is_plain_sentences_and_plain_json(saved):
    path = saved("Our book\nid,sex,paid\na,f,2\n\nb,m,3\nTotal,,5\nSource: us\n")
    read_table(path, COLUMNS)
    (reading,) = readings_of([path])
    assert str(reading) == (
        f"{path}: read 5 rows and used 2. Left out row 1, a title: 'Our book'; "
        "row 6, a total: 'Total 5'; row 7, a note: 'Source: us'."
    )
    stored = json.loads(json.dumps(asdict(reading)))
    assert stored["left_out"][0] == {"reason": "a title: 'Our book'", "count": 1, "rows": [1]}


def test_many_rows_are_counted_and_the_first_few_named(saved):
    path = saved("id,sex\na,f\n" + "Note: made up\n" * 50)
    read_table(path, COLUMNS)
    assert "Left out rows 3, 4, 5, 6, 7 and 45 more, notes from" in str(readings_of([path])[0])


def test_a_reading_is_of_the_present_contents_even_after_a_cache_hit(saved):
    def rows_read():
        return [reading.rows_read for reading in readings_of([path])]

    short, long = "term,rate\n1,0.04\n", "term,rate\n1,0.04\n2,0.05\n"
    path = saved(short, "changing.csv")
    read_forward_rates(path, 3)
    saved(long, "changing.csv")
    assert rows_read() == []
    read_forward_rates(path, 3)
    assert rows_read() == [2]
    saved(short, "changing.csv")
    read_forward_rates(path, 3)
    assert rows_read() == [1]


def test_a_file_that_is_not_there_has_no_reading(tmp_path):
    assert readings_of([tmp_path / "gone.csv"]) == []


def test_the_sheets_that_were_not_read_are_counted(tmp_path):
    with pd.ExcelWriter(path := tmp_path / "book.xlsx") as book:
        pd.DataFrame({"about": ["us"]}).to_excel(book, sheet_name="Cover", index=False)
        pd.DataFrame({"id": ["a"], "sex": ["f"]}).to_excel(book, sheet_name="Data", index=False)
    read_table(path, COLUMNS)
    assert "read 1 row of sheet 'Data' (one of 2) and used 1." in str(readings_of([path])[0])


def test_a_default_is_named_where_a_cell_says_that_it_has_no_value(saved):
    path = saved("id,sex,paid\na,f,\nb,m,n/a\n")
    assert read_table(path, COLUMNS)["paid"].tolist() == [1, 1]
    assert readings_of([path])[0].assumed == ("'n/a' in 'paid' (row 3) as 1",)


def test_a_region_with_no_fees_is_named(saved, left_out):
    path = saved("region,nursing_market_fee\nLondon,2100\nNorth East,\n")
    fees_by_place(CareSettings(regional_fees=path), shipped_parameters().councils)
    assert left_out(path) == {"with no fees": 1}


def test_the_official_tables_say_how_many_of_their_rows_the_fit_needs(shared):
    read_official_tables(shared / "data")
    readings = dict(zip(FILE_NAMES, readings_of(shared / "data" / name for name in FILE_NAMES), strict=True))
    assert readings["life_tables_england.csv"].rows_used == 2 * len(range(50, 101))
    assert readings["hrs_four_state.csv"].left_out == ()
