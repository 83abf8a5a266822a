"""Holding a file to the units that it states. Each is used or refused, and never dropped.

A heading's length of time or fraction is converted. A title is prose, so its unit is refused where it is
plainly stated, and warned of where it only may be.
"""

import re
from collections.abc import Iterator, Mapping, Sequence
from typing import NamedTuple

import numpy as np

from calibration.infrastructure.errors import InputError
from calibration.infrastructure.files.cells import Cells, RowFault
from calibration.infrastructure.files.columns import BRACKETS, NUMERIC, InputColumn
from calibration.infrastructure.files.readings import Tally
from calibration.infrastructure.files.units import (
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
_FIGURES = "amount|fee|income|pension|probabilit(y|ie)|chance|intensit(y|ie)|pound|£"
_LOOSE_FIGURES = "figure|value|rate|mortality"  # "Quarterly figures" may be those published each quarter
_ANYTHING = "all|data|number|sum|column|table|unit|money|cost|wealth|time|yield|curve|maturit|tenor"
_MONTH_FIRST = re.compile(
    r"month[- ]first|(?<!year/)month/day|(?<!y[-/.])\bmm?[-/.]dd?[-/.]yy|\b(us|american) date"
)
_IN_FIGURES = re.compile(r"\d\d?[-/. ]\d\d?[-/. ]\d")
_AMOUNT = re.compile(r"([£$€]\d[\d,.]*k?|\d ?(%|per ?cent|pounds)|\d to) ?$")
_PHRASE_END = r"(?! (?!(of|for|in|by|at|from|and|to|per|are|is)\b)[a-z])"
_INTRODUCED = re.compile(r"(\b(in|as|as an?|units?:?|person-?|are)|[(\[,:]) ?$")


class Headed(NamedTuple):
    """A column under its heading. `has_bare_numbers` if some do not carry a % sign of their own."""

    column: InputColumn
    heading: str
    has_bare_numbers: bool = True


def conversion(column: InputColumn, heading: str) -> Unit | None:
    """The heading's unit where it is not the column's, with the `divisor` that converts it."""
    wanted, other = _wanted(column), _other_units(column, heading)
    if not other or refused_unit(column, heading):
        return None
    return other[0]._replace(divisor=(other[0].divisor or 1) / (wanted[other[0].dimension].divisor or 1))


def refused_unit(column: InputColumn, heading: str) -> Unit | None:
    """A unit of the heading's that cannot be converted to the column's."""
    wanted, other = _wanted(column), _other_units(column, heading)
    refused = [unit for unit in other if unit.divisor is None or unit.dimension not in wanted]
    return next(iter(refused or other[1:]), None)


def check_heading(file: str, column: InputColumn, heading: str) -> None:
    if unit := refused_unit(column, heading):
        raise InputError(
            f"{file}: the unit of column {heading!r} is not understood, as it says {unit.name}. "
            f"Please {_advice(column, unit)}."
        )


def title_problems(texts: Mapping[int, str], columns: list[Headed], unused: Sequence[str]) -> list[RowFault]:
    """The titles and notes, by row, that plainly state a unit in which the table would not be read."""
    problems = {}
    for row, unit, column, is_plain in _conflicts(texts, columns, unused):
        cause = f"says that figures are {_phrase(unit)}; {_advice(column, unit)}"
        if unit.dimension in ("scale", "currency") and column.kind == "money":
            cause = "says that amounts are not in pounds; give them in pounds"
        elif unit.divisor:
            cause += f", or put the unit in its heading, as '{column.name} ({unit.name})'"
        if is_plain and row not in problems:
            problems[row] = RowFault(np.array([row]), "", cause, texts[row])
    return list(problems.values())


def month_first_problems(
    texts: Mapping[int, str], columns: Sequence[InputColumn], cells: Sequence[Cells]
) -> list[RowFault]:
    """The titles and notes that put the month first, where a date in figures would be read day first."""
    rows = [row for row, text in texts.items() if _MONTH_FIRST.search(text.casefold())]
    dates = (each.distinct for column, each in zip(columns, cells, strict=True) if column.kind == "date")
    if not rows or not any(_IN_FIGURES.match(text) for distinct in dates for text in distinct.to_pylist()):
        return []
    cause = "says that the month comes first; write dates as 2024-06-30 or 30/06/2024"
    return [RowFault(np.array([row]), "", cause, texts[row]) for row in rows]


def doubt_titles(tally: Tally, texts: Mapping[int, str], columns: list[Headed]) -> None:
    """Warn of those that only may state one."""
    for row, unit, column, _ in _conflicts(texts, columns, ()):
        tally.doubt(
            f"Row {row}, {texts[row][:60]!r}, may mean that figures are {_phrase(unit)}, but they were not "
            f"read so. If it does, {_advice(column, unit)}."
        )
    amounts = [each.column for each in columns if each.column.kind == "money"]
    if amounts and not any("prices" in _wanted(column) for column in amounts):
        for row, text in texts.items():
            for unit in units_in(text):
                if unit.dimension == "prices":
                    tally.doubt(f"Row {row} says {unit.name}, but amounts were read as they stand, in cash.")


def _wanted(column: InputColumn) -> dict[Dimension, Unit]:
    implied = {"money": [POUNDS, ONES], "share": [FRACTIONS], "number": [ONES]}.get(column.kind, [])
    return {unit.dimension: unit for unit in (*implied, *units_in(column.unit))}


def _other_units(column: InputColumn, heading: str) -> list[Unit]:
    """Where the column has no such unit, a word of its own name is none, as in `cohort_years`."""
    if column.kind not in NUMERIC:
        return []
    wanted = _wanted(column)
    marked = units_in(" ".join([*BRACKETS.findall(heading), *re.findall("[%‰$€¥]", heading)]))
    stated = (unit for unit in units_in(heading) if unit.dimension in wanted or unit in marked)
    return [unit for unit in dict.fromkeys(stated) if unit != wanted.get(unit.dimension)]


def _phrase(unit: Unit) -> str:
    return unit.name if unit.name.startswith(("per ", "for ", "in ")) else f"in {unit.name}"


def _advice(column: InputColumn, unit: Unit) -> str:
    wanted = POUNDS if column.kind == "money" and unit.dimension == "scale" else None
    if not (wanted := wanted or _wanted(column).get(unit.dimension)):
        return f"check it, and name it '{column.name}'"
    key = column.unit_keys.get(unit.dimension)
    return f"give '{column.name}' {_phrase(wanted)}" + f", or set {key}" * bool(key)


def _conflicts(
    texts: Mapping[int, str], columns: list[Headed], unused: Sequence[str]
) -> Iterator[tuple[int, Unit, InputColumn, bool]]:
    """Each row's other units, with a column and whether the unit is plainly that column's.

    Where a row states the column's own unit too, a plain statement is only a doubt, and a doubt is nothing.
    """
    for row, text in texts.items():
        stated = [(mention, *_subjects(mention, text, columns)) for mention in mentions(text)]
        for mention, about, are_named in stated:
            unit = mention.unit
            differing = [each for each in about if _read_as(each, unit.dimension) != unit]
            if not differing or (not are_named and len(differing) < len(about)):
                continue
            plain = [each for each in differing if _is_plain(each, mention, text)]
            headed = (plain or differing)[0]
            own = _read_as(headed, unit.dimension)
            agrees = any(other.unit == own and headed in subjects for other, subjects, _ in stated)
            if plain or not agrees:
                in_doubt = agrees or (not are_named and _has_another_subject(mention, unused))
                yield row, unit, headed.column, bool(plain) and not in_doubt


def _clause(mention: Mention) -> tuple[str, str]:
    return _CLAUSE_END.split(mention.before.rstrip(", "))[-1], _CLAUSE_END.split(mention.after)[0]


def _has_another_subject(mention: Mention, unused: Sequence[str]) -> bool:
    """As "Waiting period is in days" has, or a note on a column that is not read."""
    before, after = _clause(mention)
    if _stems(before) & _stems(" ".join(unused)) - _JOINING_WORDS or re.match(" (live )?births", after):
        return True
    subject = re.search(r"(\w+) (is|are)( \w+)? in$", before)
    return bool(subject and not re.match(rf"{_FIGURES}|{_LOOSE_FIGURES}|{_ANYTHING}", subject[1]))


def _subjects(mention: Mention, text: str, columns: list[Headed]) -> tuple[list[Headed], bool]:
    """The columns that a unit's clause names, or else all that could be in it; and whether it names them."""
    about = [each for each in columns if _may_be_about(each, mention, text)]
    named = [each for each in about if _names(each) & _stems("".join(_clause(mention)))]
    return named or about, bool(named)


def _read_as(headed: Headed, dimension: Dimension) -> Unit:
    stated = (unit for unit in units_in(headed.heading) if unit.dimension == dimension)
    return next(stated, _wanted(headed.column)[dimension])


def _may_be_about(headed: Headed, mention: Mention, text: str) -> bool:
    """Titles are prose, so "Monthly extract", "for 12 months" and "with 5% escalation" state no unit."""
    (unit, before, words, after), wanted = mention, _wanted(headed.column)
    if unit.dimension not in wanted or (unit.dimension == "scale" and _is_age(headed)):
        return False
    if re.match(r"[)\]]? ?[:=] ?\d[\d.]*($|[,; ])", after) and unit.dimension == "fraction":
        return False  # it belongs to that number, as in "CRA (bp): 10"
    if unit.dimension == "prices":
        return not headed.column.in_titles_prices
    if unit.dimension == "fraction":
        if not headed.has_bare_numbers:
            return False
        if words.startswith("per 1") or words in ("per thousand", "per mille"):
            return True
        return not re.search(r"\d ?$", before) and (unit != FRACTIONS or bool(_INTRODUCED.search(before)))
    if unit.dimension == "period":
        return _may_state_period(headed, mention) or is_only_units(text)
    if unit.dimension == "scale" and words.startswith(("£", "gbp", "per £")):
        return headed.column.kind == "money"
    if unit.dimension == "scale" and "000" in words and words != "000":
        return True
    if re.match(r" ?\d", after):  # an amount, as in "$150", or a period, as in "years 2020 to 2022"
        return False
    return is_only_units(text) or bool(_INTRODUCED.search(before)) or after.startswith(" of pounds")


def _is_age(headed: Headed) -> bool:
    return "age" in _stems(headed.column.name)


def _may_state_period(headed: Headed, mention: Mention) -> bool:
    _, before, words, _ = mention
    if _AMOUNT.search(before) or any(unit.dimension == "period" for unit in units_in(headed.heading)):
        return False  # as for "£150 per day", or an annual premium that is paid monthly
    if words.startswith("within"):
        return bool(re.search("probabilit|chance|risk", before))
    if words.startswith(("per", "/", "p.")) or words in ("pw", "pcm"):
        return True
    # "Monthly claims paid" is about how often a report comes, where `paid` is a total.
    if _is_total(headed) or (words[0].isdigit() and headed.column.kind == "money"):
        return False
    nouns = "|".join([_FIGURES, _LOOSE_FIGURES, *_names(headed)])
    return _follows(nouns, mention) or (
        _leads(nouns, mention) and not words.startswith(("a ", "an ", "each "))
    )


def _is_plain(headed: Headed, mention: Mention, text: str) -> bool:
    """A period is plain in "Monthly fees" and "Fees per month", but not in "Monthly fee survey"."""
    if mention.unit.dimension != "period" or is_only_units(text) or mention.words.startswith("within"):
        return True
    if _is_total(headed):
        return _follows(_FIGURES, mention)
    names = [name for name in _names(headed) if not re.fullmatch(_LOOSE_FIGURES, name)]
    nouns = "|".join([_FIGURES, *names])
    subjects = rf"({nouns}|{_LOOSE_FIGURES})(s? (by|for) [\w ]+)?|[,(]"
    return _follows(subjects, mention) or _leads(nouns, mention, _PHRASE_END)


def _is_total(headed: Headed) -> bool:
    return _wanted(headed.column)["period"].name == "in total"


def _leads(nouns: str, mention: Mention, ending: str = "") -> bool:
    return bool(
        re.match(rf" ((?!spot|yield|interest|average)\w+ ){{0,2}}({nouns})s?\b{ending}", mention.after)
    )


def _follows(nouns: str, mention: Mention) -> bool:
    joined = re.search(rf"({nouns})s?( are| is| shown| given)*[ ,:(\[-]*$", mention.before)
    return bool(joined and re.match(_PHRASE_END, mention.after))


def _stems(text: str) -> set[str]:
    return {word.removesuffix("s") for word in _WORD.findall(text.casefold())}


def _names(headed: Headed) -> set[str]:
    """The words by which a title might name the column."""
    words = _WORD.findall(f"{headed.column.name} {headed.heading}".casefold())
    return _stems(" ".join(word for word in words if word not in _JOINING_WORDS and not is_only_units(word)))
