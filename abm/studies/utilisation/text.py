"""What `ltcsim utilisation` prints."""

import pandas as pd

from abm.output.result import Result
from abm.present.console import say, show_table
from abm.present.formats import NORMAL_INTERVAL, SAMPLING, estimate, percent, pounds
from abm.studies.shared.prices import prices_notes
from abm.studies.utilisation.study import unmeasured_keys


def describe(result: Result) -> None:
    summary, notes = result.summary, prices_notes(result)
    rows = [
        [
            row.setting.replace("_", " "),
            "all" if pd.isna(row.year) else str(row.year),
            pounds(row.real_available if notes else row.available),
            pounds(row.real_paid if notes else row.paid),
            percent(row.days_utilisation),
            percent(row.amount_utilisation),
            estimate(row.utilisation, row.utilisation_standard_error, percent, NORMAL_INTERVAL),
            percent(row.salvage),
        ]
        for row in result.utilisation.itertuples()
    ]
    headings = ["Year", "Available", "Paid", "Days", "Amount", "Utilisation", "Salvage"]
    setting = f"{result.arguments['group_by'].capitalize()} setting"
    show_table(
        f"Claims: {summary['claims']:,}. Rows: {summary['rows']:,}.", [setting, *headings], rows, labels=2
    )
    say(SAMPLING)
    if summary["one_off_paid"]:
        say(f"One-off payments of {pounds(summary['one_off_paid'])} are left out.")
    if notes:
        say(" ".join([*notes, "The rates are worked out in cash, as the file gives it."]))
    say("To project reimbursement on these rates, put this in a scenario:\n")
    say('[product]\nbenefit_type = "reimbursement"')
    say("[product.utilisation]")
    for name, rate in summary["assumption"].items():
        if name not in unmeasured_keys(summary):
            say(f"{name.rpartition('.')[2]} = {rate:.4f}")
