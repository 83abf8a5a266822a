"""The report of `ltcsim quote`."""

from abm.output.result import Result
from abm.present.formats import pounds
from abm.present.report import Answer, Headline, Report, simulation_sections
from abm.studies.quote import exhibits, sentences
from abm.studies.shared.prices import prices_notes

_MEANS = "The person's income, savings and home"


def report(result: Result) -> Report:
    return _of_annuity(result) if "immediate" in result.summary else _of_cover(result)


def _of_cover(result: Result) -> Report:
    summary, person = result.summary, result.arguments
    figures = [
        Headline(exhibits.METHODS[name], pounds(summary[name]))
        for name in exhibits.METHODS
        if summary[name] is not None
    ]
    has_means = person["income"] is not None or person["home"]
    return Report(
        simulation_sections(result),
        Answer(
            "What would cover cost one person?",
            [sentences.price(summary), *sentences.choices(result)],
            figures,
        ),
        tables=lambda: exhibits.of_cover(result),
        subject=prices_notes(result, _MEANS if has_means else ""),
        notes=list(sentences.basis(result)),
    )


def _of_annuity(result: Result) -> Report:
    summary = result.summary
    price, care = pounds(summary["immediate"]), summary["in_care"]
    answer = [
        f"An immediate-needs annuity costs {price} at {summary['age']}, on entering {care} care.",
        " ".join(sentences.annuity_terms(summary)),
        sentences.prospects(summary, result.arguments["sex"]),
    ]
    return Report(
        simulation_sections(result, "immediate"),
        Answer("What would an immediate-needs annuity cost?", answer, [Headline("Price", price)]),
        tables=lambda: exhibits.of_annuity(result),
        subject=prices_notes(result, _MEANS if "affordable" in summary else ""),
        findings=list(sentences.gains(summary)),
        notes=[sentences.annuity_basis(summary)],
    )
