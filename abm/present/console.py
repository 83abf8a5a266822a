"""Printing for people: answers on standard output, progress and warnings on standard error."""

from collections.abc import Callable, Iterable, Iterator, Sequence
from contextlib import contextmanager, nullcontext
from typing import TYPE_CHECKING, Any

from rich import box
from rich.console import Console
from rich.progress import Progress
from rich.table import Table as RichTable

from abm.output.jsonable import to_json
from abm.present.formats import SAMPLING

if TYPE_CHECKING:
    from abm.output.result import Result
    from abm.present.report import Report
    from abm.present.table import Table

_PIPED_WIDTH = 160
_ENDS = 5  # rows


def _console(stderr: bool = False) -> Console:
    # Markup is off so that users' text stays text.
    console = Console(stderr=stderr, markup=False, highlight=False, emoji=False)
    if not console.is_terminal:
        console.width = _PIPED_WIDTH
    return console


def say(text: str = "", style: str | None = None) -> None:
    console = _console()
    console.print(text, style=style, soft_wrap=not console.is_terminal)


def inform(text: str) -> None:
    _console(stderr=True).print(text, soft_wrap=True)


def warn(text: str) -> None:
    _console(stderr=True).print(f"Warning: {text}", style="yellow", soft_wrap=True)


def show_json(value: object) -> None:
    print(to_json(value))


def show_table(title: str, headings: Sequence[str], rows: Iterable[Sequence[str]], labels: int = 1) -> None:
    """Print a table whose first `labels` columns are words and the rest figures."""
    table = RichTable(box=box.SIMPLE_HEAD, pad_edge=False, show_edge=False)
    for place, heading in enumerate(headings):
        table.add_column(heading, justify="left" if place < labels else "right", overflow="fold")
    for row in rows:
        table.add_row(*row)
    if title:
        say(title, style="bold")
    _console().print(table)
    say()


def print_report(report: "Report") -> None:
    """What the page says, without its charts, sources and assumptions. No note is given twice."""
    answer = report.answer.sentences if report.answer else []
    for place, sentence in enumerate((*answer, *report.subject)):
        say(sentence, style=None if place else "bold")
    say()
    said = {"", *answer}
    for table in report.tables():
        if table.terminal_rows:
            show_table(table.title, table.headings, _cells(table), labels=len(table.labels))
            if notes := [note for note in table.notes if note not in said]:
                say(" ".join(notes) + "\n")
            said.update(table.notes)
    remarks = [*report.findings, *report.notes]
    words = " ".join([*said, *report.subject, *remarks])
    remarks += [SAMPLING] * (" ± " in words and SAMPLING not in words)
    for sentence in remarks:
        say(sentence)
    if report.not_counted:
        if remarks:
            say()
        say("What is not counted", style="bold")
        say(" ".join(report.not_counted))
    if report.to_paste:
        say(f"\n{report.to_paste.lead}\n")
        _console().print(*report.to_paste.lines, sep="\n", end="\n\n", soft_wrap=True)


def _cells(table: "Table") -> list[list[str]]:
    """All of a short table, or the two ends of a long one."""
    rows = [list(map(str, row.cells)) for row in table.rows()]
    if len(rows) <= max(table.terminal_rows, 2 * _ENDS + 1):
        return rows
    gap = [f"... {len(rows) - 2 * _ENDS} more in the report", *[""] * (len(table.headings) - 1)]
    return [*rows[:_ENDS], gap, *rows[-_ENDS:]]


def show_result(result: "Result", as_json: bool, describe: Callable[["Result"], None]) -> None:
    """End a command: the result's summary as JSON, or `describe` and where it was saved."""
    for reading in result.readings:
        inform(reading["text"])
    for warning in result.warnings:
        warn(warning)
    if as_json:
        show_json(
            {
                **result.summary,
                "warnings": result.warnings,
                "readings": result.readings,
                "folder": result.folder,
            }
        )
        return
    describe(result)
    if result.folder:
        say(f"Saved in {result.folder}")
        if (page := result.folder / "report.html").exists():
            say(f"The report is at {page}")


@contextmanager
def progress(description: str) -> Iterator[Callable[[float], None]]:
    """Show work under way. Call the function given with the share done, from 0 to 1."""
    console = _console(stderr=True)
    bar = Progress(console=console, transient=True)
    with compile_notice(), bar if console.is_terminal else nullcontext():
        task = bar.add_task(description, total=1.0)
        quarters = [0]
        if not console.is_terminal:
            inform(f"{description}...")

        def advance(done: float) -> None:
            bar.update(task, completed=done)
            if not console.is_terminal and int(done * 4) > quarters[0]:
                quarters[0] = int(done * 4)
                inform(f"{description}: {done:.0%}")

        yield advance


@contextmanager
def compile_notice() -> Iterator[None]:
    """Say so, once, if Numba has to compile the model."""
    from numba.core.event import Listener, install_listener

    class Notice(Listener):  # type: ignore[misc]
        said = False

        def on_start(self, started: Any) -> None:
            module = started.data["dispatcher"].py_func.__module__
            if not self.said and not module.startswith("numba"):
                self.said = True
                inform("Compiling the model's rules. Each command does this once, in up to a minute.")

        def on_end(self, ended: Any) -> None:
            return

    with install_listener("numba:compile", Notice()):
        yield
