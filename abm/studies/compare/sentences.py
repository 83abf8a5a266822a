"""A comparison in words. Older results lack some of their figures."""

from collections.abc import Iterator
from functools import partial
from typing import Any

from abm.output.result import Result
from abm.present.formats import about, count, estimate, financial_year, percent, pounds, pounds_and_pence
from abm.present.keys import key_words
from abm.studies.shared.area_exhibits import council_of
from abm.studies.shared.parties import NOTABLE, least_notable, parties_in_words
from abm.studies.shared.reform_words import title_of

_NOTABLE_PEOPLE = 1000


def span_of(reform: dict[str, Any]) -> str:
    return (
        f"on average over its first {reform['years']} years" if reform["years"] > 1 else "in its first year"
    )


def reform_headline(result: Result, reform: dict[str, Any]) -> str:
    payer = council_of(result) or "councils"
    start = f"From {financial_year(reform['from_year'])}, {title_of(result, reform['reform'])}"
    terms = f"a year {span_of(reform)}, in {financial_year(result.summary['price_year'])} prices."
    if "council_cost" not in reform:
        return f"{start} {_costs(reform, 'yearly_cost', 'the state')} {terms}"
    sentences = [
        f"{start} {_costs(reform, 'council_cost', payer)} {terms}",
        f"With the NHS, benefits and inheritance tax, it {_costs(reform, 'yearly_cost', 'the state')}.",
    ]
    if reform["yearly_cost_low"] is not None:
        sentences.append(
            f"Over the uncertain assumptions, the 90% range of the cost is {_range(reform, 'council_cost')} "
            f"for {payer}, and {_range(reform, 'yearly_cost')} for the state."
        )
    saves = min(reform["council_cost"], reform["yearly_cost"]) < 0
    if saves and (payers := parties_in_words(_gains(reform, -1))):
        sentences.append(f"Against that saving, these pay more or get less each year: {payers}.")
    return " ".join([*sentences, *reform["outside_the_model"]])


def _costs(reform: dict[str, Any], name: str, payer: str) -> str:
    cost, error = reform[name], reform[f"{name}_standard_error"]
    if not (cost or error):
        return f"costs {payer} £0"
    return f"{'saves' if cost < 0 else 'costs'} {payer} {estimate(abs(cost), error)}"


def _range(reform: dict[str, Any], name: str) -> str:
    return f"{about(reform[f'{name}_low'])} to {about(reform[f'{name}_high'])}"


def beside_the_headline(result: Result, reform: dict[str, Any]) -> Iterator[str]:
    """Its scale, who gains and who pays, and the care that it draws out."""
    if "ledger" not in reform:
        return
    if not council_of(result) and not reform["outside_the_model"]:
        yield (
            f"The state's {'saving' if reform['yearly_cost'] < 0 else 'cost'} is "
            f"{about(abs(reform['share_of_gdp']), partial(percent, places=4))} of the UK's GDP, "
            f"{about(abs(reform['cost_per_household']), pounds_and_pence)} for each household in England, or "
            f"{abs(reform['pence_on_basic_rate']):.2f}p on the UK's basic rate of income tax."
        )
    yield from _both_sides(reform)
    yield from _care_drawn_out(result, reform)
    yield from _tax_netted(result, reform)
    yield from _about_losers(reform)


def council_scale(council: str, reform: dict[str, Any]) -> str:
    return (
        f"For {council}, that is {percent(abs(reform['share_of_spending']))} of its net spending on older "
        f"people's long-term care in those years, and {percent(abs(reform['share_of_council_tax']))} of its "
        "council tax in 2026-27."
    )


def over_lives(result: Result, reform: dict[str, Any]) -> str:
    return (
        f"Of people aged 65 in {result.summary['cohort_year']}, {percent(reform['winners'], 0)} would gain "
        f"and {percent(reform['losers'], 0)} would pay more over their lives."
    )


def _about_losers(reform: dict[str, Any]) -> Iterator[str]:
    if "losers_after_inheritance_tax" not in reform:
        return
    gain, lose = (percent(reform[f"{name}_after_inheritance_tax"], 0) for name in ("winners", "losers"))
    words = f"After inheritance tax, {gain} gain over their lives and {lose} lose."
    if reform.get("losers_with_more_care"):
        share = percent(reform["losers_with_more_care"] / reform["losers"], 0)
        words += f" Before it, {share} of the losers pay more while choosing to take more paid care."
    yield words


def _gains(reform: dict[str, Any], sign: int = 1) -> dict[str, float]:
    return {party: sign * each["gain"] for party, each in reform["ledger"].items()}


def _both_sides(reform: dict[str, Any]) -> Iterator[str]:
    least = least_notable(_gains(reform))
    sides = [
        f"{verb} {parties}."
        for verb, sign in (("Each year's gains go to:", 1), ("They are paid for by:", -1))
        if (parties := parties_in_words(_gains(reform, sign)))
    ]
    yield from [" ".join(sides)] * bool(sides)
    parts = {name: each["gain"] for name, each in reform["providers_gain"].items()}
    if abs(parts["more_care"]) > least:
        yield (
            f"Providers are paid {_more_or_less(parts['more_care'])} for a change in the amount of care, "
            f"at councils' rates before the reform, and {_more_or_less(parts['price'])} through changes "
            "in price."
        )
    if min(abs(parts["council_rates"]), abs(parts["self_funders"])) > least:
        yield (
            f"In price, they get {_more_or_less(parts['council_rates'])} from the change in councils' "
            f"rates, and {_more_or_less(parts['self_funders'])} from people who would have paid market fees."
        )


def _more_or_less(amount: float) -> str:
    return f"{about(abs(amount))} {'less' if amount < 0 else 'more'}"


def _care_drawn_out(result: Result, reform: dict[str, Any]) -> Iterator[str]:
    more, error = reform["more_with_paid_care"], reform["more_with_paid_care_standard_error"]
    if abs(more) < _NOTABLE_PEOPLE:
        return
    year = reform["from_year"] + reform["years"] - 1
    last = result.difference.set_index(["reform", "year", "measure"])["difference"][reform["reform"]][year]
    paid, unmet = last["paid_care_at_home"], last["unmet_need"]
    unmet_too = f", and {_more_or_fewer(unmet)} have no care at all" * bool(abs(unmet) >= _NOTABLE_PEOPLE)
    yield (
        f"On average over those years, {estimate(abs(more), error, count)} {'more' if more > 0 else 'fewer'} "
        f"people have paid care at home. In {financial_year(year)}, {_more_or_fewer(paid)} do{unmet_too}. "
        "This rests on assumptions about who goes without paid care, and how they respond to its price."
    )


def _more_or_fewer(people: float) -> str:
    return f"{about(abs(people), count)} {'fewer' if people < 0 else 'more'}"


def _tax_netted(result: Result, reform: dict[str, Any]) -> Iterator[str]:
    tax = result.costs.set_index(["reform", "part"]).loc[reform["reform"], "inheritance_tax"]
    if abs(tax["yearly_cost"]) > NOTABLE * abs(reform["yearly_cost"]):
        yield (
            "The state's figure allows for "
            f"{estimate(abs(tax['yearly_cost']), tax['yearly_cost_standard_error'])} a year "
            f"{'more' if tax['yearly_cost'] < 0 else 'less'} inheritance tax. "
            "Few estates pay that tax, so its sampling error is large for its size."
        )


def amounts_taken(reform: dict[str, Any]) -> str:
    how = "as announced" if reform["amounts"] == "as_announced" else "uprated from their price years"
    amounts = ", ".join(
        f"{key_words(f'policy.{name}')} {'none' if value is None else pounds(value)}"
        for name, value in reform["cash_amounts_at_start"].items()
    )
    hint = " A plain amount is taken to be in 2026-27 prices; --as-announced starts it at face value."
    hint *= bool(amounts) and reform["amounts"] != "as_announced"
    return f"Its amounts are {how}" + (f". In cash when it starts: {amounts}." if amounts else ".") + hint
