"""The terminal and the report show each figure of a run under its own label."""

from pathlib import Path

from abm import Result

PEOPLE = {
    "needing care at home": "care_at_home",
    "with paid care": "paid_care_at_home",
    "with no care (assumed)": "unmet_need",
    "in care homes": "care_home",
    "supported by councils": "council_supported",
    "Insurance policies": "policies",
}
MONEY = {
    "Cost of paid care": "care_cost",
    "paid by councils": "council_paid",
    "paid by the NHS": "nhs_paid",
    "paid by people themselves": "person_paid",
    "premiums": "premiums",
    "receipts from homes": "equity_receipts",
    "claims": "claims",
    "reserve at the year's end": "reserve",
}


def test_the_table_and_the_report(cli, says):
    out = cli("run", "--people", 2000, "--years", 12, "--set", "choice.rule=segment", "--out", "result").out
    result, page = Result.load("result"), Path("result/report.html").read_text()
    years, errors = result.years, result.standard_errors

    def shown(name, row):
        prices = 1.02**row if name in MONEY.values() else 1
        return years[name][row] / prices, errors[name][row] / prices

    for text in (out, page):
        says(text, "England: 2,000 people simulated, weighted to the population.")
        says(text, "People in care, and who pays 2026-27 2035-36 2037-38")
        says(text, "People aged 65+ # # #", *years.people[[0, 9, 11]])
        for labels, cell in ((PEOPLE, " # ± #"), (MONEY, " £# ± £#")):
            for label, name in labels.items():
                says(text, label + 3 * cell, *shown(name, 0), *shown(name, 9), *shown(name, 11))
        says(text, "Money is a year's, in 2026-27 prices. ± is the 95% interval")
    assert out.splitlines()[-1] == f"The report is at {Path('result/report.html').resolve()}"

    words = "In 2026-27, # people aged 65 and over live in care homes, and # have paid care at home."
    says(page, words, years.care_home[0], years.paid_care_at_home[0])
    words = "Their care costs £# a year in 2026-27 prices, of which they pay £#, councils £# and the NHS £#."
    says(page, words, *years.loc[0, ["care_cost", "person_paid", "council_paid", "nhs_paid"]])
    words = "By 2037-38, # live in care homes, and the cost to councils is £# a year."
    says(page, words, years.care_home[11], shown("council_paid", 11)[0])
