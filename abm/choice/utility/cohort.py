"""One cohort's saving problem, from a scenario."""

import numpy as np

from abm.choice.utility.budgets import Expectations, fill_budgets, fill_estates, fill_incomes
from abm.choice.utility.chances import (
    occupancy,
    shortened,
    value_if_healthy,
    value_on_leaving,
    yearly_chances,
)
from abm.choice.utility.outlook import Outlook
from abm.choice.utility.problem import (
    ALONE_AT_HOME,
    BUDGET,
    HOME_KEPT,
    HOME_SOLD,
    PARTNER_AT_HOME,
    PLACES,
    WITH_PARTNER,
    CohortProblem,
    savings_grid,
)
from abm.state.accounts import PUBLIC_ACCOUNTS
from abm.state.codes import CARE_HOME
from abm.state.person import RETIREE
from calibration.health.model import LAST_AGE, RETIREMENT_AGE
from calibration.infrastructure.arrays import Floats, Records

METERS = 5  # points from nothing to a lifetime cap
_YEARS_APART = 5  # of the dates at which the means test is run
_CARE_AGE = 20  # years from 65; the grid has points at the capital limits as they stand then


class CohortModel:
    """Those who are 65 in a `year` of the run. Their health is numbered by sex and then by these multiples of
    the `onsets` of care. `pensions` are pairs of a state and a private one, as in `Person`. The plan must
    reach the age `oldest`, and any partner is known to be at home at the age `together`. Both count from
    65."""

    def __init__(
        self,
        outlook: Outlook,
        year: int,
        *,
        onsets: Floats,
        pensions: Floats,
        covers: Floats,
        points: int,
        most: float,
        oldest: int,
        together: int,
    ) -> None:
        scenario, choice, economy = outlook.scenario, outlook.choice, outlook.scenario.economy
        # Years before the run have the rules and health of its first.
        years = np.maximum(year + np.arange(LAST_AGE - RETIREMENT_AGE + 2 * _YEARS_APART), 0)
        by_sex = yearly_chances(outlook.health, onsets, scenario.start_year + years)
        by_sex = shortened(by_sex, oldest)
        chances = by_sex.reshape(-1, *by_sex.shape[2:])
        ages, inflation = np.arange(chances.shape[1]), 1 + economy.inflation
        params, then = outlook.params[years[ages]], outlook.params[years[_CARE_AGE]]
        self._dates = outlook.params[years[: len(ages) + _YEARS_APART : _YEARS_APART]]
        self._covers, self._expected = covers, _expectations(outlook, then)
        self._pensioners = np.zeros(len(pensions), RETIREE)
        self._pensioners["state_pension"], self._pensioners["private_pension"] = np.transpose(pensions)
        self._pensioners["age"] = RETIREMENT_AGE

        limits = np.array([then["lower_capital_limit"], then["upper_capital_limit"]]) / then["prices"]
        grid = savings_grid(points, limits, most)
        incomes, estates = np.zeros((len(pensions), len(ages))), np.zeros((2, len(ages), points))
        fill_incomes(incomes, self._pensioners, params)
        fill_estates(estates, grid, params)
        living_standard = outlook.uprating * params["earnings"] / params["prices"]
        floor = choice.floor * params["weeks"] * living_standard
        meters = METERS if np.isfinite(self._dates["lifetime_cap"]).any() else 1
        axes = 2, len(PLACES), len(pensions), len(covers)
        # The partner is of the same age and risk, and the other sex.
        partner = occupancy(by_sex[::-1], together)[..., :CARE_HOME].sum(axis=-1)
        house_growth = (1 + economy.house_price_growth) / inflation
        self.problem = problem = CohortProblem(
            savings=grid,
            chances=chances,
            partner=partner.reshape(len(chances), -1),
            incomes=np.maximum(incomes, floor),
            budgets=np.zeros((*axes, len(self._dates), meters, len(BUDGET), points)),
            years_apart=_YEARS_APART,
            premiums=(RETIREMENT_AGE + ages <= params["last_premium_age"]) / inflation**ages,
            houses=house_growth ** np.arange(len(ages) + 1.0),
            floor=floor,
            thresholds=choice.bequest_threshold * living_standard,
            estates=estates,
            discounts=inflation / (1 + params["interest"]),
            counted=_counted(then),
            growth=(1 + economy.savings_interest) / inflation,
            loan_growth=(1 + scenario.product.loan_rate) / inflation,
            sale=1 - scenario.household.selling_cost,
            discount=choice.discount_factor,
            bequest_years=choice.bequest_share / (1 - choice.bequest_share),
        )
        self._filled = np.zeros(axes, bool)
        benefits = np.column_stack([0 * ages, params["benefit_at_home"], params["benefit_care_home"]])
        # Both by [health, age]: the fair price of standard cover, and the home that 1 committed costs.
        self.fair_prices = value_if_healthy(chances, benefits / params["prices"][:, None], problem.discounts)
        self.home_given_up = np.ones_like(self.fair_prices)
        if scenario.product.equity_release == "loan":
            loan, home = (
                value_on_leaving(chances, problem.discount * each)
                for each in (problem.loan_growth, house_growth)
            )
            self.home_given_up = loan / (problem.sale * home)

    def inputs(self) -> list[object]:
        """All that a solution depends on. The budgets follow from the last four."""
        pensions = self._pensioners["state_pension"], self._pensioners["private_pension"]
        return [
            *self.problem._replace(budgets=np.zeros(0)),
            self._dates,
            pensions,
            self._covers,
            self._expected,
        ]

    def prepare(self, plans: Records) -> CohortProblem:
        """The problem, with the means test run for each budget that these plans can meet."""
        problem, wanted = self.problem, np.zeros_like(self._filled)
        single, couple = ~plans["couple"], plans["couple"]
        meets = {
            ALONE_AT_HOME: single | couple,
            HOME_SOLD: single | couple,
            HOME_KEPT: single & (problem.counted[HOME_KEPT] == 0),
            WITH_PARTNER: couple,
            PARTNER_AT_HOME: couple,
        }
        for place, who in meets.items():
            wanted[(plans["home"][who] > 0) * 1, place, plans["pension"][who], plans["cover"][who]] = True
        public = np.zeros(1, PUBLIC_ACCOUNTS)[0]
        for owner, place, pension, cover in np.argwhere(wanted & ~self._filled).tolist():
            people, budgets = self._pensioners[[pension] * 3], problem.budgets[owner, place, pension, cover]
            people["cover"][0], budgets[...] = self._covers[cover], 0.0
            fill_budgets(
                budgets, problem.savings, self._dates, people, bool(owner), place, self._expected, public
            )
        self._filled |= wanted
        return problem


def _expectations(outlook: Outlook, params: Records) -> Expectations:
    choice = outlook.choice
    board = choice.board_value * outlook.uprating
    council_board = board * choice.council_place_value
    if not choice.counts_on_state_support:
        allowance = params["personal_expenses_allowance"] / params["earnings"]
        council_board = min(council_board, max(choice.floor * outlook.uprating - float(allowance), 0.0))
    return Expectations(float(choice.expects_family_help * params["descendants_share"]), board, council_board)


def _counted(params: Records) -> Floats:
    at_home, in_care_home = params["home_counts_at_home"], params["home_counts_in_care_home"]
    despite_partner = 1 - params["home_disregard_for_partner"]
    counts = {
        ALONE_AT_HOME: at_home,
        WITH_PARTNER: at_home * despite_partner,
        HOME_KEPT: in_care_home,
        PARTNER_AT_HOME: in_care_home * despite_partner,
    }
    return np.array([counts.get(place, 0.0) * params["home_valuation"] for place in PLACES])
