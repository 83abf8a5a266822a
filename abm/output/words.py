"""Sentences that the command line, the reports and the app all use."""

from typing import Any

from abm.output.formats import count, financial_year, plain_value, pounds, whole

NO_SALES_DATA = (
    "No pre-funded care insurance is sold in the UK, so take-up cannot "
    "be fitted to sales: it rests on assumptions."
)
STAGE_LABELS = {
    "people": "People",
    "insurable": "Insurable",
    "can_afford": "Can afford it",
    "would_gain": "Would gain",
    "buy": "Buy",
}


def reform_headline(reform: dict[str, Any], price_year: int) -> str:
    cost = reform["yearly_cost"]
    span = (
        f"on average over its first {reform['years']} years" if reform["years"] > 1 else "in its first year"
    )
    return (
        f"From {financial_year(reform['from_year'])}, {reform['reform']} "
        f"{'saves' if cost < 0 else 'costs'} the "
        f"state {pounds(abs(cost))} ± {pounds(reform['yearly_cost_standard_error'])} a year {span}, in "
        f"{financial_year(price_year)} prices."
    )


def amounts_taken(reform: dict[str, Any]) -> str:
    how = "as announced" if reform["amounts"] == "as_announced" else "uprated from their price years"
    amounts = ", ".join(
        f"{name.replace('_', ' ')} {'none' if value is None else pounds(value)}"
        for name, value in reform["cash_amounts_at_start"].items()
    )
    return f"Its amounts are {how}" + (f". In cash when it starts: {amounts}." if amounts else ".")


def insurance_in_study(rule: str) -> str:
    if rule == "none":
        return "Care insurance is left out, as none is sold in England. Set choice.rule to include it."
    return f"Care insurance is included, by the {rule} rule. {NO_SALES_DATA}"


def sweep_headline(summary: dict[str, Any]) -> str:
    if summary["kind"] == "sensitivity":
        return (
            f"{summary['reform']} costs {pounds(summary['yearly_cost'])} a year, and from "
            f"{pounds(summary['percentile_5'])} to {pounds(summary['percentile_95'])} "
            "in 90% of cases across the "
            f"assumed ranges. It depends most on {summary['drivers'][0]['key']}."
        )
    if summary["kind"] == "solve":
        error = f" ± {plain_value(summary['standard_error'])}" if summary["standard_error"] else ""
        return (
            f"{pounds(summary['budget'])} a year buys {summary['key']} = "
            f"{plain_value(summary['value'])}{error}."
        )
    costs = [point["yearly_cost"] for point in summary["points"] if not point["error"]]
    return (
        f"Over {len(costs)} points, the extra public cost is from "
        f"{pounds(min(costs))} to {pounds(max(costs))} a year."
    )


def sweep_basis(summary: dict[str, Any]) -> str:
    return (
        f"Costs are the mean a year over {summary['years']} years from "
        f"{financial_year(summary['from_year'])}, in "
        f"{financial_year(summary['price_year'])} prices. ± is one standard error of sampling alone."
    )


def market_headline(policy: dict[str, Any], year: int) -> str:
    stock, flow = policy["stock"]["all"], policy["flow"]["all"]
    under = "" if policy["policy"] == "baseline" else f" under {policy['policy']}"
    return (
        f"If cover were offered in {financial_year(year)}{under}, {count(stock['buy'])} people would buy it "
        f"({count(stock['buy_low'])} to {count(stock['buy_high'])} on low and high assumptions), and then "
        f"{count(flow['buy'])} new retirees a year."
    )


def best_price(policy: dict[str, Any]) -> str:
    if policy["best_loading"] is None:
        return "No loading that was tried makes a profit."
    low, high = policy["near_best_loadings"]
    return (
        f"A sole seller's profit peaks at {pounds(policy['best_profit'])}, at a loading of "
        f"{policy['best_loading']:.0%}, and is within a tenth of that from {low:.0%} to {high:.0%}."
    )


def portfolio_headline(summary: dict[str, Any]) -> str:
    later = summary["last_issue_year"] > summary["start_year"]
    sales = f", and {whole(summary['policies'])} with sales to {summary['last_issue_year']}" if later else ""
    return (
        f"The book has {whole(summary['policies_at_start'])} policies in "
        f"April {summary['start_year']}{sales}. Its "
        f"future cash flows are worth {pounds(summary['present_value_of_cash_flows'])}, "
        "and its peak funding need is "
        f"{pounds(summary['peak_funding_need'])} in cash."
    )


def portfolio_risk(risk: dict[str, Any]) -> str:
    return (
        f"Over {risk['scenarios']:,} random futures the lifetime loss has "
        f"a mean of {pounds(risk['mean_loss'])} ± "
        f"{pounds(risk['mean_loss_standard_error'])}, a {100 * risk['level']:g}% "
        f"VaR of {pounds(risk['var'])} ± "
        f"{pounds(risk['var_standard_error'] or 0.0)} and a CTE of "
        f"{pounds(risk['cte'])}; a negative loss is a profit. With "
        f"capital of {pounds(risk['capital'])}, the chance of ruin is {risk['probability_of_ruin']:.1%} ± "
        f"{risk['probability_of_ruin_standard_error']:.1%}."
    )
