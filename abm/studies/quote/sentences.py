"""A quote in words."""

from collections.abc import Iterator, Mapping
from typing import Any

from abm.output.result import Result
from abm.present.formats import percent, pounds
from abm.studies.shared.fee_covered import fee_covered_note
from abm.studies.shared.prices import Repricing
from calibration.infrastructure.settings import PRICE_YEAR

_BASES = {
    "model": "the model's health rates",
    "pathways": "the pathways of Mayhew, Rickayzen and Smith (2017)",
}
_BELIEFS = {"best": "Fully informed", "best_as_believed": "With the usual optimism and distrust"}


def price(summary: Mapping[str, Any]) -> str:
    ways = {"regular": "a year", "single": "once"}
    costs = [f"{pounds(summary[name])} {paid}" for name, paid in ways.items() if summary[name] is not None]
    return (
        f"Cover of {pounds(summary['benefit_at_home'])} a year at home and "
        f"{pounds(summary['benefit_care_home'])} in a care home, from age {summary['age']}, "
        + (f"costs {' or '.join(costs)}." if costs else "is not offered for a premium.")
    )


def choices(result: Result) -> Iterator[str]:
    if "options" not in result.tables:
        return
    for column, who in _BELIEFS.items():
        best = result.options[result.options[column]]
        picks = (f"take {row.cover:g}× cover by {row.method.replace('_', ' ')}" for row in best.itertuples())
        yield f"{who}, they would {next(picks, 'do nothing')}."


def basis(result: Result) -> Iterator[str]:
    summary, insurer = result.summary, result.scenario.insurer
    yield (
        f"Priced on {_BASES[summary['basis']]}, with a loading of {percent(summary['loading'], 0)} and "
        f"expenses of {percent(summary['expense_rate'], 0)} of premiums."
    )
    if "share_of_fee_covered" not in summary:  # the paper's basis, or an older result, had none of the rest
        return
    factor = Repricing(result.scenario, PRICE_YEAR).factor
    yield (
        f"Each policy also costs {pounds(insurer.initial_expense * factor)} to issue, "
        f"{pounds(insurer.yearly_expense * factor)} a year to run and {percent(insurer.claims_expense, 0)} "
        "of its benefits to pay."
    )
    if insurer.pricing.house_price_growth is None:
        rate = percent(insurer.deferment_rate)
        yield f"A share of a home is valued at a deferment rate of {rate}, less the costs of its sale."
    yield from fee_covered_note(summary["share_of_fee_covered"])


def annuity_terms(summary: Mapping[str, Any]) -> Iterator[str]:
    rise = f"rising by {percent(summary['escalation'])} a year" if summary["escalation"] else "with no rises"
    yield f"It pays {pounds(summary['benefit'])} a year for life, {rise}."
    if wait := summary["deferred_years"]:
        first = "year" if wait == 1 else f"{wait} years"
        yield f"Nothing is paid in the first {first}{', but the rises count' * bool(summary['escalation'])}."
    if share := summary["capital_protection"]:
        yield f"At death it repays {percent(share, 0)} of the price, less the income paid."


def prospects(summary: Mapping[str, Any], sex: str) -> str:
    payback = "The income never adds up to the price."
    if summary["payback_years"] is not None:
        payback = (
            f"The income adds up to the price after {summary['payback_years']:.1f} years, which "
            f"{percent(summary['chance_of_payback'], 0)} live to see."
        )
    return (
        f"A {'woman' if sex == 'female' else 'man'} who buys it lives {summary['life_expectancy']:.1f} "
        f"years on average, and is paid {pounds(summary['expected_payments'])} in present value. {payback}"
    )


def gains(summary: Mapping[str, Any]) -> Iterator[str]:
    if not summary.get("affordable"):
        return
    if summary["sells_home"]:
        yield "Their savings are less than the price, so they sell their home to buy the annuity."
    if summary["break_even_years"] is None:
        yield "However long they live, they would leave no more with the annuity than without it."
        return
    ends = summary["gain_ends_years"]
    gone = f" That gain has gone to the fees by {ends:.1f} years." if ends else ""
    yield (
        f"To leave more with the annuity than without, they must live {summary['break_even_years']:.1f} "
        f"years.{gone} The chance that they leave more is {percent(summary['chance_of_gain'], 0)}."
    )


def annuity_basis(summary: Mapping[str, Any]) -> str:
    return (
        f"Priced on long-stay residents' death rates times {summary['underwriting_multiple']:.2f}, with a "
        f"loading of {percent(summary['loading'], 0)} and the insurer's expenses. By default that multiple "
        "is fitted to average prices for residential care; a real quote depends on the person's health."
    )
