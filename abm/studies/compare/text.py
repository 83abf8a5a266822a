"""What `ltcsim compare` prints."""

from collections.abc import Callable
from typing import Any

from abm.output.measures import COST_LABELS, PUBLIC_COSTS
from abm.output.result import Result
from abm.present.console import print_table, say, show_table
from abm.present.formats import (
    SAMPLING,
    count,
    estimate,
    financial_year,
    known,
    percent,
    pounds,
    rough_pounds,
)
from abm.present.keys import capital
from abm.present.words import FIFTHS, UNDER_65, insurance_in_study
from abm.studies.compare.area_views import by_area
from abm.studies.compare.ranges import has_range
from abm.studies.compare.words import (
    PARTY_LABELS,
    amounts_taken,
    beside_the_headline,
    reform_headline,
)
from abm.studies.shared.area_views import has_many_areas
from abm.studies.shared.reform_words import later_stages, title_of
from calibration.infrastructure.settings import PRICE_YEAR

_WORTH_A_ROW = 0.001  # of councils' cost
_PEOPLE = {
    "paid_care_at_home": "More with paid care at home",
    "family_care": "  change in care by partners",
    "other_family_care": "  change in care by other family",
    "unmet_need": "  change in unmet need",
    "supported_in_care_home": "More supported in care homes",
    "supported_at_home": "More supported at home",
    "at_cap_in_care_home": "More at the cap in care homes",
    "at_cap_at_home": "More at the cap at home",
    "policies": "More policies in force",
}
_PROVIDERS = {
    "more_care": "  from more care",
    "price": "  from price",
    "council_rates": "    by a change in councils' rates",
    "self_funders": "    by self-funders' fees",
}
_INSURER = {"premiums": "More premiums", "claims": "More claims", "insurer_profit": "More insurer profit"}
_LIFETIME: dict[str, tuple[str, Callable[[float], str]]] = {
    "mean_own_cost": ("Mean paid for own care", rough_pounds),
    "own_cost_99th_percentile": ("  by the highest 1%, at least", rough_pounds),
    "own_cost_is_high": ("Pay more than {high}", percent),
    "sells_home": ("Sell their home", percent),
    "reaches_cap": ("Reach the cap", percent),
    "years_to_cap": ("  after years of paid care", lambda years: f"{years:.2f}".replace("nan", "n/a")),
    "buys_cover": ("Buy cover", percent),
}


def describe(result: Result) -> None:
    summary = result.summary
    for reform in summary["reforms"]:
        say(reform_headline(result, reform), style="bold")
        what = reform["description"], later_stages(result, reform["reform"])
        for sentence in filter(None, (*what, *beside_the_headline(result, reform), amounts_taken(reform))):
            say(sentence)
        say()
        _by_year(result, reform)
        if has_many_areas(result):
            print_table(by_area(result, reform))
        _ledger(reform)
        _gains(result, reform["reform"])
    _lifetimes(result)
    say(f"Money is in {financial_year(summary['price_year'])} prices. {SAMPLING}")
    say(UNDER_65)
    say(insurance_in_study(summary["choice_rule"]))
    if result.scenario.compare.range and not has_range(result.scenario):
        say("With the utility rule there is no range over the assumptions. `sweep --sensitivity` gives one.")


def _by_year(result: Result, reform: dict[str, Any]) -> None:
    table = result.difference[result.difference["reform"] == reform["reform"]].set_index(["measure", "year"])
    last = reform["cost_by_year"][-1]["year"]
    years = sorted({min(reform["from_year"] + ahead, last) for ahead in (1, 4, 9)} | {last})
    values = result.costs[result.costs["reform"] == reform["reform"]].set_index("part")
    rows = []
    least = max(_WORTH_A_ROW * table["difference"]["council_paid"].abs().max(), 1)
    parts = {name: COST_LABELS[name] for name in (*PUBLIC_COSTS, "public_cost")}
    for name, label in (parts | _PEOPLE | _INSURER).items():
        found, show = table.loc[name].loc[years], count if name in _PEOPLE else rough_pounds
        if (
            name not in ("council_paid", "public_cost")
            and not found["difference"].abs().gt(1 if name in _PEOPLE else least).any()
        ):
            continue
        cells = [
            estimate(PUBLIC_COSTS.get(name, 1) * gap, error, show)
            for gap, error in zip(found["real_difference"], found["real_standard_error"], strict=True)
        ]
        present = (
            known(*values.loc[name, ["present_value", "present_value_standard_error"]])[0]
            if name in COST_LABELS
            else ""
        )
        rows.append(
            [f"  {label}" if name in PUBLIC_COSTS and name != "council_paid" else label, *cells, present]
        )
    show_table("", ["", *map(financial_year, years), f"Present value, {result.scenario.years} years"], rows)


def _ledger(reform: dict[str, Any]) -> None:
    lines = {}
    for party, label in PARTY_LABELS.items():
        lines[label] = reform["ledger"][party]
        if party == "providers":
            lines |= {_PROVIDERS[part]: each for part, each in reform["providers_gain"].items()}
    rows = [
        [label, estimate(each["gain"], each["gain_standard_error"])]
        for label, each in lines.items()
        if abs(each["gain"]) > 1
    ]
    if rows:
        show_table("", ["Who gains, and who pays", "Mean gain a year"], rows)


def _gains(result: Result, reform: str) -> None:
    gains = result.gains[
        (result.gains["reform"] == reform) & result.gains["by"].isin(["all", "wealth_quintile"])
    ]
    names = FIFTHS | {"all": "Everyone"}
    rows = [
        [
            names[row.group],
            estimate(row.mean_gain, row.mean_gain_standard_error),
            percent(row.share_of_wealth),
            percent(row.winners),
            percent(row.losers),
            percent(row.losers_with_more_care),
            estimate(row.mean_gain_after_inheritance_tax, row.mean_gain_after_inheritance_tax_standard_error),
            percent(row.losers_after_inheritance_tax),
        ]
        for row in gains.itertuples()
    ]
    show_table(
        "",
        [
            "Wealth at 65",
            "Mean lifetime gain",
            "Share of wealth",
            "Winners",
            "Losers",
            "Losers with more care",
            "Gain after inheritance tax",
            "Losers after it",
        ],
        rows,
    )
    say("Gains are in cash, so people who choose to take more paid care can count as losers.")


def _lifetimes(result: Result) -> None:
    table, policies = (
        result.lifetime.set_index(["measure", "policy"]),
        list(result.lifetime["policy"].unique()),
    )
    rows = []
    for name, (label, show) in _LIFETIME.items():
        found = table.loc[name].loc[policies]
        if found["value"].gt(0).any():
            cells = [estimate(value, error, show) for value, error in found.to_numpy()]
            rows.append([label.format(high=pounds(result.scenario.compare.high_cost)), *cells])
    show_table(
        f"People aged 65 in {result.summary['cohort_year']}, followed until death",
        ["", *(capital(title_of(result, name)) for name in policies)],
        rows,
    )
    say(
        "Those payments include board and lodging, and any gap between the market fee and the council's "
        "rate, which no cap covers. They also include decades of growth in fees. "
        f"The {pounds(result.scenario.compare.high_cost)} is in {financial_year(PRICE_YEAR)} prices."
    )
