"""A projected book in words."""

from datetime import date
from typing import Any

from abm.output.result import Result
from abm.present.formats import (
    NORMAL_INTERVAL,
    Show,
    estimate,
    financial_year,
    percent,
    pounds,
    rough_pounds,
    whole,
)
from abm.present.keys import listed
from abm.studies.shared.fee_covered import fee_covered_note
from abm.studies.shared.prices import prices_notes


def valuation_day(summary: dict[str, Any]) -> str:
    """A result stored before there was a choice of day was valued on 1 April."""
    day = date.fromisoformat(summary.get("valued_on") or f"{summary['start_year']}-04-01")
    return f"on {day.day} {day:%B %Y}"


def book_size(summary: dict[str, Any]) -> str:
    later = summary["last_issue_year"] > summary["start_year"]
    sales = f", and {whole(summary['policies'])} with sales to {summary['last_issue_year']}" * later
    homes = f" It holds {sampled(summary, 'equity_value')} in shares of homes and loans on them."
    return (
        f"The book has {sampled(summary, 'policies_at_start', whole)} policies {valuation_day(summary)}"
        f"{sales}.{homes * bool(summary['equity_value'])}"
    )


def cash_flows_and_peaks(summary: dict[str, Any]) -> str:
    prices = f"{financial_year(summary['price_year'])} prices" if "price_year" in summary else "cash"
    worth = pounds(summary["present_value_of_cash_flows"])
    if gains := summary.get("present_value_of_gains_on_homes"):
        best = pounds(summary["present_value_of_cash_flows"] - gains)
        worth = f"{best} at best estimate, or {worth} if houses grow as expected"
    peak = summary.get("peak_capital_requirement")
    capital = "" if peak is None else f" and its peak capital requirement {pounds(peak)}"
    return (
        f"The book's future cash flows are worth {worth}. Its peak funding need is "
        f"{pounds(summary['peak_funding_need'])}{capital}, in {prices}."
    )


def reserve_and_capital(result: Result) -> str:
    summary, economy = result.summary, result.scenario.economy
    rate = (
        "on the curve of interest rates given"
        if economy.interest_curve
        else f"with interest at {economy.interest:.1%}"
    )
    required = pounds(summary["capital"]["capital_requirement"])
    return f"The reserve is {sampled(summary, 'reserve')} and the capital requirement {required}, {rate}."


def sampled(summary: dict[str, Any], name: str, show: Show = pounds) -> str:
    """A figure, with its 95% interval if the book is simulated."""
    return estimate(summary[name], summary.get(f"{name}_standard_error"), show)


def new_business(summary: dict[str, Any]) -> str:
    value = summary["value_of_new_business"]
    worth = estimate(abs(value), summary.get("value_of_new_business_standard_error"), pounds)
    return f"Its new sales are expected to make a {'loss' if value < 0 else 'profit'} worth {worth} today."


def value_at_risk(risk: dict[str, Any]) -> str:
    loss = estimate(abs(risk["var"]), risk["var_standard_error"], errors=NORMAL_INTERVAL)
    return (
        f"In the worst {100 * (1 - risk['level']):.3g}% of random futures, the book "
        f"{'loses more' if risk['var'] > 0 else 'makes less'} than {loss} over its life, which gives its "
        f"{100 * risk['level']:g}% VaR."
    )


def portfolio_notes(result: Result) -> list[str]:
    """What the figures rest on, and what they leave out."""
    summary, insurer, notes = result.summary, result.scenario.insurer, []
    if "risks_left_out" not in summary:  # stored before any of this was worked out
        return []
    if summary["present_value_of_gains_on_homes"]:
        notes.append(
            "Receipts, funding and random futures follow expected house prices. Values and the rate of "
            "return count no gain from that. They charge for the guarantee, and take the deferment rate of "
            f"{insurer.deferment_rate:.1%} unless a basis sets house_price_growth."
        )
    if summary["cost_of_sex_mix"]:
        notes.append(
            f"The price assumes that {insurer.female_share:.0%} of buyers are women, and "
            f"{summary['female_share_of_sales']:.0%} are, which {_costs(summary['cost_of_sex_mix'])}."
        )
    if summary["cost_of_selection"]:
        notes.append(
            "The buyers' health and lapses are their own and not the population's. That selection "
            f"{_costs(summary['cost_of_selection'])}."
        )
    return notes + fee_covered_note(summary["share_of_fee_covered"])


def risks_left_out(summary: dict[str, Any]) -> list[str]:
    risks = summary.get("risks_left_out")
    return [f"The capital requirement leaves out {listed(risks)}."] if risks else []


def _costs(amount: float) -> str:
    return f"{'costs' if amount > 0 else 'saves'} {pounds(abs(amount))}"


def portfolio_prices(result: Result) -> list[str]:
    settings = result.scenario.portfolio
    given = ["the policy file's amounts"] * bool(settings.policies)
    given += ["the funds held as capital"] * (settings.capital is not None)
    return prices_notes(result, " and ".join(given).capitalize())


def portfolio_risk(result: Result) -> str:
    summary, risk = result.summary, result.summary["risk"]
    for_all = "valued_on" in summary and summary["last_issue_year"] > summary["start_year"]
    for_all = for_all and result.scenario.portfolio.capital is None
    source = ", the present value of what each year's sales require at issue" * for_all
    chance, error = risk["probability_of_ruin"], risk["probability_of_ruin_standard_error"]
    ruin = (
        f"the chance of ruin is {estimate(chance, error, percent, NORMAL_INTERVAL)}"
        if chance
        else "none of them ends in ruin"
    )
    mean = estimate(risk["mean_loss"], risk["mean_loss_standard_error"], errors=NORMAL_INTERVAL)
    return (
        f"Over {risk['scenarios']:,} random futures the lifetime loss has a mean of {mean} and a "
        f"{100 * risk['level']:g}% CTE of {rough_pounds(risk['cte'])}; a negative loss is a profit. With "
        f"capital of {pounds(risk['capital'])}{source}, {ruin}. The loss is before the assets that back the "
        "reserve. It includes the chance that single lives turn out badly, which is large in a small book "
        "and which the capital requirement does not cover."
    )
