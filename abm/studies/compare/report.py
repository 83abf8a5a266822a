"""The report of `ltcsim compare`."""

from collections.abc import Iterator
from typing import Any

from abm.output.result import Result
from abm.present.formats import Show, percent, rough_pounds
from abm.present.keys import capital
from abm.present.report import Answer, Headline, Report, simulation_sections, with_interval
from abm.present.style import Chart
from abm.present.table import Table
from abm.present.words import insurance_in_study, left_out_of_simulation
from abm.studies.compare import exhibits
from abm.studies.compare.charts import cost_by_year, gains, ledger, lifetime_costs, maps, wealth_lost
from abm.studies.compare.ranges import has_range
from abm.studies.compare.sentences import (
    amounts_taken,
    beside_the_headline,
    council_scale,
    over_lives,
    reform_headline,
)
from abm.studies.shared.area_exhibits import against_published, council_of, has_many_areas, published_table
from abm.studies.shared.reform_words import reform_notes, reforms_in_words, title_of, titled

_NO_RANGE = "With the utility rule there is no range over the assumptions. `sweep --sensitivity` gives one."


def report(result: Result) -> Report:
    reforms, rule = result.summary["reforms"], result.summary["choice_rule"]
    if len(reforms) == 1:
        findings, notes = list(beside_the_headline(result, reforms[0])), [amounts_taken(reforms[0])]
    else:
        findings = [
            titled(result, each["reform"], [over_lives(result, each), *beside_the_headline(result, each)])
            for each in reforms
        ]
        notes = [titled(result, each["reform"], [amounts_taken(each)]) for each in reforms]
    findings += [insurance_in_study(rule)] * (rule != "none")
    findings += [_NO_RANGE] * (result.scenario.compare.range and not has_range(result.scenario))
    return Report(
        simulation_sections(result, "compare"),
        answer(result),
        lambda: _charts(result),
        notes=notes,
        sources=reform_notes(result),
        tables=lambda: _tables(result),
        subject=reforms_in_words(result) + ([against_published(result)] if council_of(result) else []),
        findings=findings,
        not_counted=left_out_of_simulation(rule),
        years=lambda: exhibits.years_table(result),
    )


def _charts(result: Result) -> Iterator[Chart]:
    if has_many_areas(result):
        yield from maps(result)
    yield cost_by_year(result)
    if "ledger" in result.tables:
        yield ledger(result)
    yield from (chart(result) for chart in (gains, wealth_lost, lifetime_costs))


def _tables(result: Result) -> Iterator[Table]:
    yield exhibits.cost_table(result)
    for reform in result.summary["reforms"]:
        yield exhibits.change_table(result, reform)
        if has_many_areas(result):
            yield exhibits.by_area(result, reform)
        elif council_of(result):
            yield exhibits.council_table(result, reform)
        if "ledger" in reform and len((parties := exhibits.ledger_table(result, reform)).data):
            yield parties
        yield exhibits.gain_table(result, reform, "wealth_quintile")
        if not council_of(result):
            yield exhibits.gain_table(result, reform, "region")
    yield exhibits.lifetime_table(result)
    if has_many_areas(result):
        yield published_table(result)


def answer(result: Result) -> Answer:
    reforms, council, sentences = result.summary["reforms"], council_of(result), []
    for reform in reforms:
        sentences.append(reform_headline(result, reform))
        if council:
            sentences.append(council_scale(council, reform))
    if len(reforms) == 1:
        question = f"What would {title_of(result, reforms[0]['reform'])} cost, and who would gain?"
        return Answer(question, [*sentences, over_lives(result, reforms[0])], _figures(result, reforms[0]))
    figures = [
        with_interval(
            f"{capital(title_of(result, each['reform']))}, a year",
            each["yearly_cost"],
            each["yearly_cost_standard_error"],
        )
        for each in reforms
    ]
    return Answer("What would these reforms cost, and who would gain?", sentences, figures)


def _figures(result: Result, reform: dict[str, Any]) -> list[Headline]:
    shown: tuple[tuple[str, str, Show], ...]
    if council := council_of(result):
        shown = (
            (f"Cost to {council}, a year", "council_cost", rough_pounds),
            ("Share of its care spending", "share_of_spending", percent),
            ("Share of its council tax", "share_of_council_tax", percent),
            ("For each person aged 65+", "cost_per_person", rough_pounds),
        )
    else:
        shown = (
            ("Councils' cost a year", "council_cost", rough_pounds),
            ("Extra public cost a year", "yearly_cost", rough_pounds),
            (f"Present value over {result.scenario.years} years", "present_value", rough_pounds),
            ("Mean lifetime gain", "mean_gain", rough_pounds),
        )
    return [
        with_interval(label, reform[name], reform[f"{name}_standard_error"], show)
        for label, name, show in shown
        if name in reform
    ]
