"""The report of `ltcsim sweep`."""

from functools import partial

from abm.output.result import Result
from abm.present.formats import about
from abm.present.keys import capital, key_words, value_words
from abm.present.report import Answer, Headline, Report, simulation_sections, with_interval
from abm.present.words import insurance_in_study, left_out_of_simulation
from abm.studies.shared.reform_words import reform_notes, reforms_in_words
from abm.studies.sweep.charts import sales_by_segment, sweep_costs, tornado
from abm.studies.sweep.exhibits import sales_tables, sweep_table
from abm.studies.sweep.sentences import best_seller, points_by_cost, sells_cover, sweep_basis, sweep_headline

_QUESTIONS = {
    "grid": "How does the cost vary?",
    "solve": "What does the budget buy?",
    "sensitivity": "How sure is the cost?",
}


def report(result: Result) -> Report:
    chart = tornado if result.summary["kind"] == "sensitivity" else sweep_costs
    charts = [sales_by_segment, chart] if sells_cover(result) else [chart]
    rule, resumed = result.summary["choice_rule"], result.summary["resumed"]
    return Report(
        simulation_sections(result, "compare"),
        answer(result),
        lambda: [each(result) for each in charts],
        notes=[f"{resumed} points were already done."] * bool(resumed),
        sources=reform_notes(result),
        tables=lambda: [*(sales_tables(result) if sells_cover(result) else ()), sweep_table(result)],
        subject=reforms_in_words(result),
        findings=[insurance_in_study(rule)] * (rule != "none"),
        not_counted=left_out_of_simulation(rule),
    )


def answer(result: Result) -> Answer:
    summary, ran = result.summary, points_by_cost(result)
    figures = [
        with_interval(label, point["yearly_cost"], point["yearly_cost_standard_error"])
        for label, point in (("Cheapest point, a year", ran[0]), ("Dearest point, a year", ran[-1]))
    ]
    if summary["kind"] == "sensitivity":
        spread = f"{about(summary['percentile_5'])} to {about(summary['percentile_95'])} (90%, assumptions)"
        figures = [Headline("Extra public cost a year", about(summary["yearly_cost"]), spread)]
    elif summary["kind"] == "solve":
        figures = [
            with_interval(
                capital(key_words(key := summary["key"])),
                summary["value"],
                summary["standard_error"],
                partial(value_words, key),
            )
        ]
    if sells_cover(result):
        return Answer(
            "What should be sold?",
            [best_seller(result), sweep_headline(result), sweep_basis(result)],
            figures,
        )
    return Answer(_QUESTIONS[summary["kind"]], [sweep_headline(result), sweep_basis(result)], figures)
