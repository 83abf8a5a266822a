"""Fitting England's model to the shares of people in care, and a life table.

Shares alone cannot tell many short spells from a few long ones. So England's rates of recovery and of extra
mortality in care are kept, and only the rates of starting care and of entering a care home are moved.
"""

import numpy as np
import pandas as pd
from numpy.polynomial.polynomial import polyadd
from scipy.optimize import least_squares
from scipy.special import logsumexp

from calibration.health.kolmogorov import prevalence
from calibration.health.model import LAST_AGE, SEXES
from calibration.health.mortality_fit import fit_mortality
from calibration.health.parameters import HealthParameters, england_parameters
from calibration.health.stays import CARE_HOME, STAYS, labels
from calibration.health.user_data.fitted import OwnFit, fitted
from calibration.health.user_data.life_table import LifeTable
from calibration.health.user_data.moves import AGE_COLUMNS, SEX, by_sex, with_age_bands
from calibration.health.user_data.states import States
from calibration.infrastructure.arrays import Floats
from calibration.infrastructure.errors import InputError
from calibration.infrastructure.files.tables import InputColumn, RowCheck, read_tallied
from calibration.infrastructure.files.values import AS_FRACTIONS

_SHARES = ("care_at_home", "care_home")
_SMALL = 1e-4  # shares below this carry little information
_PULL = 0.02  # towards England's slope and curve in age, where there are too few ages to set them


def fit_prevalence(path: str, life_table: LifeTable) -> OwnFit:
    columns = [
        InputColumn(name, "share", aliases=aliases, minimum=0, maximum=1)
        for name, aliases in zip(_SHARES, (("at_home",), ()), strict=True)
    ]
    too_many = RowCheck(
        "care_home",
        f"and care_at_home add up to 1 or more; {AS_FRACTIONS}",
        lambda rows: rows[list(_SHARES)].sum(axis=1) >= 1,
    )
    rows, tally = read_tallied(path, [*AGE_COLUMNS, SEX, *columns], checks=[too_many])
    rows = with_age_bands(path, rows)
    tally.leave_out(rows.index[rows["age_from"] > LAST_AGE], f"older than the model's last age, {LAST_AGE}")
    rows = rows[rows["age_from"] <= LAST_AGE]
    if rows.empty:
        raise InputError(f"{path} has no ages up to {LAST_AGE}.")
    england = england_parameters()
    assert england.mortality is not None
    year, ages = life_table.year or england.mortality.year, np.arange(LAST_AGE + 1)
    alive = np.exp(-life_table.force(*np.broadcast_arrays(np.arange(2)[:, None], ages + 0.5)).cumsum(axis=1))
    states, curves, fit = States(england.states, england.static_model().care), {}, []
    for sex, part in by_sex(path, rows):
        sexes = [name for name in SEXES if sex in (name, "both")]
        within = (part["age_from"].to_numpy()[:, None] < ages + 1) & (
            ages <= part["age_to"].to_numpy()[:, None]
        )
        weights = within[:, None] * alive * np.isin(SEXES, sexes)[:, None]
        shifts, ours = _shifts(
            part, weights / np.maximum(weights.sum(axis=(1, 2), keepdims=True), 1e-300), year
        )
        for move in _shifted(shifts).transitions:
            for name in sexes:
                curve = np.array(getattr(move, name))
                curves[name, england.states.index(move.source), england.states.index(move.target)] = (
                    curve,
                    np.full(len(curve), np.nan),
                )
        for (_, row), shares in zip(part.iterrows(), ours, strict=True):
            who = f"aged {row['age_from']:g}-{row['age_to']:g}" + f", {sex}" * (sex != "both")
            fit += [
                (f"Share in {name}, {who}", row[name], share)
                for name, share in zip(_SHARES, shares, strict=True)
            ]
    static = fitted(path, states, england.ages, curves, fit)
    trends = {"mortality": fit_mortality(life_table.rows, year), "improvement": england.improvement}
    return OwnFit(
        static.parameters.model_copy(update=trends), static.fit, _with_total_entry(static.coefficients)
    )


def _with_total_entry(terms: pd.DataFrame) -> pd.DataFrame:
    """Adds the rates of entering any stay. The stays' own differ only in their constant terms."""
    by_term = terms[terms["to"].isin(STAYS)].groupby(["sex", "from", "power"], sort=False)["coefficient"]
    total = by_term.first().reset_index().assign(to=CARE_HOME)
    total["coefficient"] = np.where(total["power"] == 0, by_term.agg(logsumexp), total["coefficient"])
    return pd.concat([terms, total], ignore_index=True)


def _shifts(rows: pd.DataFrame, weights: Floats, year: int) -> tuple[Floats, Floats]:
    def shares(shifts: Floats) -> Floats:
        model = _shifted(shifts).static_model()
        by_state = np.einsum("rsa,sak->rk", weights, prevalence(model, year))
        return np.asarray(by_state @ np.equal.outer(labels(model.states), _SHARES))

    def misses(shifts: Floats) -> Floats:
        gaps = np.log((shares(shifts) + _SMALL) / (rows[list(_SHARES)].to_numpy() + _SMALL))
        return np.append(gaps, _PULL * shifts.reshape(2, -1)[:, 1:])

    best = least_squares(misses, np.zeros(6), bounds=(-4, 4)).x
    return best, shares(best)


def _shifted(shifts: Floats) -> HealthParameters:
    """England's parameters with quadratics added to the logs of onset at home and of entry to a care home."""
    england, by_target = england_parameters(), dict(zip(_SHARES, shifts.reshape(2, -1), strict=True))
    label = dict(zip(england.states, labels(england.states), strict=True))
    moves = [
        move.model_copy(
            update={
                sex: tuple(polyadd(getattr(move, sex), by_target.get(label[move.target], [0.0])))
                for sex in SEXES
            }
        )
        for move in england.transitions
    ]
    return england.model_copy(update={"transitions": tuple(moves)})
