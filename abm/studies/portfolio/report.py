"""The report of `ltcsim portfolio`."""

from collections.abc import Iterator

from abm.output.result import Result
from abm.present.formats import rough_pounds
from abm.present.report import Answer, Headline, Report, simulation_sections, with_interval
from abm.present.table import Table
from abm.present.words import NO_SALES_DATA
from abm.studies.portfolio.charts import capital_by_risk, fan
from abm.studies.portfolio.exhibits import group_table, method_table, value_table, years_table
from abm.studies.portfolio.sentences import (
    book_size,
    cash_flows_and_peaks,
    new_business,
    portfolio_notes,
    portfolio_prices,
    portfolio_risk,
    reserve_and_capital,
    risks_left_out,
    valuation_day,
    value_at_risk,
)
from abm.studies.shared.insurer_charts import cash_flows, reserves

_SIMULATED = (
    "These policies are bought by one sample of simulated people. Figures with no ± are uncertain too; "
    f"raise --people to narrow them all. {NO_SALES_DATA}"
)


def report(result: Result) -> Report:
    summary = result.summary
    charts = [cash_flows, reserves, capital_by_risk, *[fan] * ("fan" in result.tables)]
    sections = simulation_sections(result, "portfolio")
    if not summary["simulated"]:
        sections = ("health", "economy", "product", "insurer", "immediate", "portfolio")
    risk = [portfolio_risk(result)] if summary.get("risk") else []

    def tables() -> Iterator[Table]:
        yield from (method_table(result), value_table(result))
        if "groups" in summary:
            yield group_table(result)
        yield years_table(result)

    return Report(
        sections,
        answer(result),
        lambda: (chart(result) for chart in charts),
        tables=tables,
        subject=[*[_SIMULATED] * summary["simulated"], *portfolio_prices(result)],
        findings=[cash_flows_and_peaks(summary), *risk, *portfolio_notes(result)],
        not_counted=[*risks_left_out(summary), "Tax, reinsurance and dividends are left out."],
        years=lambda: years_table(result),
    )


def answer(result: Result) -> Answer:
    summary = result.summary
    sentences = [reserve_and_capital(result), book_size(summary)]
    figures = [
        with_interval(
            f"Reserve {valuation_day(summary)}", summary["reserve"], summary.get("reserve_standard_error")
        ),
        Headline("Capital requirement then", rough_pounds(summary["capital"]["capital_requirement"])),
    ]
    if (value := summary["value_of_new_business"]) is not None:
        error = summary.get("value_of_new_business_standard_error")
        sentences.append(new_business(summary))
        figures.append(with_interval("Value of new business", value, error))
    if risk := summary.get("risk"):
        label = f"{100 * risk['level']:g}% VaR of the lifetime loss"
        sentences.append(value_at_risk(risk))
        figures.append(with_interval(label, risk["var"], risk["var_standard_error"]))
    return Answer("What are the book's cash flows, reserves and risks?", sentences, figures)
