"""Which charts each kind of result has."""

from collections.abc import Iterator
from importlib import import_module

from matplotlib.figure import Figure

from abm import charts
from abm.output.result import Result


def figures(result: Result) -> Iterator[Figure]:
    if result.kind == "run":
        yield from (chart(result) for chart in (charts.who_pays, charts.people_in_care, charts.wealth_map))
        if result.insurer["sold"].any():
            yield from (charts.cash_flows(result), charts.reserves(result))
    elif result.kind == "compare":
        yield from (
            chart(result)
            for chart in (charts.cost_by_year, charts.gains, charts.wealth_lost, charts.lifetime_costs)
        )
    elif result.kind == "sweep":
        yield (
            charts.tornado(result) if result.summary["kind"] == "sensitivity" else charts.sweep_costs(result)
        )
    elif result.kind == "market":
        yield from (charts.funnel(result, policy["policy"]) for policy in result.summary["policies"])
        yield from (charts.demand_curve(result), charts.wealth_map(result))
    elif result.kind == "portfolio":
        yield from (charts.cash_flows(result), charts.reserves(result))
        if "fan" in result.tables:
            yield charts.fan(result)
    elif result.kind == "assess":
        yield charts.care_journey(result)
    elif result.kind in ("optimise", "drawdown"):
        yield from import_module(f"abm.charts.{result.kind}").charts(result).values()
