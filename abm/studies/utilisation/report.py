"""The report of `ltcsim utilisation`."""

from abm.output.result import Result
from abm.present.formats import NORMAL_INTERVAL, estimate, percent, pounds
from abm.present.report import Answer, Headline, Report
from abm.present.table import EVERY_ROW, Figures, Table
from abm.studies.shared.pasting import keys_to_paste
from abm.studies.shared.prices import chosen_year, prices_notes
from abm.studies.utilisation.study import unmeasured_keys


def report(result: Result) -> Report:
    summary, prices = result.summary, prices_notes(result)
    used = estimate(summary["utilisation"], summary["utilisation_standard_error"], percent, NORMAL_INTERVAL)
    unmeasured = unmeasured_keys(summary)
    rates = {name: f"{rate:.4f}" for name, rate in summary["assumption"].items() if name not in unmeasured}
    one_off = summary["one_off_paid"]
    return Report(
        (),
        Answer(
            "How much of their benefit do claimants use?",
            [f"Claimants used {used} of the benefit that was available to them."],
            [Headline("Utilisation", used)],
        ),
        tables=lambda: [_rates(result)],
        subject=[f"Claims: {summary['claims']:,}. Rows: {summary['rows']:,}.", *prices],
        notes=["The rates are worked out in cash, as the file gives it."] * bool(prices),
        not_counted=[f"One-off payments of {pounds(one_off)} are left out."] * bool(one_off),
        to_paste=keys_to_paste(
            "To project reimbursement on these rates", {"product.benefit_type": '"reimbursement"', **rates}
        ),
        about_england=False,
    )


def _rates(result: Result) -> Table:
    rates, real = result.utilisation, "real_" if chosen_year(result) else ""
    return Table(
        "Benefit paid against benefit available",
        "",
        rates.assign(
            setting=rates["setting"].str.replace("_", " "),
            year=rates["year"].astype("string").fillna("all"),
            is_total=rates["year"].isna(),
        ),
        {"setting": f"{result.arguments['group_by'].capitalize()} setting", "year": "Year"},
        [
            Figures("Available", f"{real}available", pounds),
            Figures("Paid", f"{real}paid", pounds),
            Figures("Days", "days_utilisation", percent),
            Figures("Amount", "amount_utilisation", percent),
            Figures("Utilisation", "utilisation", percent, error=True),
            Figures("Salvage", "salvage", percent),
        ],
        terminal_rows=EVERY_ROW,
        interval=NORMAL_INTERVAL,
    )
