"""A table of policies as they stand on the day of valuation, with their prices.

Past this module `sex`, `method` and `state` are numbers, and every column of `DEFAULTS` is there. `age` is
the exact age less a half, which is the age last birthday that the tables are for, and `held` the years since
issue. `entry` is the year, from 0, in which a policy joins the projection. It is `new` if sold then.
"""

from collections.abc import Callable
from pathlib import Path
from typing import NamedTuple

import numpy as np
import pandas as pd

from calibration.economy.paths import central_path
from calibration.health.model import LAST_AGE, Care
from calibration.health.stays import labels
from calibration.infrastructure.arrays import Bools, Floats
from calibration.infrastructure.files.readings import Tally
from calibration.infrastructure.files.tables import RowCheck, check_rows
from products.contracts.assumptions import economy_on
from products.contracts.methods import Method
from products.contracts.premium_rates import premium_rates
from products.portfolio.business import Business
from products.portfolio.policy_file import DEAD, IMMEDIATE, LAPSED, METHODS, memoised, read_policy_file

PRICES = ("premium", "equity_share", "loan")
MOST_YEARS_AHEAD = 100
# A blank benefit is `cover` times the standard one, and a blank rate is the contract's.
DEFAULTS = {
    **dict.fromkeys(("benefit_at_home", "benefit_care_home", "escalation", "loan_rate"), np.nan),
    **dict.fromkeys(("years_in_care", "nursing"), np.nan),
    **dict.fromkeys(("held", "months_in_care", "pool_used", "capital_protection"), 0.0),
    **dict.fromkeys(("state", "deferred_years", "buyers"), 0),
}

_PRICE_OF = {
    Method.REGULAR: "premium",
    Method.SINGLE: "premium",
    Method.EQUITY_SHARE: "equity_share",
    Method.EQUITY_LOAN: "loan",
    IMMEDIATE: "premium",
}
_EQUITY = (Method.EQUITY_SHARE, Method.EQUITY_LOAN)
_AS_GIVEN = ("policy_id", "weight", "premium", "escalation", "loan_rate", "pool_used")
_UNKNOWN = -1  # a state


class OwnBook(NamedTuple):
    policies: pd.DataFrame
    groups: pd.DataFrame
    unread: tuple[str, ...]


def read_policies(path: str | Path, business: Business) -> OwnBook:
    """A user's policies in force. Those not yet issued take the standard rates if they give no price."""
    settings, on_the_day = business.settings, memoised(lambda rows: _on_the_day(rows, business))

    def of_those_in_force(check: RowCheck) -> RowCheck:
        return RowCheck(
            check.column,
            check.cause,
            lambda rows: check.is_bad(on_the_day(rows)) & on_the_day(rows)["in_force"],
        )

    file = read_policy_file(
        path,
        business.health,
        business.contract,
        group_by=settings.group_by,
        ignored=settings.ignored_columns,
        checks=[*map(of_those_in_force, _checks(business))],
    )
    table = on_the_day(file.rows)
    _note_assumptions(file.tally, file.rows, table, business)
    kept = table["in_force"].to_numpy()
    table = table if kept.all() else table[kept]
    policies = priced(table.drop(columns=["in_force", "dated", "settled", "own_terms"]), business)
    beyond = "is too low: the tariff would take more than the whole home"
    unaffordable = table["equity_share"].isna() & table["loan"].isna() & (share_of_home(policies) > 1)
    check_rows(path, table, [RowCheck("home", beyond, lambda _: unaffordable)])
    return OwnBook(own_prices(policies), file.groups[kept], file.unread)


def priced(policies: pd.DataFrame, business: Business) -> pd.DataFrame:
    """The policies with their blank prices filled: at the rates of the year of issue, or else with 0.

    An immediate-needs annuity's is left for `Annuitants`.
    """
    method, year = policies["method"].to_numpy(), policies["entry"].to_numpy()
    amounts = {name: policies[name].to_numpy(dtype=float, copy=True) for name in PRICES}
    blank = {
        kind: (method == kind) & policies["new"].to_numpy() & np.isnan(amounts[name])
        for kind, name in _PRICE_OF.items()
    }
    annuities = blank.pop(IMMEDIATE)
    if any(rows.any() for rows in blank.values()):
        for kind, table in _rates_by_method(business, int(year.max()) + 1).items():
            rows = policies[blank[kind]]
            price = table[year[blank[kind]], rows["sex"], rows["issue_age"]] * rows["cover"]
            amounts[_PRICE_OF[kind]][blank[kind]] = (
                price / rows["home"] if kind == Method.EQUITY_SHARE else price
            )
    amounts = {name: np.nan_to_num(amount) for name, amount in amounts.items()}
    amounts["premium"][annuities] = np.nan
    return policies.assign(**amounts)


def own_prices(policies: pd.DataFrame) -> pd.DataFrame:
    """The policies with only the price of each one's own method, and 0 for the others."""
    return policies.assign(
        **{name: policies[name].where(_by(policies, *_methods_priced_by(name)), 0.0) for name in PRICES}
    )


def share_of_home(policies: pd.DataFrame) -> pd.Series:
    """How much of its home each policy's share or loan takes."""
    return policies["equity_share"] + (policies["loan"] / policies["home"]).fillna(0.0)


def _methods_priced_by(price: str) -> list[int]:
    return [method for method, name in _PRICE_OF.items() if name == price]


def _by(rows: pd.DataFrame, *methods: int) -> pd.Series:
    return pd.Series(np.isin(np.arange(IMMEDIATE + 1), methods)[rows["method"].to_numpy()], rows.index)


def _rates_by_method(business: Business, years: int) -> dict[int, Floats]:
    path = central_path(economy_on(business.settings.experience, business.economy), years)
    prices = premium_rates(
        business.contract,
        business.insurer,
        business.health,
        business.economy,
        business.start_year,
        years,
        path=path,
    )
    return dict(
        zip(_PRICE_OF, (prices.regular, prices.single, prices.equity_value, prices.loan), strict=False)
    )


def _months(days: pd.Series) -> Floats:
    """Since 1970, such that a monthly anniversary is a whole number of them away. Blank stays blank."""
    day = days.to_numpy("datetime64[D]")
    month = day.astype("datetime64[M]")
    months = month.astype(np.int64) + (day - month).astype(np.int64) / 31
    return np.where(np.isnat(day), np.nan, months)


def _on_the_day(rows: pd.DataFrame, business: Business) -> pd.DataFrame:
    """An undated policy was issued on 1 April, to someone half-way through their year of age."""
    day = pd.Timestamp(business.valued_on)
    now = float(_months(pd.Series([day]))[0])
    born, issued, claimed = (_months(rows[name]) for name in ("date_of_birth", "issue_date", "claim_date"))
    year, issue_age = (rows[name].to_numpy(float, na_value=np.nan) for name in ("issue_year", "issue_age"))
    dated = ~np.isnan(issued)
    april = 12 * (business.start_year - 1970) + 3
    since_april = 0.0 if business.starts_in_april else now - april
    issued = np.where(dated, issued, now - since_april + 12 * (year - business.start_year))
    held = np.round((now - issued) / 12, 9)
    age_at_issue = np.where(np.isnan(born), issue_age + 0.5, (issued - born) / 12)
    ended = rows["death_date"].le(day) | rows["lapse_date"].le(day)
    for status, name in ((DEAD, "death_date"), (LAPSED, "lapse_date")):
        ended |= (rows["state"] == status) & rows[name].isna()

    method = np.array(list(METHODS))[rows["method"].cat.codes]
    months = np.where(claimed <= now, now - claimed, rows["months_in_care"])
    state = _states(rows, business, not_yet=claimed > now, has_claimed=(claimed <= now) | (months > 0))
    care = np.array(business.health.care)[state]
    settled = (care == Care.CARE_HOME) & np.isin(method, _EQUITY)
    served = np.where(care == Care.NONE, 0.0, business.contract.waiting_months)
    benefits = {name: rows[name].fillna(rows["benefit"]) for name in ("benefit_at_home", "benefit_care_home")}
    own_terms = pd.DataFrame({**benefits, "escalation": rows["escalation"]}).notna().any(axis=1)
    table = {
        **{name: rows[name] for name in _AS_GIVEN},
        **benefits,
        **{name: rows[name].fillna(0) for name in ("home", "capital_protection")},
        **{name: rows[name].mask(settled, 0.0) for name in ("equity_share", "loan")},
        "deferred_years": rows["deferred_years"].fillna(0).astype(np.int64),
        "sex": rows["sex"].cat.codes.astype(np.int64),
        "method": method,
        "state": state,
        "nursing": np.where(claimed > now, np.nan, np.array([0.0, 1.0, np.nan])[rows["home_type"].cat.codes]),
        "cover": rows["cover"].fillna(1.0),
        "issue_year": np.nan_to_num(np.where(dated, (issued - 3) // 12 + 1970, year)).astype(np.int64),
        "issue_age": np.nan_to_num(age_at_issue + 1e-9).astype(np.int64),
        "age": np.round(age_at_issue + np.maximum(held, 0) - 0.5, 9),
        "held": np.maximum(held, 0),
        "entry": np.nan_to_num(np.maximum(-held, 0)).astype(np.int64),
        "new": held <= 0,
        "years_in_care": months / 12,
        "months_in_care": np.where(np.isnan(months), served, months),
        "buyers": 0,
        "in_force": ~ended & ~(dated & (held < 0)),
        "dated": dated,
        "settled": settled,
        "own_terms": own_terms & (method != IMMEDIATE),
    }
    return pd.DataFrame(table, rows.index, copy=False)


def _states(rows: pd.DataFrame, business: Business, not_yet: Bools, has_claimed: Bools) -> np.ndarray:
    """A status such as "in force" names no state. It means healthy, unless a claim has begun."""
    states = labels(business.health.states)[:-1]
    known = [states.index(name) if name in states else _UNKNOWN for name in rows["state"].cat.categories]
    state = np.array(known)[rows["state"].cat.codes]
    annuity = (rows["method"] == METHODS[IMMEDIATE]).to_numpy()
    state[~annuity & (not_yet | ((state == _UNKNOWN) & ~has_claimed))] = 0
    if Care.CARE_HOME in business.health.care:
        state[annuity & (state == _UNKNOWN)] = business.health.care.index(Care.CARE_HOME)
    return np.asarray(state)


def _note_assumptions(tally: Tally, rows: pd.DataFrame, table: pd.DataFrame, business: Business) -> None:
    day, kept = pd.Timestamp(business.valued_on), table["in_force"]
    tally.leave_out(rows.index[rows["issue_date"] > day], "issued after the day of valuation")
    tally.leave_out(rows.index[~kept], "ended by death or lapse")
    healthy = kept & (table["state"] == 0)
    for affected, how in (
        (rows["benefit"].notna() & (table["method"] != IMMEDIATE), "'benefit' as paid in either setting"),
        (healthy & (rows["claim_date"] > day), "those whose claims began after the valuation as healthy"),
        (healthy & (rows["claim_date"] <= day), "the healthy with a date of claim as recovered"),
    ):
        if affected.any():
            others = int(affected.sum()) - 1
            tally.assume(f"{how} (row {affected.idxmax()}{f' and {others:,} more' * bool(others)})")


def _checks(business: Business) -> list[RowCheck]:
    """Of the table that `_on_the_day` makes."""
    contract, first = business.contract, labels(business.health.states)[0]
    day = f"{business.valued_on.day} {business.valued_on:%B %Y}"
    in_proportion = bool(contract.pool or contract.life_annuity or contract.life_cover)

    def in_a_home(rows: pd.DataFrame) -> np.ndarray:
        return np.asarray(np.array(business.health.care)[rows["state"]] == Care.CARE_HOME)

    def on_each(names: str, cause: str, is_bad: Callable[[pd.DataFrame], pd.Series]) -> list[RowCheck]:
        return [RowCheck(name, cause, is_bad) for name in names.split()]

    def only_for(name: str, *methods: int) -> RowCheck:
        return RowCheck(
            name, "does not go with this method", lambda rows: ~_by(rows, *methods) & (rows[name] > 0)
        )

    def price_checks(name: str) -> list[RowCheck]:
        def blank(rows: pd.DataFrame) -> pd.Series:
            return _by(rows, *_methods_priced_by(name)) & rows[name].isna()

        return [
            RowCheck(
                name,
                f"is needed for a policy of this method issued before {day}",
                lambda rows: blank(rows) & ~rows["new"] & _by(rows, _methods_priced_by(name)[0]),
            ),
            RowCheck(
                name,
                "is needed, because the tariff has no price for a policy's own benefits or rates",
                lambda rows: blank(rows) & rows["new"] & (rows["own_terms"] | (rows["loan_rate"] >= 0)),
            ),
            only_for(name, *_methods_priced_by(name)),
        ]

    def sold_healthy(rows: pd.DataFrame) -> pd.Series:
        return rows["new"] & ~_by(rows, IMMEDIATE)

    def unused_at_issue(name: str) -> RowCheck:
        cause = f"should be 0 for a policy issued on or after {day}"
        return RowCheck(name, cause, lambda rows: sold_healthy(rows) & (rows[name] > 0))

    def half_given(name: str, other: str) -> RowCheck:
        return RowCheck(
            name,
            f"is needed beside {other}; write 0 if nothing is paid there",
            lambda rows: (
                rows[name].isna()
                & rows[other].notna()
                & ~(_by(rows, IMMEDIATE) & (name == "benefit_at_home"))
            ),
        )

    ages = "issue_age date_of_birth"
    return [
        *on_each(
            ages,
            f"makes the policyholder older than {LAST_AGE} on {day}",
            lambda rows: rows["age"] >= LAST_AGE + 0.5,
        ),
        *on_each(
            ages,
            "is past product.last_premium_age, so no regular premium would fall due",
            lambda rows: (
                _by(rows, Method.REGULAR) & (rows["issue_age"] > (contract.last_premium_age or LAST_AGE))
            ),
        ),
        RowCheck(
            "issue_year",
            f"must be at most {business.start_year + MOST_YEARS_AHEAD}",
            lambda rows: rows["entry"] > MOST_YEARS_AHEAD,
        ),
        RowCheck(
            "issue_year",
            "is after the day of valuation, which for later sales must be 31 March or 1 April",
            lambda rows: (rows["issue_year"] > business.start_year) & (not business.starts_in_april),
        ),
        RowCheck(
            "state",
            f"must say where the claimant was cared for on {day}",
            lambda rows: rows["state"] == _UNKNOWN,
        ),
        RowCheck(
            "state",
            f"should be {first} for a policy issued on or after {day}",
            lambda rows: sold_healthy(rows) & (rows["state"] > 0),
        ),
        RowCheck(
            "state",
            "should be a care home for an immediate-needs annuity",
            lambda rows: _by(rows, IMMEDIATE) & ~in_a_home(rows),
        ),
        RowCheck(
            "home",
            "is needed for equity release",
            lambda rows: _by(rows, *_EQUITY) & ~rows["settled"] & (rows["home"] == 0),
        ),
        *(check for name in PRICES for check in price_checks(name)),
        *map(unused_at_issue, ("months_in_care", "pool_used")),
        RowCheck(
            "home_type",
            "is only for someone in a care home",
            lambda rows: rows["nursing"].notna() & ~in_a_home(rows),
        ),
        only_for("loan_rate", Method.EQUITY_LOAN),
        *(only_for(name, IMMEDIATE) for name in ("deferred_years", "capital_protection")),
        RowCheck(
            "premium",
            "is needed, because the capital protected is a share of it",
            lambda rows: (rows["capital_protection"] > 0) & rows["premium"].isna() & ~rows["new"],
        ),
        half_given("benefit_at_home", "benefit_care_home"),
        half_given("benefit_care_home", "benefit_at_home"),
        RowCheck(
            "policy_id",
            "has its own benefits or escalation, but the product's pool, life annuity or life cover is a "
            "multiple of standard cover. Give `cover` instead",
            lambda rows: rows["own_terms"] & in_proportion,
        ),
        RowCheck(
            "escalation",
            "cannot differ by policy under reimbursement. Set product.indexation",
            lambda rows: (
                rows["own_terms"] & rows["escalation"].notna() & (contract.benefit_type == "reimbursement")
            ),
        ),
    ]
