"""A report in the terminal."""

import pandas as pd

from abm.present.console import print_report
from abm.present.formats import SAMPLING, whole
from abm.present.report import Answer, Report
from abm.present.table import Figures, Table


def table(title, rows, **options):
    data = pd.DataFrame({"name": [f"row {n}" for n in range(rows)], "x": 100.0, "x_standard_error": 5.0})
    return Table(title, "A note.", data, {"name": ""}, [Figures("X", "x", whole, error=True)], **options)


def test_a_note_is_given_once_and_what_suits_only_the_page_is_left_out(capsys):
    tables = [table("Short", 20), table("Long", 21), table("Hidden", 1, terminal_rows=0)]
    answer = Answer("Why?", ["First.", "Second."], [])
    print_report(
        Report((), answer, tables=lambda: tables, notes=["Terms."], sources=["Book."], not_counted=["Tax."])
    )
    out = capsys.readouterr().out
    assert out.startswith("First.\nSecond.\n") and out.endswith("Terms.\n\nWhat is not counted\nTax.\n")
    assert [out.count(each) for each in ("A note.", SAMPLING, "Hidden", "Book.")] == [1, 1, 0, 0]
    assert out.count("100 ± 10") == 30 and "... 11 more in the report" in out and "row 20" in out


def test_an_interval_in_a_sentence_is_explained(capsys):
    for sentence, times in (("It is 5 ± 1.", 1), (f"It is 5 ± 1. {SAMPLING}", 1), ("It is 5.", 0)):
        print_report(Report((), Answer("", [sentence], [])))
        assert capsys.readouterr().out.count(SAMPLING) == times
