"""Each tab: its study, its controls and the answer on which it opens."""

from collections.abc import Callable, Iterable, Mapping
from typing import Any, NamedTuple

from abm import charts
from abm.output.result import Result
from abm.present.style import Chart
from abm.studies import report_of

TODAY = "england"


class Slider(NamedTuple):
    """`name` is a scenario key, or else one of a person's circumstances. Amounts are in its own unit."""

    name: str
    most: float
    step: float
    least: float = 0
    label: str = ""  # if the key's own words would not do


def _reports_charts(result: Result) -> Iterable[Chart]:
    return report_of(result).charts()


def _ledger_and_map(result: Result) -> Iterable[Chart]:
    """The report's first chart is a map, or one council's cost by year. All of them would take as long to
    draw as the reform takes to cost."""
    yield charts.ledger(result)
    yield next(iter(_reports_charts(result)))


def _funnel_and_demand(result: Result) -> Iterable[Chart]:
    """The funnel is that of the reform, if there is one."""
    yield charts.funnel(result, result.summary["policies"][-1]["policy"])
    yield charts.demand_curve(result)


class Tab(NamedTuple):
    """`values` are those on which it opens. With no `preset`, it has no choice of policy."""

    title: str
    study: str
    preset: str | None
    values: Mapping[str, Any]
    sliders: tuple[Slider, ...]
    charts: Callable[[Result], Iterable[Chart]] = _reports_charts


_CAP = Slider("policy.lifetime_cap", 250_000, 1_000)
_LIMITS = (
    Slider("policy.upper_capital_limit", 250_000, 250),
    Slider("policy.lower_capital_limit", 100_000, 250),
)
_PRODUCT = (
    Slider("product.benefit_care_home", 80_000, 1_000, least=5_000),
    Slider("product.benefit_at_home", 30_000, 500),
    Slider("insurer.loading", 1, 0.05, label="Loading for risk and profit"),
)

# The samples are small enough to answer in a moment. A book needs more people, as few of them buy.
ANALYST = Tab(
    "Policy analyst",
    "compare",
    "england-2021-plan",
    {
        "output.by": "region",
        "years": 10,
        "population.people": 20_000,
        "compare.cohort_people": 5_000,
        "compare.range": False,
    },
    (
        _CAP,
        *_LIMITS,
        Slider("policy.personal_expenses_allowance", 150, 1),
        Slider("policy.free_care_at_home", 1, 0.05),
        Slider("policy.state_share", 1, 0.05),
        Slider("policy.council_fee_rise", 0.5, 0.01),
    ),
    _ledger_and_map,
)
STRATEGIST = Tab(
    "Market strategist",
    "market",
    TODAY,
    {"years": 1, "population.people": 10_000},
    (*_PRODUCT, _CAP, Slider("policy.insurance_disregard", 1, 0.05)),
    _funnel_and_demand,
)
ACTUARY = Tab(
    "Actuary",
    "portfolio",
    None,
    {"portfolio.sales_years": 1, "population.people": 100_000, "portfolio.risk.scenarios": 0},
    (
        *_PRODUCT,
        Slider("economy.interest", 0.08, 0.0025, label="Return on the insurer's assets"),
        Slider("health.onset_scale", 1.5, 0.05, least=0.5),
        Slider("portfolio.sales_years", 10, 1, least=1, label="Period of sales"),
    ),
)
PERSON = Tab(
    "One person",
    "assess",
    "england-2021-plan",
    {
        "income": 300,
        "savings": 60_000,
        "home": 200_000,
        "weeks": 182,
        "setting": "care_home",
        "partner": False,
    },
    (
        Slider("income", 1_500, 10, label="Income after tax"),
        Slider("savings", 500_000, 1_000),
        Slider("home", 1_000_000, 10_000, label="Their share of a home"),
        Slider("weeks", 780, 13, least=13, label="Length of care"),
        _CAP,
        *_LIMITS,
    ),
)
TABS = (ANALYST, STRATEGIST, ACTUARY, PERSON)
