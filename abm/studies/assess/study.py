"""The means test for one person, by the rules that the simulation uses."""

from collections.abc import Iterable, Iterator, Mapping
from typing import Any

import pandas as pd

from abm.output.result import Result
from abm.scenario.loading import ScenarioLike
from abm.scenario.reforms import NamedReform, ReformSpec
from abm.scenario.schema import Scenario
from abm.studies.assess.phases import PHASE_COLUMNS, phases
from abm.studies.shared.case import COMMON, Case, case_reads
from abm.studies.shared.case_bills import COLUMNS, as_shown, totals, weekly_bills
from abm.studies.shared.caveats import reform_caveats
from abm.studies.shared.context import StudyContext
from abm.studies.shared.options import MOST_WEEKLY_INCOME
from abm.studies.shared.reforms import BASELINE, POLICY, policies_of, reforms_asked
from calibration.units import WEEKS_A_YEAR


def assess(
    scenario: ScenarioLike = None,
    reforms: ReformSpec | Iterable[ReformSpec] = (),
    *,
    changes: Mapping[str, Any] | None = None,
    from_year: int | None = None,
    as_announced: bool = False,
    names: str | Iterable[str] = (),
    **case: Any,
) -> Result:
    """One person's weekly bills and spend-down. The other keywords are those of `ltcsim assess`.

    `bills` and the summary are for the scenario. Reforms, given as to `compare`, add `reform_bills`, and
    the same figures for each under the summary's `reforms`.
    """
    context = StudyContext("assess", scenario)
    earlier = {name: value for name, value in context.earlier.items() if name != "reforms"}
    scenario, given = context.scenario, Case.parse(earlier | case)
    named = reforms_asked(context, reforms, changes, from_year, as_announced, names)
    policies = policies_of(scenario, named)
    bills = {name: weekly_bills(policy, given) for name, policy in policies.items()}
    shown = {name: as_shown(each, scenario) for name, each in bills.items()}
    figures = {name: totals(each, given) for name, each in shown.items()}
    year = scenario.output.price_year
    summary = figures[BASELINE] | {"prices": "real" if year else "flat" if given.flat else "nominal"}
    tables = {
        "bills": bills.pop(BASELINE),
        "phases": _by_policy({name: phases(each, given) for name, each in shown.items()}),
    }
    arguments = given.model_dump()
    if named:
        tables["reform_bills"], arguments["reforms"] = _by_policy(bills), [each.as_keys() for each in named]
        summary["reforms"] = [
            {"reform": each.name, "from_year": each.from_year, **figures[each.name]} for each in named
        ]
    return context.result(
        tables,
        {
            "bills": COLUMNS,
            "phases": {"policy": POLICY, **PHASE_COLUMNS},
            "reform_bills": {"policy": POLICY, **COLUMNS},
        },
        reads=case_reads(given),
        summary=summary,
        arguments=arguments,
        warnings=[*_warnings(scenario, given, named), *reform_caveats(scenario, named)],
        variants=list(policies.values()),
    )


def _by_policy(tables: dict[str, pd.DataFrame]) -> pd.DataFrame:
    return pd.concat(tables, names=["policy"]).reset_index(level=0).reset_index(drop=True)


def _warnings(scenario: Scenario, case: Case, reforms: list[NamedReform]) -> Iterator[str]:
    if case.income > MOST_WEEKLY_INCOME:
        yield f"The income of £{case.income:,.0f} is taken as a week's."
    if case.expenses is not None and case.setting != "at_home":
        yield "Expenses have no effect in a care home. For care at home, add --at-home."
    for reform in reforms:
        for year in dict.fromkeys(stage["from_year"] for stage in reform.stages):
            if (year - scenario.start_year) * WEEKS_A_YEAR >= case.weeks:
                what = f"The stage from {year} of " * (year > reform.from_year) + f"'{reform.name}'"
                yield f"{what} starts after this care, which begins in {scenario.start_year}, has ended."
                break
    rules = [
        each for policy in policies_of(scenario, reforms).values() for _, each in policy.policy.timeline(0)
    ]
    if any(
        each.take_up < 1 or each.phase_in_years > 1 or 0 < (each.council_rate_take_up or 0) < 1
        for each in rules
    ):
        yield f"Not everyone claims under these rules. This person does once {COMMON:.0%} of people do."
