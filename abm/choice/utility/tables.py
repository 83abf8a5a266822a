"""A cohort's table of plans, each solved when someone first needs it."""

from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path
from threading import RLock

import numpy as np

from abm.choice.utility import store
from abm.choice.utility.cohort import CohortModel
from abm.choice.utility.lookup import COUPLE, HOUSEHOLDS, NO_HEIRS, PlanGrid, TableView
from abm.choice.utility.outlook import Outlook
from abm.choice.utility.problem import PLAN, SAVED
from abm.choice.utility.solver import solve
from calibration.health.model import RETIREMENT_AGE
from calibration.infrastructure.arrays import Floats, Ints, Records

_POINTS, _MOST_SAVINGS = 32, 4e6
# In 2026 pounds at the first year's earnings. A pension is taken to be the state's up to `_STATE_PENSION`.
# A worth is concave in the pension, so wide steps where buyers are would understate it, and find too few.
_PENSIONS = 1000 * np.array([7, 12.4, 15, 18, 21, 24, 28, 32, 37, 45, 55, 100, 200])
_STATE_PENSION = 12_400
_HOMES = 1000 * np.array([0, 50, 100, 170, 280, 450, 750, 1500, 4000.0])
_PREMIUM, _PREMIUM_AGE = 0.055, 7  # a usual share of income, so many years from 65
_YEARS_AHEAD = 15  # at which pensions are compared
_AGES_APART = 5
_BATCH = 256  # plans
_WORTH_KEEPING = 2000  # new plans, and half as many again as are on disk


class ChoiceTable:
    """For those who are 65 in a `year` of the run. `covers` start with none. With `payments`, it also holds
    what the state expects to pay."""

    def __init__(self, outlook: Outlook, year: int, covers: Floats, payments: bool, threads: int) -> None:
        self._outlook, self._year, self._payments, self._threads = outlook, year, payments, threads
        choice, scenario, ages = outlook.choice, outlook.scenario, np.arange(outlook.oldest + 1)
        # Premiums that stop at some age put a corner between two stored ages, so then every age is stored.
        stops = (scenario.product.last_premium_age or np.inf) < RETIREMENT_AGE + outlook.oldest + _AGES_APART
        apart = 1 if stops else _AGES_APART
        self._ages = np.arange(0, max(outlook.oldest, 1) + apart, apart)
        state = np.minimum(_PENSIONS, _STATE_PENSION) * outlook.uprating
        private = (_PENSIONS * outlook.uprating - state) * outlook.earnings(year + _YEARS_AHEAD)
        pensions = np.column_stack([state, private])
        onsets = np.unique([outlook.onsets.min(), outlook.onsets.max()])
        self._cohort = cohort = CohortModel(
            outlook,
            year,
            onsets=onsets,
            pensions=pensions,
            covers=covers,
            points=_POINTS,
            most=_MOST_SAVINGS,
            oldest=self._ages[-1],
            together=min(max(-year, 0), self._ages[-1]),
        )
        self._homes = _HOMES * outlook.uprating * outlook.earnings(year)
        inflation, incomes = 1 + scenario.economy.inflation, cohort.problem.incomes
        self._premiums = _PREMIUM * incomes[:, min(_PREMIUM_AGE, outlook.oldest)] * inflation**_PREMIUM_AGE
        aversions = choice.most_risk_aversion - choice.least_risk_aversion + 1
        healths = len(cohort.problem.chances)
        shape = healths, aversions, len(HOUSEHOLDS), 2, len(pensions), len(covers), len(_HOMES), 2
        ahead = outlook.earnings(year + ages + _YEARS_AHEAD)
        self._grid = grid = PlanGrid(
            solutions=np.zeros(
                (np.prod(shape), SAVED if payments else 1, _POINTS, len(self._ages)), np.float32
            ),
            solved=np.zeros(np.prod(shape), bool),
            shape=shape,
            years_apart=apart,
            least_aversion=choice.least_risk_aversion,
            risks=np.array([np.interp(outlook.onsets, onsets, each) for each in np.eye(len(onsets))]),
            savings=cohort.problem.savings,
            pensions=state + private / ahead[:, None],
            homes=np.outer(cohort.problem.houses[ages], self._homes),
            premiums=np.outer(inflation ** -ages.astype(float), self._premiums),
            home_given_up=cohort.home_given_up,
            fair_prices=cohort.fair_prices,
        )
        axes = [
            shape,
            self._ages,
            self._homes,
            self._premiums,
            grid.least_aversion,
            choice.largest_home_loan,
        ]
        self._file = store.file_for([*cohort.inputs(), *axes, payments], Path(__file__))
        if self._file and (kept := store.load(self._file)):
            grid.solutions[kept[0]], grid.solved[kept[0]] = kept[1], True
        self._on_disk, self._lock = int(grid.solved.sum()), RLock()

    def read(
        self, add: Callable[[Floats, PlanGrid, TableView], None], like: Floats, year: int, weights: Floats
    ) -> Floats:
        """What `add` finds for the people of a `year`, whose `weights` on this table are by age."""
        earnings = self._outlook.earnings
        scales = earnings(self._year + np.arange(len(weights))) / earnings(year)
        while True:
            sums, missing = np.zeros(like.shape), np.zeros(len(self._grid.solved), bool)
            add(sums, self._grid, TableView(weights, scales, float(earnings(year + _YEARS_AHEAD)), missing))
            if not missing.any():
                return sums
            with self._lock:
                self._solve(np.flatnonzero(missing & ~self._grid.solved))

    def keep(self) -> None:
        """Put any new plans on disk."""
        with self._lock:
            solved = np.flatnonzero(self._grid.solved)
            if self._file and len(solved) > self._on_disk:
                store.save(self._file, solved, self._grid.solutions[solved])
            self._on_disk = len(solved)

    def _solve(self, numbers: Ints) -> None:
        grid, plans = self._grid, self._plans(numbers)
        problem = self._cohort.prepare(plans)

        def solve_from(first: int) -> None:
            batch = slice(first, first + _BATCH)
            solutions = solve(problem, plans[batch], self._ages, self._payments)
            grid.solutions[numbers[batch]] = solutions[:, :SAVED].swapaxes(2, 3)
            grid.solved[numbers[batch]] = True

        firsts = range(0, len(numbers), _BATCH)
        with ThreadPoolExecutor(self._threads) as pool:
            list((pool.map if len(firsts) > 1 else map)(solve_from, firsts))
        if grid.solved.sum() > max(1.5 * self._on_disk, self._on_disk + _WORTH_KEEPING):
            self.keep()

    def _plans(self, numbers: Ints) -> Records:
        plans, places = np.zeros(len(numbers), PLAN), np.unravel_index(numbers, self._grid.shape)
        plans["health"], aversion, household, uses_home, plans["pension"], plans["cover"], home, pays = places
        plans["aversion"] = self._grid.least_aversion + aversion
        plans["bequest_motive"], plans["couple"] = household != NO_HEIRS, household == COUPLE
        plans["home"], plans["borrows"] = (
            self._homes[home],
            uses_home * self._outlook.choice.largest_home_loan,
        )
        plans["premium"] = pays * self._premiums[plans["pension"]]
        return plans
