"""Councils' own worked examples of the means test."""

from typing import Any

import numpy as np

from abm.rules.household.estate import inheritance_tax
from abm.scenario.schema import Scenario
from abm.studies.shared.case import Case
from abm.studies.shared.case_bills import totals, weekly_bills
from abm.world.parameters import yearly_params
from calibration.economy.paths import central_path
from calibration.evidence import Check

TITLE = "Councils' worked examples"

_PENNY = 0.005
_UNNAMED = "a council's charging policy, appendix of examples"


def _stay(policy: dict[str, Any], **circumstances: Any) -> dict[str, Any]:
    case = Case(flat=True, **circumstances)
    return totals(weekly_bills(Scenario(policy=policy), case), case)


def _first_week(policy: dict[str, float], **circumstances: Any) -> dict[str, float]:
    return dict(_stay(policy, weeks=1, **circumstances)["first_week"])


def _at_home(income: float) -> float:
    case = {"savings": 9_500 / 2, "expenses": 25, "setting": "at_home", "partner": True}
    return _first_week({"minimum_income_guarantee_couple": 148.47}, income=income, **case)["person"]


def checks() -> list[Check]:
    resident = _first_week({"personal_expenses_allowance": 30.15}, income=130 + 40, savings=15_250)
    leeds = _first_week({"personal_expenses_allowance": 30.15}, income=235.48)
    owner = _first_week({"home_disregard_weeks": 0}, home=165_000)
    no_reliefs = Scenario(household={"taxable_estate_share": 1})
    params = yearly_params(no_reliefs, central_path(no_reliefs.economy, 1))[0]
    figures = [
        ("Care-home charge, £ a week", 143.85, resident["person"], "Lambeth Council"),
        ("Charge at home in 2016-17, £ a week", 63.63, _at_home(122 + 60 + 55.10), _UNNAMED),
        ("Charge at home in 2017-18, £ a week", 68.73, _at_home(125.05 + 61.50 + 55.65), _UNNAMED),
        ("Tariff on £15,000", 3, _first_week({}, savings=15_000)["tariff"], "Buckinghamshire Council"),
        (
            "Tariff on £15,750",
            6,
            _first_week({}, savings=15_750)["tariff"],
            "Cheshire West and Chester Council",
        ),
        (
            "Most deferred on a home of £165,000",
            134_250,
            owner["capital"] - owner["lower_limit"],
            "North Northamptonshire Council",
        ),
        ("Inheritance tax on £500,000", 70_000, inheritance_tax(500_000.0, 0.0, 1.0, params), "gov.uk"),
        ("Care-home charge in 2024-25, £ a week", 205.33, leeds["person"], "Leeds City Council"),
    ]
    exact = [
        Check(name, paper, float(np.round(ours, 6)), _PENNY, source, False)
        for name, paper, ours, source in figures
    ]
    return exact + _under_the_2021_plan()


def _under_the_2021_plan() -> list[Check]:
    """The sources round their figures, so the tolerances are theirs: a month, "almost", and "about"."""

    def stay(policy: dict[str, Any], **case: Any) -> dict[str, Any]:
        policy = policy | {"personal_expenses_allowance": 24.90}  # as it then was
        return _stay(policy, fee=700, council_rate=700, weeks=8 * 52, **case)

    def years_to_cap(counts: str) -> float:
        week = stay(plan | {"cap_counts": counts}, income=307.69, savings=100_000)["first_capped_week"]
        return float(week - 1) / 52

    plan, owner = {"preset": "england-2021-plan"}, {"income": 300, "savings": 70_000, "home": 180_000}
    ifs, government = (
        "IFS and Health Foundation, 2022",
        "The government's case study, 2021; the income is assumed",
    )
    return [
        Check("Years to the cap if all costs count", 40 / 12, years_to_cap("all"), 1 / 12, ifs, False),
        Check("Years to the cap if only their own do", 6.5, years_to_cap("own"), 0.25, ifs, False),
        Check("Paid over eight years today", 293_000, stay({}, **owner)["person_paid"], 0.01, government),
        Check(
            "Paid over eight years under the plan",
            170_000,
            stay(plan, **owner)["person_paid"],
            0.01,
            government,
        ),
    ]
