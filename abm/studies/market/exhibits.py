"""The tables that a reader of a market sees."""

from functools import partial

import pandas as pd

from abm.output.result import Result
from abm.present.formats import about, count, financial_year, percent, rough_pounds
from abm.present.table import Figures, Table
from abm.present.words import QUINTILE_LABELS, SEGMENT_NAMES
from abm.studies.market.funnel import STAGE_BASIS
from abm.studies.market.sentences import BARRIER_LABELS, STAGE_LABELS, figures_of, under
from abm.studies.shared.area_exhibits import area_table
from abm.studies.shared.areas import AREA_COLUMNS

_TITLES = {"stock": "Everyone aged 65+, offered cover once", "flow": "Each year's new retirees, at 65"}
_RESTS_ON = {
    stage: "data" if basis == "data" else "data, assumptions" if "data" in basis else "assumptions"
    for stage, basis in STAGE_BASIS.items()
}
_BUYERS = (
    ("  on low demand", "buy_low", count),
    ("  on high demand", "buy_high", count),
    ("  regular premiums a year", "annual_premium", rough_pounds),
    ("  single premiums", "single_premium", rough_pounds),
    ("  home equity", "home_equity", rough_pounds),
)
_SEGMENTS = {name: name for name in SEGMENT_NAMES} | {"all": "All"}
_QUINTILES = {int(number): name for number, name in QUINTILE_LABELS.items()} | {0: "Everyone"}


def funnel_table(result: Result, policy: str, market: str) -> Table:
    segments = figures_of(result, policy)[market]
    rows = pd.DataFrame(
        {
            "label": label,
            "basis": _RESTS_ON.get(name, ""),
            "show": show,
            "is_total": name == "buy",
            **{segment: segments[segment][name] for segment in _SEGMENTS},
            **{
                f"{segment}_standard_error": segments[segment].get(f"{name}_standard_error")
                for segment in _SEGMENTS
            },
        }
        for label, name, show in (*((label, stage, count) for stage, label in STAGE_LABELS.items()), *_BUYERS)
    )
    figures = [Figures(heading, segment, None, error=True) for segment, heading in _SEGMENTS.items()]
    labels = {"label": "", "basis": "Rests on"}
    note = "Segments A and B rent, and C and D own; B and C have the higher incomes. " + _prices(result)
    return Table(_TITLES[market] + under(result, policy), note, rows, labels, figures)


def barrier_table(result: Result, policy: str) -> Table:
    rows = _of_all_segments(result.barriers, policy)
    each = result.barriers[result.barriers["policy"] == policy].pivot(
        index="barrier", columns="segment", values="removed"
    )
    rows = rows.join(each, on="barrier")
    figures = (
        *(Figures(segment, segment, partial(about, show=count)) for segment in SEGMENT_NAMES),
        Figures("All", "removed", count, error=True),
        Figures("Leaves", "remaining", count),
    )
    note = (
        "The people whom each barrier removes, in each segment. Each is added to those above it, so its "
        "size depends on the order."
    )
    rows = rows.assign(barrier=rows["barrier"].map(BARRIER_LABELS))
    return Table(
        f"Why the insurable do not buy{under(result, policy)}", note, rows, {"barrier": "Barrier"}, figures
    )


def implicit_tax_table(result: Result, policy: str) -> Table:
    rows = _by_quintile(
        result.implicit_tax.rename(columns={"standard_error": "implicit_tax_standard_error"}), policy
    )
    figures = (
        Figures("Insurable people", "people", count),
        Figures("Implicit tax", "implicit_tax", percent, error=True),
    )
    note = (
        "The implicit tax is the share of a policy's benefits that only replaces what a council would "
        "have paid."
    )
    return Table(
        f"The implicit tax on cover{under(result, policy)}",
        note,
        rows,
        {"quintile": "Wealth"},
        figures,
        terminal_rows=0,
    )


def gain_table(result: Result, policy: str) -> Table:
    figures = (
        Figures("Extra buyers", "extra_buyers", count, error=True),
        Figures("Change in cover's worth", "extra_worth", rough_pounds, error=True),
        Figures("Better off without it", "worse_off", count),
    )
    rows = _by_quintile(result.gains, policy)
    return Table(f"Who gains{under(result, policy)}", _prices(result), rows, {"quintile": "Wealth"}, figures)


def _of_all_segments(table: pd.DataFrame, policy: str) -> pd.DataFrame:
    return table[(table["policy"] == policy) & (table["segment"] == "all")]


def _by_quintile(table: pd.DataFrame, policy: str) -> pd.DataFrame:
    rows = _of_all_segments(table, policy)
    return rows.assign(
        quintile=rows["wealth_quintile"].map(_QUINTILES), is_total=rows["wealth_quintile"] == 0
    )


def _prices(result: Result) -> str:
    return f"Money is in {financial_year(result.summary['price_year'])} prices."


def by_area(result: Result, policy: str) -> Table:
    rows = result.areas[result.areas["policy"] == policy].query(
        "market == 'stock' and segment == 'all' and method == 'all' and demand == 'central'"
    )
    stages = {stage: part.set_index(list(AREA_COLUMNS)) for stage, part in rows.groupby("stage")}
    data = pd.DataFrame(
        {
            name + end: values
            for end in ("", "_standard_error")
            for name, values in (
                *((stage, part[f"people{end}"]) for stage, part in stages.items()),
                ("share", stages["buy"][f"people{end}"] / stages["people"]["people"]),
                ("single_premium", stages["buy"][f"single_premium{end}"]),
            )
        }
    )
    figures = (
        Figures("Share of people aged 65+ who buy", "share", percent, error=True),
        *(Figures(label, stage, count, error=stage != "people") for stage, label in STAGE_LABELS.items()),
        Figures("Their single premiums", "single_premium", rough_pounds, error=True),
    )
    title = f"The market by {result.summary['by']}{under(result, policy)}"
    note = (
        f"Everyone aged 65+ is offered cover once, in {financial_year(result.summary['year'])}, on the "
        "central assumptions about demand."
    )
    return area_table(result, title, note, data.reset_index(), figures)
