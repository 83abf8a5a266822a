"""A resident's wealth under the charging rules, with an immediate-needs annuity and without."""

from typing import NamedTuple

import numpy as np

from abm.rules.household.home import is_unprotected
from abm.scenario.schema import Scenario
from abm.scenario.unused_keys import KeysRead
from abm.state.person import Person
from abm.studies.quote.person import Applicant
from abm.studies.shared.case import MOST_WEEKS, Case, case_household, case_params, case_reads
from abm.studies.shared.case_bills import Stretch, pay_bills
from calibration.health.model import LAST_AGE
from calibration.infrastructure.arrays import Floats
from calibration.units import WEEKS_A_YEAR


class Course(NamedTuple):
    """What becomes of someone who lives on. Times are in years."""

    times: Floats
    wealth: Floats  # savings and home, less the cost of selling it
    runs_out: float | None
    fee: float  # the first week's, after what the NHS and free care pay

    def wealth_at(self, times: Floats) -> Floats:
        return np.interp(times, self.times, self.wealth)


class Resident:
    def __init__(self, scenario: Scenario, person: Applicant) -> None:
        self._case = Case(
            income=person.income or 0.0,
            savings=person.savings,
            home=person.home,
            partner=person.partner,
            fee=person.fee,
            setting="nursing_home" if person.in_care == "nursing" else "care_home",
            weeks=min(int((LAST_AGE + 1 - person.age) * WEEKS_A_YEAR), MOST_WEEKS),
        )
        self._params = case_params(scenario, self._case)
        self._kept = 1 - scenario.household.selling_cost

    @property
    def reads(self) -> KeysRead:
        return case_reads(self._case)

    @property
    def can_raise(self) -> float:
        """The most that they could pay. A home in which a partner lives is not sold."""
        return self._case.savings + self._case.home * self._kept * (not self._case.partner)

    def course(self, price: float = 0.0, income: Floats | None = None) -> Course:
        """After paying `price` for each year's `income`. The home is sold at once if savings fall short."""
        case, params = self._case, self._params.copy()
        person, partner = case_household(case, params[0])
        if income is not None:
            person["cover"], params["benefit_care_home"] = 1.0, np.resize(income, len(params))
        person["savings"] -= price
        if person["savings"] < 0:
            person["weeks_to_sale"] = 0.0
        weeks, wealth, runs_out, fees = [0.0], [person["savings"] + case.home * self._kept], None, []
        for stretch in pay_bills(person, partner, params, case.weeks):
            if runs_out is None and _has_run_out(person, partner, stretch):
                runs_out = stretch.from_week / WEEKS_A_YEAR
            # The accounts add interest and the home's growth only at the year's end.
            home = person["home"] * stretch.year["house_growth"] ** stretch.year_gone
            wealth.append(person["savings"] + person["accrued"] + home * self._kept)
            weeks.append(stretch.from_week + stretch.weeks)
            fees.append(stretch.needs.fee)
        return Course(np.array(weeks) / WEEKS_A_YEAR, np.array(wealth), runs_out, fees[0])


def _has_run_out(person: Person, partner: Person, stretch: Stretch) -> bool:
    """Capital is down to the upper limit, and income does not cover a self-funder's fee."""
    bill = stretch.bill
    counts_soon = (
        person["home"] > 0 and not bill.home_counts and is_unprotected(person, partner, stretch.year)
    )
    income = bill.person + bill.spending + bill.saving
    return not (bill.above_limit or counts_soon) and income - bill.protected < stretch.needs.fee
