"""What each kind of result says first: a few sentences, and a few figures with their ranges."""

from collections.abc import Callable
from typing import NamedTuple

from abm.output import words
from abm.output.formats import INTERVAL, count, financial_year, percent, plain_value, pounds
from abm.output.result import Result


class Headline(NamedTuple):
    label: str
    value: str
    range: str = ""


class Answer(NamedTuple):
    question: str
    sentences: list[str]
    figures: list[Headline]


def with_interval(
    label: str, value: float, error: float | None, show: Callable[[float], str] = pounds
) -> Headline:
    spread = INTERVAL * (error or 0.0)
    return Headline(
        label,
        show(value),
        f"{show(value - spread)} to {show(value + spread)} (95%, sampling)" if spread else "",
    )


def _run(result: Result) -> Answer:
    first, last, rule = (result.summary[name] for name in ("first_year", "last_year", "choice_rule"))
    start, end, prices = (
        financial_year(int(first["year"])),
        financial_year(int(last["year"])),
        last["price_index"],
    )
    sentences = [
        f"In {start}, paid care for people aged 65+ costs {pounds(first['care_cost'])}: they pay "
        f"{pounds(first['person_paid'])}, councils {pounds(first['council_paid'])} "
        f"and the NHS {pounds(first['nhs_paid'])}.",
        f"By {end} it costs {pounds(last['care_cost'] / prices)} in {start} "
        f"prices, and {count(last['care_home'])} "
        "people live in care homes.",
        words.insurance_in_study(rule),
    ]
    errors = last["standard_errors"]
    figures = [
        with_interval(
            f"Councils pay, {start}", first["council_paid"], first["standard_errors"]["council_paid"]
        ),
        with_interval(
            f"Councils pay, {end}, real", last["council_paid"] / prices, errors["council_paid"] / prices
        ),
        with_interval(
            f"Supported by councils, {end}", last["council_supported"], errors["council_supported"], count
        ),
        with_interval(f"Policies in force, {end}", last["policies"], errors["policies"], count),
    ]
    return Answer(
        "Who pays for care?", sentences[:: 1 if start != end else 2], figures[: 3 if rule == "none" else 4]
    )


def _compare(result: Result) -> Answer:
    summary, reforms = result.summary, result.summary["reforms"]
    sentences = [words.reform_headline(reform, summary["price_year"]) for reform in reforms]
    figures = [
        with_interval(f"{each['reform']}, a year", each["yearly_cost"], each["yearly_cost_standard_error"])
        for each in reforms
    ]
    if len(reforms) == 1:
        only = reforms[0]
        sentences.append(
            f"Of people aged 65 in {summary['cohort_year']}, {percent(only['winners'], 0)} gain and "
            f"{percent(only['losers'], 0)} lose over their lives."
        )
        figures = [
            with_interval(
                "Extra public cost a year", only["yearly_cost"], only["yearly_cost_standard_error"]
            ),
            with_interval(
                f"Present value over {result.scenario.years} years",
                only["present_value"],
                only["present_value_standard_error"],
            ),
            with_interval("Mean lifetime gain", only["mean_gain"], only["mean_gain_standard_error"]),
        ]
    return Answer("What does the reform cost, and who gains?", sentences, figures)


def _sweep(result: Result) -> Answer:
    summary = result.summary
    ran = sorted(
        (point for point in summary["points"] if not point["error"]), key=lambda point: point["yearly_cost"]
    )
    figures = [
        with_interval(label, point["yearly_cost"], point["yearly_cost_standard_error"])
        for label, point in (("Cheapest point, a year", ran[0]), ("Dearest point, a year", ran[-1]))
    ]
    if summary["kind"] == "sensitivity":
        spread = f"{pounds(summary['percentile_5'])} to {pounds(summary['percentile_95'])} (90%, assumptions)"
        figures = [Headline("Extra public cost a year", pounds(summary["yearly_cost"]), spread)]
    elif summary["kind"] == "solve":
        figures = [with_interval(summary["key"], summary["value"], summary["standard_error"], plain_value)]
    return Answer(
        "How does the cost vary?", [words.sweep_headline(summary), words.sweep_basis(summary)], figures
    )


def _market(result: Result) -> Answer:
    summary = result.summary
    sentences = [words.market_headline(policy, summary["year"]) for policy in summary["policies"]]
    figures = [
        Headline(
            label + f", under {policy['policy']}" * (policy["policy"] != "baseline"),
            count(found["buy"]),
            f"{count(found['buy_low'])} to {count(found['buy_high'])} (low to high demand)",
        )
        for policy in summary["policies"]
        for label, found in (
            ("Buyers at launch", policy["stock"]["all"]),
            ("New retirees who buy, a year", policy["flow"]["all"]),
        )
    ]
    return Answer("How large is the market?", [*sentences, summary["note"]], figures)


def _portfolio(result: Result) -> Answer:
    summary, risk = result.summary, result.summary.get("risk")
    figures = [
        Headline(f"Reserve, April {summary['start_year']}", pounds(summary["reserve"])),
        Headline("Capital requirement then", pounds(summary["capital"]["capital_requirement"])),
    ]
    if summary["value_of_new_business"] is not None:
        figures.append(Headline("Value of new business", pounds(summary["value_of_new_business"])))
    if risk:
        figures.append(
            with_interval(
                f"{100 * risk['level']:g}% VaR of the lifetime loss", risk["var"], risk["var_standard_error"]
            )
        )
    sentences = [words.portfolio_headline(summary), *([words.portfolio_risk(risk)] if risk else [])]
    return Answer("What are the book's cash flows, reserves and risks?", sentences, figures)


ANSWERS: dict[str, Callable[[Result], Answer]] = {
    "run": _run, "compare": _compare, "sweep": _sweep, "market": _market, "portfolio": _portfolio,
}  # fmt: skip
