"""An insurer's file of policies, read and checked for what is wrong at any date.

Valuing it and measuring its experience both start here. Every column below is in the result, blank where the
file says nothing. `sex`, `method`, `state` and `home_type` are categories, and dates are `datetime64[s]`.
"""

import re
from collections.abc import Callable, Sequence
from datetime import date
from pathlib import Path
from typing import NamedTuple

import numpy as np
import pandas as pd

from calibration.day_count import INSTANT, time_of
from calibration.health.model import LAST_AGE, Care, HealthModel
from calibration.health.stays import distinct_labels, labels
from calibration.infrastructure.arrays import Floats
from calibration.infrastructure.errors import InputError
from calibration.infrastructure.files.columns import InputColumn, simplified
from calibration.infrastructure.files.readings import Tally
from calibration.infrastructure.files.tables import RowCheck, read_tallied, unique
from calibration.infrastructure.files.values import final_type
from calibration.infrastructure.settings import MOST_MONEY
from products.contracts.contract import Contract
from products.contracts.methods import Method
from products.contracts.settings import FIRST_AGE
from products.immediate.pricing import MOST_PROTECTION

IMMEDIATE = len(Method)  # an immediate-needs annuity, which simulated retirees are not offered
METHODS: dict[int, str] = {int(way): way.name.lower() for way in Method if way} | {IMMEDIATE: "immediate"}
DEAD, LAPSED, IN_FORCE = "dead", "lapsed", "in_force"  # statuses beside the health model's living states
HOME_TYPES = ("residential", "nursing")

_STATUSES = {
    DEAD: ["died", "deceased", "death"],
    LAPSED: ["lapse", "cancelled", "surrendered"],
    IN_FORCE: ["active", "live"],
}
_SETTINGS = {
    Care.NONE: ["healthy", "no care", "not claiming"],
    Care.AT_HOME: ["care at home", "at home", "home care", "in care at home", "domiciliary care"],
    Care.CARE_HOME: ["care home", "in care home", "in a care home"],
}
# The starts of words in a heading that suggest a term of the contract, and words that make it a mere label.
_MATTERS = re.compile(
    r"\b(ages?\b|amount|annuit|assured|balance|benefit|birth|cancel|care|claim|cover|currenc|date|dead|death"
    r"|defer|died|dob\b|duration|elimin|equity|escal|expir|frequen|gender|guarant|health|home|house|impair"
    r"|incom|increas|index|inflat|interest|joint|lapse|limit|loading|loan|ltv|max|method|paid|pay|period|pool"
    r"|premium|propert|protect|rates?\b|rating|reinsur|sex|share|smok|stat(e|us)\b|surrender|term|underwrit"
    r"|wait|weight)"
)
_LABEL = re.compile(
    r"\b(address|band|comments?|group|handler|id|name|notes?|phone|postcode|ref|reference|region)\b"
    r"|\b(number|no)$"
)


class PolicyFile(NamedTuple):
    """`groups` has each column asked for in `group_by`, as text. `unread` are headings that cannot matter."""

    rows: pd.DataFrame
    groups: pd.DataFrame
    tally: Tally
    unread: tuple[str, ...]


def read_policy_file(
    path: str | Path,
    health: HealthModel,
    contract: Contract,
    *,
    group_by: Sequence[str] = (),
    ignored: Sequence[str] = (),
    checks: Sequence[RowCheck] = (),
) -> PolicyFile:
    """A column that looks like a term of the contract but is not known is refused, unless it is `ignored`."""
    columns = _columns(health, contract)
    sources = {name: _named(name, columns) for name in group_by}
    extra = [InputColumn(name, "text", blanks=True) for name, source in sources.items() if source is None]

    completed = memoised(lambda rows: _completed(rows, columns))

    def given_every_column(is_bad: Callable[[pd.DataFrame], object]) -> Callable[[pd.DataFrame], object]:
        return lambda rows: is_bad(completed(rows))

    checks = [
        RowCheck(each.column, each.cause, given_every_column(each.is_bad)) for each in (*_checks(), *checks)
    ]
    table, tally = read_tallied(path, [*columns, *extra], checks=checks)
    for either in (("issue_date", "issue_year"), ("date_of_birth", "issue_age")):
        if not any(name in table for name in either):
            raise InputError(f"{path} has no column '{either[0]}' or '{either[1]}'.")
    passed_over = {simplified(name) for name in ignored}
    unused = [*table.attrs["unused_columns"], *(column.name for column in extra)]
    if doubtful := [
        name for name in unused if _looks_to_matter(name) and simplified(name) not in passed_over
    ]:
        raise InputError(
            f"{path} has columns that may change a policy's value, but that ltcsim cannot use: "
            f"{', '.join(map(repr, doubtful))}. Use the manual's names, or --ignore-column."
        )
    rows = _completed(table, columns)
    groups = pd.DataFrame(
        {name: _as_text(rows[source or name]) for name, source in sources.items()}, rows.index
    )
    unread = tuple(name for name in table.attrs["unused_columns"] if simplified(name) not in passed_over)
    rows = rows[[column.name for column in columns]]
    rows.attrs = {}
    return PolicyFile(rows, groups, tally, unread)


def memoised(work: Callable[[pd.DataFrame], pd.DataFrame]) -> Callable[[pd.DataFrame], pd.DataFrame]:
    """Every check of a file is given the same rows, so what they share need be worked out only once."""
    done: list[pd.DataFrame] = []

    def remembered(rows: pd.DataFrame) -> pd.DataFrame:
        if not done:
            done.append(work(rows))
        return done[0]

    return remembered


def _looks_to_matter(heading: str) -> bool:
    words = re.sub(r"[\W_]+|(?<=[a-z])(?=[A-Z])", " ", heading).strip().lower()
    return bool(_MATTERS.search(words)) and not _LABEL.search(words)


def _named(heading: str, columns: Sequence[InputColumn]) -> str | None:
    return next((column.name for column in columns if column.positions([simplified(heading)])), None)


def _as_text(values: pd.Series) -> pd.Series:
    codes, distinct = pd.factorize(values, sort=True)
    words = [f"{each:.10g}" if isinstance(each, float) else str(each) for each in distinct]
    words = [word.removesuffix(" 00:00:00") for word in words]
    return pd.Series(pd.array([*words, "(blank)"], "string").take(codes), values.index)


def _completed(rows: pd.DataFrame, columns: Sequence[InputColumn]) -> pd.DataFrame:
    absent = [column for column in columns if column.name not in rows]
    blank = {column.name: pd.Series(index=rows.index, dtype=final_type(column)) for column in absent}
    return pd.DataFrame({**rows, **blank}, copy=False) if blank else rows


def _columns(health: HealthModel, contract: Contract) -> list[InputColumn]:
    methods = {name: [f"{name} premium"] for name in ("regular", "single")}
    methods |= {"equity_share": ["share"], "equity_loan": ["loan"]}
    methods[f"equity_{contract.equity_release}"].append("equity_release")
    methods["immediate"] = ["immediate needs", "immediate needs annuity", "immediate annuity", "ina"]

    def amount(name: str, *aliases: str, unit: str = "per year") -> InputColumn:
        return InputColumn(
            name, "money", aliases=aliases, default=np.nan, minimum=0, maximum=MOST_MONEY, unit=unit
        )

    def rate(
        name: str, *aliases: str, most: float, unit: str = "", missing: Sequence[str] = ()
    ) -> InputColumn:
        return InputColumn(
            name,
            "share",
            aliases=aliases,
            default=np.nan,
            minimum=0,
            maximum=most,
            missing=missing,
            unit=unit,
        )

    def day(name: str, *aliases: str, first_year: int = 1960) -> InputColumn:
        """A span of a hundred years leaves no doubt about a two-digit year."""
        limits = date(first_year, 1, 1), date(first_year + 99, 12, 31)
        return InputColumn(
            name, "date", aliases=aliases, required=False, minimum=limits[0], maximum=limits[1]
        )

    def whole(name: str, *aliases: str, least: int, most: int, unit: str = "years") -> InputColumn:
        return InputColumn(
            name, "integer", aliases=aliases, required=False, minimum=least, maximum=most, unit=unit
        )

    return [
        InputColumn("policy_id", "text", aliases=("policy", "policy_number", "policy_no", "id", "person_id")),
        InputColumn("sex", "sex", aliases=("gender",)),
        InputColumn("method", "choice", aliases=("payment_method",), choices=methods),
        day("date_of_birth", "dob", "birth_date", "born", first_year=1900),
        day(
            "issue_date", "start_date", "date_of_issue", "commencement_date", "inception_date", "policy_start"
        ),
        day("claim_date", "date_of_claim", "claim_start", "claim_start_date"),
        day("death_date", "date_of_death", "dod"),
        day("lapse_date", "date_of_lapse", "date_lapsed"),
        whole("issue_year", least=1950, most=2150, unit=""),
        whole("issue_age", "age_at_issue", least=FIRST_AGE, most=LAST_AGE),
        InputColumn(
            "state",
            "choice",
            aliases=("health", "health_state", "status", "policy_status"),
            choices=_statuses(health),
            default=IN_FORCE,
        ),
        InputColumn(
            "home_type",
            "choice",
            aliases=("care_type", "type_of_care", "care_home_type"),
            choices={name: [f"{name} home", f"{name} care"] for name in HOME_TYPES},
            required=False,
        ),
        InputColumn("weight", aliases=("count",), default=1.0, minimum=0, maximum=1e8),
        InputColumn("cover", default=np.nan, minimum=0, maximum=1000),
        amount("benefit", "annual_benefit"),
        amount("benefit_at_home", "home_care_benefit"),
        amount("benefit_care_home", "benefit_in_care_home", "benefit_in_a_care_home", "care_home_benefit"),
        rate(
            "escalation",
            *("escalation_rate", "indexation"),
            most=0.2,
            unit="per year",
            missing=("cpi",) * (contract.indexation is None),
        ),
        amount("premium", "annual_premium"),
        rate("equity_share", most=1),
        amount("loan", "loan_balance", unit=""),
        rate("loan_rate", "loan_interest_rate", "roll_up_rate", most=0.2, unit="per year"),
        amount("home", "home_value", "property_value", unit=""),
        whole("deferred_years", "deferred_period", least=0, most=20),
        rate("capital_protection", most=MOST_PROTECTION),
        InputColumn("months_in_care", default=np.nan, minimum=0, maximum=1200, unit="months"),
        InputColumn("pool_used", "share", default=0.0, minimum=0, maximum=1),
    ]


def _statuses(health: HealthModel) -> dict[str, list[str]]:
    """A setting's usual words stand for a state only if it is the one state in that setting."""
    care = dict(zip(labels(health.states), health.care, strict=True))
    living = distinct_labels(health.states)[0][:-1]
    taken = {simplified(name) for name in living}
    synonyms = {
        name: _SETTINGS[care[name]] if list(care.values()).count(care[name]) == 1 else [] for name in living
    } | _STATUSES
    return {
        name: [word for word in words if simplified(word) not in taken] for name, words in synonyms.items()
    }


def _checks() -> list[RowCheck]:
    def either(name: str, other: str) -> RowCheck:
        return RowCheck(
            name, f"is needed, or else {other}", lambda rows: rows[name].isna() & rows[other].isna()
        )

    def not_both(name: str, other: str) -> RowCheck:
        return RowCheck(
            name, f"cannot go with {other}", lambda rows: rows[name].notna() & rows[other].notna()
        )

    def in_order(first: str, then: str, event: str) -> RowCheck:
        return RowCheck(then, f"is before the {event}", lambda rows: rows[then] < rows[first])

    def age_at_issue(rows: pd.DataFrame) -> Floats:
        return time_of(rows["issue_date"].to_numpy()) - time_of(rows["date_of_birth"].to_numpy())

    def another_year(rows: pd.DataFrame) -> pd.Series:
        """The year may be the calendar's or the financial one."""
        day = rows["issue_date"].dt
        return (rows["issue_year"] != day.year) & (rows["issue_year"] != day.year - (day.month < 4))

    return [
        unique("policy_id"),
        *(either(*pair) for pair in (("issue_date", "issue_year"), ("date_of_birth", "issue_age"))),
        *(either(*pair) for pair in (("issue_year", "issue_date"), ("issue_age", "date_of_birth"))),
        RowCheck(
            "date_of_birth",
            f"makes the policyholder younger than {FIRST_AGE} at issue",
            lambda rows: age_at_issue(rows) < FIRST_AGE - INSTANT,
        ),
        RowCheck(
            "issue_age",
            "disagrees with the dates of birth and issue",
            lambda rows: (rows["issue_age"] - age_at_issue(rows)).abs() > 1.01,
        ),
        RowCheck(
            "issue_year",
            "disagrees with the date of issue",
            lambda rows: rows["issue_date"].notna() & another_year(rows),
        ),
        *(in_order("issue_date", name, "date of issue") for name in ("death_date", "lapse_date")),
        *(in_order(name, "death_date", f"date of {name[:5]}") for name in ("claim_date", "lapse_date")),
        in_order("date_of_birth", "claim_date", "date of birth"),
        RowCheck(
            "claim_date",
            "is before the date of issue, which only an immediate-needs annuity allows",
            lambda rows: (rows["claim_date"] < rows["issue_date"]) & (rows["method"] != METHODS[IMMEDIATE]),
        ),
        not_both("months_in_care", "claim_date"),
        *(not_both("cover", name) for name in ("benefit", "benefit_at_home", "benefit_care_home")),
        *(not_both("benefit", name) for name in ("benefit_at_home", "benefit_care_home")),
    ]
