"""What a cohort pays from 65 until death. Amounts are in the first year's prices, and are not discounted."""

from collections.abc import Iterator
from functools import partial
from typing import Any

import numpy as np
import pandas as pd

from abm.output.columns import REAL, Column
from abm.studies.shared.reforms import POLICY
from abm.studies.shared.sampling import (
    equal_groups,
    estimate_columns,
    mean,
    quantile,
    shares_above,
    totals_by_place,
)
from calibration.sampling_error import ratio

_ERROR = "Its standard error."
_MEASURES = (
    "mean_care_cost", "mean_own_cost", "median_own_cost", "own_cost_90th_percentile",
    "own_cost_99th_percentile",
    "has_paid_care", "enters_care_home", "care_cost_is_high", "own_cost_is_high", "sells_home", "defers_fees",
    "reaches_cap", "years_to_cap", "buys_cover",
)  # fmt: skip
LIFETIME_COLUMNS = {
    "policy": POLICY,
    "measure": Column(
        "", "One of: " + ", ".join(_MEASURES) + ". `own_cost` is what people pay for care themselves."
    ),
    "value": Column(
        f"{REAL}; share of the cohort; or years", "`years_to_cap` is the mean for those who reach it."
    ),
    "standard_error": Column("as `value`", _ERROR),
}
DISTRIBUTION_COLUMNS = {
    "policy": POLICY,
    "cost": Column(REAL, "A lifetime cost."),
    "care_cost_above": Column("share", "Of the cohort, whose care costs more than this, whoever pays."),
    "own_cost_above": Column("share", "Who pay more than this for care themselves."),
    "own_cost_above_standard_error": Column("share", _ERROR),
}
DEPLETION_COLUMNS = {
    "policy": POLICY,
    "tenth": Column("", "Of the cohort by wealth at 65, from 1, the poorest."),
    "wealth": Column(REAL, "Its mean savings and share of a home at 65."),
    "among": Column("", "`everyone`, or `care_home`: those who come to live in one."),
    "share_lost": Column(
        "share", "Capital spent on care, over the wealth held when paid care began, or else at 65."
    ),
    "standard_error": Column("share", _ERROR),
}
GAIN_COLUMNS = {
    "by": Column(
        "", "all, wealth_quintile, income_quintile, segment, tenure, region, sex or couple; as at 65."
    ),
    "group": Column("", "Quintile 1 is the poorest."),
    "people": Column("people", "In the cohort."),
    **estimate_columns(
        (
            "mean_gain",
            REAL,
            "The fall in `real_net_cost` and income tax over a life, before inheritance tax.",
        ),
        ("winners", "share", "Who gain more than `compare.least_gain`."),
        ("losers", "share", "Who lose more than that."),
        (
            "losers_with_more_care",
            "share",
            "Those losers who choose to take more paid care, and pay part of its cost.",
        ),
        ("share_of_wealth", "share", "The group's gain over its savings and homes at 65."),
        ("mean_gain_after_inheritance_tax", REAL, "The gain to them and their heirs, after that tax."),
        ("winners_after_inheritance_tax", "share", "As `winners`, by that gain."),
        ("losers_after_inheritance_tax", "share", "As `losers`, by that gain."),
    ),
}
_COSTS = np.arange(0, 505_000, 5_000.0)


def lifetime_table(people: pd.DataFrame, high_cost: float) -> pd.DataFrame:
    own, capped = people["real_person_paid"], people[people["cap_year"].notna()]
    estimates = (
        mean(people, people["real_care_cost"]),
        mean(people, own),
        *(quantile(people, own, level) for level in (0.5, 0.9, 0.99)),
        mean(people, people["years_paid"] > 0),
        mean(people, people["years_in_care_home"] > 0),
        mean(people, people["real_care_cost"] > high_cost),
        mean(people, own > high_cost),
        mean(people, people["sold_home"]),
        mean(people, people["deferred_fees"] & ~people["sold_home"]),
        mean(people, people["cap_year"].notna()),
        mean(capped, capped["years_to_cap"]),
        mean(people, people["choice"] != "none"),
    )
    rows = [(name, *estimate) for name, estimate in zip(_MEASURES, estimates, strict=True)]
    return pd.DataFrame(rows, columns=["measure", "value", "standard_error"])


def distribution_table(people: pd.DataFrame) -> pd.DataFrame:
    care, own = (
        shares_above(people, people[name], _COSTS) for name in ("real_care_cost", "real_person_paid")
    )
    rows = [
        (cost, anyone[0], *themselves) for cost, anyone, themselves in zip(_COSTS, care, own, strict=True)
    ]
    return pd.DataFrame(rows, columns=list(DISTRIBUTION_COLUMNS)[1:])


def depletion_table(people: pd.DataFrame) -> pd.DataFrame:
    wealth = _wealth(people)
    tenths = equal_groups(people, wealth, 10)
    held = people["real_wealth_at_onset"].fillna(wealth).clip(lower=0).to_numpy()
    # Wealth inherited or earned while in care can be spent too, but nobody loses more than all.
    lost = np.clip(people["real_capital_spent"].to_numpy(), 0, held)
    totals, resident = (
        partial(totals_by_place, people, tenths, 10),
        people["years_in_care_home"].to_numpy() > 0,
    )
    everyone, riches = totals(), totals(wealth)
    shares = {
        among: (totals(lost * counted), totals(held * counted))
        for among, counted in (("everyone", True), ("care_home", resident))
    }
    rows = [
        (tenth + 1, ratio(riches[tenth], everyone[tenth])[0], among, *ratio(spent[tenth], had[tenth]))
        for tenth in np.unique(tenths)
        for among, (spent, had) in shares.items()
    ]
    return pd.DataFrame(rows, columns=list(DEPLETION_COLUMNS)[1:])


def gain_table(baseline: pd.DataFrame, reform: pd.DataFrame, least_gain: float) -> pd.DataFrame:
    care, income_tax, inheritance_tax = (
        baseline[name] - reform[name] for name in ("real_net_cost", "real_income_tax", "real_inheritance_tax")
    )
    gain, with_heirs = care + income_tax, care + income_tax + inheritance_tax
    more_care = reform["years_paid"] > baseline["years_paid"] + 1e-6
    outcomes = {
        "mean_gain": gain,
        "winners": gain > least_gain,
        "losers": gain < -least_gain,
        "losers_with_more_care": (gain < -least_gain) & more_care,
        "mean_gain_after_inheritance_tax": with_heirs,
        "winners_after_inheritance_tax": with_heirs > least_gain,
        "losers_after_inheritance_tax": with_heirs < -least_gain,
    }
    rows, wealth = [], _wealth(baseline)
    for by, labels in _breakdowns(baseline):
        places, groups = pd.factorize(labels, sort=True)
        totals = partial(totals_by_place, baseline, places, len(groups))
        people = totals()
        ratios = {name: (totals(values), people) for name, values in outcomes.items()}
        ratios["share_of_wealth"] = totals(gain), totals(wealth)
        for place, label in enumerate(groups):
            row = {"by": by, "group": str(label), "people": people[place].sum()}
            for name, (top, bottom) in ratios.items():
                row[name], row[f"{name}_standard_error"] = ratio(top[place], bottom[place])
            rows.append(row)
    return pd.DataFrame(rows)[list(GAIN_COLUMNS)]


def _breakdowns(people: pd.DataFrame) -> Iterator[tuple[str, Any]]:
    yield "all", np.full(len(people), "all")
    yield "wealth_quintile", equal_groups(people, _wealth(people), 5) + 1
    yield "income_quintile", equal_groups(people, people["real_income_at_entry"], 5) + 1
    yield "tenure", np.where(people["real_home_at_entry"] > 0, "owner", "tenant")
    yield "couple", np.where(people["partnered_at_entry"], "couple", "single")
    yield from ((name, people[name]) for name in ("segment", "region", "sex"))


def _wealth(people: pd.DataFrame) -> pd.Series:
    return people["real_savings_at_entry"] + people["real_home_at_entry"]
