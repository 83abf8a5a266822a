"""Charts of a `compare`. Each reform has one colour in all of them, and the baseline is grey."""

import textwrap
from collections.abc import Iterator

import numpy as np
import pandas as pd
from matplotlib.axes import Axes

from abm.output.result import Result
from abm.present import style
from abm.present.formats import INTERVAL, Show, about, percent, pounds, rough_pounds
from abm.present.keys import capital
from abm.present.style import Chart
from abm.present.words import QUINTILE_LABELS
from abm.studies.compare.exhibits import by_area
from abm.studies.compare.sentences import span_of
from abm.studies.shared.area_exhibits import map_of
from abm.studies.shared.parties import PARTY_LABELS
from abm.studies.shared.reform_words import title_of
from abm.studies.shared.reforms import BASELINE

_SAMPLING = "95% intervals of sampling error alone."
_HIGH_COST = 200_000  # the payment that a title quotes
_MOST_LABELLED = 3  # reforms, beyond which values beside bars would overlap


def maps(result: Result) -> Iterator[Chart]:
    """Two for each reform, of a comparison by council or region."""
    for reform in result.summary["reforms"]:
        table, title = by_area(result, reform), title_of(result, reform["reform"])
        yield map_of(table, 0, f"As a share of councils' care spending, the cost of {title} ranges")
        yield map_of(table, 1, f"For each person aged 65+, the cost of {title} ranges")


def cost_by_year(result: Result) -> Chart:
    """Each reform's extra public cost, with its interval."""
    costs = result.difference[result.difference["measure"] == "public_cost"]
    reforms = result.summary["reforms"]
    dearest = max(reforms, key=lambda each: abs(each["yearly_cost"]))
    mean, has_range = dearest["yearly_cost"], len(reforms) == 1 and dearest.get("yearly_cost_low") is not None
    figure, (axes,) = style.new_figure(
        f"{capital(title_of(result, dearest['reform']))} {'saves' if mean < 0 else 'costs'} the state "
        f"{about(abs(mean))} a year {span_of(dearest)}"
        + ", the most of these reforms in that time"
        * (len(reforms) > 1),
        data=costs[["reform", "year", "real_difference", "real_standard_error"]],
        note="Councils, the NHS, benefits and tax relief, less inheritance tax. Coloured bands are "
        f"{_SAMPLING}",
    )
    ends = []
    for rows, label, colour in _each_policy(result, costs, "reform"):
        cost, spread = rows["real_difference"], INTERVAL * rows["real_standard_error"]
        style.band(axes, rows["year"], cost - spread, cost + spread, colour)
        axes.plot(rows["year"], cost, color=colour, label=label, marker="o" if len(rows) < 3 else "")
        ends.append((cost.iloc[-1], about(cost.iloc[-1]), colour))
    span = [dearest["from_year"], dearest["from_year"] + dearest["years"] - 1]
    if has_range:
        low, high = dearest["yearly_cost_low"], dearest["yearly_cost_high"]
        style.band(
            axes, span, low, high, style.MUTED, f"Its range over assumptions, {about(low)} to {about(high)}"
        )
    if len(reforms) == 1:
        axes.plot(span, [mean, mean], "--", color=style.INK, linewidth=1, label=f"The mean, {about(mean)}")
    axes.axhline(0, color=style.MUTED, linewidth=0.8)
    style.label_ends(axes, costs["year"].max(), ends)
    style.year_axis(axes.xaxis)
    style.money_axis(axes.yaxis, "Extra public cost", style.in_prices(result.summary["price_year"]))
    style.legend(figure)
    return figure


def ledger(result: Result) -> Chart:
    """Who gains and who pays, as a mean over the headline years."""
    rows = pd.DataFrame(
        {"reform": reform["reform"], "group": PARTY_LABELS[party], **gain}
        for reform in result.summary["reforms"]
        for party, gain in reform["ledger"].items()
    )
    first = rows[rows["reform"] == rows["reform"].iloc[0]].set_index("group")["gain"]
    gainer, payer = (f"{each[0].lower()}{each[1:]}" for each in (first.idxmax(), first.idxmin()))
    title = title_of(result, rows["reform"].iloc[0])
    rows = rows[rows["gain"].abs().groupby(rows["group"]).transform("max").ge(1) | (not rows["gain"].any())]
    figure, (axes,) = style.new_figure(
        f"Under {title}, the largest gain goes to {gainer}, and the largest cost falls on {payer}"
        if first.any()
        else f"{capital(title)} moves no money",
        data=rows,
        note=f"Means over the headline years. The gains and costs add up to zero. Lines are {_SAMPLING}",
        height=3.2,
    )
    _bars(axes, result, rows, "gain", rough_pounds)
    style.money_axis(axes.xaxis, "Gain", style.in_prices(result.summary["price_year"]))
    return _with_legend(figure, len(result.summary["reforms"]))


def gains(result: Result) -> Chart:
    """The mean lifetime gain by wealth quintile, in pounds and as a share of wealth."""
    rows = result.gains[result.gains["by"] == "wealth_quintile"]
    shown = {"mean_gain": rough_pounds} | ({"share_of_wealth": percent} if "share_of_wealth" in rows else {})
    rows = rows[["reform", "group", *(name + end for name in shown for end in ("", "_standard_error"))]]
    rows = rows.assign(group=rows["group"].map(QUINTILE_LABELS))
    figure, panels = style.new_figure(
        _who_gains(result, rows),
        columns=len(shown),
        data=rows,
        note=f"People aged 65 in {result.summary['cohort_year']}, by their savings and share of a home at "
        f"65. Means are over the whole group, whether or not they come to need care. Lines are {_SAMPLING}",
        height=3.6,
    )
    for axes, (name, show) in zip(panels, shown.items(), strict=True):
        _bars(axes, result, rows, name, show)
    prices = style.in_prices(result.summary["price_year"], yearly=False)
    style.money_axis(panels[0].xaxis, "Mean lifetime gain", prices)
    for axes in panels[1:]:
        style.percent_axis(axes.xaxis, "Lifetime gain as a share\nof wealth at 65")
        axes.tick_params(labelleft=False)
    return _with_legend(figure, len(result.summary["reforms"]))


def _who_gains(result: Result, rows: pd.DataFrame) -> str:
    first = rows[rows["reform"] == rows["reform"].iloc[0]].set_index("group").select_dtypes("number")
    title, sign = title_of(result, rows["reform"].iloc[0]), np.sign(first["mean_gain"].sum())
    if not sign:
        return f"Nobody gains or loses under {title}"
    most = (sign * first).fillna(-np.inf).idxmax().str.lower()
    verb = "gain" if sign > 0 else "lose"
    in_pounds = f"Under {title}, the {most['mean_gain']} {verb} most in pounds"
    if "share_of_wealth" not in most:
        return in_pounds
    other = f"the {most['share_of_wealth']} " * (most["share_of_wealth"] != most["mean_gain"])
    return f"{in_pounds}, and {other}as a share of wealth"


def wealth_lost(result: Result) -> Chart:
    """The share of wealth that care takes, against wealth, with a line for each policy."""
    residents = result.depletion[result.depletion["among"] == "care_home"].drop(columns="among")
    before, after = (part["share_lost"].max() for part, _, _ in list(_each_policy(result, residents))[:2])
    reform = title_of(result, result.summary["reforms"][0]["reform"])
    figure, (axes,) = style.new_figure(
        f"The hardest-hit care-home residents spend {percent(before, 0)} of their wealth on care, and "
        f"{percent(after, 0)} under {reform}",
        data=residents,
        note="Each point is a tenth of the cohort by wealth at 65, of whom it shows those who enter a care "
        f"home. The share is of their wealth when paid care began. Bands are {_SAMPLING}",
    )
    ends = []
    for rows, label, colour in _each_policy(result, residents):
        lost, spread = rows["share_lost"], INTERVAL * rows["standard_error"]
        style.band(axes, rows["wealth"], lost - spread, lost + spread, colour)
        axes.plot(rows["wealth"], lost, marker="o", markersize=3.5, color=colour, label=label)
        ends.append((lost.iloc[-1], percent(lost.iloc[-1], 0), colour))
    axes.set_ylim(bottom=0)
    style.label_ends(axes, residents["wealth"].max(), ends)
    style.money_axis(
        axes.xaxis, "Savings and home at 65", style.in_prices(result.summary["price_year"], yearly=False)
    )
    style.percent_axis(axes.yaxis, "Share of wealth spent on care")
    style.legend(figure)
    return figure


def lifetime_costs(result: Result) -> Chart:
    """The share of a cohort who pay more than each amount for their own care."""
    shares = result.distribution.drop(columns="care_cost_above")
    before, after = shares["own_cost_above"][shares["cost"] == _HIGH_COST].iloc[:2]
    reform = title_of(result, result.summary["reforms"][0]["reform"])
    figure, (axes,) = style.new_figure(
        f"{percent(before)} of people will pay over {pounds(_HIGH_COST)} for their own care, and "
        f"{percent(after)} would under {reform}",
        data=shares,
        note=f"People aged 65 in {result.summary['cohort_year']}, over the rest of their lives. Payments "
        "include care homes' board and lodging and decades of growth in fees, and are not discounted.",
    )
    ends = []
    for rows, label, colour in _each_policy(result, shares):
        axes.plot(rows["cost"], rows["own_cost_above"], color=colour, label=label)
        ends.append((rows["own_cost_above"].iloc[-1], percent(rows["own_cost_above"].iloc[-1]), colour))
    axes.set_ylim(bottom=0)
    style.label_ends(axes, shares["cost"].max(), ends)
    style.money_axis(
        axes.xaxis, "Lifetime payments", style.in_prices(result.summary["price_year"], yearly=False)
    )
    style.percent_axis(axes.yaxis, "Share who pay more than this")
    style.legend(figure)
    return figure


def _each_policy(
    result: Result, table: pd.DataFrame, column: str = "policy"
) -> Iterator[tuple[pd.DataFrame, str, str]]:
    """Its rows, its label and its colour."""
    reforms = [reform["reform"] for reform in result.summary["reforms"]]
    for name, rows in table.groupby(column, sort=False):
        colour = style.MUTED if name == BASELINE else style.colour(reforms.index(name))
        yield rows, style.legend_label(title_of(result, name)), colour


def _bars(axes: Axes, result: Result, table: pd.DataFrame, name: str, show: Show) -> None:
    """A row for each `group`, with a bar for each reform."""
    each = list(_each_policy(result, table, "reform"))
    width = 0.8 / len(each)
    for place, (rows, label, colour) in enumerate(each):
        places, errors = np.arange(len(rows)) - 0.4 + (place + 0.5) * width, rows[f"{name}_standard_error"]
        bars = axes.barh(places, rows[name], width, xerr=INTERVAL * errors, color=colour, label=label)
        if len(each) <= _MOST_LABELLED:
            style.label_bars(axes, bars, show)
    axes.set_yticks(range(len(rows)), [textwrap.fill(group, 16) for group in rows["group"]])
    style.sideways(axes)


def _with_legend(figure: Chart, reforms: int) -> Chart:
    if reforms > 1:
        style.legend(figure)
    return figure
