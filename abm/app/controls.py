"""A tab's controls."""

from collections.abc import Callable
from typing import Any, TypeAlias

import solara

from abm.app.settings import Settings
from abm.app.tabs import ANALYST, PERSON, Slider
from abm.present.formats import financial_year, pounds
from abm.present.keys import capital, key_words, value_words
from abm.scenario.policy.presets import presets
from abm.scenario.schema import Scenario
from abm.studies.shared.areas import PEOPLE_BY_COUNCIL
from abm.studies.shared.case import Case
from calibration.infrastructure.settings import key_notes
from calibration.population.geography import COUNCILS, everyday_name

Change: TypeAlias = Callable[[Settings], None]

_ENGLAND = "All of England"
_PLACES = {"care_home": "In a care home", "nursing_home": "In a nursing home", "at_home": "At home"}


def controls(settings: Settings, change: Change) -> None:
    tab = settings.tab
    levers = [each for each in tab.sliders if each.name.startswith("policy.")]
    for slider in tab.sliders:
        if slider not in levers:
            _slider(slider, settings, change)
    if tab is PERSON:
        _select("Where they have care", "setting", _PLACES, settings, change)
        solara.Checkbox(
            label="A partner lives at home",
            value=settings.value("partner"),
            on_value=lambda on: change(settings.with_value("partner", on)),
        )
    if tab.preset:
        _preset(settings, change)
    for slider in levers:
        _slider(slider, settings, change)
    if tab is ANALYST:
        _area(settings, change)
    uprated = " A policy's own amounts are uprated to that year." * bool(tab.preset)
    _hint(f"The sliders are in {financial_year(Scenario().start_year)} prices.{uprated}")
    solara.Button(
        "Start again",
        on_click=lambda: change(Settings.opening(tab)),
        disabled=settings == Settings.opening(tab),
        outlined=True,
    )


def label_of(slider: Slider, settings: Settings) -> str:
    name, value = slider.name, settings.value(slider.name)
    if name in Case.model_fields:
        unit = key_notes(Case.model_fields[name])["unit"]
        shown = pounds(value) + unit.removeprefix("GBP") if unit.startswith("GBP") else f"{value} {unit}"
    else:
        shown = value_words(name, value)
    return f"{slider.label or capital(key_words(name))}: {shown}"


def _slider(slider: Slider, settings: Settings, change: Change) -> None:
    value = settings.value(slider.name)
    position = 0 if value == "none" else value

    def moved(new: float) -> None:
        # The slider snaps a preset's amount to its own steps, which is not a move.
        if abs(new - position) > 0.501 * slider.step:
            change(settings.with_value(slider.name, round(new, 6) if new % 1 else int(new)))

    label = label_of(slider, settings)
    with solara.Div(classes=["slider", slider.name.rpartition(".")[2]]):
        solara.Text(label)
        solara.v.Slider(
            v_model=position,
            on_v_model=moved,
            label=label,  # for screen readers
            min=slider.least,
            max=slider.most,
            step=slider.step,
            hide_details=True,
            dense=True,
        )


def _preset(settings: Settings, change: Change) -> None:
    titles = {name: capital(preset.title) for name, preset in presets().items()}
    _choice("Policy", "preset", titles, settings.preset, lambda name: change(settings.with_preset(name)))
    _hint(presets()[settings.preset].description)


def _area(settings: Settings, change: Change) -> None:
    names = sorted(everyday_name(each.name) for each in COUNCILS)
    council = settings.value("population.council")
    _choice(
        "Area",
        "council",
        {name: name for name in (_ENGLAND, *names)},
        council or _ENGLAND,
        lambda name: change(settings.with_value("population.council", None if name == _ENGLAND else name)),
    )
    if not council:
        other = "region" if settings.by_council else "council"
        solara.Button(f"Map by {other}", on_click=lambda: change(settings.with_map(other)), outlined=True)
        _hint(f"The map by council simulates {PEOPLE_BY_COUNCIL:,} people, so it takes a minute or so.")


def _select(label: str, name: str, options: dict[str, str], settings: Settings, change: Change) -> None:
    _choice(label, name, options, settings.value(name), lambda new: change(settings.with_value(name, new)))


def _choice(
    label: str, name: str, options: dict[str, str], value: str, chosen: Callable[[Any], None]
) -> None:
    with solara.Div(classes=["choice", name]):
        solara.v.Select(
            label=label,
            items=[{"value": each, "text": text} for each, text in options.items()],
            v_model=value,
            on_v_model=lambda new: chosen(new) if new != value else None,
            outlined=True,
            dense=True,
            hide_details=True,
        )


def _hint(text: str) -> None:
    solara.Text(text, classes=["hint"])
