"""The report of `ltcsim assess`."""

from collections.abc import Iterator
from typing import TYPE_CHECKING, Any

from abm.output.result import Result
from abm.present.formats import financial_year, pounds, pounds_and_pence
from abm.present.report import Answer, Headline, Report
from abm.studies.assess.exhibits import tables
from abm.studies.shared.case_bills import as_shown
from abm.studies.shared.reform_words import reform_notes, reforms_in_words, title_of

if TYPE_CHECKING:
    from abm.present.style import Chart

_NOT_COUNTED = (
    "Third-party top-ups, Housing Benefit and Savings Credit are left out.",
    "Councils' own rules differ, above all for care at home. This is not a financial assessment.",
)


def report(result: Result) -> Report:
    case = result.arguments
    means = (
        f"They have an income of {pounds(case['income'])} a week, savings of {pounds(case['savings'])} and "
        f"{'a home worth ' + pounds(case['home']) if case['home'] else 'no home of their own'}."
    )
    return Report(
        ("economy", "policy", "care", "household"),
        _answer(result),
        lambda: _charts(result),
        sources=reform_notes(result),
        tables=lambda: tables(result),
        subject=[means, *reforms_in_words(result), *_prices(result)],
        findings=list(_findings(result)),
        not_counted=_NOT_COUNTED,
    )


def _answer(result: Result) -> Answer:
    summary, case = result.summary, result.arguments
    where = "of care at home" if case["setting"] == "at_home" else "in a care home"
    week = summary["first_supported_week"]
    sentences = [
        f"Over {case['weeks']} weeks {where}, this person pays {pounds(summary['person_paid'])}.",
        f"The council pays {pounds(summary['council_paid'])}, starting in week {week}."
        if week
        else "The council never pays.",
        *[f"The NHS pays {pounds(summary['nhs_paid'])}."] * bool(summary["nhs_paid"]),
    ]
    figures = [
        Headline("They pay", pounds(summary["person_paid"])),
        Headline("The council pays", pounds(summary["council_paid"])),
    ]
    for reform in summary.get("reforms", ()):
        title, gain = title_of(result, reform["reform"]), summary["person_paid"] - reform["person_paid"]
        change = f"{pounds(abs(gain))} {'more' if gain < 0 else 'less'}"
        sentences.append(
            f"Under {title} from {financial_year(reform['from_year'])}, they would pay "
            f"{pounds(reform['person_paid'])}, which is {change}."
        )
        if (kept := _left(reform) - _left(summary)) * gain <= 0 and abs(kept) >= 0.5:
            sentences.append(
                f"But their benefits, interest or spending change too, so they would end with "
                f"{pounds(abs(kept))} {'more' if kept > 0 else 'less'} capital."
            )
        figures.append(Headline(f"They pay under {title}", pounds(reform["person_paid"]), change))
    return Answer("What would one person pay for care?", sentences, figures)


def _left(totals: dict[str, Any]) -> float:
    return float(totals["final_savings"] + totals["final_home"] - totals["final_deferred_fees"])


def _prices(result: Result) -> Iterator[str]:
    if result.summary["prices"] == "nominal":
        yield "Amounts are in cash: fees, incomes and limits rise each April. --flat holds them still."
    elif result.summary["prices"] == "real":
        yield (
            f"Amounts are in {financial_year(result.summary['price_year'])} prices. "
            f"Those that you gave are taken as pounds of {financial_year(result.scenario.start_year)}."
        )


def _findings(result: Result) -> Iterator[str]:
    if "reforms" not in result.summary:
        last = as_shown(result.bills, result.scenario)["person"].iloc[-1]
        yield f"In the last week the person pays {pounds_and_pence(last)}."
    if lost := result.summary.get("written_off"):  # an older result has none
        yield f"The council's total includes {pounds(lost)} of debt that the home no longer secured."


def _charts(result: Result) -> list["Chart"]:
    from abm.studies.assess.charts import care_journey  # Matplotlib is slow to import

    return [care_journey(result)]
