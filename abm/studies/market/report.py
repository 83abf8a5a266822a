"""The report of `ltcsim market`."""

from collections.abc import Iterator

from abm.output.result import Result
from abm.present.formats import about, count, financial_year, percent
from abm.present.report import Answer, Headline, Report, simulation_sections
from abm.present.style import Chart
from abm.present.table import Table
from abm.present.words import SEGMENT_NAMES
from abm.studies.market.charts import barriers, demand_curve, funnel
from abm.studies.market.exhibits import barrier_table, by_area, funnel_table, gain_table, implicit_tax_table
from abm.studies.market.sentences import figures_of, findings, largest_segment, market_headline, under
from abm.studies.shared.area_exhibits import has_many_areas, map_of
from abm.studies.shared.prices import prices_notes
from abm.studies.shared.reform_words import reform_notes, reforms_in_words, titled
from abm.studies.shared.reforms import BASELINE
from abm.studies.shared.wealth_chart import wealth_map

_NOT_COUNTED = (
    "The insurer is the only seller, and there is no competition on price.",
    "People of middling means plan to spend their savings faster than retirees really do, which probably "
    "understates their demand. Low and high demand do not allow for that.",
    "People under 65 are not offered cover.",
    "The best year on record, 1998, saw about 7,000 care policies of all kinds sold in the UK. The figures "
    "here suppose that insurers offer cover at the scenario's loading, and that the assumed share of people "
    "consider it.",
)


def report(result: Result) -> Report:
    policies = [each["policy"] for each in result.summary["policies"]]
    explained = policies if "barriers" in result.tables else []  # an older result has no barriers
    mapped = policies if has_many_areas(result) else []

    def tables() -> Iterator[Table]:
        yield from (
            funnel_table(result, policy, market) for market in ("stock", "flow") for policy in policies
        )
        yield from (by_area(result, policy) for policy in mapped)
        yield from (gain_table(result, policy) for policy in explained[1:])
        yield from (
            each(result, policy) for policy in explained for each in (barrier_table, implicit_tax_table)
        )

    def charts() -> Iterator[Chart]:
        for policy in mapped:
            yield map_of(
                by_area(result, policy), 0, f"The share of people who buy{under(result, policy)} ranges"
            )
        yield from (funnel(result, policy) for policy in policies)
        yield from (barriers(result, policy) for policy in explained)
        yield from (demand_curve(result), wealth_map(result))

    notes = prices_notes(result)
    notes += [f"Bands of wealth are cut in {financial_year(result.scenario.start_year)} prices."] * bool(
        notes
    )
    return Report(
        simulation_sections(result),
        answer(result),
        charts,
        notes=notes,
        sources=reform_notes(result),
        tables=tables,
        subject=[result.summary["note"], *reforms_in_words(result)],
        findings=[
            *findings(result, BASELINE),
            *(titled(result, name, findings(result, name)) for name in policies[1:]),
        ],
        not_counted=_NOT_COUNTED,
    )


def answer(result: Result) -> Answer:
    policies, stock = result.summary["policies"], figures_of(result, BASELINE)["stock"]
    sentences = [market_headline(result, BASELINE)]
    if stock["all"]["buy"]:
        segment = largest_segment(stock)
        sentences.append(
            f"The largest segment is {segment} ({SEGMENT_NAMES[segment]}), with "
            f"{percent(stock[segment]['buy'] / stock['all']['buy'], 0)} of the buyers."
        )
    sentences += [market_headline(result, each["policy"]) for each in policies[1:]]
    figures = [
        Headline(
            label + under(result, policy["policy"]),
            about(market["buy"], count),
            f"{about(market['buy_low'], count)} to {about(market['buy_high'], count)} (low to high demand)",
        )
        for policy in policies
        for label, market in (
            ("Buyers at launch", policy["stock"]["all"]),
            ("New retirees who buy each year", policy["flow"]["all"]),
        )
    ]
    return Answer("How large is the market for care insurance?", sentences, figures)
