"""A sweep in words."""

from collections.abc import Mapping, Sequence
from functools import partial
from operator import itemgetter
from typing import Any

from abm.output.result import Result
from abm.present.formats import about, count, estimate, financial_year, pounds
from abm.present.keys import capital, key_words, listed, setting_words, value_words
from abm.studies.shared.prices import prices_notes
from abm.studies.shared.reform_words import title_of

_MOST_NAMED = 5
SALES_BASIS = (
    "Everyone aged 65+ is offered cover once, on the central assumptions about demand. Profit is the value "
    "of their policies at issue. A and B rent, C and D own; B and C have the higher incomes."
)


def sells_cover(result: Result) -> bool:
    return result.summary["kind"] == "grid" and "sales" in result.tables


def point_words(result: Result, point: Mapping[str, Any]) -> str:
    return listed([setting_words(name, point[name]) for name in result.summary["keys"]])


def best_seller(result: Result) -> str:
    best = max(result.sales.query("segment == 'all'").to_dict("records"), key=itemgetter("profit"))
    if best["profit"] <= 0:
        return "No point makes a profit."
    return (
        f"Profit is highest with {point_words(result, best)}: {about(best['profit'])} from "
        f"{about(best['buyers'], count)} buyers."
    )


def values_in_words(key: str, values: Sequence[float]) -> str:
    words = list(dict.fromkeys(value_words(key, float(f"{value:.3g}")) for value in values))
    if len(words) > _MOST_NAMED:
        words[_MOST_NAMED - 1 :] = [f"others up to {words[-1]}"]
    return f"about {listed(words)}"


def points_by_cost(result: Result) -> list[dict[str, Any]]:
    """Those that ran, from the cheapest up."""
    ran = (point for point in result.summary["points"] if not point["error"])
    return sorted(ran, key=itemgetter("yearly_cost"))


def sweep_headline(result: Result) -> str:
    summary = result.summary
    if summary["kind"] == "sensitivity":
        return (
            f"{capital(title_of(result, summary['reform']))} costs {about(summary['yearly_cost'])} a year, "
            f"and from {about(summary['percentile_5'])} to {about(summary['percentile_95'])} in 90% of "
            "cases across the assumed ranges. It depends most on the "
            f"{key_words(summary['drivers'][0]['key'])}."
        )
    if summary["kind"] == "solve":
        key = summary["key"]
        value = estimate(summary["value"], summary["standard_error"], partial(value_words, key))
        if others := summary.get("other_values"):  # an older result has none
            value += f", and also when it is {values_in_words(key, others)}"
        return (
            f"A budget of {pounds(summary['budget'])} a year is spent when the {key_words(key)} is {value}."
        )
    ran = points_by_cost(result)
    cheapest, dearest = (
        f"{about(point['yearly_cost'])} a year, with {point_words(result, point)}"
        for point in (ran[0], ran[-1])
    )
    return (
        "The extra public cost "
        f"{f'ranges from {cheapest}, to {dearest}' if len(ran) > 1 else f'is {dearest}'}."
    )


def sweep_basis(result: Result) -> str:
    summary = result.summary
    basis = (
        f"Costs are the state's, as the mean a year over {summary['years']} years from "
        f"{financial_year(summary['from_year'])}, in "
        f"{financial_year(summary['price_year'])} prices."
    )
    return " ".join([basis, *prices_notes(result, "The keys' values", name_year=False)])
