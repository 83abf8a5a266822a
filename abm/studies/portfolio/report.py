"""The report of `ltcsim portfolio`."""

from abm.output.result import Result
from abm.present.formats import about, count, estimate, rough_pounds, whole
from abm.present.report import Answer, Headline, Report, simulation_sections, with_interval
from abm.present.words import NO_SALES_DATA
from abm.studies.portfolio.charts import capital_by_risk, cash_flows, fan, reserves
from abm.studies.portfolio.views import group_table, method_table, years_table
from abm.studies.portfolio.words import (
    portfolio_headline,
    portfolio_notes,
    portfolio_prices,
    portfolio_risk,
    risks_left_out,
    sampled,
    sampling_note,
    valuation_day,
)


def report(result: Result) -> Report:
    summary = result.summary
    charts = [cash_flows, reserves, capital_by_risk, *[fan] * ("fan" in result.tables)]
    sections = simulation_sections(result, "portfolio")
    if not summary["simulated"]:
        sections = ("health", "economy", "product", "insurer", "immediate", "portfolio")
    risk = [portfolio_risk(result)] if summary.get("risk") else []
    return Report(
        sections,
        answer(result),
        lambda: (chart(result) for chart in charts),
        tables=lambda: [
            method_table(result),
            *([group_table(result)] if "groups" in summary else []),
            years_table(result),
        ],
        subject=[*sampling_note(summary), *[NO_SALES_DATA] * summary["simulated"], *portfolio_prices(result)],
        findings=[portfolio_headline(summary), *risk, *portfolio_notes(result)],
        not_counted=[*risks_left_out(summary), "Tax, reinsurance and dividends are left out."],
        years=lambda: years_table(result),
    )


def answer(result: Result) -> Answer:
    summary, risk = result.summary, result.summary.get("risk")
    reserve, required = (
        sampled(summary, "reserve", rough_pounds),
        rough_pounds(summary["capital"]["capital_requirement"]),
    )
    figures = [
        with_interval(
            f"Reserve {valuation_day(summary)}", summary["reserve"], summary.get("reserve_standard_error")
        ),
        Headline("Capital requirement then", required),
    ]
    policies = summary["policies_at_start"]
    policies = f"about {about(policies, count)}" if summary["simulated"] else whole(policies)
    equity = sampled(summary, "equity_value", rough_pounds)
    homes = f", and holds {equity} in shares of homes and loans on them"
    sentences = [
        f"The book has {policies} policies {valuation_day(summary)}. It "
        "needs a reserve of "
        f"{reserve} and capital of {required}{homes * bool(summary['equity_value'])}."
    ]
    if (value := summary["value_of_new_business"]) is not None:
        error = summary.get("value_of_new_business_standard_error")
        figures.append(with_interval("Value of new business", value, error))
        sentences.append(
            f"Its new sales are expected to make a {'loss' if value < 0 else 'profit'} worth "
            f"{estimate(abs(value), error)} today."
        )
    if risk:
        loss, error = risk["var"], risk["var_standard_error"]
        figures.append(with_interval(f"{100 * risk['level']:g}% VaR of the lifetime loss", loss, error))
        outcome = f"loses more than {about(loss)}" if loss > 0 else f"makes less than {about(-loss)}"
        sentences.append(
            f"In the worst {100 * (1 - risk['level']):.3g}% of random futures, the book {outcome} over "
            "its life."
        )
    return Answer("What are the book's cash flows, reserves and risks?", sentences, figures)
