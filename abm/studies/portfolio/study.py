"""Projecting a book."""

from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor
from datetime import date, timedelta
from typing import Any

import numpy as np
import pandas as pd

from abm.cluster.tasks import check_placement, process_count, run_tasks
from abm.output.result import Result
from abm.scenario.loading import ScenarioLike
from abm.scenario.schema import Scenario
from abm.scenario.unused_keys import (
    BY_THE_SEGMENT_RULE,
    MARKET_ONLY,
    RANDOM_ECONOMY,
    SIMULATION_KEYS,
    KeysRead,
)
from abm.studies.portfolio import tables as layout
from abm.studies.portfolio.groups import check_simulated_groups, group_columns, group_totals, simulated_groups
from abm.studies.shared.context import StudyContext
from abm.studies.shared.fee_covered import FEE_KEY, share_of_fee
from abm.studies.shared.prices import PRICE_KEY, Repricing, real_money
from calibration.health.model import FEMALE
from calibration.health.presets import health_model
from calibration.infrastructure.errors import InputError
from products.portfolio import distribution
from products.portfolio.amounts import Ledger
from products.portfolio.book import Book
from products.portfolio.business import Business
from products.portfolio.capital import LEFT_OUT, capital_at_issue
from products.portfolio.expected import expected
from products.portfolio.policies import read_policies
from products.portfolio.returns import opening_assets
from products.portfolio.scenarios import batches, simulate
from products.portfolio.settings import MOST_SIMULATED_LIVES

COLUMNS = {
    "projection": layout.PROJECTION_COLUMNS,
    "years": layout.TOTAL_COLUMNS,
    "capital": layout.CAPITAL_COLUMNS,
    "returns": layout.RETURN_COLUMNS,
    "policies": layout.POLICY_VALUE_COLUMNS,
    "groups": group_columns(["GROUP"]),
    "risk": layout.RISK_COLUMNS,
    "fan": layout.FAN_COLUMNS,
    "scenarios": layout.SCENARIO_COLUMNS,
}
_OPENING_VALUES = ("reserve", "equity_value", "guarantee")
_TAIL_SCENARIOS = 20
_NOTABLE_SAMPLING = 0.1
_QUICKER_IN_THIS_PROCESS = 10_000_000  # lives: starting workers would take longer


def portfolio(
    scenario: ScenarioLike = None,
    *,
    threads: int | None = None,
    workers: int | None = None,
    scheduler: str | None = None,
    progress: Callable[[float], None] | None = None,
) -> Result:
    """Project the file named by `portfolio.policies`, the simulation's sales, or both, until all have
    died."""
    context = StudyContext("portfolio", scenario)
    scenario = context.scenario = _dated(context.scenario)
    check_placement(workers, scheduler)
    settings = scenario.portfolio
    if settings.risk.scenarios * settings.risk.lives > MOST_SIMULATED_LIVES:
        raise InputError(
            f"portfolio.risk.scenarios × portfolio.risk.lives can be at most {MOST_SIMULATED_LIVES:,}."
        )
    book, groups, warnings = _book(scenario, threads, progress and (lambda done: progress(done / 2)))
    ledger, losses, values = expected(book, in_parallel=threads != 1)
    tables, columns = (
        layout.expected_tables(book, ledger, losses),
        COLUMNS | {"groups": group_columns(settings.group_by)},
    )
    tables["policies"] = layout.policy_values(book, values)
    if settings.group_by:
        tables["groups"] = group_totals(book, tables["policies"], groups)
    summary = _summary(scenario, book, tables)
    if summary["simulated"]:
        from abm.studies.portfolio.sales import sampling_errors  # a file alone needs no simulation

        summary |= sampling_errors(book, tables["policies"])
    last_year = tables["years"]["year"].iloc[-1]
    if unrepaid := list(tables["returns"].query(f"peak_funding_year >= {last_year - 1}")["method"]):
        warnings.append(
            f"Borrowing is never repaid for: {', '.join(unrepaid)}. There the peak funding need is only the "
            "loss with interest, and grows without end."
        )
    if settings.risk.scenarios:
        placement = {
            "workers": workers,
            "scheduler": scheduler,
            "progress": progress and (lambda done: progress((1 + done) / 2)),
        }
        summary["risk"] = _risk(scenario, book, ledger, losses, tables, warnings, placement)
    reads = _reads(scenario, summary["simulated"])
    prices = Repricing(scenario)
    if prices.year:
        tables = prices.tables(tables, columns)
        tables["years"]["price_index"] /= prices.factor
        summary = _repriced(summary, prices, tables["years"], capital_given=settings.capital is not None)
    columns = {name: columns[name] for name in tables}
    return context.result(tables, prices.labels(columns), reads=reads, summary=summary, warnings=warnings)


def _dated(scenario: Scenario) -> Scenario:
    """With the `start_year` in which the day after the valuation falls."""
    if scenario.portfolio.valued_on is None:
        return scenario
    day = date.fromisoformat(scenario.portfolio.valued_on) + timedelta(1)
    year = day.year - (day.month < 4)
    if scenario.start_year not in (year, Scenario().start_year):
        raise InputError(f"start_year is {scenario.start_year}, but portfolio.valued_on sets it to {year}.")
    return scenario.changed({"start_year": year})


def _repriced(
    summary: dict[str, Any], prices: Repricing, years: pd.DataFrame, capital_given: bool
) -> dict[str, Any]:
    """Every figure is of the first day, but for the peaks, which have their own years."""
    index = years.set_index("year")["price_index"]

    def returns(figures: dict[str, Any]) -> dict[str, Any]:
        figures = prices.figures(figures, real_money(layout.RETURN_COLUMNS))
        for peak, year in (
            ("peak_funding_need", "peak_funding_year"),
            ("peak_capital_requirement", "peak_capital_year"),
        ):
            if figures[year]:
                figures[peak] /= index[figures[year]]
        return figures

    errors = [f"{name}_standard_error" for name in ("reserve", "equity_value", "value_of_new_business")]
    summary = prices.figures(returns(summary), [*_OPENING_VALUES, *filter(summary.__contains__, errors)])
    summary["methods"] = {name: returns(figures) for name, figures in summary["methods"].items()}
    summary["capital"] = prices.figures(summary["capital"])
    if "groups" in summary:
        summary["groups"] = [prices.figures(row, _OPENING_VALUES) for row in summary["groups"]]
    if "risk" in summary:
        money = [
            "mean_loss",
            "mean_loss_standard_error",
            "opening_assets",
            *["capital"] * (not capital_given),
        ]
        summary["risk"] = prices.figures(summary["risk"], [*money, *real_money(layout.RISK_COLUMNS)])
    return summary


def _reads(scenario: Scenario, simulated: bool) -> KeysRead:
    random = bool(scenario.portfolio.risk.scenarios)
    ignores = ("economy.stochastic", *MARKET_ONLY, *RANDOM_ECONOMY * (not random))
    if simulated:
        return KeysRead(
            (*SIMULATION_KEYS, "portfolio", *["immediate"] * bool(scenario.portfolio.policies)),
            ignores,
            (BY_THE_SEGMENT_RULE,),
        )
    keys = (
        "start_year",
        "health",
        "economy",
        "product",
        "insurer",
        "portfolio",
        "immediate",
        FEE_KEY,
        PRICE_KEY,
        *["seed"] * random,
    )
    of_sales = (
        f"insurer.{name}" for name in ("reprice", "youngest_age", "oldest_age", "largest_equity_share")
    )
    return KeysRead(keys, (*ignores, *of_sales, "economy.earnings_growth", "economy.savings_interest"))


def _book(
    scenario: Scenario, threads: int | None, progress: Callable[[float], None] | None
) -> tuple[Book, pd.DataFrame, list[str]]:
    """With each policy's labels in the columns of `group_by`, and any warnings."""
    settings, parts, groups, warnings, buyers = scenario.portfolio, [], [], [], None
    business = Business(
        scenario.product,
        scenario.insurer,
        settings,
        health_model(scenario.health),
        scenario.economy,
        scenario.start_year,
        scenario.immediate,
    )
    default_years = 0 if settings.policies else scenario.years
    years = default_years if settings.sales_years is None else settings.sales_years
    if years and not business.starts_in_april:
        raise InputError(
            "Simulated policies are sold in April, so value a book with them on 31 March or 1 April."
        )
    if settings.policies:
        policies, labels, unread = read_policies(settings.policies, business)
        if unread:
            warnings.append(f"These columns of {settings.policies} were not read: {', '.join(unread)}.")
        parts, groups = [policies], [labels]
    else:
        check_simulated_groups(settings.group_by)
    if years:
        from abm.studies.portfolio.sales import simulated_sales  # a file alone needs no simulation

        sold, buyers, notes = simulated_sales(scenario, business, years, threads, progress)
        parts.append(sold)
        groups.append(simulated_groups(sold, settings.group_by))
        warnings += notes
    if not sum(part["weight"].sum() for part in parts):
        raise InputError(
            "The book has no policies in force. Give --policies, or a scenario in which people buy cover."
        )
    policies, labels = (pd.concat(each, ignore_index=True) for each in (parts, groups))
    return Book(policies, business, buyers if policies["buyers"].any() else None), labels, warnings


def _summary(scenario: Scenario, book: Book, tables: dict[str, pd.DataFrame]) -> dict[str, Any]:
    values, rows = tables["policies"], book.policies
    sold, standard = rows["weight"] * rows["new"], rows["benefit_care_home"].isna().any()
    held = values[(rows["entry"] == 0).to_numpy()]
    by_method = (
        tables["returns"]
        .astype(object)
        .where(tables["returns"].notna(), None)
        .set_index("method")
        .to_dict("index")
    )
    return {
        "name": scenario.name,
        "start_year": scenario.start_year,
        "valued_on": book.business.valued_on.isoformat(),
        "rows": len(rows),
        "policies": rows["weight"].sum(),
        "policies_at_start": held["weight"].sum(),
        "last_issue_year": rows["issue_year"].max(),
        "simulated": not scenario.portfolio.policies or bool(scenario.portfolio.sales_years),
        **{name: held[name] @ held["weight"] for name in _OPENING_VALUES},
        **by_method.pop("all"),
        "methods": by_method,
        "capital": tables["capital"].iloc[0].drop("year").to_dict(),
        "risks_left_out": list(LEFT_OUT),
        "female_share_of_sales": sold @ (rows["sex"] == FEMALE) / sold.sum() if sold.any() else None,
        "share_of_fee_covered": share_of_fee(scenario) if standard else None,
        **({"groups": tables["groups"].to_dict("records")} if "groups" in tables else {}),
    }


def _risk(
    scenario: Scenario,
    book: Book,
    ledger: Ledger,
    stressed: Ledger,
    tables: dict[str, pd.DataFrame],
    warnings: list[str],
    placement: dict[str, Any],
) -> dict[str, Any]:
    """Live the book in random futures, and add their tables and warnings."""
    settings, assets = scenario.portfolio, opening_assets(book, ledger, np.ones(len(book.groups), bool))
    tasks = batches(book, assets, scenario.seed)
    unplaced = placement["workers"] is None and placement["scheduler"] is None
    if unplaced and settings.risk.scenarios * settings.risk.lives <= _QUICKER_IN_THIS_PROCESS:
        with ThreadPoolExecutor(process_count(len(tasks), None)) as pool:
            done = list(pool.map(simulate, tasks))
    else:
        done = run_tasks(simulate, tasks, **placement)
    outcomes = {name: np.concatenate([part[name] for part in done]) for name in done[0]}
    losses, level = outcomes["loss"], settings.risk.level
    tables["risk"], tables["fan"] = (
        distribution.risk_measures(losses, level),
        distribution.fan(outcomes, scenario.start_year),
    )
    tables["scenarios"] = pd.DataFrame(
        {"scenario": np.arange(len(losses)), **{name: outcomes[name] for name in distribution.OUTCOMES}}
    )
    capital = capital_at_issue(book, stressed) if settings.capital is None else settings.capital
    chance, error = distribution.ruin(losses, assets + capital)
    if (beyond := len(losses) * (1 - level)) < _TAIL_SCENARIOS:
        warnings.append(
            f"The {level:.1%} level has only {beyond:.0f} of the random futures "
            "beyond it, so its VaR and CTE are rough. "
            "Raise --scenarios before quoting them."
        )
    if (sampled := distribution.variance_from_sampling(outcomes, tasks[0].scale)) > _NOTABLE_SAMPLING:
        warnings.append(
            f"{sampled:.0%} of the loss's variance comes from sampling the book. Raise portfolio.risk.lives."
        )
    return {
        "scenarios": len(losses),
        "mean_loss": losses.mean(),
        "mean_loss_standard_error": losses.std() / np.sqrt(max(len(losses) - 1, 1)),
        **tables["risk"].set_index("level", drop=False).loc[level].to_dict(),
        "opening_assets": assets,
        "capital": capital,
        "probability_of_ruin": chance,
        "probability_of_ruin_standard_error": error,
        "variance_from_sampling": sampled,
    }
