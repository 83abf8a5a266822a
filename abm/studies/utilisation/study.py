"""An experience study of how much of their benefit claimants use."""

from pathlib import Path
from typing import Any, Literal

import pandas as pd

from abm.output.columns import NOMINAL, REAL, Column, in_prices_of
from abm.output.result import Result
from abm.scenario.prices import to_price_year
from abm.scenario.schema import Scenario
from abm.studies.shared.prices import PRICE_KEY, deflated
from calibration.economy.cpi import FIRST_PRICE_YEAR
from calibration.infrastructure.errors import InputError
from calibration.infrastructure.paths import full_path
from calibration.infrastructure.settings import MOST_MONEY, Section, key
from products.utilisation.claims import SETTINGS, read_claims
from products.utilisation.experience import Adjudication, experience
from products.utilisation.rates import RATIOS, rate_table

COLUMNS = {
    "setting": Column("", "at_home, care_home or all."),
    "year": Column("calendar year", "Blank for all years."),
    "days_on_claim": Column("days", "From each claim's first day of service to its last."),
    "days_with_service": Column("days", "Those with anything paid, counted once where rows overlap."),
    "available": Column(NOMINAL, "The indexed daily maximum, over the days on claim."),
    "available_on_service_days": Column(NOMINAL, "The same over the days with a service."),
    "paid": Column(NOMINAL, "Without one-off payments."),
    **{
        name + ending: Column(
            "share", "Its standard error, with claims as the sample." if ending else meaning
        )
        for name, (_, _, meaning) in RATIOS.items()
        for ending in ("", "_standard_error")
    },
    "salvage": Column("share", "1 less utilisation."),
}
_MONEY = [name for name, column in COLUMNS.items() if column.unit == NOMINAL]
_REAL_COLUMNS = {f"real_{name}": Column(REAL, f"As `{name}`.") for name in _MONEY}


class _Terms(Section):
    daily_benefit: float | None = key(None, "GBP a day", "For rows with no `benefit`.", gt=0, le=MOST_MONEY)
    indexation: float = key(0.0, "a year", "For rows with no `indexation`.", ge=0, le=0.2)
    group_by: Literal["current", "starting"] = key("current", "", "The setting that results are grouped by.")
    adjudication: Adjudication | None = key(None, "", "Work out payments afresh from the cost of care.")


def utilisation(
    claims: str | Path,
    daily_benefit: float | None = None,
    *,
    indexation: float = 0.0,
    group_by: str = "current",
    adjudication: str | None = None,
    price_year: int | None = None,
) -> Result:
    """Utilisation in a file of claim payments. The result's scenario projects reimbursement on those
    rates.

    With `price_year`, the summary's money is in that year's prices, and the table gains `real_` columns.
    """
    scenario = Scenario().changed({PRICE_KEY: price_year})
    terms = _Terms.parse(
        {
            "daily_benefit": daily_benefit,
            "indexation": indexation,
            "group_by": group_by,
            "adjudication": adjudication,
        }
    )
    path = full_path(claims)
    rows = read_claims(path, terms.daily_benefit, terms.indexation, terms.adjudication is not None)
    totals, count = experience(rows, terms.adjudication), rows["claim_id"].nunique()
    current, starting = (rate_table(totals.sum(axis=axis), "setting" in rows) for axis in (0, 1))
    table = current if terms.group_by == "current" else starting
    one_off = rows[rows["payment_type"] == "one_off"]
    shown, columns, one_off_paid = table, COLUMNS, one_off["paid"]
    if year := scenario.output.price_year:
        shown = _in_prices(table, scenario)
        one_off_paid = one_off_paid / _price_index(one_off["start"].dt.year, scenario)
        table = table.assign(**{f"real_{name}": shown[name] for name in _MONEY})
        columns = COLUMNS | in_prices_of(year, _REAL_COLUMNS)
    whole = shown[shown["year"].isna()].drop(columns="year").set_index("setting").to_dict("index")
    assumption = _assumption(current, scenario, "setting" in rows)
    summary = {
        **whole.pop("all"),
        "claims": count,
        "rows": len(rows),
        "one_off_paid": one_off_paid.sum(),
        "settings": whole,
        "assumption": assumption,
        **({"price_year": year} if year else {}),
    }
    return Result(
        "utilisation", scenario.changed({"product.benefit_type": "reimbursement", **assumption}),
        {"utilisation": table}, {"utilisation": columns}, summary=summary,
        arguments={"claims": str(path), **terms.model_dump()}, warnings=_warnings(rows, summary),
        input_files=[path],
    )  # fmt: skip


def _in_prices(table: pd.DataFrame, scenario: Scenario) -> pd.DataFrame:
    """Each year's money deflated, and added up again for all years. The rates stay those of cash."""
    yearly = table[table["year"].notna()]
    yearly = deflated(yearly, COLUMNS, _price_index(yearly["year"], scenario))
    totals = yearly.groupby("setting")[_MONEY].sum()
    whole = table[table["year"].isna()].drop(columns=_MONEY).join(totals, on="setting")
    return pd.concat([yearly, whole]).sort_index()


def _price_index(years: pd.Series, scenario: Scenario) -> pd.Series:
    """For calendar years, whose first quarter is in the financial year before."""
    if (years <= FIRST_PRICE_YEAR).any():
        raise InputError(
            f"The claims go back to {years.min()}, but --prices can convert only those from "
            f"{FIRST_PRICE_YEAR + 1}."
        )
    index = {
        year: 0.25 / to_price_year(scenario, year - 1) + 0.75 / to_price_year(scenario, year)
        for year in map(int, years.unique())
    }
    return years.map(index).astype(float)


def _assumption(current: pd.DataFrame, scenario: Scenario, has_settings: bool) -> dict[str, float]:
    """By current setting, as the projection needs. A setting with no claims keeps the scenario's rates."""
    rates = current[current["year"].isna()].set_index("setting").fillna({"amount_utilisation": 0.0})
    keys: dict[str, float] = {}
    for setting in SETTINGS:
        names = [f"{rate}_{setting}" for rate in ("days", "amount")]
        if has_settings and setting not in rates.index:
            keys |= {name: getattr(scenario.product.utilisation, name) for name in names}
            continue
        row = rates.loc[setting if has_settings else "all"]
        # Weekly or monthly adjudication can pay above the daily maximum on the days with a service.
        amount = min(row["amount_utilisation"], 1.0)
        days = min(row["utilisation"] / amount, 1.0) if amount else 0.0
        keys |= dict(zip(names, (days, amount), strict=True))
    return {f"product.utilisation.{name}": round(float(rate), 6) for name, rate in keys.items()}


def unmeasured_keys(summary: dict[str, Any]) -> list[str]:
    """Those of the `assumption` whose setting has no claims, in a file that gives settings."""
    absent = tuple(name for name in SETTINGS if summary["settings"] and name not in summary["settings"])
    return [name for name in summary["assumption"] if name.endswith(absent)]


def _warnings(rows: pd.DataFrame, summary: dict[str, Any]) -> list[str]:
    warnings = []
    if unused := rows.attrs["unused_columns"]:
        warnings.append(f"These columns were not read: {', '.join(unused)}.")
    if unmeasured := unmeasured_keys(summary):
        warnings.append(
            f"The file has no claims to measure {' and '.join(unmeasured)}, so they are unchanged."
        )
    if summary["utilisation"] > 1 + 1e-9:
        warnings.append("More was paid than was available. Check the daily benefit and its indexation.")
    if rows["indexation"].any() and "policy_start" not in rows:
        warnings.append(
            "With no column 'policy_start', each benefit is taken as at "
            "the claim's start and indexed from then."
        )
    return warnings
