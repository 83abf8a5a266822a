"""The tables that a reader of a comparison sees. Older results lack some of their rows and columns."""

from functools import partial
from typing import Any

import pandas as pd

from abm.output.measures import COST_LABELS, PUBLIC_COSTS
from abm.output.result import Result
from abm.present.formats import Show, count, financial_year, percent, pounds, rough_pounds
from abm.present.keys import capital
from abm.present.table import Figures, Table
from abm.present.words import QUINTILE_LABELS
from abm.studies.shared.area_exhibits import PLANNING_YEAR, area_table, council_of
from abm.studies.shared.parties import PARTY_LABELS
from abm.studies.shared.reform_words import title_of
from calibration.infrastructure.settings import PRICE_YEAR

_WORTH_A_ROW = 0.001  # of the largest cost
_ALWAYS_SHOWN = ("council_paid", "public_cost")
_YEARS_AHEAD = (0, 1, 4, 9)  # of a reform's start
_COSTS = {name: COST_LABELS[name] for name in PUBLIC_COSTS} | {"public_cost": "The state in all"}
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
_INSURER = {"premiums": "More premiums", "claims": "More claims", "insurer_profit": "More insurer profit"}
_PROVIDERS = {
    "more_care": "  from more care",
    "price": "  from price",
    "council_rates": "    by a change in councils' rates",
    "self_funders": "    by self-funders' fees",
}
_GAINS = (
    Figures("Mean lifetime gain", "mean_gain", rough_pounds, error=True),
    Figures("Share of wealth", "share_of_wealth", partial(percent, places=2), error=True),
    Figures("Winners", "winners", percent),
    Figures("Losers", "losers", percent),
    Figures("Losers with more care", "losers_with_more_care", percent),
    Figures("Gain after inheritance tax", "mean_gain_after_inheritance_tax", rough_pounds, error=True),
    Figures("Losers after it", "losers_after_inheritance_tax", percent),
)
_LIFETIME: dict[str, tuple[str, Show]] = {
    "mean_own_cost": ("Mean paid for own care", rough_pounds),
    "own_cost_99th_percentile": ("  by the highest 1%, at least", rough_pounds),
    "own_cost_is_high": ("Pay more than {high}", percent),
    "sells_home": ("Sell their home", percent),
    "reaches_cap": ("Reach the cap", percent),
    "years_to_cap": ("  after years of paid care", lambda years: f"{years:.2f}".replace("nan", "n/a")),
    "buys_cover": ("Buy cover", percent),
}
_BY_AREA = (
    Figures("Cost as a share of care spending", "share_of_spending", partial(percent, places=0), error=True),
    Figures("Cost for each person aged 65+", "cost_per_person", rough_pounds, error=True),
    Figures("Cost a year", "council_cost", rough_pounds, error=True),
    Figures("Cost as a share of council tax", "share_of_council_tax", percent, error=True),
)


def cost_table(result: Result) -> Table:
    """The parts of each reform's cost."""
    names = [reform["reform"] for reform in result.summary["reforms"]]
    rows = result.costs.set_index(["reform", "part"])
    rows = rows.loc[[(name, part) for name in names for part in _COSTS]].reset_index()
    size = rows[["yearly_cost", "present_value"]].abs()
    notable = (size > _WORTH_A_ROW * size.groupby(rows["reform"]).transform("max")).any(axis=1)
    rows = rows[notable | rows["part"].isin(_ALWAYS_SHOWN)]
    rows = rows.assign(
        title=[capital(title_of(result, name)) for name in rows["reform"]],
        is_total=rows["part"] == "public_cost",
        part=rows["part"].map(_COSTS),
    )
    figures = (
        Figures(f"Mean of the first {rows['years'].max()} years", "yearly_cost", rough_pounds, error=True),
        Figures(
            f"Present value of all {result.scenario.years} years", "present_value", rough_pounds, error=True
        ),
    )
    note = (
        "A minus sign is a saving, or more tax. The present value is discounted at "
        f"{result.scenario.compare.discount_rate:.1%} a year above inflation."
    )
    labels = ({"title": "Reform"} if len(names) > 1 else {}) | {"part": "Cost to"}
    return Table(
        f"Extra cost a year, in {_prices(result)}", note, rows, labels, figures, terminal_rows=len(rows)
    )


def change_table(result: Result, reform: dict[str, Any]) -> Table:
    """Its costs and what else it changes, in a few years from its first to the last simulated."""
    own = _rows_of(result.difference, reform).set_index(["measure", "year"])
    last = int(result.difference["year"].max())
    years = sorted({min(reform["from_year"] + ahead, last) for ahead in _YEARS_AHEAD} | {last})
    least_money = (_WORTH_A_ROW * own["real_difference"]["council_paid"][years].abs()).clip(lower=1)
    rows = []
    for name, label in (_COSTS | _PEOPLE | _INSURER).items():
        if name not in own.index:
            continue
        gaps, errors = (own[column][name][years] for column in ("real_difference", "real_standard_error"))
        if name in _ALWAYS_SHOWN or gaps.abs().gt(1 if name in _PEOPLE else least_money).any():
            rows.append(
                {
                    "label": label,
                    "show": count if name in _PEOPLE else rough_pounds,
                    "is_total": name == "public_cost",
                    **_cells(PUBLIC_COSTS.get(name, 1) * gaps + 0.0, errors),
                }
            )
    figures = [Figures(financial_year(year), str(year), None, error=True) for year in years]
    title = f"The cost of {title_of(result, reform['reform'])} as it builds up, in {_prices(result)}"
    return Table(title, "", pd.DataFrame(rows), {"label": ""}, figures)


def ledger_table(result: Result, reform: dict[str, Any]) -> Table:
    """It has no rows if the reform moves no money."""
    gains = {}
    for party, label in PARTY_LABELS.items():
        gains[label] = reform["ledger"][party]
        if party == "providers":
            gains |= {_PROVIDERS[part]: each for part, each in reform["providers_gain"].items()}
    rows = pd.DataFrame({"label": label, **each} for label, each in gains.items() if abs(each["gain"]) > 1)
    title = f"Who gains, and who pays, under {title_of(result, reform['reform'])}"
    return Table(
        title, "", rows, {"label": ""}, [Figures("Mean gain a year", "gain", rough_pounds, error=True)]
    )


def gain_table(result: Result, reform: dict[str, Any], by: str) -> Table:
    """`by` is "wealth_quintile" or "region"."""
    rows = _rows_of(result.gains, reform)
    rows = rows[rows["by"].isin(["all", by])]
    table = Table(
        f"Lifetime gains under {title_of(result, reform['reform'])}, for people aged 65 in "
        f"{result.summary['cohort_year']}",
        f"Money is in {_prices(result)}, and is not discounted. Gains are in cash, so people who choose to "
        "take more paid care can count as losers.",
        rows.assign(
            group=rows["group"].replace(QUINTILE_LABELS | {"all": "Everyone"}), is_total=rows["by"] == "all"
        ),
        {"group": "Region" if by == "region" else "Wealth at 65"},
        [each for each in _GAINS if each.name in rows],
    )
    return table._replace(terminal_rows=0) if by == "region" else table


def lifetime_table(result: Result) -> Table:
    measures, high = (
        result.lifetime.set_index(["measure", "policy"]),
        pounds(result.scenario.compare.high_cost),
    )
    policies = result.lifetime["policy"].unique()
    rows = pd.DataFrame(
        {
            "label": label.format(high=high),
            "show": show,
            # By position, since a reform may have any name.
            **_cells(
                *(measures[column][name].reset_index(drop=True) for column in ("value", "standard_error"))
            ),
        }
        for name, (label, show) in _LIFETIME.items()
        if name == "mean_own_cost" or measures["value"][name].gt(0).any()
    )
    figures = [
        Figures(capital(title_of(result, name)), str(place), None, error=True)
        for place, name in enumerate(policies)
    ]
    note = (
        "Payments include board and lodging, and any gap between the market fee and the council's rate, "
        f"which no cap covers. They also include decades of growth in fees. The {high} is in "
        f"{financial_year(PRICE_YEAR)} prices."
    )
    title = f"People aged 65 in {result.summary['cohort_year']}, followed until death"
    return Table(title, note, rows, {"label": ""}, figures)


def years_table(result: Result) -> Table:
    """Years down, and reforms across."""
    rows, figures = pd.DataFrame({"year": result.difference["year"].unique()}), []
    for place, reform in enumerate(result.summary["reforms"]):
        own = _rows_of(result.difference, reform)
        for measure, payer in (("council_paid", "councils"), ("public_cost", "the state")):
            rows[f"{measure} {place}"] = own["real_difference"][own["measure"] == measure].to_numpy()
            heading = f"{capital(title_of(result, reform['reform']))}: {payer}"
            figures.append(Figures(heading, f"{measure} {place}", rough_pounds))
    note = "The sheet named difference has the standard errors."
    rows = rows.assign(year=rows["year"].map(financial_year))
    return Table(f"Extra cost in each year, in {_prices(result)}", note, rows, {"year": "Year"}, figures)


def by_area(result: Result, reform: dict[str, Any]) -> Table:
    note = (
        f"Costs are councils' mean over the reform's first {reform['years']} years, in "
        f"{_prices(result)}. Care spending is the model's net spending "
        "on long-term care at 65+ in the same years, without the reform. Council tax is that of 2026-27."
    )
    rows = _rows_of(result.area_costs, reform)
    return area_table(
        result,
        f"The cost of {title_of(result, reform['reform'])}, by {result.summary['by']}",
        note,
        rows,
        _BY_AREA,
    )


def council_table(result: Result, reform: dict[str, Any]) -> Table:
    """Of one council, until 2040 or the last of the headline years."""
    last = max(PLANNING_YEAR, reform["from_year"] + reform["years"] - 1)
    rows = _rows_of(result.difference, reform)
    rows = rows[rows["year"] <= last]
    of = {name: part.set_index("year") for name, part in rows.groupby("measure")}
    paid, supported = of["council_paid"], of["council_supported"]
    data = paid.assign(
        in_care=of["care_home"]["baseline"] + of["paid_care_at_home"]["baseline"],
        supported=supported["baseline"],
        more=supported["difference"],
        more_standard_error=supported["standard_error"],
        spending=paid["baseline"] / paid["price_index"],
        real_difference_standard_error=paid["real_standard_error"],
        share=paid["difference"] / paid["baseline"],
        label=paid.index.map(financial_year),
    )
    return Table(
        f"{council_of(result)}, year by year, and what {title_of(result, reform['reform'])} adds",
        "The first three figures are without the reform. Net spending is on long-term care at 65+, less "
        f"clients' charges. Money is in {_prices(result)}.",
        data,
        {"label": "Year"},
        (
            Figures("In paid care", "in_care", count),
            Figures("Supported by the council", "supported", count),
            Figures("Net spending", "spending", rough_pounds),
            Figures("More supported", "more", count, error=True),
            Figures("The reform's cost", "real_difference", rough_pounds, error=True),
            Figures("Share of net spending", "share", percent),
        ),
        terminal_rows=0,
    )


def _rows_of(table: pd.DataFrame, reform: dict[str, Any]) -> pd.DataFrame:
    return table[table["reform"] == reform["reform"]]


def _cells(values: pd.Series, errors: pd.Series) -> dict[str, float]:
    """A row's figures, under the names of their index."""
    return {**values.rename(str), **errors.add_suffix("_standard_error")}


def _prices(result: Result) -> str:
    return f"{financial_year(result.summary['price_year'])} prices"
