"""The layouts of the English Longitudinal Study of Ageing."""

import re
from collections.abc import Iterable, Mapping, Sequence
from pathlib import Path

from calibration.economy.cpi import FIRST_PRICE_YEAR
from calibration.infrastructure.errors import InputError
from calibration.population.user_data.layouts import ASSETS, INCOMES, SMALL_CODES, Layout
from calibration.population.user_data.settings import Coding, Columns

# The financial year of most of each wave's interviews. The pandemic delayed the tenth.
_WAVE_YEARS = {wave: 2000 + 2 * wave for wave in range(1, 10)} | {10: 2022, 11: 2024}

# Headings in order of preference; "{}" is the wave.
_DERIVED = {
    "person_id": ("idauniq",),
    "household_id": ("coupid",),
    "partnered": ("couple", "futype"),
    "weight": ("wgt", "w{}xwgt", "w{}wgt"),
    "age": ("indager", "age"),
    "sex": ("indsex", "sex"),
    "state_pension": ("spinc_r_s", "spinc_bu_s"),
    "private_pension": ("ppinc_r_s", "ppinc_bu_s"),
    "income": ("totinc_bu_s",),
    "savings": ("netfw_bu_s", "nettotnhw_bu_s"),
    "home": ("nethw_bu_s",),
}
_HARMONIZED = {
    "person_id": ("idauniq",),
    "interviewed": ("inw{}",),
    "household_id": ("h{}coupid",),
    "partnered": ("h{}cpl",),
    "weight": ("r{}cwtresp",),
    "age": ("r{}agey",),
    "sex": ("ragender",),
    "state_pension": ("r{}isret", "r{}ipubpen"),  # the second includes disability benefits
    "private_pension": ("r{}itpena", "r{}ipena"),
    "income": ("h{}itot",),
    "savings": ("h{}atotf",),
    "home": ("h{}atoth",),
}
_NEEDED = ("household_id", "age", "sex", *ASSETS)
_JOINT = re.compile(r"_bu_|^h\d", re.IGNORECASE)
_PARTNERED_CODES: dict[str, Mapping[str, Sequence[str]]] = {
    "couple": {"yes": ("1", "2"), "no": ("0", "3")},
    "futype": {"yes": ("2", "3"), "no": ("1",)},
}

_NO_INTERVIEW = (-999, -998, -995)
_NO_ANSWER = (*_NO_INTERVIEW, *SMALL_CODES)


def elsa_layout(
    files: Sequence[str], names: Iterable[str], mapped: Mapping[str, str], coding: Coding
) -> Layout | None:
    """The layout of files with these headings, if they are ELSA's. `mapped` headings replace the usual."""
    present = {name.casefold() for name in names}
    waves = _waves(r"r(\d+)agey", present)
    if harmonized := bool(waves) and "ragender" in present:
        wave: int | None = coding.wave or waves[-1]
        if wave not in waves:
            raise InputError(f"{files[0]} has no wave {wave}. Its waves are {', '.join(map(str, waves))}.")
    elif ("idauniq" in present and not {"savings", "home"} <= present | set(mapped)) or any(
        name.endswith("_bu_s") for name in present
    ):
        wave = _derived_wave(files, present, coding)
    else:
        return None

    usual = {
        name: [heading.format(wave or "N") for heading in options]
        for name, options in (_HARMONIZED if harmonized else _DERIVED).items()
    }
    available = {
        name: [heading for heading in options if heading in present] for name, options in usual.items()
    }
    headings = {name: options[0] for name, options in available.items() if options} | dict(mapped)
    if lacking := [name for name in _NEEDED if name not in headings]:
        both = "" if harmonized or files[1:] else "the other derived file in population.financial_file, or "
        raise InputError(
            f"{files[0]} looks like ELSA, but has no {', '.join(repr(usual[name][0]) for name in lacking)}. "
            f"Name {both}another column in population.columns.{lacking[0]}."
        )
    name = "Harmonized ELSA" if harmonized else "ELSA derived variables"
    return Layout(
        name + (f", wave {wave}" if wave else ""),
        headings,
        _coding(files[0], coding, wave, headings, "year" if harmonized else "week"),
        closed=True,
        missing=_missing_codes(harmonized and Path(files[0]).suffix.lower() != ".dta", coding.missing_codes),
        partnered_codes=_PARTNERED_CODES.get(headings.get("partnered", "").casefold(), {}),
        top_age_codes=(-7, 99),
        doubtful_debts=SMALL_CODES if coding.missing_codes is None else (),
    )


def _missing_codes(coded_wealth: bool, given: Sequence[float] | None) -> dict[str, Sequence[float]]:
    """Wealth can truly be -9, so the user has the last word there.

    The derived files impute wealth, and lack it only with the whole interview. Harmonized ELSA has
    Stata's own missing values, which become small negative numbers in other formats.
    """
    usual = SMALL_CODES if coded_wealth else ()
    codes: dict[str, Sequence[float]] = dict.fromkeys(Columns.model_fields, (*_NO_ANSWER, *(given or ())))
    codes |= dict.fromkeys(ASSETS, (*_NO_INTERVIEW, *(usual if given is None else given)))
    return codes | {"household_id": (*codes["household_id"], 0)}  # 0 is someone with no partner


def _waves(pattern: str, names: Iterable[str]) -> list[int]:
    return sorted({int(match[1]) for name in names if (match := re.match(pattern, name, re.IGNORECASE))})


def _derived_wave(files: Sequence[str], names: Iterable[str], coding: Coding) -> int | None:
    """Files of different waves would join without complaint, so all that name a wave must agree."""
    named = (
        _waves(r"wave[_ ]?(\d+)", (Path(file).name for file in files)) or _waves(r"idahhw(\d+)$", names)[-1:]
    )
    waves = sorted({*named, *([coding.wave] if coding.wave else [])})
    if len(waves) > 1:
        raise InputError(
            f"The ELSA files and population.coding.wave must be of one wave, not {waves[0]} and {waves[1]}."
        )
    return waves[0] if waves else None


def _coding(file: str, given: Coding, wave: int | None, headings: Mapping[str, str], period: str) -> Coding:
    for name in given.model_dump(exclude_defaults=True, exclude={"wave", "price_year", "missing_codes"}):
        raise InputError(f"population.coding.{name} does not apply to {file}, which is coded as ELSA is.")
    price_year = given.price_year or _WAVE_YEARS.get(wave or 0)
    if price_year is None:
        raise InputError(f"The prices of {file} are not known. Set population.coding.wave or price_year.")
    if price_year < FIRST_PRICE_YEAR:
        raise InputError(f"ELSA wave {wave} is from {price_year}, but prices start in {FIRST_PRICE_YEAR}.")
    joint = [name for name in (*INCOMES, *ASSETS) if _JOINT.search(headings.get(name, ""))]
    return Coding.parse(
        {"wave": wave, "price_year": price_year, "income_period": period, "after_tax": True, "joint": joint}
        | {"sex_codes": (1, 2), "top_age": 90, "missing_codes": (), "skip_incomplete": True}
    )
