import csv

import pandas as pd
import pytest

from abm.present.csv_text import csv_of


def cells(rows):
    return list(csv.reader(csv_of(rows).decode("utf-8-sig").splitlines(keepends=True)))


@pytest.mark.parametrize("kind", [object, str, "string", "category"])
@pytest.mark.parametrize("text", ["=1+1", "+a", "-a", "@a", "\t=a", " =a", "\n=a"])
def test_text_like_a_formula_stays_text_in_headings_and_cells(kind, text):
    rows = pd.DataFrame({text: pd.Series([text, "a=b"], dtype=kind)})
    assert cells(rows) == [[f"'{text}"], [f"'{text}"], ["a=b"]]
    assert rows[text][0] == text


def test_negative_numbers_stay_numbers_even_among_text():
    rows = pd.DataFrame({-1: [-1.5, 2.0, None], "mixed": pd.Series([-3, "-a", None], dtype=object)})
    assert cells(rows) == [["-1", "mixed"], ["-1.5", "-3"], ["2.0", "'-a"], ["", ""]]
