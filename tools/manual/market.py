"""The figures of `docs/market.md`, from the default scenario and from enrolment by default."""

import textwrap

import abm
from abm.present.formats import count, estimate, percent
from abm.studies.market.quintiles import EVERYONE
from abm.studies.market.sentences import BARRIER_LABELS, STAGE_LABELS, best_price, figures_of
from abm.studies.shared.reforms import BASELINE
from tools.manual.pages import DOCS, table, write_part

_ENROLMENT = {"default_enrolment": True, "opt_out_share": 0.5}
_STAGES = {
    "people": ("They are aged 65+", "data", ""),
    "insurable": (
        "They are healthy and aged 65-80",
        "data",
        "Standard cover, paid as the `segment` rule would",
    ),
    "can_afford": (
        "Some option is within the limits on premiums",
        "data, assumed limits",
        "Their best affordable option",
    ),
    "would_gain": ("Fully informed, they prefer an option to nothing", "assumed preferences", "That option"),
    "buy": ("They consider it, and still prefer it as they see things", "assumed behaviour", "That option"),
}
_ANNUITY_STAGES = {
    "entrants": "They enter a care home, for a stay of any length",
    "self_funders": "Their capital is above the limit once any home counts, and the NHS does not pay",
    "can_afford": "That capital would buy a level annuity for all that their income falls short of the fee",
    "buy": "`choice.immediate_needs_take_up` of them",
}


def write() -> None:
    result = abm.market(changes=_ENROLMENT)
    for name, text in {
        "funnel": _funnel(result),
        "buyers": _buyers(result),
        "barriers": _barriers(result),
        "implicit-tax": _implicit_tax(result),
        "enrolment": _enrolment(result),
        "annuities": _annuities(result),
    }.items():
        write_part(DOCS / "market.md", name, text)


def _funnel(result: abm.Result) -> str:
    found = figures_of(result, BASELINE)["stock"]["all"]
    people = {stage: count(found[stage]) for stage in _STAGES} | {"buy": _with_range(found)}
    rows = [(STAGE_LABELS[stage], *words, people[stage]) for stage, words in _STAGES.items()]
    return table(("Stage", "Meaning", "Rests on", "Method and premiums shown", "People"), rows, figures=[4])


def _with_range(found: dict[str, float]) -> str:
    central = estimate(found["buy"], found["buy_standard_error"], count)
    return f"{central} ({count(found['buy_low'])} to {count(found['buy_high'])})"


def _buyers(result: abm.Result) -> str:
    found, today = (
        figures_of(result, BASELINE),
        f"policy == '{BASELINE}' and market == 'stock' and segment == 'all'",
    )
    rows = result.funnel.query(f"{today} and stage == 'buy' and demand == 'central'")
    shares = rows.set_index(["group", "method"])["people"] / found["stock"]["all"]["buy"]
    single, regular, equity = (
        percent(shares["all", way], 0) for way in ("single", "regular", "equity_release")
    )
    usual = result.demand_curve.query(today).set_index("loading").loc[result.scenario.insurer.loading]
    return _paragraph(
        f"Of a year's new retirees, {_with_range(found['flow']['all'])} buy. Of all the buyers, "
        f"{single} pay a "
        f"single premium, {regular} pay regularly and {equity} release equity; "
        f"{percent(shares['couple', 'all'], 0)} have a partner. {best_price(found)} At the default "
        "loading it is "
        f"{estimate(usual['profit'], usual['profit_standard_error'])}."
    )


def _barriers(result: abm.Result) -> str:
    steps = result.barriers.query(f"policy == '{BASELINE}' and segment == 'all'")
    rows = [
        (BARRIER_LABELS[row.barrier], count(row.removed), count(row.remaining)) for row in steps.itertuples()
    ]
    return table(("Barrier", "Removes", "Leaves"), rows, figures=(1, 2))


def _implicit_tax(result: abm.Result) -> str:
    fifths = result.implicit_tax.query(f"policy == '{BASELINE}' and segment == 'all'")
    fifths = fifths.set_index("wealth_quintile").loc[[1, 2, 3, 4, 5, 0]]
    labels = {
        "implicit_tax": "Implicit tax",
        "benefits_withdrawn": "Lost in Pension Credit and Attendance Allowance, on top",
    }
    rows = [(label, *(percent(each, 0) for each in fifths[name])) for name, label in labels.items()]
    headings = ("Fifth of the insurable, by wealth", "Poorest", "2", "3", "4", "Richest", "All")
    return table(headings, rows, figures=range(1, len(headings)))


def _enrolment(result: abm.Result) -> str:
    gains, costs = (result[name].query(f"policy != '{BASELINE}'") for name in ("gains", "costs"))
    everyone, cost = gains.query(EVERYONE).iloc[0], costs.iloc[0]
    fifths = gains.query("segment == 'all' and wealth_quintile > 0")
    return _paragraph(
        f"With half opting out, enrolment adds {count(everyone['extra_buyers'])} holders at launch, and "
        "saves the "
        f"state {estimate(-cost['yearly_cost'], cost['yearly_cost_standard_error'])} a year over "
        f"{cost['years']} years. The holders bear that: {count(everyone['worse_off'])} of them would be "
        "better off "
        f"without their cover, and {(fifths['extra_worth'] < 0).sum()} of the 5 fifths by wealth lose "
        "on balance."
    )


def _annuities(result: abm.Result) -> str:
    rows = [
        (f"`{row.stage}`", _ANNUITY_STAGES[row.stage], estimate(row.people, row.people_standard_error, count))
        for row in result.immediate_needs.query(f"policy == '{BASELINE}'").itertuples()
    ]
    return table(("Stage", "Meaning", "People"), rows, figures=[2])


def _paragraph(text: str) -> str:
    return textwrap.fill(text, 120) + "\n"
