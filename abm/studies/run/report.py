"""The report of `ltcsim run`."""

from collections.abc import Iterator
from functools import partial

from abm.output.result import Result
from abm.present.formats import Show, about, count, financial_year, rough_pounds
from abm.present.report import Answer, Report, simulation_sections, with_interval
from abm.present.style import Chart
from abm.present.table import Table
from abm.present.words import insurance_in_study, left_out_of_simulation
from abm.scenario.prices import price_year
from abm.studies.run.charts import people_in_care, who_pays
from abm.studies.run.exhibits import (
    by_area,
    care_table,
    council_table,
    insurance_table,
    real_years,
    years_table,
)
from abm.studies.shared.area_exhibits import (
    PLANNING_YEAR,
    against_published,
    council_of,
    has_many_areas,
    map_of,
    published_table,
)
from abm.studies.shared.insurer_charts import cash_flows, reserves


def report(result: Result) -> Report:
    summary = result.summary
    rule, sold = summary["choice_rule"], bool(result.insurer["sold"].any())

    def charts() -> Iterator[Chart]:
        if has_many_areas(result):
            yield map_of(by_area(result), 0, "Councils' spending on care for each person aged 65+ ranges")
        yield from (chart(result) for chart in (people_in_care, who_pays, *[cash_flows, reserves] * sold))

    def tables() -> Iterator[Table]:
        if council_of(result):
            yield council_table(result)
        yield care_table(result)
        if has_many_areas(result):
            yield from (by_area(result), published_table(result))
        if rule != "none":
            yield insurance_table(result)

    sample = (
        f"{summary['name']}: {summary['simulated_people']:,} people simulated, weighted to the population."
    )
    insurance = f"{insurance_in_study(rule)} For England as it is, set choice.rule to none."
    return Report(
        simulation_sections(result),
        answer(result),
        charts,
        tables=tables,
        subject=[sample, against_published(result)] if council_of(result) else [sample],
        notes=summary["population_notes"],
        findings=[insurance] * (rule != "none"),
        not_counted=left_out_of_simulation(rule),
        years=lambda: None if council_of(result) else years_table(result),
    )


def answer(result: Result) -> Answer:
    council, years = council_of(result), real_years(result)
    if council:
        years = years[years["year"] <= max(PLANNING_YEAR, result.scenario.start_year)]
    first, last = years.iloc[0], years.iloc[-1]
    start, end = (financial_year(int(row["year"])) for row in (first, last))
    payer = council or "councils"

    def money(name: str, row: int = 0, show: Show = rough_pounds) -> str:
        return about(years[name].iloc[row], show)

    people = partial(money, show=count)
    sentences = [
        f"In {start}, {people('care_home')} people aged 65 and over{f' in {council}' * bool(council)} live "
        f"in care homes, and {people('paid_care_at_home')} have paid care at home.",
        f"Their care costs {money('care_cost')} a year in {financial_year(price_year(result.scenario))} "
        f"prices, of which they pay {money('person_paid')}, {payer} {money('council_paid')} and the NHS "
        f"{money('nhs_paid')}.",
        f"By {end}, {people('care_home', -1)} live in care homes, and the cost to {payer} is "
        f"{money('council_paid', -1)} a year.",
    ]
    figures = [
        with_interval(f"{label}, {year}", row[name], row[f"{name}_standard_error"], show)
        for label, name, show in (
            ("In care homes", "care_home", count),
            (f"Cost to {payer}", "council_paid", rough_pounds),
        )
        for year, row in {start: first, end: last}.items()
    ]
    question = (
        f"What will older people's care cost {council}?"
        if council
        else "Who needs care, and who pays for it?"
    )
    return Answer(question, sentences[: 2 + (start != end)], figures)
