from datetime import date

import numpy as np
import openpyxl
import pandas as pd
import pytest

from calibration.infrastructure.errors import InputError
from calibration.infrastructure.files import cells
from calibration.infrastructure.files.tables import (
    InputColumn,
    RowCheck,
    check_rows,
    column_names,
    read_grid,
    read_table,
    sheet_names,
    unique,
)
from calibration.infrastructure.inputs import supplied_inputs

COLUMNS = [
    InputColumn("id", "text", aliases=("policy",)),
    InputColumn("sex", "sex"),
    InputColumn("age", "integer", unit="years", minimum=50),
    InputColumn("start", "date"),
    InputColumn("paid", "money"),
    InputColumn("owner", "yes_no"),
]
CLEAN = "id,sex,age,start,paid,owner\né1,female,70,2024-02-01,12500.5,yes\n007,male,81,2024-06-30,40,no\n"
EXPECTED = {
    "id": ["é1", "007"],
    "sex": ["female", "male"],
    "age": [70, 81],
    "start": [pd.Timestamp("2024-02-01"), pd.Timestamp("2024-06-30")],
    "paid": [12500.5, 40.0],
    "owner": [True, False],
}


def read(text, columns=COLUMNS, **options):
    with supplied_inputs({"book.csv": text if isinstance(text, bytes) else text.encode()}):
        return read_table("book.csv", columns, **options)


def refusal(text, columns=COLUMNS, **options):
    with pytest.raises(InputError) as error:
        read(text, columns, **options)
    assert "\n" not in str(error.value)
    return str(error.value)


def one_column(values, kind, delimiter="\t", **options):
    text = "\n".join(f"1{delimiter}{value}" for value in values)
    return read(f"n{delimiter}x\n{text}", [InputColumn("x", kind, **options)])["x"].tolist()


def workbook(path, **sheets):
    book = openpyxl.Workbook()
    book.remove(book.active)
    for name, rows in sheets.items():
        page = book.create_sheet(name)
        for row in rows:
            page.append(row)
    book.save(path)
    return path


@pytest.mark.parametrize(
    "text",
    [
        CLEAN,
        CLEAN.encode("utf-8-sig"),
        CLEAN.encode("cp1252"),
        CLEAN.replace(",", "\t").replace("\n", "\r\n").encode("utf-16"),
        CLEAN.replace("\n", "\r"),
        "sep=;\n" + CLEAN.replace(",", ";").replace("12500.5", "12.500,50"),
        "Our book, June\n\n" + CLEAN.replace("\n0", "\n,,,,,\n0") + "\nSource: us, 2024\nAll made up here\n",
        CLEAN + "Total,,,,12540.5,\n",
        CLEAN.replace("yes\n", "yes,\n").replace("no\n", "no,\n"),
        ' Policy , SEX,Age (years),Start,Paid (£),Owner\né1, Women ,70.0,01/02/2024, "£12,500.50",Y\n'
        "007,M,81,30 Jun 2024,£40,FALSE",
        CLEAN.replace("owner\n", "owner,remark\n")
        .replace("yes", 'yes,"two\nlines"')
        .replace("no\n", 'no,5" x\n'),
    ],
)
def test_a_file_as_people_save_it_reads_like_a_clean_one(text):
    assert read(text).to_dict("list") == EXPECTED


@pytest.mark.parametrize("form", ["excel", "parquet", "stata"])
def test_binary_formats_are_known_by_their_contents(form, tmp_path):
    path = tmp_path / ("book.xlsx" if form == "excel" else "book")
    getattr(pd.DataFrame(EXPECTED), f"to_{form}")(path)
    assert read(path.read_bytes()).to_dict("list") == EXPECTED
    assert set(EXPECTED) <= set(column_names(path))
    assert read_grid(path)[2][-2] == "40"
    assert "cannot be read as" in refusal(path.read_bytes()[:300])


def test_rows_keep_their_numbers_and_unused_columns_are_recorded():
    table = read("Title\n\nid,age,spare\na,70,\n\nb,71,\n\nNote: made up\n", COLUMNS[:3:2])
    assert table.index.tolist() == [4, 6]
    assert table.attrs == {"unused_columns": ("spare",), "titles": "Title Note: made up"}


def test_all_bad_rows_are_named_together():
    text = CLEAN + "x,robot,70,2024-01-01,1,no\ny,f,7,2024-02-30,,no\n007,f,70,2024-01-01,1,no\n"
    message = refusal(text, checks=[unique("id")])
    assert message.startswith("book.csv has 4 bad rows")
    for part in (
        "rows 3, 6, column 'id': appears more than once",
        "row 4, column 'sex': expected one of male, female (row 4 has 'robot')",
        "row 5, column 'age': must be at least 50",
        "row 5, column 'start': expected a date",
        "row 5, column 'paid': a value is needed",
    ):
        assert part in message


def test_checks_can_follow_the_reading():
    with pytest.raises(InputError, match="row 3, column 'age': is too old"):
        check_rows("book.csv", read(CLEAN), [RowCheck("age", "is too old", lambda rows: rows["age"] > 80)])


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        (CLEAN + "cut", "row 4, column 'sex': a value is needed"),
        (CLEAN.replace("12500.5", "12,500"), "row 2: has more cells than the header"),
        (CLEAN.replace("é1", '"é1'), "line 2: a quotation mark is not closed"),
        (CLEAN.replace("paid", "paid (£000)"), "give 'paid' in pounds"),
        (CLEAN.replace("owner", "owner,Age"), "more than one column for 'age'"),
        (CLEAN.replace("2024-06-30", "06/30/2024"), "the month comes first"),
        (CLEAN.replace("2024-06-30", "30/06/24"), "the century is in doubt"),
        (CLEAN.replace(",", ";").replace("12500.5", "1.234"), "could be a decimal or separate thousands"),
        (CLEAN.replace(",40,", ',"40,5",'), "with '.' as the decimal mark"),
        (CLEAN.replace(",40,", ",inf,"), "expected an amount"),
        (CLEAN.replace(",40,", ",40%,"), "expected an amount"),
        (CLEAN.replace(",40,", ",$40,"), "expected an amount"),
        (CLEAN.replace("81", "81.5"), "expected a whole number"),
        (CLEAN.replace(",male", ",1"), "expected one of male, female"),
        (CLEAN.replace(",no", ",-1"), "expected one of no, yes"),
        (CLEAN.partition("\n")[0], "no rows below its header"),
        ("\n \n", "is empty"),
        (b"\xd0\xcf\x11\xe0", "Save it as .xlsx"),
    ],
)
def test_what_is_in_doubt_is_named_and_not_guessed(text, cause):
    assert cause in refusal(text)


@pytest.mark.parametrize(
    ("values", "delimiter", "expected"),
    [
        (["1,234", "1.234"], "\t", [1234, 1.234]),
        (["1,234", "0,5", "2,25"], "\t", [1.234, 0.5, 2.25]),
        (["1.234", "0,5"], ";", [1234, 0.5]),
        (["1.234", "0.5"], ";", [1.234, 0.5]),
        (["£12,500", "3"], ";", [12500, 3]),
        (["(40)", "−2", "-£1,000", "1 234", "1e3", "+.5"], "\t", [-40, -2, -1000, 1234, 1000, 0.5]),
    ],
)
def test_the_other_numbers_settle_the_decimal_mark(values, delimiter, expected):
    assert one_column(values, "money", delimiter) == expected


def test_one_slip_does_not_change_the_other_numbers():
    with pytest.raises(InputError, match="row 3"):
        one_column(["1,200", "12,50"], "money")


def test_shares_may_be_percentages():
    assert one_column(["5%", "0.05"], "share") == [0.05, 0.05]
    assert read("n,rate (%)\n1,5", [InputColumn("rate", "share")])["rate"].tolist() == [0.05]


def test_dates_are_read_in_their_usual_forms():
    forms = ["1.6.2024", "01-Jun-24", "June 1, 2024", "20240601", "2024-06-01T09:30:00Z", "1st June 2024"]
    found = one_column(forms, "date", minimum=date(1970, 1, 1), maximum=date(2060, 1, 1))
    assert set(found) == {pd.Timestamp("2024-06-01")}


def test_optional_columns_may_be_blank_absent_or_filled():
    columns = [
        InputColumn("a", "integer", required=False, missing=(-9,)),
        InputColumn("b", "choice", choices={"at_home": ("domiciliary",), "none": ()}, default="none"),
        InputColumn("c", required=False),
        InputColumn("d", "yes_no", default=True),
    ]
    table = read("a,b\n-9.0,At home\nNA,\n3,Domiciliary", columns)
    assert table.to_dict("list") == {
        "a": [None, None, 3],
        "b": ["at_home", "none", "at_home"],
        "d": [True] * 3,
    }
    assert "unit of column 'c (£000)'" in refusal("a,c (£000)\n1,2", columns)


def test_stata_labels_codes_and_missing_values_are_understood(tmp_path):
    survey = pd.DataFrame({"sex": [1, 2, 2], "adl": [0, -8, 3], "wealth": np.float32([0.1, np.nan, 5])})
    labels = {"sex": {1: "1.man", 2: "2.woman"}, "adl": {-8: "Don't know"}}
    survey.to_stata(tmp_path / "wave.dta", value_labels=labels, version=118)
    columns = [
        COLUMNS[1],
        InputColumn("adl", "integer", blanks=True, missing=(-8,)),
        InputColumn("wealth", default=-1),
    ]
    assert read_table(tmp_path / "wave.dta", columns).to_dict("list") == {
        "sex": ["male", "female", "female"],
        "adl": [0, None, 3],
        "wealth": [0.1, -1, 5],
    }


def test_the_sheet_with_the_table_is_found_and_two_are_not_guessed_between(tmp_path):
    rows = [["Title"], [], ["id", "age"], [1, 70], ["Source: us"]]
    path = workbook(tmp_path / "one.xlsx", Cover=[["About"]], Data=rows)
    assert read_table(path, COLUMNS[:3:2]).to_dict("index") == {4: {"id": "1", "age": 70}}
    assert sheet_names(path) == ["Cover", "Data"]
    assert column_names(path) == ["id", "age"]
    assert read_grid(path, sheet="data")[:4] == [["Title", ""], ["", ""], ["id", "age"], ["1", "70"]]

    both = workbook(tmp_path / "two.xlsx", Old=rows, New=[["id", "age"], [2, "#DIV/0!"]]).read_bytes()
    assert "several sheets: Old, New" in refusal(both, COLUMNS[:3:2])
    assert "(sheet 'New') has 1 bad row" in refusal(both, COLUMNS[:3:2], sheet="new")
    assert "Choose from: Old, New" in refusal(both, sheet="Other")


def test_text_gives_its_names_and_its_grid():
    with supplied_inputs({"a.csv": b"Title, long\n\na;b;c\n1,5;2;3\n"}):
        assert column_names("a.csv") == ["a", "b", "c"]
        assert read_grid("a.csv")[1:] == [["", "", ""], ["a", "b", "c"], ["1,5", "2", "3"]]


def test_titles_with_commas_and_rows_of_units_do_not_pass_for_the_names():
    for text in (
        "Source: ONS, DWP, us\na,b,c\nx,1,2\n",
        "a,b,c\n-,£,£\nx,1,2\n",
        "June, 2026\na;b;c\nx;1,5;2\nx;2,5;2\nNote: one, two\n",
    ):
        with supplied_inputs({"a.csv": text.encode()}):
            assert column_names("a.csv") == ["a", "b", "c"]


def test_too_many_rows_are_refused(monkeypatch):
    monkeypatch.setattr(cells, "MOST_ROWS", 2)
    assert "limit of 2 rows" in refusal(CLEAN)


def test_a_long_column_with_few_repeats_is_read_and_checked_as_any_other(tmp_path):
    file, amounts = tmp_path / "long.csv", [f" {number}.5" for number in range(25_000)]
    columns = [InputColumn("id", "text"), InputColumn("paid", "money", default=-1)]

    def read():
        file.write_text("id,paid\n" + "".join(f"p{row},{paid}\n" for row, paid in enumerate(amounts)))
        return read_table(file, columns)

    amounts[7] = amounts[24_000] = ""
    assert read().paid.tolist() == [float(each or -1) for each in amounts]
    amounts[9] = amounts[24_500] = "lots"
    with pytest.raises(InputError, match="rows 11, 24502, column 'paid'"):
        read()
