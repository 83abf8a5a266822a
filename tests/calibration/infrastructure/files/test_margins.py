"""Titles, notes and totals are passed over and named. Everything else is data."""

import csv
import io

import openpyxl
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from abm import Scenario
from calibration import InputError
from calibration.health.presets import health_model
from calibration.infrastructure.files.readings import readings_of
from calibration.infrastructure.files.tables import InputColumn, read_table
from calibration.infrastructure.inputs import supplied_inputs
from products.portfolio.business import Business
from products.portfolio.policies import read_policies
from products.utilisation.claims import read_claims

COLUMNS = [InputColumn("id", "text"), InputColumn("sex", "sex"), InputColumn("age", "integer")]
COLUMNS += [InputColumn(name, "money", required=False) for name in ("paid", "loan", "home", "savings")]

words = st.sampled_from(
    ["policies", "of", "women", "aged", "June,", "book;", "sex", "café", "(draft)", "a|b"]
)
prose = st.lists(words, min_size=5, max_size=9).map(lambda each: "All made up " + " ".join(each))
openings = st.sampled_from(["# ", "* ", "Note: ", "Source: ", "© ", "[1] ", "Total ", ""])
remarks = st.builds(lambda opening, text: [opening + text], openings, prose)
first_cells = st.one_of(
    st.sampled_from(["# 9", "Total", "Notes", "Source: us", "*", "id", "NA", "007", '5" x', "-", "=1"]),
    remarks.map(lambda row: row[0]),
)
records = st.tuples(
    first_cells, st.sampled_from(["male", "female"]), st.integers(65, 99), st.sampled_from(["", 12.5, 4000])
).map(lambda cells: [*cells, "", "", ""])
footnotes = st.one_of(remarks, st.just(["Total", "", "", 4012.5]), st.just(["Source: us", "table 3", 2024]))


def written(rows, form):
    if form == "xlsx":
        book, file = openpyxl.Workbook(), io.BytesIO()
        for row in rows:
            book.active.append(row)
        for cell in book.active["A"]:
            cell.data_type = "s" if cell.value else cell.data_type
        book.save(file)
        return file.getvalue()
    csv.writer(text := io.StringIO(), delimiter=form).writerows(rows)
    return text.getvalue().encode()


@settings(max_examples=100)
@given(
    titles=st.lists(remarks, max_size=4),
    data=st.lists(records, min_size=1, max_size=6),
    notes=st.lists(footnotes, max_size=4),
    blanks=st.lists(st.tuples(st.integers(0, 15), st.sampled_from([[], [""] * 7])), max_size=4),
    form=st.sampled_from([",", ";", "\t", "|", "xlsx"]),
)
def test_every_data_row_comes_back_and_every_other_row_is_named(titles, data, notes, blanks, form):
    rows = [*titles, [column.name for column in COLUMNS], *data, *notes]
    for place, blank in blanks:
        rows.insert(place, blank)
    with supplied_inputs({"book": written(rows, form)}):
        table, (reading,) = read_table("book", COLUMNS), readings_of(["book"])
    assert table[["id", "sex", "age"]].to_numpy().tolist() == [row[:3] for row in data]
    assert [rows[number - 1] for number in table.index] == data
    assert (reading.rows_read, reading.rows_used) == (len(titles + data + notes), len(data))
    named = sorted(number for each in reading.left_out for number in each.rows)
    assert [rows[number - 1] for number in named] == titles + notes


def test_a_last_policy_whose_id_reads_like_a_footnote_is_valued(cases, left_out):
    keys = Scenario()
    business = Business(
        keys.product, keys.insurer, keys.portfolio, health_model(keys.health), keys.economy, 2026
    )
    assert read_policies(cases / "last_row.csv", business).policies["weight"].sum() == 5425
    assert left_out(cases / "last_row.csv") == {}


def test_a_last_claim_whose_id_reads_like_a_comment_is_kept(saved):
    path = saved("claim_id,start,end,paid\n8,2025-01-01,2025-01-31,3720\n# 9,2025-01-01,2025-01-31,100\n")
    assert read_claims(path, 150, 0, False)["claim_id"].tolist() == ["8", "# 9"]


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("id,sex,age\na,f,70\nWomen aged seventy or more,femal,70\n", "row 3, column 'sex'"),
        ("id,sex,age\na,f,70\n# 9,,70\n", "row 3, column 'sex'"),
        ("id,sex,age\na,f,70\nThe men follow here\nb,m,70\n", "row 3, column 'sex'"),
        ("a,f,70\nid,sex,age\nb,m,70\n", "row 1: is above the header, but looks like data"),
        ("Amounts in £000\nid,sex,age,paid\nb,m,70,12\n", "row 1: says that amounts are not in pounds"),
    ],
)
def test_a_row_that_may_matter_is_refused_rather_than_passed_over(saved, text, cause):
    with pytest.raises(InputError, match=cause):
        read_table(saved(text), COLUMNS)
