"""A market in words."""

from collections.abc import Iterator
from typing import Any

from abm.output.result import Result
from abm.present.formats import about, count, estimate, financial_year, percent
from abm.studies.market.quintiles import EVERYONE
from abm.studies.shared.reform_words import title_of
from abm.studies.shared.reforms import BASELINE
from calibration.population.records import SEGMENTS

STAGE_LABELS = {
    "people": "People",
    "insurable": "Insurable",
    "can_afford": "Can afford it",
    "would_gain": "Would gain",
    "buy": "Buy",
}
BARRIER_LABELS = {
    "cannot_afford": "Cannot afford it, even with no loading",
    "bears_risk": "Would rather bear the risk",
    "means_test": "Can fall back on the means test",
    "loading": "Put off by the loading",
    "optimism": "Underrate the risk, or count on family",
    "distrust": "Doubt that claims are paid",
    "believes_state_pays": "Think the state pays for everyone",
    "inattention": "Never consider it",
    "default_enrolment": "Enrolled by default",
}


def figures_of(result: Result, policy: str) -> dict[str, Any]:
    """A policy's part of the summary."""
    return dict(next(each for each in result.summary["policies"] if each["policy"] == policy))


def under(result: Result, policy: str) -> str:
    return "" if policy == BASELINE else f" under {title_of(result, policy)}"


def largest_segment(market: dict[str, Any]) -> str:
    return max(SEGMENTS, key=lambda segment: market[segment]["buy"])


def market_headline(result: Result, policy: str) -> str:
    figures = figures_of(result, policy)
    buy, low, high = (about(figures["stock"]["all"][name], count) for name in ("buy", "buy_low", "buy_high"))
    return (
        f"If cover were offered in {financial_year(result.summary['year'])}{under(result, policy)}, {buy} "
        f"people would buy it ({low} to {high} on low and high assumptions), and then "
        f"{about(figures['flow']['all']['buy'], count)} new retirees a year."
    )


def findings(result: Result, policy: str) -> Iterator[str]:
    figures = figures_of(result, policy)
    if figures["later_sales_a_year"] is not None:
        sales = about(figures["later_sales_a_year"], count)
        yield (
            f"With those who reconsider later, the simulation sells {sales} policies a year after the first."
        )
    willing = result.willingness_to_pay.set_index(["policy", "segment", "method"]).loc[
        policy, "all", "single"
    ]
    yield (
        f"Fully informed, the median insurable person would pay {about(willing['p50'])} once for standard "
        f"cover, against a mean price of {about(willing['mean_price'])}; "
        f"{percent(willing['above_price'], 0)} would pay the price."
    )
    yield best_price(figures)
    if figures["crowded_out"] is not None:
        share = percent(figures["crowded_out"], 0)
        yield f"The means test crowds out {share} of those who would buy without it."
    if "barriers" in result.tables:  # an older result has none of these
        yield implicit_tax(result, policy)
        yield from [what_it_changes(result, policy)] if policy != BASELINE else ()
        yield from [annuity_sales(figures["immediate_needs"])] if figures["immediate_needs"] else ()


def best_price(policy: dict[str, Any]) -> str:
    if policy["best_loading"] is None:
        return "No loading that was tried makes a profit."
    low, high = policy["near_best_loadings"]
    near = f", and is within a tenth of that from {low:.0%} to {high:.0%}" * (low < high)
    return (
        f"A sole seller's profit peaks at {about(policy['best_profit'])}, at a loading of "
        f"{policy['best_loading']:.0%}{near}."
    )


def implicit_tax(result: Result, policy: str) -> str:
    rows = result.implicit_tax[result.implicit_tax["policy"] == policy].query("segment == 'all'")
    tax = rows.set_index("wealth_quintile")["implicit_tax"]
    if tax.isna()[0]:
        return "Nobody can be insured, so there is no implicit tax."
    ends = tax[1:].dropna()
    return (
        f"Of standard cover's benefits, {percent(tax[0], 0)} would only replace what a council would have "
        f"paid: {percent(ends.iloc[0], 0)} in the poorest fifth, and "
        f"{percent(ends.iloc[-1], 0)} in the richest."
    )


def what_it_changes(result: Result, policy: str) -> str:
    gain = result.gains[result.gains["policy"] == policy].query(EVERYONE).iloc[0]
    cost = result.costs[result.costs["policy"] == policy].iloc[0]
    more, spent = gain["extra_buyers"], cost["yearly_cost"]
    return (
        f"Under {title_of(result, policy)}, "
        f"{estimate(abs(more), gain['extra_buyers_standard_error'], count)} "
        f"{'fewer' if more < 0 else 'more'} people hold cover at launch. The state "
        f"{'saves' if spent < 0 else 'spends'} {estimate(abs(spent), cost['yearly_cost_standard_error'])} a "
        f"year{'' if spent < 0 else ' more'} over {cost['years']} years. Its extra cost over the whole run "
        f"has a present value of {estimate(cost['present_value'], cost['present_value_standard_error'])}, "
        "which leaves out claims after the last year."
    )


def annuity_sales(people: dict[str, float]) -> str:
    return (
        f"Of {count(people['entrants'])} people who enter a care home in the year, "
        f"{count(people['self_funders'])} pay their own way, {count(people['can_afford'])} can afford an "
        f"immediate-needs annuity for their shortfall, and {count(people['buy'])} buy one. By default that "
        "last step is fitted to the UK's sales of about 1,200 a year."
    )
