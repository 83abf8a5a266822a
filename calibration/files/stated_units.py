"""Holding a file to the units that it states. Each is used or refused, and never dropped.

A heading's length of time or fraction is converted. A title's is refused, since it is not sure which columns
it is about.
"""

import re
from collections.abc import Mapping
from typing import NamedTuple

import numpy as np

from calibration.errors import InputError
from calibration.files.cells import Problem
from calibration.files.columns import BRACKETS, NUMERIC, Column
from calibration.files.units import (
    FRACTIONS,
    ONES,
    POUNDS,
    Dimension,
    Mention,
    Unit,
    is_only_units,
    mentions,
    units_in,
)

_CLAUSE_END = re.compile(r"[;.] |, (?!in |per |as )| and (?=\w+ (?:is |are )?in )")
_WORD = re.compile(r"[a-z]{2,}")
_JOINING_WORDS = {"at", "in", "of", "to", "from", "care", "used"}
_FIGURES = "amount|figure|value|rate|fee|income|pension|probabilit(y|ie)|chance|intensit(y|ie)|mortality"
_INTRODUCED = re.compile(r"(\b(in|as|as an?|units?:?|person-?|are)|[(\[,:]) ?$")


class Headed(NamedTuple):
    """A column under its heading. `has_bare_numbers` if some do not carry a % sign of their own."""

    column: Column
    heading: str
    has_bare_numbers: bool = True


def conversion(column: Column, heading: str) -> Unit | None:
    """The heading's unit where it is not the column's, with the `divisor` that converts it."""
    wanted, other = _wanted(column), _other_units(column, heading)
    if not other or refused_unit(column, heading):
        return None
    return other[0]._replace(divisor=(other[0].divisor or 1) / (wanted[other[0].dimension].divisor or 1))


def refused_unit(column: Column, heading: str) -> Unit | None:
    """A unit of the heading's that cannot be converted to the column's."""
    wanted, other = _wanted(column), _other_units(column, heading)
    refused = [unit for unit in other if unit.divisor is None or unit.dimension not in wanted]
    return next(iter(refused or other[1:]), None)


def check_heading(file: str, column: Column, heading: str) -> None:
    if unit := refused_unit(column, heading):
        raise InputError(
            f"{file}: the unit of column {heading!r} is not understood, as it says {unit.name}. "
            f"Please {_advice(column, unit)}."
        )


def title_problems(texts: Mapping[int, str], columns: list[Headed]) -> list[Problem]:
    """The titles and notes, by row, that state a unit in which the table would not be read."""
    found = []
    for row, text in texts.items():
        for unit, column in _conflicts(text, columns)[:1]:
            cause = f"says that figures are {_phrase(unit)}; {_advice(column, unit)}"
            if unit.dimension in ("scale", "currency") and column.kind == "money":
                cause = "says that amounts are not in pounds; give them in pounds"
            elif unit.divisor:
                cause += f", or put the unit in its heading, as '{column.name} ({unit.name})'"
            found.append(Problem(np.array([row]), "", cause, text))
    return found


def _wanted(column: Column) -> dict[Dimension, Unit]:
    implied = {"money": [POUNDS, ONES], "share": [FRACTIONS], "number": [ONES]}.get(column.kind, [])
    return {unit.dimension: unit for unit in (*implied, *units_in(column.unit))}


def _other_units(column: Column, heading: str) -> list[Unit]:
    """Where the column has no such unit, a word of its own name is none, as in `cohort_years`."""
    if column.kind not in NUMERIC:
        return []
    wanted = _wanted(column)
    marked = units_in(" ".join([*BRACKETS.findall(heading), *re.findall("[%‰$€¥]", heading)]))
    stated = (unit for unit in units_in(heading) if unit.dimension in wanted or unit in marked)
    return [unit for unit in dict.fromkeys(stated) if unit != wanted.get(unit.dimension)]


def _phrase(unit: Unit) -> str:
    return unit.name if unit.name.startswith(("per ", "for ", "in ")) else f"in {unit.name}"


def _advice(column: Column, unit: Unit) -> str:
    wanted = POUNDS if column.kind == "money" and unit.dimension == "scale" else None
    if not (wanted := wanted or _wanted(column).get(unit.dimension)):
        return f"check it, and name it '{column.name}'"
    key = column.unit_keys.get(unit.dimension)
    return f"give '{column.name}' {_phrase(wanted)}" + f", or set {key}" * bool(key)


def _conflicts(text: str, columns: list[Headed]) -> list[tuple[Unit, Column]]:
    """A unit is about the columns that its clause names. If it names none, any column may be in it."""
    found = []
    for mention in mentions(text):
        unit = mention.unit
        about = [each for each in columns if _may_be_about(each, mention, text)]
        clause = _CLAUSE_END.split(mention.before.rstrip(", "))[-1] + _CLAUSE_END.split(mention.after)[0]
        named = [each for each in about if _names(each) & _stems(clause)]
        differing = [each for each in named or about if _read_as(each, unit.dimension) != unit]
        if differing and (named or len(differing) == len(about)):
            found.append((unit, differing[0].column))
    return found


def _read_as(headed: Headed, dimension: Dimension) -> Unit:
    stated = (unit for unit in units_in(headed.heading) if unit.dimension == dimension)
    return next(stated, _wanted(headed.column)[dimension])


def _may_be_about(headed: Headed, mention: Mention, text: str) -> bool:
    """Titles are prose, so "Monthly extract", "for 12 months" and "with 5% escalation" state no unit."""
    (unit, before, words, after), wanted = mention, _wanted(headed.column)
    if unit.dimension not in wanted or (unit.dimension == "scale" and _is_age(headed)):
        return False
    if unit.dimension == "fraction":
        if not headed.has_bare_numbers:
            return False
        if words.startswith("per 1") or words in ("per thousand", "per mille"):
            return True
        return not re.search(r"\d ?$", before) and (unit != FRACTIONS or bool(_INTRODUCED.search(before)))
    if unit.dimension == "period":
        return _states_period(headed, mention) or is_only_units(text)
    if unit.dimension == "scale" and words.startswith(("£", "gbp", "per £")):
        return headed.column.kind == "money"
    if unit.dimension == "prices" or (unit.dimension == "scale" and "000" in words and words != "000"):
        return True
    if re.match(r" ?\d", after):  # an amount, as in "$150", or a period, as in "years 2020 to 2022"
        return False
    return is_only_units(text) or bool(_INTRODUCED.search(before)) or after.startswith(" of pounds")


def _is_age(headed: Headed) -> bool:
    return "age" in _stems(headed.column.name)


def _states_period(headed: Headed, mention: Mention) -> bool:
    _, before, words, after = mention
    if any(unit.dimension == "period" for unit in units_in(headed.heading)):
        return False  # as for an annual premium that is paid monthly
    if words.startswith(("per", "/", "p.")) or words in ("pw", "pcm"):
        return True
    # "Monthly claims paid" is about how often a report comes, where `paid` is a total.
    in_total = _wanted(headed.column)["period"].name == "in total"
    if in_total or (words[0].isdigit() and headed.column.kind == "money"):
        return False
    nouns = "|".join([_FIGURES, "pounds", "£", *_names(headed)])
    leads = re.match(rf" ((?!spot|yield|interest|average)\w+ )?({nouns})s?\b", after)
    follows = re.search(rf"({nouns})s?( are| is| shown| given)*[ ,:(\[-]*$", before)
    return bool(follows or (leads and not words.startswith(("a ", "an ", "each "))))


def _stems(text: str) -> set[str]:
    return {word.removesuffix("s") for word in _WORD.findall(text.casefold())}


def _names(headed: Headed) -> set[str]:
    """The words by which a title might name the column."""
    words = _WORD.findall(f"{headed.column.name} {headed.heading}".casefold())
    return _stems(" ".join(word for word in words if word not in _JOINING_WORDS and not is_only_units(word)))
