"""Reforms in words: what to call each, what it is, and its sources."""

from collections.abc import Iterable, Mapping
from typing import Any

from abm.output.result import Result
from abm.present.formats import financial_year
from abm.present.keys import capital, listed, setting_words
from abm.scenario.policy.presets import presets
from abm.scenario.policy.steps import REPEAL
from abm.studies.shared.reforms import BASELINE

_REPEAL = "a repeal"
_NOT_CHANGES = ("name", "from_year", "reforms", "preset", "amounts", REPEAL)


def title_of(result: Result, name: str) -> str:
    """What to call a reform within a sentence. A name that the user chose is kept."""
    reform = next((each for each in _reforms(result) if each["name"] == name), None)
    if reform is None:
        return "the baseline" if name == BASELINE else name
    if name != reform.get("preset") and "=" not in name[1:]:
        return name
    later = (f"{_terms(stage)} from {financial_year(stage['from_year'])}" for stage in _stages(reform))
    return " followed by ".join([_terms(reform), *later])


def later_stages(result: Result, name: str) -> str:
    """A sentence for each stage of a reform but its first, unless its title already names them."""
    reform = next(each for each in _reforms(result) if each["name"] == name)
    return " ".join(
        f"From {financial_year(stage['from_year'])} it has {_terms(stage)}."
        for stage in (_stages(reform) if _has_own_name(result, reform) else ())
    ).replace(f"it has {_REPEAL}.", "it is repealed.")


def _stages(reform: Mapping[str, Any]) -> list[dict[str, Any]]:
    """The later ones, but for any that a change has left with nothing to do."""
    return [stage for stage in reform.get("reforms", ()) if _terms(stage) != _terms({})]


def _has_own_name(result: Result, reform: Mapping[str, Any]) -> bool:
    return not title_of(result, reform["name"]).startswith(_terms(reform))


def reforms_in_words(result: Result) -> list[str]:
    """A paragraph that says what each reform is."""
    paragraphs = []
    for reform in _reforms(result):
        title, preset = title_of(result, reform["name"]), presets().get(reform.get("preset", ""))
        named = _has_own_name(result, reform)
        sentences = [preset.description if preset else ""]
        if changes := _changes(reform):
            sentences.append(f"It {'also ' * bool(preset)}has {changes}." * (named or bool(preset)))
        sentences.append(later_stages(result, reform["name"]))
        if said := " ".join(filter(None, sentences)):
            paragraphs.append(f"{capital(title)}. {said}" if named or len(_reforms(result)) > 1 else said)
    return paragraphs


def titled(result: Result, name: str, sentences: Iterable[str]) -> str:
    """A paragraph about one reform among others."""
    return " ".join([f"{capital(title_of(result, name))}.", *sentences])


def reform_notes(result: Result) -> list[str]:
    """Each reform's start and sources."""
    notes = []
    for reform in _reforms(result):
        preset = presets().get(reform.get("preset", ""))
        sources = "; ".join(dict.fromkeys(preset.sources.values())) if preset else ""
        start = (
            f"{capital(title_of(result, reform['name']))} starts in {financial_year(reform['from_year'])}."
        )
        notes.append(f"{start} Sources: {sources}." if sources else start)
    return notes


def _reforms(result: Result) -> list[dict[str, Any]]:
    """A sweep with no reform stores an empty one."""
    stored = result.arguments.get("reforms") or [result.arguments.get("reform")]
    return [each for each in stored if each and each["name"]]


def _changes(keys: Mapping[str, Any]) -> str:
    return listed(
        [setting_words(f"policy.{name}", value) for name, value in keys.items() if name not in _NOT_CHANGES]
    )


def _terms(keys: Mapping[str, Any]) -> str:
    preset = presets().get(keys.get("preset", ""))
    parts = [_REPEAL * bool(keys.get(REPEAL)), preset.title if preset else "", _changes(keys)]
    return " with ".join(filter(None, parts)) or "no change"
