"""The app's page."""

import time
from collections.abc import Callable
from typing import NamedTuple

import solara
import solara.lab

from abm.app.controls import Change, controls
from abm.app.settings import Settings
from abm.app.tabs import ANALYST, TABS
from abm.app.work import DESK, Work, templates
from calibration.infrastructure.errors import in_one_line

_PAUSE = 0.08  # seconds for a dragged slider to come to rest
_NO_REFORM = "This is today's system, so there is nothing to cost. Choose a policy, or move a slider."


class _Shown(NamedTuple):
    """A study's work, or else a message. The `details` may still be those of the work before."""

    work: Work | None = None
    details: str = ""
    message: str = ""


class _Superseded(Exception):
    """The controls have moved on, or the page has gone."""


@solara.component  # type: ignore[untyped-decorator]
def Page() -> None:
    place, set_place = solara.use_state(0)
    settings, set_settings = solara.use_state({tab.title: Settings.opening(tab) for tab in TABS})
    title = TABS[place].title

    solara.Title("ltcsim: who pays for care in England")
    solara.Style(solara.use_memo(lambda: templates().get_template("app.css").render(), []))
    with solara.Div(classes=["app"]):
        with solara.Div(classes=["top"]):
            solara.Text("ltcsim", classes=["brand"])
            with solara.v.Tabs(v_model=place, on_v_model=set_place):
                for tab in TABS:
                    solara.v.Tab(children=[tab.title])
        _Tab(settings[title], lambda new: set_settings(lambda old: old | {title: new})).key(title)


@solara.component  # type: ignore[untyped-decorator]
def _Tab(settings: Settings, change: Change) -> None:
    shown, busy, done = _use_work(settings)
    answered = shown.work is not None and shown.work.request == settings.request()
    with solara.Div(classes=["tab", settings.tab.study, "busy" if busy else "idle"]):
        with solara.Div(classes=["under-way"]):
            if busy:
                solara.v.ProgressLinear(value=done, indeterminate=not settings.by_council, height=5)
                if settings.by_council and not answered:
                    solara.Text(f"Simulating every council: {done}%")
        with solara.Div(classes=["head"] + ["stale"] * (busy and not answered)):
            if shown.work:
                solara.HTML(unsafe_innerHTML=shown.work.answer, classes=["report"])
            else:
                solara.Text(shown.message or "Working it out…", classes=["message"])
        with solara.Div(classes=["controls"]):
            controls(settings, change)
        with solara.Div(classes=["rest"] + ["stale"] * busy):
            if shown.work:
                _Takeaways(shown.work)
                _Details(html=shown.details, script=templates().get_template("page.js").render())


def _use_work(settings: Settings) -> tuple[_Shown, bool, int]:
    """What to show, whether more is coming, and the percentage done of a slow run."""
    shown, show = solara.use_state(_Shown())
    done, set_done = solara.use_state(0)
    request, wanted = settings.request(), solara.use_ref(None)

    def claim() -> Callable[[], None]:
        wanted.current = request
        return lambda: setattr(wanted, "current", None)

    def advance(share: float) -> None:
        if wanted.current != request:
            raise _Superseded
        set_done(int(100 * share) * settings.by_council)

    def work() -> None:
        time.sleep(_PAUSE)
        if settings.tab is ANALYST and not request.has_reform:
            show(_Shown(message=_NO_REFORM))
            return
        try:
            with DESK.turn:
                advance(0)
                finished = DESK.work(settings, advance)
                advance(1)
                show(lambda before: _Shown(finished, before.details))
                details = DESK.details(finished)
                advance(0)
                show(_Shown(finished, details))
        except Exception as error:  # Solara would drop it, and leave the last figures standing
            if wanted.current == request:
                show(_Shown(message=f"These settings cannot be run. {in_one_line(error)}"))

    solara.use_effect(claim, [request])
    task = solara.lab.use_task(work, dependencies=[request])
    return shown, task.pending, done


@solara.component  # type: ignore[untyped-decorator]
def _Takeaways(work: Work) -> None:
    # A download starts afresh whenever it is given another function.
    report = solara.use_memo(lambda: lambda: DESK.report(work), [work])
    with solara.Div(classes=["takeaways"]):
        solara.Text("This command gives the same figures:", classes=["hint"])
        command = templates().get_template("command.html").render(command=work.request.command())
        solara.HTML(unsafe_innerHTML=command, classes=["command"])
        solara.FileDownload(report, "report.html", "Download report", mime_type="text/html")
        solara.FileDownload(work.request.toml(), "scenario.toml", "Download scenario")


@solara.component_vue("templates/details.vue")  # type: ignore[untyped-decorator]
def _Details(html: str, script: str) -> None:
    """Part of a report, with the report's own script for sorting its tables and saving its charts."""
