"""Pairing a file's people, and leaving out the households that cannot be used."""

from typing import TypeAlias

import numpy as np
import pandas as pd

from calibration.health.model import LAST_AGE, RETIREMENT_AGE
from calibration.infrastructure.arrays import Bools, Floats, Ints
from calibration.infrastructure.errors import InputError
from calibration.infrastructure.files.cells import RowFault, refuse
from calibration.infrastructure.settings import MOST_MONEY
from calibration.population.geography import REGION_OF
from calibration.population.user_data.layouts import ASSETS, ELSEWHERE, INCOMES, SMALL_CODES
from calibration.population.user_data.survey import Survey, counted

_USUAL_CODES = (*range(-9, 0), -97, -98, -99, -995, -997, -998, -999, -9999, -99999)
_RARER_CODES = (*SMALL_CODES, 999_999, *(10**digits - less for digits in (7, 8, 9) for less in (1, 2, 3)))
_MOST_ROWS_NAMED = 5
_MUCH_LEFT_OUT = 0.2
_JOINT_TOLERANCE = 1.0  # pounds, for rounding

_Fault: TypeAlias = tuple[str, str, Bools]  # a column, what can be wrong with it, and for whom it is


def screen(survey: Survey) -> None:
    """Keep whole households with someone of 65+, numbered in `household`, and give each one `weight`."""
    if "interviewed" in survey.people:
        _leave_out(survey, ~_flags(survey.people["interviewed"]), "not interviewed in this wave")
    people = survey.people
    people["top_coded"] = _top_coded(survey)
    people["age"] = people["age"].mask(people["top_coded"], survey.layout.coding.top_age)
    people["household"] = _households(people)
    _refuse_impossible(survey)

    young = ~_any_member(people, ~(people["age"] < RETIREMENT_AGE))
    _leave_out(survey, young, f"with nobody aged {RETIREMENT_AGE}+ in the household")
    if "region" in people:
        _leave_out(survey, _any_member(survey.people, survey.people["region"] == ELSEWHERE), ELSEWHERE)

    people = survey.people
    people["in_couple"] = (_sizes(people) > 1) | _flags(
        people.get("partnered", pd.Series(False, people.index))
    )
    faults = _faults(survey)
    _note_wealth_codes(survey)
    if not survey.layout.coding.skip_incomplete:
        _refuse_incomplete(survey, faults)
    people["weight"] = _own_weights(survey)
    _leave_out_incomplete(survey, faults)
    _share_weights(survey)
    _warn_of_possible_codes(survey)
    survey.people["household"] = pd.factorize(survey.people["household"])[0]


def household_totals(people: pd.DataFrame, values: "pd.Series | Floats | Bools") -> Floats:
    """For each person, the sum over their household."""
    household = people["household"].to_numpy()
    return np.asarray(np.bincount(household, np.asarray(values, dtype=float)).astype(float)[household])


def _sizes(people: pd.DataFrame) -> Floats:
    return household_totals(people, np.ones(len(people)))


def _any_member(people: pd.DataFrame, chosen: "pd.Series | Bools") -> Bools:
    return household_totals(people, chosen) > 0


def _flags(values: pd.Series) -> Bools:
    return np.asarray(values.to_numpy(dtype=bool, na_value=False))


def _top_coded(survey: Survey) -> Bools:
    """The top age itself is a code only if nobody is recorded as older."""
    age, top = survey.people["age"].to_numpy(), survey.layout.coding.top_age
    coded = np.isin(age, survey.layout.top_age_codes)
    if top is None or (survey.layout.top_age_codes and (age[~coded] > top).any()):
        return coded
    return np.asarray(coded | (age >= top))


def _households(people: pd.DataFrame) -> Ints:
    """People with no identifier, or said to have no partner, are households of their own."""
    alone = np.arange(len(people))
    if "household_id" not in people:
        return alone
    shared = pd.factorize(people["household_id"].str.lower())[0]
    single = _flags(~people["partnered"]) if "partnered" in people else False
    return np.where((shared < 0) | single, alone, len(people) + shared)


def _problems(survey: Survey, faults: list[_Fault]) -> list[RowFault]:
    problems = []
    for name, cause, bad in faults:
        if bad.any():
            first = survey.people[name].iloc[bad.argmax()] if name in survey.people else None
            shown = "" if pd.isna(first) else str(first).removesuffix(".0")
            problems.append(RowFault(survey.people.index.to_numpy()[bad], survey.heading(name), cause, shown))
    return problems


def _refuse_impossible(survey: Survey) -> None:
    people, faults = survey.people, []
    limits = {"age": (0, LAST_AGE), "weight": (0, MOST_MONEY)} | dict.fromkeys(INCOMES, (0, MOST_MONEY))
    if survey.layout.closed:  # ELSA's total income is net of business losses
        del limits["income"]
    for name, (least, most) in (limits | dict.fromkeys(ASSETS, (-MOST_MONEY, MOST_MONEY))).items():
        if name in people:
            bad = ((people[name] < least) | (people[name] > most)).to_numpy()
            hint = "" if survey.layout.closed else ", or be in population.coding.missing_codes"
            faults.append((name, f"must be from {least:,.0f} to {most:,.0f}{hint}", bad))
    if survey.layout.coding.missing_codes is None:
        cause = "could be a debt or a code; set population.coding.missing_codes, to [] if there are none"
        faults += [(name, cause, people[name].isin(_USUAL_CODES).to_numpy()) for name in ASSETS]
        cause = "could be a code; set population.coding.missing_codes, to [] if there are none"
        if "household_id" in people:
            coded = people["household_id"].isin([str(code) for code in _USUAL_CODES])
            faults.append(("household_id", cause, _flags(coded)))
    refuse(survey.file, _problems(survey, faults + _misplaced(people)))


def _misplaced(people: pd.DataFrame) -> list[_Fault]:
    if "council" not in people:
        return []
    councils = people["council"].cat.codes.where(people["council"].notna())
    apart = councils.groupby(people["household"]).transform("nunique") > 1
    faults = [("council", "partners have different councils", apart.to_numpy())]
    if "region" in people:
        outside = people["region"].cat.codes != REGION_OF[people["council"].cat.codes]
        both = people[["council", "region"]].notna().all(axis=1)
        faults.append(("council", "is not in the row's region", (outside & both).to_numpy()))
    return faults


def _note_wealth_codes(survey: Survey) -> None:
    lacking = survey.people[list(ASSETS)].isna().any(axis=None)
    if lacking and set(SMALL_CODES) <= set(survey.layout.missing.get("savings", ())):
        survey.notes.append(
            f"Took wealth of {SMALL_CODES[0]} to {SMALL_CODES[-1]} as codes for a missing value. "
            "To name the codes, set population.coding.missing_codes."
        )


def _warn_of_possible_codes(survey: Survey) -> None:
    cause = "was kept as an amount. If it means a missing value, list it in population.coding.missing_codes"
    layout, people = survey.layout, survey.people
    codes = layout.doubtful_debts or _RARER_CODES * (layout.coding.missing_codes is None)
    faults = [
        (name, cause, people[name].isin(codes).to_numpy()) for name in (*INCOMES, *ASSETS) if name in people
    ]
    survey.warnings += [f"{survey.file}, {problem}." for problem in _problems(survey, faults)]


def _faults(survey: Survey) -> list[_Fault]:
    people, sizes = survey.people, _sizes(survey.people)
    faults = [
        (
            "household_id",
            "more than two people share it, but a household is one person or a couple",
            sizes > 2,
        ),
        ("partnered", "the partner has no row", people["in_couple"].to_numpy() & (sizes == 1)),
    ]
    needed = [name for name in ("age", "sex", *INCOMES, *ASSETS, "with_others") if name in people]
    faults += [(name, "the value is missing", people[name].isna().to_numpy()) for name in needed]
    for name in survey.layout.coding.joint:
        if name in people:
            gap = np.abs(household_totals(people, people[name]) - sizes * people[name].to_numpy())
            faults.append((name, "partners' joint amounts differ", (gap > _JOINT_TOLERANCE) & (sizes == 2)))
    return faults


def _refuse_incomplete(survey: Survey, faults: list[_Fault]) -> None:
    if "weight" in survey.people:
        faults = [*faults, ("weight", "the value is missing", survey.people["weight"].isna().to_numpy())]
    try:
        refuse(survey.file, _problems(survey, faults))
    except InputError as error:
        raise InputError(
            f"{error} To leave such households out, set population.coding.skip_incomplete."
        ) from None


def _own_weights(survey: Survey) -> Floats:
    """Only the weights of people of 65+ count."""
    people = survey.people
    if "weight" not in people:
        (survey.warnings if survey.layout.closed else survey.notes).append(
            f"{survey.file} has no weights, so its people count equally."
        )
    weights = people["weight"].fillna(0).to_numpy() if "weight" in people else 1.0
    return np.where(people["age"] >= RETIREMENT_AGE, weights, 0.0)


def _leave_out_incomplete(survey: Survey, faults: list[_Fault]) -> None:
    """Couples are more often incomplete than single people, so each kind keeps its total weight."""
    everyone = survey.people
    before = np.bincount(everyone["in_couple"], everyone["weight"], 2)
    for name, cause, bad in faults:
        if bad.any():
            gone = pd.Series(_any_member(everyone, bad), everyone.index)[survey.people.index].to_numpy()
            _leave_out(survey, gone, f"with their partners, for column '{survey.heading(name)}': {cause}")
    people = survey.people
    after = np.bincount(people["in_couple"], people["weight"], 2)
    if after.sum() < before.sum() and after.any():
        people["weight"] *= (before / np.where(after > 0, after, 1))[people["in_couple"].to_numpy(int)]
        share = 1 - after.sum() / before.sum()
        (survey.warnings if share > _MUCH_LEFT_OUT else survey.notes).append(
            f"Incomplete households held {share:.1%} of the weight of {survey.file}. It went to the other "
            "single people or couples."
        )


def _share_weights(survey: Survey) -> None:
    """The weight share method: the mean over members of 65+ keeps their total, even if a partner has none."""
    people = survey.people
    retired = household_totals(people, people["age"] >= RETIREMENT_AGE)
    people["weight"] = household_totals(people, people["weight"]) / retired
    _leave_out(survey, (people["weight"] == 0).to_numpy(), "whose household has no weight")


def _leave_out(survey: Survey, gone: Bools, reason: str) -> None:
    if not gone.any():
        return
    rows = survey.people.index[gone]
    named = ", ".join(map(str, rows[:_MOST_ROWS_NAMED])) + (", ..." if len(rows) > _MOST_ROWS_NAMED else "")
    place = f"row{'s' if len(rows) > 1 else ''} {named}"
    survey.notes.append(f"Left out {counted(len(rows), 'person', 'people')} {reason} ({place}).")
    survey.leave_out(rows, reason)
    if gone.all():
        reasons = " ".join(note for note in survey.notes if note.startswith("Left out"))
        raise InputError(f"{survey.file} has nobody left to simulate. {reasons}")
    survey.people = survey.people[~gone].copy()
