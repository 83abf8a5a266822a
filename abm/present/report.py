"""What a study puts in its report."""

from collections.abc import Callable, Iterable, Mapping, Sequence
from typing import TYPE_CHECKING, NamedTuple

from abm.output.result import Result
from abm.present.formats import Show, known, rough_pounds
from abm.present.table import Table
from abm.scenario.schema import Scenario

if TYPE_CHECKING:
    from abm.present.style import Chart

_SIMULATION = ("population", "health", "economy", "policy", "care", "household")
_INSURANCE = ("choice", "product", "insurer")


class Headline(NamedTuple):
    label: str
    value: str
    range: str = ""


class Answer(NamedTuple):
    """What a result says first: two or three plain sentences, and a few figures with their ranges."""

    question: str
    sentences: list[str]
    figures: list[Headline]


class ScenarioText(NamedTuple):
    """Lines for a scenario file, which are never wrapped, and the sentence that leads to them."""

    lead: str
    lines: Sequence[str]


class Report(NamedTuple):
    """A page has the answer, its `subject`, the first table, the charts, what is not counted, and the rest.

    A result with an `answer` is saved with a page. Charts are slow, so are drawn only when asked for.
    """

    sections: Sequence[str]  # the tables of scenario keys that it rests on
    answer: Answer | None = None
    charts: Callable[[], Iterable["Chart"]] = tuple
    pictures: Callable[[], Mapping[str, bytes]] = dict  # saved beside the tables, as NAME.png
    notes: Sequence[str] = ()  # on its terms
    sources: Sequence[str] = ()  # listed with the assumptions, so not in the terminal
    tables: Callable[[], Iterable[Table]] = tuple
    subject: Sequence[str] = ()  # what was studied, such as each reform in words
    findings: Sequence[str] = ()
    not_counted: Sequence[str] = ()
    years: Callable[[], Table | None] = lambda: None  # a row for each year, for a workbook's first sheet
    to_paste: ScenarioText | None = None
    about_england: bool = True


def answer_of(result: Result, report: Report) -> Answer:
    return report.answer or Answer(f"ltcsim {result.kind}", [], [])


def name_of(result: Result, report: Report) -> str:
    """The scenario's name. By default that is England, which would mislead on a study of somewhere else."""
    name = result.scenario.name
    return name if report.about_england or name != Scenario.model_fields["name"].default else ""


def simulation_sections(result: Result, *others: str) -> tuple[str, ...]:
    insured = result.summary.get("choice_rule") != "none"
    return (*_SIMULATION, *_INSURANCE * insured, *others)


def with_interval(label: str, value: float, error: float | None, show: Show = rough_pounds) -> Headline:
    text, margin = known(value, error, show)
    return Headline(label, text, margin and f"± {margin} (95%, sampling)")
