import re
import shlex
import subprocess
import sys
from html import unescape

import pytest
from selenium.webdriver import ActionChains
from selenium.webdriver.support.wait import WebDriverWait

from abm import compare
from abm.present.formats import about, count, known, pounds, rough_pounds

# `ltcsim app`, but quicker: with fewer people, and simpler buyers. Its commands show these keys.
SERVER = """
import gc, os

gc.set_threshold(200_000)  # as `main` does before its imports
os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")
from abm.app.tabs import ACTUARY, ANALYST, STRATEGIST
from abm.cli.main import main

ANALYST.values.update({"years": 3, "population.people": 10_000, "compare.cohort_people": 1_000})
STRATEGIST.values.update({"population.people": 2_000, "choice.least_risk_aversion": 5})
STRATEGIST.values.update({"choice.bequest_motive_share": 1, "choice.uses_home_share": 0})
ACTUARY.values.update({"population.people": 200, "choice.rule": "segment"})
main(["app", "--port", "0", "--no-browser"])
"""


@pytest.fixture
def address():
    command = [sys.executable, "-c", SERVER]
    with subprocess.Popen(command, stderr=subprocess.PIPE, text=True) as process:
        try:
            yield next(
                found[0] for line in process.stderr if (found := re.search(r"http://127\.0\.0\.1:\d+", line))
            )
        finally:
            process.kill()


class App:
    def __init__(self, browser, cli, folder):
        self.browser, self.cli, self.folder = browser, cli, folder

    def all(self, selector, what="textContent"):
        script = "return [...document.querySelectorAll(arguments[0])].map(each => each[arguments[1]])"
        return self.browser.execute_script(script, selector, what)

    def wait(self, condition):
        return WebDriverWait(self.browser, 180, 0.4).until(lambda _: condition())

    def click(self, selector, text=""):
        found = self.browser.find_elements("css selector", selector)
        target = next(each for each in found if text in each.get_attribute("textContent"))
        self.browser.execute_script(
            "arguments[0].scrollIntoView({block: 'center', inline: 'nearest'})", target
        )
        ActionChains(self.browser, duration=0).click(target).perform()

    def settles_on(self, words):
        """The headline figures, once the command has these words and the charts are drawn."""
        self.wait(lambda: words in "".join(self.all(".idle .command")))
        return self.all(".figure b")

    def download(self, label, name):
        self.click("button", label)
        self.wait((self.folder / name).exists)
        text = (self.folder / name).read_text(encoding="utf-8")
        (self.folder / name).unlink()
        return text

    def repeated(self):
        """The summary from the command that is shown, whose report must hold all that the tab does."""
        program, *arguments = shlex.split(self.all(".command code")[0])
        ended = self.cli(*arguments, "--json", "--out", arguments[0])
        assert (program, ended.code) == ("ltcsim", 0)
        self.is_in((self.folder / arguments[0] / "report.html").read_text(encoding="utf-8"))
        return ended.json()

    def is_in(self, report):
        text = re.sub(r"\s", "", unescape(re.sub(r"<[^>]*>", "", report)))
        for selector in (".answer", ".details h3", ".details tr", ".details li"):
            shown = [re.sub(r"\s", "", each) for each in self.all(selector)]
            assert [each for each in shown if each not in text] == []
        data = self.all(".details a[download$='.csv']", "href")
        assert data and all(each in report for each in data)
        assert 0 not in self.all(".details img", "naturalWidth")

    def fits_a_phone(self):
        parts = ".app, .head, .rest, .top"
        inside, room = self.all(parts, "scrollWidth"), self.all(parts, "clientWidth")
        return inside == room and max(room) <= 390


def analyst(app):
    opening = app.settles_on("compare --reform england-2021-plan --by region")
    assert "£0" not in opening and not app.all(".loading")
    app.click(".lifetime_cap .v-slider")
    figures = app.settles_on("--change lifetime_cap=")
    (reform,) = app.repeated()["reforms"]
    names = ("council_cost", "yearly_cost", "present_value", "mean_gain")
    costs = [known(reform[name], reform[f"{name}_standard_error"]) for name in names]
    assert figures == [value for value, _ in costs] != opening
    assert app.all(".figure small") == [f"± {margin} (95%, sampling)" for _, margin in costs]
    assert "10,000 simulated people and 1,000 followed for life." in app.all(".sample")[0]
    ledger, regions = app.all("figure")
    assert "add up to zero" in ledger and "95% interval within" in regions

    app.click(".sortable th button", "Region")
    assert app.all(".sortable td:first-child")[:2] == ["East Midlands", "East of England"]

    (app.folder / "mine.toml").write_text(app.download("Download scenario", "scenario.toml"))
    (again,) = compare("mine.toml").summary["reforms"]
    assert [again[name] for name in names] == pytest.approx([reform[name] for name in names])


def strategist(app):
    figures = app.settles_on("market")
    (found,) = app.repeated()["policies"]
    assert figures == [about(found[market]["all"]["buy"], count) for market in ("stock", "flow")]
    assert found["stock"]["all"]["buy"] > 0 and app.all(".loading") and not app.all(".state_share")


def actuary(app):
    figures = app.settles_on("portfolio")
    found = app.repeated()
    reserve, value = (
        known(found[name], found[f"{name}_standard_error"]) for name in ("reserve", "value_of_new_business")
    )
    assert figures == [reserve[0], rough_pounds(found["capital"]["capital_requirement"]), value[0]]
    assert app.all(".figure small")[::2] == [f"± {margin} (95%, sampling)" for _, margin in (reserve, value)]
    assert found["reserve"] > 0 and app.all(".interest") and not app.all(".lifetime_cap")


def one_person(app):
    opening = app.settles_on("assess --income 300")
    app.click(".setting .v-select")
    app.wait(lambda: app.browser.find_element("css selector", ".v-menu__content").is_displayed())
    app.browser.execute_script("document.querySelector('.v-menu__content .v-list-item:last-child').click()")
    figures = app.settles_on("--at-home")
    found = app.repeated()
    paid = found["person_paid"], found["council_paid"], found["reforms"][0]["person_paid"]
    assert figures == [pounds(each) for each in paid] != opening
    app.is_in(app.download("Download report", "report.html"))
    app.click("a", "SVG")
    app.wait((app.folder / "chart-1.svg").exists)


def test_each_tab_shows_what_its_command_gives(address, browser, cli, tmp_path, monkeypatch):
    """One test, because starting the server and the browser is slow."""
    app = App(browser, cli, tmp_path)
    monkeypatch.setattr("abm.present.style.image", lambda *_: b"")  # here only the charts' data is compared
    phone = {"width": 390, "height": 700, "deviceScaleFactor": 1, "mobile": False}
    browser.execute_cdp_cmd("Emulation.setDeviceMetricsOverride", phone)
    still = [{"name": "prefers-reduced-motion", "value": "reduce"}]
    browser.execute_cdp_cmd("Emulation.setEmulatedMedia", {"features": still})
    browser.get(address)
    app.wait(lambda: app.all(".v-tab"))
    tabs = {
        "Policy analyst": analyst,
        "Market strategist": strategist,
        "Actuary": actuary,
        "One person": one_person,
    }
    for title, check in tabs.items():
        app.click(".v-tab", title)
        check(app)
        assert app.fits_a_phone(), title
    app.click(".v-tab", "Policy analyst")
    app.settles_on("--change lifetime_cap=")
    assert browser.problems(address) == []
